//! The values of terms in a model, quantified ones included.

use super::decision_turns::is_true;
use super::elimination::Refusal;
use super::transcendental::Purpose;
use super::{Translated, mixed, with_fewer_quantifiers};
use crate::answer::{Model, Verdict};
use crate::budget::{Res, recurse};
use crate::decide::Decider;
use crate::lower::{Lowering, OutsideDomain};
use crate::symbolic::Exact;
use crate::term::{Evaluator, TermId, Terms, expand};
use rustc_hash::FxHashMap;

const UNDECIDED: Refusal =
    "a quantifier over integers, a declared sort or a transcendental function cannot be evaluated";
const TIED: Refusal = "a value hangs on two numbers that no precision parts and no identity makes equal";

/// The exact check. False also where it cannot be made.
pub fn satisfies(terms: &mut Terms, model: &Model, assertions: &[TermId], decider: &Decider) -> Res<bool> {
    Ok(evaluate(terms, model, assertions, decider)?.is_ok_and(|values| values.iter().all(Exact::is_true)))
}

/// The terms' values in the model; 0 or 1 for a Boolean. A quantified subterm that the model's own
/// witnesses do not satisfy gets the model put in, and the closed rest is decided.
pub fn evaluate(
    terms: &mut Terms,
    model: &Model,
    asked: &[TermId],
    decider: &Decider,
) -> Res<Result<Vec<Exact>, Refusal>> {
    let asked = asked.iter().map(|&term| expand(terms, &model.interpretation.macros, term)).collect::<Res<Vec<_>>>()?;
    let (mut decided, mut values) = (FxHashMap::default(), Vec::new());
    loop {
        let mut evaluator = Evaluator::new(terms, &model.interpretation, &model.point);
        evaluator.decided = decided;
        while let Some(&term) = asked.get(values.len())
            && let Some(value) = evaluator.value(term)?
        {
            values.push(value);
        }
        if values.len() == asked.len() {
            return Ok(Ok(values));
        }
        let Some(open) = evaluator.undecided else { return Ok(Err(TIED)) };
        decided = evaluator.decided;
        let Some(truth) = truth_in(terms, model, open, decider)? else { return Ok(Err(UNDECIDED)) };
        decided.insert(open, truth);
    }
}

fn truth_in(terms: &mut Terms, model: &Model, quantifier: TermId, decider: &Decider) -> Res<Option<bool>> {
    let closed = model.interpretation.put_in(terms, quantifier, &[])?;
    if terms.is_transcendental(closed) {
        return Ok(match transcendental_witness(terms, closed, Purpose::Model, decider)? {
            Verdict::Sat((_, is_proved)) => is_proved.then_some(true),
            verdict => verdict.is_unsat().then_some(false),
        });
    }
    let mut lowering = Lowering::new(OutsideDomain::Zero);
    let (formula, fresh) = (lowering.conjunction(terms, &[closed])?, lowering.fresh());
    if !fresh.has_integers() && lowering.relaxation.is_none() {
        return is_true(&formula, &fresh, decider).map(Some);
    }
    Ok(match mixed::decide(&formula, &fresh, &mut decider.complete_helper())? {
        Verdict::Unsat => Some(false),
        Verdict::Sat(_) if lowering.relaxation.is_none() => Some(true),
        _ => None,
    })
}

/// Values of an existential term's outermost variables that are likely to satisfy its body in the model.
pub fn witness(terms: &mut Terms, model: &Model, quantifier: TermId, decider: &Decider) -> Res<Option<Vec<Exact>>> {
    let closed = model.interpretation.put_in(terms, quantifier, &[])?;
    if terms.is_transcendental(closed) {
        return Ok(transcendental_witness(terms, closed, Purpose::Counterexample, decider)?
            .evidence()
            .map(|(values, _)| values));
    }
    let mut lowering = Lowering::new(OutsideDomain::Zero);
    let formula = lowering.conjunction(terms, &[closed])?;
    let solution = mixed::decide(&formula, &lowering.fresh(), &mut decider.complete_helper())?.evidence();
    Ok(solution.map(|solution| {
        let value = |symbol| solution.point.get(*lowering.symbols.get(symbol)?).cloned().map(Exact::from);
        terms.prefix(closed).0.iter().map(|symbol| value(symbol).unwrap_or(Exact::ZERO)).collect()
    }))
}

/// Values for a closed existential term's variables, and whether they are proved to satisfy its body.
fn transcendental_witness(
    terms: &mut Terms,
    closed: TermId,
    purpose: Purpose,
    decider: &Decider,
) -> Res<Verdict<(Vec<Exact>, bool)>> {
    let (bound, body) = terms.prefix(closed);
    let simpler = with_fewer_quantifiers(terms, &[body], OutsideDomain::Zero, decider)?;
    let translated = Translated::new(terms, &simpler, &[], OutsideDomain::Zero, false)?;
    translated.solve_for(purpose, terms, &mut decider.complete_helper())?.and_then(|model| {
        let is_proved = recurse(|| satisfies(terms, &model, &[body], decider))?;
        Ok(Verdict::Sat((bound.iter().map(|&symbol| model.interpretation.value(symbol)).collect(), is_proved)))
    })
}
