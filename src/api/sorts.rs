//! Sorts, and names that have one.

use crate::term::{self, TermId, Terms};

/// What a term's values are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// Those of [`Bool`](super::Bool).
    Bool,
    /// Those of [`Real`](super::Real).
    Real,
    /// Those of [`Int`](super::Int).
    Int,
    /// Elements that can only be told apart. Equal names mean the same sort.
    Declared(String),
}

impl Sort {
    pub(super) fn of(terms: &Terms, sort: term::Sort) -> Sort {
        match sort {
            term::Sort::Bool => Sort::Bool,
            term::Sort::Real => Sort::Real,
            term::Sort::Int => Sort::Int,
            term::Sort::Declared(_) => Sort::Declared(terms.sort_name(sort).into()),
        }
    }
}

/// A name with a sort, as quantifiers bind it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Variable {
    /// The variable of [`Real::var`](super::Real::var) with this name.
    Real(String),
    /// The variable of [`Bool::var`](super::Bool::var) with this name.
    Bool(String),
    /// The variable of [`Int::var`](super::Int::var) with this name.
    Int(String),
    /// The variable with the first name, of the declared sort with the second.
    Element(String, String),
}

/// A plain name is a real variable.
impl From<&str> for Variable {
    fn from(name: &str) -> Variable {
        Variable::Real(name.into())
    }
}

impl Variable {
    pub(super) fn of_symbol(terms: &Terms, symbol: TermId) -> Variable {
        let name = terms.name(symbol).into();
        match Sort::of(terms, terms.sort(symbol)) {
            Sort::Bool => Variable::Bool(name),
            Sort::Real => Variable::Real(name),
            Sort::Int => Variable::Int(name),
            Sort::Declared(sort) => Variable::Element(name, sort),
        }
    }

    pub(super) fn key(self) -> (String, Sort) {
        match self {
            Variable::Real(name) => (name, Sort::Real),
            Variable::Bool(name) => (name, Sort::Bool),
            Variable::Int(name) => (name, Sort::Int),
            Variable::Element(name, sort) => (name, Sort::Declared(sort)),
        }
    }
}
