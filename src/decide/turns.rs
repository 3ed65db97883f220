//! Engines take turns in growing slices of ticks, and each resumes where it stopped.

use super::plan::Method::{self, Cover, Local, Vs};
use super::plan::{dynamic, methods};
use super::preprocess::{SubstitutionDepth, preprocess};
use super::shape::Shape;
use super::threads::side_by_side;
use crate::algebra::Signs;
use crate::answer::{PreAnswer, Verdict};
use crate::budget::{Res, Stop, run_for, ticks};
use crate::formula::{Formula, Variables};
use crate::options::{Engine as Choice, Options};
use crate::search::boxes::BoxSearch;
use crate::search::equations::Equations;
use crate::search::integer::{OverReals, SmallBounds, values_of};
use crate::search::linear::{CoverSearch, Linearization};
use crate::search::local::{LocalSearch, Moves};
use crate::search::mcsat::{Mcsat, Order, Strategy};
use crate::search::squares::Squares;
use crate::search::subtropical::Subtropical;
use crate::search::{Engine, Incremental};
use crate::vs::search::Search;

/// Starting an engine costs about this many ticks for each unit of size, and waits for a turn worth that.
const START_TICKS: u64 = 100;
/// One share of the first round.
pub const FIRST_SLICE_TICKS: u64 = 8_000;
pub const FIRST_SLICE_TICKS_PER_SIZE: u64 = 60;
const MAX_JOBS: usize = 64;

/// The engine that decided, and what it learnt.
pub struct Winner {
    pub engine: &'static str,
    pub lemmas: Vec<Formula>,
}

/// One method's run.
struct Turn {
    method: Method,
    share: u64,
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
}

