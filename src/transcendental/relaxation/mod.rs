//! The condition as a polynomial formula, with a variable for each function, refined until it has no solution or a true one.
//!
//! A solution of the condition gives one of the formula: each kernel takes its true value, or any in its range if it has
//! none. So every lemma is true of the function itself, and is not asked for where a denominator vanishes.

mod bounds;
mod lemmas;
mod lift;
mod tangents;
#[cfg(test)]
mod tests;

use super::local::LocalSearch;
use super::reduced::facts_of;
use crate::algebra::numeric::exact::simplest_between;
use crate::algebra::{Elementary, Interval, Point, Poly, Rational, Signs, Var};
use crate::answer::Verdict;
use crate::budget::{Res, charge, recurse};
use crate::decide::Decider;
use crate::formula::{Formula, Variables};
use crate::symbolic::{Assuming, Expr, Head, Kernels, Kind, Quotient, Unknowns, Values};
use rustc_hash::FxHashMap;

const MAX_MULTIPLE: i64 = 8;
const MAX_TERMS: usize = 400;
/// The refinement gives up after so many rounds, since it may never end.
const MAX_ROUNDS: u32 = 400;

/// A function at an argument, both as polynomials say them.
#[derive(Clone)]
struct Call {
    function: Elementary,
    arg: Quotient,
    value: Quotient,
}

/// One of these quotients has one of its signs.
type Clause = Vec<(Quotient, Signs)>;

pub struct Relaxation {
    condition: Expr,
    unknowns: Unknowns,
    known: Assuming,
    kernels: Kernels,
    /// So many kernels have their first lemmas.
    defined: usize,
    calls: Vec<Call>,
    parts: Vec<Formula>,
    formulas: FxHashMap<Expr, Formula>,
    /// For a denominator, its sign if that is the same at every solution.
    denominators: FxHashMap<Poly, Option<i8>>,
    decider: Decider,
    local: LocalSearch,
    round: u32,
    /// The variables' values in the last candidate.
    pub candidate: Vec<(Var, f64)>,
}

/// Short rational bounds around the ranges.
pub fn bounds_around(ranges: &[(Var, Interval)]) -> Expr {
    let atoms = ranges.iter().flat_map(|&(var, range)| {
        outer_ends(range).into_iter().filter_map(move |(end, signs)| Some(Expr::var(var).plus(-&end?).has_sign(signs)))
    });
    Expr::and(atoms)
}

/// Short rationals at or beyond the ends, each with the signs that the numbers of the range have beside it.
fn outer_ends(range: Interval) -> [(Option<Rational>, Signs); 2] {
    let slack = |end: f64| (0.01 * range.width()).min(0.01 * end.abs()).max(1e-13 * end.abs());
    let exact = |end: f64| Rational::from_f64(end).filter(|own| own.bits() < 24);
    let is_moderate = |end: &f64| *end == 0.0 || (1e-30..1e30).contains(&end.abs());
    let low = Some(range.low)
        .filter(is_moderate)
        .and_then(|end| exact(end).or_else(|| simplest_between(end - slack(end), end)));
    let high = Some(range.high)
        .filter(is_moderate)
        .and_then(|end| exact(end).or_else(|| simplest_between(end, end + slack(end))));
    [(low, Signs::GE), (high, Signs::LE)]
}

/// Whether breaking up a function of the sum may cancel another function.
fn has_inverse_summand(sum: &Expr) -> bool {
    let is_inverse = |own: &Expr| {
        matches!(own.as_call(), Some((Elementary::Log | Elementary::Asin | Elementary::Acos | Elementary::Atan, _)))
    };
    sum.summands().0.iter().any(|(_, summand)| is_inverse(summand))
}

