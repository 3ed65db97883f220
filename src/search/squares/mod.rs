//! Refutation by positivity certificates: sums of squares, products of premises, and inequalities of means.
//!
//! The linear solver, to which each monomial is a variable, picks atoms that would satisfy the formula. A polynomial
//! identity refutes them, and their negation becomes a clause. Floating point only proposes identities: a clause comes
//! from `Certificate::verify` alone. It pays where an inequality holds on an unbounded set or is tight, which no
//! subdivision settles, and its cost does not grow with the number of cells.

pub mod certificate;
mod circuit;
mod echelon;
mod face;
mod gram;
pub mod handelman;
mod means;
pub mod products;
mod program;
mod quadratic;
mod refuter;
mod rounding;
mod solver;
mod sparsity;
mod template;
#[cfg(test)]
mod tests;

pub use program::{Block, Program};
pub use refuter::Refuter;
pub use rounding::Identity;
pub use solver::Solver;

use super::linear::LinearSolver;
use super::{Engine, Incremental};
use crate::algebra::{Point, Signs};
use crate::answer::Verdict;
use crate::budget::{Res, charge, recurse};
use crate::formula::{Atom, Formula};
use crate::proof::{Journal, Why};
use certificate::{Lemma, Premise};
use rustc_hash::FxHashSet;

/// The engine gives up at once on a formula with more variables or atoms than this, or a larger size.
const MAX_VARS: usize = 120;
const MAX_ATOMS: usize = 600;
const MAX_SIZE: usize = 10_000;

pub struct Squares {
    formula: Formula,
    is_too_large: bool,
    relaxation: LinearSolver,
    /// The formula or the clauses that the relaxation does not hold yet.
    pending: Option<Formula>,
    refuter: Option<Refuter>,
    lemmas: Vec<Formula>,
    /// The lemmas that conclude zeros.
    implications: Vec<Lemma>,
    journal: Option<Journal>,
}

impl Squares {
    pub fn new(formula: &Formula) -> Squares {
        let is_too_large = formula.atoms().nth(MAX_ATOMS).is_some()
            || formula.size() > MAX_SIZE
            || formula.real_vars().len() > MAX_VARS;
        let (formula, relaxation, pending) = (formula.clone(), LinearSolver::new(), Some(formula.clone()));
        let (lemmas, implications) = (vec![], vec![]);
        Squares { formula, is_too_large, relaxation, pending, refuter: None, lemmas, implications, journal: None }
    }

    /// A search that keeps a journal. The formula has to be a conjunction of clauses.
    pub fn logging(formula: &Formula) -> Squares {
        Squares { relaxation: LinearSolver::logging(), journal: Some(Journal::default()), ..Squares::new(formula) }
    }

    /// Atoms that the relaxation has made true and that suffice for the formula, and the zeros that follow from them.
    fn premises(&self, point: &Point) -> Res<Vec<Premise>> {
        let mut atoms = Vec::new();
        choose_atoms(&self.formula, &self.relaxation.asserted_atoms().collect(), point, &mut atoms)?;
        atoms.sort();
        atoms.dedup();
        let mut premises: Vec<Premise> = atoms.iter().filter_map(Premise::of).collect();
        for lemma in &self.implications {
            charge(lemma.premises.len() * premises.len())?;
            if lemma.premises.iter().all(|premise| premises.contains(premise)) {
                premises.extend(lemma.zeros.iter().map(|zero| Premise { poly: zero.clone(), signs: Signs::EQ }));
            }
        }
        Ok(premises)
    }

    /// The relaxation's own values, or those values changed so that a quadratic premise holds, if that is a model.
    fn model_near(&self, mut point: Point, premises: &[Premise]) -> Res<Option<Point>> {
        point.complete(self.formula.occurrences());
        if self.formula.holds_at(&point)? {
            return Ok(Some(point));
        }
        for premise in premises.iter().filter(|premise| !premise.is_equation()) {
            if !premise.formula().holds_at(&point)? {
                let Some(better) = quadratic::positive_point(&premise.poly)? else { break };
                point.copy_from(&better, |_| true);
                return Ok(self.formula.holds_at(&point)?.then_some(point));
            }
        }
        Ok(None)
    }
}

/// The asserted atom that makes this one true; the relaxation splits `≠`.
fn support(atom: &Atom, asserted: &FxHashSet<Atom>) -> Option<Atom> {
    let options = if atom.signs == Signs::NE { [Signs::LT, Signs::GT] } else { [atom.signs; 2] };
    options.into_iter().map(|signs| Atom { poly: atom.poly.clone(), signs }).find(|own| asserted.contains(own))
}

/// Takes one true part of each disjunction. The point gives the Booleans.
pub fn choose_atoms(formula: &Formula, asserted: &FxHashSet<Atom>, point: &Point, chosen: &mut Vec<Atom>) -> Res<()> {
    let mut is_true = |literal: &Formula| {
        charge(5)?;
        literal.as_atom().map_or_else(|| literal.holds_at(point), |atom| Ok(support(atom, asserted).is_some()))
    };
    chosen.extend(formula.as_atom().and_then(|atom| support(atom, asserted)));
    for part in formula.children() {
        if formula.is_and() || part.evaluate(&mut is_true)? {
            recurse(|| choose_atoms(part, asserted, point, chosen))?;
            if formula.is_or() {
                break;
            }
        }
    }
    Ok(())
}

impl Engine for Squares {
    fn run(&mut self) -> Res<Verdict> {
        if self.is_too_large {
            return Ok(Verdict::GaveUp("the formula is too large for sums of squares"));
        }
        loop {
            if let Some(refuter) = &mut self.refuter {
                let Some(lemma) = refuter.run()? else { return Ok(Verdict::GaveUp("no sum of squares is found")) };
                let clauses = lemma.clauses();
                if let Some((journal, certificate)) = self.journal.as_mut().zip(refuter.certificate.as_ref()) {
                    clauses.iter().for_each(|clause| journal.record_formula(clause, Why::Sum(certificate.to_sum())));
                }
                self.implications.extend((!lemma.is_refutation()).then_some(lemma));
                self.lemmas.extend_from_slice(&clauses);
                (self.pending, self.refuter) = (Some(Formula::and(clauses)), None);
            }
            if let Some(formula) = &self.pending {
                self.relaxation.assert(formula)?;
                self.pending = None;
            }
            // Each model of the formula gives one of the relaxation, since the clauses hold in the reals.
            let Ok(point) = self.relaxation.solve_assuming(&[])? else { return Ok(Verdict::Unsat) };
            let premises = self.premises(&point)?;
            if let Some(model) = self.model_near(point, &premises)? {
                return Ok(Verdict::at(&model));
            }
            // A clause that concludes zeros brings in linear equations, so no conjunction gets a second one.
            let wants_zeros = !premises.iter().any(|premise| premise.is_equation() && premise.poly.is_linear());
            let refuter = Refuter::new(premises, wants_zeros);
            self.refuter = Some(if self.journal.is_some() { refuter.without_means() } else { refuter });
        }
    }

    fn lemmas(&self) -> &[Formula] {
        &self.lemmas
    }

    fn take_journal(&mut self) -> Res<Journal> {
        let mut journal = self.journal.take().unwrap_or_default();
        journal.absorb(self.relaxation.take_journal()?).map(|()| journal)
    }
}
