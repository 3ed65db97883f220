//! Interval propagation, written down as splits of a box.
//!
//! To narrow a variable is to split off a slice on which the atom fails. Propagation works backwards from the atom and
//! rounds outwards, so the checker's exact evaluation of the terms on that slice excludes it too.

use super::{BoxStep, Enclosure, Summand};
use crate::algebra::{Interval, Poly, Rational, Signs, Var};
use crate::budget::{Res, charge};
use crate::formula::{Atom, Ranges};
use rustc_hash::FxHashSet;

/// For finding again what interval propagation had found in three.
const REPLAYED_ROUNDS: usize = 30;

pub fn leaf(enclosure: Enclosure, poly: &Poly) -> BoxStep {
    BoxStep::Leaf(enclosure, vec![Summand::new(1, [poly])])
}

/// Narrows by one atom, as far as `adjust` wants it for an old and a new range. False if that has closed the box.
pub fn narrow(
    ranges: &mut Ranges,
    atom: &Atom,
    adjust: impl Fn(Interval, Interval) -> Interval,
    steps: &mut Vec<BoxStep>,
) -> bool {
    let is_open = ranges.narrow(atom, |var, old, new| {
        let new = adjust(old, new);
        for (before, end, slice) in [(old.low, new.low, Signs::LT), (old.high, new.high, Signs::GT)] {
            if let Some(end) = Rational::from_f64(end).filter(|_| end != before) {
                steps.extend([BoxStep::Split(var, slice, end), leaf(Enclosure::Terms, &atom.poly)]);
            }
        }
        new
    });
    steps.extend((!is_open).then(|| leaf(Enclosure::Terms, &atom.poly)));
    is_open
}

/// For atoms that propagation refutes.
pub fn refuting(atoms: &[Atom]) -> Res<Option<Vec<BoxStep>>> {
    let mut atoms: Vec<&Atom> = atoms.iter().collect();
    atoms.sort_by_key(|atom| atom.poly.vars().len());
    let (mut ranges, mut steps) = (Ranges::default(), Vec::new());
    for atom in atoms.iter().cycle().take(REPLAYED_ROUNDS * atoms.len()) {
        charge(10 + 12 * atom.poly.len())?;
        if !narrow(&mut ranges, atom, |_, new| new, &mut steps) {
            return Ok(Some(without_idle_slices(steps)));
        }
    }
    Ok(None)
}

/// For slices that end in one leaf: drops those of variables that no later leaf has.
pub fn without_idle_slices(mut steps: Vec<BoxStep>) -> Vec<BoxStep> {
    let (mut needed, mut kept) = (FxHashSet::<Var>::default(), Vec::new());
    while let Some(leaf) = steps.pop() {
        let split = steps.pop_if(|_| !kept.is_empty());
        if !matches!(&split, Some(BoxStep::Split(var, ..)) if !needed.contains(var)) {
            needed.extend(polys_of(&leaf).flat_map(Poly::vars));
            kept.extend([leaf].into_iter().chain(split));
        }
    }
    kept.reverse();
    kept
}

pub fn polys_of(step: &BoxStep) -> impl Iterator<Item = &Poly> {
    let sum = if let BoxStep::Leaf(_, sum) = step { &sum[..] } else { &[] };
    sum.iter().flat_map(|summand| &summand.factors).map(|(factor, _)| factor)
}
