//! Expressions with transcendental functions, in a normal form: their exact values, signs and enclosures.
//!
//! An expression may have no value at a point. Every rule here keeps the value where there is one, and may give it one
//! elsewhere, as `x/x = 1` does. So whoever builds a condition puts a *guard* beside each partial function, which settles
//! the condition wherever that function has no value. An atom without a value may then count as true or as false.

mod arithmetic;
mod assuming;
mod calculus;
mod calls;
mod conditions;
mod curve;
mod exact;
mod expr;
mod kernels;
mod signs;
mod solution;
mod tape;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod unknowns;
mod zero;

pub use assuming::Assuming;
pub use curve::Curve;
pub use exact::{Exact, simplest_in};
pub use expr::{Expr, Head, Rewrites};
pub use kernels::{Kernels, Quotient};
pub use solution::System;
pub use tape::{Slot, Step, Tape};
pub use unknowns::{Kind, Unknowns, Values};
