//! CDCL(T) over the simplex. Every monomial is a variable of its own, so this decides linear formulas
//! and a relaxation of the others.
//!
//! A literal reaches the simplex only in a polarity that some clause of the problem needs.

use super::comparison::Comparison;
use super::delta::Delta;
use super::integers::Integers;
use super::logging::Log;
use super::simplex::{Bound, Side, Simplex};
use super::tableau::Column;
use crate::algebra::{Monomial, Point, Poly, Rational, Sign, Signs, Var};
use crate::answer::{Offset, PreAnswer, Step, TestPoint};
use crate::budget::{Res, charge, count_ticks};
use crate::formula::{Atom, ClauseSink, Cut, Formula, Variables};
use crate::proof::Why;
use crate::search::Incremental;
use crate::search::boolean::{BoolVar, Core, Lit, Reason};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Restarts follow Luby's sequence in units of this many conflicts, and keep at least this many learnt clauses.
const RESTART_CONFLICTS: u64 = 100;
const KEPT_CLAUSES: usize = 2000;
/// A sum with more terms than this gets no bounds from its parts.
const MAX_PROPAGATED_SUM: usize = 24;

#[derive(Default)]
pub struct LinearSolver {
    pub(super) core: Core,
    pub(super) simplex: Simplex,
    pub(super) comparisons: Vec<Option<Comparison>>,
    atoms: FxHashMap<Atom, BoolVar>,
    atoms_on: Vec<Vec<BoolVar>>,
    /// The short sums that each plain column is part of.
    sums_with: Vec<Vec<Column>>,
    is_needed: Vec<bool>,
    monomials: IndexMap<Monomial, Column, FxBuildHasher>,
    slacks: FxHashMap<Poly, Column>,
    pub(super) booleans: IndexMap<Var, BoolVar, FxBuildHasher>,
    pub(super) names: FxHashMap<Formula, Lit>,
    pub(super) log: Log,
    pub(super) integers: Integers,
    /// How much of the trail the simplex has seen.
    asserted: usize,
}

impl LinearSolver {
    pub fn new() -> LinearSolver {
        LinearSolver::default()
    }

    /// A solver that holds the integers among these variables to whole values.
    pub fn with_sorts(fresh: &Variables) -> LinearSolver {
        let mut solver = LinearSolver::new();
        if fresh.has_integers() {
            (0..fresh.count()).filter(|&var| fresh.is_integer(var)).for_each(|var| solver.declare_integer(var));
        }
        solver
    }

    fn new_var(&mut self, comparison: Option<Comparison>) -> BoolVar {
        self.comparisons.push(comparison);
        self.is_needed.extend([false, false]);
        self.core.new_var(true)
    }

    fn new_column(&mut self, definition: super::tableau::Entries) -> Column {
        self.atoms_on.push(Vec::new());
        self.sums_with.push(Vec::new());
        let column = self.atoms_on.len() - 1;
        if definition.len() <= MAX_PROPAGATED_SUM {
            definition.iter().for_each(|entry| self.sums_with[entry.0 as usize].push(column));
        }
        self.simplex.add(definition)
    }

    fn monomial_column(&mut self, monomial: &Monomial) -> Column {
        self.monomials.get(monomial).copied().unwrap_or_else(|| {
            let column = self.new_column(Vec::new());
            self.monomials.insert(monomial.clone(), column);
            self.integers.add_column(column, || Poly::monomial(monomial));
            column
        })
    }

    fn column(&mut self, core: &Poly) -> Column {
        if let [(monomial, _)] = core.terms() {
            return self.monomial_column(monomial);
        }
        self.slacks.get(core).copied().unwrap_or_else(|| {
            count_ticks(10 * core.len());
            let definition =
                core.terms().iter().map(|(monomial, c)| (self.monomial_column(monomial) as u32, c.clone())).collect();
            let column = self.new_column(definition);
            self.slacks.insert(core.clone(), column);
            self.integers.add_column(column, || core.clone());
            column
        })
    }

