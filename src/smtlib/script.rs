//! The assertion stack as a script.

use crate::budget::Res;
use crate::context::{Context, Goal, Objective, Origin, SortBody};
use crate::term::{NumberForm, Op, Sort, TermId, Undefined, rational_text, symbol_text};
use rustc_hash::FxHashMap;

pub fn script_text(context: &Context) -> Res<String> {
    let terms = context.terms();
    let mut style = context.style();
    if style.numbers == NumberForm::Decimal {
        style.numbers = NumberForm::default();
    }
    let (mut script, mut names) = (String::new(), FxHashMap::default());
    if context.options().undefined == Undefined::Exclude {
        script += "(set-option :undefined exclude)\n";
    }
    for (name, (_, body)) in &context.names().sorts {
        if matches!(body, SortBody::Fixed(sort @ Sort::Declared(_)) if terms.sort_name(*sort) == name) {
            script += &format!("(declare-sort {} 0)\n", symbol_text(name));
        }
    }
    for (name, symbol) in context.names().with_origin(Origin::Declared) {
        let arguments: Vec<String> = terms.signature(symbol).iter().map(|&sort| terms.sort_text(sort)).collect();
        let sort = terms.sort_text(terms.sort(symbol));
        script += &format!("(declare-fun {} ({}) {sort})\n", symbol_text(name), arguments.join(" "));
        names.insert(symbol, symbol_text(name));
    }
    let assertions = context.assertion_terms()?;
    let objectives = context.objectives().iter().map(|objective| objective.term).collect::<Res<Vec<_>>>()?;
    let subterms = terms.subterms(&[&assertions[..], &objectives].concat(), |_| false);
    let mut prefix = String::from("t!");
    let used_names =
        || subterms.iter().map(|&term| terms.name(term)).chain(context.names().symbols.keys().map(String::as_str));
    while used_names().any(|name| name.starts_with(&prefix)) {
        prefix.push('!');
    }
    for (number, term) in shared(context, &subterms).into_iter().enumerate() {
        let body = terms.text(term, &style, &|part| names.get(&part).cloned())?;
        script += &format!("(define-fun {prefix}{number} () {} {body})\n", terms.sort_text(terms.shown_sort(term)));
        names.insert(term, format!("{prefix}{number}"));
    }
    for (assertion, term) in context.assertions().iter().zip(assertions) {
        let body = terms.text(term, &style, &|part| names.get(&part).cloned())?;
        script += &match &assertion.name {
            Some(name) => format!("(assert (! {body} :named {}))\n", symbol_text(name)),
            None => format!("(assert {body})\n"),
        };
    }
    for (Objective { goal, label, .. }, term) in context.objectives().iter().zip(objectives) {
        let body = terms.text(term, &style, &|part| names.get(&part).cloned())?;
        script += &match goal {
            Goal::Minimize => format!("(minimize {body})\n"),
            Goal::Maximize => format!("(maximize {body})\n"),
            Goal::Soft(weight) if label.is_empty() => {
                format!("(assert-soft {body} :weight {})\n", rational_text(weight))
            }
            Goal::Soft(weight) => format!("(assert-soft {body} :weight {} :id {label})\n", rational_text(weight)),
        };
    }
    Ok(script + "(check-sat)\n")
}

/// The nested terms that are used twice, inner ones first. Written out, they could take exponential space.
fn shared(context: &Context, subterms: &[TermId]) -> Vec<TermId> {
    let terms = context.terms();
    let mut uses: FxHashMap<TermId, usize> = FxHashMap::default();
    subterms.iter().flat_map(|&term| terms.args(term)).for_each(|&arg| *uses.entry(arg).or_default() += 1);
    let is_nested = |term: TermId| terms.args(term).iter().any(|&arg| !terms.args(arg).is_empty());
    let is_closed = |term: TermId| {
        !terms.has_bound_symbol(term)
            || (terms.op(term) == Op::Exists && !terms.free_symbols(term).iter().any(|&s| terms.has_bound_symbol(s)))
    };
    let mut shared: Vec<TermId> = uses
        .into_iter()
        .filter(|&(term, count)| count > 1 && is_nested(term) && is_closed(term))
        .map(|(term, _)| term)
        .collect();
    shared.sort();
    shared
}
