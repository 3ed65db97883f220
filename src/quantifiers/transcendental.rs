//! Terms with transcendental functions, as conditions for the methods that know them.

use super::Refusal;
use crate::answer::{Model, Verdict};
use crate::budget::Res;
use crate::decide::Decider;
use crate::lower::{OutsideDomain, Translation};
use crate::symbolic::{Expr, Values};
use crate::term::{Function, TermId, Terms};
use crate::transcendental::{Procedure, facts_of};
use rustc_hash::FxHashSet;
use std::sync::{LazyLock, Mutex, PoisonError};

/// So many variables are named in a reason, and so many different reasons are kept in a process.
const MAX_NAMED: usize = 6;
const MAX_REASONS: usize = 10_000;
pub const UNCHECKED: Refusal =
    "a solution could not be checked, since two numbers in it could be neither parted nor shown equal";

/// A model should be simple, and a counterexample should miss by much.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Model,
    Counterexample,
}

/// Assertions as one condition, with the terms that are asked about.
pub struct Translated {
    pub translation: Translation,
    pub condition: Expr,
    pub asked: Vec<Expr>,
}

impl Translated {
    /// The open values of operators are tied to one another only on request, since most problems need none of them.
    pub fn new(
        terms: &Terms,
        assertions: &[TermId],
        asked: &[TermId],
        outside: OutsideDomain,
        ties_operators: bool,
    ) -> Res<Translated> {
        let mut translation = Translation::new(terms, &[assertions, asked].concat(), outside);
        let asked = asked.iter().map(|&term| translation.real(terms, term)).collect::<Res<Vec<_>>>()?;
        let mut own = Translated { condition: translation.conjunction(terms, assertions)?, translation, asked };
        let mut known = facts_of(&own.condition);
        own.asked = own.asked.iter().map(|expr| known.simplify(expr)).collect::<Res<_>>()?;
        let congruences = own
            .translation
            .congruences(&own.roots(), |function| ties_operators || matches!(function, Function::Declared(_)))?;
        own.condition = Expr::and([own.condition, congruences]);
        Ok(own)
    }

    fn roots(&self) -> Vec<Expr> {
        self.asked.iter().cloned().chain([self.condition.clone()]).collect()
    }

    pub fn procedure<'a>(&'a self, decider: &'a Decider) -> Procedure<'a> {
        Procedure::new(&self.translation.unknowns, decider)
    }

    /// It has yet to pass the exact check.
    pub fn model(&self, terms: &Terms, values: &Values) -> Res<Option<Model>> {
        let interpretation = self.translation.interpretation(terms, &self.roots(), values)?;
        Ok(interpretation.map(|interpretation| Model { interpretation, ..Model::default() }))
    }

    /// A candidate for a model, which is one unless the translation has relaxed.
    pub fn solve(&self, terms: &Terms, decider: &mut Decider) -> Res<Verdict<Model>> {
        self.solve_for(Purpose::Model, terms, decider)
    }

    pub fn solve_for(&self, purpose: Purpose, terms: &Terms, decider: &mut Decider) -> Res<Verdict<Model>> {
        let mut procedure = self.procedure(decider);
        let verdict = match procedure.decide(&self.condition)? {
            Verdict::Sat(mut values) => {
                if purpose == Purpose::Counterexample {
                    values = procedure.deepened(&self.condition, values)?;
                }
                self.model(terms, &values)?.map_or(Verdict::GaveUp(UNCHECKED), Verdict::Sat)
            }
            Verdict::Unsat => Verdict::Unsat,
            Verdict::GaveUp(cause) => Verdict::GaveUp(self.placed(terms, cause, &procedure)),
        };
        decider.statistics.engine = procedure.engine;
        Ok(verdict)
    }

    /// The cause, with the point at which the search gave up.
    pub fn placed(&self, terms: &Terms, cause: Refusal, procedure: &Procedure) -> Refusal {
        let named = procedure.near.iter().filter_map(|&(var, value)| {
            let name = terms.name(*self.translation.written.get(var as usize)?);
            (!name.is_empty()).then(|| format!("{name} = {}", significant(value)))
        });
        let named: Vec<String> = named.collect();
        match named.len() {
            0 => cause,
            count => lasting(format!(
                "{cause} near {}{}",
                named[..count.min(MAX_NAMED)].join(", "),
                if count > MAX_NAMED { ", …" } else { "" }
            ))
            .unwrap_or(cause),
        }
    }
}

fn significant(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    match rounded.abs() {
        ..1e-12 => "0".into(),
        1e-4..1e9 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// The public type of a reason holds a text that lasts for ever, so each different one is kept, up to a limit.
fn lasting(text: String) -> Option<&'static str> {
    static KEPT: LazyLock<Mutex<FxHashSet<&'static str>>> = LazyLock::new(Mutex::default);
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if !kept.contains(text.as_str()) && kept.len() < MAX_REASONS && text.len() < 1000 {
        kept.insert(text.clone().leak());
    }
    kept.get(text.as_str()).copied()
}
