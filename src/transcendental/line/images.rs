//! The values that an expression takes on cells. Between the zeros of its derivative it is monotone, so it takes all
//! values between its limits there, and no others.

use super::{Cell, Line, Span, period, whole_number};
use crate::algebra::{Elementary, Int, Rational, Sign};
use crate::budget::{Res, charge};
use crate::symbolic::Expr;

/// An integer's cell is listed point by point up to this length.
const MAX_LISTED: i64 = 2000;
const PHASES: i64 = 8;

#[derive(Clone, Debug, PartialEq)]
pub enum Limit {
    Finite(Expr),
    Infinite(Sign),
}

impl Limit {
    /// The sign of the difference; `None` for a tie.
    pub fn order(&self, other: &Limit) -> Res<Option<Sign>> {
        let rank = |limit: &Limit| if let Limit::Infinite(sign) = limit { *sign } else { 0 };
        match (self, other) {
            (Limit::Finite(own), Limit::Finite(theirs)) => own.order(theirs),
            _ => Ok(Some((rank(self) - rank(other)).signum())),
        }
    }

    pub fn estimate(&self) -> f64 {
        match self {
            Limit::Finite(value) => value.range().middle(),
            Limit::Infinite(sign) => f64::INFINITY * f64::from(*sign),
        }
    }

    pub fn negated(&self) -> Limit {
        match self {
            Limit::Finite(value) => Limit::Finite(value.neg()),
            Limit::Infinite(sign) => Limit::Infinite(-sign),
        }
    }
}

#[derive(Clone, Debug)]
pub struct ImageEnd {
    pub limit: Limit,
    pub is_taken: bool,
    /// A point at which it is taken, or else one whose value lies in the same image.
    pub point: Expr,
}

#[derive(Clone, Debug)]
pub struct Image {
    pub low: ImageEnd,
    pub high: ImageEnd,
    pub filling: Filling,
}

/// Which of the values between the ends are taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Filling {
    All,
    /// Those at whole steps from the ends.
    Steps,
    Some,
}

impl Line {
    /// The images of the cells, and the spans whose images are not known.
    pub fn images(&self, cells: &[Cell], is_integer: bool) -> Res<(Vec<Image>, Vec<Span>)> {
        let (mut images, mut unknown) = (Vec::new(), Vec::new());
        for cell in cells {
            let stretches = match cell.span.point() {
                _ if !cell.is_known => vec![(cell.span.clone(), None)],
                Some(_) => vec![(cell.span.clone(), Some(0))],
                None => self.slopes(cell)?,
            };
            for (span, slope) in stretches {
                let slope = slope.or(span.point().filter(|_| cell.is_known).map(|_| 0));
                let found = match slope {
                    _ if is_integer => self.whole_images(&cell.value, &span, slope)?,
                    Some(slope) => self.image(&cell.value, &span, slope)?.map(|own| vec![own]),
                    None => None,
                };
                if found.is_none() && cell.is_known && !is_integer {
                    images.extend(self.swings(&cell.value, &span)?);
                }
                found.map_or_else(|| unknown.push(span), |own| images.extend(own));
            }
        }
        Ok((images, unknown))
    }

    fn slopes(&self, cell: &Cell) -> Res<Vec<(Span, Option<Sign>)>> {
        let slope = cell.value.derivative(self.var)?;
        if slope.is_closed() {
            return Ok(vec![(cell.span.clone(), slope.sign()?)]);
        }
        // Only the sign matters, so the factors that have none of their own are left out.
        let (mut tested, mut direction) = (slope, 1);
        loop {
            let (unit, rest) = tested.primitive();
            (direction, tested) = (direction * unit.sign(), rest);
            let Some(simpler) = tested.with_same_sign() else { break };
            tested = simpler;
        }
        let stretches = self.signs(&tested, &cell.span, &mut self.knowing(&cell.span, &[]))?;
        Ok(stretches.into_iter().map(|(span, sign)| (span, sign.map(|sign| sign * direction))).collect())
    }

