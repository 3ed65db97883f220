//! Deciding a condition: equations are solved, independent parts are taken apart, and the methods take turns at each.

use super::Procedure;
use super::boxes::Boxes;
use super::line::{Line, Span, one_period, simplest_point};
use super::local::LocalSearch;
use super::reduced::{Depth, Reduced, independent_parts, is_solution};
use super::relaxation::Relaxation;
use crate::algebra::{Interval, Signs, Var};
use crate::answer::Verdict;
use crate::budget::{Outcome, Portfolio, Res, Stop, Turn, recurse, run_for, ticks, try_for};
use crate::options::Engine;
use crate::symbolic::{Exact, Expr, Kind, Values};

const FIRST_TICKS: u64 = 150_000;
/// Solving all equations gets these ticks. It may make the expressions far larger.
const ELIMINATION_TICKS: u64 = 20_000_000;
/// Once the boxes and the line have given up, the other methods go on for so many ticks. They might never end.
const LAST_TICKS: u64 = 150_000_000;
const MAX_EFFORT: u32 = 6;
/// A larger condition in one variable comes from solving a long chain of equations, and descent goes first.
const MAX_PLAIN_SIZE: u32 = 3000;
/// With more variables, a disjunction is left to the other methods.
const MAX_CASE_VARIABLES: usize = 3;
/// Looking for simpler values gets these ticks.
const SIMPLIFYING_TICKS: u64 = 1_000_000;
const MAX_WHOLE_MULTIPLE: u32 = 12;
const UNPARTED: &str = "the two sides could not be parted";

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Line,
    Cases,
    Local(Depth),
    Boxes(Depth),
    Relaxation,
}

impl Method {
    fn name(self) -> &'static str {
        match self {
            Method::Line => "zeros",
            Method::Cases => "cases",
            Method::Local(_) => "local",
            Method::Boxes(_) => "box",
            Method::Relaxation => "relaxation",
        }
    }
}

/// One part at both depths of elimination, and the methods' states. Each pair is indexed by depth.
struct Part {
    forms: [Reduced; 2],
    effort: u32,
    unknown_spans: Vec<Span>,
    cases: Vec<Expr>,
    locals: [Option<LocalSearch>; 2],
    boxes: [Option<Boxes>; 2],
    relaxation: Option<Relaxation>,
    /// The methods left that end by themselves.
    finite_methods: Vec<Method>,
    has_relaxation: bool,
    last_tick: u64,
}

/// The state, which is made on first use.
fn started<T>(state: &mut Option<T>, start: impl FnOnce() -> Res<T>) -> Res<&mut T> {
    match state {
        Some(state) => Ok(state),
        empty => Ok(empty.insert(start()?)),
    }
}

