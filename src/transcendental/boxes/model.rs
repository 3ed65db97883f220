//! Taylor models: a polynomial in coordinates from -1 to 1, and a bound on its distance from a function on a box.
//!
//! The coefficients are plain floats. A sum of `k` products is off by less than `k·EPSILON` times the sum of their sizes,
//! and each operation adds that to the bound. What overflows gives a bound that is not finite, and is thrown away.

use crate::algebra::Interval;
use crate::budget::count_ticks;
use crate::symbolic::Curve;
use rustc_hash::FxHashMap;

/// Makes up for the rounding of a bound's own few hundred operations, and for underflow.
fn rounded_up(bound: f64) -> f64 {
    bound * (1.0 + 1e-12) + 1e-290
}

/// The monomials up to some order, by ascending degree. The one at `1 + i` is the coordinate `i`.
pub struct Basis {
    pub dimension: usize,
    pub order: usize,
    /// The coordinates of each monomial, with repetitions.
    pub monomials: Vec<Vec<u16>>,
    /// For each degree, the number of monomials up to it.
    pub ends: Vec<usize>,
    /// For each monomial, its product with each that keeps within the order.
    products: Vec<Vec<u16>>,
    is_square: Vec<bool>,
}

impl Basis {
    /// The order is the highest at which a product takes a few hundred operations.
    pub fn new(dimension: usize) -> Basis {
        let order = match dimension {
            0..=1 => 7,
            2 => 5,
            3..=4 => 3,
            5..=14 => 2,
            _ => 1,
        };
        let (mut monomials, mut ends) = (vec![Vec::<u16>::new()], vec![1]);
        for degree in 0..order {
            let start = if degree == 0 { 0 } else { ends[degree - 1] };
            for position in start..ends[degree] {
                let lower = monomials[position].clone();
                monomials.extend(
                    (lower.last().map_or(0, |&last| last)..dimension as u16).map(|next| [&lower[..], &[next]].concat()),
                );
            }
            ends.push(monomials.len());
        }
        let positions: FxHashMap<&[u16], u16> = monomials.iter().map(Vec::as_slice).zip(0..).collect();
        let product = |a: &[u16], b: &[u16]| {
            let mut joined = [a, b].concat();
            joined.sort_unstable();
            positions[&joined[..]]
        };
        let products: Vec<Vec<u16>> = monomials
            .iter()
            .map(|a| monomials[..ends[order - a.len()]].iter().map(|b| product(a, b)).collect())
            .collect();
        count_ticks(10 * products.iter().map(Vec::len).sum::<usize>());
        let is_square = monomials.iter().map(|own| own.chunk_by(|a, b| a == b).all(|run| run.len() % 2 == 0)).collect();
        Basis { dimension, order, monomials, ends, products, is_square }
    }

    /// The least and greatest value of the terms from this position on, before rounding.
    pub fn spread(&self, coefficients: &[f64], start: usize) -> (f64, f64) {
        coefficients.iter().zip(&self.is_square).skip(start).fold((0.0, 0.0), |(low, high), (&own, &is_square)| {
            match is_square {
                true => (low + own.min(0.0), high + own.max(0.0)),
                false => (low - own.abs(), high + own.abs()),
            }
        })
    }
}

/// It is right at the points of the box where the function has a value.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// Those up to some degree; the others are zero.
    pub coefficients: Vec<f64>,
    pub error: f64,
}

/// A middle, and a distance within which the whole interval lies.
pub fn centred(range: Interval) -> (f64, f64) {
    let middle = range.middle();
    (middle, if range.is_empty() { f64::INFINITY } else { range.sub(Interval::point(middle)).magnitude() })
}

impl Model {
    pub fn constant(range: Interval) -> Model {
        let (middle, radius) = centred(range);
        Model { coefficients: vec![middle], error: radius }
    }

    pub fn coordinate(position: usize, range: Interval, basis: &Basis) -> Model {
        let mut coefficients = vec![0.0; basis.ends[1]];
        (coefficients[0], coefficients[1 + position]) = centred(range);
        Model { coefficients, error: 0.0 }
    }

    pub fn norm(&self) -> f64 {
        self.coefficients.iter().map(|own| own.abs()).sum()
    }

    pub fn is_finite(&self) -> bool {
        self.error.is_finite()
    }

    pub fn range(&self, basis: &Basis) -> Interval {
        count_ticks(2 + self.coefficients.len() / 10);
        let (low, high) = basis.spread(&self.coefficients, 1);
        let varying = Interval { low: -rounded_up(self.error - low), high: rounded_up(self.error + high) };
        if varying.is_bounded() && self.coefficients[0].is_finite() {
            varying.add(Interval::point(self.coefficients[0]))
        } else {
            Interval::ALL
        }
    }

