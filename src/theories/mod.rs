//! What lowering leaves out of a formula. A theory holds a model of the formula against that, and answers with lemmas.

mod congruence;
mod divisors;
mod instances;
mod quantified;
mod separate_arguments;
mod transcendental;

pub use congruence::{Congruence, value_at};
pub use divisors::nonzero_factors;
pub use quantified::Quantified;
pub use separate_arguments::moves_apart;
pub use transcendental::Refinement;

use crate::algebra::Point;
use crate::answer::Model;
use crate::budget::Res;
use crate::decide::Decider;
use crate::lower::Lowering;
use crate::term::Terms;

/// A solution of the lowered formula, which may not be one of the terms.
pub struct Candidate<'a> {
    pub terms: &'a mut Terms,
    pub lowering: &'a Lowering,
    /// A value for each variable of the lowering's top level.
    pub point: &'a Point,
    /// The same values by symbol. Its tables are right only once congruence has accepted the point.
    pub model: &'a Model,
    /// Side questions take their options from it.
    pub decider: &'a Decider,
}

pub enum Finding<Lemma> {
    Accepted,
    /// Solve again with these. There is at least one.
    Lemmas(Vec<Lemma>),
    /// The candidate is not accepted and no lemma is left, for this cause.
    GaveUp(&'static str),
}

/// A part of the terms' meaning that the formula lacks.
///
/// - An `unsat` rests on the lemmas unchecked, so each must hold in every model of the assertions.
/// - The lemmas should rule out the candidate. A theory that cannot promise so must give up after finitely many rounds.
/// - `Accepted` is not trusted: the exact check still runs before `sat`.
/// - Any `charge` may stop `examine`, and the query then ends.
pub trait Theory {
    /// A formula over the lowering's variables, or a term that has yet to be lowered.
    type Lemma;

    fn examine(&mut self, candidate: Candidate) -> Res<Finding<Self::Lemma>>;
}
