//! Polynomials with rational coefficients.

use super::{Poly, Var};
use crate::algebra::number::int::MAX_BITS;
use crate::algebra::number::{Int, Rational};
use crate::budget::{Res, Stop, charge};

/// `num / den` in lowest terms, with a positive denominator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fraction {
    pub num: Poly,
    pub den: Int,
}

impl Fraction {
    pub fn new(num: Poly, den: Int) -> Res<Fraction> {
        if den.bits() > MAX_BITS {
            return Err(Stop::TooLarge);
        }
        let common = Int::gcd_of([&den].into_iter().chain(num.terms().iter().map(|term| &term.1)));
        let common = if den.sign() < 0 { -&common } else { common };
        Ok(Fraction { num: num.unscale(&common), den: den.div_floor(&common) })
    }

    pub fn constant(value: &Rational) -> Fraction {
        Fraction { num: Poly::constant(value.num().clone()), den: value.den().clone() }
    }

    pub fn as_constant(&self) -> Option<Rational> {
        self.num.is_constant().then(|| Rational::new(self.num.constant_term(), self.den.clone()))
    }

    /// The sum of the fractions, each times its weight.
    pub fn sum(parts: &[(Rational, Fraction)]) -> Res<Fraction> {
        let mut den = Int::ONE;
        for (weight, part) in parts {
            charge(1)?;
            den = den.lcm(&(weight.den() * &part.den));
        }
        let mut terms = Vec::with_capacity(parts.iter().map(|part| part.1.num.len()).sum::<usize>().min(1 << 16));
        for (weight, part) in parts {
            charge(part.num.len())?;
            let scale = weight.num() * &den.div_floor(&(weight.den() * &part.den));
            terms.extend(part.num.terms().iter().map(|(monomial, c)| (monomial.clone(), c * &scale)));
            if terms.len() > super::product::MAX_WORDS / 4 {
                return Err(Stop::TooLarge);
            }
        }
        Fraction::new(Poly::from_terms(terms), den)
    }

    /// A positive multiple of `self - other`.
    pub fn compare(&self, other: &Fraction) -> Poly {
        self.num.scale(&other.den).sub(&other.num.scale(&self.den))
    }

    pub fn negated(&self) -> Fraction {
        Fraction { num: self.num.neg(), den: self.den.clone() }
    }

    pub fn mul(&self, other: &Fraction) -> Res<Fraction> {
        Fraction::new(self.num.mul(&other.num)?, &self.den * &other.den)
    }

    pub fn pow(&self, exponent: u32) -> Res<Fraction> {
        Ok(Fraction { num: self.num.pow(exponent)?, den: self.den.pow(exponent)? })
    }

    /// Replaces many variables at once.
    pub fn substitute<'a>(&self, value_of: impl Fn(Var) -> Option<&'a Fraction>) -> Res<Fraction> {
        if self.num.vars().all(|var| value_of(var).is_none()) {
            return Ok(self.clone());
        }
        let weight = Rational::new(Int::ONE, self.den.clone());
        let kept = self.num.filter(|monomial| monomial.powers().all(|power| value_of(power.0).is_none()));
        let mut parts = vec![(weight.clone(), kept.into())];
        for (monomial, coefficient) in self.num.terms() {
            let mut replaced =
                monomial.powers().filter_map(|(var, exponent)| Some((value_of(var)?, exponent))).peekable();
            if replaced.peek().is_some() {
                let rest =
                    super::Monomial::from_descending(monomial.powers().filter(|power| value_of(power.0).is_none()));
                let start = Fraction::from(Poly::term(rest, coefficient.clone()));
                parts.push((
                    weight.clone(),
                    replaced.try_fold(start, |product, (value, e)| product.mul(&value.pow(e)?))?,
                ));
            }
        }
        Fraction::sum(&parts)
    }
}

impl From<Poly> for Fraction {
    fn from(num: Poly) -> Fraction {
        Fraction { num, den: Int::ONE }
    }
}
