//! Hash-consed terms. Equal terms have one id, so what the input shares stays shared.

#![deny(clippy::wildcard_enum_match_arm)]

mod build;
mod evaluate;
mod exact_text;
mod infix;
mod interpretation;
mod number_text;
mod operator;
mod raise;
mod symbolic;
mod term_text;
mod undefined;

pub use evaluate::{Evaluator, euclidean};
pub use exact_text::exact_digits;
pub use interpretation::{Entry, Function, Interpretation, Macro, Macros, Tables, expand};
pub use number_text::{
    DEFAULT_PLACES, MAX_PLACES, NumberForm, is_built_in, is_symbol_byte, rational_text, string_text, symbol_text,
    value_text,
};
pub(crate) use operator::that;
pub use operator::{Arity, Gives, Op, OperatorRow, Region, Takes};
pub use term_text::{Style, free_variant, replaceable};
pub use undefined::Undefined;

use crate::algebra::{Algebraic, Rational};
use crate::budget::{Res, Stop, charge, count_ticks, recurse};
use crate::symbolic::Expr;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// The highest degree of a root, and denominator of an exponent.
pub const MAX_ROOT_DEGREE: u32 = 1000;
/// The most terms that one command may expand to.
pub const MAX_EXPANSION: usize = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Real,
    Int,
    /// A declared sort, by the symbol that holds its name. Its elements are numbered from 0.
    Declared(TermId),
}

impl Sort {
    pub fn is_numeric(self) -> bool {
        matches!(self, Sort::Real | Sort::Int)
    }

    /// Whether its values are stored as integers.
    pub fn is_discrete(self) -> bool {
        matches!(self, Sort::Int | Sort::Declared(_))
    }

    /// Whether a term of this sort may stand where the other is expected.
    pub fn fits(self, expected: Sort) -> bool {
        self == expected || (self, expected) == (Sort::Int, Sort::Real)
    }
}

/// What gives a symbol its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binder {
    Model,
    Quantifier,
    /// The call of a defined function.
    Call,
}

#[derive(PartialEq, Eq, Hash)]
struct TermNode {
    op: Op,
    args: SmallVec<[TermId; 4]>,
}

#[derive(Clone, Copy)]
struct Facts {
    sort: Sort,
    has_bound_symbol: bool,
    has_parameter: bool,
    /// Whether it holds more of the integers than numerals, which scripts over the reals write too.
    has_integer: bool,
    is_partial: bool,
    is_transcendental: bool,
    uses: u8,
}

#[derive(Default)]
pub struct Terms {
    nodes: IndexSet<TermNode, FxBuildHasher>,
    facts: Vec<Facts>,
    /// Each with its sort, and whether it is the value of a name of the sort `Int` and no mere numeral.
    numbers: IndexSet<(Algebraic, Sort, bool), FxBuildHasher>,
    /// What each `Op::Solution` stands for.
    solutions: IndexSet<Expr, FxBuildHasher>,
    names: Vec<Box<str>>,
    expansion_start: usize,
    /// The number of terms for which `has_integer` is set.
    integer_terms: usize,
    /// Whether the script has named a logic with integers, in which every numeral is one.
    pub has_integer_logic: bool,
    /// The argument sorts of the symbols that are functions.
    signatures: FxHashMap<TermId, Vec<Sort>>,
    /// The terms whose own operator may leave its domain.
    partial: Vec<TermId>,
}

impl Terms {
    fn intern(&mut self, op: Op, args: &[TermId], sort: Sort, binder: Binder) -> TermId {
        let (index, is_new) = self.nodes.insert_full(TermNode { op, args: SmallVec::from_slice(args) });
        if is_new {
            let has_bound_symbol = binder == Binder::Quantifier || args.iter().any(|&arg| self.has_bound_symbol(arg));
            let has_parameter = binder == Binder::Call || args.iter().any(|&arg| self.has_parameter(arg));
            let has_integer = (sort == Sort::Int && (matches!(op, Op::Symbol(_)) || op.fixed_sort().is_some()))
                || self.is_named_integer(op)
                || (self.integer_terms > 0 && args.iter().any(|&arg| self.facts[arg.0 as usize].has_integer));
            self.integer_terms += usize::from(has_integer);
            let may_leave_domain = self.may_leave_domain(op, args);
            let is_partial = may_leave_domain || args.iter().any(|&arg| self.is_partial(arg));
            let is_transcendental = op.is_transcendental() || args.iter().any(|&arg| self.is_transcendental(arg));
            self.facts.push(Facts {
                sort,
                has_bound_symbol,
                has_parameter,
                has_integer,
                is_partial,
                is_transcendental,
                uses: 0,
            });
            if may_leave_domain && !has_parameter {
                self.partial.push(TermId(index as u32));
            }
            for arg in args {
                let uses = &mut self.facts[arg.0 as usize].uses;
                *uses = uses.saturating_add(1);
            }
        }
        TermId(index as u32)
    }

