//! One check: from the cheapest way to an answer to the most thorough, then the exact check of the model.

use super::domains::LastResult;
use super::facts::{Facts, Refutation, Source};
use super::incremental::{IncrementalSearch, Kind};
use super::last_model::LastModel;
use super::local_repair::{self, LocalRepair};
use super::part::{Part, Solved};
use super::{Answer, Assertion, Context, NoValue, Optimum, UnknownReason};
use crate::algebra::Point;
use crate::answer::{Model, Solution, Verdict};
use crate::budget::{Res, Stop, charge, ticks, try_for};
use crate::decide::timed;
use crate::formula::Formula;
use crate::lower::{Lowering, OutsideDomain};
use crate::options::Engine;
use crate::quantifiers::evaluate;
use crate::symbolic::Exact;
use crate::term::{TermId, Undefined};
use crate::theories::{Candidate, Congruence, Finding, Theory, moves_apart};
use std::time::{Duration, Instant};

/// The repairs around a change get these ticks in all, besides a share of what a whole search has taken.
const REPAIR_TICKS: u64 = 150_000;
/// A smaller part is solved afresh, which gives it a pre-answer.
const LEAST_INCREMENTAL_SIZE: usize = 60;
/// The incremental search gets these ticks, besides a multiple of what a whole search has taken.
const INCREMENTAL_TICKS: u64 = 200_000;
const INCREMENTAL_TICKS_PER_SIZE: u64 = 200;
/// A variable with more facts is not moved to keep arguments apart.
const MAX_MOVED_FACTS: usize = 60;

/// The work that outlives a check.
#[derive(Default)]
pub struct IncrementalState {
    pub undefined: Undefined,
    /// For each entry of the stack that a check has seen, the ordinary term that says it is true under that reading.
    pub meanings: Vec<TermId>,
    pub facts: Facts,
    /// Whether some fact may be right only beside an entry that a core can leave out.
    pub rests_on_tracked: bool,
    pub last_model: LastModel,
    /// By kind.
    searches: [Option<IncrementalSearch>; 2],
    pub refutation: Option<Refutation>,
    /// The ticks that a search of a whole part has lately taken; 0 before the first.
    effort: u64,
}

/// The last check, until the assertions change.
pub struct LastCheck {
    pub answer: Answer,
    /// The model, unless it is the one that `last_model` keeps. After `unknown` it is the best that optimisation had found.
    pub model: Option<Box<Model>>,
    pub optima: Vec<Optimum>,
    pub ticks: u64,
    pub core: Option<Vec<usize>>,
    pub proof: Option<String>,
}

impl From<Answer> for LastCheck {
    fn from(answer: Answer) -> LastCheck {
        LastCheck { answer, model: None, optima: vec![], ticks: 0, core: None, proof: None }
    }
}

impl LastCheck {
    fn model<'a>(&'a self, last_model: &'a LastModel) -> Option<&'a Model> {
        self.model.as_deref().or((self.answer == Answer::Sat).then_some(&last_model.model))
    }
}

impl IncrementalState {
    pub fn new(undefined: Undefined, outside_domain: OutsideDomain) -> IncrementalState {
        let mut state = IncrementalState { undefined, ..IncrementalState::default() };
        state.facts.lowering = Lowering::new(outside_domain);
        state
    }

    pub fn keep_assertions(&mut self, count: usize) {
        self.meanings.truncate(count);
        let lost = self.refutation.take_if(|refutation| refutation.newest >= count);
        let Some(start) = self.facts.start_of(count) else { return };
        self.last_model.keep_assertions(count, start, &self.facts);
        for search in &mut self.searches {
            search.take_if(|search| !search.keep_assertions(count, start.facts, start.lowering.vars));
        }
        self.facts.keep_assertions(count, lost.as_ref());
    }

    pub fn search(&mut self, kind: Kind) -> Res<(&mut IncrementalSearch, &Facts)> {
        let search = match &mut self.searches[kind as usize] {
            Some(search) => search,
            empty => empty.insert(IncrementalSearch::new(kind)?),
        };
        Ok((search, &self.facts))
    }