    pub(super) fn atom_literal(&mut self, atom: &Atom) -> Lit {
        let positive = atom.signs.contains(0);
        let atom = if positive { atom.clone() } else { atom.negated() };
        let var = self.atoms.get(&atom).copied().unwrap_or_else(|| {
            let (core, value) = atom.poly.core();
            let column = self.column(core);
            let var =
                self.new_var(Some(Comparison { column, value: value.clone(), signs: atom.signs, atom: atom.clone() }));
            self.atoms_on[column].push(var);
            self.atoms.insert(atom, var);
            var
        });
        let lit = Lit::new(var, positive);
        if !std::mem::replace(&mut self.is_needed[lit.index()], true) {
            self.core.set_phase(!lit);
            if self.core.value(lit).is_some() {
                self.asserted = 0;
            }
        }
        lit
    }

    /// The level at which the atom got a truth value, if it has one.
    pub(super) fn assigned_level(&self, atom: &Atom) -> Option<usize> {
        let var = *self.atoms.get(&if atom.signs.contains(0) { atom.clone() } else { atom.negated() })?;
        self.core.assigned(var).map(|_| self.core.level_of(var))
    }

    pub fn knows(&self, monomial: &Monomial) -> bool {
        self.monomials.contains_key(monomial)
    }

    /// Leaves the last model, so that formulas can be added.
    pub fn reset(&mut self) {
        self.backtrack(0);
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        self.asserted = self.asserted.min(self.core.backtrack(level));
        self.simplex.backtrack(level);
    }

    /// Returns a false clause if there is a conflict.
    fn propagate(&mut self) -> Res<Option<Vec<Lit>>> {
        loop {
            if let Some(conflict) = self.core.propagate() {
                return Ok(Some(conflict));
            }
            let end = self.core.trail().len();
            if self.asserted == end {
                let conflict = self.simplex.check()?.map(|reasons| reasons.into_iter().map(|lit| !lit).collect());
                return Ok(conflict.inspect(|conflict| self.log.record(conflict, Why::Arithmetic)));
            }
            while self.asserted < end {
                charge(1)?;
                if let Some(conflict) = self.assert_bounds(self.core.trail()[self.asserted]) {
                    self.log.record(&conflict, Why::Arithmetic);
                    return Ok(Some(conflict));
                }
                self.asserted += 1;
            }
        }
    }

    fn assert_bounds(&mut self, lit: Lit) -> Option<Vec<Lit>> {
        let comparison = self.comparisons[lit.var()].as_ref().filter(|_| self.is_needed[lit.index()])?;
        let column = comparison.column;
        for (side, value) in comparison.bounds(lit.is_positive()) {
            let value = self.integers.rounded(column, side, value);
            match self.simplex.assert(column, side, Bound { value: value.clone(), reason: lit }, self.core.level()) {
                Err(other) => return Some(vec![!lit, !other]),
                Ok(false) => {}
                Ok(true) => {
                    self.imply_atoms(column, side, &value, &[!lit]);
                    self.bound_sums(column, side);
                }
            }
        }
        None
    }

    /// Propagates the atoms that a bound decides.
    fn imply_atoms(&mut self, column: Column, side: Side, bound: &Delta, reason: &[Lit]) {
        count_ticks(self.atoms_on[column].len());
        for &var in &self.atoms_on[column] {
            let Some(comparison) = self.comparisons[var].as_ref().filter(|_| self.core.assigned(var).is_none()) else {
                continue;
            };
            let inwards = if side == Side::Lower { 1 } else { -1 };
            let possible = match comparison.sign_at(bound) {
                sign if sign == -inwards => continue,
                sign => Signs::of(sign) | Signs::of(inwards),
            };
            if possible.within(comparison.signs) || possible.within(!comparison.signs) {
                let implied = Lit::new(var, possible.within(comparison.signs));
                self.log.record(reason.iter().chain([&implied]), Why::Arithmetic);
                self.core.imply(implied, Reason::Theory(reason.into()));
            }
        }
    }