impl Procedure<'_> {
    /// A solution has a value for each variable of the condition.
    pub fn decide(&mut self, condition: &Expr) -> Res<Verdict<Values>> {
        let reduced = Reduced::new(condition, &0.into())?.eliminated(Depth::Light, self.unknowns)?;
        let (mut values, mut gave_up) = (Values::default(), None);
        for part in independent_parts(&reduced.condition) {
            match recurse(|| self.decide_part(&part))? {
                Verdict::Sat(own) => values.extend(own),
                Verdict::Unsat => return Ok(Verdict::Unsat),
                Verdict::GaveUp(cause) => gave_up = gave_up.or(Some((cause, std::mem::take(&mut self.near)))),
            }
        }
        if let Some((cause, near)) = gave_up {
            self.near = near;
            return Ok(Verdict::GaveUp(cause));
        }
        completed(&reduced, values, condition).map(Verdict::Sat)
    }

    pub(super) fn fully_eliminated(&self, light: &Reduced) -> Res<Reduced> {
        Ok(try_for(ELIMINATION_TICKS, || light.eliminated(Depth::Full, self.unknowns))?
            .unwrap_or_else(|| light.clone()))
    }

    /// Cases that cover the condition, if there are few variables besides open values.
    pub(super) fn promising_cases(&self, reduced: &Reduced) -> Option<Vec<Expr>> {
        let own = reduced.vars().into_iter().filter(|&var| self.unknowns.kind(var) != Kind::Open).count();
        (reduced.vars().len() > 1 && own <= MAX_CASE_VARIABLES).then(|| reduced.cases(self.unknowns)).flatten()
    }

    fn decide_part(&mut self, condition: &Expr) -> Res<Verdict<Values>> {
        if condition.is_closed() {
            self.near.clear();
            return Ok(match condition.settled()?.truth() {
                Some(true) => Verdict::Sat(Values::default()),
                Some(false) => Verdict::Unsat,
                None => Verdict::GaveUp("two constants could be neither parted nor shown equal"),
            });
        }
        let light = Reduced::new(condition, &0.into())?;
        let full = self.fully_eliminated(&light)?;
        log::debug!("deciding {:?}", full.condition);
        if full.condition != *condition && (full.condition.is_closed() || independent_parts(&full.condition).len() > 1)
        {
            return self
                .decide(&full.condition)?
                .and_then(|values| completed(&full, values, condition).map(Verdict::Sat));
        }
        let cases = self.promising_cases(&full).unwrap_or_default();
        let mut methods = plan(&light, &full, !cases.is_empty());
        methods.retain(|(method, _)| match self.decider.options.engine {
            Engine::Auto => true,
            Engine::Boxes => matches!(method, Method::Boxes(_)),
            Engine::Local => matches!(method, Method::Local(_)),
            _ => *method == Method::Relaxation,
        });
        let mut part = Part {
            forms: [light, full],
            effort: 0,
            unknown_spans: vec![],
            cases,
            locals: [None, None],
            boxes: [None, None],
            relaxation: None,
            finite_methods: methods
                .iter()
                .map(|own| own.0)
                .filter(|own| !matches!(own, Method::Local(_) | Method::Relaxation))
                .collect(),
            has_relaxation: methods.iter().any(|own| own.0 == Method::Relaxation),
            last_tick: u64::MAX,
        };
        if part.finite_methods.is_empty() {
            part.last_tick = ticks() + LAST_TICKS;
        }
        let ending = Portfolio::doubling(FIRST_TICKS, 0..60)
            .run(methods, |method, turn| self.take_turn(&mut part, *method, turn));
        match ending? {
            Ok(verdict) => verdict.and_then(|mut values| {
                condition.vars().iter().for_each(|&var| _ = values.entry(var).or_insert_with(|| 0.into()));
                Ok(Verdict::Sat(values))
            }),
            Err(_) => {
                self.near = part.sticking_point();
                Ok(Verdict::GaveUp(UNPARTED))
            }
        }
    }

    fn take_turn(&mut self, part: &mut Part, method: Method, turn: Turn) -> Res<Outcome<Verdict<Values>>> {
        if ticks() > part.last_tick {
            return Ok(Outcome::GaveUp(UNPARTED));
        }
        let depth = if let Method::Local(depth) | Method::Boxes(depth) = method { depth } else { Depth::Full };
        let start = ticks();
        let is_promising = matches!(method, Method::Local(_))
            && part.locals[depth as usize].as_ref().is_some_and(LocalSearch::is_promising);
        let verdict = match run_for(turn.allowance.saturating_mul(if is_promising { 16 } else { 1 }), || {
            self.run(part, method, turn)
        }) {
            Err(Stop::TooLarge) => Some(Verdict::GaveUp(UNPARTED)),
            result => result?,
        };
        log::debug!("{} in round {}: {} ticks", method.name(), turn.round, ticks() - start);
        Ok(match verdict {
            None if method == Method::Boxes(Depth::Full) && !part.finite_methods.contains(&method) => {
                part.finite_methods.push(method);
                part.last_tick = u64::MAX;
                Outcome::Paused
            }
            None => Outcome::Paused,
            Some(Verdict::GaveUp(cause)) => {
                part.finite_methods.retain(|&own| own != method);
                part.has_relaxation &= method != Method::Relaxation;
                if part.finite_methods.is_empty() {
                    part.last_tick = part.last_tick.min(ticks() + LAST_TICKS);
                }
                // A bound from the relaxation may yet take away the boxes that are stuck.
                if method == Method::Boxes(Depth::Full) && part.has_relaxation {
                    Outcome::Paused
                } else {
                    Outcome::GaveUp(cause)
                }
            }
            Some(verdict) => {
                self.engine = if method == Method::Cases { self.engine } else { method.name() };
                let form = &part.forms[depth as usize];
                Outcome::Done(verdict.and_then(|values| {
                    let values =
                        if method == Method::Line { values } else { self.simplified(&form.condition, values)? };
                    form.complete(values).map(Verdict::Sat)
                })?)
            }
        })
    }

    fn run(&mut self, part: &mut Part, method: Method, turn: Turn) -> Res<Verdict<Values>> {
        let unknowns = self.unknowns;
        match method {
            Method::Line => self.along_line(part),
            Method::Cases => self.by_cases(part, turn),
            Method::Local(depth) => {
                let condition = &part.forms[depth as usize].condition;
                started(&mut part.locals[depth as usize], || LocalSearch::new(condition, unknowns))?
                    .run()
                    .map(Verdict::Sat)
            }
            Method::Boxes(depth) => {
                let condition = &part.forms[depth as usize].condition;
                started(&mut part.boxes[depth as usize], || Boxes::new(condition, unknowns))?.run(self.decider)
            }
            Method::Relaxation => {
                let condition = &part.forms[Depth::Full as usize].condition;
                let relaxation = started(&mut part.relaxation, || Relaxation::new(condition, unknowns, self.decider))?;
                if let Some(boxes) = &mut part.boxes[Depth::Full as usize] {
                    exchange_bounds(boxes, relaxation, turn)?;
                }
                relaxation.run()
            }
        }
    }

    fn along_line(&mut self, part: &mut Part) -> Res<Verdict<Values>> {
        let condition = &part.forms[Depth::Full as usize].condition;
        let (var, zero) = (condition.vars()[0], &0.into());
        let is_integer = self.unknowns.kind(var) == Kind::Integer;
        let window = if is_integer { true.into() } else { one_period(condition, zero, var)? };
        while part.effort <= MAX_EFFORT {
            let cells =
                Line { var, effort: part.effort }.cells(&Expr::and([condition.clone(), window.clone()]), zero)?;
            match simplest_point(&cells, is_integer)? {
                (Some(point), _) => return Ok(Verdict::Sat(Values::from_iter([(var, point)]))),
                (None, true) => return Ok(Verdict::Unsat),
                (None, false) => part.effort += 1,
            }
            let unknown: Vec<Span> = cells.into_iter().filter(|cell| !cell.is_known).map(|cell| cell.span).collect();
            if std::mem::replace(&mut part.unknown_spans, unknown) == part.unknown_spans {
                break;
            }
        }
        Ok(Verdict::GaveUp(UNPARTED))
    }

    /// A case starts anew at each turn, and one that is refuted is not asked again.
    fn by_cases(&mut self, part: &mut Part, turn: Turn) -> Res<Verdict<Values>> {
        let condition = &part.forms[Depth::Full as usize].condition;
        loop {
            let (share, mut has_given_up) = (turn.allowance / part.cases.len().max(1) as u64, false);
            for case in part.cases.clone() {
                match run_for(share, || self.decide(&Expr::and([condition.clone(), case.clone()])))? {
                    Some(Verdict::Unsat) => part.cases.retain(|own| *own != case),
                    Some(Verdict::GaveUp(_)) => has_given_up = true,
                    Some(found) => return Ok(found),
                    None => {}
                }
            }
            if part.cases.is_empty() || has_given_up {
                return Ok(if has_given_up { Verdict::GaveUp(UNPARTED) } else { Verdict::Unsat });
            }
        }
    }

    /// Small integers in about the same ratios, if they are a solution too. In a cone, descent ends near the tip.
    fn whole_multiple(&self, condition: &Expr, values: &Values) -> Res<Option<Values>> {
        let largest = values.values().map(|own| own.range().magnitude()).fold(0.0, f64::max);
        if !(f64::MIN_POSITIVE..1e-2).contains(&largest) {
            return Ok(None);
        }
        for size in (1..=MAX_WHOLE_MULTIPLE).map(f64::from) {
            let rounded = |own: &Expr| Expr::of_float((own.range().middle() / largest * size).round());
            let whole = values.iter().map(|(&var, own)| (var, rounded(own))).collect();
            if is_solution(condition, &whole, self.unknowns)? {
                return Ok(Some(whole));
            }
        }
        Ok(None)
    }

    /// Gives each variable in turn the simplest value that the others leave it, for as long as that is cheap.
    fn simplified(&self, condition: &Expr, mut values: Values) -> Res<Values> {
        let simplify = |values: &mut Values| {
            if let Some(whole) = self.whole_multiple(condition, values)? {
                *values = whole;
            }

            for &var in condition.vars().iter().filter(|&&var| self.unknowns.kind(var) != Kind::Boolean) {
                let mut others = values.clone();
                let Some(old) = others.remove(&var).filter(|own| own.rational().is_none_or(|own| own.bits() > 2))
                else {
                    continue;
                };
                let rest =
                    Expr::and(condition.conjuncts().iter().filter(|own| own.has(var)).cloned()).substitute(&others)?;
                if rest.conjuncts().iter().any(|own| own.as_atom().is_some_and(|atom| atom.1 == Signs::EQ))
                    || rest.vars().iter().any(|&own| own != var)
                {
                    continue;
                }
                let cells = Line { var, effort: 0 }.cells(&rest, &0.into())?;
                let complexity = |own: &Expr| Exact::from(own.clone()).complexity();
                let simplest = simplest_point(&cells, self.unknowns.is_discrete(var))?
                    .0
                    .filter(|own| complexity(own) < complexity(&old));
                others.extend(simplest.map(|own| (var, own)));
                if others.contains_key(&var) && is_solution(condition, &others, self.unknowns)? {
                    *values = others;
                }
            }
            Ok(())
        };
        try_for(SIMPLIFYING_TICKS, || simplify(&mut values))?;
        Ok(values)
    }
}

