//! Binary floating-point numbers of any length, rounded in a given direction. They are the ends of balls.

use super::float_values::power_of_two;
use crate::algebra::number::int::MAX_BITS;
use crate::algebra::number::{Int, Sign};
use crate::budget::{Res, charge};
use std::cmp::Ordering;
use std::fmt;

/// Sizes are kept from `2^-MAX_TOP` to `2^MAX_TOP`, so that no sum of two exponents overflows.
pub const MAX_TOP: i64 = 1 << 60;

/// No operation keeps more bits than this, whatever it is asked for.
const MAX_PRECISION: u64 = 2 * MAX_BITS;

/// The exponent of the two infinities, which makes them compare as they should.
const INFINITE: i64 = 1 << 62;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Round {
    Down,
    Up,
}

impl Round {
    pub fn opposite(self) -> Round {
        if self == Round::Up { Round::Down } else { Round::Up }
    }

    fn is_away_from_zero(self, sign: Sign) -> bool {
        (self == Round::Up) == (sign > 0)
    }
}

/// `mantissa · 2^exponent`.
#[derive(Clone, Debug)]
pub struct Dyadic {
    mantissa: Int,
    exponent: i64,
}

fn kept_bits(precision: u64) -> i64 {
    precision.clamp(2, MAX_PRECISION) as i64
}

impl Dyadic {
    pub const ZERO: Dyadic = Dyadic { mantissa: Int::ZERO, exponent: 0 };
    pub const ONE: Dyadic = Dyadic::power_of_two(1, 0);

    pub const fn power_of_two(sign: Sign, exponent: i64) -> Dyadic {
        Dyadic { mantissa: Int::Small(sign as i64), exponent }
    }

    pub const fn infinity(sign: Sign) -> Dyadic {
        Dyadic::power_of_two(sign, INFINITE)
    }

    /// Exact, unless the size is out of range.
    pub fn new(mantissa: Int, exponent: i64, round: Round) -> Dyadic {
        let (sign, top) = (mantissa.sign(), exponent.saturating_add(mantissa.bits() as i64));
        if sign == 0 {
            Dyadic::ZERO
        } else if top > MAX_TOP {
            if round.is_away_from_zero(sign) { Dyadic::infinity(sign) } else { Dyadic::power_of_two(sign, MAX_TOP - 1) }
        } else if top < -MAX_TOP {
            if round.is_away_from_zero(sign) { Dyadic::power_of_two(sign, -MAX_TOP) } else { Dyadic::ZERO }
        } else {
            Dyadic { mantissa, exponent }
        }
    }

    pub fn of_int(n: Int) -> Dyadic {
        Dyadic { mantissa: n, exponent: 0 }
    }

    /// The argument must be a number or an infinity.
    pub fn of_f64(x: f64) -> Dyadic {
        let (mantissa, exponent, sign) = num_traits::Float::integer_decode(x);
        if x.is_infinite() {
            return Dyadic::infinity(sign);
        }
        let zeros = mantissa.trailing_zeros() % 64;
        let odd = (mantissa >> zeros) as i64 * i64::from(sign);
        Dyadic::new(odd.into(), i64::from(exponent) + i64::from(zeros), Round::Down)
    }

    pub fn sign(&self) -> Sign {
        self.mantissa.sign()
    }

    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    pub fn is_infinite(&self) -> bool {
        self.exponent == INFINITE
    }

    pub fn bits(&self) -> u64 {
        self.mantissa.bits()
    }

    /// The size is below `2^top`, and at least half of that.
    pub fn top(&self) -> i64 {
        match self.sign() {
            0 => i64::MIN,
            _ if self.is_infinite() => i64::MAX,
            _ => self.exponent + self.bits() as i64,
        }
    }

    /// The exponent of the lowest bit that is set.
    pub fn bottom(&self) -> i64 {
        if self.is_zero() { 0 } else { self.exponent + self.mantissa.trailing_zeros() as i64 }
    }

    pub fn neg(&self) -> Dyadic {
        Dyadic { mantissa: -&self.mantissa, exponent: self.exponent }
    }

