//! Conditions in negation normal form, and the choice between two expressions.

use super::{Expr, Head, Rewrites};
use crate::algebra::{Rational, Signs, Var};
use crate::budget::{count_ticks, recurse};
use rustc_hash::FxHashMap;

impl From<bool> for Expr {
    fn from(value: bool) -> Expr {
        Expr::intern(if value { Head::And } else { Head::Or }, vec![])
    }
}

impl Expr {
    /// The truth of a condition that is a constant.
    pub fn truth(&self) -> Option<bool> {
        (self.args().is_empty() && matches!(self.head(), Head::And | Head::Or)).then(|| *self.head() == Head::And)
    }

    pub fn as_atom(&self) -> Option<(&Expr, Signs)> {
        if let Head::Atom(signs) = self.head() { Some((&self.args()[0], *signs)) } else { None }
    }

    pub fn has_sign(&self, signs: Signs) -> Expr {
        if self.signs() & signs == Signs::NONE || self.signs().within(signs) {
            return (self.signs() & signs != Signs::NONE).into();
        }
        let (unit, rest) = self.primitive();
        let signs = match signs.times(unit.sign()) {
            signs if signs & rest.signs() == Signs::EQ => Signs::EQ,
            signs => signs,
        };
        if let Some(simpler) = rest.with_same_sign() {
            return recurse(|| simpler.has_sign(signs));
        }
        if let Head::Sum(weights, constant) = rest.head()
            && constant.is_zero()
            && weights.iter().zip(rest.args()).all(|(weight, own)| own.signs().times(weight.sign()).within(Signs::GE))
            && signs.contains(0) != signs.contains(1)
        {
            // A sum of terms that are not negative is zero exactly where they all are.
            let each = if signs.contains(0) { Signs::EQ } else { Signs::NE };
            return Expr::junction(each == Signs::EQ, rest.args().iter().map(|own| recurse(|| own.has_sign(each))));
        }
        let asks_for_zero = signs == Signs::EQ || signs == Signs::NE;
        if let Head::Product(exponents) = rest.head()
            && asks_for_zero
        {
            let dividends = rest.args().iter().zip(exponents).filter(|(_, exponent)| **exponent > 0);
            return Expr::junction(signs == Signs::NE, dividends.map(|(factor, _)| recurse(|| factor.has_sign(signs))));
        }
        Expr::intern(Head::Atom(signs), vec![rest])
    }

    pub fn compare(&self, signs: Signs, other: &Expr) -> Expr {
        self.sub(other).has_sign(signs)
    }

    /// A smaller expression that has the same sign wherever this one has a value.
    pub fn with_same_sign(&self) -> Option<Expr> {
        match (self.head(), self.args()) {
            (Head::Call(function), [arg]) if function.keeps_sign() => Some(arg.clone()),
            (Head::Root(_), [arg]) => Some(arg.clone()),
            (Head::Sum(weights, constant), [a, b]) if constant.is_zero() && weights[0] == -&weights[1] => {
                let ((function, a), (other, b)) = (a.as_call()?, b.as_call()?);
                (function == other && function.is_increasing()).then(|| a.sub(b).times(&weights[0]))
            }
            (Head::Product(exponents), factors) if factors.iter().any(|own| own.signs() == Signs::GT) => {
                let others = factors.iter().cloned().zip(exponents.iter().copied());
                Expr::product(others.filter(|(factor, _)| factor.signs() != Signs::GT)).ok()
            }
            _ => None,
        }
    }

    pub fn junction(is_and: bool, parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut members: Vec<Expr> = Vec::new();
        let mut signs_of: FxHashMap<Expr, Signs> = FxHashMap::default();
        for member in parts.into_iter().flat_map(|part| part.members(is_and).to_vec()) {
            count_ticks(5);
            let Some((expr, signs)) = member.as_atom() else {
                members.push(member);
                continue;
            };
            let joined = signs_of.entry(expr.clone()).or_insert(signs);
            *joined = if is_and { *joined & signs } else { *joined | signs };
        }
        for (expr, signs) in signs_of {
            match signs {
                Signs::NONE | Signs::ALL => return (signs == Signs::ALL).into(),
                _ => members.push(Expr::intern(Head::Atom(signs), vec![expr])),
            }
        }
        members.sort();
        members.dedup();
        match &members[..] {
            _ if members.iter().any(|member| member.truth() == Some(!is_and)) => (!is_and).into(),
            [only] => only.clone(),
            _ => Expr::intern(if is_and { Head::And } else { Head::Or }, members),
        }
    }

    pub fn and(parts: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::junction(true, parts)
    }

    pub fn or(parts: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::junction(false, parts)
    }

    fn members(&self, is_and: bool) -> &[Expr] {
        if *self.head() == if is_and { Head::And } else { Head::Or } { self.args() } else { std::slice::from_ref(self) }
    }

    pub fn conjuncts(&self) -> &[Expr] {
        self.members(true)
    }

    pub fn disjuncts(&self) -> &[Expr] {
        self.members(false)
    }

    pub fn negated(&self) -> Expr {
        self.negated_with(&mut Rewrites::default())
    }

    fn negated_with(&self, done: &mut Rewrites) -> Expr {
        if let Some((expr, signs)) = self.as_atom() {
            return expr.has_sign(!signs);
        }
        if let Some(known) = done.get(self) {
            return known.clone();
        }
        let members: Vec<Expr> = self.args().iter().map(|member| recurse(|| member.negated_with(done))).collect();
        done.entry(self.clone()).or_insert(Expr::junction(*self.head() == Head::Or, members)).clone()
    }

    /// A choice between real expressions.
    pub fn ite(condition: &Expr, then: &Expr, otherwise: &Expr) -> Expr {
        if condition.truth().is_some() || then == otherwise {
            return if condition.truth() == Some(false) { otherwise } else { then }.clone();
        }
        if let Some((tested, signs)) = condition.as_atom()
            && signs.contains(1) != signs.contains(-1)
            && then.add(otherwise) == 0.into()
            && let (unit, rest) = if signs.contains(1) { then } else { otherwise }.primitive()
            && rest == *tested
        {
            return tested.abs().times(&unit);
        }
        Expr::real(Head::Ite, vec![condition.clone(), then.clone(), otherwise.clone()])
    }

    /// The weight and the rest, if the variable is a summand and occurs nowhere else.
    pub fn linear_in(&self, var: Var) -> Option<(Rational, Expr)> {
        let (summands, constant) = self.summands();
        let (with, without): (Vec<_>, Vec<_>) = summands.into_iter().partition(|(_, summand)| summand.has(var));
        let [(weight, only)] = &with[..] else { return None };
        only.as_var().map(|_| (weight.clone(), Expr::linear(without, constant)))
    }

    /// For an atom that compares a variable with a closed expression: the two, and the signs of their difference.
    pub fn as_bound(&self) -> Option<(Var, Signs, Expr)> {
        let ((expr, signs), &[var]) = (self.as_atom()?, self.vars()) else { return None };
        let (weight, rest) = expr.linear_in(var)?;
        Some((var, signs.times(weight.sign()), rest.times(&-&weight.recip())))
    }
}
