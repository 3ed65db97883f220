//! Arithmetic under a budget. All of it is exact, except in `numeric`.

pub mod elementary;
pub mod number;
pub mod numeric;
pub mod polynomial;
pub mod real;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

pub use cache::Cache;
pub use elementary::{Ball, Elementary};
pub use number::{Int, Random, Rational, Sign, Signs};
pub use numeric::matrix::Matrix;
pub use numeric::polynomial::FloatPoly;
pub use polynomial::modular::{Field, Residues};
pub use polynomial::monomial::MAX_DEGREE;
pub use polynomial::reconstruction::Reconstruction;
pub use polynomial::ring::Ring;
pub use polynomial::{Dense, Fraction, Monomial, Poly, Var};
pub use real::interval::Interval;
pub use real::point::SignTable;
pub use real::root::Root;
pub use real::{Algebraic, Point, cache};
