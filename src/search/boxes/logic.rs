//! The Boolean structure within one box: which subformulas have to hold, and which may be taken as false.
//!
//! A *solution of a box* lies in its ranges and makes the formula and each required gate true, with the excluded gates
//! taken as false. The formula is monotone in its gates, so a case can be required in one box and excluded in another
//! without losing a solution.

use super::narrow::{Empty, Narrower, Pruned};
use super::problem::{Gate, Problem};
use crate::algebra::Interval;
use crate::budget::{count_ticks, ticks};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Open,
    Required,
    Excluded,
}

/// What a box still has to satisfy.
#[derive(Default)]
pub struct Duties {
    /// Required conditions that are not true all over the ranges of the variables.
    pub conditions: Vec<usize>,
    /// Required disjunctions without a required case.
    pub choices: Vec<usize>,
}

/// Unit propagation on the gates and propagation on the ranges, in turns.
pub fn propagate(problem: &Problem, marks: &mut [Mark], narrower: &mut Narrower) -> Pruned {
    require(problem, marks, narrower)?;
    let deadline = ticks() + 2 * narrower.allowance() + 20 * marks.len() as u64;
    loop {
        narrower.run()?;
        let may_hold =
            problem.truths(|gate, condition| marks[gate] != Mark::Excluded && !condition.fails_on(narrower.ranges));
        for (mark, _) in marks.iter_mut().zip(may_hold).filter(|(_, may_hold)| !may_hold) {
            if std::mem::replace(mark, Mark::Excluded) == Mark::Required {
                return Err(Empty);
            }
        }
        if !require(problem, marks, narrower)? || ticks() > deadline {
            return Ok(());
        }
    }
}

/// Passes requirements down to the ranges, and tells whether there were new ones.
fn require(problem: &Problem, marks: &mut [Mark], narrower: &mut Narrower) -> Pruned<bool> {
    count_ticks(marks.len() / 2);
    let mut has_news = false;
    let mut demand = |mark: &mut Mark| {
        has_news |= *mark == Mark::Open;
        if std::mem::replace(mark, Mark::Required) == Mark::Excluded { Err(Empty) } else { Ok(()) }
    };
    for (index, gate) in problem.gates.iter().enumerate().rev() {
        if marks[index] != Mark::Required {
            continue;
        }
        match gate {
            Gate::Leaf(condition) => {
                for form in &problem.conditions[*condition].forms {
                    narrower.restrict(form.node, form.allowed())?;
                }
            }
            Gate::And(parts) => parts.iter().try_for_each(|&part| demand(&mut marks[part]))?,
            Gate::Or(parts) => {
                let mut cases = parts.iter().filter(|&&part| marks[part] != Mark::Excluded);
                let first = *cases.next().ok_or(Empty)?;
                if cases.next().is_none() {
                    demand(&mut marks[first])?;
                }
            }
        }
    }
    Ok(has_news)
}

/// The ranges of the atoms' nodes over the whole box of the variables, with no atom assumed.
fn free_ranges(problem: &Problem, ranges: &[Interval]) -> Vec<Interval> {
    count_ticks(problem.own_nodes);
    let mut free = Vec::with_capacity(problem.own_nodes);
    free.extend_from_slice(&ranges[..problem.vars.len()]);
    for node in &problem.graph.nodes[problem.vars.len()..problem.own_nodes] {
        free.push(node.range(&free));
    }
    free
}

/// Every point within the variables' ranges that does the duties is a solution of the formula.
pub fn duties(problem: &Problem, marks: &[Mark], ranges: &[Interval]) -> Duties {
    let free = free_ranges(problem, ranges);
    let is_certain = problem.truths(|gate, condition| marks[gate] != Mark::Excluded && condition.holds_on(&free));
    let mut duties = Duties::default();
    for (index, gate) in problem.gates.iter().enumerate() {
        if marks[index] != Mark::Required || is_certain[index] {
            continue;
        }
        match gate {
            Gate::Leaf(condition) => duties.conditions.push(*condition),
            Gate::Or(parts) if parts.iter().all(|&part| marks[part] != Mark::Required) => duties.choices.push(index),
            _ => {}
        }
    }
    duties.conditions.sort_unstable();
    duties.conditions.dedup();
    duties
}