fn completed(reduced: &Reduced, values: Values, condition: &Expr) -> Res<Values> {
    let mut values = reduced.complete(values)?;
    condition.vars().iter().for_each(|&var| _ = values.entry(var).or_insert_with(|| 0.into()));
    Ok(values)
}

/// The methods in the order of their turns, with their shares.
fn plan(light: &Reduced, full: &Reduced, has_cases: bool) -> Vec<(Method, u64)> {
    let (count, differs) = (full.vars().len(), light.vars().len() > full.vars().len());
    let is_plain_line = count == 1 && full.condition.size() <= MAX_PLAIN_SIZE;
    // Boxes seldom get far among many variables, where a solution is the likely answer.
    let descent = if light.vars().len() > 12 { 6 } else { 1 };
    let methods = [
        (Method::Line, if is_plain_line { 40 } else { 0 }),
        (Method::Cases, if has_cases { 8 } else { 0 }),
        (Method::Relaxation, if full.condition.is_transcendental() { 0 } else { 8 }),
        (Method::Local(Depth::Light), if differs { descent } else { 0 }),
        (Method::Local(Depth::Full), if differs { 1 } else { descent }),
        (Method::Boxes(Depth::Full), 8),
        (Method::Line, if count == 1 && !is_plain_line { 4 } else { 0 }),
        (Method::Relaxation, if full.condition.is_transcendental() { 2 } else { 0 }),
        (Method::Boxes(Depth::Light), if light.vars().len() > count + 2 { 2 } else { 0 }),
    ];
    methods.into_iter().filter(|&(_, share)| share > 0).collect()
}

