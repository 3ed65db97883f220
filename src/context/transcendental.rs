//! Checks, optima and ranges of assertions that hold transcendental functions. They keep no work from check to check.

use super::check::LastCheck;
use super::objectives::{Aim, Optimum, Outcome};
use super::{Answer, Context};
use crate::algebra::Signs;
use crate::answer::{Model, Verdict};
use crate::budget::Res;
use crate::quantifiers::{Piece, Refusal, Translated, UNCHECKED, evaluate, macros};
use crate::symbolic::{Exact, Expr};
use crate::term::{Macros, Op, TermId, Undefined, expand};
use crate::theories::Refinement;
use crate::transcendental::{Minimum, Reach};
use std::time::Instant;

const RELAXED: Refusal = "with transcendental functions, this needs quantifiers that can be eliminated, and no root-of";

/// The assertions that a question is about.
pub(super) struct Question {
    refinement: Refinement,
    macros: Macros,
    /// With the macros expanded.
    asked: Vec<TermId>,
}

/// The best solution so far of an optimisation, with what is known of each objective that was started.
#[derive(Default)]
pub(super) struct Found {
    model: Option<Model>,
    outcomes: Vec<Outcome>,
    /// The objective in hand, whose point has yet to be checked.
    pending: Option<(Question, Translated, Option<Minimum>)>,
}

impl Context {
    pub(super) fn has_transcendental(&self, terms: &[TermId]) -> bool {
        terms.iter().any(|&term| self.terms.is_transcendental(term))
    }

    /// The terms are meanings under the reading of the check.
    pub(super) fn decide_transcendental(&mut self, assertions: &[TermId]) -> Res<Verdict<Model>> {
        let (clock, outside) = (Instant::now(), self.reading().into());
        let refinement = Refinement::new(&mut self.terms, assertions, outside, &self.decider);
        let verdict = refinement.and_then(|mut own| own.decide(&mut self.terms, &mut self.decider));
        self.decider.statistics.search += clock.elapsed();
        verdict
    }

    fn question(&mut self, assertions: &[TermId], asked: &[TermId], undefined: Undefined) -> Res<Question> {
        let assertions = undefined.solutions(&mut self.terms, assertions, asked)?;
        let (macros, assertions) = macros::extract(&mut self.terms, &assertions)?;
        let asked = asked.iter().map(|&term| expand(&mut self.terms, &macros, term)).collect::<Res<_>>()?;
        Ok(Question {
            refinement: Refinement::new(&mut self.terms, &assertions, undefined.into(), &self.decider)?,
            macros,
            asked,
        })
    }

    /// The assertions and the terms as expressions, unless the translation has to relax.
    pub(super) fn exactly_translated(
        &mut self,
        asked: &[TermId],
        undefined: Undefined,
    ) -> Res<Result<Translated, Refusal>> {
        let question = self.question(&self.assertion_terms()?, asked, undefined)?;
        let translated = question.refinement.translated(&self.terms, &question.asked, true)?;
        Ok(if translated.translation.is_relaxed { Err(RELAXED) } else { Ok(translated) })
    }

