//! The Rust API for terms that a program builds.

mod answers;
mod error;
mod exploring;
mod export;
mod expression;
mod function;
mod model;
mod operators;
mod proving;
mod solver;
mod sorts;
mod structure;
mod terms;
mod transcendental;
mod value;

pub use answers::{Answers, Row};
pub use error::Error;
pub use exploring::{Models, Optimum, Piece, Range};
pub use export::{Definition, Statement};
pub use function::{Function, Term};
pub use model::Model;
pub use solver::Solver;
pub use sorts::{Sort, Variable};
pub use structure::Operator;
pub use terms::{Bool, Int, Real};
pub use value::{AlgebraicNumber, ClosedForm, RootIn, Value};