    /// False if no argument could move.
    fn separate_arguments(&mut self, clashes: &[(usize, usize)]) -> Res<bool> {
        if clashes.is_empty() {
            return Ok(false);
        }
        self.facts.index()?;
        let facts = &self.facts;
        let facts_with = |var| (facts.with(var).len() <= MAX_MOVED_FACTS).then(|| facts.conjunction(facts.with(var)));
        let moves = moves_apart(clashes, &facts.lowering, self.last_model.point.clone(), facts_with)?;
        moves.iter().for_each(|(var, value)| self.last_model.set(*var, value.clone(), facts));
        Ok(!moves.is_empty())
    }

    fn adopt(&mut self, part: &Part, point: &Point) {
        for (var, value) in part.values(point) {
            self.last_model.set(var, value.clone(), &self.facts);
        }
        self.last_model.accept(&self.facts);
    }
}

impl Context {
    /// Decides the assertions under the assumptions. Of its time, `spent` is gone already.
    pub fn check(&mut self, assumptions: Vec<Assertion>, spent: Duration) -> Answer {
        let clock = self.options().produce_proofs.then(Instant::now);
        match (self.check_without_proof(assumptions, spent), clock) {
            (Answer::Unsat, Some(clock)) => self.prove_unsat(spent + clock.elapsed()),
            (answer, _) => answer,
        }
    }

    fn check_without_proof(&mut self, assumptions: Vec<Assertion>, spent: Duration) -> Answer {
        self.begin_check();
        self.stack.entries.extend(assumptions);
        self.last_result = Some(LastResult::Check);
        self.decider.statistics.checks += 1;
        self.decider.statistics.engine = "none";
        let start = ticks();
        if !self.stack.objectives.is_empty() {
            let check = self.optimise(spent);
            return self.last_check.insert(LastCheck { ticks: ticks() - start, ..check }).answer;
        }
        let result = self.limited(spent, |context| {
            context.decide()?.and_then(|model| {
                let model = context.prefer_inside(model, ticks() - start)?;
                context.prefer(model).map(Verdict::Sat)
            })
        });
        self.incremental.facts.seen = self.incremental.facts.all.len();
        if matches!(result, Err(Stop::Memory | Stop::Fault)) {
            self.incremental = IncrementalState::default();
        }
        let (answer, model) = match result {
            Ok(Verdict::Sat(model)) => (Answer::Sat, model),
            Ok(Verdict::Unsat) => (Answer::Unsat, None),
            Ok(Verdict::GaveUp(cause)) => (Answer::Unknown(UnknownReason::Incomplete(cause)), None),
            Err(stop) => (Answer::Unknown(stop.into()), None),
        };
        self.last_check = Some(LastCheck { model, ticks: ticks() - start, ..answer.into() });
        answer
    }

    /// The answer of the last check, unless the assertions have changed since.
    pub fn answer(&self) -> Option<Answer> {
        self.last_check.as_ref().map(|check| check.answer)
    }

    pub fn model(&self) -> Option<&Model> {
        self.last_check.as_ref()?.model(&self.incremental.last_model)
    }

    /// The terms' values in the model; 0 or 1 for a Boolean.
    pub fn values(&mut self, asked: &[TermId]) -> Res<Result<Vec<Exact>, NoValue>> {
        self.limited(Duration::ZERO, |context| {
            let IncrementalState { last_model, undefined, .. } = &context.incremental;
            let Some(model) = context.last_check.as_ref().and_then(|check| check.model(last_model)) else {
                return Ok(Err(NoValue::NoModel));
            };
            let domains = undefined.solutions(&mut context.terms, &[], asked)?;
            Ok(match evaluate(&mut context.terms, model, &[&domains, asked].concat(), &context.decider)? {
                Ok(values) if values[..domains.len()].contains(&Exact::ZERO) => Err(NoValue::Undefined),
                Ok(mut values) => Ok(values.split_off(domains.len())),
                Err(refusal) => Err(NoValue::Undecided(refusal)),
            })
        })
    }

