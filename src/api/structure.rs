//! Terms as operators over arguments, for programs that learn their sorts only as they run.

use super::expression::{Expression, Head, apply, leaf};
use super::{Bool, Error, Function, Real, Sort, Term, Value};
use crate::algebra::Signs;
use crate::term::{self, Op, Takes, Terms};
use rustc_hash::FxHashMap;

/// What a term does with its arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// A value of a sort. A Boolean's is 0 or 1, and the elements of a declared sort are numbered.
    Value(Value, Sort),
    /// The variable of this name and sort.
    Variable(String, Sort),
    /// A declared function.
    Call(Function),
    /// Negation.
    Not,
    /// The conjunction of any number of arguments.
    And,
    /// The disjunction of any number of arguments.
    Or,
    /// A condition, and two terms of any one sort.
    Ite,
    /// The sum of one or more numbers.
    Add,
    /// The negative.
    Neg,
    /// The product of one or more numbers.
    Mul,
    /// The real quotient.
    Div,
    /// As [`Real::pow`].
    Pow(u32),
    /// As [`Real::root`].
    Root(u32),
    /// The real root with this index, from 0, of the polynomial whose coefficients are the arguments, from the constant
    /// one up. It is 0 if there is none.
    RootOf(u32),
    /// An integer as a real.
    ToReal,
    /// As [`Real::to_int`].
    ToInt,
    /// As [`Int::div_euclid`](super::Int::div_euclid).
    IntDiv,
    /// As [`Int::modulo`](super::Int::modulo).
    Mod,
    /// `=`, of any one sort.
    Equal,
    /// `<`.
    Less,
    /// `≤`.
    LessOrEqual,
    /// `>`.
    Greater,
    /// `≥`.
    GreaterOrEqual,
    /// `≠`, of any one sort.
    Differ,
    /// Variables, then a body that some of their values satisfy.
    Exists,
    /// π, without arguments.
    Pi,
    /// As [`Real::exp`].
    Exp,
    /// As [`Real::log`].
    Log,
    /// As [`Real::sin`].
    Sin,
    /// As [`Real::cos`].
    Cos,
    /// As [`Real::tan`].
    Tan,
    /// As [`Real::sec`].
    Sec,
    /// As [`Real::csc`].
    Csc,
    /// As [`Real::cot`].
    Cot,
    /// As [`Real::sinh`].
    Sinh,
    /// As [`Real::cosh`].
    Cosh,
    /// As [`Real::tanh`].
    Tanh,
    /// As [`Real::asin`].
    Asin,
    /// As [`Real::acos`].
    Acos,
    /// As [`Real::atan`].
    Atan,
    /// As [`Real::asinh`].
    Asinh,
    /// As [`Real::acosh`].
    Acosh,
    /// As [`Real::atanh`].
    Atanh,
    /// As [`Real::atan2`].
    Atan2,
    /// As [`Real::powf`].
    RealPower,
    /// As [`Real::powi`].
    IntPower,
}

