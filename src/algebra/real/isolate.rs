//! Root isolation by Descartes' rule of signs and bisection, and refinement by Abbott's quadratic method.
//! Polynomials here are irreducible and not linear, so no rational point is ever a root.

use crate::algebra::number::{Int, Rational, Sign};
use crate::algebra::polynomial::Dense;
use crate::budget::{Res, charge, reserve};

/// From this length of an exact value on, refinement rounds its intermediate results.
const LEAST_BITS_FOR_ROUNDING: u64 = 1024;

/// The open interval from `low / 2^shift` to `high / 2^shift`.
#[derive(Clone, Debug)]
pub struct Bracket {
    pub low: Int,
    pub high: Int,
    pub shift: u64,
    /// The next refinement bets on gaining this many bits.
    stride: u64,
}

impl Bracket {
    /// From `index · 2^exponent` to the next multiple.
    fn cell(index: &Int, exponent: i64) -> Bracket {
        let scale = exponent.max(0) as u64;
        Bracket {
            low: index << scale,
            high: &(index + &Int::ONE) << scale,
            shift: (-exponent).max(0) as u64,
            stride: 2,
        }
    }

    fn mirrored(&self) -> Bracket {
        Bracket { low: -&self.high, high: -&self.low, ..*self }
    }

    pub fn ends(&self) -> (Rational, Rational) {
        (Rational::dyadic(&self.low, self.shift), Rational::dyadic(&self.high, self.shift))
    }

    /// The width is below 2 to minus this.
    pub fn precision(&self) -> i64 {
        self.shift as i64 - (&self.high - &self.low).bits() as i64
    }

    pub fn is_below(&self, other: &Bracket) -> bool {
        let common = self.shift.min(other.shift);
        &self.high << (other.shift - common) <= &other.low << (self.shift - common)
    }

    /// Shrinks the bracket around the root of `poly`, which has the sign `low_sign` at its lower end.
    /// No more than `wanted` bits are gained.
    pub fn refine(&mut self, poly: &Dense, low_sign: Sign, wanted: u64) {
        let stride = self.stride.min(wanted.max(1));
        let width = &self.high - &self.low;
        let pieces = &Int::ONE << stride;
        let guess = if stride == 1 {
            Int::ONE
        } else {
            let size = self.low.bits().max(self.high.bits()).saturating_sub(self.shift);
            let [at_low, at_high] =
                [&self.low, &self.high].map(|end| value(poly, end, self.shift, stride, size).0.abs());
            let total = &at_low + &at_high;
            let excess = total.bits().saturating_sub(stride + 32);
            let total = (&total >> excess).max(Int::ONE);
            let nearest = ((&(&at_low >> excess) << stride) + &(&total >> 1)).div_floor(&total);
            nearest.clamp(Int::ONE, &pieces - &Int::ONE)
        };
        let shift = self.shift + stride;
        let (mut low, mut high) = (&self.low << stride, &self.high << stride);
        let first = &guess * &width + &low;
        let root_is_above = |point: &Int| sign(poly, point, shift) == low_sign;
        let second = if root_is_above(&first) {
            low = first;
            &low + &width
        } else {
            high = first;
            &high - &width
        };
        if low < second && second < high {
            if root_is_above(&second) { low = second } else { high = second }
        }
        let hit = &high - &low == width;
        let twos =
            [&low, &high].into_iter().filter(|end| !end.is_zero()).map(Int::trailing_zeros).fold(shift, u64::min);
        let stride = if hit { self.stride.max(2 * stride) } else { (stride / 2).max(1) };
        *self = Bracket { low: &low >> twos, high: &high >> twos, shift: shift - twos, stride };
    }
}

/// The value at `num / 2^shift`, which is below `2^size`, times a power of two that does not depend on `num`; and the
/// length of a bound on its error. It has at least `extra` more places than the point.
///
/// An exact value is longer than the point by a factor of the degree. Here each step of Horner's rule rounds by less
/// than a unit, which the later steps multiply by a power of the point.
fn value(poly: &Dense, num: &Int, shift: u64, extra: u64, size: u64) -> (Int, u64) {
    let degree = poly.degree() as u64;
    let error_bits = degree * size + u64::from(degree.ilog2()) + 2;
    let places = shift + extra + error_bits + 64;
    if shift * degree < LEAST_BITS_FOR_ROUNDING.max(3 * places) {
        return (poly.at_dyadic(num, shift), 0);
    }
    let step = |sum: Int, c: &Int| (&(&sum * num) >> shift) + &(c << places);
    (poly.coefficients().iter().rev().fold(Int::ZERO, step), error_bits)
}

