//! Exact real numbers.

use super::Real;
use super::expression::Expression;
use crate::algebra::{Algebraic, Int, Rational, Root};
use crate::symbolic::{Exact, Expr, Head};
use crate::term::{self, MAX_PLACES, Terms, exact_digits};
use num_bigint::BigInt;
use num_rational::BigRational;
use std::fmt;

/// The exact value of a real term. It displays as people write it: `3/2`, `(√7 - 4)/6`, `log(2)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A fraction or an integer.
    Rational(BigRational),
    /// An irrational number.
    Algebraic(AlgebraicNumber),
    /// A number that takes a transcendental function or π to write. Two that differ as Rust values may still be equal.
    Closed(ClosedForm),
}

/// A term without variables, such as `log(2)`, in which the solution of some equations may stand for a number.
#[derive(Clone, PartialEq, Eq)]
pub struct ClosedForm(Expr);

/// One coordinate of the only solution that some equations have in a box.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RootIn {
    /// The unknowns, each with the ends of its side of the box.
    pub unknowns: Vec<(Real, BigRational, BigRational)>,
    /// Terms in the unknowns that are zero at the solution.
    pub equations: Vec<Real>,
    /// The position of the unknown that is meant.
    pub index: usize,
}

/// An irrational real root of a polynomial with integer coefficients.
#[derive(Clone, PartialEq, Eq)]
pub struct AlgebraicNumber(Root);

pub(super) fn export(value: &Rational) -> BigRational {
    BigRational::new_raw(value.num().big().into_owned(), value.den().big().into_owned())
}

pub(super) fn import(value: &BigRational) -> Rational {
    match Int::from(value.denom().clone()) {
        den if den.is_zero() => Rational::ZERO,
        den => Rational::new(value.numer().clone().into(), den),
    }
}

impl Value {
    pub(super) fn from_exact(value: &Exact) -> Value {
        match value {
            Exact::Algebraic(Algebraic::Rational(value)) => Value::Rational(export(value)),
            Exact::Algebraic(Algebraic::Root(root)) => Value::Algebraic(AlgebraicNumber(root.clone())),
            Exact::Closed(expr) => Value::Closed(ClosedForm(expr.clone())),
        }
    }

    /// A ratio that was forced to have no denominator counts as zero.
    pub(super) fn to_exact(&self) -> Exact {
        match self {
            Value::Rational(value) => import(value).into(),
            Value::Algebraic(number) => Algebraic::Root(number.0.clone()).into(),
            Value::Closed(form) => Exact::Closed(form.0.clone()),
        }
    }

    /// The fraction, unless the value is irrational.
    pub fn as_rational(&self) -> Option<&BigRational> {
        if let Value::Rational(value) = self { Some(value) } else { None }
    }

    /// A float within a few units in the last place.
    pub fn to_f64(&self) -> f64 {
        self.to_exact().to_f64()
    }

    /// The decimal digits, cut off after `places` of them, at most 100,000, behind the point. A closed form whose digits
    /// are past the limits, such as `exp(exp(100))`, is given as it displays.
    pub fn to_decimal(&self, places: usize) -> String {
        match exact_digits(&self.to_exact(), places.min(MAX_PLACES)) {
            Ok((is_negative, digits)) => format!("{}{digits}", if is_negative { "-" } else { "" }),
            Err(_) => self.to_string(),
        }
    }
}

impl ClosedForm {
    /// The term. Each solution of equations in it is a value of its own, which has a [`ClosedForm::root_in`].
    pub fn term(&self) -> Real {
        let mut terms = Terms::default();
        let term = terms.exact(&self.0.clone().into(), term::Sort::Real);
        Real(Expression::from_term(&terms, term))
    }

    /// The equations and the box, if the whole value is a coordinate of their solution.
    pub fn root_in(&self) -> Option<RootIn> {
        let Head::Solution(system, index) = self.0.head() else { return None };
        let mut terms = Terms::default();
        let symbols = terms.unknowns_of(system);
        let equations: Vec<_> =
            system.equations.iter().map(|own| terms.of_expr(own, &|var| symbols[var as usize])).collect();
        let real = |term| Real(Expression::from_term(&terms, term));
        let unknowns =
            symbols.iter().zip(&system.ends).map(|(&symbol, (low, high))| (real(symbol), export(low), export(high)));
        Some(RootIn {
            unknowns: unknowns.collect(),
            equations: equations.into_iter().map(real).collect(),
            index: *index,
        })
    }
}

impl fmt::Debug for ClosedForm {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(&Exact::Closed(self.0.clone()), f)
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
        Value::from_exact(&value.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(&self.to_exact(), f)
    }
}

impl fmt::Debug for AlgebraicNumber {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Algebraic::Root(self.0.clone()).fmt(f)
    }
}
