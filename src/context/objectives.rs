//! A check under objectives.

use super::check::LastCheck;
use super::{Answer, Context, UnknownReason};
use crate::algebra::{Algebraic, Point, Rational};
use crate::answer::Verdict;
use crate::budget::{Res, Stop, fault, try_for};
use crate::explore::FIRST_TICKS;
use crate::explore::optimum::{Bounds, Optimiser};
use crate::explore::problem::{Oracle, Problem};
use crate::explore::simpler::improve;
use crate::formula::Formula;
use crate::formula::interval_set::Cut;
use crate::options::Priority;
use crate::quantifiers::satisfies;
use crate::term::{Op, Sort, TermId};
use indexmap::IndexMap;
use std::time::{Duration, Instant};

const INEXACT: &str =
    "the optimum depends on axioms about functions, quantified integers, or undefined values at a quantified variable";

#[derive(Clone, PartialEq)]
pub enum Goal {
    Minimize,
    Maximize,
    /// The term is Boolean, and this is the price of its being false. Those with one label add up to one objective.
    Soft(Rational),
}

#[derive(Clone)]
pub struct Objective {
    pub goal: Goal,
    pub term: Res<TermId>,
    pub label: String,
}

#[derive(Clone, Debug)]
pub enum Outcome {
    Attained(Algebraic),
    Approached(Algebraic),
    Unbounded,
    /// The model's value, and the proved bound beyond it, if there is one.
    Between(Algebraic, Option<Algebraic>),
}

#[derive(Clone, Debug)]
pub struct Optimum {
    pub label: String,
    pub sort: Sort,
    pub is_maximum: bool,
    pub outcome: Outcome,
}

/// One term to optimise.
struct Aim {
    label: String,
    term: TermId,
    is_maximum: bool,
    sort: Sort,
}

/// What the search has so far, which outlasts its being stopped. Every target is minimised.
#[derive(Default)]
struct State {
    aims: Vec<Aim>,
    problem: Option<Problem>,
    bounds: Vec<Bounds>,
}

impl Context {
    /// After a check under objectives that found a model, what it found for each.
    pub fn optima(&self) -> Option<&[Optimum]> {
        self.model().and(self.last_check.as_ref()).map(|check| &check.optima[..])
    }

    pub(super) fn optimise(&mut self, spent: Duration) -> LastCheck {
        let (mut state, clock) = (State::default(), Instant::now());
        let search_time = self.decider.statistics.search;
        let result = self.limited(spent, |context| {
            context.search_optima(&mut state)?.and_then(|()| {
                Ok(context.conclude(&state, Answer::Sat)?.map_or(Verdict::GaveUp(INEXACT), Verdict::Sat))
            })
        });
        self.decider.statistics.search = search_time + clock.elapsed();
        self.decider.statistics.engine = "optimisation";
        let reason = match result {
            Ok(Verdict::Sat(check)) => return check,
            Ok(Verdict::Unsat) => return Answer::Unsat.into(),
            Ok(Verdict::GaveUp(cause)) => UnknownReason::Incomplete(cause),
            Err(stop) => stop.into(),
        };
        let answer = Answer::Unknown(reason);
        let is_sound = result.err() != Some(Stop::Fault);
        is_sound
            .then(|| self.with_grace(|context| context.conclude(&state, answer)).ok().flatten())
            .flatten()
            .unwrap_or(answer.into())
    }

    /// The conditions under which the objectives have values.
    pub(super) fn objective_domains(&mut self) -> Res<Vec<TermId>> {
        let asked: Vec<TermId> = self.aims()?.iter().map(|aim| aim.term).collect();
        self.reading().solutions(&mut self.terms, &[], &asked)
    }

    fn aims(&mut self) -> Res<Vec<Aim>> {
        let mut groups: IndexMap<(Option<usize>, &str), Vec<TermId>> = IndexMap::new();
        for (position, Objective { goal, term, label }) in self.stack.objectives.iter().enumerate() {
            let (own, summand) = match goal {
                Goal::Soft(weight) => {
                    let sort = if weight.is_integer() { Sort::Int } else { Sort::Real };
                    let holds = self.decider.options.undefined.holds(&mut self.terms, (*term)?)?;
                    let holds = if holds == (*term)? { holds } else { self.terms.totalised(holds)? };
                    let choice = [holds, self.terms.value(0, sort), self.terms.value(weight.clone(), sort)];
                    (None, self.terms.apply(Op::Ite, &choice))
                }
                _ => (Some(position), (*term)?),
            };
            groups.entry((own, label)).or_default().push(summand);
        }
        let aim = |((own, label), summands): ((Option<usize>, &str), Vec<TermId>)| {
            let term = self.terms.apply(Op::Add, &summands);
            let is_maximum = own.is_some_and(|position| self.stack.objectives[position].goal == Goal::Maximize);
            let sort = if own.is_some() { self.terms.shown_sort(term) } else { self.terms.sort(term) };
            Aim { label: label.into(), term, is_maximum, sort }
        };
        Ok(groups.into_iter().map(aim).collect())
    }

