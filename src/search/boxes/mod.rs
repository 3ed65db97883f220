//! Branch and prune: contract a box with interval arithmetic, and split what is left.
//!
//! If the formula has a solution, then one of the open boxes has: contractions keep that, and the halves of a split
//! cover the whole. So the formula is unsatisfiable once all boxes are closed. The work grows with how closely the
//! formula fails, and little with its degree, which is the reverse of the algebraic engines.

mod account;
mod bernstein;
mod blame;
mod bounds;
mod envelope;
mod exact;
mod forms;
mod graph;
mod implied;
mod krawczyk;
mod logic;
mod narrow;
mod problem;
mod program;
mod prune;
mod relax;
mod rounding;
pub mod simplex;
mod split;
mod squares;
mod taylor;
#[cfg(test)]
mod tests;
mod tree;
mod unbounded;

use super::Engine;
use crate::answer::Verdict;
use crate::budget::Res;
use crate::formula::{Formula, Variables};
use tree::Tree;

/// A formula that is larger than this, or has more variables, is left to the other engines.
const MAX_SIZE: usize = 20_000;
const MAX_VARIABLES: usize = 200;

pub struct BoxSearch {
    formula: Formula,
    fresh: Variables,
    /// Built in the first turn that is long enough.
    tree: Option<Tree>,
}

impl BoxSearch {
    pub fn new(formula: &Formula, fresh: Variables) -> BoxSearch {
        BoxSearch { formula: formula.clone(), fresh, tree: None }
    }
}

impl Engine for BoxSearch {
    fn run(&mut self) -> Res<Verdict> {
        let tree = match &mut self.tree {
            Some(tree) => tree,
            None if self.formula.size() > MAX_SIZE || self.formula.vars().len() > MAX_VARIABLES => {
                return Ok(Verdict::GaveUp("too large for boxes"));
            }
            None if self.formula.has_quantifier() => return Ok(Verdict::GaveUp("boxes take no quantifiers")),
            empty => empty.insert(Tree::new(&self.formula, self.fresh.clone())?),
        };
        tree.search()
    }
}
