//! Questions about the solution set: optima, ranges, several models, shorter terms, pictures.

use super::error::incomplete;
use super::expression::Expression;
use super::{Bool, Error, Model, Real, Solver, Sort, Term, Value, Variable};
use crate::budget::Res;
use crate::context::{self, Context, Goal, Objective, Outcome, Rewriting, UnknownReason};
use crate::explore::Window;
use crate::quantifiers::map_ends;
use crate::smtlib::exploring::set_notation;
use crate::symbolic::{Exact, simplest_in};
use crate::term::{TermId, symbol_text};
use num_rational::BigRational;
use std::fmt;
use std::ops::{Bound, RangeInclusive};
use std::time::Duration;

/// The lower and upper end of an interval.
pub type Piece<T> = (Bound<T>, Bound<T>);

/// A condition, and the pieces of a range where it holds.
type Case = (Bool, Vec<Piece<Real>>);

/// What a check found for one objective.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimum {
    /// The model has this value, and no solution has a better one.
    Attained(Value),
    /// Solutions come as close to this as one likes, and none reaches it.
    Approached(Value),
    /// Solutions get better without end.
    Unbounded,
    /// The search stopped at the gap, or at a limit.
    #[non_exhaustive]
    Between {
        /// The value of the best solution.
        value: Value,
        /// No solution is better than this, if any such bound was proved.
        bound: Option<Value>,
    },
    /// This objective is taken among the optima of an earlier one, which no point attains or which are only enclosed.
    #[non_exhaustive]
    Undetermined {
        /// None of those optima is better than this, if any such bound was proved.
        bound: Option<Value>,
    },
}

/// Exactly the values that a term takes. It displays as a union, such as `(-∞, -1] ∪ {0}`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range(Vec<Piece<Value>>);

/// Models that differ in some variable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Models {
    /// Each has passed the exact check.
    pub models: Vec<Model>,
    /// Whether there is no other.
    pub is_complete: bool,
    /// Why the search ended early, if it did.
    pub stopped: Option<UnknownReason>,
}

impl Range {
    /// The intervals in ascending order. For an integer term, each stands for the integers in it.
    pub fn pieces(&self) -> &[Piece<Value>] {
        &self.0
    }

    /// The integer nearest zero, else the fraction with the smallest denominator, else a root.
    pub fn simplest(&self) -> Option<Value> {
        let simplest =
            self.0.iter().filter_map(|piece| simplest_in(&map_ends(piece, |end| Ok(end.to_exact())).ok()?).ok()?);
        simplest.min_by_key(Exact::complexity).as_ref().map(Value::from_exact)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let text = |bound: &Bound<Value>| bound.as_ref().map(Value::to_string);
        f.write_str(&set_notation(&self.0.iter().map(|(low, high)| (text(low), text(high))).collect::<Vec<_>>()))
    }
}

impl Solver {
    fn add_objective(&mut self, goal: Goal, expression: &Expression, label: String) {
        let term = self.term(expression);
        self.context().add_objective(Objective { goal, term, label });
    }

    /// Adds an objective to the current level. A check then makes it as small as it can be.
    ///
    /// ```
    /// use realist::{Answer, Optimum, Real, Solver};
    ///
    /// let (x, y) = (Real::var("x"), Real::var("y"));
    /// let mut solver = Solver::default();
    /// solver.assert((&x * &y).equals(4) & x.gt(0));
    /// solver.minimize(&x + &y);
    /// assert_eq!(solver.check(), Answer::Sat);
    /// assert_eq!(solver.optima()?, [Optimum::Attained(4.into())]);
    /// # Ok::<(), realist::Error>(())
    /// ```
    pub fn minimize(&mut self, term: impl Into<Real>) {
        self.add_objective(Goal::Minimize, &term.into().0, String::new());
    }

    /// As [`Solver::minimize`], for the greatest value.
    pub fn maximize(&mut self, term: impl Into<Real>) {
        self.add_objective(Goal::Maximize, &term.into().0, String::new());
    }

    /// Adds a condition that may be false at a price. The prices of one group add up to one objective to minimise.
    pub fn assert_soft(&mut self, condition: impl Into<Bool>, weight: BigRational, group: &str) {
        let weight = super::value::import(&weight);
        self.add_objective(Goal::Soft(weight), &condition.into().0, symbol_text(&group.replace(['|', '\\'], "_")));
    }

    /// What the last check found for each objective, in their order. After `unknown` too, if it had a solution.
    pub fn optima(&self) -> Result<Vec<Optimum>, Error> {
        let export = |context::Optimum { outcome, .. }: &context::Optimum| match outcome {
            Outcome::Attained(value) => Optimum::Attained(Value::from_exact(value)),
            Outcome::Approached(value) => Optimum::Approached(Value::from_exact(value)),
            Outcome::Undetermined(bound) => Optimum::Undetermined { bound: bound.as_ref().map(Value::from_exact) },
            Outcome::Unbounded => Optimum::Unbounded,
            Outcome::Between(value, bound) => {
                Optimum::Between { value: Value::from_exact(value), bound: bound.as_ref().map(Value::from_exact) }
            }
        };
        Ok(self.interpreter.context.optima().ok_or(Error::NoModel)?.iter().map(export).collect())
    }

    fn numeric_term(&mut self, term: &Term) -> Result<TermId, Error> {
        if !matches!(term.sort(), Sort::Real | Sort::Int) {
            return Err(Error::IllFormed(format!(
                "expected a real or an integer, but {term} has the sort {:?}",
                term.sort()
            )));
        }
        Ok(self.term(&term.expression)?)
    }

