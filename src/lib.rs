//! An SMT solver for non-linear real arithmetic, with simple, exact, checked models.
//!
//! Build terms and use a [`Solver`], or hand SMT-LIB text to an [`Interpreter`]. The library never prints,
//! exits or panics; it reports progress through the `log` crate.
//!
//! ```
//! use realist::{Answer, Real, Solver};
//!
//! let (x, y) = (Real::var("x"), Real::var("y"));
//! let mut solver = Solver::default();
//! solver.assert((x.pow(2) + y.pow(2)).lt(1) & (3 * &x * &y).gt(1));
//! assert_eq!(solver.check(), Answer::Sat);
//! assert!(solver.value(&x)?.as_rational().is_some());
//! # Ok::<(), realist::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod algebra;
mod answer;
mod api;
mod budget;
mod context;
mod decide;
mod explore;
mod formula;
mod lower;
mod options;
mod proof;
mod quantifiers;
mod search;
mod smtlib;
mod symbolic;
mod term;
mod theories;
mod transcendental;
mod vs;

pub use api::{
    AlgebraicNumber, Answers, Bool, Error, Function, Int, Model, Models, Optimum, Piece, Range, Real, Row, Solver,
    Sort, Term, Value, Variable,
};
pub use api::{ClosedForm, Definition, Operator, RootIn, Statement};
pub use context::{Answer, Canceller, Progress, UnknownReason};
pub use decide::Statistics;
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use options::{Engine, Flag, ModelValues, Options, Priority, Setting};
pub use smtlib::{Interpreter, Reader, Response, ScriptError};
pub use term::NumberForm;
pub use term::Undefined;

#[cfg(doctest)]
#[doc = include_str!("../docs/rust-api.md")]
struct Manual;
