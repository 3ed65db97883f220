//! Terms as literals and polynomials, in the normal form in which the checker reads a script.
//!
//! The two have to agree on which connectives and operators are the same, or the checker rejects the proof. So this
//! simplifies exactly as much as "Reading a script" in docs/proof-format.md says, and no more.

use super::normal::arithmetic;
use crate::algebra::{Algebraic, Fraction, Poly, Rational, Var};
use crate::budget::{Res, charge, fault, recurse};
use crate::proof::{Claim, Definition, Encoding, Literal};
use crate::term::{Op, Sort, TermId, Terms, Undefined, that};
use rustc_hash::FxHashMap;

const NOT_IN_SCOPE: &str = "a term that proofs do not cover is encoded";

struct Pass<'a> {
    terms: &'a Terms,
    to: &'a mut Encoding,
    literals: FxHashMap<TermId, Literal>,
    fractions: FxHashMap<TermId, Fraction>,
}

impl Encoding {
    /// An assertion that is true under `Exclude` has a value, and is true for all open values. Both are asserted.
    pub fn of(terms: &mut Terms, assertions: &[TermId], undefined: Undefined) -> Res<Encoding> {
        let domains = assertions.iter().map(|&term| undefined.domain(terms, term)).collect::<Res<Vec<_>>>()?;
        let (terms, mut encoding) = (&*terms, Encoding { undefined, ..Encoding::default() });
        let mut pass = Pass { terms, to: &mut encoding, literals: Default::default(), fractions: Default::default() };
        for (&assertion, domain) in assertions.iter().zip(domains) {
            let parts = terms.subterms(&[assertion], |term| pass.literals.contains_key(&term));
            if parts.into_iter().all(|term| is_in_scope(terms, term)) {
                for term in std::iter::once(assertion).chain(domain) {
                    let literal = pass.literal(term)?;
                    pass.to.asserted.push(literal);
                }
            } else {
                pass.to.is_relaxed = true;
            }
        }
        Ok(encoding)
    }
}

fn is_in_scope(terms: &Terms, term: TermId) -> bool {
    match terms.op(term) {
        _ if matches!(terms.sort(term), Sort::Declared(_)) => false,
        Op::Number(_) => terms.constant(term).is_some_and(|value| value.is_rational() || as_radical(value).is_some()),
        Op::RootOf(_) | Op::Floor | Op::IntDiv | Op::Mod | Op::Apply | Op::Exists | that!(are_transcendental) => false,
        Op::Truth(_) | Op::Symbol(_) | Op::Not | Op::And | Op::Or | Op::Iff | Op::Ite | Op::Compare(_) => true,
        Op::Add | Op::Neg | Op::Mul | Op::Div | Op::Pow(_) | Op::Root(_) | Op::ToReal => true,
    }
}

/// The positive number, and the least degree, of which the value or its negation is the root.
fn as_radical(value: &Algebraic) -> Option<(Rational, u32)> {
    let poly = value.minimal_polynomial();
    let [constant, middle @ .., lead] = poly.coefficients() else { return None };
    let radicand = Rational::new(constant.abs(), lead.abs());
    middle.iter().all(|coefficient| coefficient.is_zero()).then_some((radicand, poly.degree() as u32))
}

