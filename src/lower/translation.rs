//! From terms to expressions, for the methods that know transcendental functions, and from their solutions to models.
//!
//! An open value is a variable, and so is an application of a declared function. A quantifier that is asserted gives up
//! its variables. One that is denied is left out, which *relaxes*: the condition keeps every model, and may gain some.

use super::OutsideDomain;
use crate::algebra::{Signs, Var};
use crate::budget::{Res, Stop, charge, fault, recurse};
use crate::symbolic::{Assuming, Exact, Expr, Kind, Unknowns, Values};
use crate::term::{Entry, Function, Interpretation, Op, Sort, TermId, Terms, that};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

const MAX_CONGRUENCES: usize = 20_000;

/// An application whose value the theory may leave open.
struct Open {
    var: Var,
    sort: Sort,
    /// Where it does.
    is_open: Expr,
}

pub struct Translation {
    outside_domain: OutsideDomain,
    pub unknowns: Unknowns,
    /// The term for which each unknown was made.
    pub written: Vec<TermId>,
    symbols: IndexMap<TermId, Var, FxBuildHasher>,
    opens: IndexMap<(Function, Vec<Expr>), Open, FxBuildHasher>,
    reals: FxHashMap<TermId, Expr>,
    conditions: FxHashMap<(TermId, bool), Expr>,
    definitions: Vec<Expr>,
    pub is_relaxed: bool,
}

impl Translation {
    /// For these terms and their parts.
    pub fn new(terms: &Terms, roots: &[TermId], mut outside_domain: OutsideDomain) -> Translation {
        // The conditions that these add have no guards, so every expression has to have a value.
        let adds_conditions = |part: &TermId| matches!(terms.op(*part), Op::Apply | Op::Exists);
        if outside_domain == OutsideDomain::Irrelevant && terms.subterms(roots, |_| false).iter().any(adds_conditions) {
            outside_domain = OutsideDomain::Zero;
        }
        Translation {
            outside_domain,
            unknowns: Unknowns::default(),
            written: vec![],
            symbols: IndexMap::default(),
            opens: IndexMap::default(),
            reals: FxHashMap::default(),
            conditions: FxHashMap::default(),
            definitions: vec![],
            is_relaxed: false,
        }
    }

    pub fn var_of(&self, symbol: TermId) -> Option<Var> {
        self.symbols.get(&symbol).copied()
    }

    /// The terms together, with the definitions of all that was translated before.
    pub fn conjunction(&mut self, terms: &Terms, parts: &[TermId]) -> Res<Expr> {
        let parts = parts.iter().map(|&part| self.condition(terms, part, true)).collect::<Res<Vec<_>>>()?;
        Assuming::default().simplify_condition(&Expr::and(parts.into_iter().chain(self.definitions.clone())))
    }

    /// A term that says the same as a condition in the unknowns.
    pub fn raise(&self, terms: &mut Terms, condition: &Expr) -> TermId {
        let written: FxHashMap<Var, TermId> =
            condition.vars().iter().map(|&var| (var, self.number_of(terms, var))).collect();
        terms.of_expr(condition, &|var| written[&var])
    }

    /// The term that has the unknown's value wherever that matters.
    pub fn term_of(&self, terms: &mut Terms, var: Var) -> TermId {
        let term = self.written[var as usize];
        match (terms.op(term), terms.args(term)) {
            // Applications that differ in their second argument share the open value, which is taken where that is zero.
            (op, args @ &[first, second])
                if op.row().domain.is_some() && Function::Operator(op).key(args).len() == 1 =>
            {
                let zero = terms.value(0, terms.sort(second));
                terms.apply(op, &[first, zero])
            }
            _ => term,
        }
    }

    fn number_of(&self, terms: &mut Terms, var: Var) -> TermId {
        let term = self.term_of(terms, var);
        let choice = [term, terms.number(1), terms.number(0)];
        if terms.sort(term) == Sort::Bool { terms.apply(Op::Ite, &choice) } else { term }
    }

    fn unknown(&mut self, term: TermId, sort: Sort, real: Kind) -> Var {
        self.written.push(term);
        let var = self.unknowns.add(if sort == Sort::Bool {
            Kind::Boolean
        } else if sort.is_discrete() {
            Kind::Integer
        } else {
            real
        });
        if let Sort::Declared(_) = sort {
            self.definitions.push(Expr::var(var).has_sign(Signs::GE));
        }
        var
    }

    fn symbol(&mut self, terms: &Terms, symbol: TermId) -> Var {
        self.var_of(symbol).unwrap_or_else(|| {
            let var = self.unknown(symbol, terms.sort(symbol), Kind::Real);
            self.symbols.insert(symbol, var);
            var
        })
    }

    fn condition(&mut self, terms: &Terms, term: TermId, truth: bool) -> Res<Expr> {
        if let Some(known) = self.conditions.get(&(term, truth)) {
            return Ok(known.clone());
        }
        charge(20)?;
        let condition = recurse(|| self.new_condition(terms, term, truth))?;
        self.conditions.insert((term, truth), condition.clone());
        Ok(condition)
    }

