//! Parameters together with Farkas' or Handelman's multipliers, of one degree and one kind of weights.
//!
//! A case gets its identity only once a candidate has failed it, which keeps the system small where duties are many.

use super::candidates::Candidates;
use super::cases::Case;
use super::encoding::{Weights, condition};
use super::problem::Problem;
use super::{FAILURES_AT_ONCE, MAX_PRODUCT_TERMS};
use crate::algebra::Point;
use crate::answer::Verdict;
use crate::budget::Res;
use crate::decide::Decider;
use crate::formula::Variables;
use crate::search::squares::handelman;
use std::collections::VecDeque;

pub struct Products {
    degree: u32,
    weights: Weights,
    fresh: Variables,
    candidates: Candidates,
    /// The cases whose identities are not among the conditions.
    waiting: VecDeque<usize>,
    trial: Option<Trial>,
}

/// A candidate, as it is held against the waiting cases.
struct Trial {
    candidate: Point,
    untried: usize,
    failures: usize,
}

impl Products {
    pub fn new(problem: &Problem, cases: &[Case], degree: u32, weights: Weights, decider: &Decider) -> Products {
        let is_linear = problem.is_linear && weights != Weights::Free;
        let candidates = Candidates::new(problem.parameters, &problem.ground, is_linear, decider);
        Products {
            degree,
            weights,
            fresh: problem.fresh(),
            candidates,
            waiting: (0..cases.len()).collect(),
            trial: None,
        }
    }

    /// Parameters for which every case has an identity. When its slice of ticks ends, it can be run again.
    pub fn run(&mut self, problem: &Problem, cases: &[Case]) -> Res<Option<Point>> {
        loop {
            let trial = match &mut self.trial {
                Some(trial) => trial,
                empty => {
                    let Verdict::Sat(candidate) = self.candidates.next(&self.fresh)? else { return Ok(None) };
                    empty.insert(Trial { candidate, untried: self.waiting.len(), failures: 0 })
                }
            };
            while trial.untried > 0 && trial.failures < FAILURES_AT_ONCE {
                let case = &cases[self.waiting[0]];
                if is_refuted(case, &trial.candidate, self.degree)? {
                    self.waiting.rotate_left(1);
                } else {
                    self.candidates.require(condition(problem, case, self.degree, self.weights, &mut self.fresh)?);
                    self.waiting.pop_front();
                    trial.failures += 1;
                }
                trial.untried -= 1;
            }
            if let Some(Trial { candidate, failures: 0, .. }) = self.trial.take() {
                return Ok(Some(candidate));
            }
        }
    }
}

fn is_refuted(case: &Case, candidate: &Point, degree: u32) -> Res<bool> {
    let Some(premises) = case.premises_at(candidate)? else { return Ok(true) };
    if handelman::refutes(&premises, 1, MAX_PRODUCT_TERMS)? {
        return Ok(true);
    }
    let is_linear = premises.iter().all(|premise| premise.poly.is_linear());
    Ok(degree > 1 && !is_linear && handelman::refutes(&premises, degree, MAX_PRODUCT_TERMS)?)
}
