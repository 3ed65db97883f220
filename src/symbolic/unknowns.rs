//! The variables of a condition, and values for them.

use super::Expr;
use crate::algebra::{Rational, Signs, Var};
use rustc_hash::FxHashMap;

/// Closed expressions.
pub type Values = FxHashMap<Var, Expr>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Real,
    /// The real value of an operator outside its domain.
    Open,
    Integer,
    /// It occurs only in `Expr::boolean`, so 0 and 1 are all the values that a search needs.
    Boolean,
}

#[derive(Clone, Default)]
pub struct Unknowns(Vec<Kind>);

impl Unknowns {
    pub fn add(&mut self, kind: Kind) -> Var {
        self.0.push(kind);
        self.0.len() as Var - 1
    }

    /// A variable that was not added is real.
    pub fn kind(&self, var: Var) -> Kind {
        self.0.get(var as usize).copied().unwrap_or(Kind::Real)
    }

    pub fn count(&self) -> Var {
        self.0.len() as Var
    }

    pub fn is_discrete(&self, var: Var) -> bool {
        matches!(self.kind(var), Kind::Integer | Kind::Boolean)
    }
}

impl Expr {
    pub fn boolean(var: Var, truth: bool) -> Expr {
        Expr::var(var).plus(Rational::from(-2).recip()).has_sign(if truth { Signs::GT } else { Signs::LE })
    }
}
