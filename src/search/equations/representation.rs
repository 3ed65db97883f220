//! A rational univariate representation over the integers (Rouillier 1999): each root of one polynomial gives a point.
//! It is put together from images modulo primes, so it counts only once its points are proved to be solutions.

use super::multiplication::{Form, Image};
use crate::algebra::polynomial::ring::{Ring, is_zero};
use crate::algebra::real::element::{Element, are_zero, height_of_root};
use crate::algebra::{Algebraic, Dense, Field, Int, Interval, Poly, Residues, cache};
use crate::budget::Res;

pub struct Representation {
    pub modulus: Dense,
    /// Its irreducible factors, the smallest first.
    pub factors: Vec<Dense>,
    /// They share the denominator.
    coordinates: Vec<Element>,
    form: Form,
}

/// The real points of one factor.
pub struct Conjugates {
    factor: Dense,
    pub roots: Vec<Algebraic>,
    /// A bound on the height of the coordinates, once it is needed.
    height: Option<f64>,
    /// Of the first coordinates.
    minimal_polynomials: Vec<Dense>,
}

/// Whether the polynomials vanish at a point with this denominator, unless it has no inverse.
fn vanish(ring: &Ring, polys: &[Poly], numerators: &[Residues], den: &[u64], form: &Form) -> Res<Option<bool>> {
    let Some(inverse) = ring.inverse(den)? else { return Ok(None) };
    let point = numerators.iter().map(|num| ring.mul(num, &inverse)).collect::<Res<Vec<_>>>()?;
    let mut gap = ring.generator()?;
    for &(index, weight) in form {
        ring.field.add_multiple(&mut gap, &point[index], ring.field.embed_int(&Int::from(-weight)));
    }
    for poly in polys {
        if !is_zero(&ring.evaluate(poly, |var| &point[var as usize])?) {
            return Ok(Some(false));
        }
    }
    Ok(Some(is_zero(&gap)))
}

impl Image {
    pub fn solves(&self, ring: &Ring, polys: &[Poly], form: &Form) -> Res<bool> {
        let den = ring.reduce(ring.field.derivative(&self.modulus))?;
        Ok(vanish(ring, polys, &self.numerators, &den, form)? == Some(true))
    }

    pub fn residues(&self) -> Residues {
        [self.modulus.clone(), self.numerators.concat()].concat()
    }
}

impl Representation {
    /// From the numbers that `Image::residues` lists. `None` if they cannot be right.
    pub fn new(numbers: &[Int], degree: usize, form: &Form) -> Res<Option<Representation>> {
        let (modulus, numerators) = numbers.split_at(degree + 1);
        let modulus = Dense::new(modulus.to_vec());
        let den = modulus.derivative();
        let element = |num: &[Int]| Element { num: Dense::new(num.to_vec()), den: den.clone() };
        let mut coordinates: Vec<Element> = numerators.chunks(degree).map(element).collect();
        if let [(index, 1)] = form[..] {
            coordinates[index].num = den.mul(&Dense::new(vec![Int::ZERO, Int::ONE]))?;
        }
        let mut factors = Vec::new();
        for (factor, multiplicity) in modulus.factors()? {
            if multiplicity > 1 {
                return Ok(None);
            }
            factors.push(factor);
        }
        factors.sort_by_key(|factor| (factor.degree(), factor.norm_bits()));
        Ok(Some(Representation { modulus: modulus.primitive(), factors, coordinates, form: form.clone() }))
    }

    /// Whether each complex root of the factor gives a solution, and the form has that root as its value there, so that
    /// no two give the same.
    ///
    /// The coordinates share their denominator, so a term is no higher than its degree times the projective point.
    pub fn solves(&self, factor: &Dense, polys: &[Poly]) -> Res<bool> {
        let lengths = self.coordinates.iter().map(|element| element.num.norm_bits().max(element.den.norm_bits()));
        let of_point = lengths.max().unwrap_or(0) as f64 + self.modulus.degree() as f64 * height_of_root(factor);
        let of_form = of_point + height_of_root(factor) + 64.0 + (self.form.len() as f64 + 1.0).log2();
        let of_value = |poly: &Poly| poly.norm_bits() as f64 + f64::from(poly.total_degree()) * of_point;
        let height = polys.iter().map(of_value).fold(of_form, f64::max);
        are_zero(factor, height, |ring| {
            let numerators = self.coordinates.iter().map(|element| ring.image(&element.num));
            let numerators = numerators.collect::<Res<Vec<_>>>()?;
            vanish(ring, polys, &numerators, &ring.image(&self.coordinates[0].den)?, &self.form)
        })
    }

