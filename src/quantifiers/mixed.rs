//! Any formula to a solution. Only the parts that have quantifiers meet the methods for them, which know reals alone.

use super::{decision_turns, elimination_turns};
use crate::answer::{Solution, Verdict};
use crate::budget::Res;
use crate::decide::Decider;
use crate::formula::{Formula, Variables, independent_parts};

/// The free variables are existential, and may be integers.
pub fn decide(formula: &Formula, fresh: &Variables, decider: &mut Decider) -> Res<Verdict<Solution>> {
    if !formula.has_quantifier() {
        return decider.decide(formula, fresh);
    }
    let (quantified, plain): (Vec<_>, Vec<_>) =
        independent_parts(formula).into_iter().partition(Formula::has_quantifier);
    let (mut whole, mut gave_up) = (Solution::default(), None);
    for part in [Formula::and(plain)].iter().chain(&quantified) {
        match decide_part(part, fresh, decider)? {
            Verdict::Sat(Solution { steps, point }) => {
                // Two searches may have made variables with the same number, so only the problem's own are kept.
                let own = point.iter().filter(|&(var, _)| var < fresh.count());
                own.for_each(|(var, value)| whole.point.set(var, value.clone()));
                whole.steps.extend(steps);
            }
            Verdict::Unsat => return Ok(Verdict::Unsat),
            other => gave_up = Some(other),
        }
    }
    Ok(gave_up.unwrap_or(Verdict::Sat(whole)))
}

fn decide_part(part: &Formula, fresh: &Variables, decider: &mut Decider) -> Res<Verdict<Solution>> {
    if !part.has_quantifier() {
        return decider.decide(part, fresh);
    }
    match decision_turns::decide(part, &fresh.relaxed(), decider)? {
        Verdict::Sat(solution) if !fresh.admits(&solution.point) => {
            // An equivalent over the reals is one over the integers too.
            let eliminated = elimination_turns::eliminate(part, &mut fresh.relaxed(), &mut decider.complete_helper())?;
            decider.decide(&eliminated, fresh)
        }
        verdict => Ok(verdict),
    }
}
