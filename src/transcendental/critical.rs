//! An exact local minimum, with a box in which it is proved to be the only one.
//!
//! Let the constraints `g = 0` or `g ≥ 0` vanish at the point, and let `L = f - Σ λ·g` have no slope there, with `λ > 0`
//! for the inequalities. Then `Φ = L + ρ/2·Σ g²` is at most `f` at each solution where the inequalities have `ρ·g ≤ 2λ`.
//! If its Hessian is positive definite on a box, `Φ` is above its value at the point everywhere else in it, and so is `f`.

use super::local::{local_minimum, solve_equations};
use super::reduced::{Reduced, is_solution};
use crate::algebra::numeric::exact::simplest_between;
use crate::algebra::numeric::matrix::dot;
use crate::algebra::{Interval, Matrix, Rational, Signs, Var};
use crate::budget::{Res, charge};
use crate::symbolic::{Assuming, Expr, Kind, Tape, Unknowns, Values};
use rustc_hash::FxHashMap;

/// Half the widths of the boxes that are tried, relative to the coordinates, and the weights `ρ`.
const RADII: [f64; 5] = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5];
const STIFFNESSES: [i64; 4] = [1, 30, 1000, 100_000];

pub struct Critical {
    pub point: Values,
    pub value: Expr,
    /// False if a strict inequality keeps the point itself out. Solutions then come as near to it as one likes.
    pub is_attained: bool,
    /// The condition that a point lies outside the box.
    pub outside: Expr,
}

/// An expression that is zero at the point, the signs that solutions give it, and its multiplier.
type Active = (Expr, Signs, Expr);

impl Critical {
    pub fn near(core: &Reduced, vars: &[Var], start: &[f64], unknowns: &Unknowns) -> Res<Option<Critical>> {
        let Some(found) = local_minimum(&core.condition, &core.objective, vars, start, unknowns)? else {
            return Ok(None);
        };
        let mut estimates: FxHashMap<Var, f64> = vars.iter().copied().zip(found.point).collect();
        let (whole, reals): (Vec<Var>, Vec<Var>) = vars.iter().partition(|&&var| unknowns.is_discrete(var));
        let fixed: Values = whole.iter().map(|&var| (var, Expr::of_float(estimates[&var]))).collect();
        let (condition, objective) = (core.condition.substitute(&fixed)?, core.objective.substitute(&fixed)?);
        let mut nearby = knowing(&box_around(&reals, &estimates, RADII[RADII.len() - 1]));
        let smooth = nearby.simplify(&objective)?;
        let first = unknowns.count().max(vars.last().map_or(0, |last| last + 1)) + 1;
        let mut active: Vec<Active> = Vec::new();
        for ((expr, signs, _), multiplier) in found.active.iter().filter(|own| !own.0.is_closed()).zip(first..) {
            active.push((nearby.simplify(expr)?, *signs, Expr::var(multiplier)));
        }
        let Some(mut point) = stationary_point(&smooth, &active, &reals, &mut estimates)? else { return Ok(None) };
        for own in &mut active {
            own.2 = own.2.substitute(&point)?;
            if own.0.substitute(&point)?.sign()? != Some(0) || (own.1 != Signs::EQ && own.2.sign()? != Some(1)) {
                return Ok(None);
            }
        }
        point.retain(|var, _| reals.contains(var));
        for radius in RADII {
            let ranges = box_around(&reals, &estimates, radius);
            let is_inside = ranges.iter().all(|(var, [low, high])| {
                low.to_f64() < point[var].range().low && point[var].range().high < high.to_f64()
            });
            let mut known = knowing(&ranges);
            let local = known.simplify(&condition)?;
            let is_implied = |(expr, signs, _): &Active| local.conjuncts().contains(&expr.has_sign(*signs));
            if !is_inside
                || known.simplify(&objective)? != smooth
                || !active.iter().all(is_implied)
                || !is_only_minimum(&smooth, &active, &ranges)?
            {
                continue;
            }
            let is_attained = active.iter().all(|own| own.1.contains(0));
            let others = Expr::and(
                local
                    .conjuncts()
                    .iter()
                    .filter(|own| !active.iter().any(|(expr, signs, _)| expr.has_sign(*signs) == **own))
                    .cloned(),
            );
            let value = smooth.substitute(&point)?;
            point.extend(fixed.clone());
            let is_reached = if is_attained {
                is_solution(&core.condition, &point, unknowns)?
            } else {
                others.truth() == Some(true) && are_independent(&active, &ranges)?
            };
            if is_reached {
                let beyond = ranges.iter().flat_map(|(var, ends)| {
                    ends.iter()
                        .zip([Signs::LT, Signs::GT])
                        .map(|(end, signs)| Expr::var(*var).plus(-end).has_sign(signs))
                });
                let differing = fixed.iter().map(|(&var, own)| match unknowns.kind(var) {
                    Kind::Boolean => Expr::boolean(var, own.range().low <= 0.5),
                    _ => Expr::var(var).compare(Signs::NE, own),
                });
                return Ok(Some(Critical { outside: Expr::or(beyond.chain(differing)), point, value, is_attained }));
            }
        }
        Ok(None)
    }
}

