//! A linear program over the nodes, and the safe use of its multipliers.
//!
//! The simplex method sees rounded rows over a box scaled to a cube. Whatever multipliers it returns, the same
//! multiples of the true rows add up to a true row, which is computed in intervals and then propagated like any sum
//! (Neumaier and Shcherbina, "Safe Bounds in Linear and Mixed-Integer Linear Programming", 2004). That one step refutes
//! a box, bounds an objective and tightens by reduced costs.

use super::envelope::RelaxationRow;
use super::graph::{Graph, GraphNode, Id, Term};
use super::simplex::{Constraint, Multipliers, Simplex};
use crate::algebra::Interval;
use crate::budget::count_ticks;

/// Where the simplex method cuts an unbounded column off.
const FAR: f64 = 1e6;

/// A variable, product or power as `centre + radius·column`.
#[derive(Clone, Copy, Default)]
struct Scaling {
    centre: f64,
    radius: f64,
    /// `None` for a range so narrow that it counts as a constant.
    column: Option<usize>,
}

/// A linear function of the columns: `constant + scale·Σ terms`, where the terms have length one.
pub struct Scaled {
    pub terms: Vec<(usize, f64)>,
    pub scale: f64,
    pub constant: f64,
}

pub struct Program<'a> {
    graph: &'a Graph,
    /// The nodes that rows may have, in ascending order. A sum stands for its terms.
    pub nodes: Vec<Id>,
    scalings: Vec<Scaling>,
    bounds: Vec<(f64, f64)>,
    /// Each with the scale of its constraint.
    rows: Vec<(RelaxationRow, f64)>,
    pub simplex: Simplex,
}

