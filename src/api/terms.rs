//! Real, integer and Boolean terms.

use super::expression::{Expression, Head, apply, leaf, variable};
use super::{Error, Sort, Value, Variable};
use crate::algebra::Signs;
use crate::term::{MAX_ROOT_DEGREE, Op};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;

/// A real-valued term, built with `+`, `-`, `*` and `/` from variables, integers and fractions. It displays
/// as SMT-LIB.
///
/// ```
/// let x = realist::Real::var("x");
/// assert_eq!((2 * &x + 1).lt(x.pow(2)).to_string(), "(< (+ (* 2.0 x) 1.0) (^ x 2))");
/// ```
#[derive(Clone)]
pub struct Real(pub(super) Expression);

/// A Boolean term, built from comparisons with `&`, `|`, `^` and `!`. It displays as SMT-LIB.
#[derive(Clone)]
pub struct Bool(pub(super) Expression);

/// An integer-valued term, built with `+`, `-` and `*`. It converts into a [`Real`], so it can stand on the right of one.
///
/// ```
/// let n = realist::Int::var("n");
/// assert_eq!((2 * &n).modulo(3).equals(1).to_string(), "(= (mod (* 2 n) 3) 1)");
/// ```
#[derive(Clone)]
pub struct Int(pub(super) Expression);

macro_rules! comparisons {
    ($Type:ident: $($name:ident $signs:ident $symbol:literal),*) => {$(
        #[doc = concat!("`self ", $symbol, " other`.")]
        pub fn $name(&self, other: impl Into<$Type>) -> Bool {
            Bool(apply(Op::Compare(Signs::$signs), [self.0.clone(), other.into().0]))
        }
    )*};
}

macro_rules! ordered {
    ($Type:ident) => {
        /// `self` multiplied by itself; 1 for the exponent 0.
        pub fn pow(&self, exponent: u32) -> $Type {
            $Type(apply(Op::Pow(exponent), [self.0.clone()]))
        }

        /// The absolute value.
        pub fn abs(&self) -> $Type {
            $Type(apply(Op::Ite, [self.lt(0).0, (-self).0, self.0.clone()]))
        }

        /// The smaller of the two.
        pub fn min(&self, other: impl Into<$Type>) -> $Type {
            let other = other.into();
            $Type(apply(Op::Ite, [self.le(&other).0, self.0.clone(), other.0]))
        }

        /// The larger of the two.
        pub fn max(&self, other: impl Into<$Type>) -> $Type {
            let other = other.into();
            $Type(apply(Op::Ite, [self.ge(&other).0, self.0.clone(), other.0]))
        }

        comparisons!($Type: lt LT "<", le LE "≤", gt GT ">", ge GE "≥", equals EQ "=", differs NE "≠");
    };
}

impl Real {
    /// The variable of this name. Equal names mean the same variable.
    pub fn var(name: &str) -> Real {
        Real(variable(name, Sort::Real))
    }

    /// The non-negative square root. Of a negative number it is an unknown function.
    pub fn sqrt(&self) -> Real {
        Real(apply(Op::Root(2), [self.0.clone()]))
    }

    /// The real root of a degree from 1 to 1000; as [`Real::sqrt`] where the degree is even.
    pub fn root(&self, degree: u32) -> Result<Real, Error> {
        if !(1..=MAX_ROOT_DEGREE).contains(&degree) {
            return Err(Error::IllFormed(format!("the degree of a root has to be from 1 to {MAX_ROOT_DEGREE}")));
        }
        Ok(Real(apply(Op::Root(degree), [self.0.clone()])))
    }

    /// `self` to the power `numerator / denominator`: in lowest terms, a power of a [`Real::root`].
    pub fn pow_ratio(&self, numerator: i32, denominator: u32) -> Result<Real, Error> {
        let common = numerator.unsigned_abs().gcd(&denominator).max(1);
        let power = self.root(denominator / common)?.pow(numerator.unsigned_abs() / common);
        Ok(if numerator < 0 { 1 / power } else { power })
    }

    /// The greatest integer that is not above.
    pub fn to_int(&self) -> Int {
        Int(apply(Op::Floor, [self.0.clone()]))
    }

