//! Enclosures of any precision, and their arithmetic. A precision is relative, and counts bits.

use super::dyadic::Round::{Down, Up};
use super::dyadic::{Dyadic, Round};
use crate::algebra::number::int::MAX_BITS;
use crate::algebra::number::{Int, Rational, Signs};
use crate::algebra::real::Algebraic;
use crate::algebra::real::interval::Interval;
use crate::budget::{Res, count_ticks};
use std::fmt;

/// The real numbers from `low` to `high`, of which there is at least one.
#[derive(Clone, Debug)]
pub struct Ball {
    pub(super) low: Dyadic,
    pub(super) high: Dyadic,
}

impl Ball {
    pub const ALL: Ball = Ball { low: Dyadic::infinity(-1), high: Dyadic::infinity(1) };
    pub const ZERO: Ball = Ball { low: Dyadic::ZERO, high: Dyadic::ZERO };
    pub const ONE: Ball = Ball { low: Dyadic::ONE, high: Dyadic::ONE };

    pub fn all() -> Ball {
        Ball::ALL
    }

    pub(super) fn point(x: Dyadic) -> Ball {
        Ball { low: x.clone(), high: x }
    }

    pub fn exact(n: &Int) -> Ball {
        Ball::point(Dyadic::of_int(n.clone()))
    }

    /// Exact for a finite number, and everything for the rest.
    pub fn of_f64(x: f64) -> Ball {
        Ball::of_interval(Interval::point(x))
    }

    /// An interval without a real number gives everything.
    pub fn of_interval(x: Interval) -> Ball {
        if x.low <= x.high && x.low < f64::INFINITY && x.high > f64::NEG_INFINITY {
            Ball { low: Dyadic::of_f64(x.low), high: Dyadic::of_f64(x.high) }
        } else {
            Ball::ALL
        }
    }

    pub fn of_rational(x: &Rational, precision: u64) -> Ball {
        Ball { low: rounded_rational(x, precision, Down), high: rounded_rational(x, precision, Up) }
    }

    /// The ends may come in either order.
    pub fn between(a: &Rational, b: &Rational, precision: u64) -> Ball {
        let (low, high) = if a <= b { (a, b) } else { (b, a) };
        Ball { low: rounded_rational(low, precision, Down), high: rounded_rational(high, precision, Up) }
    }

    pub fn of_algebraic(x: &Algebraic, precision: u64) -> Res<Ball> {
        let root = match x {
            Algebraic::Rational(value) => return Ok(Ball::of_rational(value, precision)),
            Algebraic::Root(root) => root,
        };
        // An irrational number is not zero, so enough places give it the significant bits that are wanted.
        let mut places = precision.saturating_add(8);
        loop {
            let (low, high) = root.enclose(places)?;
            let significant = low.bits().min(high.bits());
            if significant > precision + 2 {
                return Ok(Ball::of_units(low, high, -(places as i64)).rounded(precision));
            }
            places += precision + 8 - significant + if significant < 3 { places / 2 } else { 0 };
        }
    }

    /// From `low · 2^unit` to `high · 2^unit`.
    pub(super) fn of_units(low: Int, high: Int, unit: i64) -> Ball {
        Ball { low: Dyadic::new(low, unit, Down), high: Dyadic::new(high, unit, Up) }
    }

    pub fn is_exact(&self) -> bool {
        self.low == self.high
    }

    pub fn is_bounded(&self) -> bool {
        !self.low.is_infinite() && !self.high.is_infinite()
    }

    pub fn signs(&self) -> Signs {
        (self.low.sign()..=self.high.sign()).fold(Signs::NONE, |signs, sign| signs | Signs::of(sign))
    }

    /// Whether every point is in the interior of `other`.
    pub fn is_inside(&self, other: &Ball) -> bool {
        (other.low.is_infinite() || other.low < self.low) && (other.high.is_infinite() || self.high < other.high)
    }

