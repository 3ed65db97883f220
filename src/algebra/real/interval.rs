//! Closed floating-point intervals. Every inexact operation rounds outwards.

use super::Algebraic;
use crate::algebra::number::{Int, Rational, Signs};
use crate::algebra::polynomial::{Monomial, Poly, Var};
use crate::budget::fault;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

/// Whether the number has at most 26 significant bits. Two such multiply exactly, which keeps simple bounds sharp.
#[inline]
fn is_short(x: f64) -> bool {
    x.to_bits().trailing_zeros() >= 27
}

/// Taking the larger summand from the rounded sum is exact (Dekker), so one of the two tests shows a sum that is too
/// high. Such a sum is a normal number, and its `EPSILON`-th part is at least one unit in its last place.
#[inline]
fn add_down(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let is_too_high = (sum - a > b) | (sum - b > a);
    let finite = if sum < f64::MAX { sum } else { f64::MAX };
    if is_too_high { finite - finite.abs() * f64::EPSILON } else { sum }
}

#[inline]
fn mul_down(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 {
        return 0.0;
    }
    let product = a * b;
    if a.abs() == 1.0 || b.abs() == 1.0 || (is_short(a) && is_short(b) && (1e-300..1e300).contains(&product.abs())) {
        product
    } else if (a > 0.0) == (b > 0.0) {
        product.next_down().max(0.0)
    } else {
        product.next_down()
    }
}

#[inline]
fn mul_up(a: f64, b: f64) -> f64 {
    -mul_down(-a, b)
}

#[inline]
fn power(base: f64, exponent: u32, multiply: impl Fn(f64, f64) -> f64) -> f64 {
    if exponent == 2 {
        return multiply(base, base);
    }
    (0..32 - exponent.leading_zeros()).rev().fold(1.0, |power, bit| {
        let square = multiply(power, power);
        if exponent >> bit & 1 == 1 { multiply(square, base) } else { square }
    })
}

/// Bounds on the root of a non-negative number, checked by raising them to the power.
fn root_bounds(x: f64, degree: u32) -> (f64, f64) {
    let guess = if degree == 2 { x.sqrt() } else { x.powf(1.0 / f64::from(degree)) };
    let low = [guess, guess * (1.0 - 1e-12)].into_iter().find(|&low| power(low, degree, mul_up) <= x);
    let high = [guess, guess * (1.0 + 1e-12)].into_iter().find(|&high| power(high, degree, mul_down) >= x);
    (low.unwrap_or(0.0).min(f64::MAX), high.unwrap_or(x.max(1.0)))
}

/// Bounds on the reciprocal of a non-negative number, where zero and infinity are each other's.
#[inline]
fn recip_bounds(x: f64) -> (f64, f64) {
    let quotient = 1.0 / x.abs();
    let is_power_of_two = x.to_bits().trailing_zeros() >= 52;
    if is_power_of_two { (quotient, quotient) } else { (quotient.next_down(), quotient.next_up()) }
}

/// Like `root_bounds`, but a few units in the last place apart.
fn tight_root(x: f64, degree: u32) -> Interval {
    if x == 0.0 || x == f64::INFINITY {
        return Interval { low: x.min(f64::MAX), high: x };
    }
    if degree == 2 {
        // IEEE 754 rounds a square root correctly.
        let root = x.sqrt();
        let is_exact = is_short(root) && x > 1e-300 && root * root == x;
        return if is_exact { Interval::point(root) } else { Interval { low: root.next_down(), high: root.next_up() } };
    }
    if !(1e-280..1e280).contains(&x) {
        // Powers lose digits at the ends of the range, so an exact factor, 2^-256 or 2^256, is taken out.
        let factor = f64::from_bits(if x < 1.0 { 1023 - 256 } else { 1023 + 256 } << 52);
        return tight_root(x / factor, degree).mul(tight_root(factor, degree));
    }
    let rough = x.powf(1.0 / f64::from(degree));
    let correction = (x / rough / power(rough, degree - 1, |a, b| a * b) - 1.0) / f64::from(degree);
    let guess = Some(rough + rough * correction).filter(|guess| guess.is_normal()).map_or(1.0, f64::abs);
    // The guess only proposes: a bound counts once its power, rounded against it, is on the right side.
    let margins = || [0.0, 1.0, 2.0, 3.0, 4.0, 8.0, 1e4].into_iter().map(|units| guess * units * f64::EPSILON);
    let low = margins().map(|margin| guess - margin).find(|&low| power(low, degree, mul_up) <= x);
    let high = margins().map(|margin| guess + margin).find(|&high| power(high, degree, mul_down) >= x);
    Interval { low: low.unwrap_or(0.0), high: high.unwrap_or(x.max(1.0)) }
}

