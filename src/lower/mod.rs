//! From terms to formulas. Real `ite`, applications, irrational constants and large shared subformulas get a
//! variable and a definition each, so the result stays about as large as the input.
//!
//! A formula cannot speak of a function at a bound variable, or bind an integer. There lowering *relaxes*: the formula
//! keeps every model of the terms and may gain some, so its `unsat` is still theirs.

#![deny(clippy::wildcard_enum_match_arm)]

mod application;
mod boolean;
mod encode;
mod normal;
mod quotients;
mod raise;
mod real;
mod translation;
mod vocabulary;

pub use application::Application;
pub use translation::Translation;
pub use vocabulary::Vocabulary;

use crate::algebra::{Fraction, Poly, Signs, Var};
use crate::budget::{Res, recurse};
use crate::formula::{Formula, Variables};
use crate::term::{Function, Sort, TermId, Terms, Undefined};
use indexmap::IndexMap;
use quotients::Quotient;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub const MAX_QUANTIFIER_DEPTH: usize = 200;

/// What `(/ a 0)` or `(sqrt -1)` means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutsideDomain {
    /// An unknown function of the first argument.
    Unknown,
    Zero,
    /// The terms come from `Undefined::Exclude`, so it has no effect on their truth.
    Irrelevant,
}

impl From<Undefined> for OutsideDomain {
    fn from(undefined: Undefined) -> OutsideDomain {
        if undefined == Undefined::Any { OutsideDomain::Unknown } else { OutsideDomain::Irrelevant }
    }
}

/// Why a formula may have more models than its terms, least grave first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relaxation {
    /// An operator may leave its domain under a quantifier.
    Operator,
    /// A declared function has a bound argument.
    Function,
    /// A transcendental function is a variable of which nothing is known.
    Transcendental,
    /// A bound variable, or a term in one, is an integer or an element of a declared sort.
    Integer,
}

#[derive(Clone)]
struct Lowered {
    formula: Formula,
    size: usize,
    depth: usize,
}

/// The top level, or the body of one existential quantifier.
#[derive(Default)]
struct Scope {
    formulas: FxHashMap<(TermId, bool), Lowered>,
    fractions: IndexMap<TermId, Fraction, FxBuildHasher>,
    vars: Vec<Var>,
    definitions: Vec<Formula>,
    /// Whether the scope is under an odd number of negations.
    is_negated: bool,
}

#[derive(Clone, Copy)]
struct Variable {
    is_top_level: bool,
    is_integer: bool,
    symbol: Option<TermId>,
}

/// What is known of the terms lowered so far. Later terms share their variables.
pub struct Lowering {
    outside_domain: OutsideDomain,
    scopes: Vec<Scope>,
    /// The keys that the top level has put in its table of formulas, oldest first.
    remembered: Vec<(TermId, bool)>,
    variables: Vec<Variable>,
    /// The variables of the declared constants and of the outermost existential ones.
    pub symbols: IndexMap<TermId, Var, FxBuildHasher>,
    pub applications: IndexMap<(Function, Vec<Fraction>), Application, FxBuildHasher>,
    pub relaxation: Option<Relaxation>,
    /// For elimination: outermost quantifiers stay, and `applications` are parameters without a definition.
    pub is_parametric: bool,
    /// Whether elements of declared sorts are kept from being negative, which only a model needs.
    pub numbers_elements: bool,
    /// Factors of divisors that are zero in no model, for as long as what is lowered next lasts.
    pub nonzero: FxHashSet<TermId>,
}

/// A state that a lowering can return to.
#[derive(Clone, Copy)]
pub struct Mark {
    pub vars: Var,
    pub symbols: usize,
    formulas: usize,
    fractions: usize,
    applications: usize,
    relaxation: Option<Relaxation>,
}

impl Default for Lowering {
    fn default() -> Lowering {
        Lowering::new(OutsideDomain::Unknown)
    }
}

impl Lowering {
    pub fn new(outside_domain: OutsideDomain) -> Lowering {
        Lowering {
            outside_domain,
            scopes: vec![Scope::default()],
            remembered: vec![],
            variables: vec![],
            symbols: IndexMap::default(),
            applications: IndexMap::default(),
            relaxation: None,
            is_parametric: false,
            numbers_elements: true,
            nonzero: FxHashSet::default(),
        }
    }

    pub fn of<'a>(&'a mut self, terms: &'a Terms) -> Pass<'a> {
        Pass {
            terms,
            to: self,
            current: 0,
            bindings: FxHashMap::default(),
            sure_if: FxHashMap::default(),
            quotients: FxHashMap::default(),
        }
    }

    /// The terms together, with their definitions.
    pub fn conjunction(&mut self, terms: &Terms, parts: &[TermId]) -> Res<Formula> {
        let parts = parts.iter().map(|&part| self.of(terms).formula(part, true)).collect::<Res<Vec<_>>>()?;
        Ok(Formula::and(parts.into_iter().chain(self.take_definitions())))
    }

