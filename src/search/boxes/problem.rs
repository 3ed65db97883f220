//! A formula compiled for boxes: conditions on the nodes of a graph, under a tree of gates.
//!
//! A Boolean is a variable from 0 to 1, true at 1 and false at 0. Values between make neither literal true, and in
//! negation normal form that gains no solution.

use super::bernstein::Bernstein;
use super::forms::{Role, Writer};
use super::graph::{Combination, Graph, GraphNode, Id};
use super::implied;
use super::taylor::Taylor;
use crate::algebra::{Interval, Poly, Rational, Signs, Var};
use crate::budget::{Res, charge, count_ticks, recurse};
use crate::formula::{Atom, Formula};
use rustc_hash::FxHashMap;

/// Above degree two, a polynomial with more terms than this enters the relaxation by its Taylor form.
const MAX_RELAXED_TERMS: usize = 12;

/// An atom as a comparison: `node - threshold` has one of the signs.
pub struct Form {
    pub node: Id,
    pub threshold: Interval,
    pub signs: Signs,
    pub role: Role,
}

impl Form {
    /// Holds the node's value wherever the atom is true.
    pub fn allowed(&self) -> Interval {
        Interval {
            low: if self.signs.contains(-1) { f64::NEG_INFINITY } else { self.threshold.low },
            high: if self.signs.contains(1) { f64::INFINITY } else { self.threshold.high },
        }
    }

    /// The signs of `node - threshold`. A rounded difference has the sign of the exact one.
    fn possible(&self, ranges: &[Interval]) -> Signs {
        let range = ranges[self.node];
        Interval { low: range.low - self.threshold.high, high: range.high - self.threshold.low }.signs()
    }

    /// How far the estimated values are from making the atom true.
    pub fn violation(&self, values: &[f64]) -> f64 {
        let excess = values[self.node] - self.threshold.low;
        let holds = self.signs.contains(i8::from(excess > 0.0) - i8::from(excess < 0.0));
        if holds && !excess.is_nan() { 0.0 } else { excess.abs().max(f64::MIN_POSITIVE) }
    }
}

pub struct Condition {
    pub signs: Signs,
    /// The main one comes first.
    pub forms: Vec<Form>,
    /// In ascending order.
    pub variables: Vec<Id>,
    pub is_linear: bool,
    /// Whether the relaxation has a column for each product. If not, it gets one row from the Taylor form.
    pub is_relaxed: bool,
    pub taylor: Option<Taylor>,
    pub bernstein: Option<Bernstein>,
}

impl Condition {
    pub fn main(&self) -> &Form {
        &self.forms[0]
    }

    pub fn fails_on(&self, ranges: &[Interval]) -> bool {
        self.forms.iter().any(|form| form.possible(ranges) & form.signs == Signs::NONE)
    }

    pub fn holds_on(&self, ranges: &[Interval]) -> bool {
        self.forms.iter().any(|form| form.possible(ranges).within(form.signs))
    }
}

/// A subformula. Its parts come before it, and it is a part of only one.
pub enum Gate {
    Leaf(usize),
    And(Vec<usize>),
    Or(Vec<usize>),
}

pub struct Problem {
    pub vars: Vec<Var>,
    pub is_boolean: Vec<bool>,
    pub graph: Graph,
    /// The nodes before this one make up the atoms; the others, the implied equations.
    pub own_nodes: usize,
    pub conditions: Vec<Condition>,
    /// The last is the whole formula.
    pub gates: Vec<Gate>,
    /// The inequalities that look like a negated claim, the likeliest first.
    pub goals: Vec<usize>,
    /// Implied equations that the relaxation needs.
    pub zero_products: Vec<Id>,
    /// Ranges that every solution keeps.
    pub start: Vec<Interval>,
    /// The variables and linear terms that a main form multiplies.
    pub factors: Vec<Id>,
    /// The nodes that a box is split along: the real variables and the other factors.
    pub axes: Vec<Id>,
    /// For each node, the first non-linear condition whose main form has it.
    pub owners: Vec<Option<usize>>,
}

struct Compiler<'a> {
    writer: Writer<'a>,
    is_boolean: Vec<bool>,
    known: FxHashMap<Atom, usize>,
    conditions: Vec<Condition>,
    gates: Vec<Gate>,
}

