//! Which axes are to blame that a box could not be closed.
//!
//! The non-linear duties are blamed, the more the more often they have closed a box (Boussemart, Hemery, Lecoutre and
//! Sais, "Boosting Systematic Search by Weighting Constraints", 2004). The blame goes down a duty's main form to the
//! axes: by the error of the relaxation where there is one, else by the widths of the terms.

use super::graph::{GraphNode, Id};
use super::problem::Condition;
use super::split::Splitter;
use crate::algebra::Interval;
use crate::budget::count_ticks;

/// A term that looks right at the sample, and a linear term, are blamed for these shares of their widths.
const QUIET_BLAME: f64 = 0.01;
const LINEAR_BLAME: f64 = 0.1;

/// How a duty's blame is measured. Each way misleads on some problems, so both name candidates.
#[derive(Clone, Copy)]
pub enum Measure {
    /// By how far the sample is from doing it, as a share of its range.
    Violation,
    /// By how far the box reaches past it, which puts the large parts of a problem first.
    Reach,
}

impl Splitter<'_> {
    /// A number for each of the atoms' nodes.
    pub fn blame(&self, measure: Measure) -> Vec<f64> {
        let (problem, graph) = (self.problem, &self.problem.graph);
        count_ticks(problem.own_nodes / 2 + 3 * self.duties.conditions.len());
        let mut blame = vec![0.0; problem.own_nodes];
        for &index in self.duties.conditions.iter().filter(|&&index| !problem.conditions[index].is_linear) {
            let condition = &problem.conditions[index];
            let mass = self.weights[index] * self.severity(condition, measure);
            let Some(bends) = self.bends(index) else {
                blame[condition.main().node] += mass;
                continue;
            };
            let total: f64 = bends.iter().sum();
            condition.variables.iter().zip(bends).for_each(|(&id, bend)| blame[id] += mass * bend / total);
        }
        for id in (0..problem.own_nodes).rev().filter(|&id| !graph.is_linear[id]) {
            if blame[id] > 0.0 {
                self.pass_down(id, &mut blame);
            }
        }
        blame
    }

    /// The variables' parts in the error of the Taylor or Bernstein form, if that is the duty's best bound.
    fn bends(&self, index: usize) -> Option<&[f64]> {
        let condition = &self.problem.conditions[index];
        if condition.is_relaxed && (self.sample.relaxed.is_some() || condition.bernstein.is_none()) {
            return None;
        }
        let shape = self.shapes.iter().find(|shape| shape.condition == index)?;
        shape.bends.iter().any(|&bend| bend > 0.0).then_some(&shape.bends)
    }

    fn severity(&self, condition: &Condition, measure: Measure) -> f64 {
        let (form, graph) = (condition.main(), &self.problem.graph);
        let (reach, allowed) = (graph.nodes[form.node].range(self.ranges), form.allowed());
        let outside = (allowed.low - reach.low).max(0.0) + (reach.high - allowed.high).max(0.0);
        let violation = form.violation(&self.sample.values);
        match (measure, &graph.nodes[form.node]) {
            _ if !reach.is_bounded() => 1.0,
            (Measure::Violation, _) => ((violation + QUIET_BLAME * outside) / reach.width()).min(1.0),
            (Measure::Reach, GraphNode::Sum(terms, _)) => {
                let curved = terms.iter().filter(|&&(id, _)| !graph.is_linear[id]);
                outside
                    / curved.fold(f64::MIN_POSITIVE, |largest, (_, coefficient)| coefficient.magnitude().max(largest))
            }
            (Measure::Reach, _) => outside,
        }
    }

    /// How much of a sum's error is due to this node.
    fn error(&self, id: Id) -> f64 {
        let (width, is_linear) = (self.ranges[id].width().min(1e100), self.problem.graph.is_linear[id]);
        match &self.sample.relaxed {
            Some(_) if is_linear => 0.0,
            Some(relaxed) => (relaxed[id] - self.sample.values[id]).abs() + QUIET_BLAME * width,
            None if is_linear => LINEAR_BLAME * width,
            None => width,
        }
    }

    fn pass_down(&self, id: Id, blame: &mut [f64]) {
        let mass = blame[id];
        match self.problem.graph.nodes[id] {
            GraphNode::Variable => {}
            GraphNode::Power(base, _) => blame[base] += mass,
            GraphNode::Product(a, b) => {
                let part = |own: Id, other: Id| match self.sample.relaxed {
                    Some(_) => self.share_left(own),
                    None => self.ranges[own].width() * self.ranges[other].magnitude(),
                };
                let (for_a, for_b) = (part(a, b), part(b, a));
                let total = (for_a + for_b).max(f64::MIN_POSITIVE);
                blame[a] += mass * for_a / total;
                blame[b] += mass * for_b / total;
            }
            GraphNode::Sum(ref terms, _) => {
                count_ticks(terms.len());
                let part = |&(own, coefficient): &(Id, Interval)| coefficient.magnitude() * self.error(own);
                let total = terms.iter().map(part).sum::<f64>().max(f64::MIN_POSITIVE);
                terms.iter().for_each(|term| blame[term.0] += mass * part(term) / total);
            }
        }
    }
}
