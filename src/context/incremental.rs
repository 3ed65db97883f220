//! A search that lives from check to check, with its learnt clauses, tableau and phases, as in Yices.
//!
//! A fact that can be taken back is added under a selector, and a check assumes the selectors. What the search learns
//! from a fact then holds the selector's negation, so it stays true when the fact goes and the selector is set false
//! for good. The selectors of the final conflict are a core.

use super::facts::{Facts, Refutation, Source};
use super::stack::Stack;
use crate::algebra::{Point, Var};
use crate::budget::Res;
use crate::formula::{Formula, Variables};
use crate::search::{Incremental, LinearSolver, Mcsat, Order, Strategy};
use std::collections::BTreeMap;

/// A search is dropped once its popped facts outweigh the others by this size.
const DEAD_SIZE: usize = 2000;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Linear,
    Mcsat,
}

impl Kind {
    pub fn for_formula(formula: &Formula) -> Kind {
        if formula.atoms().all(|atom| atom.poly.is_linear()) { Kind::Linear } else { Kind::Mcsat }
    }
}

/// What a selector switches on: one tracked entry of the stack, or the rest of the level that starts there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Group {
    entry: usize,
    is_tracked: bool,
}

pub struct IncrementalSearch {
    search: Box<dyn Incremental>,
    /// The search's variable for each of the stack's. The stack gives its numbers out again; the search cannot.
    own_vars: Vec<Option<Var>>,
    fresh: Variables,
    /// The size of each fact that the search has, else 0.
    sizes: Vec<usize>,
    selectors: BTreeMap<Group, Var>,
    retired: Vec<Var>,
    live_size: usize,
    dead_size: usize,
    /// The checks in a row that it has not finished.
    pub failures: u32,
}

impl IncrementalSearch {
    pub fn new(kind: Kind) -> Res<IncrementalSearch> {
        let search: Box<dyn Incremental> = match kind {
            Kind::Linear => Box::new(LinearSolver::new()),
            Kind::Mcsat => Box::new(Mcsat::new(&Formula::TRUE, Strategy { order: Order::Input, is_dynamic: true })?),
        };
        Ok(IncrementalSearch {
            search,
            own_vars: vec![],
            fresh: Variables::default(),
            sizes: vec![],
            selectors: BTreeMap::new(),
            retired: vec![],
            live_size: 0,
            dead_size: 0,
            failures: 0,
        })
    }

    /// False if so much of the search is dead that a new one would be cheaper, and smaller.
    pub fn keep_assertions(&mut self, count: usize, facts: usize, vars: Var) -> bool {
        self.retired.extend(self.selectors.split_off(&Group { entry: count, is_tracked: false }).into_values());
        let lost: usize = self.sizes.drain(facts.min(self.sizes.len())..).sum();
        self.live_size -= lost;
        self.dead_size += lost;
        self.own_vars.truncate(vars as usize);
        self.dead_size <= DEAD_SIZE + self.live_size
    }

    /// Adds those of the quantifier-free facts that the search lacks.
    pub fn load(&mut self, wanted: &[usize], facts: &Facts, stack: &Stack) -> Res<()> {
        while let Some(&selector) = self.retired.last() {
            self.search.assert(&Formula::Bool(selector, false))?;
            self.retired.pop();
        }
        self.sizes.resize(facts.all.len(), 0);
        self.own_vars.resize(facts.lowering.var_count() as usize, None);
        for &index in wanted {
            let fact = &facts.all[index];
            if self.sizes[index] > 0 {
                continue;
            }
            for var in fact.formula.occurrences() {
                let own = *self.own_vars[var as usize].get_or_insert_with(|| self.fresh.var());
                if facts.lowering.is_integer(var) {
                    self.search.declare_integer(own);
                }
            }
            let formula = fact.formula.renamed(&|var| self.own_vars[var as usize].unwrap_or(var))?;
            let group = if fact.source == Source::Asserted && stack.is_tracked(fact.owner) {
                Some(Group { entry: fact.owner, is_tracked: true })
            } else {
                stack.level_start(fact.owner).map(|entry| Group { entry, is_tracked: false })
            };
            let selector = group.map(|group| *self.selectors.entry(group).or_insert_with(|| self.fresh.var()));
            let escape = selector.map(|selector| Formula::Bool(selector, false));
            self.search.assert(&Formula::or(escape.into_iter().chain([formula])))?;
            self.sizes[index] = fact.formula.size();
            self.live_size += self.sizes[index];
        }
        Ok(())
    }

    /// Solves the loaded facts, of the tracked entries only those that `is_kept` accepts. The point has values for
    /// `vars`.
    pub fn solve(&mut self, vars: &[Var], is_kept: impl Fn(usize) -> bool) -> Res<Result<Point, Refutation>> {
        let assumed = self.selectors.iter().filter(|(group, _)| !group.is_tracked || is_kept(group.entry));
        let (groups, literals): (Vec<Group>, Vec<Formula>) =
            assumed.map(|(&group, &selector)| (group, Formula::Bool(selector, true))).unzip();
        Ok(match self.search.solve_assuming(&literals)? {
            Ok(point) => {
                let value = |var: Var| Some((var, point.get(self.own_vars[var as usize]?)?.clone()));
                let mut point = Point::from_values(vars.iter().copied().filter_map(value));
                point.complete(vars.iter().copied());
                Ok(point)
            }
            Err(failed) => {
                let failed = || failed.iter().map(|&place| groups[place]);
                Err(Refutation {
                    newest: failed().map(|group| group.entry).max().unwrap_or(0),
                    blamed: failed().filter(|group| group.is_tracked).map(|group| group.entry).collect(),
                    var_count: vars.len(),
                })
            }
        })
    }
}