    /// A bound on the height of a factor's points that is mostly far below what their numerators give, or infinity.
    ///
    /// The heights of all isolated solutions add up to at most `Π dᵢ · (Σ h/dᵢ + 2n·log(n + 1))`, over the `n` highest
    /// degrees, where `h` bounds the length of the coefficients (Krick, Pardo and Sombra, "Sharp Estimates for the
    /// Arithmetic Nullstellensatz", 2001). Conjugate points have the same height.
    fn height(&self, factor: &Dense, polys: &[Poly]) -> Res<f64> {
        let count = self.coordinates.len();
        let mut degrees: Vec<f64> = polys.iter().map(|poly| f64::from(poly.total_degree().max(1))).collect();
        degrees.sort_by(|a, b| b.total_cmp(a));
        degrees.truncate(count);
        let length = polys.iter().map(Poly::coefficient_bits).max().unwrap_or(0) as f64;
        let each = degrees.iter().map(|d| length / d).sum::<f64>() + 2.0 * count as f64 * (count as f64 + 1.0).log2();
        let bound = degrees.iter().product::<f64>() * each / factor.degree() as f64;
        let pays = factor.degree() > 2 * count && bound < self.modulus.norm_bits() as f64;
        Ok(if pays && self.is_regular(factor, polys)? && self.solves(factor, polys)? { bound } else { f64::INFINITY })
    }

    /// Whether the Jacobian matrix has full rank at a factor's points modulo a prime, which makes them isolated.
    fn is_regular(&self, factor: &Dense, polys: &[Poly]) -> Res<bool> {
        let Some(ring) = Ring::new(Field::large(0), factor) else { return Ok(false) };
        let Some(inverse) = ring.inverse(&ring.image(&self.coordinates[0].den)?)? else { return Ok(false) };
        let point = self.coordinates.iter().map(|element| ring.mul(&ring.image(&element.num)?, &inverse));
        let point = point.collect::<Res<Vec<_>>>()?;
        let mut rows = Vec::new();
        for poly in polys {
            let slope = |var| ring.evaluate(&poly.derivative(var), |var| &point[var as usize]);
            rows.push((0..point.len() as u32).map(slope).collect::<Res<Vec<_>>>()?);
        }
        for column in 0..point.len() {
            let Some(chosen) = rows.iter().position(|row| !is_zero(&row[column])) else { return Ok(false) };
            let pivot = rows.swap_remove(chosen);
            let Some(inverse) = ring.inverse(&pivot[column])? else { return Ok(false) };
            for row in rows.iter_mut().filter(|row| !is_zero(&row[column])) {
                let multiple = ring.mul(&row[column], &inverse)?;
                for (entry, own) in row.iter_mut().zip(&pivot).skip(column + 1) {
                    ring.field.add_multiple(entry, &ring.mul(&multiple, own)?, ring.field.neg(ring.field.one));
                }
            }
        }
        Ok(true)
    }

    /// A box around the first coordinates of a root's point.
    pub fn enclose(&self, root: &Algebraic, count: usize) -> Res<Vec<Interval>> {
        let range = |element: &Element| {
            let (low, high) = element.bounds(root, 64)?;
            Ok(Interval { low: Interval::of_rational(&low).low, high: Interval::of_rational(&high).high })
        };
        self.coordinates[..count].iter().map(range).collect()
    }
}

impl Conjugates {
    pub fn new(factor: &Dense) -> Res<Conjugates> {
        Ok(Conjugates {
            factor: factor.clone(),
            roots: cache::roots_of_irreducible(factor)?,
            height: None,
            minimal_polynomials: vec![],
        })
    }

    /// The first coordinates of a root's point.
    pub fn values(
        &mut self,
        representation: &Representation,
        polys: &[Poly],
        root: &Algebraic,
        count: usize,
    ) -> Res<Vec<Algebraic>> {
        let height = self.height.map_or_else(|| representation.height(&self.factor, polys), Ok)?;
        self.height = Some(height);
        let coordinates = &representation.coordinates[..count];
        for element in &coordinates[self.minimal_polynomials.len()..] {
            self.minimal_polynomials.push(element.minimal_polynomial(&self.factor, height)?);
        }
        let pairs = coordinates.iter().zip(&self.minimal_polynomials);
        pairs.map(|(element, minimal)| element.value(root, minimal)).collect()
    }
}
