//! The least value of a polynomial on the solutions.
//!
//! Each solution is made as good as it can be nearby: by the simplex, by local search, and by the cell around it, whose end
//! may be an infimum that no point attains. Then the engines are asked for a better one. The optimum is proved when there
//! is none, so it rests on `unsat` alone. There are finitely many cells, so without integers this ends.

use super::FIRST_TICKS;
use super::polish::Polisher;
use super::problem::{Oracle, Target};
use super::stretch::{implicant, is_linear, linear_end, real_part, stretch};
use crate::algebra::{Algebraic, Interval, Point, Random, Rational, Signs};
use crate::answer::Verdict;
use crate::budget::{Res, ensure, try_for};
use crate::formula::{Cut, Formula, IntervalSet, Ranges};

/// Past this allowance, the deciding question runs until it has an answer.
const LAST_BOUNDED_TICKS: u64 = 20_000_000;
/// The first local search has this many random starts, and every one gets at least this many ticks.
const RANDOM_STARTS: usize = 9;
const POLISH_TICKS: u64 = 20_000_000;

/// What is known of a minimum.
#[derive(Clone)]
pub struct Bounds {
    /// The best solution, and the target's value there.
    pub point: Point,
    pub value: Algebraic,
    /// Solutions come as close to this as one likes, from above. It is not above the value.
    pub reach: Cut,
    /// No solution is below this.
    pub proved: Cut,
}

impl Bounds {
    pub fn at(point: Point, target: &Target) -> Res<Bounds> {
        let value = target.at(&point)?;
        Ok(Bounds { point, reach: Cut::Beside(value.clone(), false), value, proved: Cut::Bottom })
    }

    pub fn is_exact(&self) -> bool {
        self.proved >= self.reach
    }
}

enum Step {
    Better,
    Proved,
    Open,
    GaveUp(&'static str),
}

pub struct Optimiser<'a, 'p> {
    pub oracle: &'a mut Oracle<'p>,
    pub target: &'a Target,
    /// The relative width of an interval that is good enough.
    pub gap: &'a Rational,
    pub bounds: &'a mut Bounds,
    pub report: &'a dyn Fn(&Bounds),
}

/// What the search has tried so far.
struct Effort {
    ticks: u64,
    cell_ticks: u64,
    random: Random,
    starts: usize,
    /// Improvements in a row, and the length of the next leap.
    streak: u32,
    leap: Rational,
    /// The relative distance below the value at which a bound is tried next.
    distance: Rational,
}

impl Optimiser<'_, '_> {
    /// Narrows the bounds until they meet, or are within the gap. The cause if an engine gives up.
    pub fn run(&mut self) -> Res<Option<&'static str>> {
        let problem = self.oracle.problem;
        let ranges = Ranges::of(problem.formula.facts(), 8)?.unwrap_or_default();
        let least = Rational::from_f64(Interval::of_poly(&self.target.value.num, |var| ranges.get(var)).low);
        self.bounds.proved = least.map_or(Cut::Bottom, |least| below(&least / &self.target.value.den.clone().into()));
        let (random, leap) = (Random::new(self.oracle.decider.options.seed), Rational::ONE);
        let mut effort = Effort {
            ticks: FIRST_TICKS,
            cell_ticks: FIRST_TICKS,
            random,
            starts: RANDOM_STARTS,
            streak: 0,
            leap,
            distance: 1.into(),
        };
        self.improve(&mut effort)?;
        loop {
            (self.report)(self.bounds);
            if self.bounds.is_exact() {
                return self.approach().map(|()| None);
            }
            match self.step(&mut effort)? {
                Step::Better => {
                    effort.streak += 1;
                    self.improve(&mut effort)?;
                }
                Step::Proved if !self.bounds.is_exact() => return Ok(None),
                Step::Proved => {}
                Step::Open => {
                    (effort.ticks, effort.starts) = (effort.ticks.saturating_mul(4), 4 * RANDOM_STARTS);
                    self.polish(&mut effort)?;
                }
                Step::GaveUp(cause) => return Ok(Some(cause)),
            }
        }
    }

    /// A size that the gap and the distances are relative to. It is at most `max(1, |value|)`.
    fn scale(&self) -> Rational {
        Rational::from_f64(self.bounds.value.to_f64().abs() * (1.0 - 1e-9)).unwrap_or_default().max(Rational::ONE)
    }

