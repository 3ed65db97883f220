//! A condition with its equations solved for as many variables as suits a method, and the way back to those.

use super::inversion::{Inversion, is_affine};
use crate::algebra::{Signs, Var};
use crate::budget::{Res, charge, count_ticks};
use crate::symbolic::{Assuming, Expr, Head, Kind, Unknowns, Values};
use rustc_hash::FxHashMap;

/// With more variables, an equation is not solved by undoing a function, unless that gives a constant.
const MAX_VARIABLES_FOR_INVERSES: usize = 4;
const MAX_INVERTED_SIZE: u32 = 2000;
/// A disjunction with more members is not taken apart.
const MAX_CASES: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// Nothing grows: a variable goes only if it is a constant, a multiple of another, or needed nowhere else.
    Light,
    Full,
}

/// Its solutions are those of the condition that it came from, less the solved variables.
#[derive(Clone)]
pub struct Reduced {
    pub condition: Expr,
    /// An expression that is asked about, or zero.
    pub objective: Expr,
    /// Each value is in the variables that were left at the time.
    solved: Vec<(Var, Expr)>,
}

/// What the atoms of the outermost conjunction say.
pub fn facts_of(condition: &Expr) -> Assuming {
    let mut known = Assuming::default();
    condition.conjuncts().iter().for_each(|conjunct| known.assume(conjunct));
    known
}

impl Reduced {
    pub fn new(condition: &Expr, objective: &Expr) -> Res<Reduced> {
        Reduced { condition: condition.clone(), objective: objective.clone(), solved: vec![] }.with(&true.into())
    }

    /// Under one more condition on the variables that are left.
    pub fn with(&self, more: &Expr) -> Res<Reduced> {
        let mut reduced = Reduced { condition: Expr::and([self.condition.clone(), more.clone()]), ..self.clone() };
        reduced.simplify()?;
        Ok(reduced)
    }

    fn simplify(&mut self) -> Res<()> {
        for _ in 0..4 {
            let (mut known, before) = (Assuming::default(), self.condition.clone());
            self.condition = known.simplify_condition(&before)?;
            self.objective = known.simplify(&self.objective)?;
            if self.condition == before {
                break;
            }
        }
        Ok(())
    }

