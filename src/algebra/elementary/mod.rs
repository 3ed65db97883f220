//! Proved enclosures of the elementary functions: fast ones in floating point, and balls of any precision.

mod ball;
mod ball_ranges;
mod ball_values;
mod dyadic;
mod float_ranges;
mod float_values;
mod function;
mod pi;
mod series;
#[cfg(test)]
mod tests;

pub use ball::Ball;
pub use function::Elementary;
