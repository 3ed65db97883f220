//! Finds the divisors that the assertions keep from zero, which lowering may then clear.

use crate::algebra::Signs;
use crate::budget::{Res, try_for};
use crate::decide::Decider;
use crate::formula::Formula;
use crate::lower::Lowering;
use crate::term::{Op, TermId, Terms};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

/// Refuting the zeros of one factor gets these ticks.
const FACTOR_TICKS: u64 = 100_000;
/// The whole search gets these ticks for each part of the new terms. So a small addition to a large stack stays cheap.
const TICKS_PER_PART: u64 = 5_000;
const MAX_TICKS: u64 = 5_000_000;

/// Factors of the divisors in `new` that are zero in no model of the premises.
pub fn nonzero_factors(
    terms: &Terms,
    new: &[TermId],
    premises: &[TermId],
    decider: &Decider,
) -> Res<FxHashSet<TermId>> {
    let mut nonzero = FxHashSet::default();
    if !new.iter().any(|&term| terms.is_partial(term)) {
        return Ok(nonzero);
    }
    let parts = terms.subterms(new, |term| !terms.is_partial(term));
    let divisors = parts.iter().filter(|&&part| terms.op(part) == Op::Div).map(|&part| terms.args(part)[1]);
    let factors: IndexSet<TermId, FxBuildHasher> = divisors
        .flat_map(|divisor| terms.factors_of(divisor))
        .filter(|&factor| !terms.has_bound_symbol(factor))
        .collect();
    if !factors.is_empty() {
        let allowance = MAX_TICKS.min(TICKS_PER_PART * parts.len() as u64);
        try_for(allowance, || refute_zeros(terms, factors, premises, decider, &mut nonzero))?;
    }
    Ok(nonzero)
}

fn refute_zeros(
    terms: &Terms,
    factors: impl IntoIterator<Item = TermId>,
    premises: &[TermId],
    decider: &Decider,
    nonzero: &mut FxHashSet<TermId>,
) -> Res<()> {
    let mut conjuncts = terms.subterms(premises, |term| terms.op(term) != Op::And);
    conjuncts.retain(|&term| terms.op(term) != Op::And && !terms.is_partial(term) && !terms.has_bound_symbol(term));
    let mut lowering = Lowering::default();
    let known = lowering.conjunction(terms, &conjuncts)?;
    let mut definitions = Vec::new();
    for factor in factors {
        let value = lowering.of(terms).real(factor)?.num;
        definitions.extend(lowering.take_definitions());
        // Leaving conjuncts out only admits more points.
        let is_near = |part: &&Formula| !part.has_quantifier() && value.vars().any(|var| part.has(var));
        let near = known.conjuncts().iter().chain(&definitions).filter(is_near).cloned();
        let is_zero = Formula::and(near.chain([Formula::atom(&value, Signs::EQ)]));
        if decider.complete_helper().refutes(&is_zero, &lowering.fresh(), FACTOR_TICKS)? {
            nonzero.insert(factor);
        }
    }
    Ok(())
}
