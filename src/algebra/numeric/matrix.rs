//! Dense square matrices.

use crate::budget::{Res, charge, count_ticks, reserve};
use smallvec::{SmallVec, smallvec};
use std::ops::{Index, IndexMut};

/// This many products and sums take about one tick.
pub const FLOPS_PER_TICK: usize = 24;
/// Jacobi's method converges quadratically, and needs far fewer sweeps than this.
const MAX_SWEEPS: usize = 30;

#[derive(Clone, Debug)]
pub struct Matrix {
    size: usize,
    entries: SmallVec<[f64; 1]>,
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;
    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &f64 {
        &self.entries[i * self.size + j]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut f64 {
        &mut self.entries[i * self.size + j]
    }
}

/// Four running sums, so that the additions need not wait for each other.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let sums =
        a_blocks.iter().zip(b_blocks).fold([0.0; 4], |sums, (x, y)| std::array::from_fn(|i| sums[i] + x[i] * y[i]));
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(x, y)| x * y).sum::<f64>()
}

/// Adds `factor · source` to `target`.
#[inline]
pub fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(x, y)| *x += factor * y);
}

/// An orthonormal basis of the span of independent vectors.
pub fn orthonormal(vectors: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for vector in vectors {
        let mut rest = vector.clone();
        for unit in &basis {
            let along = dot(&rest, unit);
            add_multiple(&mut rest, -along, unit);
        }
        let norm = dot(&rest, &rest).sqrt();
        basis.push(rest.iter().map(|entry| entry / norm).collect());
    }
    basis
}

/// One step of Gauss–Jordan elimination: scales a row to 1 in the column, and clears that column in the other rows.
pub fn pivot_on(rows: &mut [Vec<f64>], index: usize, column: usize) {
    let pivot: Vec<f64> = rows[index].iter().map(|entry| entry / rows[index][column]).collect();
    for row in rows.iter_mut().filter(|row| row[column] != 0.0) {
        let factor = row[column];
        add_multiple(row, -factor, &pivot);
    }
    rows[index] = pivot;
}

impl Matrix {
    pub fn zero(size: usize) -> Matrix {
        count_ticks(1 + size * size / FLOPS_PER_TICK);
        Matrix { size, entries: smallvec![0.0; size * size] }
    }

    /// Like `zero`, for a size that may pass the limit on memory.
    pub fn large(size: usize) -> Res<Matrix> {
        reserve(8 * size * size)?;
        Ok(Matrix::zero(size))
    }

    pub fn identity(size: usize) -> Matrix {
        Matrix::from_fn(size, |i, j| f64::from(i == j))
    }

