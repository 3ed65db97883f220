//! Terms as operators over arguments, for programs that learn their sorts only as they run.

use super::expression::{Expression, Head, apply, leaf};
use super::{Bool, Error, Function, Real, Sort, Term, Value};
use crate::algebra::Signs;
use crate::term::Op;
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
}

/// The operators that stand for exactly one of the solver's own.
const PLAIN: [(Operator, Op); 19] = [
    (Operator::Add, Op::Add),
    (Operator::Mul, Op::Mul),
    (Operator::Neg, Op::Neg),
    (Operator::Not, Op::Not),
    (Operator::And, Op::And),
    (Operator::Or, Op::Or),
    (Operator::Ite, Op::Ite),
    (Operator::Div, Op::Div),
    (Operator::ToReal, Op::ToReal),
    (Operator::ToInt, Op::Floor),
    (Operator::IntDiv, Op::IntDiv),
    (Operator::Mod, Op::Mod),
    (Operator::Equal, Op::Compare(Signs::EQ)),
    (Operator::Less, Op::Compare(Signs::LT)),
    (Operator::LessOrEqual, Op::Compare(Signs::LE)),
    (Operator::Greater, Op::Compare(Signs::GT)),
    (Operator::GreaterOrEqual, Op::Compare(Signs::GE)),
    (Operator::Differ, Op::Compare(Signs::NE)),
    (Operator::Exists, Op::Exists),
];

impl Operator {
    /// `None` for [`Op::Apply`], whose function is its first argument, and for the leaves that have a head of their own.
    pub(super) fn of(op: Op) -> Option<Operator> {
        let truth = |value: bool| Operator::Value(i64::from(value).into(), Sort::Bool);
        match op {
            Op::Truth(value) => Some(truth(value)),
            Op::Compare(Signs::NONE) => Some(truth(false)),
            Op::Compare(Signs::ALL) => Some(truth(true)),
            Op::Iff => Some(Operator::Equal),
            Op::Pow(exponent) => Some(Operator::Pow(exponent)),
            Op::Root(degree) => Some(Operator::Root(degree)),
            Op::RootOf(index) => Some(Operator::RootOf(index)),
            _ => PLAIN.into_iter().find(|(_, own)| *own == op).map(|(operator, _)| operator),
        }
    }

    fn op(&self) -> Option<Op> {
        match *self {
            Operator::Pow(exponent) => Some(Op::Pow(exponent)),
            Operator::RootOf(index) => Some(Op::RootOf(index)),
            _ => PLAIN.iter().find(|(own, _)| own == self).map(|&(_, op)| op),
        }
    }
}

/// Integers if all are, else reals.
fn numeric_sort(args: &[Term]) -> Sort {
    if args.iter().all(|arg| arg.sort == Sort::Int) { Sort::Int } else { Sort::Real }
}

fn common_sort(args: &[Term]) -> Sort {
    if args[0].sort == Sort::Int { numeric_sort(args) } else { args[0].sort.clone() }
}

fn converted(args: &[Term], sort: &Sort) -> Result<Vec<Expression>, Error> {
    args.iter().map(|arg| arg.clone().of_sort(sort)).collect()
}

fn value_term(value: Value, sort: Sort) -> Result<Term, Error> {
    let value = value.to_algebraic();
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
        let is_variable = |term: &Term| matches!(term.expression.parts().0, Head::Name(..));
        let all = |from: Sort, to: Sort| Ok::<_, Error>((converted(args, &from)?, to));
        let typed = match (&operator, args) {
            (Value(value, sort), []) => return value_term(value.clone(), sort.clone()),
            (Variable(name, sort), []) => return Ok(Term::var(name, sort.clone())),
            (Call(function), _) => return function.call(args),
            (Root(degree), [radicand]) => return Ok(Real::try_from(radicand.clone())?.root(*degree)?.into()),
            (Equal | Differ, [left, right]) if left.sort == Sort::Bool => {
                let same: Bool = left.equals(right)?;
                return Ok(if operator == Equal { same } else { !same }.into());
            }
            (Equal | Differ, [_, _]) => Some(all(common_sort(args), Sort::Bool)?),
            (Not, [_]) | (And | Or, _) => Some(all(Sort::Bool, Sort::Bool)?),
            (Add | Mul, [_, ..]) | (Neg | Pow(_), [_]) => Some(all(numeric_sort(args), numeric_sort(args))?),
            (Div, [_, _]) | (RootOf(_), [_, _, ..]) => Some(all(Sort::Real, Sort::Real)?),
            (ToReal, [_]) => Some(all(Sort::Int, Sort::Real)?),
            (ToInt, [_]) => Some(all(Sort::Real, Sort::Int)?),
            (IntDiv | Mod, [_, _]) => Some(all(Sort::Int, Sort::Int)?),
            (Less | LessOrEqual | Greater | GreaterOrEqual, [_, _]) => Some(all(numeric_sort(args), Sort::Bool)?),
            (Ite, [_, _, _]) => {
                let sort = common_sort(&args[1..]);
                Some(([converted(&args[..1], &Sort::Bool)?, converted(&args[1..], &sort)?].concat(), sort))
            }
            (Exists, [bound @ .., body]) if body.sort == Sort::Bool && bound.iter().all(is_variable) => {
                Some((args.iter().map(|arg| arg.expression.clone()).collect(), Sort::Bool))
            }
            _ => None,
        };
        let refusal = || Error::IllFormed(format!("{operator:?} does not take these {} arguments", args.len()));
        let (op, (args, sort)) = operator.op().zip(typed).ok_or_else(refusal)?;
        Ok(Term { expression: apply(op, args), sort })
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
        (Head::Number(value, sort), _) => (Operator::Value(Value::from_algebraic(value), sort.clone()), &[]),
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
