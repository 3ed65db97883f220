//! The exact solution of as many equations as variables, near an estimate.

use super::super::line::Line;
use super::super::recognise::guess;
use super::super::reduced::independent_parts;
use crate::algebra::{Matrix, Signs, Var};
use crate::budget::{Res, charge, try_for};
use crate::symbolic::{Expr, System, Tape, Values};
use rustc_hash::FxHashMap;
use std::sync::Arc;

const NEWTON_STEPS: usize = 12;
const GUESSING_TICKS: u64 = 3_000_000;

/// The system's solution, in closed forms if they are guessed. The constants that `hints` compares variables with are
/// among the guesses.
pub fn exact_solution(system: &Arc<System>, hints: &Expr) -> Res<Vec<Expr>> {
    let solution = system.solution();
    let constants: Vec<Expr> = hints.parts().iter().filter_map(Expr::as_bound).map(|bound| bound.2).collect();
    let guessed = |own: &Expr| match constants.iter().find(|hint| !hint.range().meet(own.range()).is_empty()) {
        Some(hint) => Ok(Some(hint.clone())),
        None => guess(own.to_f64(), 1e-14),
    };
    let Some(guesses) = solution.iter().map(guessed).collect::<Res<Option<Vec<_>>>>()? else { return Ok(solution) };
    Ok(if try_for(GUESSING_TICKS, || system.is_solved_by(&guesses))? == Some(true) { guesses } else { solution })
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
fn polished(equations: &[Expr], point: &mut Vec<f64>) -> Res<Option<Vec<Expr>>> {
    let count = point.len();
    if equations.len() < count || equations.iter().flat_map(Expr::vars).any(|&var| var as usize >= count) {
        return Ok(None);
    }
    let mut tape = Tape::new(&(0..count as Var).collect::<Vec<_>>());
    let mut rows = equations.iter().map(|own| Ok((own.clone(), tape.add(own)?))).collect::<Res<Vec<_>>>()?;
    let mut last = f64::INFINITY;
    for _ in 0..NEWTON_STEPS {
        let (mut values, mut scratch) = (point.clone(), vec![]);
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
            crate::algebra::numeric::matrix::pivot_on(&mut rows, index, column);
            chosen.push(index);
        }
    }
    Ok(chosen)
}
