//! Pruning by a linear relaxation of all duties at once.
//!
//! Propagation sees one atom at a time; a linear program adds them up. It first pushes the goal, the inequality that
//! looks like the negated claim, as far as it goes, which gives the point where the box is most likely to hold a
//! solution. Then it minimises and maximises the multiplied terms, whose narrower ranges give tighter rows next time
//! (Gleixner, Berthold, Müller and Weltge, "Three Enhancements for Optimization-Based Bound Tightening", 2017).

use super::envelope::{self, RelaxationRow};
use super::forms::Role;
use super::graph::{GraphNode, Id, Term};
use super::narrow::{Narrower, Pruned};
use super::problem::Problem;
use super::program::Program;
use super::simplex::{Multipliers, Outcome};
use super::unbounded;
use crate::algebra::{Interval, Signs};
use crate::budget::count_ticks;

/// The simplex method is dense, so no relaxation has more columns than this.
const MAX_COLUMNS: usize = 400;
/// Tangents are added, and the program solved again, at most this often.
const CUT_ROUNDS: usize = 3;
/// A tangent is added where a power is off by this share.
const LEAST_CUT: f64 = 1e-3;
/// An end of a range is not tightened once a vertex has come within this share of it.
const CLOSE_END: f64 = 0.02;

pub struct Relaxation<'a> {
    problem: &'a Problem,
    program: Program<'a>,
    goal: Option<Term>,
    /// The nodes whose rows made up the latest multipliers, with their weights.
    pub support: Vec<(Id, f64)>,
}

/// The nodes of the duties' relaxed forms, in ascending order.
fn nodes_of(problem: &Problem, duties: &[usize]) -> Vec<Id> {
    count_ticks(problem.graph.nodes.len() / 2);
    let mut is_used = vec![false; problem.graph.nodes.len()];
    problem.zero_products.iter().for_each(|&id| is_used[id] = true);
    for condition in duties.iter().map(|&index| &problem.conditions[index]) {
        condition.variables.iter().for_each(|&id| is_used[id] = true);
        for form in condition.forms.iter().filter(|form| condition.is_relaxed && form.role != Role::Extra) {
            is_used[form.node] = true;
        }
    }
    for (id, node) in problem.graph.nodes.iter().enumerate().rev() {
        if is_used[id] {
            node.arguments().for_each(|argument| is_used[argument] = true);
        }
    }
    (0..is_used.len()).filter(|&id| is_used[id]).collect()
}

/// The term to minimise.
fn goal_of(problem: &Problem, nodes: &[Id]) -> Option<Term> {
    let is_present = |id: &Id| nodes.binary_search(id).is_ok();
    let form =
        problem.goals.iter().map(|&index| problem.conditions[index].main()).find(|form| is_present(&form.node))?;
    Some((form.node, if form.signs.within(Signs::LE) { Interval::ONE } else { Interval::ONE.neg() }))
}

