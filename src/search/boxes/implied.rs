//! Redundant equations between nodes. They hold at every solution, but neither propagation nor the relaxation would
//! find them.
//!
//! Differences add up around a triangle, which lets propagation reason about relative positions. A linear equation
//! times a variable ties products together; that is the reduced reformulation of Liberti and Pantelides, "An Exact
//! Reformulation Algorithm for Large Nonconvex NLPs Involving Bilinear Terms" (2006).

use super::graph::{Combination, Graph, GraphNode, Id};
use crate::algebra::{Interval, Rational};
use crate::budget::{Res, charge};
use std::collections::BTreeMap;

/// At most this many implied equations of each kind are added.
const MAX_IMPLIED: usize = 2_000;

/// Nodes `(x - y) + (y - z) - (x - z)`, which are zero, for differences of which some are multiplied.
pub fn triangles(graph: &mut Graph) -> Res<Vec<Id>> {
    let mut differences = BTreeMap::new();
    for (id, node) in graph.nodes.iter().enumerate() {
        if let GraphNode::Sum(terms, Interval::ZERO) = node
            && let [(x, Interval::ONE), (y, coefficient)] = terms[..]
            && coefficient == Interval::ONE.neg()
            && y < graph.variables
        {
            differences.insert((x, y), id);
        }
    }
    let mut zeros = Vec::new();
    for (&(x, y), &first) in &differences {
        for (&(_, z), &second) in differences.range((y, 0)..(y + 1, 0)) {
            charge(5)?;
            let Some(&across) = differences.get(&(x, z)) else { continue };
            let sides = [(first, 1), (second, 1), (across, -1)];
            let is_multiplied = |side: Id| graph.users[side].iter().any(|&user| !graph.is_linear[user]);
            if zeros.len() < MAX_IMPLIED && sides.iter().any(|&(side, _)| is_multiplied(side)) {
                let mut sum = Combination::default();
                sides.iter().for_each(|&(side, sign)| sum.add_term(side, &Rational::from(sign)));
                zeros.push(graph.node_of(&sum)?.0);
            }
        }
    }
    Ok(zeros)
}

/// Nodes for `equation·variable`, which are zero, where that needs at most one new product.
pub fn products(graph: &mut Graph, equations: &[Combination]) -> Res<Vec<Id>> {
    let mut zeros = Vec::new();
    for equation in equations {
        for variable in 0..graph.variables {
            charge(2 * equation.terms.len())?;
            let known = equation.terms.keys().filter(|&&id| graph.has_product(id, variable)).count();
            if known < 2 || known + 1 < equation.terms.len() || zeros.len() >= MAX_IMPLIED {
                continue;
            }
            let mut sum = Combination::default();
            sum.add_term(variable, &equation.constant);
            for (&id, coefficient) in &equation.terms {
                sum.add_term(graph.product_node(id, variable), coefficient);
            }
            zeros.push(graph.node_of(&sum)?.0);
        }
    }
    Ok(zeros)
}
