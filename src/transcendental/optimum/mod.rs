//! The least value of an expression. In one variable it comes from the monotone pieces, and otherwise from a search.

mod search;

use super::Procedure;
use super::line::{Image, ImageEnd, Limit, Line, Span, one_period};
use super::reduced::{Depth, Reduced, independent_parts, is_solution};
use crate::algebra::numeric::exact::simplest_near;
use crate::algebra::{Signs, Var};
use crate::answer::Verdict;
use crate::budget::{Res, recurse, try_for};
use crate::symbolic::{Exact, Expr, Kind, Values};

const LINE_TICKS: u64 = 60_000_000;
const MAX_EFFORT: u32 = 3;
/// Looking for a deeper solution gets these ticks.
const DEEPENING_TICKS: u64 = 5_000_000;
const INEXACT: &str = "the optimum is enclosed, but could not be found exactly; a gap would accept that";
const TIED: &str = "two values of the objective could be neither parted nor shown equal";

/// How far down the values go.
#[derive(Clone, Debug)]
pub enum Reach {
    /// To the point's own.
    Attained,
    Approached(Expr),
    Unbounded,
    /// Not below this, if any bound is proved.
    Above(Option<Expr>),
}

#[derive(Clone, Debug)]
pub struct Minimum {
    pub point: Values,
    /// The objective at the point.
    pub value: Expr,
    pub reach: Reach,
}

impl Minimum {
    /// The greatest lower bound that is proved.
    fn floor(&self) -> Limit {
        match &self.reach {
            Reach::Attained => Limit::Finite(self.value.clone()),
            Reach::Approached(end) | Reach::Above(Some(end)) => Limit::Finite(end.clone()),
            Reach::Unbounded | Reach::Above(None) => Limit::Infinite(-1),
        }
    }

    /// The minimum over two sets; `None` for a tie.
    fn join(self, other: Minimum) -> Res<Option<Minimum>> {
        let Some(order) = self.floor().order(&other.floor())? else { return Ok(None) };
        let rank = |own: &Minimum| match own.reach {
            Reach::Attained | Reach::Unbounded => 0,
            Reach::Above(_) => 1,
            Reach::Approached(_) => 2,
        };
        let (lower, higher) = if (order, rank(&self)) <= (0, rank(&other)) { (self, other) } else { (other, self) };
        let is_bettered = matches!(lower.reach, Reach::Above(_)) && higher.value.order(&lower.value)? == Some(-1);
        Ok(Some(if is_bettered { Minimum { reach: lower.reach, ..higher } } else { lower }))
    }
}

/// Tells of each better point or bound, so that a search that is stopped has something to show.
type Report<'a> = &'a mut dyn FnMut(&Minimum) -> Res<()>;