impl Compiler<'_> {
    fn gate(&mut self, formula: &Formula) -> Res<usize> {
        charge(10)?;
        let gate = match formula {
            Formula::Atom(atom) => Gate::Leaf(self.condition(atom)?),
            Formula::Bool(var, value) => {
                self.is_boolean[self.writer.id(*var)] = true;
                let poly = Poly::offset(*var, &Rational::from(i64::from(*value)));
                Gate::Leaf(self.condition(&Atom { poly, signs: if *value { Signs::GE } else { Signs::LE } })?)
            }
            _ => {
                let parts = formula.children().iter().map(|part| recurse(|| self.gate(part))).collect::<Res<_>>()?;
                if formula.is_and() || *formula == Formula::TRUE { Gate::And(parts) } else { Gate::Or(parts) }
            }
        };
        self.gates.push(gate);
        Ok(self.gates.len() - 1)
    }

    fn condition(&mut self, atom: &Atom) -> Res<usize> {
        if let Some(&index) = self.known.get(atom) {
            return Ok(index);
        }
        let mut forms: Vec<Form> = Vec::new();
        for (combination, role) in self.writer.forms(&atom.poly)? {
            let form = self.form(combination, atom.signs, role)?;
            if forms.iter().all(|earlier| earlier.node != form.node) {
                forms.push(form);
            }
        }
        let poly = &atom.poly;
        self.conditions.push(Condition {
            signs: atom.signs,
            forms,
            variables: poly.vars().map(|var| self.writer.id(var)).collect(),
            is_linear: poly.is_linear(),
            is_relaxed: poly.total_degree() <= 2 || poly.len() <= MAX_RELAXED_TERMS,
            taylor: Taylor::new(poly)?,
            bernstein: Bernstein::new(poly),
        });
        self.known.insert(atom.clone(), self.conditions.len() - 1);
        Ok(self.conditions.len() - 1)
    }

    /// The constant stays outside the node, so that all bounds on one term meet in one range.
    fn form(&mut self, mut combination: Combination, signs: Signs, role: Role) -> Res<Form> {
        let constant = std::mem::take(&mut combination.constant);
        let (node, factor) = self.writer.graph.node_of(&combination)?;
        let threshold = Interval::of_rational(&(&-&constant / &factor));
        Ok(Form { node, threshold, signs: signs.times(factor.sign()), role })
    }
}

impl Problem {
    /// The formula has no quantifier.
    pub fn new(formula: &Formula) -> Res<Problem> {
        let vars = formula.vars();
        let mut graph = Graph::new(vars.len());
        let mut compiler = Compiler {
            writer: Writer { graph: &mut graph, vars: &vars },
            is_boolean: vec![false; vars.len()],
            known: FxHashMap::default(),
            conditions: vec![],
            gates: vec![],
        };
        compiler.gate(formula)?;
        let equations = formula.facts().filter(|atom| atom.signs == Signs::EQ && atom.poly.is_linear());
        let equations = equations.map(|atom| compiler.writer.expanded(&atom.poly)).collect::<Res<Vec<_>>>()?;
        let Compiler { is_boolean, conditions, gates, .. } = compiler;

        let own_nodes = graph.nodes.len();
        let triangles = implied::triangles(&mut graph)?;
        let zero_products = implied::products(&mut graph, &equations)?;
        let mut start = vec![Interval::ALL; graph.nodes.len()];
        triangles.iter().chain(&zero_products).for_each(|&id| start[id] = Interval::ZERO);
        (0..vars.len()).filter(|&id| is_boolean[id]).for_each(|id| start[id] = Interval { low: 0.0, high: 1.0 });

        let owners = owners(&graph, &conditions);
        let multiplies = |&user: &Id| owners[user].is_some() && !matches!(graph.nodes[user], GraphNode::Sum(..));
        let is_factor = |&id: &Id| graph.is_linear[id] && graph.users[id].iter().any(multiplies);
        let factors: Vec<Id> = (0..own_nodes).filter(is_factor).collect();
        let mut axes: Vec<Id> = (0..vars.len()).filter(|&id| !is_boolean[id]).collect();
        axes.extend(factors.iter().filter(|&&id| id >= vars.len()));
        let goals = goals(&conditions);
        Ok(Problem {
            vars,
            is_boolean,
            graph,
            own_nodes,
            conditions,
            gates,
            goals,
            zero_products,
            start,
            factors,
            axes,
            owners,
        })
    }

    /// For each gate, whether it is true when its leaves are as `holds` says.
    pub fn truths(&self, holds: impl Fn(usize, &Condition) -> bool) -> Vec<bool> {
        count_ticks(self.gates.len() / 2);
        let mut truths: Vec<bool> = Vec::with_capacity(self.gates.len());
        for (index, gate) in self.gates.iter().enumerate() {
            truths.push(match gate {
                Gate::Leaf(condition) => holds(index, &self.conditions[*condition]),
                Gate::And(parts) => parts.iter().all(|&part| truths[part]),
                Gate::Or(parts) => parts.iter().any(|&part| truths[part]),
            });
        }
        truths
    }
}

fn owners(graph: &Graph, conditions: &[Condition]) -> Vec<Option<usize>> {
    let mut owners = vec![None; graph.nodes.len()];
    for (index, condition) in conditions.iter().enumerate().filter(|(_, condition)| !condition.is_linear) {
        owners[condition.main().node].get_or_insert(index);
    }
    for (id, node) in graph.nodes.iter().enumerate().rev() {
        for argument in node.arguments().filter(|&argument| !graph.is_linear[argument]) {
            owners[argument] = owners[argument].or(owners[id]);
        }
    }
    owners
}

/// Strict inequalities, then those that are not linear; among equals the longer.
fn goals(conditions: &[Condition]) -> Vec<usize> {
    let is_goal = |condition: &Condition| match condition.signs {
        Signs::LT | Signs::GT => true,
        Signs::LE | Signs::GE => !condition.is_linear,
        _ => false,
    };
    let mut goals: Vec<usize> = (0..conditions.len()).filter(|&index| is_goal(&conditions[index])).collect();
    goals.sort_by_key(|&index| {
        let Condition { signs, variables, .. } = &conditions[index];
        (signs.contains(0), std::cmp::Reverse(variables.len()))
    });
    goals
}