impl Pass<'_> {
    fn var(&mut self, definition: Definition) -> Var {
        self.to.definitions.insert_full(definition).0 as Var
    }

    fn name(&mut self, definition: Definition) -> Literal {
        let var = self.var(definition);
        self.to.journal.literal(Claim::Bool(var))
    }

    fn value(&mut self, definition: Definition) -> Fraction {
        Poly::var(self.var(definition)).into()
    }

    fn literal(&mut self, term: TermId) -> Res<Literal> {
        if let Some(&known) = self.literals.get(&term) {
            return Ok(known);
        }
        charge(10)?;
        let literal = recurse(|| self.new_literal(term))?;
        self.literals.insert(term, literal);
        Ok(literal)
    }

    fn new_literal(&mut self, term: TermId) -> Res<Literal> {
        let args = self.terms.args(term);
        if let Op::Compare(signs) = self.terms.op(term) {
            let difference = self.real(args[0])?.compare(&self.real(args[1])?);
            return Ok(self.to.journal.compare(&difference, signs));
        }
        let parts = args.iter().map(|&arg| self.literal(arg)).collect::<Res<Vec<Literal>>>()?;
        Ok(match self.terms.op(term) {
            Op::Truth(value) => Literal::TRUE.with(value),
            Op::Symbol(_) => self.name(Definition::Bool(self.terms.name(term).into())),
            Op::Not => !parts[0],
            Op::And => self.and(parts),
            Op::Or => !self.and(parts.into_iter().map(|part| !part).collect()),
            Op::Iff => self.choice(parts[0], parts[1], !parts[1]),
            Op::Ite => self.choice(parts[0], parts[1], parts[2]),
            Op::Compare(_) | Op::Apply | Op::Exists | that!(give_polynomials) | that!(need_a_variable) => {
                return Err(fault(NOT_IN_SCOPE));
            }
        })
    }

    fn and(&mut self, mut parts: Vec<Literal>) -> Literal {
        parts.retain(|&part| part != Literal::TRUE);
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => Literal::TRUE,
            [Literal::FALSE, ..] => Literal::FALSE,
            [only] => only,
            _ => self.name(Definition::And(parts)),
        }
    }

    fn choice(&mut self, condition: Literal, then: Literal, otherwise: Literal) -> Literal {
        match condition {
            Literal::TRUE => then,
            Literal::FALSE => otherwise,
            _ => self.name(Definition::Choice(condition, then, otherwise)),
        }
    }

    fn real(&mut self, term: TermId) -> Res<Fraction> {
        if let Some(known) = self.fractions.get(&term) {
            return Ok(known.clone());
        }
        charge(10)?;
        let fraction = recurse(|| self.new_real(term))?;
        if self.terms.is_shared(term) {
            self.fractions.insert(term, fraction.clone());
        }
        Ok(fraction)
    }

    fn new_real(&mut self, term: TermId) -> Res<Fraction> {
        let args = self.terms.args(term);
        if let Some(value) = self.terms.constant(term) {
            return Ok(self.number(value));
        }
        if self.terms.op(term) == Op::Ite {
            return Ok(match (self.literal(args[0])?, self.real(args[1])?, self.real(args[2])?) {
                (Literal::TRUE, chosen, _) | (Literal::FALSE, _, chosen) => chosen,
                (condition, then, otherwise) => self.value(Definition::RealChoice(condition, then, otherwise)),
            });
        }
        let parts = args.iter().map(|&arg| self.real(arg)).collect::<Res<Vec<Fraction>>>()?;
        match self.terms.op(term) {
            Op::Symbol(_) => {
                self.to.is_relaxed |= self.terms.sort(term) == Sort::Int;
                Ok(self.value(Definition::Real(self.terms.name(term).into())))
            }
            op @ (Op::Add | Op::Neg | Op::Mul | Op::Pow(_)) => arithmetic(op, parts),
            Op::ToReal => Ok(parts[0].clone()),
            Op::Div if parts[1].as_constant().is_some_and(|value| !value.is_zero()) => arithmetic(Op::Div, parts),
            Op::Div => Ok(self.value(Definition::Quotient(parts[0].clone(), parts[1].clone()))),
            Op::Root(degree) => {
                let root = parts[0].as_constant().map(|value| Algebraic::from(value).root(degree)).transpose()?;
                Ok(match root.flatten() {
                    Some(root) => self.number(&root),
                    None => self.value(Definition::Radical(parts[0].clone(), degree)),
                })
            }
            that!(give_truths)
            | Op::Number(_)
            | Op::Ite
            | Op::Apply
            | Op::RootOf(_)
            | Op::Floor
            | Op::IntDiv
            | Op::Mod
            | that!(are_transcendental) => Err(fault(NOT_IN_SCOPE)),
        }
    }

    /// A rational, or plus or minus the root of one.
    fn number(&mut self, value: &Algebraic) -> Fraction {
        let Some((radicand, degree)) = as_radical(value).filter(|_| !value.is_rational()) else {
            return Fraction::constant(value.rational().unwrap_or(&Rational::ZERO));
        };
        let root = self.value(Definition::Radical(Fraction::constant(&radicand), degree));
        if value.sign() < 0 { root.negated() } else { root }
    }
}
