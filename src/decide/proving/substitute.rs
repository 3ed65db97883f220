//! Solves the equations that preprocessing would, with a lemma for each atom that changes.

use crate::algebra::{Poly, Signs, Var};
use crate::budget::{Res, charge};
use crate::decide::preprocess::{SubstitutionDepth, solved_equations};
use crate::formula::Atom;
use crate::proof::{Journal, Literal, Why, put_in};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Each equation holds none of the earlier variables.
#[derive(Default)]
struct Solved(IndexMap<Var, Poly, FxBuildHasher>);

impl Solved {
    /// A literal without the solved variables that the given one implies.
    fn rewrite(&self, literal: Literal, journal: &mut Journal) -> Res<Literal> {
        let Some(Atom { poly, signs }) = journal.atom(literal) else { return Ok(literal) };
        let (mut rest, mut used) = (poly.clone(), Vec::new());
        while let Some(position) = rest.vars().filter_map(|var| self.0.get_index_of(&var)).min()
            && let Some((&var, equation)) = self.0.get_index(position)
        {
            charge(10 + rest.len())?;
            rest = put_in(&rest, var, equation)?.0;
            used.push((var, equation.clone()));
        }
        let rewritten = journal.compare(&rest, signs);
        let unless: Vec<Literal> = used.iter().map(|(_, equation)| journal.compare(equation, Signs::NE)).collect();
        journal.record(unless.into_iter().chain([!literal, rewritten]), Why::Substitution(poly, used.into()));
        Ok(rewritten)
    }
}

/// Whether any was solved.
pub fn solve_equations(clauses: &mut Vec<Vec<Literal>>, depth: SubstitutionDepth, journal: &mut Journal) -> Res<bool> {
    let mut solved = Solved::default();
    for (equation, var) in solved_equations(&super::formula_of(clauses, journal), depth)? {
        let literal = journal.compare(&equation, Signs::EQ);
        let literal = solved.rewrite(literal, journal)?;
        solved.0.extend(journal.atom(literal).map(|atom| (var, atom.poly)));
    }
    if solved.0.is_empty() {
        return Ok(false);
    }
    let mut rewritten: FxHashMap<Literal, Literal> = FxHashMap::default();
    for mut clause in std::mem::take(clauses) {
        for literal in &mut clause {
            charge(5)?;
            let old = *literal;
            *literal = rewritten.get(&old).copied().map_or_else(|| solved.rewrite(old, journal), Ok)?;
            rewritten.insert(old, *literal);
        }
        journal.record(clause.iter().copied(), Why::Resolvent);
        clauses.extend(Journal::tidy(clause));
    }
    Ok(true)
}
