//! Projects a mixed problem onto its integers, by Fourier–Motzkin elimination of real variables.
//!
//! A real between bounds exists exactly if each lower bound is below each upper one. Those conditions often hold only
//! integers, and rounding them then says what no number of branches would: that a thin, endless strip holds no point.

use crate::algebra::{Poly, Signs, Var};
use crate::answer::{PreAnswer, Step, TestPoint};
use crate::budget::{Res, charge};
use crate::formula::{Atom, Formula, Variables};
use std::collections::BTreeMap;

/// Eliminating one real may make this many atoms, and none is eliminated from a formula above this size.
const MAX_SHADOW_ATOMS: usize = 120;
const MAX_SHADOW_SIZE: usize = 2000;

/// Eliminates the reals that occur only in asserted inequalities, with constant coefficients, while that stays small.
pub fn eliminate_reals(mut formula: Formula, fresh: &Variables, steps: &mut PreAnswer) -> Res<Formula> {
    while fresh.has_integers() && formula.size() <= MAX_SHADOW_SIZE {
        let Some(var) = cheapest(&formula, fresh)? else { break };
        let (own, rest): (Vec<Formula>, Vec<Formula>) =
            formula.conjuncts().iter().cloned().partition(|part| part.has(var));
        let (lower, upper): (Vec<&Atom>, Vec<&Atom>) =
            own.iter().filter_map(Formula::as_atom).partition(|atom| is_lower(atom, var));
        let mut conditions = rest;
        for (low, high) in lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high))) {
            let [(low, low_signs), (high, high_signs)] = [low, high].map(|atom| positive_form(atom));
            let sum = Poly::cross(&high, &low.coefficient(var, 1), &low, &high.coefficient(var, 1))?;
            conditions.push(Formula::atom(&sum, low_signs.plus(high_signs)));
        }
        conditions.sort();
        conditions.dedup();
        steps.push(Step { var, point: TestPoint::Any, formula: Some(Formula::and(own)) });
        formula = Formula::and(conditions);
    }
    Ok(formula)
}

/// The atom as `p > 0` or `p ≥ 0`.
fn positive_form(atom: &Atom) -> (Poly, Signs) {
    if atom.signs.contains(1) { (atom.poly.clone(), atom.signs) } else { (atom.poly.neg(), -atom.signs) }
}

fn is_lower(atom: &Atom, var: Var) -> bool {
    atom.signs.contains(atom.poly.coefficient(var, 1).leading_sign())
}

fn cheapest(formula: &Formula, fresh: &Variables) -> Res<Option<Var>> {
    // Each variable's numbers of lower and upper bounds, unless it also occurs otherwise.
    let mut counts: BTreeMap<Var, Option<[usize; 2]>> = BTreeMap::new();
    for part in formula.conjuncts() {
        let inequality = part.as_atom().filter(|atom| (atom.signs & Signs::NE).single().is_some());
        for var in part.occurrences().filter(|&var| !fresh.is_integer(var)) {
            charge(10)?;
            let bound =
                inequality.filter(|atom| atom.poly.degree(var) == 1 && atom.poly.coefficient(var, 1).is_constant());
            let count = counts.entry(var).or_insert(Some([0, 0]));
            *count = count.zip(bound).map(|(mut count, atom)| {
                count[usize::from(is_lower(atom, var))] += 1;
                count
            });
        }
    }
    let costs = counts.into_iter().filter_map(|(var, count)| Some((count?[0] * count?[1], var)));
    Ok(costs.min().filter(|&(cost, _)| cost <= MAX_SHADOW_ATOMS).map(|(_, var)| var))
}
