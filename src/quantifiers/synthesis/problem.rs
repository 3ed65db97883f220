//! A formula with one block of universal variables, split into its conjuncts.

use crate::algebra::{Monomial, Point, Poly, Var};
use crate::answer::Verdict;
use crate::budget::{Res, charge};
use crate::formula::{Formula, Variables};
use crate::quantifiers::prenex::{Prenex, rename};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// From this many linear parameters on, multipliers go before the methods that project.
const MIN_TEMPLATE_PARAMETERS: u32 = 6;

/// The parameters are numbered from 0. Each duty numbers its own states from there on, which is sound since `∀`
/// distributes over a conjunction.
pub struct Problem {
    /// The formula's free variables, which are the first parameters.
    free: Vec<Var>,
    pub parameters: Var,
    /// The most states in one duty.
    pub states: Var,
    /// The conjuncts without states.
    pub ground: Formula,
    /// The conjuncts that must hold for all states.
    pub duties: Vec<Formula>,
    /// Whether no term has a product of parameters.
    pub is_linear: bool,
}

impl Problem {
    /// `None` if an existential quantifier lies under a universal one.
    pub fn new(formula: &Formula, fresh: &Variables) -> Res<Option<Problem>> {
        let Prenex { free, blocks, matrix } = Prenex::new(formula, &mut fresh.clone())?;
        if blocks.len() > 2 {
            return Ok(None);
        }
        let numbers: FxHashMap<Var, Var> = free.iter().chain(&blocks[0]).copied().zip(0..).collect();
        let parameters = numbers.len() as Var;
        let (mut ground, mut duties, mut states) = (Vec::new(), IndexSet::<_, FxBuildHasher>::default(), 0);
        for conjunct in matrix.conjuncts() {
            charge(10 * conjunct.size())?;
            let mut own = conjunct.vars();
            own.retain(|var| !numbers.contains_key(var));
            let number = |var: Var| match numbers.get(&var) {
                Some(&number) => number,
                None => parameters + own.partition_point(|&other| other < var) as Var,
            };
            let renamed = conjunct.map_literals(&mut |literal| Ok(rename(literal, number)))?;
            states = states.max(own.len() as Var);
            if own.is_empty() {
                ground.push(renamed);
            } else {
                duties.insert(renamed);
            }
        }
        let (ground, duties) = (Formula::and(ground), Vec::from_iter(duties));
        let mut problem = Problem { free, parameters, states, ground, duties, is_linear: false };
        let atoms = problem.duties.iter().chain([&problem.ground]).flat_map(Formula::atoms);
        let mut monomials = atoms.flat_map(|atom| atom.poly.terms()).map(|(monomial, _)| monomial);
        let is_linear = monomials.all(|monomial| problem.split(monomial).1.total_degree() <= 1);
        drop(monomials);
        problem.is_linear = is_linear;
        Ok(Some(problem))
    }

    /// Whether the parameters are many, and look like the coefficients of polynomials in the states.
    pub fn is_template(&self) -> bool {
        self.is_linear && self.parameters >= MIN_TEMPLATE_PARAMETERS
    }

    pub fn fresh(&self) -> Variables {
        Variables::after(self.parameters + self.states)
    }

    pub fn is_state(&self, var: Var) -> bool {
        var >= self.parameters
    }

    /// The factor in the states, and that in the parameters.
    pub fn split(&self, monomial: &Monomial) -> (Monomial, Monomial) {
        let part = |of_states| {
            Monomial::from_descending(monomial.powers().filter(|&(var, _)| self.is_state(var) == of_states))
        };
        (part(true), part(false))
    }

    pub fn degree_in_states(&self, poly: &Poly) -> u32 {
        poly.terms().iter().map(|(monomial, _)| self.split(monomial).0.total_degree()).max().unwrap_or(0)
    }

    /// The highest degree of a duty in the states.
    pub fn degree(&self) -> u32 {
        self.duties.iter().flat_map(Formula::atoms).map(|atom| self.degree_in_states(&atom.poly)).max().unwrap_or(0)
    }

    /// The answer for values of the parameters that meet every duty.
    pub fn answer(&self, candidate: &Point) -> Verdict {
        let values = (0..).zip(&self.free).filter_map(|(number, &var)| Some((var, candidate.get(number)?.clone())));
        Verdict::at(&Point::from_values(values))
    }
}