    /// The width is below 2 to this power. It is `i64::MIN` for a point, and `i64::MAX` if there is no bound.
    pub fn width_log2(&self) -> i64 {
        self.high.add(&self.low.neg(), 30, Up).top()
    }

    /// Every point is below 2 to this power in size. It is `i64::MIN` for zero, and `i64::MAX` if there is no bound.
    pub fn magnitude_log2(&self) -> i64 {
        self.low.top().max(self.high.top())
    }

    /// Whether the ends agree in about this many leading bits.
    pub(super) fn is_accurate_to(&self, bits: u64) -> bool {
        self.is_bounded() && self.width_log2() <= self.magnitude_log2().saturating_sub_unsigned(bits)
    }

    pub fn to_interval(&self) -> Interval {
        Interval { low: self.low.to_f64(Down), high: self.high.to_f64(Up) }
    }

    /// A float within `1.1 · 2^-53` of every point, relatively, if the ball is narrow enough and of moderate size.
    pub(super) fn nearest_f64(&self) -> Option<f64> {
        let top = Some(self.low.top()).filter(|top| (-900..900).contains(top) && self.is_accurate_to(60))?;
        let head = self.low.in_units(top - 62, Down).small()?;
        Some(head as f64 * super::float_values::power_of_two(top - 62))
    }

    /// Rationals around the ball, unless one would be infinite or too long. A tiny end moves outwards.
    pub fn ends(&self) -> Option<(Rational, Rational)> {
        Some((rational_end(&self.low, Down)?, rational_end(&self.high, Up)?))
    }

    /// An exact point inside. An unbounded ball gives the one nearest to zero.
    pub fn middle(&self) -> Ball {
        let precision = self.low.bits().max(self.high.bits()).max(62) + 2;
        let center = if self.is_bounded() {
            self.low.scaled(-1, Down).add(&self.high.scaled(-1, Down), precision, Down)
        } else {
            Dyadic::ZERO
        };
        Ball::point(center.max(self.low.clone()).min(self.high.clone()))
    }

    /// Wider on both sides by the largest size in `radius`.
    pub fn widened(&self, radius: &Ball) -> Ball {
        let radius = radius.abs().high;
        if radius.is_zero() {
            return self.clone();
        }
        let moved = |end: &Dyadic, by: &Dyadic, round| {
            let gap = end.top().saturating_sub(by.top()).clamp(0, MAX_BITS as i64 / 2) as u64;
            end.add(by, end.bits().max(gap + 64), round)
        };
        Ball { low: moved(&self.low, &radius.neg(), Down), high: moved(&self.high, &radius, Up) }
    }

    pub fn rounded(&self, precision: u64) -> Ball {
        Ball { low: self.low.rounded(precision, Down), high: self.high.rounded(precision, Up) }
    }

    /// The smallest ball around both.
    pub fn join(&self, other: &Ball) -> Ball {
        Ball { low: (&self.low).min(&other.low).clone(), high: (&self.high).max(&other.high).clone() }
    }

    /// The common points, if there are any.
    pub fn meet(&self, other: &Ball) -> Option<Ball> {
        let (low, high) = ((&self.low).max(&other.low), (&self.high).min(&other.high));
        (low <= high).then(|| Ball { low: low.clone(), high: high.clone() })
    }

    pub fn neg(&self) -> Ball {
        Ball { low: self.high.neg(), high: self.low.neg() }
    }

    pub fn abs(&self) -> Ball {
        if self.low.sign() >= 0 {
            self.clone()
        } else if self.high.sign() <= 0 {
            self.neg()
        } else {
            Ball { low: Dyadic::ZERO, high: self.low.neg().max(self.high.clone()) }
        }
    }

    pub fn floor(&self) -> Ball {
        Ball { low: self.low.floor(), high: self.high.floor() }
    }

    /// The ball times `2^shift`.
    pub fn scaled(&self, shift: i64) -> Ball {
        Ball { low: self.low.scaled(shift, Down), high: self.high.scaled(shift, Up) }
    }

