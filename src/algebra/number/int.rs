//! The one integer type: an `i64` while the value fits, else a `BigInt`.

use super::{Sign, lehmer};
use crate::budget::{Res, Stop, charge, count_ticks, fault};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Shl, Shr, Sub, SubAssign};

/// Arithmetic stops at numbers longer than this, since one product or gcd cannot be interrupted.
pub const MAX_BITS: u64 = 1 << 21;

/// `Big` never holds a value that fits `Small`, so derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Int {
    Small(i64),
    Big(Box<BigInt>),
}
use Int::{Big, Small};

impl Int {
    pub const ZERO: Int = Small(0);
    pub const ONE: Int = Small(1);

    pub fn big(&self) -> Cow<'_, BigInt> {
        match self {
            Small(n) => Cow::Owned(BigInt::from(*n)),
            Big(n) => Cow::Borrowed(n),
        }
    }

    #[inline]
    pub fn small(&self) -> Option<i64> {
        if let Small(n) = self { Some(*n) } else { None }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self, Small(1))
    }

    #[inline]
    pub fn sign(&self) -> Sign {
        match self {
            Small(n) => n.signum() as Sign,
            Big(n) if n.is_negative() => -1,
            Big(_) => 1,
        }
    }

    pub fn abs(&self) -> Int {
        if self.sign() < 0 { -self } else { self.clone() }
    }

    pub fn bits(&self) -> u64 {
        match self {
            Small(n) => u64::from(64 - n.unsigned_abs().leading_zeros()),
            Big(n) => n.bits(),
        }
    }

    pub fn words(&self) -> usize {
        self.bits() as usize / 64 + 1
    }

    pub fn trailing_zeros(&self) -> u64 {
        match self {
            Small(n) => u64::from(n.trailing_zeros()),
            Big(n) => n.trailing_zeros().unwrap_or(0),
        }
    }

    #[inline]
    pub fn to_f64(&self) -> f64 {
        match self {
            Small(n) => *n as f64,
            Big(n) => n.to_f64().unwrap_or_else(|| {
                fault("an integer has no floating-point value");
                f64::NAN
            }),
        }
    }

    pub fn pow(&self, exponent: u32) -> Res<Int> {
        if let Some(power) = self.small().and_then(|n| n.checked_pow(exponent)) {
            return Ok(Small(power));
        }
        let bits = self.bits() * u64::from(exponent);
        if bits > 2 * MAX_BITS {
            return Err(Stop::TooLarge);
        }
        charge(product_cost(bits as usize / 128, bits as usize / 128))?;
        Ok(self.big().pow(exponent).into())
    }

    /// The floor of the square root of the absolute value.
    pub fn sqrt(&self) -> Int {
        match self {
            Small(n) => Small(n.unsigned_abs().isqrt() as i64),
            Big(n) => {
                count_ticks(8 * product_cost(self.words(), self.words()));
                BigInt::from(n.magnitude().sqrt()).into()
            }
        }
    }

    /// Floor division. The divisor must not be zero.
    pub fn div_mod(&self, divisor: &Int) -> (Int, Int) {
        match (self, divisor) {
            (_, Small(1)) => (self.clone(), Int::ZERO),
            (_, Small(-1)) => (-self, Int::ZERO),
            (Small(a), Small(b)) => {
                let (quotient, remainder) = a.div_mod_floor(b);
                (Small(quotient), Small(remainder))
            }
            _ => {
                count_ticks(10 + (self.words().saturating_sub(divisor.words()) + 1) * (divisor.words() + 4) / 5);
                let (quotient, remainder) = self.big().div_mod_floor(&divisor.big());
                (quotient.into(), remainder.into())
            }
        }
    }

    #[inline]
    pub fn div_floor(&self, divisor: &Int) -> Int {
        match (self, divisor) {
            (Small(a), Small(b)) if *b > 0 => Small(a.div_euclid(*b)),
            _ => self.div_mod(divisor).0,
        }
    }

    pub fn div_exact(&self, divisor: &Int) -> Option<Int> {
        let (quotient, remainder) = self.div_mod(divisor);
        remainder.is_zero().then_some(quotient)
    }

    /// The residue nearest to zero.
    pub fn symmetric_mod(&self, modulus: &Int) -> Int {
        let residue = self.div_mod(modulus).1;
        if &residue << 1 > *modulus { &residue - modulus } else { residue }
    }

    /// The residue modulo a number below 2^63.
    pub fn residue(&self, modulus: u64) -> u64 {
        match self {
            Small(n) => n.rem_euclid(modulus as i64) as u64,
            Big(n) => {
                count_ticks(self.words());
                let step = |high: u64, word| ((u128::from(high) << 64 | u128::from(word)) % u128::from(modulus)) as u64;
                let residue = n.iter_u64_digits().rev().fold(0, step);
                if n.is_negative() && residue != 0 { modulus - residue } else { residue }
            }
        }
    }

    #[inline]
    pub fn gcd(&self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) => Int::from(i128::from(lehmer::gcd_words(a.unsigned_abs(), b.unsigned_abs()))),
            (Small(0), big) | (big, Small(0)) => big.abs(),
            (Small(n), big) | (big, Small(n)) if *n != i64::MIN => {
                Small(lehmer::gcd_words(n.unsigned_abs(), big.residue(n.unsigned_abs())) as i64)
            }
            _ => BigInt::from(lehmer::gcd(self.big().magnitude(), other.big().magnitude())).into(),
        }
    }

    pub fn gcd_of<'a>(numbers: impl IntoIterator<Item = &'a Int>) -> Int {
        let mut gcd = Int::ZERO;
        for number in numbers {
            gcd = gcd.gcd(number);
            if gcd.is_one() {
                break;
            }
        }
        gcd
    }

    /// The least common multiple of two positive numbers.
    pub fn lcm(&self, other: &Int) -> Int {
        &self.div_floor(&self.gcd(other)) * other
    }

    #[inline]
    pub fn add_product(&mut self, a: &Int, b: &Int) {
        *self += &(a * b);
    }

    /// Applies `change` in place and restores the small form where it fits.
    fn update(&mut self, change: impl FnOnce(&mut BigInt)) {
        count_ticks(2 + self.words() / 8);
        match self {
            Small(n) => {
                let mut big = BigInt::from(*n);
                change(&mut big);
                *self = big.into();
            }
            Big(big) => {
                change(big);
                if let Some(n) = fit(big) {
                    *self = Small(n);
                }
            }
        }
    }

    fn wide_product(&self, other: &Int) -> Int {
        count_ticks(product_cost(self.words(), other.words()));
        match (self, other) {
            (Small(a), Small(b)) => Int::from(i128::from(*a) * i128::from(*b)),
            (Small(0), _) | (_, Small(0)) => Int::ZERO,
            (Small(n), Big(big)) | (Big(big), Small(n)) => (&**big * *n).into(),
            (Big(a), Big(b)) => (&**a * &**b).into(),
        }
    }
}

