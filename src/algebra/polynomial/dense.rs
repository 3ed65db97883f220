//! Dense polynomials in one variable over the integers.

use super::modular::Field;
use crate::algebra::number::{Int, Rational, Sign};
use crate::budget::{Res, charge, count_ticks};

/// Coefficients from the constant one up, without leading zeros.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Dense(Vec<Int>);

impl Dense {
    pub fn new(mut coefficients: Vec<Int>) -> Dense {
        while coefficients.last().is_some_and(Int::is_zero) {
            coefficients.pop();
        }
        Dense(coefficients)
    }

    pub fn one() -> Dense {
        Dense(vec![Int::ONE])
    }

    pub fn coefficients(&self) -> &[Int] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn lead(&self) -> &Int {
        const ZERO: &Int = &Int::ZERO;
        self.0.last().unwrap_or(ZERO)
    }

    /// The bit length of the sum of the absolute coefficients.
    pub fn norm_bits(&self) -> u64 {
        self.0.iter().fold(Int::ZERO, |sum, c| sum + &c.abs()).bits()
    }

    pub fn map(&self, change: impl Fn(&Int) -> Int) -> Dense {
        Dense::new(self.0.iter().map(change).collect())
    }

    pub fn scale(&self, factor: &Int) -> Dense {
        self.map(|c| c * factor)
    }

    /// The multiple with coprime coefficients and a positive leading one.
    pub fn primitive(&self) -> Dense {
        let content = &Int::gcd_of(&self.0) * &Int::from(i64::from(self.lead().sign()));
        self.map(|c| c.div_floor(&content))
    }

    pub fn derivative(&self) -> Dense {
        Dense((1i64..).zip(self.0.iter().skip(1)).map(|(i, c)| c * &Int::from(i)).collect())
    }

    /// `p(-x)`.
    pub fn mirrored(&self) -> Dense {
        Dense(self.0.iter().enumerate().map(|(i, c)| if i % 2 == 1 { -c } else { c.clone() }).collect())
    }

    fn zip(&self, other: &Dense, combine: impl Fn(&mut Int, &Int)) -> Dense {
        let mut result = self.0.clone();
        result.resize(self.0.len().max(other.0.len()), Int::ZERO);
        result.iter_mut().zip(&other.0).for_each(|(a, b)| combine(a, b));
        Dense::new(result)
    }

    pub fn add(&self, other: &Dense) -> Dense {
        self.zip(other, |a, b| *a += b)
    }

    pub fn sub(&self, other: &Dense) -> Dense {
        self.zip(other, |a, b| *a -= b)
    }

