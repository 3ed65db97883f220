//! From S-expressions to sort-checked terms: names, binders and annotations.

use super::error::{Checked, Fault, quoted, suggestion};
use super::open_values::{Mark, completes_division, is_of_model_with_powers};
use super::operators::{self, Argument, Operators};
use super::sexp::Sexp;
use super::token::Kind;
use super::unsupported::function_kind;
use super::{constants, sorts};
use crate::algebra::{Int, Rational, Signs};
use crate::budget::recurse;
use crate::context::{Definition, Names, Origin};
use crate::quantifiers::only_solution;
use crate::term::{Binder, Function, Op, Sort, TermId, Terms, is_built_in};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub struct Elaborator<'a, 's> {
    pub terms: &'s mut Terms,
    names: &'s Names,
    locals: FxHashMap<&'a str, SmallVec<[TermId; 2]>>,
    /// The variables of the enclosing quantifiers and the parameters of the function being defined.
    variables: Vec<TermId>,
    /// The terms that `:named` has labelled.
    pub labels: IndexMap<&'a str, TermId, FxBuildHasher>,
}

impl<'a, 's> Elaborator<'a, 's> {
    pub fn new(terms: &'s mut Terms, names: &'s Names, command: Sexp) -> Self {
        terms.begin_expansion(4 * command.node_count());
        Elaborator { terms, names, locals: FxHashMap::default(), variables: vec![], labels: IndexMap::default() }
    }

    pub fn term_of(&mut self, sexp: Sexp<'a>, sort: Sort) -> Checked<TermId> {
        let term = self.term(sexp)?;
        operators::check_sort(self.terms, sexp, term, sort)?;
        Ok(self.terms.coerce(term, sort))
    }