impl Operator {
    /// `None` for [`Op::Apply`], whose function is its first argument, and for the leaves that have a head of their own.
    pub(super) fn of(op: Op) -> Option<Operator> {
        let truth = |value: bool| Operator::Value(i64::from(value).into(), Sort::Bool);
        Some(match op {
            Op::Apply | Op::Number(_) | Op::Solution(_) | Op::Symbol(_) => return None,
            Op::Truth(value) => truth(value),
            Op::Exists => Operator::Exists,
            Op::Not => Operator::Not,
            Op::And => Operator::And,
            Op::Or => Operator::Or,
            Op::Ite => Operator::Ite,
            Op::Iff | Op::Compare(Signs::EQ) => Operator::Equal,
            Op::Compare(Signs::LT) => Operator::Less,
            Op::Compare(Signs::LE) => Operator::LessOrEqual,
            Op::Compare(Signs::GT) => Operator::Greater,
            Op::Compare(Signs::GE) => Operator::GreaterOrEqual,
            Op::Compare(Signs::NE) => Operator::Differ,
            Op::Compare(signs) => truth(signs == Signs::ALL),
            Op::Add => Operator::Add,
            Op::Neg => Operator::Neg,
            Op::Mul => Operator::Mul,
            Op::Div => Operator::Div,
            Op::Pow(exponent) => Operator::Pow(exponent),
            Op::Root(degree) => Operator::Root(degree),
            Op::RootOf(index) => Operator::RootOf(index),
            Op::ToReal => Operator::ToReal,
            Op::Floor => Operator::ToInt,
            Op::IntDiv => Operator::IntDiv,
            Op::Mod => Operator::Mod,
            Op::Pi => Operator::Pi,
            Op::Exp => Operator::Exp,
            Op::Log => Operator::Log,
            Op::Sin => Operator::Sin,
            Op::Cos => Operator::Cos,
            Op::Tan => Operator::Tan,
            Op::Sec => Operator::Sec,
            Op::Csc => Operator::Csc,
            Op::Cot => Operator::Cot,
            Op::Sinh => Operator::Sinh,
            Op::Cosh => Operator::Cosh,
            Op::Tanh => Operator::Tanh,
            Op::Asin => Operator::Asin,
            Op::Acos => Operator::Acos,
            Op::Atan => Operator::Atan,
            Op::Asinh => Operator::Asinh,
            Op::Acosh => Operator::Acosh,
            Op::Atanh => Operator::Atanh,
            Op::Atan2 => Operator::Atan2,
            Op::RealPower => Operator::RealPower,
            Op::IntPower => Operator::IntPower,
        })
    }

    fn op(&self) -> Option<Op> {
        let index = if let Operator::Pow(index) | Operator::RootOf(index) = self { *index } else { 0 };
        let relations = [Signs::EQ, Signs::LT, Signs::LE, Signs::GT, Signs::GE, Signs::NE].map(Op::Compare);
        let mut candidates = relations.into_iter().chain(Op::plain()).chain([Op::Pow(index), Op::RootOf(index)]);
        candidates.find(|&op| Operator::of(op).as_ref() == Some(self))
    }
}

/// Integers if all are, else reals.
fn numeric_sort(args: &[Term]) -> Sort {
    if args.iter().all(|arg| arg.sort == Sort::Int) { Sort::Int } else { Sort::Real }
}

fn common_sort(args: &[Term]) -> Sort {
    if args[0].sort == Sort::Int { numeric_sort(args) } else { args[0].sort.clone() }
}

fn value_term(value: Value, sort: Sort) -> Result<Term, Error> {
    let value = value.to_exact();
    if sort != Sort::Real && !value.is_integer() {
        return Err(Error::IllFormed(format!("{value} is no value of the sort {sort:?}")));
    }
    Ok(Term { expression: leaf(Head::Number(value, sort.clone())), sort })
}

