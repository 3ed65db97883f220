//! The signs and digits of closed expressions. Precision rises until the sign shows, and only algebra can show a zero.

use super::{Expr, Head, Rewrites};
use crate::algebra::number::int::MAX_BITS;
use crate::algebra::{Algebraic, Ball, Elementary, Int, Point, Poly, Rational, Sign, Signs};
use crate::budget::{Res, Stop, charge, recurse};
use rustc_hash::FxHashMap;

const FIRST_PRECISION: u64 = 128;
/// A sign counts as a tie after so many bits, besides a multiple of those that the expression's own numbers take.
const LAST_PRECISION: u64 = 8192;

/// Enclosures at one precision, given those of the variables.
pub(super) struct Balls {
    pub precision: u64,
    pub known: FxHashMap<Expr, Ball>,
}

impl Balls {
    pub fn of(&mut self, expr: &Expr) -> Res<Ball> {
        if let Some(known) = self.known.get(expr) {
            return Ok(known.clone());
        }
        charge(20)?;
        let (precision, skipped) = (self.precision, usize::from(*expr.head() == Head::Ite));
        let args = expr.args()[skipped..].iter().map(|arg| recurse(|| self.of(arg))).collect::<Res<Vec<_>>>()?;
        let ball = match expr.head() {
            Head::Number(value) => Ball::of_algebraic(value, precision)?,
            Head::Pi => Ball::pi(precision)?,
            Head::Solution(system, index) => system.ball(*index, precision)?,
            Head::Sum(weights, constant) => {
                weights.iter().zip(&args).fold(Ball::of_rational(constant, precision), |sum, (weight, arg)| {
                    sum.add(&arg.mul(&Ball::of_rational(weight, precision), precision), precision)
                })
            }
            Head::Product(exponents) => {
                exponents.iter().zip(&args).fold(Ball::exact(&Int::ONE), |product, (&exponent, arg)| {
                    let power = arg.pow(exponent.unsigned_abs(), precision);
                    product.mul(&if exponent < 0 { power.recip(precision) } else { power }, precision)
                })
            }
            Head::Root(degree) => args[0].root(*degree, precision)?,
            Head::Call(function) => args[0].apply(*function, precision)?,
            Head::Abs => args[0].abs(),
            Head::Floor => args[0].floor(),
            Head::Ite => args[0].join(&args[1]),
            Head::Var(_) | Head::Undefined | Head::Atom(_) | Head::And | Head::Or => Ball::all(),
        };
        self.known.insert(expr.clone(), ball.clone());
        Ok(ball)
    }
}

impl Expr {
    /// Zero for a float that is not finite.
    pub fn of_float(value: f64) -> Expr {
        Expr::number(Rational::from_f64(value).unwrap_or_default())
    }

    pub fn ball(&self, precision: u64) -> Res<Ball> {
        Balls { precision, known: FxHashMap::default() }.of(self)
    }

    /// The bits that reducing the angles loses, and the bits of the longest number.
    fn own_bits(&self) -> Res<(u64, u64)> {
        let (mut balls, mut lost, mut longest) = (Balls { precision: 64, known: FxHashMap::default() }, 0, 0);
        for part in self.parts() {
            match part.head() {
                Head::Call(Elementary::Sin | Elementary::Cos | Elementary::Tan)
                    if part.args()[0].range().magnitude() > 1e9 =>
                {
                    let size = balls.of(&part.args()[0])?.magnitude_log2().max(0) as u64;
                    lost = lost.max(if size <= MAX_BITS / 2 { size } else { 0 });
                }
                Head::Sum(weights, constant) => {
                    longest = weights.iter().map(Rational::bits).fold(longest.max(constant.bits()), u64::max)
                }
                Head::Number(Algebraic::Rational(value)) => longest = longest.max(value.bits()),
                _ => {}
            }
        }
        Ok((lost, longest))
    }

