//! Lattice reduction in floating point, after Lenstra, Lenstra and Lovász (1982).
//!
//! Only the triangular factor of the basis is kept, and plane rotations keep it triangular. Rounding can make the
//! result less short, but the transformation is always an exact unimodular matrix, so a caller who applies it to an
//! exact basis keeps the same lattice. Long numbers are fed in a few dozen bits at a time, as new columns (van Hoeij
//! and Novocin, "Gradual Sub-lattice Reduction", 2010).

use crate::budget::{Res, charge, count_ticks};

/// Lovász's constant. A higher one gives shorter vectors for more swaps.
const LOVASZ: f64 = 0.75;
/// Integers below this add and multiply exactly.
const EXACT: f64 = 4e15;

pub struct Lattice {
    /// Lower triangular, with the inner products of the basis.
    factor: Vec<Vec<f64>>,
    /// The basis in terms of the one at the last `take_transform`.
    transform: Vec<Vec<f64>>,
    /// An upper bound on the entries in each row of the transformation.
    sizes: Vec<f64>,
}

fn identity(size: usize) -> Vec<Vec<f64>> {
    (0..size).map(|i| (0..size).map(|j| f64::from(u8::from(i == j))).collect()).collect()
}

fn largest(row: &[f64]) -> f64 {
    row.iter().fold(0.0, |largest, x| x.abs().max(largest))
}

/// Subtracts a multiple of the start of an earlier row.
fn subtract(rows: &mut [Vec<f64>], target: usize, source: usize, multiple: f64, length: usize) {
    let (earlier, later) = rows.split_at_mut(target);
    for (x, y) in later[0][..length].iter_mut().zip(&earlier[source][..length]) {
        *x -= multiple * y;
    }
}

/// The cosine and sine that turn `(a, b)` onto the first axis.
fn rotation(a: f64, b: f64) -> (f64, f64) {
    let length = (a * a + b * b).sqrt();
    if length > 0.0 { (a / length, b / length) } else { (1.0, 0.0) }
}

impl Lattice {
    /// Vectors that have no coordinates yet.
    pub fn new(size: usize) -> Lattice {
        Lattice { factor: vec![vec![0.0; size]; size], transform: identity(size), sizes: vec![1.0; size] }
    }

    pub fn of_unit_vectors(size: usize) -> Lattice {
        Lattice { factor: identity(size), ..Lattice::new(size) }
    }

    /// Gives each vector one more coordinate.
    pub fn add_column(&mut self, mut column: Vec<f64>) {
        count_ticks(1 + column.len().pow(2) / 16);
        for j in 0..column.len() {
            let (cos, sin) = rotation(self.factor[j][j], column[j]);
            for (row, extra) in self.factor[j..].iter_mut().zip(&mut column[j..]) {
                (row[j], *extra) = (cos * row[j] + sin * *extra, cos * *extra - sin * row[j]);
            }
        }
    }

    /// The length of a vector, within the square root of the dimension.
    pub fn length(&self, index: usize) -> f64 {
        largest(&self.factor[index])
    }

    pub fn scale(&mut self, factor: f64) {
        self.factor.iter_mut().flatten().for_each(|x| *x *= factor);
    }

    pub fn transform(&self) -> &[Vec<f64>] {
        &self.transform
    }

    pub fn take_transform(&mut self) -> Vec<Vec<f64>> {
        self.sizes.fill(1.0);
        std::mem::replace(&mut self.transform, identity(self.sizes.len()))
    }

    /// False if it had to stop early, because the transformation would no longer be exact.
    pub fn reduce(&mut self) -> Res<bool> {
        let size = self.factor.len();
        let mut k = 1;
        while k < size {
            charge(2 + size / 10)?;
            if !self.shorten(k) {
                return Ok(false);
            }
            let (before, beside, own) = (self.factor[k - 1][k - 1], self.factor[k][k - 1], self.factor[k][k]);
            if LOVASZ * before * before > beside * beside + own * own {
                self.swap(k);
                k = (k - 1).max(1);
            } else {
                k += 1;
            }
        }
        Ok(true)
    }

    fn shorten(&mut self, k: usize) -> bool {
        let size = self.factor.len();
        for j in (0..k).rev() {
            if self.factor[k][j].abs() <= 0.51 * self.factor[j][j].abs() {
                continue;
            }
            let multiple = (self.factor[k][j] / self.factor[j][j]).round();
            let is_exact = |sizes: &[f64]| sizes[k] + multiple.abs() * sizes[j] < EXACT;
            if !is_exact(&self.sizes) {
                (self.sizes[k], self.sizes[j]) = (largest(&self.transform[k]), largest(&self.transform[j]));
                if !is_exact(&self.sizes) {
                    return false;
                }
            }
            count_ticks(1 + size / 32);
            self.sizes[k] += multiple.abs() * self.sizes[j];
            subtract(&mut self.factor, k, j, multiple, j + 1);
            subtract(&mut self.transform, k, j, multiple, size);
        }
        true
    }

    fn swap(&mut self, k: usize) {
        self.factor.swap(k - 1, k);
        self.transform.swap(k - 1, k);
        self.sizes.swap(k - 1, k);
        let (cos, sin) = rotation(self.factor[k - 1][k - 1], self.factor[k - 1][k]);
        for row in &mut self.factor[k - 1..] {
            (row[k - 1], row[k]) = (cos * row[k - 1] + sin * row[k], cos * row[k] - sin * row[k - 1]);
        }
        self.factor[k - 1][k] = 0.0;
    }
}
