//! A solver's own terms, statements and functions, as things that belong to no solver.

use super::expression::{Expression, Head, apply, leaf};
use super::{Bool, Error, Function, Operator, Solver, Sort, Term, Value};
use crate::budget::recurse;
use crate::context::{Context, Goal, Origin};
use crate::symbolic::Exact;
use crate::term::{self, Function as Interpreted, Interpretation, Op, TermId, Terms};
use num_rational::BigRational;
use rustc_hash::{FxHashMap, FxHashSet};

/// One entry of a solver's stack.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Statement {
    /// An assertion, and its name if it has one.
    Assert(Bool, Option<String>),
    /// An objective to make small.
    Minimize(Term),
    /// An objective to make large.
    Maximize(Term),
    /// A soft assertion, its weight, and its group as an SMT-LIB symbol.
    Soft(Bool, BigRational, String),
}

/// What a model says of a declared function, or of an operator outside its domain. There an operator is a function of
/// its first argument, or a power of both, and is zero if the model has no definition for it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Definition {
    /// What is defined.
    pub operator: Operator,
    /// Arguments, each list with its result.
    pub entries: Vec<(Vec<Value>, Value)>,
    /// The variables that stand for the arguments in `otherwise`; none if that is a value.
    pub parameters: Vec<Term>,
    /// The result at all other arguments.
    pub otherwise: Term,
}

/// Keeps shared terms shared. Outside a solver, equal names mean the same variable, so it renames a bound variable
/// that would capture another.
pub(super) struct Export<'a> {
    terms: &'a Terms,
    known: FxHashMap<TermId, Expression>,
    taken: FxHashSet<String>,
    /// The names that two symbols have.
    repeated: FxHashSet<&'a str>,
}

impl<'a> Export<'a> {
    /// For these terms and their parts.
    pub(super) fn new(terms: &'a Terms, roots: &[TermId]) -> Export<'a> {
        let parts = terms.subterms(roots, |_| false).into_iter();
        let names = parts.filter(|&part| matches!(terms.op(part), Op::Symbol(_))).map(|symbol| terms.name(symbol));
        let mut taken = FxHashSet::default();
        let repeated = names.filter(|&name| !taken.insert(name.to_owned())).collect();
        Export { terms, known: FxHashMap::default(), taken, repeated }
    }

    fn name(&self, symbol: TermId, name: String) -> Expression {
        let sort = |sort| Sort::of(self.terms, sort);
        let arguments = self.terms.signature(symbol).iter().copied().map(sort).collect();
        leaf(Head::Name(name, arguments, sort(self.terms.sort(symbol))))
    }

    fn rename(&mut self, symbol: TermId) {
        let mut name = format!("{}!{}", self.terms.name(symbol), self.taken.len());
        while !self.taken.insert(name.clone()) {
            name.push('!');
        }
        self.known.insert(symbol, self.name(symbol, name));
    }

    fn avoid_capture(&mut self, bound: &[TermId], body: TermId) {
        let terms = self.terms;
        for &symbol in bound {
            let is_namesake = |&other: &TermId| other != symbol && terms.name(other) == terms.name(symbol);
            if self.repeated.contains(terms.name(symbol)) && terms.free_symbols(body).iter().any(is_namesake) {
                self.rename(symbol);
            }
        }
    }

    pub(super) fn expression(&mut self, term: TermId) -> Expression {
        if let Some(known) = self.known.get(&term) {
            return known.clone();
        }
        let terms = self.terms;
        if let (Op::Exists, [bound @ .., body]) = (terms.op(term), terms.args(term)) {
            let unnamed: Vec<TermId> = bound.iter().copied().filter(|own| !self.known.contains_key(own)).collect();
            self.avoid_capture(&unnamed, *body);
        }
        let expression = match (terms.op(term), terms.constant(term)) {
            (_, Some(value)) => leaf(Head::Number(value.clone().into(), Sort::of(terms, terms.sort(term)))),
            _ if let Some(solution) = terms.solution(term) => leaf(Head::Number(solution.clone().into(), Sort::Real)),
            (Op::Symbol(_), _) => self.name(term, terms.name(term).into()),
            (op, _) => apply(op, terms.args(term).iter().map(|&arg| recurse(|| self.expression(arg)))),
        };
        self.known.insert(term, expression.clone());
        expression
    }

    fn term(&mut self, term: TermId) -> Term {
        Term { expression: self.expression(term), sort: Sort::of(self.terms, self.terms.sort(term)) }
    }
}

impl Solver {
    /// The assertions of all levels, then the objectives.
    pub fn statements(&self) -> Result<Vec<Statement>, Error> {
        let context = &self.interpreter.context;
        let mut roots = context.assertion_terms()?;
        for objective in context.objectives() {
            roots.push(objective.term?);
        }
        let mut export = Export::new(context.terms(), &roots);
        let mut statements = Vec::new();
        for assertion in context.assertions() {
            statements.push(Statement::Assert(Bool(export.expression(assertion.term?)), assertion.name.clone()));
        }
        for objective in context.objectives() {
            let term = export.term(objective.term?);
            statements.push(match &objective.goal {
                Goal::Minimize => Statement::Minimize(term),
                Goal::Maximize => Statement::Maximize(term),
                Goal::Soft(weight) => {
                    let weight = super::value::export(weight);
                    Statement::Soft(Bool(term.expression), weight, objective.label.clone())
                }
            });
        }
        Ok(statements)
    }
}

pub(super) fn definitions(context: &Context, model: &Interpretation) -> Vec<Definition> {
    let terms = context.terms();
    let by_table = |function: Interpreted, operator: Operator, sort: Sort| {
        let entry =
            |(key, value): (&Vec<Exact>, _)| (key.iter().map(Value::from_exact).collect(), Value::from_exact(value));
        let entries = model.tables.get(&function).into_iter().flatten().map(entry).collect();
        let otherwise = Term { expression: leaf(Head::Number(model.otherwise(function), sort.clone())), sort };
        Definition { operator, entries, parameters: vec![], otherwise }
    };
    let mut definitions = Vec::new();
    let symbols = context.names().with_origin(Origin::Declared).map(|(_, symbol)| symbol);
    for symbol in symbols.filter(|&symbol| !terms.signature(symbol).is_empty()) {
        let sort = Sort::of(terms, terms.sort(symbol));
        let arguments = terms.signature(symbol).iter().map(|&own| Sort::of(terms, own));
        let operator = Operator::Call(Function::new(terms.name(symbol), arguments, sort.clone()));
        definitions.push(match model.macros.get(&symbol) {
            None => by_table(Interpreted::Declared(symbol), operator, sort),
            Some(own) => {
                let mut export = Export::new(terms, &[&own.parameters[..], &[own.body]].concat());
                export.avoid_capture(&own.parameters, own.body);
                let parameters = own.parameters.iter().map(|&parameter| export.term(parameter)).collect();
                Definition { operator, entries: vec![], parameters, otherwise: export.term(own.body) }
            }
        });
    }
    for &function in model.tables.keys() {
        let Interpreted::Operator(op) = function else { continue };
        let sort = Sort::of(terms, op.fixed_sort().unwrap_or(term::Sort::Real));
        definitions.extend(Operator::of(op).map(|operator| by_table(function, operator, sort)));
    }
    definitions
}