    pub fn mul(&self, other: &Dense) -> Res<Dense> {
        let mut product = vec![Int::ZERO; self.0.len() + other.0.len()];
        for (i, a) in self.0.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            charge(other.0.len())?;
            product[i..].iter_mut().zip(&other.0).for_each(|(sum, b)| sum.add_product(a, b));
        }
        Ok(Dense::new(product))
    }

    /// Long division, where `digit` turns each top coefficient into one of the quotient, or refuses.
    pub fn divide_with(&self, divisor: &Dense, digit: impl Fn(&Int) -> Option<Int>) -> Res<Option<(Dense, Dense)>> {
        let degree = divisor.degree();
        let mut rest = self.0.clone();
        let mut quotient = vec![Int::ZERO; rest.len().saturating_sub(degree)];
        for i in (0..quotient.len()).rev() {
            charge(1 + degree)?;
            let Some(digit) = digit(&rest[i + degree]) else { return Ok(None) };
            rest[i..].iter_mut().zip(&divisor.0[..degree]).for_each(|(c, d)| *c -= &(&digit * d));
            quotient[i] = digit;
        }
        rest.truncate(degree);
        Ok(Some((Dense::new(quotient), Dense::new(rest))))
    }

    pub fn div_exact(&self, divisor: &Dense) -> Res<Option<Dense>> {
        let division = self.divide_with(divisor, |top| top.div_exact(divisor.lead()))?;
        Ok(division.filter(|(_, remainder)| remainder.is_zero()).map(|(quotient, _)| quotient))
    }

    /// `(m, q, r)` with `m · self = q · divisor + r`, where `m` is a power of the divisor's leading coefficient.
    pub fn pseudo_divide(&self, divisor: &Dense) -> Res<(Int, Dense, Dense)> {
        let multiplier = divisor.lead().pow(self.0.len().saturating_sub(divisor.degree()) as u32)?;
        let division = self.scale(&multiplier).divide_with(divisor, |top| Some(top.div_floor(divisor.lead())))?;
        let (quotient, remainder) = division.unwrap_or_default();
        Ok((multiplier, quotient, remainder))
    }

    /// The value at `num / 2^shift`, times `2^(shift · degree)`.
    pub fn at_dyadic(&self, num: &Int, shift: u64) -> Int {
        count_ticks(self.0.len());
        (0..).zip(self.0.iter().rev()).fold(Int::ZERO, |mut sum, (i, c)| {
            sum *= num;
            if c.is_zero() { sum } else { sum + &(c << (shift * i)) }
        })
    }

    pub fn sign_at(&self, x: &Rational) -> Sign {
        count_ticks(2 * self.0.len());
        let (mut sum, mut den_power) = (Int::ZERO, Int::ONE);
        for c in self.0.iter().rev() {
            sum *= x.num();
            sum.add_product(c, &den_power);
            den_power *= x.den();
        }
        sum.sign()
    }

    /// The primitive gcd, by Brown's modular method.
    pub fn gcd(&self, other: &Dense) -> Res<Dense> {
        if self.is_zero() || other.is_zero() {
            return Ok(self.add(other).primitive());
        }
        let lead = self.lead().gcd(other.lead());
        let (mut values, mut modulus) = (Vec::new(), Int::ONE);
        for field in (0..).map(Field::large) {
            if field.embed_int(&lead) == 0 {
                continue;
            }
            let image = field.gcd(&field.image(self), &field.image(other))?;
            if image.len() == 1 {
                break;
            }
            if values.is_empty() || image.len() < values.len() {
                (values, modulus) = (vec![Int::ZERO; image.len()], Int::ONE);
            } else if image.len() > values.len() {
                continue;
            }
            let image = field.scale(&field.monic(&image), field.embed_int(&lead));
            let changed = field.chinese_remainder(&mut values, &mut modulus, &image)?;
            if !changed || values.iter().all(|value| value.bits() + 16 < modulus.bits()) {
                let candidate = Dense::new(values.clone()).primitive();
                if self.div_exact(&candidate)?.is_some() && other.div_exact(&candidate)?.is_some() {
                    return Ok(candidate);
                }
            }
        }
        Ok(Dense::one())
    }

    /// Yun's algorithm: coprime square-free parts, each with its multiplicity.
    pub fn square_free_parts(&self) -> Res<Vec<(Dense, u32)>> {
        let quotient = |a: &Dense, b: &Dense| Ok(a.div_exact(b)?.unwrap_or_default());
        let poly = self.primitive();
        let repeated = poly.gcd(&poly.derivative())?;
        if repeated.degree() == 0 {
            return Ok(if poly.degree() > 0 { vec![(poly, 1)] } else { vec![] });
        }
        let (mut rest, mut slope) = (quotient(&poly, &repeated)?, quotient(&poly.derivative(), &repeated)?);
        let (mut parts, mut multiplicity) = (vec![], 1);
        while rest.degree() > 0 {
            let excess = slope.sub(&rest.derivative());
            let part = rest.gcd(&excess)?;
            (rest, slope) = (quotient(&rest, &part)?, quotient(&excess, &part)?);
            if part.degree() > 0 {
                parts.push((part, multiplicity));
            }
            multiplicity += 1;
        }
        Ok(parts)
    }
}
