//! The one assertion stack, which scripts and the Rust API both drive, and the work that it keeps.
//!
//! An assertion is lowered once, to `facts`. A check then tries, in this order, the `last_model`, a `local_repair` or
//! refutation, the `incremental` search, and at last all engines on the `part` that the new facts touch.

mod check;
mod cores;
mod dependents;
mod domains;
mod facts;
mod incremental;
mod last_model;
mod limits;
mod local_repair;
mod meanings;
mod models;
mod names;
mod objectives;
mod optimisation;
mod outcome;
mod part;
mod proofs;
mod ranges;
mod refinement;
mod rewriting;
mod stack;
mod transcendental;

pub use names::{Definition, Names, Origin, SortBody};
pub use objectives::{Goal, Objective, Optimum, Outcome};
pub use outcome::{Answer, Canceller, NoValue, Progress, UnknownReason};
pub use ranges::GivenCase;
pub use rewriting::{Question, Rewriting};
pub use stack::Assertion;

use crate::algebra::Cache;
use crate::decide::{Decider, Statistics};
use crate::options::Options;
use crate::term::{Op, Style, TermId, Terms, replaceable};
use check::{IncrementalState, LastCheck};
use domains::LastResult;
use stack::Stack;
use std::time::Duration;

#[derive(Default)]
pub struct Context {
    /// Whether an `unsat` that proofs do not cover stands. Scripts that merely set `:produce-proofs` rely on that.
    answers_beyond_proofs: bool,
    terms: Terms,
    names: Names,
    /// Whether names outlive their level.
    keeps_names: bool,
    decider: Decider,
    canceller: Canceller,
    progress: Progress,
    stack: Stack,
    incremental: IncrementalState,
    last_check: Option<LastCheck>,
    last_result: Option<LastResult>,
    cache: Cache,
    resident_after_memout: u64,
}

impl Context {
    pub fn new(options: Options) -> Context {
        Context { decider: Decider::new(options), ..Context::default() }
    }

    pub fn options(&self) -> &Options {
        &self.decider.options
    }

    pub fn options_mut(&mut self) -> &mut Options {
        &mut self.decider.options
    }

    /// An empty context that the same handles watch and cancel.
    pub fn successor(&self, options: Options) -> Context {
        Context { canceller: self.canceller(), progress: self.progress(), ..Context::new(options) }
    }

    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    pub fn names(&self) -> &Names {
        &self.names
    }

    /// The declared constants with their names, oldest first.
    pub fn constants(&self) -> impl Iterator<Item = (&str, TermId)> {
        self.names.with_origin(Origin::Declared).filter(|&(_, symbol)| self.terms.signature(symbol).is_empty())
    }

    pub fn terms_mut(&mut self) -> &mut Terms {
        &mut self.terms
    }

    pub fn names_mut(&mut self) -> &mut Names {
        &mut self.names
    }

    /// For building terms and declaring names, which leaves the last check as it is.
    pub fn vocabulary(&mut self) -> (&mut Terms, &mut Names) {
        (&mut self.terms, &mut self.names)
    }

    pub fn statistics(&self) -> &Statistics {
        &self.decider.statistics
    }

    pub fn count_reading(&mut self, time: Duration) {
        self.decider.statistics.read += time;
    }

    pub fn canceller(&self) -> Canceller {
        self.canceller.clone()
    }

    pub fn progress(&self) -> Progress {
        self.progress.clone()
    }

    pub fn keep_names(&mut self, keeps_names: bool) {
        self.keeps_names = keeps_names;
    }

    pub fn answer_beyond_proofs(&mut self) {
        self.answers_beyond_proofs = true;
    }

    /// How terms have to be written to read back under the current names.
    pub fn style(&self) -> Style {
        let hides = |name: &&str, own: &Definition| own.arity(&self.terms) > 0 || Op::Pi.row().names.contains(name);
        let is_taken = |name: &&str| self.names.symbols.get(*name).is_some_and(|own| hides(name, own));
        let Options { numbers, decimal_places, .. } = *self.options();
        Style { numbers, decimal_places, has_extremes: false, taken: replaceable().filter(is_taken).collect() }
    }
}
