//! Krawczyk's operator, for as many equations as variables or more ("Newton-Algorithmen zur Bestimmung von Nullstellen
//! mit Fehlerschranken", 1969).
//!
//! For any matrix `Y`, a zero `x` of `f` is a fixed point of `x - Y·f(x)`. By the mean value theorem it then lies in
//! `c - Y·f(c) + (I - Y·J)·(X - c)`, where `J` holds the derivatives on the box `X`. With `Y` near the inverse of `J`,
//! that excludes boxes close to a zero, and shrinks one around a zero quadratically. If it maps the box into its
//! interior, there is exactly one zero.

use super::graph::Id;
use super::narrow::{Narrower, Pruned};
use super::problem::{Condition, Problem};
use super::taylor::Enclosure;
use crate::algebra::numeric::matrix::pivot_on;
use crate::algebra::{Interval, Signs};
use crate::budget::count_ticks;

/// Krawczyk's operator takes cubic time, so it is not applied to more equations than this.
const MAX_EQUATIONS: usize = 100;

struct Equation {
    enclosure: Enclosure,
    /// The positions of its variables among all unknowns.
    columns: Vec<usize>,
}

/// Contracts the box, and tells whether the equations have isolated a point in it.
pub fn contract(problem: &Problem, duties: &[usize], narrower: &mut Narrower) -> Pruned<bool> {
    let Some((unknowns, equations)) = system(problem, duties, narrower.ranges) else { return Ok(false) };
    let Some(inverse) = left_inverse(&equations, unknowns.len()) else { return Ok(false) };
    // An enclosure's centre depends on the variable's range alone, so all equations agree on it.
    let mut centres = vec![Interval::ZERO; unknowns.len()];
    for Equation { enclosure, columns } in &equations {
        columns.iter().zip(&enclosure.centres).for_each(|(&column, &centre)| centres[column] = Interval::point(centre));
    }
    let mut is_isolated = true;
    for (row, weights) in inverse.iter().enumerate() {
        let mut image = centres[row];
        let mut factors = vec![Interval::ZERO; unknowns.len()];
        factors[row] = Interval::ONE;
        for (Equation { enclosure, columns }, &weight) in equations.iter().zip(weights) {
            count_ticks(1 + columns.len() / 2);
            let weight = Interval::point(weight);
            image = image.sub(enclosure.at_centre.mul(weight));
            for (&column, derivative) in columns.iter().zip(&enclosure.gradient) {
                factors[column] = factors[column].sub(derivative.mul(weight));
            }
        }
        count_ticks(unknowns.len());
        for (column, &id) in unknowns.iter().enumerate() {
            image = image.add(factors[column].mul(narrower.ranges[id].sub(centres[column])));
        }
        let range = narrower.ranges[unknowns[row]];
        is_isolated &= range.low < image.low && image.high < range.high;
        narrower.restrict(unknowns[row], image)?;
    }
    Ok(is_isolated)
}

/// The unknowns and the equations, if those are enough.
fn system(problem: &Problem, duties: &[usize], ranges: &[Interval]) -> Option<(Vec<Id>, Vec<Equation>)> {
    let conditions = duties.iter().map(|&index| &problem.conditions[index]);
    let conditions: Vec<&Condition> = conditions.filter(|condition| condition.signs == Signs::EQ).collect();
    let mut unknowns: Vec<Id> = conditions.iter().flat_map(|condition| &condition.variables).copied().collect();
    count_ticks(unknowns.len());
    unknowns.sort_unstable();
    unknowns.dedup();
    if !(unknowns.len().max(1)..=MAX_EQUATIONS).contains(&conditions.len()) {
        return None;
    }
    let mut equations = Vec::new();
    for condition in conditions {
        let enclosure = condition.taylor.as_ref()?.enclose(&condition.variables, ranges)?;
        let columns = condition.variables.iter().map(|id| unknowns.partition_point(|other| other < id)).collect();
        equations.push(Equation { enclosure, columns });
    }
    Some((unknowns, equations))
}

/// An estimate of a left inverse of the slopes, by Gauss-Jordan elimination. Its entries are finite.
fn left_inverse(equations: &[Equation], unknowns: usize) -> Option<Vec<Vec<f64>>> {
    let mut rows = Vec::new();
    for (index, Equation { enclosure, columns }) in equations.iter().enumerate() {
        let largest = enclosure.slopes.iter().fold(f64::MIN_POSITIVE, |largest, slope| slope.abs().max(largest));
        let mut row = vec![0.0; unknowns + equations.len()];
        columns.iter().zip(&enclosure.slopes).for_each(|(&column, slope)| row[column] = slope / largest);
        row[unknowns + index] = 1.0 / largest;
        rows.push(row);
    }
    for column in 0..unknowns {
        count_ticks(5 + rows.len() * (2 + rows.len() / 12));
        let best = (column..rows.len()).max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()))?;
        rows.swap(column, best);
        pivot_on(&mut rows, column, column);
        if !rows[column].iter().all(|entry| entry.is_finite()) {
            return None;
        }
    }
    let inverse: Vec<Vec<f64>> = rows[..unknowns].iter().map(|row| row[unknowns..].to_vec()).collect();
    inverse.iter().flatten().all(|entry| entry.is_finite()).then_some(inverse)
}