    /// A part of the image of an endless span on which the value keeps swinging. If it grows without end at one phase of
    /// the swing, it takes all values on the way there, since it is continuous.
    fn swings(&self, value: &Expr, span: &Span) -> Res<Vec<Image>> {
        let is_circular =
            |part: &Expr| part.has(self.var) && matches!(part.as_call(), Some((Elementary::Sin | Elementary::Cos, _)));
        let calls: Vec<Expr> = value.parts().into_iter().filter(is_circular).collect();
        let (Some(period), Some(point)) = (period(&calls, self.var)?, span.simplest()?) else { return Ok(vec![]) };
        let start = match (&span.low, &span.high) {
            (Some(end), None) => self.limit(value, Some(end), 1)?,
            (None, Some(end)) => self.limit(value, Some(end), -1)?,
            _ => self.taken(value, &point)?.map(|own| own.limit),
        };
        let Some(limit @ Limit::Finite(_)) = start else { return Ok(vec![]) };
        let start = ImageEnd { limit, is_taken: *span == Span::default(), point: point.clone() };
        let mut images = Vec::new();
        for phase in 0..PHASES {
            let at = period.times(&Rational::new(phase.into(), PHASES.into()));
            let mut frozen = calls.iter().map(|own| Ok((own.clone(), own.at(self.var, &at)?))).collect::<Res<_>>()?;
            let along = value.rewrite(&mut frozen, &|part| part.has(self.var), &mut Ok)?;
            for inwards in
                [(&span.low, 1), (&span.high, -1)].into_iter().filter(|(end, _)| end.is_none()).map(|own| own.1)
            {
                if let Some(limit @ Limit::Infinite(sign)) = self.limit(&along, None, inwards)? {
                    images.push(ordered(
                        start.clone(),
                        ImageEnd { limit, is_taken: false, point: point.clone() },
                        sign,
                        Filling::All,
                    ));
                }
            }
        }
        Ok(images)
    }

    fn taken(&self, value: &Expr, point: &Expr) -> Res<Option<ImageEnd>> {
        let value = value.at(self.var, point)?.settled()?;
        Ok(value.has_value()?.then(|| ImageEnd { limit: Limit::Finite(value), is_taken: true, point: point.clone() }))
    }

    fn image(&self, value: &Expr, span: &Span, slope: Sign) -> Res<Option<Image>> {
        let Some(point) = span.simplest()? else { return Ok(None) };
        if slope == 0 || span.point().is_some() {
            return Ok(self.taken(value, &point)?.map(|end| Image {
                low: end.clone(),
                high: end,
                filling: Filling::All,
            }));
        }
        let approached = |limit| ImageEnd { limit, is_taken: false, point: point.clone() };
        let ends = self
            .limit(value, span.low.as_ref(), 1)?
            .map(approached)
            .zip(self.limit(value, span.high.as_ref(), -1)?.map(approached));
        Ok(ends.map(|(first, last)| ordered(first, last, slope, Filling::All)))
    }

    /// For the integers in the span.
    fn whole_images(&self, value: &Expr, span: &Span, slope: Option<Sign>) -> Res<Option<Vec<Image>>> {
        if let Some(point) = span.point() {
            return Ok(match whole_number(point)? {
                Some(None) => Some(vec![]),
                Some(Some(whole)) if slope.is_some() => self.image(value, &Span::at(&whole), 0)?.map(|own| vec![own]),
                _ => None,
            });
        }
        let mut ends: [Option<Int>; 2] = [None, None];
        for (side, (end, inwards)) in [(&span.low, 1), (&span.high, -1)].into_iter().enumerate() {
            let Some(end) = end else { continue };
            let Some(floor) = end.times(&inwards.into()).floor().settled()?.rational().map(Rational::floor) else {
                return Ok(None);
            };
            ends[side] = Some(&(floor + &Int::ONE) * &inwards.into());
        }
        let at = |whole: &Int| Expr::number(Rational::from(whole.clone()));
        let count = if let [Some(first), Some(last)] = &ends {
            (last - first).small().map(|gap| gap.saturating_add(1))
        } else {
            None
        };
        let Some(slope) = slope.or(count.filter(|&count| count <= 0).map(|_| 0)) else { return Ok(None) };
        let is_unit_step = value
            .linear_in(self.var)
            .is_some_and(|(weight, rest)| weight.abs() == Rational::ONE && rest.rational().is_some());
        if let (Some(count @ ..=MAX_LISTED), Some(first)) = (count, &ends[0])
            && (count <= 2 || (slope != 0 && !is_unit_step))
        {
            charge(50 * count.max(0) as usize)?;
            return (0..count).map(|step| self.image(value, &Span::at(&at(&(first + &step.into()))), 0)).collect();
        }
        let inner = at(ends.iter().flatten().next().unwrap_or(&Int::ZERO));
        let end = |side: usize, inwards: Sign| match &ends[side] {
            Some(whole) => self.taken(value, &at(whole)),
            None if slope == 0 => self.taken(value, &inner),
            None => Ok(self.limit(value, None, inwards)?.map(|limit| ImageEnd {
                limit,
                is_taken: false,
                point: inner.clone(),
            })),
        };
        let filling = if slope == 0 {
            Filling::All
        } else if is_unit_step {
            Filling::Steps
        } else {
            Filling::Some
        };
        Ok(end(0, 1)?.zip(end(1, -1)?).map(|(first, last)| vec![ordered(first, last, slope, filling)]))
    }
}

fn ordered(first: ImageEnd, last: ImageEnd, slope: Sign, filling: Filling) -> Image {
    if slope < 0 { Image { low: last, high: first, filling } } else { Image { low: first, high: last, filling } }
}
