//! Declared and defined names, in the order in which they came.

use crate::term::{Sort, TermId, Terms, is_built_in};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Declared,
    Defined,
    Named,
    /// Declared or defined with something that is not supported.
    Unsupported,
}

#[derive(Clone)]
pub struct Definition {
    pub origin: Origin,
    pub parameters: Vec<TermId>,
    /// For a declared function, its symbol.
    pub body: TermId,
    /// What using an unsupported name runs into.
    pub refusal: Option<Box<str>>,
}

impl Definition {
    pub fn arity(&self, terms: &Terms) -> usize {
        self.parameters.len() + terms.signature(self.body).len()
    }
}

/// A defined sort is a known one, or one of its own parameters.
#[derive(Clone, Copy)]
pub enum SortBody {
    Fixed(Sort),
    Parameter(usize),
    /// A sort of this kind, in the plural.
    Unsupported(&'static str),
}

#[derive(Default)]
pub struct Names {
    pub symbols: IndexMap<String, Definition, FxBuildHasher>,
    /// Each with its number of parameters.
    pub sorts: IndexMap<String, (usize, SortBody), FxBuildHasher>,
}

impl Names {
    pub fn with_origin(&self, origin: Origin) -> impl Iterator<Item = (&str, TermId)> {
        let own = self.symbols.iter().filter(move |(_, definition)| definition.origin == origin);
        own.map(|(name, definition)| (name.as_str(), definition.body))
    }

    pub fn add(&mut self, name: &str, origin: Origin, body: TermId) {
        self.symbols.insert(name.into(), Definition { origin, parameters: vec![], body, refusal: None });
    }

    /// The constant or function of this name and these sorts, which is declared if it is new. A program may use one name with two
    /// sorts, or one that no script could declare; scripts then know it by a variant.
    pub fn symbol(&mut self, terms: &mut Terms, name: &str, arguments: &[Sort], sort: Sort) -> TermId {
        let mut key = name.replace(['|', '\\'], "_");
        loop {
            match self.symbols.get(&key) {
                Some(Definition { origin, parameters, body, refusal }) => {
                    let is_same_name =
                        if *origin == Origin::Declared { terms.name(*body) == name } else { key == name };
                    if is_same_name
                        && parameters.is_empty()
                        && refusal.is_none()
                        && (terms.signature(*body), terms.sort(*body)) == (arguments, sort)
                    {
                        return *body;
                    }
                }
                None if is_built_in(&key) => {}
                None => break,
            }
            key.push('!');
        }
        let symbol = terms.function(name, arguments, sort);
        self.add(&key, Origin::Declared, symbol);
        symbol
    }

    /// The declared sort of this name, which is declared if it is new.
    pub fn sort(&mut self, terms: &mut Terms, name: &str) -> Sort {
        let mut key = name.replace(['|', '\\'], "_");
        loop {
            match self.sorts.get(&key) {
                Some(&(0, SortBody::Fixed(sort @ Sort::Declared(_)))) => return sort,
                None if !["Bool", "Real", "Int"].contains(&key.as_str()) => break,
                _ => key.push('!'),
            }
        }
        let sort = terms.declare_sort(&key);
        self.sorts.insert(key, (0, SortBody::Fixed(sort)));
        sort
    }
}
