//! Standard answers: Theorem 5 and Corollary 7 of Košta, Sturm and Dolzmann.
//!
//! Once the later variables are real numbers, `φ_k` is a formula in `x_k` alone, and any of its solutions
//! keeps the earlier steps valid (Section 6). So wherever there is a choice, we take the simplest solution.

use super::{Offset, Step, TestPoint};
use crate::algebra::{Algebraic, Int, Point, Rational, Sign, Signs, Var};
use crate::budget::{Res, charge, try_for};
use crate::formula::{Formula, IntervalSet};

/// Where a valid value is at hand, looking for a simpler one gets these ticks.
const SIMPLER_TICKS: u64 = 200_000;

/// Extends the point by the steps, from the last to the first. False if a step has no value, which means
/// that the steps are no pre-answer.
pub fn fix(steps: &[Step], point: &mut Point) -> Res<bool> {
    for step in steps.iter().rev() {
        charge(10)?;
        fix_dropped_out(step, point);
        let Some(value) = standard_value(step, point)? else { return Ok(false) };
        point.set(step.var, value);
    }
    Ok(true)
}

/// A variable that no later step fixed is free, but this step's value depends on the choice.
fn fix_dropped_out(step: &Step, point: &mut Point) {
    let mut vars: Vec<Var> = step.formula.iter().flat_map(Formula::occurrences).collect();
    match &step.point {
        TestPoint::Root(root, _) => vars.extend(root.poly.vars()),
        TestPoint::Radical { shadow, .. } => vars.push(*shadow),
        TestPoint::Infinity(_) | TestPoint::Value(..) | TestPoint::Any => {}
    }
    point.complete(vars.into_iter().filter(|&var| var != step.var));
}

/// Corollary 7.
fn standard_value(step: &Step, point: &mut Point) -> Res<Option<Algebraic>> {
    let (var, formula) = (step.var, step.formula.as_ref().unwrap_or(&Formula::TRUE));
    match &step.point {
        // (a) A root expression is standard already, but e ± ε or another solution may be simpler.
        TestPoint::Root(root, Offset::Exact) => simpler_or(step, point, |point| root.value(var, point)),
        // (b) An interval of solutions begins at e, so there is a rational one.
        TestPoint::Root(_, _) | TestPoint::Value(_, Offset::MinusEpsilon | Offset::PlusEpsilon) => {
            simplest(formula, var, point)
        }
        TestPoint::Any => simplest(formula, var, point),
        // (c) All numbers beyond some bound are solutions.
        TestPoint::Infinity(sign) => match try_for(SIMPLER_TICKS, || simplest(formula, var, point))? {
            Some(value) => Ok(value),
            None => far_out(formula, var, *sign, point),
        },
        // (d) The root of a shadow variable.
        TestPoint::Radical { shadow, degree } => simpler_or(step, point, |point| point.radical(*shadow, *degree, var)),
        TestPoint::Value(value, Offset::Exact) => simpler_or(step, point, |_| Ok(Some(value.clone()))),
    }
}

fn simpler_or(
    step: &Step,
    point: &mut Point,
    exact: impl FnOnce(&Point) -> Res<Option<Algebraic>>,
) -> Res<Option<Algebraic>> {
    if let Some(formula) = &step.formula
        && let Some(value) = try_for(SIMPLER_TICKS, || simplest(formula, step.var, point))?
    {
        return Ok(value);
    }
    exact(point)
}

/// The simplest value of `var` that satisfies the formula over the point.
pub fn simplest(formula: &Formula, var: Var, point: &mut Point) -> Res<Option<Algebraic>> {
    for guess in [0, 1, -1] {
        if holds_with(formula, var, guess.into(), point)? {
            return Ok(Some(guess.into()));
        }
    }
    let Some(mut candidates) = roots_of_an_equation(formula, var, point)? else {
        return Ok(IntervalSet::solutions(formula, var, point)?.simplest());
    };
    candidates.sort_by_cached_key(Algebraic::complexity);
    for candidate in candidates {
        if holds_with(formula, var, candidate.clone(), point)? {
            return Ok(Some(candidate));
        }
    }
    Ok(None)
}

/// Finitely many values among which all solutions are, if an equation says so. The one of lowest degree is
/// taken, since the steps before this one compute modulo the polynomial that a root came from.
fn roots_of_an_equation(formula: &Formula, var: Var, point: &Point) -> Res<Option<Vec<Algebraic>>> {
    let mut equations: Vec<_> = formula.facts().filter(|atom| atom.signs == Signs::EQ && atom.poly.has(var)).collect();
    equations.sort_by_key(|atom| (atom.poly.degree(var), atom.poly.len()));
    equations.into_iter().find_map(|atom| point.roots(&atom.poly, var).transpose()).transpose()
}

fn holds_with(formula: &Formula, var: Var, value: Algebraic, point: &mut Point) -> Res<bool> {
    point.set(var, value);
    let holds = formula.holds_at(point);
    point.unset(var);
    holds
}

/// Doubles until the formula holds, which needs no roots.
fn far_out(formula: &Formula, var: Var, sign: Sign, point: &mut Point) -> Res<Option<Algebraic>> {
    let mut bits = 1;
    loop {
        let value = Algebraic::from(Rational::from(&Int::from(i64::from(sign)) << bits).within_limits()?);
        if holds_with(formula, var, value.clone(), point)? {
            return Ok(Some(value));
        }
        bits += 1 + bits / 8;
    }
}