    pub(super) fn transcendental_range(
        &mut self,
        term: TermId,
        undefined: Undefined,
    ) -> Res<Result<Vec<Piece<Exact>>, Refusal>> {
        let translated = match self.exactly_translated(&[term], undefined)? {
            Ok(translated) => translated,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let mut procedure = translated.procedure(&self.decider);
        let range = procedure.range(&translated.condition, &translated.asked[0], self.terms.is_integral(term))?;
        Ok(range.map_err(|cause| translated.placed(&self.terms, cause, &procedure)))
    }

    /// Aims that are taken together are each optimised among the exact optima of the earlier ones.
    pub(super) fn find_transcendental_optima(
        &mut self,
        aims: &[Aim],
        undefined: Undefined,
        found: &mut Found,
    ) -> Res<Verdict<()>> {
        for run in aims.chunks(self.aims_in_a_run()) {
            let (mut assertions, asked) = (self.stack.terms()?, run.iter().map(|aim| aim.term).collect::<Vec<_>>());
            for (position, aim) in run.iter().enumerate() {
                let question = self.question(&assertions, &asked, undefined)?;
                let (model, outcome) = match self.optimise_one(question, (position, aim), found)?.or_ending() {
                    Ok(result) => result,
                    Err(ending) => return Ok(ending),
                };
                if found.outcomes.len() == position {
                    found.model = Some(model);
                }
                let Outcome::Attained(value) = found.outcomes.push_mut(outcome).clone() else {
                    found.outcomes.extend(run[position + 1..].iter().map(|_| Outcome::Undetermined(None)));
                    break;
                };
                let value = self.terms.exact(&value, self.terms.sort(aim.term));
                assertions.push(self.terms.apply(Op::Compare(Signs::EQ), &[aim.term, value]));
            }
        }
        Ok(Verdict::Sat(()))
    }

    /// A relaxation's bound holds for the assertions too, so its optimum is theirs once its model is.
    fn optimise_one(
        &mut self,
        mut question: Question,
        (position, aim): (usize, &Aim),
        found: &mut Found,
    ) -> Res<Verdict<(Model, Outcome)>> {
        loop {
            let mut translated = question.refinement.translated(&self.terms, &question.asked, true)?;
            translated.asked.swap(0, position);
            question.asked.swap(0, position);
            let (_, translated, best) = found.pending.insert((question, translated, None));
            let objective = if aim.is_maximum { translated.asked[0].neg() } else { translated.asked[0].clone() };
            let mut procedure = translated.procedure(&self.decider);
            let mut report = |own: &Minimum| {
                self.progress.remark(|| closing_bounds(own, aim));
                *best = Some(own.clone());
                Ok(())
            };
            match procedure.minimise(&translated.condition, &objective, self.decider.options.gap, &mut report)? {
                Verdict::Sat(minimum) => *best = Some(minimum),
                Verdict::Unsat => return Ok(Verdict::Unsat),
                Verdict::GaveUp(cause) => {
                    return Ok(Verdict::GaveUp(translated.placed(&self.terms, cause, &procedure)));
                }
            }
            let checked = self.checked(found, aim)?;
            let (Some((mut own, translated, Some(minimum))), None) = (found.pending.take(), &checked) else {
                return Ok(checked.map_or(Verdict::GaveUp(UNCHECKED), Verdict::Sat));
            };
            let Some(model) = translated.model(&self.terms, &minimum.point)? else {
                return Ok(Verdict::GaveUp(UNCHECKED));
            };
            if let Some(cause) = own.refinement.learn(&mut self.terms, &translated, &model, &self.decider)? {
                return Ok(Verdict::GaveUp(cause));
            }
            own.asked.swap(0, position);
            question = own;
        }
    }

    /// The pending point, once it satisfies the assertions and gives the objective the value that is reported.
    fn checked(&mut self, found: &Found, aim: &Aim) -> Res<Option<(Model, Outcome)>> {
        let Some((question, translated, Some(minimum))) = &found.pending else { return Ok(None) };
        let Some(model) = translated.model(&self.terms, &minimum.point)? else { return Ok(None) };
        if !question.refinement.accepts(&mut self.terms, &model, &self.decider)? {
            return Ok(None);
        }
        let Some(value) =
            evaluate(&mut self.terms, &model, &question.asked[..1], &self.decider)?.ok().and_then(|mut own| own.pop())
        else {
            return Ok(None);
        };
        let signed = |expr: &Expr| aim.signed(&Exact::simplest(expr)?);
        let outcome = match &minimum.reach {
            Reach::Above(bound) => Outcome::Between(value, bound.as_ref().map(signed).transpose()?),
            Reach::Attained if aim.signed(&value)?.order(&minimum.value.clone().into())? == Some(0) => {
                Outcome::Attained(value)
            }
            // Only the model is known to be a true solution.
            Reach::Approached(end) if !translated.translation.is_relaxed => Outcome::Approached(signed(end)?),
            Reach::Unbounded if !translated.translation.is_relaxed => Outcome::Unbounded,
            Reach::Attained | Reach::Approached(_) | Reach::Unbounded => return Ok(None),
        };
        Ok(Some((self.with_macros(model, question.macros.clone())?, outcome)))
    }

    /// What has been found, whether or not the search has ended. `None` if there is no solution yet.
    pub(super) fn conclude_transcendental(
        &mut self,
        aims: &[Aim],
        found: &Found,
        answer: Answer,
    ) -> Res<Option<LastCheck>> {
        let (mut model, mut outcomes) = (found.model.clone(), found.outcomes.clone());
        if let Some(aim) = aims.get(outcomes.len())
            && let Some((own, outcome)) = self.checked(found, aim)?
        {
            model = if outcomes.len() < self.aims_in_a_run() { Some(own) } else { model };
            outcomes.push(outcome);
        }
        outcomes.resize(aims.len(), Outcome::Undetermined(None));
        let optima = aims.iter().zip(outcomes).map(|(aim, outcome)| Optimum::of(aim, outcome)).collect();
        Ok(model.map(|model| LastCheck { model: Some(Box::new(model)), optima, ..answer.into() }))
    }
}

fn closing_bounds(minimum: &Minimum, aim: &Aim) -> String {
    let bound = if let Reach::Above(Some(bound)) = &minimum.reach { bound.range().low } else { f64::NEG_INFINITY };
    aim.closing_bounds(bound, minimum.value.range().middle())
}
