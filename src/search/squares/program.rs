//! The semidefinite program of an identity, as exact linear equations in the entries of Gram matrices.
//!
//! Where an equation holds only diagonal entries, all of one sign, each of them is zero and its polynomial leaves the
//! basis. Repeating that prunes at least what lies outside half the Newton polytope (Seiler, Zheng and Balas,
//! "Simplification methods for sum-of-squares programs", 2013), and it also works with several multipliers.

use super::echelon::{Echelon, EchelonRow};
use crate::algebra::numeric::exact::{log2, scaled_to_f64};
use crate::algebra::numeric::semidefinite::{self, Entry, Equations, Part};
use crate::algebra::{Int, Monomial, Poly};
use crate::budget::{Res, Stop, charge, reserve};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// Before pruning, a program may have this many terms and equations.
pub const MAX_PROGRAM_TERMS: usize = 400_000;
const MAX_RAW_EQUATIONS: usize = 8_000;
/// After pruning, it may have this many equations, and this many polynomials in one basis.
const MAX_EQUATIONS: usize = 1_800;
const MAX_BLOCK: usize = 130;
/// At most this many passes bring the coefficients to one size.
const BALANCING_SWEEPS: usize = 200;

/// `factor` times a sum of squares of combinations of the basis.
#[derive(Clone, PartialEq)]
pub struct Block {
    pub factor: Poly,
    pub basis: Vec<Poly>,
    /// An identity is of use only if one such block is not zero.
    pub is_goal: bool,
}

/// Asks for a sum of the blocks, and of any multiples of the free polynomials, that is zero.
#[derive(Clone, Default, PartialEq)]
pub struct Program {
    pub blocks: Vec<Block>,
    pub free: Vec<Poly>,
}

/// An entry of a Gram matrix, with `i ≤ j`.
#[derive(Clone, Copy)]
pub struct Place {
    pub block: usize,
    pub i: usize,
    pub j: usize,
}

/// The columns are the places, and then the multiples of the free polynomials.
pub struct System {
    pub program: Program,
    pub places: Vec<Place>,
    /// Solved for the free columns; the rest is the program proper.
    pub echelon: Echelon,
}

/// The equations in floating point, for matrices whose entries are divided by `2^(shift of i + shift of j)`.
pub struct Scaled {
    pub equations: Equations,
    pub shifts: Vec<Vec<i64>>,
}

impl Program {
    pub fn has_goal(&self) -> bool {
        self.blocks.iter().any(|block| block.is_goal && !block.basis.is_empty())
    }

    pub fn check_size(&self) -> Res<()> {
        charge(self.blocks.len() + self.free.len())?;
        if self.terms() > MAX_PROGRAM_TERMS { Err(Stop::TooLarge) } else { Ok(()) }
    }

    /// An upper bound on the terms of its equations.
    fn terms(&self) -> usize {
        let of_block = |block: &Block| {
            let width: usize = block.basis.iter().map(Poly::len).sum();
            block.factor.len().saturating_mul(width * (width + 1) / 2)
        };
        self.blocks.iter().map(of_block).chain(self.free.iter().map(Poly::len)).fold(0, usize::saturating_add)
    }
}

impl System {
    /// The pruned system, or `None` if no goal is left.
    pub fn new(mut program: Program) -> Res<Option<System>> {
        while program.has_goal() {
            let system = System::unpruned(program)?;
            let is_zero = system.zero_diagonals()?;
            if !is_zero.iter().flatten().any(|&is_zero| is_zero) {
                let is_small = system.program.blocks.iter().all(|block| block.basis.len() <= MAX_BLOCK);
                return if is_small && system.echelon.rest.len() <= MAX_EQUATIONS {
                    Ok(Some(system))
                } else {
                    Err(Stop::TooLarge)
                };
            }
            program = system.program;
            for (block, is_zero) in program.blocks.iter_mut().zip(is_zero) {
                let mut is_zero = is_zero.into_iter();
                block.basis.retain(|_| is_zero.next() == Some(false));
            }
        }
        Ok(None)
    }

    fn unpruned(program: Program) -> Res<System> {
        program.check_size()?;
        reserve(64 * program.terms())?;
        let mut rows: IndexMap<Monomial, EchelonRow, FxBuildHasher> = IndexMap::default();
        let mut add_column = |column: usize, poly: &Poly, factor: &Int| {
            for (monomial, coefficient) in poly.terms() {
                rows.entry(monomial.clone()).or_default().push((column, coefficient * factor));
            }
            if rows.len() > MAX_RAW_EQUATIONS { Err(Stop::TooLarge) } else { charge(5 * poly.len()) }
        };
        let mut places = Vec::new();
        for (block, Block { factor, basis, .. }) in program.blocks.iter().enumerate() {
            for (j, second) in basis.iter().enumerate() {
                let partial = factor.mul(second)?;
                for (i, first) in basis[..=j].iter().enumerate() {
                    add_column(places.len(), &partial.mul(first)?, &Int::from(if i == j { 1 } else { 2 }))?;
                    places.push(Place { block, i, j });
                }
            }
        }
        for (column, poly) in (places.len()..).zip(&program.free) {
            add_column(column, poly, &Int::ONE)?;
        }
        let last_if_free =
            |row: &EchelonRow| row.last().map(|&(column, _)| column).filter(|&column| column >= places.len());
        let echelon = Echelon::new(rows.into_values().collect(), last_if_free)?;
        Ok(System { program, places, echelon })
    }

