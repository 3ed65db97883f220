//! The range of an elementary function over a floating-point interval, from its values at the ends.

use super::Elementary::{self, *};
use super::float_values::{self as at, Angle};
use crate::algebra::real::interval::Interval;
use crate::budget::count_ticks;

impl Elementary {
    /// Holds the value at every point of `x` that is in the domain, and is empty if there is none.
    pub fn enclose(self, x: Interval) -> Interval {
        count_ticks(2);
        let x = x.meet(self.closed_domain());
        let is_at_open_end = match self {
            Log => x.high == 0.0,
            Atanh => x.low == 1.0 || x.high == -1.0,
            _ => false,
        };
        if x.is_empty() || is_at_open_end {
            return Interval::EMPTY;
        }
        let range = match self {
            Exp => rising(x, at::exp),
            Log => rising(x, at::log),
            Sin | Cos | Tan => self.periodic(x).unwrap_or(Interval::ALL),
            Sinh => rising(x, at::sinh),
            Cosh => rising(x.abs(), at::cosh),
            Tanh => rising(x, at::tanh),
            Asin => rising(x, at::asin),
            Acos => rising(x.neg(), |x| at::acos(-x)),
            Atan => rising(x, at::atan),
            Asinh => rising(x, at::asinh),
            Acosh => rising(x, at::acosh),
            Atanh => rising(x, at::atanh),
        };
        range.meet(self.outer_range())
    }

    #[inline(always)]
    fn periodic(self, x: Interval) -> Option<Interval> {
        // An infinite end makes the width infinite or not a number.
        if !(0.0..7.0).contains(&x.width()) {
            return None;
        }
        let start = Angle::of(x.low)?;
        if x.low == x.high {
            return Some(start.value(self));
        }
        let end = Angle::of(x.high)?;
        // The ends are fewer than 8 quarter turns apart, so their counts modulo 16 give the true difference.
        let end_turns = start.turns + ((end.turns - start.turns + 8) & 15) - 8;
        let passed = start.turns + i64::from(start.rest > 0.0)..end_turns + i64::from(end.rest >= 0.0);
        let at_ends = start.value(self).join(end.value(self));
        Some(passed.filter_map(|turns| self.landmark(turns)).fold(at_ends, Interval::join))
    }
}

#[inline(always)]
fn rising(x: Interval, at: impl Fn(f64) -> Interval) -> Interval {
    let start = at(x.low);
    if x.low == x.high { start } else { Interval { low: start.low, high: at(x.high).high } }
}
