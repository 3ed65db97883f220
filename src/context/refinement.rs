//! Deciding terms on a stack of their own: for trials of a core, and where lowering has to relax.

use super::check::IncrementalState;
use super::{Assertion, Context};
use crate::answer::{Model, Verdict};
use crate::budget::Res;
use crate::lower::{OutsideDomain, Relaxation};
use crate::quantifiers::macros;
use crate::term::{Macros, TermId, Undefined};
use crate::theories::{Finding, Quantified};
use std::mem::{replace, take};
use std::time::Instant;

impl Context {
    /// Runs the work on an empty stack, over the same terms.
    fn aside<T>(&mut self, outside_domain: OutsideDomain, work: impl FnOnce(&mut Context) -> T) -> T {
        let empty = IncrementalState::new(Undefined::Any, outside_domain);
        let (stack, kept) = (take(&mut self.stack), replace(&mut self.incremental, empty));
        let result = work(self);
        (self.stack, self.incremental) = (stack, kept);
        result
    }

    /// Adds to the stack of `aside`, and solves it. A model is only a candidate.
    fn solve_with(&mut self, more: &[TermId]) -> Res<Verdict<Model>> {
        self.incremental.facts.seen = self.incremental.facts.all.len();
        self.stack.entries.extend(more.iter().map(|&term| Assertion::from(term)));
        self.stack.asserted = self.stack.entries.len();
        self.lower_stack()?;
        self.satisfy_with_congruences()?.and_then(|()| Ok(Verdict::Sat(self.incremental.last_model.model.clone())))
    }

    /// Whether the terms are found to have no model.
    pub(super) fn is_unsat(&mut self, assertions: &[TermId]) -> Res<bool> {
        Ok(self.decide_afresh(assertions)?.is_unsat())
    }

    /// The terms are meanings under the reading of the check.
    pub(super) fn decide_afresh(&mut self, assertions: &[TermId]) -> Res<Verdict<Model>> {
        let (macros, assertions) = macros::extract(&mut self.terms, assertions)?;
        let verdict = match self.has_transcendental(&assertions) {
            true => self.decide_transcendental(&assertions)?,
            false => self.aside(self.reading().into(), |aside| aside.refine(&assertions))?,
        };
        verdict.and_then(|model| self.with_macros(model, macros).map(Verdict::Sat))
    }

    /// The relaxation keeps every model and the lemmas hold in each, so their `unsat` is that of the assertions.
    fn refine(&mut self, assertions: &[TermId]) -> Res<Verdict<Model>> {
        let (mut theory, mut due) = Quantified::new(&mut self.terms, assertions, &[])?;
        let mut is_first = true;
        loop {
            let candidate = match self.solve_with(&due)? {
                Verdict::Sat(model) => model,
                ending => return Ok(ending),
            };
            let clock = Instant::now();
            let finding = self.examine(&mut theory)?;
            self.decider.statistics.check += clock.elapsed();
            let relaxation = self.incremental.facts.lowering.relaxation;
            if take(&mut is_first) && relaxation == Some(Relaxation::Operator) && !matches!(finding, Finding::Accepted)
            {
                // Operators that give zero outside their domain may lose models, but gain none.
                let simple = self.aside(OutsideDomain::Zero, |aside| aside.solve_with(assertions))?.evidence();
                if let Some(model) = simple
                    && theory.accepts(&mut self.terms, &model, relaxation, &self.decider)?
                {
                    return Ok(Verdict::Sat(model));
                }
            }
            match finding {
                Finding::Accepted => return Ok(Verdict::Sat(candidate)),
                Finding::Lemmas(lemmas) => due = lemmas,
                Finding::GaveUp(cause) => return Ok(Verdict::GaveUp(cause)),
            }
        }
    }

    /// The bodies get the model's values, so that each printed definition stands alone.
    pub(super) fn with_macros(&mut self, mut model: Model, mut macros: Macros) -> Res<Model> {
        for own in macros.values_mut() {
            own.body = model.interpretation.put_in(&mut self.terms, own.body, &own.parameters)?;
        }
        model.interpretation.macros = macros;
        Ok(model)
    }
}