    pub fn from_fn(size: usize, entry: impl Fn(usize, usize) -> f64) -> Matrix {
        count_ticks(1 + size * size / 8);
        Matrix {
            size,
            entries: (0..size).flat_map(|i| (0..size).map(move |j| (i, j))).map(|(i, j)| entry(i, j)).collect(),
        }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    #[inline]
    pub fn row(&self, i: usize) -> &[f64] {
        &self.entries[i * self.size..][..self.size]
    }

    #[inline]
    pub fn row_mut(&mut self, i: usize) -> &mut [f64] {
        &mut self.entries[i * self.size..][..self.size]
    }

    pub fn trace(&self) -> f64 {
        (0..self.size).map(|i| self[(i, i)]).sum()
    }

    /// The sum of the products of corresponding entries.
    pub fn inner(&self, other: &Matrix) -> f64 {
        dot(&self.entries, &other.entries)
    }

    /// `vᵀ·self·v`.
    pub fn form(&self, v: &[f64]) -> f64 {
        (0..self.size).map(|i| v[i] * dot(self.row(i), v)).sum()
    }

    /// `self + factor · other`.
    pub fn plus(&self, factor: f64, other: &Matrix) -> Matrix {
        count_ticks(1 + self.entries.len() / FLOPS_PER_TICK);
        let mut sum = self.clone();
        add_multiple(&mut sum.entries, factor, &other.entries);
        sum
    }

    pub fn symmetrized(&self) -> Matrix {
        Matrix::from_fn(self.size, |i, j| (self[(i, j)] + self[(j, i)]) / 2.0)
    }

    pub fn times(&self, other: &Matrix) -> Res<Matrix> {
        charge(1 + self.size.pow(3) / FLOPS_PER_TICK)?;
        let mut product = Matrix::zero(self.size);
        for i in 0..self.size {
            for (k, &factor) in self.row(i).iter().enumerate() {
                add_multiple(product.row_mut(i), factor, other.row(k));
            }
        }
        Ok(product)
    }

    /// Factors the symmetric matrix whose lower triangle this is. `root` gets each pivot and the entry that it came
    /// from, and gives the factor's diagonal entry, or `None` to stop.
    fn factor(mut self, root: impl Fn(f64, f64) -> Option<f64>) -> Res<Option<Cholesky>> {
        let n = self.size;
        for i in 0..n {
            charge(1 + i / 2 + i * i / (2 * FLOPS_PER_TICK))?;
            let (earlier, rest) = self.entries.split_at_mut(i * n);
            let row = &mut rest[..n];
            for (j, other) in earlier.chunks_exact(n).enumerate() {
                row[j] = (row[j] - dot(&row[..j], &other[..j])) / other[j];
            }
            let Some(diagonal) = root(row[i] - dot(&row[..i], &row[..i]), row[i]) else { return Ok(None) };
            row[i] = diagonal;
            row[i + 1..].fill(0.0);
        }
        Ok(Some(Cholesky(self)))
    }

    /// `None` unless the matrix is positive definite.
    pub fn cholesky(self) -> Res<Option<Cholesky>> {
        self.factor(|pivot, _| (pivot > 0.0 && pivot.is_finite()).then(|| pivot.sqrt()))
    }

    /// For a semidefinite matrix: an unknown whose row depends on earlier ones gets the value zero.
    pub fn cholesky_skipping(self) -> Res<Option<Cholesky>> {
        self.factor(|pivot, entry| Some(if pivot > 4.0 * f64::EPSILON * entry { pivot.sqrt() } else { f64::INFINITY }))
    }

    /// Solves `(self + damping·I)·x = right` for a semidefinite matrix, of which it reads the lower triangle.
    pub fn solve_damped(mut self, mut right: Vec<f64>, damping: f64) -> Res<Vec<f64>> {
        for i in 0..self.size {
            self[(i, i)] += damping + 1e-13 * self[(i, i)];
        }
        if let Some(factor) = self.factor(|pivot, _| Some(pivot.max(1e-300).sqrt()))? {
            factor.solve(&mut right);
        }
        Ok(right)
    }

    /// By Gauss and Jordan's elimination with row exchanges. `None` if the matrix is singular.
    pub fn inverse(&self) -> Res<Option<Matrix>> {
        let (n, identity) = (self.size, Matrix::identity(self.size));
        let mut rows: Vec<Vec<f64>> = (0..n).map(|i| [self.row(i), identity.row(i)].concat()).collect();
        for column in 0..n {
            charge(1 + 4 * n * n / FLOPS_PER_TICK)?;
            let largest = (column..n).max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()));
            let Some(pivot) = largest.filter(|&row| rows[row][column].is_normal()) else { return Ok(None) };
            rows.swap(column, pivot);
            pivot_on(&mut rows, column, column);
        }
        let inverse = Matrix::from_fn(n, |i, j| rows[i][n + j]);
        Ok(inverse.entries.iter().all(|entry| entry.is_finite()).then_some(inverse))
    }

    /// The eigenvalues of a symmetric matrix, each with its vector, by Jacobi's rotations.
    pub fn eigenpairs(&self) -> Res<Vec<(f64, Vec<f64>)>> {
        let n = self.size;
        let (mut a, mut vectors) = (self.clone(), Matrix::identity(n));
        let negligible = 1e-17 * self.inner(self).sqrt();
        for _ in 0..MAX_SWEEPS {
            let mut is_diagonal = true;
            for (p, q) in (0..n).flat_map(|q| (0..q).map(move |p| (p, q))) {
                let coupling = a[(p, q)];
                if coupling.abs() <= negligible {
                    continue;
                }
                charge(3 + n / 3)?;
                is_diagonal = false;
                let theta = (a[(q, q)] - a[(p, p)]) / (2.0 * coupling);
                let tangent = theta.signum() / (theta.abs() + (theta * theta + 1.0).sqrt());
                let cosine = 1.0 / (tangent * tangent + 1.0).sqrt();
                let diagonal = (a[(p, p)] - tangent * coupling, a[(q, q)] + tangent * coupling);
                a.rotate_rows(p, q, cosine, tangent * cosine);
                vectors.rotate_rows(p, q, cosine, tangent * cosine);
                for k in 0..n {
                    (a[(k, p)], a[(k, q)]) = (a[(p, k)], a[(q, k)]);
                }
                (a[(p, p)], a[(q, q)]) = diagonal;
                (a[(p, q)], a[(q, p)]) = (0.0, 0.0);
            }
            if is_diagonal {
                break;
            }
        }
        Ok((0..n).map(|i| (a[(i, i)], vectors.row(i).to_vec())).collect())
    }

    fn rotate_rows(&mut self, p: usize, q: usize, cosine: f64, sine: f64) {
        let (upper, lower) = self.entries.split_at_mut(q * self.size);
        for (x, y) in upper[p * self.size..][..self.size].iter_mut().zip(lower) {
            (*x, *y) = (cosine * *x - sine * *y, sine * *x + cosine * *y);
        }
    }
}

/// The lower triangular `L` of a matrix `L·Lᵀ`.
pub struct Cholesky(Matrix);

impl Cholesky {
    pub fn lower(&self) -> &Matrix {
        &self.0
    }

    /// Replaces `right` by the solution of `L·Lᵀ·x = right`.
    pub fn solve(&self, right: &mut [f64]) {
        let lower = &self.0;
        count_ticks(1 + lower.size + lower.entries.len() / FLOPS_PER_TICK);
        for i in 0..lower.size {
            right[i] = (right[i] - dot(&lower.row(i)[..i], &right[..i])) / lower[(i, i)];
        }
        for i in (0..lower.size).rev() {
            right[i] /= lower[(i, i)];
            let value = right[i];
            add_multiple(&mut right[..i], -value, lower.row(i));
        }
    }

    pub fn inverse(&self) -> Matrix {
        let mut inverse = Matrix::identity(self.0.size);
        (0..self.0.size).for_each(|i| self.solve(inverse.row_mut(i)));
        inverse.symmetrized()
    }
}
