//! The search around the systems: which equations to solve, and what to do with the rest of the formula.
//!
//! Each task is replaced by others that together have the same models: a disjunction by its cases, an equation in one
//! variable by its roots, a system by its real solutions. So the formula has no model if every task ends in `false`.

use super::after_values;
use super::pinned::{conditions, definition, pinned, settle, values};
use super::system::{Progress, System};
use crate::algebra::{Algebraic, Interval, Point, Poly, Signs, Var};
use crate::answer::Verdict;
use crate::budget::{Res, Stop, charge};
use crate::formula::{Formula, Ranges, Variables, independent_parts};
use crate::search::Engine;
use crate::search::mcsat::{Mcsat, Strategy};
use std::collections::VecDeque;

/// The disjunctions of one formula are split into at most this many cases.
const MAX_SPLIT_CASES: usize = 2000;
/// At most this many strict conditions join the equations as inverses.
const MAX_INVERSES: usize = 8;

/// The models of a formula that extend a point.
#[derive(Clone)]
struct Case {
    formula: Formula,
    point: Point,
    /// Whether a system has been solved on the way here.
    is_rest: bool,
    /// How many ways to a system have failed on this very case.
    failures: usize,
}

enum Task {
    Open(Case),
    Solving(Case, Box<System>),
    /// What is left once a solution is put in goes to the complete search.
    Searching(Case, Box<Mcsat>),
}

pub struct Cases {
    /// The last is next.
    tasks: VecDeque<Task>,
    fresh: Variables,
    splits: usize,
    /// False once a case has been dropped undecided, or if only a model is of use.
    may_refute: bool,
}

fn equations(formula: &Formula) -> impl Iterator<Item = &Poly> {
    formula.facts().filter(|atom| atom.signs == Signs::EQ).map(|atom| &atom.poly)
}

/// An equation in one variable of a higher degree is a burden to the basis of these equations.
fn moderate_degree(part: &Formula) -> u32 {
    2 * equations(part).filter(|poly| poly.only_var().is_none()).map(Poly::total_degree).max().unwrap_or(0)
}

/// If the others can do without such an equation, it is kept for later. If not, its roots are tried one by one.
fn degree_to_split(part: &Formula) -> u32 {
    let others = equations(part).filter(|poly| poly.only_var().is_none()).count();
    if others >= part.vars().len() { u32::MAX } else { moderate_degree(part) }
}

impl Case {
    fn with(&self, formula: Formula, point: Point) -> Case {
        Case { formula, point, is_rest: self.is_rest, failures: 0 }
    }

    /// Whether the formula can hold with some variables in a box.
    fn may_hold(&self, ranges: &Ranges) -> Res<bool> {
        let mut ranges = ranges.clone();
        for (var, value) in self.point.iter() {
            let (low, high) = value.ends();
            let own = Interval { low: Interval::of_rational(&low).low, high: Interval::of_rational(&high).high };
            if own.meet(ranges.get(var)).is_empty() {
                return Ok(false);
            }
            ranges.set(var, own.meet(ranges.get(var)));
        }
        self.formula.evaluate(&mut |literal| {
            charge(2)?;
            Ok(literal.as_atom().and_then(|atom| ranges.decide(atom)) != Some(false))
        })
    }

    /// The cases for the roots of an equation in one open variable, if it has other values in it or a higher degree.
    fn by_roots(&self, degree: u32) -> Res<Option<Vec<Case>>> {
        for (var, condition) in conditions(&self.formula, &self.point)?.0 {
            if equations(&condition).any(|poly| poly.only_var().is_none() || poly.total_degree() > degree)
                && let Some(roots) = values(&condition, var, &self.point)?
            {
                let case = |root: Algebraic| {
                    let mut point = self.point.clone();
                    point.set(var, root);
                    Case { is_rest: true, ..self.with(self.formula.clone(), point) }
                };
                return Ok(Some(roots.into_iter().map(case).collect()));
            }
        }
        Ok(None)
    }

