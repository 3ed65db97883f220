//! Puts in irrational constants, and the values that follow from them, as when a model is read back.
//!
//! A constant is a variable with its minimal polynomial and bounds. It has one value in every model, so an atom over
//! such variables alone is true in all of them or in none. The engines would have to find that by projection.

use crate::algebra::{Point, Signs};
use crate::answer::{PreAnswer, Step};
use crate::budget::Res;
use crate::formula::{Atom, Formula, Variables};
use crate::search::pinned::{definition, pinned, settle};

pub fn put_in(formula: Formula, fresh: &Variables, steps: &mut PreAnswer) -> Res<Formula> {
    let constants = pinned(&formula)?;
    let is_shared = |atom: &Atom| atom.poly.only_var().is_none() && atom.poly.vars().any(|var| constants.has(var));
    if constants.iter().next().is_none() || !formula.atoms().any(is_shared) {
        return Ok(formula);
    }
    let mut point = constants.clone();
    let rest = settle(&formula, &mut point)?;
    if !fresh.admits(&point) {
        return Ok(Formula::FALSE);
    }
    let mut left = rest.vars();
    left.retain(|&var| point.has(var));
    if !left.is_empty() && !is_progress(&formula, &rest, &point) {
        return Ok(formula);
    }
    let mut parts = vec![rest];
    for (var, value) in point.iter() {
        if left.contains(&var) {
            parts.push(definition(var, value)?);
        } else {
            steps.push(Step::value(var, value.clone()));
        }
    }
    Ok(Formula::and(parts))
}

/// Where the rest still needs some values, their minimal polynomials take the place of the atoms that they came from.
/// That is no gain if nothing was decided, or if it tears a system of equations apart.
fn is_progress(formula: &Formula, rest: &Formula, point: &Point) -> bool {
    let is_decided = |atom: &Atom| atom.poly.vars().all(|var| point.has(var));
    let needs_values = |atom: &Atom| atom.poly.vars().any(|var| point.has(var));
    formula.atoms().any(|atom| atom.poly.only_var().is_none() && is_decided(atom))
        && !rest.facts().any(|atom| atom.signs == Signs::EQ && needs_values(atom))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::testing::poly;
    use crate::algebra::{Algebraic, Poly};
    use crate::budget::run_for;

    /// Six nested square roots, each known only by its minimal polynomial, and the equations between them.
    fn nested_roots() -> (Vec<Formula>, Vec<Poly>) {
        let (mut point, mut radicand) = (Point::default(), poly("2"));
        let (mut definitions, mut equations) = (vec![], vec![]);
        for var in 0..6 {
            let equation = Poly::var(var).pow(2).unwrap().sub(&radicand);
            let value: Algebraic = point.roots(&equation, var).unwrap().unwrap().pop().unwrap();
            definitions.push(definition(var, &value).unwrap());
            point.set(var, value);
            equations.push(equation);
            radicand = radicand.add(&Poly::var(var));
        }
        (definitions, equations)
    }

    fn rest(parts: impl IntoIterator<Item = Formula>) -> (Formula, usize) {
        let mut steps = vec![];
        let rest =
            run_for(200_000_000, || put_in(Formula::and(parts), &crate::formula::Variables::after(20), &mut steps))
                .unwrap()
                .unwrap();
        (rest, steps.len())
    }

    #[test]
    fn nested_roots_are_read_back_wholly_or_partly() {
        let (definitions, equations) = nested_roots();
        let hold: Vec<Formula> = equations.iter().map(|poly| Formula::atom(poly, Signs::EQ)).collect();
        assert_eq!(rest([&definitions[..], &hold].concat()), (Formula::TRUE, 6));
        let signs = (0..6).map(|var| Formula::atom(&Poly::var(var), Signs::GT));
        assert_eq!(rest(signs.chain([&definitions[4..], &hold].concat())), (Formula::TRUE, 6));
        let nearly = equations[5].scale(&(&crate::algebra::Int::ONE << 300)).add(&Poly::one());
        assert_eq!(rest(definitions.into_iter().chain([Formula::atom(&nearly, Signs::LE)])).0, Formula::FALSE);
    }

    #[test]
    fn a_constant_that_the_rest_needs_keeps_its_definition() {
        let (definitions, equations) = nested_roots();
        let open = Formula::atom(&poly("x7*x8 - x1"), Signs::GT);
        let parts = [&definitions[..2], &[Formula::atom(&equations[1], Signs::EQ), open.clone()]].concat();
        assert_eq!(rest(parts), (Formula::and([open, definitions[1].clone()]), 1));
    }
}
