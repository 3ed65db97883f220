//! Under SMT-LIB's reading, results that rest on a point outside an operator's domain: avoiding them, and saying so.
//!
//! Both ask the same question again with undefined terms excluded, for a bounded time.

use super::check::LastCheck;
use super::{Context, Outcome};
use crate::answer::{Model, Verdict};
use crate::budget::{Res, Stop, run_for, try_for};
use crate::explore::Problem;
use crate::quantifiers::{Piece, evaluate, satisfies};
use crate::symbolic::Exact;
use crate::term::{Function, Op, TermId, Undefined};
use crate::theories::Refinement;
use std::time::Duration;

/// The search for a model inside all domains gets these ticks, besides twice what the first model took.
const INSIDE_TICKS: u64 = 2_000_000;
/// Finding out whether a result needs a caveat gets these ticks, besides four times what the result took.
const CAVEAT_TICKS: u64 = 20_000_000;
/// Translating to the other reading gets these ticks for each part of the terms.
const TRANSLATION_TICKS: u64 = 500;

/// The last result that may need a caveat.
pub enum LastResult {
    Check,
    /// Terms with their ranges, and the ticks that these took.
    Ranges(Vec<(TermId, Vec<Piece<Exact>>)>, u64),
    /// Some account of all solutions in these terms.
    Solutions(Vec<TermId>),
    /// A list with a model that lies outside.
    ModelsOutside,
}

/// Looks for a better result than one that took so many ticks. Running out of time must not lose that one.
fn if_cheap<T>(ticks: u64, search: impl FnOnce() -> Res<Option<T>>) -> Res<Option<T>> {
    match try_for(INSIDE_TICKS + 2 * ticks, search) {
        Err(Stop::Timeout) => Ok(None),
        result => result.map(Option::flatten),
    }
}

impl Context {
    fn has_open_values(&self) -> bool {
        self.options().undefined == Undefined::Any && !self.terms.partial().is_empty()
    }

    /// The conditions for a solution that needs no open value, of those entries and terms that may need one. Nested
    /// quantifiers can make them too long, and then there are none.
    pub(super) fn inside_conditions(&mut self, asked: &[TermId]) -> Res<Vec<TermId>> {
        let mut assertions = self.stack.terms()?;
        assertions.retain(|&assertion| self.terms.is_partial(assertion));
        let allowance = TRANSLATION_TICKS * (1000 + self.terms.subterms(&assertions, |_| false).len() as u64);
        Ok(try_for(allowance, || Undefined::Exclude.solutions(&mut self.terms, &assertions, asked))?
            .unwrap_or_default())
    }

    /// Whether the model is a solution without its open values too, for all that a short search can tell.
    pub(super) fn is_inside(&mut self, model: &Model, asked: &[TermId]) -> Res<bool> {
        if !self.has_open_values() {
            return Ok(true);
        }
        let conditions = self.inside_conditions(asked)?;
        self.may_satisfy(model, &conditions)
    }

    fn may_satisfy(&mut self, model: &Model, conditions: &[TermId]) -> Res<bool> {
        let values = try_for(CAVEAT_TICKS, || evaluate(&mut self.terms, model, conditions, &self.decider))?;
        Ok(!values.is_some_and(|values| values.is_ok_and(|values| values.contains(&Exact::ZERO))))
    }

    /// A model of the stack that stays inside every domain, if this one does not and another is found cheaply. As
    /// elsewhere, `None` stands for the model that `last_model` keeps.
    pub(super) fn prefer_inside(&mut self, model: Option<Box<Model>>, ticks: u64) -> Res<Option<Box<Model>>> {
        let tables = &model.as_deref().unwrap_or(&self.incremental.last_model.model).interpretation.tables;
        let has_left = model.is_some() || tables.keys().any(|function| matches!(function, Function::Operator(_)));
        if !has_left || !self.has_open_values() {
            return Ok(model);
        }
        let (found, engine) = (self.own_model(model), self.decider.statistics.engine);
        let better = if_cheap(ticks, || {
            let conditions = self.inside_conditions(&[])?;
            if self.may_satisfy(&found, &conditions)? {
                return Ok(None);
            }
            Ok(self.decide_with(&conditions)?.evidence())
        });
        self.decider.statistics.engine = engine;
        Ok(Some(better?.unwrap_or(found)))
    }

    /// The conditions that keep further models inside every domain, if this one is.
    pub(super) fn staying_inside(&mut self, model: &Model) -> Res<Vec<TermId>> {
        if self.has_open_values() && self.is_inside(model, &[])? { self.inside_conditions(&[]) } else { Ok(vec![]) }
    }

