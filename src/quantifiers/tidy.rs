//! Makes a quantifier-free formula short, with the solver as the judge of equivalence.
//!
//! The formula's truth is a function of the signs of its polynomials. We guess the shortest formula that
//! fits the sign vectors seen so far, and each counterexample adds one. This is Brown's solution formula
//! construction, with samples on demand in place of a full decomposition.

use super::features::{Feature, features, fit, more_features};
use crate::algebra::{Sign, Signs, Var};
use crate::answer::{Solution, Verdict};
use crate::budget::{Res, Stop, recurse, try_for};
use crate::decide::Decider;
use crate::formula::{Formula, Variables, simplify};
use std::collections::{BTreeMap, BTreeSet};

/// A junction with more parts than this is printed without taking shared parts out.
const MAX_FACTORED_PARTS: usize = 200;
/// Shortening a result gets this many ticks.
pub const TIDY_TICKS: u64 = 100_000_000;

struct Tidier<'a> {
    best: Formula,
    /// The result only has to be right where this holds.
    assumed: &'a Formula,
    vars: Vec<Var>,
    fresh: &'a Variables,
    decider: &'a mut Decider,
}

/// An equivalent formula that is no longer. When time runs out, it is the best so far.
pub fn tidy(formula: &Formula, fresh: &Variables, decider: &mut Decider, allowance: u64) -> Res<Formula> {
    tidy_under(formula, &Formula::TRUE, fresh, decider, allowance)
}

/// As `tidy`, but equivalent only where the assumption holds.
pub fn tidy_under(
    formula: &Formula,
    assumed: &Formula,
    fresh: &Variables,
    decider: &mut Decider,
    allowance: u64,
) -> Res<Formula> {
    let mut tidier = Tidier { best: factored(formula), assumed, vars: formula.vars(), fresh, decider };
    let outcome = try_for(allowance * 2 / 3, || tidier.synthesize(features(formula)?))
        .and_then(|_| try_for(allowance / 3, || tidier.prune(allowance / 60)))
        .and_then(|_| try_for(allowance / 6, || tidier.enrich()));
    match outcome {
        Ok(_) | Err(Stop::Timeout | Stop::Memory) => Ok(joined_roots(&factored(&tidier.best))),
        Err(stop) => Err(stop),
    }
}

/// Writes what several parts of a junction share once, in front of them.
fn factored(formula: &Formula) -> Formula {
    if !formula.is_and() && !formula.is_or() {
        return formula.clone();
    }
    let is_and = formula.is_and();
    let mut counts: BTreeMap<&Formula, usize> = BTreeMap::new();
    for part in formula.children() {
        part.parts(!is_and)
            .iter()
            .collect::<BTreeSet<_>>()
            .into_iter()
            .for_each(|piece| *counts.entry(piece).or_default() += 1);
    }
    let shared = counts.into_iter().filter(|&(_, count)| count > 1).max_by_key(|&(piece, count)| (count, piece.size()));
    let Some((shared, _)) = shared.filter(|_| formula.children().len() <= MAX_FACTORED_PARTS) else {
        return Formula::junction(is_and, formula.children().iter().map(|part| recurse(|| factored(part))));
    };
    let (with, without): (Vec<&Formula>, Vec<&Formula>) =
        formula.children().iter().partition(|part| part.parts(!is_and).contains(shared));
    let rest = |part: &Formula| {
        Formula::junction(!is_and, part.parts(!is_and).iter().filter(|piece| *piece != shared).cloned())
    };
    let [rests, others] = [
        Formula::junction(is_and, with.into_iter().map(rest)),
        Formula::junction(is_and, without.into_iter().cloned()),
    ];
    let group = Formula::junction(!is_and, [shared.clone(), recurse(|| factored(&rests))]);
    Formula::junction(is_and, [group, recurse(|| factored(&others))])
}