    /// The cases of the shortest disjunction that has an equation in each.
    fn by_disjunction(&self) -> Option<Vec<Case>> {
        let parts = self.formula.conjuncts();
        let gives_equations = |part: &Formula| part.children().iter().all(|case| equations(case).next().is_some());
        let splittable = (0..parts.len()).filter(|&i| parts[i].is_or() && gives_equations(&parts[i]));
        let chosen = splittable.min_by_key(|&i| parts[i].children().len())?;
        let case = |case: &Formula| {
            let others = parts[..chosen].iter().chain(&parts[chosen + 1..]);
            self.with(Formula::and(others.chain([case]).cloned()), self.point.clone())
        };
        Some(parts[chosen].children().iter().rev().map(case).collect())
    }

    /// The connected set of equations that leaves the fewest variables free, and whether it may leave none.
    fn best_equations(&self) -> Option<(Formula, bool)> {
        let all = Formula::and(equations(&self.formula).map(|poly| Formula::atom(poly, Signs::EQ)));
        let freedom = |part: &Formula| {
            let open = part.vars().into_iter().filter(|&var| !self.point.has(var)).count();
            open.saturating_sub(part.conjuncts().len())
        };
        let parts = independent_parts(&all).into_iter().filter(|part| part.atoms().next().is_some());
        let best = parts.min_by_key(|part| (freedom(part) > 0, std::cmp::Reverse(part.conjuncts().len())))?;
        let is_square = freedom(&best) == 0;
        Some((best, is_square))
    }

    /// Polynomials in the unknowns that a conjunct keeps from zero.
    fn nonzero(&self, unknowns: &[Var]) -> Vec<Poly> {
        let strict = self.formula.facts().filter(|atom| !atom.signs.contains(0));
        let mut atoms: Vec<_> = strict.filter(|atom| atom.poly.vars().all(|var| unknowns.contains(&var))).collect();
        atoms.sort_by_key(|atom| (atom.signs != Signs::NE, atom.poly.total_degree(), atom.poly.len()));
        atoms.into_iter().take(MAX_INVERSES).map(|atom| atom.poly.clone()).collect()
    }

    /// Variables with values are unknowns too, since the equations alone often have few solutions. Each polynomial
    /// that is not zero gets an inverse (Rabinowitsch's trick), which loses no model.
    fn system(&self, part: &Formula, nonzero: &[Poly], mut fresh: Variables) -> Res<Option<Task>> {
        let unknowns = part.vars();
        let mut polys: Vec<Poly> = equations(part).cloned().collect();
        for poly in nonzero {
            polys.push(poly.mul(&Poly::var(fresh.var()))?.sub(&Poly::one()));
        }
        let minimal = |&var: &Var| Some(Poly::from_dense(var, &self.point.get(var)?.minimal_polynomial()));
        let mut spare: Vec<Poly> = unknowns.iter().filter_map(minimal).collect();
        let degree = moderate_degree(part);
        spare.extend(polys.extract_if(.., |poly| poly.only_var().is_some() && poly.total_degree() > degree));
        let system = System::new(&polys, &spare, &unknowns)?;
        Ok(system.map(|system| Task::Solving(self.clone(), Box::new(system))))
    }
}

impl Cases {
    pub fn new(formula: &Formula, fresh: Variables, may_refute: bool) -> Cases {
        let case = Case { formula: formula.clone(), point: Point::default(), is_rest: false, failures: 0 };
        Cases { tasks: VecDeque::from([Task::Open(case)]), fresh, splits: 0, may_refute }
    }

