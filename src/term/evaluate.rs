//! Exact evaluation of terms under a model. It shares nothing with lowering, so it can check it.

use super::interpretation::{Function, Interpretation};
use super::{Op, Sort, TermId, Terms};
use crate::algebra::{Algebraic, Monomial, Point, Poly, Rational, Sign, Var};
use crate::budget::{Res, Stop, charge, ensure, recurse};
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

    fn truth(value: bool) -> Option<Number> {
        Some(Number::Rational(i64::from(value).into()))
    }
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
        Ok(self.number(term)?.map(|number| !matches!(number, Number::Rational(value) if value.is_zero())))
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
        match op {
            Op::Truth(value) => Ok(Number::truth(value)),
            Op::Not => Ok(self.truth(args[0])?.and_then(|value| Number::truth(!value))),
            Op::And | Op::Or => {
                let mut result = Some(op == Op::And);
                for &arg in args {
                    match self.truth(arg)? {
                        Some(value) if value == (op == Op::Or) => return Ok(Number::truth(value)),
                        value => result = result.and(value),
                    }
                }
                Ok(result.and_then(Number::truth))
            }
            Op::Ite => self.truth(args[0])?.map_or(Ok(None), |taken| self.number(args[if taken { 1 } else { 2 }])),
            Op::Exists if let Some(&value) = self.decided.get(&term) => Ok(Number::truth(value)),
            Op::Exists if self.truth(args[args.len() - 1])? == Some(true) => Ok(Number::truth(true)),
            Op::Exists => {
                self.undecided = Some(term);
                Ok(None)
            }
            _ => {
                let mut values = Vec::with_capacity(args.len());
                for &arg in args {
                    let Some(value) = self.number(arg)? else { return Ok(None) };
                    values.push(value);
                }
                self.arithmetic(term, op, &values)
            }
        }
    }

    #[inline(never)]
    fn arithmetic(&mut self, term: TermId, op: Op, values: &[Number]) -> Res<Option<Number>> {
        let minus_one = Number::Rational((-1).into());
        Ok(Some(match (op, values) {
            (Op::Add, [first, rest @ ..]) => rest.iter().try_fold(first.clone(), |sum, x| self.add(&sum, x))?,
            (Op::Mul, [first, rest @ ..]) => rest.iter().try_fold(first.clone(), |product, x| self.mul(&product, x))?,
            (Op::Neg, [x]) => self.mul(x, &minus_one)?,
            (Op::Pow(exponent), [x]) => {
                let mut power = Number::Rational(Rational::ONE);
                for bit in (0..32 - exponent.leading_zeros()).rev() {
                    power = self.mul(&power, &power)?;
                    power = if exponent >> bit & 1 == 1 { self.mul(&power, x)? } else { power };
                }
                power
            }
            (Op::Div | Op::IntDiv | Op::Mod, [a, b]) if self.sign(b)? == 0 => {
                self.look_up(Function::Operator(op), std::slice::from_ref(a))?
            }
            (Op::IntDiv | Op::Mod, [Number::Rational(a), Number::Rational(b)]) => {
                let quotient = Rational::from((a / &b.abs()).floor());
                let remainder = a - &(&quotient * &b.abs());
                Number::Rational(if op == Op::Mod { remainder } else { &quotient * &i64::from(b.sign()).into() })
            }
            (Op::Root(degree), [a]) => match self.exact(a)?.root(degree)? {
                Some(root) => self.constant(&root),
                None => self.look_up(Function::Operator(op), values)?,
            },
            (Op::RootOf(index), _) => self.root_of(index, values)?,
            (Op::Floor, [a]) => Number::Rational(self.exact(a)?.floor().into()),
            (Op::ToReal, [a]) => a.clone(),
            (Op::Apply, [_, args @ ..]) => self.look_up(Function::Declared(self.terms.args(term)[0]), args)?,
            (Op::Div, [a, Number::Rational(b)]) => self.mul(a, &Number::Rational(b.recip()))?,
            (Op::Div, [a, Number::Symbolic(num, den)]) => self.mul(a, &Number::Symbolic(den.clone(), num.clone()))?,
            (Op::Compare(_) | Op::Iff, [a, b]) => {
                let signs = if let Op::Compare(signs) = op { signs } else { crate::algebra::Signs::EQ };
                return Ok(Number::truth(signs.contains(self.sign(&self.add(a, &self.mul(b, &minus_one)?)?)?)));
            }
            _ => self.constant(&self.terms.constant(term).cloned().unwrap_or_else(|| self.model.value(term))),
        }))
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
        if b == d { self.reduced(a.add(&c), b) } else { self.reduced(a.mul(&d)?.add(&c.mul(&b)?), b.mul(&d)?) }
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
