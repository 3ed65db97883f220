//! Keeps the arguments of functions apart, so that few congruences are needed.
//!
//! Simplest values make many arguments equal by chance. Where the results then differ, one variable of an argument is
//! moved to a value that its facts allow and that no other has been given.

use super::facts::Facts;
use super::last_model::LastModel;
use crate::algebra::{Algebraic, Var};
use crate::budget::Res;
use crate::formula::interval_set::{Cut, IntervalSet};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// A variable with more facts is not moved to keep arguments apart.
const MAX_MOVED_FACTS: usize = 60;

/// The last model satisfies the indexed facts, and still does afterwards. False if nothing could move.
pub fn move_apart(clashes: &[(usize, usize)], facts: &Facts, last_model: &mut LastModel) -> Res<bool> {
    let applications = &facts.lowering.applications;
    let vars_of = |application: usize| applications[application].args.iter().flat_map(|arg| arg.num.vars());
    let values = (0..applications.len()).flat_map(vars_of).filter_map(|var| last_model.point.get(var).cloned());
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
                && let Some(value) = unused_value(var, facts, last_model, &used)?
            {
                used.insert(value.clone());
                last_model.set(var, value, facts);
                moved.insert(var);
                break;
            }
        }
    }
    Ok(!moved.is_empty())
}

fn unused_value(var: Var, facts: &Facts, last_model: &LastModel, used: &BTreeSet<Algebraic>) -> Res<Option<Algebraic>> {
    let own = facts.with(var);
    if own.len() > MAX_MOVED_FACTS {
        return Ok(None);
    }
    let formula = facts.conjunction(own);
    if formula.has_quantifier() || !formula.vars().iter().all(|&other| last_model.point.rational(other).is_some()) {
        return Ok(None);
    }
    let allowed = IntervalSet::solutions(&formula, var, &last_model.point)?;
    let mut candidates = Vec::new();
    for (low, high) in allowed.intervals() {
        let inside = || used.iter().filter(|value| low.is_below(value) && !high.is_below(value));
        let above = inside().next_back().map_or(low.clone(), |last| Cut::Beside(last.clone(), true));
        let below = inside().next().map_or(high.clone(), |first| Cut::Beside(first.clone(), false));
        candidates.extend(IntervalSet::between(above, high.clone()).simplest());
        candidates.extend(IntervalSet::between(low.clone(), below).simplest());
    }
    candidates.retain(|value| if facts.lowering.is_integer(var) { value.is_integer() } else { value.is_rational() });
    Ok(candidates.into_iter().min_by_key(Algebraic::complexity))
}
