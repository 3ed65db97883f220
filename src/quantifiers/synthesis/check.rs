//! The truth of a closed formula from identities that are verified exactly, and from nothing else.

use super::MAX_PRODUCT_TERMS;
use super::cases::conjunctions;
use crate::budget::{Res, try_for};
use crate::formula::{Formula, Variables};
use crate::quantifiers::prenex::Prenex;
use crate::search::squares::certificate::Premise;
use crate::search::squares::{Refuter, handelman};

/// The exact check looks for the multipliers of one case for this long.
const CHECK_TICKS: u64 = 5_000_000;

/// True for a universal formula whose negation is refuted, false for an existential one that is refuted itself.
/// Free variables are existential. `None` if no identities are found.
pub fn truth_by_multipliers(closed: &Formula, fresh: &Variables) -> Res<Option<bool>> {
    let Prenex { free, blocks, matrix } = Prenex::new(closed, &mut fresh.clone())?;
    let (claim, truth) = match &blocks[..] {
        [_] => (matrix.negated(), false),
        [existential, _] if existential.is_empty() && free.is_empty() => (matrix, true),
        _ => return Ok(None),
    };
    for conjunct in claim.conjuncts() {
        let Some(cases) = try_for(CHECK_TICKS, || conjunctions(&conjunct.negated()))? else { return Ok(None) };
        for literals in cases {
            // Boolean literals are dropped, which leaves more to refute.
            let premises: Vec<Premise> = literals.iter().filter_map(Formula::as_atom).filter_map(Premise::of).collect();
            if !is_refuted(premises)? {
                return Ok(None);
            }
        }
    }
    Ok(Some(truth))
}

fn is_refuted(premises: Vec<Premise>) -> Res<bool> {
    if handelman::refutes(&premises, 1, MAX_PRODUCT_TERMS)? {
        return Ok(true);
    }
    let lemma = try_for(CHECK_TICKS, || Refuter::new(premises, false).run())?.flatten();
    Ok(lemma.is_some_and(|lemma| lemma.is_refutation()))
}
