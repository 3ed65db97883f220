//! The search for an identity that refutes one conjunction, from the cheapest kind to the dearest.

use super::certificate::{Certificate, Lemma, Premise};
use super::means::Means;
use super::products::vars_of;
use super::program::Program;
use super::solver::Solver;
use super::template::{Level, Roots, Template};
use super::{handelman, quadratic};
use crate::budget::{Res, Stop, try_for};

/// An identity's degree goes this far past that of the premises, twice as far for few variables, up to a limit.
const EXTRA_DEGREE: u32 = 2;
const FEW_VARS: usize = 4;
const MAX_DEGREE: u32 = 40;
/// A new program is compared with this many of those that have failed.
const REMEMBERED_PROGRAMS: usize = 4;
/// An exact linear program may have this many terms and ticks; a larger one is solved in floating point.
const EXACT_TERMS: usize = 2_500;
const EXACT_TICKS: u64 = 1_500_000;

#[derive(Clone, Copy, Debug)]
enum IdentityMethod {
    Quadratic(usize),
    Means(usize),
    /// Handelman's products of this degree, by an exact linear program.
    Products(u32),
    Numeric(Level),
}

pub struct Refuter {
    premises: Vec<Premise>,
    /// Whether it is progress to learn that some linear polynomials vanish.
    wants_zeros: bool,
    /// The methods still to try, the next one last.
    methods: Vec<IdentityMethod>,
    running: Option<(Template, Solver)>,
    /// The latest programs that have failed. Different levels often come to the same one.
    failed: Vec<Program>,
    /// The latest that was proposed.
    pub certificate: Option<Certificate>,
}

fn plan(premises: &[Premise]) -> Vec<IdentityMethod> {
    let degree_of = |i: &usize| premises[*i].poly.total_degree();
    let inequalities = || (0..premises.len()).filter(|&i| !premises[i].is_equation());
    let mut methods: Vec<IdentityMethod> =
        inequalities().filter(|i| degree_of(i) == 2).map(IdentityMethod::Quadratic).collect();
    methods.extend(inequalities().filter(|i| degree_of(i) > 2).map(IdentityMethod::Means));
    let mut degrees: Vec<u32> = premises.iter().map(|premise| premise.poly.total_degree()).collect();
    let vars = vars_of(premises).len();
    if let Some(&top) = degrees.iter().max().filter(|&&top| top > 1) {
        degrees.extend(top + 1..=top + if vars <= FEW_VARS { 2 * EXTRA_DEGREE } else { EXTRA_DEGREE });
    }
    degrees.retain(|degree| (2..=MAX_DEGREE).contains(degree));
    degrees.sort_unstable();
    degrees.dedup();
    let has_bounds = inequalities().any(|i| degree_of(&i) == 1);
    let nonlinear = premises.iter().filter(|premise| !premise.poly.is_linear()).count();
    for degree in degrees {
        let level = |most_factors, roots| IdentityMethod::Numeric(Level::new(degree, most_factors, roots));
        methods.push(IdentityMethod::Products(degree));
        if has_bounds && nonlinear > 1 {
            let roots = if vars > FEW_VARS { Roots::Cliques } else { Roots::Any };
            methods.push(IdentityMethod::Numeric(Level {
                uses_linear_inequalities: false,
                ..Level::new(degree, 1, roots)
            }));
        }
        methods.extend((vars > FEW_VARS).then(|| level(1, Roots::Cliques)));
        methods.push(level(1, Roots::Any));
        methods.extend((vars > FEW_VARS).then(|| level(2, Roots::Cliques)));
        methods.push(level(2, Roots::Any));
        methods.extend((degree > 2).then(|| level(degree, Roots::Any)));
    }
    methods.reverse();
    methods
}

impl Refuter {
    pub fn new(premises: Vec<Premise>, wants_zeros: bool) -> Refuter {
        Refuter { methods: plan(&premises), premises, wants_zeros, running: None, failed: vec![], certificate: None }
    }

    /// Proofs have no rule for the inequality of means.
    pub fn without_means(mut self) -> Refuter {
        self.methods.retain(|method| !matches!(method, IdentityMethod::Means(_)));
        self
    }

    /// What a verified identity proves, or `None` once every method has failed. When its slice of ticks ends, it can be
    /// run again.
    pub fn run(&mut self) -> Res<Option<Lemma>> {
        while let Some(&method) = self.methods.last() {
            let (mut lemma, mut is_too_large) = (None, false);
            let proposal = self.propose(method);
            match proposal.and_then(|found| found.map_or(Ok(None), |own| self.certificate.insert(own).verify())) {
                Ok(proved) => lemma = proved.filter(|lemma| self.wants_zeros || lemma.is_refutation()),
                Err(Stop::TooLarge) => is_too_large = true,
                Err(stop) => return Err(stop),
            }
            log::debug!(
                "{method:?}: {}",
                if lemma.is_some() {
                    "an identity"
                } else if is_too_large {
                    "too large"
                } else {
                    "none"
                }
            );
            if lemma.is_some() {
                return Ok(lemma);
            }
            self.methods.pop();
            self.failed.extend(self.running.take().map(|(template, _)| template.program));
            self.failed.drain(..self.failed.len().saturating_sub(REMEMBERED_PROGRAMS));
            if let (IdentityMethod::Products(degree), true) = (method, is_too_large) {
                self.methods.push(IdentityMethod::Numeric(Level::new(degree, degree, Roots::Monomials)));
            }
        }
        Ok(None)
    }

    fn propose(&mut self, method: IdentityMethod) -> Res<Option<Certificate>> {
        let premises = &self.premises;
        match method {
            IdentityMethod::Quadratic(i) => quadratic::certificate(&premises[i]),
            IdentityMethod::Means(i) => {
                let Some(means) = Means::new(premises, i)? else { return Ok(None) };
                Ok(try_for(EXACT_TICKS, || means.search())?.flatten())
            }
            IdentityMethod::Products(degree) => {
                try_for(EXACT_TICKS, || handelman::search(premises, degree, EXACT_TERMS))?.ok_or(Stop::TooLarge)
            }
            IdentityMethod::Numeric(level) => {
                let (template, solver) = match &mut self.running {
                    Some(running) => running,
                    empty => {
                        let template = Template::new(premises, level, self.wants_zeros)?;
                        if self.failed.contains(&template.program) {
                            return Ok(None);
                        }
                        let solver = Solver::new(template.program.clone());
                        empty.insert((template, solver))
                    }
                };
                Ok(solver.run()?.map(|identity| template.certificate(identity)))
            }
        }
    }
}