    pub fn add(&self, other: &Ball, precision: u64) -> Ball {
        count_ticks(2);
        Ball { low: self.low.add(&other.low, precision, Down), high: self.high.add(&other.high, precision, Up) }
    }

    pub fn sub(&self, other: &Ball, precision: u64) -> Ball {
        self.add(&other.neg(), precision)
    }

    pub fn mul(&self, other: &Ball, precision: u64) -> Ball {
        count_ticks(2);
        let (down, up) = (|a: &Dyadic, b| a.mul(b, precision, Down), |a: &Dyadic, b| a.mul(b, precision, Up));
        let (a, b) = if other.signs() == Signs::ALL { (other, self) } else { (self, other) };
        if b.low.sign() >= 0 {
            Ball {
                low: down(&a.low, if a.low.sign() >= 0 { &b.low } else { &b.high }),
                high: up(&a.high, if a.high.sign() >= 0 { &b.high } else { &b.low }),
            }
        } else if b.high.sign() <= 0 {
            Ball {
                low: down(&a.high, if a.high.sign() >= 0 { &b.low } else { &b.high }),
                high: up(&a.low, if a.low.sign() >= 0 { &b.high } else { &b.low }),
            }
        } else {
            Ball {
                low: down(&a.low, &b.high).min(down(&a.high, &b.low)),
                high: up(&a.low, &b.low).max(up(&a.high, &b.high)),
            }
        }
    }

    /// Holds the reciprocal of every point but zero.
    pub fn recip(&self, precision: u64) -> Ball {
        Ball::ONE.div(self, precision)
    }

    /// Holds the quotient by every point of the divisor but zero.
    pub fn div(&self, divisor: &Ball, precision: u64) -> Ball {
        count_ticks(2);
        if matches!(divisor.signs(), Signs::ALL | Signs::EQ) {
            return Ball::ALL;
        }
        if divisor.low.sign() < 0 {
            return self.neg().div(&divisor.neg(), precision);
        }
        let quotient = |end: &Dyadic, round: Round| {
            let by = if (end.sign() > 0) == (round == Up) { &divisor.low } else { &divisor.high };
            if end.is_infinite() { end.clone() } else { end.div(by, precision, round) }
        };
        Ball { low: quotient(&self.low, Down), high: quotient(&self.high, Up) }
    }

    /// The power with exponent 0 is 1.
    pub fn pow(&self, exponent: u32, precision: u64) -> Ball {
        let base = if exponent.is_multiple_of(2) { &self.abs() } else { self };
        Ball { low: base.low.pow(exponent, precision, Down), high: base.high.pow(exponent, precision, Up) }
    }

    /// The square root of the points that are not negative, of which there has to be one.
    pub(super) fn sqrt(&self, precision: u64) -> Res<Ball> {
        let root = |end: &Dyadic, round| if end.sign() > 0 { end.sqrt(precision, round) } else { Ok(Dyadic::ZERO) };
        Ok(Ball { low: root(&self.low, Down)?, high: root(&self.high, Up)? })
    }
}

/// Both ends in full, for logs and comparisons.
impl fmt::Display for Ball {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {}", self.low, self.high)
    }
}

fn rounded_rational(x: &Rational, precision: u64, round: Round) -> Dyadic {
    let (numerator, zeros) = (Dyadic::of_int(x.num().clone()), x.den().trailing_zeros());
    if zeros + 1 == x.den().bits() {
        return numerator.rounded(precision, round).scaled(-(zeros as i64), round);
    }
    numerator.div(&Dyadic::of_int(x.den().clone()), precision, round)
}

fn rational_end(end: &Dyadic, round: Round) -> Option<Rational> {
    let limit = MAX_BITS as i64;
    let unit = if end.top() < -limit / 4 { end.bottom().max(-limit / 2) } else { end.bottom() }.min(0);
    if end.top() > limit || unit < -limit {
        return None;
    }
    Rational::dyadic(&end.in_units(unit, round), unit.unsigned_abs()).within_limits().ok()
}
