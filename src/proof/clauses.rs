//! The clauses that a search starts from, derived from the assertions and the definitions.
//!
//! A connective's variable only has to imply its meaning in the polarities that are used (Plaisted and Greenbaum). One
//! that is used once is merged into its parent.

use super::encoding::{Definition, equal};
use super::{Claim, Encoding, Journal, Literal, Why};
use crate::algebra::{Fraction, Poly, Signs, Var};
use crate::budget::{Res, charge, recurse};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// The pairs of divisions or roots that are told to agree outside their domain.
const MAX_CONGRUENCES: usize = 2000;

struct Builder<'a> {
    journal: &'a mut Journal,
    definitions: &'a IndexSet<Definition, FxBuildHasher>,
    /// By claim.
    uses: FxHashMap<usize, usize>,
    clauses: Vec<Vec<Literal>>,
}

pub fn clauses_of(encoding: &mut Encoding) -> Res<Vec<Vec<Literal>>> {
    let Encoding { journal, definitions, asserted, .. } = encoding;
    let mut builder = Builder { journal, definitions, uses: FxHashMap::default(), clauses: vec![] };
    for literal in definitions.iter().flat_map(parts_of).chain(asserted.iter().copied()) {
        *builder.uses.entry(literal.claim()).or_default() += 1;
    }
    for &literal in asserted.iter() {
        builder.journal.record([literal], Why::Asserted);
        builder.require(Literal::FALSE, literal)?;
    }
    for (var, definition) in (0..).zip(definitions.iter()) {
        builder.define(var, definition)?;
    }
    builder.add_congruences()?;
    let (mut done, mut next) = (FxHashSet::default(), 0);
    while let Some(clause) = builder.clauses.get(next).cloned() {
        for literal in clause.into_iter().filter(|&literal| done.insert(literal)) {
            builder.unfold(!literal, literal)?;
        }
        next += 1;
    }
    Ok(builder.clauses)
}

/// Those that are needed in both polarities are listed twice.
fn parts_of(definition: &Definition) -> Vec<Literal> {
    match *definition {
        Definition::And(ref parts) => parts.clone(),
        Definition::Choice(condition, then, otherwise) => vec![condition, condition, then, otherwise],
        Definition::RealChoice(condition, ..) => vec![condition, condition],
        _ => vec![],
    }
}

impl<'a> Builder<'a> {
    fn gate(&self, literal: Literal) -> Option<(Var, &'a Definition)> {
        let &Claim::Bool(var) = self.journal.claim(literal) else { return None };
        Some((var, &self.definitions[var as usize])).filter(|(_, own)| !matches!(own, Definition::Bool(_)))
    }

    fn is_private(&self, literal: Literal) -> bool {
        self.gate(literal).is_some() && self.uses.get(&literal.claim()) == Some(&1)
    }

    fn add(&mut self, clause: Vec<Literal>, why: Why) {
        self.clauses.extend(Journal::tidy(clause.iter().copied()));
        self.journal.record(clause, why);
    }

    /// Adds clauses for `escape ∨ literal`, which follows by unit propagation.
    fn require(&mut self, escape: Literal, literal: Literal) -> Res<()> {
        if self.is_private(literal) {
            return recurse(|| self.unfold(escape, literal));
        }
        self.add(vec![escape, literal], Why::Resolvent);
        Ok(())
    }

    /// The same, by the parts of the literal if it is a connective.
    fn unfold(&mut self, escape: Literal, literal: Literal) -> Res<()> {
        charge(10)?;
        match self.gate(literal) {
            Some((var, Definition::And(parts))) if literal.is_positive() => {
                for &part in parts {
                    self.journal.record([!literal, part], Why::Gate(var));
                    self.require(escape, part)?;
                }
            }
            Some((_, Definition::And(_))) => {
                let mut clause = vec![escape];
                self.add_disjuncts(literal, &mut clause)?;
                self.add(clause, Why::Resolvent);
            }
            Some((var, &Definition::Choice(condition, then, otherwise))) => {
                for (unless, part) in [(!condition, then), (condition, otherwise)] {
                    let part = part.with(literal.is_positive());
                    self.journal.record([!literal, unless, part], Why::Gate(var));
                    self.add(vec![escape, unless, part], Why::Resolvent);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn add_disjuncts(&mut self, disjunction: Literal, clause: &mut Vec<Literal>) -> Res<()> {
        let Some((var, Definition::And(parts))) = self.gate(disjunction).filter(|_| !disjunction.is_positive()) else {
            clause.push(disjunction);
            return Ok(());
        };
        charge(5 * parts.len())?;
        self.journal.record(parts.iter().map(|&part| !part).chain([!disjunction]), Why::Gate(var));
        for &part in parts {
            if self.is_private(part) { recurse(|| self.add_disjuncts(!part, clause))? } else { clause.push(!part) }
        }
        Ok(())
    }

    fn define(&mut self, var: Var, definition: &Definition) -> Res<()> {
        charge(10)?;
        let (own, journal) = (Fraction::from(Poly::var(var)), &mut *self.journal);
        let clauses = match definition {
            Definition::RealChoice(condition, then, otherwise) => {
                vec![vec![!*condition, equal(journal, &own, then)], vec![*condition, equal(journal, &own, otherwise)]]
            }
            Definition::Quotient(dividend, divisor) => {
                vec![vec![journal.compare(&divisor.num, Signs::EQ), equal(journal, &own.mul(divisor)?, dividend)]]
            }
            Definition::Radical(radicand, degree) if degree % 2 == 1 => {
                vec![vec![equal(journal, &own.pow(*degree)?, radicand)]]
            }
            Definition::Radical(radicand, degree) => {
                let facts = [equal(journal, &own.pow(*degree)?, radicand), journal.compare(&own.num, Signs::GE)];
                facts.map(|fact| vec![journal.compare(&radicand.num, Signs::LT), fact]).into()
            }
            _ => vec![],
        };
        clauses.into_iter().for_each(|clause| self.add(clause, Why::Defined(var)));
        Ok(())
    }

    /// Within its domain an operator's definition implies the congruence, so the search only gets it for outside.
    fn add_congruences(&mut self) -> Res<()> {
        let is_partial = |(_, definition): &(Var, &Definition)| match definition {
            Definition::Radical(radicand, degree) => {
                degree % 2 == 0 && radicand.as_constant().is_none_or(|value| value.sign() < 0)
            }
            other => matches!(other, Definition::Quotient(..)),
        };
        let partial: Vec<(Var, &Definition)> = (0..).zip(self.definitions).filter(is_partial).collect();
        let pairs = (0..partial.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        for ((first, a), (second, b)) in pairs.take(MAX_CONGRUENCES).map(|(i, j)| (partial[i], partial[j])) {
            charge(100)?;
            let journal = &mut *self.journal;
            let (mut clause, is_inside) = match (a, b) {
                (Definition::Quotient(a, b), Definition::Quotient(c, d)) => {
                    (vec![!equal(journal, a, c), !equal(journal, b, d)], journal.compare(&b.num, Signs::NE))
                }
                (Definition::Radical(a, m), Definition::Radical(b, n)) if m == n => {
                    (vec![!equal(journal, a, b)], journal.compare(&a.num, Signs::GE))
                }
                _ => continue,
            };
            clause.push(journal.compare(&Poly::var(first).sub(&Poly::var(second)), Signs::EQ));
            journal.record(clause.iter().copied(), Why::Congruent(first, second));
            clause.push(is_inside);
            self.add(clause, Why::Resolvent);
        }
        Ok(())
    }
}
