//! Formulas with quantifiers: deciding them, eliminating, and tables of answers.

mod answers;
pub mod cases;
mod cylindrical;
mod decision_turns;
pub mod elimination;
pub mod elimination_turns;
mod evaluate;
mod features;
mod game;
pub mod instances;
pub mod macros;
mod mixed;
mod prenex;
pub mod rows;
pub mod standard_terms;
mod substitution;
mod synthesis;
pub mod table;
pub mod tidy;

pub use evaluate::{evaluate, satisfies};
pub use mixed::decide;

/// The first allowance of each method, which then doubles.
pub const FIRST_TICKS: u64 = 400_000;