    pub fn linear<'a>(terms: impl Iterator<Item = (&'a Model, Interval)>, constant: Interval) -> Model {
        let mut sum = Model::constant(constant);
        let (mut size, mut count) = (sum.coefficients[0].abs(), 1.0);
        for (model, weight) in terms {
            count_ticks(2 + model.coefficients.len() / 12);
            let ((middle, radius), norm) = (centred(weight), model.norm());
            sum.coefficients.resize(sum.coefficients.len().max(model.coefficients.len()), 0.0);
            sum.coefficients.iter_mut().zip(&model.coefficients).for_each(|(own, other)| *own += middle * other);
            sum.error += radius * norm + (middle.abs() + radius) * model.error;
            (size, count) = (size + middle.abs() * norm, count + 1.0);
        }
        sum.error = rounded_up(sum.error * (1.0 + count * f64::EPSILON) + count * f64::EPSILON * size);
        sum
    }

    fn norms(&self, basis: &Basis) -> [f64; 8] {
        let (mut norms, mut start) = ([0.0; 8], 0);
        for (norm, &end) in norms.iter_mut().zip(&basis.ends).filter(|&(_, &end)| end <= self.coefficients.len()) {
            *norm = self.coefficients[std::mem::replace(&mut start, end)..end].iter().map(|own| own.abs()).sum();
        }
        norms
    }

    pub fn mul(&self, other: &Model, basis: &Basis) -> Model {
        let degree = |own: &Model| basis.monomials[own.coefficients.len() - 1].len();
        let mut coefficients = vec![0.0; basis.ends[(degree(self) + degree(other)).min(basis.order)]];
        let mut operations = 0;
        for (&own, places) in self.coefficients.iter().zip(&basis.products).filter(|(own, _)| **own != 0.0) {
            operations += places.len().min(other.coefficients.len());
            places
                .iter()
                .zip(&other.coefficients)
                .for_each(|(&place, theirs)| coefficients[usize::from(place)] += own * theirs);
        }
        count_ticks(5 + (operations + 2 * coefficients.len()) / 12);
        let (own, theirs) = (self.norms(basis), other.norms(basis));
        let cut_off: f64 = (1..=basis.order).map(|i| own[i] * theirs[basis.order + 1 - i..].iter().sum::<f64>()).sum();
        let (own, theirs) = (own.iter().sum::<f64>(), theirs.iter().sum::<f64>());
        // A monomial has at most 2^order pairs of factors.
        let rounding = f64::from(1u32 << basis.order) * f64::EPSILON * (own * theirs);
        Model {
            coefficients,
            error: rounded_up(cut_off + rounding + own * other.error + self.error * (theirs + other.error)),
        }
    }

    fn add_constant(&mut self, range: Interval) {
        let (middle, radius) = centred(range);
        self.coefficients[0] += middle;
        self.error = rounded_up(self.error + radius + f64::EPSILON * self.coefficients[0].abs());
    }

    /// The curve of this function, whose values lie in `range`. `None` where the curve is not smooth.
    pub fn compose(&self, curve: Curve, range: Interval, basis: &Basis) -> Option<Model> {
        if curve == Curve::Power(2) {
            return Some(self.mul(self, basis));
        }
        let centre = Interval::point(self.coefficients[0]);
        let hull = range.join(centre);
        if !self.is_finite() || !hull.is_bounded() || self.coefficients.len() == 1 || !curve.is_smooth_on(hull) {
            return None;
        }
        let (series, highest) =
            (curve.taylor(centre, basis.order), curve.taylor(hull, basis.order + 1)[basis.order + 1]);
        let mut remainder = highest.mul(range.sub(centre).pow(basis.order as u32 + 1));
        // While the next derivative keeps its sign, the remainder is monotone on each side, so the ends bound it.
        if !highest.signs().contains(0) && highest.width() > 0.5 * highest.magnitude() {
            let at = |end: f64| {
                let step = Interval::point(end).sub(centre);
                curve
                    .enclose(Interval::point(end))
                    .sub(series.iter().rev().fold(Interval::ZERO, |sum, own| sum.mul(step).add(*own)))
            };
            remainder = remainder.meet(at(hull.low).join(at(hull.high)).join(Interval::ZERO));
        }
        let mut step = self.clone();
        step.coefficients[0] = 0.0;
        let last = series.iter().rposition(|own| *own != Interval::ZERO).unwrap_or(0);
        let mut sum = Model::constant(series[last]);
        for &coefficient in series[..last].iter().rev() {
            sum = sum.mul(&step, basis);
            sum.add_constant(coefficient);
        }
        sum.add_constant(remainder);
        Some(sum)
    }

    /// Holds whichever of the two functions is taken at each point.
    pub fn join(&self, other: &Model, basis: &Basis) -> Model {
        let half = Interval::point(0.5);
        let mut mean = Model::linear([(self, half), (other, half)].into_iter(), Interval::ZERO);
        let apart = Model::linear([(self, half), (other, half.neg())].into_iter(), Interval::ZERO);
        mean.error = rounded_up(mean.error + apart.range(basis).magnitude());
        mean
    }
}
