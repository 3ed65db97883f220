//! Extended quantifier elimination on terms: a table of conditions and answers.

use super::elimination::{BOUND_INTEGER, Refusal, parameters};
use super::substitution::Leaf;
use super::{answers, elimination_turns, satisfies};
use crate::algebra::{Algebraic, Point, Rational, Var};
use crate::answer::{Model, Solution, Verdict, standard};
use crate::budget::{Res, Stop, fault};
use crate::decide::Decider;
use crate::formula::{Formula, Variables};
use crate::lower::{Lowering, OutsideDomain, Vocabulary};
use crate::term::{TermId, Terms, free_variant};
use rustc_hash::{FxHashMap, FxHashSet};

/// The paper's EQR, kept as pre-answers so that it serves any parameter values.
pub struct AnswerTable {
    term: TermId,
    /// The bound symbols that get answers.
    pub unknowns: Vec<TermId>,
    /// Their names, changed where a parameter or an earlier one has the same.
    pub unknown_names: Vec<String>,
    pub parameters: Vec<TermId>,
    pub conditions: Vec<TermId>,
    pub(super) symbols: Vec<(TermId, Var)>,
    pub(super) leaves: Vec<Leaf>,
    pub(super) fresh: Variables,
    pub(super) vocabulary: Vocabulary,
    pub(super) decider: Decider,
}

/// Extended quantifier elimination of an existential term. An operator whose value is open gives zero here.
pub fn answer_table(terms: &mut Terms, term: TermId, decider: &Decider) -> Res<Result<AnswerTable, Refusal>> {
    let term = decider.options.undefined.holds(terms, term)?;
    let parameters = parameters(terms, term);
    if parameters.iter().any(|&symbol| !terms.signature(symbol).is_empty()) {
        return Ok(Err("answers cannot depend on a declared function"));
    }
    if terms.is_transcendental(term) {
        return Ok(Err(
            "answers cannot be found for a term with transcendental functions; get-qe may give its condition",
        ));
    }
    let mut lowering = Lowering::new(OutsideDomain::Zero);
    lowering.numbers_elements = false;
    let names: FxHashMap<Var, TermId> =
        parameters.iter().rev().map(|&symbol| (lowering.of(terms).symbol(symbol), symbol)).collect();
    let body = lowering.conjunction(terms, &[term])?;
    let has_integer_unknown =
        (0..lowering.var_count()).any(|var| lowering.is_integer(var) && !names.contains_key(&var));
    if has_integer_unknown || lowering.relaxation.is_some() {
        return Ok(Err(BOUND_INTEGER));
    }
    let (mut fresh, symbols) = (lowering.fresh().relaxed(), lowering.symbols.into_iter().collect());
    let mut decider = decider.complete_helper();
    let body = elimination_turns::eliminate(&body, &mut fresh, &mut decider)?;
    let vars: Vec<Var> = body.vars().into_iter().filter(|var| !names.contains_key(var)).collect();
    let leaves = answers::rows(&vars, &body, &mut fresh, &mut decider)?;
    let vocabulary = Vocabulary::new(terms, names, &[term])?;
    let conditions = leaves.iter().map(|leaf| vocabulary.formula(terms, &leaf.condition)).collect();
    let unknowns = terms.prefix(term).0;
    let mut taken: FxHashSet<String> = parameters.iter().map(|&symbol| terms.name(symbol).into()).collect();
    let mut unknown_names = Vec::new();
    for &unknown in &unknowns {
        let name = free_variant(terms.name(unknown), |name| taken.contains(name));
        taken.insert(name.clone());
        unknown_names.push(name);
    }
    Ok(Ok(AnswerTable {
        term,
        unknowns,
        unknown_names,
        parameters,
        conditions,
        symbols,
        leaves,
        fresh,
        vocabulary,
        decider,
    }))
}

/// The rows that hold at the parameter values, by position, each with checked standard answers.
pub fn rows_at(terms: &mut Terms, table: &AnswerTable, values: &[Algebraic]) -> Res<Vec<(usize, Model)>> {
    let var_of: FxHashMap<TermId, Var> = table.symbols.iter().copied().collect();
    let parameters =
        Point::from_values(table.parameters.iter().map(|symbol| var_of[symbol]).zip(values.iter().cloned()));
    let mut rows = Vec::new();
    for (index, leaf) in table.leaves.iter().enumerate() {
        if !leaf.condition.holds_at(&parameters)? {
            continue;
        }
        let mut point = parameters.clone();
        if let Some(rest) = &leaf.unsolved {
            let pinned = parameters
                .iter()
                .filter(|entry| entry.1.rational().is_none())
                .map(|(var, value)| Formula::is_value(var, value));
            let formula = Formula::and(pinned.chain([rest.specialize(&parameters)?]));
            let Verdict::Sat(Solution { point: found, .. }) =
                table.decider.complete_helper().decide(&formula, &table.fresh)?
            else {
                return Err(Stop::TooLarge);
            };
            formula
                .vars()
                .into_iter()
                .for_each(|var| point.set(var, found.get(var).cloned().unwrap_or(Rational::ZERO.into())));
        }
        let is_fixed = standard::fix(&leaf.steps, &mut point)?;
        point.complete(table.symbols.iter().map(|entry| entry.1));
        let model = Model::at(point, vec![], &table.symbols);
        if !is_fixed || !satisfies(terms, &model, &[table.term], &table.decider)? {
            return Err(fault("an answer failed the exact check"));
        }
        rows.push((index, model));
    }
    Ok(rows)
}
