//! The Taylor form: a polynomial expanded about the middle of a box.
//!
//! Its linear part is kept, and each higher term is bounded by itself, so the overestimate shrinks with the square of
//! the width, where that of plain intervals shrinks with the width. The expansion is exact but for rounding, whose
//! error is bounded. It serves polynomials of any number of variables, since it only touches the divisors of their
//! monomials.

use super::graph::{Id, Term};
use super::rounding::{NEGLIGIBLE, Tracked, coefficients, error_share, stays_in_range};
use crate::algebra::{Interval, Monomial, Poly};
use crate::budget::{Res, charge, count_ticks};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

/// A polynomial gets no Taylor form if its monomials have more divisors than this on average.
const MAX_DIVISORS_PER_TERM: usize = 32;

/// A step of Horner's rule: the coefficient `to` gains `from` times a variable's centre.
struct Shift {
    to: u32,
    from: u32,
    variable: u32,
}

/// Variables, by their position in the polynomial, and exponents.
type Powers = SmallVec<[(u32, u32); 4]>;

pub struct Taylor {
    /// Every divisor of a monomial of the polynomial.
    monomials: Vec<Powers>,
    coefficients: Vec<Tracked>,
    shifts: Vec<Shift>,
    degrees: Vec<u32>,
    total_degree: u32,
    error_share: f64,
}

/// What is known of a positive multiple of the polynomial on a box. The lists follow its variables.
pub struct Enclosure {
    pub centres: Vec<f64>,
    pub at_centre: Interval,
    pub slopes: Vec<f64>,
    /// Holds the polynomial minus `Σ slope·(variable - centre)`.
    pub remainder: Interval,
    pub range: Interval,
    /// Holds the partial derivatives, on the box and at the centre.
    pub gradient: Vec<Interval>,
    /// Each variable's part in the width of the remainder.
    pub bends: Vec<f64>,
}

impl Enclosure {
    /// Terms, and a bound on their sum wherever the polynomial is in `allowed`.
    pub fn linear_bound(&self, variables: &[Id], allowed: Interval) -> (Vec<Term>, Interval) {
        let (mut terms, mut bound) = (Vec::with_capacity(variables.len()), allowed.sub(self.remainder));
        for (i, &id) in variables.iter().enumerate() {
            let slope = Interval::point(self.slopes[i]);
            terms.push((id, slope));
            bound = bound.add(slope.mul(Interval::point(self.centres[i])));
        }
        (terms, bound)
    }
}

/// A centre, and a positive radius about it that covers the range.
fn centre_and_radius(range: Interval) -> (f64, f64) {
    let middle = range.middle();
    let centre = if middle.abs() < NEGLIGIBLE * range.width().max(NEGLIGIBLE) { 0.0 } else { middle };
    let radius = range.sub(Interval::point(centre)).magnitude();
    (centre, radius.max(NEGLIGIBLE * if centre == 0.0 { 1.0 } else { centre.abs() }))
}