type Ranges = Vec<(Var, [Rational; 2])>;

fn box_around(vars: &[Var], estimates: &FxHashMap<Var, f64>, radius: f64) -> Ranges {
    let ends = |middle: f64| {
        let reach = radius * middle.abs().max(1.0);
        [simplest_between(middle - reach, middle - 0.8 * reach), simplest_between(middle + 0.8 * reach, middle + reach)]
            .map(Option::unwrap_or_default)
    };
    vars.iter().map(|&var| (var, ends(estimates[&var]))).collect()
}

fn hull([low, high]: &[Rational; 2]) -> Interval {
    Interval::of_rational(low).join(Interval::of_rational(high))
}

fn knowing(ranges: &Ranges) -> Assuming {
    let mut known = Assuming::default();
    ranges.iter().for_each(|(var, ends)| known.restrict(*var, hull(ends)));
    known
}

fn lagrangian(objective: &Expr, active: &[Active]) -> Res<Expr> {
    active.iter().try_fold(objective.clone(), |sum, (expr, _, multiplier)| Ok(sum.sub(&expr.mul(multiplier)?)))
}

/// Exact values for the variables and multipliers, at which the constraints vanish and the Lagrangian has no slope.
fn stationary_point(
    objective: &Expr,
    active: &[Active],
    vars: &[Var],
    estimates: &mut FxHashMap<Var, f64>,
) -> Res<Option<Values>> {
    if objective.has_choice() || active.iter().any(|own| own.0.has_choice()) {
        return Ok(None);
    }
    // The multipliers start from least squares.
    let here: Values = estimates.iter().map(|(&var, &own)| (var, Expr::of_float(own))).collect();
    let gradient = |expr: &Expr| {
        vars.iter().map(|&var| Ok(expr.derivative(var)?.substitute(&here)?.range().middle())).collect::<Res<Vec<f64>>>()
    };
    let (slopes, normals) = (gradient(objective)?, active.iter().map(|own| gradient(&own.0)).collect::<Res<Vec<_>>>()?);
    let multipliers = Matrix::from_fn(active.len(), |i, j| dot(&normals[i], &normals[j]))
        .solve_damped(normals.iter().map(|own| dot(own, &slopes)).collect(), 0.0)?;
    estimates.extend(active.iter().filter_map(|own| own.2.as_var()).zip(multipliers));
    let lagrangian = lagrangian(objective, active)?;
    let slopes = vars.iter().map(|&var| lagrangian.derivative(var)).collect::<Res<Vec<_>>>()?;
    let equations: Vec<Expr> = active.iter().map(|own| own.0.clone()).chain(slopes.iter().cloned()).collect();
    let Some(point) = solve_equations(&equations, estimates, &true.into())? else { return Ok(None) };
    let is_whole =
        estimates.keys().filter(|var| !here.contains_key(var)).chain(vars).all(|var| point.contains_key(var));
    let is_flat =
        is_whole && slopes.iter().try_fold(true, |all, own| Ok(all && own.substitute(&point)?.sign()? == Some(0)))?;
    Ok((is_flat && Expr::have_values(&point.values().cloned().collect::<Vec<_>>())?).then_some(point))
}

