//! Expressions as quotients of polynomials in *kernels*: variables, constants, roots, and calls that nothing breaks up.
//!
//! Angles and exponents are broken up where they have a part in common, so that the addition theorems hold by algebra.

use super::{Assuming, Expr, Head, Rewrites};
use crate::algebra::polynomial::gcd::gcd;
use crate::algebra::{Algebraic, Elementary, Int, Poly, Rational, Signs, Var};
use crate::budget::{Res, Stop, charge, recurse};
use Elementary::*;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// A larger argument is not multiplied out, and a larger algebraic constant stays as it is written.
const MAX_EXPANDED_SIZE: u32 = 60;

/// No factor of the denominator is ever cancelled, so it vanishes wherever a summand's does.
#[derive(Clone, Debug)]
pub struct Quotient {
    pub num: Poly,
    pub den: Poly,
}

impl From<Poly> for Quotient {
    fn from(num: Poly) -> Quotient {
        Quotient { num, den: Poly::one() }
    }
}

impl From<&Rational> for Quotient {
    fn from(value: &Rational) -> Quotient {
        Quotient { num: Poly::constant(value.num().clone()), den: Poly::constant(value.den().clone()) }
    }
}

impl Quotient {
    fn new(num: Poly, den: Poly) -> Quotient {
        let common = num.content().gcd(&den.content());
        if common.is_zero() || common.is_one() {
            Quotient { num, den }
        } else {
            Quotient { num: num.unscale(&common), den: den.unscale(&common) }
        }
    }

    pub fn add(&self, other: &Quotient) -> Res<Quotient> {
        let shared = match (&self.den, &other.den) {
            (a, b) if a.is_constant() || b.is_constant() => Poly::one(),
            (a, b) if a == b => a.primitive(),
            (a, b) => gcd(a, b)?,
        };
        let (own, theirs) = (self.den.quotient(&shared)?, other.den.quotient(&shared)?);
        Ok(Quotient::new(self.num.mul(&theirs)?.add(&other.num.mul(&own)?), self.den.mul(&theirs)?))
    }

    pub fn neg(&self) -> Quotient {
        Quotient { num: self.num.neg(), den: self.den.clone() }
    }

    pub fn sub(&self, other: &Quotient) -> Res<Quotient> {
        self.add(&other.neg())
    }

    pub fn mul(&self, other: &Quotient) -> Res<Quotient> {
        Ok(Quotient::new(self.num.mul(&other.num)?, self.den.mul(&other.den)?))
    }

    pub fn pow(&self, exponent: i32) -> Res<Quotient> {
        let (num, den) = (self.num.pow(exponent.unsigned_abs())?, self.den.pow(exponent.unsigned_abs())?);
        match exponent < 0 {
            true if num.is_zero() => Err(Stop::TooLarge),
            true => Ok(Quotient { num: den, den: num }),
            false => Ok(Quotient { num, den }),
        }
    }
}

/// Whether the argument is an angle, and the argument.
type Argument = (bool, Expr);

pub struct Kernels {
    /// The kernel that each variable of the polynomials stands for. Its own parts come earlier.
    pub exprs: IndexSet<Expr, FxBuildHasher>,
    /// The arguments that are broken up, each as whole multiples of others.
    splits: FxHashMap<Argument, Vec<(Expr, i32)>>,
    known: FxHashMap<Expr, Quotient>,
    max_terms: usize,
}

impl Expr {
    /// The same value through fewer functions: no tangent, no hyperbolic function or its inverse, and no arccosine.
    pub fn with_basic_functions(&self) -> Res<Expr> {
        let Some((function, u)) = self.as_call() else { return Ok(self.clone()) };
        Ok(match function {
            Tan => u.call(Sin)?.div(&u.call(Cos)?)?,
            Sinh => u.call(Exp)?.sub(&u.neg().call(Exp)?).half(),
            Cosh => u.call(Exp)?.add(&u.neg().call(Exp)?).half(),
            Tanh => u.add(u).call(Exp)?.plus(1).pow(-1)?.times(&(-2).into()).plus(1),
            Acos => Expr::pi().half().sub(&u.call(Asin)?),
            Asinh => u.add(&u.pow(2)?.plus(1).sqrt()?).call(Log)?,
            Acosh => u.add(&u.pow(2)?.plus(-1).sqrt()?).call(Log)?,
            Atanh => u.plus(1).call(Log)?.sub(&u.neg().plus(1).call(Log)?).half(),
            Exp | Log | Sin | Cos | Asin | Atan => self.clone(),
        })
    }