    /// The number times `2^shift`.
    pub fn scaled(&self, shift: i64, round: Round) -> Dyadic {
        if self.is_infinite() {
            return self.clone();
        }
        Dyadic::new(self.mantissa.clone(), self.exponent.saturating_add(shift), round)
    }

    /// The number in whole units of `2^unit`. The caller sees to it that there are not too many.
    pub fn in_units(&self, unit: i64, round: Round) -> Int {
        if self.is_zero() {
            return Int::ZERO;
        }
        if unit <= self.exponent {
            return &self.mantissa << (self.exponent - unit) as u64;
        }
        let dropped = ((unit - self.exponent) as u64).min(self.bits());
        let floor = &self.mantissa >> dropped;
        if round == Round::Up && self.mantissa.trailing_zeros() < dropped { floor + &Int::ONE } else { floor }
    }

    pub fn floor(&self) -> Dyadic {
        if self.exponent >= 0 { self.clone() } else { Dyadic::of_int(self.in_units(0, Round::Down)) }
    }

    pub fn rounded(&self, precision: u64, round: Round) -> Dyadic {
        let excess = self.bits() as i64 - kept_bits(precision);
        if excess <= 0 {
            return self.clone();
        }
        Dyadic::new(self.in_units(self.exponent + excess, round), self.exponent + excess, round)
    }

    fn of_parts(mantissa: Int, exponent: i64, precision: u64, round: Round) -> Dyadic {
        if mantissa.bits() as i64 <= kept_bits(precision) {
            return Dyadic::new(mantissa, exponent, round);
        }
        Dyadic { mantissa, exponent }.rounded(precision, round)
    }

    pub fn to_f64(&self, round: Round) -> f64 {
        if self.top() > 1024 {
            let is_infinite = self.is_infinite() || round.is_away_from_zero(self.sign());
            return f64::from(self.sign()) * if is_infinite { f64::INFINITY } else { f64::MAX };
        }
        // The product is a float or 2^1024, so nothing else is rounded.
        let unit = self.top().saturating_sub(53).max(-1074);
        self.in_units(unit, round).to_f64() * power_of_two(unit / 2) * power_of_two(unit - unit / 2)
    }

    /// Opposite infinities give the one in the direction of rounding.
    pub fn add(&self, other: &Dyadic, precision: u64, round: Round) -> Dyadic {
        let (large, small) = if self.top() >= other.top() { (self, other) } else { (other, self) };
        if small.is_infinite() && small.sign() != large.sign() {
            return Dyadic::infinity(if round == Round::Up { 1 } else { -1 });
        }
        if large.is_infinite() || small.is_zero() {
            return large.rounded(precision, round);
        }
        // A summand far below all bits that count gives way to a bound on it, so no shift is as long as an exponent.
        let cut = large.exponent.min(large.top() - kept_bits(precision)) - 2;
        if small.top() >= cut {
            large.aligned_sum(small, precision, round)
        } else if round.is_away_from_zero(small.sign()) {
            large.aligned_sum(&Dyadic::power_of_two(small.sign(), cut), precision, round)
        } else {
            large.rounded(precision, round)
        }
    }

    fn aligned_sum(&self, other: &Dyadic, precision: u64, round: Round) -> Dyadic {
        let (coarse, fine) = if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        Dyadic::of_parts(coarse.in_units(fine.exponent, round) + &fine.mantissa, fine.exponent, precision, round)
    }

    /// Zero times infinity is zero, since an infinite end stands for finite points.
    pub fn mul(&self, other: &Dyadic, precision: u64, round: Round) -> Dyadic {
        match self.sign() * other.sign() {
            0 => Dyadic::ZERO,
            sign if self.is_infinite() || other.is_infinite() => Dyadic::infinity(sign),
            _ => Dyadic::of_parts(&self.mantissa * &other.mantissa, self.exponent + other.exponent, precision, round),
        }
    }

