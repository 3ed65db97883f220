//! The terms of all atoms as one graph of sums, products and powers, in which equal subterms are one node.
//!
//! A box has a range for every node, not only for the variables. So what one atom learns about `x - y` or `x·y` is
//! known to all others, and a box can be split along such a term. Terms are put together in exact arithmetic; only the
//! finished coefficients are enclosed in intervals.

use crate::algebra::{Int, Interval, Rational};
use crate::budget::{Res, charge, count_ticks};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A node's position. Variables come first, and arguments before the nodes that use them.
pub type Id = usize;

/// A node times a coefficient, which is one number that the interval holds.
pub type Term = (Id, Interval);

pub enum GraphNode {
    Variable,
    /// Terms and a constant.
    Sum(Vec<Term>, Interval),
    Product(Id, Id),
    Power(Id, u32),
}

impl GraphNode {
    pub fn arguments(&self) -> impl Iterator<Item = Id> {
        let (terms, factors): (&[Term], _) = match self {
            GraphNode::Variable => (&[], [None, None]),
            GraphNode::Sum(terms, _) => (terms, [None, None]),
            GraphNode::Product(a, b) => (&[], [Some(*a), Some(*b)]),
            GraphNode::Power(base, _) => (&[], [Some(*base), None]),
        };
        terms.iter().map(|&(id, _)| id).chain(factors.into_iter().flatten())
    }

    /// The range of the node, from those of its arguments.
    pub fn range(&self, ranges: &[Interval]) -> Interval {
        match self {
            GraphNode::Variable => Interval::ALL,
            GraphNode::Sum(terms, constant) => sum_range(terms, ranges).add(*constant),
            GraphNode::Product(a, b) => ranges[*a].mul(ranges[*b]),
            GraphNode::Power(base, exponent) => ranges[*base].pow(*exponent),
        }
    }
}

pub fn sum_range(terms: &[Term], ranges: &[Interval]) -> Interval {
    count_ticks(terms.len() / 2);
    terms.iter().fold(Interval::ZERO, |sum, &(id, coefficient)| sum.add(ranges[id].mul(coefficient)))
}

/// An exact linear combination of nodes.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Combination {
    pub terms: BTreeMap<Id, Rational>,
    pub constant: Rational,
}

impl Combination {
    pub fn constant(constant: Rational) -> Combination {
        Combination { terms: BTreeMap::new(), constant }
    }

    pub fn term(id: Id, coefficient: Rational) -> Combination {
        Combination { terms: BTreeMap::from([(id, coefficient)]), constant: Rational::ZERO }
    }

    pub fn add_term(&mut self, id: Id, coefficient: &Rational) {
        count_ticks(5);
        let sum = &self.terms.remove(&id).unwrap_or_default() + coefficient;
        if !sum.is_zero() {
            self.terms.insert(id, sum);
        }
    }

    pub fn add_multiple(&mut self, other: &Combination, factor: &Rational) {
        for (&id, coefficient) in &other.terms {
            self.add_term(id, &(coefficient * factor));
        }
        self.constant = &self.constant + &(&other.constant * factor);
    }

    pub fn add(&mut self, other: &Combination) {
        self.add_multiple(other, &Rational::from(1));
    }

    pub fn times(&self, factor: &Rational) -> Combination {
        let mut product = Combination::default();
        product.add_multiple(self, factor);
        product
    }

    /// The divisor that leaves small coprime integers, which floating point holds exactly, or else nothing above 1.
    /// It leaves the first coefficient positive.
    fn unit(&self) -> Rational {
        let largest = self.terms.values().map(Rational::abs).max().unwrap_or(Rational::from(1));
        let numerator = Int::gcd_of(self.terms.values().map(Rational::num)).max(Int::ONE);
        let denominator = self.terms.values().fold(Int::ONE, |multiple, value| multiple.lcm(value.den()));
        let content = Rational::new(numerator, denominator);
        let size = if (&largest / &content).bits() <= 50 { content } else { largest };
        if self.terms.values().next().is_some_and(|first| first.sign() < 0) { -&size } else { size }
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Sum(Combination),
    Product(Id, Id),
    Power(Id, u32),
}

pub struct Graph {
    pub nodes: Vec<GraphNode>,
    /// For each node, those that have it as an argument.
    pub users: Vec<Vec<Id>>,
    /// Whether the node is a linear function of the variables.
    pub is_linear: Vec<bool>,
    pub variables: usize,
    /// The number of arguments of all nodes together.
    pub links: usize,
    known: FxHashMap<Key, Id>,
}

impl Graph {
    pub fn new(variables: usize) -> Graph {
        Graph {
            nodes: (0..variables).map(|_| GraphNode::Variable).collect(),
            users: vec![vec![]; variables],
            is_linear: vec![true; variables],
            variables,
            links: 0,
            known: FxHashMap::default(),
        }
    }

