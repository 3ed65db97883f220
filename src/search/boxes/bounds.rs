//! Pruning by the Taylor and Bernstein forms of single conditions, and by the monotonicity that they show.
//!
//! If raising a variable can make no duty false anywhere in the box, a solution stays one when the variable is raised
//! to its upper end. So that face is all that needs to be searched, and the box has one dimension less. Unlike the
//! other contractions this loses solutions, but never the last.

use super::graph::{GraphNode, Id};
use super::logic::Duties;
use super::narrow::{Empty, Narrower, Pruned};
use super::problem::{Condition, Gate, Problem};
use crate::algebra::{Interval, Signs};
use crate::budget::count_ticks;

/// A condition's shape on the box. The lists follow its variables.
pub struct Shape {
    pub condition: usize,
    /// The signs of the derivatives.
    trends: Vec<Signs>,
    /// How much of the overestimate splitting each variable would remove; empty if that is not known.
    pub bends: Vec<f64>,
}

/// Contracts by each non-linear duty, drops those that turn out to hold everywhere, and describes the others.
pub fn contract(problem: &Problem, duties: &mut Duties, narrower: &mut Narrower) -> Pruned<Vec<Shape>> {
    let is_alone =
        duties.conditions.iter().filter(|&&index| problem.conditions[index].variables.len() > 1).count() == 1;
    let mut shapes = Vec::new();
    for index in std::mem::take(&mut duties.conditions) {
        let condition = &problem.conditions[index];
        if !condition.is_linear {
            let mut shape =
                Shape { condition: index, trends: vec![Signs::ALL; condition.variables.len()], bends: vec![] };
            let holds =
                by_taylor(condition, &mut shape, narrower)? || by_bernstein(condition, is_alone, &mut shape, narrower)?;
            if holds {
                continue;
            }
            shapes.push(shape);
        }
        duties.conditions.push(index);
    }
    Ok(shapes)
}

/// Whether the condition holds with all of the possible signs.
fn is_certain(condition: &Condition, possible: Signs) -> Pruned<bool> {
    if possible & condition.signs == Signs::NONE { Err(Empty) } else { Ok(possible.within(condition.signs)) }
}

fn by_taylor(condition: &Condition, shape: &mut Shape, narrower: &mut Narrower) -> Pruned<bool> {
    let Some(taylor) = &condition.taylor else { return Ok(false) };
    let Some(enclosure) = taylor.enclose(&condition.variables, narrower.ranges) else { return Ok(false) };
    if is_certain(condition, enclosure.range.signs())? {
        return Ok(true);
    }
    let (terms, bound) = enclosure.linear_bound(&condition.variables, Interval::of_signs(condition.signs));
    narrower.restrict_sum(&terms, bound)?;
    shape.trends = enclosure.gradient.iter().map(|derivative| derivative.signs() | Signs::EQ).collect();
    shape.bends = enclosure.bends;
    Ok(false)
}

/// Products of different variables cost this form nothing. They only count for splitting where other conditions have
/// to be weighed against this one.
fn by_bernstein(condition: &Condition, is_alone: bool, shape: &mut Shape, narrower: &mut Narrower) -> Pruned<bool> {
    let Some(bernstein) = &condition.bernstein else { return Ok(false) };
    let Some(grid) = bernstein.grid(&condition.variables, narrower.ranges) else { return Ok(false) };
    if is_certain(condition, grid.signs())? {
        return Ok(true);
    }
    for (position, &id) in condition.variables.iter().enumerate() {
        let profile = grid.profile(position);
        shape.trends[position] = shape.trends[position] & profile.trend;
        if grid.is_bounded() {
            narrower.restrict(id, grid.solve(position, &profile, condition.signs))?;
        }
        if let Some(bend) = shape.bends.get_mut(position).filter(|_| is_alone) {
            *bend = profile.bend + 0.01 * *bend;
        }
    }
    Ok(false)
}

/// For each variable, the values that it may be moved to without making a duty false.
struct Freedom {
    /// It may be lowered as far as `low`, and raised as far as `high`.
    reach: Vec<Interval>,
}

