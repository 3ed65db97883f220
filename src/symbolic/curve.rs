//! The functions of one variable that enclosures know: their ranges, Taylor coefficients and preimages.

use crate::algebra::{Elementary, Interval, Signs};
use crate::budget::count_ticks;
use Elementary::*;
use smallvec::SmallVec;

pub type Coefficients = SmallVec<[Interval; 6]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Curve {
    Power(u32),
    Reciprocal,
    Root(u32),
    Call(Elementary),
    /// `u·log u`, which stays bounded near zero although its factors' ranges do not show it.
    Entropy,
}

impl Elementary {
    pub fn is_odd(self) -> bool {
        self.keeps_sign() || matches!(self, Sin | Tan)
    }

    /// Whether the value always has the sign of the argument.
    pub fn keeps_sign(self) -> bool {
        matches!(self, Sinh | Tanh | Asin | Atan | Asinh | Atanh)
    }

    /// Whether it rises strictly on its whole domain.
    pub fn is_increasing(self) -> bool {
        self.keeps_sign() || matches!(self, Exp | Log | Acosh)
    }

    /// The function that undoes it, on the principal branch.
    pub fn inverse(self) -> Elementary {
        let pairs = [(Exp, Log), (Sin, Asin), (Cos, Acos), (Tan, Atan), (Sinh, Asinh), (Cosh, Acosh), (Tanh, Atanh)];
        pairs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).find(|&(own, _)| own == self).map_or(self, |pair| pair.1)
    }
}

fn whole(n: usize) -> Interval {
    Interval::point(n as f64)
}

fn over(value: Interval, n: usize) -> Interval {
    if n == 1 { value } else { value.mul(whole(n).recip()) }
}

impl Curve {
    /// The signs of its values.
    pub fn signs(self) -> Signs {
        match self {
            Curve::Power(n) | Curve::Root(n) if n.is_multiple_of(2) => Signs::GE,
            Curve::Call(Exp | Cosh) => Signs::GT,
            Curve::Call(Acos | Acosh) => Signs::GE,
            Curve::Reciprocal => Signs::NE,
            _ => Signs::ALL,
        }
    }

    /// Holds the values at those points of `x` that have one.
    pub fn enclose(self, x: Interval) -> Interval {
        match self {
            _ if x.is_empty() => Interval::EMPTY,
            Curve::Power(exponent) => x.pow(exponent),
            Curve::Reciprocal => x.recip(),
            Curve::Root(degree) => x.root(degree),
            Curve::Call(function) => function.enclose(x),
            Curve::Entropy if x.high <= 0.0 => Interval::EMPTY,
            Curve::Entropy => {
                let at = |end: f64| match end {
                    ..=0.0 => Interval::ZERO,
                    f64::INFINITY => Interval { low: f64::MAX, high: end },
                    _ => Log.enclose(Interval::point(end)).mul(Interval::point(end)),
                };
                // It is convex, and its least value is -1/e, at 1/e.
                let turn = Exp.enclose(Interval::point(-1.0));
                at(x.low).join(at(x.high)).join(if x.meet(turn).is_empty() { Interval::EMPTY } else { turn.neg() })
            }
        }
    }

    /// Whether it has all derivatives at every point of `x`.
    pub fn is_smooth_on(self, x: Interval) -> bool {
        !x.is_empty()
            && match self {
                Curve::Reciprocal => x.low > 0.0 || x.high < 0.0,
                Curve::Root(degree) => x.low > 0.0 || (x.high < 0.0 && degree % 2 == 1),
                Curve::Entropy | Curve::Call(Log) => x.low > 0.0,
                Curve::Call(Tan) => Tan.enclose(x).is_bounded(),
                Curve::Call(Asin | Acos | Atanh) => x.magnitude() < 1.0,
                Curve::Call(Acosh) => x.low > 1.0,
                Curve::Power(_) | Curve::Call(Exp | Sin | Cos | Sinh | Cosh | Tanh | Atan | Asinh) => true,
            }
    }

