//! A polynomial's coefficients after a box is moved to `[-1, 1]ⁿ`, and its Bernstein coefficients. Each interval holds the
//! exact coefficient that the checker computes.

use crate::algebra::{Interval, Monomial, Poly, Signs, Var};
use crate::budget::count_ticks;
use crate::formula::Ranges;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// Coefficients for a set of monomials that holds all divisors of its members.
pub struct Grid {
    monomials: Vec<Monomial>,
    coefficients: Vec<Interval>,
    /// For each variable, the positions of the monomials that differ only in it, by ascending exponent.
    fibres: Vec<(Var, Vec<Vec<usize>>)>,
}

/// `Σ slope·t + rest` on `[-1, 1]ⁿ`.
pub struct Affine {
    pub slopes: Vec<(Var, Interval)>,
    pub rest: Interval,
    /// How much of the rest's width each variable has a part in.
    pub blame: Vec<(Var, f64)>,
}

impl Grid {
    /// For the divisors of the terms, or of their least common multiple. `None` if they are too many.
    pub fn new(poly: &Poly, is_full: bool, limit: usize) -> Option<Grid> {
        let terms = poly.terms().iter().map(|(monomial, c)| (monomial.clone(), Interval::of_int(c)));
        let mut all: IndexMap<Monomial, Interval, FxBuildHasher> = terms.collect();
        if is_full {
            all.entry(Monomial::from_descending(poly.degrees().iter().rev().copied())).or_insert(Interval::ZERO);
        }
        let mut next = 0;
        while let Some(monomial) = all.get_index(next).map(|(monomial, _)| monomial.clone()) {
            count_ticks(30 * monomial.powers().len());
            for (var, _) in monomial.powers() {
                all.entry(monomial.over(&Monomial::power(var, 1))?).or_insert(Interval::ZERO);
            }
            next += 1;
            if all.len() > limit {
                return None;
            }
        }
        let fibres_along = |var: Var| {
            let fibre = |start: &Monomial| -> Vec<usize> {
                let raised =
                    (1..).map_while(|exponent| all.get_index_of(&start.times(&Monomial::power(var, exponent))));
                all.get_index_of(start).into_iter().chain(raised).collect()
            };
            count_ticks(10 * all.len());
            (var, all.keys().filter(|start| start.degree(var) == 0).map(fibre).filter(|own| own.len() > 1).collect())
        };
        let fibres = poly.vars().map(fibres_along).collect();
        let (monomials, coefficients) = all.into_iter().unzip();
        Some(Grid { monomials, coefficients, fibres })
    }

    /// With `start + width·x` for each variable `x`.
    fn moved(
        &self,
        ranges: &Ranges,
        place: impl Fn(Interval, Interval) -> (Interval, Interval),
    ) -> Option<Vec<Interval>> {
        let mut coefficients = self.coefficients.clone();
        for (var, fibres) in &self.fibres {
            let range = Some(ranges.get(*var)).filter(|range| range.is_bounded())?;
            let (start, width) = place(Interval::point(range.low), Interval::point(range.high));
            for fibre in fibres {
                shift(&mut coefficients, fibre.iter().copied(), |c| c.mul(start));
                let mut power = Interval::ONE;
                for &position in &fibre[1..] {
                    power = power.mul(width);
                    coefficients[position] = coefficients[position].mul(power);
                }
            }
        }
        Some(coefficients)
    }

    pub fn centred(&self, ranges: &Ranges) -> Option<Affine> {
        let half = Interval::point(0.5);
        let coefficients = self.moved(ranges, |low, high| (low.add(high).mul(half), high.sub(low).mul(half)))?;
        let blame = self.fibres.iter().map(|(var, _)| (*var, 0.0)).collect();
        let mut form = Affine { slopes: vec![], rest: Interval::ZERO, blame };
        count_ticks(3 * coefficients.len());
        for (monomial, coefficient) in self.monomials.iter().zip(coefficients) {
            if monomial.is_one() {
                form.rest = form.rest.add(coefficient);
            } else if let Some(var) = monomial.as_var() {
                form.slopes.push((var, coefficient));
            } else {
                let is_square = monomial.powers().all(|(_, exponent)| exponent % 2 == 0);
                let range = coefficient.mul(Interval { low: if is_square { 0.0 } else { -1.0 }, high: 1.0 });
                form.rest = form.rest.add(range);
                for (var, exponent) in monomial.powers() {
                    let position = form.blame.partition_point(|(own, _)| *own < var);
                    form.blame[position].1 += range.width() * (1.0 - 0.5_f64.powi(exponent as i32));
                }
            }
        }
        Some(form).filter(|form| form.range().is_bounded())
    }

    /// For a full grid: the signs between those of the Bernstein coefficients.
    pub fn bernstein_signs(&self, ranges: &Ranges) -> Option<Signs> {
        let mut coefficients = self.moved(ranges, |low, high| (low, high.sub(low)))?;
        for fibre in self.fibres.iter().flat_map(|(_, fibres)| fibres) {
            shift(&mut coefficients, fibre.iter().rev().copied(), |c| c);
        }
        Some(coefficients.into_iter().reduce(Interval::join)?.signs())
    }
}

/// From `p(x)` to `p(x + a)` by Horner's scheme, where `times` multiplies by `a`.
fn shift(
    coefficients: &mut [Interval],
    ascending: impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone,
    times: impl Fn(Interval) -> Interval,
) {
    count_ticks(ascending.len() * ascending.len() / 2);
    for done in 0..ascending.len() {
        let mut above = None;
        for position in ascending.clone().skip(done).rev() {
            coefficients[position] = above.map_or(coefficients[position], |c| coefficients[position].add(times(c)));
            above = Some(coefficients[position]);
        }
    }
}

impl Affine {
    pub fn range(&self) -> Interval {
        self.slopes.iter().fold(self.rest, |range, (_, slope)| range.add(Interval::ball(slope.magnitude())))
    }
}
