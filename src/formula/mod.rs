//! Terms as the user wrote them, and the polynomial formulas that the engines work on.

mod build;
pub mod cnf;
pub mod evaluate;
mod infix;
pub mod interpretation;
pub mod interval_set;
pub mod lower;
mod nnf;
mod normal;
pub mod parts;
pub mod print;
pub mod propagate;
pub mod raise;
pub mod simplify;
pub mod term;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
pub mod theory;
mod variables;
pub mod write;

pub use nnf::{Atom, Formula};
pub use variables::Variables;
