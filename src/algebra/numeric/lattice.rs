//! Lattice reduction in floating point, after Lenstra, Lenstra and Lovász (1982).
//!
//! Only the triangular factor of the basis is kept, and plane rotations keep it triangular. Rounding can make the
//! result less short, but the transformation is always an exact unimodular matrix, so a caller who applies it to an
//! exact basis keeps the same lattice. Long numbers are fed in a few dozen bits at a time, as new columns (van Hoeij
//! and Novocin, "Gradual Sub-lattice Reduction", 2010).

use super::matrix::add_multiple;
use crate::budget::{Res, charge, count_ticks};

/// Lovász's constant, where the caller has no reason for another.
pub const USUAL_LOVASZ: f64 = 0.75;
/// Integers below this add and multiply exactly.
const EXACT: f64 = 4e15;

pub struct Lattice {
    /// Lower triangular, with the inner products of the basis.
    factor: Vec<Vec<f64>>,
    /// The basis in terms of the one at the last `take_transform`.
    transform: Vec<Vec<f64>>,
    /// An upper bound on the entries in each row of the transformation.
    sizes: Vec<f64>,
    /// The coordinates in the basis as combinations of the first ones, if they are wanted.
    coordinates: Option<Vec<Vec<f64>>>,
}

fn identity(size: usize) -> Vec<Vec<f64>> {
    (0..size).map(|i| (0..size).map(|j| f64::from(u8::from(i == j))).collect()).collect()
}

fn largest(row: &[f64]) -> f64 {
    row.iter().fold(0.0, |largest, x| x.abs().max(largest))
}

/// Adds a multiple of the start of one row to another.
fn add_row(rows: &mut [Vec<f64>], target: usize, source: usize, multiple: f64, length: usize) {
    if let Ok([target, source]) = rows.get_disjoint_mut([target, source]) {
        add_multiple(&mut target[..length], multiple, source);
    }
}

/// The cosine and sine that turn `(a, b)` onto the first axis.
fn rotation(a: f64, b: f64) -> (f64, f64) {
    let length = (a * a + b * b).sqrt();
    if length > 0.0 { (a / length, b / length) } else { (1.0, 0.0) }
}

impl Lattice {
    /// Vectors that have no coordinates yet.
    fn new(size: usize) -> Lattice {
        let factor = vec![vec![0.0; size]; size];
        Lattice { factor, transform: identity(size), sizes: vec![1.0; size], coordinates: None }
    }

    pub fn of_unit_vectors(size: usize) -> Lattice {
        Lattice { factor: identity(size), ..Lattice::new(size) }
    }

    /// The lattice with this basis.
    pub fn of(basis: &[Vec<f64>]) -> Res<Lattice> {
        let mut lattice = Lattice::new(basis.len());
        for j in 0..basis.first().map_or(0, Vec::len) {
            charge(1)?;
            lattice.add_column(basis.iter().map(|row| row[j]).collect());
        }
        Ok(lattice)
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

    /// The distance of a vector from the span of the earlier ones.
    pub fn height(&self, index: usize) -> f64 {
        self.factor[index][index].abs()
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

    /// A higher `lovasz`, which is below 1, gives shorter vectors for more swaps.
    /// False if it had to stop early, because the transformation would no longer be exact.
    pub fn reduce(&mut self, lovasz: f64) -> Res<bool> {
        let size = self.factor.len();
        let mut k = 1;
        while k < size {
            charge(2 + size / 10)?;
            if !self.shorten(k) {
                return Ok(false);
            }
            let (before, beside, own) = (self.factor[k - 1][k - 1], self.factor[k][k - 1], self.factor[k][k]);
            if lovasz * before * before > beside * beside + own * own {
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
            add_row(&mut self.factor, k, j, -multiple, j + 1);
            add_row(&mut self.transform, k, j, -multiple, size);
            if let Some(coordinates) = &mut self.coordinates {
                add_row(coordinates, j, k, multiple, size);
            }
        }
        true
    }

    fn swap(&mut self, k: usize) {
        self.factor.swap(k - 1, k);
        self.transform.swap(k - 1, k);
        self.sizes.swap(k - 1, k);
        if let Some(coordinates) = &mut self.coordinates {
            coordinates.swap(k - 1, k);
        }
        let (cos, sin) = rotation(self.factor[k - 1][k - 1], self.factor[k - 1][k]);
        for row in &mut self.factor[k - 1..] {
            (row[k - 1], row[k]) = (cos * row[k - 1] + sin * row[k], cos * row[k] - sin * row[k - 1]);
        }
        self.factor[k - 1][k] = 0.0;
    }
}

/// A basis of the integer vectors, short ones first, where a product with one of the `normals` counts `weight` times.
pub fn nearly_orthogonal(size: usize, normals: &[Vec<f64>], weight: f64) -> Res<Lattice> {
    let mut lattice = Lattice::of_unit_vectors(size);
    for normal in normals {
        lattice.add_column(normal.iter().map(|entry| weight * entry).collect());
    }
    lattice.reduce(0.95)?;
    Ok(lattice)
}

/// The coordinates of a reduced basis as combinations of the old ones, last first. A body that is round in this metric
/// is thinnest along the last, so it takes few values there.
pub fn thin_directions(basis: &[Vec<f64>]) -> Res<Vec<Vec<i64>>> {
    let mut lattice = Lattice { coordinates: Some(identity(basis.len())), ..Lattice::of(basis)? };
    lattice.reduce(0.9)?;
    let exact = lattice.coordinates.into_iter().flatten().rev().filter(|row| largest(row) < EXACT);
    Ok(exact.map(|row| row.into_iter().map(|x| x as i64).collect()).collect())
}