    fn new_condition(&mut self, terms: &Terms, term: TermId, truth: bool) -> Res<Expr> {
        let args = terms.args(term);
        Ok(match terms.op(term) {
            Op::Truth(value) => (value == truth).into(),
            Op::Symbol(_) => Expr::boolean(self.symbol(terms, term), truth),
            Op::Apply => Expr::boolean(self.application(terms, term)?, truth),
            Op::Not => self.condition(terms, args[0], !truth)?,
            op @ (Op::And | Op::Or) => {
                let members = args.iter().map(|&arg| self.condition(terms, arg, truth)).collect::<Res<Vec<_>>>()?;
                Expr::junction((op == Op::And) == truth, members)
            }
            Op::Iff => self.choice(terms, args[0], [(args[1], truth), (args[1], !truth)])?,
            Op::Ite => self.choice(terms, args[0], [(args[1], truth), (args[2], truth)])?,
            Op::Compare(signs) => {
                self.real(terms, args[0])?.compare(if truth { signs } else { !signs }, &self.real(terms, args[1])?)
            }
            Op::Exists if truth => self.condition(terms, terms.prefix(term).1, true)?,
            Op::Exists => {
                self.is_relaxed = true;
                true.into()
            }
            that!(give_polynomials) | that!(need_a_variable) => return Err(fault("a number is asked for its truth")),
        })
    }

    fn choice(&mut self, terms: &Terms, condition: TermId, [then, otherwise]: [(TermId, bool); 2]) -> Res<Expr> {
        let mut case = |taken: bool, (branch, truth)| {
            Ok(Expr::and([self.condition(terms, condition, taken)?, self.condition(terms, branch, truth)?]))
        };
        Ok(Expr::or([case(true, then), case(false, otherwise)].into_iter().collect::<Res<Vec<_>>>()?))
    }

    /// A condition that is exact in both directions. One with a quantifier gets a name, which may be a guess.
    fn test(&mut self, terms: &Terms, term: TermId) -> Res<Expr> {
        let has_quantifier = terms.has_bound_symbol(term)
            && terms
                .subterms(&[term], |part| !terms.has_bound_symbol(part))
                .iter()
                .any(|&part| terms.op(part) == Op::Exists);
        if !has_quantifier {
            return self.condition(terms, term, true);
        }
        let name = self.unknown(term, Sort::Bool, Kind::Real);
        for truth in [true, false] {
            let definition = Expr::or([Expr::boolean(name, !truth), self.condition(terms, term, truth)?]);
            self.definitions.push(definition);
        }
        Ok(Expr::boolean(name, true))
    }

    /// A Boolean is 0 or 1.
    pub fn real(&mut self, terms: &Terms, term: TermId) -> Res<Expr> {
        if let Some(known) = self.reals.get(&term) {
            return Ok(known.clone());
        }
        charge(20)?;
        let expr = recurse(|| self.new_real(terms, term))?;
        self.reals.insert(term, expr.clone());
        Ok(expr)
    }

    fn new_real(&mut self, terms: &Terms, term: TermId) -> Res<Expr> {
        let args = terms.args(term);
        Ok(match terms.op(term) {
            _ if terms.sort(term) == Sort::Bool => Expr::ite(&self.test(terms, term)?, &1.into(), &0.into()),
            Op::Number(_) => terms.constant(term).map_or_else(Expr::undefined, |value| Expr::number(value.clone())),
            Op::Solution(_) => terms.solution(term).map_or_else(Expr::undefined, Expr::clone),
            Op::Symbol(_) => Expr::var(self.symbol(terms, term)),
            Op::Apply => Expr::var(self.application(terms, term)?),
            Op::Ite => Expr::ite(&self.test(terms, args[0])?, &self.real(terms, args[1])?, &self.real(terms, args[2])?),
            Op::RootOf(_) => {
                self.is_relaxed = true;
                Expr::var(self.unknown(term, Sort::Real, Kind::Real))
            }
            Op::Add | Op::Neg | Op::Mul | Op::Pow(_) | Op::ToReal | Op::Floor => self.operation(terms, term)?,
            Op::Div | Op::Root(_) | Op::IntDiv | Op::Mod => self.operation(terms, term)?,
            Op::Pi | Op::RealPower | Op::IntPower | that!(are_named_functions) => self.operation(terms, term)?,
            that!(give_truths) => return Err(fault("a condition has another sort")),
        })
    }

    fn operation(&mut self, terms: &Terms, term: TermId) -> Res<Expr> {
        let op = terms.op(term);
        let args = terms.args(term).iter().map(|&arg| self.real(terms, arg)).collect::<Res<Vec<_>>>()?;
        let (inside, value) = (op.inside(&args)?, op.value(&args)?);
        let outside = match self.outside_domain {
            _ if inside.truth() == Some(true) => return Ok(value),
            OutsideDomain::Irrelevant => return Ok(value),
            OutsideDomain::Zero => 0.into(),
            OutsideDomain::Unknown => {
                let function = Function::Operator(op);
                Expr::var(self.open(terms, term, (function, function.key(&args).to_vec()), inside.negated()))
            }
        };
        Ok(Expr::ite(&inside, &value, &outside))
    }

