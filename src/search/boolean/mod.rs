//! The conflict-driven Boolean core: trail, watched literals and clause database.
//!
//! Each engine writes its own main loop on top. Besides decisions and propagations the trail takes
//! *evaluations*: literals that follow from real values. They carry the level of those values, which may
//! be below the current one, and they outlive backtracking to it.

mod activity;
mod analyze;

use crate::budget::count_ticks;
use activity::Activity;
pub use analyze::Learnt;
use std::ops::Not;

pub type BoolVar = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

impl Lit {
    pub fn new(var: BoolVar, positive: bool) -> Lit {
        Lit(2 * var as u32 + u32::from(!positive))
    }

    pub fn var(self) -> BoolVar {
        self.0 as usize / 2
    }

    pub fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Lit {
    type Output = Lit;
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Reason {
    Decision,
    Evaluation,
    Clause(u32),
    /// False literals that, by the theory, leave only this one.
    Theory(smallvec::SmallVec<[Lit; 4]>),
}

struct Clause {
    lits: Box<[Lit]>,
    /// The number of levels among its literals when it was learnt; 0 for a clause of the problem.
    glue: u32,
    last_used: u64,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    blocker: Lit,
}

#[derive(Default)]
pub struct Core {
    values: Vec<Option<bool>>,
    levels: Vec<u32>,
    reasons: Vec<Reason>,
    phases: Vec<bool>,
    seen: Vec<bool>,
    trail: Vec<Lit>,
    level_starts: Vec<usize>,
    propagated: usize,
    clauses: Vec<Clause>,
    watches: Vec<Vec<Watch>>,
    learnt_count: usize,
    restarts: u64,
    last_restart: u64,
    pub activity: Activity,
    pub conflicts: u64,
    pub is_refuted: bool,
}

impl Core {
    pub fn new_var(&mut self, is_decidable: bool) -> BoolVar {
        self.values.extend([None, None]);
        self.watches.extend([vec![], vec![]]);
        self.levels.push(0);
        self.reasons.push(Reason::Decision);
        self.phases.push(false);
        self.seen.push(false);
        self.activity.push(is_decidable)
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    /// The literal of this variable that is true.
    pub fn assigned(&self, var: BoolVar) -> Option<Lit> {
        self.value(Lit::new(var, true)).map(|value| Lit::new(var, value))
    }

    pub fn level(&self) -> usize {
        self.level_starts.len()
    }

    pub fn level_of(&self, var: BoolVar) -> usize {
        self.levels[var] as usize
    }

    pub fn is_evaluated(&self, var: BoolVar) -> bool {
        self.reasons[var] == Reason::Evaluation
    }

    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    pub fn set_phase(&mut self, lit: Lit) {
        self.phases[lit.var()] = lit.is_positive();
    }

    fn assign(&mut self, lit: Lit, reason: Reason, level: usize) {
        debug_assert!(self.value(lit).is_none());
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        self.levels[lit.var()] = level as u32;
        self.reasons[lit.var()] = reason;
        self.trail.push(lit);
    }

    pub fn imply(&mut self, lit: Lit, reason: Reason) {
        self.assign(lit, reason, self.level());
    }

    pub fn evaluate(&mut self, lit: Lit, level: usize) {
        self.assign(lit, Reason::Evaluation, level);
    }

    /// Opens a level, with the literal as its decision unless it is true already.
    pub fn decide(&mut self, lit: Lit) {
        self.level_starts.push(self.trail.len());
        if self.value(lit).is_none() {
            self.imply(lit, Reason::Decision);
        }
    }

    /// The most active open variable, in its saved phase.
    pub fn next_decision(&mut self) -> Option<Lit> {
        loop {
            let var = self.activity.peek()?;
            if self.assigned(var).is_none() {
                return Some(Lit::new(var, self.phases[var]));
            }
            self.activity.pop();
        }
    }

    /// Returns how much of the trail is untouched.
    pub fn backtrack(&mut self, level: usize) -> usize {
        let Some(&start) = self.level_starts.get(level) else { return self.trail.len() };
        count_ticks(2 * (self.trail.len() - start));
        let mut kept = start;
        for i in start..self.trail.len() {
            let lit = self.trail[i];
            if self.level_of(lit.var()) <= level {
                self.trail[kept] = lit;
                kept += 1;
            } else {
                self.values[lit.index()] = None;
                self.values[(!lit).index()] = None;
                self.set_phase(lit);
                self.activity.insert(lit.var());
            }
        }
        self.trail.truncate(kept);
        self.level_starts.truncate(level);
        self.propagated = self.propagated.min(start);
        start
    }

    /// Adds a clause at level 0.
    pub fn add_clause(&mut self, mut lits: Vec<Lit>, is_redundant: bool) {
        debug_assert_eq!(self.level(), 0);
        lits.sort_unstable();
        lits.dedup();
        if lits.windows(2).any(|pair| pair[0] == !pair[1]) || lits.iter().any(|&lit| self.value(lit) == Some(true)) {
            return;
        }
        lits.retain(|&lit| self.value(lit).is_none());
        match lits[..] {
            [] => self.is_refuted = true,
            [unit] => self.imply(unit, Reason::Decision),
            _ => {
                let glue = if is_redundant { lits.len() as u32 } else { 0 };
                self.attach(lits.into(), glue, self.conflicts);
            }
        }
    }

    fn attach(&mut self, lits: Box<[Lit]>, glue: u32, last_used: u64) -> u32 {
        count_ticks(10);
        let clause = self.clauses.len() as u32;
        self.watches[lits[0].index()].push(Watch { clause, blocker: lits[1] });
        self.watches[lits[1].index()].push(Watch { clause, blocker: lits[0] });
        self.learnt_count += usize::from(glue > 0);
        self.clauses.push(Clause { lits, glue, last_used });
        clause
    }

    /// Keeps a learnt clause, after backtracking to its level, and propagates it if it is asserting.
    pub fn learn(&mut self, learnt: &Learnt) {
        if let [unit] = learnt.lits[..] {
            return self.imply(unit, Reason::Decision);
        }
        let clause = self.attach(learnt.lits.as_slice().into(), learnt.glue, self.conflicts);
        if learnt.open == 1 {
            self.imply(learnt.lits[0], Reason::Clause(clause));
        }
    }

    /// Unit propagation; returns a false clause if it meets one.
    pub fn propagate(&mut self) -> Option<Vec<Lit>> {
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!lit).index()]);
            count_ticks(2 + watches.len());
            let mut conflict = None;
            watches.retain_mut(|watch| conflict.is_some() || self.visit(watch, !lit, &mut conflict));
            self.watches[(!lit).index()] = watches;
            if conflict.is_some() {
                self.propagated -= 1;
                return conflict;
            }
        }
        None
    }

    /// Returns whether the clause goes on watching the false literal.
    #[inline]
    fn visit(&mut self, watch: &mut Watch, falsified: Lit, conflict: &mut Option<Vec<Lit>>) -> bool {
        if self.value(watch.blocker) == Some(true) {
            return true;
        }
        let lits = &mut self.clauses[watch.clause as usize].lits;
        if lits[0] == falsified {
            lits.swap(0, 1);
        }
        watch.blocker = lits[0];
        let first = self.values[lits[0].index()];
        if first == Some(true) {
            return true;
        }
        if let Some(i) = (2..lits.len()).find(|&i| self.values[lits[i].index()] != Some(false)) {
            lits.swap(1, i);
            self.watches[lits[1].index()].push(*watch);
            return false;
        }
        if first.is_some() {
            *conflict = Some(lits.to_vec());
        } else {
            self.imply(watch.blocker, Reason::Clause(watch.clause));
        }
        true
    }

    /// The clauses whose first watched literal is `lit`.
    pub fn clauses_led_by(&self, lit: Lit) -> impl Iterator<Item = &[Lit]> {
        let open = self.watches[lit.index()].iter().filter(|watch| self.value(watch.blocker) != Some(true));
        open.map(|watch| &*self.clauses[watch.clause as usize].lits).filter(move |lits| lits[0] == lit)
    }

    pub fn all_literals(&self) -> impl Iterator<Item = Lit> {
        self.clauses.iter().flat_map(|clause| clause.lits.iter()).chain(&self.trail).copied()
    }

    /// Whether a restart is due, by Luby's sequence in units of `unit` conflicts.
    pub fn take_restart(&mut self, unit: u64) -> bool {
        let mut index = self.restarts + 1;
        while !(index + 1).is_power_of_two() {
            index -= (1 << index.ilog2()) - 1;
        }
        let is_due = self.conflicts - self.last_restart >= unit * index.div_ceil(2);
        if is_due {
            (self.restarts, self.last_restart) = (self.restarts + 1, self.conflicts);
        }
        is_due
    }

    /// At level 0, drops the longest unused half of the learnt clauses once there are too many.
    pub fn reduce(&mut self, base_limit: usize) -> bool {
        if self.learnt_count < base_limit + 12 * self.conflicts.isqrt() as usize {
            return false;
        }
        let worth = |clause: &Clause| clause.last_used + if clause.glue <= 2 { self.conflicts / 2 } else { 0 };
        let mut worths: Vec<u64> = self.clauses.iter().filter(|clause| clause.glue > 0).map(worth).collect();
        let middle = worths.len() / 2;
        let threshold = *worths.select_nth_unstable(middle).1;
        let kept: Vec<bool> =
            self.clauses.iter().map(|clause| clause.glue == 0 || worth(clause) >= threshold).collect();
        self.watches.iter_mut().for_each(Vec::clear);
        self.trail.iter().for_each(|lit| self.reasons[lit.var()] = Reason::Decision);
        self.learnt_count = 0;
        for (clause, is_kept) in std::mem::take(&mut self.clauses).into_iter().zip(kept) {
            if is_kept && !clause.lits.iter().any(|&lit| self.value(lit) == Some(true)) {
                self.attach(clause.lits, clause.glue, clause.last_used);
            }
        }
        true
    }
}
