//! The quantifiers that lowering has to relax. A candidate is held against the assertions themselves, and if it fails,
//! instances rule it out.

use super::instances::Instances;
use super::{Candidate, Finding, Theory};
use crate::answer::Model;
use crate::budget::{Res, fault, run_for};
use crate::decide::Decider;
use crate::lower::Relaxation;
use crate::quantifiers::satisfies;
use crate::term::{TermId, Terms};

const ROUNDS: u32 = 12;
/// Only the first rounds match, since each may bring many more terms.
const MATCHING_ROUNDS: u32 = 4;
/// Holding a model against quantifiers that may be undecidable gets these ticks.
const CANDIDATE_TICKS: u64 = 20_000_000;

pub struct Quantified {
    assertions: Vec<TermId>,
    instances: Instances,
    round: u32,
}

impl Quantified {
    /// The theory, and the assertions with their first instances. Those may come from the asked terms too.
    pub fn new(terms: &mut Terms, assertions: &[TermId], asked: &[TermId]) -> Res<(Quantified, Vec<TermId>)> {
        let mut theory = Quantified { assertions: assertions.to_vec(), instances: Instances::default(), round: 0 };
        asked.iter().try_for_each(|&term| theory.instances.add_assertion(terms, term))?;
        let first = theory.with_matches(terms, assertions.to_vec())?;
        Ok((theory, first))
    }

    fn with_matches(&mut self, terms: &mut Terms, mut new: Vec<TermId>) -> Res<Vec<TermId>> {
        new.iter().try_for_each(|&assertion| self.instances.add_assertion(terms, assertion))?;
        if self.round < MATCHING_ROUNDS {
            let matched = self.instances.by_matching(terms)?;
            matched.iter().try_for_each(|&assertion| self.instances.add_assertion(terms, assertion))?;
            new.extend(matched);
        }
        Ok(new)
    }

    /// The exact check. Over the integers it may never end, so there it has an allowance.
    pub fn accepts(
        &self,
        terms: &mut Terms,
        model: &Model,
        relaxation: Option<Relaxation>,
        decider: &Decider,
    ) -> Res<bool> {
        let allowance = if relaxation < Some(Relaxation::Integer) { u64::MAX } else { CANDIDATE_TICKS };
        Ok(run_for(allowance, || satisfies(terms, model, &self.assertions, decider))? == Some(true))
    }
}

impl Theory for Quantified {
    type Lemma = TermId;

    fn examine(&mut self, Candidate { terms, lowering, model, decider, .. }: Candidate) -> Res<Finding<TermId>> {
        if self.accepts(terms, model, lowering.relaxation, decider)? {
            return Ok(Finding::Accepted);
        }
        let relaxation = lowering.relaxation.ok_or_else(|| fault("a model failed the exact check"))?;
        self.round += 1;
        let refuting = self.instances.against(terms, model, CANDIDATE_TICKS, decider)?;
        let lemmas = self.with_matches(terms, refuting)?;
        if self.round < ROUNDS && !lemmas.is_empty() {
            return Ok(Finding::Lemmas(lemmas));
        }
        Ok(Finding::GaveUp(match relaxation {
            Relaxation::Operator => {
                "the answer depends on division by zero or an even root of a negative number under a quantifier"
            }
            Relaxation::Function => {
                "instances do not refute the axioms about functions, and no model was found for them"
            }
            Relaxation::Transcendental => "polynomials alone do not decide a transcendental function",
            Relaxation::Integer => "instances do not decide a quantifier over integers or a declared sort",
        }))
    }
}
