//! Resultants and discriminants. Subresultants suit sparse polynomials and the modular method dense
//! ones. Only the modular method's cost is known beforehand, so the other gets a share of it first.

use super::resultant_modular::Plan;
use super::{Poly, Var};
use crate::algebra::number::Int;
use crate::budget::{Res, try_for};

pub fn resultant(a: &Poly, b: &Poly, var: Var) -> Res<Poly> {
    let (m, n) = (a.degree(var), b.degree(var));
    if a.is_zero() || b.is_zero() {
        return Ok(Poly::zero());
    }
    if m < n {
        let swapped = resultant(b, a, var)?;
        return Ok(if m * n % 2 == 1 { swapped.neg() } else { swapped });
    }
    match n {
        0 => return b.pow(m),
        1 => return a.substitute(var, &b.coefficient(var, 0), &b.coefficient(var, 1).neg()),
        _ => {}
    }
    let Some(plan) = Plan::new(a, b, var) else { return by_subresultants(a, b, var) };
    match try_for(plan.cost() / 3, || by_subresultants(a, b, var))? {
        Some(result) => Ok(result),
        None => plan.run(),
    }
}

/// The discriminant up to its sign; `b² - 4ac` for a quadratic.
pub fn discriminant(poly: &Poly, var: Var) -> Res<Poly> {
    match &poly.coefficients(var)[..] {
        [_] | [_, _] => Ok(Poly::one()),
        [c, b, a] => Poly::cross(b, b, &a.scale(&Int::from(4)), c),
        _ => resultant(poly, &poly.derivative(var), var)?.quotient(&poly.leading_coefficient(var)),
    }
}

/// Collins's subresultant sequence (Cohen, Algorithm 3.3.7), for `deg a ≥ deg b ≥ 1`.
pub(in crate::algebra) fn by_subresultants(a: &Poly, b: &Poly, var: Var) -> Res<Poly> {
    let (mut a, mut b) = (a.clone(), b.clone());
    let (mut g, mut h, mut negate) = (Poly::one(), Poly::one(), false);
    while b.has(var) {
        let gap = a.degree(var) - b.degree(var);
        negate ^= a.degree(var) * b.degree(var) % 2 == 1;
        let lead = b.leading_coefficient(var);
        let (remainder, steps) = a.pseudo_remainder(&b, var)?;
        if remainder.is_zero() {
            return Ok(remainder);
        }
        let next = remainder.mul(&lead.pow(gap + 1 - steps)?)?.quotient(&g.mul(&h.pow(gap)?)?)?;
        (a, b, g) = (b, next, lead);
        if gap > 0 {
            h = g.pow(gap)?.quotient(&h.pow(gap - 1)?)?;
        }
    }
    let result = b.pow(a.degree(var))?.quotient(&h.pow(a.degree(var) - 1)?)?;
    Ok(if negate { result.neg() } else { result })
}
