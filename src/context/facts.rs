//! The stack as formulas. Each assertion is lowered once, into conjuncts that stay until its level goes.

use crate::algebra::Var;
use crate::budget::{Res, charge};
use crate::formula::{Formula, simplify};
use crate::lower::{Lowering, Mark};
use crate::term::{TermId, Terms};

/// The negation of a refuted clause is kept only up to this size.
const MAX_IMPLIED_SIZE: usize = 40;

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    /// A conjunct of its owner.
    Asserted,
    /// The definition of a variable that lowering made. It restricts no older one.
    Definition,
    /// A congruence, which is true in every model.
    Lemma,
    /// It follows from the older facts, and only serves as a short cut to refutations.
    Implied,
}

pub struct Fact {
    pub formula: Formula,
    pub source: Source,
    /// The assertion with which the fact is taken back.
    pub owner: usize,
    /// The free variables, once the fact is indexed.
    pub vars: Vec<Var>,
}

/// Some facts cannot hold together.
pub struct Refutation {
    /// The newest assertion that it needs. It lasts as long as that one.
    pub newest: usize,
    /// Of the tracked entries of the stack, it needs none but these.
    pub blamed: Vec<usize>,
    pub var_count: usize,
}

/// The state before an assertion was lowered.
#[derive(Clone, Copy)]
pub struct Start {
    pub lowering: Mark,
    pub facts: usize,
}

#[derive(Default)]
pub struct Facts {
    pub lowering: Lowering,
    pub all: Vec<Fact>,
    starts: Vec<Start>,
    /// For each variable, the indexed facts that hold it, in order.
    uses: Vec<Vec<usize>>,
    /// How many facts are indexed, how many an earlier check has seen, and how many of those are simplified.
    indexed: usize,
    pub seen: usize,
    simplified: usize,
    implied: usize,
}

impl Facts {
    pub fn lowered_count(&self) -> usize {
        self.starts.len()
    }

    /// Lowers the entries that are new.
    pub fn lower(&mut self, terms: &Terms, entries: &[TermId]) -> Res<()> {
        for &entry in &entries[self.starts.len()..] {
            let start = Start { lowering: self.lowering.mark(), facts: self.all.len() };
            let lowered = self.lowering.of(terms).formula(entry, true);
            let formula = lowered.inspect_err(|_| self.lowering.roll_back(start.lowering))?;
            self.starts.push(start);
            for definition in self.lowering.take_definitions() {
                self.add(&definition, Source::Definition);
            }
            self.add(&formula, Source::Asserted);
        }
        Ok(())
    }

    pub fn add(&mut self, formula: &Formula, source: Source) {
        let owner = self.starts.len().saturating_sub(1);
        let facts = formula.conjuncts().iter().map(|part| Fact { formula: part.clone(), source, owner, vars: vec![] });
        self.all.extend(facts);
        self.implied += if source == Source::Implied { formula.conjuncts().len() } else { 0 };
    }

    /// Indexes the new facts. Those that have outlived a check are likely to meet many more, so they are simplified.
    pub fn index(&mut self) -> Res<()> {
        while self.simplified < self.seen {
            let fact = &mut self.all[self.simplified];
            fact.formula = simplify(&fact.formula)?;
            self.simplified += 1;
        }
        self.uses.resize_with(self.lowering.var_count() as usize, Vec::new);
        while let Some(fact) = self.all.get_mut(self.indexed) {
            charge(5)?;
            fact.vars = fact.formula.free_vars();
            fact.vars.iter().for_each(|&var| self.uses[var as usize].push(self.indexed));
            self.indexed += 1;
        }
        Ok(())
    }

    pub fn with(&self, var: Var) -> &[usize] {
        self.uses.get(var as usize).map_or(&[], Vec::as_slice)
    }

    /// Whether a model has to be held against the fact.
    pub fn is_binding(&self, fact: usize) -> bool {
        self.all[fact].source != Source::Implied
    }

    pub fn binding(&self) -> Vec<usize> {
        (0..self.all.len()).filter(|&fact| self.is_binding(fact)).collect()
    }

    pub fn conjunction(&self, facts: &[usize]) -> Formula {
        Formula::and(facts.iter().map(|&fact| self.all[fact].formula.clone()))
    }

    /// The state before this assertion, if it has been lowered.
    pub fn start_of(&self, assertion: usize) -> Option<Start> {
        self.starts.get(assertion).copied()
    }

    /// Keeps the facts of the first `count` assertions, and the lemmas about their variables. `refutation` is one
    /// that goes with the others.
    pub fn keep_assertions(&mut self, count: usize, refutation: Option<&Refutation>) {
        let Some(start) = self.start_of(count) else { return };
        for fact in self.all[start.facts.min(self.indexed)..self.indexed].iter().rev() {
            for &var in &fact.vars {
                self.uses[var as usize].pop();
            }
        }
        let dropped = self.all.split_off(start.facts);
        self.starts.truncate(count);
        self.lowering.roll_back(start.lowering);
        for counter in [&mut self.indexed, &mut self.seen, &mut self.simplified] {
            *counter = start.facts.min(*counter);
        }
        self.implied -= dropped.iter().filter(|fact| fact.source == Source::Implied).count();
        if count == 0 {
            return;
        }
        for lemma in dropped.iter().filter(|fact| fact.source == Source::Lemma) {
            if self.knows_variables_of(&lemma.formula) {
                self.add(&lemma.formula, Source::Lemma);
            }
        }
        refutation.inspect(|refutation| self.learn(&dropped, refutation));
    }

    fn knows_variables_of(&self, formula: &Formula) -> bool {
        formula.occurrences().all(|var| var < self.lowering.var_count())
    }

    /// If the dropped facts are one clause, and were refuted, then the others imply that each of its literals is
    /// false. That is worth keeping if it sums up facts about further variables, as a proved invariant does.
    fn learn(&mut self, dropped: &[Fact], refutation: &Refutation) {
        let mut premises = dropped.iter().filter(|fact| matches!(fact.source, Source::Asserted | Source::Definition));
        let (Some(Fact { formula, .. }), None) = (premises.next(), premises.next()) else { return };
        let is_short_clause = formula.size() <= MAX_IMPLIED_SIZE && formula.disjuncts().iter().all(Formula::is_literal);
        let has_room = 2 * self.implied < self.all.len();
        if is_short_clause
            && has_room
            && self.knows_variables_of(formula)
            && refutation.var_count > formula.vars().len()
        {
            self.add(&formula.negated(), Source::Implied);
        }
    }
}
