//! Facial reduction, for tight inequalities.
//!
//! At a real zero every square of the identity vanishes, so all Gram matrices are singular and rounding would make them
//! indefinite. The remedy is to recognise the range of the numeric matrix as a rational space, and to start again with a
//! basis of that space. If the zeros are irrational, only a part of the range is rational, and lattice reduction finds
//! it (Monniaux and Corbineau, "On the generation of Positivstellensatz witnesses in degenerate cases", 2011).

use super::gram::combination;
use crate::algebra::numeric::exact::{cleared, log2, simplest_scaled};
use crate::algebra::numeric::lattice::nearly_orthogonal;
use crate::algebra::numeric::matrix::{Matrix, orthonormal, pivot_on};
use crate::algebra::{Int, Poly};
use crate::budget::{Res, charge};

/// The entries of a range are taken for fractions at these distances, the coarse ones as a last resort.
const FINE_TOLERANCES: [f64; 4] = [1e-10, 1e-8, 1e-6, 2e-5];
const COARSE_TOLERANCES: [f64; 3] = [2e-4, 2e-3, 1e-2];
/// A fraction is refused if the chance that a random number lies as near to as simple a one is above this.
const MAX_LUCK: f64 = 0.05;
/// A basis up to this size gets lattice reduction, with these weights on the kernel. A jump in length by this factor
/// parts true relations from chance ones.
const MAX_LATTICE: usize = 60;
const LATTICE_WEIGHTS: [f64; 3] = [1e10, 1e7, 1e5];
const LEAST_LATTICE_GAP: f64 = 1.5;

/// How a range is recognised, after small fractions have failed.
#[derive(Clone, Copy, PartialEq)]
pub enum Fallback {
    Nothing,
    Lattice,
    CoarseFractions,
}

/// One block at the end of the path.
pub struct Spectrum<'a> {
    basis: &'a [Poly],
    shifts: &'a [i64],
    primal: &'a Matrix,
    dual: &'a Matrix,
    /// The eigenvectors of the primal matrix, each with the ratio of the primal to the dual along it.
    directions: Vec<(f64, Vec<f64>)>,
}

type Vectors = Vec<Vec<Int>>;

impl<'a> Spectrum<'a> {
    pub fn new(basis: &'a [Poly], shifts: &'a [i64], primal: &'a Matrix, dual: &'a Matrix) -> Res<Spectrum<'a>> {
        let with_ratio = |(value, vector): (f64, Vec<f64>)| (value / dual.form(&vector).abs(), vector);
        let directions = primal.eigenpairs()?.into_iter().map(with_ratio).collect();
        Ok(Spectrum { basis, shifts, primal, dual, directions })
    }

    pub fn rank(&self, least_ratio: f64) -> usize {
        self.directions.iter().filter(|(ratio, _)| *ratio >= least_ratio).count()
    }

    /// A basis without the directions whose ratio is lower, as far as they are recognised.
    pub fn reduced_basis(&self, least_ratio: f64, fallback: Fallback) -> Res<Vec<Poly>> {
        let side = |is_range: bool| -> Vec<Vec<f64>> {
            let own = self.directions.iter().filter(|(ratio, _)| (*ratio >= least_ratio) == is_range);
            own.map(|(_, vector)| vector.clone()).collect()
        };
        let (range, kernel) = (side(true), side(false));
        if kernel.is_empty() {
            return Ok(self.basis.to_vec());
        }
        let range = reduced_echelon(range)?;
        let vectors = match (self.as_fractions(&range, &FINE_TOLERANCES)?, fallback) {
            (None, Fallback::Lattice) => self.by_lattice(&kernel)?,
            (None, Fallback::CoarseFractions) => self.as_fractions(&range, &COARSE_TOLERANCES)?,
            (vectors, _) => vectors,
        };
        if let Some(vectors) = vectors {
            let polys = vectors.iter().map(|vector| combination(vector, self.basis));
            return Ok(polys.filter(|poly| !poly.is_zero()).map(|poly| poly.primitive()).collect());
        }
        let is_used = |&i: &usize| self.primal[(i, i)] >= least_ratio * self.dual[(i, i)];
        Ok((0..self.basis.len()).filter(is_used).map(|i| self.basis[i].clone()).collect())
    }

    /// The rows as exact vectors, at the first tolerance at which every entry is a fraction too simple to be luck.
    fn as_fractions(&self, rows: &[(usize, Vec<f64>)], tolerances: &[f64]) -> Res<Option<Vectors>> {
        'tolerances: for &tolerance in tolerances {
            let mut vectors = Vec::new();
            for (pivot, row) in rows {
                charge(40 * row.len())?;
                let mut fractions = Vec::new();
                for (&value, shift) in row.iter().zip(self.shifts) {
                    let exponent = shift - self.shifts[*pivot];
                    let Some(fraction) = simplest_scaled(value, tolerance, exponent) else { continue 'tolerances };
                    let luck = tolerance * (2.0 * log2(fraction.den()) + exponent as f64).exp2();
                    if luck > MAX_LUCK && fraction.bits() > 2 {
                        continue 'tolerances;
                    }
                    fractions.push(fraction);
                }
                vectors.push(cleared(&fractions).0);
            }
            return Ok(Some(vectors));
        }
        Ok(None)
    }

    /// The integer vectors that are orthogonal to the kernel, and much shorter than all further ones.
    fn by_lattice(&self, kernel: &[Vec<f64>]) -> Res<Option<Vectors>> {
        let size = self.basis.len();
        if size > MAX_LATTICE {
            return Ok(None);
        }
        let unscaled = |v: &Vec<f64>| v.iter().zip(self.shifts).map(|(x, &shift)| x * (-shift as f64).exp2()).collect();
        let normals = orthonormal(&kernel.iter().map(unscaled).collect::<Vec<_>>());
        if !normals.iter().flatten().all(|entry| entry.is_finite()) {
            return Ok(None);
        }
        let (mut best, mut widest) = (None, LEAST_LATTICE_GAP);
        for weight in LATTICE_WEIGHTS {
            let found = nearly_orthogonal(size, &normals, weight)?;
            for count in 1..=size - kernel.len() {
                let gap = found.height(count) / found.height(count - 1);
                if gap > widest {
                    let vectors =
                        found.transform()[..count].iter().map(|own| own.iter().map(|&n| Int::from(n as i64)).collect());
                    (best, widest) = (Some(vectors.collect()), gap);
                }
            }
        }
        Ok(best)
    }
}

/// Gauss–Jordan elimination. Each row comes with the column in which it alone is not zero, and is 1.
fn reduced_echelon(mut rows: Vec<Vec<f64>>) -> Res<Vec<(usize, Vec<f64>)>> {
    let mut pivots = Vec::new();
    for k in 0..rows.len() {
        charge(1 + rows.len() * rows[k].len() / 8)?;
        let pivot = (0..rows[k].len()).max_by(|&a, &b| rows[k][a].abs().total_cmp(&rows[k][b].abs())).unwrap_or(0);
        pivot_on(&mut rows, k, pivot);
        pivots.push(pivot);
    }
    Ok(pivots.into_iter().zip(rows).collect())
}
