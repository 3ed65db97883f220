//! What the search has learnt about its problem: which contractions pay, and which conditions close boxes.

use super::graph::Id;
use super::problem::Problem;
use super::split::NARROWEST;
use crate::algebra::Interval;
use crate::budget::count_ticks;

/// A contraction that does not help gets one part in this many of the time.
const IDLE_SHARE: u64 = 25;
/// The record of a contraction covers about this many runs.
const MEMORY: f64 = 16.0;
/// Each closed box counts more than the one before by this factor.
const WEIGHT_GROWTH: f64 = 1.003;

/// The record of one contraction. It runs on every box for as long as it often helps, and otherwise within a small
/// share of the time.
pub struct Account {
    /// The halvings that count as help.
    least_gain: f64,
    least_success: f64,
    /// A moving average of how often it helped.
    success: f64,
    pub spent: u64,
}

impl Account {
    pub fn new(least_gain: f64, least_success: f64) -> Account {
        Account { least_gain, least_success, success: 1.0, spent: 0 }
    }

    pub fn pays(&self) -> bool {
        self.success >= self.least_success
    }

    pub fn is_due(&self, total_ticks: u64) -> bool {
        self.pays() || self.spent <= total_ticks / IDLE_SHARE
    }

    pub fn book(&mut self, gain: f64, ticks: u64) {
        self.success += (f64::from(gain >= self.least_gain) - self.success) / MEMORY;
        self.spent += ticks;
    }
}

/// How many halvings of an axis a contraction is worth. `before` follows the axes, and `after` has all nodes.
pub fn halvings(axes: &[Id], before: &[Interval], after: &[Interval]) -> f64 {
    count_ticks(axes.len() / 2);
    let ends = |range: Interval| i32::from(range.low.is_finite()) + i32::from(range.high.is_finite());
    let mut ratio = 1.0;
    for (&id, &old) in axes.iter().zip(before) {
        if ends(after[id]) > ends(old) {
            ratio *= 4.0;
        } else if old.is_bounded() && old.width() > 1e-3 * NARROWEST * old.magnitude() {
            ratio *= (old.width() / after[id].width()).min(16.0);
        }
    }
    f64::log2(ratio)
}

pub struct Weights {
    /// How often each has lately helped to close a box.
    pub of_conditions: Vec<f64>,
    increment: f64,
}

impl Weights {
    pub fn new(problem: &Problem) -> Weights {
        Weights { of_conditions: vec![1.0; problem.conditions.len()], increment: 1.0 }
    }

    /// Shares one increment among the conditions of the nodes. Later ones are larger.
    pub fn bump(&mut self, problem: &Problem, nodes: &[(Id, f64)]) {
        let owned = || nodes.iter().filter_map(|&(id, share)| Some((problem.owners[id]?, share)));
        let total: f64 = owned().map(|(_, share)| share).sum();
        if total.is_normal() {
            owned().for_each(|(owner, share)| self.of_conditions[owner] += self.increment * share / total);
        }
        self.increment *= WEIGHT_GROWTH;
        if self.increment > 1e50 {
            self.of_conditions.iter_mut().for_each(|weight| *weight = (*weight / self.increment).max(1e-50));
            self.increment = 1.0;
        }
    }
}
