//! Formulas with transcendental functions, against planted solutions and against dense sampling.

mod planted;
mod quantified;
mod rewritten;
mod sampled;
mod samples;
mod terms;

use crate::dialogue::Dialogue;
use crate::oracle::{Open, World};
use terms::TermMaker;

/// Most inputs that are decided at all take a small part of this.
const MILLISECONDS: u64 = 60;

/// Sets the timeout and the reading, and declares the constants. Gives a world without values, for that reading.
fn begin(seed: u64, maker: &mut TermMaker, solver: &mut Dialogue) -> World {
    solver.limit(std::env::var("MILLISECONDS").map_or(MILLISECONDS, |limit| limit.parse().unwrap()));
    if maker.random.below(2) == 0 {
        solver.change_reading();
    }
    solver.run(&maker.declarations());
    let open = if solver.is_excluding { Open::Excluded } else { Open::Random };
    World { seed: seed as usize, ..World::of_model("()", open) }
}
