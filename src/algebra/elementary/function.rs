//! The elementary functions, and the facts about them that both kinds of enclosure use.

use crate::algebra::real::interval::Interval;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Elementary {
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    Asin,
    Acos,
    Atan,
    Asinh,
    Acosh,
    Atanh,
}
use Elementary::*;

impl Elementary {
    pub const ALL: [Elementary; 14] =
        [Exp, Log, Sin, Cos, Tan, Sinh, Cosh, Tanh, Asin, Acos, Atan, Asinh, Acosh, Atanh];

    /// The standard library's value. It has no error bound, so it may only propose.
    pub fn estimate(self, x: f64) -> f64 {
        match self {
            Exp => x.exp(),
            Log => x.ln(),
            Sin => x.sin(),
            Cos => x.cos(),
            Tan => x.tan(),
            Sinh => x.sinh(),
            Cosh => x.cosh(),
            Tanh => x.tanh(),
            Asin => x.asin(),
            Acos => x.acos(),
            Atan => x.atan(),
            Asinh => x.asinh(),
            Acosh => x.acosh(),
            Atanh => x.atanh(),
        }
    }

    /// The closure of the domain.
    #[inline]
    pub(super) fn closed_domain(self) -> Interval {
        match self {
            Log => Interval { low: 0.0, high: f64::INFINITY },
            Acosh => Interval { low: 1.0, high: f64::INFINITY },
            Asin | Acos | Atanh => Interval::ball(1.0),
            Exp | Sin | Cos | Tan | Sinh | Cosh | Tanh | Atan | Asinh => Interval::ALL,
        }
    }

    /// Holds all values.
    #[inline]
    pub(super) fn outer_range(self) -> Interval {
        match self {
            Exp | Acosh => Interval { low: 0.0, high: f64::INFINITY },
            Cosh => Interval { low: 1.0, high: f64::INFINITY },
            Sin | Cos | Tanh => Interval::ball(1.0),
            Asin | Atan => Interval::ball(Interval::PI.high / 2.0),
            Acos => Interval { low: 0.0, high: Interval::PI.high },
            Log | Tan | Sinh | Asinh | Atanh => Interval::ALL,
        }
    }

    /// What happens at `turns · π/2`. Between such points, `Sin`, `Cos` and `Tan` are monotone.
    #[inline]
    pub(super) fn landmark(self, turns: i64) -> Option<Interval> {
        match (self, turns & 3) {
            (Sin, 1) | (Cos, 0) => Some(Interval::ONE),
            (Sin, 3) | (Cos, 2) => Some(Interval::ONE.neg()),
            (Tan, 1 | 3) => Some(Interval::ALL),
            _ => None,
        }
    }
}
