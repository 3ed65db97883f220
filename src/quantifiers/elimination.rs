//! Quantifier elimination on terms.
//!
//! An application to parameters, such as their quotient, is a parameter itself, since its value may be open. Afterwards a
//! quotient or root is cleared if no open value plays a part. What stays is printed as a term without quantifiers.

use super::identities::{by_identities, with_known_facts};
use super::inverted::{INSIDE_FUNCTION, without_inner_variables};
use super::tidy::{TIDY_TICKS, tidy_under};
use super::{decide, elimination_turns};
use crate::algebra::Var;
use crate::budget::{Res, recurse, try_for};
use crate::decide::Decider;
use crate::formula::{Formula, Variables};
use crate::lower::{Application, Lowering, OutsideDomain, Relaxation, Vocabulary};
use crate::term::{Function, Op, Sort, TermId, Terms, Undefined};
use rustc_hash::{FxHashMap, FxHashSet};

/// Taking one quotient or root out of a result gets these ticks.
const CLEARING_TICKS: u64 = 100_000_000;
/// Showing that a result needs no guards gets these ticks.
const DOMAIN_TICKS: u64 = 2_000_000;

/// Why a well-formed request has no result.
pub type Refusal = &'static str;

pub(super) const BOUND_INTEGER: Refusal = "a quantified integer or element cannot be eliminated: over the integers there may be no equivalent without quantifiers";
pub(super) const BOUND_ARGUMENT: Refusal = "a variable cannot be eliminated from the arguments of a declared function";

struct Elimination {
    parameters: FxHashSet<Var>,
    /// Of the other free variables.
    definitions: Formula,
    fresh: Variables,
    decider: Decider,
}

impl Elimination {
    /// An equivalent in the parameters alone.
    fn project(&mut self, formula: Formula) -> Res<Formula> {
        let body = Formula::and([self.definitions.clone(), formula]);
        let auxiliary = body.free_vars().into_iter().filter(|var| !self.parameters.contains(var)).collect();
        elimination_turns::eliminate(&Formula::quantified(true, auxiliary, body), &mut self.fresh, &mut self.decider)
    }

    fn is_unsat(&mut self, parts: impl IntoIterator<Item = Formula>) -> Res<bool> {
        Ok(decide(&Formula::and(parts), &self.fresh, &mut self.decider)?.is_unsat())
    }

    /// The result without the application, if all its values give the same truth wherever it is open.
    fn clear(&mut self, result: &Formula, application: &Application, all_defined: &Formula) -> Res<Option<Formula>> {
        let other_value = self.fresh.var();
        let otherwise = result.renamed(&|var| if var == application.var { other_value } else { var })?;
        // Only the true value is tied to the applications around it, so the two cannot trade places.
        let differs = Formula::or([
            Formula::and([result.clone(), otherwise.negated()]),
            Formula::and([result.negated(), otherwise]),
        ]);
        if !self.is_unsat([self.definitions.clone(), all_defined.clone(), application.is_open.clone(), differs])? {
            return Ok(None);
        }
        self.parameters.remove(&application.var);
        self.project(Formula::and([application.definition.clone(), result.clone()])).map(Some)
    }
}

