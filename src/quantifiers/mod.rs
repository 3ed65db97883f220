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
pub mod macros;
mod mixed;
mod prenex;
pub mod rows;
pub mod standard_terms;
mod substitution;
mod synthesis;
pub mod table;
pub mod tidy;

pub use evaluate::{evaluate, satisfies, witness};
pub use mixed::decide;

/// Each method first gets these ticks, and twice as many in each later round.
pub const FIRST_TICKS: u64 = 400_000;
