//! Simpler models. The standard-answer stage makes the best of one pre-answer; where its model still has
//! an irrational or long value, a small budget goes into finding another.

use super::shorter::{Walk, digits};
use crate::algebra::numeric::exact::simplest_between;
use crate::algebra::{Algebraic, Int, Point, Rational, Signs, Var};
use crate::answer::standard::simplest;
use crate::budget::{Res, Stop, charge, ticks, try_for};
use crate::decide::Decider;
use crate::formula::{Formula, Variables};
use rustc_hash::FxHashMap;

/// Simplifying a model gets this many ticks, besides a share of the search that found it.
const BASE_TICKS: u64 = 600_000;
/// A fraction above this length is worth another search.
const LONG_BITS: u64 = 24;
/// An irrational value counts as a fraction of this many bits.
const IRRATIONAL_COST: u64 = 1000;
/// This many simple numbers are tried near a bad value.
const TRIES: usize = 7;
/// A walk to a shorter model needs this many digits beyond one for each value. It gets ticks for each of them, up to a
/// limit, and only on a formula of moderate size.
const LEAST_EXCESS: u64 = 6;
const LONGEST_EXCESS: u64 = 150;
const WALK_TICKS_PER_DIGIT: u64 = 4000;
const MAX_WALKED_SIZE: usize = 2000;

struct Improver<'a> {
    formula: &'a Formula,
    vars: Vec<Var>,
    fresh: &'a Variables,
    decider: Decider,
    /// The ticks of one further search.
    allowance: u64,
    point: &'a mut Point,
}

fn cost(value: &Algebraic) -> u64 {
    match value {
        Algebraic::Rational(value) => value.bits().min(IRRATIONAL_COST / 4),
        Algebraic::Root(root) => IRRATIONAL_COST + root.poly().degree() as u64,
    }
}

/// Replaces the model of a quantifier-free formula by a simpler one, if one turns up. `search_ticks` is
/// what the model took to find.
pub fn improve(
    formula: &Formula,
    fresh: &Variables,
    decider: &Decider,
    search_ticks: u64,
    point: &mut Point,
) -> Res<()> {
    let total = BASE_TICKS + search_ticks / 8;
    let allowance = (search_ticks + 30_000).clamp(total / 8, total / 2);
    let mut improver =
        Improver { formula, vars: formula.real_vars(), fresh, decider: decider.helper(), allowance, point };
    try_for(total / 4, || improver.one_at_a_time())?;
    let worst = improver.worst_first().first().and_then(|&var| improver.point.get(var)).map_or(0, cost);
    if worst > 0 {
        let start = ticks();
        try_for(if worst >= IRRATIONAL_COST { total } else { total / 4 }, || improver.search_again())?;
        log::debug!("looked for a simpler model for {} ticks", ticks() - start);
    }
    improver.shorten()
}

