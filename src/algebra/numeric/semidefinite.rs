//! An interior-point method for `A(X) = 0` with `X` block diagonal and positive semidefinite.
//!
//! Blocks of size one make it a linear program. There is no objective: the path leads to a solution of the highest
//! rank, and to a dual `S = -Aᵀ(y)` that is large where every solution vanishes. This is the homogeneous self-dual model
//! of Ye, Todd and Mizuno (1994), with the direction of Helmberg, Kojima and Monteiro (1996) and Mehrotra's corrector (1992).

use super::matrix::{Cholesky, FLOPS_PER_TICK, Matrix, add_multiple};
use crate::budget::{Res, charge};

/// A step takes this part of the way to the boundary. Staying central keeps the eigenvectors accurate.
const STEP_FRACTION: f64 = 0.9;
/// A step shorter than this means that rounding errors have taken over.
const LEAST_STEP: f64 = 0.02;
/// The distance to the boundary is found by this many bisections.
const BISECTIONS: usize = 7;

/// `value · X[i][j]`, with `i ≤ j`.
#[derive(Clone, Copy)]
pub struct Entry {
    pub i: usize,
    pub j: usize,
    pub value: f64,
}

/// One block's part in one equation.
pub struct Part {
    pub equation: usize,
    pub entries: Vec<Entry>,
}

pub struct Block {
    pub size: usize,
    /// In ascending order of equations.
    pub parts: Vec<Part>,
}

pub struct Equations {
    pub count: usize,
    pub blocks: Vec<Block>,
}

/// A point, or a direction.
pub struct Iterate {
    pub primal: Vec<Matrix>,
    pub dual: Vec<Matrix>,
    multipliers: Vec<f64>,
}

impl Part {
    /// The value at the symmetric part of the matrix.
    fn at(&self, x: &Matrix) -> f64 {
        self.entries.iter().map(|entry| entry.value * (x[(entry.i, entry.j)] + x[(entry.j, entry.i)])).sum::<f64>()
            / 2.0
    }
}

impl Block {
    fn entries(&self) -> usize {
        self.parts.iter().map(|part| part.entries.len()).sum()
    }

    /// `Aᵀ(y)`.
    fn combination(&self, y: &[f64]) -> Res<Matrix> {
        charge(1 + self.entries() / 4)?;
        let mut sum = Matrix::zero(self.size);
        for part in &self.parts {
            for &Entry { i, j, value } in &part.entries {
                sum[(i, j)] += y[part.equation] * value / 2.0;
                sum[(j, i)] += y[part.equation] * value / 2.0;
            }
        }
        Ok(sum)
    }

    /// Adds `⟨Aₖ, X·Aₗ·S⁻¹⟩` to the lower triangle.
    fn add_to_schur(&self, x: &Matrix, inverse: &Matrix, schur: &mut Matrix) -> Res<()> {
        let n = self.size;
        let mut visited = 0;
        for (k, part) in self.parts.iter().enumerate() {
            let (mut half, mut whole) = (Matrix::zero(n), Matrix::zero(n));
            for &Entry { i, j, value } in &part.entries {
                add_multiple(half.row_mut(i), value / 2.0, inverse.row(j));
                add_multiple(half.row_mut(j), value / 2.0, inverse.row(i));
            }
            for i in (0..n).filter(|&i| half.row(i).iter().any(|&entry| entry != 0.0)) {
                (0..n).for_each(|row| add_multiple(whole.row_mut(row), x[(i, row)], half.row(i)));
            }
            let target = schur.row_mut(part.equation);
            for other in &self.parts[..=k] {
                target[other.equation] += other.at(&whole);
            }
            visited += part.entries.len();
            let products = n * (2 * part.entries.len() + n * n.min(2 * part.entries.len()));
            charge(2 + products / FLOPS_PER_TICK + (k + visited) / 6)?;
        }
        Ok(())
    }
}

impl Equations {
    pub fn start(&self) -> Iterate {
        let identities = || self.blocks.iter().map(|block| Matrix::identity(block.size)).collect();
        Iterate { primal: identities(), dual: identities(), multipliers: vec![0.0; self.count] }
    }

    /// `A(X)`.
    fn at(&self, primal: &[Matrix]) -> Res<Vec<f64>> {
        let mut values = vec![0.0; self.count];
        for (block, x) in self.blocks.iter().zip(primal) {
            charge(1 + block.entries() / 4)?;
            block.parts.iter().for_each(|part| values[part.equation] += part.at(x));
        }
        Ok(values)
    }

    /// The largest entry of `A(X)`.
    pub fn residual(&self, point: &Iterate) -> Res<f64> {
        Ok(self.at(&point.primal)?.iter().fold(0.0, |most, value| value.abs().max(most)))
    }

    /// The next point of the path, or `None` if floating point can follow it no further.
    pub fn step(&self, point: &Iterate) -> Res<Option<Iterate>> {
        let Some(newton) = Newton::new(self, point)? else { return Ok(None) };
        let predictor = newton.direction(0.0, None)?;
        let centring = (1.0 - point.reach(&predictor)?.min(1.0)).powi(2).clamp(0.02, 0.8);
        let mut direction = newton.direction(centring, Some(&predictor))?;
        let mut length = STEP_FRACTION * point.reach(&direction)?;
        if length < 10.0 * LEAST_STEP {
            direction = newton.direction(0.8, None)?;
            length = STEP_FRACTION * point.reach(&direction)?;
        }
        Ok((length >= LEAST_STEP).then(|| point.moved(length, &direction)))
    }
}

