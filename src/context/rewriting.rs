//! Questions about one term, in which the assertions play no part.

use super::Context;
use crate::budget::Res;
use crate::quantifiers::elimination::{Refusal, eliminate, shorten};
use crate::quantifiers::table::{AnswerTable, answer_table};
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
        self.on_terms(spent, |terms| eliminate(terms, term, assumption))
    }

    /// A term that is no longer, and has the same value at least where the assumption holds.
    pub fn shorten(&mut self, term: TermId, assumption: Option<TermId>, spent: Duration) -> Res<TermId> {
        self.on_terms(spent, |terms| shorten(terms, term, assumption))
    }

    /// The table of an existential term, and what `read` makes of it within the same limits.
    pub fn answers<T>(
        &mut self,
        term: TermId,
        spent: Duration,
        read: impl FnOnce(&mut Terms, AnswerTable) -> Res<T>,
    ) -> Res<Result<T, Refusal>> {
        self.on_terms(spent, |terms| match answer_table(terms, term)? {
            Ok(table) => read(terms, table).map(Ok),
            Err(refusal) => Ok(Err(refusal)),
        })
    }

    /// Runs work that needs only the terms, under the limits.
    pub fn on_terms<T>(&mut self, spent: Duration, work: impl FnOnce(&mut Terms) -> Res<T>) -> Res<T> {
        self.limited(spent, |context| work(&mut context.terms))
    }
}
