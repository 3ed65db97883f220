//! A formula compiled for floating point. A Boolean is a real variable that is true when positive.

use crate::algebra::{FloatPoly, Poly, Random, Signs, Var};
use crate::budget::{Res, recurse};
use crate::formula::{Formula, Ranges, Variables};

pub struct Condition {
    pub poly: FloatPoly,
    pub signs: Signs,
}

pub enum ClauseNode {
    Leaf(usize),
    And(Vec<ClauseNode>),
    Or(Vec<ClauseNode>),
}

pub struct FloatFormula {
    pub vars: Vec<Var>,
    pub is_boolean: Vec<bool>,
    pub is_integer: Vec<bool>,
    /// Bounds that every solution keeps.
    pub ranges: Vec<(f64, f64)>,
    pub conditions: Vec<Condition>,
    pub clauses: Vec<ClauseNode>,
}

impl FloatFormula {
    pub fn new(formula: &Formula, fresh: &Variables) -> Res<FloatFormula> {
        let vars = formula.vars();
        let bounds = Ranges::of(formula.facts(), 3)?.unwrap_or_default();
        let range = |&var: &Var| match bounds.get(var) {
            range if fresh.is_integer(var) => (range.low.ceil(), range.high.floor()),
            range => (range.low, range.high),
        };
        let (ranges, is_integer) =
            (vars.iter().map(range).collect(), vars.iter().map(|&var| fresh.is_integer(var)).collect());
        let mut float_formula = FloatFormula {
            is_boolean: vec![false; vars.len()],
            is_integer,
            vars,
            ranges,
            conditions: vec![],
            clauses: vec![],
        };
        float_formula.clauses =
            formula.conjuncts().iter().map(|part| float_formula.compile(part)).collect::<Res<_>>()?;
        Ok(float_formula)
    }

    fn index(&self, var: Var) -> usize {
        self.vars.partition_point(|&other| other < var)
    }

    fn compile(&mut self, formula: &Formula) -> Res<ClauseNode> {
        match formula {
            Formula::Atom(atom) => self.leaf(&atom.poly, atom.signs),
            Formula::Bool(var, value) => {
                let index = self.index(*var);
                self.is_boolean[index] = true;
                self.leaf(&Poly::var(*var), if *value { Signs::GT } else { Signs::LE })
            }
            _ => {
                let parts = formula.children().iter().map(|part| recurse(|| self.compile(part))).collect::<Res<_>>()?;
                Ok(if formula.is_and() { ClauseNode::And(parts) } else { ClauseNode::Or(parts) })
            }
        }
    }

    /// Scales by a power of two, which keeps small integer arithmetic exact.
    fn leaf(&mut self, poly: &Poly, signs: Signs) -> Res<ClauseNode> {
        let scale =
            poly.terms().iter().filter(|term| !term.0.is_one()).map(|term| term.1.bits()).max().unwrap_or(1) - 1;
        self.conditions.push(Condition { poly: poly.to_float(&self.vars, scale)?, signs });
        Ok(ClauseNode::Leaf(self.conditions.len() - 1))
    }

    pub fn random_start(&self, spread: f64, random: &mut Random) -> Vec<f64> {
        let draw = |&(low, high): &(f64, f64)| {
            let centre = 0f64.max(low).min(high);
            let (low, high) = (low.max(centre - spread), high.min(centre + spread));
            low + (high - low) * random.unit()
        };
        self.ranges.iter().map(draw).collect()
    }
}
