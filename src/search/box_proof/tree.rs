//! The tree of boxes for one conjunction.

use super::MAX_PASSES;
use super::forms::{Affine, Grid};
use super::relax::Relaxation;
use crate::algebra::{Interval, Poly, Rational, Signs, Var};
use crate::budget::{Res, charge, count_ticks};
use crate::formula::{Atom, Ranges};
use crate::proof::{BoxStep, Enclosure, leaf, narrow};
use std::collections::BTreeMap;

/// The tree of one lemma stops at this many steps, to fit a line that the checker reads, and at this depth.
const MAX_BOX_STEPS: usize = 2_000_000;
const MAX_DEPTH: usize = 300;
/// A polynomial gets no centred or Bernstein form that would have more coefficients than this.
const MAX_CENTRED_TERMS: usize = 5000;
const MAX_BERNSTEIN_TERMS: usize = 5000;
/// A slice is worth a step of the proof only if it cuts off this share of a range.
pub const LEAST_SLICE: f64 = 0.15;

pub struct Condition {
    pub atom: Atom,
    divisors: Option<Grid>,
    full: Option<Grid>,
}

impl Condition {
    pub fn centred(&self, ranges: &Ranges) -> Option<Affine> {
        self.divisors.as_ref()?.centred(ranges)
    }

    fn excludes(&self, possible: Signs) -> bool {
        possible & self.atom.signs == Signs::NONE
    }
}

pub struct Tree {
    conditions: Vec<Condition>,
    vars: Vec<Var>,
    /// The boxes that are left, with their depths, the next one last.
    open: Vec<(Ranges, usize)>,
    steps: Vec<BoxStep>,
}

/// A short number that is not above the value, and near it for a range of this width. Short ends keep the checker fast.
pub fn coarse(value: f64, width: f64) -> f64 {
    let scale = if width.is_finite() && width > 0.0 { width } else { value.abs() };
    let step = (scale.log2().floor() - 9.0).exp2();
    let rounded = (value / step).floor() * step;
    if rounded.is_finite() && rounded <= value { rounded } else { value }
}

/// Each slice is a step of the proof, so a thin one is not worth it.
fn worthwhile(old: Interval, new: Interval) -> Interval {
    let lower = |old_end: f64, new_end: f64| {
        let end = coarse(new_end, new.width());
        let least = LEAST_SLICE * if old.is_bounded() { old.width() } else { 1.0 + end.abs() };
        if end - old_end > least && end.abs() < 1e30 { end } else { old_end }
    };
    Interval { low: lower(old.low, new.low), high: -lower(-old.high, -new.high) }
}

impl Tree {
    pub fn new(mut atoms: Vec<Atom>) -> Tree {
        atoms.sort();
        atoms.dedup();
        let vars = Poly::vars_of(atoms.iter().map(|atom| &atom.poly));
        let condition = |atom: Atom| Condition {
            divisors: Grid::new(&atom.poly, false, MAX_CENTRED_TERMS),
            full: Grid::new(&atom.poly, true, if atom.poly.is_linear() { 0 } else { MAX_BERNSTEIN_TERMS }),
            atom,
        };
        let conditions = atoms.into_iter().map(condition).collect();
        Tree { conditions, vars, open: vec![(Ranges::default(), 0)], steps: vec![] }
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.conditions.iter().map(|condition| &condition.atom)
    }

    /// `None` if it gives up.
    pub fn search(&mut self) -> Res<Option<Vec<BoxStep>>> {
        loop {
            charge(10 * self.vars.len())?;
            let Some((mut ranges, depth)) = self.open.pop() else { return Ok(Some(std::mem::take(&mut self.steps))) };
            let Some(scores) = self.prune(&mut ranges, depth) else { continue };
            let is_within_limits = depth < MAX_DEPTH && self.steps.len() < MAX_BOX_STEPS;
            let Some((var, at)) = self.split(&ranges, &scores, depth).filter(|_| is_within_limits) else {
                return Ok(None);
            };
            let (range, mut upper) = (ranges.get(var), ranges.clone());
            ranges.set(var, Interval { high: at, ..range });
            upper.set(var, Interval { low: at, ..range });
            self.steps.push(BoxStep::Split(var, Signs::LE, Rational::from_f64(at).unwrap_or_default()));
            self.open.extend([(upper, depth + 1), (ranges, depth + 1)]);
        }
    }