impl Term {
    /// The operator over these arguments, if their number and sorts suit it. Integers among reals are converted.
    ///
    /// ```
    /// use realist::{Operator, Sort, Term};
    ///
    /// let sum = Term::apply(Operator::Add, &[Term::var("x", Sort::Real), 1.into()])?;
    /// assert_eq!(sum.to_string(), "(+ x 1.0)");
    /// assert!(Term::apply(Operator::Not, &[sum]).is_err());
    /// # Ok::<(), realist::Error>(())
    /// ```
    pub fn apply(operator: Operator, args: &[Term]) -> Result<Term, Error> {
        use Operator::*;
        match (&operator, args) {
            (Value(value, sort), []) => return value_term(value.clone(), sort.clone()),
            (Variable(name, sort), []) => return Ok(Term::var(name, sort.clone())),
            (Call(function), _) => return function.call(args),
            (Root(degree), [radicand]) => return Ok(Real::try_from(radicand.clone())?.root(*degree)?.into()),
            (Equal | Differ, [left, right]) if left.sort == Sort::Bool => {
                let same: Bool = left.equals(right)?;
                return Ok(if operator == Equal { same } else { !same }.into());
            }
            _ => {}
        }
        let refusal = || Error::IllFormed(format!("{operator:?} does not take these {} arguments", args.len()));
        let op = operator.op().filter(|op| op.row().arity.admits(args.len())).ok_or_else(refusal)?;
        let built_in = |sort| Sort::of(&Terms::default(), sort);
        let is_variable = |term: &Term| matches!(term.expression.parts().0, Head::Name(..));
        // Unlike a script, a program has to give `ToReal` an integer.
        let takes = if op == Op::ToReal { Takes::All(term::Sort::Int) } else { op.row().takes };
        let (mut typed, common) = match (takes, args) {
            (Takes::All(sort), _) => (vec![], built_in(sort)),
            (Takes::Each(sorts), _) => {
                let typed = args.iter().zip(sorts).map(|(arg, &sort)| arg.clone().of_sort(&built_in(sort)));
                (typed.collect::<Result<_, _>>()?, Sort::Real)
            }
            (Takes::Numbers, _) => (vec![], numeric_sort(args)),
            (Takes::Alike, _) => (vec![], common_sort(args)),
            (Takes::Branches, _) => (vec![args[0].clone().of_sort(&Sort::Bool)?], common_sort(&args[1..])),
            (Takes::Binders, [bound @ .., body]) if body.sort == Sort::Bool && bound.iter().all(is_variable) => {
                (bound.iter().map(|variable| variable.expression.clone()).collect(), Sort::Bool)
            }
            (Takes::Binders | Takes::Signature, _) => return Err(refusal()),
        };
        for arg in &args[typed.len()..] {
            typed.push(arg.clone().of_sort(&common)?);
        }
        Ok(Term { expression: apply(op, typed), sort: op.fixed_sort().map_or(common, built_in) })
    }

    /// All parts of the terms, each an operator with the positions of its arguments, which come before it; and the
    /// position of each term. A shared part is listed once.
    ///
    /// ```
    /// use realist::{Operator, Real, Sort, Term};
    ///
    /// let x = Real::var("x");
    /// let (parts, positions) = Term::parts(&[(&x * &x).into()]);
    /// assert_eq!(parts, [(Operator::Variable("x".into(), Sort::Real), vec![]), (Operator::Mul, vec![0, 0])]);
    /// assert_eq!(positions, [1]);
    /// ```
    pub fn parts(terms: &[Term]) -> (Vec<(Operator, Vec<usize>)>, Vec<usize>) {
        let (mut parts, mut positions) = (Vec::new(), FxHashMap::default());
        let mut open: Vec<(&Expression, bool)> = terms.iter().rev().map(|term| (&term.expression, false)).collect();
        while let Some((next, has_arguments_listed)) = open.pop() {
            if positions.contains_key(&next.address()) {
                continue;
            }
            let (operator, args) = split(next);
            if has_arguments_listed || args.is_empty() {
                parts.push((operator, args.iter().map(|arg| positions[&arg.address()]).collect()));
                positions.insert(next.address(), parts.len() - 1);
            } else {
                open.push((next, true));
                open.extend(args.iter().rev().map(|arg| (arg, false)));
            }
        }
        (parts, terms.iter().map(|term| positions[&term.expression.address()]).collect())
    }
}

fn split(expression: &Expression) -> (Operator, &[Expression]) {
    match expression.parts() {
        (Head::Number(value, sort), _) => (Operator::Value(Value::from_exact(value), sort.clone()), &[]),
        (Head::Name(name, arguments, sort), _) if arguments.is_empty() => {
            (Operator::Variable(name.clone(), sort.clone()), &[])
        }
        (Head::Name(name, arguments, sort), _) => {
            (Operator::Call(Function::new(name, arguments.clone(), sort.clone())), &[])
        }
        (Head::Apply(op), args) => match Operator::of(*op) {
            Some(truth @ Operator::Value(..)) => (truth, &[]),
            Some(operator) => (operator, args),
            None => (split(&args[0]).0, &args[1..]),
        },
    }
}
