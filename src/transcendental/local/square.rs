//! The exact solution of as many equations as variables, near an estimate.

use crate::algebra::numeric::matrix::pivot_on;
use crate::algebra::{Matrix, Point, Poly, Signs, Var};
use crate::budget::{Res, charge, recurse, try_for};
use crate::decide::Decider;
use crate::formula::{Formula, Variables};
use crate::symbolic::{Expr, Kernels, System, Tape, Values};
use crate::transcendental::line::Line;
use crate::transcendental::recognise::guess;
use crate::transcendental::reduced::independent_parts;
use rustc_hash::FxHashMap;
use std::sync::Arc;

const NEWTON_STEPS: usize = 12;
const GUESSING_TICKS: u64 = 3_000_000;
const MAX_ALGEBRAIC_UNKNOWNS: usize = 4;

/// The system's solution, in closed forms as far as they are found. The constants that `hints` compares variables with
/// are among the guesses.
pub fn exact_solution(system: &Arc<System>, hints: &Expr) -> Res<Vec<Expr>> {
    let solution = system.solution();
    let constants: Vec<Expr> = hints.parts().iter().filter_map(Expr::as_bound).map(|bound| bound.2).collect();
    let guessed = |own: &Expr| match constants.iter().find(|hint| !hint.range().meet(own.range()).is_empty()) {
        Some(hint) => Ok(Some(hint.clone())),
        None => guess(own.to_f64(), 1e-14),
    };
    let closed_forms = || {
        let guesses = (0..)
            .zip(&solution)
            .map(|(var, own)| Ok(guessed(own)?.map(|value| (var, value))))
            .collect::<Res<Vec<_>>>()?;
        let mut values: Values = guesses.into_iter().flatten().collect();
        if values.is_empty() {
            values = algebraic_solution(system)?.unwrap_or_default();
        } else if values.len() < solution.len() {
            let rest = system.equations.iter().map(|own| own.substitute(&values)).collect::<Res<Vec<_>>>()?;
            let estimates = (0..).zip(solution.iter().map(Expr::to_f64)).collect();
            values.extend(recurse(|| solve_equations(&rest, &estimates, hints))?.unwrap_or_default());
        }
        let forms: Option<Vec<Expr>> = (0..solution.len() as Var).map(|var| values.remove(&var)).collect();
        Ok(
            if let Some(forms) = forms
                && system.is_solved_by(&forms)?
            {
                Some(forms)
            } else {
                None
            },
        )
    };
    Ok(try_for(GUESSING_TICKS, closed_forms)?.flatten().unwrap_or(solution))
}

/// The engines find the solution of a small polynomial system in algebraic numbers.
fn algebraic_solution(system: &System) -> Res<Option<Values>> {
    if system.equations.len() > MAX_ALGEBRAIC_UNKNOWNS || system.equations.iter().any(Expr::is_transcendental) {
        return Ok(None);
    }
    let (mut kernels, mut parts) = (Kernels::new(&[], 1, 200)?, Vec::new());
    for ((var, (low, high)), equation) in (0..).zip(&system.ends).zip(&system.equations) {
        for (expr, signs) in [
            (Expr::var(var).plus(-low), Signs::GT),
            (Expr::var(var).plus(-high), Signs::LT),
            (equation.clone(), Signs::EQ),
        ] {
            parts.push(Formula::atom(&kernels.quotient(&expr)?.num, signs));
        }
    }
    for var in 0..kernels.exprs.len() as Var {
        parts.extend(kernels.relation(var)?.map(|own| Formula::atom(&own, Signs::EQ)));
        parts.extend(kernels.kernel(var).as_number().map(|value| Formula::is_value(var, value)));
        parts.push(Formula::atom(&Poly::var(var), kernels.kernel(var).signs()));
    }
    let variables = Variables::after_sorts(kernels.exprs.iter().map(|_| false));
    let point = Decider::default().probe(&Formula::and(parts), &variables, GUESSING_TICKS / 2)?;
    let value = |point: &Point, (position, kernel): (Var, &Expr)| {
        Some((kernel.as_var()?, Expr::number(point.get(position)?.clone())))
    };
    Ok(point.map(|point| (0..).zip(&kernels.exprs).filter_map(|own| value(&point, own)).collect()))
}

