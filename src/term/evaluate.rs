//! Exact evaluation of terms under a model. It shares nothing with lowering, so it can check it.

use super::interpretation::{Function, Interpretation};
use super::{Op, Sort, TermId, Terms};
use crate::algebra::{Algebraic, Int, Monomial, Point, Poly, Rational, Sign, Var};
use crate::budget::{Res, Stop, charge, ensure, fault, recurse};
use rustc_hash::FxHashMap;

/// Irrational values stay quotients of polynomials in the model's roots, so that only signs are computed.
#[derive(Clone)]
enum Number {
    Rational(Rational),
    Symbolic(Poly, Poly),
}

impl Number {
    fn parts(&self) -> (Poly, Poly) {
        match self {
            Number::Rational(value) => (Poly::constant(value.num().clone()), Poly::constant(value.den().clone())),
            Number::Symbolic(num, den) => (num.clone(), den.clone()),
        }
    }

    fn truth(value: bool) -> Number {
        Number::Rational(i64::from(value).into())
    }

    fn is_true(&self) -> bool {
        !matches!(self, Number::Rational(value) if value.is_zero())
    }

    fn reciprocal(&self) -> Number {
        match self {
            Number::Rational(value) => Number::Rational(value.recip()),
            Number::Symbolic(num, den) => Number::Symbolic(den.clone(), num.clone()),
        }
    }
}

/// Factors that bring two denominators to a common one. In a sum of quotients by powers of one term, each divides the
/// next, and their product would grow with every summand.
fn cofactors(a: &Poly, b: &Poly) -> Res<(Poly, Poly)> {
    let scale = |poly: &Poly| &poly.content() * &i64::from(poly.leading_sign()).into();
    if !a.is_constant() && !b.is_constant() {
        if let Some(rest) = b.div_exact(&a.primitive())? {
            return Ok((rest, Poly::constant(scale(a))));
        }
        if let Some(rest) = a.div_exact(&b.primitive())? {
            return Ok((Poly::constant(scale(b)), rest));
        }
    }
    Ok((b.clone(), a.clone()))
}

/// `Mod` or `IntDiv`, by a divisor that is not zero.
pub fn euclidean(op: Op, dividend: &Int, divisor: &Int) -> Int {
    let (quotient, remainder) = dividend.div_mod(&divisor.abs());
    if op == Op::Mod { remainder } else { &quotient * &i64::from(divisor.sign()).into() }
}

pub struct Evaluator<'a> {
    terms: &'a Terms,
    model: &'a Interpretation,
    /// Answers for quantified subterms, from whoever can decide them.
    pub decided: FxHashMap<TermId, bool>,
    /// A quantified subterm that the last evaluation had to leave open.
    pub undecided: Option<TermId>,
    /// Whether some value has hung on a function's table.
    pub has_left_domain: bool,
    point: Point,
    root_vars: FxHashMap<Algebraic, Var>,
    known: FxHashMap<TermId, Option<Number>>,
}