impl Freedom {
    /// The variable changes, with the given trend, a term that has to keep one of the signs.
    fn respect(&mut self, id: Id, trend: Signs, signs: Signs) {
        let is_harmless = |change: Signs| match signs {
            Signs::GE | Signs::GT => !change.contains(-1),
            Signs::LE | Signs::LT => !change.contains(1),
            _ => false,
        };
        if !is_harmless(trend) {
            self.reach[id].high = f64::NEG_INFINITY;
        }
        if !is_harmless(-trend) {
            self.reach[id].low = f64::INFINITY;
        }
    }

    fn respect_linear(&mut self, problem: &Problem, condition: &Condition) {
        let form = condition.main();
        match (&problem.graph.nodes[form.node], form.signs) {
            (GraphNode::Sum(terms, _), signs) => {
                terms.iter().for_each(|&(id, slope)| self.respect(id, slope.signs(), signs))
            }
            // A plain bound holds up to its threshold. The sliver that rounding leaves open stays in the box.
            (_, Signs::LE | Signs::LT) => {
                let last = if form.signs == Signs::LE { form.threshold.low } else { form.threshold.low.next_down() };
                self.reach[form.node].high = self.reach[form.node].high.min(last);
            }
            (_, Signs::GE | Signs::GT) => {
                let first = if form.signs == Signs::GE { form.threshold.high } else { form.threshold.high.next_up() };
                self.reach[form.node].low = self.reach[form.node].low.max(first);
            }
            (_, signs) => self.respect(form.node, Signs::ALL, signs),
        }
    }

    /// The variables under an open choice stay where they are.
    fn respect_choices(&mut self, problem: &Problem, choices: &[usize]) {
        let mut open = choices.to_vec();
        while let Some(gate) = open.pop() {
            count_ticks(2);
            match &problem.gates[gate] {
                Gate::Leaf(index) => {
                    problem.conditions[*index].variables.iter().for_each(|&id| self.respect(id, Signs::ALL, Signs::EQ));
                }
                Gate::And(parts) | Gate::Or(parts) => open.extend(parts),
            }
        }
    }
}

/// Moves the variables that all duties push one way to that end of their ranges.
pub fn follow_trends(problem: &Problem, duties: &Duties, shapes: &[Shape], narrower: &mut Narrower) {
    count_ticks(10 + 2 * duties.conditions.len());
    let mut freedom = Freedom { reach: narrower.ranges[..problem.vars.len()].to_vec() };
    freedom.respect_choices(problem, &duties.choices);
    for condition in duties.conditions.iter().map(|&index| &problem.conditions[index]) {
        if condition.is_linear {
            freedom.respect_linear(problem, condition);
        }
    }
    for shape in shapes {
        let condition = &problem.conditions[shape.condition];
        for (&id, &trend) in condition.variables.iter().zip(&shape.trends) {
            freedom.respect(id, trend, condition.signs);
        }
    }
    let mut is_moved = vec![false; narrower.ranges.len()];
    for (id, reach) in freedom.reach.into_iter().enumerate() {
        let range = narrower.ranges[id];
        let ends = [Interval { low: reach.high, ..range }, Interval { high: reach.low, ..range }];
        let is_gain = |end: &Interval| end.is_bounded() && end.within(range) && end.width() < 0.5 * range.width();
        if let Some(end) = ends.into_iter().find(is_gain) {
            (narrower.ranges[id], is_moved[id]) = (end, true);
        }
    }
    if is_moved.contains(&true) {
        forget_users(problem, is_moved, narrower);
    }
}

/// What was known of the terms over a moved variable was about the solution before its move.
fn forget_users(problem: &Problem, mut is_moved: Vec<bool>, narrower: &mut Narrower) {
    count_ticks(is_moved.len());
    for (id, node) in problem.graph.nodes.iter().enumerate() {
        if node.arguments().any(|argument| is_moved[argument]) {
            (narrower.ranges[id], is_moved[id]) = (problem.start[id], true);
            narrower.wake(id);
        }
    }
}
