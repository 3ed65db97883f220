//! Clearing divisors: a sum of quotients as one quotient of polynomials, with no variable for each.
//!
//! That is right only where no divisor is zero. So it is done for divisors that the other assertions keep from zero, and
//! for all divisors where undefined terms are excluded, since an atom then counts only if it has a value.

use super::{OutsideDomain, Pass};
use crate::algebra::{Fraction, Poly, Rational, Signs};
use crate::budget::{Res, Stop, charge, recurse};
use crate::formula::Formula;
use crate::term::{Op, TermId, Terms};
use std::collections::BTreeMap;

/// In several variables, a common denominator with more different factors is worse than a variable for each quotient.
const MAX_FACTORS: usize = 3;
/// So is a numerator with more terms.
const MAX_TERMS: usize = 2000;

/// The denominator is a product of powers of primitive polynomials.
#[derive(Clone)]
pub(super) struct Quotient {
    num: Fraction,
    den: BTreeMap<Poly, u32>,
}

impl From<Fraction> for Quotient {
    fn from(num: Fraction) -> Quotient {
        Quotient { num, den: BTreeMap::new() }
    }
}

fn product<'a>(mut powers: impl Iterator<Item = (&'a Poly, u32)>) -> Res<Poly> {
    powers.try_fold(Poly::one(), |product, (base, exponent)| product.mul(&base.pow(exponent)?))
}

impl Quotient {
    /// Giving up is the same as meeting a size limit: the quotients then get their variables.
    fn within_limits(self) -> Res<Quotient> {
        let first_var = self.den.keys().next().and_then(Poly::only_var);
        let is_univariate = || first_var.is_some() && self.den.keys().all(|base| base.only_var() == first_var);
        let is_small = self.num.num.len() <= MAX_TERMS && (self.den.len() <= MAX_FACTORS || is_univariate());
        if is_small { Ok(self) } else { Err(Stop::TooLarge) }
    }

    fn denominator(&self) -> Res<Poly> {
        product(self.den.iter().map(|(base, &exponent)| (base, exponent)))
    }

    fn negated(self) -> Quotient {
        Quotient { num: self.num.negated(), ..self }
    }

    /// The sum over the least common denominator.
    fn add(&self, other: &Quotient) -> Res<Quotient> {
        let mut den = self.den.clone();
        for (base, &exponent) in &other.den {
            den.entry(base.clone()).and_modify(|own| *own = exponent.max(*own)).or_insert(exponent);
        }
        let widened = |part: &Quotient| {
            let missing = den.iter().map(|(base, exponent)| (base, exponent - part.den.get(base).unwrap_or(&0)));
            Ok((Rational::ONE, part.num.mul(&product(missing)?.into())?))
        };
        Quotient { num: Fraction::sum(&[widened(self)?, widened(other)?])?, den }.within_limits()
    }

    fn mul(mut self, other: &Quotient) -> Res<Quotient> {
        for (base, &exponent) in &other.den {
            let own = self.den.entry(base.clone()).or_insert(0);
            *own = own.checked_add(exponent).ok_or(Stop::TooLarge)?;
        }
        Quotient { num: self.num.mul(&other.num)?, den: self.den }.within_limits()
    }

    fn pow(mut self, exponent: u32) -> Res<Quotient> {
        for own in self.den.values_mut() {
            *own = own.checked_mul(exponent).ok_or(Stop::TooLarge)?;
        }
        self.den.retain(|_, own| *own > 0);
        Quotient { num: self.num.pow(exponent)?, den: self.den }.within_limits()
    }

    fn reciprocal(&self) -> Res<Quotient> {
        let Fraction { num, den } = &self.num;
        if num.is_zero() {
            return Err(Stop::TooLarge);
        }
        let content = &num.content() * &i64::from(num.leading_sign()).into();
        let bases = (!num.is_constant()).then(|| (num.primitive(), 1));
        Ok(Quotient { num: Fraction::new(self.denominator()?.scale(den), content)?, den: bases.into_iter().collect() })
    }
}

impl Terms {
    /// The terms of which the divisor is a product. It is zero only if one of them is.
    pub fn factors_of(&self, divisor: TermId) -> Vec<TermId> {
        let is_product = |term: TermId| matches!(self.op(term), Op::Mul | Op::Pow(_) | Op::Neg | Op::ToReal);
        let mut factors = self.subterms(&[divisor], |term| !is_product(term));
        factors.retain(|&term| !is_product(term) && self.rational(term).is_none_or(Rational::is_zero));
        factors
    }
}

