//! From one quantifier-free formula to a verdict: preprocessing, the plan, the turns, the standard answer.

mod plan;
mod preprocess;
mod proving;
mod shape;
mod statistics;
mod turns;

pub use proving::{OUT_OF_SCOPE, prove};
pub use statistics::{Statistics, timed};
pub use turns::outcome_of;

use crate::algebra::{Algebraic, Point, Var};
use crate::answer::{Solution, Step, Verdict, standard};
use crate::budget::{Res, ensure, fault, try_for};
use crate::formula::{Formula, IntervalSet, Variables, independent_parts};
use crate::options::{Engine, Options};
use crate::vs::search::{Search, all_sat, univariate};
use preprocess::{SubstitutionDepth, preprocess};

/// Most engines have arrays as long as the highest variable. So past this many parts, the small ones get a
/// short try by virtual substitution, which has none, and what is left of them goes together.
const MAX_PARTS: usize = 8;
const SMALL_PART_TICKS: u64 = 50_000;
/// This many of the latest lemmas are handed from search to search.
const MAX_LEMMAS: usize = 1000;

#[derive(Default)]
pub struct Decider {
    pub options: Options,
    pub statistics: Statistics,
    lemmas: Vec<Formula>,
}

impl Decider {
    pub fn new(options: Options) -> Decider {
        Decider { options, ..Decider::default() }
    }

    /// A decider for side questions: single-threaded, and with statistics and lemmas of its own.
    pub fn helper(&self) -> Decider {
        Decider::new(Options { jobs: 1, ..self.options.clone() })
    }

    /// Like `helper`, for a question that needs an answer: an incomplete engine gives way to all of them in turn.
    pub fn complete_helper(&self) -> Decider {
        let engine = if self.options.engine == Engine::Mcsat { Engine::Mcsat } else { Engine::Auto };
        Decider::new(Options { engine, jobs: 1, ..self.options.clone() })
    }

    pub fn decide(&mut self, formula: &Formula, fresh: &Variables) -> Res<Verdict<Solution>> {
        let verdict = self.pre_answer(formula, fresh)?;
        self.standard_answer(formula, fresh, verdict)
    }

    /// Turns a pre-answer of the formula into a point.
    pub fn standard_answer(
        &mut self,
        formula: &Formula,
        fresh: &Variables,
        verdict: Verdict,
    ) -> Res<Verdict<Solution>> {
        verdict.and_then(|steps| {
            let mut point = Point::default();
            if !timed(&mut self.statistics.standard_answer, || standard::fix(&steps, &mut point))? {
                return Err(fault("a step of the pre-answer has no value"));
            }
            point.complete(formula.occurrences());
            ensure(fresh.admits(&point), "an integer variable has another value")?;
            Ok(Verdict::Sat(Solution { steps, point }))
        })
    }

    /// A model, if one turns up within the allowance.
    pub fn probe(&mut self, formula: &Formula, fresh: &Variables, allowance: u64) -> Res<Option<Point>> {
        let verdict = try_for(allowance, || self.decide(formula, fresh))?;
        Ok(verdict.and_then(Verdict::evidence).map(|solution| solution.point))
    }

    pub fn refutes(&mut self, formula: &Formula, fresh: &Variables, allowance: u64) -> Res<bool> {
        Ok(try_for(allowance, || self.pre_answer(formula, fresh))?.is_some_and(|verdict| verdict.is_unsat()))
    }

    /// Decides a quantifier-free formula.
    pub fn pre_answer(&mut self, formula: &Formula, fresh: &Variables) -> Res<Verdict> {
        if let Some(var) = formula.sole_linear_var() {
            self.statistics.engine = "preprocessing";
            return in_one_variable(formula, var, fresh);
        }
        let mut fresh = fresh.clone();
        let (mut steps, rest) =
            timed(&mut self.statistics.preprocess, || preprocess(formula, SubstitutionDepth::Sparse, &mut fresh))?;
        self.statistics.engine = "preprocessing";
        let (simple, mut parts): (Vec<_>, Vec<_>) =
            independent_parts(&rest).into_iter().partition(|part| part.vars().len() <= 1);
        let mut leftovers = Vec::new();
        for part in parts.drain(..parts.len().saturating_sub(MAX_PARTS)) {
            let is_real = !fresh.has_integers() || !part.occurrences().any(|var| fresh.is_integer(var));
            let allowance =
                if is_real && matches!(self.options.engine, Engine::Auto | Engine::Vs) { SMALL_PART_TICKS } else { 0 };
            match timed(&mut self.statistics.search, || {
                try_for(allowance, || Search::new(part.clone(), fresh.clone()).run())
            })? {
                Some(Verdict::Sat(more)) => steps.extend(more),
                Some(Verdict::Unsat) => return Ok(Verdict::Unsat),
                _ => leftovers.push(part),
            }
        }
        let small = Formula::and(leftovers);
        all_sat(steps, simple.iter().chain([&small]).chain(&parts), |part| self.search(part, &fresh))
    }

    fn search(&mut self, part: &Formula, fresh: &Variables) -> Res<Verdict> {
        if let Formula::Const(value) = part {
            return Ok(if *value { Verdict::Sat(vec![]) } else { Verdict::Unsat });
        }
        if let ([var], Some(_)) = (&part.vars()[..], part.atoms().next()) {
            return timed(&mut self.statistics.search, || in_one_variable(part, *var, fresh));
        }
        self.statistics.engine = "none";
        let winner = timed(&mut self.statistics.search, || turns::run(part, fresh, &self.options, &self.lemmas))?;
        self.statistics.engine = winner.engine;
        self.lemmas.extend(winner.lemmas);
        self.lemmas.drain(..self.lemmas.len().saturating_sub(MAX_LEMMAS));
        Ok(winner.verdict)
    }
}

fn in_one_variable(formula: &Formula, var: Var, fresh: &Variables) -> Res<Verdict> {
    if !fresh.is_integer(var) {
        return univariate(formula, var);
    }
    // The simplest solution is an integer whenever there is one.
    let simplest = IntervalSet::solutions(formula, var, &Point::default())?.simplest();
    Ok(simplest
        .filter(Algebraic::is_integer)
        .map_or(Verdict::Unsat, |value| Verdict::Sat(vec![Step::value(var, value)])))
}
