//! Taking an existential variable out of transcendental functions, so that polynomial elimination can remove it.

use super::Procedure;
use super::inversion::{Inversion, is_affine};
use super::line::period;
use super::reduced::{Reduced, facts_of};
use crate::algebra::{Elementary, Rational, Signs, Var};
use crate::budget::{Res, recurse, try_for};
use crate::decide::Decider;
use crate::symbolic::{Assuming, Exact, Expr, Head, Rewrites, Unknowns};
use std::ops::Bound;

const MAX_DEPTH: u32 = 4;
const RANGE_TICKS: u64 = 20_000_000;

fn is_inside_function(expr: &Expr, var: Var) -> bool {
    Expr::parts_of(std::slice::from_ref(expr), |part| part.has(var))
        .iter()
        .any(|part| part.has(var) && part.as_call().is_some())
}

/// A condition that has a solution in these real variables exactly where this one has, and holds them in no
/// transcendental function. They need not stand for the same numbers as before.
pub fn moved_outwards(condition: &Expr, vars: &[Var]) -> Res<Option<Expr>> {
    let mut condition = condition.clone();
    // Taking one variable out may bring another in, which a later round may be able to undo.
    for _ in 0..=vars.len() {
        for &var in vars {
            condition = without(&condition, var, MAX_DEPTH)?.unwrap_or(condition);
        }
        if !vars.iter().any(|&var| is_inside_function(&condition, var)) {
            return Ok(Some(condition));
        }
    }
    Ok(None)
}

fn without(condition: &Expr, var: Var, depth: u32) -> Res<Option<Expr>> {
    let condition = &Reduced::new(condition, &0.into())?.condition;
    if !is_inside_function(condition, var) {
        return Ok(Some(condition.clone()));
    }
    let solved = solved_atoms(condition, var)?;
    if !is_inside_function(&solved, var) || depth == 0 {
        return Ok(Some(solved).filter(|own| !is_inside_function(own, var)));
    }
    let mut ways = vec![by_equation(&solved, var)?, by_cases(&solved, var)];
    ways.extend(substitutions(condition, var)?.into_iter().map(Some));
    for cases in ways.into_iter().flatten() {
        let cases =
            cases.iter().map(|case| recurse(|| without(case, var, depth - 1))).collect::<Res<Option<Vec<_>>>>()?;
        if cases.is_some() {
            return Ok(cases.map(Expr::or));
        }
    }
    by_range(condition, var)
}

/// If the variable meets the others only through one expression in it alone, it can stand for that expression's values.
fn by_range(condition: &Expr, var: Var) -> Res<Option<Expr>> {
    let (own, shared): (Vec<Expr>, Vec<Expr>) =
        condition.conjuncts().iter().cloned().partition(|part| part.vars() == [var]);
    let (own, shared, value) = (Expr::and(own), Expr::and(shared), Expr::var(Var::MAX));
    let mut link: Option<Expr> = None;
    let is_mixed = |part: &Expr| {
        part.has(var) && (part.vars().len() > 1 || matches!(part.head(), Head::Atom(_) | Head::And | Head::Or))
    };
    let rest = shared.rewrite(&mut Rewrites::default(), &is_mixed, &mut |part| {
        let mut linked = |expr: &Expr| {
            let (summands, constant) = expr.summands();
            let (alone, others): (Vec<_>, Vec<_>) = summands.into_iter().partition(|(_, own)| own.vars() == [var]);
            let (unit, inner) = Expr::linear(alone, Rational::ZERO).primitive();
            (inner.has(var) && *link.get_or_insert_with(|| inner.clone()) == inner)
                .then(|| value.times(&unit).add(&Expr::linear(others, constant)))
        };
        match part.head() {
            Head::Sum(..) => Ok(linked(&part).unwrap_or(part)),
            _ => part.with_args(part.args().iter().map(|arg| linked(arg).unwrap_or_else(|| arg.clone())).collect()),
        }
    })?;
    let link = link.unwrap_or_else(|| 0.into());
    if rest.has(var)
        || is_inside_function(&rest, Var::MAX)
        || facts_of(&own).simplify(&link.guard()?)?.truth() != Some(true)
    {
        return Ok(None);
    }
    let range = || Procedure::new(&Unknowns::default(), &Decider::default()).range(&own, &link, false);
    let Some(Ok(pieces)) = try_for(RANGE_TICKS, range)? else { return Ok(None) };
    let side = |end: &Bound<Exact>, sign| match end {
        Bound::Included(end) => value.compare(Signs::GE.times(sign), &end.expr()),
        Bound::Excluded(end) => value.compare(Signs::GT.times(sign), &end.expr()),
        Bound::Unbounded => true.into(),
    };
    let within = Expr::or(pieces.iter().map(|(low, high)| Expr::and([side(low, 1), side(high, -1)])));
    Expr::and([within, rest]).at(Var::MAX, &Expr::var(var)).map(Some)
}

