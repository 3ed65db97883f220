//! From the stack as it was written to facts: the reading of undefined terms, and the divisors that can be cleared.

use super::Context;
use super::check::IncrementalState;
use crate::budget::Res;
use crate::lower::OutsideDomain;
use crate::term::Undefined;
use crate::theories::nonzero_factors;
use std::time::Instant;

impl Context {
    /// Takes back the last check. What was kept under another reading is of no use.
    pub(super) fn begin_check(&mut self) {
        self.keep_assertions(self.stack.asserted);
        let undefined = self.options().undefined;
        if self.incremental.undefined != undefined {
            self.incremental = IncrementalState::new(undefined, undefined.into());
        }
    }

    /// The reading of the last check, which its model follows.
    pub fn reading(&self) -> Undefined {
        self.incremental.undefined
    }

    /// Brings the meanings and the facts up to the stack.
    pub(super) fn lower_stack(&mut self) -> Res<()> {
        let (clock, state) = (Instant::now(), &mut self.incremental);
        while let Some(entry) = self.stack.entries.get(state.meanings.len()) {
            let written = entry.term?;
            let meaning = state.undefined.holds(&mut self.terms, written)?;
            if meaning != written {
                self.stack.keep_terms_for(state.meanings.len(), self.terms.len());
            }
            state.meanings.push(meaning);
        }
        let result = if self.is_beyond_facts() { Ok(()) } else { self.lower_levels() };
        self.decider.statistics.preprocess += clock.elapsed();
        result
    }

    /// Whether a meaning holds a transcendental function. No such one is lowered, nor any after it.
    pub(super) fn is_beyond_facts(&self) -> bool {
        self.has_transcendental(&self.incremental.meanings[self.incremental.facts.lowered_count()..])
    }

    /// A divisor is cleared on the strength of its own level and the lower ones, which last at least as long.
    fn lower_levels(&mut self) -> Res<()> {
        let IncrementalState { meanings, facts, rests_on_tracked, .. } = &mut self.incremental;
        while facts.lowered_count() < meanings.len() {
            let start = facts.lowered_count();
            let premises = &meanings[..self.stack.level_end(start)];
            if facts.lowering.outside_domain() == OutsideDomain::Unknown {
                facts.lowering.nonzero = nonzero_factors(&self.terms, &premises[start..], premises, &self.decider)?;
                *rests_on_tracked |=
                    !facts.lowering.nonzero.is_empty() && (0..premises.len()).any(|entry| self.stack.is_tracked(entry));
            }
            facts.lower(&self.terms, premises)?;
        }
        Ok(())
    }
}
