//! Terms both ways. An operator is named as in SMT-LIB, and a sort by its name.

use crate::closed::ClosedForm;
use crate::errors::{exception, refusal};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use realist::{BigInt, BigRational, Bool, Error, Function, Operator, Real, Sort, Value, Variable};

#[pyclass(frozen, from_py_object, module = "realist._native")]
#[derive(Clone)]
pub struct Term(pub realist::Term);

const OPERATORS: [(&str, Operator); 40] = [
    ("+", Operator::Add),
    ("*", Operator::Mul),
    ("<", Operator::Less),
    ("<=", Operator::LessOrEqual),
    (">", Operator::Greater),
    (">=", Operator::GreaterOrEqual),
    ("=", Operator::Equal),
    ("distinct", Operator::Differ),
    ("and", Operator::And),
    ("or", Operator::Or),
    ("not", Operator::Not),
    ("neg", Operator::Neg),
    ("ite", Operator::Ite),
    ("/", Operator::Div),
    ("div", Operator::IntDiv),
    ("mod", Operator::Mod),
    ("to_real", Operator::ToReal),
    ("to_int", Operator::ToInt),
    ("exists", Operator::Exists),
    ("pi", Operator::Pi),
    ("exp", Operator::Exp),
    ("log", Operator::Log),
    ("sin", Operator::Sin),
    ("cos", Operator::Cos),
    ("tan", Operator::Tan),
    ("sec", Operator::Sec),
    ("csc", Operator::Csc),
    ("cot", Operator::Cot),
    ("sinh", Operator::Sinh),
    ("cosh", Operator::Cosh),
    ("tanh", Operator::Tanh),
    ("asin", Operator::Asin),
    ("acos", Operator::Acos),
    ("atan", Operator::Atan),
    ("asinh", Operator::Asinh),
    ("acosh", Operator::Acosh),
    ("atanh", Operator::Atanh),
    ("atan2", Operator::Atan2),
    ("real.pow", Operator::RealPower),
    ("real.ipow", Operator::IntPower),
];

/// The operators that take an index or a signature.
const WITH_DETAIL: [&str; 8] = ["value", "algebraic", "closed", "variable", "call", "pow", "root", "root-of"];

/// Every name that `parts` can give.
#[pyfunction]
pub fn operator_names() -> Vec<&'static str> {
    OPERATORS.iter().map(|(name, _)| *name).chain(WITH_DETAIL).collect()
}

fn sort_named(name: &str) -> Sort {
    match name {
        "Bool" => Sort::Bool,
        "Real" => Sort::Real,
        "Int" => Sort::Int,
        _ => Sort::Declared(name.into()),
    }
}

fn sort_name(sort: &Sort) -> String {
    if let Sort::Declared(name) = sort { name.clone() } else { format!("{sort:?}") }
}

impl Term {
    pub fn of(term: impl Into<realist::Term>) -> Term {
        Term(term.into())
    }

    pub fn of_value(value: &Value, sort: &Sort) -> Result<Term, Error> {
        realist::Term::apply(Operator::Value(value.clone(), sort.clone()), &[]).map(Term)
    }

    /// A variable and its value.
    pub fn of_entry((variable, value): &(Variable, Value)) -> Result<(Term, Term), Error> {
        let variable = Term::of(variable.clone());
        let value = Term::of_value(value, variable.0.sort())?;
        Ok((variable, value))
    }

    pub fn condition(&self) -> Result<Bool, Error> {
        self.0.clone().try_into()
    }

    pub fn real(&self) -> PyResult<Real> {
        self.0.clone().try_into().map_err(exception)
    }

    fn operator(&self) -> Option<Operator> {
        realist::Term::parts(std::slice::from_ref(&self.0)).0.pop().map(|(operator, _)| operator)
    }

    pub fn value(&self) -> PyResult<Value> {
        let Some(Operator::Value(value, _)) = self.operator() else { return Err(refusal("expected a value")) };
        Ok(value)
    }

    pub fn variable(&self) -> PyResult<Variable> {
        match self.operator() {
            Some(Operator::Variable(name, Sort::Real)) => Ok(Variable::Real(name)),
            Some(Operator::Variable(name, Sort::Int)) => Ok(Variable::Int(name)),
            Some(Operator::Variable(name, Sort::Bool)) => Ok(Variable::Bool(name)),
            Some(Operator::Variable(name, Sort::Declared(sort))) => Ok(Variable::Element(name, sort)),
            _ => Err(refusal("expected a variable")),
        }
    }
}

#[pymethods]
impl Term {
    fn sexpr(&self) -> String {
        self.0.to_string()
    }

