//! What a model says: a value for each constant, and a table for each function.

use super::{Op, Sort, TermId, Terms};
use crate::budget::{Res, charge};
use crate::symbolic::Exact;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Something whose value the theory leaves open: a declared function everywhere, an operator outside its domain.
/// There a power is a function of both its arguments, and any other operator of the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Declared(TermId),
    Operator(Op),
}

impl Function {
    /// The function that the term applies, and its arguments.
    pub fn of(terms: &Terms, term: TermId) -> Option<(Function, &[TermId])> {
        match (terms.op(term), terms.args(term)) {
            (Op::Apply, [symbol, args @ ..]) => Some((Function::Declared(*symbol), args)),
            (op, args) => op.row().domain.map(|_| (Function::Operator(op), args)),
        }
    }

    /// The arguments on which an open value depends.
    pub fn key<T>(self, args: &[T]) -> &[T] {
        if matches!(self, Function::Declared(_) | Function::Operator(Op::RealPower | Op::IntPower)) {
            args
        } else {
            &args[..1]
        }
    }

    pub fn apply(self, terms: &mut Terms, args: &[TermId]) -> TermId {
        match self {
            Function::Declared(symbol) => terms.apply(Op::Apply, &[&[symbol], args].concat()),
            Function::Operator(op) => terms.apply(op, args),
        }
    }
}

pub type Table = IndexMap<Vec<Exact>, Exact, FxBuildHasher>;
pub type Tables = IndexMap<Function, Table, FxBuildHasher>;

#[derive(PartialEq)]
pub enum Entry {
    Found(Exact),
    Missing,
    /// The key cannot be told from one of the table.
    Tied,
}

/// A function that is given by a term in its parameters.
#[derive(Clone, Debug)]
pub struct Macro {
    pub parameters: Vec<TermId>,
    pub body: TermId,
}

pub type Macros = IndexMap<TermId, Macro, FxBuildHasher>;

/// Symbols without a value are zero, or false. A Boolean is true when it is not zero.
#[derive(Clone, Debug, Default)]
pub struct Interpretation {
    pub values: FxHashMap<TermId, Exact>,
    pub tables: Tables,
    /// The functions that an axiom defines. Terms are evaluated only after `expand`.
    pub macros: Macros,
}

impl Interpretation {
    pub fn value(&self, symbol: TermId) -> Exact {
        self.values.get(&symbol).cloned().unwrap_or(Exact::ZERO)
    }

    /// The value off the table. A declared function repeats its first one, which often suits an axiom about all.
    pub fn otherwise(&self, function: Function) -> Exact {
        let table = self.tables.get(&function).filter(|_| matches!(function, Function::Declared(_)));
        table.and_then(|table| table.values().next().cloned()).unwrap_or(Exact::ZERO)
    }

    /// The table's value at the key, if it has one.
    pub fn entry(&self, function: Function, key: &[Exact]) -> Res<Entry> {
        let table = self.tables.get(&function);
        if let Some(value) = table.and_then(|table| table.get(key)) {
            return Ok(Entry::Found(value.clone()));
        }
        let is_algebraic = |key: &[Exact]| key.iter().all(|own| own.algebraic().is_some());
        for (at, value) in table.into_iter().flatten().filter(|(at, _)| !is_algebraic(key) || !is_algebraic(at)) {
            charge(5)?;
            let orders = at.iter().zip(key).map(|(a, b)| a.order(b)).collect::<Res<Vec<_>>>()?;
            if orders.iter().flatten().all(|&order| order == 0) {
                return Ok(if orders.contains(&None) { Entry::Tied } else { Entry::Found(value.clone()) });
            }
        }
        Ok(Entry::Missing)
    }

    /// The function's table as nested `ite` over these arguments.
    pub fn cases(&self, terms: &mut Terms, function: Function, key: &[TermId], sort: Sort) -> Res<TermId> {
        let otherwise = self.otherwise(function);
        let mut cases = terms.exact(&otherwise, sort);
        for (at, value) in
            self.tables.get(&function).into_iter().flatten().rev().filter(|(_, value)| **value != otherwise)
        {
            terms.charge(20)?;
            let mut conditions = Vec::new();
            for (&arg, at) in key.iter().zip(at) {
                let sort = if terms.sort(arg) == Sort::Int && !at.is_integer() { Sort::Real } else { terms.sort(arg) };
                let at = terms.exact(at, sort);
                conditions.push(terms.equal(arg, at));
            }
            let args = [terms.apply(Op::And, &conditions), terms.exact(value, sort), cases];
            cases = terms.apply(Op::Ite, &args);
        }
        Ok(cases)
    }

    /// The term with the model's values for its free symbols, except the `kept` ones, and its tables for its functions.
    /// An operator that is left, outside its domain, gives zero.
    pub fn put_in(&self, terms: &mut Terms, term: TermId, kept: &[TermId]) -> Res<TermId> {
        let mut replaced = kept.iter().map(|&symbol| (symbol, symbol)).collect();
        terms.rewrite(term, &mut replaced, &|terms, term| {
            let sort = terms.sort(term);
            if matches!(terms.op(term), Op::Symbol(_)) && terms.signature(term).is_empty() {
                return Ok(terms.exact(&self.value(term), sort));
            }
            let Some((function, args)) = Function::of(terms, term) else { return Ok(term) };
            let args = args.to_vec();
            if let Function::Declared(_) = function {
                return self.cases(terms, function, &args, sort);
            }
            if !self.tables.contains_key(&function) {
                return Ok(term);
            }
            let open = self.cases(terms, function, function.key(&args), sort)?;
            Ok(terms.or_outside(term, open))
        })
    }
}

/// The term with each call of a macro replaced by its body. The bodies must not call any.
pub fn expand(terms: &mut Terms, macros: &Macros, term: TermId) -> Res<TermId> {
    if macros.is_empty() || !terms.free_symbols(term).iter().any(|symbol| macros.contains_key(symbol)) {
        return Ok(term);
    }
    terms.rewrite(term, &mut FxHashMap::default(), &|terms, term| match Function::of(terms, term) {
        Some((Function::Declared(symbol), args)) if let Some(Macro { parameters, body }) = macros.get(&symbol) => {
            let args = args.to_vec();
            terms.instantiate(*body, parameters, &args)
        }
        _ => Ok(term),
    })
}