impl Procedure<'_> {
    /// A result that is not exact lies within the gap, which is relative to the value where that is above 1.
    pub fn minimise(&mut self, condition: &Expr, objective: &Expr, gap: f64, report: Report) -> Res<Verdict<Minimum>> {
        let whole =
            self.fully_eliminated(&Reduced::new(condition, objective)?.eliminated(Depth::Light, self.unknowns)?)?;
        let is_related = |part: &Expr| part.vars().iter().any(|&var| whole.objective.has(var));
        let (related, others): (Vec<Expr>, Vec<Expr>) =
            independent_parts(&whole.condition).into_iter().partition(is_related);
        let apart = match self.decide(&Expr::and(others))?.or_ending() {
            Ok(values) => values,
            Err(ending) => return Ok(ending),
        };
        let complete = |own: &Minimum| {
            let mut point = whole.complete(own.point.clone().into_iter().chain(apart.clone()).collect())?;
            condition
                .vars()
                .iter()
                .chain(objective.vars())
                .for_each(|&var| _ = point.entry(var).or_insert_with(|| 0.into()));
            Ok(Minimum { point, ..own.clone() })
        };
        let core = Reduced::new(&Expr::and(related), &whole.objective)?;
        let verdict = recurse(|| self.minimise_core(&core, gap, &mut |own| report(&complete(own)?)))?;
        verdict.and_then(|own| complete(&own).map(Verdict::Sat))
    }

    /// A solution at which the largest inequality holds by a wide margin, or else the given one. As a counterexample it
    /// rules out more.
    pub fn deepened(&mut self, condition: &Expr, solution: Values) -> Res<Values> {
        let atoms = Expr::parts_of(std::slice::from_ref(condition), |part| part.as_atom().is_none());
        let holds = |atom: &Expr| Ok(atom.substitute(&solution)?.settled()?.truth() == Some(true));
        let mut main: Option<(&Expr, Signs)> = None;
        for atom in &atoms {
            if let Some(own) = atom.as_atom().filter(|(expr, signs)| {
                signs.contains(1) != signs.contains(-1) && main.is_none_or(|(largest, _)| largest.size() < expr.size())
            }) && holds(atom)?
            {
                main = Some(own);
            }
        }
        let Some((expr, signs)) = main else { return Ok(solution) };
        let (objective, mut deepest) = (if signs.contains(1) { expr.neg() } else { expr.clone() }, None);
        let within = Expr::and([condition.clone(), expr.has_sign(signs), expr.guard()?]);
        let mut note = |own: &Minimum| {
            deepest = Some(own.point.clone());
            Ok(())
        };
        let found = try_for(DEEPENING_TICKS, || self.minimise(&within, &objective, 1e-3, &mut note))?;
        let Some(deepest) = found.and_then(Verdict::evidence).map(|own| own.point).or(deepest) else {
            return Ok(solution);
        };
        for tolerance in [1e-3, 1e-6, 1e-12] {
            let rounded =
                deepest.iter().map(|(&var, own)| (var, Expr::number(simplest_near(own.to_f64(), tolerance)))).collect();
            if is_solution(condition, &rounded, self.unknowns)? {
                return Ok(rounded);
            }
        }
        Ok(solution)
    }

    fn minimise_core(&mut self, core: &Reduced, gap: f64, report: Report) -> Res<Verdict<Minimum>> {
        let vars = core.vars();
        if core.objective.is_closed() {
            let at =
                |point| Ok(Verdict::Sat(Minimum { point, value: core.objective.settled()?, reach: Reach::Attained }));
            return self.decide(&core.condition)?.and_then(at);
        }
        if let [var] = vars[..]
            && let Some(verdict) = try_for(LINE_TICKS, || self.minimise_along(core, var))?.flatten()
        {
            return Ok(verdict);
        }
        if let Some(bound) = self.only_bound(core) {
            return self.minimise_at_bound(core, bound, gap, report);
        }
        let has_open_value = vars.iter().any(|&var| self.unknowns.kind(var) == Kind::Open);
        match self.promising_cases(core).filter(|_| has_open_value) {
            Some(cases) => self.minimise_cases(core, &cases, gap, report),
            None => search::minimise(self, core, gap, report),
        }
    }

    /// A real variable that is only ever a summand, and that one atom alone keeps from lowering the objective: the bound,
    /// and the atom.
    fn only_bound(&self, core: &Reduced) -> Option<(Var, Expr, Expr)> {
        core.objective.vars().iter().filter(|&&var| !self.unknowns.is_discrete(var)).find_map(|&var| {
            let (slope, _) = core.objective.linear_in(var)?;
            let mut obstacles = Vec::new();
            for conjunct in core.condition.conjuncts().iter().filter(|own| own.has(var)) {
                let (expr, signs) = conjunct.as_atom().filter(|atom| atom.1.contains(1) != atom.1.contains(-1))?;
                let (weight, rest) = expr.linear_in(var)?;
                if signs.contains(weight.sign() * slope.sign()) {
                    obstacles.push((var, rest.times(&-&weight.recip()), conjunct.clone()));
                }
            }
            obstacles.pop().filter(|(_, bound, _)| obstacles.is_empty() && !bound.is_closed())
        })
    }

    /// The variable goes to its bound. A strict bound can be approached wherever the other atoms hold strictly at it.
    fn minimise_at_bound(
        &mut self,
        core: &Reduced,
        (var, bound, obstacle): (Var, Expr, Expr),
        gap: f64,
        report: Report,
    ) -> Res<Verdict<Minimum>> {
        let (is_strict, mut conjuncts) = (obstacle.as_atom().is_some_and(|atom| !atom.1.contains(0)), Vec::new());
        for conjunct in core.condition.conjuncts() {
            conjuncts.push(match conjunct.as_atom().filter(|_| conjunct.has(var)) {
                Some(_) if *conjunct == obstacle => true.into(),
                Some((expr, signs)) => {
                    expr.at(var, &bound)?.has_sign(if is_strict { signs & Signs::NE } else { signs })
                }
                None => conjunct.clone(),
            });
        }
        let lifted = |own: &Minimum| {
            let mut point = own.point.clone();
            bound.vars().iter().for_each(|&other| _ = point.entry(other).or_insert_with(|| 0.into()));
            point.insert(var, bound.substitute(&point)?.settled()?);
            Ok(Minimum { point, ..own.clone() })
        };
        let mut report = |own: &Minimum| if is_strict { Ok(()) } else { report(&lifted(own)?) };
        let found = match self
            .minimise(
                &Expr::and(conjuncts),
                &core.objective.at(var, &bound)?,
                if is_strict { gap / 2.0 } else { gap },
                &mut report,
            )?
            .or_ending()
        {
            Ok(found) => lifted(&found)?,
            Err(ending) => return Ok(ending),
        };
        if !is_strict {
            return Ok(Verdict::Sat(found));
        }
        let mut others = found.point;
        others.remove(&var);
        let (reach, room) = match found.reach {
            Reach::Attained => (Reach::Approached(found.value.clone()), 1.0),
            reach @ Reach::Above(_) => (reach, gap / 4.0),
            reach => (reach, 1.0),
        };
        let near = core.objective.compare(Signs::LT, &found.value.add(&Expr::of_float(room)));
        self.decide(&Expr::and([core.condition.clone(), near]).substitute(&others)?)?
            .and_then(|own| {
                others.extend(own);
                others.entry(var).or_insert_with(|| 0.into());
                Ok(Verdict::Sat(Minimum {
                    value: core.objective.substitute(&others)?.settled()?,
                    point: others,
                    reach,
                }))
            })
            .map(|verdict| if verdict.is_unsat() { Verdict::GaveUp(INEXACT) } else { verdict })
    }

    fn minimise_cases(&mut self, core: &Reduced, cases: &[Expr], gap: f64, report: Report) -> Res<Verdict<Minimum>> {
        let mut least: Option<Minimum> = None;
        for case in cases {
            let mut report = |own: &Minimum| report(&Minimum { reach: Reach::Above(None), ..own.clone() });
            let found = match self.minimise(
                &Expr::and([core.condition.clone(), case.clone()]),
                &core.objective,
                gap,
                &mut report,
            )? {
                Verdict::Sat(found) => found,
                Verdict::Unsat => continue,
                gave_up => return Ok(gave_up),
            };
            least = match least {
                Some(least) => least.join(found)?,
                None => Some(found),
            };
            least.as_ref().map_or(Ok(()), report)?;
            if least.is_none() {
                return Ok(Verdict::GaveUp(TIED));
            }
        }
        Ok(least.map_or(Verdict::Unsat, Verdict::Sat))
    }

    /// The images of the solutions along one variable, and the spans that stay unknown.
    pub(super) fn images(&self, core: &Reduced, var: Var, effort: u32, more: &Expr) -> Res<(Vec<Image>, Vec<Span>)> {
        let (line, is_integer) = (Line { var, effort }, self.unknowns.kind(var) == Kind::Integer);
        let window = if is_integer { true.into() } else { one_period(&core.condition, &core.objective, var)? };
        line.images(
            &line.cells(&Expr::and([core.condition.clone(), window, more.clone()]), &core.objective)?,
            is_integer,
        )
    }

    /// Whether no solution in the spans satisfies the condition.
    pub(super) fn avoids(&self, core: &Reduced, var: Var, effort: u32, spans: &[Span], condition: &Expr) -> Res<bool> {
        let within = Expr::or(spans.iter().map(|span| span.condition(var)));
        Ok(Line { var, effort }
            .cells(&Expr::and([core.condition.clone(), within, condition.clone()]), &0.into())?
            .is_empty())
    }

    fn minimise_along(&mut self, core: &Reduced, var: Var) -> Res<Option<Verdict<Minimum>>> {
        for effort in 0..=MAX_EFFORT {
            let (images, unknown) = self.images(core, var, effort, &true.into())?;
            let mut ends: Vec<ImageEnd> = images.into_iter().map(|image| image.low).collect();
            ends.sort_by(|a, b| a.limit.estimate().total_cmp(&b.limit.estimate()));
            let Some(least) = lowest(ends)? else { return Ok(None) };
            let Some(ImageEnd { limit, is_taken, point }) = least else {
                if unknown.is_empty() {
                    return Ok(Some(Verdict::Unsat));
                }
                continue;
            };
            let reach = match limit {
                Limit::Infinite(_) => Reach::Unbounded,
                Limit::Finite(end)
                    if !self.avoids(
                        core,
                        var,
                        effort,
                        &unknown,
                        &core.objective.compare(if is_taken { Signs::LT } else { Signs::LE }, &end),
                    )? =>
                {
                    continue;
                }
                Limit::Finite(_) if is_taken => Reach::Attained,
                Limit::Finite(end) => Reach::Approached(end),
            };
            let value = core.objective.at(var, &point)?.settled()?;
            return Ok(Some(Verdict::Sat(Minimum { point: Values::from_iter([(var, point)]), value, reach })));
        }
        Ok(None)
    }
}

/// Of equal ends, one that is taken, at the simplest point. The outer `None` is a tie.
fn lowest(ends: Vec<ImageEnd>) -> Res<Option<Option<ImageEnd>>> {
    let mut least: Option<ImageEnd> = None;
    for end in ends {
        let rank = |own: &ImageEnd| {
            (
                !own.is_taken,
                Exact::from(own.point.clone()).complexity(),
                own.point.range().magnitude().to_bits(),
                own.point.signs() == Signs::LT,
            )
        };
        match least.as_ref().map_or(Ok(Some(-1)), |least| end.limit.order(&least.limit))? {
            None => return Ok(None),
            Some(0) if least.as_ref().is_some_and(|least| rank(&end) < rank(least)) => least = Some(end),
            Some(-1) => least = Some(end),
            Some(_) => {}
        }
    }
    Ok(Some(least))
}
