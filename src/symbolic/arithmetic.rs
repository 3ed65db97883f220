//! Sums, products and roots in normal form. Nested sums and products are flattened, but never multiplied out.

use super::{Expr, Head};
use crate::algebra::{Algebraic, Elementary, Poly, Rational, Signs, Var};
use crate::budget::{Res, Stop, charge, recurse};

/// A higher root of a rational number stays an expression.
const MAX_FOLDED_DEGREE: u32 = 12;

impl Expr {
    pub fn linear(parts: impl IntoIterator<Item = (Rational, Expr)>, mut constant: Rational) -> Expr {
        let mut summands: Vec<(Rational, Expr)> = Vec::new();
        for (weight, part) in parts {
            let (own, own_constant) = part.summands();
            summands.extend(own.into_iter().map(|(inner, summand)| (&weight * &inner, summand)));
            constant = &constant + &(&weight * &own_constant);
        }
        summands.sort_by(|a, b| a.1.cmp(&b.1));
        summands.dedup_by(|later, kept| {
            let is_same = later.1 == kept.1;
            if is_same {
                kept.0 = &kept.0 + &later.0;
            }
            is_same
        });
        summands.retain(|(weight, _)| !weight.is_zero());
        match &summands[..] {
            [] => Expr::number(constant),
            [(weight, only)] if *weight == Rational::ONE && constant.is_zero() => only.clone(),
            _ => {
                let (weights, args): (Vec<_>, Vec<_>) = summands.into_iter().unzip();
                Expr::real(Head::Sum(weights.into(), constant), args)
            }
        }
    }

    /// The weighted summands, and the rational constant.
    pub fn summands(&self) -> (Vec<(Rational, Expr)>, Rational) {
        match self.head() {
            Head::Sum(weights, constant) => {
                (weights.iter().cloned().zip(self.args().iter().cloned()).collect(), constant.clone())
            }
            Head::Number(Algebraic::Rational(value)) => (vec![], value.clone()),
            _ => (vec![(Rational::ONE, self.clone())], Rational::ZERO),
        }
    }

    pub fn sum(parts: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::linear(parts.into_iter().map(|part| (Rational::ONE, part)), Rational::ZERO)
    }

    pub fn add(&self, other: &Expr) -> Expr {
        Expr::sum([self.clone(), other.clone()])
    }

    pub fn sub(&self, other: &Expr) -> Expr {
        Expr::linear([(Rational::ONE, self.clone()), ((-1).into(), other.clone())], Rational::ZERO)
    }

    pub fn plus(&self, constant: impl Into<Rational>) -> Expr {
        Expr::linear([(Rational::ONE, self.clone())], constant.into())
    }

    pub fn times(&self, factor: &Rational) -> Expr {
        Expr::linear([(factor.clone(), self.clone())], Rational::ZERO)
    }

    pub fn neg(&self) -> Expr {
        self.times(&(-1).into())
    }

    pub fn half(&self) -> Expr {
        self.times(&Rational::from(2).recip())
    }

    /// A rational factor other than zero, and the rest, which all multiples of the expression share.
    pub fn primitive(&self) -> (Rational, Expr) {
        match self.head() {
            Head::Sum(weights, _) if weights[0] != Rational::ONE => {
                (weights[0].clone(), self.times(&weights[0].recip()))
            }
            Head::Number(Algebraic::Rational(value)) if !value.is_zero() => (value.clone(), 1.into()),
            _ => (Rational::ONE, self.clone()),
        }
    }

    /// A rational factor, and the other factors with their exponents.
    pub fn factors(&self) -> (Rational, Vec<(Expr, i32)>) {
        let (unit, rest) = self.primitive();
        match rest.head() {
            Head::Product(exponents) => (unit, rest.args().iter().cloned().zip(exponents.iter().copied()).collect()),
            Head::Number(Algebraic::Rational(value)) => (&unit * value, vec![]),
            _ => (unit, vec![(rest, 1)]),
        }
    }

    pub fn product(parts: impl IntoIterator<Item = (Expr, i32)>) -> Res<Expr> {
        let (mut coefficient, mut factors) = (Rational::ONE, Vec::new());
        for (part, exponent) in parts.into_iter().filter(|&(_, exponent)| exponent != 0) {
            charge(10)?;
            let (unit, own) = part.factors();
            if unit.is_zero() && exponent < 0 {
                return Ok(Expr::undefined());
            }
            let power = unit.pow(exponent.unsigned_abs())?;
            coefficient = (&coefficient * &if exponent < 0 { power.recip() } else { power }).within_limits()?;
            factors.extend(own.into_iter().map(|(base, inner)| (base, i64::from(inner) * i64::from(exponent))));
        }
        factors.sort_by(|a, b| a.0.cmp(&b.0));
        let mut merged = Vec::new();
        for run in factors.chunk_by(|a, b| a.0 == b.0) {
            let total: i128 = run.iter().map(|own| i128::from(own.1)).sum();
            let exponent = i32::try_from(total).ok().filter(|own| *own != i32::MIN).ok_or(Stop::TooLarge)?;
            merged.extend((exponent != 0).then(|| (run[0].0.clone(), exponent)));
        }
        let rest = match (reduced(&merged)?, &merged[..]) {
            (Some(simpler), _) => recurse(|| Expr::product(simpler))?,
            (_, []) => return Ok(Expr::number(coefficient)),
            (_, [(only, 1)]) => only.clone(),
            _ => {
                let (args, exponents): (Vec<_>, Vec<_>) = merged.into_iter().unzip();
                Expr::real(Head::Product(exponents.into()), args)
            }
        };
        Ok(rest.times(&coefficient))
    }

