//! The elementary functions on narrow balls.
//!
//! Each is an identity, evaluated in ball arithmetic down to a series that bounds its own error. So the result is sound
//! for any ball. The spare bits, the numbers of halvings and the floating-point guesses only make it narrow and quick.

use super::dyadic::{Dyadic, MAX_TOP, Round};
use super::{Ball, Elementary, series};
use crate::algebra::number::Int;
use crate::algebra::number::int::MAX_BITS;
use crate::budget::{Res, charge};

/// Below 2 to this power, the series for `atan` and `atanh` are quick enough without a reduction.
const SMALL_LOG2: i64 = -12;

const TWO: Ball = Ball { low: Dyadic::power_of_two(1, 1), high: Dyadic::power_of_two(1, 1) };

/// How far below 1, in bits, an argument is brought before a series. It balances doublings against terms.
fn reduction_bits(precision: u64) -> i64 {
    1 << (precision.max(8).ilog2() / 3)
}

/// A quotient, which is the dearest step, after a look at the budget.
fn divide(a: &Ball, b: &Ball, precision: u64) -> Res<Ball> {
    charge(1)?;
    let quotient = a.div(b, precision);
    charge(1).map(|()| quotient)
}

/// `exp x - 1` for `|x| < 1`, by `exp 2y - 1 = (exp y - 1)(exp y + 1)`.
fn small_exp_minus_one(x: &Ball, precision: u64) -> Res<Ball> {
    let halvings = x.magnitude_log2().saturating_add(reduction_bits(precision)).max(0);
    let y = x.scaled(-halvings);
    let mut value = series::sum(&y, |k| (1, k + 1), precision)?.mul(&y, precision);
    for _ in 0..halvings {
        charge(1)?;
        value = value.mul(&value.add(&TWO, precision), precision);
    }
    Ok(value)
}

pub fn exp(x: &Ball, precision: u64) -> Res<Ball> {
    let squarings = x.magnitude_log2().max(0);
    let out_of_range = i64::from(MAX_TOP.ilog2()) + 1;
    if squarings > out_of_range {
        // From `MAX_TOP` on, `exp x > 2^x` is beyond the largest end, and `exp(-x)` is below the smallest.
        let is_far = |end: &Dyadic, sign| end.sign() == sign && end.top() >= out_of_range;
        return Ok(Ball {
            low: if is_far(&x.low, 1) { Dyadic::power_of_two(1, MAX_TOP - 1) } else { Dyadic::ZERO },
            high: if is_far(&x.high, -1) { Dyadic::power_of_two(1, -MAX_TOP) } else { Dyadic::infinity(1) },
        });
    }
    let precision = precision + squarings as u64;
    let mut value = small_exp_minus_one(&x.scaled(-squarings), precision)?.add(&Ball::ONE, precision);
    for _ in 0..squarings {
        charge(1)?;
        value = value.mul(&value, precision);
    }
    Ok(value)
}

fn exp_minus_one(x: &Ball, precision: u64) -> Res<Ball> {
    if x.magnitude_log2() <= 0 {
        return small_exp_minus_one(x, precision);
    }
    Ok(exp(x, precision)?.sub(&Ball::ONE, precision))
}

/// `atanh t` if the sign is 1 and `atan t` if it is -1, for a small `t`.
fn odd_series(t: &Ball, sign: i64, precision: u64) -> Res<Ball> {
    let square = t.mul(t, precision);
    Ok(series::sum(&square, |k| (sign * (2 * k - 1), 2 * k + 1), precision)?.mul(t, precision))
}

/// `log(1 + d)` for a small `d`, as `2 atanh(d/(2 + d))`.
fn small_log_of_one_plus(d: &Ball, precision: u64) -> Res<Ball> {
    if d.magnitude_log2() > SMALL_LOG2 {
        return Ok(Ball::ALL);
    }
    Ok(odd_series(&divide(d, &d.add(&TWO, precision), precision)?, 1, precision)?.scaled(1))
}

fn log_of_one_plus(d: &Ball, precision: u64) -> Res<Ball> {
    if d.magnitude_log2() <= SMALL_LOG2 {
        return small_log_of_one_plus(d, precision);
    }
    log(&d.add(&Ball::ONE, precision + SMALL_LOG2.unsigned_abs()), precision)
}