    /// The definitions made since the last call. Any values of the older variables can be extended to them.
    pub fn take_definitions(&mut self) -> Vec<Formula> {
        std::mem::take(&mut self.scopes[0].definitions)
    }

    pub fn outside_domain(&self) -> OutsideDomain {
        self.outside_domain
    }

    pub fn var_count(&self) -> Var {
        self.variables.len() as Var
    }

    pub fn fresh(&self) -> Variables {
        Variables::after_sorts(self.variables.iter().map(|variable| variable.is_integer))
    }

    pub fn is_top_level(&self, var: Var) -> bool {
        self.variables[var as usize].is_top_level
    }

    pub fn is_integer(&self, var: Var) -> bool {
        self.variables[var as usize].is_integer
    }

    pub fn symbol_of(&self, var: Var) -> Option<TermId> {
        self.variables.get(var as usize)?.symbol
    }

    pub fn mark(&self) -> Mark {
        Mark {
            vars: self.var_count(),
            symbols: self.symbols.len(),
            formulas: self.remembered.len(),
            fractions: self.scopes[0].fractions.len(),
            applications: self.applications.len(),
            relaxation: self.relaxation,
        }
    }

    /// Forgets all that came after the mark, also the remains of a pass that was stopped.
    pub fn roll_back(&mut self, mark: Mark) {
        self.scopes.truncate(1);
        let top = &mut self.scopes[0];
        top.definitions.clear();
        top.fractions.truncate(mark.fractions);
        for key in self.remembered.drain(mark.formulas..) {
            top.formulas.remove(&key);
        }
        self.variables.truncate(mark.vars as usize);
        self.symbols.truncate(mark.symbols);
        self.applications.truncate(mark.applications);
        self.relaxation = mark.relaxation;
    }
}

/// One walk over some terms.
pub struct Pass<'a> {
    terms: &'a Terms,
    to: &'a mut Lowering,
    /// The scope that definitions go to: the innermost, or the top level for real terms without bound symbols.
    current: usize,
    bindings: FxHashMap<TermId, Var>,
    /// For a variable whose value may be a guess: that it is not. A guess must not help to falsify a `forall`.
    sure_if: FxHashMap<Var, Formula>,
    /// By scope, term and whether it is inverted. `None` if clearing makes it too large.
    quotients: FxHashMap<(usize, TermId, bool), Option<Quotient>>,
}

impl Pass<'_> {
    /// The term or its negation. It means the same as the term together with the definitions.
    pub fn formula(&mut self, term: TermId, positive: bool) -> Res<Formula> {
        Ok(self.boolean(term, positive)?.formula)
    }

    fn new_var(&mut self) -> Var {
        let var = self.to.var_count();
        self.to.variables.push(Variable { is_top_level: self.current == 0, is_integer: false, symbol: None });
        if self.current > 0 {
            self.to.scopes[self.current].vars.push(var);
        }
        var
    }

    /// A variable that the caller binds itself.
    fn new_bound_var(&mut self) -> Var {
        self.to.variables.push(Variable { is_top_level: false, is_integer: false, symbol: None });
        self.to.var_count() - 1
    }

    /// Only the top level can hold a variable to the integers.
    fn new_var_of(&mut self, sort: Sort) -> Var {
        let var = self.new_var();
        self.to.variables[var as usize].is_integer = sort.is_discrete() && self.current == 0;
        if matches!(sort, Sort::Declared(_)) && self.to.numbers_elements {
            self.define(Formula::atom(&Poly::var(var), Signs::GE));
        }
        var
    }

    fn relax(&mut self, cause: Relaxation) {
        self.to.relaxation = self.to.relaxation.max(Some(cause));
    }

    fn define(&mut self, definition: Formula) {
        self.to.scopes[self.current].definitions.push(definition);
    }

    fn remember(&mut self, key: (TermId, bool), lowered: &Lowered) {
        self.to.scopes[self.current].formulas.insert(key, lowered.clone());
        if self.current == 0 {
            self.to.remembered.push(key);
        }
    }

    fn in_scope<T>(&mut self, scope: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.current, scope);
        let result = recurse(|| work(self));
        self.current = outer;
        result
    }

    pub fn symbol(&mut self, symbol: TermId) -> Var {
        if let Some(&var) = self.bindings.get(&symbol).or_else(|| self.to.symbols.get(&symbol)) {
            return var;
        }
        let var = self.in_scope(0, |this| this.new_var_of(this.terms.sort(symbol)));
        self.to.symbols.insert(symbol, var);
        self.to.variables[var as usize].symbol = Some(symbol);
        var
    }

    fn atom(&self, poly: &Poly, signs: Signs) -> Formula {
        let atom = Formula::atom(poly, signs);
        if self.sure_if.is_empty() {
            return atom;
        }
        Formula::and(poly.vars().filter_map(|var| self.sure_if.get(&var).cloned()).chain([atom]))
    }
}
