//! The elementary functions at one float, from IEEE 754's `+ - * /` and square root alone.
//!
//! Errors are relative unless they are called absolute, and are counted in units of `u = 2^-53`, the most that one
//! rounding adds. They are summed to first order. Every total is rounded up by more than 0.01, which covers the
//! products of errors and whatever is called negligible. A term's *share* is its size over that of the sum.

use super::ball_values::Reduced;
use super::{Ball, Elementary};
use crate::algebra::real::interval::Interval;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, LOG2_E};

/// The sum is within 2^-85 of log 2. The head has 32 bits, so its product with an exponent is exact.
pub(super) const LOG_2: [f64; 2] = [0.6931471803691238, 1.9082149292705877e-10];

/// The sum is within 2^-122 of π/2. The first two have 33 bits, and the last is below 2^-68.
pub(super) const HALF_PI: [f64; 3] = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];

/// The floats nearest to `atan(j/8)`.
pub(super) const ATAN_OF_EIGHTHS: [f64; 9] = [
    0.0,
    0.12435499454676144,
    0.24497866312686414,
    0.35877067027057225,
    0.4636476090008061,
    0.5585993153435624,
    0.6435011087932844,
    0.7188299996216245,
    FRAC_PI_4,
];

/// The floats nearest to `π/2 - atan(j/8)`.
pub(super) const ACOT_OF_EIGHTHS: [f64; 9] = [
    FRAC_PI_2,
    1.446441332248135,
    1.3258176636680326,
    1.2120256565243244,
    1.1071487177940904,
    1.0121970114513341,
    0.9272952180016122,
    0.8519663271732721,
    FRAC_PI_4,
];

/// Below this, each odd function is within `x³/2` of `x`, which is less than the gap to the next float.
const TINY: f64 = 1.0 / (1u64 << 27) as f64;

/// Above this, `asinh x` and `acosh x` differ negligibly from `log 2x`.
const HUGE: f64 = (1u64 << 30) as f64;

/// The last float whose exponential is at most `f64::MAX`.
pub(super) const LAST_FINITE_EXP: f64 = 709.782712893384;

const OVERFLOW: Interval = Interval { low: f64::MAX, high: f64::INFINITY };

/// `1/first!`, `1/(first + step)!` and so on, each rounded once: factorials up to 22! are floats.
const fn inverse_factorials<const N: usize>(first: usize, step: usize) -> [f64; N] {
    let (mut inverses, mut factorial, mut n, mut index) = ([0.0; N], 1.0, 1, 0);
    while index < N {
        if n == first + step * index {
            inverses[index] = 1.0 / factorial;
            index += 1;
        }
        n += 1;
        factorial *= n as f64;
    }
    inverses
}

/// 1/3, 1/5 and so on.
const fn inverse_odd_numbers<const N: usize>() -> [f64; N] {
    let (mut inverses, mut index) = ([0.0; N], 0);
    while index < N {
        inverses[index] = 1.0 / (2 * index + 3) as f64;
        index += 1;
    }
    inverses
}

/// The sum of a power series, with an error of 3.5. That needs each term to be at most `q ≤ 1/8` times the one before,
/// the terms left out to be below 0.08 units of the first, and the error `a` of `z` to be at most `1/6q`.
///
/// The first term is rounded twice and term `k` at most `2k + 3` times, its coefficient included. So the absolute error
/// is `2 + Σ (3 + 2k + ak) q^k < 2.98` units of the first term, and the sum is at least 7/8 of that term.
#[inline(always)]
fn series<const N: usize>(coefficients: &[f64; N], z: f64) -> f64 {
    // Horner's rule in two chains that the processor can overlap.
    let square = z * z;
    let chain = |first: usize| {
        let last = (N - 1 - first) / 2;
        (0..last).rev().fold(coefficients[first + 2 * last], |sum, j| sum * square + coefficients[first + 2 * j])
    };
    coefficients[0] + z * (chain(1) + z * chain(2))
}

/// Holds a number that `value`, which is not negative, stands for with an error below `units`. Neighbouring floats
/// differ by at least one unit of the larger, so that many steps reach far enough.
#[inline(always)]
fn around(value: f64, units: u64) -> Interval {
    let bits = value.to_bits();
    let high = (bits + units).min(f64::INFINITY.to_bits());
    Interval { low: f64::from_bits(bits.saturating_sub(units)), high: f64::from_bits(high) }
}

#[inline(always)]
fn around_signed(value: f64, units: u64) -> Interval {
    let size = around(value.abs(), units);
    if value < 0.0 { size.neg() } else { size }
}

