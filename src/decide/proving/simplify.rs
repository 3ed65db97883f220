//! A simplifier for clauses that notes a lemma for each thing it does: it propagates units, decides atoms by bounds and
//! by the signs of their terms, takes atoms apart, and solves equations.

use super::substitute::solve_equations;
use crate::algebra::{Poly, Rational, Signs, Var};
use crate::budget::{Res, charge, count_ticks};
use crate::decide::preprocess::{SubstitutionDepth, remove_one_sided};
use crate::formula::{Atom, Formula};
use crate::proof::{BoxStep, Enclosure, Journal, Literal, Why, leaf};
use crate::search::MAX_PASSES;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Solving equations and simplifying alternate at most this often.
const MAX_ROUNDS: usize = 12;

/// Each clause of the result is in the journal. A refutation leaves one empty clause.
pub fn simplify(
    mut clauses: Vec<Vec<Literal>>,
    depth: SubstitutionDepth,
    journal: &mut Journal,
) -> Res<Vec<Vec<Literal>>> {
    for round in 1.. {
        let mut units = Units { journal, all: IndexSet::default(), bounds: FxHashMap::default() };
        clauses = units.propagate(clauses)?;
        clauses.iter().for_each(|clause| units.journal.record(clause.iter().copied(), Why::Resolvent));
        if round == MAX_ROUNDS {
            break;
        }
        let has_split = units.split(&mut clauses)?;
        if !solve_equations(&mut clauses, depth, journal)? && !has_split {
            break;
        }
    }
    // A clause that a one-sided variable satisfies is no part of a refutation.
    let needed = remove_one_sided(&super::formula_of(&clauses, journal), &mut Vec::new())?;
    let literals = |clause: &Formula| clause.disjuncts().iter().map(|literal| journal.of_formula(literal)).collect();
    Ok(needed.conjuncts().iter().map(literals).collect())
}

pub struct Units<'a> {
    pub journal: &'a mut Journal,
    /// None followed from the earlier ones.
    all: IndexSet<Literal, FxBuildHasher>,
    /// The atoms among them, by their polynomial without its constant.
    bounds: FxHashMap<Poly, Vec<Atom>>,
}

/// The signs that an atom leaves to `core - value`, where `core` is its own.
fn signs_left(known: &Atom, value: &Rational) -> Signs {
    known.signs.plus(Signs::of(known.poly.core().1.cmp(value) as i8))
}

