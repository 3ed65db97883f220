//! Formulas `∃ parameters ∀ states`, as they come from the synthesis of invariants, ranking functions and programs.
//!
//! Each conjunct under the `∀` is a duty of its own. Multipliers turn duties into stronger conditions on the
//! parameters alone, and so find models; instances turn them into weaker ones, and so also refute.

mod candidates;
mod cases;
mod check;
mod encoding;
mod instances;
mod multipliers;
mod problem;
mod products;
mod putinar;
#[cfg(test)]
mod tests;

pub use check::truth_by_multipliers;
pub use instances::Instances;
pub use multipliers::Multipliers;
pub use problem::Problem;

/// The products of one case's premises may have this many terms together.
pub const MAX_PRODUCT_TERMS: usize = 20_000;
/// At most this many failed duties are added before the next candidate is sought.
pub const FAILURES_AT_ONCE: usize = 8;
