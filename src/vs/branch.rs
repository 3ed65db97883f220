//! One node of the elimination tree: which variable goes next, and how.

use super::degree_shift::{degree_shift, shift_degree};
use super::elimination_set::{EliminationSet, Guard, may_vanish};
use crate::algebra::{Poly, Signs, Var};
use crate::answer::{Step, TestPoint};
use crate::budget::{Res, charge};
use crate::formula::{Atom, Formula, Theory, Variables};
use std::collections::BTreeMap;

pub enum BranchingMethod {
    Shift(u32),
    /// The roots of equations. If the one equation can vanish identically, that is a further case.
    Gauss(EliminationSet, Option<Poly>),
    Bounds(EliminationSet),
}

pub struct Choice {
    pub var: Var,
    pub method: BranchingMethod,
    pub cost: f64,
}

/// A way on from a node. The formula holds if and only if one of its branches does.
pub enum Branch {
    Shift(Var, u32),
    Point(Var, TestPoint, Guard, bool),
    /// Every coefficient of the equation vanishes, and the variable stays.
    Degenerate(Var, Poly),
    Truth(Var, bool),
}

/// The ways to eliminate one of the eligible real variables, cheapest first.
pub fn choices(formula: &Formula, is_eligible: impl Fn(Var) -> bool) -> Res<Vec<Choice>> {
    let theory = Theory::of(formula);
    let mut occurrences: BTreeMap<Var, Vec<&Atom>> = BTreeMap::new();
    for atom in formula.atoms() {
        charge(atom.poly.degrees().len())?;
        atom.poly.vars().filter(|&var| is_eligible(var)).for_each(|var| occurrences.entry(var).or_default().push(atom));
    }
    let mut choices = Vec::new();
    for (&var, atoms) in &occurrences {
        if let Some(degree) = shift_degree(atoms, var, theory.var_signs(var))? {
            return Ok(vec![Choice { var, method: BranchingMethod::Shift(degree), cost: 0.0 }]);
        }
        let affected: f64 =
            atoms.iter().map(|atom| f64::from(atom.poly.degree(var)).powi(2) * (atom.poly.len() as f64).sqrt()).sum();
        if let Some((method, weight)) = method(formula, atoms, var, &theory)? {
            choices.push(Choice { var, method, cost: weight * affected.sqrt() });
        }
    }
    choices.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    Ok(choices)
}

fn method(formula: &Formula, atoms: &[&Atom], var: Var, theory: &Theory) -> Res<Option<(BranchingMethod, f64)>> {
    const GAUSS_DISCOUNT: f64 = 0.25;
    let mut best = EliminationSet::gauss(formula, var, theory)?.map(|set| (set.weight(var), set, None));
    for Atom { poly, .. } in formula.facts().filter(|atom| atom.signs == Signs::EQ && atom.poly.has(var)) {
        if may_vanish(poly, var, theory)
            && let Some(set) = EliminationSet::of_equation(poly, var, theory)?
            && best.as_ref().is_none_or(|best| 2.0 * set.weight(var) < best.0)
        {
            best = Some((2.0 * set.weight(var), set, Some(poly.clone())));
        }
    }
    if let Some((weight, set, degenerate)) = best {
        return Ok(Some((BranchingMethod::Gauss(set, degenerate), weight * GAUSS_DISCOUNT)));
    }
    Ok(EliminationSet::one_side(atoms, var, theory)?.map(|set| {
        let weight = set.weight(var);
        (BranchingMethod::Bounds(set), weight)
    }))
}

impl Choice {
    pub fn branches(&self) -> Vec<Branch> {
        let (set, degenerate) = match &self.method {
            BranchingMethod::Shift(degree) => return vec![Branch::Shift(self.var, *degree)],
            BranchingMethod::Gauss(set, degenerate) => (set, degenerate.clone()),
            BranchingMethod::Bounds(set) => (set, None),
        };
        let is_forced = matches!(self.method, BranchingMethod::Gauss(..)) && set.len() == 1;
        let mut points: Vec<_> = set.points().collect();
        points.sort_by_key(|(point, _)| {
            if let TestPoint::Root(root, _) = point { (root.poly.degree(self.var), root.poly.len()) } else { (0, 0) }
        });
        let points = points.into_iter().map(|(point, guard)| Branch::Point(self.var, point.clone(), guard, is_forced));
        points.chain(degenerate.map(|poly| Branch::Degenerate(self.var, poly))).collect()
    }
}

impl Branch {
    /// The step that this branch takes and the formula, not yet simplified, that is left.
    pub fn follow(&self, formula: &Formula, fresh: &mut Variables) -> Res<(Option<Step>, Formula)> {
        match self {
            Branch::Shift(var, degree) => {
                degree_shift(formula, *var, *degree, fresh).map(|(step, rest)| (Some(step), rest))
            }
            Branch::Point(var, point, guard, is_forced) => {
                let step = Step {
                    var: *var,
                    point: point.clone(),
                    formula: (!is_forced).then(|| formula.conjuncts_with(*var)),
                };
                Ok((Some(step), guard.apply(formula, *var, point)?))
            }
            Branch::Degenerate(var, poly) => {
                let vanishing = poly.coefficients(*var).into_iter().map(|c| Formula::atom(&c, Signs::EQ));
                let rest = formula.map_atoms_with(*var, |atom| {
                    Ok(if atom.poly == *poly {
                        Formula::Const(atom.signs.contains(0))
                    } else {
                        Formula::Atom(atom.clone())
                    })
                })?;
                Ok((None, Formula::and(vanishing.chain([rest]))))
            }
            Branch::Truth(var, value) => {
                let rest = formula.map_literals(&mut |literal| match literal {
                    Formula::Bool(own, wanted) if own == var => Ok(Formula::Const(wanted == value)),
                    _ => Ok(literal.clone()),
                })?;
                Ok((Some(Step::value(*var, i64::from(*value).into())), rest))
            }
        }
    }
}
