//! Where to split a box. Any choice is sound; a good one is worth more than any contraction.
//!
//! Open choices go first, then unbounded variables. Otherwise the most blamed axes are tried out, and the one is taken
//! whose halves both shrink most under propagation, as in the strong branching of integer programming.

use super::blame::Measure;
use super::bounds::Shape;
use super::graph::{GraphNode, Id};
use super::logic::{Duties, Mark};
use super::narrow::Narrower;
use super::problem::{Gate, Problem};
use crate::algebra::Interval;
use crate::budget::count_ticks;

/// This many axes by each measure are tried out before a split, and their blame enters their score to this power.
const CANDIDATES_BY_VIOLATION: usize = 2;
const CANDIDATES_BY_REACH: usize = 5;
const BLAME_EXPONENT: f64 = 0.3;
/// A range is cut at zero if that leaves this share on each side.
const MIDDLE_ZERO: f64 = 0.2;
/// A cut moves this share of the way from the middle to the vertex of the relaxation.
const SAMPLE_PULL: f64 = 0.5;
/// A range that is this many times as wide as it is far from zero is cut by orders of magnitude.
const VAST: f64 = 1e3;
/// A range is not split below this relative width, nor a half-line beyond this end.
pub const NARROWEST: f64 = 1e-9;
const FARTHEST: f64 = 1e9;

#[derive(Clone, Copy)]
pub enum Split {
    /// The node is at most this in the first half, and at least this in the second.
    Range { node: Id, at: f64 },
    /// The gate is required in the first half, and excluded in the second.
    Case(usize),
}

/// A point of the box that stands for it.
pub struct Sample {
    /// Estimates of the atoms' nodes at the point.
    pub values: Vec<f64>,
    /// What the relaxation took the nodes to be, if the point is from there.
    pub relaxed: Option<Vec<f64>>,
}

pub struct Splitter<'a> {
    pub problem: &'a Problem,
    pub ranges: &'a [Interval],
    /// The ranges before the first split.
    pub first_ranges: &'a [Interval],
    pub marks: &'a [Mark],
    pub duties: &'a Duties,
    pub shapes: &'a [Shape],
    pub sample: &'a Sample,
    pub weights: &'a [f64],
}

/// The width after the line has been bent into the range from -1 to 1. The bend is slow, so that far half-lines count.
fn spread(range: Interval) -> f64 {
    let bend = |x: f64| (1.0 - 1.0 / (1.0 + x.abs().ln_1p())).copysign(x);
    bend(range.high) - bend(range.low)
}

fn best(scores: impl Iterator<Item = (Id, f64)>) -> Option<Id> {
    scores.filter(|&(_, score)| score > 0.0).min_by(|(_, a), (_, b)| b.total_cmp(a)).map(|(id, _)| id)
}

