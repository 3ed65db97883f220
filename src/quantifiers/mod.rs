//! Formulas with quantifiers: deciding them, eliminating, and tables of answers.

mod answers;
mod cases;
mod cylindrical;
mod decision_turns;
mod elimination;
pub mod elimination_turns;
mod evaluate;
mod features;
mod game;
mod identities;
mod inverted;
pub mod macros;
mod mixed;
mod only_solution;
mod prenex;
mod rows;
mod standard_terms;
mod substitution;
mod synthesis;
mod table;
mod tidy;
mod transcendental;

pub use cases::{Case, Piece, cases, map_ends};
pub use elimination::{Refusal, eliminate, parameters, shorten};
pub use evaluate::{evaluate, satisfies, witness};
pub use inverted::with_fewer_quantifiers;
pub use mixed::decide;
pub use only_solution::only_solution;
pub use rows::{RowText, paper_table, standard_rows, symbolic_rows, term_rows};
pub use standard_terms::standard_terms;
pub use table::{AnswerTable, answer_table, rows_at};
pub use tidy::{TIDY_TICKS, tidy};
pub use transcendental::{Translated, UNCHECKED};

/// Each method first gets these ticks, and twice as many in each later round.
pub const FIRST_TICKS: u64 = 400_000;
