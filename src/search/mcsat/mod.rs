//! Model-constructing search, after Jovanović and de Moura's NLSAT and MCSAT.
//!
//! Real variables are decided on the Boolean trail. The parts agree on this contract:
//! - An atom whose variables all have values is on the trail before anything else propagates.
//! - A true literal with one open variable has narrowed that variable's feasible set before the next decision.
//! - When a feasible set is empty, an explainer gives a clause that is valid and false on the trail.

mod constraint;
mod decide;
mod explain;
mod feasible;
#[cfg(feature = "lemmas")]
mod lemma_log;
mod logging;
mod order;

use super::boolean::{BoolVar, Core, Lit};
use super::cell::Sample;
use super::{Engine, Incremental};
use crate::algebra::{Algebraic, Point, Var};
use crate::answer::Verdict;
use crate::budget::{Res, charge};
use crate::formula::{ClauseSink, Formula};
use crate::proof::Journal;
use constraint::{Constraint, Constraints};
use feasible::Feasible;
pub use order::{Order, Strategy};
use rustc_hash::{FxHashMap, FxHashSet};

/// Restarts follow Luby's sequence in units of this many conflicts.
const RESTART_CONFLICTS: u64 = 40;
/// A fixed order of the variables first changes after this many conflicts.
const FIRST_REORDERING: u64 = 4000;
/// No learnt clause is dropped while there are fewer than this.
const KEPT_CLAUSES: usize = 300;

#[derive(Default)]
pub struct Mcsat {
    strategy: Strategy,
    core: Core,
    constraints: Constraints,
    feasible: Feasible,
    sample: Sample,
    /// Each variable's place on the trail. A real variable's is a marker that its decision makes true.
    markers: FxHashMap<Var, BoolVar>,
    real_of_marker: FxHashMap<BoolVar, Var>,
    integers: FxHashSet<Var>,
    order: Vec<Var>,
    next_reordering: u64,
    names: FxHashMap<Formula, Lit>,
    /// How much of the trail has narrowed the feasible sets.
    narrowed: usize,
    /// True literals that the last real decision left with one open variable.
    newly_unit: Vec<Lit>,
    lemmas: Vec<Formula>,
    log: Option<Box<logging::Log>>,
}

impl Mcsat {
    pub fn new(formula: &Formula, strategy: Strategy) -> Res<Mcsat> {
        let mut search = Mcsat { strategy, next_reordering: FIRST_REORDERING, ..Mcsat::default() };
        strategy.order.arrange(formula).into_iter().for_each(|var| search.declare_real(var));
        search.add(formula)?;
        Ok(search)
    }

    /// Takes over lemmas of earlier searches that are about this formula's atoms.
    pub fn adopt(&mut self, lemmas: &[Formula]) -> Res<()> {
        for lemma in lemmas {
            let is_known = |atom| self.constraints.knows(&Constraint::of_atom(atom).0);
            if lemma.atoms().next().is_some_and(is_known)
                && lemma.occurrences().all(|var| self.constraints.has_var(var))
            {
                let lits = lemma.disjuncts().iter().map(|literal| self.literal(literal)).collect::<Res<_>>()?;
                self.core.add_clause(lits, true);
            }
        }
        Ok(())
    }

    fn declare_real(&mut self, var: Var) {
        if !self.markers.contains_key(&var) {
            let marker = self.core.new_var(self.strategy.is_dynamic);
            self.markers.insert(var, marker);
            self.real_of_marker.insert(marker, var);
            self.order.push(var);
        }
    }

    /// The constraint's variable on the trail, evaluated if it is new and can be.
    fn intern(&mut self, constraint: Constraint) -> Res<BoolVar> {
        let var = self.constraints.intern(constraint, self.sample.point(), || self.core.new_var(false));
        if self.core.assigned(var).is_none() && self.constraints.open_count(var) == 0 {
            let constraint = self.constraints.get(var);
            let level = constraint.poly.vars().map(|real| self.core.level_of(self.markers[&real])).max().unwrap_or(0);
            self.core.evaluate(Lit::new(var, constraint.holds(&mut self.sample)?), level);
        }
        Ok(var)
    }

    fn assign(&mut self, var: Var, value: Algebraic) -> Res<()> {
        self.core.decide(Lit::new(self.markers[&var], true));
        self.sample.push(var, value);
        self.constraints.close(var);
        for &atom in self.constraints.with(var) {
            match (self.constraints.open_count(atom), self.core.assigned(atom)) {
                (0, None) => {
                    let holds = self.constraints.get(atom).holds(&mut self.sample)?;
                    self.core.evaluate(Lit::new(atom, holds), self.core.level());
                }
                (1, Some(lit)) => self.newly_unit.push(lit),
                _ => {}
            }
        }
        Ok(())
    }

    fn backtrack(&mut self, level: usize) {
        self.narrowed = self.narrowed.min(self.core.backtrack(level));
        while let Some(&var) = self.sample.order().last()
            && self.core.assigned(self.markers[&var]).is_none()
        {
            self.sample.pop();
            self.constraints.open(var);
        }
        self.feasible.backtrack(level);
        self.newly_unit.clear();
    }

