//! Proofs of `unsat`, in the format of docs/proof-format.md.
//!
//! The assertions are encoded as clauses, and a search notes each lemma and learnt clause in a `Journal`. Hints for
//! resolution and most certificates are worked out afterwards, for the few steps that the refutation uses. Nothing here
//! has to be trusted: `realist-check` reads the script for itself.

mod clauses;
mod encoding;
mod intervals;
mod journal;
mod steps;
mod sums;
mod trim;
mod write;

pub use clauses::clauses_of;
pub use encoding::{Definition, Encoding};
pub use intervals::{leaf, narrow, polys_of};
pub use journal::{Claim, Journal, Literal};
pub use steps::{BoxStep, CellHints, Enclosure, Extent, Level, Summand, Why};
pub use sums::put_in;
pub use write::write;
