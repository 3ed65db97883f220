//! A small dense simplex method in floating point. It only proposes multipliers, so its errors cost time, never truth.
//!
//! Relaxations have few columns and many rows. So a vertex is kept as the constraints that meet in it, one for each
//! column, with the edge along which each is left. Every column has two bounds, which makes a corner of the box a dual
//! feasible start. The dual method finds a feasible vertex, and the primal one goes on to the next objective from
//! there.

use crate::budget::{count_ticks, ticks};

/// Violations, slopes and pivots below these sizes count as rounding errors.
const FEASIBLE: f64 = 1e-9;
const OPTIMAL: f64 = 1e-9;
const LEAST_PIVOT: f64 = 1e-8;

/// `low ≤ Σ coefficient·column ≤ high`, scaled so that the coefficients are about 1.
pub struct Constraint {
    pub terms: Vec<(usize, f64)>,
    pub low: f64,
    pub high: f64,
}

fn dot(terms: &[(usize, f64)], values: &[f64]) -> f64 {
    terms.iter().map(|&(column, coefficient)| coefficient * values[column]).sum()
}

/// Constraints, each with a factor.
pub type Multipliers = Vec<(usize, f64)>;

pub enum Outcome {
    Feasible,
    /// The sum of these multiples has no terms, and bounds that exclude zero.
    Infeasible(Multipliers),
    Unfinished,
}

#[derive(Clone, Copy)]
struct Active {
    constraint: usize,
    /// The way off its bound: 1 from the lower, -1 from the upper, and 0 for an equation.
    away: f64,
}

pub struct Simplex {
    /// The bounds of the columns come first.
    constraints: Vec<Constraint>,
    entries: usize,
    pub point: Vec<f64>,
    active: Vec<Active>,
    is_active: Vec<bool>,
    /// For each active constraint, the direction that raises it by one and keeps the others.
    edges: Vec<f64>,
    /// The objective's slope along each edge.
    costs: Vec<f64>,
    /// The tick at which work stops.
    deadline: u64,
}

impl Simplex {
    /// Starts at the corner that minimises the objective, which has a cost for each column.
    pub fn new(bounds: &[(f64, f64)], objective: Vec<f64>, deadline: u64) -> Simplex {
        let count = bounds.len();
        count_ticks(10 + 3 * count + count * count / 30);
        let mut simplex = Simplex {
            constraints: vec![],
            entries: count,
            point: vec![],
            active: vec![],
            is_active: vec![true; count],
            edges: vec![0.0; count * count],
            costs: objective,
            deadline,
        };
        for (column, &(low, high)) in bounds.iter().enumerate() {
            let away = if simplex.costs[column] >= 0.0 { 1.0 } else { -1.0 };
            simplex.constraints.push(Constraint { terms: vec![(column, 1.0)], low, high });
            simplex.point.push(if away > 0.0 { low } else { high });
            simplex.active.push(Active { constraint: column, away });
            simplex.edges[column * count + column] = 1.0;
        }
        simplex
    }

    pub fn add(&mut self, constraint: Constraint) {
        self.entries += constraint.terms.len();
        self.constraints.push(constraint);
        self.is_active.push(false);
    }

    pub fn value(&self, terms: &[(usize, f64)]) -> f64 {
        dot(terms, &self.point)
    }

    fn edge(&self, position: usize) -> &[f64] {
        &self.edges[position * self.point.len()..][..self.point.len()]
    }

    /// How the sum changes along each edge.
    fn slopes(&self, terms: &[(usize, f64)]) -> Vec<f64> {
        count_ticks(3 + self.point.len() * (2 + terms.len()) / 14);
        (0..self.point.len()).map(|position| dot(terms, self.edge(position))).collect()
    }

    /// Goes along an edge until the entering constraint is at one of its bounds, and makes it active there.
    fn pivot(&mut self, leaving: usize, entering: usize, is_at_low: bool, slopes: &[f64]) {
        let count = self.point.len();
        let Constraint { ref terms, low, high } = self.constraints[entering];
        let distance = if is_at_low { low } else { high } - self.value(terms);
        let edge: Vec<f64> = self.edge(leaving).iter().map(|entry| entry / slopes[leaving]).collect();
        let cost = self.costs[leaving] / slopes[leaving];
        self.point.iter_mut().zip(&edge).for_each(|(value, step)| *value += distance * step);
        let mut changed = 3;
        for (position, &slope) in slopes.iter().enumerate().filter(|(_, slope)| slope.abs() > 1e-14) {
            let own = &mut self.edges[position * count..][..count];
            own.iter_mut().zip(&edge).for_each(|(entry, step)| *entry -= slope * step);
            self.costs[position] -= slope * cost;
            changed += 1;
        }
        count_ticks(5 + changed * (8 + count) / 36);
        self.edges[leaving * count..][..count].copy_from_slice(&edge);
        self.costs[leaving] = cost;
        self.is_active[self.active[leaving].constraint] = false;
        self.is_active[entering] = true;
        let away = match is_at_low {
            _ if high - low < FEASIBLE => 0.0,
            true => 1.0,
            false => -1.0,
        };
        self.active[leaving] = Active { constraint: entering, away };
    }

