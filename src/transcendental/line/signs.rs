//! The zeros and signs of one smooth expression on a span.
//!
//! The span is halved until, on each piece, some derivative keeps one sign. The derivative before it is then monotone
//! and has at most one zero, which parts the piece into two on which the next is monotone, and so on down, by Rolle's
//! theorem. Signs at those points are exact, so a multiple zero is found as surely as a simple one.

use super::series::Smooth;
use super::{Line, Span};
use crate::algebra::{Algebraic, Interval, Sign, Signs};
use crate::budget::{Res, charge, try_for};
use crate::symbolic::{Assuming, Expr, Kernels, System};
use crate::transcendental::inversion::Inversion;

/// A derivative above the first is used only after it has kept its sign through so many halvings.
const PATIENCE: u32 = 4;
const ALGEBRA_TICKS: u64 = 3_000_000;

/// Parts of a span in ascending order, open ones and points in turn, each with the sign there if it is known.
pub(super) type Stretches = Vec<(Span, Option<Sign>)>;

/// Ends at this float. On it, the derivative of this order has this sign.
type Piece = (f64, Option<(usize, Sign)>);

impl Line {
    pub(super) fn signs(&self, expr: &Expr, span: &Span, known: &mut Assuming) -> Res<Stretches> {
        if let Some(zeros) = try_for(ALGEBRA_TICKS << self.effort, || self.all_zeros(expr, known))?.flatten() {
            return self.between_zeros(expr, span, zeros);
        }
        if let Some(sign) = self.constant_sign(expr, span, known)? {
            return Ok(vec![(span.clone(), Some(sign))]);
        }
        let smooth = Smooth::new(expr, self.var)?;
        let (mut stretches, mut rest) = (Vec::new(), span.clone());
        let mut last = Vec::new();
        for is_low in [true, false] {
            let Some((cut, sign)) = self.tail(expr, &smooth, &rest, is_low)? else { continue };
            let Some(is_inside) = rest.contains(&cut)? else { return Ok(vec![(span.clone(), None)]) };
            if !is_inside {
                stretches.push((rest, sign));
                return Ok(joined(stretches));
            }
            let (tail, at_cut) = (rest.clone(), (Span::at(&cut), sign));
            if is_low {
                stretches.extend([(Span { high: Some(cut.clone()), ..tail }, sign), at_cut]);
                rest.low = Some(cut);
            } else {
                last.extend([at_cut, (Span { low: Some(cut.clone()), ..tail }, sign)]);
                rest.high = Some(cut);
            }
        }
        stretches.extend(self.by_pieces(expr, &smooth, &rest)?);
        stretches.extend(last);
        Ok(joined(stretches))
    }

    fn sign_at(&self, expr: &Expr, point: &Expr) -> Res<Option<Sign>> {
        expr.at(self.var, point)?.sign()
    }

    /// Numbers that are zeros wherever the expression has a value, and all of them; if algebra alone finds those.
    fn all_zeros(&self, expr: &Expr, known: &mut Assuming) -> Res<Option<Vec<Expr>>> {
        let is_polynomial = !expr.is_transcendental() && expr.linear_in(self.var).is_none();
        if is_polynomial {
            let mut kernels = Kernels::new(&[], 1, 5000)?;
            let quotient = kernels.quotient(expr)?;
            if kernels.exprs.len() == 1 && kernels.kernel(0).as_var().is_some() && !quotient.num.is_zero() {
                return Ok(Some(
                    Algebraic::roots_of(&quotient.num.to_dense())?.into_iter().map(Expr::number).collect(),
                ));
            }
        }
        let Some(solved) = (Inversion { var: self.var, known }).solve(expr, Signs::EQ, &0.into())? else {
            return Ok(None);
        };
        let zero = |case: &Expr| case.as_bound().filter(|bound| bound.1 == Signs::EQ).map(|bound| bound.2);
        Ok(solved.settled()?.disjuncts().iter().map(zero).collect())
    }