    /// Bounds the sums that hold the column by the bounds of their parts.
    fn bound_sums(&mut self, column: Column, side: Side) {
        for i in 0..self.sums_with[column].len() {
            count_ticks(3);
            let sum = self.sums_with[column][i];
            if self.atoms_on[sum].iter().all(|&var| self.core.assigned(var).is_some()) {
                continue;
            }
            let entries = self.simplex.definition(sum);
            let side =
                side.times(entries.iter().find(|entry| entry.0 as usize == column).map_or(1, |entry| entry.1.sign()));
            let bounds =
                || entries.iter().map(|(column, c)| self.simplex.bound(*column as usize, side.times(c.sign())));
            if bounds().all(|bound| bound.is_some()) {
                let mut total = Delta::default();
                bounds()
                    .flatten()
                    .zip(entries)
                    .for_each(|(bound, entry)| total.add_multiple(&bound.value, &entry.1.clone().into()));
                let reason: Vec<Lit> = bounds().flatten().map(|bound| !bound.reason).collect();
                self.imply_atoms(sum, side, &total, &reason);
            }
        }
    }

    /// Where both polarities constrain the simplex, the one that holds now is free.
    fn choose_phase(&self, saved: Lit) -> Lit {
        match &self.comparisons[saved.var()] {
            Some(comparison) if self.is_needed[saved.index()] && self.is_needed[(!saved).index()] => Lit::new(
                saved.var(),
                comparison.signs.contains(comparison.sign_at(&self.simplex.value(comparison.column))),
            ),
            _ => saved,
        }
    }

    /// `None` for a model, which stays in place; else the positions of the failed assumptions.
    /// A search that was stopped goes on where it was, so the assumptions may change only after `reset`.
    pub fn search(&mut self, assumptions: &[Lit]) -> Res<Option<Vec<usize>>> {
        while !self.core.is_refuted {
            charge(5)?;
            if let Some(conflict) = self.propagate()? {
                if let Some(learnt) = self.core.analyze(&conflict)? {
                    self.log.record(&learnt.lits, Why::Resolvent);
                    self.backtrack(learnt.level);
                    self.core.learn(&learnt);
                }
            } else if self.core.take_restart(RESTART_CONFLICTS) {
                self.backtrack(0);
                self.core.reduce(KEPT_CLAUSES);
            } else if let Some(&lit) = assumptions.get(self.core.level()) {
                if self.core.value(lit) == Some(false) {
                    return Ok(Some(self.core.failed_assumptions(assumptions)));
                }
                self.core.decide(lit);
            } else {
                match self.core.next_decision() {
                    Some(lit) => self.core.decide(self.choose_phase(lit)),
                    None if self.branch_or_cut()? => {}
                    None => return Ok(None),
                }
            }
        }
        Ok(Some(vec![]))
    }

    /// After a model: moves it, within the atoms that it relies on, to the least value of the variable, or to the greatest
    /// for a positive direction. Gives the end of the values, which a strict bound may keep from being attained.
    pub fn push(&mut self, var: Var, direction: Sign) -> Res<Cut> {
        let (column, side) = (self.monomial_column(&Monomial::power(var, 1)), Side::Upper.times(direction));
        if !self.simplex.push(column, side)? {
            return Ok(if direction < 0 { Cut::Bottom } else { Cut::Top });
        }
        let end = self.simplex.value(column);
        Ok(Cut::Beside(end.real.into(), end.slope.is_zero() == (direction > 0)))
    }

    pub fn progress(&self) -> String {
        format!("{} conflicts, {} pivots", self.core.conflicts, self.simplex.pivots)
    }

    fn truths(&self) -> impl Iterator<Item = (Var, crate::algebra::Algebraic)> {
        self.booleans
            .iter()
            .map(|(&var, &own)| (var, i64::from(self.core.value(Lit::new(own, true)) == Some(true)).into()))
    }