/// The relaxation learns where the open boxes lie, and the boxes learn bounds for the variables that have none.
fn exchange_bounds(boxes: &mut Boxes, relaxation: &mut Relaxation, turn: Turn) -> Res<()> {
    let hull = boxes.hull();
    relaxation.restrict(&hull)?;
    let reach = 4f64.powi(turn.round.min(20) as i32 + 1);
    let sides = |&(var, range): &(Var, Interval)| {
        let low = range
            .low
            .is_infinite()
            .then_some((var, Interval { low: range.high.min(0.0).floor() - reach, high: f64::INFINITY }));
        [
            low,
            range
                .high
                .is_infinite()
                .then_some((var, Interval { low: f64::NEG_INFINITY, high: range.low.max(0.0).ceil() + reach })),
        ]
    };
    let open: Vec<(Var, Interval)> = hull.iter().filter(|own| !own.1.is_empty()).flat_map(sides).flatten().collect();
    for &(var, range) in &open {
        if relaxation.proves_within(var, range, turn.allowance / (3 * open.len() as u64))? {
            boxes.restrict(var, range);
        }
    }
    Ok(())
}

impl Part {
    fn sticking_point(&self) -> Vec<(Var, f64)> {
        let on_line =
            || Some(vec![(self.forms[Depth::Full as usize].vars()[0], self.unknown_spans.first()?.hull().middle())]);
        let missed = || self.locals.iter().flatten().find_map(LocalSearch::near_miss);
        let stuck = self.boxes.iter().flatten().find_map(Boxes::sticking_point);
        let candidate = || Some(self.relaxation.as_ref()?.candidate.clone());
        stuck.or_else(missed).or_else(on_line).or_else(candidate).unwrap_or_default()
    }
}
