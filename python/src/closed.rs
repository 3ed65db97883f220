//! Values that take a transcendental function or π to write.

use crate::errors::refusal;
use crate::terms::Term;
use pyo3::prelude::*;
use realist::{BigRational, Real, Value};

/// Two are equal if they are written the same way.
#[pyclass(frozen, eq, module = "realist._native")]
#[derive(PartialEq)]
pub struct ClosedForm(pub realist::ClosedForm);

/// A variable, and the two ends of its side of a box.
pub type Side = (Term, Term, Term);

#[pymethods]
impl ClosedForm {
    fn term(&self) -> Term {
        Term::of(self.0.term())
    }

    /// The box, the terms that are zero at the solution, and the position of the variable that is meant.
    fn root_in(&self) -> Option<(Vec<Side>, Vec<Term>, usize)> {
        let root = self.0.root_in()?;
        let end = |end: BigRational| Term::of(Real::from(Value::from(end)));
        let sides = root.unknowns.into_iter().map(|(unknown, low, high)| (Term::of(unknown), end(low), end(high)));
        Some((sides.collect(), root.equations.into_iter().map(Term::of).collect(), root.index))
    }
}

pub fn rational(end: &Term) -> PyResult<BigRational> {
    end.value()?.as_rational().cloned().ok_or_else(|| refusal("the ends of a box have to be rational"))
}
