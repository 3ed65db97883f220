//! Which modular factors belong together, by lattice reduction (van Hoeij, "Factoring Polynomials and the Knapsack
//! Problem", 2002, with the logarithmic derivatives of Belabas, van Hoeij, Klüners and Steel, 2009).
//!
//! For a true factor `g` of `f`, the polynomial `f·g'/g` has small coefficients, and it is the sum of the same for the
//! modular factors of `g`. So the 0-1 vector of `g`, extended by leading digits of that sum, is a short vector of a
//! lattice. Reduction only changes the basis, and a vector is dropped only when it is proved that no short one needs
//! it. Factors that no remaining vector tells apart therefore lie in the same true factor. It pays where there are many
//! modular factors for every prime, as for nested roots and for sums of roots.

use super::Dense;
use crate::algebra::number::Int;
use crate::algebra::numeric::lattice::{Lattice, USUAL_LOVASZ};
use crate::budget::{Res, charge, reserve};

/// One column of the lattice holds this many binary digits of a coefficient.
const WINDOW_BITS: u64 = 40;
/// Entries up to this size keep inner products within 128 bits.
const MAX_ENTRY: i128 = 1 << 52;

/// Each coefficient of `f/(x - α)` is a part of the sum `f(α)`, scaled down or up by powers of `α`, whichever is the
/// smaller. So it is at most the 1-norm of `f`, and `f·g'/g` adds up at most a degree's worth of them.
fn coefficient_bits(poly: &Dense) -> u64 {
    poly.norm_bits() + u64::from(poly.degree().ilog2()) + 1
}

/// The length of a modulus that gives each coefficient two windows.
pub fn wanted_bits(poly: &Dense) -> u64 {
    coefficient_bits(poly) + 2 * WINDOW_BITS + 2
}

pub struct Knapsack<'a> {
    modulus: &'a Int,
    /// `f·g'/g` for each modular factor `g`.
    derivatives: Vec<Dense>,
    /// The coefficient and the depth of the digits for each column to come.
    windows: Vec<(usize, u64)>,
    /// A multiple of `weight` for each modular factor, then the columns so far.
    basis: Vec<Vec<i64>>,
    /// Bounds a true factor's entry in any column.
    weight: i64,
}

impl<'a> Knapsack<'a> {
    pub fn new(poly: &Dense, lifted: &[Dense], modulus: &'a Int) -> Res<Knapsack<'a>> {
        let (count, degree) = (lifted.len(), poly.degree());
        reserve(count * degree * (48 + modulus.words() * 16) + count * count * 64)?;
        let mut derivatives = Vec::new();
        for factor in lifted {
            let (cofactor, _) = poly.divide_with(factor, |top| Some(top.symmetric_mod(modulus)))?.unwrap_or_default();
            derivatives.push(cofactor.mul(&factor.derivative())?.map(|c| c.symmetric_mod(modulus)));
        }
        let depths = 1..=modulus.bits().saturating_sub(coefficient_bits(poly) + 1) / WINDOW_BITS;
        let from_both_ends = (0..degree - 1).map(|i| if i % 2 == 0 { degree - 2 - i / 2 } else { i / 2 });
        let mut windows: Vec<(usize, u64)> =
            from_both_ends.flat_map(|index| depths.clone().take(2).map(move |depth| (index, depth))).collect();
        windows.reverse();
        // A true sum is at most 1 in a window's units, and rounding each term adds a half.
        let weight = count as i64 / 2 + 2;
        let basis = (0..count).map(|i| (0..count).map(|j| if i == j { weight } else { 0 }).collect()).collect();
        Ok(Knapsack { modulus, derivatives, windows, basis, weight })
    }

    pub fn dimension(&self) -> usize {
        self.basis.len()
    }

    /// Groups of modular factors, each within one true factor.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for factor in 0..self.derivatives.len() {
            match groups.iter_mut().find(|group| self.basis.iter().all(|row| row[group[0]] == row[factor])) {
                Some(group) => group.push(factor),
                None => groups.push(vec![factor]),
            }
        }
        groups
    }

    /// Takes in one more column. False if there is none.
    pub fn narrow(&mut self) -> Res<bool> {
        while let Some((index, depth)) = self.windows.pop() {
            let column = self.column(index, depth)?;
            if column.iter().all(|entry| entry.abs() < self.weight << 8) {
                continue;
            }
            let mut basis = self.basis.clone();
            basis.iter_mut().zip(column).for_each(|(row, entry)| row.push(entry));
            let mut wrap_around = vec![0; basis[0].len() - 1];
            wrap_around.push(1 << WINDOW_BITS);
            basis.insert(0, wrap_around);
            let Some(mut basis) = reduced(&basis)? else { continue };
            let short = (basis[0].len() as f64) * (self.weight as f64).powi(2);
            let heights = least_heights(&basis)?;
            while basis.len() > 1 && heights.get(basis.len() - 1).is_some_and(|&height| height > short) {
                basis.pop();
            }
            self.basis = basis;
            return Ok(true);
        }
        Ok(false)
    }

    fn column(&self, index: usize, depth: u64) -> Res<Vec<i64>> {
        charge(self.derivatives.len() * (10 + self.basis.len() / 8))?;
        let half = self.modulus >> 1;
        let digits = |derivative: &Dense| {
            let scaled = derivative.coefficients().get(index).map_or(Int::ZERO, |c| c << (depth * WINDOW_BITS));
            (scaled + &half).div_floor(self.modulus).residue(1 << WINDOW_BITS) as i64
        };
        let digits: Vec<i64> = self.derivatives.iter().map(digits).collect();
        let entry = |row: &Vec<i64>| {
            let terms = row.iter().zip(&digits).map(|(own, digit)| (own / self.weight).wrapping_mul(*digit));
            terms.fold(0, i64::wrapping_add) << (64 - WINDOW_BITS) >> (64 - WINDOW_BITS)
        };
        Ok(self.basis.iter().map(entry).collect())
    }
}

