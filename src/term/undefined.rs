//! The two readings of a term outside an operator's domain, and the translation of one into the other.
//!
//! Under `Exclude` a term may have no value, and connectives follow Kleene's strong logic. That logic is monotone: a
//! term that has a value has the same one however the open values are chosen. So "has a value" and "is true" can be
//! said by ordinary terms, on which no open value has any effect, and nothing below this file needs a third truth value.

use super::operator::that;
use super::{Op, TermId, Terms};
use crate::budget::{Res, charge, fault, recurse};
use rustc_hash::FxHashMap;

/// What a quotient by zero, an even root of a negative number and their like mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Undefined {
    /// Outside its domain an operator is an unknown function, as in SMT-LIB.
    #[default]
    Any,
    /// Such a term has no value, and an atom over it is neither true nor false. A solution makes every assertion true.
    Exclude,
}

impl Undefined {
    /// An ordinary term that is true exactly where the condition is true under this reading.
    pub fn holds(self, terms: &mut Terms, condition: TermId) -> Res<TermId> {
        match self {
            Undefined::Any => Ok(condition),
            Undefined::Exclude => Kleene::new(terms).is(condition, true),
        }
    }

    /// Ordinary terms that are all true exactly where the conditions are true, and the asked terms have values.
    pub fn solutions(self, terms: &mut Terms, conditions: &[TermId], asked: &[TermId]) -> Res<Vec<TermId>> {
        let mut parts = conditions.iter().map(|&condition| self.holds(terms, condition)).collect::<Res<Vec<_>>>()?;
        for &term in asked {
            parts.extend(self.domain(terms, term)?);
        }
        Ok(parts)
    }

    /// An ordinary term that is true exactly where the term has a value; `None` if it has one everywhere.
    pub fn domain(self, terms: &mut Terms, term: TermId) -> Res<Option<TermId>> {
        if self == Undefined::Any || !terms.is_partial(term) {
            return Ok(None);
        }
        Kleene::new(terms).has_value(term).map(Some)
    }
}

impl Terms {
    /// A term that has a value everywhere: zero stands for each operator outside its domain.
    pub fn totalised(&mut self, term: TermId) -> Res<TermId> {
        self.rewrite(term, &mut FxHashMap::default(), &|terms, part| {
            if !terms.may_leave_domain(terms.op(part), terms.args(part)) {
                return Ok(part);
            }
            let zero = terms.value(0, terms.sort(part));
            Ok(terms.or_outside(part, zero))
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Claim {
    HasValue,
    Is(bool),
}

struct Kleene<'a> {
    terms: &'a mut Terms,
    known: FxHashMap<(TermId, Claim), TermId>,
}

impl Kleene<'_> {
    fn new(terms: &mut Terms) -> Kleene<'_> {
        Kleene { terms, known: FxHashMap::default() }
    }

    fn has_value(&mut self, term: TermId) -> Res<TermId> {
        if self.terms.is_partial(term) { self.translated(term, Claim::HasValue) } else { Ok(self.terms.truth(true)) }
    }

    fn is(&mut self, term: TermId, truth: bool) -> Res<TermId> {
        if self.terms.is_partial(term) {
            self.translated(term, Claim::Is(truth))
        } else {
            Ok(self.literal(term, truth))
        }
    }

    fn translated(&mut self, term: TermId, claim: Claim) -> Res<TermId> {
        if let Some(&known) = self.known.get(&(term, claim)) {
            return Ok(known);
        }
        charge(20)?;
        let result = recurse(|| match claim {
            Claim::HasValue => self.value_condition(term),
            Claim::Is(truth) => self.truth_condition(term, truth),
        })?;
        self.known.insert((term, claim), result);
        Ok(result)
    }

    fn literal(&mut self, term: TermId, truth: bool) -> TermId {
        if truth { term } else { self.terms.not(term) }
    }

    fn all(&mut self, parts: &[TermId]) -> TermId {
        let needed = parts.iter().copied().filter(|&part| self.terms.op(part) != Op::Truth(true));
        let mut needed: Vec<TermId> = needed.collect();
        needed.dedup();
        self.terms.apply(Op::And, &needed)
    }

    /// The checker builds the same condition, so its shape is part of the proof format.
    fn value_condition(&mut self, term: TermId) -> Res<TermId> {
        let (op, args) = (self.terms.op(term), self.terms.args(term).to_vec());
        if op == Op::Exists {
            let cases = [self.is(term, true)?, self.is(term, false)?];
            return Ok(self.terms.apply(Op::Or, &cases));
        }
        let mut conditions = args.iter().map(|&arg| self.has_value(arg)).collect::<Res<Vec<_>>>()?;
        if op == Op::And || op == Op::Or {
            let mut cases = vec![self.all(&conditions)];
            for (&part, &has_value) in args.iter().zip(&conditions) {
                let decides = self.literal(part, op == Op::Or);
                cases.push(self.all(&[has_value, decides]));
            }
            return Ok(self.terms.apply(Op::Or, &cases));
        }
        if op == Op::Ite {
            for branch in [1, 2] {
                if self.terms.is_partial(args[branch]) {
                    let is_not_taken = self.literal(args[0], branch == 2);
                    conditions[branch] = self.terms.apply(Op::Or, &[is_not_taken, conditions[branch]]);
                }
            }
        }
        if self.terms.may_leave_domain(op, &args) {
            conditions.extend(self.terms.is_inside(term, true));
        }
        Ok(self.all(&conditions))
    }

    fn truth_condition(&mut self, term: TermId, truth: bool) -> Res<TermId> {
        let args = self.terms.args(term).to_vec();
        match self.terms.op(term) {
            Op::Not => self.is(args[0], !truth),
            op @ (Op::And | Op::Or) => {
                let parts = args.iter().map(|&part| self.is(part, truth)).collect::<Res<Vec<_>>>()?;
                Ok(self.terms.apply(if (op == Op::And) == truth { Op::And } else { Op::Or }, &parts))
            }
            Op::Ite => {
                let choice = [args[0], self.is(args[1], truth)?, self.is(args[2], truth)?];
                let parts = [self.has_value(args[0])?, self.terms.apply(Op::Ite, &choice)];
                Ok(self.all(&parts))
            }
            Op::Exists => {
                let (bound, body) = if truth {
                    (args[..args.len() - 1].to_vec(), args[args.len() - 1])
                } else {
                    self.terms.prefix(term)
                };
                let body = self.is(body, truth)?;
                // An axiom that defines a function stays one, beside the claim that its right side has a value.
                let is_split = !truth && self.terms.op(body) == Op::And && self.terms.args(body).len() == 2;
                let bodies = if is_split { self.terms.args(body).to_vec() } else { vec![body] };
                let parts =
                    bodies.into_iter().map(|body| self.quantified(truth, &bound, body)).collect::<Res<Vec<_>>>()?;
                Ok(self.all(&parts))
            }
            Op::Iff | Op::Compare(_) | Op::Apply | Op::Truth(_) | Op::Symbol(_) => {
                let parts = [self.has_value(term)?, self.literal(term, truth)];
                Ok(self.all(&parts))
            }
            that!(give_polynomials) | that!(need_a_variable) => Err(fault("a number is asked for its truth")),
        }
    }

    /// The quantifier gets variables of its own, since two that shared a witness would lose models.
    fn quantified(&mut self, is_existential: bool, bound: &[TermId], body: TermId) -> Res<TermId> {
        let quantified = self.terms.quantify(is_existential, bound.iter().copied(), body);
        self.terms.rewrite(quantified, &mut FxHashMap::default(), &|_, term| Ok(term))
    }
}
