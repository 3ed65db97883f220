//! How an expression behaves as `t` falls to zero: a few exact terms, and a rest with a proved bound.
//!
//! The terms are exact so that they can cancel. The bound holds on a whole interval `(0, δ]`, and not only in the limit,
//! so it tells from where on the leading term gives the sign.

use super::scale::{BEYOND, Scale, insert, sign};
use crate::algebra::{Elementary, Interval, Rational, Signs, Var};
use crate::budget::{Res, charge, recurse};
use crate::symbolic::{Curve, Expr, Head};
use Elementary::*;
use rustc_hash::FxHashMap;

/// `Σ weight·scale`, plus the rest's scale times some number of its interval, which may change with `t`.
#[derive(Clone, Debug, Default)]
pub struct Expansion {
    /// In descending order, and all above the rest. No weight is zero.
    pub terms: Vec<(Scale, Expr)>,
    pub rest: Option<(Scale, Interval)>,
}

impl Expansion {
    pub fn term(scale: Scale, weight: Expr) -> Res<Expansion> {
        Ok(Expansion { terms: if sign(&weight)? == 0 { vec![] } else { vec![(scale, weight)] }, rest: None })
    }

    fn constant(value: Expr) -> Res<Expansion> {
        Expansion::term(Scale::default(), value)
    }

    fn bounded(scale: Scale, range: Interval) -> Res<Expansion> {
        if range.is_empty() { Err(BEYOND) } else { Ok(Expansion { terms: vec![], rest: Some((scale, range)) }) }
    }
}

pub struct Expander {
    /// The least `log(1/t)`, which is at least 1.
    pub start: f64,
    /// So many terms are kept.
    pub length: usize,
    pub known: FxHashMap<Expr, Expansion>,
}

impl Expander {
    /// The scale of the largest part, and an interval that holds the whole divided by that. `None` for zero.
    pub fn leading(&self, own: &Expansion) -> Res<Option<(Scale, Interval)>> {
        let parts = own.terms.iter().map(|(scale, weight)| (scale.clone(), weight.range())).chain(own.rest.clone());
        parts.into_iter().try_fold(None, |all, part| self.absorbed(all, part).map(Some))
    }

    fn absorbed(&self, rest: Option<(Scale, Interval)>, part: (Scale, Interval)) -> Res<(Scale, Interval)> {
        let Some(rest) = rest else { return Ok(part) };
        let (large, small) = if rest.0.order(&part.0)? >= 0 { (rest, part) } else { (part, rest) };
        let share = small.0.over(&large.0)?.range(self.start)?;
        Ok((large.0, large.1.add(small.1.mul(share))))
    }

    /// Moves into the rest the terms that are too many, or no larger than it.
    fn shortened(&self, Expansion { mut terms, mut rest }: Expansion) -> Res<Expansion> {
        while let Some((scale, weight)) = terms.last() {
            if terms.len() <= self.length && rest.as_ref().map_or(Ok(1), |(own, _)| scale.order(own))? > 0 {
                break;
            }
            rest = Some(self.absorbed(rest, (scale.clone(), weight.range()))?);
            terms.pop();
        }
        Ok(Expansion { terms, rest })
    }

    pub fn add(&self, a: &Expansion, b: &Expansion) -> Res<Expansion> {
        let mut sum = a.clone();
        b.terms.iter().try_for_each(|(scale, weight)| insert(&mut sum.terms, scale.clone(), weight.clone()))?;
        if let Some(rest) = &b.rest {
            sum.rest = Some(self.absorbed(sum.rest, rest.clone())?);
        }
        self.shortened(sum)
    }

    fn mul(&self, a: &Expansion, b: &Expansion) -> Res<Expansion> {
        let mut product = Expansion::default();
        let exact = Expansion { terms: a.terms.clone(), rest: None };
        for (rest, other) in [(&a.rest, b), (&b.rest, &exact)] {
            if let (Some((scale, range)), Some((other_scale, other_range))) = (rest, self.leading(other)?) {
                product.rest = Some(self.absorbed(product.rest, (scale.times(&other_scale)?, range.mul(other_range)))?);
            }
        }
        for ((own, weight), (theirs, other_weight)) in
            a.terms.iter().flat_map(|own| b.terms.iter().map(move |theirs| (own, theirs)))
        {
            charge(50)?;
            insert(&mut product.terms, own.times(theirs)?, weight.mul(other_weight)?.expanded()?)?;
        }
        self.shortened(product)
    }

