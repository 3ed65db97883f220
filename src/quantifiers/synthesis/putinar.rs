//! Parameters together with multipliers that are sums of squares (Putinar, 1993), from one semidefinite program.
//!
//! Once the premises with parameters have fixed weights, all identities are linear in the parameters and the Gram
//! matrices. Each is multiplied by a variable of its own, so that their sum vanishes only if all do. It pays on unbounded
//! states, as for Lyapunov functions, where products of premises cannot dominate a mixed term.

use super::MAX_PRODUCT_TERMS;
use super::cases::Case;
use super::problem::Problem;
use crate::algebra::{Int, Monomial, Point, Poly, Rational, Var};
use crate::budget::{Res, Stop, charge};
use crate::search::squares::certificate::{Certificate, Multiplier, Premise, Summand};
use crate::search::squares::products::{monomials, products};
use crate::search::squares::{Block, Identity, Program, Solver};
use std::collections::BTreeMap;

/// One semidefinite program may have this many cases, and one of its squares this many monomials.
const MAX_SQUARES_CASES: usize = 200;
const MAX_ROOT_MONOMIALS: usize = 130;

/// The premises with parameters that get weight 1. The others get 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chosen {
    /// The strict ones, which come from conclusions, if there are any.
    Conclusions,
    All,
}

/// Where one case's identity lies in the program.
#[derive(Default)]
struct Layout {
    weighted: Vec<Premise>,
    /// Each block, with the premises in its factor.
    blocks: Vec<(usize, Vec<usize>)>,
    /// Each free polynomial, with its equation and monomial.
    multiples: Vec<(usize, usize, Monomial)>,
}

#[derive(Default)]
struct Builder {
    program: Program,
    /// For each parameter, and for the constant 1, the terms that it multiplies.
    columns: BTreeMap<Option<Var>, Vec<(Monomial, Int)>>,
}

impl Builder {
    fn add_weighted(&mut self, problem: &Problem, poly: &Poly, tag: &Monomial) -> Res<()> {
        charge(20 * poly.len())?;
        for (monomial, coefficient) in poly.terms() {
            let (in_states, parameter) = problem.split(monomial);
            self.columns.entry(parameter.as_var()).or_default().push((in_states.times(tag), coefficient.clone()));
        }
        Ok(())
    }

    fn add_case(&mut self, problem: &Problem, case: &Case, degree: u32, chosen: Chosen, tag: &Monomial) -> Res<Layout> {
        let takes_all = chosen == Chosen::All || !case.open.iter().any(Premise::is_strict);
        let weighted = case.open.iter().filter(|premise| takes_all || premise.is_strict()).cloned().collect();
        let (mut layout, states) = (Layout { weighted, ..Layout::default() }, case.states(problem));
        for premise in &layout.weighted {
            self.add_weighted(problem, &premise.poly, tag)?;
        }
        for product in products(&case.fixed, degree, 2, MAX_PRODUCT_TERMS)? {
            let roots = monomials(&states, (degree - product.degree) / 2, MAX_ROOT_MONOMIALS)?;
            // A positive product also stands alone, so that its weight shows.
            let alone = (product.is_strict && roots.len() > 1).then(|| vec![Poly::one()]);
            for basis in alone.into_iter().chain([roots.iter().map(Poly::monomial).collect()]) {
                layout.blocks.push((self.program.blocks.len(), product.factors.clone()));
                self.program.blocks.push(Block {
                    factor: product.poly.mul(&Poly::monomial(tag))?,
                    basis,
                    is_goal: false,
                });
            }
        }
        for (i, equation) in case.fixed.iter().enumerate().filter(|(_, premise)| premise.is_equation()) {
            let room = degree.saturating_sub(equation.poly.total_degree());
            for monomial in monomials(&states, room, MAX_PRODUCT_TERMS)? {
                layout.multiples.push((self.program.free.len(), i, monomial.clone()));
                self.program.free.push(equation.poly.mul(&Poly::monomial(&monomial.times(tag)))?);
            }
        }
        Ok(layout)
    }