    /// The form that `Kernels` works on: basic functions of multiplied-out arguments, and logarithms of single factors.
    pub fn prepared(&self, known: &mut Assuming) -> Res<Expr> {
        self.rewrite(&mut Rewrites::default(), &|_| true, &mut |part| match part.head() {
            Head::Root(_) if part.size() <= MAX_EXPANDED_SIZE => Ok(part.to_algebraic()?.map_or(part, Expr::number)),
            Head::Call(Log) => Ok(part.args()[0].logarithm_by_factors(known)?.unwrap_or(part)),
            Head::Call(function) => part.args()[0].expanded()?.call(*function)?.with_basic_functions(),
            _ => Ok(part),
        })
    }

    /// The logarithm as a sum over the factors, if their signs are known.
    pub fn logarithm_by_factors(&self, known: &mut Assuming) -> Res<Option<Expr>> {
        let (unit, factors) = self.factors();
        if matches!(&factors[..], [(only, 1)] if matches!(only.head(), Head::Sum(..))) {
            return Ok(None);
        }
        let mut summands = Vec::new();
        for (base, exponent) in factors {
            let Some(sign) = (known.signs(&base) & Signs::NE).single() else { return Ok(None) };
            summands.push((i64::from(exponent).into(), base.times(&i64::from(sign).into()).call(Log)?));
        }
        for (mut rest, direction) in [(unit.num().abs(), 1), (unit.den().clone(), -1)] {
            for divisor in (2..100i64).map(Int::from) {
                while let Some(quotient) = rest.div_exact(&divisor).filter(|_| !rest.is_zero() && rest.bits() < 1000) {
                    rest = quotient;
                    summands.push((direction.into(), Expr::number(Rational::from(divisor.clone())).call(Log)?));
                }
            }
            summands.push((direction.into(), Expr::number(Rational::from(rest)).call(Log)?));
        }
        Ok(Some(Expr::linear(summands, Rational::ZERO)))
    }

    /// Multiplies out the outermost products, if that stays small.
    pub fn expanded(&self) -> Res<Expr> {
        if self.size() > MAX_EXPANDED_SIZE {
            return Ok(self.clone());
        }
        let (summands, constant) = self.summands();
        let mut parts = Vec::new();
        for (weight, summand) in summands {
            let mut products = vec![Expr::from(1)];
            for (base, exponent) in summand.factors().1 {
                let is_spread =
                    matches!(base.head(), Head::Sum(..)) && (1..=3).contains(&exponent) && products.len() < 20;
                let (own, own_constant) =
                    if is_spread { base.expanded()?.summands() } else { base.pow(exponent)?.summands() };
                let own: Vec<Expr> =
                    own.iter().map(|(weight, part)| part.times(weight)).chain([Expr::number(own_constant)]).collect();
                for _ in 0..if is_spread { exponent } else { 1 } {
                    let pairs =
                        products.iter().flat_map(|a| own.iter().filter(|b| **b != 0.into()).map(move |b| a.mul(b)));
                    products = pairs.collect::<Res<_>>()?;
                }
            }
            parts.extend(products.into_iter().map(|product| (weight.clone(), product)));
        }
        Ok(Expr::linear(parts, constant))
    }
}

/// Weights of one summand that are small multiples of one unit.
struct Multiples {
    unit: Rational,
    largest: Rational,
    /// Positions of arguments, each with its weight.
    users: Vec<(usize, Rational)>,
}

