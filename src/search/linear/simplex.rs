//! The incremental simplex of Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for DPLL(T)" (2006).
//!
//! A slack variable without bounds constrains nothing, so its row is dropped instead of being pivoted, and
//! rebuilt from its definition when a bound arrives.

use super::delta::Delta;
use super::tableau::{Column, Entries, Tableau, TableauRow};
use crate::algebra::{Int, Random, Rational};
use crate::budget::{Res, charge, count_ticks};
use crate::search::boolean::Lit;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// After this many pivots in one check, besides one for each column, Bland's rule ensures an end.
const PIVOTS_BEFORE_BLAND: u64 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    /// This side for a positive sign, else the other.
    pub fn times(self, sign: i8) -> Side {
        if (self == Side::Lower) == (sign > 0) { Side::Lower } else { Side::Upper }
    }

    /// Whether `a` is strictly further out than `b`.
    pub fn is_beyond(self, a: &Delta, b: &Delta) -> bool {
        if self == Side::Lower { a < b } else { a > b }
    }
}

#[derive(Clone)]
pub struct Bound {
    pub value: Delta,
    pub reason: Lit,
}

#[derive(Default)]
struct Variable {
    value: Delta,
    bounds: [Option<Bound>; 2],
    /// Empty unless the variable is a slack.
    definition: Entries,
    is_dormant: bool,
    is_queued: bool,
}

impl Variable {
    fn violated(&self) -> Option<(Side, &Bound)> {
        let check = |side: Side| {
            self.bounds[side as usize].as_ref().filter(|b| side.is_beyond(&self.value, &b.value)).map(|b| (side, b))
        };
        check(Side::Lower).or_else(|| check(Side::Upper))
    }

    fn is_unbounded(&self) -> bool {
        self.bounds.iter().all(Option::is_none)
    }
}

#[derive(Default)]
pub struct Simplex {
    variables: Vec<Variable>,
    tableau: Tableau,
    suspects: BinaryHeap<Reverse<Column>>,
    trail: Vec<(usize, Column, Side, Option<Bound>)>,
    random: Random,
    pub pivots: u64,
}

impl Simplex {
    /// A new variable: a slack that equals the sum, or a plain one if the sum is empty.
    pub fn add(&mut self, definition: Entries) -> Column {
        self.variables.push(Variable { is_dormant: !definition.is_empty(), definition, ..Variable::default() });
        self.tableau.add_column();
        self.variables.len() - 1
    }

    pub fn definition(&self, column: Column) -> &Entries {
        &self.variables[column].definition
    }

    /// The row of a basic column.
    pub fn row(&self, column: Column) -> Option<&TableauRow> {
        self.tableau.row(column)
    }

    pub fn bound(&self, column: Column, side: Side) -> Option<&Bound> {
        self.variables[column].bounds[side as usize].as_ref()
    }

    pub fn value(&self, column: Column) -> Delta {
        let variable = &self.variables[column];
        if !variable.is_dormant {
            return variable.value.clone();
        }
        count_ticks(3 * variable.definition.len());
        variable.definition.iter().fold(Delta::default(), |mut sum, (column, coefficient)| {
            sum.add_multiple(&self.variables[*column as usize].value, &coefficient.clone().into());
            sum
        })
    }

    /// Returns whether the bound is new, or the reason of the opposite bound that it passes.
    pub fn assert(&mut self, column: Column, side: Side, bound: Bound, level: usize) -> Result<bool, Lit> {
        count_ticks(10);
        if self.bound(column, side).is_some_and(|old| !side.is_beyond(&old.value, &bound.value)) {
            return Ok(false);
        }
        if let Some(opposite) =
            self.bound(column, side.times(-1)).filter(|other| side.is_beyond(&other.value, &bound.value))
        {
            return Err(opposite.reason);
        }
        if self.variables[column].is_dormant {
            self.variables[column].value = self.value(column);
            self.variables[column].is_dormant = false;
            self.tableau.define(column, &self.variables[column].definition);
        }
        let target = side.is_beyond(&self.variables[column].value, &bound.value).then(|| bound.value.clone());
        self.trail.push((level, column, side, self.variables[column].bounds[side as usize].replace(bound)));
        match target {
            Some(_) if self.tableau.row(column).is_some() => self.suspect(column),
            Some(target) => drop(self.shift(column, &target.minus(&self.variables[column].value))),
            None => {}
        }
        Ok(true)
    }

    pub fn backtrack(&mut self, level: usize) {
        while let Some((_, column, side, old)) = self.trail.pop_if(|(made_at, ..)| *made_at > level) {
            self.variables[column].bounds[side as usize] = old;
        }
    }

    fn suspect(&mut self, column: Column) {
        let variable = &mut self.variables[column];
        if !variable.is_queued && variable.violated().is_some() {
            variable.is_queued = true;
            self.suspects.push(Reverse(column));
        }
    }

    /// Moves a non-basic variable, and returns the basic ones that depend on it.
    fn shift(&mut self, column: Column, change: &Delta) -> Vec<u32> {
        self.variables[column].value.add_multiple(change, &Rational::ONE);
        let mut users = self.tableau.users(column);
        count_ticks(8 * users.len());
        users.retain(|&basic| {
            let (basic, variable) = (basic as usize, &mut self.variables[basic as usize]);
            if !variable.definition.is_empty() && variable.is_unbounded() {
                variable.is_dormant = true;
                self.tableau.remove(basic);
                return false;
            }
            if let Some((row, coefficient)) =
                self.tableau.row(basic).and_then(|row| Some((row, row.coefficient(column)?)))
            {
                variable.value.add_multiple(change, &Rational::new(coefficient.clone(), row.den.clone()));
            }
            self.suspect(basic);
            true
        });
        users
    }