    pub fn may_leave_domain(&self, op: Op, args: &[TermId]) -> bool {
        match op.row().domain.map(|domain| domain.region) {
            None => false,
            Some(Region::Signs(position, signs)) => {
                self.rational(args[position]).is_none_or(|value| !signs.contains(value.sign()))
            }
            Some(Region::Special) => !self.is_evidently_inside(op, args),
        }
    }

    pub fn len(&self) -> usize {
        self.facts.len()
    }

    /// Forgets all but the oldest `len` terms, whose ids will be given out again, and tells each lost symbol.
    pub fn truncate(&mut self, len: usize, mut lose: impl FnMut(TermId)) {
        while self.len() > len
            && let Some(TermNode { op, args }) = self.nodes.pop()
        {
            self.integer_terms -= usize::from(self.facts.pop().is_some_and(|facts| facts.has_integer));
            let term = TermId(self.len() as u32);
            self.partial.pop_if(|last| *last == term);
            if let Op::Number(_) = op {
                self.numbers.pop();
            } else if let Op::Solution(_) = op {
                self.solutions.pop();
            } else if let Op::Symbol(_) = op {
                self.names.pop();
                self.signatures.remove(&term);
                lose(term);
            }
            for arg in args {
                let uses = &mut self.facts[arg.0 as usize].uses;
                *uses -= u8::from(*uses < u8::MAX);
            }
        }
    }

    /// The terms that may leave the domain of their operator, whether or not anything uses them.
    pub fn partial(&self) -> &[TermId] {
        &self.partial
    }

    /// Whether the term holds an operator that may leave its domain.
    pub fn is_partial(&self, term: TermId) -> bool {
        self.facts[term.0 as usize].is_partial
    }

    /// Whether the term holds π, a transcendental function or the solution of a system.
    pub fn is_transcendental(&self, term: TermId) -> bool {
        self.facts[term.0 as usize].is_transcendental
    }

    fn has_parameter(&self, term: TermId) -> bool {
        self.facts[term.0 as usize].has_parameter
    }

    pub fn truth(&mut self, value: bool) -> TermId {
        self.intern(Op::Truth(value), &[], Sort::Bool, Binder::Model)
    }

    /// A value of any sort. A Boolean is true unless it is zero.
    pub fn value(&mut self, value: impl Into<Algebraic>, sort: Sort) -> TermId {
        let value = value.into();
        if sort == Sort::Bool {
            return self.truth(value.sign() != 0);
        }
        self.marked_number(value, sort, false)
    }

    fn marked_number(&mut self, value: Algebraic, sort: Sort, is_named: bool) -> TermId {
        let index = self.numbers.insert_full((value, sort, is_named)).0;
        self.intern(Op::Number(index as u32), &[], sort, Binder::Model)
    }

    fn is_named_integer(&self, op: Op) -> bool {
        matches!(op, Op::Number(index) if self.numbers[index as usize].2)
    }

    /// The body of a definition of the sort `Int`. Its numerals stay integers where they are used, so that a model's
    /// definitions mean what the declarations did.
    pub fn with_named_integers(&mut self, body: TermId) -> Res<TermId> {
        let mut replaced = FxHashMap::default();
        let stays = |terms: &Terms, part| {
            terms.sort(part) != Sort::Int || (terms.is_integral(part) && !terms.has_parameter(part))
        };
        for part in self.subterms(&[body], |part| stays(self, part)) {
            if stays(self, part) {
                replaced.insert(part, part);
            } else if let Some(value) = self.constant(part) {
                replaced.insert(part, self.marked_number(value.clone(), Sort::Int, true));
            }
        }
        self.rewrite(body, &mut replaced, &|_, term| Ok(term))
    }

