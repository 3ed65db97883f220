//! The simplifier, after Dolzmann and Sturm, "Simplification of Quantifier-Free Formulae over Ordered
//! Fields" (1997). The literals of a conjunction, or the negated literals of a disjunction, join a theory
//! under which their siblings are simplified. The result is equivalent to the input.
//!
//! Why: a part of a conjunction matters only where its siblings are true, and a part of a disjunction only where they
//! are false. Each literal is rewritten under earlier literals alone, so no two can be dropped on each other's word.

use super::theory::{Range, Theory};
use super::{Atom, Formula};
use crate::algebra::{Poly, Signs, cache};
use crate::budget::{Res, charge, recurse};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// New literals restart a junction's simplification; the cap keeps long chains from taking quadratic time.
const MAX_ROUNDS: usize = 6;

pub fn simplify(formula: &Formula) -> Res<Formula> {
    simplify_under(formula, &mut Theory::default())
}

pub fn simplify_under(formula: &Formula, theory: &mut Theory) -> Res<Formula> {
    charge(4)?;
    match formula {
        Formula::Const(_) => Ok(formula.clone()),
        Formula::Bool(var, value) => {
            Ok(theory.boolean(*var).map_or_else(|| formula.clone(), |known| Formula::Const(known == *value)))
        }
        Formula::Atom(atom) => match rewrite_atom(atom, theory)? {
            rewritten if rewritten.children().is_empty() => Ok(rewritten),
            rewritten => recurse(|| simplify_under(&rewritten, theory)),
        },
        Formula::Quantified(_) => formula.map_children(|body| simplify_under(body, theory)),
        Formula::And(parts) | Formula::Or(parts) => {
            let mark = theory.mark();
            let result = recurse(|| simplify_junction(formula.is_and(), parts.to_vec(), theory));
            theory.undo(mark);
            result
        }
    }
}

/// Bounds on variables first, then by size: a literal is simplified only under those before it.
fn rank(formula: &Formula) -> (u32, usize) {
    match formula {
        Formula::Atom(atom) => (atom.poly.total_degree(), atom.poly.degrees().len()),
        _ => (0, 0),
    }
}

fn simplify_junction(is_and: bool, mut parts: Vec<Formula>, theory: &mut Theory) -> Res<Formula> {
    let mark = theory.mark();
    for round in 1.. {
        theory.undo(mark);
        let (literals, mut compound): (Vec<_>, Vec<_>) = parts.into_iter().partition(Formula::is_literal);
        let mut level = Level { is_and, verbatim: vec![], cores: IndexMap::default(), learnt_late: false };
        if !level.add_literals(literals, &mut compound, theory)? {
            return Ok(Formula::Const(!is_and));
        }
        let mut rest = Vec::with_capacity(compound.len());
        for part in &compound {
            let simplified = simplify_under(part, theory)?;
            for piece in simplified.parts(is_and) {
                if !piece.is_literal() {
                    rest.push(piece.clone());
                } else if level.assume(piece, theory) {
                    level.learnt_late = true;
                } else {
                    return Ok(Formula::Const(!is_and));
                }
            }
            if simplified == Formula::Const(!is_and) {
                return Ok(simplified);
            }
        }
        rest.sort();
        rest.dedup();
        parts = level.literals(theory);
        parts.extend(rest);
        if !level.learnt_late || round == MAX_ROUNDS {
            break;
        }
    }
    Ok(Formula::junction(is_and, parts))
}

/// The literals of one junction.
struct Level {
    is_and: bool,
    /// The literals that no range stands for.
    verbatim: Vec<Formula>,
    /// For each polynomial: its range outside this junction, and the atoms on it inside.
    cores: IndexMap<Poly, (Range, smallvec::SmallVec<[Poly; 2]>), FxBuildHasher>,
    learnt_late: bool,
}