pub fn log(x: &Ball, precision: u64) -> Res<Ball> {
    if x.low.sign() <= 0 {
        return Ok(Ball::ALL);
    }
    if x.high.is_infinite() {
        return Ok(Ball { low: log(&Ball::point(x.low.clone()), precision)?.low, high: x.high.clone() });
    }
    let top = x.magnitude_log2();
    if top.abs() > 1000 {
        let whole = log(&TWO, precision)?.mul(&Ball::exact(&top.into()), precision);
        return Ok(log(&x.scaled(-top), precision)?.add(&whole, precision));
    }
    let excess = x.sub(&Ball::ONE, precision);
    if excess.magnitude_log2() <= SMALL_LOG2 {
        return small_log_of_one_plus(&excess, precision);
    }
    // `log x = g + log(x exp(-g))` for any `g`.
    let precision = precision + SMALL_LOG2.unsigned_abs();
    let guess = Ball::of_f64(Elementary::Log.estimate(x.high.to_f64(Round::Up)));
    let excess = x.mul(&exp(&guess.neg(), precision)?, precision).sub(&Ball::ONE, precision);
    Ok(small_log_of_one_plus(&excess, precision)?.add(&guess, precision))
}

/// `1/(1 + a/b)` for positive balls, a form in which `b` occurs once and may be unbounded.
fn share(a: &Ball, b: &Ball, precision: u64) -> Res<Ball> {
    divide(&Ball::ONE, &divide(a, b, precision)?.add(&Ball::ONE, precision), precision)
}

/// The argument must be positive.
pub fn sinh(x: &Ball, precision: u64) -> Res<Ball> {
    let e = exp_minus_one(x, precision)?;
    Ok(e.add(&share(&Ball::ONE, &e, precision)?, precision).scaled(-1))
}

pub fn cosh(x: &Ball, precision: u64) -> Res<Ball> {
    let e = exp(x, precision)?;
    Ok(e.add(&divide(&Ball::ONE, &e, precision)?, precision).scaled(-1))
}

/// The argument must be positive.
pub fn tanh(x: &Ball, precision: u64) -> Res<Ball> {
    share(&TWO, &exp_minus_one(&x.scaled(1), precision)?, precision)
}

/// The argument must be positive.
pub fn asinh(x: &Ball, precision: u64) -> Res<Ball> {
    // `x + √(1 + x²) = 1 + x + x/(1/x + √(1 + 1/x²))`, and the right side does not cancel or overflow.
    let inverse = divide(&Ball::ONE, x, precision)?;
    let root = inverse.mul(&inverse, precision).add(&Ball::ONE, precision).sqrt(precision)?;
    log_of_one_plus(&divide(x, &inverse.add(&root, precision), precision)?.add(x, precision), precision)
}

/// The argument must be at least 1.
pub fn acosh(x: &Ball, precision: u64) -> Res<Ball> {
    let excess = x.sub(&Ball::ONE, precision);
    let root = excess.mul(&x.add(&Ball::ONE, precision), precision).sqrt(precision)?;
    log_of_one_plus(&excess.add(&root, precision), precision)
}

/// The argument must be from 0 to 1.
pub fn atanh(x: &Ball, precision: u64) -> Res<Ball> {
    let quotient = divide(&x.scaled(1), &Ball::ONE.sub(x, precision), precision)?;
    Ok(log_of_one_plus(&quotient, precision)?.scaled(-1))
}

/// `sin r` for `|r| < 1`, by `sin 3y = sin y (3 - 4 sin² y)`.
fn sine(r: &Ball, precision: u64) -> Res<Ball> {
    if r.magnitude_log2() > 0 {
        return Ok(Ball::of_f64(-1.0).join(&Ball::ONE));
    }
    let triplings = r.magnitude_log2().saturating_add(reduction_bits(precision)).max(0) / 3;
    let y = r.div(&Ball::exact(&Int::from(3).pow(triplings as u32)?), precision);
    let mut value =
        series::sum(&y.mul(&y, precision).scaled(-1), |k| (-1, k * (2 * k + 1)), precision)?.mul(&y, precision);
    let three = Ball::exact(&3.into());
    for _ in 0..triplings {
        charge(1)?;
        value = value.mul(&three.sub(&value.mul(&value, precision).scaled(2), precision), precision);
    }
    Ok(value)
}

/// The cosine of an angle between -π/2 and π/2, from its sine.
fn cosine_from(sine: &Ball, precision: u64) -> Res<Ball> {
    Ball::ONE.sub(&sine.pow(2, precision), precision).sqrt(precision)
}

