//! A check under objectives.

use super::check::LastCheck;
use super::objectives::{Aim, Optimum, Outcome};
use super::transcendental::Found;
use super::{Answer, Context, UnknownReason};
use crate::algebra::{Algebraic, Point, Rational};
use crate::answer::{Model, Verdict};
use crate::budget::{Res, Stop, ensure, fault, ticks, try_for};
use crate::explore::{Bounds, FIRST_TICKS, Optimiser, Oracle, Problem, improve};
use crate::formula::{Cut, Formula};
use crate::options::Priority;
use crate::quantifiers::{evaluate, satisfies};
use crate::symbolic::Exact;
use crate::term::{Sort, TermId, Undefined};
use crate::theories::{Candidate, Finding, Quantified, Theory};
use std::time::{Duration, Instant};

const INEXACT: &str =
    "the optimum depends on axioms about functions, quantified integers, or undefined values at a quantified variable";

/// The search for aims that are taken in order, which outlasts its being stopped. Every target is minimised.
struct Run {
    problem: Problem,
    /// For each aim that has been started.
    bounds: Vec<Bounds>,
}

/// What the search has so far: one run for all aims, or one for each.
#[derive(Default)]
struct Progress {
    aims: Vec<Aim>,
    runs: Vec<Run>,
    /// In place of the runs, where there are transcendental functions.
    transcendental: Option<Found>,
}

impl Context {
    pub(super) fn optimise(&mut self, spent: Duration) -> LastCheck {
        let (mut progress, clock) = (Progress::default(), Instant::now());
        let (search_time, undefined) = (self.decider.statistics.search, self.reading());
        let result = self.limited(spent, |context| {
            let start = ticks();
            let verdict = context.find_optima(undefined, &mut progress)?;
            verdict.and_then(|check| context.prefer_optimum_inside(check, ticks() - start).map(Verdict::Sat))
        });
        self.decider.statistics.search = search_time + clock.elapsed();
        self.decider.statistics.engine = "optimisation";
        let answer = Answer::Unknown(match result {
            Ok(Verdict::Sat(check)) => return check,
            Ok(Verdict::Unsat) => return Answer::Unsat.into(),
            Ok(Verdict::GaveUp(cause)) => UnknownReason::Incomplete(cause),
            Err(Stop::Fault) => return Answer::Unknown(Stop::Fault.into()).into(),
            Err(stop) => stop.into(),
        });
        let best_so_far = self.with_grace(|context| context.conclude(undefined, &progress, answer));
        best_so_far.ok().flatten().unwrap_or(answer.into())
    }

    /// So many aims are optimised together: all of them in order, or each alone.
    pub(super) fn aims_in_a_run(&self) -> usize {
        if self.options().priority == Priority::Lex { usize::MAX } else { 1 }
    }

    /// The last check stays as it is.
    pub(super) fn optima_under(&mut self, undefined: Undefined) -> Res<Verdict<LastCheck>> {
        self.find_optima(undefined, &mut Progress::default())
    }

    fn find_optima(&mut self, undefined: Undefined, progress: &mut Progress) -> Res<Verdict<LastCheck>> {
        progress.aims = self.aims(undefined)?;
        if self.has_transcendental(&self.stack.terms()?)
            || progress.aims.iter().any(|aim| self.terms.is_transcendental(aim.term))
        {
            let verdict = self.find_transcendental_optima(
                &progress.aims,
                undefined,
                progress.transcendental.insert(Found::default()),
            )?;
            return verdict.and_then(|()| {
                Ok(self.conclude(undefined, progress, Answer::Sat)?.map_or(Verdict::GaveUp(INEXACT), Verdict::Sat))
            });
        }
        for aims in progress.aims.chunks(self.aims_in_a_run()) {
            let asked: Vec<TermId> = aims.iter().map(|aim| aim.term).collect();
            let problem = Problem::new(&mut self.terms, &self.stack.terms()?, &asked, undefined, &self.decider)?;
            let run = progress.runs.push_mut(Run { problem, bounds: vec![] });
            if let Err(ending) = self.refine_optima(run, aims)?.or_ending() {
                return Ok(ending);
            }
        }
        Ok(self.conclude(undefined, progress, Answer::Sat)?.map_or(Verdict::GaveUp(INEXACT), Verdict::Sat))
    }

