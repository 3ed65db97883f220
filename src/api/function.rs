//! Uninterpreted functions, and terms of any sort.

use super::expression::{Expression, Head, apply, leaf, variable};
use super::{Bool, Error, Int, Real, Sort, Variable};
use crate::algebra::Signs;
use crate::term::{Op, TermId, Terms};

/// A term of any sort, a declared one too. The typed terms convert into it, and back with `try_into`.
#[derive(Clone)]
pub struct Term {
    pub(super) expression: Expression,
    pub(super) sort: Sort,
}

/// A function of which nothing is known but what the assertions say. Equal names and sorts mean the same function.
///
/// ```
/// use realist::{Answer, Function, Real, Solver, Sort};
///
/// let f = Function::new("f", [Sort::Real], Sort::Real);
/// let (x, y) = (Real::var("x"), Real::var("y"));
/// let (at_x, at_y): (Real, Real) = (f.call([&x])?, f.call([&y])?);
/// let mut solver = Solver::default();
/// solver.assert(at_x.lt(at_y));
/// assert_eq!(solver.check_assuming(&[x.pow(3).equals(y.pow(3))]), Answer::Unsat);
/// # Ok::<(), realist::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Function {
    name: String,
    arguments: Vec<Sort>,
    result: Sort,
}

impl Term {
    /// The variable of this name and sort.
    pub fn var(name: &str, sort: Sort) -> Term {
        Term { expression: variable(name, sort.clone()), sort }
    }

    /// What its values are.
    pub fn sort(&self) -> &Sort {
        &self.sort
    }

    /// `self = other`. The sorts have to be equal, or both numbers.
    pub fn equals(&self, other: impl Into<Term>) -> Result<Bool, Error> {
        let sort = if self.sort == Sort::Int { &Sort::Real } else { &self.sort };
        let op = if *sort == Sort::Bool { Op::Iff } else { Op::Compare(Signs::EQ) };
        Ok(Bool(apply(op, [self.clone().of_sort(sort)?, other.into().of_sort(sort)?])))
    }

    pub(super) fn of(terms: &Terms, term: TermId) -> Term {
        Term { expression: Expression::from_term(terms, term), sort: Sort::of(terms, terms.sort(term)) }
    }

    pub(super) fn of_sort(self, sort: &Sort) -> Result<Expression, Error> {
        match (&self.sort, sort) {
            (own, _) if own == sort => Ok(self.expression),
            (Sort::Int, Sort::Real) => Ok(apply(Op::ToReal, [self.expression])),
            (own, _) => Err(Error::IllFormed(format!("expected a term of sort {sort:?}, not {own:?}"))),
        }
    }
}

impl Function {
    /// The function of this name, from these sorts to that.
    pub fn new(name: &str, arguments: impl IntoIterator<Item = Sort>, result: Sort) -> Function {
        Function { name: name.into(), arguments: arguments.into_iter().collect(), result }
    }

    /// Its name, and the sorts of its arguments and its result.
    pub fn signature(&self) -> (&str, &[Sort], &Sort) {
        (&self.name, &self.arguments, &self.result)
    }

    /// Its value at the arguments, as a [`Real`], [`Int`], [`Bool`] or [`Term`].
    pub fn call<T: TryFrom<Term>>(&self, args: impl IntoIterator<Item = impl Into<Term>>) -> Result<T, Error> {
        let args: Vec<Term> = args.into_iter().map(Into::into).collect();
        let (name, arity) = (&self.name, self.arguments.len());
        if args.len() != arity {
            return Err(Error::IllFormed(format!("'{name}' takes {arity} arguments, not {}", args.len())));
        }
        let symbol = leaf(Head::Name(name.clone(), self.arguments.clone(), self.result.clone()));
        let args = args
            .into_iter()
            .zip(&self.arguments)
            .map(|(arg, sort)| arg.of_sort(sort))
            .collect::<Result<Vec<_>, _>>()?;
        let expression = if args.is_empty() { symbol } else { apply(Op::Apply, [symbol].into_iter().chain(args)) };
        let result = T::try_from(Term { expression, sort: self.result.clone() });
        result.map_err(|_| Error::IllFormed(format!("the result of '{name}' has the sort {:?}", self.result)))
    }
}

macro_rules! conversions {
    ($($Type:ident),*) => {$(
        impl From<$Type> for Term {
            fn from(term: $Type) -> Term {
                Term { expression: term.0, sort: Sort::$Type }
            }
        }

        impl From<&$Type> for Term {
            fn from(term: &$Type) -> Term {
                term.clone().into()
            }
        }

        impl TryFrom<Term> for $Type {
            type Error = Error;
            fn try_from(term: Term) -> Result<$Type, Error> {
                term.of_sort(&Sort::$Type).map($Type)
            }
        }
    )*};
}
conversions!(Real, Int, Bool);

impl From<Variable> for Term {
    fn from(variable: Variable) -> Term {
        let (name, sort) = variable.key();
        Term::var(&name, sort)
    }
}

impl From<i64> for Term {
    fn from(value: i64) -> Term {
        Int::from(value).into()
    }
}