    /// The sign is the same all the way from one zero to the next, so one point tells it.
    fn between_zeros(&self, expr: &Expr, span: &Span, zeros: Vec<Expr>) -> Res<Stretches> {
        let mut parts = vec![span.clone()];
        for zero in zeros {
            let mut holder = None;
            for (position, part) in parts.iter().enumerate() {
                match part.contains(&zero)? {
                    None => return Ok(vec![(span.clone(), None)]),
                    Some(is_inside) => holder = holder.or(is_inside.then_some(position)),
                }
            }
            if let Some(position) = holder {
                let high = parts[position].high.replace(zero.clone());
                parts.insert(position + 1, Span { low: Some(zero), high });
            }
        }
        let mut stretches = Vec::new();
        for (position, part) in parts.into_iter().enumerate() {
            stretches.extend(part.low.as_ref().filter(|_| position > 0).map(|zero| (Span::at(zero), Some(0))));
            let sign = part.simplest()?.map_or(Ok(None), |sample| self.sign_at(expr, &sample))?;
            stretches.push((part, sign));
        }
        Ok(stretches)
    }

    /// The sign of an expression that is proved to be constant on the span. No halving would ever show that of zero.
    fn constant_sign(&self, expr: &Expr, span: &Span, known: &mut Assuming) -> Res<Option<Sign>> {
        let hull = span.hull().meet(Interval::ball(8.0).add(Interval::point(span.hull().middle())));
        let probe = Interval::point(hull.low + 0.618_033_988 * hull.width());
        if !hull.is_bounded()
            || Smooth::new(expr, self.var)?.series(probe, 1)?.is_some_and(|series| !series[1].signs().contains(0))
        {
            return Ok(None);
        }
        if expr.vanishes(known, ALGEBRA_TICKS)? {
            return Ok(Some(0));
        }
        if !expr.derivative(self.var)?.vanishes(known, ALGEBRA_TICKS)? {
            return Ok(None);
        }
        span.simplest()?.map_or(Ok(None), |sample| self.sign_at(expr, &sample))
    }

    /// The expression has to be smooth at the span's ends too.
    fn by_pieces(&self, expr: &Expr, smooth: &Smooth, span: &Span) -> Res<Stretches> {
        let (Some(low), Some(high), true) = (&span.low, &span.high, span.hull().is_bounded()) else {
            return Ok(vec![(span.clone(), None)]);
        };
        let pieces = self.pieces(smooth, span.hull(), Interval { low: low.range().high, high: high.range().low })?;
        let (mut stretches, mut start, mut derivatives) = (Vec::new(), low.clone(), vec![expr.clone()]);
        for (position, &(end, monotone)) in pieces.iter().enumerate() {
            let is_last = position + 1 == pieces.len();
            let end = if is_last { high.clone() } else { Expr::of_float(end) };
            let found = match monotone {
                Some((order, sign)) => {
                    while derivatives.len() < order {
                        derivatives.push(derivatives[derivatives.len() - 1].derivative(self.var)?);
                    }
                    self.descend(&derivatives[..order], vec![(Span::between(&start, &end), Some(sign))])?
                }
                None => None,
            };
            stretches.extend(found.unwrap_or_else(|| vec![(Span::between(&start, &end), None)]));
            if !is_last {
                let plain = [monotone, pieces[position + 1].1].into_iter().flatten().find(|&(order, _)| order == 0);
                stretches.push((
                    Span::at(&end),
                    plain.map_or_else(|| self.sign_at(expr, &end), |(_, sign)| Ok(Some(sign)))?,
                ));
            }
            start = end;
        }
        Ok(stretches)
    }

    /// Covers the hull with pieces, cutting only strictly inside `inner`.
    fn pieces(&self, smooth: &Smooth, hull: Interval, inner: Interval) -> Res<Vec<Piece>> {
        let (mut pieces, mut open) = (Vec::<Piece>::new(), std::collections::VecDeque::from([(hull, 0, 0)]));
        let mut allowed = 400usize << (2 * self.effort).min(40);
        // Wide pieces come first, so that a hopeless place leaves the others their share.
        while let Some((x, depth, waited)) = open.pop_front() {
            charge(30)?;
            let strict = |range: &Interval| range.signs().single().filter(|&sign| sign != 0);
            let mut monotone = strict(&smooth.enclose(x)).map(|sign| (0, sign));
            if monotone.is_none() {
                let ranges =
                    smooth.derivatives(x, (2 + depth).min(12 + 4 * self.effort as usize).min(40))?.unwrap_or_default();
                monotone = ranges.iter().enumerate().find_map(|(order, range)| Some((order, strict(range)?)));
            }
            let cut = cut_point(x);
            let can_cut =
                allowed > 0 && inner.low < cut && cut < inner.high && x.low < cut && cut < x.high && depth < 120;
            match monotone {
                Some((order, _)) if order <= 1 || waited >= PATIENCE || !can_cut => pieces.push((x.high, monotone)),
                None if !can_cut => pieces.push((x.high, None)),
                _ => {
                    allowed -= 1;
                    let waited = if monotone.is_some() { waited + 1 } else { 0 };
                    open.extend(
                        [Interval { high: cut, ..x }, Interval { low: cut, ..x }].map(|half| (half, depth + 1, waited)),
                    );
                }
            }
        }
        pieces.sort_by(|a, b| b.0.total_cmp(&a.0));
        pieces.dedup_by_key(|piece| piece.1);
        pieces.reverse();
        Ok(pieces)
    }