    /// A relaxation's bound holds for the assertions too, so its optimum is theirs once its model is.
    fn refine_optima(&mut self, run: &mut Run, aims: &[Aim]) -> Res<Verdict<()>> {
        if run.problem.lowering.relaxation.is_none() {
            return self.search_optima(run, aims);
        }
        let (mut theory, first) = Quantified::new(&mut self.terms, &run.problem.assertions, &run.problem.asked)?;
        let mut lemmas = first[run.problem.assertions.len()..].to_vec();
        loop {
            if !lemmas.is_empty() {
                run.bounds.clear();
                run.problem.refine(&self.terms, &lemmas, &self.decider)?;
            }
            let verdict = self.search_optima(run, aims)?;
            let (Verdict::Sat(()), Some(Bounds { point, .. })) = (&verdict, run.bounds.last()) else {
                return Ok(verdict);
            };
            let (lowering, model) = (&run.problem.lowering, &run.problem.model(point)?);
            match theory.examine(Candidate {
                terms: &mut self.terms,
                lowering,
                point,
                model,
                decider: &self.decider,
            })? {
                Finding::Accepted => return Ok(verdict),
                Finding::Lemmas(more) => lemmas = more,
                Finding::GaveUp(_) => return Ok(Verdict::GaveUp(INEXACT)),
            }
        }
    }

    fn search_optima(&mut self, Run { problem, bounds: found }: &mut Run, aims: &[Aim]) -> Res<Verdict<()>> {
        for (target, _) in problem.targets.iter_mut().zip(aims).filter(|(_, aim)| aim.is_maximum) {
            *target = target.negated();
        }
        let gap = Rational::from_f64(self.options().gap).filter(|gap| gap.sign() > 0).unwrap_or_default();
        let mut start: Option<Point> = None;
        for (target, aim) in problem.targets.clone().iter().zip(aims) {
            let mut oracle = Oracle::new(problem, &mut self.decider)?;
            let first = start.take().map_or_else(|| oracle.solve(&Formula::TRUE), |point| Ok(Verdict::Sat(point)))?;
            let bounds = match first.or_ending() {
                Ok(point) => found.push_mut(Bounds::at(point, target)?),
                Err(ending) => return Ok(ending),
            };
            let report = |bounds: &Bounds| self.progress.remark(|| closing_bounds(bounds, aim));
            if let Some(cause) =
                (Optimiser { oracle: &mut oracle, target, gap: &gap, bounds, report: &report }).run()?
            {
                return Ok(Verdict::GaveUp(cause));
            }
            let no_worse = target.satisfying(&Cut::Beside(bounds.value.clone(), true).above(target.var))?;
            let kept = Formula::and([problem.formula.clone(), no_worse]);
            if is_attained(bounds) && bounds.value.is_rational() {
                let mut point = bounds.point.clone();
                if try_for(4 * FIRST_TICKS, || improve(&kept, &problem.fresh, &self.decider, 0, &mut point))?.is_some()
                {
                    problem.complete(&mut point);
                    bounds.point = point;
                }
            }
            let point = bounds.point.clone();
            if found.len() < aims.len() {
                problem.formula = kept;
                start = Some(problem.with_targets(point)?);
            }
        }
        Ok(Verdict::Sat(()))
    }

    /// The first run's model, and all optima. `None` if there is no solution yet, or if a relaxation proves too little.
    fn conclude(
        &mut self,
        undefined: Undefined,
        Progress { aims, runs, transcendental }: &Progress,
        answer: Answer,
    ) -> Res<Option<LastCheck>> {
        if let Some(found) = transcendental {
            return self.conclude_transcendental(aims, found, answer);
        }
        let (mut first, mut outcomes) = (None, Vec::new());
        for run in runs {
            let own_aims = &aims[outcomes.len()..][..run.problem.targets.len()];
            let Some((model, found)) = self.checked_outcomes(run, own_aims)? else { break };
            outcomes.extend(found);
            if first.is_none() {
                first = Some(self.with_macros(model, run.problem.macros.clone())?);
            }
        }
        let Some(model) = first.filter(|_| answer != Answer::Sat || outcomes.len() == aims.len()) else {
            return Ok(None);
        };
        for aim in &aims[outcomes.len()..] {
            let asked = [undefined.solutions(&mut self.terms, &[], &[aim.term])?, vec![aim.term]].concat();
            outcomes.push(match evaluate(&mut self.terms, &model, &asked, &self.decider)?.as_deref() {
                Ok([domain @ .., value]) if !domain.contains(&Exact::ZERO) => Outcome::Between(value.clone(), None),
                _ => Outcome::Undetermined(None),
            });
        }
        let optima = aims.iter().zip(outcomes).map(|(aim, outcome)| Optimum::of(aim, outcome)).collect();
        Ok(Some(LastCheck { model: Some(Box::new(model)), optima, ..answer.into() }))
    }

