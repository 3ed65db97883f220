//! The exact set of values that a polynomial takes on the solutions.
//!
//! Two methods take turns. One finds a solution whose value is new and stretches it to an interval, until there is no
//! other; it suits many variables and integers. The other eliminates all variables.

use super::FIRST_TICKS;
use super::problem::{Oracle, Problem, Target};
use super::stretch::{implicant, stretch};
use crate::algebra::{Point, Poly, Var};
use crate::answer::Verdict;
use crate::budget::{Outcome, Portfolio, Res, run_for, try_for};
use crate::decide::Decider;
use crate::formula::{Cut, Formula, IntervalSet};
use crate::quantifiers::elimination_turns::eliminate;
use crate::quantifiers::{Case, Refusal, TIDY_TICKS, cases, tidy};

/// A range over the integers is given up after so many steps, as the manual states.
const MAX_PIECES: usize = 2000;
const INEXACT: Refusal = "a range cannot be found under axioms about functions, quantified integers, or undefined values at a quantified variable";
const ENDLESS: Refusal = "the range is not yet whole after 2000 steps; over the integers it may have no end of pieces";

enum RangeMethod {
    Stretching,
    Projection,
}

/// The values of the first target. An integer's are given by `IntervalSet::whole_steps`.
pub fn range(problem: &Problem, decider: &mut Decider) -> Res<Result<IntervalSet, Refusal>> {
    range_within(problem, &problem.targets[0], &Formula::TRUE, decider)
}

/// The same under a condition. It may only fix integers other than the target, since stretching keeps those as they are.
pub fn range_within(
    problem: &Problem,
    target: &Target,
    fixed: &Formula,
    decider: &mut Decider,
) -> Res<Result<IntervalSet, Refusal>> {
    if problem.lowering.relaxation.is_some() {
        return Ok(Err(INEXACT));
    }
    let mut oracle = Oracle::new(problem, decider)?;
    let (mut known, mut steps) = (IntervalSet::default(), 0);
    let may_project = !problem.fresh.has_integers() && !oracle.is_linear();
    let methods = [(RangeMethod::Stretching, 1)].into_iter().chain(may_project.then_some((RangeMethod::Projection, 1)));
    let ending = Portfolio::doubling(FIRST_TICKS, 0..40).run(methods, |method, turn| match method {
        RangeMethod::Stretching => {
            let result = run_for(turn.allowance, || collect(&mut oracle, target, fixed, &mut known, &mut steps))?;
            Ok(result.map(|result| result.map(|()| std::mem::take(&mut known))).into())
        }
        RangeMethod::Projection => {
            let projected =
                try_for(turn.allowance, || project(problem, std::slice::from_ref(target), &[], oracle.decider))?;
            let Some(projected) = projected else { return Ok(Outcome::Paused) };
            Ok(Outcome::Done(Ok(IntervalSet::solutions(&projected, target.var, &Point::default())?)))
        }
    });
    ending.map(Result::flatten)
}

fn collect(
    oracle: &mut Oracle,
    target: &Target,
    fixed: &Formula,
    known: &mut IntervalSet,
    steps: &mut usize,
) -> Res<Result<(), Refusal>> {
    while *steps < MAX_PIECES || !oracle.problem.fresh.has_integers() {
        let outside = |(low, high): &(Cut, Cut)| Formula::or([low.above(target.var), high.above(target.var).negated()]);
        let is_new = target.satisfying(&Formula::and(known.intervals().iter().map(outside)))?;
        let point = match oracle.solve(&Formula::and([is_new, fixed.clone()]))? {
            Verdict::Sat(point) => point,
            Verdict::Unsat => return Ok(Ok(())),
            Verdict::GaveUp(cause) => return Ok(Err(cause)),
        };
        let found = if target.is_integer {
            run_of_integers(oracle.problem, target, &point)?
        } else {
            stretch(oracle.problem, target, &point)?
        };
        *known = known.union(&found);
        *steps += 1;
    }
    Ok(Err(ENDLESS))
}

/// The value at the point, and those that moving one integer with a coefficient ±1 gives.
fn run_of_integers(problem: &Problem, target: &Target, point: &Point) -> Res<IntervalSet> {
    let (atoms, poly) = (implicant(&problem.formula, point)?, &target.value.num);
    let mut values = IntervalSet::point(&target.at(point)?);
    for var in poly.vars().filter(|&var| problem.fresh.is_integer(var) && target.value.den.is_one()) {
        let slope = poly.derivative(var);
        if slope.is_constant() && slope.constant_term().abs().is_one() {
            let solved = Poly::var(target.var).sub(&poly.coefficient(var, 0)).scale(&slope.constant_term());
            let moved = atoms.conjuncts_with(var).map_atoms_with(var, |atom| {
                Ok(Formula::atom(&atom.poly.substitute(var, &solved, &Poly::one())?, atom.signs))
            })?;
            values = values.union(&IntervalSet::solutions(&moved, target.var, point)?);
        }
    }
    Ok(values.whole_steps())
}

/// A formula in the targets' variables and the kept ones that holds where some solution gives those values.
pub fn project(problem: &Problem, targets: &[Target], kept: &[Var], decider: &Decider) -> Res<Formula> {
    let body = Formula::and(targets.iter().map(Target::equation).chain([problem.formula.clone()]));
    let is_hidden = |var: &Var| !kept.contains(var) && targets.iter().all(|target| target.var != *var);
    let hidden = body.vars().into_iter().filter(is_hidden).collect();
    eliminate(&Formula::quantified(true, hidden, body), &mut problem.fresh.relaxed(), &mut decider.complete_helper())
}

/// The values of the first target for each case of the given variables. A case in which it has none is left out.
pub fn range_given(problem: &Problem, given: &[Var], decider: &Decider) -> Res<Result<Vec<Case>, Refusal>> {
    if problem.lowering.relaxation.is_some() {
        return Ok(Err(INEXACT));
    }
    if (0..problem.fresh.count()).any(|var| problem.fresh.is_integer(var) && !given.contains(&var)) {
        return Ok(Err("a range in terms of other constants needs every integer among those"));
    }
    let fresh = problem.fresh.relaxed();
    let projected = tidy(
        &project(problem, &problem.targets[..1], given, decider)?,
        &fresh,
        &mut decider.complete_helper(),
        TIDY_TICKS / 4,
    )?;
    cases(&projected, problem.targets[0].var, usize::MAX, &fresh, decider).map(Ok)
}