impl<'a> Evaluator<'a> {
    /// `layout` may hold the model's roots as the search found them, which makes signs cheaper.
    pub fn new(terms: &'a Terms, model: &'a Interpretation, layout: &Point) -> Evaluator<'a> {
        let roots = || layout.iter().filter(|entry| !entry.1.is_rational());
        Evaluator {
            terms,
            model,
            decided: FxHashMap::default(),
            undecided: None,
            has_left_domain: false,
            point: Point::from_values(roots().map(|(var, root)| (var, root.clone()))),
            root_vars: roots().map(|(var, root)| (root.clone(), var)).collect(),
            known: FxHashMap::default(),
        }
    }

    /// `None` where the value hangs on a quantifier that the model's own witnesses do not make true.
    pub fn value(&mut self, term: TermId) -> Res<Option<Algebraic>> {
        self.number(term)?.map(|number| self.exact(&number)).transpose()
    }

    pub fn truth(&mut self, term: TermId) -> Res<Option<bool>> {
        debug_assert_eq!(self.terms.sort(term), Sort::Bool);
        Ok(self.number(term)?.map(|number| number.is_true()))
    }

    pub fn sign_of(&mut self, term: TermId) -> Res<Option<Sign>> {
        self.number(term)?.map(|number| self.sign(&number)).transpose()
    }

    fn exact(&self, number: &Number) -> Res<Algebraic> {
        match number {
            Number::Rational(value) => Ok(value.clone().into()),
            Number::Symbolic(num, den) => match num.as_var().filter(|_| den.is_one()) {
                Some(var) => self.point.get(var).cloned(),
                None => self.point.quotient(num, den)?,
            }
            .ok_or(Stop::TooLarge),
        }
    }

    fn constant(&mut self, value: &Algebraic) -> Number {
        if let Some(rational) = value.rational() {
            return Number::Rational(rational.clone());
        }
        let var = *self.root_vars.entry(value.clone()).or_insert_with(|| {
            let unused = self.point.iter().last().map_or(0, |entry| entry.0 + 1);
            self.point.set(unused, value.clone());
            unused
        });
        Number::Symbolic(Poly::var(var), Poly::one())
    }

    fn number(&mut self, term: TermId) -> Res<Option<Number>> {
        if let Some(known) = self.known.get(&term) {
            return Ok(known.clone());
        }
        charge(8)?;
        let number = recurse(|| self.compute(term))?;
        if let Some(number) = number.as_ref().filter(|_| self.terms.sort(term).is_discrete()) {
            ensure(
                matches!(number, Number::Rational(value) if value.is_integer()),
                "an integer term has another value",
            )?;
        }
        if self.terms.is_shared(term) {
            self.known.insert(term, number.clone());
        }
        Ok(number)
    }

    fn compute(&mut self, term: TermId) -> Res<Option<Number>> {
        let (op, args) = (self.terms.op(term), self.terms.args(term));
        if op == Op::And || op == Op::Or {
            return self.junction(args, op == Op::Or);
        }
        if op == Op::Ite {
            return self.truth(args[0])?.map_or(Ok(None), |taken| self.number(args[if taken { 1 } else { 2 }]));
        }
        if op == Op::Exists {
            return self.quantifier(term, args[args.len() - 1]);
        }
        let mut values = Vec::with_capacity(args.len());
        for &arg in args {
            let Some(value) = self.number(arg)? else { return Ok(None) };
            values.push(value);
        }
        self.apply(term, op, &values).map(Some)
    }

    fn junction(&mut self, parts: &[TermId], deciding: bool) -> Res<Option<Number>> {
        let mut result = Some(!deciding);
        for &part in parts {
            match self.truth(part)? {
                Some(value) if value == deciding => return Ok(Some(Number::truth(value))),
                value => result = result.and(value),
            }
        }
        Ok(result.map(Number::truth))
    }

    fn quantifier(&mut self, term: TermId, body: TermId) -> Res<Option<Number>> {
        if let Some(&value) = self.decided.get(&term) {
            return Ok(Some(Number::truth(value)));
        }
        if self.truth(body)? == Some(true) {
            return Ok(Some(Number::truth(true)));
        }
        self.undecided = Some(term);
        Ok(None)
    }

    /// The value of an operator that needs all its arguments.
    #[inline(never)]
    fn apply(&mut self, term: TermId, op: Op, values: &[Number]) -> Res<Number> {
        if let Some(domain) = op.row().domain
            && !domain.signs.contains(self.sign(&values[domain.position])?)
        {
            return self.look_up(Function::Operator(op), &values[..1]);
        }
        let minus_one = Number::Rational((-1).into());
        let difference = || self.sign(&self.add(&values[0], &self.mul(&values[1], &minus_one)?)?);
        Ok(match op {
            Op::Truth(value) => Number::truth(value),
            Op::Number(_) => self.constant(self.terms.constant(term).unwrap_or(&Algebraic::ZERO)),
            Op::Symbol(_) => self.constant(&self.model.value(term)),
            Op::Apply => self.look_up(Function::Declared(self.terms.args(term)[0]), &values[1..])?,
            Op::Not => Number::truth(!values[0].is_true()),
            Op::Iff => Number::truth(values[0].is_true() == values[1].is_true()),
            Op::Compare(signs) => Number::truth(signs.contains(difference()?)),
            Op::Add => values[1..].iter().try_fold(values[0].clone(), |sum, x| self.add(&sum, x))?,
            Op::Neg => self.mul(&values[0], &minus_one)?,
            Op::Mul => values[1..].iter().try_fold(values[0].clone(), |product, x| self.mul(&product, x))?,
            Op::Div => self.mul(&values[0], &values[1].reciprocal())?,
            Op::Pow(exponent) => self.power(&values[0], exponent)?,
            Op::Root(degree) => {
                let root = self.exact(&values[0])?.root(degree)?;
                self.constant(&root.ok_or_else(|| fault("a root inside its domain has no value"))?)
            }
            Op::RootOf(index) => self.root_of(index, values)?,
            Op::ToReal => values[0].clone(),
            Op::Floor => Number::Rational(self.exact(&values[0])?.floor().into()),
            Op::IntDiv | Op::Mod => {
                let (dividend, divisor) = (self.exact(&values[0])?.floor(), self.exact(&values[1])?.floor());
                Number::Rational(euclidean(op, &dividend, &divisor).into())
            }
            Op::And | Op::Or | Op::Ite | Op::Exists => return Err(fault("a lazy operator is applied to values")),
        })
    }

    fn power(&self, base: &Number, exponent: u32) -> Res<Number> {
        let mut power = Number::Rational(Rational::ONE);
        for bit in (0..32 - exponent.leading_zeros()).rev() {
            power = self.mul(&power, &power)?;
            power = if exponent >> bit & 1 == 1 { self.mul(&power, base)? } else { power };
        }
        Ok(power)
    }

    fn root_of(&mut self, index: u32, coefficients: &[Number]) -> Res<Number> {
        let values = coefficients.iter().map(|c| self.exact(c)).collect::<Res<Vec<_>>>()?;
        let x = values.len() as Var;
        let term = |power: Var| (Monomial::power(power, 1).times(&Monomial::power(x, power)), 1.into());
        let roots = Point::from_values((0..).zip(values)).roots(&Poly::from_terms((0..x).map(term).collect()), x)?;
        Ok(self.constant(roots.unwrap_or_default().get(index as usize).unwrap_or(&Algebraic::ZERO)))
    }

    fn look_up(&mut self, function: Function, key: &[Number]) -> Res<Number> {
        self.has_left_domain = true;
        let key = key.iter().map(|arg| self.exact(arg)).collect::<Res<Vec<_>>>()?;
        Ok(self.constant(&self.model.look_up(function, &key)))
    }

    fn sign(&self, number: &Number) -> Res<Sign> {
        match number {
            Number::Rational(value) => Ok(value.sign()),
            Number::Symbolic(num, den) => Ok(self.point.sign(num)? * self.point.sign(den)?),
        }
    }

    fn add(&self, a: &Number, b: &Number) -> Res<Number> {
        if let (Number::Rational(a), Number::Rational(b)) = (a, b) {
            charge(2)?;
            return Ok(Number::Rational((a + b).within_limits()?));
        }
        let ((a, b), (c, d)) = (a.parts(), b.parts());
        if b == d {
            return self.reduced(a.add(&c), b);
        }
        let (times_b, times_d) = cofactors(&b, &d)?;
        self.reduced(a.mul(&times_b)?.add(&c.mul(&times_d)?), b.mul(&times_b)?)
    }

    fn mul(&self, a: &Number, b: &Number) -> Res<Number> {
        if let (Number::Rational(a), Number::Rational(b)) = (a, b) {
            charge(2)?;
            return Ok(Number::Rational((a * b).within_limits()?));
        }
        let ((a, b), (c, d)) = (a.parts(), b.parts());
        self.reduced(a.mul(&c)?, b.mul(&d)?)
    }

    /// Lowers the degrees by the minimal polynomials.
    fn reduced(&self, num: Poly, den: Poly) -> Res<Number> {
        let mut parts = [num, den];
        for side in 0..2 {
            for (var, degree) in parts[side].degrees().to_vec() {
                if let Some(Algebraic::Root(root)) = self.point.get(var)
                    && degree as usize >= root.poly().degree()
                {
                    let (remainder, steps) = parts[side].pseudo_remainder(&Poly::from_dense(var, root.poly()), var)?;
                    parts[side] = remainder;
                    parts[1 - side] = parts[1 - side].scale(&root.poly().lead().pow(steps)?);
                }
            }
        }
        let [num, den] = parts;
        if num.is_constant() && den.is_constant() {
            return Ok(Number::Rational(Rational::new(num.constant_term(), den.constant_term())));
        }
        let common = den.content().gcd(&num.content());
        Ok(Number::Symbolic(num.unscale(&common), den.unscale(&common)))
    }
}
