//! The meaning of terms: a polynomial for a real one, a literal for a Boolean one.

use super::limits::{Res, charge, require};
use super::model::Model;
use super::names::Function;
use super::numbers::{Int, Signs, integer, whole};
use super::options::Undefined;
use super::point::{Point, Root};
use super::poly::{Poly, Var};
use super::problem::{Fraction, Lit, MAX_ROOT_DEGREE, Problem, Proposition, TRUE, Variable};
use super::sexp::quoted;
use super::terms::{Op, Sort, Term, Terms};
use std::collections::HashMap;

/// The variable of the polynomials by which irrational numbers are written.
pub const X: Var = usize::MAX;

const UNKNOWN: &str = "expected a constant, not a variable";

#[derive(Clone)]
pub enum Value {
    Real(Fraction),
    Bool(Lit),
}

impl Value {
    pub fn real(&self) -> Res<Fraction> {
        if let Value::Real(value) = self { Ok(value.clone()) } else { Err("expected a Real term".into()) }
    }

    pub fn truth(&self) -> Res<Lit> {
        if let Value::Bool(lit) = self { Ok(*lit) } else { Err("expected a Bool term".into()) }
    }
}

#[derive(Clone)]
pub struct Meaning {
    /// Outside an operator's domain, this rests on the operator's open value.
    pub value: Value,
    /// It is simply true unless undefined terms are excluded.
    pub has_value: Lit,
}

impl From<Fraction> for Meaning {
    fn from(number: Fraction) -> Meaning {
        Meaning { value: Value::Real(number), has_value: TRUE }
    }
}

/// The meanings of variables, and of the terms that may be needed again.
pub type Known = HashMap<Term, Meaning>;

pub struct Evaluator<'a, 't> {
    terms: &'t Terms<'a>,
    pub problem: Problem,
    /// While a model is checked, every comparison is decided at once.
    model: Option<Model<'a, 't>>,
    undefined: Undefined,
    /// Whether the model's own definition of an operator is being evaluated.
    is_outside_domain: bool,
}

impl<'a, 't> Evaluator<'a, 't> {
    pub fn new(terms: &'t Terms<'a>, model: Option<Model<'a, 't>>, undefined: Undefined) -> Res<Self> {
        Ok(Evaluator { terms, problem: Problem::new()?, model, undefined, is_outside_domain: false })
    }

    pub fn evaluate(&mut self, term: Term, known: &mut Known) -> Res<Meaning> {
        let terms = self.terms;
        if let Some(opaque) = terms.opaque(term) {
            return Err(opaque.cause().into());
        }
        for part in terms.parts(term, |part| !known.contains_key(&part))? {
            charge(200 + 50 * terms.args(part).len())?;
            let mut args = Vec::new();
            for &arg in terms.args(part) {
                // A long polynomial is dropped as soon as its only use is past.
                let meaning = if terms.is_shared(arg) { known.get(&arg).cloned() } else { known.remove(&arg) };
                args.push(meaning.ok_or(UNKNOWN)?);
            }
            let value = self.apply(terms.op(part), terms.sort(part), &args)?;
            let has_value = match self.undefined {
                Undefined::Any => TRUE,
                Undefined::Exclude => self.has_value(terms.op(part), &args)?,
            };
            known.insert(part, Meaning { value, has_value });
        }
        known.get(&term).cloned().ok_or_else(|| UNKNOWN.into())
    }

    fn apply(&mut self, op: Op, sort: Sort, args: &[Meaning]) -> Res<Value> {
        let truths = || args.iter().map(|arg| arg.value.truth()).collect::<Res<Vec<Lit>>>();
        let (truth, real) =
            (|position: usize| args[position].value.truth(), |position: usize| args[position].value.real());
        Ok(match op {
            Op::Number(text) => Value::Real(decimal(text)?),
            Op::Algebraic(position) => Value::Real(self.algebraic(position)?),
            Op::Constant(name) => self.constant(name, sort)?,
            Op::Variable(_) => return Err(UNKNOWN.into()),
            Op::Opaque(opaque) => return Err(opaque.cause().into()),
            Op::Not => Value::Bool(-truth(0)?),
            Op::And => Value::Bool(self.problem.and(truths()?)?),
            Op::Or => Value::Bool(self.problem.or(truths()?)?),
            Op::Iff => Value::Bool(self.problem.choice(truth(0)?, truth(1)?, -truth(1)?)?),
            Op::Ite if sort == Sort::Bool => Value::Bool(self.problem.choice(truth(0)?, truth(1)?, truth(2)?)?),
            Op::Ite => Value::Real(self.problem.real_choice(truth(0)?, real(1)?, real(2)?)?),
            Op::Compare(signs) => Value::Bool(self.has_sign(&real(0)?.against(&real(1)?)?, signs)?),
            Op::Add => Value::Real(sum(args)?),
            Op::Neg => Value::Real(real(0)?.negated()?),
            Op::Mul => {
                Value::Real(args[1..].iter().try_fold(real(0)?, |product, next| product.times(&next.value.real()?))?)
            }
            Op::Div => Value::Real(self.quotient(real(0)?, real(1)?)?),
            Op::Power(exponent) => Value::Real(real(0)?.power(exponent)?),
            Op::Root(degree) => Value::Real(self.radical(real(0)?, degree)?),
            Op::ToReal => Value::Real(real(0)?),
        })
    }