#[inline]
fn fit(n: &BigInt) -> Option<i64> {
    if n.iter_u64_digits().len() > 1 { None } else { n.to_i64() }
}

fn product_cost(a: usize, b: usize) -> usize {
    let short = a.min(b);
    // Karatsuba takes over from the schoolbook method at a few dozen words.
    6 + a.max(b) * if short < 64 { short + 1 } else { 8 * short.isqrt() } / 8
}

impl Default for Int {
    fn default() -> Int {
        Int::ZERO
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(n: i64) -> Int {
        Small(n)
    }
}

impl From<i32> for Int {
    fn from(n: i32) -> Int {
        Small(n.into())
    }
}

impl From<i128> for Int {
    #[inline]
    fn from(n: i128) -> Int {
        i64::try_from(n).map_or_else(|_| Big(Box::new(n.into())), Small)
    }
}

impl From<BigInt> for Int {
    fn from(n: BigInt) -> Int {
        fit(&n).map_or_else(|| Big(Box::new(n)), Small)
    }
}

macro_rules! additive {
    ($Op:ident $op:ident $Assign:ident $assign:ident $checked:ident) => {
        impl $Assign<&Int> for Int {
            #[inline]
            fn $assign(&mut self, other: &Int) {
                if let (Small(a), Small(b)) = (&mut *self, other)
                    && let Some(result) = a.$checked(*b)
                {
                    *a = result;
                    return;
                }
                self.update(|big| match other {
                    Small(n) => big.$assign(*n),
                    Big(n) => big.$assign(&**n),
                });
            }
        }

        impl $Op<&Int> for Int {
            type Output = Int;
            #[inline]
            fn $op(mut self, other: &Int) -> Int {
                self.$assign(other);
                self
            }
        }

        impl $Op<&Int> for &Int {
            type Output = Int;
            #[inline]
            fn $op(self, other: &Int) -> Int {
                self.clone().$op(other)
            }
        }
    };
}
additive!(Add add AddAssign add_assign checked_add);
additive!(Sub sub SubAssign sub_assign checked_sub);

impl Mul<&Int> for &Int {
    type Output = Int;
    #[inline]
    fn mul(self, other: &Int) -> Int {
        if let (Small(a), Small(b)) = (self, other)
            && let Some(product) = a.checked_mul(*b)
        {
            return Small(product);
        }
        self.wide_product(other)
    }
}

impl MulAssign<&Int> for Int {
    #[inline]
    fn mul_assign(&mut self, other: &Int) {
        match (&*self, other) {
            (Big(_), Small(n)) => self.update(|big| *big *= *n),
            _ => *self = &*self * other,
        }
    }
}

impl Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        match self {
            Small(n) => Int::from(-i128::from(*n)),
            Big(n) => (-&**n).into(),
        }
    }
}

impl Shl<u64> for &Int {
    type Output = Int;
    fn shl(self, bits: u64) -> Int {
        match self {
            Small(n) if bits < 64 => Int::from(i128::from(*n) << bits),
            _ => {
                count_ticks(6 + (self.words() + bits as usize / 64) / 8);
                (&*self.big() << bits).into()
            }
        }
    }
}

/// Rounds down.
impl Shr<u64> for &Int {
    type Output = Int;
    fn shr(self, bits: u64) -> Int {
        match self {
            Small(n) => Small(n >> bits.min(63)),
            Big(n) => {
                count_ticks(6 + self.words() / 8);
                (&**n >> bits).into()
            }
        }
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            (Big(_), Small(_)) => self.sign().cmp(&0),
            (Small(_), Big(_)) => 0.cmp(&other.sign()),
        }
    }
}

impl PartialOrd for Int {
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Small(n) => n.fmt(f),
            Big(n) => n.fmt(f),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
