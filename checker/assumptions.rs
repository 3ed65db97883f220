//! A clause is proved by assuming that each of its literals is false, and finding a contradiction.

use super::limits::{Res, charge};
use super::numbers::{Sign, Signs};
use super::poly::{Poly, Var};
use super::problem::{Lit, Problem, Proposition};
use std::collections::BTreeMap;

struct RootAssumption {
    poly: Poly,
    var: Var,
    index: usize,
    sign: Sign,
    truth: bool,
}

/// What the negation of a clause says of polynomials.
#[derive(Default)]
pub struct Assumptions {
    /// By normal polynomial.
    signs: BTreeMap<Poly, Signs>,
    roots: Vec<RootAssumption>,
}

impl Assumptions {
    pub fn against(clause: &[Lit], problem: &Problem) -> Res<Assumptions> {
        let mut assumed = Assumptions::default();
        for &lit in clause {
            let truth = lit < 0;
            match *problem.proposition(lit) {
                Proposition::Sign(ref poly, sign) => {
                    poly.charge()?;
                    let known = assumed.signs.entry(poly.clone()).or_insert(Signs::ALL);
                    *known = known.and(Signs::from_test(|own| (own == sign) == truth));
                }
                Proposition::Root(ref poly, var, index, sign) => {
                    poly.charge()?;
                    assumed.roots.push(RootAssumption { poly: poly.clone(), var, index, sign, truth })
                }
                _ => charge(1)?,
            }
        }
        Ok(assumed)
    }

    pub fn len(&self) -> usize {
        self.signs.len() + self.roots.len()
    }

    /// The signs that are left to any polynomial.
    pub fn signs(&self, poly: &Poly) -> Res<Signs> {
        let (normal, lead) = poly.normal()?;
        let unassumed = if normal.as_constant().is_some() { Signs::of(1) } else { Signs::ALL };
        Ok(self.signs.get(&normal).copied().unwrap_or(unassumed).times(Signs::of(lead)))
    }

    /// The polynomials of whose sign something is assumed.
    pub fn signed(&self) -> impl Iterator<Item = &Poly> {
        self.signs.keys()
    }

    /// The polynomials with whose roots the variable is compared.
    pub fn indexed(&self, var: Var) -> impl Iterator<Item = &Poly> {
        self.roots.iter().filter(move |root| root.var == var).map(|root| &root.poly)
    }

    /// Whether those comparisons let the variable be in a region of the line, where the polynomial's roots are the regions
    /// `own`.
    pub fn allows_region(&self, poly: &Poly, var: Var, region: usize, own: &[usize]) -> bool {
        let mut relevant = self.roots.iter().filter(|root| root.var == var && root.poly == *poly);
        relevant.all(|root| own.get(root.index).is_some_and(|at| region.cmp(at) as Sign == root.sign) == root.truth)
    }
}
