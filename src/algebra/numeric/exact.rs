//! Between exact numbers and floating point.

use crate::algebra::number::{Int, Rational};

/// The binary logarithm of the absolute value, for a number of any size but not zero.
pub fn log2(number: &Int) -> f64 {
    let excess = number.bits().saturating_sub(62);
    (&number.abs() >> excess).to_f64().log2() + excess as f64
}

pub fn power_of_two(exponent: i64) -> Rational {
    let power = Rational::from(&Int::ONE << exponent.unsigned_abs());
    if exponent < 0 { power.recip() } else { power }
}

fn simplest_inside(low: Rational, high: Rational) -> Option<Rational> {
    (low < high).then(|| Rational::simplest_between(Some(&low), Some(&high)))
}

/// The simplest fraction strictly between two floats, if they are finite and in ascending order.
pub fn simplest_between(low: f64, high: f64) -> Option<Rational> {
    simplest_inside(Rational::from_f64(low)?, Rational::from_f64(high)?)
}

/// The simplest fraction within `tolerance`, relative to the value where that is large.
pub fn simplest_near(value: f64, tolerance: f64) -> Rational {
    let radius = tolerance * value.abs().max(1.0);
    simplest_between(value - radius, value + radius).unwrap_or_default()
}

/// The simplest fraction within `tolerance` of `value`, both times `2^exponent`.
pub fn simplest_scaled(value: f64, tolerance: f64, exponent: i64) -> Option<Rational> {
    let unit = power_of_two(exponent);
    let [low, high] = [value - tolerance, value + tolerance].map(|end| Some(&Rational::from_f64(end)? * &unit));
    simplest_inside(low?, high?)
}

/// The integers in the same ratios, and the factor that made them.
pub fn cleared(values: &[Rational]) -> (Vec<Int>, Int) {
    let scale = values.iter().fold(Int::ONE, |lcm, value| lcm.lcm(value.den()));
    (values.iter().map(|value| value.num() * &scale.div_floor(value.den())).collect(), scale)
}

/// `number · 2^exponent`, where only the result has to be within the range of floating point.
pub fn scaled_to_f64(number: &Int, exponent: i64) -> f64 {
    let excess = number.bits().saturating_sub(62);
    (number >> excess).to_f64() * 2f64.powi((exponent + excess as i64).clamp(-2000, 2000) as i32)
}
