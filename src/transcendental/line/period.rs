//! Conditions that repeat along the line, for which one period stands for all.

use crate::algebra::{Elementary, Rational, Signs, Var};
use crate::budget::Res;
use crate::symbolic::{Expr, Rewrites};
use crate::transcendental::inversion::is_affine;

/// A step after which all the expressions repeat, if the variable occurs only in angles that are linear in it.
pub fn period(exprs: &[Expr], var: Var) -> Res<Option<Expr>> {
    let is_angle = |part: &Expr| {
        part.as_call().is_some_and(|(function, arg)| {
            matches!(function, Elementary::Sin | Elementary::Cos | Elementary::Tan) && is_affine(arg, var)
        })
    };
    let parts = Expr::parts_of(exprs, |part| part.has(var) && !is_angle(part));
    let mut frequency: Option<(Rational, Expr)> = None;
    for part in parts.iter().filter(|part| part.has(var) && (part.as_var().is_some() || is_angle(part))) {
        let Some((_, angle)) = part.as_call() else { return Ok(None) };
        let (size, kind) = angle.derivative(var)?.primitive();
        frequency = match frequency {
            _ if !kind.is_closed() || kind.signs().single().is_none_or(|sign| sign == 0) => return Ok(None),
            Some((_, earlier)) if earlier != kind => return Ok(None),
            Some((unit, _)) => Some((Rational::new(unit.num().gcd(size.num()), unit.den().lcm(size.den())), kind)),
            None => Some((size.abs(), kind)),
        };
    }
    let Some((unit, kind)) = frequency else { return Ok(None) };
    let mut period = Expr::pi().times(&2.into()).div(&kind.abs().times(&unit))?;
    // Squares and products of sines repeat sooner, and the rules for half turns show it.
    for _ in 0..2 {
        let shifted = Rewrites::from_iter([(Expr::var(var), Expr::var(var).add(&period.half()))]);
        let repeats = |own: &Expr| Ok(own.rewrite(&mut shifted.clone(), &|part| part.has(var), &mut Ok)? == *own);
        if exprs.iter().map(repeats).collect::<Res<Vec<bool>>>()?.iter().all(|&own| own) {
            period = period.half();
        }
    }
    Ok(Some(period))
}

/// The bounds on the variable from below and from above, and the other conjuncts.
fn apart(condition: &Expr, var: Var) -> [Vec<Expr>; 3] {
    let mut groups = [vec![], vec![], vec![]];
    for conjunct in condition.conjuncts() {
        let side = match conjunct.as_bound() {
            Some((own, Signs::GT | Signs::GE, _)) if own == var => 0,
            Some((own, Signs::LT | Signs::LE, _)) if own == var => 1,
            _ => 2,
        };
        groups[side].push(conjunct.clone());
    }
    groups
}

/// Whether the condition repeats, apart from its bounds.
pub fn is_periodic(condition: &Expr, var: Var) -> Res<bool> {
    Ok(period(&apart(condition, var)[2], var)?.is_some())
}

/// A further condition on a real variable that loses no value of the objective: it keeps a whole period within the
/// bounds, as near to zero as they allow.
pub fn one_period(condition: &Expr, objective: &Expr, var: Var) -> Res<Expr> {
    let [lower, upper, mut rest] = apart(condition, var);
    rest.push(objective.clone());
    let Some(period) = period(&rest, var)? else { return Ok(true.into()) };
    let ends = |bounds: Vec<Expr>| bounds.iter().filter_map(Expr::as_bound).map(|bound| bound.2).collect::<Vec<_>>();
    let (lower, upper) = (ends(lower), ends(upper));
    let latest = lower.iter().cloned().chain([period.half().neg()]).max_by(|a, b| a.to_f64().total_cmp(&b.to_f64()));
    let start = upper.iter().map(|end| end.sub(&period)).chain(latest).min_by(|a, b| a.to_f64().total_cmp(&b.to_f64()));
    let Some(start) = start else { return Ok(true.into()) };
    let end = start.add(&period);
    let fits = lower
        .iter()
        .map(|own| start.compare(Signs::GE, own))
        .chain(upper.iter().map(|own| end.compare(Signs::LE, own)));
    let is_whole = Expr::and(fits).settled()?.truth() == Some(true);
    let x = Expr::var(var);
    Ok(if is_whole { Expr::and([x.compare(Signs::GE, &start), x.compare(Signs::LE, &end)]) } else { true.into() })
}