impl Splitter<'_> {
    /// The split, and whether its first half is the more promising. `None` if the box is too small or too far out,
    /// or has only linear duties, for which splitting does nothing.
    pub fn choose(&self) -> Option<(Split, bool)> {
        if let Some(case) = self.case(true) {
            return Some((Split::Case(case), true));
        }
        let Some(node) = self.axis() else { return Some((Split::Case(self.case(false)?), true)) };
        let (range, at) = (self.ranges[node], self.cut(node));
        let is_low_first = if range.is_bounded() { self.sample.values[node] <= at } else { range.low.is_finite() };
        Some((Split::Range { node, at }, is_low_first))
    }

    /// A case of the shortest open choice. Those that the sample satisfies wait, unless they are few.
    fn case(&self, may_wait: bool) -> Option<usize> {
        if self.duties.choices.is_empty() {
            return None;
        }
        let holds = self.problem.truths(|gate, condition| {
            self.marks[gate] != Mark::Excluded && condition.main().violation(&self.sample.values) == 0.0
        });
        let cases = |choice: usize| {
            let parts = if let Gate::Or(parts) = &self.problem.gates[choice] { &parts[..] } else { &[] };
            parts.iter().copied().filter(|&part| self.marks[part] == Mark::Open)
        };
        let may_wait = may_wait && self.duties.choices.len() > 2;
        let urgent = self.duties.choices.iter().copied().filter(|&choice| !(may_wait && holds[choice]));
        let choice = urgent.min_by_key(|&choice| cases(choice).count())?;
        cases(choice).min_by_key(|&case| !holds[case])
    }

    fn is_splittable(&self, id: Id) -> bool {
        let range = self.ranges[id];
        let scale = range.middle().abs().max(self.first_ranges[id].width().min(1.0));
        range.width() > (NARROWEST * scale).max(1e-200)
    }

    /// The share of its first range that the node has left.
    pub fn share_left(&self, id: Id) -> f64 {
        let (range, first) = (self.ranges[id], self.first_ranges[id]);
        let share = if first.is_bounded() { range.width() / first.width() } else { spread(range) / spread(first) };
        if share.is_nan() { 0.0 } else { share.min(1.0) }
    }

    fn axis(&self) -> Option<Id> {
        let conditions = &self.problem.conditions;
        let open = || self.duties.conditions.iter().map(|&index| &conditions[index]);
        let curved = || open().filter(|own| !own.is_linear).flat_map(|own| own.variables.iter().copied());
        if self.ranges[..self.problem.vars.len()].iter().any(|range| !range.is_bounded())
            && curved().any(|id| !self.ranges[id].is_bounded())
        {
            count_ticks(4 * curved().count());
            if curved().any(|id| !self.ranges[id].is_bounded() && self.ranges[id].middle().abs() > FARTHEST) {
                return None;
            }
            return best(curved().filter(|&id| self.is_splittable(id)).map(|id| (id, spread(self.ranges[id]))));
        }
        let widest = || best(curved().filter(|&id| self.is_splittable(id)).map(|id| (id, self.share_left(id))));
        self.most_blamed().or_else(widest)
    }

    /// The axes that can be split, with their blame as a share of the largest, from that one down.
    fn ranking(&self, measure: Measure) -> Vec<(Id, f64)> {
        let blame = self.blame(measure);
        let axes = self.problem.axes.iter().filter(|&&id| blame[id] > 0.0 && self.is_splittable(id));
        let mut ranking: Vec<(Id, f64)> = axes.map(|&id| (id, blame[id])).collect();
        count_ticks(3 * ranking.len());
        ranking.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        let largest = ranking.first().map_or(1.0, |&(_, blame)| blame);
        ranking.iter_mut().for_each(|(_, blame)| *blame /= largest);
        ranking
    }

    fn most_blamed(&self) -> Option<Id> {
        let mut candidates = self.ranking(Measure::Violation);
        // Propagation says little about a single curved duty, which the stronger bounds deal with.
        if self.duties.conditions.iter().filter(|&&index| !self.problem.conditions[index].is_linear).count() < 2 {
            return candidates.first().map(|&(id, _)| id);
        }
        candidates.truncate(CANDIDATES_BY_VIOLATION);
        for (id, blame) in self.ranking(Measure::Reach).into_iter().take(CANDIDATES_BY_REACH) {
            match candidates.iter_mut().find(|(other, _)| *other == id) {
                Some((_, earlier)) => *earlier += blame,
                None => candidates.push((id, blame)),
            }
        }
        let mut scores = Vec::new();
        for (id, blame) in candidates {
            let at = self.cut(id);
            let Some(lower) = self.gain(id, Interval { high: at, ..Interval::ALL }) else { return Some(id) };
            let Some(upper) = self.gain(id, Interval { low: at, ..Interval::ALL }) else { return Some(id) };
            scores.push((id, lower * upper * blame.powf(BLAME_EXPONENT)));
        }
        best(scores.into_iter())
    }

    /// The shares of their widths that the axes lose in one half, added up; `None` if the half is empty.
    fn gain(&self, id: Id, half: Interval) -> Option<f64> {
        count_ticks(10 + self.ranges.len() / 8 + self.problem.axes.len() / 2);
        let mut ranges = self.ranges.to_vec();
        let mut narrower = Narrower::new(&self.problem.graph, &mut ranges);
        narrower.restrict(id, half).ok()?;
        narrower.run().ok()?;
        let losses = self.problem.axes.iter().map(|&axis| 1.0 - ranges[axis].width() / self.ranges[axis].width());
        Some(losses.filter(|loss| !loss.is_nan()).sum())
    }

    /// A finite point inside the node's range.
    fn cut(&self, id: Id) -> f64 {
        let range = self.ranges[id];
        let nearest = 0f64.max(range.low).min(range.high);
        let has_zero = range.low < 0.0 && 0.0 < range.high;
        // Ranges over many orders of magnitude are halved in those.
        if range.width() > VAST * nearest.abs().max(1.0) {
            let (near, far) = (nearest.abs().max(1.0), range.magnitude());
            let distance = if far.is_finite() { near.sqrt() * far.sqrt() } else { (4.0 * nearest.abs()).max(1.0) };
            let is_two_sided = range.low < -1e-9 && 1e-9 < range.high;
            return if is_two_sided { 0.0 } else { distance.min(f64::MAX).copysign(range.low + range.high) };
        }
        // A square that has to stay away from zero leaves a gap there.
        let graph = &self.problem.graph;
        let is_gap = |&user: &Id| matches!(graph.nodes[user], GraphNode::Power(..)) && self.ranges[user].low > 0.0;
        if has_zero && graph.users[id].iter().any(is_gap) {
            return 0.0;
        }
        if has_zero && range.low.abs().min(range.high) > MIDDLE_ZERO * range.width() {
            return 0.0;
        }
        let pull = if self.sample.relaxed.is_some() { SAMPLE_PULL } else { 0.0 };
        let sample = self.sample.values[id].max(range.low).min(range.high);
        range.middle() + pull * (sample - range.middle())
    }
}