impl Kernels {
    /// For these prepared expressions. A multiple above `max_multiple` is not broken up, and a polynomial with more than
    /// `max_terms` terms is too large.
    pub fn new(roots: &[Expr], max_multiple: i64, max_terms: usize) -> Res<Kernels> {
        let argument = |part: &Expr| match part.as_call()? {
            (function @ (Exp | Sin | Cos), arg) => Some((function != Exp, arg.clone())),
            _ => None,
        };
        let arguments: IndexSet<Argument> = Expr::parts_of(roots, |_| true).iter().filter_map(argument).collect();
        let mut parts: Vec<Vec<(Expr, i32)>> = vec![vec![]; arguments.len()];
        for ((is_angle, summand), groups) in multiples(&arguments, max_multiple)? {
            let folds = is_angle && matches!(summand.head(), Head::Pi | Head::Call(Asin | Acos | Atan));
            for Multiples { unit, users, .. } in groups.into_iter().filter(|group| folds || group.users.len() > 1) {
                let is_whole = folds && unit.is_integer() && users.iter().all(|own| own.1.abs() <= max_multiple.into());
                let unit = if is_whole { Rational::ONE } else { unit };
                for (position, weight) in users {
                    parts[position].push((summand.times(&unit), (&weight / &unit).num().small().unwrap_or(0) as i32));
                }
            }
        }
        let mut splits = FxHashMap::default();
        for (argument, mut own) in arguments.into_iter().zip(parts) {
            let taken =
                Expr::linear(own.iter().map(|(base, count)| (i64::from(*count).into(), base.clone())), Rational::ZERO);
            own.extend(Some((argument.1.sub(&taken), 1)).filter(|(rest, _)| *rest != 0.into()));
            if own != [(argument.1.clone(), 1)] {
                splits.insert(argument, own);
            }
        }
        Ok(Kernels { exprs: IndexSet::default(), splits, known: FxHashMap::default(), max_terms })
    }

    pub fn var_of(&self, kernel: &Expr) -> Option<Var> {
        self.exprs.get_index_of(kernel).map(|index| index as Var)
    }

    pub fn kernel(&self, var: Var) -> &Expr {
        &self.exprs[var as usize]
    }

    pub fn raise(&self, poly: &Poly) -> Res<Expr> {
        Expr::of_poly(poly, &|var| self.kernel(var).clone())
    }

    pub fn quotient(&mut self, expr: &Expr) -> Res<Quotient> {
        if let Some(known) = self.known.get(expr) {
            return Ok(known.clone());
        }
        charge(30)?;
        let quotient = recurse(|| self.convert(expr))?;
        self.known.insert(expr.clone(), self.limited(quotient.clone())?);
        Ok(quotient)
    }

    fn limited(&self, quotient: Quotient) -> Res<Quotient> {
        if quotient.num.len().max(quotient.den.len()) > self.max_terms { Err(Stop::TooLarge) } else { Ok(quotient) }
    }

    fn convert(&mut self, expr: &Expr) -> Res<Quotient> {
        match expr.head() {
            Head::Number(Algebraic::Rational(value)) => Ok(value.into()),
            Head::Sum(weights, constant) => {
                weights.iter().zip(expr.args()).try_fold(constant.into(), |sum: Quotient, (weight, arg)| {
                    let sum = sum.add(&self.quotient(arg)?.mul(&weight.into())?)?;
                    self.limited(sum)
                })
            }
            Head::Product(exponents) => self.product(expr.args().iter().cloned().zip(exponents.iter().copied())),
            Head::Call(Exp) if let Some(parts) = self.splits.get(&(false, expr.args()[0].clone())) => {
                let factors =
                    parts.iter().map(|(base, count)| Ok((base.call(Exp)?, *count))).collect::<Res<Vec<_>>>()?;
                self.product(factors)
            }
            Head::Call(function @ (Sin | Cos))
                if let Some(parts) = self.splits.get(&(true, expr.args()[0].clone())) =>
            {
                let (cosine, sine) = self.rotation(&parts.clone())?;
                Ok(if *function == Sin { sine } else { cosine })
            }
            _ => {
                if matches!(expr.head(), Head::Root(_) | Head::Call(_) | Head::Abs | Head::Floor) {
                    self.quotient(&expr.args()[0])?;
                }
                Ok(Poly::var(self.exprs.insert_full(expr.clone()).0 as Var).into())
            }
        }
    }

    fn product(&mut self, factors: impl IntoIterator<Item = (Expr, i32)>) -> Res<Quotient> {
        factors.into_iter().try_fold(Poly::one().into(), |product: Quotient, (base, exponent)| {
            let product = product.mul(&self.quotient(&base)?.pow(exponent)?)?;
            self.limited(product)
        })
    }