/// A term without quantifiers that is equivalent, at least where the assumption holds.
pub fn eliminate(
    terms: &mut Terms,
    term: TermId,
    assumption: Option<TermId>,
    decider: &Decider,
) -> Res<Result<TermId, Refusal>> {
    let undefined = decider.options.undefined;
    let (term, assumption) =
        (undefined.holds(terms, term)?, assumption.map(|own| undefined.holds(terms, own)).transpose()?);
    // With the assumption inside, the cases that it rules out are never worked through.
    let term = assumption.map_or(term, |assumption| terms.apply(Op::And, &[assumption, term]));
    let term = match terms
        .is_transcendental(term)
        .then(|| without_inner_variables(terms, term, undefined.into(), decider))
        .transpose()?
    {
        Some(Err(refusal)) => return Ok(Err(refusal)),
        inverted => inverted.and_then(Result::ok).unwrap_or(term),
    };
    let mut lowering = Lowering::new(undefined.into());
    (lowering.is_parametric, lowering.numbers_elements) = (true, false);
    // Numbered in the order of declaration, so that results are written in it.
    let free = parameters(terms, term);
    for &symbol in free.iter().rev() {
        lowering.of(terms).symbol(symbol);
    }
    let positive = lowering.of(terms).formula(term, true)?;
    if lowering.relaxation == Some(Relaxation::Integer) {
        return Ok(Err(BOUND_INTEGER));
    }
    let negative = lowering.relaxation.is_some().then(|| lowering.of(terms).formula(term, false)).transpose()?;
    let assumed = assumption.map(|assumption| lowering.of(terms).formula(assumption, true)).transpose()?;
    let application_vars = lowering.applications.values().map(|application| application.var);
    let mut elimination = Elimination {
        parameters: lowering.symbols.values().copied().chain(application_vars).collect(),
        definitions: Formula::and(lowering.take_definitions()),
        fresh: lowering.fresh().relaxed(),
        decider: decider.complete_helper(),
    };
    let mut result = elimination.project(positive)?;
    let assumed = assumed.map_or(Ok(Formula::TRUE), |assumed| elimination.project(assumed))?;
    if let Some(negative) = negative.map(|negative| elimination.project(negative)).transpose()?
        && !elimination.is_unsat([result.clone(), negative])?
    {
        return Ok(Err(match lowering.relaxation {
            Some(Relaxation::Function) => BOUND_ARGUMENT,
            Some(Relaxation::Transcendental) => INSIDE_FUNCTION,
            _ => {
                "the result may depend on division by zero or an even root of a negative number under a quantifier; guard it"
            }
        }));
    }
    let all_defined = Formula::and(lowering.applications.values().map(|application| application.definition.clone()));
    let constants = lowering.symbols.iter().filter(|(symbol, _)| terms.signature(**symbol).is_empty());
    let mut term_of: FxHashMap<Var, TermId> = constants.map(|(&symbol, &var)| (var, symbol)).collect();
    // Outer applications first, because clearing one brings in those that it is made of.
    for application in lowering.applications.values().rev() {
        if application.sort == Sort::Real
            && matches!(application.function, Function::Operator(op) if !op.is_transcendental())
            && result.has(application.var)
        {
            let cleared = try_for(CLEARING_TICKS, || elimination.clear(&result, application, &all_defined))?.flatten();
            result = cleared.unwrap_or(result);
        }
        if result.has(application.var) {
            elimination.parameters.insert(application.var);
            let mut args = application.written.clone();
            args.resize(application.args.len(), terms.number(0));
            let written = application.function.apply(terms, &args);
            match recurse(|| in_parameters_alone(terms, written, &free, decider))? {
                Ok(term) => term_of.insert(application.var, term),
                Err(refusal) => return Ok(Err(refusal)),
            };
        } else {
            elimination.parameters.remove(&application.var);
        }
    }
    // What the operators that are left mean is true everywhere, so the result may rely on it.
    let is_about_result = |definition: &&Formula| definition.occurrences().all(|var| result.has(var));
    let assumed = Formula::and(all_defined.conjuncts().iter().filter(is_about_result).cloned().chain([assumed]));
    let tidy = tidy_under(&result, &assumed, &elimination.fresh, &mut elimination.decider, TIDY_TICKS)?;
    let result = Vocabulary::new(terms, term_of, &[term])?.formula(terms, &tidy);
    let result = if terms.is_transcendental(result) { with_known_facts(terms, result)? } else { result };
    with_value(terms, result, result, decider).map(Ok)
}

/// The term, or one with zero for the open values if it may have no value somewhere that the condition holds.
///
/// A result is right for all open values, but under `Exclude` it is read without any.
pub(super) fn with_value(terms: &mut Terms, term: TermId, condition: TermId, decider: &Decider) -> Res<TermId> {
    let Some(domain) = decider.options.undefined.domain(terms, term)? else { return Ok(term) };
    let (mut lowering, is_undefined) = (Lowering::new(OutsideDomain::Zero), terms.not(domain));
    let formula = lowering.conjunction(terms, &[condition, is_undefined])?;
    let has_value =
        !formula.has_quantifier() && decider.complete_helper().refutes(&formula, &lowering.fresh(), DOMAIN_TICKS)?;
    if has_value { Ok(term) } else { terms.totalised(term) }
}

