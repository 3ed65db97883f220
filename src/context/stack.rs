//! Assertions, levels and assumptions. A level takes its terms, names and kept work with it when it goes.

use super::{Context, Objective};
use crate::budget::Res;
use crate::term::TermId;

pub struct Assertion {
    /// An assertion that could not be expanded within the limits makes every check `unknown`.
    pub term: Res<TermId>,
    pub name: Option<String>,
    /// As a script wrote it; empty if none did.
    pub text: String,
}

impl From<TermId> for Assertion {
    fn from(term: TermId) -> Assertion {
        Assertion { term: Ok(term), name: None, text: String::new() }
    }
}

/// Equal levels, as `(push 1000)` makes them, share one entry. The numbers are those of older things.
#[derive(Clone, Copy, Default)]
struct Level {
    count: u64,
    assertions: usize,
    objectives: usize,
    symbols: usize,
    sorts: usize,
    terms: usize,
}

#[derive(Default)]
pub struct Stack {
    /// The assertions, then the assumptions of the last check.
    pub entries: Vec<Assertion>,
    /// How many entries are assertions.
    pub asserted: usize,
    pub objectives: Vec<Objective>,
    levels: Vec<Level>,
    depth: u64,
    /// The terms that names of popped levels still use.
    pinned_terms: usize,
}

impl Stack {
    /// Whether a core may have to name the entry.
    pub fn is_tracked(&self, entry: usize) -> bool {
        entry >= self.asserted || self.entries[entry].name.is_some()
    }

    /// The first of the entries that are taken back together with this one; `None` on the base level.
    pub fn level_start(&self, entry: usize) -> Option<usize> {
        if entry >= self.asserted {
            return Some(self.asserted);
        }
        let below = self.levels.partition_point(|level| level.assertions <= entry);
        Some(self.levels[below.checked_sub(1)?].assertions)
    }

    /// The first entry after those that are taken back together with this one.
    pub fn level_end(&self, entry: usize) -> usize {
        if entry >= self.asserted {
            return self.entries.len();
        }
        let above = self.levels.partition_point(|level| level.assertions <= entry);
        self.levels.get(above).map_or(self.asserted, |level| level.assertions)
    }

    /// The oldest `len` terms have to last as long as the entry, although some were made on later levels.
    pub fn keep_terms_for(&mut self, entry: usize, len: usize) {
        self.levels.iter_mut().rev().take_while(|level| level.assertions > entry).for_each(|level| level.terms = len);
    }

    pub fn terms(&self) -> Res<Vec<TermId>> {
        self.entries.iter().map(|entry| entry.term).collect()
    }
}

impl Context {
    pub fn assertions(&self) -> &[Assertion] {
        &self.stack.entries[..self.stack.asserted]
    }

    /// Those of the last check.
    pub fn assumptions(&self) -> &[Assertion] {
        &self.stack.entries[self.stack.asserted..]
    }

    pub fn depth(&self) -> u64 {
        self.stack.depth
    }

    pub fn assert(&mut self, assertion: Assertion) {
        self.keep_assertions(self.stack.asserted);
        self.stack.entries.push(assertion);
        self.stack.asserted += 1;
    }

    pub fn add_objective(&mut self, objective: Objective) {
        self.keep_assertions(self.stack.asserted);
        self.stack.objectives.push(objective);
    }

    pub fn objectives(&self) -> &[Objective] {
        &self.stack.objectives
    }

    pub fn assertion_terms(&self) -> Res<Vec<TermId>> {
        self.assertions().iter().map(|assertion| assertion.term).collect()
    }

    pub fn push(&mut self, count: u64) {
        let count = count.min(u64::MAX - self.stack.depth);
        self.stack.depth += count;
        if count > 0 {
            self.stack.levels.push(Level {
                count,
                assertions: self.stack.asserted,
                objectives: self.stack.objectives.len(),
                symbols: self.names.symbols.len(),
                sorts: self.names.sorts.len(),
                terms: self.terms.len(),
            });
        }
    }

    /// False, and nothing happens, if there are fewer levels.
    pub fn pop(&mut self, mut count: u64) -> bool {
        let Some(depth) = self.stack.depth.checked_sub(count) else { return false };
        self.stack.depth = depth;
        (self.last_check, self.last_result) = (None, None);
        while count > 0
            && let Some(level) = self.stack.levels.pop()
        {
            self.return_to(level);
            if level.count > count {
                self.stack.levels.push(Level { count: level.count - count, ..level });
            }
            count = count.saturating_sub(level.count);
        }
        true
    }

    /// Pops every level and empties the base level.
    pub fn clear(&mut self) {
        self.pop(self.stack.depth);
        self.return_to(Level::default());
        self.incremental = Default::default();
    }

    fn return_to(&mut self, level: Level) {
        self.keep_assertions(level.assertions);
        self.stack.objectives.truncate(level.objectives);
        if !self.keeps_names {
            self.names.symbols.truncate(level.symbols);
            self.names.sorts.truncate(level.sorts);
            self.stack.pinned_terms = self.stack.pinned_terms.min(level.terms);
        } else if self.names.symbols.len() > level.symbols || self.names.sorts.len() > level.sorts {
            self.stack.pinned_terms = self.terms.len();
        }
        let last_model = &mut self.incremental.last_model;
        self.terms.truncate(level.terms.max(self.stack.pinned_terms), |symbol| last_model.forget(symbol));
    }

    /// Takes back all later assertions, and the last check with its assumptions.
    pub(super) fn keep_assertions(&mut self, count: usize) {
        (self.last_check, self.last_result) = (None, None);
        self.stack.entries.truncate(count);
        self.stack.asserted = count;
        self.incremental.keep_assertions(count);
    }
}
