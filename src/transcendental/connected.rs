//! Showing that the solutions of a condition are convex, so that a continuous expression takes one interval on them.

use super::inversion::is_affine;
use super::reduced::facts_of;
use crate::algebra::{Rational, Signs};
use crate::budget::{Res, charge};
use crate::symbolic::{Assuming, Expr};

/// Second derivatives are not formed for more variables.
const MAX_VARIABLES: usize = 30;

fn is_linear(expr: &Expr) -> bool {
    let (summands, _) = expr.summands();
    summands.iter().all(|(_, own)| own.vars().len() <= 1 && own.vars().iter().all(|&var| is_affine(own, var)))
}

/// The linear atoms give a convex set. Each other atom has to be a bound on a function that is smooth and convex on all
/// of that set, and then it keeps a convex part.
pub fn is_convex(condition: &Expr) -> Res<bool> {
    let is_flat = |own: &Expr| own.as_atom().is_some_and(|(expr, signs)| signs != Signs::NE && is_linear(expr));
    let (flat, curved): (Vec<Expr>, Vec<Expr>) = condition.conjuncts().iter().cloned().partition(is_flat);
    let mut known = facts_of(&Expr::and(flat));
    for atom in curved {
        let below = match atom.as_atom() {
            Some((expr, Signs::LE | Signs::LT)) => expr.clone(),
            Some((expr, Signs::GE | Signs::GT)) => expr.neg(),
            _ => return Ok(false),
        };
        if below.has_choice()
            || below.vars().len() > MAX_VARIABLES
            || !is_smooth(&below, &mut known)?
            || !bends_upwards(&below, &mut known)?
        {
            return Ok(false);
        }
    }
    Ok(true)
}

fn is_smooth(expr: &Expr, known: &mut Assuming) -> Res<bool> {
    let tests = expr.parts().iter().map(Expr::domain_tests).collect::<Res<Vec<_>>>()?.concat();
    Ok(tests
        .iter()
        .all(|(tested, needed)| matches!(known.signs(tested), own @ (Signs::GT | Signs::LT) if own.within(*needed))))
}

/// Whether the Hessian is positive semidefinite: exactly where it is constant, and else by a dominant diagonal.
fn bends_upwards(expr: &Expr, known: &mut Assuming) -> Res<bool> {
    let row = |&var: &u32| {
        expr.derivative(var)
            .and_then(|slope| expr.vars().iter().map(|&other| slope.derivative(other)).collect::<Res<Vec<_>>>())
    };
    let hessian = expr.vars().iter().map(row).collect::<Res<Vec<_>>>()?;
    let exact = hessian
        .iter()
        .map(|row| row.iter().map(|own| own.rational().cloned()).collect())
        .collect::<Option<Vec<Vec<Rational>>>>();
    if let Some(rows) = exact {
        return is_semidefinite(rows);
    }
    for (position, row) in hessian.iter().enumerate() {
        let others = row.iter().enumerate().filter(|&(column, _)| column != position).map(|(_, own)| own.abs());
        let excess = known.simplify(&row[position].sub(&Expr::sum(others)))?;
        if !known.signs(&excess).within(Signs::GE) {
            return Ok(false);
        }
    }
    Ok(true)
}

fn is_semidefinite(mut rows: Vec<Vec<Rational>>) -> Res<bool> {
    while let Some(mut last) = rows.pop() {
        charge(20 * last.len().pow(2))?;
        let pivot = last.pop().unwrap_or_default();
        if pivot.sign() < 0 || (pivot.is_zero() && last.iter().any(|own| !own.is_zero())) {
            return Ok(false);
        }
        for row in &mut rows {
            let factor = row.pop().filter(|_| !pivot.is_zero()).map_or(Rational::ZERO, |own| &own / &pivot);
            row.iter_mut().zip(&last).for_each(|(entry, other)| *entry = &*entry - &(&factor * other));
        }
    }
    Ok(true)
}
