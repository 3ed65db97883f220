//! From S-expressions to terms: names, binders and annotations, by the solver's rules of scope and sort.

use super::constants::{rational, root_by_interval, root_by_ordering, root_obj};
use super::foreign::{Checked, Fault, is_foreign_function};
use super::limits::{charge, require, room_for};
use super::names::{Function, Names, Scope, Symbol};
use super::numbers::{Rational, words};
use super::operators::{is_indexed_operator, is_operator};
use super::sexp::{Sexp, quoted};
use super::terms::{Op, Opaque, Sort, Term, Terms};
use std::collections::{HashMap, HashSet};

type Bindings<'a> = Vec<(&'a str, Term)>;

/// Reads the terms of one command.
pub struct Elaborator<'a, 's> {
    pub terms: &'s mut Terms<'a>,
    names: &'s Names<'a>,
    /// Whether the script has integers.
    has_integers: bool,
    locals: HashMap<&'a str, Vec<Term>>,
    /// The variables of the enclosing binders, and the parameters of the function that is being defined. They ascend.
    variables: Vec<Term>,
    /// The terms that `:named` has labelled. They become the script's names if the whole command is read.
    pub labels: Scope<'a, Term>,
}

fn undeclared(name: &str) -> Fault {
    if is_foreign_function(name) { Fault::OtherTheory } else { format!("{} is not declared", quoted(name)).into() }
}

impl<'a, 's> Elaborator<'a, 's> {
    pub fn new(terms: &'s mut Terms<'a>, names: &'s Names<'a>, has_integers: bool) -> Self {
        Elaborator { terms, names, has_integers, locals: HashMap::new(), variables: vec![], labels: Scope::default() }
    }

    pub fn term_of(&mut self, sexp: &Sexp<'a>, sort: Sort) -> Checked<Term> {
        let term = self.term(sexp)?;
        Ok(self.terms.coerce(term, sort)?)
    }

