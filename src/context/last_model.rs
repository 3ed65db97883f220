//! The model that stands from check to check, and which facts and assertions it is known to satisfy.

use super::dependents::Dependents;
use super::facts::{Facts, Start};
use crate::algebra::{Algebraic, Point, Var};
use crate::answer::Model;
use crate::budget::{Res, charge, ensure};
use crate::decide::Decider;
use crate::lower::Lowering;
use crate::quantifiers::satisfies;
use crate::term::{Function, Tables, TermId, Terms};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct LastModel {
    /// A value for each of the first `vars` variables that no quantifier binds.
    pub point: Point,
    vars: Var,
    /// Of the first `evaluated` facts, all but these are true at the point.
    pub broken: BTreeSet<usize>,
    evaluated: usize,
    /// The irrational coordinates, each with the number of facts under which no simpler one was found.
    irrational: BTreeMap<Var, usize>,
    pub model: Model,
    /// The first `verified` assertions passed the exact check, before the terms in `changed` got other values.
    verified: usize,
    changed: Vec<TermId>,
    dependents: Dependents,
}

impl LastModel {
    /// Gives new variables a value: a constant's earlier one, or zero.
    pub fn extend(&mut self, lowering: &Lowering) {
        for var in (self.vars..lowering.var_count()).filter(|&var| lowering.is_top_level(var)) {
            let earlier =
                lowering.symbol_of(var).and_then(|symbol| self.model.interpretation.value(symbol).algebraic().cloned());
            self.point.set(var, earlier.unwrap_or(Algebraic::ZERO));
        }
        self.vars = lowering.var_count();
    }

    /// Holds the new facts against the point. One with a quantifier counts as broken until a search has seen it.
    pub fn evaluate(&mut self, facts: &Facts) -> Res<()> {
        while let Some(fact) = facts.all.get(self.evaluated) {
            charge(2)?;
            if facts.is_binding(self.evaluated)
                && (fact.formula.has_quantifier() || !fact.formula.holds_at(&self.point)?)
            {
                self.broken.insert(self.evaluated);
            }
            self.evaluated += 1;
        }
        Ok(())
    }

    /// The caller has set values under which every fact holds.
    pub fn accept(&mut self, facts: &Facts) {
        self.broken.clear();
        self.evaluated = facts.all.len();
    }

    pub fn set(&mut self, var: Var, value: Algebraic, facts: &Facts) {
        if self.point.get(var).is_none_or(|old| *old == value) {
            return;
        }
        if value.is_rational() {
            self.irrational.remove(&var);
        } else {
            self.irrational.insert(var, facts.all.len());
        }
        if let Some(symbol) = facts.lowering.symbol_of(var) {
            self.model.interpretation.values.insert(symbol, value.clone().into());
            self.changed.push(symbol);
        }
        self.point.set(var, value);
    }

    pub fn set_tables(&mut self, tables: Tables, terms: &Terms) {
        let old = &self.model.interpretation.tables;
        let differs = |function: &&Function| match (old.get(*function), tables.get(*function)) {
            (Some(old), Some(new)) => !old.iter().eq(new),
            _ => true,
        };
        let mut has_operator_changed = false;
        for function in old.keys().chain(tables.keys()).filter(differs) {
            match function {
                Function::Declared(symbol) => self.changed.push(*symbol),
                Function::Operator(_) => has_operator_changed = true,
            }
        }
        if has_operator_changed {
            self.changed.extend(terms.partial());
        }
        self.model.interpretation.tables = tables;
    }

    /// The symbol's id is about to be given to another term.
    pub fn forget(&mut self, symbol: TermId) {
        self.model.interpretation.values.remove(&symbol);
    }

    /// Called before the facts from `start` on are dropped.
    pub fn keep_assertions(&mut self, count: usize, start: Start, facts: &Facts) {
        // The facts that are left may allow a rational number in place of a root.
        let loosened = self.irrational.iter().filter(|&(_, &found_at)| found_at > start.facts);
        for var in loosened.map(|(&var, _)| var).collect::<Vec<_>>() {
            self.set(var, Algebraic::ZERO, facts);
            self.evaluated = 0;
        }
        self.evaluated = self.evaluated.min(start.facts);
        while self.broken.last().is_some_and(|&last| last >= self.evaluated) {
            self.broken.pop_last();
        }
        (start.lowering.vars..self.vars).for_each(|var| self.point.unset(var));
        self.vars = self.vars.min(start.lowering.vars);
        self.verified = self.verified.min(count);
        self.dependents.keep_assertions(count);
    }

    /// The exact check. An assertion that passed it before, and holds no changed term, still has the same value.
    pub fn verify(&mut self, terms: &mut Terms, entries: &[TermId], decider: &Decider) -> Res<()> {
        let mut due = Vec::new();
        if self.verified > 0 && !self.changed.is_empty() {
            for &entry in entries.iter().take(self.verified).skip(self.dependents.assertion_count()) {
                self.dependents.add_assertion(terms, entry);
            }
            due = self.dependents.of(&self.changed)?;
        }
        due.extend(&entries[self.verified..]);
        ensure(satisfies(terms, &self.model, &due, decider)?, "a model failed the exact check")?;
        self.changed.clear();
        self.verified = entries.len();
        Ok(())
    }
}
