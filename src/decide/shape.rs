//! The few counts of a formula by which its plan is chosen.

use crate::algebra::{Signs, Var};
use crate::formula::{Formula, Variables};
use rustc_hash::FxHashSet;

pub struct Shape {
    pub size: usize,
    pub vars: usize,
    pub integers: usize,
    pub degree: u32,
    pub atoms: usize,
    pub equations: usize,
    pub atoms_with_powers: usize,
    pub disjunctions: usize,
    /// The variables that a fact compares with a number.
    pub bounded: usize,
}

impl Shape {
    pub fn of(formula: &Formula, fresh: &Variables) -> Shape {
        let vars = formula.real_vars();
        let bounds = formula.facts().filter(|atom| atom.poly.total_degree() == 1).map(|atom| atom.poly.degrees());
        let bounded: FxHashSet<Var> = bounds.filter(|powers| powers.len() == 1).map(|powers| powers[0].0).collect();
        Shape {
            size: formula.size(),
            bounded: bounded.len(),
            vars: vars.len(),
            integers: vars.iter().filter(|&&var| fresh.is_integer(var)).count(),
            degree: formula.atoms().map(|atom| atom.poly.total_degree()).max().unwrap_or(0),
            atoms: formula.atoms().count(),
            equations: formula.atoms().filter(|atom| atom.signs == Signs::EQ).count(),
            atoms_with_powers: formula
                .atoms()
                .filter(|atom| atom.poly.degrees().iter().any(|power| power.1 > 1))
                .count(),
            disjunctions: formula.nodes().filter(|node| node.is_or()).count(),
        }
    }
}