    /// Whether the value is an integer.
    pub fn is_int(&self) -> Bool {
        self.equals(self.to_int())
    }

    ordered!(Real);
}

impl Int {
    /// The variable of this name. Equal names mean the same variable.
    pub fn var(name: &str) -> Int {
        Int(variable(name, Sort::Int))
    }

    /// The same number as a real.
    pub fn to_real(&self) -> Real {
        Real(apply(Op::ToReal, [self.0.clone()]))
    }

    /// The quotient that leaves [`Int::modulo`]. By zero it is an unknown function.
    pub fn div_euclid(&self, divisor: impl Into<Int>) -> Int {
        Int(apply(Op::IntDiv, [self.0.clone(), divisor.into().0]))
    }

    /// The remainder, which is never negative. By zero it is an unknown function.
    pub fn modulo(&self, divisor: impl Into<Int>) -> Int {
        Int(apply(Op::Mod, [self.0.clone(), divisor.into().0]))
    }

    ordered!(Int);
}

impl Bool {
    /// The variable of this name. Equal names mean the same variable.
    pub fn var(name: &str) -> Bool {
        Bool(variable(name, Sort::Bool))
    }

    /// The conjunction; true if there are no parts.
    pub fn all(parts: impl IntoIterator<Item = Bool>) -> Bool {
        Bool(apply(Op::And, parts.into_iter().map(|part| part.0)))
    }

    /// The disjunction; false if there are no parts.
    pub fn any(parts: impl IntoIterator<Item = Bool>) -> Bool {
        Bool(apply(Op::Or, parts.into_iter().map(|part| part.0)))
    }

    /// `self → other`.
    pub fn implies(&self, other: impl Into<Bool>) -> Bool {
        !self | other
    }

    /// `then` where `self` holds, else `otherwise`.
    pub fn ite(&self, then: impl Into<Real>, otherwise: impl Into<Real>) -> Real {
        Real(apply(Op::Ite, [self.0.clone(), then.into().0, otherwise.into().0]))
    }

    /// As [`Bool::ite`], for integers.
    pub fn ite_int(&self, then: impl Into<Int>, otherwise: impl Into<Int>) -> Int {
        Int(apply(Op::Ite, [self.0.clone(), then.into().0, otherwise.into().0]))
    }

    /// Some values of the variables satisfy the body.
    pub fn exists(variables: impl IntoIterator<Item = impl Into<Variable>>, body: impl Into<Bool>) -> Bool {
        let bound =
            variables.into_iter().map(|variable| variable.into().key()).map(|(name, sort)| variable(&name, sort));
        Bool(apply(Op::Exists, bound.chain([body.into().0])))
    }

    /// All values of the variables satisfy the body.
    pub fn forall(variables: impl IntoIterator<Item = impl Into<Variable>>, body: impl Into<Bool>) -> Bool {
        !Bool::exists(variables, !body.into())
    }
}

impl From<bool> for Bool {
    fn from(value: bool) -> Bool {
        Bool(apply(Op::Truth(value), []))
    }
}

impl From<Value> for Real {
    fn from(value: Value) -> Real {
        Real(leaf(Head::Number(value.to_exact(), Sort::Real)))
    }
}

impl From<BigRational> for Real {
    fn from(value: BigRational) -> Real {
        Value::Rational(value).into()
    }
}

impl From<BigInt> for Real {
    fn from(value: BigInt) -> Real {
        BigRational::from_integer(value).into()
    }
}

impl From<i64> for Real {
    fn from(value: i64) -> Real {
        Real(leaf(Head::Number(value.into(), Sort::Real)))
    }
}

impl From<Int> for Real {
    fn from(term: Int) -> Real {
        term.to_real()
    }
}

impl From<&Int> for Real {
    fn from(term: &Int) -> Real {
        term.to_real()
    }
}

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Int {
        Int(leaf(Head::Number(Value::from(BigRational::from_integer(value)).to_exact(), Sort::Int)))
    }
}

impl From<i64> for Int {
    fn from(value: i64) -> Int {
        Int(leaf(Head::Number(value.into(), Sort::Int)))
    }
}
