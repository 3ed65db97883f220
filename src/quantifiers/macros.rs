//! Axioms `∀x. f(x) = t` that define a function. Exactly one function satisfies such an axiom, so putting `t` in for `f`
//! and dropping the axiom keeps the models.

use crate::algebra::Signs;
use crate::budget::Res;
use crate::term::{Function, Macro, Macros, Op, TermId, Terms, expand};

/// The macros, none of which calls another, and the other conjuncts with them expanded.
pub fn extract(terms: &mut Terms, assertions: &[TermId]) -> Res<(Macros, Vec<TermId>)> {
    let (mut macros, mut rest) = (Macros::default(), Vec::new());
    for conjunct in terms.subterms(assertions, |term| terms.op(term) != Op::And) {
        if terms.op(conjunct) == Op::And {
            continue;
        }
        let conjunct = if terms.has_bound_symbol(conjunct) { expand(terms, &macros, conjunct)? } else { conjunct };
        let Some((symbol, new)) = definition(terms, conjunct) else {
            rest.push(conjunct);
            continue;
        };
        let only_new = Macros::from_iter([(symbol, new)]);
        for old in macros.values_mut() {
            old.body = expand(terms, &only_new, old.body)?;
        }
        macros.extend(only_new);
    }
    let rest = rest.into_iter().map(|conjunct| expand(terms, &macros, conjunct)).collect::<Res<_>>()?;
    Ok((macros, rest))
}

fn definition(terms: &mut Terms, conjunct: TermId) -> Option<(TermId, Macro)> {
    let negated = |term: TermId| (terms.op(term) == Op::Not).then(|| terms.args(term)[0]);
    let (bound, body) = terms.prefix(negated(conjunct)?);
    let equation = negated(body).filter(|&term| matches!(terms.op(term), Op::Iff | Op::Compare(Signs::EQ)))?;
    let &[left, right] = terms.args(equation) else { return None };
    let (symbol, parameters, body) = [(left, right), (right, left)].into_iter().find_map(|(call, body)| {
        let (Function::Declared(symbol), args) = Function::of(terms, call)? else { return None };
        // An integer variable for a real argument would define only a part of the function.
        let has_sorts = args.iter().map(|&arg| terms.sort(arg)).eq(terms.signature(symbol).iter().copied());
        let takes_each_once = args.len() == bound.len() && bound.iter().all(|variable| args.contains(variable));
        let is_definition = has_sorts
            && takes_each_once
            && terms.sort(body).fits(terms.sort(symbol))
            && !terms.free_symbols(body).contains(&symbol);
        is_definition.then(|| (symbol, args.to_vec(), body))
    })?;
    Some((symbol, Macro { parameters, body: terms.coerce(body, terms.sort(symbol)) }))
}
