//! The transcendental functions of real terms.

use super::expression::{Expression, apply};
use super::value::import;
use super::{Error, Int, Real, Solver, Value};
use crate::quantifiers::only_solution;
use crate::term::Op;
use num_rational::BigRational;
use std::time::Duration;

macro_rules! functions {
    ($($name:ident $op:ident $doc:literal,)*) => {$(
        #[doc = $doc]
        pub fn $name(&self) -> Real {
            Real(apply(Op::$op, [self.0.clone()]))
        }
    )*};
}

/// Outside its domain each of these is an unknown function, or has no value if undefined terms are excluded.
///
/// ```
/// use realist::{Answer, Real, Solver};
///
/// let t = Real::var("t");
/// let mut solver = Solver::default();
/// solver.assert(t.exp().equals(2));
/// assert_eq!(solver.check(), Answer::Sat);
/// assert_eq!(solver.value(&t)?.to_string(), "log(2)");
/// assert_eq!(solver.value(&t)?.to_decimal(5), "0.69314");
/// # Ok::<(), realist::Error>(())
/// ```
impl Real {
    /// The number π.
    pub fn pi() -> Real {
        Real(apply(Op::Pi, []))
    }

    functions! {
        exp Exp "The exponential function.",
        log Log "The natural logarithm, defined above zero.",
        sin Sin "The sine of an angle in radians.",
        cos Cos "The cosine.",
        tan Tan "The tangent, defined where the cosine is not zero.",
        sec Sec "One over the cosine.",
        csc Csc "One over the sine.",
        cot Cot "The cosine over the sine.",
        sinh Sinh "The hyperbolic sine.",
        cosh Cosh "The hyperbolic cosine.",
        tanh Tanh "The hyperbolic tangent.",
        asin Asin "The angle from -π/2 to π/2 that has this sine.",
        acos Acos "The angle from 0 to π that has this cosine.",
        atan Atan "The angle between -π/2 and π/2 that has this tangent.",
        asinh Asinh "The inverse of the hyperbolic sine.",
        acosh Acosh "The inverse of the hyperbolic cosine that is not negative, defined from 1 on.",
        atanh Atanh "The inverse of the hyperbolic tangent, defined between -1 and 1.",
    }

    /// The angle of the point (`x`, `self`), above -π and at most π. It is undefined at the origin.
    pub fn atan2(&self, x: impl Into<Real>) -> Real {
        Real(apply(Op::Atan2, [self.0.clone(), x.into().0]))
    }

    /// The power with any real exponent. It is defined for a positive base, and for zero unless the exponent is negative.
    pub fn powf(&self, exponent: impl Into<Real>) -> Real {
        Real(apply(Op::RealPower, [self.0.clone(), exponent.into().0]))
    }

    /// The power with any integer exponent. It is defined except for zero with a negative exponent.
    pub fn powi(&self, exponent: impl Into<Int>) -> Real {
        Real(apply(Op::IntPower, [self.0.clone(), exponent.into().0]))
    }
}

impl Solver {
    /// The only point of a box at which as many terms as it has sides are zero, as `root-in` means it. Each side is a
    /// variable with its ends. The assertions play no part.
    ///
    /// ```
    /// use realist::{BigRational, Real, Solver};
    ///
    /// let (x, [low, high]) = (Real::var("x"), [0, 1].map(|end| BigRational::from_integer(end.into())));
    /// let values = Solver::default().root_in(&[(x.clone(), low, high)], &[x.cos() - &x])?;
    /// assert_eq!(values[0].to_decimal(6), "0.739085");
    /// # Ok::<(), realist::Error>(())
    /// ```
    pub fn root_in(&self, sides: &[(Real, BigRational, BigRational)], zeros: &[Real]) -> Result<Vec<Value>, Error> {
        let mut context = self.interpreter.context.successor(self.interpreter.context.options().clone());
        let mut term = |expression: &Expression| expression.to_term(context.vocabulary());
        let unknowns = sides.iter().map(|(unknown, ..)| term(&unknown.0)).collect::<Result<Vec<_>, _>>()?;
        let equations = zeros.iter().map(|own| term(&own.equals(0).0)).collect::<Result<Vec<_>, _>>()?;
        let ends = sides.iter().map(|(_, low, high)| (import(low), import(high))).collect();
        let values =
            context.on_terms(Duration::ZERO, |terms, _| only_solution(terms, (&unknowns, ends), &equations))?;
        Ok(values.map_err(|cause| Error::IllFormed(cause.into()))?.iter().map(Value::from_exact).collect())
    }
}
