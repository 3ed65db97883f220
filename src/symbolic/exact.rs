//! An exact real number: the value of a term, an optimum, or the end of a range.

use super::{Assuming, Expr, Head};
use crate::algebra::numeric::exact::simplest_near;
use crate::algebra::{Algebraic, Int, Rational, Sign, Signs};
use crate::budget::{Res, try_for};
use std::ops::Bound;

/// Looking for a simpler form of a value gets these ticks, and is not tried for a larger expression.
const SIMPLIFYING_TICKS: u64 = 2_000_000;
const MAX_SIMPLIFIED_SIZE: u32 = 300;

/// Two that are equal have the same value. Two that differ have different values if both are algebraic.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Exact {
    Algebraic(Algebraic),
    /// An expression without variables or choices that has a value, and is not known to be algebraic.
    Closed(Expr),
}

impl Exact {
    pub const ZERO: Exact = Exact::Algebraic(Algebraic::ZERO);

    /// The simplest form that is found for a closed expression that has a value.
    pub fn simplest(expr: &Expr) -> Res<Exact> {
        if expr.as_number().is_some() || expr.size() > MAX_SIMPLIFIED_SIZE {
            return Ok(expr.clone().into());
        }
        Ok(try_for(SIMPLIFYING_TICKS, || with_one_algebraic_summand(&simpler(expr)?))?
            .unwrap_or_else(|| expr.clone())
            .into())
    }

    pub fn expr(&self) -> Expr {
        match self {
            Exact::Algebraic(value) => Expr::number(value.clone()),
            Exact::Closed(expr) => expr.clone(),
        }
    }

    pub fn algebraic(&self) -> Option<&Algebraic> {
        if let Exact::Algebraic(value) = self { Some(value) } else { None }
    }

    pub fn is_integer(&self) -> bool {
        self.algebraic().is_some_and(Algebraic::is_integer)
    }

    /// The value as that of a Boolean.
    pub fn is_true(&self) -> bool {
        *self != Exact::ZERO
    }

    pub fn to_f64(&self) -> f64 {
        match self {
            Exact::Algebraic(value) => value.to_f64(),
            Exact::Closed(expr) => expr.to_f64(),
        }
    }

    pub fn negated(&self) -> Res<Exact> {
        match self {
            Exact::Algebraic(value) => value.negated().map(Exact::Algebraic),
            Exact::Closed(expr) => Ok(Exact::Closed(expr.neg())),
        }
    }

    /// Orders values from simple to complicated.
    pub fn complexity(&self) -> (u32, (usize, (Int, Int, bool))) {
        match self {
            Exact::Algebraic(value) => (0, value.complexity()),
            Exact::Closed(expr) => {
                let (weight, _) = expr.primitive();
                (expr.size(), (0, weight.complexity()))
            }
        }
    }

    /// The sign of the difference; `None` for a tie.
    pub fn order(&self, other: &Exact) -> Res<Option<Sign>> {
        match (self, other) {
            (Exact::Algebraic(own), Exact::Algebraic(theirs)) => Ok(Some(own.cmp(theirs) as Sign)),
            _ => self.expr().order(&other.expr()),
        }
    }
}

/// The simplest number of an interval that is not empty: the integer nearest zero, else the fraction with the smallest
/// denominator, else its only point. `None` if a tie stands in the way.
pub fn simplest_in((low, high): &(Bound<Exact>, Bound<Exact>)) -> Res<Option<Exact>> {
    let ends =
        [low, high].map(|bound| if let Bound::Included(end) | Bound::Excluded(end) = bound { Some(end) } else { None });
    let included = [low, high]
        .into_iter()
        .filter_map(|bound| if let Bound::Included(end) = bound { Some(end.clone()) } else { None });
    let inner = match ends {
        [Some(low), Some(high)] if low.order(high)? != Some(-1) => None,
        [low, high] => Expr::simplest_between(low.map(Exact::expr).as_ref(), high.map(Exact::expr).as_ref())?,
    };
    Ok(inner.map(Exact::from).into_iter().chain(included).min_by_key(Exact::complexity))
}

