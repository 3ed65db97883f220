//! The value of `root-in`: the one solution of equations in a box.

use super::Refusal;
use crate::algebra::{Rational, Signs, Var};
use crate::budget::Res;
use crate::lower::{OutsideDomain, Translation};
use crate::symbolic::Exact;
use crate::term::{Op, Sort, TermId, Terms, Undefined};
use crate::transcendental::isolate;

/// A value for each unknown. The equations have to be defined at a solution.
pub fn only_solution(
    terms: &mut Terms,
    (unknowns, ends): (&[TermId], Vec<(Rational, Rational)>),
    equations: &[TermId],
) -> Res<Result<Vec<Exact>, Refusal>> {
    let is_variable = |(position, &own): (usize, &TermId)| {
        matches!(terms.op(own), Op::Symbol(_)) && terms.sort(own) == Sort::Real && !unknowns[..position].contains(&own)
    };
    if unknowns.is_empty() || equations.len() != unknowns.len() || !unknowns.iter().enumerate().all(is_variable) {
        return Ok(Err("root-in needs as many equations as different variables, and at least one"));
    }
    if equations.iter().any(|&own| terms.op(own) != Op::Compare(Signs::EQ) || terms.has_bound_symbol(own)) {
        return Ok(Err("root-in needs equations between numbers, without quantifiers"));
    }
    if equations.iter().flat_map(|&own| terms.free_symbols(own)).any(|symbol| !unknowns.contains(&symbol)) {
        return Ok(Err("the equations of root-in may hold only its own variables"));
    }
    let mut translation = Translation::new(terms, equations, OutsideDomain::Irrelevant);
    for &unknown in unknowns {
        translation.real(terms, unknown)?;
    }
    let mut differences = Vec::new();
    for &equation in equations {
        let [left, right] = [0, 1].map(|side| translation.real(terms, terms.args(equation)[side]));
        differences.push(left?.sub(&right?));
    }
    let domains = Undefined::Exclude.solutions(terms, &[], equations)?;
    let guard = translation.conjunction(terms, &domains)?;
    if translation.is_relaxed {
        return Ok(Err("the equations of root-in cannot hold root-of"));
    }
    let values = isolate(&differences, &guard, ends)?;
    Ok(values.map(|values| (0..unknowns.len() as Var).map(|var| values[&var].clone().into()).collect()))
}
