//! From a solution to a better one nearby. Floating point finds a local minimum; an exact solution there comes from rounding
//! it, or from rounding all but the variables that the tight constraints determine, or from the equations of a critical point.

use super::problem::{Problem, Target};
use super::stretch::{implicant, integer_part};
use crate::algebra::numeric::constrained::{Constraint, Differentiable, Minimum, Smooth, minimize, units_at};
use crate::algebra::numeric::exact::simplest_near;
use crate::algebra::numeric::matrix::add_multiple;
use crate::algebra::{Algebraic, Point, Poly, Random, Signs, Var};
use crate::budget::{Res, charge, try_for};
use crate::decide::Decider;
use crate::formula::{Formula, Ranges, Variables};
use crate::search::rounding::bounds_around;

/// The local search for an optimum takes no more variables than this.
const MAX_POLISHED_VARS: usize = 120;
/// An exact solution is sought for this many ticks, within this relative distance of a floating-point one.
const EXACT_POINT_TICKS: u64 = 6_000_000;
const NEARBY: f64 = 1e-5;
/// Inequalities are kept by this margin, so that rounding does not break them.
const MARGIN: f64 = 1e-9;

pub struct Polisher<'a> {
    problem: &'a Problem,
    decider: Decider,
    /// The solution that it starts from, whose integers and Booleans stay.
    start: Point,
    atoms: Formula,
    vars: Vec<Var>,
    objective: Poly,
    /// Each atom as a polynomial that is zero, positive or not negative.
    polys: Vec<(Poly, Signs)>,
    smooth: Smooth,
    constraints: Vec<Constraint>,
}

