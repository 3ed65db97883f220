//! The least value in several variables. Descent finds a low point, and a refutation shows that none is lower by more
//! than the gap, or none at all outside its neighbourhood.

use super::{INEXACT, Minimum, Reach, Report};
use crate::algebra::numeric::exact::simplest_between;
use crate::algebra::{Rational, Signs, Var};
use crate::answer::Verdict;
use crate::budget::{Res, fault, ticks, try_for};
use crate::symbolic::{Expr, Kind, Tape, Values};
use crate::transcendental::Procedure;
use crate::transcendental::critical::Critical;
use crate::transcendental::line::Limit;
use crate::transcendental::local::{LocalSearch, local_minimum};
use crate::transcendental::recognise::{guess, plain_guess};
use crate::transcendental::reduced::{Reduced, facts_of, is_solution, is_whole};

/// Each attempt that may well fail gets these ticks, besides a share of what the search has taken.
const ATTEMPT_TICKS: u64 = 3_000_000;
/// Where no exact optimum can be shown, it is enclosed this closely.
const FINEST_GAP: f64 = 1e-8;
/// So many points may come within that of one another before the search gives up on an exact optimum.
const MAX_NEAR_TIES: usize = 12;
const MAX_IMPROVEMENTS: usize = 400;

pub(super) fn minimise(procedure: &mut Procedure, core: &Reduced, gap: f64, report: Report) -> Res<Verdict<Minimum>> {
    Descent { procedure, core, vars: core.vars(), gap, report, start: ticks(), bound: None }.run()
}

struct Descent<'a, 'b, 'c> {
    procedure: &'a mut Procedure<'b>,
    core: &'a Reduced,
    vars: Vec<Var>,
    gap: f64,
    report: Report<'c>,
    start: u64,
    /// No value is below this.
    bound: Option<Rational>,
}

/// A solution, and the objective there.
type Incumbent = (Values, Expr);

/// How a step of the search ends.
enum Step {
    Done(Verdict<Minimum>),
    Better(Values),
    Nothing,
}

