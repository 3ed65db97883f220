//! From a solution of the relaxation to a true one: as it is, by inverting its functions, or by descent from there.

use super::Relaxation;
use crate::algebra::{Elementary, Point, Signs, Var};
use crate::budget::{Res, try_for};
use crate::symbolic::{Expr, Kind, Values};
use crate::transcendental::inversion::is_affine;
use crate::transcendental::recognise::on_branch;
use crate::transcendental::reduced::is_solution;
use std::f64::consts::PI;

const LIFTING_TICKS: u64 = 1_000_000;

impl Relaxation {
    pub(super) fn lift(&mut self, point: &Point) -> Res<Option<Values>> {
        let value = |var: Var| {
            self.kernels
                .var_of(&Expr::var(var))
                .and_then(|own| point.get(own))
                .map_or(0.into(), |own| Expr::number(own.clone()))
        };
        let is_boolean = |var| self.unknowns.kind(var) == Kind::Boolean;
        let plain =
            |&var: &Var| (var, if is_boolean(var) { i64::from(value(var) != 0.into()).into() } else { value(var) });
        let direct: Values = self.condition.vars().iter().map(plain).collect();
        self.candidate = self.condition.vars().iter().map(|var| (*var, direct[var].to_f64())).collect();
        let inverted = try_for(LIFTING_TICKS, || self.inverted(point, direct.clone()))?.filter(|own| *own != direct);
        for values in [Some(&direct), inverted.as_ref()].into_iter().flatten() {
            if try_for(LIFTING_TICKS << (self.round / 8).min(4), || {
                is_solution(&self.condition, values, &self.unknowns)
            })? == Some(true)
            {
                return Ok(Some(values.clone()));
            }
        }
        let start = inverted.unwrap_or(direct);
        self.local.solve_from(self.condition.vars().iter().map(|var| start[var].to_f64()).collect())
    }

    /// Each real variable that a function takes a multiple of gets the value that gives the function its own.
    fn inverted(&self, point: &Point, mut values: Values) -> Res<Values> {
        let mut is_done: Vec<Var> = Vec::new();
        for (position, kernel) in (0..).zip(&self.kernels.exprs) {
            let (Some((function, arg)), Some(own)) = (kernel.as_call(), point.get(position)) else { continue };
            let is_free =
                |var: &&Var| !is_done.contains(var) && !self.unknowns.is_discrete(**var) && is_affine(arg, **var);
            let Some(&var) = arg.vars().iter().filter(|_| arg.size() < 100).find(is_free) else { continue };
            let others: Values =
                values.iter().filter(|(own, _)| **own != var).map(|(&own, value)| (own, value.clone())).collect();
            let line = arg.substitute(&others)?;
            let (slope, offset) = (line.derivative(var)?, line.at(var, &0.into())?);
            let of_kernel = |function| {
                Ok(self
                    .kernels
                    .var_of(&arg.call(function)?)
                    .and_then(|own| point.get(own))
                    .map(|own| Expr::number(own.clone())))
            };
            let of_kernel: &dyn Fn(Elementary) -> Res<Option<Expr>> = &of_kernel;
            let near = line.at(var, &values[&var])?.to_f64();
            let mut found = Vec::new();
            for turn in [0.0, -2.0 * PI, 2.0 * PI, -PI, PI] {
                let angle = match (function, of_kernel(Elementary::Sin)?, of_kernel(Elementary::Cos)?) {
                    (Elementary::Sin | Elementary::Cos, Some(sine), Some(cosine)) => {
                        on_circle(&sine, &cosine, near + turn)?
                    }
                    _ => on_branch(function, &Expr::number(own.clone()), near + turn)?,
                };
                found.push(angle.sub(&offset).div(&slope)?);
            }
            let bounds = Expr::and(
                self.condition
                    .conjuncts()
                    .iter()
                    .filter(|own| {
                        own.vars() == [var] && !own.parts().iter().any(|part| part.has(var) && part.as_call().is_some())
                    })
                    .cloned(),
            );
            for value in found {
                if value.has_value()? && bounds.at(var, &value)?.settled()?.truth() == Some(true) {
                    values.insert(var, value);
                    is_done.extend(arg.vars());
                    break;
                }
            }
        }
        Ok(values)
    }
}

/// The angle nearest the estimate that has this sine and cosine.
fn on_circle(sine: &Expr, cosine: &Expr, estimate: f64) -> Res<Expr> {
    let principal = sine.to_f64().atan2(cosine.to_f64());
    let near = principal + 2.0 * PI * ((estimate - principal) / (2.0 * PI)).round();
    let tangent = sine.div(cosine)?.to_algebraic()?.filter(|own| own.is_rational() && cosine.signs().within(Signs::NE));
    match tangent {
        Some(tangent) => on_branch(Elementary::Tan, &Expr::number(tangent), near),
        None if sine.rational().is_some() => on_branch(Elementary::Sin, sine, near),
        None => on_branch(Elementary::Cos, cosine, near),
    }
}