    fn search_optima(&mut self, state: &mut State) -> Res<Verdict<()>> {
        state.aims = self.aims()?;
        let asked: Vec<TermId> = state.aims.iter().map(|aim| aim.term).collect();
        let problem = state.problem.insert(Problem::new(&mut self.terms, &self.stack.terms()?, &asked, &self.decider)?);
        for (target, _) in problem.targets.iter_mut().zip(&state.aims).filter(|(_, aim)| aim.is_maximum) {
            *target = target.negated();
        }
        let options = self.options();
        let (priority, gap) =
            (options.priority, Rational::from_f64(options.gap).filter(|gap| gap.sign() > 0).unwrap_or_default());
        let mut start: Option<Point> = None;
        for (target, aim) in problem.targets.clone().iter().zip(&state.aims) {
            let mut oracle = Oracle::new(problem, &mut self.decider)?;
            let point = match start
                .take()
                .map_or_else(|| oracle.solve(&Formula::TRUE), |point| Ok(Verdict::Sat(point)))?
                .or_ending()
            {
                Ok(point) => point,
                Err(ending) => return Ok(ending),
            };
            let bounds = state.bounds.push_mut(Bounds::at(point, target)?);
            let report = |bounds: &Bounds| self.progress.remark(|| closing_bounds(bounds, aim));
            if let Some(cause) =
                (Optimiser { oracle: &mut oracle, target, gap: &gap, bounds, report: &report }).run()?
            {
                return Ok(Verdict::GaveUp(cause));
            }
            let no_worse = target.satisfying(&Cut::Beside(bounds.value.clone(), true).above(target.var))?;
            let kept = Formula::and([problem.formula.clone(), no_worse]);
            if bounds.is_exact()
                && bounds.reach == Cut::Beside(bounds.value.clone(), false)
                && bounds.value.is_rational()
            {
                let mut point = bounds.point.clone();
                if try_for(4 * FIRST_TICKS, || improve(&kept, &problem.fresh, &self.decider, 0, &mut point))?.is_some()
                {
                    problem.complete(&mut point);
                    bounds.point = point;
                }
            }
            start = Some(bounds.point.clone());
            if priority == Priority::Lex && state.bounds.len() < state.aims.len() {
                problem.formula = kept;
                start = start.map(|point| problem.with_targets(point)).transpose()?;
            }
        }
        Ok(Verdict::Sat(()))
    }

    /// The model, once it has passed the exact check, and the optima. `None` if there is no solution yet, or if the
    /// formula was relaxed and so proves too little.
    fn conclude(&mut self, state: &State, answer: Answer) -> Res<Option<LastCheck>> {
        let is_lex = self.options().priority == Priority::Lex;
        let best = if is_lex { state.bounds.last() } else { state.bounds.first() };
        let Some((problem, best)) = state.problem.as_ref().zip(best) else { return Ok(None) };
        let (model, is_relaxed) = (problem.model(&best.point)?, problem.lowering.relaxation.is_some());
        if !satisfies(&mut self.terms, &model, &problem.assertions, &self.decider)? {
            return if is_relaxed { Ok(None) } else { Err(fault("an optimum failed the exact check")) };
        }
        let mut optima = Vec::new();
        for (position, (aim, target)) in state.aims.iter().zip(&problem.targets).enumerate() {
            let mut bounds =
                state.bounds.get(position).cloned().map_or_else(|| Bounds::at(best.point.clone(), target), Ok)?;
            if is_lex {
                bounds.value = target.at(&best.point)?;
                bounds.reach = bounds.reach.min(Cut::Beside(bounds.value.clone(), false));
            }
            let outcome = outcome(&bounds, aim)?;
            // Only the model is known to be a true solution.
            if is_relaxed && (matches!(outcome, Outcome::Approached(_) | Outcome::Unbounded) || !is_lex && position > 0)
            {
                return Ok(None);
            }
            optima.push(Optimum { label: aim.label.clone(), sort: aim.sort, is_maximum: aim.is_maximum, outcome });
        }
        let model = self.with_macros(model, problem.macros.clone())?;
        Ok(Some(LastCheck { model: Some(Box::new(model)), optima, ..answer.into() }))
    }
}

fn outcome(bounds: &Bounds, aim: &Aim) -> Res<Outcome> {
    let signed = |value: &Algebraic| if aim.is_maximum { value.negated() } else { Ok(value.clone()) };
    Ok(match &bounds.reach {
        Cut::Beside(end, false) if bounds.is_exact() && *end == bounds.value => Outcome::Attained(signed(end)?),
        Cut::Beside(end, true) if bounds.is_exact() => Outcome::Approached(signed(end)?),
        Cut::Bottom => Outcome::Unbounded,
        _ => {
            // An integer is not below the next whole number.
            let ceiling =
                |bound: &Algebraic| Rational::from(bound.floor() + &i64::from(!bound.is_integer()).into()).into();
            let whole = |bound: &Algebraic| if aim.sort == Sort::Int { ceiling(bound) } else { bound.clone() };
            Outcome::Between(
                signed(&bounds.value)?,
                bounds.proved.number().map(|bound| signed(&whole(bound))).transpose()?,
            )
        }
    })
}

fn closing_bounds(bounds: &Bounds, aim: &Aim) -> String {
    let (low, high) = (bounds.proved.number().map_or(f64::NEG_INFINITY, Algebraic::to_f64), bounds.value.to_f64());
    let (low, high) = if aim.is_maximum { (-high, -low) } else { (low, high) };
    format!("{low:.9} ≤ {} ≤ {high:.9}", if aim.is_maximum { "maximum" } else { "minimum" })
}
