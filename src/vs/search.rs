//! Decides an existential formula by depth-first search of the elimination tree.
//!
//! `Unsat` needs every branch of a node refuted, and the branches together are equivalent to the node. A branch that
//! gives up is never counted as refuted. Guessed values can only show `Sat`, and dropped conjuncts only `Unsat`.

use super::branch::{Branch, BranchingMethod, Choice, choices};
use crate::algebra::{Algebraic, Point, Var};
use crate::answer::{Offset, PreAnswer, Step, TestPoint, Verdict};
use crate::budget::{Res, charge, recurse};
use crate::formula::{Cut, Formula, IntervalSet, Ranges, Variables, independent_parts, simplify};
use rustc_hash::FxHashMap;

/// A branch gives up below this depth.
const MAX_DEPTH: usize = 2000;
/// The failed subproblems are forgotten once their sizes add up to this.
const MAX_REMEMBERED_SIZE: usize = 150_000;
const DEGREE_TOO_HIGH: &str = "no variable has degree two or less";
const TOO_DEEP: &str = "the elimination tree is too deep";

/// A search that is stopped starts again from the root, and skips what it has refuted or given up.
pub struct Search {
    formula: Formula,
    fresh: Variables,
    failed: FxHashMap<Formula, Verdict>,
    remembered_size: usize,
}

impl Search {
    pub fn new(formula: Formula, fresh: Variables) -> Search {
        Search { formula, fresh, failed: FxHashMap::default(), remembered_size: 0 }
    }

    pub fn run(&mut self) -> Res<Verdict> {
        let first_unused = self.fresh.clone();
        let verdict = self.simplify_and_solve(&self.formula.clone(), 0);
        self.fresh = first_unused;
        Ok(match verdict? {
            Verdict::Sat(steps) => Verdict::Sat(steps.into_iter().rev().collect()),
            other => other,
        })
    }

    fn simplify_and_solve(&mut self, formula: &Formula, depth: usize) -> Res<Verdict> {
        self.solve(&simplify(formula)?, depth)
    }

    /// The steps of a result are in reverse order.
    fn solve(&mut self, formula: &Formula, depth: usize) -> Res<Verdict> {
        charge(20)?;
        if let Formula::Const(value) = formula {
            return Ok(if *value { Verdict::Sat(vec![]) } else { Verdict::Unsat });
        }
        if let Some(verdict) = self.failed.get(formula) {
            return Ok(verdict.clone());
        }
        if depth > MAX_DEPTH {
            return Ok(Verdict::GaveUp(TOO_DEEP));
        }
        let first_unused = self.fresh.clone();
        let verdict = recurse(|| self.expand(formula, depth + 1))?;
        if !matches!(verdict, Verdict::Sat(_)) {
            // Shadow variables are handed out again, so that equal subproblems look equal.
            self.fresh = first_unused;
            self.remembered_size += formula.size();
            if self.remembered_size > MAX_REMEMBERED_SIZE {
                self.failed.clear();
                self.remembered_size = 0;
            }
            self.failed.insert(formula.clone(), verdict.clone());
        }
        Ok(verdict)
    }

    fn expand(&mut self, formula: &Formula, depth: usize) -> Res<Verdict> {
        let vars = formula.vars();
        if let ([var], Some(_)) = (&vars[..], formula.atoms().next()) {
            return univariate(formula, *var);
        }
        if let Formula::Or(cases) = formula {
            return self.first_true(cases.iter(), |this, case| this.simplify_and_solve(case, depth));
        }
        let parts = independent_parts(formula);
        if parts.len() > 1 {
            return all_sat(vec![], &parts, |part| self.solve(part, depth));
        }
        if Ranges::of(formula.facts(), 4)?.is_none() {
            return Ok(Verdict::Unsat);
        }
        if let Some(&Formula::Bool(var, value)) = formula.nodes().find(|node| matches!(node, Formula::Bool(..))) {
            return self.branch(formula, vec![Branch::Truth(var, value), Branch::Truth(var, !value)], depth);
        }
        let choices = choices(formula, |_| true)?;
        let disjunction =
            formula.conjuncts().iter().filter(|part| part.is_or()).min_by_key(|part| part.children().len());
        match (choices.first(), disjunction) {
            (Some(choice), _) if is_cheap(choice) => self.branch(formula, choice.branches(), depth),
            (_, Some(disjunction)) => self.split(formula, disjunction, depth),
            (Some(_), None) => self.eliminate(formula, &choices, depth),
            (None, None) => self.past_degree_two(formula, &vars, depth),
        }
    }

    /// Another variable first may keep the degrees low where the best one did not.
    fn eliminate(&mut self, formula: &Formula, choices: &[Choice], depth: usize) -> Res<Verdict> {
        for choice in choices.iter().take(2) {
            let verdict = self.branch(formula, choice.branches(), depth)?;
            if !matches!(verdict, Verdict::GaveUp(_)) {
                return Ok(verdict);
            }
        }
        self.past_degree_two(formula, &formula.vars(), depth)
    }

