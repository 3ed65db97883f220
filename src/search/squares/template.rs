//! The shape of an identity with sums of squares as multipliers: of single premises after Putinar (1993), and of their
//! products after Schmüdgen (1991). At degree two with single premises it is the S-lemma.

use super::certificate::{Certificate, Multiplier, Premise, Summand};
use super::products::{monomials, products, vars_of};
use super::program::{Block, MAX_PROGRAM_TERMS, Program};
use super::rounding::Identity;
use super::sparsity::{Symmetry, cliques};
use crate::algebra::{Monomial, Poly, Var};
use crate::budget::{Res, Stop, charge};
use std::collections::{BTreeMap, BTreeSet};

/// Before pruning, a multiplier may have this many monomials, and the products of premises this many terms.
const MAX_MONOMIALS: usize = 10_000;
const MAX_PRODUCT_TERMS: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Roots {
    /// Single monomials, which makes it a linear program.
    Monomials,
    /// Polynomials within one clique of variables.
    Cliques,
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level {
    pub degree: u32,
    pub most_factors: u32,
    pub roots: Roots,
    /// Without them the program often has more symmetry, and the lemma covers more cases.
    pub uses_linear_inequalities: bool,
}

impl Level {
    pub fn new(degree: u32, most_factors: u32, roots: Roots) -> Level {
        Level { degree, most_factors, roots, uses_linear_inequalities: true }
    }
}

#[derive(Default)]
pub struct Template {
    pub program: Program,
    premises: Vec<Premise>,
    /// The premises in each block's factor.
    factors: Vec<Vec<usize>>,
    /// The equation and the monomial in each free polynomial.
    multiples: Vec<(usize, Monomial)>,
}

/// The variables that multipliers draw on.
struct Groups(Vec<Vec<Var>>);

impl Groups {
    /// The monomials of one group that holds all the polynomial's variables, else of each that holds some.
    fn monomials_for(&self, poly: &Poly, degree: u32) -> Res<Vec<Vec<Monomial>>> {
        if degree == 0 {
            return Ok(vec![vec![Monomial::one()]]);
        }
        charge(self.0.len() * (1 + poly.len()))?;
        let shared = |group: &Vec<Var>| poly.vars().filter(|var| group.contains(var)).count();
        let chosen: Vec<&Vec<Var>> = match self.0.iter().find(|group| shared(group) == poly.vars().len()) {
            _ if poly.is_constant() => self.0.iter().collect(),
            Some(group) => vec![group],
            None => self.0.iter().filter(|group| shared(group) > 0).collect(),
        };
        chosen.into_iter().map(|group| monomials(group, degree, MAX_MONOMIALS)).collect()
    }
}

impl Template {
    /// The goals are the products of strict premises. With `wants_zeros`, so are their multiples by squares.
    pub fn new(premises: &[Premise], level: Level, wants_zeros: bool) -> Res<Template> {
        let is_used = |premise: &&Premise| {
            premise.poly.total_degree() <= level.degree
                && (level.uses_linear_inequalities || premise.is_equation() || !premise.poly.is_linear())
        };
        let premises: &Vec<Premise> = &premises.iter().filter(is_used).cloned().collect();
        let vars = vars_of(premises);
        let symmetry = Symmetry::new(premises, &vars)?;
        let groups = Groups(if level.roots == Roots::Cliques { cliques(premises)? } else { vec![vars.clone()] });
        let (mut template, mut terms) = (Template { premises: premises.clone(), ..Template::default() }, 0);
        let mut count = |more: usize| {
            terms += more;
            if terms > MAX_PROGRAM_TERMS { Err(Stop::TooLarge) } else { charge(more) }
        };
        for (i, equation) in premises.iter().enumerate().filter(|(_, premise)| premise.is_equation()) {
            let room = level.degree - equation.poly.total_degree();
            let all: BTreeSet<Monomial> = groups.monomials_for(&equation.poly, room)?.into_iter().flatten().collect();
            for monomial in all.into_iter().filter(|monomial| symmetry.class(monomial) == 0) {
                count(equation.poly.len())?;
                template.program.free.push(equation.poly.mul(&Poly::monomial(&monomial))?);
                template.multiples.push((i, monomial));
            }
        }
        // The plain sum of squares comes last, since the other summands bound its Newton polytope.
        for product in products(premises, level.degree, level.most_factors, MAX_PRODUCT_TERMS)?.iter().rev() {
            let mut bases = groups.monomials_for(&product.poly, (level.degree - product.degree) / 2)?;
            if product.factors.is_empty() {
                let highest = template.highest_degrees();
                let fits = |(var, exponent): (Var, u32)| highest.get(&var).is_some_and(|&most| 2 * exponent <= most);
                bases.iter_mut().for_each(|basis| basis.retain(|monomial| monomial.powers().all(fits)));
            }
            let mut bases = split(bases, &symmetry, level.roots);
            if product.is_strict {
                bases.insert(vec![Monomial::one()]);
            }
            for basis in bases {
                count(product.poly.len() * basis.len() * (basis.len() + 1) / 2)?;
                let is_goal = product.is_strict && (wants_zeros || basis == [Monomial::one()]);
                let basis = basis.iter().map(Poly::monomial).collect();
                template.program.blocks.push(Block { factor: product.poly.clone(), basis, is_goal });
                template.factors.push(product.factors.clone());
            }
        }
        Ok(template)
    }

    /// The highest degree of each variable in the summands so far.
    fn highest_degrees(&self) -> BTreeMap<Var, u32> {
        let mut highest = BTreeMap::new();
        let mut raise = |var: Var, degree: u32| {
            let most = highest.entry(var).or_insert(0);
            *most = degree.max(*most);
        };
        for Block { factor, basis, .. } in &self.program.blocks {
            let in_roots = basis.iter().flat_map(Poly::degrees);
            in_roots.for_each(|&(var, degree)| raise(var, 2 * degree + factor.degree(var)));
            factor.degrees().iter().for_each(|&(var, degree)| raise(var, degree));
        }
        self.program.free.iter().flat_map(Poly::degrees).for_each(|&(var, degree)| raise(var, degree));
        highest
    }

    pub fn certificate(&self, identity: Identity) -> Certificate {
        let mut summands = Vec::new();
        for (factors, mut squares) in self.factors.iter().zip(identity.squares) {
            squares.retain(|square| !square.weight.is_zero());
            if !squares.is_empty() {
                summands.push(Summand { factors: factors.clone(), multiplier: Multiplier::Squares(squares) });
            }
        }
        for ((equation, monomial), multiple) in self.multiples.iter().zip(identity.free) {
            if !multiple.is_zero() {
                let multiplier = Multiplier::Term(multiple, monomial.clone());
                summands.push(Summand { factors: vec![*equation], multiplier });
            }
        }
        Certificate { premises: self.premises.clone(), summands }
    }
}

/// The parts of the bases whose monomials may meet in a square.
fn split(bases: Vec<Vec<Monomial>>, symmetry: &Symmetry, roots: Roots) -> BTreeSet<Vec<Monomial>> {
    let mut parts = BTreeSet::new();
    for basis in bases {
        let mut classes: BTreeMap<u128, Vec<Monomial>> = BTreeMap::new();
        for (i, monomial) in (0..).zip(basis) {
            let class = if roots == Roots::Monomials { i } else { symmetry.class(&monomial) };
            classes.entry(class).or_default().push(monomial);
        }
        parts.extend(classes.into_values());
    }
    parts
}
