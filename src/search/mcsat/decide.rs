//! Decisions. Before a real variable gets a value, the clauses that have become univariate in it are
//! consulted, so that the value falsifies none of them (Wang, "clauseSMT", 2024).

use super::Mcsat;
use super::constraint::Constraint;
use crate::algebra::{Algebraic, Int, Poly, Signs, Var};
use crate::budget::{Res, charge, fault};
use crate::formula::{Atom, IntervalSet};
use crate::search::boolean::{Lit, Reason};

impl Mcsat {
    /// False if every variable has a value.
    pub(super) fn decide(&mut self) -> Res<bool> {
        while let Some(var) = self.feasible.forced.pop() {
            if self.strategy.is_dynamic
                && !self.sample.point().has(var)
                && self.feasible.of(var).is_some_and(is_one_rational)
            {
                return self.decide_real(var).map(|()| true);
            }
        }
        let next_in_order = self.order.get(self.sample.order().len()).copied();
        match self.core.next_decision() {
            Some(lit) if let Some(&var) = self.real_of_marker.get(&lit.var()) => self.decide_real(var)?,
            Some(lit) => self.core.decide(lit),
            None if let Some(var) = next_in_order => self.decide_real(var)?,
            None => return Ok(false),
        }
        Ok(true)
    }

    fn decide_real(&mut self, var: Var) -> Res<()> {
        let mut wanted = self.feasible.of(var).cloned().unwrap_or_else(IntervalSet::all);
        for clause in self.univariate_clauses(var)? {
            let mut unserved = wanted.clone();
            for &lit in &clause {
                unserved = unserved.intersect(&self.constraints.get(lit.var()).solutions(
                    !lit.is_positive(),
                    var,
                    &mut self.sample,
                )?);
                if unserved.is_empty() {
                    break;
                }
            }
            if unserved == wanted {
                let lit = self.most_promising(&clause)?;
                self.core.decide(lit);
                return Ok(());
            }
            wanted = wanted.intersect(&unserved.complement());
        }
        let is_integer = self.integers.contains(&var);
        let has_sort = |value: &Algebraic| if is_integer { value.is_integer() } else { value.is_rational() };
        let saved = self.sample.last_value(var).filter(|value| has_sort(value) && wanted.contains(value));
        // The simplest value is an integer whenever there is one.
        let mut value = saved.cloned().or_else(|| wanted.simplest()).unwrap_or(Algebraic::ZERO);
        if is_integer && !value.is_integer() {
            value = self.feasible.of(var).and_then(IntervalSet::simplest).unwrap_or(Algebraic::ZERO);
        }
        if is_integer && !value.is_integer() { self.branch(var, &value) } else { self.assign(var, value) }
    }

    /// No integer is left to the variable. It is at most the value's floor or at least the next integer, and either
    /// takes the value out of its feasible set.
    fn branch(&mut self, var: Var, value: &Algebraic) -> Res<()> {
        let floor = value.floor();
        let mut side = |end: Int, signs: Signs| -> Res<Lit> {
            let (constraint, positive) = Constraint::of_atom(&Atom { poly: Poly::offset(var, &end.into()), signs });
            Ok(Lit::new(self.intern(constraint)?, positive))
        };
        let (down, up) = (side(floor.clone(), Signs::LE)?, side(floor + &Int::ONE, Signs::GE)?);
        match (self.core.value(down), self.core.value(up)) {
            (None, None) => self.core.decide(if value.sign() > 0 { down } else { up }),
            (Some(false), None) => self.core.imply(up, Reason::Theory([down].as_slice().into())),
            (None, Some(false)) => self.core.imply(down, Reason::Theory([up].as_slice().into())),
            (Some(false), Some(false)) => self.resolve(&[down, up])?,
            _ => return Err(fault("a true bound has not narrowed its variable")),
        }
        Ok(())
    }

    /// The open literals of each unsatisfied clause that depends on `var` alone.
    fn univariate_clauses(&self, var: Var) -> Res<Vec<Vec<Lit>>> {
        let is_unit = |lit: Lit| self.core.value(lit).is_none() && self.constraints.unit_var(lit.var()) == Some(var);
        let mut clauses = Vec::new();
        charge(self.constraints.with(var).len() / 2)?;
        for lit in self.constraints.with(var).iter().map(|&atom| Lit::new(atom, true)).filter(|&lit| is_unit(lit)) {
            for clause in self.core.clauses_led_by(lit).chain(self.core.clauses_led_by(!lit)) {
                charge(2)?;
                if clause.iter().all(|&lit| self.core.value(lit) == Some(false) || is_unit(lit)) {
                    clauses.push(clause.iter().copied().filter(|&lit| is_unit(lit)).collect());
                }
            }
        }
        Ok(clauses)
    }

    /// Of some open literals, one that leaves its variable a value, if there is one.
    pub(super) fn most_promising(&mut self, lits: &[Lit]) -> Res<Lit> {
        for &lit in lits {
            if let Some(var) = self.constraints.unit_var(lit.var()) {
                let allowed = self.constraints.get(lit.var()).solutions(lit.is_positive(), var, &mut self.sample)?;
                if !self.feasible.of(var).map_or_else(|| allowed.is_empty(), |left| left.intersect(&allowed).is_empty())
                {
                    return Ok(lit);
                }
            }
        }
        Ok(lits[0])
    }
}

fn is_one_rational(set: &IntervalSet) -> bool {
    set.is_finite() && set.intervals().len() == 1 && set.closed_ends().all(|value| value.is_rational())
}
