//! Assertions with transcendental functions. What their translation leaves out is added where a candidate needs it:
//! instances of universal quantifiers, and the ties between open values.

use super::instances::Instances;
use crate::answer::{Model, Verdict};
use crate::budget::Res;
use crate::decide::Decider;
use crate::lower::OutsideDomain;
use crate::quantifiers::{Translated, UNCHECKED, satisfies, with_fewer_quantifiers};
use crate::term::{TermId, Terms};

const ROUNDS: u32 = 200;
const MATCHING_ROUNDS: u32 = 3;
const UNSETTLED: &str =
    "instances do not refute a quantifier over a transcendental function, and no model was found for it";

pub struct Refinement {
    assertions: Vec<TermId>,
    /// Equivalents of the assertions, and instances that follow from them.
    facts: Vec<TermId>,
    outside: OutsideDomain,
    instances: Instances,
    ties_operators: bool,
    round: u32,
}

impl Refinement {
    pub fn new(terms: &mut Terms, assertions: &[TermId], outside: OutsideDomain, decider: &Decider) -> Res<Refinement> {
        let facts = with_fewer_quantifiers(terms, assertions, outside, decider)?;
        let mut own = Refinement {
            assertions: assertions.into(),
            facts: vec![],
            outside,
            instances: Instances::default(),
            ties_operators: false,
            round: 0,
        };
        own.add(terms, facts)?;
        Ok(own)
    }

    fn add(&mut self, terms: &mut Terms, mut facts: Vec<TermId>) -> Res<()> {
        for is_matched in [false, true] {
            facts.iter().try_for_each(|&fact| self.instances.add_assertion(terms, fact))?;
            self.facts.append(&mut facts);
            if !is_matched && self.round < MATCHING_ROUNDS {
                facts = self.instances.by_matching(terms)?;
            }
        }
        Ok(())
    }

    /// It keeps every model. With `is_for_all`, which a question about all solutions needs, open values are tied at once.
    pub fn translated(&self, terms: &Terms, asked: &[TermId], is_for_all: bool) -> Res<Translated> {
        Translated::new(terms, &self.facts, asked, self.outside, self.ties_operators || is_for_all)
    }

    pub fn accepts(&self, terms: &mut Terms, model: &Model, decider: &Decider) -> Res<bool> {
        satisfies(terms, model, &self.assertions, decider)
    }

    /// Learns from a candidate that was not accepted; the cause if nothing is left to learn.
    pub fn learn(
        &mut self,
        terms: &mut Terms,
        translated: &Translated,
        model: &Model,
        decider: &Decider,
    ) -> Res<Option<&'static str>> {
        self.round += 1;
        let is_relaxed = translated.translation.is_relaxed;
        let instances = if is_relaxed { self.instances.against(terms, model, u64::MAX, decider)? } else { vec![] };
        if self.round >= ROUNDS || (instances.is_empty() && std::mem::replace(&mut self.ties_operators, true)) {
            return Ok(Some(if is_relaxed { UNSETTLED } else { UNCHECKED }));
        }
        self.add(terms, instances).map(|()| None)
    }

    pub fn decide(&mut self, terms: &mut Terms, decider: &mut Decider) -> Res<Verdict<Model>> {
        loop {
            let translated = self.translated(terms, &[], false)?;
            let model = match translated.solve(terms, decider)? {
                Verdict::Sat(model) if !self.accepts(terms, &model, decider)? => model,
                verdict => return Ok(verdict),
            };
            if let Some(cause) = self.learn(terms, &translated, &model, decider)? {
                return Ok(Verdict::GaveUp(cause));
            }
        }
    }
}
