//! The inequality of the weighted arithmetic and geometric means, as a summand of an identity.
//!
//! Let terms `cᵢ·mᵢ` be not negative, and let the exponents of a monomial `m` be the mean of theirs with weights `λᵢ`.
//! Then `Σ cᵢ·mᵢ ≥ Π (|cᵢ|/λᵢ)^λᵢ · |m|`. So they outweigh a term `d·m` of any sign if that product is at least `|d|`
//! (Iliman and de Wolff, "Amoebas, nonnegative polynomials and sums of squares supported on circuits", 2016).

use super::certificate::Premise;
use crate::algebra::{Int, Monomial, Rational, Sign, Var};
use crate::budget::{Res, charge};
use std::collections::BTreeMap;

/// The two sides of an inequality of means are raised to no higher power than this.
const MAX_MEAN_DENOMINATOR: i64 = 2000;

#[derive(Clone, Debug)]
pub struct Outer {
    pub coefficient: Rational,
    pub monomial: Monomial,
    /// Its weight in the mean.
    pub share: Rational,
}

/// Positive values of variables; 1 for those not listed.
pub type Anchor = BTreeMap<Var, Rational>;

#[derive(Clone, Debug)]
pub struct Circuit {
    pub outer: Vec<Outer>,
    pub coefficient: Rational,
    pub inner: Monomial,
    /// Positions of the premises that give variables their signs.
    pub signs: Vec<usize>,
    /// The product does not change if each term is taken at this point. At a good one no factor is below `|d|`,
    /// and no powers are needed.
    pub anchor: Anchor,
}

pub fn value_at(monomial: &Monomial, anchor: &Anchor) -> Res<Rational> {
    let mut product = Rational::ONE;
    for (var, exponent) in monomial.powers() {
        if let Some(value) = anchor.get(&var) {
            product = &product * &value.pow(exponent)?;
        }
    }
    Ok(product)
}

/// The variable that a premise keeps on one side of zero, and that side.
pub fn sign_given(premise: &Premise) -> Option<(Var, Sign)> {
    let var = premise.poly.only_var().filter(|_| premise.poly.is_linear())?;
    (premise.poly.constant_term().sign() <= 0).then(|| (var, premise.poly.leading_sign()))
}

/// The side of zero that the monomial stays on, if the signs of the variables give one.
pub fn side_of(monomial: &Monomial, signs: &BTreeMap<Var, Sign>) -> Option<Sign> {
    let mut odd = monomial.powers().filter(|(_, exponent)| exponent % 2 == 1);
    odd.try_fold(1, |side, (var, _)| Some(side * signs.get(&var)?))
}

impl Circuit {
    pub fn terms(&self) -> impl Iterator<Item = (&Rational, &Monomial)> {
        let outer = self.outer.iter().map(|term| (&term.coefficient, &term.monomial));
        outer.chain([(&self.coefficient, &self.inner)])
    }

    /// Whether the sum of the terms is proved not negative where the premises hold.
    pub fn is_nonnegative(&self, premises: &[Premise]) -> Res<bool> {
        let signs = self.signs.iter().filter_map(|&i| sign_given(&premises[i])).collect();
        let is_proper =
            |term: &Outer| term.share.sign() > 0 && side_of(&term.monomial, &signs) == Some(term.coefficient.sign());
        let has_positive_anchor = self.anchor.values().all(|value| value.sign() > 0);
        if !self.outer.iter().all(is_proper) || !has_positive_anchor || !self.inner_is_mean()? {
            return Ok(false);
        }
        let needed = &self.coefficient.abs() * &value_at(&self.inner, &self.anchor)?;
        let mut factors = Vec::new();
        for term in &self.outer {
            factors.push(&(&term.coefficient.abs() * &value_at(&term.monomial, &self.anchor)?) / &term.share);
        }
        if factors.iter().all(|factor| *factor >= needed) {
            return Ok(true);
        }
        // Both sides are raised to the common denominator of the weights.
        let denominator = self.outer.iter().fold(Int::ONE, |lcm, term| lcm.lcm(term.share.den()));
        let Some(power) = denominator.small().filter(|&power| power <= MAX_MEAN_DENOMINATOR) else { return Ok(false) };
        let mut product = Rational::ONE;
        for (factor, term) in factors.iter().zip(&self.outer) {
            let Some(exponent) = (&term.share * &power.into()).num().small() else { return Ok(false) };
            product = &product * &factor.pow(exponent as u32)?;
        }
        Ok(product >= needed.pow(power as u32)?)
    }

    fn inner_is_mean(&self) -> Res<bool> {
        let as_rational = |exponent: u32| Rational::from(i64::from(exponent));
        let mut missing: BTreeMap<Var, Rational> = self.inner.powers().map(|(var, e)| (var, as_rational(e))).collect();
        let mut total = Rational::ZERO;
        for term in &self.outer {
            charge(20 * (1 + term.monomial.powers().len()))?;
            total = &total + &term.share;
            for (var, exponent) in term.monomial.powers() {
                let rest = missing.entry(var).or_default();
                *rest = &*rest - &(&term.share * &as_rational(exponent));
            }
        }
        Ok(total == Rational::ONE && missing.values().all(Rational::is_zero))
    }
}