    pub fn terms(&mut self, sexps: &[Sexp<'a>]) -> Checked<Vec<Term>> {
        sexps.iter().map(|sexp| self.term(sexp)).collect()
    }

    pub fn term(&mut self, sexp: &Sexp<'a>) -> Checked<Term> {
        charge(200)?;
        let Sexp::List(items) = sexp else { return self.leaf(sexp) };
        match items.split_first().ok_or("expected a term")? {
            (Sexp::Bare("let"), [bindings, body]) => self.bind_terms(bindings.list()?, body),
            (Sexp::Bare(word @ ("exists" | "forall")), [variables, body]) => {
                self.quantifier(*word == "exists", variables.list()?, body)
            }
            (Sexp::Bare("let" | "exists" | "forall"), _) => Err("a binder takes a list and one term".into()),
            (
                Sexp::Bare(
                    form @ ("!"
                    | "as"
                    | "_"
                    | "root-obj"
                    | "root-of"
                    | "root-of-with-interval"
                    | "root-of-with-ordering"),
                ),
                args,
            ) if self.names.symbols.get(form).is_none() => self.special_form(form, args),
            (Sexp::Bare("root-in"), [_, _, _]) if self.names.symbols.get("root-in").is_none() => {
                Ok(self.terms.transcendental(&[])?)
            }
            (Sexp::List(head), args) => self.qualified_application(head, args),
            (head, args) => self.application(head.symbol()?, args),
        }
    }

    fn local(&self, name: &str) -> Option<Term> {
        self.locals.get(name)?.last().copied()
    }

    #[inline(never)]
    fn leaf(&mut self, sexp: &Sexp<'a>) -> Checked<Term> {
        let name = match sexp {
            Sexp::Number(text) => return Ok(self.terms.number(text)?),
            Sexp::Text(_) | Sexp::Bits => return Err(Fault::OtherTheory),
            _ => sexp.symbol()?,
        };
        if let Some(term) = self.local(name) {
            return Ok(term);
        }
        match self.names.symbols.get(name) {
            Some(Symbol::Known(function)) => self.call(name, function, &[]),
            Some(Symbol::Foreign) => Err(Fault::OtherTheory),
            None if let Some(&term) = self.labels.get(name) => Ok(term),
            // z3 prints a conjunction or disjunction of nothing without parentheses.
            None if name == "true" || name == "and" => Ok(self.terms.boolean(Op::And, &[])?),
            None if name == "false" || name == "or" => Ok(self.terms.boolean(Op::Or, &[])?),
            None if name == "pi" || name == "real.pi" => Ok(self.terms.transcendental(&[])?),
            None => Err(undeclared(name)),
        }
    }

    /// A local name hides nothing at the head of a list, and a constant that is named like an operator does not hide it.
    fn application(&mut self, name: &str, args: &[Sexp<'a>]) -> Checked<Term> {
        match self.names.symbols.get(name) {
            Some(Symbol::Foreign) => Err(Fault::OtherTheory),
            Some(Symbol::Known(function))
                if !function.parameters.is_empty() || args.is_empty() || !is_operator(name) =>
            {
                let args = self.terms(args)?;
                self.call(name, function, &args)
            }
            _ if is_operator(name) => {
                let args = self.terms(args)?;
                Ok(self.terms.operator(name, &args, self.has_integers)?)
            }
            _ if self.local(name).is_some() => Err(format!("{} is no function", quoted(name)).into()),
            _ => Err(undeclared(name)),
        }
    }

    /// `((as f Sort) …)`, where the sort is that of the result, or `((_ f index …) …)`.
    #[inline(never)]
    fn qualified_application(&mut self, head: &[Sexp<'a>], args: &[Sexp<'a>]) -> Checked<Term> {
        match head {
            [Sexp::Bare("as"), function, sort] => {
                let (name, sort) = (function.symbol()?, self.names.sorts.read(sort)?);
                let term = self.application(name, args)?;
                Ok(self.terms.coerce(term, sort)?)
            }
            [Sexp::Bare("_"), Sexp::Bare(name), indices @ ..] if is_indexed_operator(name) => {
                let args = self.terms(args)?;
                Ok(self.terms.indexed_operator(name, indices, &args)?)
            }
            [Sexp::Bare("_"), Sexp::Bare(name), ..] => Err(undeclared(name)),
            _ => Err("expected a function".into()),
        }
    }

    #[inline(never)]
    fn call(&mut self, name: &str, Function { parameters, body }: &Function, args: &[Term]) -> Checked<Term> {
        if args.len() != parameters.len() {
            return Err(format!("{} has the wrong number of arguments", quoted(name)).into());
        }
        let mut values = Vec::new();
        for (&parameter, &arg) in parameters.iter().zip(args) {
            values.push(self.terms.coerce(arg, self.terms.sort(parameter))?);
        }
        Ok(self.terms.instantiate(*body, parameters, &values)?)
    }

    /// Reads the body with these names bound.
    fn under(&mut self, bound: &Bindings<'a>, body: &Sexp<'a>) -> Checked<Term> {
        let mut seen = HashSet::new();
        for &(name, term) in bound {
            if !seen.insert(name) {
                return Err(format!("{} is bound twice", quoted(name)).into());
            }
            self.locals.entry(name).or_default().push(term);
        }
        let result = self.term(body);
        for (name, _) in bound {
            self.locals.entry(name).or_default().pop();
        }
        result
    }

    #[inline(never)]
    fn bind_terms(&mut self, bindings: &[Sexp<'a>], body: &Sexp<'a>) -> Checked<Term> {
        let mut bound = Vec::new();
        for binding in bindings {
            let (name, term) = binding.binding()?;
            bound.push((name, self.term(term)?));
        }
        self.under(&bound, body)
    }

    /// Reads the body over a new variable for each name.
    fn abstraction(&mut self, sorted: &[(&'a str, Sort)], body: &Sexp<'a>) -> Checked<Function> {
        let (outer, mut bound) = (self.variables.len(), Vec::new());
        for &(name, sort) in sorted {
            let variable = self.terms.variable(sort)?;
            self.variables.push(variable);
            bound.push((name, variable));
        }
        let body = self.under(&bound, body);
        Ok(Function { parameters: self.variables.split_off(outer), body: body? })
    }

    /// Each parameter is `(name sort)`.
    pub fn function(&mut self, parameters: &[Sexp<'a>], body: &Sexp<'a>) -> Checked<Function> {
        let mut sorted = Vec::new();
        for parameter in parameters {
            let (name, sort) = parameter.binding()?;
            sorted.push((name, self.names.sorts.read(sort)?));
        }
        self.abstraction(&sorted, body)
    }

    #[inline(never)]
    fn quantifier(&mut self, is_existential: bool, variables: &[Sexp<'a>], body: &Sexp<'a>) -> Checked<Term> {
        let Function { parameters, body } = self.function(variables, body)?;
        self.terms.expect(body, Sort::Bool)?;
        if parameters.is_empty() {
            return Ok(body);
        }
        let exists = self.terms.boolean(Op::Opaque(Opaque::Exists), &[body])?;
        Ok(if is_existential { exists } else { self.terms.boolean(Op::Not, &[exists])? })
    }

    #[inline(never)]
    fn special_form(&mut self, form: &str, args: &[Sexp<'a>]) -> Checked<Term> {
        match (form, args) {
            ("!", [term, attributes @ ..]) => self.annotated(term, attributes),
            ("as", [term, sort]) => {
                let sort = self.names.sorts.read(sort)?;
                match term.symbol() {
                    Ok(name) if self.names.sorts.is_element(name, sort) && self.names.symbols.get(name).is_none() => {
                        Ok(self.terms.make(Op::Opaque(Opaque::Element), sort, &[])?)
                    }
                    _ => self.term_of(term, sort),
                }
            }
            ("_", [Sexp::Bare(name), ..]) => Err(undeclared(name)),
            ("root-obj", [poly, position]) => {
                let Function { parameters, body } = self.abstraction(&[("x", Sort::Real)], poly)?;
                Ok(root_obj(self.terms, body, parameters[0], position.numeral()?)?)
            }
            ("root-of", [Sexp::List(variables), poly, position]) if let [variable] = &variables[..] => {
                let poly = self.abstraction(&[(variable.symbol()?, Sort::Real)], poly)?.body;
                self.terms.expect(poly, Sort::Real)?;
                position.numeral()?;
                Ok(self.terms.make(Op::Opaque(Opaque::ParametricRoot), Sort::Real, &[poly])?)
            }
            ("root-of-with-interval" | "root-of-with-ordering", [Sexp::List(list), place @ ..])
                if let [Sexp::Bare("coeffs"), coefficients @ ..] = &list[..] =>
            {
                let (coefficients, place) = (self.terms(coefficients)?, self.terms(place)?);
                let coefficients = self.rationals(&coefficients)?;
                match (form, &self.rationals(&place)?[..]) {
                    ("root-of-with-interval", [low, high]) => {
                        Ok(root_by_interval(self.terms, &coefficients, low, high)?)
                    }
                    ("root-of-with-ordering", [position]) => Ok(root_by_ordering(self.terms, &coefficients, position)?),
                    _ => Err("a number is not described as exactly one root".into()),
                }
            }
            _ => Err(format!("this form of {form} is ill-formed").into()),
        }
    }

    fn rationals(&self, terms: &[Term]) -> Checked<Vec<Rational>> {
        let (mut numbers, mut size) = (Vec::new(), 0);
        for &term in terms {
            let number = rational(self.terms, term)?;
            size += 10 + words(number.numer()) + words(number.denom());
            room_for(size)?;
            numbers.push(number);
        }
        Ok(numbers)
    }

    fn annotated(&mut self, term: &Sexp<'a>, attributes: &[Sexp<'a>]) -> Checked<Term> {
        let term = self.term(term)?;
        attributes.first().map(Sexp::keyword).transpose()?;
        for (position, attribute) in attributes.iter().enumerate() {
            if matches!(attribute, Sexp::Keyword(":named")) {
                self.label(attributes.get(position + 1).ok_or(":named needs a name")?, term)?;
            }
        }
        Ok(term)
    }

    fn label(&mut self, name: &Sexp<'a>, term: Term) -> Checked<()> {
        let name = self.names.unused(name)?;
        if let Some(&oldest) = self.variables.first() {
            let parts = self.terms.parts(term, |part| part >= oldest)?;
            let is_open = parts.iter().any(|part| self.variables.binary_search(part).is_ok());
            require(!is_open, "a named term holds a bound variable")?;
        }
        Ok(self.labels.add(name, term)?)
    }
}
