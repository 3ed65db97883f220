//! Tangents and secants that part a candidate from a function's graph, on as wide an interval as will do.

use super::{Call, Clause};
use crate::algebra::numeric::exact::{simplest_between, simplest_near};
use crate::algebra::{Elementary, Interval, Rational, Signs};
use crate::budget::{Res, charge};
use crate::symbolic::{Curve, Quotient};

/// On an interval, `side` times the function is at least `offset + slope·u`.
struct Line {
    ends: [Option<Rational>; 2],
    slope: Rational,
    offset: f64,
}

/// Lines that cut off the value `y` at the argument `u`.
pub fn lines_against(call: &Call, u: f64, y: f64) -> Res<Vec<Clause>> {
    let curve = Curve::Call(call.function);
    let gap = curve.estimate(u) - y;
    // Far out the values overflow, and a line from nearer by has to do.
    let at = if call.function == Elementary::Exp { u.clamp(-200.0, 200.0) } else { u };
    if gap.is_nan() || gap == 0.0 || !at.is_finite() || at.abs() > 1e100 {
        return Ok(vec![]);
    }
    let (side, gap) = (gap.signum(), gap.abs().min((curve.estimate(at) - y).abs()));
    let lines = match (call.function, side > 0.0) {
        (Elementary::Exp, true) | (Elementary::Log, false) => {
            tangent_everywhere(curve, at, side, gap).into_iter().collect()
        }
        _ => widest(curve, at, y, side, gap)?,
    };
    let mut clauses = Vec::new();
    for Line { ends, slope, offset } in lines {
        let Some(offset) = simplest_between(offset - 0.1 * gap.min(1.0 + offset.abs()), offset) else { continue };
        let value = if side > 0.0 { call.value.clone() } else { call.value.neg() };
        let mut clause = vec![(value.sub(&call.arg.mul(&(&slope).into())?)?.sub(&(&offset).into())?, Signs::GE)];
        for (end, signs) in ends.iter().zip([Signs::LT, Signs::GT]) {
            clause.extend(
                end.as_ref().map(|end| call.arg.sub(&Quotient::from(end))).transpose()?.map(|own| (own, signs)),
            );
        }
        clause.extend((call.function == Elementary::Log).then(|| (call.arg.clone(), Signs::LE)));
        clauses.push(clause);
    }
    Ok(clauses)
}

/// For any positive `m`, `exp u ≥ m·u + m·(1 - log m)` and `-log u ≥ -m·u + 1 + log m`.
fn tangent_everywhere(curve: Curve, at: f64, side: f64, gap: f64) -> Option<Line> {
    let steepness = curve.estimate_slope(at, curve.estimate(at));
    let tolerance = 0.1 * (gap / if side > 0.0 { steepness } else { 1.0 }).min(1.0).sqrt();
    let slope =
        simplest_between(steepness * (1.0 - tolerance), steepness * (1.0 + tolerance)).filter(|own| own.sign() > 0)?;
    let (m, logarithm) = (Interval::of_rational(&slope), Elementary::Log.enclose(Interval::of_rational(&slope)));
    let offset = if side > 0.0 { m.mul(Interval::ONE.sub(logarithm)) } else { Interval::ONE.add(logarithm) };
    Some(Line { ends: [None, None], slope: if side > 0.0 { slope } else { -&slope }, offset: offset.low })
}

/// A line on each side of the point, and each as long as it still keeps half of the gap.
fn widest(curve: Curve, at: f64, y: f64, side: f64, gap: f64) -> Res<Vec<Line>> {
    let mut lines = Vec::new();
    for direction in [-1.0, 1.0] {
        let mut length = at.abs().max(4.0);
        while length > 1e-14 * at.abs().max(1e-30) {
            charge(200)?;
            let past = |from: f64, to: f64| simplest_between((at + from).min(at + to), (at + from).max(at + to));
            let ends = [
                past(-direction * 1e-15 * at.abs(), -direction * length / 16.0),
                past(direction * length * 0.75, direction * length),
            ];
            let line = if let [Some(a), Some(b)] = ends {
                line_below(curve, side, a.clone().min(b.clone()), a.max(b), gap)
            } else {
                None
            };
            if let Some(line) = line.filter(|own| own.offset + own.slope.to_f64() * at - side * y > 0.5 * gap) {
                lines.push(line);
                break;
            }
            length /= 2.0;
        }
    }
    // Left of an argument, the exponential is below its value there.
    if curve == Curve::Call(Elementary::Exp)
        && let Some(end) = simplest_between(at, at + 0.1 * (gap / at.exp()).min(1.0))
    {
        lines.push(Line {
            offset: -curve.enclose(Interval::of_rational(&end)).high,
            slope: Rational::ZERO,
            ends: [None, Some(end)],
        });
    }
    // Right of one, the logarithm is above its value there.
    if curve == Curve::Call(Elementary::Log)
        && let Some(end) = simplest_between(at * (1.0 - 0.1 * gap.min(1.0)), at)
    {
        lines.push(Line {
            offset: curve.enclose(Interval::of_rational(&end)).low,
            slope: Rational::ZERO,
            ends: [Some(end), None],
        });
    }
    Ok(lines)
}

/// The line has about the slope of the secant. Where the function bends away from it, the ends bound their distance, and
/// elsewhere Taylor's theorem does.
fn line_below(curve: Curve, side: f64, low: Rational, high: Rational, gap: f64) -> Option<Line> {
    let ends = [&low, &high].map(Interval::of_rational);
    let (span, sign) = (ends[0].join(ends[1]), Interval::point(side));
    let rise = side * (curve.estimate(span.high) - curve.estimate(span.low)) / span.width();
    let slope = if rise.is_finite() {
        simplest_near(rise, 0.05 * gap / span.width() / rise.abs().max(1.0))
    } else {
        Rational::ZERO
    };
    let m = Interval::of_rational(&slope);
    let excess = |u: Interval| curve.enclose(u).mul(sign).sub(m.mul(u));
    let mut least = excess(span).low;
    if curve.is_smooth_on(span) {
        let (bend, middle) = (curve.taylor(span, 2)[2].mul(sign), Interval::point(span.middle()));
        let tangent = curve.taylor(middle, 1)[1].mul(sign).sub(m).mul(span.sub(middle));
        least = least.max(excess(middle).add(tangent).add(bend.mul(span.sub(middle).pow(2))).low);
        if bend.high <= 0.0 {
            least = least.max(excess(ends[0]).low.min(excess(ends[1]).low));
        }
    }
    // Outside the domain there is nothing to bound, and the line would have to hold of any value.
    let is_inside = curve != Curve::Call(Elementary::Asin) || span.magnitude() <= 1.0;
    (least.is_finite() && is_inside).then_some(Line { ends: [Some(low), Some(high)], slope, offset: least })
}
