//! The `equations` engine: formulas whose equations have finitely many solutions.
//!
//! A Gröbner basis modulo a prime gives a rational univariate representation, whose real roots are all the real
//! solutions, each in one number field; the rest of the formula picks among them. It pays for square systems, where
//! the resultants of a cell decomposition have far higher degrees than the solutions. Where the solutions are not
//! finite, or too many, a numeric solution suggests a smaller system.

mod basis;
mod cases;
mod guess;
pub mod ideal;
mod multiplication;
pub mod pinned;
mod power;
mod representation;
mod system;
#[cfg(test)]
mod tests;
mod trace;

use super::Engine;
use super::local::float_formula::FloatFormula;
use crate::algebra::{Point, Signs};
use crate::answer::Verdict;
use crate::budget::{Res, Stop, run_for, ticks};
use crate::formula::{Formula, Variables};
use cases::Cases;

/// Solving the formula as it stands gets this many ticks first, and then this many for each that guesses get.
const HEAD_START_TICKS: u64 = 2_000_000;
const EXACT_SHARE: u64 = 6;
/// Solving the first guess gets this many ticks. Each later one gets more.
const GUESS_TICKS: u64 = 2_000_000;
/// The numeric search starts at most this often, and not at all with more variables than this.
const MAX_GUESSES: usize = 40;
const MAX_GUESS_VARIABLES: usize = 120;

pub struct Equations {
    formula: Formula,
    fresh: Variables,
    /// The formula as it stands, until that has failed.
    exact: Option<Cases>,
    exact_ticks: u64,
    float_formula: Option<FloatFormula>,
    starts: usize,
    trial: Option<Trial>,
    /// The formulas of the guesses that have failed.
    failed: Vec<Formula>,
    guess_ticks: u64,
}

/// The search for a model of one guess.
struct Trial {
    guess: guess::Guess,
    cases: Cases,
    ticks_left: u64,
}

impl Equations {
    pub fn new(formula: &Formula, fresh: Variables) -> Res<Equations> {
        let applies = formula.atoms().any(|atom| atom.signs == Signs::EQ && !atom.poly.is_linear());
        Ok(Equations {
            formula: formula.clone(),
            exact: applies.then(|| Cases::new(formula, fresh.clone(), true)),
            fresh,
            exact_ticks: 0,
            float_formula: None,
            starts: if applies { 0 } else { MAX_GUESSES },
            trial: None,
            failed: vec![],
            guess_ticks: 0,
        })
    }

    fn has_guesses(&self) -> bool {
        self.trial.is_some() || self.starts < MAX_GUESSES
    }

    fn start_trial(&mut self) -> Res<()> {
        if self.float_formula.is_none() && self.formula.vars().len() > MAX_GUESS_VARIABLES {
            self.starts = MAX_GUESSES;
            return Ok(());
        }
        let float_formula = match &mut self.float_formula {
            Some(float_formula) => float_formula,
            empty => empty.insert(FloatFormula::new(&self.formula, &self.fresh)?),
        };
        let guess =
            crate::budget::try_for(u64::MAX, || guess::guess(&self.formula, float_formula, self.starts))?.flatten();
        self.starts += 1;
        if let Some(guess) = guess.filter(|guess| !self.failed.contains(&guess.formula)) {
            let cases = Cases::new(&guess.formula, self.fresh.clone(), false);
            self.trial = Some(Trial { guess, cases, ticks_left: GUESS_TICKS + self.guess_ticks });
        }
        Ok(())
    }

    /// Goes on with the current guess, or makes one.
    fn try_guess(&mut self) -> Res<Option<Verdict>> {
        let Some(trial) = &mut self.trial else { return self.start_trial().map(|()| None) };
        let start = ticks();
        let result = run_for(trial.ticks_left, || trial.cases.run());
        // An interrupted step has to be done again, so only half of its ticks count.
        trial.ticks_left = trial.ticks_left.saturating_sub((ticks() - start) / 2);
        match result? {
            Some(Verdict::Sat(steps)) => return after_values(steps, &trial.guess.fixed).map(Some),
            Some(_) => self.failed.push(trial.guess.formula.clone()),
            None => {}
        }
        self.trial = None;
        Ok(None)
    }
}

fn after_values(steps: crate::answer::PreAnswer, point: &Point) -> Res<Verdict> {
    Verdict::at(point).and_then(|values| Ok(Verdict::Sat([values, steps].concat())))
}

impl Engine for Equations {
    fn run(&mut self) -> Res<Verdict> {
        loop {
            let (start, has_guesses) = (ticks(), self.has_guesses());
            let is_due = self.exact_ticks < HEAD_START_TICKS + EXACT_SHARE * self.guess_ticks;
            match &mut self.exact {
                Some(cases) if is_due || !has_guesses => {
                    let allowance = if has_guesses { HEAD_START_TICKS.max(2 * self.exact_ticks) } else { u64::MAX };
                    let result = run_for(allowance, || cases.run());
                    self.exact_ticks += ticks() - start;
                    match result {
                        Ok(Some(Verdict::GaveUp(_))) | Err(Stop::TooLarge) => self.exact = None,
                        Ok(Some(verdict)) => return Ok(verdict),
                        Ok(None) => {}
                        Err(stop) => return Err(stop),
                    }
                }
                _ if has_guesses => {
                    let result = self.try_guess();
                    self.guess_ticks += ticks() - start;
                    if let Some(verdict) = result? {
                        return Ok(verdict);
                    }
                }
                _ => return Ok(Verdict::GaveUp("no system of equations with few solutions")),
            }
        }
    }
}