    pub fn has_sign(&mut self, poly: &Poly, signs: Signs) -> Res<Lit> {
        match &mut self.model {
            Some(model) => Ok(if signs.has(model.sign(poly, &self.problem, self.terms)?) { TRUE } else { -TRUE }),
            None => self.problem.atom(poly, signs),
        }
    }

    /// A proof takes an integer for a real: what no reals satisfy, no integers do.
    pub fn constant(&mut self, name: &str, sort: Sort) -> Res<Value> {
        charge(name.len())?;
        let Some(model) = &self.model else {
            return match sort {
                Sort::Bool => self.problem.literal(Proposition::Declared(name.into())).map(Value::Bool),
                _ => self.problem.value_of(Variable::Declared(name.into())).map(Value::Real),
            };
        };
        let Meaning { value, has_value } = self.evaluate(model.constant(name)?, &mut Known::new())?;
        require(has_value == TRUE, "the model gives a constant an undefined term")?;
        let fits = match (&value, sort) {
            (Value::Real(number), Sort::Int) => number.as_constant().is_some_and(|number| number.is_integer()),
            (Value::Real(_), _) => sort == Sort::Real,
            (Value::Bool(_), _) => sort == Sort::Bool,
        };
        if fits { Ok(value) } else { Err(format!("the value of {} is not of its sort", quoted(name))) }
    }

    /// A proof knows only the roots of `a·xⁿ + b`.
    fn algebraic(&mut self, position: usize) -> Res<Fraction> {
        if self.model.is_some() {
            return self.problem.value_of(Variable::Algebraic(position));
        }
        const OTHER: &str = "a number that is no radical is not supported";
        let (poly, root) = &self.terms.algebraic[position];
        poly.charge()?;
        let [(one, b), (_, a)] = poly.terms() else { return Err(OTHER.into()) };
        require(one.is_empty() && poly.degree(X) <= MAX_ROOT_DEGREE, OTHER)?;
        let radicand = Fraction::new(Poly::constant(b.magnitude().clone()), a.magnitude().clone().into())?;
        let size = self.problem.radical(radicand, poly.degree(X))?;
        let side = Point::default().compare(&mut root.clone(), &mut Root::exactly(whole(0)), X)?;
        if side.is_lt() { size.negated() } else { Ok(size) }
    }

    fn quotient(&mut self, dividend: Fraction, divisor: Fraction) -> Res<Fraction> {
        if let Some(Model { quotient: definition, .. }) = self.model
            && self.has_sign(&divisor.numerator, Signs::ZERO)? == TRUE
        {
            return self.outside_domain(definition, [dividend, divisor]);
        }
        self.problem.quotient(dividend, divisor)
    }

    fn radical(&mut self, radicand: Fraction, degree: u32) -> Res<Fraction> {
        if let Some(Model { root: definition, .. }) = self.model
            && degree.is_multiple_of(2)
            && self.has_sign(&radicand.numerator, Signs::of(-1))? == TRUE
        {
            return self.outside_domain(definition, [radicand, Fraction::constant(degree)]);
        }
        self.problem.radical(radicand, degree)
    }

    /// What the model's definition of an operator gives. Without one, and within it, the operator gives 0 there. Either
    /// way it is a function of the arguments' values. If undefined terms are excluded, nothing that counts depends on it.
    fn outside_domain(&mut self, definition: Option<&Res<Function>>, args: [Fraction; 2]) -> Res<Fraction> {
        let counts = !self.is_outside_domain && self.undefined == Undefined::Any;
        let Some(definition) = definition.filter(|_| counts) else { return Ok(Fraction::constant(0)) };
        let Function { parameters, body } = definition.as_ref().map_err(String::clone)?;
        let mut known = parameters.iter().copied().zip(args.map(Meaning::from)).collect();
        self.is_outside_domain = true;
        let meaning = self.evaluate(*body, &mut known);
        self.is_outside_domain = false;
        meaning?.value.real()
    }
}

/// By halves, so that a long sum does not take quadratic time.
fn sum(parts: &[Meaning]) -> Res<Fraction> {
    match parts {
        [] => Ok(Fraction::constant(0)),
        [only] => only.value.real(),
        _ => sum(&parts[..parts.len() / 2])?.plus(&sum(&parts[parts.len() / 2..])?),
    }
}

fn decimal(text: &str) -> Res<Fraction> {
    let (units, places) = text.split_once('.').unwrap_or((text, ""));
    let digits = integer(&format!("{units}{places}"))?;
    Fraction::new(Poly::constant(digits), Int::from(10).pow(places.len() as u32))
}
