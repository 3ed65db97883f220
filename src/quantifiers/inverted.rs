//! Quantifiers whose variables stand inside transcendental functions, where inverting those takes them out.

use super::elimination::BOUND_ARGUMENT;
use super::{Refusal, eliminate};
use crate::algebra::Var;
use crate::budget::{Res, recurse, try_for};
use crate::decide::Decider;
use crate::lower::{OutsideDomain, Translation};
use crate::options::Options;
use crate::symbolic::Kind;
use crate::term::{Op, Sort, TermId, Terms, Undefined};
use crate::transcendental::moved_outwards;
use rustc_hash::FxHashMap;

/// Eliminating one quantifier on the way to a decision gets these ticks.
const ELIMINATION_TICKS: u64 = 30_000_000;
pub(super) const INSIDE_FUNCTION: Refusal =
    "a quantified variable stands inside a transcendental function, and cannot be inverted out of it";
const OPEN_VALUE: Refusal = "the result may depend on a function outside its domain under a quantifier; guard it";

/// The outermost quantifiers of the terms.
fn quantifiers(terms: &Terms, roots: &[TermId]) -> Vec<TermId> {
    let mut parts = terms.subterms(roots, |part| terms.op(part) == Op::Exists || !terms.has_bound_symbol(part));
    parts.retain(|&part| terms.op(part) == Op::Exists);
    parts
}

fn holds_inside_function(terms: &Terms, body: TermId, bound: &[TermId]) -> bool {
    let calls = terms.subterms(&[body], |part| terms.op(part).is_transcendental() || !terms.is_transcendental(part));
    calls.into_iter().any(|call| {
        terms.op(call).is_transcendental() && terms.free_symbols(call).iter().any(|symbol| bound.contains(symbol))
    })
}

/// The term with these parts replaced. Its other quantifiers stay as they are; rewriting would give them new variables.
fn replaced(terms: &mut Terms, term: TermId, changes: &FxHashMap<TermId, TermId>) -> Res<TermId> {
    let mut all: FxHashMap<TermId, TermId> = quantifiers(terms, &[term]).into_iter().map(|own| (own, own)).collect();
    all.extend(changes);
    terms.rewrite(term, &mut all, &|_, part| Ok(part))
}

/// An equivalent in which no quantified variable stands inside a transcendental function.
pub(super) fn without_inner_variables(
    terms: &mut Terms,
    term: TermId,
    outside: OutsideDomain,
    decider: &Decider,
) -> Res<Result<TermId, Refusal>> {
    let mut changes = FxHashMap::default();
    for quantifier in
        quantifiers(terms, &[term]).into_iter().filter(|&own| terms.is_transcendental(own)).collect::<Vec<_>>()
    {
        match recurse(|| inverted(terms, quantifier, outside, decider))? {
            Ok(result) => changes.insert(quantifier, result),
            refusal => return Ok(refusal),
        };
    }
    replaced(terms, term, &changes).map(Ok)
}

/// Terms that are already ordinary ones need no second translation.
fn plain(decider: &Decider) -> Decider {
    Decider::new(Options { undefined: Undefined::Any, ..decider.complete_helper().options })
}

/// Where open values are not unknowns, a term needs its own guards. The result of an elimination has none.
fn total(terms: &mut Terms, term: TermId, outside: OutsideDomain) -> Res<TermId> {
    if outside == OutsideDomain::Unknown { Ok(term) } else { terms.totalised(term) }
}

