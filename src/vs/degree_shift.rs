//! Degree shifts (the paper's Section 5): if only powers of `x^g` occur, a shadow variable takes its place.
//!
//! `x ↦ x^g` maps the reals onto the reals for odd `g`, and onto the non-negative ones for even `g`, which the guard
//! asks for. So the formula has a solution in `x` exactly if the shifted one has one in the shadow.

use crate::algebra::{Monomial, Poly, Signs, Var};
use crate::answer::{Step, TestPoint};
use crate::budget::{Res, charge};
use crate::formula::{Atom, Formula, Variables};
use num_integer::Integer;

/// The exponent `n`, if the polynomial is `var^n` times something free of `var`.
fn sole_exponent(poly: &Poly, var: Var) -> Option<u32> {
    let degree = poly.degree(var);
    poly.terms().iter().all(|term| term.0.degree(var) == degree).then_some(degree)
}

/// The `g` of Lemma 6, if it is above one. `atoms` are all that hold `var`.
pub fn shift_degree(atoms: &[&Atom], var: Var, var_signs: Signs) -> Res<Option<u32>> {
    let (mut gcd, mut needs_odd) = (0, false);
    for atom in atoms {
        charge(atom.poly.len())?;
        match sole_exponent(&atom.poly, var) {
            // Such an exponent can be adjusted: freely in an equation or if var ≥ 0, else within its parity.
            Some(n) => needs_odd |= n % 2 == 1 && (atom.signs & Signs::NE).single().is_some() && var_signs.contains(-1),
            None => gcd = atom.poly.terms().iter().fold(gcd, |gcd: u32, term| gcd.gcd(&term.0.degree(var))),
        }
        if gcd == 1 {
            return Ok(None);
        }
    }
    Ok(Some(if needs_odd && gcd > 0 { gcd >> gcd.trailing_zeros() } else { gcd }).filter(|&g| g > 1))
}

/// The step `var = shadow^(1/degree)` and the formula in the shadow variable, with its guard.
pub fn degree_shift(formula: &Formula, var: Var, degree: u32, fresh: &mut Variables) -> Res<(Step, Formula)> {
    let shadow = fresh.var();
    let shifted = formula.map_atoms_with(var, |atom| {
        let adjusted = sole_exponent(&atom.poly, var).map(|n| if degree.is_multiple_of(2) { 1 } else { 2 - n % 2 });
        let shift =
            |m: &Monomial| m.without(var).times(&Monomial::power(shadow, adjusted.unwrap_or(m.degree(var) / degree)));
        Ok(Formula::atom(&atom.poly.map_monomials(shift), atom.signs))
    })?;
    let guard = Formula::atom(&Poly::var(shadow), if degree.is_multiple_of(2) { Signs::GE } else { Signs::ALL });
    let step = Step { var, point: TestPoint::Radical { shadow, degree }, formula: Some(formula.conjuncts_with(var)) };
    Ok((step, Formula::and([guard, shifted])))
}
