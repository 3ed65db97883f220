//! The names that a script has given to terms, functions and sorts.

use super::limits::{Res, hold, require};
use super::operators::is_built_in;
use super::sexp::{Sexp, quoted};
use super::sorts::Sorts;
use super::terms::Term;
use std::collections::HashMap;

/// Names in the order in which they came, so that `pop` can take the latest back.
pub struct Scope<'a, T> {
    meanings: HashMap<&'a str, T>,
    order: Vec<&'a str>,
}

impl<T> Default for Scope<'_, T> {
    fn default() -> Self {
        Scope { meanings: HashMap::new(), order: Vec::new() }
    }
}

impl<'a, T> Scope<'a, T> {
    pub fn get(&self, name: &str) -> Option<&T> {
        self.meanings.get(name)
    }

    pub fn len(&self) -> usize {
        self.order.len()
    }

    pub fn add(&mut self, name: &'a str, meaning: T) -> Res<()> {
        if self.meanings.contains_key(name) {
            return Err(format!("the name {} is given twice", quoted(name)));
        }
        hold(20);
        self.meanings.insert(name, meaning);
        self.order.push(name);
        Ok(())
    }

    pub fn truncate(&mut self, len: usize) {
        for name in self.order.drain(len.min(self.order.len())..) {
            self.meanings.remove(name);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'a str, &T)> {
        self.order.iter().map(|&name| (name, &self.meanings[name]))
    }
}

/// A constant has no parameters. The body of a declared function is opaque.
pub struct Function {
    pub parameters: Vec<Term>,
    pub body: Term,
}

pub enum Symbol {
    Known(Function),
    /// It was declared or defined with another theory.
    Foreign,
}

impl Symbol {
    pub fn constant(body: Term) -> Symbol {
        Symbol::Known(Function { parameters: vec![], body })
    }
}

#[derive(Default)]
pub struct Names<'a> {
    pub symbols: Scope<'a, Symbol>,
    pub sorts: Sorts<'a>,
}

impl<'a> Names<'a> {
    /// A name that the script may give a meaning.
    pub fn unused(&self, sexp: &Sexp<'a>) -> Res<&'a str> {
        let name = sexp.symbol()?;
        if self.symbols.get(name).is_some() {
            return Err(format!("the name {} is given twice", quoted(name)));
        }
        require(!is_built_in(name), "a built-in name cannot be declared").map(|()| name)
    }
}