fn inverted(
    terms: &mut Terms,
    quantifier: TermId,
    outside: OutsideDomain,
    decider: &Decider,
) -> Res<Result<TermId, Refusal>> {
    let (bound, mut body) = terms.prefix(quantifier);
    let mut changes = FxHashMap::default();
    for inner in quantifiers(terms, &[body]) {
        let inner_term = total(terms, inner, outside)?;
        match eliminate(terms, inner_term, None, &plain(decider))? {
            Ok(result) => changes.insert(inner, total(terms, result, outside)?),
            refusal => return Ok(refusal),
        };
    }
    body = replaced(terms, body, &changes)?;
    if !holds_inside_function(terms, body, &bound) {
        return Ok(Ok(terms.quantify(true, bound, body)));
    }
    let mut translation = Translation::new(terms, &[body], outside);
    let condition = translation.conjunction(terms, &[body])?;
    let reals: Vec<Var> =
        bound.iter().filter(|&&own| terms.sort(own) == Sort::Real).filter_map(|&own| translation.var_of(own)).collect();
    for &var in condition.vars() {
        let written = translation.term_of(terms, var);
        if !matches!(terms.op(written), Op::Symbol(_))
            && terms.free_symbols(written).iter().any(|symbol| bound.contains(symbol))
        {
            return Ok(Err(if translation.unknowns.kind(var) == Kind::Open { OPEN_VALUE } else { BOUND_ARGUMENT }));
        }
    }
    let Some(moved) = moved_outwards(&condition, &reals)?.filter(|_| !translation.is_relaxed) else {
        return Ok(Err(INSIDE_FUNCTION));
    };
    let body = translation.raise(terms, &moved);
    Ok(Ok(terms.quantify(true, bound, body)))
}

/// The assertions with the quantifiers eliminated that are not simply asserted, where that can be done. Where it can
/// only inside the operators' domains, the result is put beside the quantifier, which it implies.
pub fn with_fewer_quantifiers(
    terms: &mut Terms,
    assertions: &[TermId],
    outside: OutsideDomain,
    decider: &Decider,
) -> Res<Vec<TermId>> {
    let mut known = FxHashMap::default();
    assertions.iter().map(|&assertion| asserted(terms, assertion, true, (outside, decider), &mut known)).collect()
}

fn asserted(
    terms: &mut Terms,
    term: TermId,
    truth: bool,
    (outside, decider): (OutsideDomain, &Decider),
    known: &mut FxHashMap<(TermId, bool), TermId>,
) -> Res<TermId> {
    if let Some(&result) = known.get(&(term, truth)).or((!terms.has_bound_symbol(term)).then_some(&term)) {
        return Ok(result);
    }
    terms.charge(20)?;
    let (op, mut args) = (terms.op(term), terms.args(term).to_vec());
    let result = if matches!(op, Op::Not | Op::And | Op::Or) || (op == Op::Exists && truth) {
        let skipped = if op == Op::Exists { args.len() - 1 } else { 0 };
        for arg in &mut args[skipped..] {
            *arg = recurse(|| asserted(terms, *arg, truth != (op == Op::Not), (outside, decider), known))?;
        }
        terms.apply(op, &args)
    } else {
        let mut changes = FxHashMap::default();
        for quantifier in quantifiers(terms, &[term]) {
            changes.extend(eliminated(terms, quantifier, outside, decider)?.map(|result| (quantifier, result)));
        }
        replaced(terms, term, &changes)?
    };
    known.insert((term, truth), result);
    Ok(result)
}

fn eliminated(terms: &mut Terms, quantifier: TermId, outside: OutsideDomain, decider: &Decider) -> Res<Option<TermId>> {
    let decider = plain(decider);
    let attempt = |terms: &mut Terms, term: TermId| {
        Ok(try_for(ELIMINATION_TICKS, || eliminate(terms, term, None, &decider))?.and_then(Result::ok))
    };
    let attempt: &dyn Fn(&mut Terms, TermId) -> Res<Option<TermId>> = &attempt;
    let whole = total(terms, quantifier, outside)?;
    if let Some(result) = attempt(terms, whole)? {
        return total(terms, result, outside).map(Some);
    }
    if outside != OutsideDomain::Unknown || !terms.is_partial(quantifier) {
        return Ok(None);
    }
    let inside = Undefined::Exclude.holds(terms, quantifier)?;
    let inside = terms.totalised(inside)?;
    Ok(attempt(terms, inside)?.map(|result| terms.apply(Op::Or, &[result, quantifier])))
}
