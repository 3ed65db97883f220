//! Several models, and models whose values are kept apart or together. Each is a check under further assumptions.

use super::check::LastCheck;
use super::domains::LastResult;
use super::names::Origin;
use super::{Answer, Assertion, Context, UnknownReason};
use crate::algebra::{Algebraic, Rational, Signs};
use crate::answer::{Model, Verdict};
use crate::budget::{Res, Stop, try_for};
use crate::options::ModelValues;
use crate::symbolic::Exact;
use crate::term::{Op, Sort, TermId};
use std::time::Duration;

/// Each attempt to spread models, or to keep values apart or together, gets these ticks.
const PREFERENCE_TICKS: u64 = 5_000_000;
/// The distance between models is halved so often before they only have to differ.
const SPREAD_HALVINGS: u32 = 5;

/// How a list of models ends.
enum Listing {
    /// There are so many, and no others.
    All(usize),
    More,
    GaveUp(&'static str),
}

impl Context {
    /// The evidence of `decide` as a model that later searches leave alone.
    pub(super) fn own_model(&self, model: Option<Box<Model>>) -> Box<Model> {
        model.unwrap_or_else(|| Box::new(self.incremental.last_model.model.clone()))
    }

    /// Decides the stack under more conditions.
    pub(super) fn decide_with(&mut self, conditions: &[TermId]) -> Res<Verdict<Box<Model>>> {
        let count = self.stack.entries.len();
        self.incremental.facts.seen = self.incremental.facts.all.len();
        self.stack.entries.extend(conditions.iter().map(|&term| Assertion::from(term)));
        let verdict =
            self.decide().and_then(|verdict| verdict.and_then(|model| Ok(Verdict::Sat(self.own_model(model)))));
        self.stack.entries.truncate(count);
        self.incremental.keep_assertions(count);
        verdict
    }

    fn probe(&mut self, conditions: &[TermId]) -> Res<Option<Box<Model>>> {
        Ok(try_for(PREFERENCE_TICKS, || self.decide_with(conditions))?.and_then(Verdict::evidence))
    }

    /// A model with the values that the options prefer: each real constant in turn is related to as many earlier ones as
    /// a short search allows. A limit only ends the preferring.
    pub(super) fn prefer(&mut self, model: Option<Box<Model>>) -> Res<Option<Box<Model>>> {
        let signs = match self.options().model_values {
            ModelValues::Simplest => return Ok(model),
            ModelValues::Distinct => Signs::NE,
            ModelValues::Equal => Signs::EQ,
        };
        let mut best = self.own_model(model);
        match self.relate_values(signs, &mut best) {
            Ok(()) | Err(Stop::Timeout) => Ok(Some(best)),
            Err(stop) => Err(stop),
        }
    }

    fn relate_values(&mut self, signs: Signs, best: &mut Box<Model>) -> Res<()> {
        let mut reals: Vec<TermId> = self.constants().map(|(_, symbol)| symbol).collect();
        reals.retain(|&symbol| self.terms.sort(symbol) == Sort::Real);
        // One constant of each class of equal values, and the relations that are settled.
        let (mut classes, mut settled) = (Vec::new(), self.staying_inside(best)?);
        for symbol in reals {
            let mut groups: Vec<&[TermId]> = classes.chunks(1).collect();
            if signs == Signs::NE && classes.len() > 1 {
                groups.insert(0, &classes);
            }
            for group in groups {
                self.terms.charge(20 * group.len())?;
                let holds = |other: &TermId| {
                    (best.interpretation.value(symbol) == best.interpretation.value(*other)) == (signs == Signs::EQ)
                };
                let (is_met, count) = (group.iter().all(holds), settled.len());
                settled.extend(group.iter().map(|&other| self.terms.apply(Op::Compare(signs), &[symbol, other])));
                if !is_met {
                    let Some(model) = self.probe(&settled)? else {
                        settled.truncate(count);
                        continue;
                    };
                    *best = model;
                }
                if signs == Signs::EQ || group.len() == classes.len() {
                    break;
                }
            }
            if classes.iter().all(|&other| best.interpretation.value(other) != best.interpretation.value(symbol)) {
                classes.push(symbol);
            }
        }
        Ok(())
    }