impl Race<'_> {
    fn start(&mut self, method: Method) -> Res<(Box<dyn Engine>, PreAnswer)> {
        let wants_deep = matches!(
            method,
            Method::Mcsat(_, SubstitutionDepth::Deep)
                | Method::Linearization(SubstitutionDepth::Deep)
                | Method::Subtropical
                | Local(Moves::Descent)
        );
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
            Method::Boxes => Box::new(BoxSearch::new(&formula, fresh)?),
            Method::Squares => Box::new(Squares::new(&formula, fresh)?),
            Method::Equations => Box::new(Equations::new(&formula, fresh)?),
            Vs => Box::new(Search::new(formula, fresh)),
            Method::Mcsat(strategy, _) => {
                let mut search = Mcsat::new(&formula, strategy)?;
                search.adopt(self.lemmas)?;
                formula
                    .real_vars()
                    .into_iter()
                    .filter(|&var| fresh.is_integer(var))
                    .for_each(|var| search.declare_integer(var));
                Box::new(search)
            }
            Method::Linearization(_) => Box::new(Linearization::new(&formula, fresh)?),
            Method::SmallBounds => {
                let start = move |bounded: &Formula| {
                    Ok(Box::new(Linearization::new(bounded, fresh.clone())?) as Box<dyn Engine>)
                };
                Box::new(SmallBounds::new(&formula, &sorts, Box::new(start)))
            }
            Cover(choice) => Box::new(CoverSearch::new(&formula, choice, fresh)?),
            Method::Subtropical => Box::new(Subtropical::new(&formula, fresh)),
            Local(moves) => Box::new(LocalSearch::new(&formula, moves, self.seed, fresh)?),
        };
        let knows_integers = matches!(method.engine(), Choice::Mcsat | Choice::Linear);
        Ok((
            if self.has_integers && !knows_integers { Box::new(OverReals { engine, fresh: sorts }) } else { engine },
            steps,
        ))
    }

    fn take(&mut self, turn: &mut Turn, allowance: u64, hint: Option<&crate::algebra::Point>) -> Res<Option<Verdict>> {
        let (engine, steps) = match &mut turn.state {
            Some(state) => state,
            None if allowance < self.start_ticks => return Ok(None),
            empty => empty.insert(self.start(turn.method)?),
        };
        hint.inspect(|point| engine.suggest(point));
        let (start, granted) = (ticks(), allowance.saturating_sub(turn.debt));
        let verdict = if granted > 0 { run_for(granted, || engine.run())? } else { None };
        turn.debt = (turn.debt + ticks() - start).saturating_sub(allowance);
        let whole = |later| {
            let is_deep = !steps.is_empty();
            let all = [std::mem::take(steps), later].concat();
            Ok(if is_deep && self.has_integers {
                Verdict::at(&values_of(&all, self.fresh)?)
            } else {
                Verdict::Sat(all)
            })
        };
        verdict.map(|verdict| verdict.and_then(whole)).transpose()
    }

    fn run(&mut self, methods: &[(Method, u64)], mut unit: u64) -> Res<(Verdict, Winner)> {
        let mut turns: Vec<Turn> =
            methods.iter().map(|&(method, share)| Turn { method, share, state: None, debt: 0 }).collect();
        let (mut failure, mut hint) = (Ok(Verdict::GaveUp("no engine applies")), None);
        while !turns.is_empty() {
            let mut i = 0;
            while let Some(turn) = turns.get_mut(i) {
                let allowance = unit.saturating_mul(turn.share);
                log::log!(
                    if allowance > 20_000_000 { log::Level::Info } else { log::Level::Debug },
                    "{:?} for {allowance} ticks",
                    turn.method
                );
                // Only one search follows the local search's values, so that the others stay different.
                let is_follower =
                    matches!(turn.method, Method::Mcsat(Strategy { order: Order::Shuffled(_), is_dynamic: true }, _));

                let result = self.take(turn, allowance, hint.as_ref().filter(|_| is_follower));

                let engine = turn.state.as_ref().map(|state| &state.0);
                match result.transpose() {
                    None => {
                        hint = engine.and_then(|engine| engine.best_point()).or(hint);
                        i += 1;
                    }
                    Some(Ok(verdict @ (Verdict::Sat(_) | Verdict::Unsat))) => {
                        log::info!("decided by {:?}", turn.method);
                        let lemmas = engine.map_or(vec![], |engine| engine.lemmas().to_vec());
                        return Ok((verdict, Winner { engine: turn.method.engine().name(), lemmas }));
                    }
                    Some(gave_up @ (Ok(_) | Err(Stop::TooLarge))) => {
                        failure = failure.and(gave_up);
                        turns.remove(i);
                    }
                    Some(Err(stop)) => return Err(stop),
                }
            }
            unit = unit.saturating_mul(if turns.len() == 1 { 16 } else { 2 });
        }
        failure.map(|verdict| (verdict, Winner { engine: "none", lemmas: vec![] }))
    }
}

/// Decides a preprocessed, quantifier-free formula.
pub fn run(formula: &Formula, fresh: &Variables, options: &Options, lemmas: &[Formula]) -> Res<(Verdict, Winner)> {
    let shape = Shape::of(formula, fresh);
    let mut methods = methods(&shape, options);
    log::info!("{} variables, size {}, degree {}", shape.vars, shape.size, shape.degree);
    let unit = FIRST_SLICE_TICKS + FIRST_SLICE_TICKS_PER_SIZE * shape.size as u64;
    let race = || Race {
        formula,
        fresh,
        lemmas,
        has_integers: shape.integers > 0,
        seed: options.seed,
        start_ticks: START_TICKS * shape.size as u64,
        deep: None,
    };
    let jobs = options.jobs.min(MAX_JOBS);
    if jobs <= 1 || !matches!(options.engine, Choice::Auto | Choice::Mcsat) && methods.len() == 1 {
        return race().run(&methods, unit);
    }
    methods.extend(
        (methods.len()..jobs)
            .map(|i| (dynamic(Order::Shuffled(options.seed.wrapping_add(i as u64)), SubstitutionDepth::Deep), 1)),
    );
    methods.retain(|(method, _)| options.engine == Choice::Auto || method.engine() == options.engine);
    let hands: Vec<Vec<(Method, u64)>> =
        (0..jobs.min(methods.len())).map(|job| methods.iter().skip(job).step_by(jobs).copied().collect()).collect();
    side_by_side(&hands, |hand| race().run(hand, unit))
}