    /// The model's value for each monomial, with a real number for `δ`.
    pub fn monomial_values(&self) -> IndexMap<Monomial, Rational, FxBuildHasher> {
        count_ticks(20 * self.monomials.len());
        let delta = Rational::simplest_between(Some(&Rational::ZERO), self.simplex.delta_limit().as_ref());
        self.monomials
            .iter()
            .map(|(monomial, &column)| (monomial.clone(), self.simplex.value(column).at(&delta)))
            .collect()
    }

    pub fn point(&self) -> Point {
        let reals =
            self.monomial_values().into_iter().filter_map(|(monomial, value)| Some((monomial.as_var()?, value.into())));
        Point::from_values(reals.chain(self.truths()))
    }

    /// The atoms that the model relies on.
    pub fn asserted_atoms(&self) -> impl Iterator<Item = Atom> {
        self.core.trail().iter().filter(|lit| self.is_needed[lit.index()]).filter_map(|lit| {
            let atom = &self.comparisons[lit.var()].as_ref()?.atom;
            Some(if lit.is_positive() { atom.clone() } else { atom.negated() })
        })
    }

    /// The model as steps `x = c + d·h` and `h = 0 + ε`, for an unused variable `h`.
    pub fn pre_answer(&self, h: Var) -> PreAnswer {
        let mut steps: PreAnswer = self.truths().map(|(var, value)| Step::value(var, value)).collect();
        let mut needs_epsilon = false;
        for (var, column) in self.monomials.iter().filter_map(|(monomial, &column)| Some((monomial.as_var()?, column)))
        {
            let Delta { real, slope } = self.simplex.value(column);
            needs_epsilon |= !slope.is_zero();
            steps.push(if slope.is_zero() {
                Step::value(var, real.into())
            } else {
                Step::solved(
                    var,
                    Poly::offset(var, &real).scale(slope.den()).sub(&Poly::var(h).scale(&(slope.num() * real.den()))),
                )
            });
        }
        if needs_epsilon {
            let small = self.simplex.delta_limit().map(|limit| Formula::atom(&Poly::offset(h, &limit), Signs::LT));
            let formula = Formula::and(small.into_iter().chain([Formula::atom(&Poly::var(h), Signs::GT)]));
            steps.push(Step { var: h, point: TestPoint::Value(0.into(), Offset::PlusEpsilon), formula: Some(formula) });
        }
        steps
    }
}

impl ClauseSink for LinearSolver {
    type Lit = Lit;

    fn literal(&mut self, literal: &Formula) -> Res<Lit> {
        match literal {
            Formula::Atom(Atom { poly, signs: Signs::NE }) => self.name(&Formula::or(
                [Signs::LT, Signs::GT].map(|signs| Formula::Atom(Atom { poly: poly.clone(), signs })),
            )),
            Formula::Atom(atom) => Ok(self.atom_literal(atom)),
            Formula::Bool(var, value) => {
                let own = self.booleans.get(var).copied().unwrap_or_else(|| self.new_var(None));
                self.booleans.insert(*var, own);
                Ok(Lit::new(own, *value))
            }
            _ => self.name(literal),
        }
    }

    fn fresh(&mut self) -> Lit {
        Lit::new(self.new_var(None), true)
    }

    fn clause(&mut self, literals: Vec<Lit>) {
        self.log.record(&literals, Why::Arithmetic);
        self.core.add_clause(literals, false);
    }

    fn names(&mut self) -> &mut FxHashMap<Formula, Lit> {
        &mut self.names
    }
}

impl Incremental for LinearSolver {
    fn declare_integer(&mut self, var: Var) {
        self.integers.vars.insert(var);
    }

    fn assert(&mut self, formula: &Formula) -> Res<()> {
        self.reset();
        self.add(formula)
    }

    fn solve_assuming(&mut self, assumptions: &[Formula]) -> Res<Result<Point, Vec<usize>>> {
        self.reset();
        let lits = assumptions.iter().map(|literal| self.name(literal)).collect::<Res<Vec<Lit>>>()?;
        Ok(self.search(&lits)?.map_or_else(|| Ok(self.point()), Err))
    }
}
