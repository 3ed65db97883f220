//! The sorts that a script writes, declares and defines.

use super::foreign::{Checked, Fault, is_foreign_sort};
use super::limits::{Res, charge, hold, require};
use super::names::Scope;
use super::sexp::{Sexp, quoted};
use super::terms::Sort;
use std::collections::HashMap;

/// No sort of arithmetic has parts, so a defined sort is a known one or one of its own parameters.
#[derive(Clone, Copy)]
enum Body {
    Fixed(Sort),
    Parameter(usize),
    Foreign,
}

#[derive(Clone, Copy)]
pub struct Alias {
    arity: usize,
    body: Body,
}

#[derive(Default)]
pub struct Sorts<'a> {
    pub aliases: Scope<'a, Alias>,
    /// The name of each sort that was ever declared.
    declared: Vec<&'a str>,
}

impl<'a> Sorts<'a> {
    pub fn read(&self, sexp: &Sexp) -> Checked<Sort> {
        match self.body(sexp, &HashMap::new())? {
            Body::Fixed(sort) => Ok(sort),
            Body::Parameter(_) | Body::Foreign => Err(Fault::OtherTheory),
        }
    }

    fn body(&self, sexp: &Sexp, parameters: &HashMap<&str, usize>) -> Res<Body> {
        charge(200)?;
        let items = if let Sexp::List(items) = sexp { items } else { std::slice::from_ref(sexp) };
        let items = if let [Sexp::Bare("_"), indexed @ ..] = items { indexed } else { items };
        let (head, args) = items.split_first().ok_or("expected a sort")?;
        let name = head.symbol()?;
        if let (Some(&position), []) = (parameters.get(name), args) {
            return Ok(Body::Parameter(position));
        }
        let plain = |sort| Alias { arity: 0, body: Body::Fixed(sort) };
        let Alias { arity, body } = match (name, self.aliases.get(name)) {
            (_, Some(&alias)) => alias,
            ("Real", _) => plain(Sort::Real),
            ("Bool", _) => plain(Sort::Bool),
            ("Int", _) => plain(Sort::Int),
            _ if is_foreign_sort(name) => return Ok(Body::Foreign),
            _ => return Err(format!("the sort {} is not declared", quoted(name))),
        };
        if matches!(body, Body::Foreign) {
            return Ok(body);
        }
        require(args.len() == arity, "a sort has the wrong number of arguments")?;
        let args = args.iter().map(|arg| self.body(arg, parameters)).collect::<Res<Vec<Body>>>()?;
        Ok(if let Body::Parameter(position) = body { args[position] } else { body })
    }

    /// A script over the reals may give `Int` a meaning of its own, but not that of another discrete sort.
    fn add(&mut self, name: &'a str, arity: usize, body: Body) -> Res<()> {
        let hides_integers = name == "Int" && matches!(body, Body::Fixed(Sort::Int | Sort::Declared(_)));
        require(name != "Real" && name != "Bool" && !hides_integers, "a built-in sort cannot be defined")?;
        self.aliases.add(name, Alias { arity, body })
    }

    pub fn declare(&mut self, name: &'a str, arity: u64) -> Res<()> {
        if arity > 0 {
            return self.declare_foreign(name);
        }
        hold(4);
        self.declared.push(name);
        self.add(name, 0, Body::Fixed(Sort::Declared(self.declared.len() - 1)))
    }

    pub fn declare_foreign(&mut self, name: &'a str) -> Res<()> {
        self.add(name, 0, Body::Foreign)
    }

    pub fn define(&mut self, name: &'a str, parameters: &[Sexp], body: &Sexp) -> Res<()> {
        let mut positions = HashMap::new();
        for (position, parameter) in parameters.iter().enumerate() {
            positions.entry(parameter.symbol()?).or_insert(position);
        }
        self.add(name, parameters.len(), self.body(body, &positions)?)
    }

    /// Whether a model of the solver names an element of the sort so, as it does by `@U_0`.
    pub fn is_element(&self, name: &str, sort: Sort) -> bool {
        let Sort::Declared(position) = sort else { return false };
        let number = name.strip_prefix('@').and_then(|rest| rest.strip_prefix(self.declared[position]));
        let digits = number.and_then(|rest| rest.strip_prefix('_')).unwrap_or("");
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    }
}