    /// As `prefer_inside`, for a check under objectives. The other model has to come with the same optima.
    pub(super) fn prefer_optimum_inside(&mut self, check: LastCheck, ticks: u64) -> Res<LastCheck> {
        if !self.has_open_values() {
            return Ok(check);
        }
        let better = if_cheap(ticks, || {
            let Some(model) = &check.model else { return Ok(None) };
            let asked = self.objectives_of_model()?;
            if self.is_inside(model, &asked)? {
                return Ok(None);
            }
            let other = self.optima_under(Undefined::Exclude)?.evidence().filter(|other| other.optima == check.optima);
            let Some(model) = other.as_ref().and_then(|other| other.model.as_deref()) else { return Ok(None) };
            // A soft assertion that is undefined there has a price under one reading only.
            let mut conditions = Undefined::Exclude.solutions(&mut self.terms, &[], &asked)?;
            conditions.extend(self.stack.terms()?);
            Ok(if satisfies(&mut self.terms, model, &conditions, &self.decider)? { other } else { None })
        });
        Ok(better?.unwrap_or(check))
    }

    /// Under box priority the model is that of the first objective alone.
    fn objectives_of_model(&mut self) -> Res<Vec<TermId>> {
        Ok(self.objective_terms(Undefined::Any)?.into_iter().take(self.aims_in_a_run()).collect())
    }

    pub fn forget_last_result(&mut self) {
        self.last_result = None;
    }

    /// The start of a sentence for people, if the last check, range or list of models rests on an open value.
    pub fn caveat(&mut self) -> Option<String> {
        let last_result = self.last_result.take().filter(|_| self.has_open_values())?;
        let statistics = self.decider.statistics.clone();
        let subject = self.limited(Duration::ZERO, |context| context.doubtful_subject(&last_result));
        (self.decider.statistics, self.last_result) = (statistics, Some(last_result));
        Some(format!("{} a point where a term is undefined, as 1/0 and √-1 are", subject.ok()??))
    }

    fn doubtful_subject(&mut self, last_result: &LastResult) -> Res<Option<&'static str>> {
        let (is_doubtful, [surely, perhaps]) = match last_result {
            LastResult::ModelsOutside => return Ok(Some("a model of this list rests on")),
            LastResult::Check if self.stack.objectives.is_empty() => {
                let Some(model) = self.model().cloned() else { return Ok(None) };
                return Ok((!self.is_inside(&model, &[])?).then_some("this model rests on"));
            }
            LastResult::Check => {
                let ticks = self.last_check.as_ref().map_or(0, |check| check.ticks);
                let differs = try_for(CAVEAT_TICKS + 4 * ticks, || self.optima_differ());
                (differs, ["this optimum rests on", "this optimum may rest on"])
            }
            LastResult::Ranges(ranges, ticks) => {
                let differs = try_for(CAVEAT_TICKS + 4 * ticks, || self.ranges_differ(ranges));
                (differs, ["this range rests on", "this range may rest on"])
            }
            LastResult::Solutions(asked) => (
                run_for(CAVEAT_TICKS, || self.has_solution_outside(asked)),
                ["these solutions include", "these solutions may include"],
            ),
        };
        match is_doubtful {
            Ok(Some(is_doubtful)) => Ok(is_doubtful.then_some(surely)),
            Ok(None) | Err(Stop::Timeout) => Ok(Some(perhaps)),
            Err(stop) => Err(stop),
        }
    }

    fn optima_differ(&mut self) -> Res<bool> {
        let Some((model, optima)) = self.model().cloned().zip(self.optima().map(<[_]>::to_vec)) else {
            return Ok(false);
        };
        let (own, asked) = (self.objectives_of_model()?, self.objective_terms(Undefined::Any)?);
        if !self.is_inside(&model, &own)? {
            return Ok(true);
        }
        // Fewer points cannot do better, so what this model attains or bounds stays as it is.
        let is_shown = |outcome: &Outcome| !matches!(outcome, Outcome::Approached(_) | Outcome::Unbounded);
        if (optima.len() == 1 && is_shown(&optima[0].outcome)) || !self.has_solution_outside(&asked)? {
            return Ok(false);
        }
        Ok(self.optima_under(Undefined::Exclude)?.evidence().is_none_or(|other| other.optima != optima))
    }

    fn ranges_differ(&mut self, ranges: &[(TermId, Vec<Piece<Exact>>)]) -> Res<bool> {
        for (term, pieces) in ranges {
            if self.has_solution_outside(&[*term])?
                && self.range_under(*term, Undefined::Exclude)?.as_ref() != Ok(pieces)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn has_solution_outside(&mut self, asked: &[TermId]) -> Res<bool> {
        let mut assertions = self.assertion_terms()?;
        let inside = Undefined::Exclude.solutions(&mut self.terms, &assertions, asked)?;
        if inside == assertions {
            return Ok(false);
        }
        let is_inside = self.terms.apply(Op::And, &inside);
        assertions.push(self.terms.not(is_inside));
        if self.has_transcendental(&assertions) {
            let refinement = Refinement::new(&mut self.terms, &assertions, Undefined::Any.into(), &self.decider);
            return Ok(!refinement?.decide(&mut self.terms, &mut self.decider.complete_helper())?.is_unsat());
        }
        let problem = Problem::new(&mut self.terms, &assertions, &[], Undefined::Any, &self.decider)?;
        Ok(!matches!(self.decider.complete_helper().pre_answer(&problem.formula, &problem.fresh)?, Verdict::Unsat))
    }
}