    /// A simple number below the value, by nearly this share of the scale and no more.
    fn below_value(&self, share: &Rational) -> Rational {
        let distance = share * &self.scale();
        let tenth = &distance / &10.into();
        loop {
            let (low, high) = self.bounds.value.ends();
            if &high - &low < tenth {
                let furthest = &high - &distance;
                return Rational::simplest_between(Some(&furthest), Some(&(&furthest + &tenth)));
            }
            self.bounds.value.refine();
        }
    }

    fn step(&mut self, effort: &mut Effort) -> Res<Step> {
        let is_last = effort.ticks > LAST_BOUNDED_TICKS || self.oracle.is_linear();
        if effort.streak >= 2
            && !self.oracle.is_linear()
            && let Some(better) = self.leap(effort)?
        {
            return Ok(better);
        }
        let is_exact = self.gap.is_zero() || self.oracle.is_linear();
        if is_exact || effort.ticks == FIRST_TICKS {
            let reach = self.bounds.reach.clone();
            match self.ask(reach, if is_last { u64::MAX } else { effort.ticks })? {
                Step::Open => {}
                ending => return Ok(ending),
            }
        }
        if !is_exact {
            // A cell's end is of no use for a gap until a solution is close to it.
            if let Some(end) =
                self.bounds.reach.number().filter(|end| **end < self.below_value(&(self.gap / &2.into())).into())
            {
                let above = &end.ends().1 + &(&(self.gap * &self.scale()) / &4.into());
                let near = Algebraic::simplest_between(Some(end), Some(&above.min(self.bounds.value.ends().0).into()));
                if matches!(self.ask(below(near), 4 * effort.ticks)?, Step::Better) {
                    return Ok(Step::Better);
                }
            }
            let bound = below(self.below_value(self.gap));
            match self.ask(bound, if is_last { u64::MAX } else { 2 * effort.ticks })? {
                Step::Open => {}
                ending => return Ok(ending),
            }
        }
        // Bounds further off are easier, and are what the user gets if a limit ends the search.
        while effort.distance > *self.gap && effort.distance.bits() < 32 {
            match self.ask(below(self.below_value(&effort.distance)), effort.ticks / 2)? {
                Step::Proved => effort.distance = &effort.distance / &30.into(),
                Step::Better => return Ok(Step::Better),
                _ => break,
            }
            (self.report)(self.bounds);
        }
        Ok(Step::Open)
    }

    /// After small gains, asks for a large one: halfway to the proved bound, or ever further if there is none.
    fn leap(&mut self, effort: &mut Effort) -> Res<Option<Step>> {
        let Some(reach) = self.bounds.reach.number().map(|reach| reach.ends().0) else { return Ok(None) };
        effort.leap = (&effort.leap * &effort.leap.clone().max(2.into())).min(&effort.leap * &(1i64 << 32).into());
        let distance = match self.bounds.proved.number() {
            Some(proved) => (&(&reach - &proved.ends().1) / &2.into()).min(effort.leap.clone()),
            None => effort.leap.clone(),
        };
        if distance.sign() <= 0 {
            return Ok(None);
        }
        let far = &reach - &distance;
        let bound = Rational::simplest_between(Some(&far), Some(&(&far + &(&distance / &4.into()))));
        let is_better = matches!(self.ask(below(bound), effort.ticks)?, Step::Better);
        Ok(is_better.then_some(Step::Better))
    }

    /// Looks for a solution below the cut.
    fn ask(&mut self, cut: Cut, allowance: u64) -> Res<Step> {
        if self.bounds.proved >= cut {
            return Ok(Step::Proved);
        }
        log::debug!("looking below {:?} for {allowance} ticks", cut.number().map(Algebraic::to_f64));
        let condition = self.target.satisfying(&cut.above(self.target.var))?;
        let verdict = if allowance == u64::MAX {
            Some(self.oracle.solve(&condition)?)
        } else {
            try_for(allowance, || self.oracle.solve(&condition))?
        };
        Ok(match verdict {
            Some(Verdict::Sat(point)) => {
                ensure(self.offer(point)?, "a solution below a bound is no better")?;
                Step::Better
            }
            Some(Verdict::Unsat) => {
                self.bounds.proved = cut;
                Step::Proved
            }
            Some(Verdict::GaveUp(cause)) if allowance == u64::MAX => Step::GaveUp(cause),
            _ => Step::Open,
        })
    }

    /// Takes a solution if it is better.
    fn offer(&mut self, point: Point) -> Res<bool> {
        let value = self.target.at(&point)?;
        let is_better = value < self.bounds.value;
        if is_better {
            log::info!("a solution with the value {}", value.to_f64());
            self.bounds.reach = self.bounds.reach.clone().min(Cut::Beside(value.clone(), false));
            (self.bounds.point, self.bounds.value) = (point, value);
        }
        Ok(is_better)
    }

