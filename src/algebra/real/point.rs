//! Partial assignments of algebraic numbers: signs, roots and values of polynomials at them.

use super::{Algebraic, tower};
use crate::algebra::number::{Rational, Sign};
use crate::algebra::polynomial::{Poly, Var};
use crate::budget::{Res, charge};

#[derive(Clone, Debug, Default)]
pub struct Point {
    values: Vec<Option<Algebraic>>,
    /// Each value to within 2^-50 of itself, or NaN.
    floats: Vec<f64>,
}

/// The real roots of a polynomial in one variable, and its signs on the open intervals they leave.
#[derive(Clone, Debug)]
pub struct SignTable {
    pub roots: Vec<Algebraic>,
    pub signs: Vec<Sign>,
}

impl SignTable {
    /// Regions count from 0 upwards: even ones are intervals, odd ones roots.
    pub fn region_of(&self, value: &Algebraic) -> usize {
        match self.roots.binary_search(value) {
            Ok(i) => 2 * i + 1,
            Err(i) => 2 * i,
        }
    }

    pub fn regions(&self) -> usize {
        2 * self.roots.len() + 1
    }

    pub fn sign_in(&self, region: usize) -> Sign {
        if region % 2 == 1 { 0 } else { self.signs[region / 2] }
    }

    /// Whether the polynomial vanishes on the whole line.
    pub fn is_nullified(&self) -> bool {
        self.signs[0] == 0
    }
}

fn is_moderate(x: f64) -> bool {
    (1e-140..1e140).contains(&x.abs())
}

impl Point {
    pub fn from_values(values: impl IntoIterator<Item = (Var, Algebraic)>) -> Point {
        let mut point = Point::default();
        values.into_iter().for_each(|(var, value)| point.set(var, value));
        point
    }

    #[inline]
    pub fn get(&self, var: Var) -> Option<&Algebraic> {
        self.values.get(var as usize)?.as_ref()
    }

    #[inline]
    pub fn has(&self, var: Var) -> bool {
        self.get(var).is_some()
    }

    pub fn rational(&self, var: Var) -> Option<&Rational> {
        self.get(var)?.rational()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Var, &Algebraic)> {
        (0..).zip(&self.values).filter_map(|(var, value)| Some((var, value.as_ref()?)))
    }

    /// No variable from this one on has a value.
    pub(super) fn first_unused(&self) -> Var {
        self.values.len() as Var
    }

    pub fn set(&mut self, var: Var, value: Algebraic) {
        let i = var as usize;
        if i >= self.values.len() {
            self.values.resize(i + 1, None);
            self.floats.resize(i + 1, f64::NAN);
        }
        let float = value.to_f64();
        self.floats[i] = if is_moderate(float) || value.sign() == 0 { float } else { f64::NAN };
        self.values[i] = Some(value);
    }

    /// The values of the chosen variables alone.
    pub fn only(&self, is_chosen: impl Fn(Var) -> bool) -> Point {
        let mut part = Point::default();
        part.copy_from(self, is_chosen);
        part
    }

    /// Takes over the other point's values for the chosen variables.
    pub fn copy_from(&mut self, other: &Point, is_chosen: impl Fn(Var) -> bool) {
        for (var, value) in other.iter().filter(|&(var, _)| is_chosen(var)) {
            self.set(var, value.clone());
        }
    }

    /// Gives those of the variables that have no value the value zero.
    pub fn complete(&mut self, vars: impl IntoIterator<Item = Var>) {
        for var in vars {
            if !self.has(var) {
                self.set(var, Algebraic::ZERO);
            }
        }
    }

    pub fn unset(&mut self, var: Var) {
        if let Some(slot) = self.values.get_mut(var as usize) {
            *slot = None;
            self.floats[var as usize] = f64::NAN;
        }
    }

