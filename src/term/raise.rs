//! From expressions and exact values back to terms.

use super::{Binder, MAX_ROOT_DEGREE, Op, Sort, TermId, Terms};
use crate::algebra::{Int, Rational, Signs, Var};
use crate::budget::recurse;
use crate::symbolic::{Exact, Expr, Head};
use rustc_hash::FxHashMap;

impl Terms {
    /// A value of any sort.
    pub fn exact(&mut self, value: &Exact, sort: Sort) -> TermId {
        match value {
            Exact::Algebraic(value) => self.value(value.clone(), sort),
            Exact::Closed(expr) => self.of_expr(expr, &|_| TermId(0)),
        }
    }

    /// A term with the expression's value wherever that has one.
    pub fn of_expr(&mut self, expr: &Expr, term_of: &dyn Fn(Var) -> TermId) -> TermId {
        let mut raising = Raising { terms: self, term_of, known: FxHashMap::default() };
        raising.term(expr)
    }

    /// Two terms whose difference is the expression.
    pub(super) fn sides_of(&mut self, expr: &Expr, term_of: &dyn Fn(Var) -> TermId) -> [TermId; 2] {
        Raising { terms: self, term_of, known: FxHashMap::default() }.sides(expr)
    }
}

struct Raising<'a> {
    terms: &'a mut Terms,
    term_of: &'a dyn Fn(Var) -> TermId,
    known: FxHashMap<Expr, TermId>,
}

impl Raising<'_> {
    fn term(&mut self, expr: &Expr) -> TermId {
        if let Some(&known) = self.known.get(expr) {
            return known;
        }
        let term = recurse(|| self.raise(expr));
        self.known.insert(expr.clone(), term);
        term
    }

    fn over_args(&mut self, op: Op, expr: &Expr) -> TermId {
        let args: Vec<TermId> = expr.args().iter().map(|arg| self.term(arg)).collect();
        self.terms.apply(op, &args)
    }

    fn raise(&mut self, expr: &Expr) -> TermId {
        match expr.head() {
            Head::Number(value) => self.terms.number(value.clone()),
            Head::Pi => self.terms.apply(Op::Pi, &[]),
            Head::Var(var) => self.terms.as_real((self.term_of)(*var)),
            Head::Solution(..) => {
                let index = self.terms.solutions.insert_full(expr.clone()).0;
                self.terms.intern(Op::Solution(index as u32), &[], Sort::Real, Binder::Model)
            }
            // Its guard makes any value serve.
            Head::Undefined => self.terms.number(0),
            Head::Sum(..) => self.sum(expr.summands()),
            Head::Product(_) => self.multiple(&Rational::ONE, expr),
            Head::Root(degree) if *degree > MAX_ROOT_DEGREE => self.high_root(&expr.args()[0], *degree),
            Head::Root(degree) => self.over_args(Op::Root(*degree), expr),
            Head::Call(function) => self.over_args((*function).into(), expr),
            Head::Abs => {
                let arg = self.term(&expr.args()[0]);
                self.terms.abs(arg)
            }
            Head::Floor => {
                let floor = self.over_args(Op::Floor, expr);
                self.terms.as_real(floor)
            }
            Head::Ite => self.over_args(Op::Ite, expr),
            Head::And => self.over_args(Op::And, expr),
            Head::Or => self.over_args(Op::Or, expr),
            Head::Atom(signs) => {
                let [left, right] = self.sides(&expr.args()[0]);
                self.terms.apply(Op::Compare(*signs), &[left, right])
            }
        }
    }

    /// A root whose degree no script may write, as a power.
    fn high_root(&mut self, radicand: &Expr, degree: u32) -> TermId {
        let args = [self.term(&radicand.abs()), self.terms.number(Rational::from(i64::from(degree)).recip())];
        let size = self.terms.apply(Op::RealPower, &args);
        let choice = [self.term(&radicand.has_sign(Signs::LT)), self.terms.apply(Op::Neg, &[size]), size];
        if radicand.signs().within(Signs::GE) { size } else { self.terms.apply(Op::Ite, &choice) }
    }

    /// Two terms whose difference is the expression, without a leading minus.
    fn sides(&mut self, expr: &Expr) -> [TermId; 2] {
        let (summands, constant) = expr.summands();
        let (left, right): (Vec<_>, Vec<_>) =
            summands.into_iter().partition(|(weight, own)| weight.sign() > 0 && (expr.is_closed() || !own.is_closed()));
        let right = right.into_iter().map(|(weight, own)| (-&weight, own)).collect();
        [self.sum((left, Rational::ZERO)), self.sum((right, -&constant))]
    }

    fn sum(&mut self, (mut summands, constant): (Vec<(Rational, Expr)>, Rational)) -> TermId {
        summands.extend((!constant.is_zero()).then(|| (constant, 1.into())));
        summands.sort_by_key(|(weight, _)| weight.sign() < 0);
        let args: Vec<TermId> = summands.iter().map(|(weight, own)| self.multiple(weight, own)).collect();
        self.terms.apply(Op::Add, &args)
    }

    /// The product as one quotient. A sum among its factors gets whole weights, if those are short.
    fn multiple(&mut self, weight: &Rational, expr: &Expr) -> TermId {
        let (mut weight, mut sides) = (weight.clone(), [vec![], vec![]]);
        for (mut base, exponent) in expr.factors().1 {
            let (summands, constant) = base.summands();
            let scale = summands.iter().fold(constant.den().clone(), |scale, own| scale.lcm(own.0.den()));
            if let Ok(power) = Rational::from(scale.clone()).pow(exponent.unsigned_abs().min(2))
                && scale.bits() < 16
                && exponent.abs() <= 2
            {
                (base, weight) =
                    (base.times(&scale.into()), if exponent > 0 { &weight / &power } else { &weight * &power });
            }
            let base = self.term(&base);
            sides[usize::from(exponent < 0)].push(self.terms.apply(Op::Pow(exponent.unsigned_abs()), &[base]));
        }
        if sides.iter().all(Vec::is_empty) {
            return self.terms.number(weight);
        }
        for (side, number) in [(0, weight.num().abs()), (1, weight.den().clone())] {
            if number != Int::ONE || (side == 0 && sides[0].is_empty()) {
                sides[side].insert(0, self.terms.number(Rational::from(number)));
            }
        }
        let args: Vec<TermId> =
            sides.iter().filter(|side| !side.is_empty()).map(|side| self.terms.apply(Op::Mul, side)).collect();
        let size = if let [only] = args[..] { only } else { self.terms.apply(Op::Div, &args) };
        if weight.sign() < 0 { self.terms.apply(Op::Neg, &[size]) } else { size }
    }
}