    pub fn mul(&self, other: &Expr) -> Res<Expr> {
        Expr::product([(self.clone(), 1), (other.clone(), 1)])
    }

    pub fn div(&self, other: &Expr) -> Res<Expr> {
        Expr::product([(self.clone(), 1), (other.clone(), -1)])
    }

    pub fn pow(&self, exponent: i32) -> Res<Expr> {
        Expr::product([(self.clone(), exponent)])
    }

    pub fn root(&self, degree: u32) -> Res<Expr> {
        let share = Rational::from(i64::from(degree)).recip();
        let is_exact_power = |exponents: &[i32]| exponents.iter().all(|own| own.unsigned_abs().is_multiple_of(degree));
        Ok(match self.head() {
            _ if degree == 1 || *self == 1.into() => self.clone(),
            Head::Number(value) if value.is_rational() && degree <= MAX_FOLDED_DEGREE => {
                value.root(degree)?.map_or_else(Expr::undefined, Expr::number)
            }
            Head::Call(Elementary::Exp) => self.args()[0].times(&share).call(Elementary::Exp)?,
            Head::Product(exponents) if is_exact_power(exponents) => {
                let base = |arg: &Expr| if degree.is_multiple_of(2) { arg.abs() } else { arg.clone() };
                Expr::product(self.args().iter().zip(exponents).map(|(arg, own)| (base(arg), own / degree as i32)))?
            }
            _ => Expr::real(Head::Root(degree), vec![self.clone()]),
        })
    }

    pub fn sqrt(&self) -> Res<Expr> {
        self.root(2)
    }

    pub fn abs(&self) -> Expr {
        if self.signs().within(Signs::GE) {
            return self.clone();
        }
        if self.signs().within(Signs::LE) {
            return self.neg();
        }
        let (unit, rest) = self.primitive();
        Expr::real(Head::Abs, vec![rest]).times(&unit.abs())
    }

    pub fn floor(&self) -> Expr {
        if let Some(value) = self.as_number() {
            return Expr::number(Rational::from(value.floor()));
        }
        let floor = Expr::real(Head::Floor, vec![self.clone()]);
        let only = Rational::from_f64(floor.range().low).filter(|_| floor.range().width() == 0.0);
        only.map_or(floor, Expr::number)
    }

    pub fn of_poly(poly: &Poly, value_of: &dyn Fn(Var) -> Expr) -> Res<Expr> {
        let mut summands = Vec::new();
        for (monomial, coefficient) in poly.terms() {
            let powers = monomial.powers().map(|(var, exponent)| (value_of(var), exponent as i32));
            summands.push((coefficient.clone().into(), Expr::product(powers)?));
        }
        Ok(Expr::linear(summands, Rational::ZERO))
    }
}

/// Other factors with the same product, if a power undoes a root or exponentials can be joined.
fn reduced(factors: &[(Expr, i32)]) -> Res<Option<Vec<(Expr, i32)>>> {
    let is_exp = |base: &Expr| *base.head() == Head::Call(Elementary::Exp);
    let exps: Vec<_> = factors.iter().filter(|(base, _)| is_exp(base)).collect();
    if exps.len() > 1 || exps.iter().any(|&(_, exponent)| *exponent != 1) {
        let weighted = exps.iter().map(|(base, exponent)| (i64::from(*exponent).into(), base.args()[0].clone()));
        let joined = Expr::linear(weighted, Rational::ZERO).call(Elementary::Exp)?;
        return Ok(Some(factors.iter().filter(|(base, _)| !is_exp(base)).cloned().chain([(joined, 1)]).collect()));
    }
    for (position, (base, exponent)) in factors.iter().enumerate() {
        let (degree, power) = match base.head() {
            _ if exponent.abs() == 1 => continue,
            Head::Root(degree) => (*degree as i32, (base.args()[0].clone(), 1)),
            Head::Abs => (2, (base.args()[0].clone(), 2)),
            Head::Number(value)
                if let [c, b, a] = value.minimal_polynomial().coefficients()
                    && b.is_zero() =>
            {
                (2, (Expr::number(Rational::new(-c, a.clone())), 1))
            }
            _ => continue,
        };
        if exponent / degree != 0 {
            let mut simpler = factors.to_vec();
            simpler[position].1 = exponent % degree;
            simpler.push((power.0, power.1 * (exponent / degree)));
            return Ok(Some(simpler));
        }
    }
    Ok(None)
}
