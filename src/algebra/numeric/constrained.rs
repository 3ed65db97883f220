//! A local minimum of a function under constraints, by Newton's method on the augmented Lagrangian of
//! Hestenes, Powell and Rockafellar.

use super::matrix::Matrix;
use super::polynomial::FloatPoly;
use crate::budget::{Res, charge, count_ticks};

/// The multipliers are updated at most this often, each time after at most this many of Newton's steps.
const OUTER_STEPS: usize = 30;
const INNER_STEPS: usize = 50;
/// The search ends once the constraints hold this closely.
const FEASIBLE: f64 = 1e-12;
/// A result that is further off than this is of no use.
const NEARLY_FEASIBLE: f64 = 1e-7;
/// The penalty on broken constraints grows no further than this.
const MAX_PENALTY: f64 = 1e11;

/// The derivatives leave out entries that are zero everywhere.
pub trait Differentiable {
    fn at(&self, x: &[f64]) -> f64;
    fn gradient(&self, x: &[f64]) -> Vec<(usize, f64)>;
    fn hessian(&self, x: &[f64]) -> Vec<(usize, usize, f64)>;

    /// The gradient, with each variable measured in its own unit.
    fn slopes(&self, x: &[f64], units: &[f64]) -> Vec<(usize, f64)> {
        self.gradient(x).into_iter().map(|(i, slope)| (i, slope * units[i])).collect()
    }

    /// The size of a change that one unit of the variables makes.
    fn steepness(&self, x: &[f64], units: &[f64]) -> f64 {
        let slopes = self.slopes(x, units).into_iter().map(|(_, slope)| slope.abs());
        let bends = self.hessian(x).into_iter().map(|(i, j, bend)| (bend * units[i] * units[j]).abs() / 16.0);
        Some(slopes.chain(bends).fold(0.0, f64::max)).filter(|size| size.is_normal()).unwrap_or(1.0)
    }
}

/// A polynomial with its first and second derivatives.
pub struct Smooth {
    value: FloatPoly,
    gradient: Vec<(usize, FloatPoly)>,
    hessian: Vec<(usize, usize, FloatPoly)>,
}

impl Smooth {
    pub fn new(value: FloatPoly) -> Res<Smooth> {
        let (gradient, mut hessian) = (value.derivatives()?, Vec::new());
        for (i, slope) in &gradient {
            hessian.extend(slope.derivatives()?.into_iter().map(|(j, bend)| (*i, j, bend)));
        }
        Ok(Smooth { value, gradient, hessian })
    }
}

impl Differentiable for Smooth {
    fn at(&self, x: &[f64]) -> f64 {
        self.value.at(x)
    }

    fn gradient(&self, x: &[f64]) -> Vec<(usize, f64)> {
        self.gradient.iter().map(|(i, sum)| (*i, sum.at(x))).collect()
    }

    fn hessian(&self, x: &[f64]) -> Vec<(usize, usize, f64)> {
        self.hessian.iter().map(|(i, j, sum)| (*i, *j, sum.at(x))).collect()
    }
}

/// `function = 0`, or `function ≥ 0`.
pub struct Constraint<F = Smooth> {
    pub function: F,
    pub is_equation: bool,
}

pub struct Minimum {
    pub x: Vec<f64>,
    /// Of each constraint. An inequality's is positive where it holds the minimum in place.
    pub multipliers: Vec<f64>,
}

struct Lagrangian<'a, F> {
    objective: &'a F,
    constraints: &'a [Constraint<F>],
    margins: &'a [f64],
    units: Vec<f64>,
    objective_scale: f64,
    scales: Vec<f64>,
    multipliers: Vec<f64>,
    penalty: f64,
}

pub fn units_at(x: &[f64]) -> Vec<f64> {
    x.iter().map(|value| value.abs().max(1.0)).collect()
}

