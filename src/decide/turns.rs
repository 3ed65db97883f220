//! Engines take turns in growing slices of ticks, and each resumes where it stopped.

use super::plan::{SearchMethod, dynamic, methods};
use super::preprocess::{SubstitutionDepth, preprocess};
use super::shape::Shape;
use crate::algebra::{Point, Signs};
use crate::answer::{PreAnswer, Verdict};
use crate::budget::{Ending, Outcome, Portfolio, Res, Stop, deal, run_for, ticks};
use crate::formula::{Formula, Variables};
use crate::options::{Engine as Choice, Options};
use crate::search::squares::Squares;
use crate::search::{
    BoxSearch, CoverSearch, Engine, Equations, Incremental, Linearization, LocalSearch, Mcsat, Order, OverReals,
    SmallBounds, Strategy, Subtropical, values_of,
};
use crate::vs::search::Search;

/// Starting an engine costs about this many ticks for each unit of size, and waits for a turn worth that.
const START_TICKS: u64 = 100;
/// One share of the first round is this many ticks, and more for each unit of the formula's size.
const FIRST_SLICE_TICKS: u64 = 8_000;
const FIRST_SLICE_TICKS_PER_SIZE: u64 = 60;
/// No more threads than this are started, whatever the options ask for.
const MAX_JOBS: usize = 64;

/// The verdict, the engine that came to it, and what that engine learnt.
pub struct Winner {
    pub verdict: Verdict,
    pub engine: &'static str,
    pub lemmas: Vec<Formula>,
}

/// One method's run.
struct Runner {
    method: SearchMethod,
    /// The engine, once started, and the steps that led to its formula.
    state: Option<(Box<dyn Engine>, PreAnswer)>,
    /// Ticks taken beyond the last slice.
    debt: u64,
}

struct Race<'a> {
    formula: &'a Formula,
    fresh: &'a Variables,
    lemmas: &'a [Formula],
    has_integers: bool,
    seed: u64,
    start_ticks: u64,
    deep: Option<(PreAnswer, Formula, Variables)>,
    /// The values that came closest to a model in the latest turn that had any.
    hint: Option<Point>,
}

/// The rounds for a quantifier-free formula of this size.
pub fn portfolio(size: usize) -> Portfolio {
    Portfolio::doubling(FIRST_SLICE_TICKS + FIRST_SLICE_TICKS_PER_SIZE * size as u64, 0..u32::MAX)
}

/// What a search's slice of ticks comes to as a turn. `done` makes the result from a decision.
pub fn outcome_of<T>(slice: Res<Option<Verdict>>, done: impl FnOnce(Verdict) -> Res<T>) -> Res<Outcome<T>> {
    match slice {
        Ok(None) => Ok(Outcome::Paused),
        Ok(Some(Verdict::GaveUp(cause))) => Ok(Outcome::GaveUp(cause)),
        Ok(Some(verdict)) => done(verdict).map(Outcome::Done),
        Err(Stop::TooLarge) => Ok(Outcome::TooLarge),
        Err(stop) => Err(stop),
    }
}

