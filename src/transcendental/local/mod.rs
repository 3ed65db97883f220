//! Looking for a solution in floating point, and making it exact.

mod branch;
mod certify;
mod descent;
mod minimum;
mod simplest;
mod square;

pub use minimum::local_minimum;
pub use square::{exact_solution, solve_equations};

use super::reduced::facts_of;
use crate::algebra::{Interval, Random, Var};
use crate::budget::{Res, ticks, try_for};
use crate::symbolic::{Expr, Kind, Unknowns, Values};
use descent::Descent;

/// Making one point exact gets these ticks, besides half of what the search has taken.
const CERTIFYING_TICKS: u64 = 3_000_000;

pub struct LocalSearch {
    condition: Expr,
    unknowns: Unknowns,
    descent: Descent,
    random: Random,
    starts: u64,
    first_tick: u64,
    /// Solutions in floating point that could not be made exact.
    failures: Vec<Vec<f64>>,
    unfinished: Option<Vec<f64>>,
    is_certifying: bool,
}

impl LocalSearch {
    pub fn new(condition: &Expr, unknowns: &Unknowns) -> Res<LocalSearch> {
        Ok(LocalSearch {
            descent: Descent::new(condition, unknowns, &facts_of(condition))?,
            condition: condition.clone(),
            unknowns: unknowns.clone(),
            random: Random::new(1),
            starts: 0,
            first_tick: ticks(),
            failures: vec![],
            unfinished: None,
            is_certifying: false,
        })
    }

    /// Whether a solution in floating point is waiting to be made exact.
    pub fn is_promising(&self) -> bool {
        self.is_certifying
    }

    /// A point that seems to be a solution, but could not be proved one.
    pub fn near_miss(&self) -> Option<Vec<(Var, f64)>> {
        Some(self.condition.vars().iter().copied().zip(self.failures.first()?.iter().copied()).collect())
    }

    /// It starts again and again until the budget stops it. A start that was stopped is taken up again.
    pub fn run(&mut self) -> Res<Values> {
        loop {
            let start = self.unfinished.take().unwrap_or_else(|| self.next_start());
            let result = self.solve_from(start.clone());
            self.unfinished = result.is_err().then(|| self.unfinished.take().unwrap_or(start));
            if let Some(values) = result? {
                return Ok(values);
            }
        }
    }

    /// First the point nearest zero and the middle, then random ones, near zero and far from it in turn.
    fn next_start(&mut self) -> Vec<f64> {
        self.starts += 1;
        let radius = [1.0, 4.0, f64::INFINITY, 0.3, 30.0, f64::INFINITY, 1000.0][self.starts as usize % 7];
        let shared = (self.starts.is_multiple_of(5)).then(|| self.random.unit());
        let mut start = Vec::new();
        for (&range, &var) in self.descent.ranges.iter().zip(self.condition.vars()) {
            let nearest = 0f64.max(range.low).min(range.high);
            let near = range.meet(Interval::point(nearest).add(Interval::ball(if range.is_bounded() {
                radius
            } else {
                radius.min(10.0)
            })));
            start.push(match self.starts {
                _ if self.starts > 2 && self.unknowns.kind(var) == Kind::Boolean => self.random.below(2) as f64,
                1 => nearest,
                2 if range.width() < 1e4 => range.middle(),
                2 => (nearest + 1.0).min(range.high),
                _ => near.low + shared.unwrap_or_else(|| self.random.unit()) * near.width(),
            });
        }
        start
    }

    /// The start has a value for each of the condition's variables.
    pub fn solve_from(&mut self, start: Vec<f64>) -> Res<Option<Values>> {
        let Some(point) = self.descent.solve(start)? else { return Ok(None) };
        let is_same =
            |other: &Vec<f64>| other.iter().zip(&point).all(|(a, b)| (a - b).abs() <= 1e-6 * a.abs().max(1.0));
        // A point that has failed is tried again only now and then, when it may get more time.
        if self.failures.iter().any(is_same) && self.random.below(16) > 0 {
            return Ok(None);
        }
        let allowance = CERTIFYING_TICKS + ticks().saturating_sub(self.first_tick) / 2;
        (self.unfinished, self.is_certifying) = (Some(point.clone()), self.failures.is_empty());
        let values = try_for(allowance, || self.certify(point.clone()))?.flatten();
        (self.unfinished, self.is_certifying) = (None, false);
        if values.is_none() && self.failures.len() < 100 {
            self.failures.push(point);
        }
        Ok(values)
    }
}
