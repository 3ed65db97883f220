//! Solving an atom for a variable by undoing its functions, one after another.

use crate::algebra::{Elementary, Rational, Signs, Var};
use crate::budget::{Res, charge, recurse};
use crate::symbolic::{Assuming, Expr, Head};
use Elementary::*;

/// A larger sum is not searched for a variable that several of its summands hold linearly.
const MAX_COLLECTED_SIZE: u32 = 300;
/// Looking at a larger expression as a tree could take too long.
const MAX_AFFINE_SIZE: u32 = 5000;

pub struct Inversion<'a> {
    pub var: Var,
    pub known: &'a mut Assuming,
}

impl Inversion<'_> {
    /// A condition in which the variable is only compared with expressions without it. Wherever `expr` has a value, it
    /// says that the difference from `target` has one of these signs. `None` if a function is periodic, or a
    /// variable occurs twice.
    pub fn solve(&mut self, expr: &Expr, signs: Signs, target: &Expr) -> Res<Option<Expr>> {
        charge(50)?;
        recurse(|| match expr.head() {
            Head::Var(_) => Ok(Some(expr.compare(signs, target))),
            Head::Sum(..) => self.sum(expr, signs, target),
            Head::Product(_) => self.product(expr, signs, target),
            Head::Root(degree) => {
                let least = degree.is_multiple_of(2).then(|| (0.into(), true));
                self.increasing(&expr.args()[0], signs, target, target.pow(*degree as i32)?, [least, None])
            }
            Head::Abs => self.magnitude(&expr.args()[0], signs, target),
            Head::Call(function) => self.call(*function, &expr.args()[0], signs, target),
            _ => Ok(None),
        })
    }

    /// Solves the cases that may occur. Each is a condition, and an atom to solve under it.
    fn cases(&mut self, cases: Vec<(Expr, &Expr, Signs, Expr)>) -> Res<Option<Expr>> {
        let mut solved = Vec::new();
        for (condition, expr, signs, target) in cases {
            let condition = self.known.simplify(&condition)?;
            if condition.truth() != Some(false) {
                let Some(own) = self.solve(expr, signs, &target)? else { return Ok(None) };
                solved.push(Expr::and([condition, own]));
            }
        }
        Ok(Some(Expr::or(solved)))
    }

    fn sum(&mut self, expr: &Expr, signs: Signs, target: &Expr) -> Res<Option<Expr>> {
        let (summands, constant) = expr.summands();
        let (with, without): (Vec<_>, Vec<_>) = summands.into_iter().partition(|(_, own)| own.has(self.var));
        let target = target.sub(&Expr::linear(without, constant));
        if let [(weight, only)] = &with[..] {
            return self.solve(only, signs.times(weight.sign()), &target.times(&weight.recip()));
        }
        let rest = Expr::linear(with, Rational::ZERO);
        if rest.size() > MAX_COLLECTED_SIZE || !is_affine(&rest, self.var) {
            return Ok(None);
        }
        let offset = rest.at(self.var, &0.into())?;
        self.multiple(&rest.derivative(self.var)?, &Expr::var(self.var), signs, &target.sub(&offset))
    }

    fn multiple(&mut self, factor: &Expr, expr: &Expr, signs: Signs, target: &Expr) -> Res<Option<Expr>> {
        let quotient = target.div(factor)?;
        let case = |sign| (factor.has_sign(Signs::of(sign)), expr, signs.times(sign), quotient.clone());
        let at_zero = self.known.simplify(&Expr::and([factor.has_sign(Signs::EQ), target.has_sign(-signs)]))?;
        let cases = match signs {
            Signs::EQ | Signs::NE => vec![(factor.has_sign(Signs::NE), expr, signs, quotient.clone())],
            _ => vec![case(1), case(-1)],
        };
        Ok(self.cases(cases)?.map(|solved| Expr::or([solved, at_zero])))
    }

    fn product(&mut self, expr: &Expr, signs: Signs, target: &Expr) -> Res<Option<Expr>> {
        let (with, without): (Vec<_>, Vec<_>) = expr.factors().1.into_iter().partition(|(own, _)| own.has(self.var));
        let [(base, exponent)] = &with[..] else { return Ok(None) };
        if !without.is_empty() {
            return self.multiple(&Expr::product(without)?, &base.pow(*exponent)?, signs, target);
        }
        if *exponent < 0 {
            return self.reciprocal(&base.pow(-exponent)?, signs, target);
        }
        let root = target.root(*exponent as u32)?;
        if exponent % 2 == 1 {
            return self.solve(base, signs, &root);
        }
        let below = Expr::and([target.has_sign(Signs::LT), signs.contains(1).into()]);
        let solved = self.magnitude(base, signs, &root)?;
        Ok(solved.map(|own| Expr::or([below, Expr::and([target.has_sign(Signs::GE), own])])))
    }

    /// `1/u - t` has the sign of `1/t - u` where `u` and `t` have the same sign, and else that of `u`.
    fn reciprocal(&mut self, u: &Expr, signs: Signs, target: &Expr) -> Res<Option<Expr>> {
        let inverse = target.pow(-1)?;
        if signs == Signs::EQ {
            return self.cases(vec![(target.has_sign(Signs::NE), u, signs, inverse)]);
        }
        let mut cases = Vec::new();
        for sign in [1, -1] {
            let same = target.has_sign(Signs::of(sign));
            let side = self.solve(u, Signs::of(sign), &0.into())?;
            let Some((side, near)) = side.zip(self.cases(vec![(same.clone(), u, -signs, inverse.clone())])?) else {
                return Ok(None);
            };
            cases.push(Expr::and([side, Expr::or([near, Expr::and([same.negated(), signs.contains(sign).into()])])]));
        }
        Ok(Some(Expr::or(cases)))
    }

    fn magnitude(&mut self, u: &Expr, signs: Signs, target: &Expr) -> Res<Option<Expr>> {
        let own = self.known.signs(u);
        if own.within(Signs::GE) || own.within(Signs::LE) {
            return self.solve(&if own.within(Signs::GE) { u.clone() } else { u.neg() }, signs, target);
        }
        let mut cases = Vec::new();
        for (signed, side) in [(u.clone(), Signs::GE), (u.neg(), Signs::GT)] {
            let is_side =
                if signs == Signs::EQ { Some(target.has_sign(side)) } else { self.solve(&signed, side, &0.into())? };
            let Some((is_side, solved)) = is_side.zip(self.solve(&signed, signs, target)?) else { return Ok(None) };
            cases.push(Expr::and([is_side, solved]));
        }
        Ok(Some(Expr::or(cases)))
    }

    fn call(&mut self, function: Elementary, u: &Expr, signs: Signs, target: &Expr) -> Res<Option<Expr>> {
        let around = |end: Expr, is_taken| [Some((end.neg(), is_taken)), Some((end, is_taken))];
        let ends = match function {
            Sin | Cos | Tan => return Ok(None),
            Acos => return self.call(Asin, u, -signs, &Expr::pi().half().sub(target)),
            Cosh => {
                return self.increasing(&u.abs(), signs, target, target.call(Acosh)?, [Some((1.into(), true)), None]);
            }
            Log | Sinh | Asinh | Atanh => [None, None],
            Exp => [Some((0.into(), false)), None],
            Acosh => [Some((0.into(), true)), None],
            Tanh => around(1.into(), false),
            Atan => around(Expr::pi().half(), false),
            Asin => around(Expr::pi().half(), true),
        };
        self.increasing(u, signs, target, target.call(function.inverse())?, ends)
    }

    /// For an increasing function of `u`, given the ends of its range, each with whether it is taken.
    fn increasing(
        &mut self,
        u: &Expr,
        signs: Signs,
        target: &Expr,
        preimage: Expr,
        ends: [Option<(Expr, bool)>; 2],
    ) -> Res<Option<Expr>> {
        let (mut outside, mut inside) = (Vec::new(), Vec::new());
        for (sign, end) in [1, -1].into_iter().zip(ends) {
            let Some((end, is_taken)) = end else { continue };
            let is_within = target.compare(if is_taken { Signs::GE } else { Signs::GT }.times(sign), &end).settled()?;
            outside.push(Expr::and([is_within.negated(), signs.contains(sign).into()]));
            inside.push(is_within);
        }
        let solved = self.cases(vec![(Expr::and(inside), u, signs, preimage)])?;
        Ok(solved.map(|own| Expr::or(outside.into_iter().chain([own]))))
    }
}

/// Whether the expression, as it is written, is of degree one in the variable.
pub fn is_affine(expr: &Expr, var: Var) -> bool {
    match expr.head() {
        _ if !expr.has(var) => true,
        _ if expr.size() > MAX_AFFINE_SIZE => false,
        Head::Var(_) => true,
        Head::Sum(..) => expr.args().iter().all(|own| recurse(|| is_affine(own, var))),
        Head::Product(exponents) => {
            let with: Vec<_> = expr.args().iter().zip(exponents).filter(|(own, _)| own.has(var)).collect();
            matches!(with[..], [(only, 1)] if recurse(|| is_affine(only, var)))
        }
        _ => false,
    }
}