    pub fn vars(&self) -> Vec<Var> {
        let mut vars = [self.condition.vars(), self.objective.vars()].concat();
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    pub fn fix(&mut self, var: Var, value: Expr) -> Res<()> {
        (self.condition, self.objective) = (self.condition.at(var, &value)?, self.objective.at(var, &value)?);
        self.solved.push((var, value));
        Ok(())
    }

    /// The values have to be closed.
    pub fn fix_all(&mut self, values: Values) -> Res<()> {
        (self.condition, self.objective) = (self.condition.substitute(&values)?, self.objective.substitute(&values)?);
        self.solved.extend(values);
        Ok(())
    }

    pub fn eliminated(&self, depth: Depth, unknowns: &Unknowns) -> Res<Reduced> {
        let mut reduced = self.clone();
        loop {
            let count = reduced.solved.len();
            while let Some((var, value)) = reduced.linear_solution(depth, unknowns)? {
                reduced.fix(var, value)?;
            }
            if reduced.solved.len() == count && !reduced.invert_one(depth, unknowns)? {
                return Ok(reduced);
            }
            reduced.simplify()?;
        }
    }

    fn equations(&self) -> impl Iterator<Item = &Expr> {
        self.condition
            .conjuncts()
            .iter()
            .filter_map(|own| own.as_atom().filter(|atom| atom.1 == Signs::EQ))
            .map(|atom| atom.0)
    }

    /// For each variable, how many conjuncts in several variables hold it, and how many in it alone.
    fn uses(&self) -> FxHashMap<Var, (usize, usize)> {
        let mut uses: FxHashMap<Var, (usize, usize)> = FxHashMap::default();
        for part in self.condition.conjuncts().iter().chain([&self.objective]) {
            let is_bound = part.vars().len() == 1 && part.size() <= 6 && *part != self.objective;
            for &var in part.vars() {
                let (shared, own) = uses.entry(var).or_default();
                *if is_bound { own } else { shared } += 1;
            }
        }
        uses
    }

    /// The cheapest variable that is a summand of an equation and occurs nowhere else in it, with its value.
    fn linear_solution(&self, depth: Depth, unknowns: &Unknowns) -> Res<Option<(Var, Expr)>> {
        let (uses, mut best) = (self.uses(), None::<(_, Var, &Expr)>);
        for equation in self.equations() {
            charge(10 + 3 * equation.args().len())?;
            let summands =
                if let Head::Sum(..) = equation.head() { equation.args() } else { std::slice::from_ref(equation) };
            let inner: Vec<&Expr> = summands.iter().filter(|own| own.as_var().is_none() && !own.is_closed()).collect();
            for var in summands.iter().filter_map(Expr::as_var).filter(|&var| !inner.iter().any(|own| own.has(var))) {
                let (shared, bounds) = uses[&var];
                let is_small = inner.is_empty() && equation.vars().len() <= 2;
                let cost = (!is_small, shared > 1, bounds, u64::from(equation.size()) * shared as u64);
                if (depth == Depth::Full || is_small || shared <= 1)
                    && best.as_ref().is_none_or(|(least, ..)| cost < *least)
                    && (!unknowns.is_discrete(var) || is_whole(&solution(equation, var), unknowns))
                {
                    best = Some((cost, var, equation));
                }
            }
        }
        Ok(best.map(|(_, var, equation)| (var, solution(equation, var))))
    }

    /// Solves one equation that gives a variable a single value, if there is one.
    fn invert_one(&mut self, depth: Depth, unknowns: &Unknowns) -> Res<bool> {
        let mut tries: Vec<(bool, &Expr, Var)> = Vec::new();
        for equation in self
            .equations()
            .filter(|own| own.vars().len() == 1 || (depth == Depth::Full && own.size() <= MAX_INVERTED_SIZE))
        {
            let may_invert = equation.vars().len() == 1 || self.condition.vars().len() <= MAX_VARIABLES_FOR_INVERSES;
            let vars = equation.vars().iter().filter(|&&var| !unknowns.is_discrete(var));
            let own =
                vars.map(|&var| (equation.size() > MAX_INVERTED_SIZE || !is_affine(equation, var), equation, var));
            tries.extend(own.filter(|(needs_inverse, ..)| may_invert || !needs_inverse));
        }
        tries.sort_by_key(|&(needs_inverse, equation, _)| (equation.vars().len() > 1, needs_inverse));
        for (_, equation, var) in tries {
            let (atom, conjuncts) = (equation.has_sign(Signs::EQ), self.condition.conjuncts());
            let others = Expr::and(conjuncts.iter().filter(|own| **own != atom).cloned());
            let known = &mut facts_of(&others);
            let Some(solved) = (Inversion { var, known }).solve(equation, Signs::EQ, &0.into())? else { continue };
            let solved = known.simplify(&solved)?;
            let value = |own: &Expr| {
                own.as_atom()
                    .filter(|atom| atom.1 == Signs::EQ && atom.0.linear_in(var).is_some())
                    .map(|atom| solution(atom.0, var))
            };
            let value = solved.conjuncts().iter().find_map(value);
            if value.is_some() || solved.truth() == Some(false) {
                self.condition = Expr::and([others, solved]);
                return value.map_or(Ok(()), |value| self.fix(var, value)).map(|()| true);
            }
        }
        Ok(false)
    }

    /// Values for the solved variables too. Any other that has none is zero.
    pub fn complete(&self, mut values: Values) -> Res<Values> {
        for (var, value) in self.solved.iter().rev() {
            value.vars().iter().for_each(|&own| _ = values.entry(own).or_insert_with(|| 0.into()));
            let value = value.substitute(&values)?.settled()?;
            values.insert(*var, value);
        }
        Ok(values)
    }

    /// Conditions that together cover this one and may each be simpler: the two sides of an operator's domain, or the
    /// members of a short disjunction.
    pub fn cases(&self, unknowns: &Unknowns) -> Option<Vec<Expr>> {
        let is_open = |var: &Var| unknowns.kind(*var) == Kind::Open;
        let parts =
            Expr::parts_of(&[self.condition.clone(), self.objective.clone()], |part| part.vars().iter().any(is_open));
        // Open values occur only under a reading in which every expression has a value.
        let guard = parts
            .iter()
            .find(|part| *part.head() == Head::Ite && part.args()[2].as_var().as_ref().is_some_and(is_open));
        if let Some(inside) = guard.map(|choice| &choice.args()[0]) {
            let outside = inside.negated();
            return Some([inside.disjuncts(), outside.disjuncts()].concat());
        }
        let is_short = |own: &&Expr| (2..=MAX_CASES).contains(&own.disjuncts().len());
        Some(self.condition.conjuncts().iter().filter(is_short).max_by_key(|own| own.size())?.disjuncts().to_vec())
    }
}

fn solution(equation: &Expr, var: Var) -> Expr {
    equation.linear_in(var).map_or_else(Expr::undefined, |(weight, rest)| rest.times(&-&weight.recip()))
}

/// Whether every value of the expression is evidently an integer.
pub fn is_whole(expr: &Expr, unknowns: &Unknowns) -> bool {
    Expr::parts_of(std::slice::from_ref(expr), |part| *part.head() != Head::Floor).iter().all(|part| {
        match part.head() {
            Head::Var(var) => unknowns.kind(*var) == Kind::Integer,
            Head::Number(value) => value.is_integer(),
            Head::Sum(weights, constant) => weights.iter().chain([constant]).all(|own| own.is_integer()),
            Head::Product(exponents) => exponents.iter().all(|&own| own > 0),
            Head::Floor | Head::Abs => true,
            _ => false,
        }
    })
}

/// Whether the values are proved to be a solution.
pub fn is_solution(condition: &Expr, values: &Values, unknowns: &Unknowns) -> Res<bool> {
    let fits = |(&var, value): (&Var, &Expr)| {
        unknowns.kind(var) != Kind::Integer || value.rational().is_some_and(|own| own.is_integer())
    };
    Ok(values.iter().all(fits)
        && Expr::have_values(&values.values().cloned().collect::<Vec<_>>())?
        && condition.substitute(values)?.settled()?.truth() == Some(true))
}

/// The conjuncts in groups that share no variable.
pub fn independent_parts(condition: &Expr) -> Vec<Expr> {
    let mut groups: Vec<(Vec<Var>, Vec<Expr>)> = Vec::new();
    for conjunct in condition.conjuncts() {
        let (mut vars, mut members) = (conjunct.vars().to_vec(), vec![conjunct.clone()]);
        for (own_vars, own) in
            groups.extract_if(.., |(own, _)| conjunct.vars().iter().any(|var| own.binary_search(var).is_ok()))
        {
            vars.extend(own_vars);
            members.extend(own);
        }
        count_ticks(groups.len() + vars.len());
        vars.sort_unstable();
        vars.dedup();
        groups.push((vars, members));
    }
    groups.sort_by_key(|(vars, _)| vars.len());
    groups.into_iter().map(|(_, members)| Expr::and(members)).collect()
}
