//! Local search. Floating point only proposes: its values are rounded to simple rationals, and virtual
//! substitution solves exactly for what is left.

pub(super) mod descent;
pub(super) mod float_formula;
mod jumps;
pub mod rounding;

use super::Engine;
use crate::algebra::numeric::exact::simplest_near;
use crate::algebra::{Point, Random};
use crate::answer::Verdict;
use crate::budget::Res;
use crate::formula::{Formula, Variables};
use jumps::Jumps;
pub use rounding::Polisher;

/// Descent factors a dense matrix at every step, so it takes no more variables than this.
const MAX_DESCENT_VARS: usize = 400;
/// Descent takes at most this many steps from one start.
pub const DESCENT_STEPS: usize = 150;
/// A sum of squared violations up to this counts as none.
pub const SOLVED: f64 = 1e-22;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moves {
    /// Along the gradient of the violations, from random starts.
    Descent,
    /// One variable at a time, into a cell where a false atom is true.
    Jumps,
}

pub struct LocalSearch {
    polisher: Polisher,
    jumps: Option<Jumps>,
    random: Random,
    starts: usize,
    best: Option<(f64, Vec<f64>)>,
}

impl LocalSearch {
    pub fn new(formula: &Formula, moves: Moves, seed: u64, fresh: Variables) -> Res<LocalSearch> {
        let polisher = Polisher::new(formula, fresh)?;
        let jumps = (moves == Moves::Jumps).then(|| Jumps::new(&polisher.float_formula)).transpose()?;
        Ok(LocalSearch { polisher, jumps, random: Random::new(seed), starts: 0, best: None })
    }

    fn descend(&mut self) -> Res<Option<Verdict>> {
        self.starts += 1;
        // Room to spare makes rounding easy, but tight inequalities have none.
        let margin = [1e-2, 1e-3, 0.0, 1e-5][(self.starts - 1) % 4];
        let spread = [1.0, 1.0, 4.0, 1.0, 30.0][(self.starts - 1) % 5];
        let start = self.polisher.float_formula.random_start(spread, &mut self.random);
        self.polisher.model_near(start, margin, |values, violation| {
            if self.best.as_ref().is_none_or(|best| violation < best.0) {
                self.best = Some((violation, values.to_vec()));
            }
        })
    }
}

impl Engine for LocalSearch {
    fn run(&mut self) -> Res<Verdict> {
        if self.polisher.float_formula.vars.is_empty() {
            return Ok(if self.polisher.formula == Formula::TRUE { Verdict::Sat(vec![]) } else { Verdict::Unsat });
        }
        loop {
            let found = match &mut self.jumps {
                Some(jumps) => {
                    jumps.run(&self.polisher.float_formula, &mut self.random)?;
                    let values = jumps.values().to_vec();
                    jumps.restart(&self.polisher.float_formula, &mut self.random);
                    self.polisher.finish(&values, &vec![true; values.len()])?
                }
                None if self.polisher.float_formula.vars.len() > MAX_DESCENT_VARS => {
                    return Ok(Verdict::GaveUp("too many variables for descent"));
                }
                None => self.descend()?,
            };
            if let Some(verdict) = found {
                return Ok(verdict);
            }
        }
    }

    fn best_point(&self) -> Option<Point> {
        let values = self.jumps.as_ref().map(Jumps::best).or(self.best.as_ref().map(|best| &best.1[..]))?;
        let rounded = values.iter().map(|&value| simplest_near(value, 1e-2).into());
        Some(Point::from_values(self.polisher.float_formula.vars.iter().copied().zip(rounded)))
    }
}