    /// For each `k` up to the order, holds the `k`-th derivative over `k!` on `x`, where the curve has to be smooth.
    pub fn taylor(self, x: Interval, order: usize) -> Coefficients {
        count_ticks(4 + 3 * order);
        let mut series = Coefficients::new();
        let value = self.enclose(x);
        series.push(value);
        let cycle = |series: &mut Coefficients, derivatives: [Interval; 4]| {
            let mut scale = Interval::ONE;
            for k in 1..=order {
                scale = over(scale, k);
                series.push(derivatives[k % 4].mul(scale));
            }
        };
        match self {
            _ if order == 0 => {}
            Curve::Power(exponent) => {
                let mut binomial = Interval::ONE;
                for k in 1..=order as u32 {
                    binomial =
                        over(binomial.mul(Interval::point(f64::from(exponent) + 1.0 - f64::from(k))), k as usize);
                    series.push(match exponent.checked_sub(k) {
                        None => Interval::ZERO,
                        Some(0) => Interval::ONE,
                        Some(rest) => x.pow(rest).mul(binomial),
                    });
                }
            }
            Curve::Reciprocal => series.extend((1..=order as u32).map(|k| value.neg().pow(k + 1).neg())),
            // Each power of x is monotone, so the ends give its range.
            Curve::Root(_) if x.low != x.high && x.is_bounded() => {
                let [low, high] = [x.low, x.high].map(|end| self.taylor(Interval::point(end), order));
                series.extend((1..=order).map(|k| low[k].join(high[k])));
            }
            Curve::Root(degree) => {
                let (share, inverse) = (whole(degree as usize).recip(), x.recip());
                for k in 1..=order {
                    series.push(over(series[k - 1].mul(inverse).mul(share.sub(whole(k - 1))), k));
                }
            }
            Curve::Entropy => {
                series.push(Log.enclose(x).add(Interval::ONE));
                series.extend((2..=order).map(|k| over(x.recip().neg().pow(k as u32 - 1).neg(), k * (k - 1))));
            }
            Curve::Call(Exp) => cycle(&mut series, [value; 4]),
            Curve::Call(Log) => series.extend((1..=order).map(|k| over(x.recip().neg().pow(k as u32).neg(), k))),
            Curve::Call(function @ (Sin | Cos)) => {
                let slope = if function == Sin { Cos.enclose(x) } else { Sin.enclose(x).neg() };
                cycle(&mut series, [value, slope, value.neg(), slope.neg()]);
            }
            Curve::Call(function @ (Sinh | Cosh)) => {
                let slope = if function == Sinh { Cosh } else { Sinh }.enclose(x);
                cycle(&mut series, [value, slope, value, slope]);
            }
            // These solve y' = 1 ± y².
            Curve::Call(function @ (Tan | Tanh)) => {
                let signed = |square: Interval| if function == Tan { square } else { square.neg() };
                series.push(signed(value.pow(2)).add(Interval::ONE));
                for k in 1..order {
                    let square = (0..=k).fold(Interval::ZERO, |sum, i| sum.add(series[i].mul(series[k - i])));
                    series.push(over(signed(square), k + 1));
                }
            }
            Curve::Call(function @ (Asin | Acos | Atan | Asinh | Acosh | Atanh)) => {
                let slopes = inverse_slopes(function, x, order);
                series.extend((1..).zip(slopes).map(|(k, slope)| over(slope, k)));
            }
        }
        series
    }

    /// Holds the points of `x` whose values lie in `target`.
    pub fn preimage(self, target: Interval, x: Interval) -> Interval {
        let within = |low: f64, high: f64| target.meet(Interval { low, high });
        let right_angle = Interval::PI.mul(Interval::point(0.5));
        match self {
            _ if target.is_empty() || x.is_empty() => Interval::EMPTY,
            Curve::Power(exponent) if exponent.is_multiple_of(2) && target.high < 0.0 => Interval::EMPTY,
            Curve::Power(exponent) => target.solve_power(exponent, x),
            Curve::Reciprocal => Interval::ONE.solve_factor(target, x),
            Curve::Root(degree) => Curve::Power(degree).enclose(target.meet(Interval::of_signs(self.signs()))).meet(x),
            Curve::Entropy => x.meet(Interval::of_signs(Signs::GE)),
            Curve::Call(function @ (Exp | Log | Sinh | Tanh | Asinh | Atanh)) => {
                function.inverse().enclose(target).meet(x)
            }
            Curve::Call(Cosh) => Acosh.enclose(target).meet(x).join(Acosh.enclose(target).neg().meet(x)),
            Curve::Call(Acosh) => Cosh.enclose(within(0.0, f64::INFINITY)).meet(x),
            Curve::Call(function @ (Asin | Acos)) => function.inverse().enclose(target).meet(x),
            Curve::Call(Atan) => {
                let end = |angle: f64| (angle.abs() < right_angle.low).then(|| Tan.enclose(Interval::point(angle)));
                let low = end(target.low).map_or(f64::NEG_INFINITY, |own| own.low);
                x.meet(Interval { low, high: end(target.high).map_or(f64::INFINITY, |own| own.high) })
            }
            Curve::Call(Sin) => on_branches(x, Asin.enclose(target), Interval::ZERO, true),
            Curve::Call(Cos) => on_branches(x, Asin.enclose(target).neg(), right_angle, true),
            Curve::Call(Tan) => on_branches(x, Atan.enclose(target), Interval::ZERO, false),
        }
    }

