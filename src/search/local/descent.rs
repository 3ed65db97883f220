//! Levenberg-Marquardt descent on the squared violations. A disjunction counts its nearest case.

use super::SOLVED;
use super::float_formula::{ClauseNode, Condition, FloatFormula};
use crate::algebra::{Matrix, Signs};
use crate::budget::{Res, charge, count_ticks, recurse};

/// A strict inequality has to hold by at least this margin.
const LEAST_MARGIN: f64 = 1e-6;

pub struct Descent<'a> {
    pub float_formula: &'a FloatFormula,
    /// How far inside its bound an inequality should be.
    pub margin: f64,
}

impl Descent<'_> {
    /// How far the condition's value is from where it should be, with a sign.
    fn residual(&self, condition: &Condition, values: &[f64]) -> f64 {
        let value = condition.poly.at(values);
        // A weak bound on one variable survives rounding without a margin.
        let is_plain_bound = condition.poly.terms.iter().map(|term| term.factors.len()).sum::<usize>() == 1;
        let margin = match condition.signs.contains(0) {
            true if is_plain_bound => 0.0,
            true => self.margin,
            false => self.margin.max(LEAST_MARGIN),
        };
        match condition.signs & Signs::NE {
            _ if value.is_nan() => f64::INFINITY,
            Signs::NONE => value,
            Signs::GT => (value - margin).min(0.0),
            Signs::LT => (value + margin).max(0.0),
            _ if value.abs() < margin => value - margin.copysign(value),
            _ => 0.0,
        }
    }

    fn violation(&self, node: &ClauseNode, values: &[f64], active: &mut Vec<(usize, f64)>) -> f64 {
        match node {
            ClauseNode::Leaf(index) => {
                let condition = &self.float_formula.conditions[*index];
                let residual = self.residual(condition, values);
                if residual != 0.0 || condition.signs == Signs::EQ {
                    active.push((*index, residual));
                }
                residual * residual
            }
            ClauseNode::And(parts) => parts.iter().map(|part| recurse(|| self.violation(part, values, active))).sum(),
            ClauseNode::Or(parts) => {
                let (start, mut least) = (active.len(), f64::INFINITY);
                for part in parts {
                    let middle = active.len();
                    let violation = recurse(|| self.violation(part, values, active));
                    if violation < least {
                        least = violation;
                        active.drain(start..middle);
                    } else {
                        active.truncate(middle);
                    }
                }
                least
            }
        }
    }

    fn measure(&self, values: &[f64]) -> (f64, Vec<(usize, f64)>) {
        let mut active = Vec::new();
        (self.float_formula.clauses.iter().map(|clause| self.violation(clause, values, &mut active)).sum(), active)
    }

    /// `JᵀJ`, lower triangle, and `-Jᵀr`, over the variables that have a slot.
    fn normal_equations(
        &self,
        values: &[f64],
        active: &[(usize, f64)],
        slots: &[Option<usize>],
        n: usize,
    ) -> Res<(Matrix, Vec<f64>)> {
        let (mut matrix, mut downhill, mut gradient) = (Matrix::zero(n), vec![0.0; n], vec![0.0; n]);
        for &(index, residual) in active {
            for term in &self.float_formula.conditions[index].poly.terms {
                charge(1 + term.factors.len().pow(2) / 3)?;
                for (i, slot) in term.factors.iter().enumerate().filter_map(|(i, &var)| Some((i, slots[var as usize]?)))
                {
                    let others = term.factors[..i].iter().chain(&term.factors[i + 1..]);
                    gradient[slot] += others.fold(term.coefficient, |product, &var| product * values[var as usize]);
                }
            }
            let touched: Vec<usize> = (0..n).filter(|&slot| gradient[slot] != 0.0).collect();
            count_ticks(5 + (n + touched.len().pow(2)) / 12);
            for (k, &i) in touched.iter().enumerate() {
                downhill[i] -= gradient[i] * residual;
                let row = matrix.row_mut(i);
                touched[..=k].iter().for_each(|&j| row[j] += gradient[i] * gradient[j]);
            }
            gradient.fill(0.0);
        }
        Ok((matrix, downhill))
    }

    /// Moves the variables that are not fixed, and returns the violation that is left.
    pub fn run(&self, values: &mut Vec<f64>, is_fixed: &[bool], max_steps: usize) -> Res<f64> {
        let free: Vec<usize> = (0..values.len()).filter(|&var| !is_fixed[var]).collect();
        let slots: Vec<Option<usize>> = (0..values.len()).map(|var| free.binary_search(&var).ok()).collect();
        let (mut violation, mut active) = self.measure(values);
        let (mut damping, mut stalled) = (0.1, 0);
        for _ in 0..max_steps {
            charge(50)?;
            if violation <= SOLVED * 1e-4 || !violation.is_finite() || stalled > 8 {
                break;
            }
            let (matrix, downhill) = self.normal_equations(values, &active, &slots, free.len())?;
            let step = matrix.solve_damped(downhill, damping * violation.sqrt().clamp(1e-9, 1e3))?;
            let mut moved = values.clone();
            free.iter().zip(step).for_each(|(&var, change)| moved[var] += change);
            let (new_violation, new_active) = self.measure(&moved);
            stalled = if new_violation < 0.98 * violation { 0 } else { stalled + 1 };
            if new_violation < violation {
                (*values, violation, active, damping) = (moved, new_violation, new_active, damping / 3.0);
            } else {
                damping *= 8.0;
            }
        }
        Ok(violation)
    }
}
