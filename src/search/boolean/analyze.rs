//! Conflict analysis: resolution to the first unique implication point, or until only evaluations are left.
//!
//! A learnt clause is a resolvent of the conflict and of reasons, so it follows from the clauses and the theory.

use super::{BoolVar, Core, Lit, Reason};
use crate::budget::{Res, count_ticks, ensure};

/// Reasons are followed to this depth to shorten a learnt clause.
const MINIMISATION_DEPTH: usize = 8;

pub struct Learnt {
    /// The literals of the conflict's level come first, then the one of the next highest.
    pub lits: Vec<Lit>,
    /// How many are unassigned at `level`. Several mean evaluations that a real value had made false.
    pub open: usize,
    pub level: usize,
    pub glue: u32,
    /// Every variable that the analysis met.
    pub involved: Vec<BoolVar>,
}

impl Core {
    fn antecedents(&self, var: BoolVar) -> Option<impl Iterator<Item = Lit> + '_> {
        let lits: &[Lit] = match &self.reasons[var] {
            Reason::Clause(clause) => &self.clauses[*clause as usize].lits,
            Reason::Theory(lits) => lits,
            Reason::Decision | Reason::Evaluation => return None,
        };
        count_ticks(lits.len());
        Some(lits.iter().copied().filter(move |lit| lit.var() != var))
    }

    /// Analyses a clause whose literals are all false. `None` if that refutes the problem.
    pub fn analyze(&mut self, conflict: &[Lit]) -> Res<Option<Learnt>> {
        ensure(conflict.iter().all(|&lit| self.value(lit) == Some(false)), "a conflict is not false on the trail")?;
        self.conflicts += 1;
        let level = conflict.iter().map(|lit| self.level_of(lit.var())).max().unwrap_or(0);
        if level == 0 {
            self.is_refuted = true;
            return Ok(None);
        }
        let (mut top, mut lower, mut involved) = (Vec::new(), Vec::new(), Vec::new());
        let (mut incoming, mut resolvable, mut position) = (conflict.to_vec(), 0, self.trail.len());
        loop {
            for lit in incoming.drain(..) {
                let var = lit.var();
                if self.level_of(var) > 0 && !std::mem::replace(&mut self.seen[var], true) {
                    involved.push(var);
                    match (self.level_of(var) == level, self.is_evaluated(var)) {
                        (false, _) => lower.push(lit),
                        (true, true) => top.push(lit),
                        (true, false) => resolvable += 1,
                    }
                }
            }
            let is_next =
                |lit: &Lit| self.seen[lit.var()] && self.level_of(lit.var()) == level && !self.is_evaluated(lit.var());
            let Some(next) = self.trail[..position].iter().rposition(is_next).filter(|_| resolvable > 0) else { break };
            let lit = self.trail[next];
            (position, resolvable) = (next, resolvable - 1);
            if let Reason::Clause(clause) = self.reasons[lit.var()] {
                self.clauses[clause as usize].last_used = self.conflicts;
            }
            match self.antecedents(lit.var()).filter(|_| resolvable > 0 || !top.is_empty()) {
                Some(antecedents) => incoming.extend(antecedents),
                None => top.push(!lit),
            }
            if resolvable == 0 && incoming.is_empty() {
                break;
            }
        }
        let mut implied = Vec::new();
        lower.retain(|lit| !self.is_implied(lit.var(), 0, &mut implied));
        involved.iter().chain(&implied).for_each(|&var| self.seen[var] = false);
        involved.iter().for_each(|&var| self.activity.bump(var, 1.0));
        self.activity.decay();
        lower.sort_by_key(|lit| std::cmp::Reverse(self.level_of(lit.var())));
        let glue = 1 + lower.chunk_by(|a, b| self.level_of(a.var()) == self.level_of(b.var())).count() as u32;
        let level = if top.len() > 1 { level - 1 } else { lower.first().map_or(0, |lit| self.level_of(lit.var())) };
        Ok(Some(Learnt { open: top.len(), lits: [top, lower].concat(), level, glue, involved }))
    }

    /// Whether the other literals of the learnt clause make this one needless.
    fn is_implied(&mut self, var: BoolVar, depth: usize, implied: &mut Vec<BoolVar>) -> bool {
        let open = |lit: &Lit| !self.seen[lit.var()] && self.level_of(lit.var()) > 0;
        let Some(antecedents) = self.antecedents(var).filter(|_| depth < MINIMISATION_DEPTH) else { return false };
        let open: smallvec::SmallVec<[Lit; 8]> = antecedents.filter(open).collect();
        let holds = open.iter().all(|lit| self.seen[lit.var()] || self.is_implied(lit.var(), depth + 1, implied));
        if holds && depth > 0 {
            self.seen[var] = true;
            implied.push(var);
        }
        holds
    }

    /// The positions of the assumptions that made the next one false.
    pub fn failed_assumptions(&self, assumptions: &[Lit]) -> Vec<usize> {
        let mut failed = vec![self.level()];
        let mut needed = rustc_hash::FxHashSet::from_iter([assumptions[self.level()].var()]);
        for lit in self.trail.iter().rev().filter(|lit| self.level_of(lit.var()) > 0) {
            if needed.contains(&lit.var()) {
                match self.antecedents(lit.var()) {
                    Some(antecedents) => needed.extend(antecedents.map(Lit::var)),
                    None => failed.push(self.level_of(lit.var()) - 1),
                }
            }
        }
        failed
    }
}