/// The nearest integer, in both types, for a number below 2^31 in size. The sum has no bits after the point.
#[inline(always)]
fn nearest_integer(x: f64) -> (f64, i64) {
    const SHIFTER: f64 = (3u64 << 51) as f64;
    let sum = x + SHIFTER;
    (sum - SHIFTER, i64::from(sum.to_bits() as i32))
}

/// The exponent must be that of a normal number.
#[inline(always)]
pub(super) fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// The rounded sum and what it lacks, exactly.
#[inline(always)]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}

/// `k` and `p` with `exp x = 2^k (1 + p)`, for `|x| ≤ 746`.
///
/// The first difference is exact: unless `k` is 0, both sides are multiples of 2^-54 and it is below 1/2. So `r`, at
/// most 0.347 in size, has an absolute error of 0.26, and none if `k` is 0. The second summand of `p` has an error of
/// 5.5 and a share of 0.19, so `p` is `exp r - 1` with an error of 2.1.
#[inline(always)]
fn split_exp(x: f64) -> (i64, f64) {
    let (multiple, k) = nearest_integer(x * LOG2_E);
    let r = (x - multiple * LOG_2[0]) - multiple * LOG_2[1];
    (k, r + r * r * series(&const { inverse_factorials::<13>(2, 1) }, r))
}

/// `2^shift · exp x`, with an error of 2.2: 0.26 from `r`, 2.1 with a share of 0.415 from `p`, and 1 from the sum.
///
/// A subnormal result is rounded once more, by half a step, but there a step is two units or more. An infinite
/// result stands for 2^1024 or more, which is just how `around` reads it.
#[inline(always)]
fn scaled_exp(x: f64, shift: i64) -> f64 {
    let (k, p) = split_exp(x);
    let half = k >> 1;
    (1.0 + p) * power_of_two(half) * power_of_two(k + shift - half)
}

/// `exp x - 1` for `x` from `TINY` to 40, with an error of 4.9. The worst case is `k = 1` and `r = -0.347`, where the
/// error before the last sum is `2 (2.1 · 0.294 + 0.26 · 0.708) / 0.413`. `2^k - 1` is inexact only far from there.
#[inline(always)]
fn exp_minus_one(x: f64) -> f64 {
    let (k, p) = split_exp(x);
    let scale = power_of_two(k);
    scale * p + (scale - 1.0)
}

#[inline]
pub fn exp(x: f64) -> Interval {
    if x > LAST_FINITE_EXP {
        return OVERFLOW;
    }
    if x < -746.0 {
        return Interval { low: 0.0, high: f64::from_bits(1) };
    }
    let Interval { low, high } = around(scaled_exp(x, 0), 3);
    Interval {
        low: if x >= 0.0 && low < 1.0 { 1.0 } else { low },
        high: if x <= 0.0 && high > 1.0 { 1.0 } else { high },
    }
}

/// `log(2^shift · x) + tail` for a normal `x` and a tail that is tiny beside it, with an error of 3.3.
///
/// With `x = 2^k (1 + f)` and `s = f/(2 + f)`, where `f` is exact and `|s| < 0.172`, `log(1 + f) = 2 atanh s` is
/// `f - s (f - 2s² (1/3 + s²/5 + …))`. The errors are 2 for `s`, 5 for its square, 9.5 for the inner product, whose
/// share is 0.065, and so 4.7 for the correction. Its share is 0.2, as is that of the first of three more roundings.
/// Unless `k` is 0, the result is at least as large as `log(1 + f)`.
#[inline(always)]
fn scaled_log(x: f64, shift: i64, tail: f64) -> f64 {
    let k = (x.to_bits() as i64 - FRAC_1_SQRT_2.to_bits() as i64) >> 52;
    let f = f64::from_bits((x.to_bits() as i64 - (k << 52)) as u64) - 1.0;
    let s = f / (2.0 + f);
    let z = s * s;
    let correction = s * (f - 2.0 * z * series(&const { inverse_odd_numbers::<11>() }, z));
    let multiple = (k + shift) as f64;
    multiple * LOG_2[0] + (f - (correction - (multiple * LOG_2[1] + tail)))
}

/// `log(1 + t)` for `t ≥ TINY`, with an error of 3.3 on top of that of `t`, which the function does not magnify.
#[inline(always)]
fn log_of_one_plus(t: f64) -> f64 {
    let (sum, rest) = two_sum(1.0, t);
    scaled_log(sum, 0, rest / sum)
}