    /// The value and the slope in floating point, which only propose. Outside the domain they are not numbers.
    pub fn estimate(self, x: f64) -> f64 {
        match self {
            Curve::Power(exponent) => x.powi(exponent as i32),
            Curve::Reciprocal => 1.0 / x,
            Curve::Root(2) => x.sqrt(),
            Curve::Root(degree) if degree % 2 == 1 => x.abs().powf(1.0 / f64::from(degree)).copysign(x),
            Curve::Root(degree) => x.powf(1.0 / f64::from(degree)),
            Curve::Call(function) => function.estimate(x),
            Curve::Entropy => x * x.ln(),
        }
    }

    pub fn estimate_slope(self, x: f64, value: f64) -> f64 {
        match self {
            Curve::Power(exponent) => f64::from(exponent) * x.powi(exponent as i32 - 1),
            Curve::Reciprocal => -value * value,
            Curve::Root(degree) => value / (f64::from(degree) * x),
            Curve::Entropy => x.ln() + 1.0,
            Curve::Call(Exp) => value,
            Curve::Call(Log) => 1.0 / x,
            Curve::Call(Sin) => x.cos(),
            Curve::Call(Cos) => -x.sin(),
            Curve::Call(Tan) => 1.0 + value * value,
            Curve::Call(Sinh) => x.cosh(),
            Curve::Call(Cosh) => x.sinh(),
            Curve::Call(Tanh) => 1.0 - value * value,
            Curve::Call(Asin) => 1.0 / (1.0 - x * x).sqrt(),
            Curve::Call(Acos) => -1.0 / (1.0 - x * x).sqrt(),
            Curve::Call(Atan) => 1.0 / (1.0 + x * x),
            Curve::Call(Asinh) => 1.0 / x.hypot(1.0),
            Curve::Call(Acosh) => 1.0 / (x * x - 1.0).sqrt(),
            Curve::Call(Atanh) => 1.0 / (1.0 - x * x),
        }
    }
}

/// The first Taylor coefficients of an inverse function's derivative. That is a power `p = qᵃ` of a quadratic, and the
/// recurrence comes from `q·p' = a·q'·p`.
fn inverse_slopes(function: Elementary, x: Interval, count: usize) -> Coefficients {
    let bend = Interval::point(if matches!(function, Asin | Acos | Atanh) { -1.0 } else { 1.0 });
    let q = x.pow(2).mul(bend).add(Interval::point(if function == Acosh { -1.0 } else { 1.0 }));
    let (inverse, slope) = (q.meet(Interval::of_signs(Signs::GE)).recip(), x.mul(bend).mul(whole(2)));
    let (power, first) = if matches!(function, Atan | Atanh) { (-1.0, inverse) } else { (-0.5, inverse.root(2)) };
    let mut series = Coefficients::from_slice(&[if function == Acos { first.neg() } else { first }]);
    for k in 1..count {
        let mut sum = slope.mul(series[k - 1]).mul(Interval::point(power + 1.0 - k as f64));
        if k > 1 {
            sum = sum.add(bend.mul(series[k - 2]).mul(Interval::point(2.0 * power + 2.0 - k as f64)));
        }
        series.push(over(sum.mul(inverse), k));
    }
    series
}

/// The hull of the points of `x` that have the form `shift + kπ + angle`, where the angle's sign may alternate with `k`.
/// Only the branches at the two ends are looked at, since a whole one lies inside `x` next to each.
fn on_branches(x: Interval, angle: Interval, shift: Interval, alternates: bool) -> Interval {
    if angle.is_empty() || x.magnitude() > 1e12 {
        return if angle.is_empty() { angle } else { x };
    }
    let [first, last] = [x.low, x.high].map(|end| (end / std::f64::consts::PI).floor() as i64);
    let near_ends = (first - 1..=(last + 1).min(first + 3)).chain((first + 4).max(last - 3)..=last + 1);
    near_ends.fold(Interval::EMPTY, |hull, k| {
        let own = if alternates && k % 2 != 0 { angle.neg() } else { angle };
        hull.join(Interval::PI.mul(Interval::point(k as f64)).add(shift).add(own).meet(x))
    })
}
