//! Search with small domains, after Borralleras, Lucas, Oliveras, Rodríguez-Carbonell and Rubio, "SAT
//! Modulo Linear Arithmetic for Solving Polynomial Constraints" (2012).
//!
//! A cover is a set of variables that leaves each monomial linear. Each of them is assumed to take one of
//! a few values, and an unsatisfiable core tells which domains to widen.
//!
//! The case lemmas are valid and the domains only assumed, so `Unsat` needs a refutation that uses no assumption.

use super::LinearSolver;
use crate::algebra::{Monomial, Poly, Rational, Signs, Var};
use crate::answer::Verdict;
use crate::budget::{Res, charge};
use crate::formula::{ClauseSink, Formula, Theory, Variables};
use crate::search::Engine;
use crate::search::boolean::Lit;
use std::collections::{BTreeMap, BTreeSet};

/// An integer in a cover of the products is given the values within this distance of its simplest one.
const INTEGER_DOMAIN_RADIUS: i64 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CoverChoice {
    /// Variables that act as multipliers: those with a sign, and in few products.
    Multipliers,
    /// As few variables as possible.
    Smallest,
}

/// Every product, split into a cover variable and the rest, which is a variable or a product again.
#[derive(Default)]
pub struct Cover {
    pub cofactors: BTreeMap<Var, Vec<Monomial>>,
    /// The values that the formula's equations offer each variable.
    pub named_values: BTreeMap<Var, BTreeSet<Rational>>,
}

impl Cover {
    pub fn new(formula: &Formula, choice: CoverChoice) -> Res<Cover> {
        let mut cover = Cover::default();
        let (mut products, mut has_sign) = (BTreeSet::new(), BTreeSet::new());
        for atom in formula.atoms() {
            charge(4 * atom.poly.len())?;
            products.extend(
                atom.poly.terms().iter().map(|term| &term.0).filter(|monomial| monomial.total_degree() > 1).cloned(),
            );
            if let (Some(var), value) = (atom.poly.core().0.as_var(), atom.poly.core().1) {
                has_sign.insert(var);
                if atom.signs == Signs::EQ {
                    cover.named_values.entry(var).or_default().insert(value.clone());
                }
            }
        }
        let mut uses: BTreeMap<Var, i64> = BTreeMap::new();
        products.iter().flat_map(Monomial::powers).for_each(|(var, _)| *uses.entry(var).or_default() += 1);
        while let Some(product) = products.pop_last() {
            charge(40)?;
            let merit = |&(var, exponent): &(Var, u32)| {
                let is_discrete =
                    cover.named_values.get(&var).is_some_and(|values| values.iter().any(|value| !value.is_zero()));
                let taste = match choice {
                    CoverChoice::Multipliers => (has_sign.contains(&var), -uses[&var]),
                    CoverChoice::Smallest => (false, uses[&var]),
                };
                (exponent > 1, is_discrete, cover.cofactors.contains_key(&var), taste)
            };
            let Some((var, _)) = product.powers().max_by_key(merit) else { continue };
            let rest = product.over(&Monomial::power(var, 1)).unwrap_or_default();
            if rest.total_degree() > 1 {
                products.insert(rest.clone());
            }
            cover.cofactors.entry(var).or_default().push(rest);
        }
        Ok(cover)
    }

    /// Adds the lemmas that `var = value` makes its products linear, and returns that equation's literal.
    pub fn add_case(&self, var: Var, value: &Rational, solver: &mut LinearSolver) -> Res<Lit> {
        let offset = Poly::offset(var, value);
        let case = solver.literal(&Formula::atom(&offset, Signs::EQ))?;
        for rest in self.cofactors.get(&var).into_iter().flatten() {
            solver.add_unless(&Formula::atom(&offset.mul(&Poly::monomial(rest))?, Signs::EQ), Some(!case))?;
        }
        Ok(case)
    }
}