impl Taylor {
    pub fn new(poly: &Poly) -> Res<Option<Taylor>> {
        let Some(mut coefficients) = coefficients(poly) else { return Ok(None) };
        let position = |var| poly.degrees().partition_point(|&(other, _)| other < var);
        let mut divisors: IndexSet<Monomial, FxBuildHasher> =
            poly.terms().iter().map(|(monomial, _)| monomial.clone()).collect();
        // For each variable: an exponent, a monomial that has it, and the monomial with one less.
        let mut links: Vec<Vec<(u32, usize, usize)>> = vec![vec![]; poly.degrees().len()];
        let mut monomials = Vec::new();
        while let Some(monomial) = divisors.get_index(monomials.len()).cloned() {
            if divisors.len() > MAX_DIVISORS_PER_TERM * (poly.len() + 4) {
                return Ok(None);
            }
            for (var, exponent) in monomial.powers() {
                charge(8)?;
                let lower = monomial.without(var).times(&Monomial::power(var, exponent - 1));
                links[position(var)].push((exponent, monomials.len(), divisors.insert_full(lower).0));
            }
            monomials.push(monomial.powers().map(|(var, exponent)| (position(var) as u32, exponent)).collect());
        }
        coefficients.resize(monomials.len(), Tracked::default());
        let degrees: Vec<u32> = poly.degrees().iter().map(|&(_, degree)| degree).collect();
        let mut shifts = Vec::new();
        for (variable, links) in links.iter_mut().enumerate() {
            links.sort_unstable_by(|a, b| b.cmp(a));
            for pass in 1..=degrees[variable] {
                charge(links.len())?;
                for &(_, from, to) in links.iter().take_while(|&&(exponent, ..)| exponent >= pass) {
                    shifts.push(Shift { to: to as u32, from: from as u32, variable: variable as u32 });
                }
            }
        }
        let error_share = error_share(poly, monomials.len());
        Ok(Some(Taylor { monomials, coefficients, shifts, degrees, total_degree: poly.total_degree(), error_share }))
    }

    /// `None` on a box that is unbounded, or too large or small for the error bound.
    pub fn enclose(&self, variables: &[Id], ranges: &[Interval]) -> Option<Enclosure> {
        count_ticks(15 + 3 * variables.len());
        let (centres, radii): (Vec<f64>, Vec<f64>) = variables.iter().map(|&id| centre_and_radius(ranges[id])).unzip();
        let factors = (0..variables.len()).map(|i| (self.degrees[i], [centres[i], radii[i]]));
        if !stays_in_range(self.total_degree, factors) {
            return None;
        }
        count_ticks(self.shifts.len() / 6 + self.monomials.len());
        let mut shifted = self.coefficients.clone();
        for shift in &self.shifts {
            let gain = shifted[shift.from as usize].times(centres[shift.variable as usize]);
            shifted[shift.to as usize].add(gain);
        }
        Some(self.bound(&shifted, centres, &radii))
    }

    fn bound(&self, shifted: &[Tracked], centres: Vec<f64>, radii: &[f64]) -> Enclosure {
        let count = centres.len();
        let (mut slopes, mut bends, mut sizes) = (vec![0.0; count], vec![0.0; count], vec![0.0; count]);
        let (mut constant, mut below, mut above, mut size) = (Tracked::default(), 0.0, 0.0, 0.0);
        for (powers, &coefficient) in self.monomials.iter().zip(shifted) {
            // The term's largest absolute value on the box.
            let mut term = coefficient;
            for &(i, exponent) in powers {
                (0..exponent).for_each(|_| term = term.times(radii[i as usize]));
            }
            size += term.size;
            powers.iter().for_each(|&(i, exponent)| sizes[i as usize] += f64::from(exponent) * term.size);
            match powers[..] {
                [] => constant = coefficient,
                [(i, 1)] => slopes[i as usize] = coefficient.value,
                _ => {
                    let is_square = powers.iter().all(|&(_, exponent)| exponent % 2 == 0);
                    below += if is_square { term.value.min(0.0) } else { -term.value.abs() };
                    above += if is_square { term.value.max(0.0) } else { term.value.abs() };
                    powers
                        .iter()
                        .for_each(|&(i, exponent)| bends[i as usize] += f64::from(exponent) * term.value.abs());
                }
            }
        }
        let around = |value: f64, error: f64| Interval::point(value).add(Interval::ball(error));
        let remainder = around(constant.value, self.error_share * size).add(Interval { low: below, high: above });
        let (mut range, mut gradient) = (remainder, Vec::with_capacity(count));
        for i in 0..count {
            range = range.add(Interval::ball(radii[i]).mul(Interval::point(slopes[i])));
            gradient.push(around(slopes[i], (bends[i] + self.error_share * sizes[i]) / radii[i]));
        }
        let at_centre = around(constant.value, self.error_share * constant.size);
        Enclosure { centres, at_centre, slopes, remainder, range, gradient, bends }
    }
}
