//! Ways to write one polynomial: expanded, with completed squares, nested by Horner's rule, and in factors.
//!
//! Intervals overestimate wherever a variable occurs twice, so equal terms give unequal bounds. Atoms arrive expanded,
//! which is often the worst form: `(x - y)²` has an exact range, `x² - 2xy + y²` has not. Every form is built by exact
//! identities. The greedy Horner form is that of Ceberio and Kreinovich, "Greedy Algorithms for Optimizing Multivariate
//! Horner Schemes" (2004).

use super::graph::{Combination, Graph, Id};
use super::squares::{Squares, complete_squares};
use crate::algebra::{Int, Monomial, Poly, Rational, Var, cache};
use crate::budget::{Res, charge, recurse, try_for};
use std::collections::BTreeMap;

/// Completing the squares of one polynomial gets this many ticks.
const SQUARES_TICKS: u64 = 500_000;
/// A polynomial with more terms than this gets no nested or factored form.
const MAX_NESTED_TERMS: usize = 400;

/// What a form is used for, besides propagation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It guides the splitting, and enters the linear relaxation.
    Main,
    /// It enters the linear relaxation.
    Convex,
    Extra,
}

pub struct Writer<'a> {
    pub graph: &'a mut Graph,
    /// The formula's variables, in ascending order.
    pub vars: &'a [Var],
}

impl Writer<'_> {
    pub fn id(&self, var: Var) -> Id {
        self.vars.partition_point(|&other| other < var)
    }

    /// Combinations that all equal the polynomial. The main one comes first.
    pub fn forms(&mut self, poly: &Poly) -> Res<Vec<(Combination, Role)>> {
        if poly.is_linear() {
            return Ok(vec![(self.expanded(poly)?, Role::Main)]);
        }
        let squares = try_for(SQUARES_TICKS, || complete_squares(poly))?.flatten();
        let is_sharp = squares.as_ref().is_some_and(Squares::has_each_variable_once);
        let mut forms = Vec::new();
        match &squares {
            Some(squares) if is_sharp && squares.has_cross_terms() => {
                forms.push((self.completed(squares)?, Role::Main))
            }
            Some(squares) => {
                let role = if squares.has_cross_terms() { Role::Convex } else { Role::Extra };
                forms.extend([(self.expanded(poly)?, Role::Main), (self.completed(squares)?, role)]);
            }
            None => forms.push((self.expanded(poly)?, Role::Main)),
        }
        if !is_sharp && poly.len() <= MAX_NESTED_TERMS {
            forms.push((self.nested(poly)?, Role::Extra));
            forms.extend(self.factored(poly)?.map(|form| (form, Role::Extra)));
        }
        Ok(forms)
    }

    fn monomial(&mut self, monomial: &Monomial) -> Option<Id> {
        let mut product = None;
        for (var, exponent) in monomial.powers() {
            let power = self.graph.power_node(self.id(var), exponent);
            product = Some(product.map_or(power, |earlier| self.graph.product_node(earlier, power)));
        }
        product
    }

    pub fn expanded(&mut self, poly: &Poly) -> Res<Combination> {
        let mut sum = Combination::default();
        for (monomial, coefficient) in poly.terms() {
            charge(5)?;
            match self.monomial(monomial) {
                Some(id) => sum.add_term(id, &coefficient.clone().into()),
                None => sum.constant = coefficient.clone().into(),
            }
        }
        Ok(sum)
    }

    fn completed(&mut self, squares: &Squares) -> Res<Combination> {
        let mut sum = self.expanded(&squares.rest)?.times(&squares.rest_weight);
        for (weight, base) in &squares.squares {
            let base = self.expanded(base)?;
            sum.add_multiple(&self.graph.power(&base, 2)?, weight);
        }
        Ok(sum)
    }

    /// Takes the most frequent variable out of its terms, and goes on with what is left.
    fn nested(&mut self, poly: &Poly) -> Res<Combination> {
        let (mut sum, mut rest) = (Combination::default(), poly.clone());
        while let Some(var) = most_frequent(&rest)? {
            let part = rest.filter(|monomial| monomial.degree(var) > 0);
            rest = rest.filter(|monomial| monomial.degree(var) == 0);
            let common = Poly::term(part.monomial_content(), Int::ONE);
            let cofactor = part.quotient(&common)?;
            let (outer, inner) = (self.expanded(&common)?, recurse(|| self.nested(&cofactor))?);
            sum.add(&self.graph.product(&outer, &inner)?);
        }
        sum.add(&self.expanded(&rest)?);
        Ok(sum)
    }

    /// The polynomial, or the polynomial without its constant, as a product.
    fn factored(&mut self, poly: &Poly) -> Res<Option<Combination>> {
        for constant in [Int::ZERO, poly.constant_term()] {
            let part = poly.sub(&Poly::constant(constant.clone()));
            let Some(factors) = cache::cheap_factors(&part.primitive())? else { continue };
            if factors.iter().filter(|(factor, _)| factor.len() > 1).map(|(_, times)| times).sum::<u32>() < 2 {
                continue;
            }
            // The factors give the primitive part.
            let content = &Rational::from(part.content().abs()) * &Rational::from(i64::from(part.leading_sign()));
            let mut product = Combination::constant(content);
            for (factor, times) in factors.iter() {
                let base = self.nested(factor)?;
                let power = self.graph.power(&base, *times)?;
                product = self.graph.product(&product, &power)?;
            }
            product.constant = constant.into();
            return Ok(Some(product));
        }
        Ok(None)
    }
}

/// The variable in the most terms, if those are several.
fn most_frequent(poly: &Poly) -> Res<Option<Var>> {
    charge(10 + 10 * poly.len())?;
    let mut counts: BTreeMap<Var, usize> = BTreeMap::new();
    for (var, _) in poly.terms().iter().flat_map(|(monomial, _)| monomial.powers()) {
        *counts.entry(var).or_default() += 1;
    }
    Ok(counts.into_iter().filter(|&(_, count)| count > 1).max_by_key(|&(_, count)| count).map(|(var, _)| var))
}
