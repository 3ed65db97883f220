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
pub mod macros;
mod mixed;
mod prenex;
mod rows;
mod standard_terms;
mod substitution;
mod synthesis;
mod table;
mod tidy;

pub use cases::{Case, Piece, cases, map_ends};
pub use elimination::{Refusal, eliminate, parameters, shorten};
pub use evaluate::{evaluate, satisfies, witness};
pub use mixed::decide;
pub use rows::{RowText, paper_table, standard_rows, symbolic_rows, term_rows};
pub use standard_terms::standard_terms;
pub use table::{AnswerTable, answer_table, rows_at};
pub use tidy::{TIDY_TICKS, tidy};

/// Each method first gets these ticks, and twice as many in each later round.
pub const FIRST_TICKS: u64 = 400_000;
