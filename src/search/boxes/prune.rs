//! One round of contractions on a box, from the cheapest to the dearest, each for as long as its account says it pays.

use super::account::{Account, Weights, halvings};
use super::bounds::{self, Shape};
use super::graph::Id;
use super::krawczyk;
use super::logic::{self, Duties, Mark};
use super::narrow::{Narrower, Pruned};
use super::problem::Problem;
use super::relax::Relaxation;
use crate::algebra::Interval;
use crate::budget::ticks;

/// The linear programs get this many ticks in the first round, and at most this many in any round.
const FIRST_PROGRAM_TICKS: u64 = 50_000;
const MAX_PROGRAM_TICKS: u64 = 4_000_000;
/// To run on every box, a contraction has to gain a halving of an axis in this share of its runs.
const BOUNDS_SUCCESS: f64 = 0.2;
const KRAWCZYK_SUCCESS: f64 = 0.1;
const RELAXATION_SUCCESS: f64 = 0.05;
const TIGHTENING_SUCCESS: f64 = 0.6;
/// Tightening by linear programs is dear, and helps only with this many halvings for each factor.
const TIGHTENING_GAIN: f64 = 0.5;
/// After this many halvings a box is contracted again before it is split.
const REPEATING_GAIN: f64 = 3.0;

/// A box, with the cases chosen on the way to it.
#[derive(Clone)]
pub struct Region {
    pub ranges: Vec<Interval>,
    pub marks: Vec<Mark>,
    /// The nodes whose ranges have changed since the last propagation.
    pub changed: std::ops::Range<Id>,
    pub depth: usize,
    /// Rounds since the last split.
    pub rounds: usize,
    /// Whether Krawczyk's test has shown a single solution of the equations.
    pub is_isolated: bool,
}

/// What a round found out about a box that it could not close.
#[derive(Default)]
pub struct Findings {
    pub duties: Duties,
    pub shapes: Vec<Shape>,
    /// The values of the nodes at the best vertex of the relaxation.
    pub relaxed: Option<Vec<f64>>,
    /// Whether the box has shrunk enough for another round to pay.
    pub has_shrunk: bool,
}

pub struct Pruner {
    pub weights: Weights,
    bounds: Account,
    krawczyk: Account,
    relaxation: Account,
    tightening: Account,
}

struct Round<'a> {
    problem: &'a Problem,
    marks: &'a mut [Mark],
    narrower: Narrower<'a>,
    /// Spent on all earlier boxes.
    total_ticks: u64,
    has_shrunk: bool,
}

impl Round<'_> {
    /// Runs a contraction and then propagation, and books the result.
    fn step<T>(&mut self, account: &mut Account, contract: impl FnOnce(&mut Narrower) -> Pruned<T>) -> Pruned<T> {
        let (start, axes) = (ticks(), &self.problem.axes);
        let before: Vec<Interval> = axes.iter().map(|&id| self.narrower.ranges[id]).collect();
        let result = contract(&mut self.narrower).and_then(|found| {
            logic::propagate(self.problem, self.marks, &mut self.narrower)?;
            Ok(found)
        });
        let gain = if result.is_ok() { halvings(axes, &before, self.narrower.ranges) } else { f64::INFINITY };
        self.has_shrunk |= gain >= REPEATING_GAIN;
        account.book(gain, ticks() - start);
        result
    }
}

impl Pruner {
    pub fn new(problem: &Problem) -> Pruner {
        Pruner {
            weights: Weights::new(problem),
            bounds: Account::new(1.0, BOUNDS_SUCCESS),
            krawczyk: Account::new(1.0, KRAWCZYK_SUCCESS),
            relaxation: Account::new(1.0, RELAXATION_SUCCESS),
            tightening: Account::new(TIGHTENING_GAIN * problem.factors.len().max(1) as f64, TIGHTENING_SUCCESS),
        }
    }

    /// Counts its ticks but never stops for them, so each part of it has a limit of its own.
    pub fn prune(&mut self, problem: &Problem, region: &mut Region, total_ticks: u64) -> Pruned<Findings> {
        let mut narrower = Narrower::new(&problem.graph, &mut region.ranges);
        std::mem::take(&mut region.changed).for_each(|id| narrower.wake(id));
        let mut round = Round { problem, marks: &mut region.marks, narrower, total_ticks, has_shrunk: false };
        let result = self.contract(&mut round, &mut region.is_isolated);
        if result.is_err() {
            self.weights.bump(problem, round.narrower.culprit.map(|id| (id, 1.0)).as_slice());
        }
        result
    }

    fn contract(&mut self, round: &mut Round, is_isolated: &mut bool) -> Pruned<Findings> {
        let (problem, total_ticks) = (round.problem, round.total_ticks);
        logic::propagate(problem, round.marks, &mut round.narrower)?;
        let mut duties = logic::duties(problem, round.marks, round.narrower.ranges);

        let (mut shapes, mut relaxed) = (vec![], None);
        let has_long_duty = duties.conditions.iter().any(|&index| !problem.conditions[index].is_relaxed);
        if has_long_duty || self.bounds.is_due(total_ticks) {
            let contract = |narrower: &mut Narrower| {
                let shapes = bounds::contract(problem, &mut duties, narrower)?;
                bounds::follow_trends(problem, &duties, &shapes, narrower);
                Ok(shapes)
            };
            shapes = round.step(&mut self.bounds, contract)?;
        }
        if *is_isolated || self.krawczyk.is_due(total_ticks) {
            let contract = |narrower: &mut Narrower| krawczyk::contract(problem, &duties.conditions, narrower);
            *is_isolated |= round.step(&mut self.krawczyk, contract)?;
        }
        let is_linear = duties.conditions.iter().all(|&index| problem.conditions[index].is_linear);
        if is_linear || self.relaxation.is_due(total_ticks) || self.tightening.pays() {
            relaxed = self.relax(round, &duties.conditions)?;
        }
        Ok(Findings { duties, shapes, relaxed, has_shrunk: round.has_shrunk })
    }

    fn relax(&mut self, round: &mut Round, duties: &[usize]) -> Pruned<Option<Vec<f64>>> {
        // A program may take about as long as all boxes before it, so that a short turn is not overdrawn by much.
        let (problem, start) = (round.problem, ticks());
        let deadline = start + (FIRST_PROGRAM_TICKS + round.total_ticks).min(MAX_PROGRAM_TICKS);
        let relaxation = Relaxation::new(problem, duties, round.narrower.ranges, deadline);
        self.relaxation.spent += ticks() - start;
        let Some(mut relaxation) = relaxation else { return Ok(None) };
        let solved = round.step(&mut self.relaxation, |narrower| relaxation.solve(narrower));
        if solved.is_err() {
            self.weights.bump(problem, &relaxation.support);
        }
        let Some(values) = solved? else { return Ok(None) };
        if self.tightening.is_due(round.total_ticks) {
            let is_loose = |id: &Id| !round.narrower.ranges[*id].is_bounded() && !problem.factors.contains(id);
            let mut targets = problem.factors.clone();
            targets.extend((0..problem.vars.len()).filter(is_loose));
            round.step(&mut self.tightening, |narrower| relaxation.tighten(&targets, narrower))?;
        }
        Ok(Some(values))
    }
}
