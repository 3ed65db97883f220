//! Questions about one term, in which the assertions play no part.

use super::Context;
use crate::budget::Res;
use crate::decide::Decider;
use crate::quantifiers::{AnswerTable, Refusal, answer_table, eliminate, shorten};
use crate::term::{TermId, Terms};
use std::time::Duration;

#[derive(Clone, Copy)]
pub enum Rewriting {
    /// To a term without quantifiers.
    Eliminate,
    /// To a term that is no longer.
    Shorten,
}

/// A term, and a condition outside which its result need not be right.
pub type Question = (Rewriting, TermId, Option<TermId>);

impl Context {
    pub fn rewrite(&mut self, (rewriting, term, assumed): Question, spent: Duration) -> Res<Result<TermId, Refusal>> {
        self.on_terms(spent, |terms, decider| match rewriting {
            Rewriting::Eliminate => eliminate(terms, term, assumed, decider),
            Rewriting::Shorten => shorten(terms, term, assumed, decider).map(Ok),
        })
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