    pub fn run(&mut self) -> Res<Verdict> {
        while let Some(mut task) = self.tasks.pop_back() {
            let result = match &mut task {
                Task::Open(case) => self.open(case),
                Task::Solving(case, system) => match system.next(&|ranges| case.may_hold(ranges), self.may_refute) {
                    Ok(Progress::Candidate(point)) => {
                        let rest = rest_of(case, &point);
                        self.tasks.push_back(task);
                        self.tasks.extend(rest.map(Task::Open));
                        continue;
                    }
                    Ok(Progress::Exhausted) => Ok(None),
                    Ok(Progress::GaveUp) if system.has_listed() => Err(Stop::TooLarge),
                    Ok(Progress::GaveUp) | Err(Stop::TooLarge) => {
                        self.tasks.push_back(Task::Open(Case { failures: case.failures + 1, ..case.clone() }));
                        Ok(None)
                    }
                    Err(stop) => Err(stop),
                },
                Task::Searching(case, search) => search.run().and_then(|verdict| match verdict {
                    Verdict::Sat(later) => after_values(later, &case.point).map(Some),
                    Verdict::Unsat => Ok(None),
                    Verdict::GaveUp(_) => Err(Stop::TooLarge),
                }),
            };
            match result {
                Ok(Some(verdict)) => return Ok(verdict),
                Ok(None) => {}
                Err(Stop::TooLarge) => self.may_refute = false,
                Err(stop) => {
                    self.tasks.push_back(task);
                    return Err(stop);
                }
            }
        }
        Ok(if self.may_refute { Verdict::Unsat } else { Verdict::GaveUp("the equations leave too many solutions") })
    }

    /// Finds a model, or adds the tasks that replace the case.
    fn open(&mut self, case: &mut Case) -> Res<Option<Verdict>> {
        if case.failures == 0 {
            let mut point = pinned(&case.formula)?;
            point.copy_from(&case.point, |_| true);
            case.formula = settle(&case.formula, &mut point)?;
            case.point = point;
        }
        if let Formula::Const(holds) = case.formula {
            return Ok(holds.then(|| Verdict::at(&case.point)));
        }
        let best = case.best_equations();
        let mut cases = case.by_roots(best.as_ref().map_or(0, |(part, _)| degree_to_split(part)))?;
        if let Some((part, true)) = best.as_ref().filter(|_| cases.is_none() && case.failures == 0) {
            case.failures = usize::from(!self.push(case.system(part, &[], self.fresh.clone())?));
            if case.failures == 0 {
                return Ok(None);
            }
        }
        if cases.is_none() && self.splits < MAX_SPLIT_CASES {
            cases = case.by_disjunction().map_or_else(|| case.by_roots(0), |cases| Ok(Some(cases)))?;
        }
        if let Some(cases) = cases {
            self.splits += cases.len();
            self.tasks.extend(cases.into_iter().map(Task::Open));
            return Ok(None);
        }
        if case.is_rest || (best.is_none() && (self.splits > 0 || case.point.iter().next().is_some())) {
            return self.search(case).map(|()| None);
        }
        // What is left is a long shot, so it waits for all other tasks.
        if let Some((part, is_square)) =
            best.filter(|(_, is_square)| case.failures < 2 && (*is_square || self.may_refute))
        {
            let (nonzero, last_try) = (case.nonzero(&part.vars()), Case { failures: 1, ..case.clone() });
            if (!is_square || !nonzero.is_empty())
                && let Some(task) = last_try.system(&part, &nonzero, self.fresh.clone())?
            {
                self.tasks.push_front(task);
                return Ok(None);
            }
        }
        self.may_refute = false;
        Ok(None)
    }

    fn push(&mut self, task: Option<Task>) -> bool {
        task.map(|task| self.tasks.push_back(task)).is_some()
    }

    fn search(&mut self, case: &Case) -> Res<()> {
        let mut parts = vec![case.formula.clone()];
        for var in case.formula.vars() {
            parts.extend(case.point.get(var).map(|value| definition(var, value)).transpose()?);
        }
        let search = Mcsat::new(&Formula::and(parts), Strategy::default())?;
        self.tasks.push_back(Task::Searching(case.clone(), Box::new(search)));
        Ok(())
    }
}

/// The case with a solution put in, unless that contradicts its values.
fn rest_of(case: &Case, solution: &Point) -> Option<Case> {
    let mut point = case.point.clone();
    for (var, value) in solution.iter() {
        if point.get(var).is_some_and(|known| known != value) {
            return None;
        }
        point.set(var, value.clone());
    }
    Some(Case { is_rest: true, ..case.with(case.formula.clone(), point) })
}
