//! Terms as polynomials in their other parts, and back: a normal form for printing.

use crate::algebra::{Fraction, Poly, Rational, Var};
use crate::budget::{Res, recurse};
use crate::term::{MAX_ROOT_DEGREE, Op, Sort, TermId, Terms, that};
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
        let args = terms.args(term);
        let mut of = |arg: TermId| recurse(|| self.of(terms, arg));
        let fraction = match terms.op(term) {
            _ if let Some(value) = terms.rational(term) => Fraction::constant(value),
            Op::Add => Fraction::sum(&args.iter().map(|&arg| Ok((Rational::ONE, of(arg)?))).collect::<Res<Vec<_>>>()?)?,
            Op::Neg => of(args[0])?.negated(),
            Op::Mul => args.iter().try_fold(Fraction::from(Poly::one()), |product, &arg| product.mul(&of(arg)?))?,
            Op::Pow(exponent) => of(args[0])?.pow(exponent)?,
            Op::Div if let Some(divisor) = terms.rational(args[1]).filter(|divisor| !divisor.is_zero()) => {
                of(args[0])?.mul(&Fraction::constant(&divisor.recip()))?
            }
            that!(give_truths) | that!(give_any_sort) | that!(need_a_variable) | Op::Number(_) | Op::ToReal => {
                Poly::var(self.parts.insert_full(term).0 as Var).into()
            }
        };
        self.known.insert(term, fraction.clone());
        Ok(fraction)
    }

    fn term(&self, terms: &mut Terms, Fraction { num, den }: &Fraction) -> TermId {
        let args = [terms.raise_poly(num, &|var| self.parts[var as usize]), terms.number(Rational::from(den.clone()))];
        if den.is_one() { args[0] } else { terms.apply(Op::Div, &args) }
    }
}

impl Terms {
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
        let is_arithmetic = |part: TermId| match (self.op(part), self.args(part)) {
            (Op::Div, &[_, divisor]) => self.rational(divisor).is_some_and(|divisor| !divisor.is_zero()),
            (op, _) => matches!(op, Op::Add | Op::Neg | Op::Mul | Op::Pow(_)),
        };
        let mut parts = self.subterms(&[term], |part| !is_arithmetic(part));
        parts.retain(|&part| self.is_partial(part) && !is_arithmetic(part));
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
        num.coefficients(0).into_iter().map(coefficient).collect::<Res<_>>().map(Some)
    }
}