    /// The sign of a closed expression that has a value. `None` for a tie: no precision parts it from zero, and no
    /// identity shows that it is zero.
    pub fn sign(&self) -> Res<Option<Sign>> {
        if self.signs().single().is_some() || self.is_undefined() {
            return Ok(self.signs().single());
        }
        let (unit, expr) = self.settled()?.primitive();
        let sign = match expr.with_same_sign() {
            _ if expr.signs().single().is_some() => expr.signs().single(),
            _ if expr.is_evidently_zero()? => Some(0),
            Some(simpler) => recurse(|| simpler.sign())?,
            None if matches!(expr.head(), Head::Product(_)) => expr.sign_by_factors()?,
            None => expr.sign_by_precision()?,
        };
        Ok(sign.map(|sign| sign * unit.sign()))
    }

    fn sign_by_factors(&self) -> Res<Option<Sign>> {
        let mut product = Some(1);
        for (factor, exponent) in self.factors().1 {
            match recurse(|| factor.sign())? {
                Some(0) => return Ok((exponent > 0).then_some(0)),
                sign => product = product.zip(sign).map(|(all, own)| if exponent % 2 == 0 { all } else { all * own }),
            }
        }
        Ok(product)
    }

    fn sign_by_precision(&self) -> Res<Option<Sign>> {
        let (lost, longest) = self.own_bits()?;
        let mut precision = FIRST_PRECISION;
        loop {
            let signs = self.ball(precision + lost)?.signs() & self.signs();
            if signs.single().is_some() {
                return Ok(signs.single());
            }
            if precision == FIRST_PRECISION {
                if let Some(value) = self.to_algebraic()? {
                    return Ok(Some(value.sign()));
                }
                if self.is_proved_zero()? {
                    return Ok(Some(0));
                }
                // The distance of a hyperbolic tangent from 1 shows only in terms of exponentials.
                let basic = self.rewrite(&mut Rewrites::default(), &Expr::is_transcendental, &mut |part| {
                    part.with_basic_functions()
                })?;
                if let sign @ Some(_) = basic.signs().single() {
                    return Ok(sign);
                }
            }
            if precision >= (LAST_PRECISION + 2 * longest).min(MAX_BITS / 2) {
                return Ok(None);
            }
            precision *= 4;
        }
    }

    /// The sign of the difference of two closed expressions.
    pub fn order(&self, other: &Expr) -> Res<Option<Sign>> {
        match (self.range(), other.range()) {
            _ if self.is_undefined() || other.is_undefined() => Ok(None),
            (own, theirs) if own.high < theirs.low => Ok(Some(-1)),
            (own, theirs) if own.low > theirs.high => Ok(Some(1)),
            _ => self.sub(other).sign(),
        }
    }

    /// Makes the choices that hang on closed expressions, except where there is a tie.
    pub fn settled(&self) -> Res<Expr> {
        self.rewrite(&mut Rewrites::default(), &Expr::has_choice, &mut |part| {
            if part.is_closed() { part.settled_outside() } else { Ok(part) }
        })
    }

    /// Makes the outermost choice of a closed expression.
    pub(super) fn settled_outside(self) -> Res<Expr> {
        let ([arg], Head::Atom(_) | Head::Abs | Head::Floor) = (self.args(), self.head()) else { return Ok(self) };
        let settled = match self.head() {
            _ if arg.has_choice() => None,
            Head::Atom(signs) => arg.sign()?.map(|sign| signs.contains(sign).into()),
            Head::Abs => arg.sign()?.map(|sign| arg.times(&i64::from(sign).into())),
            _ => arg
                .scaled_floor(&Int::ONE)?
                .filter(|&(_, is_sure)| is_sure)
                .map(|(floor, _)| Expr::number(Rational::from(floor))),
        };
        Ok(settled.unwrap_or(self))
    }

    /// The floor of the value times `scale`, and whether it is proved: in a tie it may be one too high.
    pub fn scaled_floor(&self, scale: &Int) -> Res<Option<(Int, bool)>> {
        let scaled = self.times(&scale.clone().into());
        let Some((low, high)) = scaled.ends_within(|_| -20)? else { return Ok(None) };
        let floor = high.floor();
        if low.floor() == floor {
            return Ok(Some((floor, true)));
        }
        Ok(Some(match scaled.plus(-&floor).sign()? {
            Some(-1) => (floor - &Int::ONE, true),
            sign => (floor, sign.is_some()),
        }))
    }