    /// Restores all bounds, or returns the reasons of some that cannot hold together.
    ///
    /// If every variable of a violated row is at the bound that blocks it, the row is a Farkas combination of those bounds
    /// and the violated one.
    pub fn check(&mut self) -> Res<Option<Vec<Lit>>> {
        let bland_after = self.pivots + PIVOTS_BEFORE_BLAND + self.variables.len() as u64;
        while let Some(&Reverse(basic)) = self.suspects.peek() {
            charge(10)?;
            let (Some((side, bound)), Some(row)) = (self.variables[basic].violated(), self.tableau.row(basic)) else {
                self.suspects.pop();
                self.variables[basic].is_queued = false;
                continue;
            };
            count_ticks(2 * row.entries.len());
            let blocking = |&(column, ref c): &(u32, Int)| {
                let variable = &self.variables[column as usize];
                variable.bounds[side.times(-c.sign()) as usize].as_ref().filter(|bound| bound.value == variable.value)
            };
            let movable = row.entries.iter().filter(|entry| blocking(entry).is_none());
            let use_bland = self.pivots >= bland_after;
            let mut cost = |column: usize| {
                let fill = 2 * self.tableau.user_count(column) + u32::from(!self.variables[column].is_unbounded());
                if use_bland { (0, 0) } else { (fill, self.random.bits()) }
            };
            let Some((entering, coefficient)) = movable.min_by_key(|entry| cost(entry.0 as usize)) else {
                return Ok(Some(
                    row.entries.iter().filter_map(blocking).chain([bound]).map(|bound| bound.reason).collect(),
                ));
            };
            let entering = *entering as usize;
            let change = bound
                .value
                .minus(&self.variables[basic].value)
                .times(&Rational::new(row.den.clone(), coefficient.clone()));
            let mut others = self.shift(entering, &change);
            others.retain(|&other| other as usize != basic);
            self.tableau.pivot(basic, entering, &others);
            self.suspect(entering);
            self.pivots += 1;
        }
        Ok(None)
    }

    /// From a feasible state, moves a plain column as far towards a side as the bounds allow. False if there is no end.
    /// Bland's rule takes over from the steepest step, and then no basis repeats.
    pub fn push(&mut self, objective: Column, side: Side) -> Res<bool> {
        let bland_after = self.pivots + PIVOTS_BEFORE_BLAND + self.variables.len() as u64;
        loop {
            let itself = [(objective as u32, Int::ONE)];
            let entries = self.tableau.row(objective).map_or(&itself[..], |row| &row.entries);
            charge(10 + 2 * entries.len())?;
            let is_stopped = |column: Column, side: Side| {
                self.bound(column, side).is_some_and(|bound| bound.value == self.variables[column].value)
            };
            if is_stopped(objective, side) {
                return Ok(true);
            }
            let mut movable = entries.iter().filter(|(column, c)| !is_stopped(*column as usize, side.times(c.sign())));
            let chosen = if self.pivots < bland_after { movable.max_by_key(|(_, c)| c.abs()) } else { movable.next() };
            let Some((entering, towards)) = chosen.map(|(column, c)| (*column as usize, side.times(c.sign()))) else {
                return Ok(true);
            };
            let Some((change, leaving)) = self.longest_step(entering, towards) else { return Ok(false) };
            let mut others = self.shift(entering, &change);
            if leaving != entering {
                others.retain(|&other| other as usize != leaving);
                self.tableau.pivot(leaving, entering, &others);
            }
            self.pivots += 1;
        }
    }

    /// How far a non-basic column can move towards a side, and the column whose bound stops it.
    fn longest_step(&mut self, column: Column, towards: Side) -> Option<(Delta, Column)> {
        let users = self.tableau.users(column);
        count_ticks(10 * users.len());
        let rate = |basic: Column| {
            self.tableau
                .row(basic)
                .and_then(|row| Some(Rational::new(row.coefficient(column)?.clone(), row.den.clone())))
        };
        let rates = users
            .iter()
            .filter_map(|&basic| Some((basic as usize, rate(basic as usize)?)))
            .chain([(column, Rational::ONE)]);
        let sign = Rational::from(if towards == Side::Upper { 1 } else { -1 });
        let distances = rates.filter_map(|(own, rate)| {
            let gap = self.bound(own, towards.times(rate.sign()))?.value.minus(&self.variables[own].value);
            Some((gap.times(&(&sign / &rate)), own))
        });
        distances.min().map(|(distance, own)| (distance.times(&sign), own))
    }

    /// The values satisfy all bounds for every real `δ` from 0 to this, both excluded. `None` is infinite.
    pub fn delta_limit(&self) -> Option<Rational> {
        count_ticks(2 * self.variables.len());
        let gaps = self
            .variables
            .iter()
            .flat_map(|variable| variable.bounds.iter().flatten().map(|bound| bound.value.minus(&variable.value)));
        gaps.filter(|gap| gap.real.sign() * gap.slope.sign() < 0).map(|gap| (&gap.real / &gap.slope).abs()).min()
    }
}