    /// The sign by floating point, where the error bound allows.
    ///
    /// Each coordinate is within 2^-50 of its value and each operation adds 2^-53, so the sum is off by less than 2e-15
    /// for every counted operation, relative to the sum of the terms' sizes. Products stay far from underflow, a float
    /// is zero only for an exact zero, and an infinity or NaN fails the last comparison.
    fn float_sign(&self, poly: &Poly) -> Option<Sign> {
        let (mut sum, mut magnitude, mut operations) = (0.0, 0.0, 0.0);
        'terms: for (monomial, coefficient) in poly.terms() {
            let mut product = 1.0;
            for (var, exponent) in monomial.powers() {
                let x = *self.floats.get(var as usize)?;
                if x == 0.0 {
                    continue 'terms;
                }
                for _ in 0..exponent {
                    product *= x;
                    if !is_moderate(product) {
                        return None;
                    }
                }
                operations += 2.0 * f64::from(exponent);
            }
            product *= coefficient.to_f64();
            sum += product;
            magnitude += product.abs();
            operations += 1.0;
        }
        (magnitude == 0.0 || sum.abs() > magnitude * operations * 2e-15)
            .then(|| Sign::from(sum > 0.0) - Sign::from(sum < 0.0))
    }

    /// A positive multiple of `poly` with the rational coordinates put in.
    pub fn specialize(&self, poly: &Poly) -> Res<Poly> {
        Ok(poly.specialize(|var| self.rational(var))?.0)
    }

    /// The sign of a polynomial whose variables all have values.
    pub fn sign(&self, poly: &Poly) -> Res<Sign> {
        charge(2 + poly.len())?;
        match self.float_sign(poly) {
            Some(sign) => Ok(sign),
            None => tower::sign(self, &self.specialize(poly)?),
        }
    }

    /// `poly` over this point, as a polynomial in `var` whose leading coefficient does not vanish.
    fn restrict(&self, poly: &Poly, var: Var) -> Res<Poly> {
        let mut poly = poly.specialize(|other| self.rational(other).filter(|_| other != var))?.0;
        while !poly.is_zero() && poly.only_var() != Some(var) && self.sign(&poly.leading_coefficient(var))? == 0 {
            poly = poly.reductum(var);
        }
        Ok(poly)
    }

    /// The real roots in `var`, ascending, where all other variables have values. `None` if `poly` vanishes
    /// on the whole line.
    pub fn roots(&self, poly: &Poly, var: Var) -> Res<Option<Vec<Algebraic>>> {
        let poly = self.restrict(poly, var)?;
        if poly.is_zero() { Ok(None) } else { tower::roots(self, &poly, var).map(Some) }
    }

    pub fn sign_table(&self, poly: &Poly, var: Var) -> Res<SignTable> {
        // A bound on the variable, which is most of what incremental scripts assert.
        if poly.degrees() == [(var, 1)]
            && let Some((_, slope)) = poly.terms().iter().find(|(monomial, _)| !monomial.is_one())
        {
            let root = Rational::new(-&poly.constant_term(), slope.clone());
            return Ok(SignTable { roots: vec![root.into()], signs: vec![-slope.sign(), slope.sign()] });
        }
        let poly = self.restrict(poly, var)?;
        let roots = tower::roots(self, &poly, var)?;
        let degree = poly.degree(var) as usize;
        let top = self.sign(&poly.leading_coefficient(var))?;
        let mut signs = vec![if degree % 2 == 1 { -top } else { top }];
        for (i, pair) in roots.windows(2).enumerate() {
            signs.push(if roots.len() == degree {
                -signs[i]
            } else {
                let between = Algebraic::simplest_between(Some(&pair[0]), Some(&pair[1]));
                self.sign(&poly.specialize(|other| (other == var).then_some(&between))?.0)?
            });
        }
        if !roots.is_empty() {
            signs.push(top);
        }
        Ok(SignTable { roots, signs })
    }

    /// The real root of the coordinate `radicand`, as a value for `var`; the non-negative one if there are two.
    pub fn radical(&self, radicand: Var, degree: u32, var: Var) -> Res<Option<Algebraic>> {
        Ok(self.roots(&Poly::var(var).pow(degree)?.sub(&Poly::var(radicand)), var)?.and_then(|mut roots| roots.pop()))
    }
}