impl Expr {
    /// The simplest rational strictly between two closed expressions in ascending order, where `None` is infinite. If
    /// an end has too many digits or is in a tie, it is some other number between them, or none.
    pub fn simplest_between(low: Option<&Expr>, high: Option<&Expr>) -> Res<Option<Expr>> {
        let mut ends = [low, high].map(|end| end.map(|own| own.rational().cloned()));
        for precision in (6..15).map(|bits| 1 << bits) {
            for (side, end) in [low, high].into_iter().enumerate() {
                if let Some(end) = end.filter(|own| own.rational().is_none()) {
                    let outer = end.ball(precision)?.ends().map(|(below, above)| if side == 0 { below } else { above });
                    ends[side] = Some(outer);
                }
            }
            let is_far = |side: usize| ends[side] == Some(None);
            match (low, high) {
                (Some(low), None) if is_far(0) && low.signs() == Signs::GT => return Ok(Some(low.plus(1))),
                (None, Some(high)) if is_far(1) && high.signs() == Signs::LT => return Ok(Some(high.plus(-1))),
                _ => {}
            }
            // The simplest number of a wider interval is the answer as soon as it lies inside.
            let [outer_low, outer_high] = ends.clone().map(Option::flatten);
            if outer_low.as_ref().zip(outer_high.as_ref()).is_some_and(|(low, high)| low >= high) {
                return Ok(None);
            }
            let candidate = Rational::simplest_between(outer_low.as_ref(), outer_high.as_ref());
            let mut is_inside = true;
            for (side, (end, wanted)) in [(low, -1), (high, 1)].into_iter().enumerate() {
                let Some(end) = end else { continue };
                match end.plus(-&candidate).sign()? {
                    // The end is this very rational in another form, or too close to tell.
                    Some(0) | None => {
                        let mut ends = [low.cloned(), high.cloned()];
                        ends[side] = Some(Expr::number(candidate));
                        let Some(inner) = Expr::simplest_between(ends[0].as_ref(), ends[1].as_ref())? else {
                            return Ok(None);
                        };
                        return Ok((end.order(&inner)? == Some(wanted)).then_some(inner));
                    }
                    sign => is_inside &= sign == Some(wanted),
                }
            }
            if is_inside {
                return Ok(Some(Expr::number(candidate)));
            }
        }
        Ok(low.zip(high).map(|(low, high)| low.add(high).half()))
    }
}

fn simpler(expr: &Expr) -> Res<Expr> {
    if let Some(value) = expr.to_algebraic()? {
        return Ok(Expr::number(value));
    }
    let near = simplest_near(expr.to_f64(), 1e-13);
    if near.bits() < 36 && expr.plus(-&near).sign()? == Some(0) {
        return Ok(Expr::number(near));
    }
    if expr.size() < 4 || expr.parts().iter().any(|part| matches!(part.head(), Head::Solution(..))) {
        return Ok(expr.clone());
    }
    let normal = expr.normalised(&mut Assuming::default())?;
    Ok(match normal.to_algebraic()? {
        Some(value) => Expr::number(value),
        None if normal.size() < expr.size() && normal.has_value()? => normal,
        None => expr.clone(),
    })
}

/// `√3888/72 - π` is shown as `√3/2 - π`.
fn with_one_algebraic_summand(expr: &Expr) -> Res<Expr> {
    let (summands, constant) = expr.summands();
    let (numbers, others): (Vec<_>, Vec<_>) = summands.into_iter().partition(|(_, own)| own.as_number().is_some());
    let joined = if numbers.len() == 1 { Expr::linear(numbers, Rational::ZERO).to_algebraic()? } else { None };
    Ok(joined.map_or_else(|| expr.clone(), |number| Expr::linear(others, constant).add(&Expr::number(number))))
}

impl From<Expr> for Exact {
    fn from(expr: Expr) -> Exact {
        expr.as_number().cloned().map_or(Exact::Closed(expr), Exact::Algebraic)
    }
}

impl From<Algebraic> for Exact {
    fn from(value: Algebraic) -> Exact {
        Exact::Algebraic(value)
    }
}

impl From<Rational> for Exact {
    fn from(value: Rational) -> Exact {
        Exact::Algebraic(value.into())
    }
}

impl From<i64> for Exact {
    fn from(value: i64) -> Exact {
        Exact::Algebraic(value.into())
    }
}