impl<'a> Relaxation<'a> {
    /// `None` if the program would be too large, or could add nothing to a single condition.
    pub fn new(problem: &'a Problem, duties: &[usize], ranges: &[Interval], deadline: u64) -> Option<Relaxation<'a>> {
        let graph = &problem.graph;
        let joint: Vec<_> =
            duties.iter().map(|&index| &problem.conditions[index]).filter(|own| own.variables.len() > 1).collect();
        if joint.len() <= 1 && joint.iter().all(|condition| !condition.is_relaxed || condition.is_linear) {
            return None;
        }
        let nodes = nodes_of(problem, duties);
        if nodes.iter().filter(|&&id| !matches!(graph.nodes[id], GraphNode::Sum(..))).count() > MAX_COLUMNS {
            return None;
        }
        let mut rows = Vec::new();
        nodes.iter().for_each(|&id| envelope::add_rows(id, &graph.nodes[id], ranges, &mut rows));
        for condition in joint.iter().filter(|condition| !condition.is_relaxed) {
            if let Some(enclosure) = condition.taylor.as_ref().and_then(|own| own.enclose(&condition.variables, ranges))
            {
                let (terms, bound) = enclosure.linear_bound(&condition.variables, Interval::of_signs(condition.signs));
                rows.push(RelaxationRow { terms, bound });
            }
        }
        let goal = goal_of(problem, &nodes);
        let mut program = Program::new(graph, nodes, ranges, goal.as_slice(), deadline);
        rows.into_iter().for_each(|row| program.add(row));
        Some(Relaxation { problem, program, goal, support: vec![] })
    }

    fn apply(&mut self, multipliers: &Multipliers, kept: Option<Term>, narrower: &mut Narrower) -> Pruned {
        let first_nodes = self.program.multiples(multipliers).map(|(row, _, weight)| (row.terms[0].0, weight));
        self.support = first_nodes.collect();
        let row = self.program.combine(multipliers, kept);
        narrower.restrict_sum(&row.terms, row.bound)
    }

    /// The values of the nodes where the goal is best, unless the method fails.
    pub fn solve(&mut self, narrower: &mut Narrower) -> Pruned<Option<Vec<f64>>> {
        for round in 0.. {
            match self.program.simplex.make_feasible() {
                Outcome::Feasible => {}
                Outcome::Unfinished => break,
                Outcome::Infeasible(multipliers) => {
                    self.apply(&multipliers, None, narrower)?;
                    break;
                }
            }
            let values = self.program.values(narrower.ranges);
            if round == CUT_ROUNDS || !self.add_tangents(&values, narrower.ranges) {
                if let Some(goal) = self.goal {
                    let scale = self.program.scaled(&[goal]).scale;
                    self.apply_objective(goal, scale, narrower)?;
                }
                return Ok(Some(values));
            }
        }
        Ok(None)
    }

    /// Applies the multipliers of a minimum of the term, whose objective was the term divided by `scale`.
    fn apply_objective(&mut self, (id, sign): Term, scale: f64, narrower: &mut Narrower) -> Pruned {
        let kept = (1.0 / scale).is_finite().then(|| (id, sign.mul(Interval::point(1.0 / scale))));
        self.apply(&self.program.simplex.multipliers(), kept, narrower)
    }

    /// Cuts the vertex off where it is on the wrong side of a power.
    fn add_tangents(&mut self, values: &[f64], ranges: &[Interval]) -> bool {
        let mut cuts = Vec::new();
        for &id in &self.program.nodes {
            let GraphNode::Power(base, exponent) = self.problem.graph.nodes[id] else { continue };
            let lack = values[base].powi(exponent as i32) - values[id];
            if lack.abs() > LEAST_CUT * ranges[id].width().min(values[id].abs() + lack.abs()) {
                let tangent = envelope::tangent(id, base, exponent, ranges[base], values[base]);
                cuts.extend(tangent.filter(|row| row.bound.low.is_finite() == (lack > 0.0)));
            }
        }
        let has_cuts = !cuts.is_empty();
        cuts.into_iter().for_each(|row| self.program.add(row));
        has_cuts
    }

    /// Minimises and maximises each of the nodes, after `solve` has found a vertex. An end that some vertex has come
    /// close to is not tried.
    pub fn tighten(&mut self, targets: &[Id], narrower: &mut Narrower) -> Pruned {
        let mut ends = Vec::new();
        for &id in targets.iter().filter(|id| self.program.nodes.binary_search(id).is_ok()) {
            for sign in [Interval::ONE, Interval::ONE.neg()] {
                let objective = self.program.scaled(&[(id, sign)]);
                let range = narrower.ranges[id].mul(sign);
                let close = (range.low + CLOSE_END * range.width() - objective.constant) / objective.scale;
                if !objective.terms.is_empty() {
                    ends.push(((id, sign), objective, if close.is_nan() { f64::NEG_INFINITY } else { close }));
                }
            }
        }
        let mut far_rows = Vec::new();
        loop {
            count_ticks(ends.len() / 2);
            let simplex = &mut self.program.simplex;
            ends.retain(|(_, objective, close)| simplex.value(&objective.terms) > *close);
            // The nearest end needs the fewest pivots.
            let distance = |position: usize| simplex.value(&ends[position].1.terms) - ends[position].2;
            let Some(nearest) = (0..ends.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b))) else { break };
            let (term, objective, _) = ends.swap_remove(nearest);
            if !simplex.minimise(&objective.terms) {
                break;
            }
            self.apply_objective(term, objective.scale, narrower)?;
            if !narrower.ranges[term.0].is_bounded() {
                far_rows.push(self.program.combine(&self.program.simplex.multipliers(), None));
            }
        }
        unbounded::close(&far_rows, narrower)
    }
}
