//! The solver, with results as tuples of terms.

use crate::answers::Answers;
use crate::closed::{Side, rational};
use crate::errors::{exception, reason_text, refusal};
use crate::query::Guarded;
use crate::terms::{Term, described};
use pyo3::prelude::*;
use realist::{
    Answer, BigInt, BigRational, Definition, Error, Operator, Optimum, Reader, Real, Sort, Statement, Value,
};
use std::ops::Bound;
use std::sync::{Mutex, PoisonError};

/// The solver, and the caveat of its last result.
#[pyclass(frozen, module = "realist._native")]
pub struct Solver(Guarded<realist::Solver>, Mutex<Option<String>>);

/// The term at an end of an interval, unless it is infinite, and whether it belongs to the interval.
type End = (Option<Term>, bool);
type Pieces = Vec<(End, End)>;
/// An operator's name and detail, the entries, the parameters, and the result elsewhere.
type Table = (&'static str, Py<PyAny>, Vec<(Vec<Term>, Term)>, Vec<Term>, Term);
/// The values, the tables and the SMT-LIB text.
type Model = (Vec<(Term, Term)>, Vec<Table>, String);
/// The kind, the term, a name or group, and a weight.
type Entry = (&'static str, Term, Option<String>, Option<Term>);
/// The kind of an optimum, its value, and the proved bound beyond that.
type Found = (&'static str, Option<Term>, Option<Term>);

fn real(value: &Value) -> Term {
    Term::of(Real::from(value.clone()))
}

fn pieces<T>(pieces: &[realist::Piece<T>], term: impl Fn(&T) -> Term) -> Pieces {
    let end = |bound: &Bound<T>| match bound {
        Bound::Included(end) => (Some(term(end)), true),
        Bound::Excluded(end) => (Some(term(end)), false),
        Bound::Unbounded => (None, false),
    };
    pieces.iter().map(|(low, high)| (end(low), end(high))).collect()
}

fn table(py: Python, definition: &Definition) -> PyResult<Table> {
    let Definition { operator, entries, parameters, otherwise, .. } = definition;
    let (domain, range) = match operator {
        Operator::Call(function) => (function.signature().1, function.signature().2),
        Operator::RealPower => (&[Sort::Real, Sort::Real][..], otherwise.sort()),
        Operator::IntPower => (&[Sort::Real, Sort::Int][..], otherwise.sort()),
        _ => (std::slice::from_ref(otherwise.sort()), otherwise.sort()),
    };
    let entry = |(key, value): &(Vec<Value>, Value)| {
        let key = key.iter().zip(domain).map(|(value, sort)| Term::of_value(value, sort));
        Ok((key.collect::<Result<_, _>>()?, Term::of_value(value, range)?))
    };
    let entries = entries.iter().map(entry).collect::<Result<_, _>>().map_err(exception)?;
    let (name, detail) = described(py, operator)?;
    Ok((name, detail, entries, parameters.iter().map(Term::of).collect(), Term::of(otherwise)))
}

fn model(py: Python, model: &realist::Model) -> PyResult<Model> {
    let values = model.values().iter().map(Term::of_entry).collect::<Result<_, _>>().map_err(exception)?;
    let tables = model.definitions().iter().map(|own| table(py, own)).collect::<PyResult<_>>()?;
    Ok((values, tables, model.to_string()))
}

impl Solver {
    /// For work that only follows the size of its input.
    fn at_once<T>(&self, work: impl FnOnce(&mut realist::Solver) -> Result<T, Error>) -> PyResult<T> {
        work(&mut *self.0.lock()?).map_err(exception)
    }

    /// Finding the caveat may take time too, so it is part of the same query.
    fn with_caveat<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&mut realist::Solver) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let (result, caveat) = self.0.query(py, move |solver| Ok((work(solver)?, solver.caveat())))?;
        *self.1.lock().unwrap_or_else(PoisonError::into_inner) = caveat;
        Ok(result)
    }
}

#[pymethods]
impl Solver {
    #[new]
    fn new() -> Solver {
        let solver = realist::Solver::default();
        let canceller = solver.canceller();
        Solver(Guarded::new(solver, canceller), Mutex::default())
    }

    fn set(&self, name: &str, value: &str) -> PyResult<()> {
        let result = self.0.lock()?.options_mut().set(name, value);
        result.map_err(|cause| refusal(format!("cannot set {name} to {value}: {cause}")))
    }

    fn get(&self, name: &str) -> PyResult<Option<String>> {
        Ok(self.0.lock()?.options_mut().get(name))
    }

    fn interrupt(&self) {
        self.0.canceller.cancel();
    }

    fn add(&self, condition: &Term, name: Option<&str>) -> PyResult<()> {
        self.at_once(|solver| match name {
            Some(name) => solver.assert_named(condition.condition()?, name),
            None => condition.condition().map(|condition| solver.assert(condition)),
        })
    }

    fn add_objective(&self, term: &Term, is_maximum: bool) -> PyResult<()> {
        let add = if is_maximum { realist::Solver::maximize } else { realist::Solver::minimize };
        self.at_once(|solver| Real::try_from(term.0.clone()).map(|term| add(solver, term)))
    }

    fn add_soft(&self, condition: &Term, numerator: BigInt, denominator: BigInt, group: &str) -> PyResult<()> {
        let weight = BigRational::new_raw(numerator, denominator);
        self.at_once(|solver| condition.condition().map(|condition| solver.assert_soft(condition, weight, group)))
    }

    fn push(&self) -> PyResult<()> {
        self.0.lock().map(|mut solver| solver.push())
    }

    fn pop(&self) -> PyResult<()> {
        self.at_once(|solver| solver.pop())
    }

    fn read(&self, py: Python, name: String, script: Vec<u8>) -> PyResult<()> {
        self.0.query(py, move |solver| Ok(solver.read(Reader::new(&name, &script[..]))))?.map_err(refusal)
    }

    fn statements(&self) -> PyResult<Vec<Entry>> {
        let entry = |statement| match statement {
            Statement::Assert(condition, name) => Ok(("assert", Term::of(condition), name, None)),
            Statement::Minimize(term) => Ok(("minimize", Term(term), None, None)),
            Statement::Maximize(term) => Ok(("maximize", Term(term), None, None)),
            Statement::Soft(condition, weight, group) => {
                Ok(("soft", Term::of(condition), Some(group), Some(real(&weight.into()))))
            }
            _ => Err(refusal("the script has a statement without a Python form")),
        };
        self.at_once(|solver| solver.statements())?.into_iter().map(entry).collect()
    }

    fn script(&self) -> PyResult<String> {
        self.at_once(|solver| solver.to_script())
    }

    fn statistics(&self) -> PyResult<String> {
        Ok(self.0.lock()?.statistics().to_string())
    }

    /// The answer, and the reason for an `unknown`.
    fn check(&self, py: Python, assumptions: Vec<Term>) -> PyResult<(String, String)> {
        let assumptions = assumptions.iter().map(Term::condition).collect::<Result<Vec<_>, _>>().map_err(exception)?;
        let answer = self.with_caveat(py, move |solver| Ok(solver.check_assuming(&assumptions)))?;
        Ok((answer.to_string(), if let Answer::Unknown(reason) = answer { reason_text(reason) } else { String::new() }))
    }

    fn model(&self, py: Python) -> PyResult<Model> {
        model(py, &self.at_once(|solver| solver.model())?)
    }

    /// A sentence, if the last model, range, optimum or list of models rests on a point outside an operator's domain.
    fn caveat(&self) -> Option<String> {
        self.1.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn proof(&self) -> PyResult<String> {
        self.at_once(|solver| solver.proof())
    }

    /// The names of assertions, and the positions of assumptions.
    fn core(&self, py: Python) -> PyResult<(Vec<String>, Vec<usize>)> {
        self.0.query(py, move |solver| Ok((solver.unsat_core()?, solver.unsat_assumptions()?)))
    }

    fn optima(&self) -> PyResult<Vec<Found>> {
        let entry = |optimum: &Optimum| match optimum {
            Optimum::Attained(value) => Ok(("attained", Some(real(value)), Some(real(value)))),
            Optimum::Approached(value) => Ok(("approached", Some(real(value)), Some(real(value)))),
            Optimum::Unbounded => Ok(("unbounded", None, None)),
            Optimum::Between { value, bound, .. } => Ok(("between", Some(real(value)), bound.as_ref().map(real))),
            Optimum::Undetermined { bound, .. } => Ok(("undetermined", None, bound.as_ref().map(real))),
            _ => Err(refusal("this optimum has no Python form")),
        };
        self.at_once(|solver| solver.optima())?.iter().map(entry).collect()
    }

    /// The pieces, and the simplest value in them.
    fn range(&self, py: Python, term: Term) -> PyResult<(Pieces, Option<Term>)> {
        self.with_caveat(py, move |solver| {
            let range = solver.range(&term.0)?;
            Ok((pieces(range.pieces(), real), range.simplest().as_ref().map(real)))
        })
    }

    fn range_given(&self, py: Python, term: Term, given: Vec<Term>) -> PyResult<Vec<(Term, Pieces)>> {
        let given = given.iter().map(Term::variable).collect::<PyResult<Vec<_>>>()?;
        let cases = self.with_caveat(py, move |solver| solver.range_given(&term.0, given))?;
        Ok(cases.iter().map(|(condition, own)| (Term::of(condition), pieces(own, |end| Term::of(end)))).collect())
    }

    /// The models, whether there is no other, and why the search ended early.
    fn models(&self, py: Python, count: usize) -> PyResult<(Vec<Model>, bool, Option<String>)> {
        let found = self.with_caveat(py, move |solver| Ok(solver.models(count)))?;
        let models = found.models.iter().map(|own| model(py, own)).collect::<PyResult<_>>()?;
        Ok((models, found.is_complete, found.stopped.map(reason_text)))
    }

    fn plot(&self, py: Python, axes: Vec<String>, window: Vec<(f64, f64)>) -> PyResult<String> {
        let window: Vec<_> = window.into_iter().map(|(low, high)| low..=high).collect();
        self.0.query(py, move |solver| solver.plot(&Vec::from_iter(axes.iter().map(String::as_str)), &window))
    }

    /// The value of a term without variables, where operators are zero outside their domain.
    fn evaluate(&self, py: Python, term: Term) -> PyResult<Term> {
        self.0.query(py, move |solver| {
            if let Answer::Unknown(reason) = solver.check() {
                return Err(Error::Unknown(reason));
            }
            Term::of_value(&solver.value_of(&term.0)?, term.0.sort())
        })
    }

    /// The coordinates of the only point of the box at which the terms are zero.
    fn root_in(&self, py: Python, sides: Vec<Side>, zeros: Vec<Term>) -> PyResult<Vec<Term>> {
        let side = |(unknown, low, high): &Side| Ok((unknown.real()?, rational(low)?, rational(high)?));
        let sides = sides.iter().map(side).collect::<PyResult<Vec<_>>>()?;
        let zeros = zeros.iter().map(Term::real).collect::<PyResult<Vec<_>>>()?;
        self.0.query(py, move |solver| Ok(solver.root_in(&sides, &zeros)?.iter().map(real).collect()))
    }

    fn simplify(&self, py: Python, term: Term, assumption: Term) -> PyResult<Term> {
        self.0.query(py, move |solver| solver.simplify(&term.0, assumption.condition()?).map(Term))
    }

    fn eliminate(&self, py: Python, term: Term, assumption: Option<Term>) -> PyResult<Term> {
        let eliminate = move |solver: &mut realist::Solver| match assumption {
            Some(assumption) => solver.eliminate_assuming(&term.condition()?, &assumption.condition()?),
            None => solver.eliminate(&term.condition()?),
        };
        self.0.query(py, eliminate).map(Term::of)
    }

    fn answers(&self, py: Python, term: Term) -> PyResult<Answers> {
        let answers = self.0.query(py, move |solver| solver.answers(&term.condition()?))?;
        Ok(Answers(Guarded::new(answers, self.0.canceller.clone())))
    }
}
