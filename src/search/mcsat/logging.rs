//! What MCSAT notes for a proof.

use super::constraint::Constraint;
use super::{Mcsat, Strategy};
use crate::algebra::{Poly, Var};
use crate::budget::Res;
use crate::formula::Formula;
use crate::proof::{CellHints, Claim, Extent, Journal, Level, Summand, Why};
use crate::search::boolean::{BoolVar, Lit};
use crate::search::cell::Bounds;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Log {
    pub journal: Journal,
    booleans: FxHashMap<BoolVar, Var>,
    /// For the lemma that is being explained.
    pub why: Why,
}

impl Mcsat {
    /// A search on clauses over the reals. It does without virtual substitution, for which proofs have no rule.
    pub fn logging(formula: &Formula, strategy: Strategy) -> Res<Mcsat> {
        let mut search = Mcsat::new(formula, strategy)?;
        let booleans = search.markers.iter().map(|(&var, &marker)| (marker, var)).collect();
        search.log = Some(Box::new(Log { journal: Journal::default(), booleans, why: Why::Resolvent }));
        Ok(search)
    }

    /// Notes a lemma with the reason that its explainer left, or else a learnt clause.
    pub(super) fn record(&mut self, clause: &[Lit]) {
        let Some(log) = &mut self.log else { return };
        let claim = |var: BoolVar| match self.constraints.find(var) {
            Some(Constraint { poly, signs, root }) => {
                let (poly, sign) = (poly.clone(), signs.single().unwrap_or(0));
                root.map_or(Claim::Sign(poly.clone(), sign), |(var, index)| Claim::Root(poly, var, index, sign))
            }
            None => log.booleans.get(&var).map_or(Claim::True, |&own| Claim::Bool(own)),
        };
        let literals: Vec<_> =
            clause.iter().map(|lit| log.journal.literal(claim(lit.var())).with(lit.is_positive())).collect();
        log.journal.record(literals, std::mem::replace(&mut log.why, Why::Resolvent));
    }

    pub(super) fn because(&mut self, why: impl FnOnce(&Mcsat) -> Why) {
        let why = self.log.is_some().then(|| why(self));
        if let (Some(log), Some(why)) = (&mut self.log, why) {
            log.why = why;
        }
    }

    /// Completes the hints with the sample's values for the core's variables. `bounds` has those that are confined.
    pub(super) fn cell_hints(&self, hints: CellHints, core: &[(Constraint, bool)], bounds: &[(Var, Bounds)]) -> Why {
        let used: FxHashSet<Var> = core.iter().flat_map(|(constraint, _)| constraint.poly.vars()).collect();
        let mut vars: Vec<Var> = used.into_iter().filter(|&var| var != hints.last).collect();
        vars.sort_unstable_by_key(|&var| self.sample.position(var));
        let level = |var: Var| {
            let extent = match bounds.iter().find(|(own, _)| *own == var).map(|(_, bounds)| bounds) {
                Some(Bounds::Section(root)) => Extent::Section(root.poly.clone(), root.index),
                Some(Bounds::Sector(low, high)) => {
                    let [low, high] = [low, high].map(|end| end.as_ref().map(|root| root.poly.clone()));
                    Extent::Sector(low, high)
                }
                None => Extent::Sector(None, None),
            };
            Some(Level { var, value: self.sample.point().get(var)?.clone(), extent })
        };
        Why::Cell(Box::new(CellHints { levels: vars.into_iter().filter_map(level).collect(), ..hints }))
    }
}

/// `combination = a·b_lead - b·a_lead`.
pub fn crossing(combination: &Poly, [a, a_lead]: [&Poly; 2], [b, b_lead]: [&Poly; 2]) -> Why {
    Why::Sum(vec![Summand::new(-1, [combination]), Summand::new(1, [a, b_lead]), Summand::new(-1, [b, a_lead])])
}
