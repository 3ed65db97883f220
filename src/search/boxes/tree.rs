//! The depth-first search over boxes.

use super::exact::Exact;
use super::logic::Mark;
use super::problem::Problem;
use super::prune::{Findings, Pruner, Region};
use super::split::{Sample, Split, Splitter};
use crate::algebra::Interval;
use crate::answer::Verdict;
use crate::budget::{Res, charge, count_ticks, reserve, ticks};
use crate::formula::{Formula, Variables};

/// A box is contracted at most this often between two splits.
const MAX_ROUNDS: usize = 12;
/// Splitting stops at this depth, or once the open boxes hold this many ranges, which take 16 bytes each.
const MAX_DEPTH: usize = 2_000;
const MAX_OPEN_RANGES: usize = 4_000_000;
/// Descent from samples gets one part in this many of the time.
const POLISH_SHARE: u64 = 12;
/// Rounding samples, and settling small boxes, may take this many ticks before they are held to their shares.
const FIRST_EXACT_TICKS: u64 = 50_000;
const FIRST_SETTLING_TICKS: u64 = 8_000_000;
/// The search gives up after this many undecided boxes. One without an isolated solution counts several times.
const MAX_UNDECIDED: usize = 1_000;
const CLUSTER_WEIGHT: usize = 10;

/// Exact work that is due before the next box, with the values of a sample.
enum ExactTask {
    Round(Vec<f64>),
    Polish(Vec<f64>),
    /// Decide a box that cannot be split.
    Settle(Region, Vec<f64>),
}

pub struct Tree {
    problem: Problem,
    pruner: Pruner,
    exact: Exact,
    open: Vec<Region>,
    task: Option<ExactTask>,
    /// The ranges before the first split.
    first_ranges: Vec<Interval>,
    /// Counts the boxes that were neither closed nor split. After the first, only a model can be found.
    undecided: usize,
    box_ticks: u64,
    exact_ticks: u64,
}

impl Tree {
    pub fn new(formula: &Formula, fresh: Variables) -> Res<Tree> {
        let problem = Problem::new(formula)?;
        let mut marks = vec![Mark::Open; problem.gates.len() - 1];
        marks.push(Mark::Required);
        let ranges = problem.start.clone();
        let whole = Region { changed: 0..ranges.len(), ranges, marks, depth: 0, rounds: 0, is_isolated: false };
        Ok(Tree {
            pruner: Pruner::new(&problem),
            exact: Exact::new(formula, fresh)?,
            problem,
            open: vec![whole],
            task: None,
            first_ranges: vec![],
            undecided: 0,
            box_ticks: 0,
            exact_ticks: 0,
        })
    }

    /// A slice ends between two visits or within a task, never within a visit.
    pub fn search(&mut self) -> Res<Verdict> {
        while self.undecided <= MAX_UNDECIDED {
            if let Some(model) = self.run_task()? {
                return Ok(model);
            }
            charge(20)?;
            reserve(2 * size_of_val(&self.problem.start[..]))?;
            let Some(region) = self.open.pop() else { break };
            let start = ticks();
            self.visit(region);
            self.box_ticks += ticks() - start;
        }
        if self.undecided > 0 {
            return Ok(Verdict::GaveUp("some boxes are too small or too far out to decide"));
        }
        Ok(Verdict::Unsat)
    }

    fn visit(&mut self, mut region: Region) {
        if self.exact.has_cleared(&region.ranges) {
            return;
        }
        let Ok(mut findings) = self.pruner.prune(&self.problem, &mut region, self.box_ticks) else { return };
        region.rounds += 1;
        if findings.has_shrunk && region.rounds < MAX_ROUNDS {
            return self.open.push(region);
        }
        if region.depth == 0 {
            self.first_ranges = region.ranges.clone();
        }
        let sample = self.sample(&region, &mut findings);
        let splitter = Splitter {
            problem: &self.problem,
            ranges: &region.ranges,
            first_ranges: &self.first_ranges,
            marks: &region.marks,
            duties: &findings.duties,
            shapes: &findings.shapes,
            sample: &sample,
            weights: &self.pruner.weights.of_conditions,
        };
        let has_room = region.depth < MAX_DEPTH && self.open.len() * region.ranges.len() < MAX_OPEN_RANGES;
        match splitter.choose().filter(|_| has_room) {
            Some((split, starts_with_first)) => {
                self.task = self.task_for(sample.values);
                self.split(region, split, starts_with_first);
            }
            None => self.task = Some(ExactTask::Settle(region, sample.values)),
        }
    }

