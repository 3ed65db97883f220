//! The simplifier's implicit theory: what the enclosing literals say about variables and polynomials.
//!
//! Every query gives a superset of the signs that are possible. Its three sources, the range of the polynomial itself,
//! the signs of its terms and outward-rounded intervals, each do, and so does their intersection.

use super::{Atom, Formula};
use crate::algebra::{Interval, Poly, Rational, Signs, Var};
use crate::budget::count_ticks;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

/// The range of one polynomial keeps at most so many excluded values.
const MAX_HOLES: usize = 16;

/// A bound and whether it is strict.
type Bound = Option<(Rational, bool)>;

/// The values left to a polynomial: an interval without finitely many points.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Range {
    low: Bound,
    high: Bound,
    holes: Vec<Rational>,
}

impl Range {
    /// The signs that the polynomial minus `value` can have.
    pub fn signs_against(&self, value: &Rational) -> Signs {
        let side = |bound: &Bound, beyond: Ordering, signs: Signs| match bound {
            Some((end, _)) if end.cmp(value) == beyond => signs,
            Some((end, strict)) if end == value => signs | if *strict { Signs::NONE } else { Signs::EQ },
            _ => Signs::ALL,
        };
        let nonzero = if self.holes.binary_search(value).is_ok() { Signs::NE } else { Signs::ALL };
        side(&self.low, Ordering::Greater, Signs::GT) & side(&self.high, Ordering::Less, Signs::LT) & nonzero
    }

    /// Keeps the values whose difference to `value` has one of `signs`; false if none is left.
    fn restrict(&mut self, value: &Rational, signs: Signs) -> bool {
        let possible = self.signs_against(value);
        let signs = signs & possible;
        if signs == Signs::NE && possible != signs {
            self.holes.insert(self.holes.partition_point(|hole| hole < value), value.clone());
        }
        for (bound, side, beyond) in [(&mut self.low, -1, Ordering::Greater), (&mut self.high, 1, Ordering::Less)] {
            if !signs.contains(side) && bound.as_ref().is_none_or(|(end, _)| end.cmp(value) != beyond) {
                *bound = Some((value.clone(), !signs.contains(0)));
                self.holes.retain(|hole| hole.cmp(value) == beyond);
            }
        }
        signs != Signs::NONE
    }

    pub fn point(&self) -> Option<&Rational> {
        self.low.as_ref().filter(|_| self.low == self.high).map(|bound| &bound.0)
    }

    /// The simplest number between the bounds, unless they meet.
    pub fn inner_point(&self) -> Option<Rational> {
        let [low, high] = [&self.low, &self.high].map(|bound| bound.as_ref().map(|bound| &bound.0));
        self.point().is_none().then(|| Rational::simplest_between(low, high))
    }

    /// The conditions that this range adds to a wider one.
    pub fn beyond(&self, wider: &Range) -> Vec<(Rational, Signs)> {
        let mut conditions = Vec::new();
        if let Some(point) = self.point() {
            conditions.push((point.clone(), Signs::EQ));
        } else {
            for (bound, strict, weak) in [(&self.low, Signs::GT, Signs::GE), (&self.high, Signs::LT, Signs::LE)] {
                conditions
                    .extend(bound.iter().map(|(end, is_strict)| (end.clone(), if *is_strict { strict } else { weak })));
            }
            conditions.extend(self.holes.iter().map(|hole| (hole.clone(), Signs::NE)));
        }
        conditions.retain(|(value, signs)| !wider.signs_against(value).within(*signs));
        conditions
    }

    fn interval(&self) -> Interval {
        Interval {
            low: self.low.as_ref().map_or(f64::NEG_INFINITY, |bound| Interval::of_rational(&bound.0).low),
            high: self.high.as_ref().map_or(f64::INFINITY, |bound| Interval::of_rational(&bound.0).high),
        }
    }
}

#[derive(Clone)]
struct VarFacts {
    signs: Signs,
    interval: Interval,
    value: Option<Rational>,
}

enum Undo {
    Bool(Var),
    Range(Poly, Option<Range>),
}

#[derive(Default)]
pub struct Theory {
    /// Keyed by `Poly::core`, so that atoms which differ in their constant meet.
    ranges: FxHashMap<Poly, Range>,
    vars: FxHashMap<Var, VarFacts>,
    booleans: FxHashMap<Var, bool>,
    trail: Vec<Undo>,
}