/// The argument must not be negative.
#[inline]
pub fn log(x: f64) -> Interval {
    if x == 1.0 {
        Interval::ZERO
    } else if (f64::MIN_POSITIVE..=f64::MAX).contains(&x) {
        around_signed(scaled_log(x, 0, 0.0), 4)
    } else if x == 0.0 {
        OVERFLOW.neg()
    } else if x < 1.0 {
        around_signed(scaled_log(x * power_of_two(64), -64, 0.0), 4)
    } else {
        OVERFLOW
    }
}

/// An odd function from its values for arguments from `TINY` on. `is_above` says whether it starts out above `x`.
#[inline(always)]
fn odd(x: f64, is_above: bool, positive: impl FnOnce(f64) -> Interval) -> Interval {
    let size = x.abs();
    let value = if size >= TINY {
        positive(size)
    } else if size == 0.0 {
        Interval::ZERO
    } else if is_above {
        Interval { low: size, high: size.next_up() }
    } else {
        Interval { low: size.next_down(), high: size }
    };
    if x < 0.0 { value.neg() } else { value }
}

pub fn sinh(x: f64) -> Interval {
    odd(x, true, |x| {
        if x > 711.0 {
            OVERFLOW
        } else if x > 36.0 {
            // `exp(-x)` is negligible.
            around(scaled_exp(x, -1), 3)
        } else {
            // The formula does not magnify the 4.9 of `e`. It adds 2 with a share of a half, and 1.
            let e = exp_minus_one(x);
            around(0.5 * (e + e / (e + 1.0)), 7)
        }
    })
}

pub fn cosh(x: f64) -> Interval {
    if x == 0.0 {
        return Interval::ONE;
    }
    if x.abs() > 711.0 {
        return OVERFLOW;
    }
    // To the 2.2 of `half` come 1 with a share of a half, and 1.
    let half = scaled_exp(x.abs(), -1);
    around(half + 0.25 / half, 4)
}

#[inline]
pub fn tanh(x: f64) -> Interval {
    odd(x, false, |x| {
        if x > 19.0 {
            // The distance from 1 is below `2 exp(-38)`, and so below `u`.
            return Interval { low: 1f64.next_down(), high: 1.0 };
        }
        // The formula does not magnify the 4.9 of `e`, and adds 2.
        let e = exp_minus_one(2.0 * x);
        around(e / (e + 2.0), 7)
    })
}

pub fn asinh(x: f64) -> Interval {
    odd(x, false, |x| {
        if x > HUGE {
            return log_of_twice(x);
        }
        // The quotient has an error of 5 and a share of a half, so the sum has 3.5.
        let square = x * x;
        around(log_of_one_plus(x + square / (1.0 + (1.0 + square).sqrt())), 7)
    })
}

/// The argument must be at least 1.
pub fn acosh(x: f64) -> Interval {
    if x == 1.0 {
        return Interval::ZERO;
    }
    if x > HUGE {
        return log_of_twice(x);
    }
    // The difference is exact, the root has an error of 2, and the sum of 3.
    let excess = x - 1.0;
    around(log_of_one_plus(excess + (excess * (x + 1.0)).sqrt()), 7)
}

fn log_of_twice(x: f64) -> Interval {
    if x.is_finite() { around(scaled_log(x, 1, 0.0), 4) } else { OVERFLOW }
}

/// The argument must be from -1 to 1.
pub fn atanh(x: f64) -> Interval {
    // The quotient has an error of 2.
    odd(x, true, |x| if x == 1.0 { OVERFLOW } else { around(0.5 * log_of_one_plus(2.0 * x / (1.0 - x)), 6) })
}

/// `atan x` for `x ≥ TINY`, with an error of 3.6 on top of that of `x`, which the function does not magnify.
///
/// For `y` from 0 to 1 and the eighth `c` below it, `atan y = atan c + atan t` with `t = (y - c)/(1 + yc) < 1/8`. The
/// numerator is exact and `t` has an error of 2.5, so `atan t` has 3.6: its correction has a share of 0.006.
/// - For `x ≤ 1` and `c = 0`, `t` is exact. For other `c`, `atan t` has a share of a half and the table an error of 1,
///   and the sum adds 1, which makes 3.3.
/// - For `x > 1`, the absolute errors are 0.5 from `1/x`, 0.45 from `atan t` and 1 from the table. The result is at
///   least 0.785 and the difference adds 1, which makes 3.5.
#[inline(always)]
fn positive_atan(x: f64) -> f64 {
    let y = if x > 1.0 { 1.0 / x } else { x };
    let eighths = ((8.0 * y) as u32).min(8);
    let c = 0.125 * f64::from(eighths);
    let t = (y - c) / (1.0 + y * c);
    let z = -(t * t);
    let rest = t + t * z * series(&const { inverse_odd_numbers::<9>() }, z);
    if x > 1.0 { ACOT_OF_EIGHTHS[eighths as usize] - rest } else { ATAN_OF_EIGHTHS[eighths as usize] + rest }
}

