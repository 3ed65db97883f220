//! Power series whose coefficients have small rational ratios, summed in fixed point.

use super::Ball;
use super::dyadic::Round;
use crate::algebra::number::Int;
use crate::budget::{Res, charge};

/// Holds `Σ c(k) y^k` within about `2^-precision`, where `c(0) = 1` and `ratio(k)` is `c(k)/c(k - 1)` as a numerator and
/// a positive denominator. No ratio may exceed 1 in size. Unless `|y| < 1/2`, the result is everything.
///
/// With the first `m` powers at hand, Horner's rule needs a long product only at every `m`-th term. In units of the
/// last place, and since all partial sums are at most 2 in size:
/// - A power is off by 2 at most, as each step halves the error and adds 1.
/// - A term adds an error of 8 at most: 2 from its power, 1 from the division, and 2 · 2 + 1 from a long product.
/// - The first term left out is at most 1, so all of them are at most 2.
/// - The slope is at most `Σ k/2^(k - 1) = 4`, which bounds the effect of taking one point for all of `y`.
pub fn sum(y: &Ball, ratio: impl Fn(i64) -> (i64, i64), precision: u64) -> Res<Ball> {
    if y.magnitude_log2() > -1 {
        return Ok(Ball::ALL);
    }
    let places = precision + u64::from(precision.max(1).ilog2()) + 5;
    let unit = -(places as i64);
    let point = y.low.in_units(unit, Round::Down);
    let spread = y.high.in_units(unit, Round::Up) - &point;

    let bits_per_power = y.magnitude_log2().max(unit).unsigned_abs();
    let (mut terms, mut bits_gained) = (0, 0);
    while bits_gained < places {
        terms += 1;
        let (numerator, denominator) = ratio(terms as i64);
        bits_gained += bits_per_power + u64::from((denominator / numerator.abs()).ilog2());
    }

    let block = usize::isqrt(terms);
    let mut powers = vec![&Int::ONE << places, point];
    for last in 1..block {
        charge(1)?;
        powers.push(&(&powers[last] * &powers[1]) >> places);
    }
    let mut total = powers[(terms - 1) % block].clone();
    for k in (1..terms).rev() {
        charge(1)?;
        if k % block == 0 {
            total = &(&total * &powers[block]) >> places;
        }
        let (numerator, denominator) = ratio(k as i64);
        if numerator != 1 {
            total *= &numerator.into();
        }
        total = total.div_floor(&denominator.into()) + &powers[(k - 1) % block];
    }
    let error = (&spread << 2) + &Int::from(8 * terms as i64 + 2);
    Ok(Ball::of_units(&total - &error, total + &error, unit))
}
