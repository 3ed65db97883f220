//! Eliminates nested quantifiers one at a time, the smallest first, and shortens each result before going on.
//!
//! What an easy part says about the variables, such as that one has a single value, then simplifies its harder
//! siblings before their turn. Each step replaces a subformula by an equivalent.

use super::modulo::rewrite;
use crate::budget::{Res, Stop, charge, recurse};
use crate::formula::{Formula, simplify};
use crate::quantifiers::substitution::Eliminator;
use crate::quantifiers::tidy::tidy;

/// Shortening the result of an inner quantifier gets this many ticks.
const INNER_TIDY_TICKS: u64 = 3_000_000;

/// Leaves the formula as far as it has got when it is interrupted.
pub fn eliminate(formula: &mut Formula, eliminator: &mut Eliminator) -> Res<Formula> {
    while formula.has_quantifier() {
        *formula = rewrite(&simplify(&step(formula, eliminator)?)?)?;
    }
    Ok(formula.clone())
}

fn step(formula: &Formula, eliminator: &mut Eliminator) -> Res<Formula> {
    charge(formula.size())?;
    if let Formula::Quantified(q) = formula {
        if q.body.has_quantifier() {
            return formula.map_children(|body| step(body, eliminator));
        }
        let result = eliminator.eliminate(formula)?.ok_or(Stop::TooLarge)?;
        return tidy(&result, eliminator.fresh, eliminator.decider, INNER_TIDY_TICKS);
    }
    let (mut nested, mut plain): (Vec<_>, Vec<_>) =
        formula.children().iter().cloned().partition(Formula::has_quantifier);
    nested.sort_by_cached_key(|part| std::cmp::Reverse(part.size()));
    let Some(smallest) = nested.pop() else { return Ok(formula.clone()) };
    let result = recurse(|| step(&smallest, eliminator))?;
    let is_done = !result.has_quantifier();
    if is_done { &mut plain } else { &mut nested }.push(result);
    let mut plain = simplify(&Formula::junction(formula.is_and(), plain))?;
    if is_done && !nested.is_empty() {
        plain = tidy(&plain, eliminator.fresh, eliminator.decider, INNER_TIDY_TICKS)?;
    }
    Ok(Formula::junction(formula.is_and(), nested.into_iter().chain([plain])))
}
