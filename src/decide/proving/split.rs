//! Takes atoms apart: a product into its factors, and a sum whose terms cannot cancel into those terms.

use super::simplify::Units;
use crate::algebra::{Poly, Signs, cache};
use crate::budget::{Res, charge};
use crate::formula::{Atom, Formula};
use crate::proof::{Journal, Literal, Summand, Why};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// A clause with more literals than this is not copied for each piece of one of its atoms.
const MAX_COPIED_LITERALS: usize = 3;
/// A sum with more terms than this is not taken apart.
const MAX_SPLIT_TERMS: usize = 64;

/// Clauses whose conjunction is equivalent to an atom, under the units.
type Pieces = Vec<Vec<Literal>>;
/// The pieces, the facts that they rest on, and the polynomial as a sum.
type Split = (Pieces, Vec<Literal>, Vec<Summand>);

impl Units<'_> {
    /// Whether any atom was taken apart.
    pub fn split(&mut self, clauses: &mut Vec<Vec<Literal>>) -> Res<bool> {
        let (mut known, mut has_changed) = (FxHashMap::<Literal, Option<Pieces>>::default(), false);
        for clause in std::mem::take(clauses) {
            let mut copies = vec![vec![]];
            for &literal in &clause {
                charge(10)?;
                if let Entry::Vacant(entry) = known.entry(literal) {
                    entry.insert(self.pieces(literal)?);
                }
                let is_cheap =
                    |pieces: &&Pieces| pieces.len() == 1 || (copies.len() == 1 && clause.len() <= MAX_COPIED_LITERALS);
                let Some(pieces) = known[&literal].as_ref().filter(is_cheap) else {
                    copies.iter_mut().for_each(|copy| copy.push(literal));
                    continue;
                };
                has_changed = true;
                copies = copies
                    .iter()
                    .flat_map(|copy| pieces.iter().map(move |piece| [&copy[..], piece].concat()))
                    .collect();
            }
            for copy in copies {
                self.journal.record(copy.iter().copied(), Why::Resolvent);
                clauses.extend(Journal::tidy(copy));
            }
        }
        Ok(has_changed)
    }

    fn pieces(&mut self, literal: Literal) -> Res<Option<Pieces>> {
        let Some(atom) = self.journal.atom(literal) else { return Ok(None) };
        let found = self.terms_of(&atom).map_or_else(|| self.factors_of(&atom), |found| Ok(Some(found)))?;
        Ok(found.map(|(pieces, facts, mut sum)| {
            sum.push(Summand::new(-1, [&atom.poly]));
            for piece in &pieces {
                let unless = facts.iter().chain([&literal]).map(|&fact| !fact);
                self.journal.record(unless.chain(piece.iter().copied()), Why::Sum(sum.clone()));
            }
            pieces
        }))
    }

    /// The signs that the units leave a primitive polynomial, and the literal that says so.
    fn side_of(&mut self, poly: &Poly) -> (Signs, Literal) {
        let holds =
            |&signs: &Signs| Formula::atom(poly, signs).as_atom().and_then(|atom| self.truth(atom)) == Some(true);
        let signs = [Signs::GT, Signs::LT, Signs::GE, Signs::LE].into_iter().find(holds).unwrap_or(Signs::ALL);
        (signs, self.journal.compare(poly, signs))
    }

    /// Terms of one sign add up to zero only if each is zero.
    fn terms_of(&mut self, atom: &Atom) -> Option<Split> {
        let possible = Some(atom).filter(|atom| (2..=MAX_SPLIT_TERMS).contains(&atom.poly.len()));
        let possible = possible.map(|atom| self.signs_by_terms(&atom.poly))?;
        if !matches!(possible, Signs::GE | Signs::LE) || atom.signs & possible != Signs::EQ {
            return None;
        }
        let (mut pieces, mut facts, mut sum) = (Vec::new(), Vec::new(), Vec::new());
        for (monomial, coefficient) in atom.poly.terms() {
            let term = Poly::monomial(monomial);
            // A variable that is zero keeps to both sides, so the side has to be asked for.
            let side = Atom { poly: term.clone(), signs: possible.times(coefficient.sign()) };
            self.truth(&side).filter(|&holds| holds)?;
            facts.push(self.journal.of_atom(&side));
            pieces.push(vec![self.journal.compare(&term, Signs::EQ)]);
            sum.push(Summand::new(coefficient.clone(), [&term]));
        }
        Some((pieces, facts, sum))
    }

    /// A factor that keeps to one side either vanishes or multiplies the rest by a known sign.
    fn factors_of(&mut self, atom: &Atom) -> Res<Option<Split>> {
        let factors = if atom.poly.is_linear() { None } else { cache::cheap_factors(&atom.poly)? };
        let Some(factors) = factors.filter(|factors| !matches!(factors[..], [(_, 1)])) else { return Ok(None) };
        let (is_weak, is_equation) = (atom.signs.contains(0), matches!(atom.signs, Signs::EQ | Signs::NE));
        let (mut signs, mut parts, mut facts) = (atom.signs, Vec::new(), Vec::new());
        let (mut powers, mut changing) = (Vec::new(), Vec::new());
        for (factor, exponent) in factors.iter().cloned() {
            let (side, fact) = self.side_of(&factor);
            if !is_equation && side.pow(exponent) == Signs::ALL {
                changing.push((factor, exponent));
                continue;
            }
            signs = signs.times(if side.pow(exponent).contains(1) { 1 } else { -1 });
            parts.push(self.journal.compare(&factor, if is_weak { Signs::EQ } else { Signs::NE }));
            facts.push(fact);
            powers.push((factor, exponent));
        }
        if changing.len() > 1 {
            if powers.is_empty() {
                return Ok(None);
            }
            let product =
                changing.iter().try_fold(Poly::one(), |product, (factor, e)| product.mul(&factor.pow(*e)?))?;
            changing = vec![(product, 1)];
        }
        if !is_equation {
            parts.push(self.journal.compare(&changing.first().map_or(Poly::one(), |(rest, _)| rest.clone()), signs));
        }
        let pieces = if is_weak { vec![parts] } else { parts.into_iter().map(|part| vec![part]).collect() };
        Ok(Some((pieces, facts, vec![Summand { weight: 1.into(), factors: [powers, changing].concat() }])))
    }
}