    fn improve(&mut self, effort: &mut Effort) -> Res<()> {
        let problem = self.oracle.problem;
        if self.has_ray()? {
            self.bounds.reach = Cut::Bottom;
            return Ok(());
        }
        let atoms = real_part(problem, self.target, &self.bounds.point)?;
        let end = if is_linear(&atoms) {
            let (end, values) = linear_end(&atoms, self.target.var, -1)?;
            let mut point = self.bounds.point.clone();
            point.copy_from(&values, |var| var != self.target.var);
            self.offer(point)?;
            Some(end)
        } else {
            self.polish(effort)?;
            let cell = try_for(effort.cell_ticks, || stretch(problem, self.target, &self.bounds.point))?;
            effort.cell_ticks +=
                if cell.is_none() { effort.cell_ticks / if self.gap.is_zero() { 1 } else { 8 } } else { 0 };
            cell.and_then(|cell| Some(cell.intervals().first()?.0.clone()))
        };
        self.bounds.reach = end.into_iter().fold(self.bounds.reach.clone(), Cut::min);
        Ok(())
    }

    fn polish(&mut self, effort: &mut Effort) -> Res<()> {
        let (problem, starts) = (self.oracle.problem, std::mem::take(&mut effort.starts));
        let Some(mut polisher) = Polisher::new(problem, self.target, &self.bounds.point, self.oracle.decider)? else {
            return Ok(());
        };
        let search = |polisher: &Polisher, starts, random: &mut Random| {
            try_for(POLISH_TICKS + effort.ticks, || polisher.minimum(starts, random))
        };
        let minimum = match search(&polisher, starts, &mut effort.random)? {
            None if starts > 0 => search(&polisher, 0, &mut effort.random)?,
            found => found,
        };
        if let Some(minimum) = minimum.flatten()
            && let Some(point) = polisher.solution_near(&minimum, self.gap.is_zero())?
            && try_for(POLISH_TICKS, || problem.formula.holds_at(&point))? == Some(true)
        {
            try_for(POLISH_TICKS, || self.offer(point))?;
        }
        Ok(())
    }

    /// Whether the target falls without end along one variable, or along a ray of linear atoms. A rational ray from an
    /// integer point meets integer points again and again, so this holds for integers too.
    fn has_ray(&mut self) -> Res<bool> {
        let (problem, point, objective) = (self.oracle.problem, &self.bounds.point, &self.target.value.num);
        if self.bounds.proved != Cut::Bottom || self.oracle.is_linear() {
            return Ok(false);
        }
        let atoms = implicant(&problem.formula, point)?;
        let whole = Formula::and([atoms.clone(), self.target.equation()]);
        if is_linear(&whole) {
            return Ok(linear_end(&whole, self.target.var, -1)?.0 == Cut::Bottom);
        }
        let along = |var| {
            let falling = |direction: i8| Formula::atom(&objective.derivative(var), Signs::of(-direction));
            let ray = |direction| {
                IntervalSet::solutions(&Formula::and([atoms.conjuncts_with(var), falling(direction)]), var, point)
            };
            let goes_down = ray(-1)?.intervals().first().is_some_and(|(low, _)| *low == Cut::Bottom);
            Ok(goes_down || ray(1)?.intervals().last().is_some_and(|(_, high)| *high == Cut::Top))
        };
        Ok(try_for(FIRST_TICKS, || objective.vars().try_fold(false, |found, var| Ok(found || along(var)?)))?
            == Some(true))
    }

    /// Where no point attains the infimum, takes a simple one near it.
    fn approach(&mut self) -> Res<()> {
        let Cut::Beside(infimum, true) = self.bounds.reach.clone() else { return Ok(()) };
        let (low, high) = infimum.ends();
        let near = &high + &(&low.abs().max(Rational::ONE) / &10.into());
        let condition = self.target.satisfying(&below(near).above(self.target.var))?;
        let formula = Formula::and([self.oracle.problem.formula.clone(), condition]);
        if let Some(mut point) = self.oracle.decider.probe(&formula, &self.oracle.problem.fresh, LAST_BOUNDED_TICKS)? {
            self.oracle.problem.complete(&mut point);
            (self.bounds.value, self.bounds.point) = (self.target.at(&point)?, point);
        }
        Ok(())
    }
}

fn below(number: Rational) -> Cut {
    Cut::Beside(number.into(), false)
}