    /// The condition that some of the terms differs from its value, a real one by at least the distance if that is given.
    fn differing(&mut self, asked: &[TermId], values: &[Exact], distance: Option<&Rational>) -> TermId {
        let mut cases = Vec::new();
        for (&term, value) in asked.iter().zip(values) {
            let sort = self.terms.sort(term);
            match distance.filter(|_| sort == Sort::Real) {
                Some(distance) if value.algebraic().is_some() || value.to_f64().abs() < 1e9 => {
                    let near = || Rational::from_f64(value.to_f64()).unwrap_or_default();
                    let (low, high) = value.algebraic().map_or_else(|| (near(), near()), Algebraic::ends);
                    for (end, signs) in [(&low - distance, Signs::LE), (&high + distance, Signs::GE)] {
                        let end = self.terms.number(end);
                        cases.push(self.terms.apply(Op::Compare(signs), &[term, end]));
                    }
                }
                _ => {
                    let value = self.terms.exact(value, sort);
                    cases.push(self.terms.differ(term, value));
                }
            }
        }
        self.terms.apply(Op::Or, &cases)
    }

    /// The assertion that rules out the terms' values in the model.
    pub fn blocking(&mut self, asked: &[TermId], values: &[Exact]) -> Res<Assertion> {
        // A term that has no value differs from every value.
        let domains = self.options().undefined.solutions(&mut self.terms, &[], asked)?;
        let mut cases: Vec<TermId> = domains.into_iter().map(|domain| self.terms.not(domain)).collect();
        cases.push(self.differing(asked, values, None));
        let term = self.terms.apply(Op::Or, &cases);
        let mut style = self.style();
        style.numbers = Default::default();
        Ok(Assertion { text: self.terms.text(term, &style, &|_| None)?, ..term.into() })
    }

    /// Shows up to `count` models that differ in some constant, each as the model of the last check. Says whether there is no
    /// other, or why the search ended early.
    pub fn models(
        &mut self,
        count: u64,
        spent: Duration,
        show: &mut dyn FnMut(&Context) -> Res<()>,
    ) -> Result<bool, UnknownReason> {
        self.begin_check();
        let result = self.limited(spent, |context| context.enumerate(count, show));
        self.last_check = None;
        let has_functions = self.constants().count() < self.names.with_origin(Origin::Declared).count();
        match result? {
            Listing::GaveUp(cause) => Err(UnknownReason::Incomplete(cause)),
            Listing::More => Ok(false),
            // A function can always be changed somewhere.
            Listing::All(total) => Ok(total == 0 || !has_functions),
        }
    }

    fn enumerate(&mut self, count: u64, show: &mut dyn FnMut(&Context) -> Res<()>) -> Res<Listing> {
        let constants: Vec<TermId> = self.constants().map(|(_, symbol)| symbol).collect();
        let mut found: Vec<Vec<Exact>> = Vec::new();
        // Models are kept a distance apart, which is halved when no more can be found so.
        let mut halvings = 0;
        loop {
            self.terms.begin_expansion(0);
            let is_last = found.len() as u64 == count;
            let distance = (halvings < SPREAD_HALVINGS && !is_last && !found.is_empty())
                .then(|| Rational::dyadic(&1.into(), halvings.into()));
            let conditions: Vec<TermId> =
                found.iter().map(|values| self.differing(&constants, values, distance.as_ref())).collect();
            let verdict = match distance {
                Some(_) => self.probe(&conditions)?.map(Verdict::Sat),
                None => Some(self.decide_with(&conditions)?),
            };
            match verdict {
                None => halvings += 1,
                Some(Verdict::Unsat) => return Ok(Listing::All(found.len())),
                Some(Verdict::GaveUp(cause)) => return Ok(Listing::GaveUp(cause)),
                Some(Verdict::Sat(_)) if is_last => return Ok(Listing::More),
                Some(Verdict::Sat(mut model)) => {
                    if !self.is_inside(&model, &[])? {
                        let conditions = [conditions, self.inside_conditions(&[])?].concat();
                        match self.probe(&conditions)? {
                            Some(inside) => model = inside,
                            None => self.last_result = Some(LastResult::ModelsOutside),
                        }
                    }
                    found.push(constants.iter().map(|&symbol| model.interpretation.value(symbol)).collect());
                    self.last_check = Some(LastCheck { model: Some(model), ..Answer::Sat.into() });
                    show(self)?;
                }
            }
        }
    }
}