/// Each constraint is kept by its margin, in units of its steepness. `None` if no feasible point is reached.
pub fn minimize<F: Differentiable>(
    objective: &F,
    constraints: &[Constraint<F>],
    margins: &[f64],
    mut x: Vec<f64>,
) -> Res<Option<Minimum>> {
    let units = units_at(&x);
    let scales = constraints.iter().map(|own| own.function.steepness(&x, &units)).collect();
    let (objective_scale, multipliers) = (objective.steepness(&x, &units), vec![0.0; constraints.len()]);
    let mut lagrangian =
        Lagrangian { objective, constraints, margins, units, objective_scale, scales, multipliers, penalty: 100.0 };
    let mut error = f64::INFINITY;
    for _ in 0..OUTER_STEPS {
        let has_settled = lagrangian.descend(&mut x)?;
        let updated: Vec<f64> = (0..constraints.len()).map(|i| lagrangian.force(i, &x)).collect();
        let change =
            updated.iter().zip(&lagrangian.multipliers).map(|(new, old)| (new - old).abs()).fold(0.0, f64::max);
        let previous = std::mem::replace(&mut error, change / lagrangian.penalty);
        lagrangian.multipliers = updated;
        if (error < FEASIBLE && has_settled) || !x.iter().all(|value| value.abs() < 1e30) {
            break;
        }
        if error > previous / 10.0 {
            lagrangian.penalty = (lagrangian.penalty * 10.0).min(MAX_PENALTY);
        }
    }
    Ok((error < NEARLY_FEASIBLE).then_some(Minimum { x, multipliers: lagrangian.multipliers }))
}

impl<F: Differentiable> Lagrangian<'_, F> {
    /// The multiplier that the constraint would get here.
    fn force(&self, i: usize, x: &[f64]) -> f64 {
        let slack = self.constraints[i].function.at(x) / self.scales[i] - self.margins[i];
        let force = self.multipliers[i] - self.penalty * slack;
        if self.constraints[i].is_equation { force } else { force.max(0.0) }
    }

    fn at(&self, x: &[f64]) -> f64 {
        let terms = (0..self.constraints.len()).map(|i| self.force(i, x).powi(2) - self.multipliers[i].powi(2));
        self.objective.at(x) / self.objective_scale + terms.sum::<f64>() / (2.0 * self.penalty)
    }

    fn derivatives(&self, x: &[f64]) -> (Vec<f64>, Matrix) {
        let (mut gradient, mut hessian) = (vec![0.0; x.len()], Matrix::zero(x.len()));
        let mut add = |function: &F, weight: f64, stiffness: f64| {
            let slopes = function.slopes(x, &self.units);
            count_ticks(slopes.len().pow(2) / 8);
            for &(i, slope) in &slopes {
                gradient[i] += weight * slope;
                slopes.iter().for_each(|&(j, other)| hessian.row_mut(i)[j] += stiffness * slope * other);
            }
            for (i, j, bend) in function.hessian(x) {
                hessian.row_mut(i)[j] += weight * bend * self.units[i] * self.units[j];
            }
        };
        add(self.objective, 1.0 / self.objective_scale, 0.0);
        for (i, constraint) in self.constraints.iter().enumerate() {
            let force = self.force(i, x);
            if force != 0.0 || constraint.is_equation {
                add(&constraint.function, -force / self.scales[i], self.penalty / self.scales[i].powi(2));
            }
        }
        (gradient, hessian)
    }

    /// Damped Newton steps, each shortened until it gains. False if they ran out before the point came to rest.
    fn descend(&self, x: &mut Vec<f64>) -> Res<bool> {
        let (mut value, mut damping) = (self.at(x), 1e-6f64);
        for _ in 0..INNER_STEPS {
            charge(20 + x.len().pow(2) / 4)?;
            let (mut step, hessian) = self.derivatives(x);
            let factor = loop {
                match hessian.plus(damping, &Matrix::identity(x.len())).cholesky()? {
                    Some(factor) => break factor,
                    None if damping < 1e20 => damping *= 10.0,
                    None => return Ok(true),
                }
            };
            factor.solve(&mut step);
            let length = step.iter().fold(0.0, |longest: f64, change| longest.max(change.abs()));
            let moved = |share: f64| {
                x.iter()
                    .zip(&step)
                    .zip(&self.units)
                    .map(|((x, change), unit)| x - share * change * unit)
                    .collect::<Vec<f64>>()
            };
            // So close to a minimum, rounding hides the gain of a step that is still good.
            let noise = if length < 1e-6 { 1e-15 * (1.0 + value.abs()) } else { 0.0 };
            let mut shares = (0..24).map(|halvings| (10.0 / length).min(1.0) * 0.25f64.powi(halvings));
            let Some(share) = shares.find(|&share| self.at(&moved(share)) < value + noise) else { return Ok(true) };
            *x = moved(share);
            value = self.at(x);
            damping = if share == 1.0 { (damping / 10.0).max(1e-12) } else { damping * 10.0 };
            if length < 1e-13 {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