/// A shorter basis of the same lattice.
fn reduced(basis: &[Vec<i64>]) -> Res<Option<Vec<Vec<i64>>>> {
    let width = basis[0].len();
    let floats: Vec<Vec<f64>> = basis.iter().map(|row| row.iter().map(|&entry| entry as f64).collect()).collect();
    let mut lattice = Lattice::of(&floats)?;
    lattice.reduce(USUAL_LOVASZ)?;
    let mut rows = Vec::new();
    for multiples in lattice.transform() {
        charge(basis.len() * width / 10)?;
        let mut sums = vec![0i128; width];
        for (&multiple, row) in multiples.iter().zip(basis) {
            let multiple = i128::from(multiple as i64);
            sums.iter_mut().zip(row).for_each(|(sum, &entry)| *sum += multiple * i128::from(entry));
        }
        if sums.iter().any(|sum| sum.abs() > MAX_ENTRY) {
            return Ok(None);
        }
        rows.push(sums.into_iter().map(|sum| sum as i64).collect());
    }
    Ok(Some(rows))
}

/// For the first vectors: a lower bound on the squared length of any integer combination that ends with this one.
///
/// Cholesky's method in floating point gives `L` with `L·Lᵀ = G + E`, where `|E_ij| ≤ (n + 2)·2⁻⁵³·√(G_ii·G_jj)` up
/// to a factor near 1 (Demmel 1989). Taking more than `n` times that share off the diagonal first makes `G - L·Lᵀ`
/// positive semidefinite, so a combination is at least as long as it is under `L`, and hence as its last pivot.
fn least_heights(basis: &[Vec<i64>]) -> Res<Vec<f64>> {
    let kept = 1.0 - 4.0 * f64::EPSILON * (basis.len() as f64 + 2.0).powi(2);
    let mut factor: Vec<Vec<f64>> = Vec::new();
    let mut heights = Vec::new();
    for (i, vector) in basis.iter().enumerate() {
        charge(1 + i * (vector.len() + i) / 10)?;
        let product =
            |other: &[i64]| vector.iter().zip(other).map(|(&a, &b)| i128::from(a) * i128::from(b)).sum::<i128>() as f64;
        let mut row: Vec<f64> = Vec::new();
        for (j, earlier) in factor.iter().enumerate() {
            let known: f64 = row.iter().zip(earlier).map(|(a, b)| a * b).sum();
            row.push((product(&basis[j]) - known) / earlier[j]);
        }
        let pivot = kept * product(vector) - row.iter().map(|x| x * x).sum::<f64>();
        if pivot.is_nan() || pivot < 1e-9 {
            break;
        }
        row.push(pivot.sqrt());
        factor.push(row);
        heights.push(kept * pivot);
    }
    Ok(heights)
}
