//! The values that each open variable may still take, and the literals to blame.

use crate::algebra::Var;
use crate::formula::IntervalSet;
use crate::search::boolean::Lit;

struct Narrowing {
    lit: Lit,
    allowed: IntervalSet,
    left: IntervalSet,
}

#[derive(Default)]
pub struct Feasible {
    narrowings: Vec<Vec<Narrowing>>,
    trail: Vec<(usize, Var)>,
    /// Variables that were left finitely many values, newest last. Entries may be out of date.
    pub forced: Vec<Var>,
}

impl Feasible {
    pub fn of(&self, var: Var) -> Option<&IntervalSet> {
        Some(&self.narrowings.get(var as usize)?.last()?.left)
    }

    /// The literals that have narrowed the variable.
    pub fn reasons(&self, var: Var) -> impl Iterator<Item = Lit> {
        self.narrowings.get(var as usize).into_iter().flatten().map(|step| step.lit)
    }

    /// If no value is left, returns literals that leave none, without a needless one.
    pub fn narrow(&mut self, var: Var, lit: Lit, allowed: IntervalSet, level: usize) -> Option<Vec<Lit>> {
        let left = self.of(var).map_or_else(|| allowed.clone(), |old| old.intersect(&allowed));
        if left.is_empty() {
            return Some(self.core(var, lit, allowed));
        }
        if self.of(var) != Some(&left) {
            if left.is_finite() {
                self.forced.push(var);
            }
            self.narrowings.resize_with(self.narrowings.len().max(var as usize + 1), Vec::new);
            self.narrowings[var as usize].push(Narrowing { lit, allowed, left });
            self.trail.push((level, var));
        }
        None
    }

    /// Repeatedly takes the oldest literal with which the older ones and those taken leave nothing.
    fn core(&self, var: Var, lit: Lit, mut allowed: IntervalSet) -> Vec<Lit> {
        let mut core = vec![lit];
        let narrowings = self.narrowings.get(var as usize).map_or(&[][..], Vec::as_slice);
        while !allowed.is_empty() {
            let Some(needed) = narrowings.iter().find(|step| step.left.intersect(&allowed).is_empty()) else { break };
            allowed = allowed.intersect(&needed.allowed);
            core.push(needed.lit);
        }
        core
    }

    pub fn backtrack(&mut self, level: usize) {
        while let Some((_, var)) = self.trail.pop_if(|(made_at, _)| *made_at > level) {
            self.narrowings[var as usize].pop();
        }
    }
}
