//! Applying a transcendental function: exact values, inverses, symmetries and periods.

use super::{Expr, Head};
use crate::algebra::numeric::exact::simplest_near;
use crate::algebra::{Algebraic, Dense, Elementary, Int, Interval, Rational};
use crate::budget::{Res, fault, recurse};
use Elementary::*;

/// The cosine of a multiple of π with a larger denominator stays an expression, since its degree would be high.
const MAX_ANGLE_DENOMINATOR: i64 = 60;
/// The exponential of a multiple of a logarithm becomes a power up to this numerator and denominator.
const MAX_POWER: i64 = 1 << 12;
const MAX_ROOT: i64 = 12;

impl Expr {
    pub fn call(&self, function: Elementary) -> Res<Expr> {
        if self.is_undefined() {
            return Ok(self.clone());
        }
        let exact = match function {
            _ if *self == 0.into() && function.is_odd() => Some(self.clone()),
            _ if let Some(undone) = self.undoing(function)? => Some(undone),
            Exp => self.exponential()?,
            Log => self.logarithm()?,
            Sin | Cos | Tan => self.circular(function)?,
            Asin | Acos | Atan => self.angle(function)?,
            Cosh if *self == 0.into() => Some(1.into()),
            Acosh if *self == 1.into() => Some(0.into()),
            Atanh if self.abs() == 1.into() => Some(Expr::undefined()),
            Sinh | Cosh | Tanh | Asinh | Acosh | Atanh => None,
        };
        Ok(match exact {
            Some(value) => value,
            None if self.leads_negative() && function.is_odd() => self.neg().call(function)?.neg(),
            None if self.leads_negative() && matches!(function, Cos | Cosh) => self.neg().call(function)?,
            None => Expr::real(Head::Call(function), vec![self.clone()]),
        })
    }

    fn leads_negative(&self) -> bool {
        match self.head() {
            Head::Sum(weights, _) => weights[0].sign() < 0,
            Head::Number(Algebraic::Rational(value)) => value.sign() < 0,
            _ => false,
        }
    }

    /// The function of an inverse function's value.
    fn undoing(&self, function: Elementary) -> Res<Option<Expr>> {
        let Some((inner, u)) = self.as_call() else { return Ok(None) };
        let root = |sign: i64, constant: i64| u.pow(2)?.times(&sign.into()).plus(constant).sqrt();
        Ok(Some(match (function, inner) {
            (Log, Exp) | (Sin, Asin) | (Cos, Acos) | (Tan, Atan) => u.clone(),
            (Sinh, Asinh) | (Cosh, Acosh) | (Tanh, Atanh) | (Asinh, Sinh) | (Atanh, Tanh) => u.clone(),
            (Acosh, Cosh) => u.abs(),
            (Cos, Asin) | (Sin, Acos) => root(-1, 1)?,
            (Tan, Asin) => u.div(&root(-1, 1)?)?,
            (Tan, Acos) => root(-1, 1)?.div(u)?,
            (Sin, Atan) => u.div(&root(1, 1)?)?,
            (Cos, Atan) => root(1, 1)?.pow(-1)?,
            (Cosh, Asinh) => root(1, 1)?,
            (Sinh, Acosh) => root(1, -1)?,
            (Asin, Sin) | (Atan, Tan) | (Acos, Cos) => return Ok(u.on_branch(function, u.range())),
            _ => return Ok(None),
        }))
    }

    /// The inverse of a circular function at the function of this angle, if the angle stays on one monotone branch.
    pub(super) fn on_branch(&self, inverse: Elementary, range: Interval) -> Option<Expr> {
        let turns = range.mul(Interval::PI.recip()).add(Interval::point(if inverse == Acos { 0.0 } else { 0.5 }));
        let branch = turns.low.floor();
        if turns.high > branch + 1.0 || branch.abs() > 1e9 {
            return None;
        }
        let rest = self.sub(&Expr::pi().times(&(branch as i64).into()));
        Some(match inverse {
            Asin if branch % 2.0 != 0.0 => rest.neg(),
            Acos if branch % 2.0 != 0.0 => Expr::pi().sub(&rest),
            _ => rest,
        })
    }

    fn exponential(&self) -> Res<Option<Expr>> {
        if *self == 0.into() {
            return Ok(Some(1.into()));
        }
        let is_power = |(weight, summand): &(Rational, Expr)| {
            *summand.head() == Head::Call(Log)
                && weight.num().abs() <= MAX_POWER.into()
                && *weight.den() <= MAX_ROOT.into()
        };
        let (summands, constant) = self.summands();
        let (powers, others): (Vec<_>, Vec<_>) = summands.into_iter().partition(is_power);
        if powers.is_empty() {
            return Ok(None);
        }
        let mut factors = vec![(Expr::linear(others, constant).call(Exp)?, 1)];
        for (weight, logarithm) in powers {
            let [exponent, degree] = [weight.num(), weight.den()].map(|own| own.small().unwrap_or(1));
            factors.push((logarithm.args()[0].root(degree as u32)?, exponent as i32));
        }
        recurse(|| Expr::product(factors)).map(Some)
    }

