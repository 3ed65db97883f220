//! Normal forms modulo a system of equations, over the integers.
//!
//! The basis is a modular trace done again exactly, so its polynomials vanish wherever the equations hold, and
//! subtracting their multiples changes no value there.

use super::basis::{Basis, Input, as_input, as_poly, coefficients};
use super::power::{MAX_DEGREE, MAX_VARIABLES};
use super::trace::{Arithmetic, Coefficients, Exact, Reducers, replay};
use crate::algebra::{Field, Int, Poly, Var};
use crate::budget::{Res, Stop};

pub struct Ideal<'a> {
    vars: &'a [Var],
    basis: Basis,
    exact: Coefficients<Int>,
}

impl<'a> Ideal<'a> {
    /// `vars` has all variables that will occur. Reduction prefers the early ones.
    pub fn new(equations: &[Poly], vars: &'a [Var]) -> Res<Ideal<'a>> {
        if vars.len() > MAX_VARIABLES || equations.iter().any(|poly| poly.total_degree() > MAX_DEGREE) {
            return Err(Stop::TooLarge);
        }
        let inputs = equations.iter().map(|poly| as_input(poly, vars)).collect::<Res<Vec<_>>>()?;
        let mut basis = Basis::new(Field::large(0), vars.len(), &inputs, vec![]);
        basis.complete()?;
        let mut exact = coefficients(&Exact, &inputs);
        let is_lucky = replay(&Exact, &basis.rounds, inputs.len(), &mut exact)?;
        if is_lucky { Ok(Ideal { vars, basis, exact }) } else { Err(Stop::TooLarge) }
    }

    /// The polynomials of the basis whose degree is at most one.
    pub fn linear_members(&self) -> Vec<Poly> {
        let linear = self.basis.members().filter(|(_, support)| support[0].degree() <= 1);
        let input = |(index, support): (usize, &[_])| support.iter().copied().zip(self.exact[index].clone()).collect();
        linear.map(|member| as_poly(&input(member), self.vars)).collect()
    }

    /// A polynomial that has the same sign wherever the equations hold.
    pub fn reduce(&self, poly: &Poly) -> Res<Poly> {
        if poly.total_degree() > MAX_DEGREE {
            return Ok(poly.clone());
        }
        let (powers, mut values): (Vec<_>, Vec<_>) = as_input(poly, self.vars)?.into_iter().unzip();
        let mut matrix = self.basis.matrix(&[], std::iter::once(powers))?;
        matrix.count_factors();
        values.push(Int::ONE);
        let reducers = Reducers { pivots: &matrix.pivots, polys: &self.exact };
        let mut entries = Exact.reduce((&matrix.rows[0], &values), 0, &reducers, &mut vec![])?;
        let (_, factor) = entries.pop().unwrap_or_default();
        let terms: Input =
            entries.into_iter().map(|(column, value)| (matrix.columns[column as usize], value)).collect();
        let reduced = as_poly(&terms, self.vars);
        Ok(if factor.sign() < 0 { reduced.neg() } else { reduced })
    }
}
