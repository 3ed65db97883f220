//! The products of premises, and the monomials, from which identities are built.

use super::certificate::Premise;
use crate::algebra::{Monomial, Poly, Var};
use crate::budget::{Res, Stop, charge};

#[derive(Clone)]
pub struct Product {
    /// Positions of premises, ascending.
    pub factors: Vec<usize>,
    pub poly: Poly,
    pub degree: u32,
    pub is_strict: bool,
}

/// The products of inequalities up to a degree, the empty one first. Past `limit` terms they are too large.
pub fn products(premises: &[Premise], degree: u32, most_factors: u32, limit: usize) -> Res<Vec<Product>> {
    let degrees: Vec<u32> = premises.iter().map(|premise| premise.poly.total_degree()).collect();
    let mut all = vec![Product { factors: vec![], poly: Poly::one(), degree: 0, is_strict: true }];
    let (mut next, mut terms) = (0, 0);
    while let Some(base) = all.get(next).filter(|base| base.factors.len() < most_factors as usize).cloned() {
        next += 1;
        charge(premises.len())?;
        for (i, premise) in premises.iter().enumerate().skip(base.factors.last().copied().unwrap_or(0)) {
            if premise.is_equation() || degrees[i] == 0 || base.degree + degrees[i] > degree {
                continue;
            }
            let poly = base.poly.mul(&premise.poly)?;
            terms += poly.len();
            if terms > limit {
                return Err(Stop::TooLarge);
            }
            let factors = [&base.factors[..], &[i]].concat();
            let is_strict = base.is_strict && premise.is_strict();
            all.push(Product { factors, poly, degree: base.degree + degrees[i], is_strict });
        }
    }
    Ok(all)
}

/// The monomials up to a degree, lowest degree first. Past `limit` they are too many.
pub fn monomials(vars: &[Var], degree: u32, limit: usize) -> Res<Vec<Monomial>> {
    let mut all = vec![Monomial::one()];
    let mut next = 0;
    while let Some(base) = all.get(next).filter(|base| base.total_degree() < degree).cloned() {
        next += 1;
        charge(3 * vars.len())?;
        let highest = base.powers().next().map_or(0, |(var, _)| var);
        all.extend(vars.iter().filter(|&&var| var >= highest).map(|&var| base.times(&Monomial::power(var, 1))));
        if all.len() > limit {
            return Err(Stop::TooLarge);
        }
    }
    Ok(all)
}

/// The variables of the premises, ascending.
pub fn vars_of<'a>(premises: impl IntoIterator<Item = &'a Premise>) -> Vec<Var> {
    Poly::vars_of(premises.into_iter().map(|premise| &premise.poly))
}
