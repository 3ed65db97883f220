//! Assertions as one quantifier-free formula, with the terms that are asked about.

use crate::algebra::{Algebraic, Fraction, Point, Poly, Signs, Var};
use crate::answer::{Model, Verdict};
use crate::budget::{Res, Stop, charge};
use crate::decide::Decider;
use crate::formula::{Formula, Variables, simplify};
use crate::lower::{Lowering, OutsideDomain};
use crate::options::Engine;
use crate::quantifiers::elimination_turns::eliminate;
use crate::quantifiers::macros;
use crate::search::{Incremental, LinearSolver};
use crate::term::{Binder, Macros, Sort, TermId, Terms, Undefined, expand};
use crate::theories::{nonzero_factors, value_at};

const MAX_CONGRUENCES: usize = 50_000;

/// A polynomial whose values are asked about, and an unused variable to stand for it.
#[derive(Clone)]
pub struct Target {
    pub value: Fraction,
    pub var: Var,
    pub is_integer: bool,
}

impl Target {
    pub fn equation(&self) -> Formula {
        Formula::atom(&self.value.compare(&Poly::var(self.var).into()), Signs::EQ)
    }

    pub fn at(&self, point: &Point) -> Res<Algebraic> {
        value_at(&self.value, point)
    }

    pub fn negated(&self) -> Target {
        Target { value: self.value.negated(), ..*self }
    }

    /// A condition on the variable, as one on the polynomial. Only a linear one is put in, since powers would swell.
    pub fn satisfying(&self, condition: &Formula) -> Res<Formula> {
        if condition.atoms().any(|atom| !atom.poly.is_linear()) {
            return Ok(Formula::and([condition.clone(), self.equation()]));
        }
        let den = Poly::constant(self.value.den.clone());
        condition.map_atoms_with(self.var, |atom| {
            Ok(Formula::atom(&atom.poly.substitute(self.var, &self.value.num, &den)?, atom.signs))
        })
    }
}

pub struct Problem {
    pub formula: Formula,
    pub fresh: Variables,
    pub lowering: Lowering,
    pub targets: Vec<Target>,
    pub macros: Macros,
    /// The assertions and the asked terms as the exact check needs them: ordinary terms, with the macros expanded.
    pub assertions: Vec<TermId>,
    pub asked: Vec<TermId>,
    /// Instances of the assertions' quantifiers.
    lemmas: Vec<TermId>,
}

impl Problem {
    /// The solutions of the assertions under a reading, with values for the asked terms.
    pub fn new(
        terms: &mut Terms,
        assertions: &[TermId],
        asked: &[TermId],
        undefined: Undefined,
        decider: &Decider,
    ) -> Res<Problem> {
        let assertions = undefined.solutions(terms, assertions, asked)?;
        let (macros, mut assertions) = macros::extract(terms, &assertions)?;
        let mut asked = asked.iter().map(|&term| expand(terms, &macros, term)).collect::<Res<Vec<_>>>()?;
        // A quantifier may be relaxed. In an assertion, it is held against the model and can be given instances.
        for term in &mut asked {
            if terms.has_bound_symbol(*term) {
                let name =
                    terms.symbol("", if terms.is_integral(*term) { Sort::Int } else { Sort::Real }, Binder::Model);
                assertions.push(terms.equal(name, std::mem::replace(term, name)));
            }
        }
        let (formula, fresh, lowering) = (Formula::TRUE, Variables::default(), Lowering::new(undefined.into()));
        let mut problem =
            Problem { formula, fresh, lowering, targets: vec![], macros, assertions, asked, lemmas: vec![] };
        problem.refine(terms, &[], decider).map(|()| problem)
    }

    /// Lowers the problem anew, with more terms that follow from its assertions.
    pub fn refine(&mut self, terms: &Terms, lemmas: &[TermId], decider: &Decider) -> Res<()> {
        self.lemmas.extend(lemmas);
        let mut lowering = Lowering::new(self.lowering.outside_domain());
        if lowering.outside_domain() == OutsideDomain::Unknown {
            lowering.nonzero =
                nonzero_factors(terms, &[&self.assertions[..], &self.asked].concat(), &self.assertions, decider)?;
        }
        let values = self.asked.iter().map(|&term| lowering.of(terms).real(term)).collect::<Res<Vec<_>>>()?;
        let lowered = lowering.conjunction(terms, &[&self.assertions[..], &self.lemmas].concat())?;
        let mut fresh = lowering.fresh();
        let mut parts = congruences(&lowering)?;
        for part in lowered.conjuncts() {
            let is_plain = !part.has_quantifier();
            parts.push(if is_plain {
                part.clone()
            } else {
                eliminate(part, &mut fresh.relaxed(), &mut decider.complete_helper())?
            });
        }
        let target = |(value, &term)| Target { value, var: fresh.var(), is_integer: terms.is_integral(term) };
        self.targets = values.into_iter().zip(&self.asked).map(target).collect();
        (self.formula, self.fresh, self.lowering) = (Formula::and(parts), fresh, lowering);
        Ok(())
    }

