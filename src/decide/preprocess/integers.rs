//! What only holds for integers: tighter atoms, and Euclid's algorithm on linear equations.

use crate::algebra::{Int, Monomial, Poly, Rational, Signs};
use crate::answer::{PreAnswer, Step};
use crate::budget::{Res, charge};
use crate::formula::{Atom, Formula, Variables};

/// One round of preprocessing makes at most this many changes of variables to solve linear equations.
const MAX_EUCLID_STEPS: usize = 200;

/// A polynomial in integers without its constant is an integer, so a bound on it is rounded inwards and made weak.
pub fn tighten(formula: &Formula, fresh: &Variables) -> Res<Formula> {
    if !fresh.has_integers() {
        return Ok(formula.clone());
    }
    formula.map_literals(&mut |literal| {
        let Some(Atom { poly, signs }) = literal.as_atom().filter(|atom| fresh.is_integral(&atom.poly)) else {
            return Ok(literal.clone());
        };
        let (core, value) = poly.core();
        let (floor, ceiling) = (value.floor(), -&(-value).floor());
        let (bound, signs) = match *signs {
            Signs::EQ | Signs::NE if !value.is_integer() => return Ok(Formula::Const(*signs == Signs::NE)),
            _ if signs.contains(0) && value.is_integer() => return Ok(literal.clone()),
            Signs::LT => (ceiling - &Int::ONE, Signs::LE),
            Signs::LE => (floor, Signs::LE),
            Signs::GT => (floor + &Int::ONE, Signs::GE),
            Signs::GE => (ceiling, Signs::GE),
            _ => return Ok(literal.clone()),
        };
        Ok(Formula::atom(&core.sub(&Poly::constant(bound)), signs))
    })
}

/// Changes variables until each linear equation in integers has a coefficient ±1, by which it can be solved, or is
/// found false. `x = t - Σ qᵢ·xᵢ` with whole `qᵢ` maps the integer points onto each other, so none is gained or lost.
pub fn reduce_equations(mut formula: Formula, fresh: &mut Variables, steps: &mut PreAnswer) -> Res<Formula> {
    for _ in 0..if fresh.has_integers() { MAX_EUCLID_STEPS } else { 0 } {
        let is_stuck = |atom: &&Atom| {
            let core = atom.poly.core().0;
            let has_unit = || core.terms().iter().any(|(_, coefficient)| coefficient.abs().is_one());
            atom.signs == Signs::EQ && core.is_linear() && fresh.is_integral(core) && !has_unit()
        };
        let Some(core) = formula.facts().find(is_stuck).map(|atom| atom.poly.core().0) else { break };
        charge(10 * core.len())?;
        let Some((pivot, least)) = core.terms().iter().min_by_key(|(_, coefficient)| coefficient.abs()) else { break };
        let Some(var) = pivot.as_var() else { break };
        let half = Rational::new(1.into(), 2.into());
        let nearest = |coefficient: &Int| (&Rational::new(coefficient.clone(), least.clone()) + &half).floor();
        let others = core.terms().iter().filter(|(monomial, _)| monomial != pivot);
        let shifts = others.map(|(monomial, coefficient)| (monomial.clone(), -&nearest(coefficient)));
        let value = Poly::from_terms(shifts.chain([(Monomial::power(fresh.integer_var(), 1), Int::ONE)]).collect());
        steps.push(Step::solved(var, Poly::var(var).sub(&value)));
        let change = |atom: &Atom| Ok(Formula::atom(&atom.poly.substitute(var, &value, &Poly::one())?, atom.signs));
        formula = formula.map_atoms_with(var, change)?;
    }
    Ok(formula)
}
