//! Deciding terms on a stack of their own: for trials of a core, and where lowering has to relax.

use super::{Assertion, Context};
use crate::answer::{Model, Verdict};
use crate::budget::{Res, fault, run_for};
use crate::decide::timed;
use crate::lower::{Lowering, OutsideDomain, Relaxation};
use crate::quantifiers::instances::Instances;
use crate::quantifiers::{macros, satisfies};
use crate::term::TermId;
use crate::term::interpretation::Macros;
use std::mem::take;

const INSTANCE_ROUNDS: u32 = 12;
/// Only the first rounds match, since each may bring many more terms.
const MATCHING_ROUNDS: u32 = 4;
/// For holding a model against quantifiers that may be undecidable.
const CANDIDATE_TICKS: u64 = 20_000_000;

impl Context {
    /// Runs the work on an empty stack, over the same terms.
    fn aside<T>(&mut self, outside_domain: OutsideDomain, work: impl FnOnce(&mut Context) -> T) -> T {
        let (stack, kept) = (take(&mut self.stack), take(&mut self.incremental));
        self.incremental.facts.lowering = Lowering::new(outside_domain);
        let result = work(self);
        (self.stack, self.incremental) = (stack, kept);
        result
    }

    /// Adds to the stack of `aside`, and solves it. A model is only a candidate.
    fn solve_with(&mut self, more: &[TermId]) -> Res<Verdict<Model>> {
        self.incremental.facts.seen = self.incremental.facts.all.len();
        self.stack.entries.extend(more.iter().map(|&term| Assertion::from(term)));
        self.stack.asserted = self.stack.entries.len();
        timed(&mut self.decider.statistics.preprocess, || {
            self.incremental.facts.lower(&self.terms, &self.stack.entries)
        })?;
        self.satisfy_with_congruences()?.and_then(|()| Ok(Verdict::Sat(self.incremental.last_model.model.clone())))
    }

    /// Whether the terms are found to have no model.
    pub(super) fn is_unsat(&mut self, assertions: &[TermId]) -> Res<bool> {
        Ok(self.decide_afresh(assertions)?.is_unsat())
    }

    pub(super) fn decide_afresh(&mut self, assertions: &[TermId]) -> Res<Verdict<Model>> {
        let (macros, assertions) = macros::extract(&mut self.terms, assertions)?;
        let verdict = self.aside(OutsideDomain::Unknown, |aside| aside.refine(&assertions))?;
        verdict.and_then(|model| self.with_macros(model, macros).map(Verdict::Sat))
    }

    /// The relaxation is trusted for `unsat`. Each of its models is held against the assertions, and if it fails,
    /// instances of the quantifiers rule it out.
    fn refine(&mut self, assertions: &[TermId]) -> Res<Verdict<Model>> {
        let (mut instances, mut due) = (Instances::default(), assertions.to_vec());
        due.iter().try_for_each(|&assertion| instances.add_assertion(&mut self.terms, assertion))?;
        for round in 0..INSTANCE_ROUNDS {
            if round < MATCHING_ROUNDS {
                let matched = instances.by_matching(&mut self.terms)?;
                matched.iter().try_for_each(|&assertion| instances.add_assertion(&mut self.terms, assertion))?;
                due.extend(matched);
            }
            if round > 0 && due.is_empty() {
                break;
            }
            let candidate = match self.solve_with(&due)? {
                Verdict::Sat(model) => model,
                ending => return Ok(ending),
            };
            if self.passes(&candidate, assertions)? {
                return Ok(Verdict::Sat(candidate));
            }
            if round == 0 && self.incremental.facts.lowering.relaxation == Some(Relaxation::Operator) {
                // Operators that give zero outside their domain may lose models, but gain none.
                let simple = self.aside(OutsideDomain::Zero, |aside| aside.solve_with(assertions))?.evidence();
                if let Some(model) = simple
                    && self.passes(&model, assertions)?
                {
                    return Ok(Verdict::Sat(model));
                }
            }
            due = instances.against(&mut self.terms, &candidate, CANDIDATE_TICKS)?;
            due.iter().try_for_each(|&assertion| instances.add_assertion(&mut self.terms, assertion))?;
        }
        Ok(Verdict::GaveUp(match self.incremental.facts.lowering.relaxation {
            None => return Err(fault("a model failed the exact check")),
            Some(Relaxation::Operator) => {
                "the answer depends on division by zero or an even root of a negative number under a quantifier"
            }
            Some(Relaxation::Function) => {
                "instances do not refute the axioms about functions, and no model was found for them"
            }
            Some(Relaxation::Integer) => "instances do not decide a quantifier over integers or a declared sort",
        }))
    }

    /// The exact check. Over the integers it may never end, so there it has an allowance.
    fn passes(&mut self, model: &Model, assertions: &[TermId]) -> Res<bool> {
        let is_decidable = self.incremental.facts.lowering.relaxation < Some(Relaxation::Integer);
        let allowance = if is_decidable { u64::MAX } else { CANDIDATE_TICKS };
        let check = || run_for(allowance, || satisfies(&mut self.terms, model, assertions));
        Ok(timed(&mut self.decider.statistics.check, check)? == Some(true))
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