    /// The constraint that is violated most, and whether it is too low.
    fn most_violated(&self) -> Option<(usize, bool)> {
        count_ticks(self.entries / 10 + self.constraints.len() / 5);
        let (mut worst, mut found) = (FEASIBLE, None);
        for (index, constraint) in self.constraints.iter().enumerate().filter(|&(index, _)| !self.is_active[index]) {
            let value = self.value(&constraint.terms);
            let (lack, excess) = (constraint.low - value, value - constraint.high);
            if lack > worst || excess > worst {
                (worst, found) = (lack.max(excess), Some((index, lack > excess)));
            }
        }
        found
    }

    fn max_pivots(&self) -> usize {
        50 + 10 * self.point.len()
    }

    /// The dual method: from a vertex that is optimal for its own constraints to one that keeps all.
    pub fn make_feasible(&mut self) -> Outcome {
        for _ in 0..self.max_pivots() {
            let Some((entering, is_too_low)) = self.most_violated() else { return Outcome::Feasible };
            if ticks() > self.deadline {
                break;
            }
            let slopes = self.slopes(&self.constraints[entering].terms);
            let wanted = if is_too_low { 1.0 } else { -1.0 };
            let (mut least, mut leaving) = (f64::INFINITY, None);
            for (position, active) in self.active.iter().enumerate() {
                let gain = wanted * active.away * slopes[position];
                // The tolerance sends ties to the larger pivot.
                let price = (active.away * self.costs[position]).max(0.0) + OPTIMAL;
                if gain > LEAST_PIVOT && price < least * gain {
                    (least, leaving) = (price / gain, Some(position));
                }
            }
            let Some(leaving) = leaving else {
                let mut multipliers = self.weigh_active(&slopes, -wanted);
                multipliers.push((entering, -1.0));
                return Outcome::Infeasible(multipliers);
            };
            self.pivot(leaving, entering, is_too_low, &slopes);
        }
        Outcome::Unfinished
    }

    /// The weight of a lower bound has the given sign, and that of an upper bound the other; what has not is noise.
    fn weigh_active(&self, weights: &[f64], sign: f64) -> Multipliers {
        let is_real = |active: &Active, weight: f64| weight.abs() > 1e-13 && sign * active.away * weight >= 0.0;
        let weighted = self.active.iter().zip(weights).filter(|&(active, &weight)| is_real(active, weight));
        weighted.map(|(active, &weight)| (active.constraint, weight)).collect()
    }

    /// The multiples of the active constraints that add up to the objective.
    pub fn multipliers(&self) -> Multipliers {
        self.weigh_active(&self.costs, 1.0)
    }

    /// The first constraint that a move along the edge runs into, and whether at its lower bound.
    fn blocker(&self, leaving: usize) -> Option<(usize, bool)> {
        count_ticks(self.entries / 7 + self.constraints.len() / 4);
        let (edge, Active { constraint: own, away }) = (self.edge(leaving), self.active[leaving]);
        let (mut nearest, mut found) = (f64::INFINITY, None);
        for (index, constraint) in self.constraints.iter().enumerate() {
            if self.is_active[index] && index != own {
                continue;
            }
            let speed = away * dot(&constraint.terms, edge);
            if speed.abs() <= LEAST_PIVOT {
                continue;
            }
            let value = self.value(&constraint.terms);
            let room = if speed < 0.0 { value - constraint.low } else { constraint.high - value }.max(0.0) + FEASIBLE;
            if room < nearest * speed.abs() {
                (nearest, found) = (room / speed.abs(), Some((index, speed < 0.0)));
            }
        }
        found
    }

    /// The primal method, from a feasible vertex. False if it did not reach the minimum.
    pub fn minimise(&mut self, objective: &[(usize, f64)]) -> bool {
        self.costs = self.slopes(objective);
        for _ in 0..self.max_pivots() {
            let descent = |position: usize| -self.active[position].away * self.costs[position];
            let downhill = (0..self.active.len()).filter(|&position| descent(position) > OPTIMAL);
            let Some(leaving) = downhill.max_by(|&a, &b| descent(a).total_cmp(&descent(b))) else { return true };
            let Some((entering, is_at_low)) = self.blocker(leaving).filter(|_| ticks() <= self.deadline) else { break };
            let slopes = self.slopes(&self.constraints[entering].terms);
            self.pivot(leaving, entering, is_at_low, &slopes);
        }
        false
    }
}