impl Relaxation {
    pub fn new(condition: &Expr, unknowns: &Unknowns, decider: &Decider) -> Res<Relaxation> {
        let mut known = facts_of(condition);
        let prepared = condition.prepared(&mut known)?;
        let mut own = Relaxation {
            kernels: Kernels::new(std::slice::from_ref(&prepared), MAX_MULTIPLE, MAX_TERMS)?,
            condition: condition.clone(),
            unknowns: unknowns.clone(),
            known,
            defined: 0,
            calls: vec![],
            parts: vec![],
            formulas: FxHashMap::default(),
            denominators: FxHashMap::default(),
            decider: decider.complete_helper(),
            local: LocalSearch::new(condition, unknowns)?,
            round: 0,
            candidate: vec![],
        };
        let formula = own.formula(&prepared)?;
        own.parts.push(formula);
        for part in prepared.parts().iter().filter(|part| part.as_call().is_some() && !part.is_closed()) {
            let value = own.kernels.quotient(part)?;
            // The parts of sin(arcsin x + y) say nothing true of a sine where the arcsine has no value.
            if own.kernels.var_of(part).is_none() && (!has_inverse_summand(&part.args()[0]) || own.is_total(part)?) {
                own.add_call(part, value)?;
            }
        }
        own.define_kernels()?;
        Ok(own)
    }

    /// The Boolean variable, as 0 or 1, that an expression is in.
    fn is_boolean(&self, expr: &Expr) -> Option<Var> {
        let &[var] = expr.vars() else { return None };
        (self.unknowns.kind(var) == Kind::Boolean && !expr.has_choice()).then_some(var)
    }

    /// An atom over a vanishing denominator has no value, and gets whatever truth comes out.
    fn formula(&mut self, condition: &Expr) -> Res<Formula> {
        if let Some(known) = self.formulas.get(condition) {
            return Ok(known.clone());
        }
        charge(20)?;
        let formula = match condition.as_atom() {
            Some((expr, signs)) if let Some(var) = self.is_boolean(expr) => {
                let kernel = self.kernels.quotient(&Expr::var(var))?.num.vars().next().unwrap_or_default();
                let mut cases = Vec::new();
                for truth in [false, true] {
                    let sign = expr.at(var, &i64::from(truth).into())?.sign()?;
                    cases.extend(sign.is_none_or(|sign| signs.contains(sign)).then_some(Formula::Bool(kernel, truth)));
                }
                if cases.len() == 2 { Formula::TRUE } else { Formula::or(cases) }
            }
            Some((expr, signs)) => {
                let quotient = self.kernels.quotient(expr)?;
                self.atom(&quotient, signs)?
            }
            None => {
                let members =
                    condition.args().iter().map(|own| recurse(|| self.formula(own))).collect::<Res<Vec<_>>>()?;
                Formula::junction(*condition.head() == Head::And, members)
            }
        };
        self.formulas.insert(condition.clone(), formula.clone());
        Ok(formula)
    }

    /// Whether the expression has a value at every solution.
    fn is_total(&mut self, expr: &Expr) -> Res<bool> {
        Ok(!expr.has_choice() && self.known.simplify(&expr.guard()?)?.truth() == Some(true))
    }

    fn sign_of_denominator(&mut self, den: &Poly) -> Res<Option<i8>> {
        if den.is_constant() {
            return Ok(Some(den.leading_sign()).filter(|&sign| sign != 0));
        }
        if let Some(&known) = self.denominators.get(den) {
            return Ok(known);
        }
        let mut sign = self.known.signs(&self.kernels.raise(den)?).single().filter(|&sign| sign != 0);
        for var in den.vars() {
            if !self.is_total(&self.kernels.kernel(var).clone())? {
                sign = None;
            }
        }
        self.denominators.insert(den.clone(), sign);
        Ok(sign)
    }

    fn atom(&mut self, quotient: &Quotient, signs: Signs) -> Res<Formula> {
        if let Some(sign) =
            self.sign_of_denominator(&quotient.den)?.or((signs == Signs::EQ || signs == Signs::NE).then_some(1))
        {
            return Ok(Formula::atom(&quotient.num, signs.times(sign)));
        }
        let case = |sign| {
            Formula::and([
                Formula::atom(&quotient.den, Signs::of(sign)),
                Formula::atom(&quotient.num, signs.times(sign)),
            ])
        };
        Ok(Formula::or([case(1), case(-1)]))
    }

