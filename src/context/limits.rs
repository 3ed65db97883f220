//! Runs work under the limits of the options, with the solver's own cache.

use super::Context;
use super::names::Names;
use crate::budget::{Budget, Res, Stop, resident_bytes};
use crate::term::Terms;
use std::time::{Duration, Instant};

/// A timeout of a millisecond is meant for queries, not for reading an assertion.
const LEAST_EXPANSION_TIME: std::time::Duration = std::time::Duration::from_millis(250);

impl Context {
    /// Some room is held back for what is allocated between two polls. After a memout the allocator may keep
    /// the freed pages, and reusing them must not count as another.
    fn memory_threshold(&self, limit: u64) -> u64 {
        (limit - limit / 6).max(self.resident_after_memout + (1 << 20)).min(limit)
    }

    fn budget(&self, spent: Duration) -> Budget {
        let options = self.options();
        let own_deadline =
            options.timeout.and_then(|timeout| Instant::now().checked_add(timeout.saturating_sub(spent)));
        Budget {
            deadline: own_deadline.into_iter().chain(options.deadline).min(),
            memory_bytes: options
                .memory_megabytes
                .map(|megabytes| self.memory_threshold(megabytes.saturating_mul(1 << 20))),
            cancel_flags: vec![self.canceller.0.clone()],
            ..Budget::default()
        }
    }

    /// Builds terms under one command's limits. A cancellation and the overall deadline are left to the
    /// next query, since a lost declaration would spoil all later ones.
    pub fn expanding<T>(&mut self, work: impl FnOnce(&mut Terms, &Names) -> T) -> T {
        let deadline =
            self.options().timeout.and_then(|timeout| Instant::now().checked_add(timeout.max(LEAST_EXPANSION_TIME)));
        let budget = Budget { deadline, cancel_flags: vec![], ..self.budget(Duration::ZERO) };
        self.cache.lend(|| budget.run(|| work(&mut self.terms, &self.names)))
    }

    /// Writes out a result that is already found, which no deadline should take away.
    pub fn printing<T>(&mut self, work: impl FnOnce(&Context) -> Res<T>) -> Res<T> {
        let mut cache = std::mem::take(&mut self.cache);
        let result = cache.lend(|| work(self));
        self.cache = cache;
        result
    }

    /// Finishes a result that a limit has cut short, in a little more time.
    pub(super) fn with_grace<T>(&mut self, work: impl FnOnce(&mut Context) -> Res<T>) -> Res<T> {
        Budget { deadline: Instant::now().checked_add(LEAST_EXPANSION_TIME), ..Budget::default() }
            .run_checked(|| work(self))
    }

    /// Runs one piece of work under the limits, of whose time `spent` is gone already.
    pub fn limited<T>(&mut self, spent: Duration, work: impl FnOnce(&mut Context) -> Res<T>) -> Res<T> {
        let budget = self.budget(spent);
        self.terms.begin_expansion(0);
        let mut cache = std::mem::take(&mut self.cache);
        let is_watched = self.progress.begin();
        let result = cache.lend(|| budget.run_checked(|| work(self)));
        if is_watched {
            self.progress.end();
        }
        match result {
            Err(Stop::Memory) => self.resident_after_memout = resident_bytes(),
            Err(Stop::Cancelled) => drop(self.canceller.withdraw()),
            _ => self.cache = cache,
        }
        result
    }
}