    /// The values that a real or integer term takes under the assertions.
    ///
    /// ```
    /// let x = realist::Real::var("x");
    /// let mut solver = realist::Solver::default();
    /// solver.assert((x.pow(2) * (&x - 1)).ge(0));
    /// assert_eq!(solver.range(&x)?.to_string(), "{0} ∪ [1, ∞)");
    /// # Ok::<(), realist::Error>(())
    /// ```
    pub fn range(&mut self, term: impl Into<Term>) -> Result<Range, Error> {
        let term = self.numeric_term(&term.into())?;
        let pieces = self.context().ranges(&[term], Duration::ZERO)?.map_err(incomplete)?.concat();
        Ok(Range(pieces.iter().map(|piece| map_ends(piece, |end| Ok(Value::from_exact(end)))).collect::<Res<_>>()?))
    }

    /// The range for each case of the given variables, with ends that are terms in them. Outside these cases it is empty.
    pub fn range_given(
        &mut self,
        term: impl Into<Term>,
        given: impl IntoIterator<Item = impl Into<Variable>>,
    ) -> Result<Vec<Case>, Error> {
        let term = self.numeric_term(&term.into())?;
        let given =
            given.into_iter().map(|own| self.term(&Term::from(own.into()).expression)).collect::<Res<Vec<_>>>()?;
        let cases = self.context().range_given(term, &given, Duration::ZERO)?.map_err(incomplete)?;
        let expression = |term: TermId| Expression::from_term(self.interpreter.context.terms(), term);
        let export = |(condition, pieces): &context::GivenCase| {
            let pieces = pieces.iter().map(|piece| map_ends(piece, |&end| Ok(Real(expression(end)))));
            Ok((Bool(expression(*condition)), pieces.collect::<Res<_>>()?))
        };
        cases.iter().map(export).collect()
    }

    /// Up to so many models. Finitely many are all found, and others are spread out. The last check is forgotten.
    pub fn models(&mut self, count: usize) -> Models {
        let mut models = Vec::new();
        let mut show = |context: &Context| Model::of(context).map(|model| models.extend(model));
        let ending = self.context().models(count as u64, Duration::ZERO, &mut show);
        Models { models, is_complete: ending == Ok(true), stopped: ending.err() }
    }

    /// Asserts that later models differ from this one in some of the terms.
    pub fn block_model_values(&mut self, terms: impl IntoIterator<Item = impl Into<Term>>) -> Result<(), Error> {
        let terms = terms.into_iter().map(|term| self.term(&term.into().expression)).collect::<Res<Vec<_>>>()?;
        let context = self.context();
        let values = context.values(&terms)??;
        let assertion = context.blocking(&terms, &values)?;
        context.assert(assertion);
        Ok(())
    }

    /// A term that is no longer, and equal wherever the assumption holds. The assertions play no part.
    pub fn simplify(&mut self, term: impl Into<Term>, assumption: impl Into<Bool>) -> Result<Term, Error> {
        self.rewrite(Rewriting::Shorten, &term.into().expression, Some(&assumption.into()))
    }

    /// Whether [`Solver::plot`] would accept these, without any solving.
    pub fn check_plot(&mut self, axes: &[&str], window: &[RangeInclusive<f64>]) -> Result<(), Error> {
        self.plot_arguments(axes, window).map(drop)
    }

    fn plot_arguments(
        &mut self,
        axes: &[&str],
        window: &[RangeInclusive<f64>],
    ) -> Result<(Vec<TermId>, Option<Window>), Error> {
        let refuse = |cause: &str| Err(Error::IllFormed(cause.into()));
        let numeric =
            self.variables().into_iter().map(Variable::key).filter(|(_, sort)| matches!(sort, Sort::Real | Sort::Int));
        let numeric: Vec<(String, Sort)> = numeric.collect();
        let named = |axis: &&str| {
            let found = numeric.iter().find(|(name, _)| name == axis);
            found.ok_or_else(|| {
                Error::IllFormed(format!("the axis '{axis}' is not a declared real or integer constant"))
            })
        };
        let chosen: Vec<_> = if axes.is_empty() {
            numeric.iter().take(2).collect()
        } else {
            axes.iter().map(named).collect::<Result<_, _>>()?
        };
        let is_proper = |range: &RangeInclusive<f64>| {
            range.start() < range.end()
                && (range.end() - range.start()).is_normal()
                && range.end().abs().max(range.start().abs()) < 1e150
        };
        if !(1..=2).contains(&chosen.len()) || (chosen.len() == 2 && chosen[0] == chosen[1]) {
            return refuse("a picture needs one or two different real or integer constants as its axes");
        }
        if !window.is_empty() && (window.len() != chosen.len() || !window.iter().all(is_proper)) {
            return refuse("the window needs one range for each axis, each from a smaller to a larger number");
        }
        let ends = |axis: usize| window.get(axis).map_or((-1.0, 1.0), |range| (*range.start(), *range.end()));
        let axes = chosen.into_iter().map(|(name, sort)| self.term(&Term::var(name, sort.clone()).expression));
        Ok((axes.collect::<Res<_>>()?, (!window.is_empty()).then(|| Window { x: ends(0), y: ends(1) })))
    }

    /// An SVG of the solutions, projected on one or two variables, with the model marked. Without axes it takes the first
    /// two, and without a window it picks one. What is not decided within the limits is hatched.
    pub fn plot(&mut self, axes: &[&str], window: &[RangeInclusive<f64>]) -> Result<String, Error> {
        let (axes, window) = self.plot_arguments(axes, window)?;
        Ok(self.context().plot(&axes, window))
    }
}
