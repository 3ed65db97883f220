//! Interval propagation: each atom narrows its variables by the ranges of its other terms.
//!
//! A solution puts each term in the atom's allowed range minus the other terms. Intervals round outwards, and strict
//! bounds are widened to weak ones, so narrowing never loses a solution.

use super::Atom;
use crate::algebra::{Interval, Var};
use crate::budget::{Res, charge};
use rustc_hash::FxHashMap;

#[derive(Clone, Default)]
pub struct Ranges(FxHashMap<Var, Interval>);

impl Ranges {
    /// A box around all solutions of the atoms, or `None` if there is none.
    pub fn of<'a>(atoms: impl IntoIterator<Item = &'a Atom>, rounds: usize) -> Res<Option<Ranges>> {
        let mut ranges = Ranges::default();
        Ok(ranges.narrow_all(&atoms.into_iter().collect::<Vec<_>>(), rounds)?.then_some(ranges))
    }

    pub fn get(&self, var: Var) -> Interval {
        self.0.get(&var).copied().unwrap_or(Interval::ALL)
    }

    pub fn set(&mut self, var: Var, range: Interval) {
        self.0.insert(var, range);
    }

    /// The truth of the atom, if it is the same all over the box.
    pub fn decide(&self, atom: &Atom) -> Option<bool> {
        let possible = Interval::of_poly(&atom.poly, |var| self.get(var)).signs();
        [true, false].into_iter().find(|&truth| possible.within(if truth { atom.signs } else { !atom.signs }))
    }

    /// False if the atoms have no solution in the box.
    pub fn narrow_all(&mut self, atoms: &[&Atom], rounds: usize) -> Res<bool> {
        for _ in 0..rounds {
            let mut progress = false;
            for atom in atoms {
                charge(10 + 12 * atom.poly.len())?;
                let moved = |old: f64, new: f64| old != new && (old - new).abs() >= 0.01 * new.abs();
                let take = |_, old: Interval, new: Interval| {
                    progress |= moved(old.low, new.low) || moved(old.high, new.high);
                    new
                };
                if !self.narrow(atom, take) {
                    return Ok(false);
                }
            }
            if !progress {
                break;
            }
        }
        Ok(true)
    }

    /// One pass over the atom. `take` sees a variable's old and new range, and returns one from the new to the old.
    pub fn narrow(&mut self, atom: &Atom, mut take: impl FnMut(Var, Interval, Interval) -> Interval) -> bool {
        let terms = atom.poly.terms();
        let values: Vec<Interval> =
            terms.iter().map(|(m, c)| Interval::of_monomial(m, |var| self.get(var)).mul(Interval::of_int(c))).collect();
        let mut tails = vec![Interval::ZERO; terms.len() + 1];
        (0..terms.len()).rev().for_each(|i| tails[i] = tails[i + 1].add(values[i]));
        if (tails[0].signs() & atom.signs).iter().next().is_none() {
            return false;
        }
        let mut allowed = Interval::of_signs(atom.signs);
        for (i, (monomial, coefficient)) in terms.iter().enumerate() {
            let target = allowed.add(tails[i + 1].neg());
            allowed = allowed.add(values[i].neg());
            if target.meet(values[i]) == values[i] || monomial.powers().len() > 64 {
                continue;
            }
            for (var, exponent) in monomial.powers() {
                let others =
                    Interval::of_monomial(monomial, |other| if other == var { Interval::ONE } else { self.get(other) });
                let old = self.get(var);
                let new = target.solve_product(others.mul(Interval::of_int(coefficient))).solve_power(exponent, old);
                if new.is_empty() {
                    return false;
                }
                self.set(var, take(var, old, new));
            }
        }
        true
    }
}
