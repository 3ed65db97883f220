//! Counterexample-guided instances (Solar-Lezama and others, "Combinatorial sketching for finite programs", 2006).
//!
//! A duty at given states is a condition that every model meets. So if some instances have no solution, the formula
//! has none; and a candidate without a counterexample is a model. A refutation usually needs several duties at the
//! same states, such as the steps of a cycle, so small integer points are tried first and all duties share their points.

use super::FAILURES_AT_ONCE;
use super::candidates::Candidates;
use super::problem::Problem;
use crate::algebra::{Algebraic, Int, Point, Rational};
use crate::answer::Verdict;
use crate::budget::{Res, charge};
use crate::decide::Decider;
use crate::formula::Formula;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// This many small integer points are tried as counterexamples before any search.
const GRID_POINTS: usize = 130;
/// No more counterexamples than this are shared between duties.
const MAX_SHARED_POINTS: usize = 2000;

type States = Vec<Rational>;

pub struct Instances<'a> {
    problem: &'a Problem,
    candidates: Candidates,
    decider: Decider,
    points: IndexSet<States, FxBuildHasher>,
    /// For each duty, the shared points at which its premises without parameters hold, and how many it has seen.
    relevant: Vec<(Vec<usize>, usize)>,
    /// The duty whose turn it is.
    next: usize,
    trial: Option<Trial>,
}

/// A candidate, as it is held against the duties: first at the shared points, then everywhere.
struct Trial {
    candidate: Point,
    tried: usize,
    failures: usize,
}

impl<'a> Instances<'a> {
    pub fn new(problem: &'a Problem, decider: &Decider) -> Instances<'a> {
        Instances {
            problem,
            candidates: Candidates::new(problem.parameters, &problem.ground, problem.is_linear, decider),
            decider: decider.complete_helper(),
            points: grid(problem.states as usize),
            relevant: vec![(vec![], 0); problem.duties.len()],
            next: 0,
            trial: None,
        }
    }

    /// When its slice of ticks ends, it can be run again.
    pub fn run(&mut self) -> Res<Verdict> {
        let duties = self.problem.duties.len();
        loop {
            let Some(trial) = &self.trial else {
                match self.candidates.next(&self.problem.fresh())? {
                    Verdict::Sat(candidate) => self.trial = Some(Trial { candidate, tried: 0, failures: 0 }),
                    Verdict::Unsat => return Ok(Verdict::Unsat),
                    Verdict::GaveUp(cause) => return Ok(Verdict::GaveUp(cause)),
                }
                continue;
            };
            if trial.failures >= FAILURES_AT_ONCE || trial.failures > 0 && trial.tried % duties == 0 {
                self.trial = None;
                continue;
            }
            if trial.tried == 2 * duties {
                return Ok(self.problem.answer(&trial.candidate));
            }
            let (candidate, is_thorough) = (trial.candidate.clone(), trial.tried >= duties);
            let failure = if is_thorough { self.search(&candidate)? } else { self.look_up(&candidate)? };
            if let Verdict::GaveUp(cause) = failure {
                return Ok(Verdict::GaveUp(cause));
            }
            self.next = (self.next + 1) % duties;
            if let Some(trial) = &mut self.trial {
                trial.tried += 1;
                if let Verdict::Sat(instance) = failure {
                    self.candidates.require(instance);
                    trial.failures += 1;
                }
            }
        }
    }

    fn instance(&self, duty: &Formula, states: &States) -> Res<Formula> {
        let values = (self.problem.parameters..).zip(states).map(|(var, value)| (var, value.clone().into()));
        duty.specialize(&Point::from_values(values))
    }

    /// An instance of the next duty, at a shared point, that the candidate fails.
    fn look_up(&mut self, candidate: &Point) -> Res<Verdict<Formula>> {
        let duty = &self.problem.duties[self.next];
        let at_candidate = duty.specialize(candidate)?;
        if at_candidate == Formula::TRUE {
            return Ok(Verdict::Unsat);
        }
        let is_fixed = |part: &&Formula| part.occurrences().all(|var| self.problem.is_state(var));
        let fixed = Formula::or(duty.disjuncts().iter().filter(is_fixed).cloned());
        let mut point = candidate.clone();
        let mut holds = |formula: &Formula, states: &States| {
            charge(10 + states.len())?;
            (self.problem.parameters..).zip(states).for_each(|(var, value)| point.set(var, value.clone().into()));
            formula.holds_at(&point)
        };
        let (relevant, seen) = &mut self.relevant[self.next];
        while let Some(states) = self.points.get_index(*seen) {
            if !holds(&fixed, states)? {
                relevant.push(*seen);
            }
            *seen += 1;
        }
        for &i in &self.relevant[self.next].0 {
            if !holds(&at_candidate, &self.points[i])? {
                return self.instance(duty, &self.points[i]).map(Verdict::Sat);
            }
        }
        Ok(Verdict::Unsat)
    }

    /// Any instance of the next duty that the candidate fails.
    fn search(&mut self, candidate: &Point) -> Res<Verdict<Formula>> {
        let (problem, duty) = (self.problem, &self.problem.duties[self.next]);
        let failure = duty.specialize(candidate)?.negated();
        if failure.occurrences().any(|var| !problem.is_state(var)) {
            return Ok(Verdict::GaveUp("a candidate is irrational"));
        }
        self.decider.decide(&failure, &problem.fresh())?.and_then(|solution| {
            let value = |var| solution.point.get(var).map_or(Rational::ZERO, rational_near);
            let exact: States = (problem.parameters..problem.fresh().count()).map(value).collect();
            let rounded: States = exact.iter().map(|value| value.floor().into()).collect();
            for states in [rounded, exact] {
                let instance = self.instance(duty, &states)?;
                if !instance.holds_at(candidate)? {
                    if self.points.len() < MAX_SHARED_POINTS {
                        self.points.insert(states);
                    }
                    return Ok(Verdict::Sat(instance));
                }
            }
            Ok(Verdict::GaveUp("a counterexample is irrational"))
        })
    }
}

fn rational_near(value: &Algebraic) -> Rational {
    let scale = &Int::ONE << 32;
    value.rational().cloned().unwrap_or_else(|| Rational::new(value.scaled_floor(&scale), scale))
}

/// The integer points nearest the origin.
fn grid(dimension: usize) -> IndexSet<States, FxBuildHasher> {
    let mut points = IndexSet::from_iter([vec![Rational::ZERO; dimension]]);
    let mut next = 0;
    while let Some(base) = points.get_index(next).cloned() {
        next += 1;
        for (axis, step) in (0..dimension).flat_map(|axis| [(axis, 1), (axis, -1)]) {
            if points.len() >= GRID_POINTS {
                return points;
            }
            let mut neighbour = base.clone();
            neighbour[axis] = &base[axis] + &Rational::from(step);
            points.insert(neighbour);
        }
    }
    points
}
