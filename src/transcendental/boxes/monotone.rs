//! Where all that is left gets no worse as a variable moves one way, a solution can be moved to that end of the box.

use super::propagate::Demands;
use super::{Boxes, Cell};
use crate::algebra::{Interval, Signs};
use crate::budget::Res;
use crate::symbolic::{Expr, Slot, Step, Tape};
use rustc_hash::FxHashSet;

/// With more atoms, some atom nearly always stands in the way.
const MAX_ATOMS: usize = 6;

/// The conjuncts that compare a variable with a constant. The box only encloses those constants, so these atoms stay open
/// on its faces, and would stand in the way of every move.
pub struct Bounds {
    /// The atoms' arguments, with their signs.
    atoms: FxHashSet<(Slot, Signs)>,
    /// By variable, a range that lies strictly within its bounds, if it is not empty.
    inner: Vec<Interval>,
}

impl Bounds {
    pub fn of(condition: &Expr, tape: &mut Tape) -> Res<Bounds> {
        let mut bounds = Bounds { atoms: FxHashSet::default(), inner: vec![Interval::ALL; tape.vars.len()] };
        for conjunct in condition.conjuncts() {
            let (Some((var, side, end)), Some((expr, signs))) = (conjunct.as_bound(), conjunct.as_atom()) else {
                continue;
            };
            let Ok(slot) = tape.vars.binary_search(&var) else { continue };
            let inner = &mut bounds.inner[slot];
            match side {
                Signs::GE | Signs::GT => inner.low = inner.low.max(end.range().high.next_up()),
                Signs::LE | Signs::LT => inner.high = inner.high.min(end.range().low.next_down()),
                _ => continue,
            }
            bounds.atoms.insert((tape.add(expr)?, signs));
        }
        Ok(bounds)
    }
}

impl Boxes {
    /// The ranges have to hold at every point of the box.
    pub(super) fn follow_slopes(&mut self, cell: &mut Cell, demands: &Demands, is_live: &[bool], ranges: &[Interval]) {
        let mut atoms: Vec<(Slot, Signs)> =
            demands.atoms.iter().copied().filter(|atom| !self.bounds.atoms.contains(atom)).collect();
        // A disjunction stays true if each of its atoms does.
        let mut open = demands.disjunctions.clone();
        while let Some(slot) = open.pop().filter(|_| atoms.len() <= MAX_ATOMS) {
            match self.tape.steps[slot] {
                Step::Atom(arg, signs, _) => atoms.push((arg, signs)),
                ref step => step.for_each_argument(|member| {
                    open.extend(is_live[member].then_some(member).filter(|&own| ranges[own].width() > 0.0))
                }),
            }
        }
        if atoms.len() > MAX_ATOMS {
            return;
        }
        // For each variable, whether it may fall and whether it may rise.
        let mut may_move: Vec<[bool; 2]> = self
            .tape
            .vars
            .iter()
            .enumerate()
            .map(|(slot, &var)| [is_live[slot] && !self.unknowns.is_discrete(var); 2])
            .collect();
        for (arg, signs) in atoms {
            let cone = self.cones.entry(arg).or_insert_with(|| self.tape.cone(arg).into());
            let Some(gradient) = self.tape.enclose_gradient(cone, ranges) else { return };
            let harmless = match signs {
                Signs::GT | Signs::GE => Signs::GE,
                Signs::LT | Signs::LE => Signs::LE,
                _ => Signs::EQ,
            };
            for (own, slope) in may_move.iter_mut().zip(gradient) {
                *own = [own[0] && (-slope.signs()).within(harmless), own[1] && slope.signs().within(harmless)];
            }
            if may_move.iter().all(|own| *own == [false; 2]) {
                return;
            }
        }
        for ((range, own), inner) in cell.ranges.iter_mut().zip(may_move).zip(&self.bounds.inner) {
            match own {
                _ if inner.is_empty() => {}
                [true, _] if range.low.is_finite() => range.high = range.high.min(range.low.max(inner.low)),
                [_, true] if range.high.is_finite() => range.low = range.low.max(range.high.min(inner.high)),
                _ => {}
            }
        }
    }
}
