//! Instances of the quantifiers that lowering has to relax.
//!
//! `∃x. φ(x)` is equivalent to `(∃x. φ(x)) ∨ φ(t)` for any term `t`, so an assertion may be repeated with that in its
//! place. Where the quantifier is denied, this says `¬φ(t)`. The terms are the script's own arguments of the same
//! functions, and the counterexamples to a model, after Ge and de Moura, "Complete Instantiation for Quantified
//! Formulas in Satisfiability Modulo Theories" (2009).

use crate::answer::Model;
use crate::budget::{Res, recurse, try_for};
use crate::decide::Decider;
use crate::quantifiers::{evaluate, witness};
use crate::term::{Op, Sort, TermId, Terms};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// One quantifier gets at most so many instances in a round.
const MAX_INSTANCES: usize = 400;
/// A term with a counterexample's value is sought among at most so many.
const MAX_VALUED_TERMS: usize = 2000;

type TermSet = IndexSet<TermId, FxBuildHasher>;
/// The values to try for each quantifier.
type Choices = Vec<(TermId, Vec<TermId>)>;

#[derive(Default)]
pub struct Instances {
    /// Each outermost quantifier, with an assertion that holds it.
    quantifiers: IndexMap<TermId, TermId, FxBuildHasher>,
    /// The terms outside quantifiers that are a function's argument, by function and position.
    arguments: IndexMap<(TermId, usize), TermSet, FxBuildHasher>,
    /// Those that are constants or applications.
    atoms: TermSet,
    made: FxHashSet<(TermId, Vec<TermId>)>,
}

