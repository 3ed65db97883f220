//! Clauses in the order in which they were derived, each with its reason.

use super::Why;
use crate::algebra::{Poly, Sign, Signs, Var};
use crate::budget::{Res, charge, count_ticks};
use crate::formula::{Atom, Formula};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use std::ops::Not;

/// Polynomials are primitive and not constant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    True,
    Bool(Var),
    Sign(Poly, Sign),
    /// The sign of the variable minus the polynomial's root of this index, which exists.
    Root(Poly, Var, usize, Sign),
}

/// A claim of one journal, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(u32);

impl Literal {
    pub const TRUE: Literal = Literal(0);
    pub const FALSE: Literal = Literal(1);

    pub fn claim(self) -> usize {
        self.0 as usize / 2
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// Itself for `true`, else its negation.
    pub fn with(self, truth: bool) -> Literal {
        if truth { self } else { !self }
    }
}

impl Not for Literal {
    type Output = Literal;
    fn not(self) -> Literal {
        Literal(self.0 ^ 1)
    }
}

pub struct Journal {
    claims: IndexSet<Claim, FxBuildHasher>,
    /// Each clause is ascending, and keeps its first reason.
    pub(super) steps: IndexMap<Box<[Literal]>, Why, FxBuildHasher>,
}

impl Default for Journal {
    fn default() -> Journal {
        Journal { claims: IndexSet::from_iter([Claim::True]), steps: IndexMap::default() }
    }
}

impl Journal {
    pub fn literal(&mut self, claim: Claim) -> Literal {
        count_ticks(5);
        Literal(2 * self.claims.insert_full(claim).0 as u32)
    }

    /// That any polynomial has one of the signs.
    pub fn compare(&mut self, poly: &Poly, signs: Signs) -> Literal {
        self.of_formula(&Formula::atom(poly, signs))
    }

    pub fn of_atom(&mut self, atom: &Atom) -> Literal {
        let sign = atom.signs.single().or((!atom.signs).single()).unwrap_or(0);
        self.literal(Claim::Sign(atom.poly.clone(), sign)).with(atom.signs.contains(sign))
    }

    /// For a literal or a constant.
    pub fn of_formula(&mut self, formula: &Formula) -> Literal {
        match formula {
            Formula::Atom(atom) => self.of_atom(atom),
            Formula::Bool(var, value) => self.literal(Claim::Bool(*var)).with(*value),
            _ => Literal::TRUE.with(*formula == Formula::TRUE),
        }
    }

    pub fn claim_count(&self) -> usize {
        self.claims.len()
    }

    pub fn claim(&self, literal: Literal) -> &Claim {
        &self.claims[literal.claim()]
    }

    pub fn atom(&self, literal: Literal) -> Option<Atom> {
        let Claim::Sign(poly, sign) = self.claim(literal) else { return None };
        let signs = Signs::of(*sign);
        Some(Atom { poly: poly.clone(), signs: if literal.is_positive() { signs } else { !signs } })
    }

    /// For a literal that is not about a root.
    pub fn formula(&self, literal: Literal) -> Formula {
        match self.claim(literal) {
            Claim::Bool(var) => Formula::Bool(*var, literal.is_positive()),
            _ => self.atom(literal).map_or(Formula::Const(literal.is_positive()), Formula::Atom),
        }
    }

    /// Sorted and without `FALSE`. `None` if the clause is trivially true.
    pub fn tidy(clause: impl IntoIterator<Item = Literal>) -> Option<Vec<Literal>> {
        let mut clause: Vec<Literal> = clause.into_iter().filter(|&literal| literal != Literal::FALSE).collect();
        count_ticks(10 + 3 * clause.len());
        clause.sort_unstable();
        clause.dedup();
        let is_trivial = clause.first() == Some(&Literal::TRUE) || clause.windows(2).any(|pair| pair[0] == !pair[1]);
        (!is_trivial).then_some(clause)
    }

    pub fn record(&mut self, clause: impl IntoIterator<Item = Literal>, why: Why) {
        if let Some(clause) = Journal::tidy(clause) {
            self.steps.entry(clause.into()).or_insert(why);
        }
    }

    /// For a disjunction of literals.
    pub fn record_formula(&mut self, clause: &Formula, why: Why) {
        let literals: Vec<Literal> = clause.disjuncts().iter().map(|literal| self.of_formula(literal)).collect();
        self.record(literals, why);
    }

    /// Appends the steps of a search that started from clauses of this journal.
    pub fn absorb(&mut self, other: Journal) -> Res<()> {
        let own: Vec<Literal> = other.claims.into_iter().map(|claim| self.literal(claim)).collect();
        for (clause, why) in other.steps {
            charge(clause.len())?;
            self.record(clause.iter().map(|literal| own[literal.claim()].with(literal.is_positive())), why);
        }
        Ok(())
    }
}
