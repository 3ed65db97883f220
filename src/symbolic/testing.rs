//! Random expressions for tests.

use super::{Expr, Values};
use crate::algebra::{Elementary, Interval, Random, Rational, Var};

pub fn random_rational(random: &mut Random) -> Rational {
    Rational::new(random.around_zero(12).into(), (1 + random.below(4) as i64).into())
}

/// Without choices, and as plain floating point would compute it as written.
pub fn random_expr(random: &mut Random, point: &[f64], depth: u32) -> (Expr, f64) {
    if depth == 0 {
        let (var, number) = (random.below(point.len()), random_rational(random));
        return match random.below(8) {
            0 => (Expr::number(number.clone()), number.to_f64()),
            1 => (Expr::pi().times(&number), std::f64::consts::PI * number.to_f64()),
            _ => (Expr::var(var as Var), point[var]),
        };
    }
    let lower = random.below(depth as usize) as u32;
    let ((a, x), (b, y)) = (random_expr(random, point, depth - 1), random_expr(random, point, lower));
    let (weight, function) = (random_rational(random), Elementary::ALL[random.below(14)]);
    match random.below(10) {
        0 | 1 => (a.add(&b.times(&weight)), x + y * weight.to_f64()),
        2 | 3 => (a.mul(&b).unwrap(), x * y),
        4 => (a.div(&b).unwrap(), x / y),
        5 => (a.pow(2).unwrap().plus(weight.abs()).sqrt().unwrap(), (x * x + weight.abs().to_f64()).sqrt()),
        _ => (a.call(function).unwrap(), function.estimate(x)),
    }
}

pub fn random_range(random: &mut Random) -> Interval {
    let low = 6.0 * random.unit() - 3.0;
    Interval { low, high: low + 4.0 * 0.3f64.powi(random.below(8) as i32) * random.unit() }
}

/// An end now and then, and else a point inside.
pub fn random_point(random: &mut Random, range: Interval) -> f64 {
    (range.low + (1.2 * random.unit() - 0.1) * range.width()).clamp(range.low, range.high)
}

/// A tight enclosure by balls, if the expression has a value at the point.
pub fn value_at(expr: &Expr, point: &[f64]) -> Option<Interval> {
    let values: Values = (0..).zip(point.iter().map(|&own| Expr::of_float(own))).collect();
    let is_defined = expr.guard().ok()?.substitute(&values).ok()?.settled().ok()?.truth()?;
    let value = expr.substitute(&values).ok().filter(|_| is_defined)?.ball(200).ok()?.to_interval();
    value.is_bounded().then_some(value)
}

pub fn overlaps(a: Interval, b: Interval) -> bool {
    !a.meet(b).is_empty()
}
