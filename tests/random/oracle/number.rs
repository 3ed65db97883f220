//! The oracle's numbers: fractions, their multiples of π, and intervals of doubles for the rest.

use num_traits::{Signed, ToPrimitive, Zero};
use realist::BigRational;
use std::cmp::Ordering;
use std::f64::consts::PI;

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Exact(BigRational),
    /// The fraction is not zero. These numbers are exact so that the poles of `tan` can be met.
    PiTimes(BigRational),
    Within(f64, f64),
}

use Number::{Exact, PiTimes, Within};

pub fn fraction(numerator: i64, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

pub fn pi_times(multiple: BigRational) -> Number {
    if multiple.is_zero() { whole(0) } else { PiTimes(multiple) }
}

pub fn whole(value: i64) -> Number {
    Exact(BigRational::from_integer(value.into()))
}

/// An interval around the values, far wider than any rounding error. After an overflow it is the whole line.
pub fn around(values: &[f64]) -> Number {
    if !values.iter().all(|value| value.is_finite()) {
        return Within(f64::NEG_INFINITY, f64::INFINITY);
    }
    let (low, high) = values.iter().fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
    let slack = 1e-13 * low.abs().max(high.abs()) + 1e-300;
    Within(low - slack, high + slack)
}

impl Number {
    /// A decimal that ends in `?` was cut off.
    pub fn parse(text: &str) -> Option<Number> {
        if !text.starts_with(|c: char| c.is_ascii_digit()) {
            return None;
        }
        if let Some(digits) = text.strip_suffix('?') {
            let (low, places) = (digits.parse::<f64>().unwrap(), digits.split_once('.').map_or(0, |own| own.1.len()));
            return Some(around(&[low, low + 0.1f64.powi(places as i32)]));
        }
        let (digits, places) = text.split_once('.').unwrap_or((text, ""));
        let places = places.trim_end_matches('0');
        let numerator = BigRational::from_integer(format!("{digits}{places}").parse().unwrap());
        Some(Exact(if places.is_empty() { numerator } else { numerator / fraction(10, 1).pow(places.len() as i32) }))
    }

    pub fn exact(&self) -> Option<&BigRational> {
        if let Exact(value) = self { Some(value) } else { None }
    }

    pub fn ends(&self) -> (f64, f64) {
        match self {
            Exact(value) => around(&[value.to_f64().unwrap()]).ends(),
            PiTimes(multiple) => around(&[multiple.to_f64().unwrap() * PI]).ends(),
            Within(low, high) => (*low, *high),
        }
    }

    pub fn add(&self, other: &Number) -> Number {
        match (self, other, self.ends(), other.ends()) {
            (Exact(a), Exact(b), ..) => Exact(a + b),
            (PiTimes(a), PiTimes(b), ..) => pi_times(a + b),
            (Exact(zero), same, ..) | (same, Exact(zero), ..) if zero.is_zero() => same.clone(),
            (.., (a, b), (c, d)) => around(&[a + c, b + d]),
        }
    }

    pub fn mul(&self, other: &Number) -> Number {
        match (self, other, self.ends(), other.ends()) {
            (Exact(a), Exact(b), ..) => Exact(a * b),
            (Exact(a), PiTimes(b), ..) | (PiTimes(a), Exact(b), ..) => pi_times(a * b),
            (Exact(zero), ..) | (_, Exact(zero), ..) if zero.is_zero() => whole(0),
            (.., (a, b), (c, d)) => around(&[a * c, a * d, b * c, b * d]),
        }
    }

    pub fn negated(&self) -> Number {
        self.mul(&whole(-1))
    }

    pub fn sub(&self, other: &Number) -> Number {
        self.add(&other.negated())
    }

    pub fn max(&self, other: &Number) -> Number {
        match (self.compare(other), self.ends(), other.ends()) {
            (Some(order), ..) => if order == Ordering::Less { other } else { self }.clone(),
            (None, (a, b), (c, d)) => Within(a.max(c), b.max(d)),
        }
    }

    pub fn abs(&self) -> Number {
        self.max(&self.negated()).max(&whole(0))
    }

    /// `None` here and below if the intervals leave it open.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other, self.ends(), other.ends()) {
            (Exact(a), Exact(b), ..) | (PiTimes(a), PiTimes(b), ..) => Some(a.cmp(b)),
            (.., (a, b), (c, d)) => (b < c).then_some(Ordering::Less).or((a > d).then_some(Ordering::Greater)),
        }
    }

    pub fn sign(&self) -> Option<Ordering> {
        self.compare(&whole(0))
    }

    pub fn reciprocal(&self) -> Number {
        self.exact().map_or_else(|| around(&[1.0 / self.ends().0, 1.0 / self.ends().1]), |value| Exact(value.recip()))
    }

    pub fn floor(&self) -> Option<Number> {
        match (self, self.ends()) {
            (Exact(value), _) => Some(Exact(value.floor())),
            (_, (low, high)) => (low.floor() == high.floor()).then(|| whole(low.floor() as i64)),
        }
    }

    /// The number is not negative, or the degree is odd.
    pub fn root(&self, degree: u32) -> Number {
        if let Exact(value) = self {
            let root = BigRational::new(value.numer().nth_root(degree), value.denom().nth_root(degree));
            if root.pow(degree as i32) == *value {
                return Exact(root);
            }
        }
        let (low, high) = self.ends();
        around(&[low, high].map(|end| end.signum() * end.abs().powf(1.0 / f64::from(degree))))
    }

    /// The one root of the polynomial between two fractions, by bisection.
    pub fn root_between(coefficients: &[BigRational], mut low: BigRational, mut high: BigRational) -> Number {
        let is_positive =
            |at: &BigRational| coefficients.iter().rev().fold(BigRational::zero(), |sum, c| sum * at + c).is_positive();
        for _ in 0..40 {
            let middle = (&low + &high) / BigRational::from_integer(2.into());
            if is_positive(&middle) == is_positive(&low) { low = middle } else { high = middle }
        }
        around(&[low, high].map(|end| end.to_f64().unwrap()))
    }
}
