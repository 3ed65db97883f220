//! What a solution in the box has to satisfy, and the ranges that follow from it, from the condition down to the variables.

use crate::algebra::{Interval, Signs};
use crate::budget::count_ticks;
use crate::symbolic::{Slot, Step, Tape};

pub const TRUE: Interval = Interval::ONE;
pub const FALSE: Interval = Interval::ZERO;

/// What is left to decide on a box.
#[derive(Default)]
pub struct Demands {
    /// Atoms that every solution satisfies, and that are not true all over: their arguments, with the signs.
    pub atoms: Vec<(Slot, Signs)>,
    /// Likewise for disjunctions that have more than one possible member.
    pub disjunctions: Vec<Slot>,
}

impl Demands {
    /// `None` if one of the roots is false.
    pub fn of(tape: &Tape, roots: &[Slot], ranges: &[Interval]) -> Option<Demands> {
        let (mut demands, mut open, mut is_seen) = (Demands::default(), roots.to_vec(), vec![false; ranges.len()]);
        while let Some(slot) = open.pop() {
            count_ticks(1);
            match &tape.steps[slot] {
                _ if ranges[slot] == FALSE => return None,
                _ if ranges[slot] == TRUE || std::mem::replace(&mut is_seen[slot], true) => {}
                Step::Atom(arg, signs, _) => demands.atoms.push((*arg, *signs)),
                Step::Junction { is_and, members } => {
                    let possible = || members.iter().copied().filter(|&member| ranges[member] != FALSE);
                    if *is_and || possible().count() == 1 {
                        open.extend(possible())
                    } else {
                        demands.disjunctions.push(slot)
                    }
                }
                _ => {}
            }
        }
        Some(demands)
    }

    /// Whether each step has a part in what is left.
    pub fn live_steps(&self, tape: &Tape, ranges: &[Interval]) -> Vec<bool> {
        count_ticks(ranges.len() / 3);
        let mut is_live = vec![false; ranges.len()];
        self.atoms
            .iter()
            .map(|&(arg, _)| arg)
            .chain(self.disjunctions.iter().copied())
            .for_each(|slot| is_live[slot] = true);
        let is_open = |slot: Slot| ranges[slot] != TRUE && ranges[slot] != FALSE;
        for slot in (0..ranges.len()).rev() {
            match tape.steps[slot] {
                _ if !is_live[slot] => {}
                Step::Ite(condition, then, otherwise) if !is_open(condition) => {
                    is_live[if ranges[condition] == TRUE { then } else { otherwise }] = true
                }
                Step::Junction { ref members, .. } => {
                    members.iter().filter(|&&own| is_open(own)).for_each(|&own| is_live[own] = true)
                }
                ref step => step.for_each_argument(|arg| is_live[arg] = true),
            }
        }
        is_live
    }
}

/// Narrows the ranges to what a solution can have; false if there is none. A range is narrowed only from above, by a step
/// that has a value at every solution, so the branches and members that may be undefined keep theirs.
pub fn narrow(tape: &Tape, roots: &[Slot], ranges: &mut [Interval]) -> bool {
    count_ticks(ranges.len() / 8);
    let mut pass = Narrowing { is_changed: vec![false; ranges.len()], ranges, is_empty: false };
    roots.iter().for_each(|&root| pass.restrict(root, TRUE));
    for slot in (tape.vars.len()..tape.steps.len()).rev() {
        if pass.is_changed[slot] && !pass.is_empty {
            count_ticks(4);
            pass.step(&tape.steps[slot], pass.ranges[slot]);
        }
    }
    !pass.is_empty
}

struct Narrowing<'a> {
    ranges: &'a mut [Interval],
    is_changed: Vec<bool>,
    is_empty: bool,
}

impl Narrowing<'_> {
    fn restrict(&mut self, slot: Slot, allowed: Interval) {
        let narrowed = self.ranges[slot].meet(allowed);
        self.is_empty |= narrowed.is_empty() || allowed.is_empty();
        self.is_changed[slot] |= narrowed != self.ranges[slot];
        self.ranges[slot] = narrowed;
    }

    fn step(&mut self, step: &Step, own: Interval) {
        match *step {
            Step::Variable | Step::Constant(_) => {}
            Step::Sum(ref terms, constant) => self.sum(terms, own.sub(constant)),
            Step::Product(a, b) => {
                self.restrict(a, own.solve_factor(self.ranges[b], self.ranges[a]));
                if !self.is_empty {
                    self.restrict(b, own.solve_factor(self.ranges[a], self.ranges[b]));
                }
            }
            Step::Curve(curve, a) => {
                count_ticks(8);
                self.restrict(a, curve.preimage(own, self.ranges[a]));
            }
            Step::Abs(a) => self.restrict(a, own.meet(self.ranges[a]).join(own.neg().meet(self.ranges[a]))),
            Step::Floor(a) => self.restrict(
                a,
                Interval { low: own.low.ceil(), high: own.high.floor() }.add(Interval { low: 0.0, high: 1.0 }),
            ),
            Step::Ite(condition, then, otherwise) => {
                for (branch, other, truth) in [(then, otherwise, TRUE), (otherwise, then, FALSE)] {
                    if self.ranges[condition] == truth || self.ranges[other].meet(own).is_empty() {
                        self.restrict(condition, truth);
                        return self.restrict(branch, own);
                    }
                }
            }
            Step::Atom(a, signs, possible) => {
                self.restrict(a, Interval::of_signs(if own == TRUE { signs } else { !signs } & possible))
            }
            Step::Junction { is_and, ref members } => {
                let opposite = if own == TRUE { FALSE } else { TRUE };
                let possible: Vec<Slot> =
                    members.iter().copied().filter(|&member| self.ranges[member] != opposite).collect();
                if is_and == (own == TRUE) || possible.len() <= 1 {
                    self.is_empty |= possible.len() < if is_and == (own == TRUE) { members.len() } else { 1 };
                    possible.into_iter().for_each(|member| self.restrict(member, own));
                }
            }
        }
    }

    fn sum(&mut self, terms: &[(Slot, Interval)], total: Interval) {
        count_ticks(3 * terms.len());
        let mut later = smallvec::SmallVec::<[Interval; 16]>::from_elem(Interval::ZERO, terms.len() + 1);
        for (position, &(arg, weight)) in terms.iter().enumerate().rev() {
            self.is_empty |= self.ranges[arg].is_empty();
            later[position] = later[position + 1].add(self.ranges[arg].mul(weight));
        }
        let mut rest = total;
        for (position, &(arg, weight)) in terms.iter().enumerate() {
            if self.is_empty {
                return;
            }
            self.restrict(arg, rest.sub(later[position + 1]).solve_product(weight));
            rest = rest.sub(self.ranges[arg].mul(weight));
        }
    }
}