/// The argument must not be negative.
pub fn atan(x: &Ball, precision: u64) -> Res<Ball> {
    if x.low > Dyadic::ONE {
        let complement = atan(&divide(&Ball::ONE, x, precision)?, precision)?;
        return Ok(Ball::pi(precision)?.scaled(-1).sub(&complement, precision));
    }
    if x.magnitude_log2() <= SMALL_LOG2 {
        return odd_series(x, -1, precision);
    }
    // Both `atan x` and `g` are from 0 to below π/2, so they differ by the arctangent of their difference's tangent.
    let guess = Ball::of_f64(Elementary::Atan.estimate(x.low.to_f64(Round::Down)).clamp(0.0, 0.8));
    let precision = precision + SMALL_LOG2.unsigned_abs();
    let sine = sine(&guess, precision)?;
    let cosine = cosine_from(&sine, precision)?;
    let numerator = x.mul(&cosine, precision).sub(&sine, precision);
    let tangent = divide(&numerator, &x.mul(&sine, precision).add(&cosine, precision), precision)?;
    Ok(odd_series(&tangent, -1, precision)?.add(&guess, precision))
}

/// The argument must be from 0 to 1.
pub fn asin(x: &Ball, precision: u64) -> Res<Ball> {
    let cosine = Ball::ONE.sub(x, precision).mul(&Ball::ONE.add(x, precision), precision).sqrt(precision)?;
    Ok(atan(&divide(x, &cosine.add(&Ball::ONE, precision), precision)?, precision)?.scaled(1))
}

/// The argument must be from -1 to 1.
pub fn acos(x: &Ball, precision: u64) -> Res<Ball> {
    if x.high.sign() < 0 {
        return Ok(Ball::pi(precision)?.sub(&acos(&x.neg(), precision)?, precision));
    }
    let quotient = divide(&Ball::ONE.sub(x, precision), &Ball::ONE.add(x, precision), precision)?;
    Ok(atan(&quotient.sqrt(precision)?, precision)?.scaled(1))
}

/// The numbers `turns · π/2 + rest`, up to a multiple of 8π.
pub struct Reduced {
    pub turns: i64,
    /// Below 1 in size.
    pub rest: Ball,
}

impl Reduced {
    /// There is no result for a ball that is too wide or too far out.
    pub fn of(x: &Ball, precision: u64) -> Res<Option<Reduced>> {
        let top = x.magnitude_log2();
        if top < 0 {
            return Ok(Some(Reduced { turns: 0, rest: x.clone() }));
        }
        if top > MAX_BITS as i64 {
            return Ok(None);
        }
        let rough = top as u64 + 24;
        let mut working = rough + precision;
        let mut half_pi = Ball::pi(working.min(2 * MAX_BITS))?.scaled(-1);
        // Any integer is sound here, and the nearest one leaves the smallest rest.
        let quotient = x.low.div(&half_pi.low.rounded(rough, Round::Down), rough, Round::Down);
        let turns = &(quotient.in_units(-1, Round::Down) + &Int::ONE) >> 1;
        loop {
            charge(1)?;
            let rest = x.sub(&half_pi.mul(&Ball::exact(&turns), working), precision + 8);
            // Near a multiple of π/2 bits cancel. More of π brings them back, if the argument has them.
            if rest.is_accurate_to(precision) || !x.is_exact() || working > MAX_BITS {
                return Ok((rest.magnitude_log2() <= 0).then(|| Reduced { turns: turns.residue(16) as i64, rest }));
            }
            working += working / 2;
            half_pi = Ball::pi(working)?.scaled(-1);
        }
    }

    /// The value of `Sin`, `Cos` or `Tan`.
    pub fn value(&self, function: Elementary, precision: u64) -> Res<Ball> {
        if function == Elementary::Tan {
            let sine = sine(&self.rest, precision)?;
            let cosine = cosine_from(&sine, precision)?;
            let (numerator, denominator) = if self.turns & 1 == 0 { (sine, cosine) } else { (cosine.neg(), sine) };
            return divide(&numerator, &denominator, precision);
        }
        let turns = self.turns + i64::from(function == Elementary::Cos);
        let value = if turns & 1 == 0 {
            sine(&self.rest, precision)?
        } else {
            Ball::ONE.sub(&sine(&self.rest.scaled(-1), precision)?.pow(2, precision).scaled(1), precision)
        };
        Ok(if turns & 2 == 0 { value } else { value.neg() })
    }
}
