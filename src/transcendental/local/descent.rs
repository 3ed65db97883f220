//! Levenberg and Marquardt's method on the atoms that are violated. Each disjunction counts by its nearest member.

use crate::algebra::{Interval, Matrix, Signs};
use crate::budget::{Res, charge};
use crate::symbolic::{Assuming, Expr, Slot, Step, Tape, Unknowns};
use rustc_hash::FxHashMap;

/// Inequalities are aimed at with these margins in turn, so that a point has room where there is any.
const MARGINS: [f64; 4] = [1e-2, 1e-5, 1e-9, 0.0];
const MAX_STEPS: usize = 120;
/// So many steps in a row may gain little.
const PATIENCE: usize = 6;
/// A distance from an equation, or from an inequality that leaves no room, that counts as none.
const NEGLIGIBLE: f64 = 1e-13;
/// The violation of an atom that has no value.
const UNDEFINED: f64 = 1e10;
/// The normal equations are dense, so more variables take too long.
const MAX_VARIABLES: usize = 1500;

pub struct Descent {
    pub tape: Tape,
    pub root: Slot,
    /// Of the variables.
    pub ranges: Vec<Interval>,
    pub is_discrete: Vec<bool>,
    /// The variables that are to stay as they are.
    pub is_fixed: Vec<bool>,
    cones: FxHashMap<Slot, Vec<Slot>>,
    scratch: Vec<f64>,
}

/// An atom, linearised. Its argument times `scale` is about the distance from its zeros.
pub struct Row {
    pub slot: Slot,
    pub signs: Signs,
    pub scale: f64,
    pub gradient: Vec<(Slot, f64)>,
}

impl Row {
    /// How far the value is from where the atom holds with the margin.
    fn residual(&self, values: &[f64], margin: f64) -> f64 {
        let value = values[self.slot] * self.scale;
        match self.signs {
            _ if value.is_nan() => UNDEFINED,
            Signs::EQ => value,
            Signs::NE if value != 0.0 => 0.0,
            Signs::LE | Signs::LT => (value + margin).max(0.0),
            _ => (value - margin).min(0.0),
        }
    }
}

fn squares(rows: &[Row], values: &[f64], margin: f64) -> f64 {
    rows.iter().map(|row| row.residual(values, margin).powi(2)).sum()
}

/// For each condition on the tape, how far it is from being true.
pub fn violations(tape: &Tape, values: &[f64]) -> Vec<f64> {
    let mut violations = vec![0.0; values.len()];
    for (slot, step) in tape.steps.iter().enumerate() {
        violations[slot] = match step {
            Step::Atom(..) if values[slot] > 0.0 => 0.0,
            Step::Atom(arg, signs, _) => {
                values[*arg].abs().min(UNDEFINED) + if signs.contains(0) { 0.0 } else { 1e-12 }
            }
            Step::Junction { is_and: true, members } => members.iter().map(|&own| violations[own]).sum(),
            Step::Junction { members, .. } => members.iter().map(|&own| violations[own]).fold(f64::INFINITY, f64::min),
            _ => 0.0,
        };
    }
    violations
}

impl Descent {
    pub fn new(condition: &Expr, unknowns: &Unknowns, known: &Assuming) -> Res<Descent> {
        let (vars, mut tape) = (condition.vars(), Tape::new(condition.vars()));
        Ok(Descent {
            root: tape.add(condition)?,
            tape,
            ranges: vars.iter().map(|&var| known.range_of(var)).collect(),
            is_discrete: vars.iter().map(|&var| unknowns.is_discrete(var)).collect(),
            is_fixed: vec![false; vars.len()],
            cones: FxHashMap::default(),
            scratch: vec![],
        })
    }

    /// The atoms of one way to make the condition true, which takes the members that are violated least.
    pub fn nearest_atoms(&self, values: &[f64]) -> Vec<Slot> {
        let violations = violations(&self.tape, values);
        let (mut open, mut atoms, mut is_seen) = (vec![self.root], Vec::new(), vec![false; self.root + 1]);
        while let Some(slot) = open.pop() {
            match &self.tape.steps[slot] {
                _ if std::mem::replace(&mut is_seen[slot], true) => {}
                Step::Junction { is_and: true, members } => open.extend(members),
                Step::Junction { members, .. } => {
                    open.extend(members.iter().min_by(|&&a, &&b| violations[a].total_cmp(&violations[b])))
                }
                _ => atoms.push(slot),
            }
        }
        atoms
    }

    pub fn rows(&mut self, values: &[f64]) -> Vec<Row> {
        let mut rows = Vec::new();
        for atom in self.nearest_atoms(values) {
            let Step::Atom(slot, signs, _) = self.tape.steps[atom] else { continue };
            let cone = self.cones.entry(slot).or_insert_with(|| self.tape.cone(slot));
            let gradient = self.tape.estimate_gradient(cone, values, &mut self.scratch);
            let steepness =
                gradient.iter().map(|&(var, slope)| (slope * values[var].abs().max(1.0)).powi(2)).sum::<f64>().sqrt();
            rows.push(Row {
                slot,
                signs,
                scale: 1.0 / steepness.max(1e-3 * values[slot].abs()).clamp(1e-100, 1e300),
                gradient,
            });
        }
        rows
    }