impl Interval {
    pub const EMPTY: Interval = Interval { low: f64::INFINITY, high: f64::NEG_INFINITY };
    pub const PI: Interval = Interval { low: std::f64::consts::PI, high: std::f64::consts::PI.next_up() };
    pub const ALL: Interval = Interval { low: f64::NEG_INFINITY, high: f64::INFINITY };
    pub const ZERO: Interval = Interval { low: 0.0, high: 0.0 };
    pub const ONE: Interval = Interval { low: 1.0, high: 1.0 };

    /// The number must be finite.
    #[inline]
    pub fn point(x: f64) -> Interval {
        Interval { low: x, high: x }
    }

    /// From `-radius` to `radius`.
    pub fn ball(radius: f64) -> Interval {
        Interval { low: -radius, high: radius }
    }

    fn around(x: f64, is_exact: bool) -> Interval {
        if is_exact {
            return Interval { low: x, high: x };
        }
        if x.is_nan() {
            fault("a number has no floating-point enclosure");
            return Interval::ALL;
        }
        let size = x.abs().min(f64::MAX);
        let magnitude = Interval { low: (size * (1.0 - 1e-15) - 1e-300).max(0.0), high: size * (1.0 + 1e-15) + 1e-300 };
        if x.is_sign_negative() { magnitude.neg() } else { magnitude }
    }

    pub fn of_int(n: &Int) -> Interval {
        Interval::around(n.to_f64(), n.bits() <= 53)
    }

    pub fn of_rational(x: &Rational) -> Interval {
        let is_dyadic = x.den().bits() <= 900 && x.den().trailing_zeros() + 1 == x.den().bits();
        Interval::around(x.to_f64(), is_dyadic && x.num().bits() <= 53)
    }

    pub fn of_algebraic(x: &Algebraic) -> Interval {
        x.rational().map_or_else(|| Interval::around(x.to_f64(), false), Interval::of_rational)
    }

    /// The closure of the numbers with these signs.
    pub fn of_signs(signs: Signs) -> Interval {
        Interval {
            low: if signs.contains(-1) { f64::NEG_INFINITY } else { 0.0 },
            high: if signs.contains(1) { f64::INFINITY } else { 0.0 },
        }
    }

    pub fn of_monomial(monomial: &Monomial, range_of: impl Fn(Var) -> Interval) -> Interval {
        monomial.powers().fold(Interval::ONE, |product, (var, exponent)| product.mul(range_of(var).pow(exponent)))
    }

