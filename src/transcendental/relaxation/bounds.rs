//! Bounds of growing degree that are exact at one point and hold on the whole line.

use super::Clause;
use crate::algebra::{Elementary, Int, Poly, Rational, Signs};
use crate::budget::Res;
use crate::symbolic::Quotient;

pub fn number(value: i64) -> Quotient {
    Poly::constant(value).into()
}

fn polynomial(coefficients: &[Rational], u: &Quotient) -> Res<Quotient> {
    coefficients.iter().rev().try_fold(number(0), |sum, own| sum.mul(u)?.add(&own.into()))
}

/// That `difference` has the sign of `u` times `sign`, or for an even one that it has `sign` except where `u` is zero.
pub fn follows(difference: &Quotient, u: &Quotient, sign: i8, is_odd: bool) -> Vec<Clause> {
    let case = |side: i8| {
        vec![
            (u.clone(), !Signs::of(side)),
            (difference.clone(), Signs::of(if is_odd { sign * side } else { sign * side.abs() })),
        ]
    };
    vec![case(1), case(-1), case(0)]
}

fn alternating(degree: i64) -> i8 {
    if degree % 2 == 0 { 1 } else { -1 }
}

/// The numerator and denominator of `a₁/(b₁ + a₂/(b₂ + …))`.
fn convergent(terms: impl Iterator<Item = Res<(Quotient, i64)>>) -> Res<(Quotient, Quotient)> {
    let (mut earlier, mut last) = ((number(1), number(0)), (number(0), number(1)));
    for term in terms {
        let (a, b) = term?;
        let next = |last: &Quotient, earlier: &Quotient| last.mul(&number(b))?.add(&earlier.mul(&a)?);
        let new = (next(&last.0, &earlier.0)?, next(&last.1, &earlier.1)?);
        earlier = std::mem::replace(&mut last, new);
    }
    Ok(last)
}

/// Lemmas on `y = function(u)` of this rank, from 1 up. For the logarithm they are asked for only where `u` is positive.
pub fn touching(function: Elementary, u: &Quotient, y: &Quotient, rank: i64) -> Res<Vec<Clause>> {
    let inverse_factorial =
        |k: i64| Rational::from((1..=k).fold(Int::ONE, |product, own| &product * &own.into())).recip();
    Ok(match function {
        // Padé's `P(u)/P(-u)`. The error `P(-u)·exp u - P(u)` is `(-1)ⁿ·u²ⁿ⁺¹` times the integral of a positive function.
        // Taylor's polynomial of degree `n` is off by `uⁿ⁺¹` times a positive number, by Lagrange's remainder.
        Elementary::Exp => {
            let weight = |k: i64| {
                &(&inverse_factorial(k) * &inverse_factorial(rank - k))
                    / &(&inverse_factorial(2 * rank - k) * &inverse_factorial(0))
            };
            let pade: Vec<Rational> = (0..=rank).map(weight).collect();
            let error = polynomial(&pade, &u.neg())?.mul(y)?.sub(&polynomial(&pade, u)?)?;
            let taylor = polynomial(&(0..=rank).map(inverse_factorial).collect::<Vec<_>>(), u)?;
            [follows(&y.sub(&taylor)?, u, 1, rank % 2 == 0), follows(&error, u, alternating(rank), true)].concat()
        }
        // Integrating `1 - cos u ≥ 0` again and again gives each Taylor polynomial its side.
        Elementary::Sin | Elementary::Cos => {
            let parity = i64::from(function == Elementary::Sin);
            let term = |k: i64| {
                if k % 2 == parity {
                    &inverse_factorial(k) * &i64::from(alternating(k / 2)).into()
                } else {
                    Rational::ZERO
                }
            };
            let taylor = polynomial(&(0..=2 * rank - 2 + parity).map(term).collect::<Vec<_>>(), u)?;
            match (function, rank) {
                (Elementary::Cos, 1) => vec![vec![(u.clone(), Signs::NE), (y.sub(&taylor)?, Signs::EQ)]],
                _ => follows(&y.sub(&taylor)?, u, alternating(rank), parity == 1),
            }
        }
        // The convergents of `log(1 + z) = z/(1 + z/(2 + z/(3 + 4z/(4 + …))))` are Gauss's and Radau's rules for the integral
        // of `z/(1 + zt)`. Their errors have the sign of a derivative in `t`, and their denominators are positive.
        Elementary::Log => {
            let mut clauses = Vec::new();
            for (arg, value) in [(u.clone(), y.clone()), (Quotient { num: u.den.clone(), den: u.num.clone() }, y.neg())]
            {
                let z = arg.sub(&number(1))?;
                let (num, den) = convergent((1..=rank).map(|k| Ok((z.mul(&number((k / 2).max(1).pow(2)))?, k))))?;
                clauses.extend(follows(&value.mul(&den)?.sub(&num)?, &z, alternating(rank), rank % 2 == 0));
            }
            clauses.into_iter().map(|clause| [clause, vec![(u.clone(), Signs::LE)]].concat()).collect()
        }
        // `arctan u = u/(1 + u²/(3 + 4u²/(5 + …)))` has positive terms, so its convergents lie on alternate sides.
        Elementary::Atan => {
            let term =
                |k: i64| Ok((if k == 1 { u.clone() } else { u.pow(2)?.mul(&number((k - 1).pow(2)))? }, 2 * k - 1));
            let (num, den) = convergent((1..=rank).map(term))?;
            follows(&y.mul(&den)?.sub(&num)?, u, alternating(rank), true)
        }
        _ => vec![],
    })
}
