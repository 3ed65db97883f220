//! Linear arithmetic by simplex, and two ways to use it on products: refining a relaxation, and fixing a
//! cover of the products to small values.

mod cdcl;
mod comparison;
mod delta;
mod integers;
mod logging;
mod refine;
mod simplex;
mod small_domains;
mod tableau;

pub use cdcl::LinearSolver;
pub use refine::Linearization;
pub use small_domains::{CoverChoice, CoverSearch};
