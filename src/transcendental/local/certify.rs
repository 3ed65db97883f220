//! From a solution in floating point to an exact one: spare variables get rational values, and the equations settle the
//! rest. Nothing here is trusted, since the result has to pass the exact test.

use super::branch::Branch;
use super::descent::Descent;
use super::{LocalSearch, solve_equations};
use crate::algebra::{Interval, Signs, Var};
use crate::budget::Res;
use crate::symbolic::{Expr, Head, Values};
use crate::transcendental::inversion::is_affine;
use crate::transcendental::recognise::plain_guess;
use crate::transcendental::reduced::{Depth, Reduced, facts_of, is_solution};
use rustc_hash::FxHashMap;

/// A degenerate solution is found only roughly, so values this near to simple ones are tried as those.
const SNAP: f64 = 1e-5;

type Estimates = FxHashMap<Var, f64>;

/// The ways to try, in this order.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    Simplest,
    Close,
    Snapped,
    OnTheBoundary,
}

impl LocalSearch {
    pub fn certify(&mut self, point: Vec<f64>) -> Res<Option<Values>> {
        let estimates: Estimates = self.condition.vars().iter().copied().zip(point).collect();
        for way in [Way::Simplest, Way::Close, Way::Snapped, Way::OnTheBoundary] {
            let Some(mut values) = self.exact_point(estimates.clone(), way)? else { continue };
            self.condition.vars().iter().for_each(|&var| _ = values.entry(var).or_insert_with(|| 0.into()));
            if is_solution(&self.condition, &values, &self.unknowns)? {
                return Ok(Some(values));
            }
        }
        Ok(None)
    }

    fn exact_point(&mut self, mut estimates: Estimates, way: Way) -> Res<Option<Values>> {
        let whole = if way == Way::Simplest && !has_equation(&self.condition) {
            self.condition.clone()
        } else {
            Branch::at(&self.condition, &estimates, way == Way::OnTheBoundary)?
        };
        let mut reduced = Reduced::new(&whole, &0.into())?;
        for &var in self.condition.vars().iter().filter(|_| way == Way::Snapped) {
            let bounds = self
                .condition
                .conjuncts()
                .iter()
                .filter_map(Expr::as_bound)
                .filter(|bound| bound.0 == var && bound.1.contains(0));
            let simple = plain_guess(estimates[&var], SNAP)
                .filter(|own| own.summands().1.bits() <= 10 && own.primitive().0.bits() <= 10);
            if let Some(value) =
                bounds.map(|bound| bound.2).find(|end| (end.to_f64() - estimates[&var]).abs() < 1e-3 * SNAP).or(simple)
            {
                reduced.fix(var, value)?;
            }
        }
        if way != Way::Simplest {
            reduced = reduced.with(&true.into())?.eliminated(Depth::Light, &self.unknowns)?;
        }
        let vars = reduced.condition.vars().to_vec();
        let mut descent = Descent::new(&reduced.condition, &self.unknowns, &facts_of(&reduced.condition))?;
        let Some(mut point) = descent.solve(vars.iter().map(|var| estimates[var]).collect())? else { return Ok(None) };
        let mut values = point.clone();
        descent.tape.estimate(&mut values);
        let weights: Vec<f64> = (0..vars.len())
            .map(|slot| {
                weight(&reduced.condition, vars[slot], point[slot], descent.ranges[slot], descent.is_discrete[slot])
            })
            .collect();
        let basic = descent.basic_variables(&values, &weights)?;
        let exact = descent.round(&mut point, &basic, way != Way::Simplest)?;
        estimates.extend(vars.iter().copied().zip(point));
        let fixed = vars.iter().zip(exact).filter_map(|(&var, value)| Some((var, Expr::number(value?))));
        reduced.fix_all(fixed.collect())?;
        let reduced = reduced.with(&true.into())?.eliminated(Depth::Light, &self.unknowns)?;
        let equations =
            reduced.condition.conjuncts().iter().filter_map(Expr::as_atom).filter(|atom| atom.1 == Signs::EQ);
        let equations: Vec<Expr> = equations.map(|atom| atom.0.clone()).collect();
        let Some(mut values) = solve_equations(&equations, &estimates, &self.condition)? else { return Ok(None) };
        for &var in reduced.condition.vars() {
            values.entry(var).or_insert_with(|| {
                plain_guess(estimates[&var], 1e-12).unwrap_or_else(|| Expr::of_float(estimates[&var]))
            });
        }
        reduced.complete(values).map(Some)
    }
}

fn has_equation(condition: &Expr) -> bool {
    condition.parts().iter().any(|part| *part.head() == Head::Atom(Signs::EQ))
}

/// How well a variable suits being settled by an equation. One that occurs only linearly gets a closed form, and one at
/// its bound has no room to move.
fn weight(condition: &Expr, var: Var, value: f64, range: Interval, is_discrete: bool) -> f64 {
    let equations =
        condition.conjuncts().iter().filter_map(Expr::as_atom).filter(|atom| atom.1 == Signs::EQ && atom.0.has(var));
    let (count, linear) =
        equations.fold((0, 0), |(count, linear), (own, _)| (count + 1, linear + i32::from(is_affine(own, var))));
    match (value - range.low).min(range.high - value) {
        _ if is_discrete => 0.0,
        room if room < 1e-9 * value.abs().max(1.0) => 1e-6,
        _ if linear == count => 1e4 / f64::from(count.max(1)),
        _ if linear > 0 => 30.0,
        _ => 1.0,
    }
}