    pub fn number(&mut self, value: impl Into<Algebraic>) -> TermId {
        self.value(value, Sort::Real)
    }

    /// A constant if there are no arguments.
    pub fn function(&mut self, name: &str, arguments: &[Sort], result: Sort) -> TermId {
        let symbol = self.symbol(name, result, Binder::Model);
        if !arguments.is_empty() {
            self.signatures.insert(symbol, arguments.into());
        }
        symbol
    }

    /// The argument sorts of a function's symbol; none for any other term.
    pub fn signature(&self, term: TermId) -> &[Sort] {
        self.signatures.get(&term).map_or(&[], Vec::as_slice)
    }

    pub fn declare_sort(&mut self, name: &str) -> Sort {
        Sort::Declared(self.symbol(name, Sort::Bool, Binder::Model))
    }

    pub fn sort_name(&self, sort: Sort) -> &str {
        match sort {
            Sort::Bool => "Bool",
            Sort::Real => "Real",
            Sort::Int => "Int",
            Sort::Declared(symbol) => self.name(symbol),
        }
    }

    /// Whether the term is an integer, and not only by its numerals.
    pub fn is_integral(&self, term: TermId) -> bool {
        self.sort(term) == Sort::Int && self.facts[term.0 as usize].has_integer
    }

    /// Whether the script means an integer by the term. Among reals, numerals alone do not.
    pub fn is_meant_as_integer(&self, term: TermId) -> bool {
        self.is_integral(term) || (self.has_integer_logic && self.sort(term) == Sort::Int)
    }

    /// The sort in which the term's value is shown. Among reals alone, a numeral is a real.
    pub fn shown_sort(&self, term: TermId) -> Sort {
        if self.sort(term) == Sort::Int && self.integer_terms == 0 && !self.has_integer_logic {
            Sort::Real
        } else {
            self.sort(term)
        }
    }

    pub fn symbol(&mut self, name: &str, sort: Sort, binder: Binder) -> TermId {
        self.names.push(name.into());
        self.intern(Op::Symbol(self.names.len() as u32 - 1), &[], sort, binder)
    }

    /// Applies an operator to arguments of the right number and sorts.
    pub fn apply(&mut self, op: Op, args: &[TermId]) -> TermId {
        match (op, args) {
            (Op::And | Op::Or, []) => return self.truth(op == Op::And),
            (Op::Add, []) => return self.number(0),
            (Op::And | Op::Or | Op::Add | Op::Mul | Op::Pow(1), &[only]) => return only,
            (Op::Not | Op::Neg, &[arg]) if self.op(arg) == op => return self.args(arg)[0],
            (Op::Neg, &[arg]) if let Some(value) = self.rational(arg) => {
                return self.marked_number((-value).into(), self.sort(arg), self.is_named_integer(self.op(arg)));
            }
            (Op::ToReal, &[arg]) if self.sort(arg) == Sort::Real => return arg,
            (Op::ToReal, &[arg]) if let Some(value) = self.constant(arg) => return self.number(value.clone()),
            (Op::Div, &[a, b]) => {
                if let (Some(a), Some(b)) = (self.rational(a), self.rational(b))
                    && !b.is_zero()
                    && a.bits() + b.bits() < 4096
                {
                    return self.number(a / b);
                }
            }
            _ => {}
        }
        let row = op.row();
        let sort = match row.gives {
            Gives::Always(sort) => sort,
            Gives::Common => self.common_sort(&args[usize::from(row.takes == Takes::Branches)..]),
            Gives::Own => self.sort(args[0]),
        };
        self.intern(op, args, sort, Binder::Model)
    }

    /// Integers among reals count as reals.
    fn common_sort(&self, args: &[TermId]) -> Sort {
        let sorts = args.iter().map(|&arg| self.sort(arg));
        sorts.reduce(|common, next| if common == next { common } else { Sort::Real }).unwrap_or(Sort::Int)
    }

    pub fn op(&self, term: TermId) -> Op {
        self.nodes[term.0 as usize].op
    }

    pub fn args(&self, term: TermId) -> &[TermId] {
        &self.nodes[term.0 as usize].args
    }