    /// The cosine and sine of a sum of angles, as a product of points on the circle.
    fn rotation(&mut self, parts: &[(Expr, i32)]) -> Res<(Quotient, Quotient)> {
        let (mut cosine, mut sine) = (Quotient::from(Poly::one()), Quotient::from(Poly::zero()));
        for (angle, count) in parts {
            let (c, s) = (self.quotient(&angle.call(Cos)?)?, self.quotient(&angle.call(Sin)?)?);
            let s = if *count < 0 { s.neg() } else { s };
            for _ in 0..count.abs() {
                let turned = cosine.mul(&c)?.sub(&sine.mul(&s)?)?;
                sine = self.limited(sine.mul(&c)?.add(&cosine.mul(&s)?)?)?;
                cosine = turned;
            }
        }
        Ok((cosine, sine))
    }

    /// A polynomial that vanishes by the kernel's meaning, and that lowers the kernel's degree in others.
    pub fn relation(&mut self, var: Var) -> Res<Option<Poly>> {
        let (kernel, x) = (self.kernel(var).clone(), Poly::var(var));
        Ok(match kernel.head() {
            Head::Number(value) => Some(Poly::from_dense(var, &value.minimal_polynomial())),
            Head::Root(degree) => Some(Quotient::from(x.pow(*degree)?).sub(&self.quotient(&kernel.args()[0])?)?.num),
            Head::Abs => Some(Quotient::from(x.pow(2)?).sub(&self.quotient(&kernel.args()[0])?.pow(2)?)?.num),
            Head::Call(Sin) => match self.var_of(&kernel.args()[0].call(Cos)?) {
                Some(cosine) => Some(x.pow(2)?.add(&Poly::var(cosine).pow(2)?).sub(&Poly::one())),
                None => None,
            },
            _ => None,
        })
    }

    /// The same value with the lowest degrees that the relations allow.
    pub fn reduced(&mut self, quotient: &Quotient) -> Res<Quotient> {
        let mut sides = [quotient.num.clone(), quotient.den.clone()];
        for var in (0..self.exprs.len() as Var).rev() {
            let Some(relation) =
                (if sides.iter().any(|side| side.degree(var) > 1) { self.relation(var)? } else { None })
            else {
                continue;
            };
            for side in [0, 1] {
                if sides[side].degree(var) >= relation.degree(var) {
                    let (remainder, steps) = sides[side].pseudo_remainder(&relation, var)?;
                    sides[side] = remainder;
                    sides[1 - side] = sides[1 - side].mul(&relation.leading_coefficient(var).pow(steps)?)?;
                }
            }
        }
        let [num, den] = sides;
        Ok(Quotient::new(num, den))
    }
}

/// For each summand of the arguments, its weights in groups. A constant counts as a multiple of 1.
fn multiples(arguments: &IndexSet<Argument>, max_multiple: i64) -> Res<IndexMap<Argument, Vec<Multiples>>> {
    let mut found: IndexMap<Argument, Vec<Multiples>> = IndexMap::new();
    for (position, (is_angle, arg)) in arguments.iter().enumerate() {
        let (summands, constant) = arg.summands();
        let constant = (!constant.is_zero()).then(|| (constant, 1.into()));
        for (weight, summand) in summands.into_iter().chain(constant) {
            let groups = found.entry((*is_angle, summand)).or_default();
            charge(20 + 20 * groups.len())?;
            let joined = |group: &Multiples| {
                let unit = Rational::new(group.unit.num().gcd(weight.num()), group.unit.den().lcm(weight.den()));
                (unit, group.largest.clone().max(weight.abs()))
            };
            let fits = |group: &&mut Multiples| &joined(group).1 / &joined(group).0 <= max_multiple.into();
            match groups.iter_mut().find(fits) {
                Some(group) => {
                    (group.unit, group.largest) = joined(group);
                    group.users.push((position, weight));
                }
                None => groups.push(Multiples {
                    unit: weight.abs(),
                    largest: weight.abs(),
                    users: vec![(position, weight)],
                }),
            }
        }
    }
    Ok(found)
}
