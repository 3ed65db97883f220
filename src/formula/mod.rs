//! The polynomial formulas that the engines work on, and their simplification.

mod cnf;
mod interval_set;
mod nnf;
mod parts;
mod propagate;
mod simplify;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod theory;
mod variables;

pub use cnf::ClauseSink;
pub use interval_set::{Cut, IntervalSet};
pub use nnf::{Atom, Formula};
pub use parts::independent_parts;
pub use propagate::Ranges;
pub use simplify::simplify;
pub use theory::Theory;
pub use variables::Variables;
