//! The oracle's numbers: fractions, and short intervals of doubles where a root is irrational.

use num_traits::{Signed, ToPrimitive, Zero};
use realist::BigRational;
use std::cmp::Ordering;

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Exact(BigRational),
    Within(f64, f64),
}

use Number::{Exact, Within};

pub fn whole(value: i64) -> Number {
    Exact(BigRational::from_integer(value.into()))
}

/// An interval around the values, far wider than any rounding error.
fn around(values: &[f64]) -> Number {
    let (low, high) = values.iter().fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
    let slack = 1e-13 * low.abs().max(high.abs()) + 1e-300;
    Within(low - slack, high + slack)
}

impl Number {
    pub fn parse(text: &str) -> Option<Number> {
        let (digits, places) = text.split_once('.').unwrap_or((text, ""));
        let fraction = format!("{digits}{places}/1{}", "0".repeat(places.len()));
        text.starts_with(|c: char| c.is_ascii_digit()).then(|| Exact(fraction.parse().unwrap()))
    }

    pub fn exact(&self) -> Option<&BigRational> {
        if let Exact(value) = self { Some(value) } else { None }
    }

    fn ends(&self) -> (f64, f64) {
        match self {
            Exact(value) => around(&[value.to_f64().unwrap()]).ends(),
            Within(low, high) => (*low, *high),
        }
    }

    pub fn add(&self, other: &Number) -> Number {
        match (self, other, self.ends(), other.ends()) {
            (Exact(a), Exact(b), ..) => Exact(a + b),
            (.., (a, b), (c, d)) => around(&[a + c, b + d]),
        }
    }

    pub fn mul(&self, other: &Number) -> Number {
        match (self, other, self.ends(), other.ends()) {
            (Exact(a), Exact(b), ..) => Exact(a * b),
            (Exact(zero), ..) | (_, Exact(zero), ..) if zero.is_zero() => whole(0),
            (.., (a, b), (c, d)) => around(&[a * c, a * d, b * c, b * d]),
        }
    }

    pub fn negated(&self) -> Number {
        self.mul(&whole(-1))
    }

    /// `None` here and below if the intervals leave it open.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other, self.ends(), other.ends()) {
            (Exact(a), Exact(b), ..) => Some(a.cmp(b)),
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
        match self {
            Exact(value) => Some(Exact(value.floor())),
            Within(low, high) => (low.floor() == high.floor()).then(|| whole(low.floor() as i64)),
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