impl Iterate {
    /// The mean eigenvalue of `X·S`, which starts at 1 and falls with both residuals.
    pub fn gap(&self) -> f64 {
        let total: f64 = self.primal.iter().zip(&self.dual).map(|(x, s)| x.inner(s)).sum();
        total / self.primal.iter().map(Matrix::size).sum::<usize>() as f64
    }

    fn moved(&self, length: f64, direction: &Iterate) -> Iterate {
        let moved = |from: &[Matrix], by: &[Matrix]| from.iter().zip(by).map(|(x, dx)| x.plus(length, dx)).collect();
        let mut multipliers = self.multipliers.clone();
        add_multiple(&mut multipliers, length, &direction.multipliers);
        Iterate {
            primal: moved(&self.primal, &direction.primal),
            dual: moved(&self.dual, &direction.dual),
            multipliers,
        }
    }

    /// How far the direction keeps all blocks positive definite, up to a little past a full step.
    fn reach(&self, direction: &Iterate) -> Res<f64> {
        let mut reach = 1.0 / STEP_FRACTION;
        let blocks = self.primal.iter().zip(&direction.primal).chain(self.dual.iter().zip(&direction.dual));
        for (x, dx) in blocks {
            if x.size() == 1 {
                let (value, change) = (x[(0, 0)], dx[(0, 0)]);
                if !change.is_finite() {
                    return Ok(0.0);
                }
                reach = if value + reach * change > 0.0 { reach } else { -value / change };
            } else if x.plus(reach, dx).cholesky()?.is_none() {
                let (mut inside, mut outside) = (0.0, reach);
                for _ in 0..BISECTIONS {
                    let middle = (inside + outside) / 2.0;
                    if x.plus(middle, dx).cholesky()?.is_some() { inside = middle } else { outside = middle }
                }
                reach = inside;
            }
        }
        Ok(reach)
    }
}

/// The linear system of one step.
struct Newton<'a> {
    equations: &'a Equations,
    point: &'a Iterate,
    inverses: Vec<Matrix>,
    primal_residual: Vec<f64>,
    dual_residuals: Vec<Matrix>,
    schur: Cholesky,
}

impl<'a> Newton<'a> {
    fn new(equations: &'a Equations, point: &'a Iterate) -> Res<Option<Newton<'a>>> {
        let (mut inverses, mut dual_residuals) = (Vec::new(), Vec::new());
        let mut schur = Matrix::large(equations.count)?;
        for (block, (x, s)) in equations.blocks.iter().zip(point.primal.iter().zip(&point.dual)) {
            let Some(factor) = s.clone().cholesky()? else { return Ok(None) };
            let inverse = factor.inverse();
            block.add_to_schur(x, &inverse, &mut schur)?;
            inverses.push(inverse);
            dual_residuals.push(s.plus(1.0, &block.combination(&point.multipliers)?));
        }
        let primal_residual = equations.at(&point.primal)?;
        let schur = schur.cholesky_skipping()?;
        Ok(schur.map(|schur| Newton { equations, point, inverses, primal_residual, dual_residuals, schur }))
    }

    /// The direction in which the gap and both residuals shrink to `centring` times their size.
    fn direction(&self, centring: f64, predictor: Option<&Iterate>) -> Res<Iterate> {
        let target = centring * self.point.gap();
        let mut direction = Iterate { primal: vec![], dual: vec![], multipliers: vec![0.0; self.equations.count] };
        for (b, (x, inverse)) in self.point.primal.iter().zip(&self.inverses).enumerate() {
            let ds = Matrix::zero(x.size()).plus(centring - 1.0, &self.dual_residuals[b]);
            let mut product = x.times(&ds)?;
            if let Some(predictor) = predictor {
                product = product.plus(1.0, &predictor.primal[b].times(&predictor.dual[b])?);
            }
            let aim = Matrix::zero(x.size()).plus(target, inverse).plus(-1.0, x);
            direction.primal.push(aim.plus(-1.0, &product.times(inverse)?.symmetrized()));
            direction.dual.push(ds);
        }
        // The first pass solves the system, and the second removes most of its rounding errors.
        for _ in 0..1 + usize::from(centring > 0.0) {
            let mut excess = self.equations.at(&direction.primal)?;
            add_multiple(&mut excess, 1.0 - centring, &self.primal_residual);
            self.schur.solve(&mut excess);
            add_multiple(&mut direction.multipliers, -1.0, &excess);
            for (b, block) in self.equations.blocks.iter().enumerate() {
                let change = block.combination(&excess)?;
                let effect = self.point.primal[b].times(&change)?.times(&self.inverses[b])?;
                direction.primal[b] = direction.primal[b].plus(-1.0, &effect.symmetrized());
                direction.dual[b] = direction.dual[b].plus(1.0, &change);
            }
        }
        Ok(direction)
    }
}
