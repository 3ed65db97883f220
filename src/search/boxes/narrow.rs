//! Propagation on the graph: a node's range follows from those of its arguments, and theirs from its own.
//!
//! Each step solves a node's definition for one of its parts, in intervals that round outwards, so it loses no point of
//! the box. This is HC4 (Benhamou, Goualard, Granvilliers and Puget, "Revising Hull and Box Consistency", 1999) with
//! the ranges of inner nodes kept. It is the cheapest of the contractions, and runs after each of the others.

use super::graph::{Graph, GraphNode, Id, Term};
use crate::algebra::Interval;
use crate::budget::{count_ticks, ticks};
use std::collections::VecDeque;

/// A range that loses this share wakes its neighbours.
const WAKING_SHARE: f64 = 0.03;
/// One propagation gets this many ticks for each argument of a node.
const PROPAGATION_TICKS_PER_LINK: u64 = 30;

/// The box has no solution.
pub struct Empty;

pub type Pruned<T = ()> = Result<T, Empty>;

/// The ranges of all nodes, and the definitions that have not seen the latest changes.
pub struct Narrower<'a> {
    pub graph: &'a Graph,
    pub ranges: &'a mut [Interval],
    queue: VecDeque<Id>,
    is_queued: Vec<bool>,
    /// The ranges of one sum's terms.
    parts: Vec<Interval>,
    /// The latest non-linear node that narrowed an argument or came out empty.
    pub culprit: Option<Id>,
}

/// Whether the change is worth another look at the neighbours.
fn is_notable(old: Interval, new: Interval) -> bool {
    if old.is_bounded() {
        return new.width() < (1.0 - WAKING_SHARE) * old.width();
    }
    let moved = |old: f64, new: f64| old != new && (old - new).abs() >= WAKING_SHARE * new.abs();
    moved(old.low, new.low) || moved(old.high, new.high)
}

impl<'a> Narrower<'a> {
    pub fn new(graph: &'a Graph, ranges: &'a mut [Interval]) -> Narrower<'a> {
        let count = ranges.len();
        let (queue, is_queued) = (VecDeque::with_capacity(count), vec![false; count]);
        Narrower { graph, ranges, queue, is_queued, parts: vec![], culprit: None }
    }

    fn enqueue(&mut self, id: Id) {
        if !std::mem::replace(&mut self.is_queued[id], true) {
            self.queue.push_back(id);
        }
    }

    /// Has the node's definition and those of its users looked at again.
    pub fn wake(&mut self, id: Id) {
        self.enqueue(id);
        self.graph.users[id].iter().for_each(|&user| self.enqueue(user));
    }

    /// Keeps the part of the node's range that is in `bound`.
    #[inline]
    pub fn restrict(&mut self, id: Id, bound: Interval) -> Pruned {
        let old = self.ranges[id];
        if old.within(bound) {
            return Ok(());
        }
        let new = old.meet(bound);
        if new.is_empty() {
            return Err(Empty);
        }
        self.ranges[id] = new;
        if is_notable(old, new) {
            self.wake(id);
        }
        Ok(())
    }

    /// The ticks for one propagation. Bounds may creep for ever, and stopping early is always sound.
    pub fn allowance(&self) -> u64 {
        PROPAGATION_TICKS_PER_LINK * (self.graph.links + self.graph.variables) as u64
    }

    pub fn run(&mut self) -> Pruned {
        let deadline = ticks() + self.allowance();
        while ticks() <= deadline
            && let Some(id) = self.queue.pop_front()
        {
            // Still marked as queued, so that it does not wake itself.
            let revised = self.revise(id);
            self.is_queued[id] = false;
            revised?;
        }
        Ok(())
    }

    fn revise(&mut self, id: Id) -> Pruned {
        let node = &self.graph.nodes[id];
        if let GraphNode::Variable = node {
            return Ok(());
        }
        count_ticks(2);
        let forward = node.range(self.ranges);
        let is_binding = !forward.within(self.ranges[id]);
        if is_binding && !self.graph.is_linear[id] {
            self.culprit = Some(id);
        }
        self.restrict(id, forward)?;
        if !is_binding {
            return Ok(());
        }
        count_ticks(3);
        let range = self.ranges[id];
        match *node {
            GraphNode::Variable => Ok(()),
            GraphNode::Sum(ref terms, constant) => self.restrict_sum(terms, range.sub(constant)),
            GraphNode::Product(a, b) => {
                self.restrict(a, range.solve_factor(self.ranges[b], self.ranges[a]))?;
                self.restrict(b, range.solve_factor(self.ranges[a], self.ranges[b]))
            }
            GraphNode::Power(base, exponent) => self.restrict(base, range.solve_power(exponent, self.ranges[base])),
        }
    }

    /// Narrows the nodes of a sum that lies in `bound`: each term is in `bound` minus the others.
    pub fn restrict_sum(&mut self, terms: &[Term], bound: Interval) -> Pruned {
        count_ticks(1 + terms.len());
        // First the sums of the terms after each, then what is left of the bound after those before it.
        self.parts.clear();
        let mut later = Interval::ZERO;
        for &(id, coefficient) in terms.iter().rev() {
            self.parts.push(later);
            later = later.add(self.ranges[id].mul(coefficient));
        }
        if later.meet(bound).is_empty() {
            return Err(Empty);
        }
        let mut left = bound;
        for (position, &(id, coefficient)) in terms.iter().enumerate() {
            let own = self.ranges[id].mul(coefficient);
            let allowed = left.sub(self.parts[terms.len() - 1 - position]);
            if !own.within(allowed) {
                self.restrict(id, allowed.solve_product(coefficient))?;
            }
            left = left.sub(own);
        }
        Ok(())
    }
}
