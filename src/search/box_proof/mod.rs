//! Branch and prune for proofs: it covers the space with boxes, each excluded in a way that the checker can repeat.
//!
//! The box engine is stronger, but its contractions work on shared subterms in floating point and leave no record. This
//! one works on plain polynomials. The linear solver picks atoms that would satisfy the formula, a tree of boxes refutes
//! them, and their negation becomes a clause.

mod forms;
mod relax;
mod tree;

use super::linear::LinearSolver;
use super::squares::choose_atoms;
use super::{Engine, Incremental};
use crate::algebra::Poly;
use crate::answer::Verdict;
use crate::budget::Res;
use crate::formula::Formula;
use crate::proof::{Journal, Why, polys_of};
use rustc_hash::FxHashSet;
use tree::Tree;

/// Pruning goes over the atoms of one box at most this often.
pub const MAX_PASSES: usize = 20;
/// The search gives up at once on a formula that is larger than this, or has more variables.
const MAX_BOX_SIZE: usize = 20_000;
const MAX_BOX_VARIABLES: usize = 150;

pub struct BoxCover {
    formula: Formula,
    relaxation: LinearSolver,
    /// The formula or the clause that the relaxation does not hold yet.
    pending: Option<Formula>,
    tree: Option<Tree>,
    journal: Journal,
}

impl BoxCover {
    pub fn new(formula: &Formula) -> BoxCover {
        let (relaxation, pending) = (LinearSolver::logging(), Some(formula.clone()));
        BoxCover { formula: formula.clone(), relaxation, pending, tree: None, journal: Journal::default() }
    }
}

impl Engine for BoxCover {
    fn run(&mut self) -> Res<Verdict> {
        if self.formula.size() > MAX_BOX_SIZE || self.formula.real_vars().len() > MAX_BOX_VARIABLES {
            return Ok(Verdict::GaveUp("too large for boxes"));
        }
        loop {
            if let Some(tree) = &mut self.tree {
                let Some(steps) = tree.search()? else { return Ok(Verdict::GaveUp("a box cannot be excluded")) };
                let used: FxHashSet<&Poly> = steps.iter().flat_map(polys_of).collect();
                let atoms = tree.atoms().filter(|atom| used.contains(&atom.poly));
                let clause = Formula::or(atoms.map(|atom| Formula::Atom(atom.negated())));
                self.journal.record_formula(&clause, Why::Boxes(steps));
                (self.pending, self.tree) = (Some(clause), None);
            }
            if let Some(formula) = &self.pending {
                self.relaxation.assert(formula)?;
                self.pending = None;
            }
            let Ok(point) = self.relaxation.solve_assuming(&[])? else { return Ok(Verdict::Unsat) };
            let mut atoms = Vec::new();
            choose_atoms(&self.formula, &self.relaxation.asserted_atoms().collect(), &point, &mut atoms)?;
            self.tree = Some(Tree::new(atoms));
        }
    }

    fn take_journal(&mut self) -> Res<Journal> {
        self.journal.absorb(self.relaxation.take_journal()?)?;
        Ok(std::mem::take(&mut self.journal))
    }
}
