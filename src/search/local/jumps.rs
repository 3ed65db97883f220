//! Cell jumps with clause weights, after Li, Xia and Zhao, "Local Search for Solving Satisfiability of
//! Polynomial Formulas" (2023). A move takes one variable across a root of a false atom. Where no move
//! helps, the false clauses gain weight.

use super::float_formula::{ClauseNode, FloatFormula};
use crate::algebra::{Random, Signs};
use crate::budget::{Res, charge, count_ticks, recurse};
use smallvec::SmallVec;
use std::ops::Range;

/// One step looks at this many false clauses, and at this many variables in each.
const SAMPLED_CLAUSES: usize = 3;
const SAMPLED_VARS: usize = 8;
/// The search restarts after this many steps without a gain, besides five for each variable.
const STEPS_WITHOUT_GAIN: u64 = 500;
/// A value smaller than this counts as zero.
const ROUNDING_NOISE: f64 = 1e-11;

type Coefficients = SmallVec<[f64; 4]>;

/// Where a variable occurs: a condition and its terms that hold the variable.
struct Occurrence {
    clause: usize,
    condition: usize,
    terms: Vec<usize>,
}

#[derive(Default)]
pub struct Jumps {
    /// For each variable, in ascending order of clauses.
    occurrences: Vec<Vec<Occurrence>>,
    conditions_of: Vec<Range<usize>>,
    values: Vec<f64>,
    sums: Vec<f64>,
    weights: Vec<f64>,
    holds: Vec<bool>,
    frozen_until: Vec<u64>,
    steps: u64,
    last_gain: u64,
    fewest_false: usize,
    best: (usize, Vec<f64>),
}

fn satisfies(signs: Signs, value: f64) -> bool {
    !value.is_nan() && signs.contains(i8::from(value > ROUNDING_NOISE) - i8::from(value < -ROUNDING_NOISE))
}

fn horner(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, c| sum * x + c)
}

/// The real roots at which the polynomial changes sign, found between those of its derivative.
fn crossings(coefficients: &[f64]) -> Coefficients {
    let Some(degree) = coefficients.iter().rposition(|&c| c != 0.0).filter(|degree| (1..=12).contains(degree)) else {
        return Coefficients::new();
    };
    if degree == 1 {
        return smallvec::smallvec![-coefficients[0] / coefficients[1]];
    }
    count_ticks(30 * degree * degree);
    let bound = 1.0 + coefficients[..degree].iter().map(|c| (c / coefficients[degree]).abs()).fold(0.0, f64::max);
    let derivative: Coefficients = (1..=degree).map(|i| coefficients[i] * i as f64).collect();
    let ends: Coefficients = [-bound].into_iter().chain(crossings(&derivative)).chain([bound]).collect();
    let is_negative = |x: f64| horner(coefficients, x) < 0.0;
    let bisect = |(low, high): (f64, f64), _| {
        if is_negative(low.midpoint(high)) == is_negative(low) {
            (low.midpoint(high), high)
        } else {
            (low, low.midpoint(high))
        }
    };
    ends.windows(2)
        .filter(|pair| is_negative(pair[0]) != is_negative(pair[1]))
        .map(|pair| (0..70).fold((pair[0], pair[1]), bisect).0)
        .collect()
}

