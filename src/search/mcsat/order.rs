//! The order in which real variables get values. No one order wins every family.

use super::Mcsat;
use crate::algebra::{Random, Var};
use crate::formula::Formula;
use crate::search::boolean::BoolVar;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The first order. The last variable is the first to be projected away, so it should be the simplest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Highest degree first, then most atoms.
    Degree,
    /// Brown's heuristic: highest degree, then highest total degree of a term, then most terms.
    Brown,
    /// As the input names them.
    Input,
    Shuffled(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Strategy {
    pub order: Order,
    /// Whether conflicts change the order at every decision, or only now and then at a restart.
    pub is_dynamic: bool,
}

impl Default for Strategy {
    fn default() -> Strategy {
        Strategy { order: Order::Degree, is_dynamic: true }
    }
}

#[derive(Default)]
struct Usage {
    degree: u32,
    term_degree: u32,
    terms: usize,
    atoms: usize,
}

impl Order {
    pub fn arrange(self, formula: &Formula) -> Vec<Var> {
        let mut usage: BTreeMap<Var, Usage> = BTreeMap::new();
        for atom in formula.atoms() {
            atom.poly.vars().for_each(|var| usage.entry(var).or_default().atoms += 1);
            for (monomial, _) in atom.poly.terms() {
                let term_degree = monomial.total_degree();
                for (var, exponent) in monomial.powers() {
                    let used = usage.entry(var).or_default();
                    used.degree = used.degree.max(exponent);
                    used.term_degree = used.term_degree.max(term_degree);
                    used.terms += 1;
                }
            }
        }
        let mut vars: Vec<Var> = usage.keys().copied().collect();
        match self {
            Order::Degree => vars.sort_by_key(|var| Reverse((usage[var].degree, usage[var].atoms))),
            Order::Brown => {
                vars.sort_by_key(|var| Reverse((usage[var].degree, usage[var].term_degree, usage[var].terms)))
            }
            Order::Input => {}
            Order::Shuffled(seed) => Random::new(seed).shuffle(&mut vars),
        }
        vars
    }
}

impl Mcsat {
    pub(super) fn bump_reals(&mut self, involved: &[BoolVar]) {
        let constraints = involved.iter().filter_map(|&var| self.constraints.find(var));
        for &(real, degree) in constraints.flat_map(|constraint| constraint.poly.degrees()) {
            self.core.activity.bump(self.markers[&real], f64::from(degree));
        }
    }

    /// Sorts by activity after ever longer stretches, so that some order lasts until the search ends.
    pub(super) fn reorder(&mut self) {
        if self.core.conflicts >= self.next_reordering {
            self.next_reordering = 8 * self.core.conflicts;
            let score = |var: &Var| self.core.activity.score(self.markers[var]);
            self.order.sort_by(|a, b| score(b).total_cmp(&score(a)));
        }
    }
}