    fn application(&mut self, terms: &Terms, term: TermId) -> Res<Var> {
        let (symbol, args) = (terms.args(term)[0], &terms.args(term)[1..]);
        let key = args.iter().map(|&arg| self.real(terms, arg)).collect::<Res<Vec<_>>>()?;
        Ok(self.open(terms, term, (Function::Declared(symbol), key), true.into()))
    }

    fn open(&mut self, terms: &Terms, term: TermId, key: (Function, Vec<Expr>), is_open: Expr) -> Var {
        if let Some(known) = self.opens.get_mut(&key) {
            known.is_open = Expr::or([known.is_open.clone(), is_open]);
            return known.var;
        }
        let sort = terms.sort(term);
        let var = self.unknown(term, sort, if let Function::Declared(_) = key.0 { Kind::Real } else { Kind::Open });
        self.opens.insert(key, Open { var, sort, is_open });
        var
    }

    /// The positions of the applications whose values matter to these expressions, in ascending order.
    fn relevant(&self, roots: &[Expr]) -> Vec<usize> {
        let mut matters = vec![false; self.written.len()];
        let mark = |matters: &mut [bool], expr: &Expr| expr.vars().iter().for_each(|&var| matters[var as usize] = true);
        roots.iter().for_each(|root| mark(&mut matters, root));
        loop {
            let before = matters.clone();
            for ((_, key), open) in self.opens.iter().rev() {
                if matters[open.var as usize] {
                    key.iter().chain([&open.is_open]).for_each(|own| mark(&mut matters, own));
                }
            }
            if matters == before {
                return (0..self.opens.len()).filter(|&position| matters[self.opens[position].var as usize]).collect();
            }
        }
    }

    /// That equal arguments give equal open values, for the functions that `is_wanted` accepts.
    pub fn congruences(&self, roots: &[Expr], is_wanted: impl Fn(Function) -> bool) -> Res<Expr> {
        let relevant = self.relevant(roots).into_iter().filter_map(|position| self.opens.get_index(position));
        let (wanted, mut lemmas): (Vec<_>, _) =
            (relevant.filter(|((function, _), _)| is_wanted(*function)).collect(), vec![]);
        for (position, ((function, key), open)) in wanted.iter().enumerate() {
            for ((_, other_key), other) in wanted[..position].iter().filter(|((own, _), _)| own == function) {
                charge(50)?;
                let both = |truth| Expr::and([Expr::boolean(open.var, truth), Expr::boolean(other.var, truth)]);
                let same = match open.sort {
                    Sort::Bool => Expr::or([both(true), both(false)]),
                    Sort::Real | Sort::Int | Sort::Declared(_) => {
                        Expr::var(open.var).compare(Signs::EQ, &Expr::var(other.var))
                    }
                };
                let differing = key.iter().zip(other_key).map(|(a, b)| a.compare(Signs::NE, b));
                lemmas.push(Expr::or(differing.chain([open.is_open.negated(), other.is_open.negated(), same])));
            }
            if lemmas.len() > MAX_CONGRUENCES {
                return Err(Stop::TooLarge);
            }
        }
        Ok(Expr::and(lemmas))
    }

    /// The model that gives these values to the unknowns of the roots. Of two open values at one place, the first counts.
    pub fn interpretation(&self, terms: &Terms, roots: &[Expr], found: &Values) -> Res<Option<Interpretation>> {
        let mut values: Values = (0..self.written.len() as Var).map(|var| (var, 0.into())).collect();
        values.extend(found.clone());
        if !Expr::have_values(&found.values().cloned().collect::<Vec<_>>())? {
            return Ok(None);
        }
        let value = |var: Var, sort: Sort| match sort {
            Sort::Bool => {
                Ok(i64::from(Expr::boolean(var, true).substitute(&values)?.settled()?.truth() == Some(true)).into())
            }
            Sort::Real | Sort::Int | Sort::Declared(_) => Exact::simplest(&values[&var]),
        };
        let mut model = Interpretation::default();
        for (&symbol, &var) in &self.symbols {
            model.values.insert(symbol, value(var, terms.sort(symbol))?);
        }
        for ((function, key), open) in
            self.relevant(roots).into_iter().filter_map(|position| self.opens.get_index(position))
        {
            if open.is_open.substitute(&values)?.settled()?.truth() == Some(false) {
                continue;
            }
            let key = key.iter().map(|own| own.substitute(&values)?.settled()).collect::<Res<Vec<_>>>()?;
            if !Expr::have_values(&key)? {
                return Ok(None);
            }
            let key = key.iter().map(Exact::simplest).collect::<Res<Vec<_>>>()?;
            if model.entry(*function, &key)? == Entry::Missing {
                model.tables.entry(*function).or_default().insert(key, value(open.var, open.sort)?);
            }
        }
        Ok(Some(model))
    }
}
