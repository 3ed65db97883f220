//! Settles a check close to what changed, in rings that grow through shared variables.
//!
//! A repair frees the variables of the broken facts, keeps all others at their values, and solves every fact that a
//! free variable is in. No other fact can change its truth, so a solution is one of the whole stack. A refutation
//! takes the facts among the variables of the new ones; if some facts have no model, the stack has none. Either costs
//! time in the size of its ring, so this pays on a large stack whose variables each have few facts.

use super::facts::Facts;
use super::last_model::LastModel;
use super::part::{Part, Solved};
use crate::algebra::{Algebraic, Point, Var};
use crate::answer::Verdict;
use crate::budget::{Res, charge, ticks, try_for};
use crate::decide::Decider;
use crate::formula::Formula;
use rustc_hash::FxHashSet;

/// One ring gets these ticks, and more for its size.
const RING_TICKS: u64 = 40_000;
const RING_TICKS_PER_SIZE: u64 = 500;
/// A refutation is tried first only if its ring is this many times smaller than a repair's.
const REFUTATION_HANDICAP: usize = 4;
/// A repair with a longer value is turned down.
const MAX_REPAIRED_BITS: u64 = 96;

pub enum LocalRepair {
    Repaired(Solved),
    /// These facts have no model.
    Refuted(Vec<usize>),
    /// The facts that are connected to a broken one. The others hold, whatever these come to.
    Open(Vec<usize>),
}

/// Some variables, and all facts that hold one.
#[derive(Default)]
struct Ring {
    vars: FxHashSet<Var>,
    facts: Vec<usize>,
    has_fact: FxHashSet<usize>,
    /// How many of the facts have all their variables inside.
    absorbed: usize,
}

impl Ring {
    fn around(seeds: impl Iterator<Item = usize>, facts: &Facts) -> Res<Ring> {
        let seeds: Vec<usize> = seeds.collect();
        let mut ring = Ring { has_fact: seeds.iter().copied().collect(), facts: seeds, ..Ring::default() };
        ring.grow(facts)?;
        Ok(ring)
    }

    fn grow(&mut self, facts: &Facts) -> Res<()> {
        let end = self.facts.len();
        for place in self.absorbed..end {
            for &var in &facts.all[self.facts[place]].vars {
                self.take_in(var, facts)?;
            }
        }
        self.absorbed = end;
        Ok(())
    }

    fn take_in(&mut self, var: Var, facts: &Facts) -> Res<()> {
        if self.vars.insert(var) {
            charge(2 + 2 * facts.with(var).len())?;
            self.facts.extend(facts.with(var).iter().filter(|&&fact| self.has_fact.insert(fact)));
        }
        Ok(())
    }

    fn outer_vars<'a>(&'a self, facts: &'a Facts) -> impl Iterator<Item = Var> + 'a {
        let vars = self.facts[self.absorbed..].iter().flat_map(|&fact| &facts.all[fact].vars);
        vars.copied().filter(|var| !self.vars.contains(var))
    }

    fn is_closed(&self, facts: &Facts) -> bool {
        self.outer_vars(facts).next().is_none()
    }

    fn sorted(&self, keep: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut kept: Vec<usize> = self.facts.iter().copied().filter(|&fact| keep(fact)).collect();
        kept.sort_unstable();
        kept
    }

    fn inner_facts(&self, facts: &Facts) -> Vec<usize> {
        self.sorted(|fact| facts.all[fact].vars.iter().all(|var| self.vars.contains(var)))
    }
}

pub struct Search<'a> {
    pub facts: &'a Facts,
    pub last_model: &'a LastModel,
    pub decider: &'a mut Decider,
    /// The tick at which to stop trying.
    pub end: u64,
}

impl Search<'_> {
    /// The two kinds of ring take turns, the smaller first.
    pub fn run(&mut self) -> Res<LocalRepair> {
        let facts = self.facts;
        let mut repair = Ring::around(self.last_model.broken.iter().copied(), facts)?;
        let mut refutation = None::<Ring>;
        let (mut may_repair, mut may_refute) = (true, facts.seen < facts.all.len());
        let mut suspects: Vec<usize> = (facts.seen..facts.all.len()).collect();
        while ticks() < self.end {
            may_repair &= !repair.is_closed(facts);
            let handicap = if may_repair { REFUTATION_HANDICAP } else { 2 };
            let is_smaller = |suspects: &[usize]| handicap * suspects.len() < repair.facts.len();
            if may_refute && refutation.is_none() && is_smaller(&suspects) {
                suspects = refutation.insert(Ring::around(suspects.iter().copied(), facts)?).inner_facts(facts);
            }
            if let Some(ring) = refutation.as_mut().filter(|_| may_refute && is_smaller(&suspects)) {
                match self.try_part(facts.conjunction(&suspects))? {
                    Some(Verdict::Unsat) => return Ok(LocalRepair::Refuted(suspects)),
                    verdict => may_refute = verdict.is_some() && !ring.is_closed(facts),
                }
                ring.grow(facts)?;
                suspects = ring.inner_facts(facts);
            } else if may_repair {
                let formula = self.with_fixed_surroundings(&mut repair)?;
                match self.try_part(formula)? {
                    Some(Verdict::Sat(solved)) if is_plain(&solved.solution.point) => {
                        return Ok(LocalRepair::Repaired(solved));
                    }
                    verdict => may_repair = verdict.is_some(),
                }
                repair.grow(facts)?;
            } else if repair.is_closed(facts) {
                break;
            } else {
                repair.grow(facts)?;
            }
        }
        while !repair.is_closed(facts) {
            repair.grow(facts)?;
        }
        Ok(LocalRepair::Open(repair.sorted(|fact| facts.is_binding(fact))))
    }

    /// The ring's facts, with the values of the variables outside put in. A root cannot be put in, so it is freed.
    fn with_fixed_surroundings(&self, ring: &mut Ring) -> Res<Formula> {
        let (facts, point) = (self.facts, &self.last_model.point);
        loop {
            let roots: Vec<Var> = ring.outer_vars(facts).filter(|&var| point.rational(var).is_none()).collect();
            if roots.is_empty() {
                break;
            }
            roots.into_iter().try_for_each(|var| ring.take_in(var, facts))?;
        }
        let fixed = |var: Var| point.rational(var).filter(|_| !ring.vars.contains(&var));
        facts.conjunction(&ring.sorted(|fact| facts.is_binding(fact))).map_literals(&mut |literal| {
            Ok(match *literal {
                Formula::Atom(ref atom) => Formula::atom(&atom.poly.specialize(fixed)?.0, atom.signs),
                Formula::Bool(var, wanted) if let Some(value) = fixed(var) => Formula::Const(value.is_zero() != wanted),
                _ => literal.clone(),
            })
        })
    }

    fn try_part(&mut self, formula: Formula) -> Res<Option<Verdict<Solved>>> {
        let allowance = RING_TICKS + RING_TICKS_PER_SIZE * formula.size() as u64;
        try_for(allowance, || Part::renumbered(formula, self.facts)?.solve(self.decider))
    }
}

/// Fixed surroundings can force a root or a long fraction that a wider ring would not need.
fn is_plain(point: &Point) -> bool {
    point.iter().all(|(_, value)| matches!(value, Algebraic::Rational(value) if value.bits() <= MAX_REPAIRED_BITS))
}