    /// From the signs of a derivative to those of the function, through the derivatives between them.
    fn descend(&self, derivatives: &[Expr], mut stretches: Stretches) -> Res<Option<Stretches>> {
        for expr in derivatives.iter().rev() {
            let mut next: Stretches = Vec::new();
            for (part, _) in stretches.iter().filter(|(part, _)| part.point().is_none()) {
                let (Some(low), Some(high)) = (&part.low, &part.high) else { return Ok(None) };
                let (Some(first), Some(second)) = (self.sign_at(expr, low)?, self.sign_at(expr, high)?) else {
                    return Ok(None);
                };
                next.extend((!next.is_empty()).then(|| (Span::at(low), Some(first))));
                if first * second >= 0 {
                    next.push((part.clone(), Some((first + second).signum())));
                    continue;
                }
                let Some(zero) = self.only_zero(expr, part, first)? else { return Ok(None) };
                next.extend([
                    (Span::between(low, &zero), Some(first)),
                    (Span::at(&zero), Some(0)),
                    (Span::between(&zero, high), Some(second)),
                ]);
            }
            stretches = joined(next);
        }
        Ok(Some(stretches))
    }

    /// The zero of an expression that is strictly monotone on the span, starts with this sign, and ends with the other.
    fn only_zero(&self, expr: &Expr, span: &Span, first: Sign) -> Res<Option<Expr>> {
        let estimate = self.bisect(expr, span.hull(), first)?;
        if let Some(zero) = self.closed_zero(expr, span, estimate)? {
            return Ok(Some(zero));
        }
        for equation in self.plainer_equation(expr, estimate)?.iter().chain([expr]) {
            let Some(system) = System::around(&[equation.at(self.var, &Expr::var(0))?], &[estimate])? else { continue };
            let zero = system.solution().swap_remove(0);
            if span.contains(&zero)? == Some(true) && (equation == expr || self.sign_at(expr, &zero)? == Some(0)) {
                return Ok(Some(zero));
            }
        }
        Ok(None)
    }

    fn bisect(&self, expr: &Expr, mut x: Interval, first: Sign) -> Res<f64> {
        let smooth = Smooth::new(expr, self.var)?;
        loop {
            let cut = cut_point(x);
            if cut <= x.low || cut >= x.high {
                return Ok(cut);
            }
            let sign = match smooth.enclose(Interval::point(cut)).signs().single() {
                None => expr.at(self.var, &Expr::of_float(cut))?.ball(256)?.signs().single(),
                sign => sign,
            };
            match sign {
                None | Some(0) => return Ok(cut),
                Some(sign) => *if sign == first { &mut x.low } else { &mut x.high } = cut,
            }
            charge(10)?;
        }
    }
}

/// Zero, the middle, or the geometric mean where the ends differ by many orders of magnitude.
fn cut_point(x: Interval) -> f64 {
    let (small, large) = (x.low.abs().min(x.high.abs()), x.magnitude());
    match small {
        _ if x.low < 0.0 && x.high > 0.0 => 0.0,
        0.0 if large > 64.0 => large.sqrt().copysign(x.middle()),
        0.0 if large < 1e-9 => (large * 1e-6).copysign(x.middle()),
        _ if small > 0.0 && large > 256.0 * small => (small.sqrt() * large.sqrt()).copysign(x.middle()),
        _ => x.middle(),
    }
}

/// Takes out the points at which nothing changes.
fn joined(stretches: Stretches) -> Stretches {
    let mut joined: Stretches = Vec::new();
    for (span, sign) in stretches {
        match &mut joined[..] {
            [.., before, point]
                if span.point().is_none() && before.1 == sign && (point.1 == sign || sign.is_none()) =>
            {
                before.0.high = span.high;
                joined.pop();
            }
            _ => joined.push((span, sign)),
        }
    }
    joined
}
