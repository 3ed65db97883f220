//! The range of an elementary function or a root over a ball of any width.

use super::Ball;
use super::Elementary::{self, *};
use super::ball_values::{self as at, Reduced};
use super::dyadic::{Dyadic, Round};
use crate::algebra::number::int::MAX_BITS;
use crate::algebra::number::{Sign, Signs};
use crate::budget::{Res, Stop, charge, fault};

/// The bits that the formulas may lose.
const SPARE_BITS: u64 = 16;

impl Ball {
    /// Holds the value at every point that is in the domain. If there is none, the result is everything.
    pub fn apply(&self, function: Elementary, precision: u64) -> Res<Ball> {
        let working = working_precision(precision)?;
        let Some(x) = self.meet(&Ball::of_interval(function.closed_domain())) else { return Ok(Ball::ALL) };
        let x = if function == Cosh { x.abs() } else { x };
        // One evaluation serves a ball that is about as narrow as a rounded number, unless the formula widens it.
        let is_narrow = x.is_exact() || (x.is_accurate_to(precision.max(40) - 8) && x.width_log2() < -16);
        let at_once = if is_narrow { Some(value(function, &x, working)?) } else { None };
        let range = match at_once {
            Some(range) if x.is_exact() || range.is_accurate_to(precision.max(32) / 2) => range,
            _ => from_ends(function, &x, working)?,
        };
        let range = range.meet(&Ball::of_interval(function.outer_range()));
        Ok(range.ok_or_else(|| fault("a function's value is outside its range"))?.rounded(precision))
    }

    /// Holds the real root of every point that has one, the non-negative root where there are two. If no point has
    /// one, the result is everything.
    pub fn root(&self, degree: u32, precision: u64) -> Res<Ball> {
        let working = working_precision(precision)?;
        let is_even = degree.is_multiple_of(2);
        if degree == 0 || (is_even && self.high.sign() < 0) {
            return Ok(Ball::ALL);
        }
        match degree {
            1 => return Ok(self.rounded(precision)),
            2 => return self.sqrt(precision),
            _ => {}
        }
        let low = if is_even && self.low.sign() < 0 { &Dyadic::ZERO } else { &self.low };
        let start = root_at(low, degree, working)?;
        let high = if self.is_exact() { start.high } else { root_at(&self.high, degree, working)?.high };
        Ok(Ball { low: start.low, high }.rounded(precision))
    }
}

fn working_precision(precision: u64) -> Res<u64> {
    charge(20)?;
    if precision > MAX_BITS { Err(Stop::TooLarge) } else { Ok(precision.max(24) + SPARE_BITS) }
}

/// An infinite end gives itself.
fn root_at(end: &Dyadic, degree: u32, precision: u64) -> Res<Ball> {
    let x = Ball::point(end.clone());
    if end.is_zero() || end.is_infinite() {
        return Ok(x);
    }
    if end.sign() < 0 {
        return Ok(root_at(&end.neg(), degree, precision)?.neg());
    }
    // The exponential turns the logarithm's absolute error into a relative one.
    let working = precision + u64::from((end.top().unsigned_abs() + 1).ilog2());
    let root = at::exp(&at::log(&x, working)?.div(&Ball::exact(&i64::from(degree).into()), working), working)?;
    // An exact root has a `degree`-th of the bits, and is then the upper end cut to that length.
    let bits = (end.top() - end.bottom()) as u64;
    let candidate = Ball::point(root.high.rounded(bits / u64::from(degree) + 1, Round::Down));
    let is_exact = candidate.low >= root.low && {
        let power = candidate.pow(degree, bits);
        power.is_exact() && power.low == *end
    };
    Ok(if is_exact { candidate } else { root })
}

/// The ball must be bounded, and in the closure of the domain.
fn value(function: Elementary, x: &Ball, precision: u64) -> Res<Ball> {
    let odd = |positive: fn(&Ball, u64) -> Res<Ball>| match x.signs() {
        Signs::GT => positive(x, precision),
        Signs::LT => Ok(positive(&x.neg(), precision)?.neg()),
        Signs::EQ => Ok(Ball::ZERO),
        _ => Ok(Ball::ALL),
    };
    match function {
        Exp => at::exp(x, precision),
        Log => at::log(x, precision),
        Sin | Cos | Tan => Reduced::of(x, precision)?.map_or(Ok(Ball::ALL), |angle| angle.value(function, precision)),
        Sinh => odd(at::sinh),
        Cosh => at::cosh(x, precision),
        Tanh => odd(at::tanh),
        Asin => odd(at::asin),
        Acos => at::acos(x, precision),
        Atan => odd(at::atan),
        Asinh => odd(at::asinh),
        Acosh => at::acosh(x, precision),
        Atanh => odd(at::atanh),
    }
}

/// The argument of `Cosh` must not be negative, which leaves all but the periodic functions monotone.
fn from_ends(function: Elementary, x: &Ball, precision: u64) -> Res<Ball> {
    if matches!(function, Sin | Cos | Tan) {
        return periodic(function, x, precision);
    }
    let at = |end: &Dyadic| match end.is_infinite() {
        true => limit(function, end.sign(), precision),
        false => value(function, &Ball::point(end.clone()), precision),
    };
    let (lowest, highest) = if function == Acos { (&x.high, &x.low) } else { (&x.low, &x.high) };
    Ok(Ball { low: at(lowest)?.low, high: at(highest)?.high })
}

/// Holds the limit at an infinity. `apply` clips what is left open here to the function's range.
fn limit(function: Elementary, sign: Sign, precision: u64) -> Res<Ball> {
    if function != Atan {
        return Ok(Ball::ALL);
    }
    let half_pi = Ball::pi(precision)?.scaled(-1);
    Ok(if sign < 0 { half_pi.neg() } else { half_pi })
}

fn periodic(function: Elementary, x: &Ball, precision: u64) -> Res<Ball> {
    if x.width_log2() > 3 {
        return Ok(Ball::ALL);
    }
    let reduce = |end: &Dyadic| Reduced::of(&Ball::point(end.clone()), precision);
    let (Some(start), Some(end)) = (reduce(&x.low)?, reduce(&x.high)?) else { return Ok(Ball::ALL) };
    // The ends are fewer than 8 quarter turns apart, so their counts modulo 16 give the true difference. A multiple of
    // π/2 is left out only if it is certainly outside.
    let end_turns = start.turns + ((end.turns - start.turns + 8) & 15) - 8;
    let passed = start.turns + i64::from(start.rest.low.sign() > 0)..end_turns + i64::from(end.rest.high.sign() >= 0);
    let at_ends = start.value(function, precision)?.join(&end.value(function, precision)?);
    let landmarks = passed.filter_map(|turns| function.landmark(turns));
    Ok(landmarks.fold(at_ends, |range, landmark| range.join(&Ball::of_interval(landmark))))
}
