//! Exact evaluation of terms under a model. It shares nothing with lowering, so it can check it.

use super::interpretation::{Entry, Function, Interpretation};
use super::{Op, Region, Sort, TermId, Terms, that};
use crate::algebra::{Algebraic, Int, Monomial, Point, Poly, Rational, Sign, Var};
use crate::budget::{Res, Stop, charge, ensure, fault, recurse};
use crate::symbolic::{Exact, Expr};
use rustc_hash::FxHashMap;

/// Irrational values stay quotients of polynomials in the model's roots, so that only signs are computed.
#[derive(Clone)]
enum Number {
    Rational(Rational),
    Symbolic(Poly, Poly),
}

#[derive(Clone)]
enum Value {
    Number(Number),
    /// It has a value and no choices.
    Closed(Expr),
}

impl Value {
    fn is_true(&self) -> bool {
        !matches!(self, Value::Number(number) if !number.is_true())
    }

    fn truth(value: bool) -> Value {
        Value::Number(Number::truth(value))
    }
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
    known: FxHashMap<TermId, Option<Value>>,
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

    /// `None` where the value hangs on a quantifier that the model's own witnesses do not make true, or on a tie.
    pub fn value(&mut self, term: TermId) -> Res<Option<Exact>> {
        self.evaluate(term)?.map(|value| self.exported(&value)).transpose()
    }

    pub fn truth(&mut self, term: TermId) -> Res<Option<bool>> {
        debug_assert_eq!(self.terms.sort(term), Sort::Bool);
        Ok(self.evaluate(term)?.map(|value| value.is_true()))
    }

    /// Whether the term's own operator is inside its domain.
    pub fn is_inside(&mut self, term: TermId) -> Res<Option<bool>> {
        let op = self.terms.op(term);
        let values = match op.row().domain.map(|domain| domain.region) {
            // Only the tested argument needs a value.
            Some(Region::Signs(position, _)) => {
                self.evaluate(self.terms.args(term)[position])?.map(|own| vec![own; position + 1])
            }
            Some(Region::Special) | None => self.arguments(term)?,
        };
        values.map_or(Ok(None), |values| self.admits(op, &values))
    }

    fn admits(&self, op: Op, values: &[Value]) -> Res<Option<bool>> {
        match op.row().domain.map(|domain| domain.region) {
            None => Ok(Some(true)),
            Some(Region::Signs(position, signs)) if let Value::Number(number) = &values[position] => {
                Ok(Some(signs.contains(self.sign(number)?)))
            }
            Some(_) => Ok(op.inside(&self.exprs(values)?)?.settled()?.truth()),
        }
    }

    fn exported(&self, value: &Value) -> Res<Exact> {
        match value {
            Value::Number(number) => self.exact(number).map(Exact::from),
            Value::Closed(expr) => Exact::simplest(expr),
        }
    }

    fn imported(&mut self, value: &Exact) -> Value {
        match value {
            Exact::Algebraic(value) => Value::Number(self.constant(value)),
            Exact::Closed(expr) => Value::Closed(expr.clone()),
        }
    }