    /// A conjunct without states equals a slack, which the highest rank makes positive if it can be.
    fn add_ground(&mut self, problem: &Problem, premise: &Premise, tag: &Monomial) -> Res<()> {
        if !premise.is_equation() {
            self.program.blocks.push(Block {
                factor: Poly::monomial(tag).neg(),
                basis: vec![Poly::one()],
                is_goal: false,
            });
        }
        self.add_weighted(problem, &premise.poly, tag)
    }
}

pub struct Putinar {
    layouts: Vec<Layout>,
    solver: Solver,
}

impl Putinar {
    /// For a problem that is linear in its parameters. They are the last free polynomials, and their common denominator
    /// is the last block.
    pub fn new(problem: &Problem, cases: &[Case], degree: u32, chosen: Chosen) -> Res<Putinar> {
        let (mut builder, mut layouts, mut fresh) = (Builder::default(), Vec::new(), problem.fresh());
        if cases.len() > MAX_SQUARES_CASES {
            return Err(Stop::TooLarge);
        }
        for case in cases {
            layouts.push(builder.add_case(problem, case, degree, chosen, &Monomial::power(fresh.var(), 1))?);
            builder.program.check_size()?;
        }
        for premise in problem.ground.facts().filter_map(Premise::of) {
            builder.add_ground(problem, &premise, &Monomial::power(fresh.var(), 1))?;
        }
        let Builder { mut program, mut columns } = builder;
        let mut column = |parameter: Option<Var>| Poly::from_terms(columns.remove(&parameter).unwrap_or_default());
        program.free.extend((0..problem.parameters).map(|parameter| column(Some(parameter))));
        program.blocks.push(Block { factor: column(None), basis: vec![Poly::one()], is_goal: true });
        Ok(Putinar { layouts, solver: Solver::new(program) })
    }

    /// Parameters whose identities are all verified. When its slice of ticks ends, it can be run again.
    pub fn run(&mut self, problem: &Problem, cases: &[Case]) -> Res<Option<Point>> {
        let Some(identity) = self.solver.run()? else { return Ok(None) };
        let Some(square) = identity.squares.last().and_then(|squares| squares.first()) else { return Ok(None) };
        let denominator = &square.weight * &square.root.mul(&square.root)?.constant_term().into();
        if denominator.sign() <= 0 {
            return Ok(None);
        }
        let numerators = &identity.free[identity.free.len() - problem.parameters as usize..];
        let candidate = Point::from_values((0..).zip(numerators).map(|(var, own)| (var, (own / &denominator).into())));
        for (case, layout) in cases.iter().zip(&self.layouts) {
            if !layout.certificate(case, &identity, &candidate, &denominator)?.refutes()? {
                return Ok(None);
            }
        }
        Ok(problem.ground.holds_at(&candidate)?.then_some(candidate))
    }
}

impl Layout {
    fn certificate(&self, case: &Case, identity: &Identity, candidate: &Point, weight: &Rational) -> Res<Certificate> {
        let (mut premises, mut summands) = (case.fixed.clone(), Vec::new());
        for premise in &self.weighted {
            let (poly, scale) = premise.poly.specialize(|var| candidate.rational(var))?;
            summands.push(Summand::square(vec![premises.len()], weight / &scale.into(), Poly::one()));
            premises.push(Premise { poly, signs: premise.signs });
        }
        for (block, factors) in &self.blocks {
            let multiplier = Multiplier::Squares(identity.squares[*block].clone());
            summands.push(Summand { factors: factors.clone(), multiplier });
        }
        for (column, equation, monomial) in &self.multiples {
            let multiplier = Multiplier::Term(identity.free[*column].clone(), monomial.clone());
            summands.push(Summand { factors: vec![*equation], multiplier });
        }
        Ok(Certificate { premises, summands })
    }
}