    pub fn each(&mut self, sexps: &[Sexp<'a>]) -> Checked<Vec<TermId>> {
        sexps.iter().map(|&sexp| self.term(sexp)).collect()
    }

    pub fn term(&mut self, sexp: Sexp<'a>) -> Checked<TermId> {
        self.terms.charge(10)?;
        let Some(head) = sexp.children().next() else { return self.leaf(sexp) };
        recurse(|| match if head.kind() == Kind::Symbol { head.source() } else { "" } {
            "let" => self.binder(sexp, None),
            "exists" => self.binder(sexp, Some(true)),
            "forall" => self.binder(sexp, Some(false)),
            "!"
            | "as"
            | "_"
            | "root-obj"
            | "root-in"
            | "root-of"
            | "root-of-with-interval"
            | "root-of-with-ordering"
                if !self.names.symbols.contains_key(head.source()) =>
            {
                self.special_form(sexp, head.source())
            }
            _ => self.application(sexp, head),
        })
    }

    #[inline(never)]
    fn leaf(&mut self, sexp: Sexp<'a>) -> Checked<TermId> {
        let name = match sexp.kind() {
            Kind::Number => {
                let sort = if sexp.source().contains('.') { Sort::Real } else { Sort::Int };
                return Ok(self.terms.value(sexp.number(), sort));
            }
            Kind::String => return Err(sexp.unsupported("string literals are not supported: there are no strings")),
            Kind::BitLiteral => {
                return Err(sexp
                    .unsupported(format!("bit-vector literals such as {} are not supported", quoted(sexp.source()))));
            }
            _ => sexp.as_symbol().ok_or_else(|| sexp.expected("a term"))?,
        };
        if let Some(&term) = self.locals.get(name).and_then(|terms| terms.last()) {
            return Ok(term);
        }
        match self.names.symbols.get(name) {
            Some(definition) => self.call(sexp, name, definition, &[]),
            None if let Some(&term) = self.labels.get(name) => Ok(term),
            None if name == "true" || name == "false" => Ok(self.terms.truth(name == "true")),
            // z3 prints a conjunction or disjunction of nothing without parentheses.
            None if name == "and" || name == "or" => Ok(self.terms.truth(name == "and")),
            None if Op::Pi.row().names.contains(&name) => Ok(self.terms.apply(Op::Pi, &[])),
            None if is_built_in(name) || Op::plain().any(|op| op.is_transcendental() && op.name() == name) => {
                Err(sexp.fault(format!("{} needs arguments, as in ({name} …)", quoted(name))))
            }
            None => Err(self.unknown(sexp, name, ["true", "false", "real.pi"])),
        }
    }

    fn unknown(&self, sexp: Sexp, name: &str, built_in: impl IntoIterator<Item = &'a str>) -> Fault {
        if let Some(fault) = foreign(sexp, name) {
            return fault;
        }
        let locals = self.locals.iter().filter(|entry| !entry.1.is_empty()).map(|entry| *entry.0);
        let known =
            self.names.symbols.keys().map(String::as_str).chain(locals.chain(built_in).map(|name| -> &str { name }));
        sexp.fault(format!("{} is not declared{}", quoted(name), suggestion(name, known)))
    }

    fn application(&mut self, sexp: Sexp<'a>, head: Sexp<'a>) -> Checked<TermId> {
        if head.kind() == Kind::List {
            return self.qualified_application(sexp, head);
        }
        self.check_head(head)?;
        let args = self.arguments(sexp)?;
        let name = head.symbol()?;
        match self.names.symbols.get(name) {
            // A constant that is named like an operator does not hide it, so printed terms always read back.
            Some(definition)
                if definition.arity(self.terms) > 0 || args.is_empty() || !operators::is_operator(name) =>
            {
                self.call(sexp, name, definition, &args)
            }
            _ => Operators { terms: self.terms, names: self.names }.apply(sexp, name, &args),
        }
    }

    fn arguments(&mut self, sexp: Sexp<'a>) -> Checked<Vec<Argument<'a>>> {
        sexp.children().skip(1).map(|arg| Ok((arg, self.term(arg)?))).collect()
    }

    /// `((as f Sort) …)`, where the sort is that of the result, or `((_ f index …) …)`.
    #[inline(never)]
    fn qualified_application(&mut self, sexp: Sexp<'a>, head: Sexp<'a>) -> Checked<TermId> {
        match &head.list("a function")?[..] {
            &[keyword, function, sort] if keyword.source() == "as" && function.kind() != Kind::List => {
                let sort = sorts::sort(self.names, sort)?;
                let term = self.application(sexp, function)?;
                operators::check_sort(self.terms, sexp, term, sort)?;
                Ok(self.terms.coerce(term, sort))
            }
            [keyword, name, indices @ ..]
                if keyword.source() == "_" && operators::is_indexed_operator(name.source()) =>
            {
                let args = self.arguments(sexp)?;
                Operators { terms: self.terms, names: self.names }.apply_indexed(sexp, name.source(), indices, &args)
            }
            [keyword, name, ..]
                if keyword.source() == "_"
                    && let Some(fault) = foreign(*name, name.source()) =>
            {
                Err(fault)
            }
            _ => Err(head.expected("a supported function")),
        }
    }

    #[inline(never)]
    fn check_head(&self, head: Sexp<'a>) -> Checked<()> {
        let name = head.as_symbol().ok_or_else(|| head.expected("a supported function"))?;
        match self.names.symbols.get(name) {
            Some(definition) => check_supported(head, name, definition),
            None if operators::is_operator(name) => Ok(()),
            None if self.locals.get(name).is_some_and(|terms| !terms.is_empty()) => {
                Err(head.fault(format!("{} is a variable, not a function", quoted(name))))
            }
            None => Err(self.unknown(head, name, operators::names().chain(["let", "exists", "forall"]))),
        }
    }

    #[inline(never)]
    fn call(&mut self, sexp: Sexp, name: &str, definition: &Definition, args: &[Argument]) -> Checked<TermId> {
        check_supported(sexp, name, definition)?;
        let arity = definition.arity(self.terms);
        if let (2, [first, second, rest @ ..], "/" | "div") = (arity, args, name)
            && !rest.is_empty()
        {
            // A model redefines these with two arguments, and they still associate to the left.
            let start = self.call(sexp, name, definition, &[*first, *second])?;
            return rest.iter().try_fold(start, |left, &next| self.call(sexp, name, definition, &[(sexp, left), next]));
        }
        if args.len() != arity {
            let plural = if arity == 1 { "" } else { "s" };
            return Err(sexp.fault(format!("{} takes {arity} argument{plural}, not {}", quoted(name), args.len())));
        }
        let is_marked = definition.origin == Origin::Defined
            && self.terms.sort(definition.body).is_numeric()
            && is_of_model_with_powers(self.terms, self.names, name);
        if args.is_empty() {
            return Ok(if is_marked { Mark::Variable.on(self.terms, definition.body) } else { definition.body });
        }
        let declared = self.terms.signature(definition.body).iter().copied();
        let sorts = definition.parameters.iter().map(|&parameter| self.terms.sort(parameter)).chain(declared);
        let mut values = Vec::new();
        for (sort, &(arg, term)) in sorts.collect::<Vec<_>>().into_iter().zip(args) {
            operators::check_sort(self.terms, arg, term, sort)?;
            values.push(self.terms.coerce(term, sort));
        }
        Ok(match definition.origin {
            Origin::Declared => Function::Declared(definition.body).apply(self.terms, &values),
            _ => {
                let value = self.terms.instantiate(definition.body, &definition.parameters, &values)?;
                match values[..] {
                    _ if !is_marked => value,
                    [_, divisor] if completes_division(self.terms, definition) => {
                        let choice =
                            [self.terms.has_sign(divisor, Signs::EQ), Mark::OpenValue.on(self.terms, value), value];
                        self.terms.apply(Op::Ite, &choice)
                    }
                    _ => Mark::Variable.on(self.terms, value),
                }
            }
        })
    }

    /// `(as @U_0 U)`, an element of a declared sort as a model names it.
    fn element(&mut self, name: Sexp, sort: Sort) -> Option<TermId> {
        let name = name
            .as_symbol()
            .filter(|name| matches!(sort, Sort::Declared(_)) && !self.names.symbols.contains_key(*name))?;
        let number = name.strip_prefix('@')?.strip_prefix(self.terms.sort_name(sort))?.strip_prefix('_')?;
        let number = Int::from(number.parse::<num_bigint::BigUint>().ok().map(num_bigint::BigInt::from)?);
        Some(self.terms.value(Rational::from(number), sort))
    }

    /// `let`, or a quantifier that is existential or not.
    #[inline(never)]
    fn binder(&mut self, sexp: Sexp<'a>, is_existential: Option<bool>) -> Checked<TermId> {
        let mut items = sexp.children().skip(1);
        let (Some(list), Some(body), None) = (items.next(), items.next(), items.next()) else {
            return Err(sexp.fault("a binder takes a list of bindings and one term"));
        };
        let outer_variables = self.variables.len();
        let bound = if is_existential.is_some() {
            self.bind_variables(list, Binder::Quantifier)?
        } else {
            self.bind_terms(list)?
        };
        let result = if is_existential.is_some() { self.term_of(body, Sort::Bool)? } else { self.term(body)? };
        for (name, _) in &bound {
            self.locals.entry(name).or_default().pop();
        }
        self.variables.truncate(outer_variables);
        Ok(is_existential.map_or(result, |is_existential| {
            self.terms.quantify(is_existential, bound.iter().map(|entry| entry.1), result)
        }))
    }

    fn bind_terms(&mut self, list: Sexp<'a>) -> Checked<Vec<(&'a str, TermId)>> {
        let mut bound = Vec::new();
        for binding in list.list("a list of bindings")? {
            let (name, value) = binding.binding("(name term)")?;
            bound.push((name, self.term(value)?));
        }
        self.bind(list, bound)
    }

    /// Makes and binds a symbol for each `(name sort)`.
    #[inline(never)]
    pub fn bind_variables(&mut self, list: Sexp<'a>, binder: Binder) -> Checked<Vec<(&'a str, TermId)>> {
        let mut bound = Vec::new();
        for binding in list.list("a list of sorted variables")? {
            let (name, sort) = binding.binding("(name sort)")?;
            bound.push((name, self.terms.symbol(name, sorts::sort(self.names, sort)?, binder)));
        }
        self.variables.extend(bound.iter().map(|entry| entry.1));
        self.bind(list, bound)
    }

    #[inline(never)]
    fn bind(&mut self, list: Sexp, bound: Vec<(&'a str, TermId)>) -> Checked<Vec<(&'a str, TermId)>> {
        let mut seen = FxHashSet::default();
        for &(name, term) in &bound {
            if bound.len() > 1 && !seen.insert(name) {
                return Err(list.fault(format!("{} is bound twice", quoted(name))));
            }
            self.locals.entry(name).or_default().push(term);
        }
        Ok(bound)
    }

    #[inline(never)]
    fn special_form(&mut self, sexp: Sexp<'a>, name: &str) -> Checked<TermId> {
        match (name, &sexp.list("a term")?[1..]) {
            ("!", [term, attributes @ ..]) => {
                let term = self.term(*term)?;
                attributes.first().map_or(Ok(""), |first| first.keyword())?;
                for (i, keyword) in attributes.iter().enumerate().filter(|item| item.1.source() == ":named") {
                    self.label(*attributes.get(i + 1).ok_or_else(|| keyword.fault(":named needs a name"))?, term)?;
                }
                Ok(term)
            }
            ("as", &[term, sort]) => {
                let sort = sorts::sort(self.names, sort)?;
                self.element(term, sort).map_or_else(|| self.term_of(term, sort), Ok)
            }
            ("_", [name, ..]) if let Some(fault) = foreign(*name, name.source()) => Err(fault),
            ("root-obj", &[poly, index]) => {
                let x = self.terms.symbol("x", Sort::Real, Binder::Call);
                self.locals.entry("x").or_default().push(x);
                let term = self.term_of(poly, Sort::Real)?;
                self.locals.entry("x").or_default().pop();
                let zero = self.terms.number(0);
                let equation = self.terms.apply(Op::Compare(Signs::EQ), &[term, zero]);
                constants::root_obj(self.terms, poly, equation, x, index)
            }
            ("root-in", &[sides, equations, body]) => self.root_in(sexp, sides, equations, body),
            ("root-in", _) => Err(sexp.fault("the form is (root-in ((VARIABLE LOW HIGH) …) (EQUATION …) TERM)")),
            ("root-of", &[variable, poly, index]) => {
                let [name] = variable.list("(VARIABLE)")?[..] else { return Err(variable.expected("(VARIABLE)")) };
                let x = self.terms.symbol(name.symbol()?, Sort::Real, Binder::Call);
                self.locals.entry(name.symbol()?).or_default().push(x);
                let term = self.term_of(poly, Sort::Real)?;
                self.locals.entry(name.symbol()?).or_default().pop();
                constants::parametric_root(self.terms, (poly, term), x, index)
            }
            ("root-of-with-interval" | "root-of-with-ordering", [coefficients, place @ ..]) => {
                let items = coefficients.list("(coeffs …)")?;
                let Some((_, items)) = items.split_first().filter(|split| split.0.source() == "coeffs") else {
                    return Err(coefficients.expected("(coeffs …)"));
                };
                let mut numbers = Vec::new();
                for &item in items.iter().chain(place) {
                    let term = self.term(item)?;
                    numbers.push(constants::constant(self.terms, item, term)?);
                }
                constants::root_of(self.terms, sexp, name.ends_with("interval"), numbers.split_at(items.len()))
            }
            _ => Err(sexp.fault(format!("{} is not a supported term", quoted(sexp.source())))),
        }
    }

    /// The body at the one solution of the equations in the box.
    fn root_in(&mut self, sexp: Sexp<'a>, sides: Sexp<'a>, equations: Sexp<'a>, body: Sexp<'a>) -> Checked<TermId> {
        let (mut bound, mut ends) = (Vec::new(), Vec::new());
        for side in sides.list("a list of (VARIABLE LOW HIGH)")? {
            let [name, low, high] = side.list("(VARIABLE LOW HIGH)")?[..] else {
                return Err(side.expected("(VARIABLE LOW HIGH)"));
            };
            let mut end = |end: Sexp<'a>| self.term(end).and_then(|term| constants::constant(self.terms, end, term));
            ends.push((end(low)?, end(high)?));
            bound.push((name.symbol()?, self.terms.symbol(name.symbol()?, Sort::Real, Binder::Call)));
        }
        let bound = self.bind(sides, bound)?;
        let equation = |own: Sexp<'a>| self.term_of(own, Sort::Bool);
        let equations =
            equations.list("a list of equations")?.into_iter().map(equation).collect::<Checked<Vec<_>>>()?;
        let body = self.term_of(body, Sort::Real)?;
        for (name, _) in &bound {
            self.locals.entry(name).or_default().pop();
        }
        let unknowns: Vec<TermId> = bound.into_iter().map(|(_, symbol)| symbol).collect();
        let values = only_solution(self.terms, (&unknowns, ends), &equations)?.map_err(|cause| sexp.fault(cause))?;
        let solution: Vec<TermId> = values.iter().map(|value| self.terms.exact(value, Sort::Real)).collect();
        Ok(self.terms.instantiate(body, &unknowns, &solution)?)
    }

    fn label(&mut self, sexp: Sexp<'a>, term: TermId) -> Checked<()> {
        let name = check_new_name(self.names, sexp)?;
        if !self.variables.is_empty()
            && self.terms.free_symbols(term).iter().any(|symbol| self.variables.contains(symbol))
        {
            return Err(sexp.fault("a named term cannot hold bound variables"));
        }
        if self.labels.insert(name, term).is_some() {
            return Err(sexp.fault(format!("the name {} is given twice", quoted(name))));
        }
        Ok(())
    }
}

/// The fault of using a name of another theory.
fn foreign(sexp: Sexp, name: &str) -> Option<Fault> {
    Some(sexp.unsupported(format!("{} is not supported: there are no {}", quoted(name), function_kind(name)?)))
}

fn check_supported(sexp: Sexp, name: &str, definition: &Definition) -> Checked<()> {
    match &definition.refusal {
        Some(cause) => Err(sexp.unsupported(format!("{} cannot be used: {cause}", quoted(name)))),
        None => Ok(()),
    }
}

pub fn check_new_name<'a>(names: &Names, sexp: Sexp<'a>) -> Checked<&'a str> {
    match sexp.symbol()? {
        name if names.symbols.contains_key(name) => Err(sexp.fault(format!("{} is already declared", quoted(name)))),
        name if is_built_in(name) => Err(sexp.fault(format!("{} is built in and cannot be declared", quoted(name)))),
        name => Ok(name),
    }
}
