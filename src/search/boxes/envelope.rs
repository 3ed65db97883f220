//! Linear inequalities that hold between a product or power and its arguments, everywhere on a box.
//!
//! Products get the four planes of McCormick, "Computability of Global Solutions to Factorable Nonconvex Programs"
//! (1976); powers get tangents and a secant. Slopes may be any numbers, since the bounds are computed in intervals.

use super::graph::{GraphNode, Id, Term};
use crate::algebra::Interval;

/// The sum of the terms is within the bound.
pub struct RelaxationRow {
    pub terms: Vec<Term>,
    pub bound: Interval,
}

pub fn add_rows(id: Id, node: &GraphNode, ranges: &[Interval], rows: &mut Vec<RelaxationRow>) {
    let ends = |range: Interval| [range.low, range.high].into_iter().filter(|end| end.is_finite());
    match *node {
        GraphNode::Variable => {}
        GraphNode::Sum(..) => rows.push(RelaxationRow { terms: vec![(id, Interval::ONE)], bound: ranges[id] }),
        GraphNode::Product(a, b) => {
            for a_end in ends(ranges[a]).map(Interval::point) {
                for b_end in ends(ranges[b]).map(Interval::point) {
                    // a·b - b₀·a - a₀·b = (a - a₀)·(b - b₀) - a₀·b₀, and at a corner that product has one sign.
                    let signs = ranges[a].sub(a_end).mul(ranges[b].sub(b_end)).signs();
                    let bound = Interval::of_signs(signs).sub(a_end.mul(b_end));
                    rows.push(RelaxationRow {
                        terms: vec![(id, Interval::ONE), (a, b_end.neg()), (b, a_end.neg())],
                        bound,
                    });
                }
            }
        }
        GraphNode::Power(base, exponent) => {
            let range = ranges[base];
            let points = match curvature(exponent, range) {
                Some(_) => [range.low, range.middle(), range.high],
                None => [-range.low, f64::NAN, -range.high],
            };
            rows.extend(points.into_iter().filter_map(|at| tangent(id, base, exponent, range, at)));
            rows.extend(secant(id, base, exponent, range));
        }
    }
}

/// 1 if the power is convex on the range, -1 if it is concave.
fn curvature(exponent: u32, range: Interval) -> Option<i8> {
    if exponent.is_multiple_of(2) || range.low >= 0.0 { Some(1) } else { (range.high <= 0.0).then_some(-1) }
}

/// An even power lies above all its tangents. An odd one lies above that at `t ≥ 0` from `-t` on, and by symmetry below
/// that at `t ≤ 0` up to `-t`.
pub fn tangent(id: Id, base: Id, exponent: u32, range: Interval, at: f64) -> Option<RelaxationRow> {
    let is_above = exponent.is_multiple_of(2) || (at >= 0.0 && range.low >= -at);
    let is_below = at <= 0.0 && range.high <= -at;
    if !at.is_finite() || !(is_above || is_below) {
        return None;
    }
    let (at, degree) = (Interval::point(at), Interval::point(f64::from(exponent)));
    let slope = at.pow(exponent - 1).mul(degree);
    let intercept = at.pow(exponent).mul(Interval::ONE.sub(degree));
    let bound = if is_above {
        Interval { high: f64::INFINITY, ..intercept }
    } else {
        Interval { low: f64::NEG_INFINITY, ..intercept }
    };
    Some(RelaxationRow { terms: vec![(id, Interval::ONE), (base, slope.neg())], bound })
}

/// A convex function minus a line is largest at an end, and a concave one smallest.
fn secant(id: Id, base: Id, exponent: u32, range: Interval) -> Option<RelaxationRow> {
    let slope = (range.high.powi(exponent as i32) - range.low.powi(exponent as i32)) / range.width();
    if !slope.is_finite() || !range.is_bounded() {
        return None;
    }
    let slope = Interval::point(slope);
    let [left, right] = [range.low, range.high].map(Interval::point).map(|end| end.pow(exponent).sub(end.mul(slope)));
    let at_ends = left.join(right);
    let bound = match curvature(exponent, range)? {
        1 => Interval { low: f64::NEG_INFINITY, ..at_ends },
        _ => Interval { high: f64::INFINITY, ..at_ends },
    };
    Some(RelaxationRow { terms: vec![(id, Interval::ONE), (base, slope.neg())], bound })
}
