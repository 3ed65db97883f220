//! The simplest rationals for the variables that have room, one after another, while the equations follow.

use super::descent::Descent;
use crate::algebra::numeric::exact::simplest_between;
use crate::algebra::numeric::matrix::pivot_on;
use crate::algebra::{Interval, Rational, Signs};
use crate::budget::{Res, charge, ticks};
use crate::symbolic::{Slot, Step};

/// Past these ticks, a value is only rounded in its last digits.
const SIMPLIFYING_TICKS: u64 = 6_000_000;

impl Descent {
    /// For each equation that is independent of the earlier ones, a variable that it is to settle. Large weights go first.
    pub fn basic_variables(&mut self, values: &[f64], weights: &[f64]) -> Res<Vec<Slot>> {
        let dense = |gradient: Vec<(Slot, f64)>, scale: f64| {
            let mut row = vec![0.0; weights.len()];
            gradient
                .into_iter()
                .filter(|own| weights[own.0] > 0.0)
                .for_each(|(var, slope)| row[var] = slope * scale * values[var].abs().max(1.0));
            row
        };
        let equations = self.rows(values).into_iter().filter(|row| row.signs == Signs::EQ);
        let mut rows: Vec<Vec<f64>> = equations.map(|row| dense(row.gradient, row.scale)).collect();
        let mut basic = Vec::new();
        loop {
            charge(5 + rows.len() * weights.len() / 6)?;
            let entries = rows
                .iter()
                .enumerate()
                .flat_map(|(index, row)| row.iter().enumerate().map(move |(var, own)| (index, var, own.abs())));
            let pivot = entries
                .filter(|&(.., size)| size > 1e-9)
                .max_by(|a, b| (a.2 * weights[a.1]).total_cmp(&(b.2 * weights[b.1])));
            let Some((index, var, _)) = pivot else { return Ok(basic) };
            pivot_on(&mut rows, index, var);
            rows.swap_remove(index);
            basic.push(var);
        }
    }

    /// Whether the inequalities are true with room for the rounding of the point.
    fn has_room(&self, point: &[f64], exact: &[Option<Rational>]) -> bool {
        let around = |(own, exact): (&f64, &Option<Rational>)| match exact {
            Some(value) => Interval::of_rational(value),
            None => Interval::point(*own).add(Interval::ball(1e-14 * own.abs())),
        };
        let (mut values, mut ranges) = (point.to_vec(), point.iter().zip(exact).map(around).collect());
        self.tape.estimate(&mut values);
        self.tape.enclose(&mut ranges);
        // A weak inequality may hold with equality, which only the exact check can tell.
        let may_hold = |atom: Slot| match self.tape.steps[atom] {
            Step::Atom(_, signs, _) => {
                ranges[atom].low > 0.0 || signs == Signs::EQ || (signs.contains(0) && ranges[atom].high > 0.0)
            }
            _ => true,
        };
        self.nearest_atoms(&values).into_iter().all(may_hold)
    }

    /// Gives each variable that is not basic a rational value, and moves the others to suit. With `keeps_close`, no
    /// value changes by more than its last digits.
    pub fn round(&mut self, point: &mut Vec<f64>, basic: &[Slot], keeps_close: bool) -> Res<Vec<Option<Rational>>> {
        let (mut exact, end) = (vec![None; point.len()], ticks() + SIMPLIFYING_TICKS);
        let free = self.is_fixed.clone();
        for var in (0..point.len()).filter(|var| !basic.contains(var)) {
            let mut tried = None;
            for digits in if keeps_close || ticks() > end { 12 } else { -1 }..=16 {
                let radius =
                    10f64.powi(-digits) * if digits > 12 { point[var].abs() } else { point[var].abs().max(1.0) };
                let near = Interval { low: point[var] - radius, high: point[var] + radius }
                    .meet(self.ranges[var].add(Interval::ball(1e-15 * point[var].abs() + 1e-300)));
                let value =
                    simplest_between(near.low, near.high).filter(|own| own.is_integer() || !self.is_discrete[var]);
                let Some(value) = value.filter(|own| tried.as_ref() != Some(own)) else { continue };
                let mut moved = point.clone();
                (moved[var], self.is_fixed[var], exact[var]) = (value.to_f64(), true, Some(value.clone()));
                // Far steps are worth a search of their own only in a small problem.
                let is_alone = basic.is_empty() && point.len() > 8;
                let solved = if self.is_solved_at(&moved) && self.has_room(&moved, &exact) {
                    Ok(Some(moved))
                } else if is_alone {
                    Ok(None)
                } else {
                    self.solve(moved)
                };
                match solved {
                    Ok(Some(moved)) if self.has_room(&moved, &exact) => {
                        *point = moved;
                        break;
                    }
                    Ok(_) => (tried, exact[var]) = (Some(value), None),
                    Err(stop) => {
                        self.is_fixed = free;
                        return Err(stop);
                    }
                }
            }
            self.is_fixed[var] = true;
            exact[var] = exact[var].take().or_else(|| Rational::from_f64(point[var]));
        }
        self.is_fixed = free;
        Ok(exact)
    }

    fn is_solved_at(&self, point: &[f64]) -> bool {
        let mut values = point.to_vec();
        self.tape.estimate(&mut values);
        self.nearest_atoms(&values)
            .into_iter()
            .all(|atom| !matches!(self.tape.steps[atom], Step::Atom(arg, Signs::EQ, _) if values[arg] != 0.0))
    }
}
