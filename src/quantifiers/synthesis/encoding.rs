//! The condition on the parameters under which an identity refutes a case.
//!
//! The identity is a weighted sum of products of premises that is the zero polynomial in the states, with some weight
//! on a positive product. Comparing coefficients leaves no states (Colón, Sankaranarayanan and Sipma, "Linear invariant
//! generation using non-linear constraint solving", 2003; Chatterjee and others, "PolyQEnt", 2025). The weight of a
//! premise with parameters multiplies them, so the condition stays linear only if that weight is one of a few numbers.

use super::MAX_PRODUCT_TERMS;
use super::cases::Case;
use super::problem::Problem;
use crate::algebra::{Int, Monomial, Poly, Signs};
use crate::budget::{Res, charge};
use crate::formula::{Formula, Variables};
use crate::search::squares::certificate::Premise;
use crate::search::squares::handelman::{self, Combination, generators};

/// Up to this many premises with parameters, every subset of them is tried; above it, pairs and the whole.
const MAX_OPEN_FOR_SUBSETS: usize = 3;
/// After 1, these ratios and their inverses are tried between the weights of two premises with parameters.
const WIDE_RATIOS: [i64; 2] = [2, 4096];
/// In one case, at most this many premises with parameters are weighted singly and in pairs.
const MAX_OPEN: usize = 12;

/// The weights of the premises with parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weights {
    /// 0 or 1, and -1 for an equation. As an identity can be scaled, this loses nothing for a single premise.
    Unit,
    /// Also a few other ratios between two premises.
    Wide,
    /// Unknowns, for their products with the other premises too.
    Free,
}

pub fn condition(problem: &Problem, case: &Case, degree: u32, weights: Weights, fresh: &mut Variables) -> Res<Formula> {
    let (fixed, states) = (without_implied(&case.fixed)?, case.states(problem));
    let mut sum = Combination::of(&generators(&fixed, &states, degree, MAX_PRODUCT_TERMS)?, fresh)?;
    let mut ways = Vec::new();
    if weights == Weights::Free {
        for premise in &case.open {
            let room = degree.saturating_sub(problem.degree_in_states(&premise.poly));
            let cofactors = if premise.is_equation() {
                generators(&[Premise { poly: Poly::one(), signs: Signs::EQ }], &states, room, MAX_PRODUCT_TERMS)?
            } else {
                generators(&fixed, &states, room, MAX_PRODUCT_TERMS)?
            };
            for cofactor in cofactors.iter().filter(|cofactor| (cofactor.signs == Signs::EQ) == premise.is_equation()) {
                let weight = sum.weight(cofactor.signs * premise.signs, fresh);
                add(&mut sum, problem, &premise.poly.mul(&cofactor.poly)?, &weight)?;
            }
        }
        ways.push(Formula::and([sum.vanishes(), Formula::atom(&sum.strict_weight().sub(&Poly::one()), Signs::GE)]));
    } else {
        for choice in choices(&case.open, weights) {
            let (mut whole, mut is_strict) = (sum.clone(), false);
            for (premise, weight) in choice {
                add(&mut whole, problem, &premise.poly.scale(&Int::from(weight)), &Monomial::one())?;
                is_strict |= premise.is_strict();
            }
            let is_positive = if is_strict { Formula::TRUE } else { Formula::atom(&sum.strict_weight(), Signs::GT) };
            ways.push(Formula::and([whole.vanishes(), is_positive]));
        }
    }
    ways.push(case.guard.negated());
    Ok(Formula::and(sum.bounds.into_iter().chain([Formula::or(ways)])))
}

fn add(sum: &mut Combination, problem: &Problem, poly: &Poly, weight: &Monomial) -> Res<()> {
    charge(20 * poly.len())?;
    for (monomial, coefficient) in poly.terms() {
        let (in_states, in_parameters) = problem.split(monomial);
        sum.add_term(in_states, (in_parameters.times(weight), coefficient.clone()));
    }
    Ok(())
}

/// The ways to weight the premises. Only an equation gets a negative weight.
fn choices(open: &[Premise], weights: Weights) -> Vec<Vec<(&Premise, i64)>> {
    let most = if open.len() <= MAX_OPEN_FOR_SUBSETS { open.len() } else { 2 };
    let mut all: Vec<Vec<(&Premise, i64)>> = vec![vec![]];
    for premise in open.iter().take(MAX_OPEN) {
        let signs: &[i64] = if premise.is_equation() { &[1, -1] } else { &[1] };
        let shorter: Vec<_> = all.iter().filter(|choice| choice.len() < most).cloned().collect();
        for choice in shorter {
            all.extend(signs.iter().map(|&sign| [&choice[..], &[(premise, sign)]].concat()));
        }
    }
    if most < open.len() {
        all.push(open.iter().map(|premise| (premise, 1)).collect());
    }
    if weights == Weights::Wide {
        for choice in all.clone() {
            let [(first, a), (second, b)] = choice[..] else { continue };
            for ratio in WIDE_RATIOS {
                all.extend([vec![(first, a * ratio), (second, b)], vec![(first, a), (second, b * ratio)]]);
            }
        }
    }
    // Had the other premises an identity of their own, no candidate would have failed the case.
    all.retain(|choice| !choice.is_empty());
    all
}

/// Drops the linear inequalities that follow from the others: their products add nothing.
fn without_implied(premises: &[Premise]) -> Res<Vec<Premise>> {
    let mut kept = premises.to_vec();
    for i in (0..kept.len()).rev() {
        if kept[i].signs != Signs::GE || !kept[i].poly.is_linear() {
            continue;
        }
        let mut opposed = kept.clone();
        opposed[i] = Premise { poly: kept[i].poly.neg(), signs: Signs::GT };
        if handelman::refutes(&opposed, 1, MAX_PRODUCT_TERMS)? {
            kept.remove(i);
        }
    }
    Ok(kept)
}