impl Improver<'_> {
    fn total_cost(&self, point: &Point) -> u64 {
        self.vars.iter().filter_map(|&var| point.get(var)).map(cost).sum()
    }

    fn worst_first(&self) -> Vec<Var> {
        let cost_of = |var: &Var| self.point.get(*var).map_or(0, cost);
        let mut vars: Vec<Var> = self.vars.iter().copied().filter(|var| cost_of(var) > LONG_BITS).collect();
        vars.sort_by_key(|var| std::cmp::Reverse(cost_of(var)));
        vars
    }

    /// Gives each variable the simplest value that the others allow.
    fn one_at_a_time(&mut self) -> Res<()> {
        let is_plain = |point: &Point, var: Var| point.get(var).is_none_or(|value| cost(value) <= 2);
        if self.vars.iter().all(|&var| is_plain(self.point, var)) {
            return Ok(());
        }
        let mut conjuncts: FxHashMap<Var, Vec<Formula>> = FxHashMap::default();
        for part in self.formula.conjuncts() {
            charge(5)?;
            part.vars()
                .into_iter()
                .filter(|&var| !is_plain(self.point, var))
                .for_each(|var| conjuncts.entry(var).or_default().push(part.clone()));
        }
        for &var in &self.vars {
            let Some((own, old)) = conjuncts.remove(&var).map(Formula::and).zip(self.point.get(var).cloned()) else {
                continue;
            };
            if own.facts().any(|atom| atom.signs == Signs::EQ) && old.is_rational() {
                continue;
            }
            let found = simplest(&own, var, self.point);
            let better = found.clone().ok().flatten().filter(|new| new.complexity() < old.complexity());
            self.point.set(var, better.unwrap_or(old));
            found?;
        }
        Ok(())
    }

    /// Solves a stronger formula around some fixed values, and keeps the result if it is simpler.
    fn try_with(&mut self, stronger: &Formula, fixed: &Point) -> Res<bool> {
        let Some(mut found) = self.decider.probe(&stronger.specialize(fixed)?, self.fresh, self.allowance)? else {
            return Ok(false);
        };
        found.copy_from(fixed, |_| true);
        found.complete(self.formula.occurrences());
        let is_simpler = self.total_cost(&found) < self.total_cost(self.point);
        if is_simpler {
            *self.point = found;
        }
        Ok(is_simpler)
    }

    /// Walks from the model, and from others in which a variable of high degree is whole, since its powers make most digits.
    fn shorten(&mut self) -> Res<()> {
        let is_movable = |var: &Var| !self.fresh.is_integer(*var);
        let vars: Vec<Var> = self.vars.iter().copied().filter(is_movable).collect();
        let length = |point: &Point| vars.iter().map(|&var| point.rational(var).map(digits)).sum::<Option<u64>>();
        let Some(excess) = length(self.point).map(|length| length - vars.len() as u64) else { return Ok(()) };
        if excess < LEAST_EXCESS.max(vars.len() as u64 / 2) || self.formula.size() > MAX_WALKED_SIZE {
            return Ok(());
        }
        let (formula, allowance) = (self.formula, WALK_TICKS_PER_DIGIT * excess.min(LONGEST_EXCESS));
        let walk = |point: &mut Point| try_for(allowance, || Walk::new(formula, &vars, point)?.run(point));
        let degree = |var: Var| formula.atoms().map(|atom| atom.poly.degree(var)).max().unwrap_or(0);
        let fractions =
            vars.iter().copied().filter(|&var| self.point.rational(var).is_some_and(|own| !own.is_integer()));
        let steep =
            fractions.max_by_key(|&var| degree(var)).filter(|&var| degree(var) > 2 && excess > 4 * LEAST_EXCESS);
        if let Some((var, floor)) = steep.and_then(|var| Some((var, self.point.get(var)?.floor()))) {
            for whole in [floor.clone(), floor + &Int::ONE] {
                let value = Algebraic::from(Rational::from(whole));
                let rest = formula.specialize(&Point::from_values([(var, value.clone())]))?;
                let Some(mut found) = self.decider.probe(&rest, self.fresh, 2 * allowance)? else { continue };
                found.set(var, value);
                found.complete(formula.occurrences());
                if length(&found).is_some() {
                    walk(&mut found)?;
                    if length(&found) < length(self.point) {
                        *self.point = found;
                    }
                }
            }
        }
        walk(self.point).map(drop)
    }

    fn search_again(&mut self) -> Res<()> {
        let interior = self.formula.map_literals(&mut |literal| match literal {
            Formula::Atom(atom) if atom.signs != Signs::EQ && is_tight_at_a_root(atom, self.point)? => {
                Ok(Formula::atom(&atom.poly, atom.signs & Signs::NE))
            }
            _ => Ok::<_, Stop>(literal.clone()),
        })?;
        if interior != *self.formula {
            self.try_with(&interior, &Point::default())?;
        }
        let mut fixed = Point::default();
        for round in 0..TRIES {
            for var in self.worst_first() {
                let Some(target) =
                    self.point.get(var).filter(|value| cost(value) > LONG_BITS).and_then(|value| nearby(value, round))
                else {
                    continue;
                };
                if self.fresh.is_integer(var) && !target.is_integer() {
                    continue;
                }
                fixed.set(var, target.into());
                if !self.try_with(self.formula, &fixed)? {
                    fixed.unset(var);
                }
            }
        }
        self.one_at_a_time()
    }
}

fn is_tight_at_a_root(atom: &crate::formula::Atom, point: &Point) -> Res<bool> {
    Ok(atom.poly.vars().any(|var| point.get(var).is_some_and(|value| cost(value) > LONG_BITS))
        && point.sign(&atom.poly)? == 0)
}

/// Ever closer simple numbers on both sides, then zero.
fn nearby(value: &Algebraic, round: usize) -> Option<Rational> {
    let x = value.to_f64();
    let Some(radius) = [1.0, 0.1, 1e-3].get(round / 2).map(|share| share * x.abs().max(1.0)) else {
        return Some(Rational::ZERO);
    };
    if round.is_multiple_of(2) { simplest_between(x - radius, x) } else { simplest_between(x, x + radius) }
}