    fn first_true<T>(
        &mut self,
        cases: impl IntoIterator<Item = T>,
        mut solve: impl FnMut(&mut Self, T) -> Res<Verdict>,
    ) -> Res<Verdict> {
        let mut failure = Verdict::Unsat;
        for case in cases {
            match solve(self, case)? {
                Verdict::Unsat => {}
                gave_up @ Verdict::GaveUp(_) => failure = gave_up,
                sat => return Ok(sat),
            }
        }
        Ok(failure)
    }

    fn branch(&mut self, formula: &Formula, branches: Vec<Branch>, depth: usize) -> Res<Verdict> {
        self.first_true(branches, |this, branch| {
            let (step, rest) = branch.follow(formula, &mut this.fresh)?;
            Ok(then(this.simplify_and_solve(&rest, depth)?, step))
        })
    }

    fn split(&mut self, formula: &Formula, disjunction: &Formula, depth: usize) -> Res<Verdict> {
        let mut rest: Vec<Formula> =
            formula.conjuncts().iter().filter(|part| !std::ptr::eq(*part, disjunction)).cloned().collect();
        self.first_true(disjunction.children(), |this, case| {
            let verdict = this.simplify_and_solve(&Formula::and(rest.iter().chain([case]).cloned()), depth)?;
            if case.is_literal() && matches!(verdict, Verdict::Unsat) {
                rest.push(case.negated());
            }
            Ok(verdict)
        })
    }

    /// With no variable to eliminate, a guessed value can still show `sat`, and the atoms of low degree `unsat`.
    fn past_degree_two(&mut self, formula: &Formula, vars: &[Var], depth: usize) -> Res<Verdict> {
        let degree = |var: Var| formula.atoms().map(|atom| atom.poly.degree(var)).max();
        let Some(&var) = vars.iter().max_by_key(|&&var| degree(var)) else {
            return Ok(Verdict::GaveUp(DEGREE_TOO_HIGH));
        };
        let own =
            Formula::and(formula.facts().filter(|atom| atom.poly.only_var() == Some(var)).cloned().map(Formula::Atom));
        let range = IntervalSet::solutions(&own, var, &Point::default())?;
        let small = [1, 0, 2, -1].map(Algebraic::from).into_iter().filter(|value| range.contains(value));
        let mut guesses: Vec<Algebraic> =
            range.inner_points().chain(small).chain(range.closed_ends()).filter(Algebraic::is_rational).collect();
        guesses.dedup();
        for guess in guesses.into_iter().take(3) {
            let rest = formula.specialize(&Point::from_values([(var, guess.clone())]))?;
            if let sat @ Verdict::Sat(_) = self.simplify_and_solve(&rest, depth)? {
                return Ok(then(sat, Some(Step::value(var, guess))));
            }
        }
        let hardest = formula
            .conjuncts()
            .iter()
            .max_by_key(|part| part.as_atom().map(|atom| (atom.poly.total_degree(), atom.poly.len())));
        let relaxed = Formula::and(formula.conjuncts().iter().filter(|&part| Some(part) != hardest).cloned());
        let is_unsat = range.is_empty() || matches!(self.solve(&relaxed, depth)?, Verdict::Unsat);
        Ok(if is_unsat { Verdict::Unsat } else { Verdict::GaveUp(DEGREE_TOO_HIGH) })
    }
}

/// Whether the step is worth taking before any disjunction is split.
fn is_cheap(choice: &Choice) -> bool {
    match &choice.method {
        BranchingMethod::Shift(_) => true,
        BranchingMethod::Gauss(set, _) | BranchingMethod::Bounds(set) => set.len() <= 1,
    }
}

/// The verdict on formulas without a common variable. Their pre-answers follow the given steps.
pub fn all_sat<'a>(
    mut steps: PreAnswer,
    parts: impl IntoIterator<Item = &'a Formula>,
    mut solve: impl FnMut(&Formula) -> Res<Verdict>,
) -> Res<Verdict> {
    let mut gave_up = None;
    for part in parts {
        match solve(part)? {
            Verdict::Sat(more) => steps.extend(more),
            Verdict::Unsat => return Ok(Verdict::Unsat),
            other => gave_up = Some(other),
        }
    }
    Ok(gave_up.unwrap_or(Verdict::Sat(steps)))
}

fn then(verdict: Verdict, step: Option<Step>) -> Verdict {
    match verdict {
        Verdict::Sat(mut steps) => {
            steps.extend(step);
            Verdict::Sat(steps)
        }
        other => other,
    }
}

/// Decides a formula in one variable by root isolation. The test point is the upper end of its solutions.
pub fn univariate(formula: &Formula, var: Var) -> Res<Verdict> {
    let solutions = IntervalSet::solutions(formula, var, &Point::default())?;
    let point = match solutions.intervals().last() {
        None => return Ok(Verdict::Unsat),
        Some((_, Cut::Beside(end, is_closed))) => {
            TestPoint::Value(end.clone(), if *is_closed { Offset::Exact } else { Offset::MinusEpsilon })
        }
        Some(_) => TestPoint::Infinity(1),
    };
    Ok(Verdict::Sat(vec![Step { var, point, formula: Some(formula.clone()) }]))
}
