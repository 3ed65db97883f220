//! Where to split a box.

use super::propagate::FALSE;
use super::{Boxes, Cell, Open};
use crate::algebra::Interval;
use crate::symbolic::{Kind, Slot, Step};

/// A range that is narrower than this, beside its ends or beside the first box, is not split.
const NARROWEST: f64 = 1e-13;
const FARTHEST: f64 = 1e100;
/// Every so many levels, a disjunction is taken apart, or else the widest variable is split.
const CASE_PERIOD: u32 = 3;
const WIDEST_PERIOD: u32 = 5;

/// A little off the middle, so that simple solutions seldom lie on a cut.
fn cut_point(range: Interval) -> f64 {
    let outwards = |end: f64| if end < 16.0 { 2.0 * end + 1.03 } else { end * end.sqrt() };
    match (range.low, range.high) {
        (low, high) if low < -1e3 && high > 1e3 => 0.03,
        (low, high) if high > 1e3 * low.abs().max(1.0) => outwards(low.abs()),
        (low, high) if -low > 1e3 * high.abs().max(1.0) => -outwards(high.abs()),
        (low, _) => low + 0.4990234375 * range.width(),
    }
}

impl Boxes {
    /// From 0 to 1. Far out, a range counts for less, so that the others get their turn.
    fn relative_width(&self, var: Slot, range: Interval) -> f64 {
        let (first, nearest) = (self.first[var], range.abs().low);
        let width = match range.width() {
            width if width <= NARROWEST * range.magnitude().min(f64::MAX) || nearest > FARTHEST => 0.0,
            width if first.width() <= 1e4 * (1.0 + first.abs().low) => width / first.width(),
            width if width > 1.0 + nearest => 1.0 / (2.0 + nearest).log2(),
            width => width / (1.0 + nearest) / (2.0 + nearest).log2(),
        };
        let is_discrete = self.unknowns.is_discrete(self.tape.vars[var]);
        if width < NARROWEST && !(is_discrete && width > 0.0) { 0.0 } else { width }
    }

    /// The last part is searched first. There is none if the box is too small.
    pub(super) fn split(&self, cell: &Cell, open: &Open) -> Vec<Cell> {
        let kind = |var: Slot| self.unknowns.kind(self.tape.vars[var]);
        let widths: Vec<f64> = (0..cell.ranges.len())
            .map(|var| if open.is_live[var] { self.relative_width(var, cell.ranges[var]) } else { 0.0 })
            .collect();
        let widest = widths.iter().copied().fold(0.0, f64::max);
        let blamed = open.blame.iter().copied().fold(1e-300, f64::max);
        let score = |var: Slot| match kind(var) {
            Kind::Open => 1e-3 * widths[var] / widest,
            _ if cell.depth % WIDEST_PERIOD == WIDEST_PERIOD - 1 || !cell.ranges[var].is_bounded() => {
                1.1 * widths[var] / widest
            }
            _ => open.blame[var] / blamed + 0.1 * widths[var] / widest,
        };
        let best = (0..widths.len()).filter(|&var| widths[var] > 0.0).max_by(|&a, &b| score(a).total_cmp(&score(b)));
        let possible = |slot: Slot| match &self.tape.steps[slot] {
            Step::Junction { members, .. } => {
                members.iter().copied().filter(|&own| open.ranges[own] != FALSE).collect()
            }
            _ => vec![],
        };
        let untaken = open
            .demands
            .disjunctions
            .iter()
            .map(|&slot| possible(slot))
            .filter(|members| members.iter().all(|own| !cell.roots.contains(own)));
        let deeper = Cell { depth: cell.depth + 1, ..cell.clone() };
        if let Some(members) =
            untaken.min_by_key(Vec::len).filter(|_| best.is_none() || cell.depth.is_multiple_of(CASE_PERIOD))
        {
            return members
                .into_iter()
                .rev()
                .map(|member| Cell { roots: [&cell.roots[..], &[member]].concat(), ..deeper.clone() })
                .collect();
        }
        let Some(var) = best else { return vec![] };
        let (range, cut) = (cell.ranges[var], cut_point(cell.ranges[var]));
        let is_whole = matches!(kind(var), Kind::Integer | Kind::Boolean) && cut.abs() < 1e15;
        let mut halves = if is_whole {
            [(range.low, cut.floor()), (cut.floor() + 1.0, range.high)]
        } else {
            [(range.low, cut), (cut, range.high)]
        };
        // The part nearer to zero is bounded sooner, and has the simpler solutions.
        if cut >= 0.0 {
            halves.reverse();
        }
        let part = |(low, high)| {
            let mut part = deeper.clone();
            part.ranges[var] = Interval { low, high };
            part
        };
        if range.low <= cut && cut < range.high { halves.map(part).into() } else { vec![] }
    }
}