struct Domain {
    var: Var,
    /// Values not yet in the domain, best last.
    untried: Vec<Rational>,
    cases: Vec<Lit>,
}

pub struct CoverSearch {
    solver: LinearSolver,
    cover: Cover,
    domains: Vec<Domain>,
    /// For each domain, the assumption that the variable stays in it.
    confinements: Vec<Lit>,
    to_widen: Vec<usize>,
    fresh: Variables,
}

const SMALL_VALUES: [(i64, i64); 14] = [
    (0, 1),
    (1, 1),
    (-1, 1),
    (2, 1),
    (1, 2),
    (-2, 1),
    (3, 1),
    (4, 1),
    (-1, 2),
    (1, 4),
    (-3, 1),
    (8, 1),
    (1, 3),
    (16, 1),
];

/// The integers around the simplest value, nearest first.
fn integers_near(centre: Option<Rational>) -> Vec<Rational> {
    let centre = Rational::from(centre.unwrap_or_default().floor());
    (0..=INTEGER_DOMAIN_RADIUS).flat_map(|step| [step, -step]).map(|step| &centre + &step.into()).collect()
}

impl CoverSearch {
    pub fn new(formula: &Formula, choice: CoverChoice, fresh: Variables) -> Res<CoverSearch> {
        let mut solver = LinearSolver::with_sorts(&fresh);
        solver.add(formula)?;
        let (cover, theory) = (Cover::new(formula, choice)?, Theory::of(formula));
        let mut domains = Vec::new();
        for &var in cover.cofactors.keys() {
            charge(100)?;
            let range = theory.range(&Poly::var(var));
            let named = cover.named_values.get(&var).into_iter().flatten().cloned();
            let mut untried: Vec<Rational> = Vec::new();
            for value in named
                .chain(SMALL_VALUES.map(|(num, den)| Rational::new(num.into(), den.into())))
                .chain(range.inner_point())
                .chain(if fresh.is_integer(var) { integers_near(range.inner_point()) } else { vec![] })
            {
                let has_sort = value.is_integer() || !fresh.is_integer(var);
                if has_sort && range.signs_against(&value).contains(0) && !untried.contains(&value) {
                    untried.insert(0, value);
                }
            }
            domains.push(Domain { var, untried, cases: vec![] });
        }
        let confinements = domains.iter().map(|_| solver.fresh()).collect();
        let to_widen = (0..domains.len()).flat_map(|i| [i, i]).rev().collect();
        Ok(CoverSearch { solver, cover, domains, confinements, to_widen, fresh })
    }

    fn widen(&mut self, index: usize) -> Res<()> {
        let domain = &mut self.domains[index];
        let Some(value) = domain.untried.last() else { return Ok(()) };
        domain.cases.push(self.cover.add_case(domain.var, value, &mut self.solver)?);
        domain.untried.pop();
        self.solver.clause(vec![!self.confinements[index]]);
        self.confinements[index] = self.solver.fresh();
        self.solver.clause(domain.cases.iter().copied().chain([!self.confinements[index]]).collect());
        Ok(())
    }
}

impl Engine for CoverSearch {
    fn run(&mut self) -> Res<Verdict> {
        loop {
            while let Some(&index) = self.to_widen.last() {
                self.widen(index)?;
                self.to_widen.pop();
            }
            let result = self.solver.search(&self.confinements);
            log::debug!("cover of {} variables: {}", self.domains.len(), self.solver.progress());
            let Some(failed) = result? else { return Ok(Verdict::Sat(self.solver.pre_answer(self.fresh.var()))) };
            if failed.is_empty() {
                return Ok(Verdict::Unsat);
            }
            self.solver.reset();
            self.to_widen = failed.into_iter().filter(|&index| !self.domains[index].untried.is_empty()).collect();
            if self.to_widen.is_empty() {
                return Ok(Verdict::GaveUp("no model has small values"));
            }
        }
    }
}
