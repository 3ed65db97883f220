//! Guesses at the exact number behind a float. Each has to be confirmed by whoever asked.

use crate::algebra::numeric::exact::simplest_near;
use crate::algebra::{Elementary, Rational};
use crate::budget::Res;
use crate::symbolic::Expr;
use std::f64::consts::PI;

/// A fraction with more bits than this is near most floats by chance.
const MAX_BITS: u64 = 30;
const MAX_INNER_BITS: u64 = 18;

fn fraction(value: f64, tolerance: f64, max_bits: u64) -> Option<Rational> {
    Some(simplest_near(value, tolerance)).filter(|near| value.abs() < 1e9 && near.bits() <= max_bits)
}

/// A short fraction, or a short multiple of π.
pub fn plain_guess(value: f64, tolerance: f64) -> Option<Expr> {
    let multiple = || Some(Expr::pi().times(&fraction(value / PI, tolerance, MAX_INNER_BITS)?));
    fraction(value, tolerance, MAX_BITS).map(Expr::number).or_else(multiple)
}

/// As `plain_guess`, or else one function of a short fraction.
pub fn guess(value: f64, tolerance: f64) -> Res<Option<Expr>> {
    if let Some(plain) = plain_guess(value, tolerance) {
        return Ok(Some(plain));
    }
    let inner =
        |own: f64| fraction(own, 4.0 * tolerance, MAX_INNER_BITS).filter(|own| !own.is_zero()).map(Expr::number);
    let sign = Rational::from(value.signum() as i64);
    if let Some(square) = inner(value * value) {
        return Ok(Some(square.sqrt()?.times(&sign)));
    }
    for function in [Elementary::Log, Elementary::Exp, Elementary::Atan, Elementary::Asin, Elementary::Acos] {
        if let Some(arg) = inner(function.inverse().estimate(value)) {
            return on_branch(function.inverse(), &arg, value).map(Some);
        }
    }
    Ok(None)
}

/// The argument nearest the estimate at which the function takes this value.
pub fn on_branch(function: Elementary, value: &Expr, estimate: f64) -> Res<Expr> {
    let principal = value.call(function.inverse())?;
    let (mirrored, period) = match function {
        Elementary::Sin => (Expr::pi().sub(&principal), 2),
        Elementary::Cos => (principal.neg(), 2),
        Elementary::Tan => (principal.clone(), 1),
        Elementary::Cosh if estimate < 0.0 => return Ok(principal.neg()),
        _ => return Ok(principal),
    };
    let shifted = |angle: &Expr| {
        let turns = ((estimate - angle.to_f64()) / (PI * period as f64)).round();
        angle.add(&Expr::pi().times(&Rational::from_f64(turns * period as f64).unwrap_or_default()))
    };
    let [first, second] = [&principal, &mirrored].map(shifted);
    Ok(if (second.to_f64() - estimate).abs() < (first.to_f64() - estimate).abs() { second } else { first })
}
