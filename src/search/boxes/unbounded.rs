//! Bounds for unbounded variables, from rows that rounding has spoilt.
//!
//! The row that should bound `x` keeps tiny multiples of other unbounded variables, and so bounds nothing by itself.
//! But let `M` be the largest absolute value of all those variables at some solution. If each open end has a row that
//! gives `±x ≤ b + M/2`, then `M ≤ b + M/2`, so that `M ≤ 2b`.

use super::envelope::RelaxationRow;
use super::graph::Id;
use super::narrow::{Narrower, Pruned};
use crate::algebra::Interval;
use crate::budget::count_ticks;

/// The node is in `bound`, widened by half the largest absolute value of the others.
struct Leash {
    id: Id,
    bound: Interval,
    others: Vec<Id>,
}

/// Solves the row for its largest unbounded term.
fn leash(row: &RelaxationRow, ranges: &[Interval]) -> Option<Leash> {
    count_ticks(3 * row.terms.len());
    let unbounded = row.terms.iter().filter(|&&(id, _)| !ranges[id].is_bounded());
    let &(id, leading) = unbounded.max_by(|(_, a), (_, b)| a.magnitude().total_cmp(&b.magnitude()))?;
    let (mut bound, mut spill, mut others) = (row.bound, Interval::ZERO, Vec::new());
    for &(other, coefficient) in row.terms.iter().filter(|&&(other, _)| other != id) {
        let rest = bound.sub(ranges[other].mul(coefficient));
        if rest == Interval::ALL {
            spill = spill.add(Interval::ball(coefficient.magnitude()));
            others.push(other);
        } else {
            bound = rest;
        }
    }
    (spill.solve_product(leading).magnitude() <= 0.5).then(|| Leash { id, bound: bound.solve_product(leading), others })
}

pub fn close(rows: &[RelaxationRow], narrower: &mut Narrower) -> Pruned {
    let mut leashes: Vec<Leash> = rows.iter().filter_map(|row| leash(row, narrower.ranges)).collect();
    while !leashes.is_empty() {
        count_ticks(narrower.ranges.len() + leashes.len() * leashes.len());
        let mut held = narrower.ranges.to_vec();
        // The ends may cross, since each is still to be widened.
        leashes.iter().for_each(|leash| held[leash.id] = held[leash.id].meet(leash.bound));
        let count = leashes.len();
        let is_member: Vec<Id> = leashes.iter().map(|leash| leash.id).filter(|&id| held[id].is_bounded()).collect();
        leashes.retain(|leash| leash.others.iter().chain([&leash.id]).all(|id| is_member.contains(id)));
        if leashes.len() == count {
            let largest = is_member.iter().fold(0.0, |largest, &id| held[id].magnitude().max(largest));
            return is_member.iter().try_for_each(|&id| narrower.restrict(id, Interval::ball(2.0 * largest)));
        }
    }
    Ok(())
}
