//! The Bernstein form: a polynomial as a weighted mean of coefficients that sit on a grid over the box.
//!
//! The weights are not negative, so the polynomial lies in the convex hull of that grid (Garloff, "Convergent Bounds
//! for the Range of Multivariate Polynomials", 1986). The bound is exact when the extreme is at a corner, and along
//! every variable of degree one. Differences of neighbours bound the derivatives likewise. On a half-line the weights
//! are the powers of the distance from its end, which still shows signs. The grid grows exponentially, so this is for
//! polynomials in a few variables.

use super::graph::Id;
use super::rounding::{NEGLIGIBLE, Tracked, coefficients, error_share, stays_in_range};
use crate::algebra::{Interval, Poly, Signs};
use crate::budget::count_ticks;

/// A polynomial may have this many Bernstein coefficients in all, and this many for each of its terms.
const MAX_GRID: usize = 40_000;
const MAX_GRID_PER_TERM: usize = 200;
const NOTHING: Interval = Interval { low: f64::INFINITY, high: f64::NEG_INFINITY };

pub struct Bernstein {
    /// Coefficients with their places in the grid, where the first variable runs fastest.
    terms: Vec<(usize, Tracked)>,
    degrees: Vec<usize>,
    total_degree: u32,
    error_share: f64,
}

/// A variable as `origin + step·t`, where `t` goes from 0 to 1, or to infinity.
#[derive(Clone, Copy)]
struct Axis {
    origin: f64,
    step: f64,
    is_bounded: bool,
    degree: usize,
    /// Between neighbours in the grid.
    stride: usize,
}

/// The coefficients of a positive multiple of the polynomial.
pub struct Grid {
    axes: Vec<Axis>,
    coefficients: Vec<Interval>,
}

/// What the grid shows along one variable.
pub struct Profile {
    /// The signs of the derivative, where zero is always allowed.
    pub trend: Signs,
    /// The largest second difference, with which the overestimate grows.
    pub bend: f64,
    /// For each step along the variable, the hull of the coefficients there.
    layers: Vec<Interval>,
}

impl Axis {
    /// Covers the range, unless that is the whole line.
    fn new(range: Interval, degree: usize, stride: usize) -> Option<Axis> {
        let lower = |end: f64, least: f64| match end {
            _ if end.abs() >= least => end,
            0.0.. => 0.0,
            _ => -least,
        };
        let (origin, step) = if range.is_bounded() {
            let origin = lower(range.low, NEGLIGIBLE * range.width().max(NEGLIGIBLE));
            let step = range.sub(Interval::point(origin)).high;
            (origin, if step == 0.0 { 0.0 } else { step.max(NEGLIGIBLE * NEGLIGIBLE) })
        } else if range.low.is_finite() {
            (lower(range.low, NEGLIGIBLE), 1.0)
        } else if range.high.is_finite() {
            (-lower(-range.high, NEGLIGIBLE), -1.0)
        } else {
            return None;
        };
        Some(Axis { origin, step, is_bounded: range.is_bounded(), degree, stride })
    }

    /// Changes the basis along this variable, in one block of `degree + 1` layers.
    fn convert(&self, block: &mut [Tracked], scales: &[f64]) {
        let Axis { degree, stride, origin, .. } = *self;
        for pass in 0..degree {
            for layer in (pass..degree).rev() {
                let (lower, upper) = block[layer * stride..].split_at_mut(stride);
                lower.iter_mut().zip(upper).for_each(|(to, from)| to.add(from.times(origin)));
            }
        }
        for (layer, &scale) in block.chunks_exact_mut(stride).zip(scales).skip(1) {
            layer.iter_mut().for_each(|coefficient| *coefficient = coefficient.times(scale));
        }
        for pass in (0..degree).filter(|_| self.is_bounded) {
            for layer in (pass..degree).rev() {
                let (lower, upper) = block[layer * stride..].split_at_mut(stride);
                upper.iter_mut().zip(lower).for_each(|(to, from)| to.add(*from));
            }
        }
    }

    /// `step^k / binomial(degree, k)`; any positive divisor would do on a half-line.
    fn scales(&self) -> Vec<f64> {
        let mut scales = vec![1.0];
        for k in 0..self.degree {
            scales.push(scales[k] * self.step * (k + 1) as f64 / (self.degree - k) as f64);
        }
        scales
    }
}

impl Bernstein {
    /// `None` where the grid is too large, or the polynomial so simple that the other bounds are as good.
    pub fn new(poly: &Poly) -> Option<Bernstein> {
        let degrees: Vec<usize> = poly.degrees().iter().map(|&(_, degree)| degree as usize).collect();
        let size = degrees.iter().fold(1usize, |size, degree| size.saturating_mul(degree + 1));
        if size > MAX_GRID.min(MAX_GRID_PER_TERM * poly.len()) || poly.total_degree() <= 2 || poly.len() <= 2 {
            return None;
        }
        count_ticks(poly.len() * degrees.len());
        let places = poly.terms().iter().map(|(monomial, _)| {
            let place =
                |place: usize, &(var, degree): &(_, u32)| place * (degree as usize + 1) + monomial.degree(var) as usize;
            poly.degrees().iter().rev().fold(0, place)
        });
        let terms = places.zip(coefficients(poly)?).collect();
        Some(Bernstein { terms, degrees, total_degree: poly.total_degree(), error_share: error_share(poly, 0) })
    }

