//! Elimination by virtual substitution, block by block from the inside.

use super::cylindrical;
use crate::algebra::Var;
use crate::answer::{PreAnswer, Solution, Step, Verdict};
use crate::budget::{Res, charge, recurse};
use crate::decide::Decider;
use crate::formula::{Formula, Variables, simplify};
use crate::search::Order;
use crate::vs::branch::{Branch, BranchingMethod, choices};
use rustc_hash::FxHashSet;

/// Showing that a branch is empty or covered by earlier ones gets at least this many ticks.
const PRUNING_TICKS: u64 = 60_000;
/// A new branch is held against this many earlier ones.
const COVERING_LEAVES: usize = 30;

/// The end of a surviving branch.
#[derive(Clone)]
pub struct Leaf {
    pub condition: Formula,
    pub steps: PreAnswer,
    /// What the steps left to satisfy, where its degree was too high to go on.
    pub unsolved: Option<Formula>,
}

pub struct Eliminator<'a> {
    pub fresh: &'a mut Variables,
    pub decider: &'a mut Decider,
    /// The variable order of the covering that takes over where the degree is too high.
    pub fallback: Option<Order>,
}

struct Tree<'a> {
    vars: &'a [Var],
    first_shadow: Var,
    visited: FxHashSet<Formula>,
    steps: PreAnswer,
    leaves: Vec<Leaf>,
}

impl Tree<'_> {
    fn binds(&self, var: Var) -> bool {
        var >= self.first_shadow || self.vars.contains(&var)
    }
}

impl Eliminator<'_> {
    /// `None` if a degree is too high and there is no fallback.
    pub fn eliminate(&mut self, formula: &Formula) -> Res<Option<Formula>> {
        let mut is_stuck = false;
        let result = match formula {
            Formula::Quantified(q) => {
                let Some(body) = recurse(|| self.eliminate(&q.body))? else { return Ok(None) };
                let Some(leaves) = self.leaves(&q.vars, &if q.is_existential { body } else { body.negated() })? else {
                    return Ok(None);
                };
                let union = Formula::or(leaves.into_iter().map(|leaf| leaf.condition));
                if q.is_existential { union } else { union.negated() }
            }
            _ if !formula.has_quantifier() => return Ok(Some(formula.clone())),
            _ => formula.map_children(|part| {
                let result = if is_stuck { None } else { self.eliminate(part)? };
                is_stuck |= result.is_none();
                Ok(result.unwrap_or(Formula::TRUE))
            })?,
        };
        if is_stuck { Ok(None) } else { simplify(&result).map(Some) }
    }

    /// The leaves of the elimination tree. Their conditions together say that some values of `vars`
    /// satisfy the quantifier-free body.
    pub fn leaves(&mut self, vars: &[Var], body: &Formula) -> Res<Option<Vec<Leaf>>> {
        let mut tree = Tree {
            vars,
            first_shadow: self.fresh.count(),
            visited: FxHashSet::default(),
            steps: vec![],
            leaves: vec![],
        };
        Ok(self.visit(body, &mut tree)?.then_some(tree.leaves))
    }

    fn visit(&mut self, formula: &Formula, tree: &mut Tree) -> Res<bool> {
        let formula = simplify(formula)?;
        charge(50)?;
        if formula == Formula::FALSE || !tree.visited.insert(formula.clone()) || self.is_covered(&formula, tree)? {
            return Ok(true);
        }
        let (bound, free): (Vec<Var>, Vec<Var>) = formula.vars().into_iter().partition(|&var| tree.binds(var));
        if bound.is_empty() {
            tree.leaves.push(Leaf { condition: formula, steps: tree.steps.clone(), unsolved: None });
            return Ok(true);
        }
        if let Formula::Or(cases) = &formula {
            return cases.iter().try_fold(true, |done, case| Ok(done && recurse(|| self.visit(case, tree))?));
        }
        let boolean = formula
            .nodes()
            .find_map(|node| if let Formula::Bool(var, _) = *node { tree.binds(var).then_some(var) } else { None });
        let choice = choices(&formula, |var| tree.binds(var))?.into_iter().next();
        let (own, outer): (Vec<_>, Vec<_>) =
            formula.conjuncts().iter().cloned().partition(|part| part.occurrences().any(|var| tree.binds(var)));
        let disjunction = own.iter().position(|part| part.is_or());
        let is_closed = own.iter().all(|part| part.occurrences().all(|var| !free.contains(&var)));
        let branches = match (boolean, choice, disjunction) {
            _ if is_closed && let Some(done) = self.solve_closed(&own, &outer, tree)? => return Ok(done),
            (Some(var), ..) => vec![Branch::Truth(var, true), Branch::Truth(var, false)],
            (_, Some(choice), _)
                if disjunction.is_none()
                    || bound.len() == 1
                    || !matches!(choice.method, BranchingMethod::Bounds(_)) =>
            {
                choice.branches()
            }
            (.., Some(i)) => {
                let with = |case: &Formula| {
                    Formula::and(own[..i].iter().chain(&own[i + 1..]).chain(&outer).chain([case]).cloned())
                };
                return own[i]
                    .children()
                    .iter()
                    .try_fold(true, |done, case| Ok(done && recurse(|| self.visit(&with(case), tree))?));
            }
            _ => {
                let Some(order) = self.fallback else { return Ok(false) };
                let condition =
                    cylindrical::eliminate(&Formula::quantified(true, bound, formula.clone()), order, self.fresh)?;
                tree.leaves.push(Leaf {
                    condition: simplify(&condition)?,
                    steps: tree.steps.clone(),
                    unsolved: Some(formula),
                });
                return Ok(true);
            }
        };
        for branch in branches {
            let (step, rest) = branch.follow(&formula, self.fresh)?;
            if !self.visit_after(step.into_iter().collect(), &rest, tree)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn visit_after(&mut self, steps: PreAnswer, rest: &Formula, tree: &mut Tree) -> Res<bool> {
        let depth = tree.steps.len();
        tree.steps.extend(steps);
        let done = recurse(|| self.visit(rest, tree));
        tree.steps.truncate(depth);
        done
    }

    /// Conjuncts without a parameter need one model, and no elimination.
    fn solve_closed(&mut self, own: &[Formula], outer: &[Formula], tree: &mut Tree) -> Res<Option<bool>> {
        let own = Formula::and(own.iter().cloned());
        match self.decider.decide(&own, self.fresh)? {
            Verdict::Sat(Solution { point, .. }) => {
                let steps =
                    own.vars().into_iter().filter_map(|var| Some(Step::value(var, point.get(var)?.clone()))).collect();
                self.visit_after(steps, &Formula::and(outer.iter().cloned()), tree).map(Some)
            }
            Verdict::Unsat => Ok(Some(true)),
            Verdict::GaveUp(_) => Ok(None),
        }
    }

    fn is_covered(&mut self, formula: &Formula, tree: &Tree) -> Res<bool> {
        let uncovered = Formula::and(
            tree.leaves.iter().take(COVERING_LEAVES).map(|leaf| leaf.condition.negated()).chain([formula.clone()]),
        );
        Ok(tree.visited.len() > 1
            && self.decider.refutes(&uncovered, self.fresh, PRUNING_TICKS + 100 * formula.size() as u64)?)
    }
}