    pub fn sort(&self, term: TermId) -> Sort {
        self.facts[term.0 as usize].sort
    }

    pub fn has_bound_symbol(&self, term: TermId) -> bool {
        self.facts[term.0 as usize].has_bound_symbol
    }

    pub fn is_shared(&self, term: TermId) -> bool {
        self.facts[term.0 as usize].uses > 1
    }

    pub fn constant(&self, term: TermId) -> Option<&Algebraic> {
        if let Op::Number(index) = self.op(term) { Some(&self.numbers[index as usize].0) } else { None }
    }

    pub fn rational(&self, term: TermId) -> Option<&Rational> {
        self.constant(term)?.rational()
    }

    /// A symbol's name; empty for any other term.
    pub fn name(&self, term: TermId) -> &str {
        if let Op::Symbol(index) = self.op(term) { &self.names[index as usize] } else { "" }
    }

    /// Replaces the keys of `replaced`, which also collects the results. `adjust` sees each rebuilt term.
    /// Bound symbols are made anew, so that no two quantifiers bind the same one.
    pub fn rewrite(
        &mut self,
        term: TermId,
        replaced: &mut FxHashMap<TermId, TermId>,
        adjust: &dyn Fn(&mut Terms, TermId) -> Res<TermId>,
    ) -> Res<TermId> {
        if let Some(&result) = replaced.get(&term) {
            return Ok(result);
        }
        self.charge(20)?;
        let (op, mut args) = (self.op(term), self.args(term).to_vec());
        if op == Op::Exists {
            for &symbol in &args[..args.len() - 1] {
                let name = self.name(symbol).to_owned();
                replaced.insert(symbol, self.symbol(&name, self.sort(symbol), Binder::Quantifier));
            }
        }
        for arg in &mut args {
            *arg = recurse(|| self.rewrite(*arg, replaced, adjust))?;
        }
        let rebuilt = if args.is_empty() { term } else { self.apply(op, &args) };
        let result = adjust(self, rebuilt)?;
        replaced.insert(term, result);
        Ok(result)
    }

    /// Charges the budget in a loop that builds terms, and stops one that builds too many.
    pub fn charge(&self, work: usize) -> Res<()> {
        if self.facts.len() > self.expansion_start + MAX_EXPANSION { Err(Stop::TooLarge) } else { charge(work) }
    }

    /// Starts the count for `charge`. `written` terms were spelled out in the input and are free.
    pub fn begin_expansion(&mut self, written: usize) {
        self.expansion_start = self.facts.len() + written;
    }

    /// The symbols of the outermost existential quantifiers, and the body under them.
    pub fn prefix(&self, mut term: TermId) -> (Vec<TermId>, TermId) {
        let mut symbols = Vec::new();
        while let (Op::Exists, [bound @ .., body]) = (self.op(term), self.args(term)) {
            symbols.extend(bound);
            term = *body;
        }
        (symbols, term)
    }

    /// The roots and all their subterms, parents first, without going into those that `is_opaque` accepts.
    pub fn subterms(&self, roots: &[TermId], is_opaque: impl Fn(TermId) -> bool) -> Vec<TermId> {
        let (mut open, mut seen, mut found) =
            (Vec::from_iter(roots.iter().rev().copied()), FxHashSet::default(), vec![]);
        while let Some(next) = open.pop() {
            count_ticks(3);
            if seen.insert(next) {
                found.push(next);
                open.extend(self.args(next).iter().rev().filter(|_| !is_opaque(next)));
            }
        }
        found
    }

    /// The symbols that the term uses and does not bind, in order of appearance.
    pub fn free_symbols(&self, term: TermId) -> Vec<TermId> {
        let (mut open, mut seen, mut symbols) = (vec![term], FxHashSet::default(), Vec::new());
        while let Some(next) = open.pop() {
            match (seen.insert(next), self.op(next), self.args(next)) {
                (false, ..) => {}
                (_, Op::Symbol(_), _) => symbols.push(next),
                (_, Op::Exists, [bound @ .., body]) => {
                    seen.extend(bound);
                    open.push(*body);
                }
                (_, _, args) => open.extend(args.iter().rev()),
            }
        }
        symbols
    }
}
