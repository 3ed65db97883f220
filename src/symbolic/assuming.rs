//! Simplifying expressions with what is known: ranges of the variables, and signs of other expressions.

use super::{Expr, Head, Rewrites};
use crate::algebra::{Elementary, Interval, Signs, Var};
use crate::budget::{Res, count_ticks, recurse};
use rustc_hash::{FxHashMap, FxHashSet};

/// Deeper junctions are simplified without their context, which would take them apart wherever they are shared.
const MAX_CONTEXT_DEPTH: u32 = 3;

/// Results are right at the points that have these ranges and signs.
#[derive(Clone, Default)]
pub struct Assuming {
    ranges: FxHashMap<Var, Interval>,
    /// By primitive expression.
    facts: FxHashMap<Expr, Signs>,
    /// Disjunctions that are true.
    cases: FxHashSet<Expr>,
    enclosures: FxHashMap<Expr, (Interval, Signs)>,
    done: Rewrites,
}

impl Assuming {
    /// The same assumptions, to which others can be added apart.
    pub fn fork(&self) -> Assuming {
        count_ticks(5 + self.ranges.len() + self.facts.len() + self.cases.len());
        Assuming {
            ranges: self.ranges.clone(),
            facts: self.facts.clone(),
            cases: self.cases.clone(),
            ..Assuming::default()
        }
    }

    pub fn restrict(&mut self, var: Var, range: Interval) {
        (self.enclosures, self.done) = Default::default();
        self.ranges.insert(var, self.range_of(var).meet(range));
    }

    pub fn range_of(&self, var: Var) -> Interval {
        self.ranges.get(&var).copied().unwrap_or(Interval::ALL)
    }

    /// Earlier results stay right, so only those about this very expression are worked out anew.
    pub fn assume_sign(&mut self, expr: &Expr, signs: Signs) {
        let (unit, rest) = expr.primitive();
        self.enclosures.remove(&rest);
        self.enclosures.remove(expr);
        let known = self.facts.entry(rest).or_insert(Signs::ALL);
        *known = *known & signs.times(unit.sign());
    }

    /// Takes in an atom or a disjunction.
    pub fn assume(&mut self, condition: &Expr) {
        if condition.disjuncts().len() > 1 {
            self.done.remove(condition);
            self.cases.insert(condition.clone());
        }
        if let Some((var, signs, end)) = condition.as_bound().filter(|(.., end)| !end.is_undefined()) {
            self.restrict(var, end.range().add(Interval::of_signs(signs)));
        }
        if let Some((expr, signs)) = condition.as_atom() {
            self.done.remove(condition);
            self.assume_sign(expr, signs);
        }
    }

    /// The range and the signs of the expression's values.
    pub fn enclose(&mut self, expr: &Expr) -> (Interval, Signs) {
        if expr.is_closed() || matches!(expr.head(), Head::Atom(_) | Head::And | Head::Or) {
            return (expr.range(), expr.signs());
        }
        if let Some(&known) = self.enclosures.get(expr) {
            return known;
        }
        count_ticks(15 + 5 * expr.args().len());
        let (range, mut signs) = match expr.as_var().map(|var| self.range_of(var)) {
            Some(range) => (range, if range.is_empty() { Signs::NONE } else { range.signs() }),
            None => {
                let args: Vec<_> = expr.args().iter().map(|arg| recurse(|| self.enclose(arg))).collect();
                expr.head().enclose(&args)
            }
        };
        if signs.single().is_none() && !self.facts.is_empty() {
            let (unit, rest) = expr.primitive();
            signs = signs & self.facts.get(&rest).map_or(Signs::ALL, |known| known.times(unit.sign()));
        }
        let range = if signs == Signs::NONE { Interval::EMPTY } else { range.meet(Interval::of_signs(signs)) };
        self.enclosures.insert(expr.clone(), (range, signs));
        (range, signs)
    }

    pub fn signs(&mut self, expr: &Expr) -> Signs {
        self.enclose(expr).1
    }

    pub fn simplify(&mut self, expr: &Expr) -> Res<Expr> {
        let mut done = std::mem::take(&mut self.done);
        let result =
            expr.rewrite(&mut done, &|part| !part.is_closed() || part.has_choice(), &mut |part| self.adjust(part));
        self.done = done;
        result
    }

    /// Simplifies each member of a junction with the help of the smaller ones beside it. The members of the outermost
    /// conjunction stay assumed.
    pub fn simplify_condition(&mut self, condition: &Expr) -> Res<Expr> {
        self.in_context(condition, true, MAX_CONTEXT_DEPTH)
    }

    /// A member of a conjunction matters only where the others are true, and one of a disjunction where they are false.
    fn in_context(&mut self, condition: &Expr, is_and: bool, depth: u32) -> Res<Expr> {
        let mut members = if is_and { condition.conjuncts() } else { condition.disjuncts() }.to_vec();
        members.sort_by_cached_key(|member| (member.as_bound().is_none(), member.size()));
        for member in &mut members {
            *member = match member.as_atom() {
                None if depth > 0 => self.fork().in_context(member, !is_and, depth - 1)?,
                _ => self.simplify(member)?,
            };
            if member.truth() == Some(!is_and) {
                return Ok(member.clone());
            }
            if is_and || member.as_atom().is_some() {
                self.assume(&if is_and { member.clone() } else { member.negated() });
            }
        }
        Ok(Expr::junction(is_and, members))
    }

    fn adjust(&mut self, part: Expr) -> Res<Expr> {
        if part.is_closed() {
            return part.settled_outside();
        }
        for (tested, needed) in part.domain_tests()? {
            if self.signs(&tested) & needed == Signs::NONE {
                return Ok(Expr::undefined());
            }
        }
        Ok(match (part.head(), part.args()) {
            (Head::Or, _) if self.cases.contains(&part) => true.into(),
            (Head::Atom(wanted), [arg]) => match self.signs(arg) {
                signs if signs & *wanted == Signs::NONE => false.into(),
                signs if signs.within(*wanted) => true.into(),
                _ => part,
            },
            (Head::Abs, [arg]) if self.signs(arg).within(Signs::GE) => arg.clone(),
            (Head::Abs, [arg]) if self.signs(arg).within(Signs::LE) => arg.neg(),
            (Head::Floor, _) if self.enclose(&part).0.width() == 0.0 => Expr::of_float(self.enclose(&part).0.low),
            (Head::Call(inverse @ (Elementary::Asin | Elementary::Acos | Elementary::Atan)), [arg])
                if let Some((_, angle)) = arg.as_call().filter(|(own, _)| *own == inverse.inverse()) =>
            {
                angle.on_branch(*inverse, self.enclose(angle).0).unwrap_or(part)
            }
            _ => part,
        })
    }
}