#[inline]
pub fn atan(x: f64) -> Interval {
    odd(x, false, |x| around(positive_atan(x), 4))
}

/// The argument must be from -1 to 1.
pub fn asin(x: f64) -> Interval {
    // The root has an error of 2.5, and the quotient of 3.5. At 1 it is infinite, which gives π/2.
    odd(x, true, |x| around(positive_atan(x / ((1.0 - x) * (1.0 + x)).sqrt()), 8))
}

/// The argument must be from -1 to 1.
pub fn acos(x: f64) -> Interval {
    // The root has an error of 2.5. At -1 it is infinite, which gives π.
    if x == 1.0 { Interval::ZERO } else { around(2.0 * positive_atan(((1.0 - x) / (1.0 + x)).sqrt()), 7) }
}

/// The number `turns · π/2 + rest`, up to a multiple of 8π.
#[derive(Clone, Copy)]
pub struct Angle {
    pub turns: i64,
    /// At most 0.786 in size. It has an error of 1.1, and so the right sign.
    pub rest: f64,
    /// Whether the rest is the argument itself.
    is_exact: bool,
}

impl Angle {
    /// The argument must be finite. There is no result if a huge one meets the end of the budget.
    #[inline(always)]
    pub fn of(x: f64) -> Option<Angle> {
        if x.abs() <= FRAC_PI_4 {
            return Some(Angle { turns: 0, rest: x, is_exact: true });
        }
        if x.abs() > 1.6e6 {
            return Angle::by_balls(x);
        }
        // The multiple has 20 bits, so two of its products are exact. So is the first difference, whose sides are
        // multiples of 2^-53 and which is below 1. The rest has an absolute error of `multiple · 2^-120` before the
        // last sum, which the test keeps below 0.1 units.
        let (multiple, turns) = nearest_integer(x * FRAC_2_PI);
        let (head, tail) = two_sum(x - multiple * HALF_PI[0], -multiple * HALF_PI[1]);
        let rest = head + (tail - multiple * HALF_PI[2]);
        if rest.abs() < multiple.abs() * power_of_two(-62) {
            return Angle::by_balls(x);
        }
        Some(Angle { turns, rest, is_exact: false })
    }

    #[cold]
    fn by_balls(x: f64) -> Option<Angle> {
        let Reduced { turns, rest } = Reduced::of(&Ball::of_f64(x), 64).ok()??;
        let rest = rest.nearest_f64().filter(|rest| rest.abs() <= 0.786)?;
        Some(Angle { turns, rest, is_exact: false })
    }

    /// The value of `Sin`, `Cos` or `Tan`.
    #[inline(always)]
    pub fn value(self, function: Elementary) -> Interval {
        let r = self.rest;
        if self.is_exact && r.abs() < TINY {
            return match function {
                Elementary::Cos => Interval { low: if r == 0.0 { 1.0 } else { 1f64.next_down() }, high: 1.0 },
                _ => odd(r, function == Elementary::Tan, |_| Interval::ALL),
            };
        }
        if function == Elementary::Tan {
            // The errors are 1.8 and 2.1 from the parts, 1 from the quotient, and 1.1 times 1.58 from the rest.
            return around_signed(if self.turns & 1 == 0 { sine(r) / cosine(r) } else { -cosine(r) / sine(r) }, 7);
        }
        // The sine passes on the 1.1 of the rest, and the cosine 0.79 times that. Both totals are below 2.98.
        let turns = self.turns + i64::from(function == Elementary::Cos);
        let value = if turns & 1 == 0 { sine(r) } else { cosine(r) };
        around_signed(if turns & 2 == 0 { value } else { -value }, 3)
    }
}

/// For `|r| ≤ 0.786`, with an error of 1.8: the correction has 6.5 and a share of 0.112.
#[inline(always)]
fn sine(r: f64) -> f64 {
    let z = -(r * r);
    r + r * z * series(&const { inverse_factorials::<8>(3, 2) }, z)
}

/// For `|r| ≤ 0.786`, with an error of 2.1. The absolute errors are 0.31 from `z/2`, 7.5 times 0.016 from the product
/// and 0.3 from their sum. The result is at least 0.706, and the last sum adds 1.
#[inline(always)]
fn cosine(r: f64) -> f64 {
    let z = -(r * r);
    1.0 + (0.5 * z + z * z * series(&const { inverse_factorials::<8>(4, 2) }, z))
}