    /// Rationals around the value. `width` gives the binary logarithm of their distance from that of the value's size.
    fn ends_within(&self, width: impl Fn(i64) -> i64) -> Res<Option<(Rational, Rational)>> {
        let (lost, longest) = self.own_bits()?;
        let (mut precision, mut last) = (FIRST_PRECISION + lost, lost + LAST_PRECISION + 2 * longest);
        loop {
            let ball = self.ball(precision)?;
            let size = ball.magnitude_log2();
            if ball.width_log2() <= width(size) && size < i64::MAX {
                return Ok(ball.ends());
            }
            let needed =
                if size < MAX_BITS as i64 { size.saturating_sub(width(size)).max(0) as u64 + lost + 64 } else { 0 };
            last = last.max(needed).min(MAX_BITS);
            if precision >= last {
                return Ok(None);
            }
            precision = needed.max(2 * precision);
        }
    }

    /// A float within a few units in the last place, unless the value is a tie with zero or too large to enclose.
    pub fn to_f64(&self) -> f64 {
        let range = self.range();
        if range.width() <= 4.0 * f64::EPSILON * range.magnitude() && range.is_bounded() {
            return range.middle();
        }
        match self.ends_within(|size| size.saturating_sub(60).max(-1200)) {
            Ok(Some((low, _))) => low.to_f64(),
            _ if range.low >= f64::MAX || range.high <= f64::MIN => range.middle() * f64::INFINITY,
            _ => range.middle(),
        }
    }

    /// The value of a closed expression that is made of algebraic operations alone, if it has one.
    pub fn to_algebraic(&self) -> Res<Option<Algebraic>> {
        if self.is_transcendental() || !self.is_closed() || self.has_choice() {
            return Ok(None);
        }
        let mut values: FxHashMap<Expr, Algebraic> = FxHashMap::default();
        for part in self.parts() {
            let args: Vec<Algebraic> = part.args().iter().map(|arg| values[arg].clone()).collect();
            let Some(value) = algebraic_operation(part.head(), args)? else { return Ok(None) };
            values.insert(part, value);
        }
        Ok(values.remove(self))
    }

    /// Whether the closed expression is proved to have a value.
    pub fn has_value(&self) -> Res<bool> {
        Expr::have_values(std::slice::from_ref(self))
    }

    pub fn have_values(exprs: &[Expr]) -> Res<bool> {
        for part in Expr::parts_of(exprs, |_| true) {
            for (tested, needed) in part.domain_tests()? {
                if !tested.signs().within(needed) && !tested.sign()?.is_some_and(|sign| needed.contains(sign)) {
                    return Ok(false);
                }
            }
        }
        Ok(exprs.iter().all(|own| own.signs() != Signs::NONE && !own.has_choice() && own.is_closed()))
    }
}

/// Two numbers at a time, which keeps the degrees low.
fn algebraic_operation(head: &Head, args: Vec<Algebraic>) -> Res<Option<Algebraic>> {
    let (x, y) = (Poly::var(0), Poly::var(1));
    let pair = |a, b, num: Poly, den: Poly| Point::from_values([(0, a), (1, b)]).quotient(&num, &den);
    Ok(match head {
        Head::Number(value) => Some(value.clone()),
        Head::Root(degree) => args[0].root(*degree)?,
        Head::Sum(weights, constant) => {
            let mut sum = Algebraic::from(constant.clone());
            for (weight, arg) in weights.iter().zip(args) {
                let num = x.scale(weight.den()).add(&y.scale(weight.num()));
                sum = pair(sum, arg, num, Poly::constant(weight.den().clone()))?.ok_or(Stop::TooLarge)?;
            }
            Some(sum)
        }
        Head::Product(exponents) => {
            let mut product = Some(Algebraic::from(1));
            for (&exponent, arg) in exponents.iter().zip(args) {
                let power = y.pow(exponent.unsigned_abs())?;
                let (num, den) = if exponent > 0 { (x.mul(&power)?, Poly::one()) } else { (x.clone(), power) };
                let Some(earlier) = product.filter(|_| exponent > 0 || arg.sign() != 0) else { return Ok(None) };
                product = pair(earlier, arg, num, den)?;
            }
            product
        }
        _ => None,
    })
}
