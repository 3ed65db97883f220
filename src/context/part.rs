//! Some of the facts as a problem of their own, for all of preprocessing and every engine.

use super::facts::Facts;
use crate::algebra::{Algebraic, Point, Var};
use crate::answer::{Solution, Verdict};
use crate::budget::{Res, ticks};
use crate::decide::Decider;
use crate::explore::improve;
use crate::formula::{Formula, Variables};
use crate::quantifiers;
use std::time::Instant;

pub struct Part {
    pub formula: Formula,
    fresh: Variables,
    /// The stack's variable for each of the part's, unless they are the same. Engines keep arrays as long as the
    /// highest variable, so a small part of a large stack gets small numbers.
    numbering: Option<Vec<Var>>,
}

/// A part, its solution, and the ticks that this took.
pub struct Solved {
    pub part: Part,
    pub solution: Solution,
    pub ticks: u64,
}

impl Part {
    pub fn as_it_is(formula: Formula, facts: &Facts) -> Part {
        Part { formula, fresh: facts.lowering.fresh(), numbering: None }
    }

    pub fn renumbered(formula: Formula, facts: &Facts) -> Res<Part> {
        let vars = formula.vars();
        if 2 * vars.len() >= facts.lowering.var_count() as usize {
            return Ok(Part::as_it_is(formula, facts));
        }
        let formula = formula.renamed(&|var| vars.partition_point(|&other| other < var) as Var)?;
        Ok(Part {
            formula,
            fresh: Variables::after_sorts(vars.iter().map(|&var| facts.lowering.is_integer(var))),
            numbering: Some(vars),
        })
    }

    pub fn solve(self, decider: &mut Decider) -> Res<Verdict<Solved>> {
        let start = ticks();
        let verdict = quantifiers::decide(&self.formula, &self.fresh, decider)?;
        verdict.and_then(|solution| Ok(Verdict::Sat(Solved { part: self, solution, ticks: ticks() - start })))
    }

    /// `None` for a variable that a search has made.
    pub fn stack_var(&self, var: Var) -> Option<Var> {
        match &self.numbering {
            Some(numbering) => numbering.get(var as usize).copied(),
            None => (var < self.fresh.count()).then_some(var),
        }
    }

    /// The point's values, by the stack's variables.
    pub fn values<'a>(&'a self, point: &'a Point) -> impl Iterator<Item = (Var, &'a Algebraic)> {
        point.iter().filter_map(|(var, value)| Some((self.stack_var(var)?, value)))
    }

    pub fn vars(&self) -> std::ops::Range<Var> {
        0..self.fresh.count()
    }
}

impl Solved {
    /// Another point of the part, no less simple.
    pub fn simpler_point(&self, decider: &mut Decider) -> Res<Point> {
        let mut point = self.solution.point.clone();
        let Part { formula, fresh, .. } = &self.part;
        // Between bounds on one variable, the standard answer is the simplest already.
        if formula.sole_linear_var().is_none() && !formula.has_quantifier() {
            let clock = Instant::now();
            improve(formula, fresh, decider, self.ticks, &mut point)?;
            decider.statistics.improve += clock.elapsed();
        }
        Ok(point)
    }
}
