//! Exact arithmetic: integers, polynomials and real algebraic numbers, all under a budget.

pub mod algebraic;
pub mod budget;
pub mod cache;
pub mod dense;
pub mod factor;
mod factor_dense;
pub mod fraction;
pub mod gcd;
mod hensel;
pub mod int;
pub mod interval;
mod isolate;
mod lehmer;
mod modular;
pub mod monomial;
pub mod point;
pub mod poly;
mod primitive_element;
mod product;
pub mod random;
pub mod rational;
pub mod resultant;
mod resultant_modular;
pub mod root;
pub mod signs;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod tower;
mod value;

pub use algebraic::Algebraic;
pub use budget::{Res, Stop};
pub use dense::Dense;
pub use fraction::Fraction;
pub use int::Int;
pub use monomial::{Monomial, Var};
pub use point::Point;
pub use poly::Poly;
pub use random::Random;
pub use rational::Rational;
pub use signs::{Sign, Signs};