    fn decimal(&self, places: usize) -> PyResult<String> {
        Ok(self.value()?.to_decimal(places))
    }

    fn notation(&self) -> PyResult<String> {
        Ok(self.value()?.to_string())
    }

    fn to_float(&self) -> PyResult<f64> {
        Ok(self.value()?.to_f64())
    }
}

fn applied(operator: Operator, args: &Bound<PyTuple>) -> PyResult<Term> {
    let args = args.iter().map(|arg| Ok(arg.cast::<Term>()?.get().0.clone())).collect::<PyResult<Vec<_>>>()?;
    realist::Term::apply(operator, &args).map(Term).map_err(exception)
}

#[pyfunction]
#[pyo3(signature = (name, args, index = 0))]
pub fn apply(name: &str, args: &Bound<PyTuple>, index: u32) -> PyResult<Term> {
    let operator = match name {
        "pow" => Operator::Pow(index),
        "root" => Operator::Root(index),
        "root-of" => Operator::RootOf(index),
        _ => OPERATORS.iter().find(|(own, _)| *own == name).ok_or_else(|| refusal("no such operator"))?.1.clone(),
    };
    applied(operator, args)
}

#[pyfunction]
pub fn call(name: &str, domain: Vec<String>, range: &str, args: &Bound<PyTuple>) -> PyResult<Term> {
    applied(Operator::Call(Function::new(name, domain.iter().map(|own| sort_named(own)), sort_named(range))), args)
}

#[pyfunction]
pub fn variable(name: &str, sort: &str) -> Term {
    Term(realist::Term::var(name, sort_named(sort)))
}

#[pyfunction]
pub fn number(numerator: BigInt, denominator: BigInt, sort: &str) -> PyResult<Term> {
    Term::of_value(&BigRational::new_raw(numerator, denominator).into(), &sort_named(sort)).map_err(exception)
}

/// Hides a new Python node and its arguments from the cycle collector, whose passes over them would double the time
/// that building takes. A node refers only to older ones, so it is in no cycle.
#[pyfunction]
#[allow(unsafe_code)]
pub fn untrack(node: &Bound<PyAny>, args: &Bound<PyTuple>) {
    for object in [node.as_ptr(), args.as_ptr()] {
        // SAFETY: both objects are alive, this thread is attached, and only a tracked object is untracked. The
        // deallocators of tuples and of instances of Python classes accept untracked objects.
        unsafe {
            if pyo3::ffi::PyObject_GC_IsTracked(object) == 1 {
                pyo3::ffi::PyObject_GC_UnTrack(object.cast());
            }
        }
    }
}

/// An operator's name, and what else it takes to apply it.
pub fn described(py: Python, operator: &Operator) -> PyResult<(&'static str, Py<PyAny>)> {
    Ok(match operator {
        Operator::Value(Value::Rational(value), sort) => {
            ("value", (value.numer(), value.denom(), sort_name(sort)).into_py_any(py)?)
        }
        Operator::Value(value @ Value::Algebraic(root), sort) => {
            let term = Term::of_value(value, sort).map_err(exception)?;
            ("algebraic", (root.polynomial(), root.index(), term).into_py_any(py)?)
        }
        Operator::Value(value @ Value::Closed(form), sort) => {
            let term = Term::of_value(value, sort).map_err(exception)?;
            ("closed", (ClosedForm(form.clone()), term).into_py_any(py)?)
        }
        Operator::Variable(name, sort) => ("variable", (name, sort_name(sort)).into_py_any(py)?),
        Operator::Call(function) => {
            let (name, domain, range) = function.signature();
            ("call", (name, domain.iter().map(sort_name).collect::<Vec<_>>(), sort_name(range)).into_py_any(py)?)
        }
        Operator::Pow(exponent) => ("pow", exponent.into_py_any(py)?),
        Operator::Root(degree) => ("root", degree.into_py_any(py)?),
        Operator::RootOf(index) => ("root-of", index.into_py_any(py)?),
        _ => {
            let known = OPERATORS.iter().find(|(_, own)| own == operator);
            (known.ok_or_else(|| refusal(format!("{operator:?} has no Python form")))?.0, py.None())
        }
    })
}

type Part = (&'static str, Py<PyAny>, Vec<usize>);

#[pyfunction]
pub fn parts(py: Python, terms: Vec<Term>) -> PyResult<(Vec<Part>, Vec<usize>)> {
    let (parts, positions) = realist::Term::parts(&terms.into_iter().map(|term| term.0).collect::<Vec<_>>());
    let part = |(operator, args)| described(py, &operator).map(|(name, detail)| (name, detail, args));
    Ok((parts.into_iter().map(part).collect::<PyResult<_>>()?, positions))
}
