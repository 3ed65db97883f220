//! Unsatisfiable cores. They start from what the refutation blamed, and shrink by dropping ever shorter runs of members
//! while the rest stays unsat. The incremental search makes the trials, and its final conflict drops more for free. Where it
//! cannot, all engines try afresh.

use super::facts::Refutation;
use super::incremental::Kind;
use super::{Answer, Context};
use crate::budget::{Res, try_for};
use crate::term::TermId;
use std::time::Duration;

/// One trial of a smaller core gets these ticks, and all trials together so many times that.
const TRIAL_TICKS: u64 = 5_000_000;
const TRIALS_IN_BUDGET: u64 = 30;

/// How a trial by the incremental search ends.
enum Trial {
    Unfinished,
    Model,
    /// The entries of the final conflict, in ascending order.
    Conflict(Vec<usize>),
}

struct Shrinking<'a> {
    context: &'a mut Context,
    /// Entries of the stack, in ascending order. With the untracked ones they are unsat.
    core: &'a mut Vec<usize>,
    allowance: u64,
    /// The incremental search, for as long as it finishes its trials.
    kind: Option<Kind>,
    /// Whether a model of that search is one of the assertions.
    is_exact: bool,
}

impl Context {
    /// After `unsat`: the positions of named assertions, and of assumptions behind them, that contradict the other
    /// assertions. When time runs out, the core is as small as it has become.
    pub fn core(&mut self) -> Option<Vec<usize>> {
        let check = self.last_check.as_ref().filter(|check| check.answer == Answer::Unsat)?;
        if let Some(core) = &check.core {
            return Some(core.clone());
        }
        let mut core = match &self.incremental.refutation {
            Some(refutation) if !self.incremental.rests_on_tracked => refutation.blamed.clone(),
            _ => (0..self.stack.entries.len()).filter(|&entry| self.stack.is_tracked(entry)).collect(),
        };
        core.sort_unstable();
        core.dedup();
        let allowance = TRIAL_TICKS + 2 * check.ticks;
        let statistics = self.decider.statistics.clone();
        let shrink = |context: &mut Context| {
            let mut shrinking = Shrinking { context, core: &mut core, allowance, kind: None, is_exact: false };
            try_for(TRIALS_IN_BUDGET * allowance, || shrinking.run())
        };
        if let Err(stop) = self.limited(Duration::ZERO, shrink) {
            log::info!("stopped shrinking the core: {stop:?}");
        }
        self.decider.statistics = statistics;
        self.last_check.as_mut()?.core = Some(core.clone());
        Some(core)
    }
}

impl Shrinking<'_> {
    fn run(&mut self) -> Res<()> {
        if self.core.is_empty() {
            return Ok(());
        }
        self.prepare_search()?;
        if let Trial::Conflict(conflict) = self.ask_search(&self.core.clone())? {
            *self.core = conflict;
        }
        let mut run = self.core.len();
        while run > 0 {
            let mut end = self.core.len();
            while end > 0 {
                let start = end.saturating_sub(run);
                let first_dropped = self.core[start];
                if let Some(smaller) = self.trial(&[&self.core[..start], &self.core[end..]].concat())? {
                    *self.core = smaller;
                }
                end = self.core.partition_point(|&entry| entry < first_dropped);
            }
            run = (run / 2).min(self.core.len());
        }
        Ok(())
    }

    fn prepare_search(&mut self) -> Res<()> {
        self.context.lower_stack()?;
        let is_beyond_facts = self.context.is_beyond_facts();
        let Context { incremental, stack, .. } = &mut *self.context;
        if incremental.rests_on_tracked || is_beyond_facts {
            return Ok(());
        }
        let (quantified, plain): (Vec<usize>, Vec<usize>) = incremental
            .facts
            .binding()
            .into_iter()
            .partition(|&fact| incremental.facts.all[fact].formula.has_quantifier());
        let lowering = &incremental.facts.lowering;
        self.is_exact = quantified.is_empty()
            && lowering.applications.is_empty()
            && lowering.relaxation.is_none()
            && stack.objectives.is_empty();
        let kind = Kind::for_formula(&incremental.facts.conjunction(&plain));
        let (search, facts) = incremental.search(kind)?;
        search.load(&plain, facts, stack)?;
        self.kind = Some(kind);
        Ok(())
    }

    fn ask_search(&mut self, entries: &[usize]) -> Res<Trial> {
        let Some(kind) = self.kind else { return Ok(Trial::Unfinished) };
        let (search, _) = self.context.incremental.search(kind)?;
        let result = try_for(self.allowance, || search.solve(&[], |entry| entries.binary_search(&entry).is_ok()))?;
        self.kind = self.kind.filter(|_| result.is_some());
        let Some(result) = result else { return Ok(Trial::Unfinished) };
        let Err(Refutation { mut blamed, .. }) = result else { return Ok(Trial::Model) };
        blamed.sort_unstable();
        blamed.dedup();
        Ok(Trial::Conflict(blamed))
    }

    /// A core among these entries, if one is found.
    fn trial(&mut self, entries: &[usize]) -> Res<Option<Vec<usize>>> {
        match self.ask_search(entries)? {
            Trial::Model if self.is_exact => return Ok(None),
            Trial::Conflict(conflict) => return Ok(Some(conflict)),
            _ => {}
        }
        let stack = &self.context.stack;
        let is_kept = |entry: &usize| !stack.is_tracked(*entry) || entries.binary_search(entry).is_ok();
        let terms: Vec<TermId> =
            (0..stack.entries.len()).filter(is_kept).map(|entry| self.context.incremental.meanings[entry]).collect();
        let is_unsat = try_for(self.allowance, || self.has_no_solution(&terms))? == Some(true);
        Ok(is_unsat.then(|| entries.to_vec()))
    }

    /// A solution gives values to the objectives that are optimised together.
    fn has_no_solution(&mut self, meanings: &[TermId]) -> Res<bool> {
        let (undefined, together) = (self.context.reading(), self.context.aims_in_a_run());
        let objectives = self.context.objective_terms(undefined)?;
        let mut domains = objectives
            .chunks(together)
            .map(|run| undefined.solutions(&mut self.context.terms, &[], run))
            .collect::<Res<Vec<_>>>()?;
        domains.retain(|own| !own.is_empty());
        domains.resize_with(domains.len().max(1), Vec::new);
        domains.iter().try_fold(false, |found, own| Ok(found || self.context.is_unsat(&[meanings, own].concat())?))
    }
}
