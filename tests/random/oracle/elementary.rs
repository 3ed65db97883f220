//! The elementary functions on the oracle's numbers, inside their domains. The platform's `libm` gives the values.

use super::number::Number::{self, Exact, PiTimes};
use super::number::{around, fraction, pi_times, whole};
use num_traits::{ToPrimitive, Zero};
use std::cmp::Ordering::{Equal, Greater, Less};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// The sixths of π, up to a whole turn, that have a rational sine, each with twice that sine.
const RATIONAL_SINES: [(i64, i64); 8] = [(0, 0), (1, 1), (3, 2), (5, 1), (6, 0), (7, -1), (9, -2), (11, -1)];

fn right_angle() -> Number {
    pi_times(fraction(1, 2))
}

impl Number {
    /// The function has to be monotone. It takes the first whole number to the second exactly.
    pub fn through(&self, function: fn(f64) -> f64, (argument, value): (i64, i64)) -> Number {
        let (low, high) = self.ends();
        if *self == whole(argument) { whole(value) } else { around(&[function(low), function(high)]) }
    }

    pub fn exp(&self) -> Number {
        self.through(f64::exp, (0, 1))
    }

    pub fn log(&self) -> Number {
        self.through(f64::ln, (1, 0))
    }

    pub fn sin(&self) -> Number {
        let sixths = self.multiple_of_pi().map(|multiple| multiple * fraction(6, 1)).filter(|own| own.is_integer());
        let sixths = sixths.and_then(|own| own.to_i64()).map(|own| own.rem_euclid(12));
        if let Some(&(_, doubled)) = RATIONAL_SINES.iter().find(|row| Some(row.0) == sixths) {
            return Exact(fraction(doubled, 2));
        }
        let (low, high) = self.ends();
        let may_hold = |angle: f64| ((low - angle) / TAU - 1e-9).ceil() <= (high - angle) / TAU + 1e-9;
        if low < -1e6 || high > 1e6 {
            return around(&[-1.0, 1.0]);
        }
        let extreme = |value: f64| if may_hold(value * FRAC_PI_2) { value } else { low.sin() };
        around(&[low.sin(), high.sin(), extreme(1.0), extreme(-1.0)])
    }

    pub fn cos(&self) -> Number {
        self.add(&right_angle()).sin()
    }

    pub fn arcsin(&self) -> Number {
        let known = [(-2, -3), (-1, -1), (1, 1), (2, 3)].into_iter().find(|row| *self == Exact(fraction(row.0, 2)));
        known.map_or_else(|| self.through(f64::asin, (0, 0)), |(_, sixths)| PiTimes(fraction(sixths, 6)))
    }

    pub fn arccos(&self) -> Number {
        right_angle().sub(&self.arcsin())
    }

    pub fn arctan(&self) -> Number {
        let known = [-1, 1].into_iter().find(|&unit| *self == whole(unit));
        known.map_or_else(|| self.through(f64::atan, (0, 0)), |unit| PiTimes(fraction(unit, 4)))
    }

    /// The angle of a point other than the origin. `None` if the point may be on either side of the cut.
    pub fn angle(y: &Number, x: &Number) -> Option<Number> {
        Some(match (y.sign(), x.sign()) {
            (Some(Equal), Some(Greater)) => whole(0),
            (Some(Equal), Some(Less)) => pi_times(fraction(1, 1)),
            (Some(side), Some(Equal)) => right_angle().mul(&whole(side as i64)),
            (Some(Less | Greater), _) | (_, Some(Greater)) => {
                let ((a, b), (c, d)) = (y.ends(), x.ends());
                around(&[a.atan2(c), a.atan2(d), b.atan2(c), b.atan2(d)].map(|angle| angle.clamp(-PI, PI)))
            }
            _ => return None,
        })
    }

    fn multiple_of_pi(&self) -> Option<&realist::BigRational> {
        match self {
            PiTimes(multiple) => Some(multiple),
            _ => self.exact().filter(|value| value.is_zero()),
        }
    }
}

#[test]
fn enclosures_hold_known_values() {
    let near = |number: Number, value: f64| {
        let (low, high) = number.ends();
        assert!(low <= value && value <= high && high - low < 1e-10, "{number:?} is not {value}");
    };
    for step in -40..=40 {
        let (angle, value) = (pi_times(fraction(step, 12)), step as f64 * PI / 12.0);
        near(angle.sin().add(&whole(3)), value.sin() + 3.0);
        near(angle.cos().add(&whole(3)), value.cos() + 3.0);
    }
    for halves in -2..=2 {
        near(Exact(fraction(halves, 2)).arccos(), (halves as f64 / 2.0).acos());
    }
    near(Number::angle(&whole(-1), &whole(-1)).unwrap(), -0.75 * PI);
    assert!(around(&[1.0, 2.0]).sin().ends().1 >= 1.0);
    assert_eq!(whole(1000).exp().sub(&whole(1000).exp()).sign(), None);
}
