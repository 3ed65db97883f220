//! Prenex form with as few alternations as the nesting allows.

use crate::algebra::{Monomial, Var};
use crate::budget::{Res, recurse};
use crate::formula::{Formula, Variables};
use rustc_hash::FxHashMap;

pub struct Prenex {
    pub free: Vec<Var>,
    /// Even blocks are existential, odd ones universal. The first may be empty.
    pub blocks: Vec<Vec<Var>>,
    pub matrix: Formula,
}

impl Prenex {
    pub fn new(formula: &Formula, fresh: &mut Variables) -> Res<Prenex> {
        let mut blocks = vec![vec![]];
        let matrix = pull(formula, 0, &FxHashMap::default(), &mut blocks, fresh)?;
        Ok(Prenex { free: formula.free_vars(), blocks, matrix })
    }
}

/// Copies of one subformula bind the same variables, so every binder gets new ones.
fn pull(
    formula: &Formula,
    block: usize,
    renamed: &FxHashMap<Var, Var>,
    blocks: &mut Vec<Vec<Var>>,
    fresh: &mut Variables,
) -> Res<Formula> {
    match formula {
        Formula::Quantified(q) => {
            let block = block + usize::from(block.is_multiple_of(2) != q.is_existential);
            blocks.resize(blocks.len().max(block + 1), vec![]);
            let mut renamed = renamed.clone();
            for &var in &q.vars {
                blocks[block].push(*renamed.entry(var).insert_entry(fresh.var()).get());
            }
            recurse(|| pull(&q.body, block, &renamed, blocks, fresh))
        }
        _ if formula.is_literal() => Ok(rename(formula, |var| renamed.get(&var).copied().unwrap_or(var))),
        _ => formula.map_children(|part| pull(part, block, renamed, blocks, fresh)),
    }
}

/// The literal with other variables.
pub fn rename(literal: &Formula, name: impl Fn(Var) -> Var) -> Formula {
    let renamed = |monomial: &Monomial| {
        monomial.powers().fold(Monomial::one(), |product, (var, e)| product.times(&Monomial::power(name(var), e)))
    };
    match literal {
        Formula::Bool(var, value) => Formula::Bool(name(*var), *value),
        Formula::Atom(atom) => Formula::atom(&atom.poly.map_monomials(renamed), atom.signs),
        _ => literal.clone(),
    }
}
