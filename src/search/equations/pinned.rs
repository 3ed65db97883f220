//! Variables that can have only one value, and what follows from such values.
//!
//! An irrational constant reaches the engines as a variable with its minimal polynomial and two bounds. Taken as
//! unknowns, a few such variables already have more combinations of conjugates than any method can go through. Taken as
//! numbers, they only have to be put in.

use crate::algebra::{Algebraic, Point, Poly, Signs, Var};
use crate::answer::standard::simplest;
use crate::budget::{Res, charge, try_for};
use crate::formula::{Formula, simplify};
use std::collections::{BTreeMap, BTreeSet};

/// Finding the values of one variable over those of the others gets this many ticks.
const PROPAGATION_TICKS: u64 = 100_000_000;

/// The variables to which an equation of their own and bounds on both sides leave one irrational value.
pub fn pinned(formula: &Formula) -> Res<Point> {
    let mut point = Point::default();
    let equations = formula.facts().filter(|atom| atom.signs == Signs::EQ && !atom.poly.is_linear());
    let mut own: BTreeMap<Var, Vec<Formula>> =
        equations.filter_map(|atom| Some((atom.poly.only_var()?, vec![]))).collect();
    if own.is_empty() {
        return Ok(point);
    }
    for atom in formula.facts() {
        charge(2)?;
        if let Some(parts) = atom.poly.only_var().and_then(|var| own.get_mut(&var)) {
            parts.push(Formula::Atom(atom.clone()));
        }
    }
    for (var, parts) in own {
        let condition = Formula::and(parts);
        let is_bounded = |side| condition.facts().any(|atom| atom.poly.is_linear() && atom.signs & Signs::NE == side);
        if is_bounded(Signs::LT)
            && is_bounded(Signs::GT)
            && let Some([value @ Algebraic::Root(_)]) = values(&condition, var, &Point::default())?.as_deref()
        {
            point.set(var, value.clone());
        }
    }
    Ok(point)
}

/// The condition that the variable is this number, with bounds as simple as can be.
pub fn definition(var: Var, value: &Algebraic) -> Res<Formula> {
    let minimal = value.minimal_polynomial();
    let siblings = Algebraic::roots_of(&minimal)?;
    let low = Algebraic::simplest_between(siblings.iter().rfind(|&other| other < value), Some(value));
    let high = Algebraic::simplest_between(Some(value), siblings.iter().find(|&other| other > value));
    Ok(Formula::and([
        Formula::atom(&Poly::from_dense(var, &minimal), Signs::EQ),
        Formula::atom(&Poly::offset(var, &low), Signs::GT),
        Formula::atom(&Poly::offset(var, &high), Signs::LT),
    ]))
}

/// All values of the only open variable that satisfy the condition, if an equation in it allows finitely many.
pub fn values(condition: &Formula, var: Var, point: &Point) -> Res<Option<Vec<Algebraic>>> {
    let mut equations: Vec<&Poly> =
        condition.facts().filter(|atom| atom.signs == Signs::EQ).map(|atom| &atom.poly).collect();
    equations.sort_by_key(|poly| (poly.degree(var), poly.len()));
    let Some(equation) = equations.first() else { return Ok(None) };
    let renamed = equation.vars().find(|&other| Poly::var(var).sub(&Poly::var(other)).primitive() == **equation);
    let roots = match renamed.and_then(|other| point.get(other)) {
        Some(value) => Some(vec![value.clone()]),
        None => try_for(PROPAGATION_TICKS, || point.roots(equation, var))?.flatten(),
    };
    let Some(roots) = roots else { return Ok(None) };
    // The rest is checked later, when more may be known of how the values are related.
    let others = condition.conjuncts().iter().filter(|part| part.as_atom().is_none_or(|atom| atom.poly != **equation));
    let others = Formula::and(others.filter(|_| roots.len() > 1).cloned());
    let (mut kept, mut extended) = (Vec::new(), point.clone());
    for root in roots {
        extended.set(var, root.clone());
        if others.holds_at(&extended)? {
            kept.push(root);
        }
    }
    Ok(Some(kept))
}

/// The conjuncts that have a single variable without a value, by that variable, and the variables of all others.
pub fn conditions(formula: &Formula, point: &Point) -> Res<(BTreeMap<Var, Formula>, BTreeSet<Var>)> {
    let (mut own, mut shared) = (BTreeMap::<Var, Vec<Formula>>::new(), BTreeSet::new());
    for part in formula.conjuncts() {
        charge(5 + part.size())?;
        let mut open = part.vars();
        open.retain(|&var| !point.has(var));
        match open[..] {
            [var] if !part.nodes().any(|node| matches!(node, Formula::Bool(..))) => {
                own.entry(var).or_default().push(part.clone());
            }
            _ => shared.extend(open),
        }
    }
    Ok((own.into_iter().map(|(var, parts)| (var, Formula::and(parts))).collect(), shared))
}

/// Puts in the point's values, and extends it by the variables to which they leave one value, or a free choice that
/// nothing else depends on. The result has a model that extends the new point if and only if the formula has one that
/// extends the old, and each such model is one of the formula.
pub fn settle(formula: &Formula, point: &mut Point) -> Res<Formula> {
    let mut formula = formula.clone();
    let mut unsettled = BTreeSet::new();
    loop {
        let evaluated = formula.specialize(point)?.map_literals(&mut |literal| match literal {
            Formula::Atom(atom) if atom.poly.vars().all(|var| point.has(var)) => {
                Ok(try_for(u64::MAX, || atom.holds_at(point))?.map_or_else(|| literal.clone(), Formula::Const))
            }
            _ => Ok(literal.clone()),
        })?;
        let simplified = simplify(&evaluated)?;
        let is_valued = |atom: &crate::formula::Atom| atom.poly.vars().all(|var| point.has(var));
        let mut has_changed = simplified != formula && simplified.atoms().any(is_valued);
        formula = simplified;
        let (own, shared) = conditions(&formula, point)?;
        for (var, condition) in own {
            if unsettled.contains(&condition) {
                continue;
            }
            let choice = match values(&condition, var, point)? {
                Some(mut all) if all.len() <= 1 => Some(all.pop()),
                _ if shared.contains(&var) => None,
                _ => try_for(PROPAGATION_TICKS, || simplest(&condition, var, &mut point.clone()))?,
            };
            let Some(solution) = choice else {
                unsettled.insert(condition);
                continue;
            };
            let Some(value) = solution else { return Ok(Formula::FALSE) };
            point.set(var, value);
            has_changed = true;
        }
        if !has_changed {
            return Ok(formula);
        }
    }
}
