//! From quantifier-free formulas back to terms.

use crate::algebra::{Int, Poly, Rational, Sign, Var};
use crate::budget::{Res, recurse};
use crate::formula::{Atom, Formula};
use crate::term::{Op, TermId, Terms};

impl Terms {
    /// Powers are written as products, which every solver reads.
    pub fn raise_poly(&mut self, poly: &Poly, term_of: &dyn Fn(Var) -> TermId) -> TermId {
        let mut summands = Vec::new();
        for (monomial, coefficient) in poly.terms() {
            let number =
                (monomial.is_one() || !coefficient.is_one()).then(|| self.number(Rational::from(coefficient.clone())));
            let powers = monomial
                .powers()
                .rev()
                .flat_map(|(var, exponent)| std::iter::repeat_n(term_of(var), exponent as usize));
            summands.push(self.apply(Op::Mul, &number.into_iter().chain(powers).collect::<Vec<_>>()));
        }
        if summands.is_empty() { self.number(0) } else { self.apply(Op::Add, &summands) }
    }

    /// The term `(offset + slope·√radicand) / den`, with common factors cancelled.
    pub fn raise_root(
        &mut self,
        parts: (Poly, Poly, Poly),
        mut slope: Sign,
        term_of: &dyn Fn(Var) -> TermId,
    ) -> Res<TermId> {
        let (mut offset, mut radicand, mut den) = parts;
        if den.leading_sign() < 0 {
            (offset, den, slope) = (offset.neg(), den.neg(), -slope);
        }
        for factor in [2, 2, 2, 3, 5].map(Int::from) {
            let divides = |divisor: &Int, poly: &Poly| poly.content().div_exact(divisor).is_some();
            let square = &factor * &factor;
            if divides(&factor, &offset) && divides(&factor, &den) && divides(&square, &radicand) {
                (offset, radicand, den) = (offset.unscale(&factor), radicand.unscale(&square), den.unscale(&factor));
            }
        }
        let mut summands = Vec::from_iter((!offset.is_zero()).then(|| self.raise_poly(&offset, term_of)));
        if slope != 0 && !radicand.is_zero() {
            let radicand = self.raise_poly(&radicand, term_of);
            let radical = self.root(radicand, 2)?;
            summands.push(if slope < 0 { self.apply(Op::Neg, &[radical]) } else { radical });
        }
        let args = [self.apply(Op::Add, &summands), self.raise_poly(&den, term_of)];
        Ok(if den.is_one() { args[0] } else { self.apply(Op::Div, &args) })
    }

    pub fn raise(&mut self, formula: &Formula, term_of: &dyn Fn(Var) -> TermId) -> TermId {
        self.raise_with(formula, term_of, &|_, _| None)
    }

    /// `own_term` may give an atom a term of its own.
    pub(super) fn raise_with(
        &mut self,
        formula: &Formula,
        term_of: &dyn Fn(Var) -> TermId,
        own_term: &dyn Fn(&mut Terms, &Atom) -> Option<TermId>,
    ) -> TermId {
        match formula {
            Formula::Atom(atom) if let Some(term) = own_term(self, atom) => term,
            Formula::Const(value) => self.truth(*value),
            Formula::Bool(var, true) => term_of(*var),
            Formula::Bool(var, false) => self.not(term_of(*var)),
            Formula::Atom(atom) => {
                let sides = [self.raise_poly(&atom.poly, term_of), self.number(0)];
                self.apply(Op::Compare(atom.signs), &sides)
            }
            Formula::And(_) | Formula::Or(_) | Formula::Quantified(_) => {
                debug_assert!(!matches!(formula, Formula::Quantified(_)));
                let parts: Vec<TermId> = formula
                    .children()
                    .iter()
                    .map(|part| recurse(|| self.raise_with(part, term_of, own_term)))
                    .collect();
                self.apply(if formula.is_and() { Op::And } else { Op::Or }, &parts)
            }
        }
    }
}
