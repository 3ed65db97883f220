//! From a floating-point solution to an exact one.

use super::descent::Descent;
use super::float_formula::FloatFormula;
use super::{DESCENT_STEPS, SOLVED};
use crate::algebra::numeric::exact::simplest_near;
use crate::algebra::{Point, Poly, Signs, Var};
use crate::answer::Verdict;
use crate::budget::{Res, try_for};
use crate::formula::{Formula, Variables};
use crate::search::with_values;
use crate::vs::search::Search;

/// Making a floating-point solution exact gets at least this many ticks.
const FINISH_TICKS: u64 = 3_000_000;

/// Simple bounds on both sides of the value, at one to three times the relative distance.
pub fn bounds_around(var: Var, value: f64, distance: f64) -> [Formula; 2] {
    [(-2.0, Signs::GE), (2.0, Signs::LE)].map(|(side, signs)| {
        let end = simplest_near(value + side * distance * value.abs().max(1.0), distance);
        Formula::atom(&Poly::offset(var, &end), signs)
    })
}

/// Fixes one variable after another at a simple value for as long as descent can make up for it with the
/// others. What stays free is what the equations determine.
pub fn snap(descent: &Descent, values: &mut Vec<f64>) -> Res<Vec<bool>> {
    let mut is_fixed = descent.float_formula.is_boolean.clone();
    // Variables of high degree go first, so that the equations are left with the low ones.
    let mut degrees = vec![0; values.len()];
    let equations = descent.float_formula.conditions.iter().filter(|condition| condition.signs == Signs::EQ);
    for term in equations.flat_map(|equation| &equation.poly.terms) {
        for run in term.factors.chunk_by(|a, b| a == b) {
            degrees[run[0] as usize] = run.len().max(degrees[run[0] as usize]);
        }
    }
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by_key(|&var| std::cmp::Reverse(degrees[var]));
    let relaxed = Descent { margin: descent.margin / 2.0, ..*descent };
    for var in order {
        let mut tried = None;
        for tolerance in [0.26, 0.03, 1e-3, 1e-5] {
            let target = simplest_near(values[var], tolerance).to_f64();
            if is_fixed[var] || tried.replace(target) == Some(target) {
                continue;
            }
            let mut moved = values.clone();
            (moved[var], is_fixed[var]) = (target, true);
            is_fixed[var] = relaxed.run(&mut moved, &is_fixed, 25)? <= SOLVED;
            if is_fixed[var] {
                *values = moved;
            }
        }
    }
    Ok(is_fixed)
}

/// A formula with its floating-point image, for the way from a start to an exact model.
pub struct Polisher {
    pub(super) formula: Formula,
    pub(super) float_formula: FloatFormula,
    fresh: Variables,
}

impl Polisher {
    pub fn new(formula: &Formula, fresh: Variables) -> Res<Polisher> {
        Ok(Polisher { formula: formula.clone(), float_formula: FloatFormula::new(formula, &fresh)?, fresh })
    }

    /// A model downhill from the values, which follow the formula's variables in ascending order. Inequalities are to
    /// hold by `margin`. `visit` gets the end of the descent, and the violation that is left there.
    pub fn model_near(
        &self,
        mut values: Vec<f64>,
        margin: f64,
        visit: impl FnOnce(&[f64], f64),
    ) -> Res<Option<Verdict>> {
        let descent = Descent { float_formula: &self.float_formula, margin };
        let violation = descent.run(&mut values, &vec![false; self.float_formula.vars.len()], DESCENT_STEPS)?;
        visit(&values, violation);
        if violation > SOLVED {
            return Ok(None);
        }
        let is_fixed = snap(&descent, &mut values)?;
        self.finish(&values, &is_fixed)
    }

    /// Puts in the fixed values and lets virtual substitution find the others, close to where they are.
    pub(super) fn finish(&self, values: &[f64], is_fixed: &[bool]) -> Res<Option<Verdict>> {
        let Polisher { formula, float_formula, fresh } = self;
        let (mut point, mut near) = (Point::default(), Vec::new());
        for (i, (&var, &value)) in float_formula.vars.iter().zip(values).enumerate() {
            if float_formula.is_boolean[i] {
                point.set(var, i64::from(value > 0.0).into());
            } else if is_fixed[i] {
                point.set(var, simplest_near(value, 1e-13).into());
            } else {
                near.extend(bounds_around(var, value, 1e-7));
            }
        }
        let rest = Formula::and(near.into_iter().chain([formula.specialize(&point)?]));
        let allowance = FINISH_TICKS + 200 * rest.size() as u64;
        let verdict = try_for(allowance, || Search::new(rest, fresh.clone()).run())?;
        Ok(verdict.and_then(Verdict::evidence).map(|steps| Verdict::Sat(with_values(steps, &point))))
    }
}
