//! Questions about one term, in which the assertions play no part.

use super::Context;
use crate::budget::Res;
use crate::decide::Decider;
use crate::quantifiers::{AnswerTable, Refusal, answer_table, eliminate, shorten};
use crate::term::{TermId, Terms};
use std::time::Duration;

impl Context {
    /// A term without quantifiers that is equivalent, at least where the assumption holds.
    pub fn eliminate(
        &mut self,
        term: TermId,
        assumption: Option<TermId>,
        spent: Duration,
    ) -> Res<Result<TermId, Refusal>> {
        self.on_terms(spent, |terms, decider| eliminate(terms, term, assumption, decider))
    }

    /// A term that is no longer, and has the same value at least where the assumption holds.
    pub fn shorten(&mut self, term: TermId, assumption: Option<TermId>, spent: Duration) -> Res<TermId> {
        self.on_terms(spent, |terms, decider| shorten(terms, term, assumption, decider))
    }

    /// The table of an existential term, and what `read` makes of it within the same limits.
    pub fn answers<T>(
        &mut self,
        term: TermId,
        spent: Duration,
        read: impl FnOnce(&mut Terms, AnswerTable) -> Res<T>,
    ) -> Res<Result<T, Refusal>> {
        self.on_terms(spent, |terms, decider| match answer_table(terms, term, decider)? {
            Ok(table) => read(terms, table).map(Ok),
            Err(refusal) => Ok(Err(refusal)),
        })
    }

    /// Runs work that needs no assertions, under the limits.
    pub fn on_terms<T>(&mut self, spent: Duration, work: impl FnOnce(&mut Terms, &Decider) -> Res<T>) -> Res<T> {
        self.limited(spent, |context| work(&mut context.terms, &context.decider))
    }
}
