//! From a floating-point solution to an exact one.

use super::SOLVED;
use super::descent::Descent;
use super::float_formula::FloatFormula;
use crate::algebra::{Point, Poly, Rational, Signs};
use crate::answer::{Step, Verdict};
use crate::budget::{Res, try_for};
use crate::formula::{Formula, Variables};
use crate::vs::search::Search;

/// For making a floating-point solution exact.
const FINISH_TICKS: u64 = 3_000_000;

/// The simplest fraction within `tolerance`, relative to the value where that is large.
pub fn simplest_near(value: f64, tolerance: f64) -> Rational {
    let radius = tolerance * value.abs().max(1.0);
    match (Rational::from_f64(value - radius), Rational::from_f64(value + radius)) {
        (Some(low), Some(high)) if low < high => Rational::simplest_between(Some(&low), Some(&high)),
        _ => Rational::ZERO,
    }
}

/// Fixes one variable after another at a simple value for as long as descent can make up for it with the
/// others. What stays free is what the equations determine.
pub fn snap(descent: &Descent, values: &mut Vec<f64>) -> Res<Vec<bool>> {
    let mut is_fixed = descent.float_formula.is_boolean.clone();
    // Variables of high degree go first, so that the equations are left with the low ones.
    let mut degrees = vec![0; values.len()];
    for term in descent
        .float_formula
        .conditions
        .iter()
        .filter(|condition| condition.signs == Signs::EQ)
        .flat_map(|condition| &condition.terms)
    {
        term.factors
            .chunk_by(|a, b| a == b)
            .for_each(|run| degrees[run[0] as usize] = run.len().max(degrees[run[0] as usize]));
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

/// Puts in the fixed values and lets virtual substitution find the others, close to where they are.
pub fn finish(
    formula: &Formula,
    float_formula: &FloatFormula,
    values: &[f64],
    is_fixed: &[bool],
    fresh: &Variables,
) -> Res<Option<Verdict>> {
    let (mut point, mut near) = (Point::default(), Vec::new());
    for (i, (&var, &value)) in float_formula.vars.iter().zip(values).enumerate() {
        if float_formula.is_boolean[i] {
            point.set(var, i64::from(value > 0.0).into());
        } else if is_fixed[i] {
            point.set(var, simplest_near(value, 1e-13).into());
        } else {
            for (side, signs) in [(-1.0, Signs::GE), (1.0, Signs::LE)] {
                let end = simplest_near(value + side * 2e-7 * value.abs().max(1.0), 1e-7);
                near.push(Formula::atom(&Poly::offset(var, &end), signs));
            }
        }
    }
    let rest = Formula::and(near.into_iter().chain([formula.specialize(&point)?]));
    let allowance = FINISH_TICKS + 200 * rest.size() as u64;
    let Some(Verdict::Sat(mut steps)) = try_for(allowance, || Search::new(rest, fresh.clone()).run())? else {
        return Ok(None);
    };
    steps.extend(point.iter().map(|(var, value)| Step::value(var, value.clone())));
    Ok(Some(Verdict::Sat(steps)))
}
