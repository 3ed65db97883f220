//! Standard answers as terms in the parameters, which Košta, Sturm and Dolzmann leave as an open problem.
//!
//! A step's formula keeps its truth from `e - ε` down to the next root of one of its atoms, so the midpoint to that root
//! serves, and for `∞` one more than the last root does. Which root is next depends on the parameters, and `max` says it.
//! Where one root provably serves in all cases, it stands alone.
//! No guard is needed for a root that may not exist: whatever value its term then has can only shorten the step.

use super::cases::{End, Piece, cases, map_ends};
use super::elimination::with_value;
use super::elimination_turns::eliminate;
use super::substitution::Leaf;
use super::table::AnswerTable;
use crate::algebra::{Algebraic, Poly, Rational, Sign, Signs, Var, cache};
use crate::answer::{Offset, RootExpression, Step, TestPoint};
use crate::budget::{Res, fault};
use crate::decide::Decider;
use crate::formula::{Formula, Variables};
use crate::lower::Lowering;
use crate::term::{Op, Sort, TermId, Terms};
use rustc_hash::FxHashMap;
use std::ops::Bound;

/// Deciding one condition inside an answer gets these ticks.
const GUARD_TICKS: u64 = 1_000_000;
/// So many terms without cases are tried for a standard answer.
const SHORT_ANSWERS: usize = 6;

struct AnswerRow<'a> {
    terms: &'a mut Terms,
    decider: &'a Decider,
    condition: TermId,
    /// The term of each parameter, and of each variable that has its answer.
    values: FxHashMap<Var, TermId>,
    zero: TermId,
}

/// An answer for each unknown that satisfies the table's term wherever the row's condition holds.
pub fn standard_terms(terms: &mut Terms, table: &AnswerTable, row: usize) -> Res<Vec<TermId>> {
    let var_of: FxHashMap<TermId, Var> = table.symbols.iter().copied().collect();
    let parameters = table.parameters.iter().map(|parameter| var_of[parameter]);
    let values = parameters.map(|var| (var, terms.as_real(table.vocabulary.term(var)))).collect();
    let (Leaf { steps, unsolved, .. }, zero) = (&table.leaves[row], terms.number(0));
    let mut row = AnswerRow { terms, decider: &table.decider, condition: table.conditions[row], values, zero };
    unsolved.iter().try_for_each(|formula| row.solve(formula, &table.fresh))?;
    for step in steps.iter().rev() {
        let value = row.value_of(step)?;
        row.values.insert(step.var, row.terms.collected(value)?);
    }
    let answer = |unknown: &TermId| {
        let value = row.values.get(&var_of[unknown]).copied().unwrap_or(zero);
        let constant = row.terms.constant(value).cloned().unwrap_or(Algebraic::ZERO);
        if row.terms.sort(*unknown) == Sort::Bool {
            Ok(row.terms.value(constant, Sort::Bool))
        } else {
            with_value(row.terms, value, row.condition, row.decider)
        }
    };
    table.unknowns.iter().map(answer).collect()
}