/// A term that is no longer, and has the same value at least where the assumption holds.
pub fn shorten(terms: &mut Terms, term: TermId, assumption: Option<TermId>, decider: &Decider) -> Res<TermId> {
    let shorter = if terms.sort(term) == Sort::Bool {
        try_for(CLEARING_TICKS * 3, || eliminate(terms, term, assumption, decider))?
            .and_then(Result::ok)
            .unwrap_or(term)
    } else {
        // A number has to stay undefined where it was, so what may be undefined is neither cancelled nor decided.
        let is_fixed = |terms: &Terms, part| decider.options.undefined == Undefined::Exclude && terms.is_partial(part);
        let mut replaced = FxHashMap::default();
        for part in terms.subterms(&[term], |part| terms.sort(part) == Sort::Bool) {
            if terms.sort(part) == Sort::Bool && is_fixed(terms, part) {
                replaced.insert(part, part);
            } else if terms.sort(part) == Sort::Bool {
                replaced.insert(part, recurse(|| shorten(terms, part, assumption, decider))?);
            }
        }
        terms.rewrite(term, &mut replaced, &|terms, part| match (terms.op(part), terms.args(part)) {
            (Op::Ite, &[condition, then, otherwise]) if let Op::Truth(truth) = terms.op(condition) => {
                Ok(terms.coerce(if truth { then } else { otherwise }, terms.sort(part)))
            }
            _ if is_fixed(terms, part) => {
                let collected = terms.collected(part)?;
                Ok(if terms.partial_parts(collected) == terms.partial_parts(part) { collected } else { part })
            }
            _ => terms.collected(part),
        })?
    };
    let shorter = if terms.sort(term) == Sort::Real && terms.is_transcendental(shorter) {
        try_for(DOMAIN_TICKS, || by_identities(terms, shorter, assumption, decider.options.undefined))?
            .unwrap_or(shorter)
    } else {
        shorter
    };
    // An atom of a result has all its terms on one side, which costs a zero.
    let atoms = terms
        .subterms(&[shorter], |_| false)
        .into_iter()
        .filter(|&part| matches!(terms.op(part), Op::Compare(_)))
        .count();
    Ok(if terms.length(shorter) <= terms.length(term) + atoms || terms.has_bound_symbol(term) { shorter } else { term })
}

/// An equal of a term whose value does not depend on the variables that are bound around it. A variable of a
/// quantifier outside the whole question is among the parameters, which ascend.
fn in_parameters_alone(
    terms: &mut Terms,
    term: TermId,
    parameters: &[TermId],
    decider: &Decider,
) -> Res<Result<TermId, Refusal>> {
    let mut replaced = FxHashMap::default();
    for symbol in terms.free_symbols(term) {
        if terms.has_bound_symbol(symbol) && parameters.binary_search(&symbol).is_err() {
            replaced.insert(symbol, terms.value(0, terms.sort(symbol)));
        }
    }
    let term = terms.rewrite(term, &mut replaced, &|_, term| Ok(term))?;
    replaced.clear();
    for part in terms.subterms(&[term], |part| terms.op(part) == Op::Exists) {
        if terms.op(part) == Op::Exists {
            match eliminate(terms, part, None, decider)? {
                Ok(result) => replaced.insert(part, result),
                refusal => return Ok(refusal),
            };
        }
    }
    terms.rewrite(term, &mut replaced, &|_, term| Ok(term)).map(Ok)
}

/// The term's declared constants, in the order of their declaration.
pub fn parameters(terms: &Terms, term: TermId) -> Vec<TermId> {
    let mut parameters = terms.free_symbols(term);
    parameters.sort();
    parameters
}
