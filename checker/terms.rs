//! Terms that are sorted, free of `let` and defined functions, and made of the few operators that the solver has too.
//!
//! Each is stored once, and after its arguments. So no walk over a term needs recursion, however deep the term is.

use super::limits::{Res, charge, hold};
use super::numbers::Signs;
use super::point::Root;
use super::poly::Poly;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// A position in [`Terms`].
pub type Term = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Real,
    Int,
    /// A declared sort, by the number of its declaration.
    Declared(usize),
}

impl Sort {
    /// Whether a term of this sort may stand where the other is expected.
    pub fn fits(self, expected: Sort) -> bool {
        self == expected || (self, expected) == (Sort::Int, Sort::Real)
    }
}

/// What the checker knows the sort of, but not the value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Opaque {
    Exists,
    Function,
    Element,
    IntegerOperator,
    ParametricRoot,
    Transcendental,
    OtherTheory,
}

impl Opaque {
    pub fn cause(self) -> &'static str {
        match self {
            Opaque::Exists => "quantifiers are not supported",
            Opaque::Function => "declared functions are not supported",
            Opaque::Element => "declared sorts are not supported",
            Opaque::IntegerOperator => "div, mod, to_int and their kin are not supported",
            Opaque::ParametricRoot => "root-of is not supported",
            Opaque::Transcendental => "transcendental functions are not supported",
            Opaque::OtherTheory => "theories other than arithmetic are not supported",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Op<'a> {
    /// A numeral or a decimal, as it was written.
    Number(&'a str),
    /// A position in `Terms::algebraic`.
    Algebraic(usize),
    /// A declared constant. A name is enough, since no assertion outlives a declaration that it uses.
    Constant(&'a str),
    /// A parameter or a bound variable. No two have the same number.
    Variable(usize),
    Not,
    /// Without arguments, this is `true`.
    And,
    /// Without arguments, this is `false`.
    Or,
    Iff,
    Ite,
    Add,
    Neg,
    Mul,
    Div,
    Power(u32),
    Root(u32),
    ToReal,
    /// The first argument minus the second has one of these signs.
    Compare(Signs),
    Opaque(Opaque),
}

#[derive(PartialEq, Eq, Hash)]
struct Node<'a> {
    op: Op<'a>,
    sort: Sort,
    args: Box<[Term]>,
}

struct Entry<'a> {
    node: Rc<Node<'a>>,
    /// The first opaque thing within the term.
    opaque: Option<Opaque>,
    /// How often the term is an argument.
    uses: u8,
}

#[derive(Default)]
pub struct Terms<'a> {
    entries: Vec<Entry<'a>>,
    positions: HashMap<Rc<Node<'a>>, Term>,
    /// The numbers that were written as a root of a polynomial.
    pub algebraic: Vec<(Poly, Root)>,
}

impl<'a> Terms<'a> {
    pub fn op(&self, term: Term) -> Op<'a> {
        self.entries[term].node.op
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.entries[term].node.sort
    }

    pub fn args(&self, term: Term) -> &[Term] {
        &self.entries[term].node.args
    }

    pub fn opaque(&self, term: Term) -> Option<Opaque> {
        self.entries[term].opaque
    }

    pub fn is_shared(&self, term: Term) -> bool {
        self.entries[term].uses > 1
    }

    pub fn all(&self) -> std::ops::Range<Term> {
        0..self.entries.len()
    }

    pub fn make(&mut self, op: Op<'a>, sort: Sort, args: &[Term]) -> Res<Term> {
        charge(200 + 10 * args.len())?;
        match (op, args) {
            (Op::And | Op::Or, &[only]) => return Ok(only),
            (Op::Not, &[only]) if self.op(only) == Op::Not => return Ok(self.args(only)[0]),
            _ => {}
        }
        let node = Node { op, sort, args: args.into() };
        if let Some(&known) = self.positions.get(&node) {
            return Ok(known);
        }
        let opaque = match (op, sort) {
            (Op::Opaque(own), _) => Some(own),
            (_, Sort::Declared(_)) => Some(Opaque::Element),
            _ => args.iter().find_map(|&arg| self.opaque(arg)),
        };
        for &arg in args {
            self.entries[arg].uses = self.entries[arg].uses.saturating_add(1);
        }
        // This leaves room for the term's place in a walk, and among the known values.
        hold(30 + args.len());
        let node = Rc::new(node);
        self.positions.insert(node.clone(), self.entries.len());
        self.entries.push(Entry { node, opaque, uses: 0 });
        Ok(self.entries.len() - 1)
    }

    pub fn boolean(&mut self, op: Op<'a>, args: &[Term]) -> Res<Term> {
        self.make(op, Sort::Bool, args)
    }

    pub fn number(&mut self, text: &'a str) -> Res<Term> {
        self.make(Op::Number(text), if text.contains('.') { Sort::Real } else { Sort::Int }, &[])
    }

    pub fn variable(&mut self, sort: Sort) -> Res<Term> {
        self.make(Op::Variable(self.entries.len()), sort, &[])
    }

    /// The term as one of this sort, which it has to fit.
    pub fn coerce(&mut self, term: Term, sort: Sort) -> Res<Term> {
        self.expect(term, sort)?;
        if self.sort(term) == sort { Ok(term) } else { self.make(Op::ToReal, sort, &[term]) }
    }

    pub fn expect(&self, term: Term, sort: Sort) -> Res<()> {
        let expected = match sort {
            _ if self.sort(term).fits(sort) => return Ok(()),
            Sort::Bool => "a Bool term",
            Sort::Real => "a Real term",
            Sort::Int => "an Int term",
            Sort::Declared(_) => "a term of a declared sort",
        };
        Err(format!("expected {expected}"))
    }

    /// The parts of a term, each after its arguments. The walk stays out of those that are not wanted.
    pub fn parts(&self, term: Term, is_wanted: impl Fn(Term) -> bool) -> Res<Vec<Term>> {
        let (mut open, mut seen, mut parts) = (vec![term], HashSet::new(), Vec::new());
        while let Some(next) = open.pop() {
            charge(60)?;
            if is_wanted(next) && seen.insert(next) {
                parts.push(next);
                open.extend(self.args(next));
            }
        }
        parts.sort_unstable();
        Ok(parts)
    }

    /// The body of a function, with arguments of the same sorts in place of its parameters.
    pub fn instantiate(&mut self, body: Term, parameters: &[Term], args: &[Term]) -> Res<Term> {
        let Some(&oldest) = parameters.first() else { return Ok(body) };
        let mut replaced: HashMap<Term, Term> = parameters.iter().copied().zip(args.iter().copied()).collect();
        // Leaves are not made again, so a call hashes no name, however long.
        for part in self.parts(body, |part| part > oldest && !self.args(part).is_empty())? {
            let args: Vec<Term> = self.args(part).iter().map(|arg| *replaced.get(arg).unwrap_or(arg)).collect();
            replaced.insert(part, self.make(self.op(part), self.sort(part), &args)?);
        }
        Ok(*replaced.get(&body).unwrap_or(&body))
    }
}