    /// The evidence is the model, unless that is the one that `last_model` keeps.
    pub(super) fn decide(&mut self) -> Res<Verdict<Option<Box<Model>>>> {
        let own_model = |model| Ok(Verdict::Sat(Some(Box::new(model))));
        charge(1)?;
        self.lower_stack()?;
        if self.incremental.refutation.is_some() {
            self.decider.statistics.engine = "last-refutation";
            return Ok(Verdict::Unsat);
        }
        if self.incremental.facts.lowering.relaxation.is_some() || self.is_beyond_facts() {
            return self.decide_afresh(&self.incremental.meanings.clone())?.and_then(own_model);
        }
        self.satisfy_with_congruences()?.and_then(|()| {
            let clock = Instant::now();
            self.incremental.last_model.verify(&mut self.terms, &self.incremental.meanings, &self.decider)?;
            self.decider.statistics.check += clock.elapsed();
            Ok(Verdict::Sat(None))
        })
    }

    /// Moves the last model until it satisfies the facts and gives equal arguments equal results.
    pub(super) fn satisfy_with_congruences(&mut self) -> Res<Verdict<()>> {
        self.incremental.last_model.extend(&self.incremental.facts.lowering);
        loop {
            let mut solved = match self.satisfy_facts()?.or_ending() {
                Ok(solved) => solved,
                Err(ending) => return Ok(ending),
            };
            let mut congruence = Congruence::default();
            let mut finding = self.examine(&mut congruence)?;
            if self.incremental.separate_arguments(&congruence.clashes)? {
                (finding, solved) = (self.examine(&mut congruence)?, None);
            }
            let IncrementalState { facts, last_model, .. } = &mut self.incremental;
            match finding {
                Finding::Accepted => {
                    last_model.set_tables(congruence.tables, &self.terms);
                    return self.finish(solved).map(Verdict::Sat);
                }
                Finding::Lemmas(lemmas) => {
                    facts.seen = facts.all.len();
                    facts.add(&Formula::and(lemmas), Source::Lemma);
                }
                Finding::GaveUp(cause) => return Ok(Verdict::GaveUp(cause)),
            }
        }
    }

    /// Holds the last model against the theory.
    pub(super) fn examine<T: Theory>(&mut self, theory: &mut T) -> Res<Finding<T::Lemma>> {
        let IncrementalState { facts, last_model: LastModel { point, model, .. }, .. } = &self.incremental;
        theory.examine(Candidate {
            terms: &mut self.terms,
            lowering: &facts.lowering,
            point,
            model,
            decider: &self.decider,
        })
    }

    /// Looks for simpler values in the part that was solved last, and keeps its pre-answer for `--explain`.
    fn finish(&mut self, solved: Option<Solved>) -> Res<()> {
        let Some(solved) = solved else {
            self.incremental.last_model.model.symbols.clear();
            return Ok(());
        };
        let mut point = solved.simpler_point(&mut self.decider)?;
        self.incremental.adopt(&solved.part, &point);
        let tabulation = self.incremental.facts.lowering.tabulate(&self.incremental.last_model.point)?;
        if tabulation.clashes.is_empty() {
            self.incremental.last_model.set_tables(tabulation.tables, &self.terms);
        } else {
            point = solved.solution.point;
            self.incremental.adopt(&solved.part, &point);
        }
        let symbol = |var| Some((self.incremental.facts.lowering.symbol_of(solved.part.stack_var(var)?)?, var));
        let model = &mut self.incremental.last_model.model;
        model.symbols.clear();
        if !solved.solution.steps.is_empty() || self.decider.statistics.checks == 1 {
            let is_whole = self.decider.statistics.checks == 1;
            model.symbols.extend(solved.part.vars().filter(|&var| is_whole || point.has(var)).filter_map(symbol));
        }
        (model.point, model.steps) = (point, solved.solution.steps);
        Ok(())
    }

    /// The evidence is the part that had to be solved, if any. The last model has taken its values.
    fn satisfy_facts(&mut self) -> Res<Verdict<Option<Solved>>> {
        let verdict = if self.incremental.effort == 0 {
            // There is nothing to build on, and most scripts have no second check that an index would serve.
            let all = self.incremental.facts.binding();
            self.solve_part(Part::as_it_is(self.incremental.facts.conjunction(&all), &self.incremental.facts), &all)?
        } else {
            timed(&mut self.decider.statistics.preprocess, || self.incremental.facts.index())?;
            self.incremental.last_model.evaluate(&self.incremental.facts)?;
            if self.incremental.last_model.broken.is_empty() {
                self.decider.statistics.engine = "last-model";
                return Ok(Verdict::Sat(None));
            }
            self.mend()?
        };
        verdict.and_then(|solved| {
            self.incremental.adopt(&solved.part, &solved.solution.point);
            Ok(Verdict::Sat(Some(solved)))
        })
    }

