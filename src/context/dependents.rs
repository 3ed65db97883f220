//! Which assertions a change of some symbols can affect, found by walking from the symbols up through the terms.

use crate::budget::{Res, charge, count_ticks};
use crate::term::{Op, TermId, Terms};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

#[derive(Clone, Copy)]
enum User {
    Term(TermId),
    Assertion,
}

#[derive(Default)]
pub struct Dependents {
    users: IndexMap<TermId, SmallVec<[User; 2]>, FxBuildHasher>,
    /// The place in `users` of each use, oldest first.
    trail: Vec<usize>,
    /// For each assertion, how many terms and uses came before it.
    starts: Vec<(usize, usize)>,
}

impl Dependents {
    pub fn assertion_count(&self) -> usize {
        self.starts.len()
    }

    pub fn add_assertion(&mut self, terms: &Terms, assertion: TermId) {
        self.starts.push((self.users.len(), self.trail.len()));
        let mut open = vec![(assertion, User::Assertion)];
        while let Some((term, user)) = open.pop() {
            count_ticks(5);
            if matches!(terms.op(term), Op::Number(_)) {
                continue;
            }
            let entry = self.users.entry(term);
            self.trail.push(entry.index());
            let users = entry.or_default();
            if users.is_empty() {
                open.extend(terms.args(term).iter().map(|&arg| (arg, User::Term(term))));
            }
            users.push(user);
        }
    }

    pub fn keep_assertions(&mut self, count: usize) {
        let Some(&(terms, uses)) = self.starts.get(count) else { return };
        for place in self.trail.drain(uses..) {
            self.users[place].pop();
        }
        self.users.truncate(terms);
        self.starts.truncate(count);
    }

    /// The assertions that hold one of the terms.
    pub fn of(&self, changed: &[TermId]) -> Res<Vec<TermId>> {
        let (mut open, mut seen, mut assertions) = (changed.to_vec(), FxHashSet::default(), Vec::new());
        while let Some(term) = open.pop() {
            let Some(users) = self.users.get(&term).filter(|_| seen.insert(term)) else { continue };
            charge(3 + users.len())?;
            for user in users {
                match *user {
                    User::Term(parent) => open.push(parent),
                    User::Assertion => assertions.push(term),
                }
            }
        }
        Ok(assertions)
    }
}
