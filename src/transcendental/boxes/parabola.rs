//! A sharp lower bound on a Taylor model, and the part of the box on which the model can be at most zero.
//!
//! The quadratic part is expanded around a point near its minimum. With each product of two steps bounded by their
//! squares, what is left is a sum of functions of one coordinate each.

use super::model::{Basis, Model};
use crate::algebra::{Interval, Matrix};
use crate::budget::{Res, count_ticks};

const SWEEPS: usize = 4;

pub struct Parabola {
    /// The model is at least the sum of this constant, the linear part and the quadratic form.
    constant: f64,
    linear: Vec<f64>,
    /// Symmetric. `None` if the model is linear.
    form: Option<Matrix>,
}

impl Parabola {
    /// Below the model, or below its negative.
    pub fn below(model: &Model, sign: f64, basis: &Basis) -> Parabola {
        let (coefficients, count) = (&model.coefficients, basis.dimension);
        let (low, high) = basis.spread(coefficients, basis.ends[basis.order.min(2)]);
        // Every later result is a sum of a few times `count²` products, none larger than a few times the norm.
        let rounding = 1e-15 * (20 + count * count.min(15)) as f64 * (model.norm() + model.error) + 1e-280;
        let constant = sign * coefficients[0] + if sign > 0.0 { low } else { -high } - model.error - rounding;
        let linear = (1..=count).map(|position| coefficients.get(position).map_or(0.0, |own| sign * own)).collect();
        let form = (coefficients.len() > 1 + count).then(|| {
            let mut form = Matrix::zero(count);
            for (own, monomial) in coefficients.iter().zip(&basis.monomials).take(basis.ends[2]).skip(1 + count) {
                let (i, j) = (usize::from(monomial[0]), usize::from(monomial[1]));
                form[(i, j)] += sign * own / 2.0;
                form[(j, i)] += sign * own / 2.0;
            }
            form
        });
        Parabola { constant, linear, form }
    }

    /// A point near the minimum.
    pub fn lowest_point(&self) -> Vec<f64> {
        let mut point: Vec<f64> = self.linear.iter().map(|slope| -slope.signum()).collect();
        let Some(form) = &self.form else { return point };
        count_ticks(SWEEPS * point.len() * (4 + point.len()) / 12);
        for i in (0..SWEEPS).flat_map(|_| 0..self.linear.len()) {
            point[i] = 0.0;
            let slope = self.linear[i] + 2.0 * form.row(i).iter().zip(&point).map(|(a, b)| a * b).sum::<f64>();
            point[i] = if 2.0 * form[(i, i)] > slope.abs() { -slope / (2.0 * form[(i, i)]) } else { -slope.signum() };
        }
        point
    }

    /// Numbers `d`, none positive, such that the form is at least `Σ d·step²`.
    fn bends(&self) -> Res<Vec<f64>> {
        let Some(form) = &self.form else { return Ok(vec![0.0; self.linear.len()]) };
        let bend = |i: usize| {
            (form[(i, i)] + form[(i, i)].abs() - form.row(i).iter().map(|own| own.abs()).sum::<f64>()).min(0.0)
        };
        let bends: Vec<f64> = (0..form.size()).map(bend).collect();
        // Cholesky's method succeeds in floating point only within a few roundings of a positive definite matrix.
        let is_convex = bends.iter().any(|&own| own < 0.0)
            && (0..form.size()).all(|i| form[(i, i)] > 1e-200)
            && form.plus(-1e-11 * form.trace(), &Matrix::identity(form.size())).cholesky()?.is_some();
        Ok(if is_convex { vec![0.0; form.size()] } else { bends })
    }

    /// Narrows the coordinates to where the model can be at most zero, and returns a lower bound on it.
    pub fn narrow(&self, coordinates: &mut [Interval]) -> Res<f64> {
        let (bends, count) = (self.bends()?, self.linear.len());
        count_ticks(8 + 2 * count + self.form.as_ref().map_or(0, |_| count * count / 4));
        let mut best = f64::NEG_INFINITY;
        for centre in [Some(self.lowest_point()), self.form.as_ref().map(|_| vec![0.0; count])].into_iter().flatten() {
            let pull = |i: usize| {
                self.form.as_ref().map_or(0.0, |form| form.row(i).iter().zip(&centre).map(|(a, b)| a * b).sum())
            };
            let mut lower = self.constant;
            // On each side of the centre, a concave function is above its chord.
            let mut sides: Vec<([f64; 2], f64)> = Vec::with_capacity(count);
            for i in 0..count {
                let (pull, room) = (pull(i), [1.0 + centre[i], 1.0 - centre[i]]);
                let slope = self.linear[i] + 2.0 * pull;
                let chords = [bends[i] * room[0] - slope, bends[i] * room[1] + slope];
                let least = (chords[0] * room[0]).min(chords[1] * room[1]).min(0.0);
                lower += (self.linear[i] + pull) * centre[i] + least;
                sides.push((chords, least));
            }
            if lower.is_nan() {
                continue;
            }
            best = best.max(lower);
            for ((own, (chords, least)), centre) in coordinates.iter_mut().zip(sides).zip(&centre) {
                let reach = |chord: f64| {
                    if chord > 0.0 { (least - lower).max(0.0) / chord * (1.0 + 1e-12) + 1e-14 } else { 4.0 }
                };
                *own = own.meet(Interval { low: centre - reach(chords[0]), high: centre + reach(chords[1]) });
            }
        }
        Ok(best)
    }
}