    fn mend(&mut self) -> Res<Verdict<Solved>> {
        let IncrementalState { facts, last_model, effort, .. } = &self.incremental;
        let end = ticks() + REPAIR_TICKS + effort / 4;
        let connected = match (local_repair::Search { facts, last_model, decider: &mut self.decider, end }).run()? {
            LocalRepair::Repaired(solved) => return Ok(Verdict::Sat(solved)),
            LocalRepair::Refuted(facts) => return Ok(self.refuted_by(&facts)),
            LocalRepair::Open(connected) => connected,
        };
        let formula = facts.conjunction(&connected);
        let has_old_facts = connected.first().is_some_and(|&oldest| oldest < facts.seen);
        if has_old_facts && let Some(verdict) = self.ask_incremental_search(&formula, &connected)? {
            return Ok(verdict);
        }
        self.solve_part(Part::renumbered(formula, &self.incremental.facts)?, &connected)
    }

    /// The incremental search gets a few times the ticks that such a part has taken before, and less after each failure.
    /// So a hard check soon reaches all engines.
    fn ask_incremental_search(&mut self, formula: &Formula, connected: &[usize]) -> Res<Option<Verdict<Solved>>> {
        let (kind, size) = (Kind::for_formula(formula), formula.size());
        let (engine, share) = if kind == Kind::Linear { (Engine::Linear, 4) } else { (Engine::Mcsat, 1) };
        if size < LEAST_INCREMENTAL_SIZE
            || formula.has_quantifier()
            || ![Engine::Auto, engine].contains(&self.options().engine)
        {
            return Ok(None);
        }
        let allowance = INCREMENTAL_TICKS + INCREMENTAL_TICKS_PER_SIZE * size as u64 + share * self.incremental.effort;
        let (search, facts) = self.incremental.search(kind)?;
        let (clock, start) = (Instant::now(), ticks());
        search.load(connected, facts, &self.stack)?;
        let result = try_for(allowance >> search.failures.min(4), || search.solve(&formula.vars(), |_| true))?;
        search.failures = if result.is_some() { 0 } else { search.failures + 1 };
        self.decider.statistics.search += clock.elapsed();
        let Some(result) = result else { return Ok(None) };
        self.decider.statistics.engine = engine.name();
        self.incremental.effort = self.incremental.effort.max(ticks() - start);
        Ok(Some(match result {
            Ok(point) => {
                let part = Part::as_it_is(formula.clone(), &self.incremental.facts);
                Verdict::Sat(Solved { part, solution: Solution { steps: vec![], point }, ticks: ticks() - start })
            }
            Err(refutation) => {
                self.incremental.refutation = Some(refutation);
                Verdict::Unsat
            }
        }))
    }

    fn solve_part(&mut self, part: Part, facts: &[usize]) -> Res<Verdict<Solved>> {
        let start = ticks();
        let verdict = part.solve(&mut self.decider)?;
        self.incremental.effort = (1 + ticks() - start).max(self.incremental.effort / 2);
        Ok(if verdict.is_unsat() { self.refuted_by(facts) } else { verdict })
    }

    /// Records that these facts, in ascending order, have no model.
    fn refuted_by(&mut self, used: &[usize]) -> Verdict<Solved> {
        let facts = || used.iter().map(|&fact| &self.incremental.facts.all[fact]);
        // An implied fact rests on all that came before it.
        let summed_up = facts().rfind(|fact| fact.source == Source::Implied).map_or(0, |fact| fact.owner + 1);
        let asserted = facts().filter(|fact| fact.source == Source::Asserted).map(|fact| fact.owner);
        let blamed = (0..summed_up).chain(asserted).filter(|&entry| self.stack.is_tracked(entry)).collect();
        let mut vars: Vec<_> = facts().flat_map(|fact| fact.formula.occurrences()).collect();
        vars.sort_unstable();
        vars.dedup();
        let newest = facts().next_back().map_or(0, |fact| fact.owner);
        self.incremental.refutation = Some(Refutation { newest, blamed, var_count: vars.len() });
        Verdict::Unsat
    }
}