impl<'a> Program<'a> {
    /// The objective is minimised first.
    pub fn new(
        graph: &'a Graph,
        nodes: Vec<Id>,
        ranges: &[Interval],
        objective: &[Term],
        deadline: u64,
    ) -> Program<'a> {
        let (mut scalings, mut bounds) = (vec![Scaling::default(); ranges.len()], Vec::new());
        for &id in nodes.iter().filter(|&&id| !matches!(graph.nodes[id], GraphNode::Sum(..))) {
            let (range, centre) = (ranges[id], ranges[id].middle());
            let radius = if range.is_bounded() { 0.5 * range.width() } else { centre.abs().max(1.0) };
            let is_wide = radius > 1e-12 * centre.abs() && radius > 1e-100;
            scalings[id] = Scaling { centre, radius, column: is_wide.then_some(bounds.len()) };
            if is_wide {
                bounds.push((((range.low - centre) / radius).max(-FAR), ((range.high - centre) / radius).min(FAR)));
            }
        }
        let simplex = Simplex::new(&[], vec![], deadline);
        let mut program = Program { graph, nodes, scalings, bounds, rows: vec![], simplex };
        // Small unequal costs keep the dual method from cycling, and start each column at its nearer bound.
        let nudge = |(column, &(low, high)): (usize, &(f64, f64))| {
            1e-7 * (1.0 + (column as f64 * 0.618).fract()) * if -low > 2.0 * high { -1.0 } else { 1.0 }
        };
        let mut costs: Vec<f64> = program.bounds.iter().enumerate().map(nudge).collect();
        program.scaled(objective).terms.iter().for_each(|&(column, cost)| costs[column] += cost);
        program.simplex = Simplex::new(&program.bounds, costs, deadline);
        program
    }

    pub fn scaled(&self, terms: &[Term]) -> Scaled {
        let mut scaled = Scaled { terms: Vec::with_capacity(terms.len() + 2), scale: 1.0, constant: 0.0 };
        let mut open: smallvec::SmallVec<[(Id, f64); 16]> =
            terms.iter().map(|&(id, factor)| (id, factor.low)).collect();
        while let Some((id, factor)) = open.pop() {
            count_ticks(2);
            if let GraphNode::Sum(parts, constant) = &self.graph.nodes[id] {
                scaled.constant += factor * constant.low;
                open.extend(parts.iter().map(|&(part, coefficient)| (part, factor * coefficient.low)));
            } else {
                let Scaling { centre, radius, column } = self.scalings[id];
                scaled.constant += factor * centre;
                scaled.terms.extend(column.filter(|_| factor != 0.0).map(|column| (column, factor * radius)));
            }
        }
        scaled.scale = scaled.terms.iter().map(|(_, coefficient)| coefficient * coefficient).sum::<f64>().sqrt();
        scaled.terms.iter_mut().for_each(|(_, coefficient)| *coefficient /= scaled.scale);
        if !scaled.scale.is_normal() || !scaled.constant.is_finite() {
            scaled.terms.clear();
        }
        scaled
    }

    /// Leaves out the sides of the row that the bounds of the columns imply.
    pub fn add(&mut self, row: RelaxationRow) {
        count_ticks(8);
        let Scaled { terms, scale, constant } = self.scaled(&row.terms);
        let (mut least, mut most) = (0.0, 0.0);
        for &(column, coefficient) in &terms {
            let (low, high) = self.bounds[column];
            least += (coefficient * low).min(coefficient * high);
            most += (coefficient * low).max(coefficient * high);
        }
        let (low, high) = ((row.bound.low - constant) / scale, (row.bound.high - constant) / scale);
        let low = if low > least + 1e-9 { low } else { f64::NEG_INFINITY };
        let high = if high < most - 1e-9 { high } else { f64::INFINITY };
        if !terms.is_empty() && (low.is_finite() || high.is_finite()) {
            self.simplex.add(Constraint { terms, low, high });
            self.rows.push((row, scale));
        }
    }

    /// The nodes' values at the vertex. Those outside the program get the middle of their ranges.
    pub fn values(&self, ranges: &[Interval]) -> Vec<f64> {
        count_ticks(ranges.len() / 4 + self.nodes.len());
        let mut values: Vec<f64> = ranges.iter().map(|range| range.middle()).collect();
        for &id in &self.nodes {
            let Scaling { centre, radius, column } = self.scalings[id];
            values[id] = match &self.graph.nodes[id] {
                GraphNode::Sum(terms, constant) => {
                    terms.iter().fold(constant.low, |sum, &(id, by)| sum + by.low * values[id])
                }
                _ => centre + column.map_or(0.0, |column| radius * self.simplex.point[column]),
            };
        }
        values
    }

    /// The rows among the multiplied constraints, each with its factor and its weight in the scaled program.
    pub fn multiples(&self, multipliers: &Multipliers) -> impl Iterator<Item = (&RelaxationRow, f64, f64)> {
        multipliers.iter().filter_map(|&(constraint, weight)| {
            let (row, scale) = &self.rows[constraint.checked_sub(self.bounds.len())?];
            (weight / scale).is_finite().then_some((row, weight / scale, weight.abs()))
        })
    }

    /// The sum of the multiples, over variables, products and powers. The term `kept` is taken out of the sum before
    /// sums are replaced by their terms, and is put back as it is.
    pub fn combine(&self, multipliers: &Multipliers, kept: Option<Term>) -> RelaxationRow {
        count_ticks(10 + self.scalings.len() / 8 + self.nodes.len() / 4);
        let (mut factors, mut bound) = (vec![Interval::ZERO; self.scalings.len()], Interval::ZERO);
        for (row, factor, _) in self.multiples(multipliers) {
            count_ticks(2 + row.terms.len());
            let factor = Interval::point(factor);
            bound = bound.add(row.bound.mul(factor));
            row.terms.iter().for_each(|&(id, coefficient)| factors[id] = factors[id].add(coefficient.mul(factor)));
        }
        let kept = kept.filter(|&(id, _)| matches!(self.graph.nodes[id], GraphNode::Sum(..)));
        if let Some((id, coefficient)) = kept {
            factors[id] = factors[id].sub(coefficient);
        }
        let mut terms = Vec::from_iter(kept);
        for &id in self.nodes.iter().rev() {
            let factor = factors[id];
            match &self.graph.nodes[id] {
                _ if factor == Interval::ZERO => {}
                GraphNode::Sum(parts, constant) => {
                    count_ticks(parts.len());
                    bound = bound.sub(constant.mul(factor));
                    parts.iter().for_each(|&(part, by)| factors[part] = factors[part].add(by.mul(factor)));
                }
                _ => terms.push((id, factor)),
            }
        }
        RelaxationRow { terms, bound }
    }
}