    /// Only a model needs the elements of a declared sort numbered from 0. A condition on them must not speak of that.
    pub fn allow_negative_elements(&mut self, terms: &Terms) {
        let elements =
            self.lowering.symbols.iter().filter(|(symbol, _)| matches!(terms.sort(**symbol), Sort::Declared(_)));
        let bounds: Vec<Formula> = elements.map(|(_, &var)| Formula::atom(&Poly::var(var), Signs::GE)).collect();
        self.formula = Formula::and(self.formula.conjuncts().iter().filter(|part| !bounds.contains(part)).cloned());
    }

    /// Gives zero to the variables that a search had no need of.
    pub fn complete(&self, point: &mut Point) {
        point.complete((0..self.lowering.var_count()).filter(|&var| self.lowering.is_top_level(var)));
    }

    /// The point with a value for each target's variable that the formula holds, as it does after an irrational optimum.
    pub fn with_targets(&self, mut point: Point) -> Res<Point> {
        for target in self.targets.iter().filter(|target| self.formula.has(target.var)) {
            point.set(target.var, target.at(&point)?);
        }
        Ok(point)
    }

    pub fn model(&self, point: &Point) -> Res<Model> {
        let symbols: Vec<_> = self.lowering.symbols.iter().map(|(&symbol, &var)| (symbol, var)).collect();
        let mut model = Model::at(point.clone(), vec![], &symbols);
        model.symbols.clear();
        model.interpretation.tables = self.lowering.tabulate(point)?.tables;
        Ok(model)
    }
}

/// All of them at once, since a point is generalised to others that no check will see.
fn congruences(lowering: &Lowering) -> Res<Vec<Formula>> {
    let open: Vec<_> = lowering.applications.values().filter(|own| own.is_open != Formula::FALSE).collect();
    let mut congruences = Vec::new();
    for (position, later) in open.iter().enumerate() {
        charge(5 * position)?;
        let earlier = open[..position].iter().filter(|earlier| earlier.function == later.function);
        congruences.extend(earlier.map(|earlier| earlier.congruence(later)).filter(|lemma| *lemma != Formula::TRUE));
        if congruences.len() > MAX_CONGRUENCES {
            return Err(Stop::TooLarge);
        }
    }
    Ok(congruences)
}

/// Solves a problem's formula again and again, each time with another condition.
pub struct Oracle<'a> {
    pub problem: &'a Problem,
    pub decider: &'a mut Decider,
    /// Where all is linear and real, one search serves, and keeps what it learns.
    linear: Option<LinearSolver>,
}

impl<'a> Oracle<'a> {
    pub fn new(problem: &'a Problem, decider: &'a mut Decider) -> Res<Oracle<'a>> {
        let polys = problem
            .formula
            .atoms()
            .map(|atom| &atom.poly)
            .chain(problem.targets.iter().map(|target| &target.value.num));
        let is_allowed =
            matches!(decider.options.engine, Engine::Auto | Engine::Linear) && !problem.fresh.has_integers();
        let mut linear = (is_allowed && polys.into_iter().all(Poly::is_linear)).then(LinearSolver::new);
        linear.iter_mut().try_for_each(|solver| solver.assert(&simplify(&problem.formula)?))?;
        Ok(Oracle { problem, decider, linear })
    }

    pub fn is_linear(&self) -> bool {
        self.linear.is_some()
    }

    pub fn solve(&mut self, condition: &Formula) -> Res<Verdict<Point>> {
        let verdict = match self.linear.as_mut().filter(|_| condition.atoms().all(|atom| atom.poly.is_linear())) {
            Some(solver) => {
                solver.solve_assuming(std::slice::from_ref(condition))?.map_or(Verdict::Unsat, Verdict::Sat)
            }
            None => {
                let formula = Formula::and([self.problem.formula.clone(), condition.clone()]);
                self.decider
                    .decide(&formula, &self.problem.fresh)?
                    .and_then(|solution| Ok(Verdict::Sat(solution.point)))?
            }
        };
        verdict.and_then(|point| {
            let own = point.iter().filter(|&(var, _)| var < self.problem.lowering.var_count());
            let mut point = Point::from_values(own.map(|(var, value)| (var, value.clone())));
            self.problem.complete(&mut point);
            self.problem.with_targets(point).map(Verdict::Sat)
        })
    }
}
