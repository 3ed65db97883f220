//! Integers, fractions and signs.

pub mod int;
mod lehmer;
mod random;
mod rational;
mod signs;

pub use int::Int;
pub use random::Random;
pub use rational::Rational;
pub use signs::{Sign, Signs};
