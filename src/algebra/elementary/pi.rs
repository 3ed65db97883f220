//! π from the Chudnovskys' series, summed by binary splitting.
//!
//! `π = 426880 √10005 / Σ c(k) (13591409 + 545140134 k)`, where `c(0) = 1` and
//! `c(k)/c(k - 1) = -24 (6k - 5)(2k - 1)(6k - 1) / (640320 k)³`, which is below 2^-47 in size.

use super::Ball;
use crate::algebra::number::Int;
use crate::algebra::number::int::MAX_BITS;
use crate::budget::{Res, Stop, charge};
use std::cell::RefCell;

/// With this many more bits in the cache, a result all but never depends on what was asked before.
const SPARE_BITS: u64 = 64;

thread_local! {
    static MOST_PRECISE: RefCell<(u64, Ball)> = const { RefCell::new((0, Ball::ALL)) };
}

impl Ball {
    pub fn pi(precision: u64) -> Res<Ball> {
        if precision > 2 * MAX_BITS {
            return Err(Stop::TooLarge);
        }
        if MOST_PRECISE.with_borrow(|(known, _)| *known <= precision) {
            let wanted = precision + precision / 16 + 256;
            MOST_PRECISE.set((wanted, compute(wanted + SPARE_BITS)?));
        }
        Ok(MOST_PRECISE.with_borrow(|(_, pi)| pi.rounded(precision)))
    }
}

fn compute(precision: u64) -> Res<Ball> {
    let terms = precision as i64 / 47 + 2;
    let Run { denominator, sum, .. } = Run::of(0, terms)?;
    // Term `k` is below `2^(30 - 47k) (k + 1)`, a bound that more than halves each time, and `terms` is below 2^18.
    let tail = Ball::ONE.scaled(49 - 47 * terms);
    let [sum, denominator] = [sum, denominator].map(|n| Ball::exact(&n).rounded(precision));
    let series = stepwise_quotient(&sum, &denominator, precision)?.add(&tail.join(&tail.neg()), precision);
    let factor = Ball::of_f64(426880.0 * 426880.0 * 10005.0).sqrt(precision)?;
    stepwise_quotient(&factor, &series, precision)
}

/// The quotient of two positive balls, with a look at the budget before each long division.
fn stepwise_quotient(a: &Ball, b: &Ball, precision: u64) -> Res<Ball> {
    use super::dyadic::Round::{Down, Up};
    charge(1)?;
    let low = a.low.div(&b.high, precision, Down);
    charge(1)?;
    Ok(Ball { low, high: a.high.div(&b.low, precision, Up) })
}

/// Consecutive terms. The product of their ratios is `numerator/denominator`, and their sum is `sum/denominator` times
/// the coefficient before the first.
struct Run {
    numerator: Int,
    denominator: Int,
    sum: Int,
}

impl Run {
    fn of(start: i64, end: i64) -> Res<Run> {
        if end - start == 1 {
            let k = i128::from(start);
            let (numerator, denominator) = match k {
                0 => (1, 1),
                _ => (-(6 * k - 5) * (2 * k - 1) * (6 * k - 1), (640320 * k).pow(3) / 24),
            };
            let sum = numerator * (13591409 + 545140134 * k);
            return Ok(Run { numerator: numerator.into(), denominator: denominator.into(), sum: sum.into() });
        }
        let middle = start.midpoint(end);
        let (left, right) = (Run::of(start, middle)?, Run::of(middle, end)?);
        let product = |a: &Int, b: &Int| charge(1).map(|()| a * b);
        Ok(Run {
            numerator: product(&left.numerator, &right.numerator)?,
            denominator: product(&left.denominator, &right.denominator)?,
            sum: product(&left.sum, &right.denominator)? + &product(&left.numerator, &right.sum)?,
        })
    }
}