impl Pass<'_> {
    pub(super) fn may_clear(&self, term: TermId) -> bool {
        self.terms.is_partial(term)
            && (self.to.outside_domain == OutsideDomain::Irrelevant || !self.to.nonzero.is_empty())
    }

    fn is_clearable(&self, divisor: TermId) -> bool {
        self.to.outside_domain == OutsideDomain::Irrelevant
            || self.terms.factors_of(divisor).iter().all(|factor| self.to.nonzero.contains(factor))
    }

    /// The comparison with its divisors cleared, if it has some and that keeps it small.
    pub(super) fn cleared_comparison(&mut self, sides: &[TermId], signs: Signs) -> Res<Option<Formula>> {
        let difference = self.quotient(sides[0]).and_then(|left| left.add(&self.quotient(sides[1])?.negated()));
        let Some(Quotient { num, den }) = unless_too_large(difference)? else { return Ok(None) };
        if den.is_empty() || signs == Signs::EQ || signs == Signs::NE {
            return Ok(Some(self.atom(&num.num, signs)));
        }
        let odd_part = product(den.iter().map(|(base, exponent)| (base, exponent % 2)))?;
        // The two cases cover all points, so the atom and its negation stay opposites where the divisor is zero.
        let case = |own: Signs, signs: Signs| Formula::and([self.atom(&odd_part, own), self.atom(&num.num, signs)]);
        Ok(Some(Formula::or([case(Signs::GE, signs), case(Signs::LT, signs.times(-1))])))
    }

    /// One variable for a sum of quotients, if clearing keeps it small.
    pub(super) fn cleared_sum(&mut self, sum: TermId) -> Res<Option<Fraction>> {
        let Some(quotient) = unless_too_large(self.quotient(sum))? else { return Ok(None) };
        if quotient.den.is_empty() {
            return Ok(Some(quotient.num));
        }
        let value = Fraction::from(Poly::var(self.new_var()));
        let poles = Formula::or(quotient.den.keys().map(|base| Formula::atom(base, Signs::EQ)));
        let is_quotient = Formula::atom(&value.mul(&quotient.denominator()?.into())?.compare(&quotient.num), Signs::EQ);
        let is_zero = Formula::or([poles.negated(), Formula::atom(&value.num, Signs::EQ)]);
        self.define_if_sure(&Formula::and([Formula::or([poles, is_quotient]), is_zero]))?;
        Ok(Some(value))
    }

    /// Whether the sum has several quotients that can be cleared. A single one is best left with its own variable.
    pub(super) fn has_quotients(&self, sum: TermId) -> bool {
        let is_opaque = |term: TermId| !self.terms.is_partial(term) || !is_rational_operator(self.terms.op(term));
        let mut divisors = self.terms.subterms(&[sum], is_opaque).into_iter().filter_map(|term| {
            let (Op::Div, &[_, divisor]) = (self.terms.op(term), self.terms.args(term)) else { return None };
            (self.terms.rational(divisor).is_none() && self.is_clearable(divisor)).then_some(divisor)
        });
        divisors.nth(1).is_some()
    }

    fn quotient(&mut self, term: TermId) -> Res<Quotient> {
        if !self.terms.is_partial(term) || !is_rational_operator(self.terms.op(term)) {
            return Ok(self.real(term)?.into());
        }
        self.remembered_quotient(term, false)
    }

    fn remembered_quotient(&mut self, term: TermId, is_inverted: bool) -> Res<Quotient> {
        let key = (self.current, term, is_inverted);
        if let Some(known) = self.quotients.get(&key) {
            return known.clone().ok_or(Stop::TooLarge);
        }
        charge(20)?;
        let quotient =
            recurse(|| if is_inverted { self.through_products(term, true) } else { self.new_quotient(term) });
        let quotient = unless_too_large(quotient)?;
        if quotient.is_none() || self.terms.is_shared(term) {
            self.quotients.insert(key, quotient.clone());
        }
        quotient.ok_or(Stop::TooLarge)
    }

    fn new_quotient(&mut self, term: TermId) -> Res<Quotient> {
        match (self.terms.op(term), self.terms.args(term)) {
            (Op::Add, summands) => {
                let mut parts = summands.iter().map(|&summand| self.quotient(summand)).collect::<Res<Vec<_>>>()?;
                // In this order the common denominator grows by small steps, as in Horner's scheme.
                parts.sort_by_key(|part| part.den.values().map(|&exponent| u64::from(exponent)).sum::<u64>());
                parts.iter().try_fold(Fraction::from(Poly::zero()).into(), |sum: Quotient, part| sum.add(part))
            }
            (Op::Div, &[dividend, divisor]) if self.is_clearable(divisor) => {
                self.quotient(dividend)?.mul(&self.remembered_quotient(divisor, true)?)
            }
            (Op::Div, _) => Ok(self.real(term)?.into()),
            _ => self.through_products(term, false),
        }
    }

    /// A product or its reciprocal, factor by factor, so that equal factors of denominators are recognised.
    fn through_products(&mut self, term: TermId, is_inverted: bool) -> Res<Quotient> {
        let terms = self.terms;
        let mut factor =
            |term: TermId| if is_inverted { self.remembered_quotient(term, true) } else { self.quotient(term) };
        match (terms.op(term), terms.args(term)) {
            (Op::Mul, [first, rest @ ..]) => {
                rest.iter().try_fold(factor(*first)?, |product, &next| product.mul(&factor(next)?))
            }
            (Op::Pow(exponent), &[base]) => factor(base)?.pow(exponent),
            (Op::Neg, &[arg]) => Ok(factor(arg)?.negated()),
            (Op::ToReal, &[arg]) => factor(arg),
            _ => self.quotient(term)?.reciprocal(),
        }
    }
}

fn is_rational_operator(op: Op) -> bool {
    matches!(op, Op::Add | Op::Neg | Op::Mul | Op::Pow(_) | Op::Div | Op::ToReal)
}

fn unless_too_large(quotient: Res<Quotient>) -> Res<Option<Quotient>> {
    match quotient {
        Err(Stop::TooLarge) => Ok(None),
        other => other.map(Some),
    }
}