/// An expression's range, and those of its derivatives.
type Slopes = (Interval, Vec<Interval>);

/// The expressions' ranges and gradients on the box; `None` unless they are smooth there.
fn enclose(exprs: &[Expr], ranges: &Ranges) -> Res<Option<Vec<Slopes>>> {
    let mut tape = Tape::new(&ranges.iter().map(|own| own.0).collect::<Vec<_>>());
    let roots = exprs.iter().map(|own| tape.add(own)).collect::<Res<Vec<_>>>()?;
    let mut values: Vec<Interval> = ranges.iter().map(|(_, ends)| hull(ends)).collect();
    tape.enclose(&mut values);
    Ok(roots.into_iter().map(|root| Some((values[root], tape.enclose_gradient(&tape.cone(root), &values)?))).collect())
}

fn is_only_minimum(objective: &Expr, active: &[Active], ranges: &Ranges) -> Res<bool> {
    let exprs: Vec<Expr> = active.iter().map(|own| own.0.clone()).chain([objective.clone()]).collect();
    let Some(constraints) = enclose(&exprs, ranges)? else { return Ok(false) };
    let lagrangian = lagrangian(objective, active)?;
    for stiffness in STIFFNESSES.into_iter().take(if active.is_empty() { 1 } else { STIFFNESSES.len() }) {
        let mut penalised = lagrangian.clone();
        for ((expr, signs, multiplier), (range, _)) in active.iter().zip(&constraints) {
            // An inequality gets as much of the stiffness as its multiplier allows.
            let allowed =
                if *signs == Signs::EQ { f64::INFINITY } else { 1.9 * multiplier.range().low / range.magnitude() };
            let half = (stiffness as f64).min(allowed).max(0.0) / 2.0;
            penalised = penalised.add(&expr.pow(2)?.mul(&Expr::of_float(half))?);
        }
        let slopes = ranges.iter().map(|(var, _)| penalised.derivative(*var)).collect::<Res<Vec<_>>>()?;
        let Some(rows) = enclose(&slopes, ranges)? else { return Ok(false) };
        if is_positive_definite(rows.into_iter().map(|(_, row)| row).collect())? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// With independent gradients, the constraints are coordinates near the point, and the strict ones can be made positive.
fn are_independent(active: &[Active], ranges: &Ranges) -> Res<bool> {
    let Some(rows) = enclose(&active.iter().map(|own| own.0.clone()).collect::<Vec<_>>(), ranges)? else {
        return Ok(false);
    };
    let dot = |a: &[Interval], b: &[Interval]| a.iter().zip(b).fold(Interval::ZERO, |sum, (a, b)| sum.add(a.mul(*b)));
    is_positive_definite(rows.iter().map(|(_, a)| rows.iter().map(|(_, b)| dot(a, b)).collect()).collect())
}

/// Whether every symmetric matrix within these bounds is, by elimination in intervals with positive pivots.
fn is_positive_definite(mut rows: Vec<Vec<Interval>>) -> Res<bool> {
    for pivot in 0..rows.len() {
        charge(rows.len().pow(2))?;
        let (own, rest) = rows.split_at_mut(pivot + 1);
        if own[pivot][pivot].low.partial_cmp(&0.0).is_none_or(|order| order.is_le()) {
            return Ok(false);
        }
        for row in rest {
            let factor = row[pivot].mul(own[pivot][pivot].recip());
            row.iter_mut().zip(&own[pivot]).for_each(|(entry, above)| *entry = entry.sub(factor.mul(*above)));
        }
    }
    Ok(true)
}
