//! Branch and prune on the expressions as they are written.
//!
//! If the condition has a solution, then one of the open or stuck boxes has: each narrowing keeps that, and the parts
//! of a split cover the whole.

mod logarithms;
mod model;
mod monotone;
mod parabola;
mod propagate;
mod small;
mod split;
mod taylor;
#[cfg(test)]
mod tests;

use super::local::LocalSearch;
use super::reduced::facts_of;
use crate::algebra::{Interval, Signs, Var};
use crate::answer::Verdict;
use crate::budget::{Res, charge, ticks};
use crate::decide::Decider;
use crate::symbolic::{Expr, Kind, Slot, Step, Tape, Unknowns, Values};
use logarithms::with_logarithms_apart;
use model::Basis;
use propagate::{Demands, narrow};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::rc::Rc;
use taylor::Models;

/// Beyond so many variables, a box gets no Taylor models.
const MAX_COORDINATES: usize = 250;
/// The search gives up once so many boxes are too small to split.
const MAX_STUCK: usize = 40;
/// A box is narrowed again while that takes this share off some variable.
const WORTHWHILE: f64 = 0.25;
/// Looking for a solution from inside the boxes gets one part in so many of the time.
const PROBING_SHARE: u64 = 8;
const FAR: f64 = 50.0;

#[derive(Clone)]
struct Cell {
    /// Of the variables.
    ranges: Vec<Interval>,
    /// The condition, and the members of disjunctions that this case takes.
    roots: Vec<Slot>,
    depth: u32,
}

/// What is known of a box that could not be closed.
struct Open {
    demands: Demands,
    /// By slot.
    ranges: Vec<Interval>,
    is_live: Vec<bool>,
    /// For each variable, its share in the Taylor models' weakness.
    blame: Vec<f64>,
}

pub struct Boxes {
    condition: Expr,
    unknowns: Unknowns,
    tape: Tape,
    /// The last is searched first.
    open: VecDeque<Cell>,
    stuck: Vec<Cell>,
    /// The ranges after the first narrowing, by which widths are measured.
    first: Vec<Interval>,
    bounds: monotone::Bounds,
    bases: FxHashMap<usize, Rc<Basis>>,
    cones: FxHashMap<Slot, Rc<[Slot]>>,
    local: LocalSearch,
    /// The ticks spent in all, and on probing.
    spent: (u64, u64),
}

/// The largest share that a variable has lost.
fn gain(before: &[Interval], after: &[Interval]) -> f64 {
    let infinite_ends = |own: &Interval| u8::from(own.low.is_infinite()) + u8::from(own.high.is_infinite());
    let share = |(before, after): (&Interval, &Interval)| match before.width() {
        _ if infinite_ends(after) < infinite_ends(before) => 1.0,
        width if width.is_finite() && width > 1e-14 * before.magnitude() + 1e-100 => 1.0 - after.width() / width,
        _ => 0.0,
    };
    before.iter().zip(after).map(share).fold(0.0, f64::max)
}

impl Boxes {
    pub fn new(condition: &Expr, unknowns: &Unknowns) -> Res<Boxes> {
        let (written, mut tape, mut known) = (condition, Tape::new(condition.vars()), facts_of(condition));
        let condition = &with_logarithms_apart(condition, &mut known)?;
        let root = tape.add(condition)?;
        let range = |&var: &Var| {
            if unknowns.kind(var) == Kind::Boolean { Interval { low: 0.0, high: 1.0 } } else { known.range_of(var) }
        };
        Ok(Boxes {
            open: VecDeque::from([Cell {
                ranges: written.vars().iter().map(range).collect(),
                roots: vec![root],
                depth: 0,
            }]),
            bounds: monotone::Bounds::of(condition, &mut tape)?,
            local: LocalSearch::new(written, unknowns)?,
            condition: written.clone(),
            unknowns: unknowns.clone(),
            tape,
            stuck: vec![],
            first: vec![],
            bases: FxHashMap::default(),
            cones: FxHashMap::default(),
            spent: (0, 0),
        })
    }

    /// For each variable, a range within which there is a solution if there is any.
    pub fn hull(&self) -> Vec<(Var, Interval)> {
        let range = |slot: Slot| {
            self.open.iter().chain(&self.stuck).fold(Interval::EMPTY, |hull, cell| hull.join(cell.ranges[slot]))
        };
        self.tape.vars.iter().enumerate().map(|(slot, &var)| (var, range(slot))).collect()
    }

    /// Takes in a bound that all solutions within the hull keep.
    pub fn restrict(&mut self, var: Var, range: Interval) {
        let Ok(slot) = self.tape.vars.binary_search(&var) else { return };
        self.open.iter_mut().chain(&mut self.stuck).for_each(|cell| cell.ranges[slot] = cell.ranges[slot].meet(range));
        self.open.retain(|cell| !cell.ranges[slot].is_empty());
        self.stuck.retain(|cell| !cell.ranges[slot].is_empty());
    }

    /// The middle of a box that could be neither closed nor split.
    pub fn sticking_point(&self) -> Option<Vec<(Var, f64)>> {
        Some(self.tape.vars.iter().copied().zip(self.stuck.first()?.ranges.iter().map(|own| own.middle())).collect())
    }

