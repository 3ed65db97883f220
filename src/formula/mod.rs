//! The polynomial formulas that the engines work on, and their simplification.

pub mod cnf;
pub mod interval_set;
mod nnf;
pub mod parts;
pub mod propagate;
pub mod simplify;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
pub mod theory;
mod variables;

pub use nnf::{Atom, Formula};
pub use variables::Variables;