impl Instances {
    pub fn add_assertion(&mut self, terms: &mut Terms, assertion: TermId) -> Res<()> {
        let assertion = without_witnesses(terms, assertion, true, &mut FxHashMap::default())?;
        for term in terms.subterms(&[assertion], |term| terms.op(term) == Op::Exists) {
            match (terms.op(term), terms.args(term)) {
                (Op::Exists, _) => _ = self.quantifiers.entry(term).or_insert(assertion),
                (Op::Symbol(_), _) if terms.signature(term).is_empty() => _ = self.atoms.insert(term),
                (Op::Apply, [function, args @ ..]) => {
                    self.atoms.insert(term);
                    for (position, &arg) in args.iter().enumerate() {
                        self.arguments.entry((*function, position)).or_default().insert(arg);
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// New assertions that put each variable of a function's argument where the script applies that function.
    pub fn by_matching(&mut self, terms: &mut Terms) -> Res<Vec<TermId>> {
        let mut choices = Choices::new();
        for &quantifier in self.quantifiers.keys() {
            let (bound, body) = terms.prefix(quantifier);
            let mut calls = terms.subterms(&[body], |term| !terms.has_bound_symbol(term));
            calls.retain(|&term| terms.op(term) == Op::Apply && terms.has_bound_symbol(term));
            if calls.is_empty() {
                continue;
            }
            let mut tuples = vec![vec![]];
            for &variable in &bound {
                let candidates = self.candidates(terms, variable, &calls);
                let extended =
                    tuples.iter().flat_map(|tuple| candidates.iter().map(|&next| [&tuple[..], &[next]].concat()));
                tuples = extended.take(MAX_INSTANCES).collect();
                terms.charge(20 * tuples.len())?;
            }
            choices.extend(tuples.into_iter().map(|tuple| (quantifier, tuple)));
        }
        self.assertions(terms, choices)
    }

    /// The terms at the variable's own places; failing that at any place of the same functions, or any of its sort.
    fn candidates(&self, terms: &Terms, variable: TermId, calls: &[TermId]) -> TermSet {
        let fits = |term: &TermId| terms.sort(*term).fits(terms.sort(variable));
        let at_places = |is_wanted: &dyn Fn(TermId) -> bool| -> TermSet {
            let places = calls.iter().flat_map(|&call| {
                let (function, args) = (terms.args(call)[0], &terms.args(call)[1..]);
                (0..args.len())
                    .filter(move |&position| is_wanted(args[position]))
                    .map(move |position| (function, position))
            });
            places.filter_map(|place| self.arguments.get(&place)).flatten().copied().filter(fits).collect()
        };
        if calls.iter().any(|&call| terms.args(call).contains(&variable)) {
            return at_places(&|arg| arg == variable);
        }
        Some(at_places(&|_| true))
            .filter(|found| !found.is_empty())
            .unwrap_or_else(|| self.atoms.iter().copied().filter(fits).collect())
    }

    /// New assertions that rule out the model. A term that has a counterexample's value says more than the number.
    pub fn against(&mut self, terms: &mut Terms, model: &Model, allowance: u64, decider: &Decider) -> Res<Vec<TermId>> {
        let known = self.atoms.iter().chain(self.arguments.values().flatten());
        let known: Vec<TermId> = known.copied().take(MAX_VALUED_TERMS).collect();
        let values = evaluate(terms, model, &known, decider)?.unwrap_or_default();
        let mut choices = Choices::new();
        for &quantifier in self.quantifiers.keys() {
            let Some(found) = try_for(allowance, || witness(terms, model, quantifier, decider))?.flatten() else {
                continue;
            };
            let (mut numbers, mut named) = (Vec::new(), Vec::new());
            for (variable, value) in terms.prefix(quantifier).0.into_iter().zip(found) {
                let sort = terms.sort(variable);
                let same = known.iter().zip(&values).find(|&(&term, own)| *own == value && terms.sort(term).fits(sort));
                // An element's number is the model's own choice: the sort need not have so many.
                let number = (!matches!(sort, Sort::Declared(_))).then(|| terms.exact(&value, sort));
                named.push(same.map(|(&term, _)| term).or(number));
                numbers.push(number);
            }
            choices.extend(
                [named, numbers]
                    .into_iter()
                    .filter_map(|tuple| Some((quantifier, tuple.into_iter().collect::<Option<_>>()?))),
            );
        }
        self.assertions(terms, choices)
    }

    fn assertions(&mut self, terms: &mut Terms, choices: Choices) -> Res<Vec<TermId>> {
        let mut cases: IndexMap<TermId, Vec<TermId>, FxBuildHasher> = IndexMap::default();
        for (quantifier, values) in choices {
            if self.made.insert((quantifier, values.clone())) {
                let (bound, body) = terms.prefix(quantifier);
                cases
                    .entry(quantifier)
                    .or_insert_with(|| vec![quantifier])
                    .push(terms.instantiate(body, &bound, &values)?);
            }
        }
        let mut assertions = Vec::new();
        for (quantifier, cases) in cases {
            // The other quantifiers stay as they are; rewriting would give them new variables.
            let mut replaced: FxHashMap<TermId, TermId> = self.quantifiers.keys().map(|&own| (own, own)).collect();
            replaced.insert(quantifier, terms.apply(Op::Or, &cases));
            assertions.push(terms.rewrite(self.quantifiers[&quantifier], &mut replaced, &|_, term| Ok(term))?);
        }
        Ok(assertions)
    }
}

/// Drops the existential quantifiers that are asserted. Their variables are then constants, the same that lowering
/// makes of them.
fn without_witnesses(
    terms: &mut Terms,
    term: TermId,
    positive: bool,
    known: &mut FxHashMap<(TermId, bool), TermId>,
) -> Res<TermId> {
    if !terms.has_bound_symbol(term) {
        return Ok(term);
    }
    if let Some(&result) = known.get(&(term, positive)) {
        return Ok(result);
    }
    terms.charge(10)?;
    let result = match terms.op(term) {
        Op::Exists if positive => recurse(|| without_witnesses(terms, terms.prefix(term).1, true, known))?,
        op @ (Op::Not | Op::And | Op::Or) => {
            let mut args = terms.args(term).to_vec();
            for arg in &mut args {
                *arg = recurse(|| without_witnesses(terms, *arg, positive != (op == Op::Not), known))?;
            }
            terms.apply(op, &args)
        }
        _ => term,
    };
    known.insert((term, positive), result);
    Ok(result)
}