/// Writes `x = 1 ∨ x = -1` as `x² = 1`: two equations as their product, where that has no more terms than either.
fn joined_roots(formula: &Formula) -> Formula {
    if !formula.is_and() && !formula.is_or() {
        return formula.clone();
    }
    if let [Formula::Atom(a), Formula::Atom(b)] = formula.disjuncts()
        && (a.signs, b.signs) == (Signs::EQ, Signs::EQ)
        && let Ok(product) = a.poly.mul(&b.poly)
        && (2..=a.poly.len().min(b.poly.len())).contains(&product.len())
    {
        return Formula::atom(&product, Signs::EQ);
    }
    Formula::junction(formula.is_and(), formula.children().iter().map(|part| recurse(|| joined_roots(part))))
}

fn length(formula: &Formula) -> (usize, usize) {
    (formula.nodes().filter(|node| node.is_literal()).count(), formula.size())
}

impl Tidier<'_> {
    /// Tries again with more to choose from, for as long as that helps.
    fn enrich(&mut self) -> Res<()> {
        let mut before = usize::MAX;
        while (3..before).contains(&length(&self.best).0) {
            before = length(&self.best).0;
            let (known, features) = (self.best.clone(), more_features(&self.best)?);
            self.synthesize(features)?;
            if length(&self.best).0 == before {
                self.best = known;
            }
        }
        Ok(())
    }

    fn synthesize(&mut self, features: Vec<Feature>) -> Res<()> {
        let mut samples: [Vec<Vec<Sign>>; 2] = [vec![], vec![]];
        'guesses: loop {
            let [inside, outside] =
                [fit(&features, &samples[1], &samples[0])?, fit(&features, &samples[0], &samples[1])?.negated()];
            let guess = std::cmp::min_by_key(factored(&simplify(&inside)?), factored(&simplify(&outside)?), length);
            for (truth, difference) in
                [(1, [self.best.clone(), guess.negated()]), (0, [self.best.negated(), guess.clone()])]
            {
                match self
                    .decider
                    .decide(&Formula::and(difference.into_iter().chain([self.assumed.clone()])), self.fresh)?
                {
                    Verdict::Sat(Solution { mut point, .. }) => {
                        point.complete(self.vars.iter().copied());
                        samples[truth].push(features.iter().map(|feature| feature.sign(&point)).collect::<Res<_>>()?);
                        continue 'guesses;
                    }
                    Verdict::Unsat => {}
                    Verdict::GaveUp(_) => return Ok(()),
                }
            }
            self.best = std::cmp::min_by_key(self.best.clone(), guess, length);
            return Ok(());
        }
    }

    /// Drops implied atoms, empty cases and covered cases, outermost first.
    fn prune(&mut self, allowance: u64) -> Res<()> {
        let mut position = 1;
        while position < self.best.nodes().count() {
            let (shorter, is_weaker) = without(&self.best, &mut position.clone());
            let difference =
                if is_weaker { [shorter.clone(), self.best.negated()] } else { [self.best.clone(), shorter.negated()] };
            if self.decider.refutes(
                &Formula::and(difference.into_iter().chain([self.assumed.clone()])),
                self.fresh,
                allowance,
            )? {
                self.best = shorter;
            } else {
                position += 1;
            }
        }
        Ok(())
    }
}

/// The formula without its subformula at a position in `Formula::nodes`, and whether that weakens it.
fn without(formula: &Formula, position: &mut usize) -> (Formula, bool) {
    let is_and = formula.is_and();
    let (mut parts, mut is_weaker) = (Vec::new(), is_and);
    *position -= 1;
    for part in formula.children() {
        let size = part.nodes().count();
        match *position {
            0 => *position = usize::MAX,
            inside if inside < size => {
                let (shorter, weaker) = recurse(|| without(part, position));
                parts.push(shorter);
                is_weaker = weaker;
            }
            _ => {
                *position -= size;
                parts.push(part.clone());
            }
        }
    }
    (Formula::junction(is_and, parts), is_weaker)
}
