//! Orders of growth as `t` falls to zero, such as `t²`, `t·log(1/t)` and `exp(-1/t)`. They are all positive, and of two
//! different ones, one outgrows the other.

use crate::algebra::{Elementary, Interval, Rational, Sign, Signs};
use crate::budget::{Res, Stop, charge, recurse};
use crate::symbolic::Expr;

/// What ends an expansion that these scales cannot express, or that meets a tie.
pub const BEYOND: Stop = Stop::TooLarge;

/// `L^log_power · exp(Σ weight·scale)`, where `L = log(1/t)`. So `t` itself is `exp(-L)`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scale {
    pub log_power: Rational,
    /// Unbounded scales, the largest first, with closed weights that are not zero.
    pub exponent: Vec<(Scale, Expr)>,
}

pub fn sign(number: &Expr) -> Res<Sign> {
    number.sign()?.ok_or(BEYOND)
}

/// Adds a term to a list that is in descending order of scale, and keeps out weights that are zero.
pub fn insert(terms: &mut Vec<(Scale, Expr)>, scale: Scale, weight: Expr) -> Res<()> {
    let mut position = terms.len();
    while position > 0 {
        match terms[position - 1].0.order(&scale)? {
            0 => {
                let sum = terms.remove(position - 1).1.add(&weight);
                return insert(terms, scale, sum);
            }
            1 => break,
            _ => position -= 1,
        }
    }
    if sign(&weight)? != 0 {
        terms.insert(position, (scale, weight));
    }
    Ok(())
}

impl Scale {
    pub fn logarithm() -> Scale {
        Scale { log_power: Rational::ONE, exponent: vec![] }
    }

    pub fn power_of_t(exponent: i64) -> Scale {
        Scale { log_power: Rational::ZERO, exponent: vec![(Scale::logarithm(), (-exponent).into())] }
    }

    pub fn times(&self, other: &Scale) -> Res<Scale> {
        charge(20)?;
        let mut exponent = self.exponent.clone();
        other
            .exponent
            .iter()
            .try_for_each(|(scale, weight)| recurse(|| insert(&mut exponent, scale.clone(), weight.clone())))?;
        Ok(Scale { log_power: &self.log_power + &other.log_power, exponent })
    }

    pub fn pow(&self, power: &Rational) -> Scale {
        let exponent = self
            .exponent
            .iter()
            .filter(|_| !power.is_zero())
            .map(|(scale, weight)| (scale.clone(), weight.times(power)));
        Scale { log_power: &self.log_power * power, exponent: exponent.collect() }
    }

    pub fn over(&self, other: &Scale) -> Res<Scale> {
        self.times(&other.pow(&(-1).into()))
    }

    /// 1 if it grows without end, -1 if it falls to zero, and 0 if it is 1. Any exponent outgrows `log L`.
    pub fn trend(&self) -> Res<Sign> {
        self.exponent.first().map_or(Ok(self.log_power.sign()), |(_, weight)| sign(weight))
    }

    pub fn order(&self, other: &Scale) -> Res<Sign> {
        charge(3)?;
        match (&self.exponent[..], &other.exponent[..]) {
            _ if self == other => Ok(0),
            ([(own, a)], [(theirs, b)])
                if own == theirs
                    && let Some((a, b)) = a.rational().zip(b.rational()) =>
            {
                Ok((a, &self.log_power).cmp(&(b, &other.log_power)) as Sign)
            }
            _ => recurse(|| self.over(other))?.trend(),
        }
    }

    /// Holds the values of a scale that does not grow, wherever `L` is at least `start`, which is at least 1.
    pub fn range(&self, start: f64) -> Res<Interval> {
        let (power, from) = (Interval::of_rational(&self.log_power), Interval::point(start));
        let of_logarithm = |at: Interval| power.mul(Elementary::Log.enclose(at));
        let log_bound = match &self.exponent[..] {
            [] if self.log_power.is_zero() => return Ok(Interval::ONE),
            _ if self.trend()? > 0 => return Ok(Interval::of_signs(Signs::GE)),
            [] => of_logarithm(from),
            // `wL + p·log L` is concave or falling, and is largest at `-p/w` or else at the start.
            [(scale, weight)] if *scale == Scale::logarithm() => {
                let peak = power.neg().mul(weight.range().recip());
                let at = Interval { low: peak.low.max(start), high: peak.high.max(start) };
                weight.range().mul(at).add(of_logarithm(at))
            }
            // The exponent is the largest scale times a factor. Of `log L`, it is enough to know that it is from 0 to `L`.
            [(largest, _), ..] => {
                let mut factor = Interval::ZERO;
                for (scale, weight) in &self.exponent {
                    factor = factor.add(weight.range().mul(recurse(|| scale.over(largest)?.range(start))?));
                }
                if power.high > 0.0 {
                    factor = factor.add(power.mul(recurse(|| Scale::logarithm().over(largest)?.range(start))?));
                }
                let least =
                    Interval::point(recurse(|| largest.pow(&(-1).into()).range(start))?.high.min(f64::MAX)).recip();
                if factor.high < 0.0 && least.low > 1e-300 {
                    Interval::point(factor.high).mul(least)
                } else {
                    Interval::ALL
                }
            }
        };
        Ok(Interval { low: 0.0, high: Elementary::Exp.enclose(log_bound).high })
    }
}
