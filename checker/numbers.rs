//! Exact numbers and sets of signs.

use super::limits::{MAX_DIGITS, Res, charge, require};
pub use num_bigint::BigInt as Int;
pub use num_rational::BigRational as Rational;

/// -1, 0 or 1.
pub type Sign = i8;

pub fn sign_of(number: &Int) -> Sign {
    number.sign().cmp(&num_bigint::Sign::NoSign) as Sign
}

pub fn words(number: &Int) -> usize {
    1 + (number.bits() / 64) as usize
}

pub fn whole(number: i32) -> Rational {
    Rational::from_integer(number.into())
}

/// Pays for arithmetic on a fraction, which is mostly that of reducing it.
pub fn charge_for(number: &Rational) -> Res<()> {
    let size = words(number.numer()) + words(number.denom());
    charge(50 * size * size)
}

/// Not negative.
pub fn gcd(a: &Int, b: &Int) -> Res<Int> {
    let (mut a, mut b) = (a.clone(), b.clone());
    while b != Int::ZERO {
        charge(10 + words(&a) * (1 + words(&a).saturating_sub(words(&b))))?;
        let rest = a % &b;
        (a, b) = (b, rest);
    }
    Ok(if a < Int::ZERO { -a } else { a })
}

pub fn integer(text: &str) -> Res<Int> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    require(digits.len() <= MAX_DIGITS, "limit: a number has more than 100,000 digits")?;
    charge(digits.len() * (1 + digits.len() / 400))?;
    require(digits.bytes().all(|byte| byte.is_ascii_digit()), "expected a number")?;
    text.parse().map_err(|_| "expected a number".into())
}

/// `3` or `-3/4`.
pub fn rational(text: &str) -> Res<Rational> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    let number = Rational::new_raw(integer(numerator)?, integer(denominator)?);
    require(*number.denom() > Int::ZERO, "a denominator is not positive")?;
    charge_for(&number)?;
    Ok(number.reduced())
}

/// The signs that a value may have.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Signs(u8);

impl Signs {
    pub const NONE: Signs = Signs(0);
    pub const ZERO: Signs = Signs(2);
    pub const AT_MOST_ZERO: Signs = Signs(3);
    pub const NONZERO: Signs = Signs(5);
    pub const AT_LEAST_ZERO: Signs = Signs(6);
    pub const ALL: Signs = Signs(7);

    pub fn of(sign: Sign) -> Signs {
        Signs(1 << (sign + 1))
    }

    pub fn from_test(test: impl Fn(Sign) -> bool) -> Signs {
        (-1..=1).filter(|&sign| test(sign)).fold(Signs::NONE, |all, sign| all.or(Signs::of(sign)))
    }

    pub fn has(self, sign: Sign) -> bool {
        self.and(Signs::of(sign)) != Signs::NONE
    }

    pub fn and(self, other: Signs) -> Signs {
        Signs(self.0 & other.0)
    }

    pub fn or(self, other: Signs) -> Signs {
        Signs(self.0 | other.0)
    }

    fn each(self) -> impl Iterator<Item = Sign> {
        (-1..=1).filter(move |&sign| self.has(sign))
    }

    pub fn times(self, other: Signs) -> Signs {
        Signs::from_test(|sign| self.each().any(|a| other.each().any(|b| a * b == sign)))
    }

    pub fn plus(self, other: Signs) -> Signs {
        let can_give = |a: Sign, b: Sign, sign| a * b < 0 || (a + b).signum() == sign;
        Signs::from_test(|sign| self.each().any(|a| other.each().any(|b| can_give(a, b, sign))))
    }

    pub fn power(self, exponent: u32) -> Signs {
        Signs::from_test(|sign| self.each().any(|own| own.pow(exponent) == sign))
    }
}
