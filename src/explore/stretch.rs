//! From one solution to an interval of values that a polynomial takes on solutions.
//!
//! The atoms that make the formula true at the point, with its integers and Booleans fixed, describe a set of solutions.
//! If they are linear that set is convex, and the simplex finds both ends. Otherwise take the cylindrical cell around the
//! point with the polynomial's value as the first coordinate: every value of that coordinate extends to a point of the cell.

use super::problem::{Problem, Target};
use crate::algebra::{Point, Sign, Signs, Var};
use crate::budget::{Res, ensure};
use crate::formula::{Atom, Cut, Formula, IntervalSet};
use crate::search::{Incremental, Invariance, LinearSolver, Order, Projection, Sample};

/// Atoms that hold at the point and imply the formula, given the point's Booleans. None is a `≠`.
pub fn implicant(formula: &Formula, point: &Point) -> Res<Formula> {
    let (mut literals, mut atoms) = (Vec::new(), Vec::new());
    formula.implicant(point, &mut literals)?;
    for Atom { poly, signs } in literals.iter().filter_map(Formula::as_atom) {
        atoms.push(Formula::atom(poly, if *signs == Signs::NE { Signs::of(point.sign(poly)?) } else { *signs }));
    }
    atoms.sort();
    atoms.dedup();
    Ok(Formula::and(atoms))
}

pub fn integer_part(problem: &Problem, point: &Point) -> Point {
    point.only(|var| problem.fresh.is_integer(var))
}

pub fn is_linear(formula: &Formula) -> bool {
    formula.atoms().all(|atom| atom.poly.is_linear())
}

/// The implicant and the target's equation, over the reals alone.
pub fn real_part(problem: &Problem, target: &Target, point: &Point) -> Res<Formula> {
    Formula::and([implicant(&problem.formula, point)?, target.equation()]).specialize(&integer_part(problem, point))
}

/// The end of the variable's values under linear atoms that have a solution, and a solution at or near it.
pub fn linear_end(atoms: &Formula, var: Var, direction: Sign) -> Res<(Cut, Point)> {
    let mut solver = LinearSolver::new();
    solver.assert(atoms)?;
    ensure(solver.search(&[])?.is_none(), "the atoms that hold at a point have no solution")?;
    Ok((solver.push(var, direction)?, solver.point()))
}

/// Values that the target takes on solutions, among them the one at the point.
pub fn stretch(problem: &Problem, target: &Target, point: &Point) -> Res<IntervalSet> {
    let atoms = real_part(problem, target, point)?;
    if is_linear(&atoms) {
        return Ok(IntervalSet::between(linear_end(&atoms, target.var, -1)?.0, linear_end(&atoms, target.var, 1)?.0));
    }
    let mut sample = Sample::default();
    sample.push(target.var, target.at(point)?);
    for var in Order::Brown.arrange(&atoms).into_iter().filter(|&var| var != target.var) {
        if let Some(value) = point.get(var) {
            sample.push(var, value.clone());
        }
    }
    let mut projection = Projection::default();
    atoms.atoms().try_for_each(|atom| projection.add(&atom.poly, Invariance::Sign, &sample))?;
    while let Some(var) = projection.top_var(&sample)?.filter(|&var| var != target.var) {
        projection.bound(var, &mut sample)?;
    }
    let (low, high) = projection.bound(target.var, &mut sample)?.cuts();
    Ok(IntervalSet::between(low, high))
}