fn sign(poly: &Dense, num: &Int, shift: u64) -> Sign {
    let mut extra = 0;
    loop {
        let (value, error_bits) = value(poly, num, shift, extra, num.bits().saturating_sub(shift));
        if value.bits() > error_bits || error_bits == 0 {
            return value.sign();
        }
        extra = 2 * extra + shift;
    }
}

/// A bracket for each real root, in ascending order.
pub fn isolate(poly: &Dense) -> Res<Vec<Bracket>> {
    let mut brackets: Vec<Bracket> = positive_roots(&poly.mirrored())?.iter().rev().map(Bracket::mirrored).collect();
    brackets.extend(positive_roots(poly)?);
    Ok(brackets)
}

fn variations(coefficients: &[Int]) -> usize {
    let mut signs = coefficients.iter().map(Int::sign).filter(|&sign| sign != 0);
    let first = signs.next().unwrap_or(0);
    signs.fold((first, 0), |(last, count), sign| (sign, count + usize::from(sign != last))).1
}

/// An exponent of two above every positive root (Kioustelidis's bound).
fn root_bound(poly: &Dense) -> i64 {
    let (lead, degree) = (poly.lead(), poly.degree());
    let opposed = poly.coefficients().iter().enumerate().filter(|(_, c)| c.sign() == -lead.sign());
    let exponents = opposed.map(|(i, c)| (c.bits() as i64 - lead.bits() as i64).div_euclid((degree - i) as i64) + 1);
    exponents.max().unwrap_or(0) + 1
}

/// Replaces `p(x)` by `p(x + 1)`.
fn taylor_shift(coefficients: &mut [Int]) -> Res<()> {
    for start in 0..coefficients.len() {
        shift_pass(&mut coefficients[start..])?;
    }
    Ok(())
}

fn shift_pass(coefficients: &mut [Int]) -> Res<()> {
    for i in (1..coefficients.len()).rev() {
        let (low, high) = coefficients.split_at_mut(i);
        low[i - 1] += &high[0];
    }
    charge(coefficients.len() / 2)
}

/// Descartes' count for the interval from 0 to 1, cut off at two.
fn count_in_unit_interval(coefficients: &[Int]) -> Res<usize> {
    let mut reversed: Vec<Int> = coefficients.iter().rev().cloned().collect();
    let (mut count, mut last) = (0, 0);
    for start in 0..reversed.len() {
        shift_pass(&mut reversed[start..])?;
        let sign = reversed[start].sign();
        if sign != 0 {
            count += usize::from(sign == -last);
            last = sign;
        }
        if count >= 2 || reversed[start..].iter().all(|c| c.sign() != -last) {
            break;
        }
    }
    Ok(count)
}

/// `p(x · 2^exponent)`, scaled to integers with no common factor of two.
fn stretched(coefficients: &[Int], exponent: i64) -> Vec<Int> {
    let power = |i: usize| i as i64 * exponent;
    let nonzero = coefficients.iter().enumerate().filter(|(_, c)| !c.is_zero());
    let common = nonzero.map(|(i, c)| c.trailing_zeros() as i64 + power(i)).min().unwrap_or(0);
    let scale = |c: &Int, bits: i64| if bits >= 0 { c << bits as u64 } else { c >> -bits as u64 };
    coefficients.iter().enumerate().map(|(i, c)| scale(c, power(i) - common)).collect()
}

fn positive_roots(poly: &Dense) -> Res<Vec<Bracket>> {
    let bound = root_bound(poly);
    match variations(poly.coefficients()) {
        0 => return Ok(vec![]),
        1 => return Ok(vec![Bracket::cell(&Int::ZERO, bound)]),
        _ => reserve(poly.degree() * poly.degree() * (bound.unsigned_abs() as usize + 2) / 4)?,
    }
    let mut brackets = Vec::new();
    let mut open = vec![(stretched(poly.coefficients(), bound), Int::ZERO, bound)];
    while let Some((coefficients, index, exponent)) = open.pop() {
        match count_in_unit_interval(&coefficients)? {
            0 => {}
            1 => brackets.push(Bracket::cell(&index, exponent)),
            _ => {
                let left = stretched(&coefficients, -1);
                let mut right = left.clone();
                taylor_shift(&mut right)?;
                open.push((right, (&index << 1) + &Int::ONE, exponent - 1));
                open.push((left, &index << 1, exponent - 1));
            }
        }
    }
    Ok(brackets)
}