    /// The best vertex of the relaxation, or else the middle of the box.
    fn sample(&self, region: &Region, findings: &mut Findings) -> Sample {
        let relaxed = findings.relaxed.take();
        let value = |id: usize| match (&relaxed, region.ranges[id]) {
            (Some(relaxed), range) if relaxed[id].is_finite() => relaxed[id].max(range.low).min(range.high),
            (_, range) => range.middle(),
        };
        let mut values = (0..self.problem.vars.len()).map(value).collect();
        self.problem.graph.estimate(&mut values, self.problem.own_nodes);
        Sample { values, relaxed }
    }

    /// The search for models gets a share of the time, and a larger one for samples that look like models.
    fn task_for(&self, values: Vec<f64>) -> Option<ExactTask> {
        if self.exact_ticks > FIRST_EXACT_TICKS + self.box_ticks / 2 {
            return None;
        }
        if self.problem.truths(|_, condition| condition.main().violation(&values) == 0.0).last() == Some(&true) {
            return Some(ExactTask::Round(values));
        }
        (self.exact_ticks < self.box_ticks / POLISH_SHARE).then_some(ExactTask::Polish(values))
    }

    fn split(&mut self, mut first: Region, split: Split, starts_with_first: bool) {
        count_ticks(10 + first.ranges.len() / 8);
        (first.depth, first.rounds) = (first.depth + 1, 0);
        let mut second = first.clone();
        match split {
            Split::Range { node, at } => {
                // Even a cut that rounding has put outside leaves two halves that cover the range.
                let at = at.max(first.ranges[node].low).min(first.ranges[node].high);
                (first.ranges[node].high, second.ranges[node].low) = (at, at);
                (first.changed, second.changed) = (node..node + 1, node..node + 1);
            }
            Split::Case(gate) => (first.marks[gate], second.marks[gate]) = (Mark::Required, Mark::Excluded),
        }
        self.open.extend(if starts_with_first { [second, first] } else { [first, second] });
    }

    /// When the slice ends, a try for a model is dropped, but a box has to be settled in a later one.
    fn run_task(&mut self) -> Res<Option<Verdict>> {
        let Some(task) = self.task.take() else { return Ok(None) };
        let start = ticks();
        let result = match &task {
            ExactTask::Round(values) => self.exact.round(&self.problem, values),
            ExactTask::Polish(values) => self.exact.polish(&self.problem, values, false),
            ExactTask::Settle(region, values) => self.settle(region, values),
        };
        match (&result, &task) {
            (Err(_), ExactTask::Settle(..)) => self.task = Some(task),
            _ => self.exact_ticks += ticks() - start,
        }
        result
    }

    /// Finds a model, or counts the box as closed or as undecided.
    fn settle(&mut self, region: &Region, values: &[f64]) -> Res<Option<Verdict>> {
        if let Some(model) = self.exact.round(&self.problem, values)? {
            return Ok(Some(model));
        }
        let has_time = self.exact_ticks <= FIRST_SETTLING_TICKS + self.box_ticks;
        if has_time && let Some(model) = self.exact.polish(&self.problem, values, true)? {
            return Ok(Some(model));
        }
        let verdict = if self.undecided == 0 { self.exact.decide(&self.problem, &region.ranges)? } else { None };
        match verdict {
            Some(Verdict::Unsat) => {}
            Some(model) => return Ok(Some(model)),
            // Isolated solutions are few, and a later one may be simpler. Other such boxes come in clusters.
            None => self.undecided += if region.is_isolated { 1 } else { CLUSTER_WEIGHT },
        }
        Ok(None)
    }
}
