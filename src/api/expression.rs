//! Terms that belong to no solver. Cloning shares them.

use super::Sort;
use super::export::Export;
use crate::budget::{Res, charge, recurse};
use crate::context::Names;
use crate::symbolic::Exact;
use crate::term::{self, Binder, Op, Style, TermId, Terms};
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::Arc;

pub(super) enum Head {
    Number(Exact, Sort),
    /// A variable, or with argument sorts a function.
    Name(String, Vec<Sort>, Sort),
    Apply(Op),
}

struct ExpressionNode {
    head: Head,
    args: Vec<Expression>,
}

#[derive(Clone)]
pub struct Expression(Arc<ExpressionNode>);

/// A long chain of terms must not be dropped by recursion.
impl Drop for ExpressionNode {
    fn drop(&mut self) {
        let mut open = std::mem::take(&mut self.args);
        while let Some(Expression(node)) = open.pop() {
            if let Some(mut node) = Arc::into_inner(node) {
                open.append(&mut node.args);
            }
        }
    }
}

pub(super) fn leaf(head: Head) -> Expression {
    Expression(Arc::new(ExpressionNode { head, args: vec![] }))
}

pub(super) fn variable(name: &str, sort: Sort) -> Expression {
    leaf(Head::Name(name.into(), vec![], sort))
}

pub(super) fn apply(op: Op, args: impl IntoIterator<Item = Expression>) -> Expression {
    Expression(Arc::new(ExpressionNode { head: Head::Apply(op), args: args.into_iter().collect() }))
}

struct Translation<'a> {
    terms: &'a mut Terms,
    names: &'a mut Names,
    /// The variables of the enclosing quantifiers, innermost last.
    bound: Vec<TermId>,
    /// Shared nodes, by address, for the innermost quantifier.
    known: FxHashMap<*const ExpressionNode, TermId>,
}

impl Translation<'_> {
    fn term(&mut self, expression: &Expression) -> Res<TermId> {
        if let Some(&term) = self.known.get(&Arc::as_ptr(&expression.0)) {
            return Ok(term);
        }
        charge(10)?;
        let ExpressionNode { head, args } = &*expression.0;
        let term = match head {
            Head::Number(value, sort) => {
                let sort = self.sort(sort);
                self.terms.exact(value, sort)
            }
            Head::Name(name, arguments, sort) => self.symbol(name, arguments, sort),
            Head::Apply(Op::Root(degree)) => {
                let radicand = recurse(|| self.term(&args[0]))?;
                self.terms.root(radicand, *degree)?
            }
            Head::Apply(Op::Truth(value)) => self.terms.truth(*value),
            Head::Apply(Op::Exists) => recurse(|| self.quantifier(args))?,
            Head::Apply(op) => {
                let args = args.iter().map(|arg| recurse(|| self.term(arg))).collect::<Res<Vec<_>>>()?;
                self.terms.apply(*op, &args)
            }
        };
        self.known.insert(Arc::as_ptr(&expression.0), term);
        Ok(term)
    }

    fn sort(&mut self, sort: &Sort) -> term::Sort {
        match sort {
            Sort::Bool => term::Sort::Bool,
            Sort::Real => term::Sort::Real,
            Sort::Int => term::Sort::Int,
            Sort::Declared(name) => self.names.sort(self.terms, name),
        }
    }

    fn symbol(&mut self, name: &str, arguments: &[Sort], sort: &Sort) -> TermId {
        let (arguments, sort) = (arguments.iter().map(|sort| self.sort(sort)).collect::<Vec<_>>(), self.sort(sort));
        let is_meant = |symbol: &&TermId| self.terms.name(**symbol) == name && self.terms.sort(**symbol) == sort;
        let bound = self.bound.iter().rfind(is_meant).copied().filter(|_| arguments.is_empty());
        bound.unwrap_or_else(|| self.names.symbol(self.terms, name, &arguments, sort))
    }

    fn quantifier(&mut self, args: &[Expression]) -> Res<TermId> {
        let outer = self.bound.len();
        for arg in &args[..args.len() - 1] {
            if let Head::Name(name, _, sort) = &arg.0.head {
                let sort = self.sort(sort);
                self.bound.push(self.terms.symbol(name, sort, Binder::Quantifier));
            }
        }
        let known_outside = std::mem::take(&mut self.known);
        let body = self.term(&args[args.len() - 1])?;
        self.known = known_outside;
        Ok(self.terms.quantify(true, self.bound.split_off(outer), body))
    }
}

impl Expression {
    pub(super) fn to_term(&self, (terms, names): (&mut Terms, &mut Names)) -> Res<TermId> {
        Translation { terms, names, bound: vec![], known: FxHashMap::default() }.term(self)
    }

    pub(super) fn from_term(terms: &Terms, term: TermId) -> Expression {
        Export::new(terms, &[term]).expression(term)
    }

    pub(super) fn parts(&self) -> (&Head, &[Expression]) {
        (&self.0.head, &self.0.args)
    }

    /// Equal for clones, and for nothing else that is alive.
    pub(super) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut terms = Terms::default();
        let text = self
            .to_term((&mut terms, &mut Names::default()))
            .and_then(|term| terms.text(term, &Style::default(), &|_| None));
        f.write_str(text.as_deref().unwrap_or("<a term too long to print>"))
    }
}
