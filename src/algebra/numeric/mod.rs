//! Floating point. Its results are proposals: nothing is decided by them without an exact check.

pub mod constrained;
pub mod exact;
pub mod lattice;
pub mod matrix;
pub mod polynomial;
pub(super) mod relation;
pub mod semidefinite;
#[cfg(test)]
mod tests;
