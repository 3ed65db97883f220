//! What an `unsat` of this engine rests on: a tree of splits, at each leaf of which a contraction came out empty.

use super::graph::Id;
use std::fmt;

/// Of a refutation that are kept, at 24 bytes each.
const MAX_EVENTS: usize = 500_000;

#[derive(Clone, Copy, Debug)]
pub enum Split {
    /// The node is at most this in the first half, and at least this in the second.
    Range { node: Id, at: f64 },
    /// The gate is required in the first half, and excluded in the second.
    Case(usize),
}

/// The step that left nothing of a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Propagation,
    Bounds,
    Krawczyk,
    Relaxation,
    /// The box is within one that an exact search refuted.
    Exact,
}

#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// The two subtrees follow, in the order in which they were searched.
    Split {
        split: Split,
        starts_with_first: bool,
    },
    Closed(Cause),
}

/// The tree in preorder. The contractions between the splits are not stored, since running them again repeats them.
#[derive(Default)]
pub struct Refutation {
    /// Only the first `MAX_EVENTS`, which bounds the memory.
    events: Vec<Event>,
    pub length: usize,
}

impl Refutation {
    pub fn record(&mut self, event: Event) {
        self.length += 1;
        if self.events.len() < MAX_EVENTS {
            self.events.push(event);
        }
    }

    /// How many of the stored leaves each cause closed.
    pub fn tally(&self) -> [(Cause, usize); 5] {
        let count =
            |cause| self.events.iter().filter(|event| matches!(event, Event::Closed(own) if *own == cause)).count();
        [Cause::Propagation, Cause::Bounds, Cause::Krawczyk, Cause::Relaxation, Cause::Exact]
            .map(|own| (own, count(own)))
    }
}

impl fmt::Display for Refutation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for event in &self.events {
            match *event {
                Event::Split { split: Split::Range { node, at }, starts_with_first } => {
                    writeln!(f, "node {node} {} {at}", if starts_with_first { '≤' } else { '≥' })?;
                }
                Event::Split { split: Split::Case(gate), starts_with_first } => {
                    writeln!(f, "gate {gate} {starts_with_first}")?
                }
                Event::Closed(cause) => writeln!(f, "closed by {cause:?}")?,
            }
        }
        Ok(())
    }
}
