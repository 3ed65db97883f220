//! Objectives, and what a check finds for them.

use super::Context;
use crate::algebra::Rational;
use crate::budget::Res;
use crate::symbolic::Exact;
use crate::term::{Op, Sort, TermId, Undefined};
use indexmap::IndexMap;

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

#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    Attained(Exact),
    Approached(Exact),
    Unbounded,
    /// The model's value, and the proved bound beyond it, if there is one.
    Between(Exact, Option<Exact>),
    /// An earlier objective has no exact optimum that a point attains. There may still be a proved bound.
    Undetermined(Option<Exact>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Optimum {
    pub label: String,
    pub sort: Sort,
    pub is_maximum: bool,
    pub outcome: Outcome,
}

/// One term to optimise.
pub(super) struct Aim {
    pub label: String,
    pub term: TermId,
    pub is_maximum: bool,
    pub sort: Sort,
}

impl Optimum {
    pub(super) fn of(aim: &Aim, outcome: Outcome) -> Optimum {
        Optimum { label: aim.label.clone(), sort: aim.sort, is_maximum: aim.is_maximum, outcome }
    }
}

impl Aim {
    /// For people, given bounds on the term that is minimised.
    pub fn closing_bounds(&self, low: f64, high: f64) -> String {
        let (low, high) = if self.is_maximum { (-high, -low) } else { (low, high) };
        format!("{low:.9} ≤ {} ≤ {high:.9}", if self.is_maximum { "maximum" } else { "minimum" })
    }

    /// Turns a value of the term into one of the term that is minimised, or back.
    pub fn signed(&self, value: &(impl Clone + Into<Exact>)) -> Res<Exact> {
        let value: Exact = value.clone().into();
        if self.is_maximum { value.negated() } else { Ok(value) }
    }
}

impl Context {
    /// After a check under objectives that found a model, what it found for each.
    pub fn optima(&self) -> Option<&[Optimum]> {
        self.model().and(self.last_check.as_ref()).map(|check| &check.optima[..])
    }

    pub(super) fn objective_terms(&mut self, undefined: Undefined) -> Res<Vec<TermId>> {
        Ok(self.aims(undefined)?.iter().map(|aim| aim.term).collect())
    }

    /// A soft assertion costs its weight unless it is true, so its cost always has a value.
    pub(super) fn aims(&mut self, undefined: Undefined) -> Res<Vec<Aim>> {
        let mut groups: IndexMap<(Option<usize>, &str), Vec<TermId>> = IndexMap::new();
        for (position, Objective { goal, term, label }) in self.stack.objectives.iter().enumerate() {
            let (own, summand) = match goal {
                Goal::Soft(weight) => {
                    let sort = if weight.is_integer() { Sort::Int } else { Sort::Real };
                    let holds = undefined.holds(&mut self.terms, (*term)?)?;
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
}
