//! Operators on expressions, which is how transcendental ones get their meaning.

use super::{Op, Region, TermId, Terms, that};
use crate::algebra::{Elementary, Signs};
use crate::budget::{Res, Stop, fault};
use crate::symbolic::Expr;
use Elementary::*;

impl Op {
    /// The condition that the operator has a value at these arguments.
    pub fn inside(self, args: &[Expr]) -> Res<Expr> {
        let from = |end: i64, signs: Signs| args[0].plus(-end).has_sign(signs);
        let at_zero_base = || Expr::and([from(0, Signs::EQ), args[1].has_sign(Signs::GE)]);
        Ok(match self {
            _ if let Some(Region::Signs(position, signs)) = self.row().domain.map(|domain| domain.region) => {
                args[position].has_sign(signs)
            }
            Op::Log => from(0, Signs::GT),
            Op::Tan | Op::Sec => args[0].call(Cos)?.has_sign(Signs::NE),
            Op::Cot | Op::Csc => args[0].call(Sin)?.has_sign(Signs::NE),
            Op::Asin | Op::Acos => Expr::and([from(-1, Signs::GE), from(1, Signs::LE)]),
            Op::Atanh => Expr::and([from(-1, Signs::GT), from(1, Signs::LT)]),
            Op::Acosh => from(1, Signs::GE),
            Op::Atan2 => Expr::or(args.iter().map(|arg| arg.has_sign(Signs::NE))),
            Op::RealPower => Expr::or([from(0, Signs::GT), at_zero_base()]),
            Op::IntPower => Expr::or([from(0, Signs::NE), at_zero_base()]),
            Op::Pi
            | Op::Solution(_)
            | Op::Exp
            | Op::Sin
            | Op::Cos
            | Op::Sinh
            | Op::Cosh
            | Op::Tanh
            | Op::Atan
            | Op::Asinh => true.into(),
            Op::Div | Op::Root(_) | Op::RootOf(_) | Op::Floor | Op::IntDiv | Op::Mod => true.into(),
            that!(give_truths) | that!(give_any_sort) | that!(give_polynomials) => true.into(),
        })
    }

    /// The value of an operator on numbers, inside its domain.
    pub fn value(self, args: &[Expr]) -> Res<Expr> {
        let quotient = || Ok(args[0].div(&args[1].abs())?.floor());
        let quotient: &dyn Fn() -> Res<Expr> = &quotient;
        match self {
            Op::Add => Ok(Expr::sum(args.iter().cloned())),
            Op::Neg => Ok(args[0].neg()),
            Op::Mul => Expr::product(args.iter().map(|arg| (arg.clone(), 1))),
            Op::Div => args[0].div(&args[1]),
            Op::Pow(exponent) => args[0].pow(i32::try_from(exponent).map_err(|_| Stop::TooLarge)?),
            Op::Root(degree) => args[0].root(degree),
            Op::ToReal => Ok(args[0].clone()),
            Op::Floor => Ok(args[0].floor()),
            Op::IntDiv => Ok(Expr::ite(&args[1].has_sign(Signs::LT), &quotient()?.neg(), &quotient()?)),
            Op::Mod => Ok(args[0].sub(&quotient()?.mul(&args[1].abs())?)),
            Op::Pi => Ok(Expr::pi()),
            Op::Sec => args[0].call(Cos)?.pow(-1),
            Op::Csc => args[0].call(Sin)?.pow(-1),
            Op::Cot => args[0].call(Cos)?.div(&args[0].call(Sin)?),
            Op::Atan2 => angle(&args[0], &args[1]),
            Op::RealPower => power(&args[0], &args[1]),
            Op::IntPower => whole_power(&args[0], &args[1]),
            that!(are_elementary) => {
                let function = Elementary::ALL.into_iter().find(|&own| Op::from(own) == self);
                args[0].call(function.ok_or_else(|| fault("an operator is no elementary function"))?)
            }
            Op::Number(_) | Op::Solution(_) | Op::RootOf(_) | that!(give_truths) | that!(give_any_sort) => {
                Err(fault("an operator has no expression of its own"))
            }
        }
    }
}

fn angle(y: &Expr, x: &Expr) -> Res<Expr> {
    let (right_angle, from_axis) = (Expr::pi().half(), x.div(y)?.call(Atan)?);
    let below = Expr::ite(&y.has_sign(Signs::LT), &right_angle.add(&from_axis).neg(), &Expr::pi());
    let left = Expr::ite(&y.has_sign(Signs::GT), &right_angle.sub(&from_axis), &below);
    Ok(Expr::ite(&x.has_sign(Signs::GT), &y.div(x)?.call(Atan)?, &left))
}

fn power(base: &Expr, exponent: &Expr) -> Res<Expr> {
    let at_zero = Expr::ite(&exponent.has_sign(Signs::EQ), &1.into(), &0.into());
    Ok(Expr::ite(&base.has_sign(Signs::GT), &exponent.mul(&base.call(Log)?)?.call(Exp)?, &at_zero))
}

fn whole_power(base: &Expr, exponent: &Expr) -> Res<Expr> {
    if let Some(small) = exponent.rational().and_then(|own| i16::try_from(own.num().small()?).ok()) {
        return base.pow(small.into());
    }
    let is_odd = exponent.half().compare(Signs::GT, &exponent.half().floor());
    let size = power(&base.abs(), exponent)?;
    Ok(Expr::ite(&Expr::and([base.has_sign(Signs::LT), is_odd]), &size.neg(), &size))
}

impl Terms {
    /// The rational arguments as numbers, and the others as variables by their position.
    fn placeholders(&self, args: &[TermId]) -> Vec<Expr> {
        (0..)
            .zip(args)
            .map(|(var, &arg)| self.rational(arg).map_or(Expr::var(var), |value| Expr::number(value.clone())))
            .collect()
    }

    pub(super) fn is_evidently_inside(&self, op: Op, args: &[TermId]) -> bool {
        op.inside(&self.placeholders(args)).is_ok_and(|inside| inside.truth() == Some(true))
    }

    pub(super) fn special_domain(&mut self, term: TermId, truth: bool) -> TermId {
        let (op, args) = (self.op(term), self.args(term).to_vec());
        // On variables alone, no rule charges the budget or passes a limit.
        let inside = op.inside(&[Expr::var(0), Expr::var(1)]).unwrap_or_else(|_| {
            fault("the domain of an operator cannot be written");
            true.into()
        });
        self.of_expr(&if truth { inside } else { inside.negated() }, &|var| args[var as usize])
    }

    /// What an `Op::Solution` stands for.
    pub fn solution(&self, term: TermId) -> Option<&Expr> {
        if let Op::Solution(index) = self.op(term) { self.solutions.get_index(index as usize) } else { None }
    }
}
