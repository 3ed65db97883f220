//! Derivatives, and the conditions under which an expression is smooth.

use super::{Expr, Head, Rewrites};
use crate::algebra::{Elementary, Rational, Signs, Var};
use crate::budget::{Res, charge, recurse};
use Elementary::*;

impl Expr {
    /// It is right wherever the expression is smooth.
    pub fn derivative(&self, var: Var) -> Res<Expr> {
        self.derivative_with(var, &mut Rewrites::default())
    }

    fn derivative_with(&self, var: Var, done: &mut Rewrites) -> Res<Expr> {
        if !self.has(var) {
            return Ok(0.into());
        }
        if let Some(known) = done.get(self) {
            return Ok(known.clone());
        }
        charge(20)?;
        let args = self.args();
        let mut inner = |position: usize| recurse(|| args[position].derivative_with(var, done));
        let result = match self.head() {
            Head::Var(_) => 1.into(),
            Head::Sum(weights, _) => {
                let slopes = (0..args.len()).map(inner).collect::<Res<Vec<_>>>()?;
                Expr::linear(weights.iter().cloned().zip(slopes), Rational::ZERO)
            }
            Head::Product(exponents) => {
                let mut summands = Vec::new();
                for position in (0..args.len()).filter(|&position| args[position].has(var)) {
                    let lowered = (0..args.len()).map(|i| (args[i].clone(), exponents[i] - i32::from(i == position)));
                    let product = Expr::product(lowered.chain([(inner(position)?, 1)]))?;
                    summands.push((i64::from(exponents[position]).into(), product));
                }
                Expr::linear(summands, Rational::ZERO)
            }
            Head::Root(degree) => {
                let product = Expr::product([(self.clone(), 1 - *degree as i32), (inner(0)?, 1)])?;
                product.times(&Rational::from(i64::from(*degree)).recip())
            }
            Head::Call(function) => slope(*function, &args[0])?.mul(&inner(0)?)?,
            Head::Abs => Expr::ite(&args[0].has_sign(Signs::LT), &inner(0)?.neg(), &inner(0)?),
            Head::Ite => Expr::ite(&args[0], &inner(1)?, &inner(2)?),
            Head::Floor | Head::Atom(_) | Head::And | Head::Or => 0.into(),
            Head::Number(_) | Head::Pi | Head::Solution(..) | Head::Undefined => 0.into(),
        };
        done.insert(self.clone(), result.clone());
        Ok(result)
    }

    /// Expressions that tell where the outermost operation is defined, each with the signs that it needs there. The
    /// operation is smooth where they also are not zero.
    pub fn domain_tests(&self) -> Res<Vec<(Expr, Signs)>> {
        let within_unit = |u: &Expr, signs| vec![(u.plus(1), signs), (u.neg().plus(1), signs)];
        Ok(match (self.head(), self.args()) {
            (Head::Product(exponents), factors) => {
                let divisors = factors.iter().zip(exponents).filter(|(_, exponent)| **exponent < 0);
                divisors.map(|(divisor, _)| (divisor.clone(), Signs::NE)).collect()
            }
            (Head::Root(degree), [u]) => {
                vec![(u.clone(), if degree.is_multiple_of(2) { Signs::GE } else { Signs::ALL })]
            }
            (Head::Call(Log), [u]) => vec![(u.clone(), Signs::GT)],
            (Head::Call(Tan), [u]) => vec![(u.call(Cos)?, Signs::NE)],
            (Head::Call(Asin | Acos), [u]) => within_unit(u, Signs::GE),
            (Head::Call(Atanh), [u]) => within_unit(u, Signs::GT),
            (Head::Call(Acosh), [u]) => vec![(u.plus(-1), Signs::GE)],
            _ => vec![],
        })
    }

    /// A condition under which there is a value. Without `Ite` it is exact; with one, it asks for both branches.
    pub fn guard(&self) -> Res<Expr> {
        self.guard_of(self.parts())
    }

    /// A condition that holds wherever there is a value. It asks nothing of an `Ite`.
    pub fn guard_outside_choices(&self) -> Res<Expr> {
        self.guard_of(Expr::parts_of(std::slice::from_ref(self), |part| *part.head() != Head::Ite))
    }

    fn guard_of(&self, parts: Vec<Expr>) -> Res<Expr> {
        let mut conditions = vec![(!self.is_undefined()).into()];
        for part in parts {
            conditions.extend(part.domain_tests()?.into_iter().map(|(tested, signs)| tested.has_sign(signs)));
        }
        Ok(Expr::and(conditions))
    }
}

/// The function's derivative at `u`.
fn slope(function: Elementary, u: &Expr) -> Res<Expr> {
    let quadratic = |sign: i64, constant: i64| Ok(u.pow(2)?.times(&sign.into()).plus(constant));
    let quadratic: &dyn Fn(i64, i64) -> Res<Expr> = &quadratic;
    match function {
        Exp => u.call(Exp),
        Log => u.pow(-1),
        Sin => u.call(Cos),
        Cos => Ok(u.call(Sin)?.neg()),
        Tan => Ok(u.call(Tan)?.pow(2)?.plus(1)),
        Sinh => u.call(Cosh),
        Cosh => u.call(Sinh),
        Tanh => u.call(Cosh)?.pow(-2),
        Asin => quadratic(-1, 1)?.sqrt()?.pow(-1),
        Acos => Ok(quadratic(-1, 1)?.sqrt()?.pow(-1)?.neg()),
        Atan => quadratic(1, 1)?.pow(-1),
        Asinh => quadratic(1, 1)?.sqrt()?.pow(-1),
        Acosh => quadratic(1, -1)?.sqrt()?.pow(-1),
        Atanh => quadratic(-1, 1)?.pow(-1),
    }
}