    fn times(&self, own: &Expansion, scale: Scale, weight: Expr) -> Res<Expansion> {
        self.mul(own, &Expansion::term(scale, weight)?)
    }

    /// The variable's own expansion has to be among the known ones.
    pub fn expand(&mut self, expr: &Expr) -> Res<Expansion> {
        if let Some(known) = self.known.get(expr) {
            return Ok(known.clone());
        }
        let expansion = recurse(|| self.expand_anew(expr))?;
        self.known.insert(expr.clone(), expansion.clone());
        Ok(expansion)
    }

    fn expand_anew(&mut self, expr: &Expr) -> Res<Expansion> {
        match expr.head() {
            _ if expr.is_closed() => Expansion::constant(expr.clone()),
            Head::Sum(weights, constant) => weights.iter().zip(expr.args()).try_fold(
                Expansion::constant(Expr::number(constant.clone()))?,
                |sum, (weight, arg)| {
                    let own = self.expand(arg)?;
                    self.add(&sum, &self.times(&own, Scale::default(), Expr::number(weight.clone()))?)
                },
            ),
            Head::Product(exponents) => exponents.iter().zip(expr.args()).try_fold(
                Expansion::constant(1.into())?,
                |product, (&exponent, arg)| {
                    let own = self.expand(arg)?;
                    self.mul(&product, &self.power(&own, exponent)?)
                },
            ),
            Head::Root(degree) => {
                self.expand(&expr.args()[0]).and_then(|own| self.homogeneous(&own, Curve::Root(*degree)))
            }
            Head::Call(Exp) => self.expand(&expr.args()[0]).and_then(|own| self.exponential(&own)),
            Head::Call(Log) => self.expand(&expr.args()[0]).and_then(|own| self.logarithm(&own)),
            Head::Call(Atan) => self.expand(&expr.args()[0]).and_then(|own| self.arctangent(&own)),
            Head::Call(function @ (Sin | Cos)) => {
                self.expand(&expr.args()[0]).and_then(|own| self.smooth(&own, Curve::Call(*function)))
            }
            // In this form the ends of the domain are only those of a root.
            Head::Call(Asin) => {
                let u = &expr.args()[0];
                self.expand(&u.div(&u.pow(2)?.neg().plus(1).sqrt()?.plus(1))?.call(Atan)?.times(&2.into()))
            }
            Head::Call(_) => self.expand(&expr.with_basic_functions()?),
            _ => Err(BEYOND),
        }
    }

    fn power(&self, base: &Expansion, exponent: i32) -> Res<Expansion> {
        let base = if exponent < 0 { self.homogeneous(base, Curve::Reciprocal)? } else { base.clone() };
        if base.terms.is_empty()
            && let Some((scale, range)) = &base.rest
        {
            return Expansion::bounded(
                scale.pow(&i64::from(exponent.abs()).into()),
                range.pow(exponent.unsigned_abs()),
            );
        }
        let mut power = base.clone();
        for bit in (0..exponent.unsigned_abs().ilog2()).rev() {
            power = self.mul(&power, &power)?;
            power = if exponent.abs() >> bit & 1 == 1 { self.mul(&power, &base)? } else { power };
        }
        Ok(power)
    }

    /// The leading scale, and the expansion divided by it.
    fn normalised(&self, own: &Expansion) -> Res<(Scale, Expansion)> {
        let (scale, _) = self.leading(own)?.ok_or(BEYOND)?;
        let quotient = self.times(own, scale.pow(&(-1).into()), 1.into())?;
        Ok((scale, quotient))
    }

