//! Values for the parameters, under conditions that grow.

use crate::algebra::{Point, Var};
use crate::answer::Verdict;
use crate::budget::Res;
use crate::decide::Decider;
use crate::formula::{Formula, Variables};
use crate::search::{Incremental, LinearSolver};

pub struct Candidates {
    parameters: Var,
    /// The conditions that `linear` does not hold yet.
    conditions: Vec<Formula>,
    /// If all conditions are linear, one incremental search serves. Otherwise each candidate is a query of its own.
    linear: Option<LinearSolver>,
    decider: Decider,
}

impl Candidates {
    pub fn new(parameters: Var, ground: &Formula, is_linear: bool, decider: &Decider) -> Candidates {
        let linear = is_linear.then(LinearSolver::new);
        Candidates { parameters, conditions: vec![ground.clone()], linear, decider: decider.complete_helper() }
    }

    pub fn require(&mut self, condition: Formula) {
        self.conditions.push(condition);
    }

    pub fn next(&mut self, fresh: &Variables) -> Res<Verdict<Point>> {
        let verdict = match &mut self.linear {
            Some(solver) => {
                while let Some(condition) = self.conditions.last() {
                    solver.assert(condition)?;
                    self.conditions.pop();
                }
                solver.solve_assuming(&[])?.map_or(Verdict::Unsat, Verdict::Sat)
            }
            None => {
                let all = Formula::and(self.conditions.iter().cloned());
                self.decider.decide(&all, fresh)?.and_then(|solution| Ok(Verdict::Sat(solution.point)))?
            }
        };
        verdict.and_then(|point| {
            let mut candidate = point.only(|var| var < self.parameters);
            candidate.complete(0..self.parameters);
            Ok(Verdict::Sat(candidate))
        })
    }
}
