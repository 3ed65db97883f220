//! Formulas in negation normal form over polynomial sign conditions and Boolean variables.

use crate::algebra::{Algebraic, Monomial, Point, Poly, Signs, Var};
use crate::budget::{Res, charge, count_ticks, ensure, fault, recurse};
use smallvec::SmallVec;
use std::fmt;
use std::sync::Arc;

/// The polynomial is primitive and not constant, and the signs are one of the six relations.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom {
    pub poly: Poly,
    pub signs: Signs,
}

impl Atom {
    pub fn negated(&self) -> Atom {
        Atom { poly: self.poly.clone(), signs: !self.signs }
    }

    pub fn holds_at(&self, point: &Point) -> Res<bool> {
        Ok(self.signs.contains(point.sign(&self.poly)?))
    }
}

/// Real and Boolean variables share one numbering. In a `Point`, a Boolean is true when it is not zero.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Formula {
    Const(bool),
    Bool(Var, bool),
    Atom(Atom),
    And(Arc<[Formula]>),
    Or(Arc<[Formula]>),
    Quantified(Arc<Quantified>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Quantified {
    pub is_existential: bool,
    pub vars: Vec<Var>,
    pub body: Formula,
}

impl Formula {
    /// The condition that `var` is exactly this number.
    pub fn is_value(var: Var, value: &Algebraic) -> Formula {
        let (low, high) = value.ends();
        let minimal = Poly::from_dense(var, &value.minimal_polynomial());
        let conditions =
            [(minimal, Signs::EQ), (Poly::offset(var, &low), Signs::GE), (Poly::offset(var, &high), Signs::LE)];
        Formula::and(conditions.map(|(poly, signs)| Formula::atom(&poly, signs)))
    }

    pub const TRUE: Formula = Formula::Const(true);
    pub const FALSE: Formula = Formula::Const(false);

    pub fn atom(poly: &Poly, signs: Signs) -> Formula {
        if poly.is_constant() || signs == Signs::NONE || signs == Signs::ALL {
            return Formula::Const(signs.contains(poly.leading_sign()));
        }
        Formula::Atom(Atom { poly: poly.primitive(), signs: signs.times(poly.leading_sign()) })
    }

    /// A conjunction or a disjunction, flattened and without constants.
    pub fn junction(is_and: bool, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Formula::Const(value) if value == is_and => {}
                Formula::Const(_) => return part,
                _ if part.is_junction(is_and) => flat.extend_from_slice(part.children()),
                _ => flat.push(part),
            }
        }
        count_ticks(5 + 2 * flat.len());
        match flat.len() {
            0 | 1 => flat.pop().unwrap_or(Formula::Const(is_and)),
            _ if is_and => Formula::And(flat.into()),
            _ => Formula::Or(flat.into()),
        }
    }

    pub fn and(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::junction(true, parts)
    }

    pub fn or(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::junction(false, parts)
    }

    pub fn quantified(is_existential: bool, mut vars: Vec<Var>, body: Formula) -> Formula {
        let used = body.vars();
        vars.retain(|var| used.binary_search(var).is_ok());
        match body {
            _ if vars.is_empty() => body,
            Formula::Quantified(inner) if inner.is_existential == is_existential => {
                vars.extend(&inner.vars);
                Formula::Quantified(Arc::new(Quantified { is_existential, vars, body: inner.body.clone() }))
            }
            _ => Formula::Quantified(Arc::new(Quantified { is_existential, vars, body })),
        }
    }

    pub fn is_junction(&self, is_and: bool) -> bool {
        matches!((self, is_and), (Formula::And(_), true) | (Formula::Or(_), false))
    }

    pub fn is_and(&self) -> bool {
        matches!(self, Formula::And(_))
    }

    pub fn is_or(&self) -> bool {
        matches!(self, Formula::Or(_))
    }

    pub fn is_literal(&self) -> bool {
        matches!(self, Formula::Atom(_) | Formula::Bool(..))
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        if let Formula::Atom(atom) = self { Some(atom) } else { None }
    }

    pub fn children(&self) -> &[Formula] {
        match self {
            Formula::And(parts) | Formula::Or(parts) => parts,
            Formula::Quantified(quantified) => std::slice::from_ref(&quantified.body),
            _ => &[],
        }
    }

    /// The parts whose conjunction, or disjunction, is this formula.
    pub fn parts(&self, is_and: bool) -> &[Formula] {
        match self {
            Formula::Const(value) if *value == is_and => &[],
            _ if self.is_junction(is_and) => self.children(),
            _ => std::slice::from_ref(self),
        }
    }

    pub fn conjuncts(&self) -> &[Formula] {
        self.parts(true)
    }

    pub fn disjuncts(&self) -> &[Formula] {
        self.parts(false)
    }

    pub fn conjuncts_with(&self, var: Var) -> Formula {
        Formula::and(self.conjuncts().iter().filter(|part| part.has(var)).cloned())
    }

    /// The atoms among the conjuncts.
    pub fn facts(&self) -> impl Iterator<Item = &Atom> {
        self.conjuncts().iter().filter_map(Formula::as_atom)
    }

    pub fn negated(&self) -> Formula {
        count_ticks(3);
        let parts = || self.children().iter().map(|part| recurse(|| part.negated())).collect();
        match self {
            Formula::Const(value) => Formula::Const(!value),
            Formula::Bool(var, value) => Formula::Bool(*var, !value),
            Formula::Atom(atom) => Formula::Atom(atom.negated()),
            Formula::And(_) => Formula::Or(parts()),
            Formula::Or(_) => Formula::And(parts()),
            Formula::Quantified(q) => Formula::Quantified(Arc::new(Quantified {
                is_existential: !q.is_existential,
                vars: q.vars.clone(),
                body: q.body.negated(),
            })),
        }
    }

    /// Every subformula, parents first.
    pub fn nodes(&self) -> impl Iterator<Item = &Formula> {
        let mut open = SmallVec::<[_; 8]>::from_iter([std::slice::from_ref(self).iter()]);
        std::iter::from_fn(move || {
            loop {
                let Some(node) = open.last_mut()?.next() else {
                    open.pop();
                    continue;
                };
                count_ticks(1);
                if !node.children().is_empty() {
                    open.push(node.children().iter());
                }
                return Some(node);
            }
        })
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.nodes().filter_map(Formula::as_atom)
    }

    /// Each variable once for every literal that it occurs in.
    pub fn occurrences(&self) -> impl Iterator<Item = Var> {
        self.nodes().flat_map(|node| {
            let boolean = if let Formula::Bool(var, _) = node { Some(*var) } else { None };
            node.as_atom().into_iter().flat_map(|atom| atom.poly.vars()).chain(boolean)
        })
    }

    /// All variables, bound ones too, in ascending order.
    pub fn vars(&self) -> Vec<Var> {
        sorted(self.occurrences())
    }

    pub fn real_vars(&self) -> Vec<Var> {
        sorted(self.atoms().flat_map(|atom| atom.poly.vars()))
    }

    pub fn free_vars(&self) -> Vec<Var> {
        let bound = sorted(
            self.nodes().flat_map(|node| if let Formula::Quantified(q) = node { &q.vars[..] } else { &[] }).copied(),
        );
        self.vars().into_iter().filter(|var| bound.binary_search(var).is_err()).collect()
    }

    pub fn has(&self, var: Var) -> bool {
        self.nodes().any(|node| match node {
            Formula::Atom(atom) => atom.poly.has(var),
            Formula::Bool(own, _) => *own == var,
            _ => false,
        })
    }

    /// The variable, if the formula only compares one with a few numbers.
    pub fn sole_linear_var(&self) -> Option<Var> {
        let bounded = |part: &Formula| part.as_atom()?.poly.core().0.as_var();
        let (first, others) = self.conjuncts().split_first().filter(|(_, others)| others.len() < 8)?;
        bounded(first).filter(|&var| others.iter().all(|other| bounded(other) == Some(var)))
    }

    pub fn has_quantifier(&self) -> bool {
        self.nodes().any(|node| matches!(node, Formula::Quantified(_)))
    }

    /// The number of subformulas and polynomial terms.
    pub fn size(&self) -> usize {
        self.nodes().map(|node| node.as_atom().map_or(1, |atom| atom.poly.len())).sum()
    }

    /// Rebuilds the formula with `change` applied to its children.
    pub fn map_children(&self, mut change: impl FnMut(&Formula) -> Res<Formula>) -> Res<Formula> {
        if let Formula::Quantified(q) = self {
            return Ok(Formula::quantified(q.is_existential, q.vars.clone(), recurse(|| change(&q.body))?));
        }
        let is_and = self.is_and();
        let mut parts = Vec::with_capacity(self.children().len());
        for part in self.children() {
            charge(2)?;
            match recurse(|| change(part))? {
                Formula::Const(value) if value != is_and => return Ok(Formula::Const(value)),
                part => parts.push(part),
            }
        }
        Ok(if parts.is_empty() { self.clone() } else { Formula::junction(is_and, parts) })
    }

    pub fn map_literals(&self, change: &mut impl FnMut(&Formula) -> Res<Formula>) -> Res<Formula> {
        if self.is_literal() { change(self) } else { self.map_children(|part| part.map_literals(change)) }
    }

    /// Applies `change` to the atoms that hold `var`.
    pub fn map_atoms_with(&self, var: Var, mut change: impl FnMut(&Atom) -> Res<Formula>) -> Res<Formula> {
        self.map_literals(&mut |literal| match literal {
            Formula::Atom(atom) if atom.poly.has(var) => change(atom),
            _ => Ok(literal.clone()),
        })
    }

    /// Gives every variable, bound ones too, another number. No two may get the same.
    pub fn renamed(&self, rename: &impl Fn(Var) -> Var) -> Res<Formula> {
        match self {
            Formula::Bool(var, value) => Ok(Formula::Bool(rename(*var), *value)),
            Formula::Atom(atom) => {
                let renamed = |monomial: &Monomial| {
                    let mut powers: SmallVec<[_; 4]> = monomial.powers().map(|(var, e)| (rename(var), e)).collect();
                    powers.sort_unstable_by(|a, b| b.cmp(a));
                    Monomial::from_descending(powers)
                };
                Ok(Formula::atom(&atom.poly.map_monomials(renamed), atom.signs))
            }
            Formula::Quantified(q) => {
                let body = recurse(|| q.body.renamed(rename))?;
                Ok(Formula::quantified(q.is_existential, q.vars.iter().map(|&var| rename(var)).collect(), body))
            }
            _ => self.map_children(|part| part.renamed(rename)),
        }
    }

    /// Puts in the point's rational and Boolean values.
    pub fn specialize(&self, point: &Point) -> Res<Formula> {
        self.map_literals(&mut |literal| match literal {
            Formula::Atom(atom) if atom.poly.vars().any(|var| point.has(var)) => {
                Ok(Formula::atom(&point.specialize(&atom.poly)?, atom.signs))
            }
            Formula::Bool(var, _) if point.has(*var) => literal.holds_at(point).map(Formula::Const),
            _ => Ok(literal.clone()),
        })
    }

    /// The truth of a quantifier-free formula whose real variables all have values.
    pub fn holds_at(&self, point: &Point) -> Res<bool> {
        self.evaluate(&mut |literal| match literal {
            Formula::Atom(atom) => atom.holds_at(point),
            Formula::Bool(var, value) => Ok(point.get(*var).is_some_and(|x| x.sign() != 0) == *value),
            _ => Ok(false),
        })
    }

    /// The truth of the formula, given that of its literals and quantified parts.
    pub fn evaluate(&self, leaf: &mut impl FnMut(&Formula) -> Res<bool>) -> Res<bool> {
        match self {
            Formula::Const(value) => Ok(*value),
            Formula::And(parts) | Formula::Or(parts) => {
                let is_and = self.is_and();
                for part in parts.iter() {
                    if recurse(|| part.evaluate(leaf))? != is_and {
                        return Ok(!is_and);
                    }
                }
                Ok(is_and)
            }
            _ => leaf(self),
        }
    }

    /// Adds literals that hold at the point and together imply the formula, which must hold there.
    pub fn implicant(&self, point: &Point, literals: &mut Vec<Formula>) -> Res<()> {
        match self {
            Formula::And(parts) => parts.iter().try_for_each(|part| recurse(|| part.implicant(point, literals))),
            Formula::Or(parts) => {
                for part in parts.iter() {
                    if part.holds_at(point)? {
                        return recurse(|| part.implicant(point, literals));
                    }
                }
                Err(fault("an implicant is asked of a false disjunction"))
            }
            Formula::Const(value) => ensure(*value, "an implicant is asked of false"),
            _ => {
                ensure(self.holds_at(point)?, "an implicant is asked of a false literal")?;
                literals.push(self.clone());
                Ok(())
            }
        }
    }

    pub fn to_infix(&self, name: &dyn Fn(Var) -> String) -> String {
        let joined = |separator: &str| {
            let show = |part: &Formula| {
                recurse(|| if part.is_literal() { part.to_infix(name) } else { format!("({})", part.to_infix(name)) })
            };
            self.children().iter().map(show).collect::<Vec<_>>().join(separator)
        };
        match self {
            Formula::Const(value) => value.to_string(),
            Formula::Bool(var, value) => format!("{}{}", if *value { "" } else { "¬" }, name(*var)),
            Formula::Atom(Atom { poly, signs }) => format!("{} {} 0", poly.to_infix(name), signs.notation()),
            Formula::And(_) => joined(" ∧ "),
            Formula::Or(_) => joined(" ∨ "),
            Formula::Quantified(q) => {
                let vars: Vec<String> = q.vars.iter().map(|&var| name(var)).collect();
                format!("{}{}. {}", if q.is_existential { '∃' } else { '∀' }, vars.join(" "), joined(""))
            }
        }
    }
}

fn sorted(vars: impl Iterator<Item = Var>) -> Vec<Var> {
    let mut vars: Vec<Var> = vars.collect();
    count_ticks(vars.len());
    vars.sort_unstable();
    vars.dedup();
    vars
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.to_infix(&|var| format!("x{var}")))
    }
}
