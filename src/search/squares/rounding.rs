//! From a numeric solution to an exact one: round, then repair (Peyrl and Parrilo, "Computing sum of squares
//! decompositions with rational coefficients", 2008).
//!
//! Each equation is solved exactly for one entry, and the other entries are rounded. The matrices stay semidefinite if
//! they were definite by more than the errors, or if the solution is so simple that rounding hits it.

use super::certificate::Square;
use super::echelon::{Echelon, EchelonRow};
use super::gram::{Balanced, Gram};
use super::program::{Place, System};
use crate::algebra::numeric::exact::{log2, power_of_two, simplest_scaled};
use crate::algebra::{Int, Matrix, Rational};
use crate::budget::{Res, charge};

/// A definite solution is rounded to these numbers of binary places in turn.
const GRID_BITS: [i32; 3] = [12, 24, 44];
/// A singular solution is rounded to the simplest fractions within this distance.
const SIMPLE_TOLERANCE: f64 = 1e-6;

/// The squares of each block, and the multiple of each free polynomial.
pub struct Identity {
    pub squares: Vec<Vec<Square>>,
    pub free: Vec<Rational>,
}

pub struct Rounding<'a> {
    system: &'a System,
    shifts: &'a [Vec<i64>],
    primal: &'a [Matrix],
    repair: Echelon,
}

impl<'a> Rounding<'a> {
    pub fn new(system: &'a System, shifts: &'a [Vec<i64>], primal: &'a [Matrix]) -> Res<Rounding<'a>> {
        let mut uses = vec![0usize; system.places.len()];
        system.echelon.rest.iter().flatten().for_each(|&(column, _)| uses[column] += 1);
        // A good pivot moves little against its size, and is in few other equations.
        let merit = |(column, coefficient): &(usize, Int)| {
            let Place { block, i, j } = system.places[*column];
            let room = (primal[block][(i, i)] * primal[block][(j, j)]).log2() / 2.0;
            log2(coefficient) + (shifts[block][i] + shifts[block][j]) as f64 + room
                - 2.0 * (uses[*column] as f64).log2()
        };
        let best =
            |row: &EchelonRow| row.iter().map(|entry| (merit(entry), entry.0)).max_by(|a, b| a.0.total_cmp(&b.0));
        let repair = Echelon::new(system.echelon.rest.clone(), |row| best(row).map(|(_, column)| column))?;
        Ok(Rounding { system, shifts, primal, repair })
    }

    /// Rounds to ever finer grids.
    pub fn on_grids(&self) -> Res<Option<Identity>> {
        for bits in GRID_BITS {
            let round = |value: f64, shift: i64| {
                &Rational::from((value * 2f64.powi(bits)).round() as i64) * &power_of_two(shift - i64::from(bits))
            };
            if let Some(identity) = self.repaired(round)? {
                return Ok(Some(identity));
            }
        }
        Ok(None)
    }

    /// Scales the largest goal of size one to 1, and rounds to the simplest fractions nearby.
    pub fn to_simple_fractions(&self) -> Res<Option<Identity>> {
        let goals =
            self.system.program.blocks.iter().enumerate().filter(|(_, block)| block.is_goal && block.basis.len() == 1);
        let weights = goals.map(|(b, _)| (self.primal[b][(0, 0)], 2 * self.shifts[b][0]));
        let Some((unit, unit_shift)) = weights.max_by(|a, b| a.0.total_cmp(&b.0)) else { return Ok(None) };
        self.repaired(|value, shift| {
            simplest_scaled(value / unit, SIMPLE_TOLERANCE / unit, shift - unit_shift).unwrap_or_default()
        })
    }

    fn repaired(&self, round: impl Fn(f64, i64) -> Rational) -> Res<Option<Identity>> {
        let System { program, places, echelon } = self.system;
        let mut values = Vec::new();
        for &Place { block, i, j } in places {
            charge(20)?;
            values.push(round(self.primal[block][(i, j)], self.shifts[block][i] + self.shifts[block][j]));
        }
        values.resize(places.len() + program.free.len(), Rational::ZERO);
        self.repair.solve(&mut values)?;
        let zero = |size: usize| vec![vec![Rational::ZERO; size]; size];
        let mut grams: Vec<Gram> = program.blocks.iter().map(|block| zero(block.basis.len())).collect();
        let mut meets_goal = false;
        for (&Place { block, i, j }, value) in places.iter().zip(&values) {
            meets_goal |= program.blocks[block].is_goal && !value.is_zero();
            (grams[block][i][j], grams[block][j][i]) = (value.clone(), value.clone());
        }
        let mut balanced = Vec::new();
        for (gram, block) in grams.into_iter().zip(&program.blocks) {
            let Some(gram) = Balanced::new(gram, &block.basis)?.filter(|_| meets_goal) else { return Ok(None) };
            balanced.push(gram);
        }
        let mut squares = Vec::new();
        for gram in balanced {
            let Some(own) = gram.squares()? else { return Ok(None) };
            squares.push(own);
        }
        echelon.solve(&mut values)?;
        Ok(Some(Identity { squares, free: values.split_off(places.len()) }))
    }
}
