//! A smaller system from a numeric solution, for formulas whose equations have too many.
//!
//! Variables that the equations leave free are fixed at simple values nearby, and variables that seem equal are made
//! so. The result implies the formula, so it can give a model and nothing else.

use crate::algebra::numeric::exact::simplest_near;
use crate::algebra::{Point, Poly, Random, Signs};
use crate::budget::{Res, charge};
use crate::formula::Formula;
use crate::search::local::descent::Descent;
use crate::search::local::float_formula::FloatFormula;
use crate::search::local::rounding::snap;
use crate::search::local::{DESCENT_STEPS, SOLVED};

/// Numeric values this close, relative to their size, are guessed to be equal.
const COINCIDENCE: f64 = 1e-8;

pub struct Guess {
    pub fixed: Point,
    /// What the other variables have to satisfy.
    pub formula: Formula,
}

/// `None` if descent fails from this start, or its solution suggests nothing.
pub fn guess(formula: &Formula, float_formula: &FloatFormula, start: usize) -> Res<Option<Guess>> {
    let mut random = Random::new(start as u64);
    let mut values = float_formula.random_start([1.0, 1.0, 4.0, 1.0, 30.0][start % 5], &mut random);
    if start % 2 == 1 {
        // Symmetric systems keep a symmetric start symmetric.
        let common = values[0];
        values.fill(common);
    }
    let descent = Descent { float_formula, margin: [1e-2, 1e-3, 0.0][start % 3] };
    let violation = descent.run(&mut values, &vec![false; float_formula.vars.len()], DESCENT_STEPS)?;
    if violation.is_nan() || violation > SOLVED {
        return Ok(None);
    }
    // In a system that damps errors, a rounded value passes for exact. So some symmetric starts round only zeros.
    let is_fixed = if start % 4 == 1 {
        values.iter_mut().filter(|value| value.abs() < COINCIDENCE).for_each(|value| *value = 0.0);
        values.iter().zip(&float_formula.is_boolean).map(|(&value, &is_boolean)| is_boolean || value == 0.0).collect()
    } else {
        snap(&descent, &mut values)?
    };
    let (mut fixed, mut near, mut parts) = (Point::default(), vec![], vec![]);
    let mut classes: Vec<usize> = Vec::new();
    for (i, (&var, &value)) in float_formula.vars.iter().zip(&values).enumerate() {
        charge(50 + classes.len() / 4)?;
        let exact =
            if float_formula.is_boolean[i] { i64::from(value > 0.0).into() } else { simplest_near(value, 1e-13) };
        near.push(exact.to_f64());
        let is_like = |other: f64| (value - other).abs() <= COINCIDENCE * value.abs().max(0.1);
        if is_fixed[i] {
            fixed.set(var, exact.into());
        } else if let Some(&first) = classes.iter().find(|&&j| is_like(values[j]) || is_like(-values[j])) {
            let other = Poly::var(float_formula.vars[first]);
            let other = if is_like(values[first]) { other } else { other.neg() };
            parts.push(Formula::atom(&Poly::var(var).sub(&other), Signs::EQ));
        } else {
            classes.push(i);
        }
    }
    if parts.is_empty() && !is_fixed.contains(&true) {
        return Ok(None);
    }
    // An equation that holds inside a disjunction, or a weak inequality that is tight, determines values too.
    for atom in formula.atoms().filter(|atom| atom.signs.contains(0)) {
        let poly = atom.poly.to_float(&float_formula.vars, 0)?;
        let size: f64 = poly.terms.iter().map(|term| term.at(&near).abs()).sum();
        if poly.at(&near).abs() <= COINCIDENCE * size {
            parts.push(Formula::atom(&atom.poly, Signs::EQ));
        }
    }
    parts.push(formula.clone());
    Ok(Some(Guess { formula: Formula::and(parts).specialize(&fixed)?, fixed }))
}