    /// It is true also wherever one of the denominators vanishes.
    fn clause(&mut self, clause: &Clause) -> Res<Formula> {
        let mut members = Vec::new();
        for (quotient, signs) in clause {
            members.push(self.atom(quotient, *signs)?);
            if self.sign_of_denominator(&quotient.den)?.is_none() {
                members.push(Formula::atom(&quotient.den, Signs::EQ));
            }
        }
        Ok(Formula::or(members))
    }

    fn learn(&mut self, clause: &Clause) -> Res<()> {
        let formula = self.clause(clause)?;
        self.parts.push(formula);
        Ok(())
    }

    fn variables(&self) -> Variables {
        let is_integer = |kernel: &Expr| {
            *kernel.head() == Head::Floor || kernel.as_var().is_some_and(|var| self.unknowns.kind(var) == Kind::Integer)
        };
        Variables::after_sorts(self.kernels.exprs.iter().map(is_integer))
    }

    /// Takes in ranges within which there is a solution if there is any.
    pub fn restrict(&mut self, ranges: &[(Var, Interval)]) -> Res<()> {
        let is_news = |&&(var, range): &&(Var, Interval)| {
            let known = self.known.range_of(var);
            let has_new_end = (known.low.is_infinite() && range.low.is_finite())
                || (known.high.is_infinite() && range.high.is_finite());
            self.unknowns.kind(var) != Kind::Boolean
                && !range.is_empty()
                && (has_new_end || range.width() < 0.5 * known.width())
        };
        let news: Vec<(Var, Interval)> = ranges.iter().filter(is_news).copied().collect();
        let formula = self.formula(&bounds_around(&news))?;
        self.parts.push(formula);
        news.iter().for_each(|&(var, range)| self.known.restrict(var, range));
        Ok(())
    }

    /// Whether the formula shows, within the allowance, that no solution has the variable's value outside the range.
    pub fn proves_within(&mut self, var: Var, range: Interval, allowance: u64) -> Res<bool> {
        let ends = [(range.low, Signs::LT), (range.high, Signs::GT)].into_iter().filter(|(end, _)| end.is_finite());
        let outside =
            self.formula(&Expr::or(ends.map(|(end, signs)| Expr::var(var).compare(signs, &Expr::of_float(end)))))?;
        let plain = self
            .formula(&Expr::and(self.condition.conjuncts().iter().filter(|own| !own.is_transcendental()).cloned()))?;
        let variables = self.variables();
        // The conjuncts without functions are far easier, and often enough.
        for parts in [&[plain], &self.parts[..]] {
            if self.decider.refutes(
                &Formula::and(parts.iter().cloned().chain([outside.clone()])),
                &variables,
                allowance / 2,
            )? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// It may be stopped at any time. Its lemmas stay, and the interrupted round starts again.
    pub fn run(&mut self) -> Res<Verdict<Values>> {
        while self.round < MAX_ROUNDS {
            self.define_kernels()?;
            let (formula, variables) = (Formula::and(self.parts.iter().cloned()), self.variables());
            let mut point: Point = match self.decider.decide(&formula, &variables)?.or_ending() {
                Ok(solution) => solution.point.only(|var| var < variables.count()),
                Err(ending) => return Ok(ending),
            };
            point.complete(0..variables.count());
            if let Some(values) = self.lift(&point)? {
                return Ok(Verdict::Sat(values));
            }
            let count = self.parts.len();
            self.refine(&mut point)?;
            self.round += 1;
            if self.parts.len() == count {
                break;
            }
        }
        Ok(Verdict::GaveUp("no bound rules out the last candidate"))
    }
}