impl Units<'_> {
    fn propagate(&mut self, mut clauses: Vec<Vec<Literal>>) -> Res<Vec<Vec<Literal>>> {
        clauses.sort_by_key(|clause| clause.len() > 1);
        for _ in 0..MAX_PASSES {
            let (count, mut open) = (self.all.len(), Vec::new());
            for clause in clauses {
                match self.reduced(clause)? {
                    Some(clause) if clause.is_empty() => return Ok(vec![vec![]]),
                    Some(clause) if clause.len() == 1 => self.add(clause[0]),
                    other => open.extend(other),
                }
            }
            clauses = open;
            if self.all.len() == count {
                break;
            }
        }
        let mut units = Vec::new();
        for unit in self.all.clone() {
            // A later unit may have made an earlier one false, or needless.
            match self.journal.atom(unit).and_then(|atom| self.by_terms(&atom).or_else(|| self.by_bounds(&atom, true)))
            {
                Some(false) => return Ok(vec![vec![]]),
                Some(true) => {}
                None => units.push(vec![unit]),
            }
        }
        Ok([units, clauses].concat())
    }

    /// Without its false literals; `None` if one is true.
    fn reduced(&mut self, clause: Vec<Literal>) -> Res<Option<Vec<Literal>>> {
        let mut open = Vec::new();
        for literal in clause {
            charge(10)?;
            let known = [true, false].into_iter().find(|&truth| self.all.contains(&literal.with(truth)));
            let atom = self.journal.atom(literal).filter(|_| known.is_none());
            match atom.and_then(|atom| self.truth(&atom)).or(known) {
                Some(true) => return Ok(None),
                Some(false) => {}
                None => open.push(literal),
            }
        }
        Ok(Some(open))
    }

    /// Two relations on one polynomial become the one that they leave.
    fn add(&mut self, unit: Literal) {
        self.all.insert(unit);
        let Some(atom) = self.journal.atom(unit) else { return };
        let known = self.bounds.entry(atom.poly.core().0.clone()).or_default();
        let twin = known.iter().find(|other| other.poly == atom.poly && !atom.signs.within(other.signs)).cloned();
        known.push(atom.clone());
        if let Some(twin) = twin {
            let both = self.journal.compare(&atom.poly, atom.signs & twin.signs);
            let twin = self.journal.of_atom(&twin);
            self.journal.record([!unit, !twin, both], Why::Arithmetic);
            self.add(both);
        }
    }

    /// If the units decide the atom, the journal now has a lemma that says so.
    pub fn truth(&mut self, atom: &Atom) -> Option<bool> {
        self.by_bounds(atom, false).or_else(|| self.by_terms(atom))
    }

    /// The truth of an atom, if one unit decides it.
    fn by_bounds(&mut self, atom: &Atom, is_unit: bool) -> Option<bool> {
        let (core, value) = atom.poly.core();
        let others = self.bounds.get(core)?.iter().filter(|known| !is_unit || *known != atom);
        let (known, truth) = others.rev().find_map(|known| Some((known, decided(atom, signs_left(known, value))?)))?;
        let clause = [!self.journal.of_atom(known), self.journal.of_atom(atom).with(truth)];
        self.journal.record(clause, Why::Arithmetic);
        Some(truth)
    }

    /// The unit that says most of the variable's sign, and the signs that it leaves.
    fn sign_of(&self, var: Var) -> Option<(&Atom, Signs)> {
        let known =
            self.bounds.get(&Poly::var(var))?.iter().filter(|known| !matches!(known.signs, Signs::EQ | Signs::NE));
        let signs = known.map(|known| (known, signs_left(known, &0.into())));
        signs.filter(|(_, signs)| *signs != Signs::ALL).min_by_key(|(_, signs)| signs.iter().count())
    }

    pub fn signs_by_terms(&self, poly: &Poly) -> Signs {
        let mut possible = Signs::EQ;
        for (monomial, coefficient) in poly.terms() {
            count_ticks(5 * monomial.powers().len());
            let powers = monomial.powers().map(|(var, e)| self.sign_of(var).map_or(Signs::ALL, |(_, own)| own).pow(e));
            possible = possible.plus(powers.fold(Signs::of(coefficient.sign()), |product, power| product * power));
            if possible == Signs::ALL {
                break;
            }
        }
        possible
    }

    /// The truth of an atom, if the signs of its variables decide it.
    fn by_terms(&mut self, atom: &Atom) -> Option<bool> {
        if atom.poly.core().0.as_var().is_some() {
            return None;
        }
        let truth = decided(atom, self.signs_by_terms(&atom.poly))?;
        let bounds: Vec<(Var, Atom)> =
            atom.poly.vars().filter_map(|var| Some((var, self.sign_of(var)?.0.clone()))).collect();
        let (mut clause, mut steps) = (vec![self.journal.of_atom(atom).with(truth)], Vec::new());
        for (var, bound) in bounds {
            clause.push(!self.journal.of_atom(&bound));
            steps.push(BoxStep::Split(var, !bound.signs, bound.poly.core().1.clone()));
            steps.push(leaf(Enclosure::Terms, &bound.poly));
        }
        steps.push(leaf(Enclosure::Terms, &atom.poly));
        self.journal.record(clause, Why::Boxes(steps));
        Some(truth)
    }
}

fn decided(atom: &Atom, possible: Signs) -> Option<bool> {
    [true, false].into_iter().find(|&truth| possible.within(if truth { atom.signs } else { !atom.signs }))
}
