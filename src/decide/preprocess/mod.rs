//! Preprocessing: virtual substitution steps that have a single test point, applied many at a time.

mod constants;
mod equations;
mod integers;
mod one_sided;
mod shadow;

use crate::algebra::Var;
use crate::answer::PreAnswer;
use crate::budget::{Res, charge, try_for};
use crate::formula::{Atom, Formula, Ranges, Theory, Variables, simplify};
use crate::vs::degree_shift::{degree_shift, shift_degree};
pub use equations::{SubstitutionDepth, solved_equations};
pub use one_sided::remove as remove_one_sided;
use std::collections::BTreeMap;

/// Preprocessing takes at most this many rounds. Above this size, each has to shrink the formula to earn the next.
const MAX_ROUNDS: usize = 12;
const LARGE_SIZE: usize = 10_000;
/// Each degree shift rewrites the whole formula, so a round makes at most this many.
const MAX_SHIFTS: usize = 40;
/// Finding degree shifts gets at least this many ticks.
const SHIFT_TICKS: u64 = 100_000;
/// Bounds are propagated through the atoms at most this often.
const PROPAGATION_ROUNDS: usize = 12;

/// Steps, and the formula that is left for the later ones to satisfy.
pub fn preprocess(formula: &Formula, depth: SubstitutionDepth, fresh: &mut Variables) -> Res<(PreAnswer, Formula)> {
    let mut steps = Vec::new();
    let mut formula = constants::put_in(simplified(formula, fresh)?, fresh, &mut steps)?;
    for _ in 0..MAX_ROUNDS {
        let (before, size) = (steps.len(), formula.size());
        formula = equations::solve(&formula, depth, fresh, &mut steps)?;
        if steps.len() == before {
            formula = integers::reduce_equations(formula, fresh, &mut steps)?;
        }
        if steps.len() == before {
            formula = one_sided::remove(&formula, &mut steps)?;
        }
        if steps.len() == before {
            formula = shift_degrees(formula, fresh, &mut steps)?;
        }
        if steps.len() == before && depth == SubstitutionDepth::Deep {
            formula = shadow::eliminate_reals(formula, fresh, &mut steps)?;
        }
        if steps.len() == before {
            break;
        }
        formula = simplified(&formula, fresh)?;
        // On a large formula, a round that gains little is not worth another.
        if size > LARGE_SIZE && formula.size() > size - size / 20 {
            break;
        }
    }
    Ok((steps, propagate_bounds(formula)?))
}

fn simplified(formula: &Formula, fresh: &Variables) -> Res<Formula> {
    // Tight bounds let the simplifier merge more, and what it writes can be tightened again.
    integers::tighten(&simplify(&integers::tighten(formula, fresh)?)?, fresh)
}

fn shift_degrees(mut formula: Formula, fresh: &mut Variables, steps: &mut PreAnswer) -> Res<Formula> {
    if formula.atoms().all(|atom| atom.poly.degrees().iter().all(|power| power.1 == 1)) {
        return Ok(formula);
    }
    let mut occurrences: BTreeMap<Var, Vec<&Atom>> = BTreeMap::new();
    for atom in formula.atoms() {
        charge(4 * atom.poly.degrees().len())?;
        // The root of an integer need not be one.
        let reals = atom.poly.vars().filter(|&var| !fresh.is_integer(var));
        reals.for_each(|var| occurrences.entry(var).or_default().push(atom));
    }
    let theory = Theory::of(&formula);
    let mut shifts = Vec::new();
    // Every variable of a polynomial looks at all its terms, which on a very long one is not worth it.
    try_for(SHIFT_TICKS + 100 * formula.size() as u64, || {
        for (&var, atoms) in &occurrences {
            shifts.extend(shift_degree(atoms, var, theory.var_signs(var))?.map(|degree| (var, degree)));
        }
        Ok(())
    })?;
    shifts.truncate(MAX_SHIFTS);
    for (var, degree) in shifts {
        let (step, shifted) = degree_shift(&formula, var, degree, fresh)?;
        steps.push(step);
        formula = shifted;
    }
    Ok(formula)
}

/// Decides the atoms inside disjunctions by the box that the atoms outside allow.
fn propagate_bounds(formula: Formula) -> Res<Formula> {
    let Some(ranges) = Ranges::of(formula.facts(), PROPAGATION_ROUNDS)? else { return Ok(Formula::FALSE) };
    let mut changed = false;
    let mut decide = |literal: &Formula| {
        let truth = literal.as_atom().and_then(|atom| ranges.decide(atom));
        changed |= truth.is_some();
        Ok(truth.map_or_else(|| literal.clone(), Formula::Const))
    };
    let parts = formula
        .conjuncts()
        .iter()
        .map(|part| if part.is_literal() { Ok(part.clone()) } else { part.map_literals(&mut decide) });
    let decided = Formula::and(parts.collect::<Res<Vec<_>>>()?);
    if changed { simplify(&decided) } else { Ok(formula) }
}
