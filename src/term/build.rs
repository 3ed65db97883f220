//! The operators that are made of others.

use super::{Op, Region, Sort, TermId, Terms};
use crate::algebra::Signs;
use crate::budget::Res;

/// A higher root of a number stays a term until it is needed.
const MAX_FOLDED_DEGREE: u32 = 64;

impl Terms {
    pub fn not(&mut self, term: TermId) -> TermId {
        self.apply(Op::Not, &[term])
    }

    pub fn equal(&mut self, a: TermId, b: TermId) -> TermId {
        self.apply(if self.sort(a) == Sort::Bool { Op::Iff } else { Op::Compare(Signs::EQ) }, &[a, b])
    }

    pub fn differ(&mut self, a: TermId, b: TermId) -> TermId {
        if self.sort(a) != Sort::Bool {
            return self.apply(Op::Compare(Signs::NE), &[a, b]);
        }
        let equal = self.equal(a, b);
        self.not(equal)
    }

    pub fn has_sign(&mut self, term: TermId, signs: Signs) -> TermId {
        let zero = self.value(0, self.sort(term));
        self.apply(Op::Compare(signs), &[term, zero])
    }

    /// The condition that the term's own operator is inside its domain, or that it is not. `None` if it has no other.
    pub fn is_inside(&mut self, term: TermId, truth: bool) -> Option<TermId> {
        Some(match self.op(term).row().domain?.region {
            Region::Signs(position, signs) => {
                self.has_sign(self.args(term)[position], if truth { signs } else { !signs })
            }
            Region::Special => self.special_domain(term, truth),
        })
    }

    /// The term, with `open` as its value wherever its own operator is outside its domain.
    pub fn or_outside(&mut self, term: TermId, open: TermId) -> TermId {
        let Some(is_outside) = self.is_inside(term, false) else { return term };
        self.apply(Op::Ite, &[is_outside, open, term])
    }

    pub fn abs(&mut self, term: TermId) -> TermId {
        let args = [self.has_sign(term, Signs::LT), self.apply(Op::Neg, &[term]), term];
        self.apply(Op::Ite, &args)
    }

    pub fn quantify(&mut self, is_existential: bool, bound: impl IntoIterator<Item = TermId>, body: TermId) -> TermId {
        let mut args: Vec<TermId> = bound.into_iter().collect();
        if args.is_empty() {
            return body;
        }
        args.push(if is_existential { body } else { self.not(body) });
        let exists = self.apply(Op::Exists, &args);
        if is_existential { exists } else { self.not(exists) }
    }

    /// The first if the difference has one of these signs, else the second: `LE` gives the minimum.
    pub fn extreme(&mut self, signs: Signs, a: TermId, b: TermId) -> TermId {
        let is_first = self.apply(Op::Compare(signs), &[a, b]);
        self.apply(Op::Ite, &[is_first, a, b])
    }

    /// `min` or `max`, if the term is what `extreme` makes.
    pub fn as_extreme(&self, term: TermId) -> Option<&'static str> {
        let (Op::Ite, [condition, branches @ ..]) = (self.op(term), self.args(term)) else { return None };
        let names = [(Signs::LE, "min"), (Signs::GE, "max")];
        let (_, name) = names.into_iter().find(|&(signs, _)| self.op(*condition) == Op::Compare(signs))?;
        (self.args(*condition) == branches).then_some(name)
    }

    /// A root of a rational number is a number, if it is real.
    pub fn root(&mut self, radicand: TermId, degree: u32) -> Res<TermId> {
        if degree == 1 {
            return Ok(self.apply(Op::ToReal, &[radicand]));
        }
        let constant = self.constant(radicand).filter(|value| value.is_rational() && degree <= MAX_FOLDED_DEGREE);
        Ok(match constant.map(|value| value.root(degree)).transpose()?.flatten() {
            Some(root) => self.number(root),
            None => self.apply(Op::Root(degree), &[radicand]),
        })
    }

    /// The term as one of a sort that it fits.
    pub fn coerce(&mut self, term: TermId, sort: Sort) -> TermId {
        if sort == Sort::Real { self.apply(Op::ToReal, &[term]) } else { term }
    }

    /// An integer as a real, and any other term as it is.
    pub fn as_real(&mut self, term: TermId) -> TermId {
        if self.sort(term) == Sort::Int { self.apply(Op::ToReal, &[term]) } else { term }
    }

    /// The body with values in place of the symbols.
    pub fn instantiate(&mut self, body: TermId, symbols: &[TermId], values: &[TermId]) -> Res<TermId> {
        let pairs = symbols.iter().zip(values).map(|(&symbol, &value)| (symbol, self.coerce(value, self.sort(symbol))));
        let mut replaced = pairs.collect();
        self.rewrite(body, &mut replaced, &|_, term| Ok(term))
    }
}
