//! The search engines, and the Boolean core and cylindrical cells that they share.

pub mod boolean;
mod box_proof;
mod boxes;
mod cell;
mod equations;
mod integer;
mod linear;
mod local;
mod mcsat;
pub mod squares;
mod subtropical;
#[cfg(test)]
mod tests;

pub use box_proof::{BoxCover, MAX_PASSES};
pub use boxes::{BoxSearch, simplex};
pub use cell::{Bounds, Invariance, Projection, Sample};
pub use equations::{Equations, ideal, pinned};
pub use integer::{OverReals, SmallBounds, values_of};
pub use linear::{CoverChoice, CoverSearch, LinearSolver, Linearization};
pub use local::{LocalSearch, Moves, rounding};
pub use mcsat::{Mcsat, Order, Strategy};
pub use subtropical::Subtropical;

use crate::algebra::{Point, Var};
use crate::answer::{PreAnswer, Step, Verdict};
use crate::budget::Res;
use crate::formula::Formula;
use crate::proof::Journal;

/// With the `ablation` feature, `REALIST_WITHOUT` lists engines and explainers to do without.
pub fn is_left_out(name: &str) -> bool {
    cfg!(feature = "ablation")
        && std::env::var("REALIST_WITHOUT").is_ok_and(|names| names.split(',').any(|own| own == name))
}

/// The steps for a formula into which the point's values were put, followed by those values.
fn with_values(mut steps: PreAnswer, point: &Point) -> PreAnswer {
    steps.extend(point.iter().map(|(var, value)| Step::value(var, value.clone())));
    steps
}

/// A search on one quantifier-free formula.
///
/// Any `charge` may end its slice of ticks, and it is then run again, so its state has to be whole at each. `Sat` comes
/// with a pre-answer, which is checked later; `Unsat` is not, and has to rest on exact steps alone.
pub trait Engine {
    fn run(&mut self) -> Res<Verdict>;

    /// The values that came closest to a model.
    fn best_point(&self) -> Option<Point> {
        None
    }

    /// Values to try first.
    fn suggest(&mut self, _point: &Point) {}

    /// Clauses that hold in the reals, whatever the formula.
    fn lemmas(&self) -> &[Formula] {
        &[]
    }

    /// The steps that led to `Unsat`, if the engine was started to log them.
    fn take_journal(&mut self) -> Res<Journal> {
        Ok(Journal::default())
    }
}

impl Engine for crate::vs::search::Search {
    fn run(&mut self) -> Res<Verdict> {
        crate::vs::search::Search::run(self)
    }
}

/// A complete search that takes more formulas and solves under assumed literals.
pub trait Incremental: Send {
    /// Called before the variable is first used.
    fn declare_integer(&mut self, var: Var);

    fn assert(&mut self, formula: &Formula) -> Res<()>;

    /// A model, or the positions of assumptions that cannot hold together.
    fn solve_assuming(&mut self, assumptions: &[Formula]) -> Res<Result<Point, Vec<usize>>>;
}
