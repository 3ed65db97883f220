//! Descent and rounding from a start that another search proposes.

use super::descent::Descent;
use super::float_formula::FloatFormula;
use super::{DESCENT_STEPS, SOLVED, rounding};
use crate::answer::Verdict;
use crate::budget::Res;
use crate::formula::{Formula, Variables};

pub struct Polisher {
    formula: Formula,
    float_formula: FloatFormula,
    fresh: Variables,
}

impl Polisher {
    pub fn new(formula: &Formula, fresh: Variables) -> Res<Polisher> {
        Ok(Polisher { formula: formula.clone(), float_formula: FloatFormula::new(formula, &fresh)?, fresh })
    }

    /// A model downhill from `start`, which has a value for each of the formula's variables, in ascending order.
    /// Inequalities are to hold by `margin`.
    pub fn model_near(&self, start: &[f64], margin: f64) -> Res<Option<Verdict>> {
        let descent = Descent { float_formula: &self.float_formula, margin };
        let mut values = start.to_vec();
        if descent.run(&mut values, &vec![false; start.len()], DESCENT_STEPS)? > SOLVED {
            return Ok(None);
        }
        let is_fixed = rounding::snap(&descent, &mut values)?;
        rounding::finish(&self.formula, &self.float_formula, &values, &is_fixed, &self.fresh)
    }
}