impl Level {
    /// False if the literals decide the junction.
    fn add_literals(
        &mut self,
        mut literals: Vec<Formula>,
        compound: &mut Vec<Formula>,
        theory: &mut Theory,
    ) -> Res<bool> {
        literals.sort_by_cached_key(rank);
        for literal in &literals {
            let simplified = match literal {
                Formula::Atom(atom) => rewrite_atom(atom, theory)?,
                _ => simplify_under(literal, theory)?,
            };
            if simplified == Formula::Const(!self.is_and) {
                return Ok(false);
            }
            for piece in simplified.parts(self.is_and) {
                self.learnt_late |= piece.is_literal() && rank(piece) < rank(literal);
                if !piece.is_literal() {
                    compound.push(piece.clone());
                } else if !self.assume(piece, theory) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn assume(&mut self, literal: &Formula, theory: &mut Theory) -> bool {
        let assumed = if self.is_and { literal.clone() } else { literal.negated() };
        match &assumed {
            Formula::Atom(atom) if !theory.has_room_for(atom) => self.verbatim.push(literal.clone()),
            Formula::Atom(atom) => {
                let core = atom.poly.core().0;
                self.cores
                    .entry(core.clone())
                    .or_insert_with(|| (theory.range(core), Default::default()))
                    .1
                    .push(atom.poly.clone());
            }
            Formula::Bool(var, _) if theory.boolean(*var).is_none() => self.verbatim.push(literal.clone()),
            _ => {}
        }
        theory.assume(&assumed)
    }

    /// The fewest literals that say the same, in a canonical order.
    fn literals(&mut self, theory: &Theory) -> Vec<Formula> {
        let mut literals = std::mem::take(&mut self.verbatim);
        for (core, (outer, polys)) in &self.cores {
            for (value, signs) in theory.range(core).beyond(outer) {
                let signs = (if self.is_and { signs } else { !signs }) & outer.signs_against(&value);
                let known = polys.iter().take(8).find(|poly| *poly.core().1 == value).cloned();
                let poly = known.unwrap_or_else(|| core.scale(value.den()).sub(&Poly::constant(value.num().clone())));
                literals.push(Formula::Atom(Atom { poly, signs }));
            }
        }
        literals.sort();
        literals.dedup();
        literals
    }
}

/// An equivalent of the atom under the theory, over polynomials that are no larger.
fn rewrite_atom(atom: &Atom, theory: &Theory) -> Res<Formula> {
    charge(10)?;
    let poly = &atom.poly;
    if poly.vars().any(|var| theory.value(var).is_some()) {
        return rewrite(&poly.specialize(|var| theory.value(var))?.0, atom.signs, theory);
    }
    let possible = theory.primitive_signs(poly);
    let signs = atom.signs & possible;
    if signs == Signs::NONE || signs == possible {
        return Ok(Formula::Const(signs != Signs::NONE));
    }
    if poly.len() > 1 && theory.signs_by_terms(poly) != Signs::ALL {
        // Terms of one sign cannot cancel, so the sum is zero only if each is.
        let (is_zero, relation) = if signs == Signs::EQ { (true, Signs::EQ) } else { (false, Signs::NE) };
        let term = |(monomial, _): &(_, _)| rewrite(&Poly::term(Clone::clone(monomial), 1.into()), relation, theory);
        if is_zero || poly.len() <= 8 {
            return Ok(Formula::junction(is_zero, poly.terms().iter().map(term).collect::<Res<Vec<_>>>()?));
        }
    }
    if !poly.is_linear()
        && let Some(factors) = cache::cheap_factors(poly)?
        && !matches!(factors[..], [(_, 1)])
    {
        return rewrite_product(atom, signs, &factors, theory);
    }
    Ok(Formula::Atom(Atom { poly: poly.clone(), signs }))
}

fn rewrite(poly: &Poly, signs: Signs, theory: &Theory) -> Res<Formula> {
    match Formula::atom(poly, signs) {
        Formula::Atom(atom) => rewrite_atom(&atom, theory),
        constant => Ok(constant),
    }
}

/// Splits off the factors that cannot change sign; the others stay multiplied.
///
/// A factor that is never negative, or never positive, either vanishes or multiplies the rest by a known sign. The
/// product is then zero, which settles the atom, or has the sign of the rest.
fn rewrite_product(atom: &Atom, mut signs: Signs, factors: &[(Poly, u32)], theory: &Theory) -> Res<Formula> {
    let is_weak = signs.contains(0);
    let is_equation = signs == Signs::EQ || signs == Signs::NE;
    let (mut parts, mut changing) = (Vec::new(), Vec::new());
    for (factor, multiplicity) in factors {
        let possible = theory.primitive_signs(factor).pow(*multiplicity);
        if !is_equation && Signs::NE.within(possible) {
            changing.push(factor);
        } else {
            signs = signs.times(if possible.contains(1) { 1 } else { -1 });
            parts.push(rewrite(factor, if is_weak { Signs::EQ } else { Signs::NE }, theory)?);
        }
    }
    if parts.is_empty() && factors.iter().all(|factor| factor.1 == 1) {
        return Ok(Formula::Atom(Atom { poly: atom.poly.clone(), signs }));
    }
    if !is_equation {
        let product = changing.iter().try_fold(Poly::one(), |product, factor| product.mul(factor))?;
        parts.push(rewrite(&product, signs, theory)?);
    }
    Ok(Formula::junction(!is_weak, parts))
}