    /// It may be stopped at any time, and goes on from there.
    pub fn run(&mut self, decider: &Decider) -> Res<Verdict<Values>> {
        while let Some(cell) = self.open.back().filter(|_| self.stuck.len() < MAX_STUCK) {
            let (start, mut cell) = (ticks(), cell.clone());
            let mut parts = Vec::new();
            if let Some(open) = self.prune(&mut cell)? {
                parts = self.split(&cell, &open);
                let is_true = open.demands.atoms.is_empty() && open.demands.disjunctions.is_empty();
                if let Some(values) = self.probe(&cell, is_true || parts.is_empty())? {
                    return Ok(Verdict::Sat(values));
                }
                match self.settle(&cell, &open, parts.is_empty(), decider)? {
                    Some(Verdict::Unsat) => parts.clear(),
                    Some(Verdict::Sat(values)) => return Ok(Verdict::Sat(values)),
                    _ if parts.is_empty() => self.stuck.push(cell),
                    _ => {}
                }
            }
            self.open.pop_back();
            for part in parts {
                // An endless box can be split for ever, and must not keep the others waiting.
                let is_far = part.ranges.iter().any(|own| !own.is_bounded() && own.abs().low > FAR);
                if is_far { self.open.push_front(part) } else { self.open.push_back(part) }
            }
            self.spent.0 += ticks() - start;
        }
        Ok(if self.open.is_empty() && self.stuck.is_empty() {
            Verdict::Unsat
        } else {
            Verdict::GaveUp("a box is too small to split")
        })
    }

    fn probe(&mut self, cell: &Cell, is_due: bool) -> Res<Option<Values>> {
        if !is_due && self.spent.1 * PROBING_SHARE > self.spent.0 {
            return Ok(None);
        }
        let start = ticks();
        let found = self.local.solve_from(cell.ranges.iter().map(|own| own.middle()).collect());
        self.spent.1 += ticks() - start;
        found
    }

    /// Takes over narrower ranges for the variables; false if an integer has none left.
    fn adopt(&self, cell: &mut Cell, ranges: &[Interval]) -> bool {
        for ((own, range), &var) in cell.ranges.iter_mut().zip(ranges).zip(&self.tape.vars) {
            *own = if self.unknowns.is_discrete(var) {
                Interval { low: range.low.ceil(), high: range.high.floor() }
            } else {
                *range
            };
        }
        cell.ranges.iter().all(|own| !own.is_empty())
    }

    /// The ranges of all steps on the narrowed box; `None` if it is empty.
    fn propagate(&self, cell: &mut Cell) -> Res<Option<Vec<Interval>>> {
        let mut ranges = cell.ranges.clone();
        for _ in 0..20 {
            charge(10)?;
            self.tape.enclose(&mut ranges);
            let (before, mut narrowed) = (cell.ranges.clone(), ranges.clone());
            if !narrow(&self.tape, &cell.roots, &mut narrowed) || !self.adopt(cell, &narrowed) {
                return Ok(None);
            }
            // Ranges from the slightly wider box hold on this one too.
            ranges[..before.len()].copy_from_slice(&cell.ranges);
            if gain(&before, &cell.ranges) < WORTHWHILE {
                break;
            }
        }
        Ok(Some(ranges))
    }

    /// Narrows the box for as long as that pays. `None` if it has no solution.
    fn prune(&mut self, cell: &mut Cell) -> Res<Option<Open>> {
        let mut passes = 0;
        loop {
            passes += 1;
            let Some(mut ranges) = self.propagate(cell)? else { return Ok(None) };
            if self.first.is_empty() {
                self.first = cell.ranges.clone();
            }
            let Some(demands) = Demands::of(&self.tape, &cell.roots, &ranges) else { return Ok(None) };
            let is_live = demands.live_steps(&self.tape, &ranges);
            let is_wide = |own: Interval| own.is_bounded() && own.width() > 1e-15 * own.magnitude() * 4.0;
            let vars: Vec<Slot> = (0..cell.ranges.len())
                .filter(|&var| is_live[var] && is_wide(ranges[var]))
                .take(MAX_COORDINATES)
                .collect();
            let basis = self.bases.entry(vars.len()).or_insert_with(|| Rc::new(Basis::new(vars.len()))).clone();
            let models = Models::new(&self.tape, &is_live, &mut ranges, &vars, &basis)?;
            self.update_conditions(&mut ranges);
            let Some(demands) = Demands::of(&self.tape, &cell.roots, &ranges) else { return Ok(None) };
            let (before, mut narrowed) = (cell.ranges.clone(), cell.ranges.clone());
            let has_equations = demands.atoms.iter().any(|atom| atom.1 == Signs::EQ);
            if !models.narrow(&demands.atoms, has_equations || vars.len() <= 8, &mut narrowed)?
                || !self.adopt(cell, &narrowed)
            {
                return Ok(None);
            }
            let is_live = demands.live_steps(&self.tape, &ranges);
            if gain(&before, &cell.ranges) < WORTHWHILE {
                self.follow_slopes(cell, &demands, &is_live, &ranges);
            }
            if gain(&before, &cell.ranges) < 2.0 * WORTHWHILE || passes > 12 {
                let mut blame = vec![0.0; cell.ranges.len()];
                let tested = (0..ranges.len()).filter_map(|slot| match self.tape.steps[slot] {
                    Step::Atom(arg, ..) if is_live[slot] => Some(arg),
                    _ => None,
                });
                let shares = models.blame(demands.atoms.iter().map(|atom| atom.0).chain(tested));
                for (&var, share) in vars.iter().zip(shares) {
                    blame[var] = share * (cell.ranges[var].width() / before[var].width()).powi(2);
                }
                return Ok(Some(Open { demands, ranges, is_live, blame }));
            }
        }
    }

    /// The conditions follow the tighter ranges of their arguments.
    fn update_conditions(&self, ranges: &mut [Interval]) {
        for slot in 0..ranges.len() {
            if matches!(self.tape.steps[slot], Step::Atom(..) | Step::Junction { .. }) && ranges[slot].width() > 0.0 {
                ranges[slot] = self.tape.enclose_step(slot, ranges);
            }
        }
    }
}