    /// `None` if the box is closed; else how much each variable is to blame for that it is not.
    fn prune(&mut self, ranges: &mut Ranges, depth: usize) -> Option<BTreeMap<Var, f64>> {
        let mut scores = BTreeMap::new();
        for _ in 0..MAX_PASSES {
            self.propagate(ranges, depth)?;
            let mut forms = Vec::new();
            for condition in self.conditions.iter().filter(|condition| condition.atom.poly.core().0.as_var().is_none())
            {
                let Some(form) = condition.centred(ranges) else { continue };
                let possible = form.range().signs();
                if possible.within(condition.atom.signs) {
                    continue;
                }
                let by_bernstein = || condition.full.as_ref()?.bernstein_signs(ranges);
                if condition.excludes(possible) || by_bernstein().is_some_and(|signs| condition.excludes(signs)) {
                    let enclosure = if condition.excludes(possible) { Enclosure::Centre } else { Enclosure::Bernstein };
                    self.steps.push(leaf(enclosure, &condition.atom.poly));
                    return None;
                }
                forms.push((condition, form));
            }
            let before = self.steps.len();
            Relaxation::new(&forms).prune(ranges, &mut self.steps).then_some(())?;
            scores.clear();
            for (_, form) in &forms {
                let width = form.range().width().max(f64::MIN_POSITIVE);
                form.blame.iter().for_each(|(var, blame)| *scores.entry(*var).or_insert(0.0) += blame / width);
            }
            if self.steps.len() == before {
                break;
            }
        }
        Some(scores)
    }

    /// `None` if the box is closed. At the root, bounds are taken as they are.
    fn propagate(&mut self, ranges: &mut Ranges, depth: usize) -> Option<()> {
        for _ in 0..MAX_PASSES {
            let before = self.steps.len();
            for Condition { atom, .. } in &self.conditions {
                count_ticks(10 + 12 * atom.poly.len());
                let is_bound = depth == 0 && atom.poly.core().0.as_var().is_some();
                let adjust = |old, new| if is_bound { new } else { worthwhile(old, new) };
                narrow(ranges, atom, adjust, &mut self.steps).then_some(())?;
            }
            if self.steps.len() == before {
                break;
            }
        }
        Some(())
    }

    /// The variable with the highest score, or in turns each unbounded one.
    fn split(&self, ranges: &Ranges, scores: &BTreeMap<Var, f64>, depth: usize) -> Option<(Var, f64)> {
        let unbounded: Vec<Var> = self.vars.iter().copied().filter(|&var| !ranges.get(var).is_bounded()).collect();
        let best = scores.iter().filter(|(_, score)| **score > 0.0).max_by(|a, b| a.1.total_cmp(b.1));
        let var = match best {
            Some((&var, _)) if unbounded.is_empty() || depth % 2 == 1 => var,
            _ if unbounded.is_empty() => *self.vars.get(depth % self.vars.len().max(1))?,
            _ => unbounded[depth / 2 % unbounded.len()],
        };
        let range = ranges.get(var);
        let at = match (range.low.is_finite(), range.high.is_finite()) {
            (true, true) => coarse(range.middle(), 16.0 * range.width()),
            _ if range.low < 0.0 && range.high > 0.0 => 0.0,
            (true, false) => 1.0 + 4.0 * range.low,
            _ => -1.0 + 4.0 * range.high,
        };
        (range.low < at && at < range.high).then_some((var, at))
    }
}
