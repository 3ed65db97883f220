//! Shorter terms by what is known of the transcendental functions.

use crate::budget::Res;
use crate::lower::{OutsideDomain, Translation};
use crate::symbolic::{Exact, Kind};
use crate::term::{Op, TermId, Terms, Undefined};
use crate::transcendental::facts_of;
use rustc_hash::FxHashMap;

/// A real term that is no longer, and equal where the assumption holds. Only what has a value all over there is rewritten.
pub(super) fn by_identities(
    terms: &mut Terms,
    term: TermId,
    assumption: Option<TermId>,
    undefined: Undefined,
) -> Res<TermId> {
    let assumed: Vec<TermId> = assumption.map(|own| undefined.holds(terms, own)).transpose()?.into_iter().collect();
    let domain: Vec<TermId> = Undefined::Exclude.domain(terms, term)?.into_iter().collect();
    let mut translation = Translation::new(terms, &[term], OutsideDomain::Unknown);
    let mut known = facts_of(&translation.conjunction(terms, &assumed)?);
    let has_value = known.fork().simplify_condition(&translation.conjunction(terms, &domain)?)?.truth() == Some(true);
    let plain = known.simplify(&translation.real(terms, term)?)?;
    if !has_value
        || terms.has_bound_symbol(term)
        || plain.vars().iter().any(|&var| translation.unknowns.kind(var) == Kind::Open)
    {
        return Ok(term);
    }
    let normal = if plain.is_closed() && plain.has_value()? {
        Exact::simplest(&plain)?.expr()
    } else {
        plain.normalised(&mut known)?
    };
    let mut forms = vec![term];
    for form in [plain, normal] {
        if !form.has_choice() && known.simplify(&form.guard()?)?.truth() == Some(true) {
            forms.push(translation.raise(terms, &form));
        }
    }
    Ok(forms
        .into_iter()
        .min_by_key(|&own| terms.subterms(&[own], |_| false).len().max(terms.length(own)))
        .unwrap_or(term))
}

/// Elimination knows nothing of the functions that are left, so this drops the atoms that their ranges and values settle.
pub(super) fn with_known_facts(terms: &mut Terms, result: TermId) -> Res<TermId> {
    let mut replaced = FxHashMap::default();
    for atom in terms.subterms(&[result], |part| matches!(terms.op(part), Op::Compare(_))) {
        if matches!(terms.op(atom), Op::Compare(_)) && terms.is_transcendental(atom) {
            let truth = Translation::new(terms, &[atom], OutsideDomain::Unknown).conjunction(terms, &[atom])?.truth();
            replaced.extend(truth.map(|truth| (atom, terms.truth(truth))));
        }
    }
    terms.rewrite(result, &mut replaced, &|terms, part| {
        let (op @ (Op::And | Op::Or), mut members) = (terms.op(part), terms.args(part).to_vec()) else {
            return Ok(part);
        };
        members.retain(|&member| terms.op(member) != Op::Truth(op == Op::And));
        Ok(members
            .iter()
            .copied()
            .find(|&member| terms.op(member) == Op::Truth(op == Op::Or))
            .unwrap_or_else(|| terms.apply(op, &members)))
    })
}