impl Theory {
    /// What the literals among the conjuncts say.
    pub fn of(formula: &Formula) -> Theory {
        let mut theory = Theory::default();
        for literal in formula.conjuncts() {
            theory.assume(literal);
        }
        theory
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        while self.trail.len() > mark {
            match self.trail.pop() {
                Some(Undo::Range(core, range)) => drop(self.store(core, range)),
                Some(Undo::Bool(var)) => drop(self.booleans.remove(&var)),
                None => {}
            }
        }
    }

    fn store(&mut self, core: Poly, range: Option<Range>) -> Option<Range> {
        count_ticks(10);
        match (core.as_var(), &range) {
            (Some(var), Some(range)) => {
                let signs = range.signs_against(&Rational::ZERO);
                self.vars.insert(var, VarFacts { signs, interval: range.interval(), value: range.point().cloned() });
            }
            (Some(var), None) => drop(self.vars.remove(&var)),
            _ => {}
        }
        match range {
            Some(range) => self.ranges.insert(core, range),
            None => self.ranges.remove(&core),
        }
    }

    /// Whether `assume` would record the atom. Ranges are copied for undoing, so their holes are capped.
    pub fn has_room_for(&self, atom: &Atom) -> bool {
        atom.signs != Signs::NE || self.ranges.get(atom.poly.core().0).is_none_or(|range| range.holes.len() < MAX_HOLES)
    }

    /// Adds a literal; false if it contradicts the theory. Other formulas add nothing.
    pub fn assume(&mut self, literal: &Formula) -> bool {
        match literal {
            Formula::Bool(var, value) => {
                let known = self.boolean(*var);
                if known.is_none() {
                    self.booleans.insert(*var, *value);
                    self.trail.push(Undo::Bool(*var));
                }
                known != Some(!value)
            }
            Formula::Atom(atom @ Atom { poly, signs }) if self.has_room_for(atom) => {
                let (core, value) = poly.core();
                let mut range = self.range(core);
                let is_consistent = range.restrict(value, *signs);
                if is_consistent {
                    let old = self.store(core.clone(), Some(range));
                    self.trail.push(Undo::Range(core.clone(), old));
                }
                is_consistent
            }
            _ => true,
        }
    }

    pub fn range(&self, core: &Poly) -> Range {
        let range = self.ranges.get(core).cloned().unwrap_or_default();
        count_ticks(3 + range.holes.len());
        range
    }

    pub fn boolean(&self, var: Var) -> Option<bool> {
        self.booleans.get(&var).copied()
    }

    pub fn value(&self, var: Var) -> Option<&Rational> {
        self.vars.get(&var)?.value.as_ref()
    }

    pub fn var_signs(&self, var: Var) -> Signs {
        self.vars.get(&var).map_or(Signs::ALL, |facts| facts.signs)
    }

    pub fn term_signs(&self, (monomial, coefficient): &crate::algebra::polynomial::poly::Term) -> Signs {
        monomial.powers().fold(Signs::of(coefficient.sign()), |signs, (var, e)| signs * self.var_signs(var).pow(e))
    }

    /// The signs that the polynomial can have, judged by those of its terms.
    pub fn signs_by_terms(&self, poly: &Poly) -> Signs {
        let mut signs = Signs::EQ;
        for term in poly.terms() {
            count_ticks(3);
            signs = signs.plus(self.term_signs(term));
            if signs == Signs::ALL {
                break;
            }
        }
        signs
    }

    /// The signs that any polynomial can have under the theory.
    pub fn signs(&self, poly: &Poly) -> Signs {
        if poly.is_constant() {
            return Signs::of(poly.leading_sign());
        }
        self.primitive_signs(&poly.primitive()).times(poly.leading_sign())
    }

    pub fn primitive_signs(&self, poly: &Poly) -> Signs {
        let (core, value) = poly.core();
        let mut signs = self.ranges.get(core).map_or(Signs::ALL, |range| range.signs_against(value));
        if core.as_var().is_none() && signs.single().is_none() {
            signs = signs & self.signs_by_terms(poly);
            if !self.vars.is_empty() && signs.single().is_none() {
                signs = signs
                    & Interval::of_poly(poly, |var| self.vars.get(&var).map_or(Interval::ALL, |facts| facts.interval))
                        .signs();
            }
        }
        signs
    }
}
