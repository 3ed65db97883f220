//! What the linear solver notes for a proof.

use super::LinearSolver;
use crate::algebra::Signs;
use crate::budget::{Res, charge, count_ticks};
use crate::formula::Formula;
use crate::proof::{Claim, Journal, Literal, Why};
use crate::search::boolean::Lit;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// Clauses in the order in which they came up, unless no proof is wanted.
#[derive(Default)]
pub struct Log(Option<IndexMap<Vec<Lit>, Why, FxBuildHasher>>);

impl Log {
    #[inline]
    pub fn record<'a>(&mut self, clause: impl IntoIterator<Item = &'a Lit>, why: Why) {
        if let Some(clauses) = &mut self.0 {
            let mut clause: Vec<Lit> = clause.into_iter().copied().collect();
            count_ticks(5 + clause.len());
            clause.sort_unstable();
            clauses.entry(clause).or_insert(why);
        }
    }
}

impl LinearSolver {
    /// A solver for clauses over the reals. Any that it is given have to be `Why::Arithmetic`, or be in the journal that
    /// absorbs this solver's.
    pub fn logging() -> LinearSolver {
        let mut solver = LinearSolver::new();
        solver.log = Log(Some(IndexMap::default()));
        solver
    }

    pub fn take_journal(&mut self) -> Res<Journal> {
        let (mut journal, mut literals) = (Journal::default(), Vec::new());
        for comparison in &self.comparisons {
            literals.push(comparison.as_ref().map_or(Literal::TRUE, |comparison| journal.of_atom(&comparison.atom)));
        }
        self.booleans.iter().for_each(|(&var, &own)| literals[own] = journal.literal(Claim::Bool(var)));
        // In clauses, only the two sides of a `≠` get a name.
        for (formula, name) in &self.names {
            if let Some(Formula::Atom(side)) = formula.disjuncts().first() {
                literals[name.var()] = journal.compare(&side.poly, Signs::NE);
            }
        }
        for (clause, why) in self.log.0.take().into_iter().flatten() {
            charge(clause.len())?;
            journal.record(clause.iter().map(|lit| literals[lit.var()].with(lit.is_positive())), why);
        }
        Ok(journal)
    }
}