impl Jumps {
    pub fn new(float_formula: &FloatFormula) -> Res<Jumps> {
        let count = float_formula.vars.len();
        let mut occurrences: Vec<Vec<Occurrence>> = (0..count).map(|_| Vec::new()).collect();
        let mut conditions_of: Vec<Range<usize>> = Vec::new();
        for (clause, node) in float_formula.clauses.iter().enumerate() {
            let start = conditions_of.last().map_or(0, |range| range.end);
            conditions_of.push(start..start + leaf_count(node));
            for condition in conditions_of[clause].clone() {
                for (i, term) in float_formula.conditions[condition].poly.terms.iter().enumerate() {
                    charge(5 * term.factors.len())?;
                    for run in term.factors.chunk_by(|a, b| a == b) {
                        match occurrences[run[0] as usize].last_mut().filter(|last| last.condition == condition) {
                            Some(last) => last.terms.push(i),
                            None => occurrences[run[0] as usize].push(Occurrence { clause, condition, terms: vec![i] }),
                        }
                    }
                }
            }
        }
        let (frozen_until, best) = (vec![0; count], (usize::MAX, vec![]));
        let mut jumps = Jumps { occurrences, conditions_of, frozen_until, best, ..Jumps::default() };
        jumps.restart(float_formula, &mut Random::new(0));
        Ok(jumps)
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub fn best(&self) -> &[f64] {
        &self.best.1
    }

    pub fn restart(&mut self, float_formula: &FloatFormula, random: &mut Random) {
        let ones = if self.steps == 0 { 0.0 } else { random.unit().powi(2) };
        self.values = float_formula
            .ranges
            .iter()
            .map(|&(low, high)| f64::from(random.unit() < ones).max(low).min(high))
            .collect();
        self.sums = float_formula.conditions.iter().map(|condition| condition.poly.at(&self.values)).collect();
        self.holds = float_formula.clauses.iter().map(|clause| self.is_true(clause, float_formula)).collect();
        self.weights = vec![1.0; self.holds.len()];
        self.steps += 1;
        (self.last_gain, self.fewest_false) = (self.steps, usize::MAX);
    }

    fn is_true(&self, node: &ClauseNode, float_formula: &FloatFormula) -> bool {
        count_ticks(1);
        match node {
            ClauseNode::Leaf(index) => satisfies(float_formula.conditions[*index].signs, self.sums[*index]),
            ClauseNode::And(parts) => recurse(|| parts.iter().all(|part| self.is_true(part, float_formula))),
            ClauseNode::Or(parts) => recurse(|| parts.iter().any(|part| self.is_true(part, float_formula))),
        }
    }

    /// The condition as a polynomial in one variable.
    fn along(&self, var: usize, occurrence: &Occurrence, float_formula: &FloatFormula) -> Coefficients {
        count_ticks(3 + occurrence.terms.len());
        let mut coefficients: Coefficients = smallvec::smallvec![0.0, 0.0];
        for &term in &occurrence.terms {
            let term = &float_formula.conditions[occurrence.condition].poly.terms[term];
            count_ticks(term.factors.len() / 8);
            let (mut degree, mut product) = (0, term.coefficient);
            for &factor in &term.factors {
                if factor as usize == var { degree += 1 } else { product *= self.values[factor as usize] }
            }
            coefficients.resize(coefficients.len().max(degree + 1), 0.0);
            coefficients[degree] += product;
        }
        coefficients[0] = self.sums[occurrence.condition] - horner(&coefficients, self.values[var]);
        coefficients
    }

    /// The best value for the variable among those that make the condition true, with the weight it gains.
    fn best_jump(
        &mut self,
        var: usize,
        condition: usize,
        float_formula: &FloatFormula,
        random: &mut Random,
    ) -> Option<(f64, f64)> {
        let own = self.along(var, self.occurrences[var].iter().find(|o| o.condition == condition)?, float_formula);
        let (low, high) = float_formula.ranges[var];
        let near = |root: f64| {
            let simple = [root.floor(), root.ceil(), root.floor() - 1.0, root.ceil() + 1.0, root.floor() + 0.5];
            let exact = ((root * 720.0 - (root * 720.0).round()).abs() < 1e-9).then_some(root);
            simple
                .into_iter()
                .chain(exact)
                .chain([root.max(low).midpoint(low), root.min(high).midpoint(high)].map(|x| (x * 64.0).round() / 64.0))
        };
        let is_useful = |&x: &f64| {
            let has_sort = x.fract() == 0.0 || !float_formula.is_integer[var];
            has_sort
                && x.abs() < 1e6
                && low <= x
                && x <= high
                && satisfies(float_formula.conditions[condition].signs, horner(&own, x))
        };
        let mut targets: Coefficients = crossings(&own).into_iter().flat_map(near).filter(is_useful).collect();
        targets.sort_by(f64::total_cmp);
        targets.dedup();
        if targets.is_empty() {
            return None;
        }
        let lines: Vec<Coefficients> =
            self.occurrences[var].iter().map(|occurrence| self.along(var, occurrence, float_formula)).collect();
        let saved: Vec<f64> = self.occurrences[var].iter().map(|occurrence| self.sums[occurrence.condition]).collect();
        let scored = targets.into_iter().map(|target| {
            self.occurrences[var]
                .iter()
                .zip(&lines)
                .for_each(|(o, line)| self.sums[o.condition] = horner(line, target));
            let clauses = self.occurrences[var].chunk_by(|a, b| a.clause == b.clause).map(|run| run[0].clause);
            let gain = |clause: usize| {
                self.weights[clause]
                    * (f64::from(self.is_true(&float_formula.clauses[clause], float_formula))
                        - f64::from(self.holds[clause]))
            };
            // Ties go to small whole numbers, which keep the arithmetic exact and the models simple.
            let blemish = 0.2 * f64::from(target.fract() != 0.0) + 0.02 * target.abs().ln_1p() + 0.05 * random.unit();
            (clauses.map(gain).sum::<f64>() - blemish, target)
        });
        let best = scored.max_by(|a, b| a.0.total_cmp(&b.0));
        self.occurrences[var].iter().zip(saved).for_each(|(occurrence, sum)| self.sums[occurrence.condition] = sum);
        best
    }

    fn random_var(&self, condition: usize, float_formula: &FloatFormula, random: &mut Random) -> Option<usize> {
        let terms = &float_formula.conditions[condition].poly.terms;
        let factors = &terms[random.below(terms.len())].factors;
        factors.get(random.below(factors.len())).map(|&var| var as usize)
    }

    fn set(&mut self, var: usize, value: f64, float_formula: &FloatFormula) {
        self.values[var] = value;
        self.occurrences[var]
            .iter()
            .for_each(|o| self.sums[o.condition] = float_formula.conditions[o.condition].poly.at(&self.values));
        for i in 0..self.occurrences[var].len() {
            let clause = self.occurrences[var][i].clause;
            self.holds[clause] = self.is_true(&float_formula.clauses[clause], float_formula);
        }
    }

    /// Returns when every clause seems to hold.
    pub fn run(&mut self, float_formula: &FloatFormula, random: &mut Random) -> Res<()> {
        loop {
            charge(20 + self.holds.len() / 6)?;
            let failing: Vec<usize> = (0..self.holds.len()).filter(|&clause| !self.holds[clause]).collect();
            if failing.len() < self.best.0 {
                self.best = (failing.len(), self.values.clone());
            }
            if failing.len() < self.fewest_false {
                (self.fewest_false, self.last_gain) = (failing.len(), self.steps);
            }
            if failing.is_empty() {
                return Ok(());
            }
            self.step(&failing, float_formula, random);
            if self.steps - self.last_gain > STEPS_WITHOUT_GAIN + 5 * self.values.len() as u64 {
                self.restart(float_formula, random);
            }
        }
    }

    fn step(&mut self, failing: &[usize], float_formula: &FloatFormula, random: &mut Random) {
        self.steps += 1;
        let (mut best, mut bystander) = (None::<(f64, f64, usize)>, None);
        for _ in 0..SAMPLED_CLAUSES.min(failing.len()) {
            let conditions = self.conditions_of[failing[random.below(failing.len())]].clone();
            let mut tried = SmallVec::<[(usize, usize); SAMPLED_VARS]>::new();
            for _ in 0..SAMPLED_VARS.min(8 * conditions.len()) {
                let condition = conditions.start + random.below(conditions.len());
                let Some(var) = self.random_var(condition, float_formula, random) else { continue };
                if satisfies(float_formula.conditions[condition].signs, self.sums[condition])
                    || self.frozen_until[var] > self.steps
                    || tried.contains(&(condition, var))
                {
                    continue;
                }
                tried.push((condition, var));
                match self.best_jump(var, condition, float_formula, random) {
                    Some((gain, value)) if best.is_none_or(|best| gain > best.0) => best = Some((gain, value, var)),
                    Some(_) => {}
                    None => bystander = Some(var),
                }
            }
        }
        if best.is_none_or(|best| best.0 <= 0.0) {
            failing.iter().for_each(|&clause| self.weights[clause] += 1.0);
        }
        // A product of several zeros cannot be moved by one variable, so one of them is changed blindly.
        let blind = bystander.map(|var| {
            let (low, high) = float_formula.ranges[var];
            (0.0, [0f64, 1.0, 1.0, 2.0, -1.0][random.below(5)].max(low).min(high), var)
        });
        let chosen = match best {
            Some(best) if best.0 > -0.5 || random.below(20) == 0 => Some(best),
            Some(_) if random.below(5) > 0 => None,
            _ => blind,
        };
        if let Some((_, value, var)) = chosen {
            self.set(var, value, float_formula);
            self.frozen_until[var] = self.steps + 2 + random.below(3) as u64;
        }
    }
}

fn leaf_count(node: &ClauseNode) -> usize {
    match node {
        ClauseNode::Leaf(_) => 1,
        ClauseNode::And(parts) | ClauseNode::Or(parts) => recurse(|| parts.iter().map(leaf_count).sum()),
    }
}
