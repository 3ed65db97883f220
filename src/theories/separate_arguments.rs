//! Keeps the arguments of functions apart, so that few congruences are needed.
//!
//! Simplest values make many arguments equal by chance. Where the results then differ, one variable of an argument is
//! moved to a value that its facts allow and that no other has been given.

use crate::algebra::{Algebraic, Point, Var};
use crate::budget::Res;
use crate::formula::{Cut, Formula, IntervalSet};
use crate::lower::Lowering;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// New values under which the facts still hold. `facts_with` gives those on a variable, unless they are too many.
pub fn moves_apart(
    clashes: &[(usize, usize)],
    lowering: &Lowering,
    mut point: Point,
    facts_with: impl Fn(Var) -> Option<Formula>,
) -> Res<Vec<(Var, Algebraic)>> {
    let (applications, mut moves) = (&lowering.applications, Vec::new());
    let vars_of = |application: usize| applications[application].args.iter().flat_map(|arg| arg.num.vars());
    let values = (0..applications.len()).flat_map(vars_of).filter_map(|var| point.get(var).cloned());
    let constants = applications.values().flat_map(|own| &own.args).filter_map(|arg| Some(arg.as_constant()?.into()));
    let mut used: BTreeSet<Algebraic> = values.chain(constants).collect();
    let (mut moved, mut tried) = (FxHashSet::default(), FxHashSet::default());
    for &(earlier, later) in clashes {
        let candidates = || vars_of(later).chain(vars_of(earlier));
        if candidates().any(|var| moved.contains(&var)) {
            continue;
        }
        for var in candidates() {
            if tried.insert(var)
                && let Some(formula) = facts_with(var)
                && let Some(value) = unused_value(var, &formula, lowering, &point, &used)?
            {
                used.insert(value.clone());
                point.set(var, value.clone());
                moves.push((var, value));
                moved.insert(var);
                break;
            }
        }
    }
    Ok(moves)
}

fn unused_value(
    var: Var,
    formula: &Formula,
    lowering: &Lowering,
    point: &Point,
    used: &BTreeSet<Algebraic>,
) -> Res<Option<Algebraic>> {
    if formula.has_quantifier() || !formula.vars().iter().all(|&other| point.rational(other).is_some()) {
        return Ok(None);
    }
    let allowed = IntervalSet::solutions(formula, var, point)?;
    let mut candidates = Vec::new();
    for (low, high) in allowed.intervals() {
        let inside = || used.iter().filter(|value| low.is_below(value) && !high.is_below(value));
        let above = inside().next_back().map_or(low.clone(), |last| Cut::Beside(last.clone(), true));
        let below = inside().next().map_or(high.clone(), |first| Cut::Beside(first.clone(), false));
        candidates.extend(IntervalSet::between(above, high.clone()).simplest());
        candidates.extend(IntervalSet::between(low.clone(), below).simplest());
    }
    candidates.retain(|value| if lowering.is_integer(var) { value.is_integer() } else { value.is_rational() });
    Ok(candidates.into_iter().min_by_key(Algebraic::complexity))
}
