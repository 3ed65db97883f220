//! Rewrites atoms modulo the Gröbner basis of the equations around them, as in Dolzmann and Sturm's Gröbner simplifier.
//!
//! A part of a conjunction matters only where its sibling equations hold, and a part of a disjunction only where its
//! sibling disequations fail. Those siblings are themselves rewritten only by equations further out. It pays for
//! geometry, where conditions on coordinates often turn out to be conditions on the given lengths alone.

use crate::algebra::{Poly, Signs, Var};
use crate::budget::{Res, try_for};
use crate::formula::{Formula, simplify};
use crate::search::ideal::Ideal;

/// Rewriting a formula modulo its equations gets this many ticks, and one Gröbner basis in it this many.
const REWRITING_TICKS: u64 = 30_000_000;
const BASIS_TICKS: u64 = 2_000_000;

struct Surroundings<'a> {
    vars: &'a [Var],
    equations: Vec<Poly>,
    ideal: Option<Ideal<'a>>,
}

/// An equivalent formula.
pub fn rewrite(formula: &Formula) -> Res<Formula> {
    let (free, mut vars) = (formula.free_vars(), formula.real_vars());
    vars.sort_by_key(|var| !free.contains(var));
    let outermost = Surroundings { vars: &vars, equations: vec![], ideal: None };
    let rewritten = try_for(REWRITING_TICKS, || simplify(&outermost.rewrite(formula)?))?;
    Ok(rewritten.unwrap_or_else(|| formula.clone()))
}

fn is_simpler(new: &Poly, old: &Poly) -> bool {
    let size = |poly: &Poly| (poly.degrees().len(), poly.total_degree(), poly.len());
    size(new) < size(old) && new.len() <= old.len()
}

impl Surroundings<'_> {
    fn rewrite(&self, formula: &Formula) -> Res<Formula> {
        if let (Formula::Atom(atom), Some(ideal)) = (formula, &self.ideal) {
            let reduced = ideal.reduce(&atom.poly)?;
            return Ok(Formula::atom(if is_simpler(&reduced, &atom.poly) { &reduced } else { &atom.poly }, atom.signs));
        }
        let signs = if formula.is_and() { Signs::EQ } else { Signs::NE };
        let is_assumed = |part: &Formula| part.as_atom().is_some_and(|atom| atom.signs == signs);
        let own = formula.children().iter().filter(|part| is_assumed(part)).filter_map(Formula::as_atom);
        let equations: Vec<Poly> = self.equations.iter().cloned().chain(own.map(|atom| atom.poly.clone())).collect();
        let has_new = (formula.is_and() || formula.is_or()) && equations.len() > self.equations.len();
        let ideal = if has_new { try_for(BASIS_TICKS, || Ideal::new(&equations, self.vars))? } else { None };
        let Some(ideal) = ideal else { return formula.map_children(|part| self.rewrite(part)) };

        let mut implied = ideal.linear_members();
        let linear: Vec<Poly> = equations.iter().filter(|poly| poly.is_linear()).cloned().collect();
        let known = Ideal::new(&linear, self.vars)?;
        implied.retain(|poly| !known.reduce(poly).is_ok_and(|rest| rest.is_zero()));
        let inner = Surroundings { vars: self.vars, equations, ideal: Some(ideal) };
        let parts = formula.map_children(|part| if is_assumed(part) { self } else { &inner }.rewrite(part))?;
        let implied = implied.iter().map(|poly| Formula::atom(poly, signs));
        Ok(Formula::junction(formula.is_and(), implied.chain([parts])))
    }
}