    /// The number must be finite, and the divisor must not be negative. Dividing by zero gives an infinity.
    pub fn div(&self, divisor: &Dyadic, precision: u64, round: Round) -> Dyadic {
        if self.is_zero() || divisor.is_infinite() {
            return Dyadic::ZERO;
        }
        if divisor.is_zero() {
            return Dyadic::infinity(self.sign());
        }
        // Both roundings go the same way, since the divisor is positive.
        let unit = self.top() - divisor.bits() as i64 - kept_bits(precision);
        let (floor, remainder) = self.in_units(unit, round).div_mod(&divisor.mantissa);
        let quotient = if round == Round::Up && !remainder.is_zero() { floor + &Int::ONE } else { floor };
        Dyadic::new(quotient, unit - divisor.exponent, round)
    }

    /// The number must not be negative.
    pub fn sqrt(&self, precision: u64, round: Round) -> Res<Dyadic> {
        if self.is_zero() || self.is_infinite() {
            return Ok(self.clone());
        }
        let unit = (self.top() >> 1) - kept_bits(precision);
        let (floor, is_exact) = integer_sqrt(&self.in_units(2 * unit, round))?;
        Ok(Dyadic::new(if round == Round::Up && !is_exact { floor + &Int::ONE } else { floor }, unit, round))
    }

    pub fn pow(&self, exponent: u32, precision: u64, round: Round) -> Dyadic {
        if self.sign() < 0 {
            let positive = self.neg();
            let is_even = exponent.is_multiple_of(2);
            let size = positive.pow(exponent, precision, if is_even { round } else { round.opposite() });
            return if is_even { size } else { size.neg() };
        }
        let steps = 32 - exponent.leading_zeros();
        let mut power = Dyadic::ONE;
        for bit in (0..steps).rev() {
            // Once the budget has ended, a rough bound is quick and still sound. The caller's next charge stops it.
            let working = if charge(1).is_ok() { precision.saturating_add(u64::from(steps) + 2) } else { 64 };
            power = power.mul(&power, working, round);
            if exponent >> bit & 1 == 1 {
                power = power.mul(self, working, round);
            }
        }
        power.rounded(precision, round)
    }
}

/// The floor of the square root, and whether that is the root. Unlike `Int::sqrt`, it divides only once at full length.
fn integer_sqrt(n: &Int) -> Res<(Int, bool)> {
    if let Some(n) = (n.bits() < 128).then(|| num_traits::ToPrimitive::to_u128(&*n.big())).flatten() {
        let root = n.isqrt();
        return Ok((Int::from(root as i128), root * root == n));
    }
    let shift = n.bits() / 4;
    let head = integer_sqrt(&(n >> (2 * shift)))?.0;
    charge(1)?;
    // Newton's step from any positive number is at least the floor of the root, and from this one it is close.
    let mut root = &((&head << shift) + &(n >> shift).div_floor(&head)) >> 1;
    charge(1)?;
    let mut excess = &root * &root - n;
    while excess.sign() > 0 {
        excess -= &root;
        root -= &Int::ONE;
        excess -= &root;
    }
    Ok((root, excess.is_zero()))
}

impl Ord for Dyadic {
    fn cmp(&self, other: &Dyadic) -> Ordering {
        let by_size = if self.sign() > 0 { self.top().cmp(&other.top()) } else { other.top().cmp(&self.top()) };
        self.sign().cmp(&other.sign()).then(by_size).then_with(|| match self.exponent.cmp(&other.exponent) {
            Ordering::Equal => self.mantissa.cmp(&other.mantissa),
            Ordering::Less => self.mantissa.cmp(&other.in_units(self.exponent, Round::Down)),
            Ordering::Greater => self.in_units(other.exponent, Round::Down).cmp(&other.mantissa),
        })
    }
}

impl PartialOrd for Dyadic {
    fn partial_cmp(&self, other: &Dyadic) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Dyadic {
    fn eq(&self, other: &Dyadic) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Dyadic {}

/// A hexadecimal mantissa and a decimal exponent, which is exact and quick at any length.
impl fmt::Display for Dyadic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.sign() {
            1 if self.is_infinite() => f.write_str("inf"),
            _ if self.is_infinite() => f.write_str("-inf"),
            _ => write!(f, "{:x}:{}", *self.mantissa.big(), self.exponent),
        }
    }
}