    /// The run's best model, once it satisfies the assertions and gives each objective the value that is reported.
    fn checked_outcomes(&mut self, run: &Run, aims: &[Aim]) -> Res<Option<(Model, Vec<Outcome>)>> {
        let Some(Bounds { point, .. }) = run.bounds.last() else { return Ok(None) };
        let problem = &run.problem;
        let (model, is_relaxed) = (problem.model(point)?, problem.lowering.relaxation.is_some());
        if !satisfies(&mut self.terms, &model, &problem.assertions, &self.decider)? {
            return if is_relaxed { Ok(None) } else { Err(fault("an optimum failed the exact check")) };
        }
        let values = evaluate(&mut self.terms, &model, &problem.asked, &self.decider)?.map_err(fault)?;
        let (mut outcomes, mut earlier) = (Vec::new(), Earlier::Attained);
        for (position, ((aim, target), value)) in aims.iter().zip(&problem.targets).zip(values).enumerate() {
            let at_model = Bounds::at(point.clone(), target)?;
            ensure(aim.signed(&at_model.value)? == value, "an objective has another value in its model")?;
            let found = run.bounds.get(position).unwrap_or(&at_model);
            let bounds = Bounds {
                reach: found.reach.clone().min(at_model.reach.clone()),
                proved: found.proved.clone(),
                ..at_model.clone()
            };
            let outcome = match earlier {
                Earlier::Attained => outcome(&bounds, aim)?,
                // The search went over more points than the earlier optima, so its bound holds for those.
                Earlier::Enclosed => Outcome::Undetermined(proved_bound(&bounds, aim)?),
                Earlier::Unknown => Outcome::Undetermined(None),
            };
            // Only the model is known to be a true solution.
            if is_relaxed && matches!(outcome, Outcome::Approached(_) | Outcome::Unbounded) {
                return Ok(None);
            }
            earlier = match earlier {
                Earlier::Attained if is_attained(found) => Earlier::Attained,
                Earlier::Attained if !found.is_exact() => Earlier::Enclosed,
                _ => Earlier::Unknown,
            };
            outcomes.push(outcome);
        }
        Ok(Some((model, outcomes)))
    }
}

/// How the points over which an objective was optimised compare with the optima of the earlier ones.
#[derive(Clone, Copy)]
enum Earlier {
    /// They are the same.
    Attained,
    /// They include those.
    Enclosed,
    Unknown,
}

fn is_attained(bounds: &Bounds) -> bool {
    bounds.is_exact() && bounds.reach == Cut::Beside(bounds.value.clone(), false)
}

fn outcome(bounds: &Bounds, aim: &Aim) -> Res<Outcome> {
    Ok(match &bounds.reach {
        _ if is_attained(bounds) => Outcome::Attained(aim.signed(&bounds.value)?),
        Cut::Beside(end, true) if bounds.is_exact() => Outcome::Approached(aim.signed(end)?),
        Cut::Bottom => Outcome::Unbounded,
        _ => Outcome::Between(aim.signed(&bounds.value)?, proved_bound(bounds, aim)?),
    })
}

fn proved_bound(bounds: &Bounds, aim: &Aim) -> Res<Option<Exact>> {
    let Some(bound) = bounds.proved.number() else { return Ok(None) };
    // An integer is not below the next whole number.
    let ceiling = || Rational::from(bound.floor() + &i64::from(!bound.is_integer()).into()).into();
    aim.signed(&if aim.sort == Sort::Int { ceiling() } else { bound.clone() }).map(Some)
}

fn closing_bounds(bounds: &Bounds, aim: &Aim) -> String {
    aim.closing_bounds(bounds.proved.number().map_or(f64::NEG_INFINITY, Algebraic::to_f64), bounds.value.to_f64())
}