impl AnswerRow<'_> {
    /// Variables that dropped out are zero.
    fn end(&mut self, end: &End, var: Var) -> Res<TermId> {
        end.term(var, self.terms, &|var| self.values.get(&var).copied().unwrap_or(self.zero))
    }

    fn shifted(&mut self, term: TermId, by: i64) -> TermId {
        let by = self.terms.number(by);
        self.terms.apply(Op::Add, &[term, by])
    }

    fn midpoint(&mut self, a: TermId, b: TermId) -> TermId {
        let args = [self.terms.apply(Op::Add, &[a, b]), self.terms.number(2)];
        self.terms.apply(Op::Div, &args)
    }

    fn value_of(&mut self, step: &Step) -> Res<TermId> {
        let (base, offset) = match &step.point {
            TestPoint::Root(root, offset) => (End::Formula(root.clone()), *offset),
            TestPoint::Value(value, offset) => (End::Number(value.clone()), *offset),
            TestPoint::Radical { shadow, degree } => {
                return self.terms.root(self.values.get(shadow).copied().unwrap_or(self.zero), *degree);
            }
            TestPoint::Infinity(direction) => {
                let roots = self.roots(step, -direction)?;
                let beyond: Vec<TermId> = roots.iter().map(|&root| self.shifted(root, i64::from(*direction))).collect();
                if beyond.len() > 1
                    && let Some(short) = self.shortest_serving(step, beyond)?
                {
                    return Ok(short);
                }
                let last = self.outermost(&roots, *direction);
                return Ok(last.map_or(self.zero, |last| self.shifted(last, i64::from(*direction))));
            }
            TestPoint::Any => return Err(fault("an elimination has a step without a test point")),
        };
        let (base, direction) = (self.end(&base, step.var)?, offset as Sign);
        if offset == Offset::Exact {
            return Ok(base);
        }
        let (far, mut stops) = (self.shifted(base, 2 * i64::from(direction)), Vec::new());
        let roots: Vec<TermId> = self.roots(step, direction)?.into_iter().filter(|&root| root != base).collect();
        let halfway = roots.iter().map(|&root| self.midpoint(base, root)).collect();
        if let Some(short) = self.shortest_serving(step, halfway)? {
            return Ok(short);
        }
        for root in roots {
            let is_ahead = self.terms.apply(Op::Compare(Signs::of(direction)), &[root, base]);
            let is_behind = self.terms.not(is_ahead);
            if self.is_impossible(is_behind)? {
                stops.push(root);
            } else if !self.is_impossible(is_ahead)? {
                stops.push(self.terms.apply(Op::Ite, &[is_ahead, root, far]));
            }
        }
        let nearest = self.outermost(&stops, -direction).unwrap_or(far);
        Ok(self.midpoint(base, nearest))
    }

    /// A term that a short search shows to satisfy the step's formula under the whole condition, so that it needs no cases.
    fn shortest_serving(&mut self, step: &Step, mut candidates: Vec<TermId>) -> Res<Option<TermId>> {
        let is_over_numbers = |formula: &&Formula| formula.vars() == formula.real_vars();
        let Some(formula) = step.formula.as_ref().filter(is_over_numbers) else { return Ok(None) };
        candidates.sort_by_key(|&candidate| self.terms.length(candidate));
        for candidate in candidates.into_iter().take(SHORT_ANSWERS) {
            let value =
                |var| if var == step.var { candidate } else { self.values.get(&var).copied().unwrap_or(self.zero) };
            let fails = self.terms.raise(&formula.negated(), &value);
            if self.is_impossible(fails)? {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }

    /// The greatest of the terms for a positive direction, else the least.
    fn outermost(&mut self, values: &[TermId], direction: Sign) -> Option<TermId> {
        values.iter().copied().reduce(|a, b| self.terms.extreme(Signs::GE.times(direction), a, b))
    }

    /// Terms among whose values is each place where an atom of the step may turn false, as its variable moves this way.
    fn roots(&mut self, step: &Step, direction: Sign) -> Res<Vec<TermId>> {
        let (var, mut ends) = (step.var, Vec::new());
        for atom in step.formula.iter().flat_map(Formula::atoms).filter(|atom| atom.poly.has(var)) {
            let slope = atom.poly.derivative(var);
            if slope.is_constant() && atom.signs & Signs::NE == Signs::of(slope.leading_sign() * direction) {
                continue;
            }
            for (factor, _) in cache::factors(&atom.poly)?.iter().filter(|(factor, _)| factor.has(var)) {
                add_roots(factor, var, &mut ends)?;
            }
        }
        let mut roots = ends.iter().map(|end| self.end(end, var)).collect::<Res<Vec<_>>>()?;
        roots.sort();
        roots.dedup();
        Ok(roots)
    }

    /// Whether a short search shows that the term is false under the row's condition.
    fn is_impossible(&mut self, term: TermId) -> Res<bool> {
        let mut lowering = Lowering::default();
        let formula = lowering.conjunction(self.terms, &[self.condition, term])?;
        Ok(!formula.has_quantifier()
            && self.decider.complete_helper().refutes(&formula, &lowering.fresh(), GUARD_TICKS)?)
    }

    /// Where the degree was too high for test points: each variable in turn takes a point of the first piece that the
    /// later ones can be extended from.
    fn solve(&mut self, formula: &Formula, fresh: &Variables) -> Res<()> {
        let unknowns: Vec<Var> = formula.vars().into_iter().filter(|var| !self.values.contains_key(var)).collect();
        for (position, &var) in unknowns.iter().enumerate() {
            let rest = Formula::quantified(true, unknowns[position + 1..].to_vec(), formula.clone());
            let projected = eliminate(&rest, &mut fresh.clone(), &mut self.decider.complete_helper())?;
            let mut answer = None;
            for case in cases(&projected, var, 1, fresh, self.decider)?.iter().rev() {
                let piece = map_ends(&case.pieces[0], |end| self.end(end, var))?;
                let point = self.point_in(piece);
                let condition = self.terms.raise(&case.condition, &|var| self.values[&var]);
                answer = Some(answer.map_or(point, |rest| self.terms.apply(Op::Ite, &[condition, point, rest])));
            }
            self.values.insert(var, answer.unwrap_or(self.zero));
        }
        Ok(())
    }

    fn point_in(&mut self, piece: Piece<TermId>) -> TermId {
        match piece {
            (Bound::Included(end), _) | (_, Bound::Included(end)) => end,
            (Bound::Excluded(low), Bound::Excluded(high)) => self.midpoint(low, high),
            (Bound::Excluded(low), Bound::Unbounded) => self.shifted(low, 1),
            (Bound::Unbounded, Bound::Excluded(high)) => self.shifted(high, -1),
            (Bound::Unbounded, Bound::Unbounded) => self.terms.number(Rational::ZERO),
        }
    }
}

fn add_roots(factor: &Poly, var: Var, ends: &mut Vec<End>) -> Res<()> {
    let formula = |poly: &Poly, slope| End::Formula(RootExpression { poly: poly.clone(), slope });
    match factor.degree(var) {
        _ if factor.only_var().is_some() => {
            ends.extend(Algebraic::roots_of(&factor.to_dense())?.into_iter().map(End::Number))
        }
        1 => ends.push(formula(factor, 0)),
        2 => {
            ends.extend([formula(factor, -1), formula(factor, 1)]);
            let linear = factor.reductum(var);
            ends.extend(
                (linear.has(var) && !factor.leading_coefficient(var).is_constant()).then(|| formula(&linear, 0)),
            );
        }
        degree => ends.extend((0..degree).map(|index| End::Indexed(factor.clone(), index))),
    }
    Ok(())
}