/// Values for the equations' variables. With too many equations, the others have to hold by luck.
pub fn solve_equations(equations: &[Expr], estimates: &FxHashMap<Var, f64>, hints: &Expr) -> Res<Option<Values>> {
    let (mut values, mut open) = (Values::default(), equations.to_vec());
    // An equation in one variable is solved first, and may leave others so.
    while let Some(position) = open.iter().position(|own| own.vars().len() == 1) {
        let (equation, var) = (open[position].clone(), open[position].vars()[0]);
        let Some(value) = (Line { var, effort: 0 }).zero_near(&equation, estimates[&var])? else { return Ok(None) };
        open.swap_remove(position);
        open = open.iter().map(|own| own.at(var, &value)).collect::<Res<_>>()?;
        values.insert(var, value);
    }
    let atoms = open.iter().filter(|own| !own.is_closed()).map(|own| own.has_sign(Signs::EQ));
    for block in independent_parts(&Expr::and(atoms)) {
        let renumbered: Values = block.vars().iter().copied().zip((0..).map(Expr::var)).collect();
        let own = open.iter().filter(|own| own.vars().iter().any(|var| renumbered.contains_key(var)));
        let own = own.map(|equation| equation.substitute(&renumbered)).collect::<Res<Vec<_>>>()?;
        let mut point: Vec<f64> = block.vars().iter().map(|var| estimates[var]).collect();
        let Some(square) = polished(&own, &mut point)? else { return Ok(None) };
        let Some(system) = System::around(&square, &point)? else { return Ok(None) };
        values.extend(block.vars().iter().copied().zip(exact_solution(&system, hints)?));
    }
    Ok(Some(values))
}

/// As many independent equations as variables, with the point moved to their solution by Newton's method.
fn polished(equations: &[Expr], point: &mut [f64]) -> Res<Option<Vec<Expr>>> {
    let count = point.len();
    if equations.len() < count || equations.iter().flat_map(Expr::vars).any(|&var| var as usize >= count) {
        return Ok(None);
    }
    let mut tape = Tape::new(&(0..count as Var).collect::<Vec<_>>());
    let mut rows = equations.iter().map(|own| Ok((own.clone(), tape.add(own)?))).collect::<Res<Vec<_>>>()?;
    let mut last = f64::INFINITY;
    for _ in 0..NEWTON_STEPS {
        let (mut values, mut scratch) = (point.to_vec(), vec![]);
        tape.estimate(&mut values);
        let mut dense = |slot| {
            let mut row = vec![0.0; count];
            tape.estimate_gradient(&tape.cone(slot), &values, &mut scratch)
                .into_iter()
                .for_each(|(var, slope)| row[var] = slope);
            row
        };
        let jacobian: Vec<Vec<f64>> = rows.iter().map(|&(_, slot)| dense(slot)).collect();
        if rows.len() > count {
            rows = independent_rows(jacobian)?.into_iter().map(|index| rows[index].clone()).collect();
            if rows.len() < count {
                return Ok(None);
            }
            continue;
        }
        let Some(inverse) = Matrix::from_fn(count, |i, j| jacobian[i][j]).inverse()? else { return Ok(None) };
        let steps: Vec<f64> = (0..count)
            .map(|i| inverse.row(i).iter().zip(&rows).map(|(weight, (_, slot))| weight * values[*slot]).sum())
            .collect();
        let length =
            steps.iter().zip(point.iter()).map(|(step, own)| step.abs() / own.abs().max(1.0)).fold(0.0, f64::max);
        if length >= last || !length.is_finite() {
            break;
        }
        point.iter_mut().zip(steps).for_each(|(own, step)| *own -= step);
        last = if length < 1e-13 { 0.0 } else { length };
    }
    Ok(Some(rows.into_iter().map(|(equation, _)| equation).collect()))
}

fn independent_rows(mut rows: Vec<Vec<f64>>) -> Res<Vec<usize>> {
    let mut chosen = Vec::new();
    for column in 0..rows[0].len() {
        charge(rows.len() * rows[0].len() / 8)?;
        let free = (0..rows.len()).filter(|index| !chosen.contains(index) && rows[*index][column].abs() > 1e-10);
        if let Some(index) = free.max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs())) {
            pivot_on(&mut rows, index, column);
            chosen.push(index);
        }
    }
    Ok(chosen)
}