    /// Integers are first let go, and then rounded and held.
    pub fn solve(&mut self, start: Vec<f64>) -> Res<Option<Vec<f64>>> {
        if self.ranges.len() > MAX_VARIABLES || self.ranges.iter().any(|own| own.is_empty()) {
            return charge(1000).map(|()| None);
        }
        let mut point = start;
        if self.is_discrete.iter().zip(&self.is_fixed).any(|(&is_discrete, &is_fixed)| is_discrete && !is_fixed) {
            self.descend(&mut point)?;
        }
        let free = self.is_fixed.clone();
        for var in (0..point.len()).filter(|&var| self.is_discrete[var]) {
            (point[var], self.is_fixed[var]) = (point[var].round(), true);
        }
        let is_solved = self.descend(&mut point);
        self.is_fixed = free;
        Ok(is_solved?.then_some(point))
    }

    /// Whether the point has come to satisfy the condition.
    fn descend(&mut self, point: &mut Vec<f64>) -> Res<bool> {
        let count = self.ranges.len();
        let mut values: Vec<f64> =
            point.iter().zip(&self.ranges).map(|(own, range)| own.max(range.low).min(range.high)).collect();
        self.tape.estimate(&mut values);
        let (mut damping, mut stalls, mut level, mut is_solved) = (1e-3, 0, 0, false);
        for is_first in (0..MAX_STEPS).map(|step| step == 0) {
            charge(20 + self.root / 2)?;
            let rows = self.rows(&values);
            let is_met = |row: &Row| match row.residual(&values, 0.0).abs() {
                distance if row.signs == Signs::EQ || (level == MARGINS.len() - 1 && row.signs.contains(0)) => {
                    distance <= NEGLIGIBLE
                }
                distance => distance == 0.0 && (row.signs.contains(0) || values[row.slot] != 0.0),
            };
            if rows.iter().all(is_met) {
                is_solved = true;
                break;
            }
            // A start that is nearly a solution is not pulled far away from it.
            while is_first && level + 2 < MARGINS.len() && MARGINS[level] > 1e3 * squares(&rows, &values, 0.0).sqrt() {
                level += 1;
            }
            let before = squares(&rows, &values, MARGINS[level]);
            let after = self.step(&rows, &mut values, MARGINS[level], &mut damping)?;
            let is_at_rest = after >= before * (1.0 - 1e-4);
            stalls = if after > 0.8 * before { stalls + 1 } else { 0 };
            let is_within_margin =
                squares(&rows, &values, 0.0).sqrt() <= 10.0 * MARGINS[level] * (rows.len() as f64).sqrt();
            if is_within_margin && level + 1 < MARGINS.len() && (is_at_rest || stalls > 1) {
                (level, stalls, damping) = (level + 1, 0, damping.min(1e-3));
            } else if is_at_rest || stalls > PATIENCE + count / 2 {
                // Rounding keeps a badly scaled equation from getting any closer.
                is_solved = level + 1 == MARGINS.len() && after.sqrt() <= 1e3 * NEGLIGIBLE;
                break;
            }
        }
        values.truncate(count);
        *point = values;
        Ok(is_solved)
    }

    /// Takes one step that gains, if any does, and returns the sum of squares after it.
    fn step(&mut self, rows: &[Row], values: &mut Vec<f64>, margin: f64, damping: &mut f64) -> Res<f64> {
        let count = self.ranges.len();
        let units: Vec<f64> = values[..count].iter().map(|own| own.abs().max(1.0)).collect();
        let is_active = |row: &&Row| row.signs == Signs::EQ || row.residual(values, margin) != 0.0;
        let active: Vec<&Row> = rows.iter().filter(is_active).filter(|row| !values[row.slot].is_nan()).collect();
        let mut descent = vec![0.0; count];
        for row in &active {
            let residual = row.residual(values, margin);
            row.gradient.iter().for_each(|&(var, slope)| descent[var] -= residual * slope * row.scale * units[var]);
        }
        let is_blocked = |var: Slot| {
            if descent[var] < 0.0 {
                values[var] <= self.ranges[var].low
            } else {
                values[var] >= self.ranges[var].high && descent[var] > 0.0
            }
        };
        let is_free: Vec<bool> = (0..count).map(|var| !self.is_fixed[var] && !is_blocked(var)).collect();
        let mut normal = Matrix::large(count)?;
        for row in &active {
            charge(1 + row.gradient.len().pow(2) / 8)?;
            let slopes = || {
                row.gradient
                    .iter()
                    .filter(|own| is_free[own.0])
                    .map(|&(var, slope)| (var, slope * row.scale * units[var]))
            };
            slopes().for_each(|(i, own)| slopes().for_each(|(j, other)| normal[(i, j)] += own * other));
        }
        descent.iter_mut().zip(&is_free).filter(|(_, is_free)| !**is_free).for_each(|(own, _)| *own = 0.0);
        let before = squares(rows, values, margin);
        for _ in 0..8 {
            let step = normal.clone().solve_damped(descent.clone(), *damping * before.sqrt().min(1.0) + 1e-16)?;
            let moved =
                |var: Slot| (values[var] + step[var] * units[var]).max(self.ranges[var].low).min(self.ranges[var].high);
            let mut next: Vec<f64> = (0..count).map(moved).collect();
            self.tape.estimate(&mut next);
            let after = squares(rows, &next, margin);
            if after < before && next[..count].iter().all(|own| own.is_finite()) {
                (*values, *damping) = (next, (*damping / 8.0).max(1e-12));
                return Ok(after);
            }
            *damping = (*damping * 10.0).max(1e-6);
        }
        Ok(before)
    }
}