    pub fn of_poly(poly: &Poly, range_of: impl Fn(Var) -> Interval) -> Interval {
        crate::budget::count_ticks(4 * poly.len());
        let mut sum = Interval::ZERO;
        for (monomial, coefficient) in poly.terms() {
            sum = sum.add(Interval::of_monomial(monomial, &range_of).mul(Interval::of_int(coefficient)));
            if sum == Interval::ALL {
                break;
            }
        }
        sum
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    #[inline]
    pub fn is_bounded(self) -> bool {
        self.width().is_finite()
    }

    /// Rounded to nearest, so only an estimate.
    #[inline]
    pub fn width(self) -> f64 {
        self.high - self.low
    }

    /// The largest absolute value.
    #[inline]
    pub fn magnitude(self) -> f64 {
        self.high.max(-self.low)
    }

    /// A finite number inside: the midpoint, or the one nearest to zero where there is none.
    #[inline]
    pub fn middle(self) -> f64 {
        if self.is_bounded() { self.low + 0.5 * self.width() } else { 0f64.max(self.low).min(self.high) }
    }

    #[inline]
    pub fn within(self, other: Interval) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    #[inline]
    pub fn signs(self) -> Signs {
        let part = |present: bool, signs: Signs| if present { signs } else { Signs::NONE };
        part(self.low < 0.0, Signs::LT)
            | part(self.low <= 0.0 && self.high >= 0.0, Signs::EQ)
            | part(self.high > 0.0, Signs::GT)
    }

    #[inline]
    pub fn meet(self, other: Interval) -> Interval {
        Interval { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    /// The smallest interval around both, either of which may be empty.
    pub fn join(self, other: Interval) -> Interval {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Interval { low: self.low.min(other.low), high: self.high.max(other.high) },
        }
    }

    #[inline]
    pub fn neg(self) -> Interval {
        Interval { low: -self.high, high: -self.low }
    }

    #[inline]
    pub fn add(self, other: Interval) -> Interval {
        Interval { low: add_down(self.low, other.low), high: -add_down(-self.high, -other.high) }
    }

    #[inline]
    pub fn sub(self, other: Interval) -> Interval {
        self.add(other.neg())
    }

    #[inline]
    pub fn mul(self, other: Interval) -> Interval {
        if other.low != other.high {
            return self.mul_wide(other);
        }
        match other.low {
            1.0 => self,
            -1.0 => self.neg(),
            factor if factor >= 0.0 => Interval { low: mul_down(self.low, factor), high: mul_up(self.high, factor) },
            factor => Interval { low: mul_down(self.high, factor), high: mul_up(self.low, factor) },
        }
    }

    fn mul_wide(self, other: Interval) -> Interval {
        let (a, b) = if other.high <= 0.0 { (self.neg(), other.neg()) } else { (self, other) };
        if b.low >= 0.0 {
            return Interval {
                low: mul_down(a.low, if a.low >= 0.0 { b.low } else { b.high }),
                high: mul_up(a.high, if a.high >= 0.0 { b.high } else { b.low }),
            };
        }
        Interval {
            low: mul_down(a.low, b.high).min(mul_down(a.high, b.low)),
            high: mul_up(a.low, b.low).max(mul_up(a.high, b.high)),
        }
    }

    pub fn pow(self, exponent: u32) -> Interval {
        let (down, up) = (|x| power(x, exponent, mul_down), |x| power(x, exponent, mul_up));
        if exponent == 1 {
            self
        } else if self.low >= 0.0 {
            Interval { low: down(self.low), high: up(self.high) }
        } else if exponent.is_multiple_of(2) {
            Interval { low: down((-self.high).max(0.0)), high: up(self.high.max(-self.low)) }
        } else {
            Interval { low: -up(-self.low), high: if self.high >= 0.0 { up(self.high) } else { -down(-self.high) } }
        }
    }

    #[inline]
    pub fn abs(self) -> Interval {
        if self.is_empty() {
            return Interval::EMPTY;
        }
        Interval { low: self.low.max(-self.high).max(0.0), high: self.magnitude() }
    }

    /// Holds the reciprocal of every point but zero.
    pub fn recip(self) -> Interval {
        if self.is_empty() || self == Interval::ZERO {
            Interval::EMPTY
        } else if self.low >= 0.0 {
            Interval { low: recip_bounds(self.high).0, high: recip_bounds(self.low).1 }
        } else if self.high <= 0.0 {
            self.neg().recip().neg()
        } else {
            Interval::ALL
        }
    }

    /// Holds the real root of every point that has one, the non-negative root where there are two.
    pub fn root(self, degree: u32) -> Interval {
        let low = if degree.is_multiple_of(2) { self.low.max(0.0) } else { self.low };
        if low > self.high || degree == 0 {
            return Interval::EMPTY;
        }
        if degree == 1 {
            return self;
        }
        let at = |x: f64| if x < 0.0 { tight_root(-x, degree).neg() } else { tight_root(x, degree) };
        if low == self.high { at(low) } else { Interval { low: at(low).low, high: at(self.high).high } }
    }

    /// Holds every `x` for which `x · d` is in `self` for some `d` in `divisor`.
    pub fn solve_product(self, divisor: Interval) -> Interval {
        if divisor.low == divisor.high && divisor.low.abs() == 1.0 {
            return self.mul(divisor);
        }
        if divisor.low < 0.0 {
            return if divisor.high > 0.0 { Interval::ALL } else { self.neg().solve_product(divisor.neg()) };
        }
        if divisor.low == 0.0 && self.signs().contains(0) {
            return Interval::ALL;
        }
        let invert = |x: f64, round: fn(f64) -> f64| if x == 1.0 { 1.0 } else { round(1.0 / x.abs()).max(0.0) };
        self.mul(Interval { low: invert(divisor.high, f64::next_down), high: invert(divisor.low, f64::next_up) })
    }

    /// Like `solve_product` for the `x` in `range`, which also gains from a divisor of both signs.
    pub fn solve_factor(self, divisor: Interval, range: Interval) -> Interval {
        if divisor.low >= 0.0 || divisor.high <= 0.0 {
            return self.solve_product(divisor).meet(range);
        }
        let by_negative = self.solve_product(Interval { high: 0.0, ..divisor });
        let by_positive = self.solve_product(Interval { low: 0.0, ..divisor });
        by_negative.meet(range).join(by_positive.meet(range))
    }

    /// Holds every `x` in `range` whose power is in `self`.
    pub fn solve_power(self, exponent: u32, range: Interval) -> Interval {
        if exponent == 1 {
            return self.meet(range);
        }
        let down = |x: f64| if x >= 0.0 { root_bounds(x, exponent).0 } else { -root_bounds(-x, exponent).1 };
        if exponent % 2 == 1 {
            return Interval { low: down(self.low), high: -down(-self.high) }.meet(range);
        }
        let positive = Interval { low: down(self.low.max(0.0)), high: -down(-self.high) };
        positive.meet(range).join(positive.neg().meet(range))
    }
}
