//! Identities whose unknowns are numbers: a linear program, solved exactly.
//!
//! At degree one this is Farkas' lemma, in Motzkin's form for strict inequalities. Above it the summands are
//! products of premises, which suffice for every polynomial that is positive on a polytope (Handelman, "Representing
//! polynomials by positive linear functions on compact convex polyhedra", 1988), times squares of monomials. Nothing is
//! rounded, so it pays on tight bounds and on coefficients of very different sizes, while the program is small.

use super::certificate::{Certificate, Multiplier, Premise, Summand};
use super::products::{monomials, products, vars_of};
use crate::algebra::{Int, Monomial, Point, Poly, Rational, Signs, Var};
use crate::budget::{Res, Stop, charge};
use crate::formula::{Formula, Variables};
use crate::search::Incremental;
use crate::search::linear::LinearSolver;
use std::collections::BTreeMap;

/// One summand, up to its weight.
pub struct Generator {
    factors: Vec<usize>,
    /// The multiplier of an equation, or the root of that of inequalities.
    monomial: Monomial,
    pub poly: Poly,
    /// The signs that it has where the premises hold.
    pub signs: Signs,
}

/// All generators up to a degree. Past `limit` terms they are too large.
pub fn generators(premises: &[Premise], vars: &[Var], degree: u32, limit: usize) -> Res<Vec<Generator>> {
    let (mut all, mut terms) = (Vec::new(), 0);
    let mut add = |generator: Generator| {
        terms += generator.poly.len();
        all.push(generator);
        if terms > limit { Err(Stop::TooLarge) } else { Ok(()) }
    };
    for product in products(premises, degree, degree, limit)? {
        for root in monomials(vars, (degree - product.degree) / 2, limit)? {
            let poly = product.poly.mul(&Poly::monomial(&root.times(&root)))?;
            let signs = if product.is_strict && root.is_one() { Signs::GT } else { Signs::GE };
            add(Generator { factors: product.factors.clone(), monomial: root, poly, signs })?;
        }
    }
    for (i, equation) in premises.iter().enumerate().filter(|(_, premise)| premise.is_equation()) {
        let Some(room) = degree.checked_sub(equation.poly.total_degree()) else { continue };
        for monomial in monomials(vars, room, limit)? {
            let poly = equation.poly.mul(&Poly::monomial(&monomial))?;
            add(Generator { factors: vec![i], monomial, poly, signs: Signs::EQ })?;
        }
    }
    Ok(all)
}

/// A sum of polynomials with unknown weights.
#[derive(Clone, Default)]
pub struct Combination {
    /// For each monomial, the terms of its coefficient.
    coefficients: BTreeMap<Monomial, Vec<(Monomial, Int)>>,
    /// The weights of the positive polynomials.
    strict: Vec<(Monomial, Int)>,
    /// The bounds on the weights.
    pub bounds: Vec<Formula>,
}

impl Combination {
    /// Adds `coefficient · monomial`, where the coefficient is a term in the unknowns.
    pub fn add_term(&mut self, monomial: Monomial, coefficient: (Monomial, Int)) {
        self.coefficients.entry(monomial).or_default().push(coefficient);
    }

    /// A new weight for a polynomial with the given signs.
    pub fn weight(&mut self, signs: Signs, fresh: &mut Variables) -> Monomial {
        let var = fresh.var();
        if signs != Signs::EQ {
            self.bounds.push(Formula::atom(&Poly::var(var), Signs::GE));
        }
        if signs == Signs::GT {
            self.strict.push((Monomial::power(var, 1), Int::ONE));
        }
        Monomial::power(var, 1)
    }

    /// The generators, weighted by the next unused variables in turn.
    pub fn of(generators: &[Generator], fresh: &mut Variables) -> Res<Combination> {
        let mut sum = Combination::default();
        for generator in generators {
            charge(10 * generator.poly.len())?;
            let weight = sum.weight(generator.signs, fresh);
            for (monomial, coefficient) in generator.poly.terms() {
                sum.add_term(monomial.clone(), (weight.clone(), coefficient.clone()));
            }
        }
        Ok(sum)
    }

    /// Says that the sum is the zero polynomial.
    pub fn vanishes(&self) -> Formula {
        let equation = |terms: &Vec<(Monomial, Int)>| Formula::atom(&Poly::from_terms(terms.clone()), Signs::EQ);
        Formula::and(self.coefficients.values().map(equation))
    }

    /// The total weight of the positive polynomials.
    pub fn strict_weight(&self) -> Poly {
        Poly::from_terms(self.strict.clone())
    }
}

/// A solution of linear constraints.
pub fn solve_linear(constraints: &Formula) -> Res<Option<Point>> {
    let mut solver = LinearSolver::new();
    solver.assert(constraints)?;
    Ok(solver.solve_assuming(&[])?.ok())
}

/// Proposes an identity of at most this degree.
pub fn search(premises: &[Premise], degree: u32, limit: usize) -> Res<Option<Certificate>> {
    let vars = vars_of(premises.iter().filter(|premise| premise.poly.total_degree() <= degree));
    let generators = generators(premises, &vars, degree, limit)?;
    let sum = Combination::of(&generators, &mut Variables::after(0))?;
    let is_positive = Formula::atom(&sum.strict_weight().sub(&Poly::one()), Signs::GE);
    let program = Formula::and([sum.vanishes(), is_positive].into_iter().chain(sum.bounds));
    let Some(weights) = solve_linear(&program)? else { return Ok(None) };
    let mut summands = Vec::new();
    for (var, Generator { factors, monomial, signs, .. }) in (0..).zip(generators) {
        let weight = weights.rational(var).cloned().unwrap_or(Rational::ZERO);
        match signs {
            _ if weight.is_zero() => {}
            Signs::EQ => summands.push(Summand { factors, multiplier: Multiplier::Term(weight, monomial) }),
            _ => summands.push(Summand::square(factors, weight, Poly::monomial(&monomial))),
        }
    }
    Ok(Some(Certificate { premises: premises.to_vec(), summands }))
}

/// Whether a verified identity of at most this degree refutes the premises.
pub fn refutes(premises: &[Premise], degree: u32, limit: usize) -> Res<bool> {
    match search(premises, degree, limit) {
        Ok(Some(certificate)) => certificate.refutes(),
        Ok(None) | Err(Stop::TooLarge) => Ok(false),
        Err(stop) => Err(stop),
    }
}
