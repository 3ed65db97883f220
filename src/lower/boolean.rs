//! Lowering of Boolean terms.

use super::{Lowered, MAX_QUANTIFIER_DEPTH, Pass, Relaxation, Scope};
use crate::algebra::Signs;
use crate::budget::{Res, Stop, charge, fault, recurse};
use crate::formula::Formula;
use crate::term::{Op, TermId, that};

/// A larger subformula that is used twice gets a name.
const MAX_SHARED_SIZE: usize = 64;
const MAX_UNNAMED_DEPTH: usize = 48;

impl Pass<'_> {
    /// A name only implies its formula, which is unsound under a negation. So each scope makes its own.
    pub(super) fn boolean(&mut self, term: TermId, positive: bool) -> Res<Lowered> {
        if let Some(known) = self.to.scopes[self.current].formulas.get(&(term, positive)) {
            return Ok(known.clone());
        }
        charge(20)?;
        let lowered = recurse(|| self.lower_boolean(term, positive))?;
        let is_large =
            lowered.depth > MAX_UNNAMED_DEPTH || (lowered.size > MAX_SHARED_SIZE && self.terms.is_shared(term));
        let lowered = if is_large { self.named(lowered) } else { lowered };
        self.remember((term, positive), &lowered);
        Ok(lowered)
    }

    fn named(&mut self, lowered: Lowered) -> Lowered {
        let name = self.new_var();
        self.define(Formula::or([Formula::Bool(name, false), lowered.formula]));
        leaf(Formula::Bool(name, true))
    }

    fn lower_boolean(&mut self, term: TermId, positive: bool) -> Res<Lowered> {
        let args = self.terms.args(term);
        match self.terms.op(term) {
            Op::Not => self.boolean(args[0], !positive),
            op @ (Op::And | Op::Or) => self.junction(term, positive, (op == Op::And) == positive),
            Op::Iff => self.choice(args[0], (args[1], positive), (args[1], !positive)),
            Op::Ite => self.choice(args[0], (args[1], positive), (args[2], positive)),
            Op::Compare(signs) => self.comparison(args, if positive { signs } else { !signs }),
            Op::Exists => self.quantifier(term, positive),
            Op::Apply => {
                let var = self.application(term)?;
                Ok(leaf(Formula::and(
                    self.sure_if.get(&var).cloned().into_iter().chain([Formula::Bool(var, positive)]),
                )))
            }
            Op::Truth(value) => Ok(leaf(Formula::Const(value == positive))),
            Op::Symbol(_) => Ok(leaf(Formula::Bool(self.symbol(term), positive))),
            that!(give_polynomials) | that!(need_a_variable) => Err(fault("a number is lowered as a formula")),
        }
    }

    #[inline(never)]
    fn comparison(&mut self, args: &[TermId], signs: Signs) -> Res<Lowered> {
        if args.iter().any(|&side| self.may_clear(side))
            && let Some(cleared) = self.cleared_comparison(args, signs)?
        {
            return Ok(leaf(cleared));
        }
        let difference = self.real(args[0])?.compare(&self.real(args[1])?);
        Ok(leaf(self.atom(&difference, signs)))
    }

    /// Flattens nested junctions of one kind in a single pass.
    #[inline(never)]
    fn junction(&mut self, term: TermId, positive: bool, is_and: bool) -> Res<Lowered> {
        let (mut open, mut parts) = (vec![(term, positive)], Vec::new());
        while let Some((next, positive)) = open.pop() {
            let (op, args) = (self.terms.op(next), self.terms.args(next));
            let is_private = next == term || !self.terms.is_shared(next);
            if is_private && op == Op::Not {
                open.push((args[0], !positive));
            } else if is_private && op == if is_and == positive { Op::And } else { Op::Or } {
                open.extend(args.iter().rev().map(|&arg| (arg, positive)));
            } else {
                parts.push(self.boolean(next, positive)?);
            }
        }
        Ok(combine(is_and, parts))
    }

    /// The condition is needed in both polarities, which would double at every level unless named.
    #[inline(never)]
    fn choice(&mut self, condition: TermId, then: (TermId, bool), otherwise: (TermId, bool)) -> Res<Lowered> {
        let mut parts = Vec::new();
        for (term, positive) in [(condition, false), then, (condition, true), otherwise] {
            let part = self.boolean(term, positive)?;
            let is_large = part.size > MAX_SHARED_SIZE / 4 && (then.0 == otherwise.0 || term == condition);
            parts.push(if is_large { self.named(part) } else { part });
            self.remember((term, positive), &parts[parts.len() - 1]);
        }
        let second = parts.split_off(2);
        Ok(combine(true, vec![combine(false, parts), combine(false, second)]))
    }

    #[inline(never)]
    fn quantifier(&mut self, term: TermId, positive: bool) -> Res<Lowered> {
        let (symbols, body) = &self.terms.prefix(term);
        if positive && self.current == 0 && !self.to.is_parametric {
            for &symbol in symbols {
                self.symbol(symbol);
            }
            return self.boolean(*body, true);
        }
        if self.to.scopes.len() > MAX_QUANTIFIER_DEPTH {
            return Err(Stop::TooLarge);
        }
        let is_negated = self.to.scopes[self.current].is_negated == positive;
        if symbols.iter().any(|&symbol| self.terms.sort(symbol).is_discrete()) {
            // Reals hold a witness whenever integers do. To deny a witness there is no such stand-in.
            self.relax(Relaxation::Integer);
            if is_negated {
                return Ok(leaf(Formula::Const(!positive)));
            }
        }
        self.to.scopes.push(Scope { is_negated, ..Scope::default() });
        let body = self.in_scope(self.to.scopes.len() - 1, |this| {
            for &symbol in symbols {
                let var = this.new_var();
                this.bindings.insert(symbol, var);
            }
            this.boolean(*body, true)
        })?;
        for symbol in symbols {
            self.bindings.remove(symbol);
        }
        self.quotients.retain(|&(scope, ..), _| scope + 1 < self.to.scopes.len());
        let Scope { vars, definitions, .. } = self.to.scopes.pop().unwrap_or_default();
        let exists = Formula::quantified(true, vars, Formula::and(definitions.into_iter().chain([body.formula])));
        // Counted as a leaf, since a name would hide the quantifier's place from elimination.
        Ok(Lowered { size: 1 + body.size / 256, ..leaf(if positive { exists } else { exists.negated() }) })
    }
}

fn leaf(formula: Formula) -> Lowered {
    Lowered { formula, size: 1, depth: 0 }
}

fn combine(is_and: bool, parts: Vec<Lowered>) -> Lowered {
    let size = parts.iter().map(|part| part.size).sum();
    let depth = parts.iter().map(|part| part.depth + usize::from(!part.formula.is_junction(is_and))).max().unwrap_or(0);
    Lowered { formula: Formula::junction(is_and, parts.into_iter().map(|part| part.formula)), size, depth }
}
