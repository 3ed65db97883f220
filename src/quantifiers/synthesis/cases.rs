//! The ways in which a duty can fail: the conjunctions of its negation.

use super::problem::Problem;
use crate::algebra::{Point, Signs, Var};
use crate::budget::{Res, Stop, charge, recurse};
use crate::formula::{Atom, Formula};
use crate::search::squares::certificate::Premise;
use crate::search::squares::products::vars_of;

/// A duty whose negation has more conjunctions than this gets no multipliers.
const MAX_CASES: usize = 256;

/// The duty holds if, in each of its cases, the guard is false or no states satisfy the premises.
pub struct Case {
    /// The literals without states.
    pub guard: Formula,
    /// The premises without parameters.
    pub fixed: Vec<Premise>,
    /// The premises with both.
    pub open: Vec<Premise>,
}

impl Case {
    /// `TooLarge` if the cases are too many.
    pub fn all_of(duty: &Formula, problem: &Problem) -> Res<Vec<Case>> {
        Ok(conjunctions(&duty.negated())?.iter().map(|literals| Case::new(literals, problem)).collect())
    }

    /// Boolean states are dropped, which leaves more to refute.
    fn new(literals: &[Formula], problem: &Problem) -> Case {
        let (mut guard, mut fixed, mut open) = (Vec::new(), Vec::new(), Vec::new());
        for literal in literals {
            let premise = literal.as_atom().and_then(Premise::of);
            if !literal.occurrences().any(|var| problem.is_state(var)) {
                guard.push(literal.clone());
            } else if literal.occurrences().all(|var| problem.is_state(var)) {
                fixed.extend(premise);
            } else {
                open.extend(premise);
            }
        }
        Case { guard: Formula::and(guard), fixed, open }
    }

    pub fn states(&self, problem: &Problem) -> Vec<Var> {
        let mut vars = vars_of(self.fixed.iter().chain(&self.open));
        vars.retain(|&var| problem.is_state(var));
        vars
    }

    /// The premises under the candidate, or `None` if a literal is false outright. An irrational parameter stays
    /// as a variable, which leaves more to refute.
    pub fn premises_at(&self, candidate: &Point) -> Res<Option<Vec<Premise>>> {
        if !self.guard.holds_at(candidate)? {
            return Ok(None);
        }
        let mut premises = self.fixed.clone();
        for premise in &self.open {
            match Formula::atom(&candidate.specialize(&premise.poly)?, premise.signs) {
                Formula::Const(false) => return Ok(None),
                literal => premises.extend(literal.as_atom().and_then(Premise::of)),
            }
        }
        Ok(Some(premises))
    }
}

/// The disjunctive normal form of a quantifier-free formula, with `≠` split. `TooLarge` if it is too long.
pub fn conjunctions(formula: &Formula) -> Res<Vec<Vec<Formula>>> {
    let mut all = Vec::new();
    match formula {
        Formula::Const(value) => all.extend(value.then(Vec::new)),
        Formula::Atom(Atom { poly, signs: Signs::NE }) => {
            all.extend([Signs::LT, Signs::GT].map(|signs| vec![Formula::atom(poly, signs)]));
        }
        Formula::Or(parts) => {
            for part in parts.iter() {
                all.extend(recurse(|| conjunctions(part))?);
                within_limit(&all)?;
            }
        }
        Formula::And(parts) => {
            all.push(Vec::new());
            for part in parts.iter() {
                all = joined(&all, &recurse(|| conjunctions(part))?)?;
            }
        }
        literal => all.push(vec![literal.clone()]),
    }
    Ok(all)
}

/// Each conjunction of one list with each of the other, except where a literal meets its negation.
fn joined(firsts: &[Vec<Formula>], seconds: &[Vec<Formula>]) -> Res<Vec<Vec<Formula>>> {
    let mut all = Vec::new();
    for first in firsts {
        for second in seconds {
            charge(5 + 2 * (first.len() + 1) * second.len())?;
            if !second.iter().any(|literal| first.contains(&literal.negated())) {
                let new = second.iter().filter(|literal| !first.contains(literal));
                all.push(first.iter().chain(new).cloned().collect());
                within_limit(&all)?;
            }
        }
    }
    Ok(all)
}

fn within_limit(conjunctions: &[Vec<Formula>]) -> Res<()> {
    if conjunctions.len() > MAX_CASES { Err(Stop::TooLarge) } else { Ok(()) }
}