    /// Returns a false clause if there is a conflict.
    fn propagate(&mut self) -> Res<Option<Vec<Lit>>> {
        if let Some(conflict) = self.core.propagate() {
            return Ok(Some(conflict));
        }
        let mut lits = std::mem::take(&mut self.newly_unit);
        lits.extend(
            self.core.trail()[self.narrowed..].iter().filter(|lit| self.constraints.unit_var(lit.var()).is_some()),
        );
        // Simple constraints first: their conflicts are cheaper to find and to explain.
        lits.sort_by_cached_key(|lit| self.constraints.get(lit.var()).cost());
        for lit in lits {
            let Some(var) = self.constraints.unit_var(lit.var()) else { continue };
            let allowed = self.constraints.get(lit.var()).solutions(lit.is_positive(), var, &mut self.sample)?;
            if let Some(core) = self.feasible.narrow(var, lit, allowed, self.core.level()) {
                return self.explain(var, &core).map(Some);
            }
        }
        self.narrowed = self.core.trail().len();
        Ok(None)
    }

    fn resolve(&mut self, conflict: &[Lit]) -> Res<()> {
        let Some(learnt) = self.core.analyze(conflict)? else { return Ok(()) };
        self.record(&learnt.lits);
        self.bump_reals(&learnt.involved);
        self.backtrack(learnt.level);
        self.core.learn(&learnt);
        if learnt.open > 1 {
            let lit = self.most_promising(&learnt.lits[..learnt.open])?;
            self.core.decide(lit);
        }
        Ok(())
    }

    fn restart(&mut self, assumptions: &[Lit]) {
        self.backtrack(0);
        if self.core.reduce(KEPT_CLAUSES) {
            self.constraints.keep_only(self.core.all_literals().chain(assumptions.iter().copied()));
            self.sample.forget_tables();
        }
        self.reorder();
    }

    fn search(&mut self, assumptions: &[Lit]) -> Res<Result<Point, Vec<usize>>> {
        while !self.core.is_refuted {
            charge(10)?;
            if let Some(conflict) = self.propagate()? {
                self.resolve(&conflict)?;
            } else if self.core.take_restart(RESTART_CONFLICTS) {
                self.restart(assumptions);
            } else if let Some(&lit) = assumptions.get(self.core.level()) {
                if self.core.value(lit) == Some(false) {
                    return Ok(Err(self.core.failed_assumptions(assumptions)));
                }
                self.core.decide(lit);
            } else if !self.decide()? {
                return Ok(Ok(self.model()));
            }
        }
        Ok(Err(vec![]))
    }

    fn model(&self) -> Point {
        let mut point = self.sample.point().clone();
        for (&var, &marker) in self.markers.iter().filter(|(_, marker)| !self.real_of_marker.contains_key(marker)) {
            point.set(var, i64::from(self.core.value(Lit::new(marker, true)) == Some(true)).into());
        }
        point
    }
}

impl ClauseSink for Mcsat {
    type Lit = Lit;

    fn literal(&mut self, literal: &Formula) -> Res<Lit> {
        match literal {
            Formula::Atom(atom) => {
                atom.poly.vars().for_each(|var| self.declare_real(var));
                let (constraint, positive) = Constraint::of_atom(atom);
                Ok(Lit::new(self.intern(constraint)?, positive))
            }
            Formula::Bool(var, value) => {
                Ok(Lit::new(*self.markers.entry(*var).or_insert_with(|| self.core.new_var(true)), *value))
            }
            _ => self.name(literal),
        }
    }

    fn fresh(&mut self) -> Lit {
        Lit::new(self.core.new_var(true), true)
    }

    fn clause(&mut self, literals: Vec<Lit>) {
        self.core.add_clause(literals, false);
    }

    fn names(&mut self) -> &mut FxHashMap<Formula, Lit> {
        &mut self.names
    }
}

impl Incremental for Mcsat {
    fn declare_integer(&mut self, var: Var) {
        self.integers.insert(var);
    }

    fn assert(&mut self, formula: &Formula) -> Res<()> {
        self.add(formula)
    }

    fn solve_assuming(&mut self, assumptions: &[Formula]) -> Res<Result<Point, Vec<usize>>> {
        let lits = assumptions.iter().map(|literal| self.name(literal)).collect::<Res<Vec<Lit>>>()?;
        let result = self.search(&lits);
        self.backtrack(0);
        result
    }
}

impl Engine for Mcsat {
    fn run(&mut self) -> Res<Verdict> {
        let result = self.solve_assuming(&[]);
        log::debug!("mcsat {:?}: {} conflicts", self.strategy, self.core.conflicts);
        Ok(result?.map_or(Verdict::Unsat, |point| Verdict::at(&point)))
    }

    fn suggest(&mut self, point: &Point) {
        for (var, value) in point.iter().filter(|(_, value)| value.is_rational()) {
            match self.markers.get(&var) {
                Some(marker) if self.real_of_marker.contains_key(marker) => self.sample.remember(var, value.clone()),
                Some(&marker) => self.core.set_phase(Lit::new(marker, value.sign() != 0)),
                None => {}
            }
        }
    }

    fn lemmas(&self) -> &[Formula] {
        &self.lemmas
    }

    fn take_journal(&mut self) -> Res<Journal> {
        Ok(self.log.take().map(|log| log.journal).unwrap_or_default())
    }
}
