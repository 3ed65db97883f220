//! Terms as polynomials in their other parts, and back: a normal form for printing.

use crate::algebra::{Fraction, Poly, Rational, Var};
use crate::budget::{Res, fault, recurse};
use crate::term::{MAX_ROOT_DEGREE, Op, Sort, TermId, Terms};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Each part that is no sum, product or rational number is a variable.
#[derive(Default)]
struct Expansion {
    parts: IndexSet<TermId, FxBuildHasher>,
    known: FxHashMap<TermId, Fraction>,
}

impl Expansion {
    fn of(&mut self, terms: &Terms, term: TermId) -> Res<Fraction> {
        if let Some(known) = self.known.get(&term) {
            return Ok(known.clone());
        }
        terms.charge(10)?;
        let fraction = match terms.rational(term) {
            Some(value) => Fraction::constant(value),
            None if terms.is_arithmetic(term) => {
                let parts = terms.args(term).iter().map(|&arg| recurse(|| self.of(terms, arg)));
                arithmetic(terms.op(term), parts.collect::<Res<_>>()?)?
            }
            None => Poly::var(self.parts.insert_full(term).0 as Var).into(),
        };
        self.known.insert(term, fraction.clone());
        Ok(fraction)
    }

    fn term(&self, terms: &mut Terms, Fraction { num, den }: &Fraction) -> TermId {
        let args = [terms.raise_poly(num, &|var| self.parts[var as usize]), terms.number(Rational::from(den.clone()))];
        if den.is_one() { args[0] } else { terms.apply(Op::Div, &args) }
    }
}

/// An operator of polynomials applied to some, or a quotient by a number other than zero.
pub(super) fn arithmetic(op: Op, parts: Vec<Fraction>) -> Res<Fraction> {
    match (op, &parts[..]) {
        (Op::Add, _) => Fraction::sum(&parts.into_iter().map(|part| (Rational::ONE, part)).collect::<Vec<_>>()),
        (Op::Neg, [only]) => Ok(only.negated()),
        (Op::Mul, [first, rest @ ..]) => rest.iter().try_fold(first.clone(), |product, next| product.mul(next)),
        (Op::Pow(exponent), [base]) => base.pow(exponent),
        (Op::Div, [a, b]) if let Some(b) = b.as_constant() => a.mul(&Fraction::constant(&b.recip())),
        _ => Err(fault("an operator gives no polynomial")),
    }
}

impl Terms {
    fn is_arithmetic(&self, term: TermId) -> bool {
        let op = self.op(term);
        matches!(op, Op::Add | Op::Neg | Op::Mul | Op::Pow(_))
            || (op == Op::Div && !self.may_leave_domain(op, self.args(term)))
    }

    /// A real term with its outermost sums and products collected, unless that makes it longer.
    pub fn collected(&mut self, term: TermId) -> Res<TermId> {
        if self.sort(term) != Sort::Real {
            return Ok(term);
        }
        let mut expansion = Expansion::default();
        let fraction = expansion.of(self, term)?;
        let collected = expansion.term(self, &fraction);
        Ok(if self.length(collected) <= self.length(term) { collected } else { term })
    }

    /// The terms that may be undefined among those that `collected` treats as variables, in order.
    pub fn partial_parts(&self, term: TermId) -> Vec<TermId> {
        let mut parts = self.subterms(&[term], |part| !self.is_arithmetic(part));
        parts.retain(|&part| self.is_partial(part) && !self.is_arithmetic(part));
        parts.sort();
        parts
    }

    /// The number of symbols and numbers that the term is printed with.
    pub fn length(&self, term: TermId) -> usize {
        let mut inner_first = self.subterms(&[term], |_| false);
        inner_first.sort();
        let mut lengths: FxHashMap<TermId, usize> = FxHashMap::default();
        for part in inner_first {
            let sum = self.args(part).iter().fold(0usize, |sum, arg| sum.saturating_add(lengths[arg]));
            lengths.insert(part, sum.max(1));
        }
        lengths[&term]
    }

    /// The coefficients of the term in the symbol, from the constant one up, if it is a polynomial in it.
    pub fn coefficients(&mut self, term: TermId, symbol: TermId) -> Res<Option<Vec<TermId>>> {
        let mut expansion = Expansion::default();
        expansion.parts.insert(symbol);
        let Fraction { num, den } = expansion.of(self, term)?;
        let is_hidden = expansion.parts.iter().skip(1).any(|&part| self.free_symbols(part).contains(&symbol));
        if is_hidden || num.degree(0) > MAX_ROOT_DEGREE {
            return Ok(None);
        }
        let coefficient = |poly: Poly| Ok(expansion.term(self, &Fraction::new(poly, den.clone())?));
        let mut coefficients = num.coefficients(0).into_iter().map(coefficient).collect::<Res<Vec<_>>>()?;
        // A part that may be undefined must not cancel.
        let cancelled = (0..).zip(&expansion.parts).filter(|&(var, &part)| self.is_partial(part) && !num.has(var));
        for (_, &part) in cancelled.collect::<Vec<_>>() {
            let factors = [self.number(0), part];
            if let Some(constant) = coefficients.first_mut() {
                let summands = [*constant, self.apply(Op::Mul, &factors)];
                *constant = self.apply(Op::Add, &summands);
            }
        }
        Ok(Some(coefficients))
    }
}