    fn intern(&mut self, key: Key) -> Id {
        count_ticks(15);
        if let Some(&id) = self.known.get(&key) {
            return id;
        }
        let node = match &key {
            Key::Sum(sum) => GraphNode::Sum(
                sum.terms.iter().map(|(&id, coefficient)| (id, Interval::of_rational(coefficient))).collect(),
                Interval::of_rational(&sum.constant),
            ),
            Key::Product(a, b) => GraphNode::Product(*a, *b),
            Key::Power(base, exponent) => GraphNode::Power(*base, *exponent),
        };
        let id = self.nodes.len();
        node.arguments().for_each(|argument| self.users[argument].push(id));
        self.is_linear
            .push(matches!(node, GraphNode::Sum(..)) && node.arguments().all(|argument| self.is_linear[argument]));
        self.links += node.arguments().count();
        self.users.push(vec![]);
        self.nodes.push(node);
        self.known.insert(key, id);
        id
    }

    /// A node, and the factor other than zero by which it gives the combination.
    pub fn node_of(&mut self, combination: &Combination) -> Res<(Id, Rational)> {
        charge(10 + 10 * combination.terms.len())?;
        if let Some((&id, coefficient)) = combination.terms.first_key_value()
            && combination.terms.len() == 1
            && combination.constant.is_zero()
        {
            return Ok((id, coefficient.clone()));
        }
        let unit = combination.unit();
        Ok((self.intern(Key::Sum(combination.times(&unit.recip()))), unit))
    }

    fn product_key(a: Id, b: Id) -> Key {
        if a == b { Key::Power(a, 2) } else { Key::Product(a.min(b), a.max(b)) }
    }

    pub fn has_product(&self, a: Id, b: Id) -> bool {
        self.known.contains_key(&Graph::product_key(a, b))
    }

    pub fn product_node(&mut self, a: Id, b: Id) -> Id {
        self.intern(Graph::product_key(a, b))
    }

    pub fn power_node(&mut self, base: Id, exponent: u32) -> Id {
        if exponent == 1 { base } else { self.intern(Key::Power(base, exponent)) }
    }

    pub fn product(&mut self, a: &Combination, b: &Combination) -> Res<Combination> {
        if a.terms.is_empty() {
            return Ok(b.times(&a.constant));
        }
        if b.terms.is_empty() {
            return Ok(a.times(&b.constant));
        }
        let ((a, a_factor), (b, b_factor)) = (self.node_of(a)?, self.node_of(b)?);
        Ok(Combination::term(self.product_node(a, b), &a_factor * &b_factor))
    }

    pub fn power(&mut self, base: &Combination, exponent: u32) -> Res<Combination> {
        let (base, factor) = self.node_of(base)?;
        Ok(Combination::term(self.power_node(base, exponent), factor.pow(exponent)?))
    }

    /// Completes `values`, which has those of the variables, to estimates for the first `count` nodes.
    pub fn estimate(&self, values: &mut Vec<f64>, count: usize) {
        count_ticks(count / 2);
        values.truncate(self.variables);
        for node in &self.nodes[self.variables..count] {
            let value = match node {
                GraphNode::Variable => 0.0,
                GraphNode::Sum(terms, constant) => {
                    terms.iter().fold(constant.low, |sum, &(id, coefficient)| sum + coefficient.low * values[id])
                }
                GraphNode::Product(a, b) => values[*a] * values[*b],
                GraphNode::Power(base, 2) => values[*base] * values[*base],
                GraphNode::Power(base, exponent) => values[*base].powi(*exponent as i32),
            };
            values.push(value);
        }
    }
}
