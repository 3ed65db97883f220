//! Questions about the solution set beyond one model of it: optima, ranges, pictures, simpler models.

pub mod optimum;
pub mod picture;
mod polish;
pub mod problem;
pub mod range;
mod shorter;
pub mod simpler;
mod stretch;

/// A question to the engines first gets these ticks, and then more.
pub const FIRST_TICKS: u64 = 1_500_000;