    pub fn grid(&self, variables: &[Id], ranges: &[Interval]) -> Option<Grid> {
        let (mut axes, mut size) = (Vec::new(), 1);
        for (&id, &degree) in variables.iter().zip(&self.degrees) {
            axes.push(Axis::new(ranges[id], degree, size)?);
            size *= degree + 1;
        }
        if !stays_in_range(self.total_degree, axes.iter().map(|axis| (axis.degree as u32, [axis.origin, axis.step]))) {
            return None;
        }
        let mut grid = vec![Tracked::default(); size];
        self.terms.iter().for_each(|&(place, coefficient)| grid[place] = coefficient);
        for axis in &axes {
            count_ticks(10 + size * (axis.degree + 1) / 12);
            let scales = axis.scales();
            grid.chunks_exact_mut(axis.stride * (axis.degree + 1)).for_each(|block| axis.convert(block, &scales));
        }
        let enclose = |&Tracked { value, size }: &Tracked| Interval {
            low: value - self.error_share * size,
            high: value + self.error_share * size,
        };
        Some(Grid { axes, coefficients: grid.iter().map(enclose).collect() })
    }
}

/// Like `join`, but faster: `NOTHING` needs no test, and no end is NaN.
#[inline]
fn hull(a: Interval, b: Interval) -> Interval {
    Interval { low: if b.low < a.low { b.low } else { a.low }, high: if b.high > a.high { b.high } else { a.high } }
}

impl Grid {
    pub fn is_bounded(&self) -> bool {
        self.axes.iter().all(|axis| axis.is_bounded)
    }

    /// The signs that the polynomial can have on the box.
    pub fn signs(&self) -> Signs {
        count_ticks(self.coefficients.len() / 8);
        let all = self.coefficients.iter().copied().fold(NOTHING, hull);
        if self.is_bounded() || all.signs() == Signs::ALL {
            return all.signs();
        }
        // All have one sign. The weights of those at the ends of the half-lines add up to one, so these can rule out
        // zero.
        count_ticks(self.coefficients.len() * self.axes.len() / 2);
        let is_at_end = |place: usize| {
            self.axes.iter().all(|axis| axis.is_bounded || (place / axis.stride).is_multiple_of(axis.degree + 1))
        };
        let places = (0..self.coefficients.len()).filter(|&place| is_at_end(place));
        let at_ends = places.map(|place| self.coefficients[place]).fold(NOTHING, hull);
        at_ends.signs() | (all.signs() & Signs::NE)
    }

    pub fn profile(&self, position: usize) -> Profile {
        count_ticks(10 + self.coefficients.len() / 5);
        let Axis { degree, stride, step, is_bounded, .. } = self.axes[position];
        let (mut layers, mut rises, mut bend) = (vec![NOTHING; degree + 1], NOTHING, 0.0);
        for block in self.coefficients.chunks_exact(stride * (degree + 1)) {
            for (range, layer) in layers.iter_mut().zip(block.chunks_exact(stride)) {
                *range = layer.iter().copied().fold(*range, hull);
            }
            // Only the signs of the differences are used, and rounding keeps those.
            for (before, after) in block.iter().zip(&block[stride..]) {
                rises = hull(rises, Interval { low: after.low - before.high, high: after.high - before.low });
            }
            for ((before, at), after) in block.iter().zip(&block[stride..]).zip(&block[2 * stride..]) {
                let own = (before.low - 2.0 * at.low + after.low).abs();
                bend = if own > bend { own } else { bend };
            }
        }
        if !is_bounded {
            rises = layers[1..].iter().copied().fold(NOTHING, hull);
        }
        let trend = if step < 0.0 { -rises.signs() } else { rises.signs() };
        Profile { trend: trend | Signs::EQ, bend: bend * degree as f64, layers }
    }

    /// Holds the variable wherever the polynomial has one of the signs. The grid must be bounded.
    pub fn solve(&self, position: usize, profile: &Profile, signs: Signs) -> Interval {
        let (mut from_start, mut from_end) = (0f64, 0f64);
        for side in [-1, 1].into_iter().filter(|&side| !signs.contains(side)) {
            let least = |layer: &Interval| if side > 0 { layer.low } else { -layer.high };
            let mut heights: Vec<f64> = profile.layers.iter().map(least).collect();
            from_start = from_start.max(positive_stretch(&heights));
            heights.reverse();
            from_end = from_end.max(positive_stretch(&heights));
        }
        let Axis { origin, step, .. } = self.axes[position];
        let kept = Interval { low: from_start, high: Interval::ONE.sub(Interval::point(from_end)).high };
        if kept.is_empty() { kept } else { kept.mul(Interval::point(step)).add(Interval::point(origin)) }
    }
}

/// A `t` below which the polynomial with these Bernstein coefficients is positive. The steepest line from the first
/// coefficient to another is under them all, and so under the polynomial.
fn positive_stretch(heights: &[f64]) -> f64 {
    let (first, degree) = (heights[0], (heights.len() - 1) as f64);
    if first <= 0.0 {
        return 0.0;
    }
    let mut stretch = 1f64;
    for (k, &height) in heights.iter().enumerate().filter(|&(_, &height)| height < first) {
        stretch = stretch.min(k as f64 / degree * (first / (first - height)));
    }
    (stretch - 8.0 * f64::EPSILON).max(0.0)
}
