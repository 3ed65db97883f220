//! From a solution in floating point to an exact one: spare variables get rational values, and the equations settle the
//! rest. Nothing here is trusted, since the result has to pass the exact test.

use super::super::inversion::is_affine;
use super::super::recognise::plain_guess;
use super::super::reduced::{Depth, Reduced, facts_of, is_solution};
use super::descent::Descent;
use super::{LocalSearch, solve_equations};
use crate::algebra::{Interval, Signs, Var};
use crate::budget::Res;
use crate::symbolic::{Expr, Head, Rewrites, Tape, Values};
use rustc_hash::FxHashMap;

/// A degenerate solution is found only roughly, so values this near to simple ones are tried as those.
const SNAP: f64 = 1e-5;
/// An inequality that holds by less than this may have to hold as an equation.
const TIGHT: f64 = 1e-9;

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
            self.branch(&estimates, way)?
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

    /// A conjunction of atoms without choices that implies the condition, and nearly holds at the point.
    fn branch(&mut self, estimates: &Estimates, way: Way) -> Res<Expr> {
        let (mut tape, mut slots) = (Tape::new(self.condition.vars()), FxHashMap::default());
        for part in self.condition.parts() {
            slots.insert(part.clone(), tape.add(&part)?);
        }
        let mut values: Vec<f64> = tape.vars.iter().map(|var| estimates[var]).collect();
        tape.estimate(&mut values);
        let violation = |condition: &Expr| violation(condition, &|part| values[slots[part]]);
        let (mut open, mut atoms, mut done) = (vec![(self.condition.clone(), true)], Vec::new(), Rewrites::default());
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some((next, truth)) = open.pop() {
            match next.head() {
                _ if !seen.insert(next.clone()) => {}
                Head::Atom(signs) => atoms.push((next.args()[0].clone(), if truth { *signs } else { !*signs })),
                Head::And | Head::Or if (*next.head() == Head::And) == truth => {
                    open.extend(next.args().iter().map(|own| (own.clone(), truth)))
                }
                Head::And => open
                    .extend(next.args().iter().find(|own| values[slots[*own]] == 0.0).map(|own| (own.clone(), false))),
                Head::Or => open.extend(
                    next.args()
                        .iter()
                        .min_by(|a, b| violation(a).total_cmp(&violation(b)))
                        .map(|own| (own.clone(), true)),
                ),
                Head::Ite => {
                    let is_taken = values[slots[&next.args()[0]]] > 0.0;
                    open.extend([
                        (next.args()[0].clone(), is_taken),
                        (next.args()[2 - usize::from(is_taken)].clone(), true),
                    ]);
                }
                _ => {}
            }
            match next.head() {
                Head::Abs => atoms.push((
                    next.args()[0].clone(),
                    if values[slots[&next.args()[0]]] < 0.0 { Signs::LE } else { Signs::GE },
                )),
                Head::Floor => {
                    let (arg, floor) = (&next.args()[0], Expr::of_float(values[slots[&next]]));
                    atoms.extend([(arg.sub(&floor), Signs::GE), (arg.sub(&floor).plus(-1), Signs::LT)]);
                }
                _ => {}
            }
            if !matches!(next.head(), Head::And | Head::Or | Head::Ite)
                && done.insert(next.clone(), next.clone()).is_none()
            {
                open.extend(next.args().iter().filter(|arg| arg.has_choice()).map(|arg| (arg.clone(), true)));
            }
        }
        done.clear();
        for part in self.condition.parts().into_iter().filter(|part| seen.contains(part)) {
            let chosen = match part.head() {
                Head::Ite => part.args()[2 - usize::from(values[slots[&part.args()[0]]] > 0.0)].clone(),
                Head::Abs => part.args()[0].times(&(values[slots[&part.args()[0]]].signum() as i64).into()),
                Head::Floor => Expr::of_float(values[slots[&part]]),
                _ => continue,
            };
            let chosen = chosen.rewrite(&mut done, &Expr::has_choice, &mut Ok)?;
            done.insert(part, chosen);
        }
        let mut conjuncts = Vec::new();
        for (expr, signs) in atoms {
            let is_tight = way == Way::OnTheBoundary
                && signs.contains(0)
                && slots.get(&expr).is_some_and(|&slot| values[slot].abs() < TIGHT);
            conjuncts.push(expr.rewrite(&mut done, &Expr::has_choice, &mut Ok)?.has_sign(if is_tight {
                Signs::EQ
            } else {
                signs
            }));
        }
        // A product that is zero has become a disjunction again.
        Ok(Expr::and(conjuncts))
    }
}

fn has_equation(condition: &Expr) -> bool {
    condition.parts().iter().any(|part| *part.head() == Head::Atom(Signs::EQ))
}

fn violation(condition: &Expr, value: &dyn Fn(&Expr) -> f64) -> f64 {
    let members = condition.args().iter().map(|own| crate::budget::recurse(|| violation(own, value)));
    match condition.head() {
        _ if value(condition) > 0.0 => 0.0,
        Head::And => members.sum(),
        Head::Or => members.fold(f64::INFINITY, f64::min),
        Head::Atom(signs) => value(&condition.args()[0]).abs().min(1e10) + if signs.contains(0) { 0.0 } else { 1e-12 },
        _ => 0.0,
    }
}

/// How well a variable suits being settled by an equation. One that occurs only linearly gets a closed form, and one at
/// its bound has no room to move.
fn weight(condition: &Expr, var: Var, value: f64, range: Interval, is_discrete: bool) -> f64 {
    let equations =
        condition.conjuncts().iter().filter_map(Expr::as_atom).filter(|atom| atom.1 == Signs::EQ && atom.0.has(var));
    let (count, linear) = equations.fold((0, 0), |(count, linear), (own, _)| {
        (count + 1, linear + i32::from(own.size() < 2000 && is_affine(own, var)))
    });
    match (value - range.low).min(range.high - value) {
        _ if is_discrete => 0.0,
        room if room < 1e-9 * value.abs().max(1.0) => 1e-6,
        _ if linear == count => 1e4 / f64::from(count.max(1)),
        _ if linear > 0 => 30.0,
        _ => 1.0,
    }
}