/// Each atom that holds the variable once, inside a function, is solved for it.
fn solved_atoms(condition: &Expr, var: Var) -> Res<Expr> {
    let known = &mut Assuming::default();
    let solved =
        condition.rewrite(&mut Rewrites::default(), &|part| part.has(var), &mut |part| match part.as_atom() {
            Some((expr, signs)) if is_inside_function(expr, var) => {
                Ok(Inversion { var, known }.solve(expr, signs, &0.into())?.unwrap_or(part))
            }
            _ => Ok(part),
        })?;
    Ok(Reduced::new(&solved, &0.into())?.condition)
}

fn by_equation(condition: &Expr, var: Var) -> Res<Option<Vec<Expr>>> {
    let equations = condition.conjuncts().iter().filter_map(Expr::as_atom).filter(|atom| atom.1 == Signs::EQ);
    let Some((weight, rest)) = equations.filter_map(|atom| atom.0.linear_in(var)).next() else { return Ok(None) };
    Ok(Some(vec![Expr::and([rest.guard_outside_choices()?, condition.at(var, &rest.times(&-&weight.recip()))?])]))
}

fn by_cases(condition: &Expr, var: Var) -> Option<Vec<Expr>> {
    let disjunction =
        condition.conjuncts().iter().find(|own| own.has(var) && (2..=8).contains(&own.disjuncts().len()))?;
    let others = || condition.conjuncts().iter().filter(|own| *own != disjunction).cloned();
    Some(disjunction.disjuncts().iter().map(|case| Expr::and(others().chain([case.clone()]))).collect())
}

/// Changes of the variable that each undo one of its functions. Each is a list of cases that cover the whole line.
fn substitutions(condition: &Expr, var: Var) -> Res<Vec<Vec<Expr>>> {
    let x = Expr::var(var);
    if let Some(period) = period(std::slice::from_ref(condition), var)? {
        // The tangent of the half angle reaches every point of the circle but one. A multiple of the period may be
        // needed to keep the angles whole.
        let unit = period.div(&Expr::pi())?.half();
        let units = [1, 2, 4].map(|count: i64| unit.times(&count.into()));
        let change = |unit: &Expr| {
            let turned = condition.at(var, &x.call(Elementary::Atan)?.mul(unit)?.times(&2.into()))?;
            Ok(vec![normal_atoms(&turned, var)?, condition.at(var, &Expr::pi().mul(unit)?)?])
        };
        return units.iter().map(change).collect();
    }
    let basic =
        condition.rewrite(&mut Rewrites::default(), &|part| part.has(var), &mut |part| part.with_basic_functions())?;
    let mut changes = Vec::new();
    let linear_calls = |expr: &Expr| {
        let calls =
            expr.parts().into_iter().filter_map(|part| part.as_call().map(|(function, arg)| (function, arg.clone())));
        calls
            .filter(|(_, arg)| arg.has(var) && is_affine(arg, var))
            .filter_map(|(function, arg)| Some((function, arg.linear_in(var)?)))
            .collect::<Vec<_>>()
    };
    let rates =
        linear_calls(&basic).into_iter().filter(|own| own.0 == Elementary::Exp).map(|(_, (weight, _))| weight.abs());
    if let Some(unit) = rates.reduce(|a, b| Rational::new(a.num().gcd(b.num()), a.den().lcm(b.den()))) {
        changes.push(vec![Expr::and([
            x.has_sign(Signs::GT),
            basic.at(var, &x.call(Elementary::Log)?.times(&unit.recip()))?,
        ])]);
    }
    for (function, (weight, rest)) in linear_calls(condition) {
        // The new variable has to stand for the old one in every case, also where this call plays no part.
        if facts_of(condition).simplify(&rest.guard()?)?.truth() != Some(true) {
            continue;
        }
        let (arg, right_angle) = (x.times(&weight).add(&rest), Expr::pi().half());
        let (range, domain) = match function {
            Elementary::Log => (true.into(), arg.has_sign(Signs::GT)),
            Elementary::Atan => {
                (Expr::and([x.compare(Signs::LT, &right_angle), x.compare(Signs::GT, &right_angle.neg())]), true.into())
            }
            _ => continue,
        };
        let inner = condition
            .replace(&arg.call(function)?, &Expr::var(Var::MAX))?
            .at(var, &x.call(function.inverse())?.sub(&rest).times(&weight.recip()))?;
        changes
            .push(vec![Expr::and([range, inner.at(Var::MAX, &x)?]), Expr::and([domain.negated(), condition.clone()])]);
    }
    Ok(changes)
}

fn normal_atoms(condition: &Expr, var: Var) -> Res<Expr> {
    condition.rewrite(&mut Rewrites::default(), &|part| part.has(var), &mut |part| match part.head() {
        Head::Atom(signs) => Ok(part.args()[0].normalised(&mut Assuming::default())?.has_sign(*signs)),
        _ => Ok(part),
    })
}
