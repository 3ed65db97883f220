//! The assertions as a proof speaks of them: literals, and what their variables stand for.

use super::{Journal, Literal};
use crate::algebra::{Fraction, Signs, Var};
use crate::term::Undefined;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// What a real or Boolean variable stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Definition {
    Real(Box<str>),
    RealChoice(Literal, Fraction, Fraction),
    Quotient(Fraction, Fraction),
    Radical(Fraction, u32),
    Bool(Box<str>),
    And(Vec<Literal>),
    Choice(Literal, Literal, Literal),
}

#[derive(Default)]
pub struct Encoding {
    pub undefined: Undefined,
    pub journal: Journal,
    /// By variable. Each uses only earlier ones.
    pub definitions: IndexSet<Definition, FxBuildHasher>,
    pub asserted: Vec<Literal>,
    /// Whether an assertion was left out, or an integer taken for a real.
    pub is_relaxed: bool,
}

impl Encoding {
    pub fn var_count(&self) -> Var {
        self.definitions.len() as Var
    }
}

/// That two values are equal.
pub(super) fn equal(journal: &mut Journal, a: &Fraction, b: &Fraction) -> Literal {
    journal.compare(&a.compare(b), Signs::EQ)
}