    fn exprs(&self, values: &[Value]) -> Res<Vec<Expr>> {
        let root = |var| self.point.get(var).map_or_else(Expr::undefined, |root| Expr::number(root.clone()));
        let expr = |value: &Value| match value {
            Value::Closed(expr) => Ok(expr.clone()),
            Value::Number(Number::Rational(value)) => Ok(Expr::number(value.clone())),
            Value::Number(Number::Symbolic(num, den)) => Expr::of_poly(num, &root)?.div(&Expr::of_poly(den, &root)?),
        };
        values.iter().map(expr).collect()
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

    fn evaluate(&mut self, term: TermId) -> Res<Option<Value>> {
        if let Some(known) = self.known.get(&term) {
            return Ok(known.clone());
        }
        charge(8)?;
        let value = recurse(|| self.compute(term))?;
        if let Some(value) = value.as_ref().filter(|_| self.terms.sort(term).is_discrete()) {
            ensure(
                matches!(value, Value::Number(Number::Rational(value)) if value.is_integer()),
                "an integer term has another value",
            )?;
        }
        if self.terms.is_shared(term) {
            self.known.insert(term, value.clone());
        }
        Ok(value)
    }

    fn compute(&mut self, term: TermId) -> Res<Option<Value>> {
        let (op, args) = (self.terms.op(term), self.terms.args(term));
        if op == Op::And || op == Op::Or {
            return self.junction(args, op == Op::Or);
        }
        if op == Op::Ite {
            return self.truth(args[0])?.map_or(Ok(None), |taken| self.evaluate(args[if taken { 1 } else { 2 }]));
        }
        if op == Op::Exists {
            return self.quantifier(term, args[args.len() - 1]);
        }
        self.arguments(term)?.map_or(Ok(None), |values| self.apply(term, op, values))
    }

    fn arguments(&mut self, term: TermId) -> Res<Option<Vec<Value>>> {
        let mut values = Vec::with_capacity(self.terms.args(term).len());
        for &arg in self.terms.args(term) {
            let Some(value) = self.evaluate(arg)? else { return Ok(None) };
            values.push(value);
        }
        Ok(Some(values))
    }

    fn junction(&mut self, parts: &[TermId], deciding: bool) -> Res<Option<Value>> {
        let mut result = Some(!deciding);
        for &part in parts {
            match self.truth(part)? {
                Some(value) if value == deciding => return Ok(Some(Value::truth(value))),
                value => result = result.and(value),
            }
        }
        Ok(result.map(Value::truth))
    }

    fn quantifier(&mut self, term: TermId, body: TermId) -> Res<Option<Value>> {
        if let Some(&value) = self.decided.get(&term) {
            return Ok(Some(Value::truth(value)));
        }
        if self.truth(body)? == Some(true) {
            return Ok(Some(Value::truth(true)));
        }
        self.undecided = Some(term);
        Ok(None)
    }

    /// The value of an operator that needs all its arguments.
    #[inline(never)]
    fn apply(&mut self, term: TermId, op: Op, values: Vec<Value>) -> Res<Option<Value>> {
        let Some(is_inside) = self.admits(op, &values)? else { return Ok(None) };
        if !is_inside {
            return self.look_up(Function::Operator(op), &values);
        }
        if op == Op::Apply {
            return self.look_up(Function::Declared(self.terms.args(term)[0]), &values[1..]);
        }
        if let Op::Symbol(_) = op {
            return Ok(Some(self.imported(&self.model.value(term))));
        }
        if op.is_transcendental() || values.iter().any(|value| matches!(value, Value::Closed(_))) {
            return self.apply_to_closed(term, op, &self.exprs(&values)?);
        }
        let numbers: Vec<Number> = values
            .into_iter()
            .filter_map(|value| if let Value::Number(number) = value { Some(number) } else { None })
            .collect();
        match self.apply_to_numbers(term, op, &numbers) {
            // A root whose polynomial is past the limits can still be enclosed.
            Err(Stop::TooLarge) if matches!(op, Op::Root(_)) => {
                self.apply_to_closed(term, op, &self.exprs(&[Value::Number(numbers[0].clone())])?)
            }
            number => Ok(Some(Value::Number(number?))),
        }
    }

    fn apply_to_closed(&mut self, term: TermId, op: Op, args: &[Expr]) -> Res<Option<Value>> {
        if let Op::Compare(signs) = op {
            return Ok(args[0].order(&args[1])?.map(|sign| Value::truth(signs.contains(sign))));
        }
        if let Op::RootOf(index) = op {
            let Some(coefficients) = args.iter().map(Expr::to_algebraic).collect::<Res<Option<Vec<_>>>>()? else {
                return Ok(None);
            };
            let coefficients: Vec<Number> = coefficients.iter().map(|own| self.constant(own)).collect();
            return Ok(Some(Value::Number(self.root_of(index, &coefficients)?)));
        }
        let expr = self.terms.solution(term).map_or_else(|| op.value(args)?.settled(), |own| Ok(own.clone()))?;
        Ok((!expr.has_choice() && !expr.is_undefined()).then(|| self.imported(&expr.into())))
    }

    fn apply_to_numbers(&mut self, term: TermId, op: Op, values: &[Number]) -> Res<Number> {
        let minus_one = Number::Rational((-1).into());
        let difference = || self.sign(&self.add(&values[0], &self.mul(&values[1], &minus_one)?)?);
        Ok(match op {
            Op::Truth(value) => Number::truth(value),
            Op::Number(_) => self.constant(self.terms.constant(term).unwrap_or(&Algebraic::ZERO)),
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
            Op::And | Op::Or | Op::Exists | that!(give_any_sort) | that!(are_transcendental) => {
                return Err(fault("an operator is applied to numbers that needs more"));
            }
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

    fn look_up(&mut self, function: Function, args: &[Value]) -> Res<Option<Value>> {
        self.has_left_domain = true;
        let key = function.key(args).iter().map(|arg| self.exported(arg)).collect::<Res<Vec<_>>>()?;
        Ok(match self.model.entry(function, &key)? {
            Entry::Found(value) => Some(self.imported(&value)),
            Entry::Missing => Some(self.imported(&self.model.otherwise(function))),
            Entry::Tied => None,
        })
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