    /// For each polynomial of each basis, whether its diagonal entry must be zero.
    fn zero_diagonals(&self) -> Res<Vec<Vec<bool>>> {
        let mut is_zero: Vec<Vec<bool>> =
            self.program.blocks.iter().map(|block| vec![false; block.basis.len()]).collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for row in &self.echelon.rest {
                charge(2 + row.len() / 2)?;
                let entries = row.iter().map(|(column, coefficient)| (self.places[*column], coefficient.sign()));
                let live: Vec<_> =
                    entries.filter(|(at, _)| !is_zero[at.block][at.i] && !is_zero[at.block][at.j]).collect();
                if live.iter().all(|(at, sign)| at.i == at.j && *sign == live[0].1) {
                    has_changed |= !live.is_empty();
                    live.iter().for_each(|(at, _)| is_zero[at.block][at.i] = true);
                }
            }
        }
        Ok(is_zero)
    }

    pub fn scaled(&self) -> Res<Scaled> {
        let shifts = self.balancing_shifts()?;
        let empty = |block: &Block| semidefinite::Block { size: block.basis.len(), parts: vec![] };
        let mut blocks: Vec<semidefinite::Block> = self.program.blocks.iter().map(empty).collect();
        for (equation, row) in self.echelon.rest.iter().enumerate() {
            charge(8 * row.len())?;
            let height = |(column, coefficient): &(usize, Int)| {
                let Place { block, i, j } = self.places[*column];
                log2(coefficient) + (shifts[block][i] + shifts[block][j]) as f64
            };
            let top = row.iter().map(height).fold(f64::MIN, f64::max);
            for entry in row {
                let (column, coefficient) = entry;
                let Place { block, i, j } = self.places[*column];
                // The logarithm would cost the last digits, so it only picks a power of two.
                let exponent = shifts[block][i] + shifts[block][j] - top.ceil() as i64;
                let value = scaled_to_f64(coefficient, exponent);
                let parts = &mut blocks[block].parts;
                match parts.last_mut() {
                    Some(part) if part.equation == equation => part.entries.push(Entry { i, j, value }),
                    _ => parts.push(Part { equation, entries: vec![Entry { i, j, value }] }),
                }
            }
        }
        Ok(Scaled { equations: Equations { count: self.echelon.rest.len(), blocks }, shifts })
    }

    /// Brings the logarithms of each equation's coefficients close together, in the sense of least squares (Curtis and
    /// Reid, 1972). That undoes any scaling of the variables or of the premises.
    fn balancing_shifts(&self) -> Res<Vec<Vec<i64>>> {
        let mut starts = vec![0];
        for block in &self.program.blocks {
            starts.push(starts[starts.len() - 1] + block.basis.len());
        }
        let entry = |(column, coefficient): &(usize, Int)| {
            let Place { block, i, j } = self.places[*column];
            (starts[block] + i, starts[block] + j, log2(coefficient))
        };
        let rows: Vec<Vec<(usize, usize, f64)>> =
            self.echelon.rest.iter().map(|row| row.iter().map(entry).collect()).collect();
        let mut shifts = vec![0.0; starts[starts.len() - 1]];
        for _ in 0..BALANCING_SWEEPS {
            let (mut excess, mut counts) = (vec![0.0; shifts.len()], vec![f64::MIN_POSITIVE; shifts.len()]);
            for row in &rows {
                charge(1 + row.len() / 2)?;
                let mean = row.iter().map(|&(i, j, log)| log + shifts[i] + shifts[j]).sum::<f64>() / row.len() as f64;
                for &(i, j, log) in row {
                    for k in [i, j] {
                        excess[k] += log + shifts[i] + shifts[j] - mean;
                        counts[k] += 2.0;
                    }
                }
            }
            let mut largest: f64 = 0.0;
            for (shift, (excess, count)) in shifts.iter_mut().zip(excess.iter().zip(counts)) {
                *shift -= excess / count;
                largest = largest.max((excess / count).abs());
            }
            if largest < 0.01 {
                break;
            }
        }
        Ok(starts
            .windows(2)
            .map(|ends| shifts[ends[0]..ends[1]].iter().map(|shift| shift.round() as i64).collect())
            .collect())
    }
}