    fn logarithm(&self) -> Res<Option<Expr>> {
        Ok(match self.head() {
            _ if !self.signs().contains(1) => Some(Expr::undefined()),
            _ if *self == 1.into() => Some(0.into()),
            Head::Number(Algebraic::Rational(value)) if value.num().is_one() => Some(self.pow(-1)?.call(Log)?.neg()),
            Head::Number(value @ Algebraic::Root(_))
                if let [constant, between @ .., leading] = value.minimal_polynomial().coefficients()
                    && between.iter().all(Int::is_zero) =>
            {
                let power = Expr::number(Rational::new(-constant, leading.clone()));
                Some(power.call(Log)?.times(&Rational::from(between.len() as i64 + 1).recip()))
            }
            Head::Root(degree) => {
                Some(recurse(|| self.args()[0].call(Log))?.times(&Rational::from(i64::from(*degree)).recip()))
            }
            _ => None,
        })
    }

    /// Whole quarter turns are taken out of the angle.
    fn circular(&self, function: Elementary) -> Res<Option<Expr>> {
        let share = self.summands().0.into_iter().find(|(_, summand)| *summand.head() == Head::Pi);
        let share = share.map_or(Rational::ZERO, |(weight, _)| weight);
        let rest = self.sub(&Expr::pi().times(&share));
        if rest == 0.into() && *share.den() <= MAX_ANGLE_DENOMINATOR.into() {
            let sine = || cosine(&(&share - &Rational::from(2).recip()));
            return Ok(Some(match function {
                Sin => sine()?,
                Cos => cosine(&share)?,
                _ => {
                    let quotient = sine()?.div(&cosine(&share)?)?;
                    quotient.to_algebraic()?.map_or(quotient, Expr::number)
                }
            }));
        }
        let step = if function == Tan { 1 } else { 2 };
        let count = (&share * &step.into()).floor();
        // The sign is settled first, or the two rules would undo each other.
        if count.is_zero() || self.leads_negative() {
            return Ok(None);
        }
        let reduced = self.sub(&Expr::pi().times(&Rational::new(count.clone(), step.into())));
        let quarter = count.div_mod(&4.into()).1.small().unwrap_or(0) + i64::from(function == Cos);
        Ok(Some(match function {
            Tan => reduced.call(Tan)?,
            _ => reduced.call([Sin, Cos][quarter as usize % 2])?.times(&[1, -1][quarter as usize / 2 % 2].into()),
        }))
    }

    /// Floating point proposes a multiple of π, and the exact value confirms it. It lies on the principal branch, since
    /// its numerator and denominator are small and it is near the estimate.
    fn angle(&self, function: Elementary) -> Res<Option<Expr>> {
        if !self.is_closed() || self.is_transcendental() || self.has_choice() || self.size() > 20 {
            return Ok(None);
        }
        let estimate = function.estimate(self.range().middle()) / std::f64::consts::PI;
        let share = simplest_near(estimate, 1e-7);
        if !estimate.is_finite() || *share.den() > MAX_ANGLE_DENOMINATOR.into() {
            return Ok(None);
        }
        let angle = Expr::pi().times(&share);
        let value = angle.call(function.inverse())?.to_algebraic()?;
        Ok((value.is_some() && value == self.to_algebraic()?).then_some(angle))
    }
}

/// The cosine of `share · π`. For `share = k/n`, the cosines of 0, π/n, …, π are the roots of `(x² - 1)·Uₙ₋₁(x)`, where
/// `U` is Chebyshev's polynomial of the second kind.
fn cosine(share: &Rational) -> Res<Expr> {
    let count = share.den().small().unwrap_or(1);
    let step = share.num().div_mod(&(2 * count).into()).1.small().unwrap_or(0);
    let step = step.min(2 * count - step);
    if step == 0 || step == count {
        return Ok(if step == 0 { 1 } else { -1 }.into());
    }
    let twice = Dense::new(vec![Int::ZERO, 2.into()]);
    let (mut earlier, mut last) = (Dense::one(), twice.clone());
    for _ in 2..count {
        (earlier, last) = (last.clone(), twice.mul(&last)?.sub(&earlier));
    }
    let root = Algebraic::roots_of(&last)?.into_iter().nth((count - 1 - step) as usize);
    root.map(Expr::number).ok_or_else(|| fault("Chebyshev's polynomial lacks a root"))
}
