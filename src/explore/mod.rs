//! Questions about the solution set beyond one model of it: optima, ranges, pictures, simpler models.

mod optimum;
mod picture;
mod polish;
mod problem;
mod range;
mod shorter;
mod simpler;
mod stretch;

pub use optimum::{Bounds, Optimiser};
pub use picture::{Request, Window};
pub use problem::{Oracle, Problem};
pub use range::{range, range_given};
pub use simpler::improve;

/// A question to the engines first gets these ticks, and then more.
pub const FIRST_TICKS: u64 = 1_500_000;