impl Race<'_> {
    fn start(&mut self, method: SearchMethod) -> Res<(Box<dyn Engine>, PreAnswer)> {
        let wants_deep = method.depth() == SubstitutionDepth::Deep;
        let can_go_deeper = || self.has_integers || self.formula.facts().any(|atom| atom.signs == Signs::EQ);
        if wants_deep && self.deep.is_none() && can_go_deeper() {
            let mut fresh = self.fresh.clone();
            let (steps, formula) = preprocess(self.formula, SubstitutionDepth::Deep, &mut fresh)?;
            self.deep = Some((steps, formula, fresh));
        }
        let (steps, formula, fresh) = self
            .deep
            .clone()
            .filter(|_| wants_deep)
            .unwrap_or_else(|| (vec![], self.formula.clone(), self.fresh.clone()));
        let sorts = fresh.clone();
        let engine: Box<dyn Engine> = match method {
            SearchMethod::Boxes => Box::new(BoxSearch::new(&formula, fresh)),
            SearchMethod::Squares => Box::new(Squares::new(&formula)),
            SearchMethod::Equations => Box::new(Equations::new(&formula, fresh)?),
            SearchMethod::Vs => Box::new(Search::new(formula, fresh)),
            SearchMethod::Mcsat(strategy, _) => {
                let mut search = Mcsat::new(&formula, strategy)?;
                search.adopt(self.lemmas)?;
                for var in formula.real_vars().into_iter().filter(|&var| fresh.is_integer(var)) {
                    search.declare_integer(var);
                }
                Box::new(search)
            }
            SearchMethod::Linearization(_) => Box::new(Linearization::new(&formula, fresh)?),
            SearchMethod::SmallBounds => Box::new(SmallBounds::new(&formula, fresh)),
            SearchMethod::Cover(choice) => Box::new(CoverSearch::new(&formula, choice, fresh)?),
            SearchMethod::Subtropical => Box::new(Subtropical::new(&formula, fresh)),
            SearchMethod::Local(moves) => Box::new(LocalSearch::new(&formula, moves, self.seed, fresh)?),
        };
        let knows_integers = matches!(method.engine(), Choice::Mcsat | Choice::Linear);
        if self.has_integers && !knows_integers {
            return Ok((Box::new(OverReals { engine, fresh: sorts }), steps));
        }
        Ok((engine, steps))
    }

    fn take(&mut self, runner: &mut Runner, allowance: u64) -> Res<Option<Verdict>> {
        let (engine, steps) = match &mut runner.state {
            Some(state) => state,
            None if allowance < self.start_ticks => return Ok(None),
            empty => empty.insert(self.start(runner.method)?),
        };
        // Only one search follows the local search's values, so that the others stay different.
        if let SearchMethod::Mcsat(Strategy { order: Order::Shuffled(_), is_dynamic: true }, _) = runner.method
            && let Some(point) = &self.hint
        {
            engine.suggest(point);
        }
        let (start, granted) = (ticks(), allowance.saturating_sub(runner.debt));
        let verdict = if granted > 0 { run_for(granted, || engine.run())? } else { None };
        runner.debt = (runner.debt + ticks() - start).saturating_sub(allowance);
        let Some(verdict) = verdict else {
            self.hint = engine.best_point().or(self.hint.take());
            return Ok(None);
        };
        let whole = |later| {
            let is_deep = !steps.is_empty();
            let all = [std::mem::take(steps), later].concat();
            Ok(if is_deep && self.has_integers {
                Verdict::at(&values_of(&all, self.fresh)?)
            } else {
                Verdict::Sat(all)
            })
        };
        verdict.and_then(whole).map(Some)
    }

    fn run(&mut self, hand: &[(SearchMethod, u64)], portfolio: &Portfolio) -> Ending<Winner> {
        let runners = hand.iter().map(|&(method, share)| (Runner { method, state: None, debt: 0 }, share));
        portfolio.run(runners, |runner, turn| {
            let level = if turn.allowance > 20_000_000 { log::Level::Info } else { log::Level::Debug };
            log::log!(level, "{:?} for {} ticks", runner.method, turn.allowance);
            outcome_of(self.take(runner, turn.allowance), |verdict| {
                log::info!("decided by {:?}", runner.method);
                let lemmas = runner.state.as_ref().map_or(vec![], |(engine, _)| engine.lemmas().to_vec());
                Ok(Winner { verdict, engine: runner.method.engine().name(), lemmas })
            })
        })
    }
}

/// Decides a preprocessed, quantifier-free formula.
pub fn run(formula: &Formula, fresh: &Variables, options: &Options, lemmas: &[Formula]) -> Res<Winner> {
    let shape = Shape::of(formula, fresh);
    let mut methods = methods(&shape, options);
    log::info!("{} variables, size {}, degree {}", shape.vars, shape.size, shape.degree);
    let portfolio = Portfolio { lone_growth: 16, ..portfolio(shape.size) };
    let race = || Race {
        formula,
        fresh,
        lemmas,
        has_integers: shape.integers > 0,
        seed: options.seed,
        start_ticks: START_TICKS * shape.size as u64,
        deep: None,
        hint: None,
    };
    let jobs = options.jobs.min(MAX_JOBS);
    if jobs > 1 {
        let shuffled = |job| dynamic(Order::Shuffled(options.seed.wrapping_add(job as u64)), SubstitutionDepth::Deep);
        methods.extend((methods.len()..jobs).map(|job| (shuffled(job), 1)));
        methods.retain(|(method, _)| options.engine == Choice::Auto || method.engine() == options.engine);
    }
    let ending = deal(&methods, jobs, |hand| race().run(hand, &portfolio))?;
    Ok(ending.unwrap_or_else(|cause| Winner { verdict: Verdict::GaveUp(cause), engine: "none", lemmas: vec![] }))
}
