//! Exact real numbers.

use crate::algebra::{Algebraic, Int, Rational, Root};
use crate::term::{MAX_PLACES, truncated_digits};
use num_bigint::BigInt;
use num_rational::BigRational;
use std::fmt;

/// The exact value of a real term. It displays as people write it: `3/2`, `(√7 - 4)/6`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A fraction or an integer.
    Rational(BigRational),
    /// An irrational number.
    Algebraic(AlgebraicNumber),
}

/// An irrational real root of a polynomial with integer coefficients.
#[derive(Clone, PartialEq, Eq)]
pub struct AlgebraicNumber(Root);

pub(super) fn export(value: &Rational) -> BigRational {
    BigRational::new_raw(value.num().big().into_owned(), value.den().big().into_owned())
}

impl Value {
    pub(super) fn from_algebraic(value: &Algebraic) -> Value {
        match value {
            Algebraic::Rational(value) => Value::Rational(export(value)),
            Algebraic::Root(root) => Value::Algebraic(AlgebraicNumber(root.clone())),
        }
    }

    /// A ratio that was forced to have no denominator counts as zero.
    pub(super) fn to_algebraic(&self) -> Algebraic {
        match self {
            Value::Rational(value) => match Int::from(value.denom().clone()) {
                den if den.is_zero() => Algebraic::ZERO,
                den => Rational::new(value.numer().clone().into(), den).into(),
            },
            Value::Algebraic(number) => Algebraic::Root(number.0.clone()),
        }
    }

    /// The fraction, unless the value is irrational.
    pub fn as_rational(&self) -> Option<&BigRational> {
        if let Value::Rational(value) = self { Some(value) } else { None }
    }

    /// A float within a few units in the last place.
    pub fn to_f64(&self) -> f64 {
        self.to_algebraic().to_f64()
    }

    /// The decimal digits, cut off after `places` of them, at most 100,000, behind the point.
    pub fn to_decimal(&self, places: usize) -> String {
        let value = self.to_algebraic();
        format!("{}{}", if value.sign() < 0 { "-" } else { "" }, truncated_digits(&value, places.min(MAX_PLACES)))
    }
}

impl AlgebraicNumber {
    /// The minimal polynomial's coefficients from the constant one up: coprime, with a positive last one.
    pub fn polynomial(&self) -> Vec<BigInt> {
        self.0.poly().coefficients().iter().map(|c| c.big().into_owned()).collect()
    }

    /// The position among the polynomial's real roots, from 0 for the smallest.
    pub fn index(&self) -> usize {
        self.0.index()
    }

    /// An open interval that holds this root of the polynomial and no other.
    pub fn interval(&self) -> (BigRational, BigRational) {
        let (low, high) = self.0.ends();
        (export(&low), export(&high))
    }

    /// As [`Value::to_decimal`].
    pub fn to_decimal(&self, places: usize) -> String {
        Value::Algebraic(self.clone()).to_decimal(places)
    }
}

impl From<BigRational> for Value {
    fn from(value: BigRational) -> Value {
        Value::Rational(value)
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Value {
        Value::from_algebraic(&value.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.to_algebraic().fmt(f)
    }
}

impl fmt::Debug for AlgebraicNumber {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Algebraic::Root(self.0.clone()).fmt(f)
    }
}