impl Descent<'_, '_, '_> {
    fn allowance(&self) -> u64 {
        ATTEMPT_TICKS + (ticks() - self.start) / 16
    }

    fn under(&self, signs: Signs, value: &Expr) -> Expr {
        Expr::and([self.core.condition.clone(), self.core.objective.compare(signs, value)])
    }

    fn incumbent(&self, mut point: Values) -> Res<Incumbent> {
        self.vars.iter().for_each(|&var| _ = point.entry(var).or_insert_with(|| 0.into()));
        let value = self.core.objective.substitute(&point)?.settled()?;
        Ok((point, value))
    }

    fn minimum(&self, (point, value): Incumbent, reach: Option<Reach>) -> Minimum {
        Minimum { point, value, reach: reach.unwrap_or_else(|| Reach::Above(self.bound.clone().map(Expr::number))) }
    }

    fn tell(&mut self, best: &Incumbent) -> Res<()> {
        let minimum = self.minimum(best.clone(), None);
        (self.report)(&minimum)
    }

    fn run(&mut self) -> Res<Verdict<Minimum>> {
        let mut best = match self.procedure.decide(&self.core.condition)?.or_ending() {
            Ok(point) => self.incumbent(point)?,
            Err(ending) => return Ok(ending),
        };
        let plain = facts_of(&self.core.condition).enclose(&self.core.objective).0.low;
        self.bound = Rational::from_f64(plain);
        let mut near_ties = 0;
        for improvements in 0..MAX_IMPROVEMENTS {
            let before = best.1.to_f64();
            self.tell(&best)?;
            best = try_for(30 * self.allowance(), || self.polished(&best))?.flatten().unwrap_or(best);
            self.tell(&best)?;
            let mut step = if improvements < 2 || usize::is_power_of_two(improvements) {
                self.along_lines(&best)?
            } else {
                Step::Nothing
            };
            if matches!(step, Step::Nothing) {
                step = self.close_in(&best)?;
            }
            match step {
                Step::Done(verdict) => return Ok(verdict),
                Step::Better(point) => best = self.incumbent(point)?,
                Step::Nothing => break,
            }
            near_ties +=
                usize::from(before - best.1.to_f64() < FINEST_GAP * before.abs().max(1.0) && self.gap < FINEST_GAP);
            if near_ties > MAX_NEAR_TIES || !best.1.to_f64().is_finite() {
                break;
            }
        }
        self.tell(&best)?;
        Ok(Verdict::GaveUp(INEXACT))
    }

    fn floats(&self, point: &Values) -> Vec<f64> {
        self.vars.iter().map(|var| point[var].range().middle()).collect()
    }

    /// A solution near the local minimum that descent reaches, if that is lower.
    fn polished(&mut self, (point, value): &Incumbent) -> Res<Option<Incumbent>> {
        let (Reduced { condition, objective, .. }, unknowns) = (self.core, self.procedure.unknowns);
        let Some(found) = local_minimum(condition, objective, &self.vars, &self.floats(point), unknowns)? else {
            return Ok(None);
        };
        let at = |value: &dyn Fn(f64) -> Option<Expr>| {
            self.vars.iter().zip(&found.point).map(|(&var, &own)| Some((var, value(own)?))).collect::<Option<Values>>()
        };
        let mut tape = Tape::new(&self.vars);
        let (root, mut values) = (tape.add(objective)?, found.point.clone());
        tape.estimate(&mut values);
        let scale = values[root].abs().max(1.0);
        let is_lower = |own: &Incumbent| Ok(own.1.order(value)? == Some(-1));
        let is_lower: &dyn Fn(&Incumbent) -> Res<bool> = &is_lower;
        // Descent is slow at a degenerate minimum, but that often lies at simple numbers.
        for snapped in [1e-2, 1e-5, 1e-9].into_iter().filter_map(|tolerance| at(&|own| plain_guess(own, tolerance))) {
            let snapped = self.incumbent(snapped)?;
            if snapped.1.range().high <= values[root] + 1e-14 * scale && is_solution(condition, &snapped.0, unknowns)? {
                return Ok(is_lower(&snapped)?.then_some(snapped));
            }
        }
        for slack in [1.0, 8.0].map(|factor| factor * (self.gap / 20.0).max(1e-10) * scale) {
            let Some(ceiling) = simplest_between(values[root] + slack / 2.0, values[root] + slack)
                .filter(|own| own.to_f64() < value.to_f64())
            else {
                break;
            };
            let near = self.under(Signs::LE, &Expr::number(ceiling));
            let start =
                self.vars.iter().zip(&found.point).filter(|(var, _)| near.has(**var)).map(|(_, &own)| own).collect();
            if let Some(point) = LocalSearch::new(&near, unknowns)?.solve_from(start)? {
                let lower = self.incumbent(point)?;
                return Ok(is_lower(&lower)?.then_some(lower));
            }
        }
        Ok(None)
    }

    /// Follows each variable, and the ray from the origin, exactly. That finds values that fall without end, or towards
    /// a limit.
    fn along_lines(&mut self, (point, value): &Incumbent) -> Res<Step> {
        let step = self.procedure.unknowns.count().max(self.vars.last().map_or(0, |last| last + 1));
        let is_real = |var: &Var| !self.procedure.unknowns.is_discrete(*var);
        let alone = |var: Var| {
            (
                var,
                point
                    .iter()
                    .map(|(&own, value)| (own, if own == var { Expr::var(var) } else { value.clone() }))
                    .collect::<Values>(),
            )
        };
        let mut lines: Vec<(Var, Values)> = self
            .vars
            .iter()
            .filter(|&&var| self.procedure.unknowns.kind(var) != Kind::Boolean)
            .map(|&var| alone(var))
            .collect();
        let ray = point
            .iter()
            .map(|(var, own)| Ok((*var, if is_real(var) { own.mul(&Expr::var(step))? } else { own.clone() })));
        lines.push((step, ray.collect::<Res<_>>()?));
        let mut known = facts_of(&self.core.condition);
        let is_closed_box = self.vars.iter().all(|&var| known.range_of(var).is_bounded())
            && known.enclose(&self.core.objective).0.is_bounded();
        if is_closed_box && self.gap > 0.0 {
            return Ok(Step::Nothing);
        }
        let share = self.allowance() / lines.len() as u64;
        for (var, line) in lines {
            let along = || {
                self.procedure.minimise_along(
                    &Reduced::new(&self.core.condition.substitute(&line)?, &self.core.objective.substitute(&line)?)?,
                    var,
                )
            };
            let Some(Some(Verdict::Sat(found))) = try_for(share, along)? else { continue };
            let reached = self.incumbent(
                line.iter().map(|(&own, value)| Ok((own, value.substitute(&found.point)?))).collect::<Res<_>>()?,
            )?;
            match found.reach {
                Reach::Unbounded => return Ok(Step::Done(Verdict::Sat(self.minimum(reached, Some(Reach::Unbounded))))),
                Reach::Approached(end) if self.refutes(Signs::LE, &end)? => {
                    return Ok(Step::Done(Verdict::Sat(self.minimum(reached, Some(Reach::Approached(end))))));
                }
                Reach::Attained
                    if reached.1.size() < 30
                        && reached.1.order(value)? == Some(-1)
                        && self.refutes(Signs::LT, &reached.1)? =>
                {
                    return Ok(Step::Done(Verdict::Sat(self.minimum(reached, Some(Reach::Attained)))));
                }
                _ => {}
            }
        }
        Ok(Step::Nothing)
    }

    fn refutes(&mut self, signs: Signs, value: &Expr) -> Res<bool> {
        let condition = self.under(signs, value);
        Ok(try_for(self.allowance(), || self.procedure.decide(&condition))?.is_some_and(|verdict| verdict.is_unsat()))
    }

    /// Looks for a point that is lower by this share, and notes the bound if there is none.
    fn lower_by(&mut self, best: &Incumbent, share: f64, allowance: u64) -> Res<Option<Verdict<Values>>> {
        let value = best.1.to_f64();
        let width = share * value.abs().max(1.0);
        let Some(cutoff) = simplest_between(value - 0.99 * width, value - 0.9 * width) else {
            return Ok(Some(Verdict::GaveUp(INEXACT)));
        };
        if self.bound.as_ref().is_some_and(|bound| *bound >= cutoff) {
            return Ok(Some(Verdict::Unsat));
        }
        let condition = self.under(Signs::LT, &Expr::number(cutoff.clone()));
        let verdict = try_for(allowance, || self.procedure.decide(&condition))?;
        if verdict.as_ref().is_some_and(Verdict::is_unsat) {
            self.bound = Some(cutoff);
            self.tell(best)?;
        }
        Ok(verdict)
    }

    fn close_in(&mut self, best: &Incumbent) -> Res<Step> {
        let attained = |own: &Self| Step::Done(Verdict::Sat(own.minimum(best.clone(), Some(Reach::Attained))));
        let is_integer = is_whole(&self.core.objective, self.procedure.unknowns);
        let is_discrete = self.vars.iter().all(|&var| self.procedure.unknowns.is_discrete(var));
        if is_integer || (is_discrete && self.gap == 0.0) {
            let lower =
                if is_integer { self.under(Signs::LE, &best.1.plus(-1)) } else { self.under(Signs::LT, &best.1) };
            if let Some(Verdict::Sat(point)) = self.lower_by(best, 0.5, self.allowance())? {
                return Ok(Step::Better(point));
            }
            return Ok(match self.procedure.decide(&lower)? {
                Verdict::Sat(point) => Step::Better(point),
                Verdict::Unsat => attained(self),
                Verdict::GaveUp(cause) => Step::Done(Verdict::GaveUp(cause)),
            });
        }
        if best.1.rational().is_some_and(|own| own.bits() < 20) && self.refutes(Signs::LT, &best.1)? {
            return Ok(attained(self));
        }
        // A wide step first moves faster, and leaves a bound to show if time runs out.
        if self.gap < 1e-2
            && let Some(Verdict::Sat(point)) = self.lower_by(best, 1e-2, self.allowance())?
        {
            return Ok(Step::Better(point));
        }
        if self.gap < FINEST_GAP
            && let step @ (Step::Done(_) | Step::Better(_)) = self.exactly(best)?
        {
            return Ok(step);
        }
        match self.lower_by(best, if self.gap > 0.0 { self.gap } else { FINEST_GAP }, u64::MAX)? {
            Some(Verdict::Sat(point)) => Ok(Step::Better(point)),
            Some(Verdict::Unsat) if self.gap > 0.0 => Ok(Step::Done(Verdict::Sat(self.minimum(best.clone(), None)))),
            Some(Verdict::Unsat) => self.at_simple_value(best),
            Some(Verdict::GaveUp(cause)) => Ok(Step::Done(Verdict::GaveUp(cause))),
            None => Ok(Step::Nothing),
        }
    }

    /// The optimum is closely enclosed, and may be the point's value or a simple number beside it.
    fn at_simple_value(&mut self, best: &Incumbent) -> Res<Step> {
        let guess = guess(best.1.to_f64(), 1e-9)?;
        for value in guess.into_iter().chain([best.1.clone()]) {
            let (below, at) = (self.under(Signs::LT, &value), self.under(Signs::LE, &value));
            let allowance = 10 * self.allowance();
            if try_for(allowance, || self.procedure.decide(&below))?.is_some_and(|verdict| verdict.is_unsat()) {
                let point = if value == best.1 {
                    Some(best.0.clone())
                } else {
                    try_for(allowance, || self.procedure.decide(&at))?.and_then(Verdict::evidence)
                };
                if let Some(point) = point {
                    return Ok(Step::Done(Verdict::Sat(self.minimum(self.incumbent(point)?, Some(Reach::Attained)))));
                }
            }
        }
        Ok(Step::Nothing)
    }

    /// Proves local minima, each with a neighbourhood, until no point outside those is as low as the least.
    fn exactly(&mut self, best: &Incumbent) -> Res<Step> {
        let (mut outside, mut least, mut point) = (Vec::new(), None::<Minimum>, best.0.clone());
        for _ in 0..MAX_NEAR_TIES {
            let prove = || Critical::near(self.core, &self.vars, &self.floats(&point), self.procedure.unknowns);
            let Some(critical) = try_for(20 * self.allowance(), prove)?.flatten() else { break };
            let found = match critical.is_attained {
                true => self.minimum(self.incumbent(critical.point)?, Some(Reach::Attained)),
                false => self.minimum(best.clone(), Some(Reach::Approached(critical.value))),
            };
            let Some(joined) = least.take().map_or(Ok(Some(found.clone())), |least| least.join(found))? else {
                return Ok(Step::Nothing);
            };
            let Limit::Finite(value) = least.insert(joined).floor() else {
                return Err(fault("a local minimum is not finite"));
            };
            if outside.contains(&critical.outside) {
                break;
            }
            outside.push(critical.outside);
            let (high, scale) = (value.range().high, value.range().magnitude().max(1.0));
            let Some(ceiling) = simplest_between(high, high + 1e-12 * scale) else { break };
            match self
                .procedure
                .decide(&Expr::and(outside.iter().cloned().chain([self.under(Signs::LE, &Expr::number(ceiling))])))?
            {
                Verdict::Unsat => return Ok(least.map_or(Step::Nothing, |own| Step::Done(Verdict::Sat(own)))),
                Verdict::Sat(other) => point = self.incumbent(other)?.0,
                Verdict::GaveUp(_) => break,
            }
            if self.incumbent(point.clone())?.1.range().high < high - FINEST_GAP * scale {
                return Ok(Step::Better(point));
            }
        }
        Ok(Step::Nothing)
    }
}
