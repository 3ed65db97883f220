//! The ends of a span that halving cannot reach: infinity, poles, and the edges of domains.

use super::expansion::{Expander, Expansion};
use super::images::Limit;
use super::scale::{Scale, sign};
use super::series::Smooth;
use super::{Line, Span};
use crate::algebra::numeric::exact::power_of_two;
use crate::algebra::{Interval, Sign};
use crate::budget::{Res, try_for};
use crate::symbolic::Expr;
use rustc_hash::FxHashMap;

/// The widths of the tails that are tried, as powers of one half.
const HALVINGS: [i64; 10] = [2, 4, 6, 9, 13, 20, 32, 60, 120, 300];
const EXPANSION_TICKS: u64 = 5_000_000;
/// Past this, values may overflow, and an end is better treated as infinite.
const FAR: f64 = 500.0;

impl Line {
    /// For an end that needs it: a cut, and the sign from that end up to and including the cut, if it is known.
    pub(super) fn tail(
        &self,
        expr: &Expr,
        smooth: &Smooth,
        span: &Span,
        is_low: bool,
    ) -> Res<Option<(Expr, Option<Sign>)>> {
        let (end, inwards) = if is_low { (&span.low, 1) } else { (&span.high, -1) };
        let is_regular = end
            .as_ref()
            .map_or(Ok(None), |end| smooth.series(end.range(), 1))?
            .is_some_and(|series| series[1].is_bounded());
        let is_far = end.as_ref().is_none_or(|end| end.range().middle() * f64::from(inwards) < -FAR);
        if is_far && let Some((cut, sign)) = self.proved_tail(expr, smooth, None, inwards)? {
            let is_of_use = end.as_ref().map_or(Ok(Some(inwards)), |end| cut.order(end))? == Some(inwards);
            if is_of_use {
                return Ok(Some((cut, Some(sign))));
            }
        }
        let Some(end) = end else {
            let other = span.hull().middle() * f64::from(-inwards);
            return Ok(Some((Expr::of_float((other.max(0.0).ceil() + self.reach()) * f64::from(-inwards)), None)));
        };
        if is_regular {
            return Ok(None);
        }
        let proved = self.proved_tail(expr, smooth, Some(end), inwards)?;
        let width = Expr::of_float(span.hull().width().min(1.0) / self.reach() * f64::from(inwards));
        Ok(Some(proved.map_or_else(|| (end.add(&width), None), |(cut, sign)| (cut, Some(sign)))))
    }

    /// Where an enclosure or an expansion leaves out points without a value, the span has none of those.
    fn proved_tail(
        &self,
        expr: &Expr,
        smooth: &Smooth,
        end: Option<&Expr>,
        inwards: Sign,
    ) -> Res<Option<(Expr, Sign)>> {
        let cut = |halvings: i64| match end {
            Some(end) => end.plus(&power_of_two(-halvings) * &i64::from(inwards).into()),
            None => Expr::number(&power_of_two(halvings) * &i64::from(-inwards).into()),
        };
        let by_intervals = |halvings: i64| {
            let far = end.map_or(Interval::point(f64::INFINITY * f64::from(-inwards)), Expr::range);
            let hull = Interval {
                low: cut(halvings).range().low.min(far.low),
                high: cut(halvings).range().high.max(far.high),
            };
            Some((cut(halvings), smooth.enclose(hull).signs().single().filter(|&sign| sign != 0)?))
        };
        if let Some(found) = HALVINGS[..3].iter().find_map(|&halvings| by_intervals(halvings)) {
            return Ok(Some(found));
        }
        let mut length = 3;
        for halvings in HALVINGS {
            while let Some((expander, expansion)) = self.expansion(expr, end, inwards, halvings, length)? {
                if let Some(sign) = expander.signs(&expansion)?.single() {
                    return Ok(Some((cut(halvings), sign)));
                }
                // Where all terms cancel, more of them may help. Otherwise only a shorter tail does.
                let is_bounded = expansion.rest.as_ref().is_some_and(|(_, range)| range.is_bounded());
                if !expansion.terms.is_empty() || !is_bounded || length >= self.longest_expansion() {
                    break;
                }
                length += 3;
            }
            if let Some(found) = by_intervals(halvings) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn longest_expansion(&self) -> usize {
        (9 + 3 * self.effort as usize).min(24)
    }

    /// The variable is the end plus or minus `t`, or plus or minus `1/t`, for `t` up to `2^-halvings`.
    fn expansion(
        &self,
        expr: &Expr,
        end: Option<&Expr>,
        inwards: Sign,
        halvings: i64,
        length: usize,
    ) -> Res<Option<(Expander, Expansion)>> {
        try_for(EXPANSION_TICKS << self.effort.min(20), || {
            // The factor is just below log 2.
            let mut expander = Expander { start: 0.693 * halvings as f64, length, known: FxHashMap::default() };
            let variable = match end {
                Some(end) => expander.add(
                    &Expansion::term(Scale::default(), end.clone())?,
                    &Expansion::term(Scale::power_of_t(1), i64::from(inwards).into())?,
                )?,
                None => Expansion::term(Scale::power_of_t(-1), i64::from(-inwards).into())?,
            };
            expander.known.insert(Expr::var(self.var), variable);
            let expansion = expander.expand(expr)?;
            // The caller asks for this again, and has no way to give up.
            expander.leading(&expansion)?;
            Ok((expander, expansion))
        })
    }

    /// The limit of an expression that is smooth beside the end.
    pub(super) fn limit(&self, expr: &Expr, end: Option<&Expr>, inwards: Sign) -> Res<Option<Limit>> {
        // Each operation is continuous on its domain.
        if let Some(end) = end
            && expr.guard()?.at(self.var, end)?.settled()?.truth() == Some(true)
        {
            return Ok(Some(Limit::Finite(expr.at(self.var, end)?)));
        }
        for (length, halvings) in
            (3..=self.longest_expansion()).step_by(3).flat_map(|length| [(length, 20), (length, 120)])
        {
            let Some((expander, expansion)) = self.expansion(expr, end, inwards, halvings, length)? else { continue };
            if let Some((scale, range)) = expander.leading(&expansion)?
                && scale.trend()? > 0
                && let Some(sign @ (1 | -1)) = range.signs().single()
            {
                return Ok(Some(Limit::Infinite(sign)));
            }
            return Ok(Some(match (expansion.terms.first(), expansion.rest) {
                // Without a bound, a rest of a smaller scale may still outgrow the terms.
                (_, Some((_, range))) if !range.is_bounded() => continue,
                (Some((scale, weight)), _) if scale.trend()? > 0 => Limit::Infinite(sign(weight)?),
                (Some((scale, weight)), _) if scale.trend()? == 0 => Limit::Finite(weight.clone()),
                (None, Some((scale, _))) if scale.trend()? >= 0 => continue,
                _ => Limit::Finite(0.into()),
            }));
        }
        Ok(None)
    }
}