impl<'a> Polisher<'a> {
    /// `None` if the problem is too large.
    pub fn new(problem: &'a Problem, target: &Target, point: &Point, decider: &Decider) -> Res<Option<Polisher<'a>>> {
        let integers = integer_part(problem, point);
        let atoms = implicant(&problem.formula, point)?.specialize(&integers)?;
        let objective = integers.specialize(&target.value.num)?;
        let vars = Formula::and([atoms.clone(), Formula::atom(&objective, Signs::EQ)]).vars();
        if vars.len() > MAX_POLISHED_VARS || objective.is_constant() {
            return Ok(None);
        }
        let positive =
            |poly: &Poly, signs: Signs| if signs.contains(-1) { (poly.neg(), -signs) } else { (poly.clone(), signs) };
        let polys: Vec<(Poly, Signs)> = atoms.facts().map(|atom| positive(&atom.poly, atom.signs)).collect();
        let smooth = |poly: &Poly| Smooth::new(poly.to_float(&vars, poly.coefficient_bits())?);
        let constraint = |(poly, signs): &(Poly, Signs)| {
            Ok(Constraint { function: smooth(poly)?, is_equation: *signs == Signs::EQ })
        };
        let (smooth, constraints) = (smooth(&objective)?, polys.iter().map(constraint).collect::<Res<_>>()?);
        Ok(Some(Polisher {
            problem,
            decider: decider.helper(),
            start: point.clone(),
            atoms,
            vars,
            objective,
            polys,
            smooth,
            constraints,
        }))
    }

    /// The best of the local minima from the solution and from so many random points, if it is lower than the solution.
    pub fn minimum(&self, starts: usize, random: &mut Random) -> Res<Option<Minimum>> {
        let here: Vec<f64> = self.vars.iter().map(|&var| self.start.get(var).map_or(0.0, Algebraic::to_f64)).collect();
        let (ranges, margins) = (Ranges::of(self.atoms.facts(), 5)?.unwrap_or_default(), vec![0.0; self.polys.len()]);
        let (mut best, mut least) = (None, self.smooth.at(&here));
        least -= 1e-14 * least.abs();
        for attempt in 0..=starts {
            let spread = [1.0, 10.0, 1e3][attempt % 3];
            let draw = |(&var, &value): (&Var, &f64)| {
                let (range, reach) = (ranges.get(var), spread * value.abs().max(1.0));
                let (low, high) = if (range.high - range.low).is_finite() {
                    (range.low, range.high)
                } else {
                    (range.low.max(value - reach), range.high.min(value + reach))
                };
                low + (high - low) * random.unit()
            };
            let from = if attempt == 0 { here.clone() } else { self.vars.iter().zip(&here).map(draw).collect() };
            if let Some(found) = minimize(&self.smooth, &self.constraints, &margins, from)?
                .filter(|found| self.smooth.at(&found.x) < least)
            {
                least = self.smooth.at(&found.x);
                least -= 1e-9 * least.abs();
                best = Some(found);
            }
        }
        Ok(best)
    }

    /// An exact solution close to the minimum. With `wants_exact`, one at the minimum itself is worth a search.
    pub fn solution_near(&mut self, minimum: &Minimum, wants_exact: bool) -> Res<Option<Point>> {
        let rounded = self.rounded(&minimum.x, 1e-8, |_| true);
        let is_short = rounded.iter().all(|(_, value)| value.rational().is_some_and(|value| value.den().bits() <= 12));
        if is_short && self.atoms.holds_at(&rounded)? {
            return Ok(Some(self.merged(&rounded)));
        }
        let is_tight = |i: &usize| self.constraints[*i].is_equation || minimum.multipliers[*i] > 1e-9;
        let tight: Vec<usize> = (0..self.polys.len()).filter(is_tight).collect();
        let is_closed = tight.iter().all(|&i| self.polys[i].1.contains(0));
        if is_closed
            && wants_exact
            && let Some(point) = self.critical_point(&minimum.x, &tight)?
        {
            return Ok(Some(point));
        }
        let is_flat = tight.iter().all(|&i| self.polys[i].1 == Signs::EQ || self.polys[i].0.is_linear());
        if is_closed
            && is_flat
            && let Some(point) = self.determined(&minimum.x, &tight)?
        {
            return Ok(Some(point));
        }
        let equations: Vec<usize> = tight.iter().copied().filter(|&i| self.constraints[i].is_equation).collect();
        for margin in [MARGIN, 100.0 * MARGIN] {
            let margins: Vec<f64> =
                self.constraints.iter().map(|own| if own.is_equation { 0.0 } else { margin }).collect();
            if let Some(inner) = minimize(&self.smooth, &self.constraints, &margins, minimum.x.clone())?
                && let Some(point) = self.determined(&inner.x, &equations)?
            {
                return Ok(Some(point));
            }
        }
        if is_closed && !is_flat { self.determined(&minimum.x, &tight) } else { Ok(None) }
    }

    fn rounded(&self, x: &[f64], tolerance: f64, is_chosen: impl Fn(usize) -> bool) -> Point {
        Point::from_values(
            (0..x.len()).filter(|&i| is_chosen(i)).map(|i| (self.vars[i], simplest_near(x[i], tolerance).into())),
        )
    }

    fn merged(&self, values: &Point) -> Point {
        let mut point = self.start.clone();
        point.copy_from(values, |var| self.vars.contains(&var));
        point
    }

    /// Independent ones among the constraints, each with a variable that it determines. Linear ones go first.
    fn pivots(&self, x: &[f64], chosen: &[usize]) -> Res<Vec<(usize, usize)>> {
        let (units, mut order) = (units_at(x), chosen.to_vec());
        order.sort_by_key(|&i| {
            (!self.constraints[i].is_equation, self.polys[i].0.total_degree(), self.polys[i].0.len())
        });
        let (mut rows, mut pivots) = (Vec::<Vec<f64>>::new(), Vec::<(usize, usize)>::new());
        for index in order {
            charge(10 + rows.len() * x.len() / 4)?;
            let (function, mut row) = (&self.constraints[index].function, vec![0.0; x.len()]);
            let steepness = function.steepness(x, &units);
            function.slopes(x, &units).into_iter().for_each(|(i, slope)| row[i] = slope / steepness);
            for (earlier, &(_, column)) in rows.iter().zip(&pivots) {
                let factor = row[column] / earlier[column];
                add_multiple(&mut row, -factor, earlier);
            }
            // A variable that the equations hold linearly keeps the solution rational.
            let is_simple = |i: usize| {
                chosen.iter().all(|&own| {
                    self.polys[own].0.derivative(self.vars[i]).vars().all(|other| {
                        other != self.vars[i] && !pivots.iter().any(|&(_, column)| self.vars[column] == other)
                    })
                })
            };
            let merit = |&i: &usize| row[i].abs() * if is_simple(i) { 100.0 } else { 1.0 };
            let candidates = (0..x.len()).filter(|&i| row[i].abs() > 1e-7);
            if let Some(column) = candidates.max_by(|a, b| merit(a).total_cmp(&merit(b))) {
                pivots.push((index, column));
                rows.push(row);
            }
        }
        Ok(pivots)
    }

    /// Solves the chosen constraints as equations, with the variables that they leave free rounded.
    fn determined(&mut self, x: &[f64], chosen: &[usize]) -> Res<Option<Point>> {
        let pivots = self.pivots(x, chosen)?;
        let fixed = self.rounded(x, MARGIN / 1000.0, |i| pivots.iter().all(|&(_, column)| column != i));
        let equations = pivots.iter().map(|&(index, _)| Formula::atom(&self.polys[index].0, Signs::EQ));
        self.solve_near(x, Formula::and(equations), fixed, &self.problem.fresh.clone())
    }

    /// Solves Lagrange's equations for the tight constraints.
    fn critical_point(&mut self, x: &[f64], tight: &[usize]) -> Res<Option<Point>> {
        let (mut fresh, pivots) = (self.problem.fresh.clone(), self.pivots(x, tight)?);
        let (mut lagrangian, mut equations) = (self.objective.clone(), Vec::new());
        for &(index, _) in &pivots {
            lagrangian = lagrangian.sub(&self.polys[index].0.mul(&Poly::var(fresh.var()))?);
            equations.push(Formula::atom(&self.polys[index].0, Signs::EQ));
        }
        equations.extend(self.vars.iter().map(|&var| Formula::atom(&lagrangian.derivative(var), Signs::EQ)));
        self.solve_near(x, Formula::and(equations), Point::default(), &fresh)
    }

    fn solve_near(&mut self, x: &[f64], equations: Formula, mut fixed: Point, fresh: &Variables) -> Res<Option<Point>> {
        let mut parts = vec![equations, self.atoms.clone()];
        for (&var, &value) in self.vars.iter().zip(x).filter(|(var, _)| !fixed.has(**var)) {
            parts.extend(bounds_around(var, value, NEARBY));
        }
        let rest = try_for(EXACT_POINT_TICKS, || Formula::and(parts).specialize(&fixed))?.unwrap_or(Formula::FALSE);
        let Some(found) = self.decider.probe(&rest, fresh, EXACT_POINT_TICKS)? else { return Ok(None) };
        let solved = rest.vars();
        fixed.copy_from(&found, |var| solved.contains(&var));
        Ok(Some(self.merged(&fixed)))
    }
}