    /// A reciprocal or a root, which can be taken of the leading scale apart.
    fn homogeneous(&self, own: &Expansion, curve: Curve) -> Res<Expansion> {
        let power =
            if let Curve::Root(degree) = curve { Rational::from(i64::from(degree)).recip() } else { (-1).into() };
        let (scale, quotient) = self.normalised(own)?;
        self.times(&self.smooth(&quotient, curve)?, scale.pow(&power), 1.into())
    }

    fn logarithm(&self, own: &Expansion) -> Res<Expansion> {
        let (scale, quotient) = self.normalised(own)?;
        let mut of_scale = Expansion { terms: scale.exponent, rest: None };
        if !scale.log_power.is_zero() {
            // There is no scale for `log L`, which lies between 0 and √L.
            let range = Interval { low: 0.0, high: 1.0 }.mul(Interval::of_rational(&scale.log_power));
            of_scale =
                self.add(&of_scale, &Expansion::bounded(Scale::logarithm().pow(&Rational::from(2).recip()), range)?)?;
        }
        self.add(&of_scale, &self.smooth(&quotient, Curve::Call(Log))?)
    }

    fn exponential(&self, own: &Expansion) -> Res<Expansion> {
        let (mut scale, mut bounded) = (Scale::default(), Expansion { terms: vec![], rest: own.rest.clone() });
        for term in &own.terms {
            if term.0.trend()? > 0 { &mut scale.exponent } else { &mut bounded.terms }.push(term.clone());
        }
        self.times(&self.smooth(&bounded, Curve::Call(Exp))?, scale, 1.into())
    }

    /// Of a large argument it is a right angle less that of the reciprocal.
    fn arctangent(&self, own: &Expansion) -> Res<Expansion> {
        match self.leading(own)? {
            Some((scale, range))
                if scale.trend()? > 0
                    && let Some(sign) = range.signs().single() =>
            {
                let small = self.smooth(&self.homogeneous(own, Curve::Reciprocal)?, Curve::Call(Atan))?;
                let right_angle = Expansion::constant(Expr::pi().half().times(&i64::from(sign).into()))?;
                self.add(&right_angle, &self.times(&small, Scale::default(), (-1).into())?)
            }
            _ => self.smooth(own, Curve::Call(Atan)),
        }
    }

    /// Taylor's series around the limit, with Lagrange's remainder. Without a limit, only the range is left.
    fn smooth(&self, own: &Expansion, curve: Curve) -> Res<Expansion> {
        let mut step = own.clone();
        let has_constant = step.terms.first().is_some_and(|(scale, _)| *scale == Scale::default());
        let centre = if has_constant { step.terms.remove(0).1 } else { 0.into() };
        let Some((scale, size)) = self.leading(&step)? else { return Expansion::constant(applied(curve, &centre)?) };
        let share = scale.range(self.start)?;
        let values = centre.range().add(size.mul(share));
        if scale.trend()? >= 0 || !curve.is_smooth_on(values) {
            return Expansion::bounded(Scale::default(), curve.enclose(values));
        }
        const U: Var = 0;
        let (mut derivative, mut power) = (applied(curve, &Expr::var(U))?, Expansion::constant(1.into())?);
        let mut sum = Expansion::default();
        for k in 1..=self.length as i64 {
            sum = self.add(&sum, &self.times(&power, Scale::default(), derivative.at(U, &centre)?)?)?;
            derivative = derivative.derivative(U)?.times(&Rational::from(k).recip());
            power = self.mul(&power, &step)?;
        }
        let remainder = curve.taylor(values, self.length)[self.length].mul(size.pow(self.length as u32));
        self.add(&sum, &Expansion::bounded(scale.pow(&(self.length as i64).into()), remainder)?)
    }

    /// The signs that it has on the whole interval.
    pub fn signs(&self, own: &Expansion) -> Res<Signs> {
        Ok(self.leading(own)?.map_or(Signs::EQ, |(_, range)| range.signs()))
    }
}

fn applied(curve: Curve, arg: &Expr) -> Res<Expr> {
    match curve {
        Curve::Reciprocal => arg.pow(-1),
        Curve::Root(degree) => arg.root(degree),
        Curve::Call(function) => arg.call(function),
        Curve::Power(_) | Curve::Entropy => Err(BEYOND),
    }
}
