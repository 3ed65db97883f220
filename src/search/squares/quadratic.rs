//! One quadratic premise, decided exactly by completing squares.

use super::certificate::{Certificate, Multiplier, Premise, Summand};
use super::gram::{Definiteness, decompose};
use crate::algebra::{Int, Point, Poly, Rational, Var};
use crate::budget::Res;

/// The squares of a quadratic are completed exactly up to this many variables.
const MAX_QUADRATIC_VARS: usize = 120;
/// A quadratic is tried at this many points along a direction, each the square of the last.
const RAY_POINTS: usize = 12;

/// The polynomial as a form in its variables and, last, the constant 1.
fn definiteness(poly: &Poly) -> Res<Option<(Vec<Var>, Definiteness)>> {
    let vars: Vec<Var> = poly.vars().collect();
    if poly.total_degree() != 2 || vars.len() > MAX_QUADRATIC_VARS {
        return Ok(None);
    }
    let mut gram = vec![vec![Rational::ZERO; vars.len() + 1]; vars.len() + 1];
    for (monomial, coefficient) in poly.terms() {
        let factors = monomial.powers().rev().flat_map(|(var, exponent)| (0..exponent).map(move |_| var));
        let mut places = factors.map(|var| vars.partition_point(|&other| other < var));
        let (i, j) = (places.next().unwrap_or(vars.len()), places.next().unwrap_or(vars.len()));
        gram[i][j] = Rational::new(coefficient.clone(), Int::from(if i == j { 1 } else { 2 }));
    }
    let basis: Vec<Poly> = vars.iter().map(|&var| Poly::var(var)).chain([Poly::one()]).collect();
    Ok(Some((vars, decompose(gram, &basis)?)))
}

/// The identity that shows an inequality's polynomial to be nowhere positive, if it is so.
pub fn certificate(premise: &Premise) -> Res<Option<Certificate>> {
    let Some((_, Definiteness::Semidefinite(squares))) = definiteness(&premise.poly.neg())? else { return Ok(None) };
    let summands = vec![
        Summand::square(vec![0], Rational::ONE, Poly::one()),
        Summand { factors: vec![], multiplier: Multiplier::Squares(squares) },
    ];
    Ok(Some(Certificate { premises: vec![premise.clone()], summands }))
}

/// A point at which a quadratic is positive.
pub fn positive_point(poly: &Poly) -> Res<Option<Point>> {
    let Some((vars, Definiteness::Indefinite(vector))) = definiteness(&poly.neg())? else { return Ok(None) };
    let constant = &vector[vars.len()];
    // Without a constant part the vector is a direction, and the point lies far enough along it.
    let mut scale = if constant.is_zero() { Rational::from(2) } else { constant.recip() };
    for _ in 0..RAY_POINTS {
        let point = Point::from_values(vars.iter().zip(&vector).map(|(&var, entry)| (var, (entry * &scale).into())));
        if point.sign(poly)? > 0 {
            return Ok(Some(point));
        }
        scale = &scale * &scale;
    }
    Ok(None)
}
