//! A local minimum of an expression in floating point, under the atoms that make a condition true at the start.

use crate::algebra::numeric::constrained::{Constraint, Differentiable, minimize};
use crate::algebra::{Signs, Var};
use crate::budget::{Res, charge};
use crate::symbolic::{Expr, Head, Slot, Tape, Unknowns, Values};
use crate::transcendental::inversion::is_affine;

/// The Hessian is dense, so more variables take too long.
const MAX_VARIABLES: usize = 300;

pub struct LocalMinimum {
    /// For each of the variables that were given.
    pub point: Vec<f64>,
    /// The expressions that hold the minimum in place, each with its multiplier. They are zero, or not negative.
    pub active: Vec<(Expr, Signs, f64)>,
}

struct Function {
    tape: Tape,
    cone: Vec<Slot>,
    /// The variables in which it bends.
    curved: Vec<Slot>,
}

impl Function {
    fn new(expr: &Expr, vars: &[Var]) -> Res<Function> {
        let mut tape = Tape::new(vars);
        let root = tape.add(expr)?;
        let is_straight = |var: Var| {
            !expr.has(var)
                || expr.linear_in(var).is_some()
                || (expr.vars().len() == 1 && expr.size() < 100 && is_affine(expr, var))
        };
        Ok(Function {
            cone: tape.cone(root),
            curved: (0..vars.len()).filter(|&slot| !is_straight(vars[slot])).collect(),
            tape,
        })
    }

    fn values(&self, x: &[f64]) -> Vec<f64> {
        let mut values = x.to_vec();
        self.tape.estimate(&mut values);
        values
    }
}

impl Differentiable for Function {
    fn at(&self, x: &[f64]) -> f64 {
        self.cone.last().map_or(f64::NAN, |&root| self.values(x)[root])
    }

    fn gradient(&self, x: &[f64]) -> Vec<(usize, f64)> {
        self.tape.estimate_gradient(&self.cone, &self.values(x), &mut vec![])
    }

    /// By differences of gradients.
    fn hessian(&self, x: &[f64]) -> Vec<(usize, usize, f64)> {
        let (mut entries, here) = (Vec::new(), self.gradient(x));
        for &i in &self.curved {
            let (mut moved, step) = (x.to_vec(), 1e-7 * x[i].abs().max(1e-3));
            moved[i] += step;
            let changes = self.gradient(&moved).into_iter().chain(here.iter().map(|&(j, slope)| (j, -slope)));
            entries.extend(changes.flat_map(|(j, slope)| [(i, j, slope / step / 2.0), (j, i, slope / step / 2.0)]));
        }
        entries.sort_by_key(|&(i, j, _)| (i, j));
        entries
            .chunk_by(|a, b| (a.0, a.1) == (b.0, b.1))
            .map(|run| (run[0].0, run[0].1, run.iter().map(|own| own.2).sum()))
            .collect()
    }
}

/// Integers stay as they are. `None` if no feasible point is reached.
pub fn local_minimum(
    condition: &Expr,
    objective: &Expr,
    vars: &[Var],
    start: &[f64],
    unknowns: &Unknowns,
) -> Res<Option<LocalMinimum>> {
    if vars.len() > MAX_VARIABLES {
        return Ok(None);
    }
    let fixed: Values = vars
        .iter()
        .zip(start)
        .filter(|(var, _)| unknowns.is_discrete(**var))
        .map(|(&var, &own)| (var, Expr::of_float(own)))
        .collect();
    let (mut open, mut atoms) = (vec![condition.substitute(&fixed)?], Vec::new());
    while let Some(next) = open.pop() {
        match next.head() {
            Head::Atom(Signs::NE) => {}
            Head::Atom(signs) if signs.contains(-1) => atoms.push((next.args()[0].neg(), -*signs)),
            Head::Atom(signs) => atoms.push((next.args()[0].clone(), *signs)),
            Head::And => open.extend_from_slice(next.args()),
            _ => {
                let truths =
                    next.args().iter().map(|own| Ok(Function::new(own, vars)?.at(start))).collect::<Res<Vec<_>>>()?;
                open.extend(
                    next.args().iter().zip(truths).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(own, _)| own.clone()),
                );
            }
        }
        charge(20)?;
    }
    let constraint = |(expr, signs): &(Expr, Signs)| {
        Ok(Constraint { function: Function::new(expr, vars)?, is_equation: *signs == Signs::EQ })
    };
    let constraints = atoms.iter().map(constraint).collect::<Res<Vec<_>>>()?;
    let found = minimize(
        &Function::new(&objective.substitute(&fixed)?, vars)?,
        &constraints,
        &vec![0.0; atoms.len()],
        start.to_vec(),
    )?;
    Ok(found.filter(|own| own.x.iter().all(|value| value.is_finite())).map(|found| {
        let weighted =
            atoms.into_iter().zip(found.multipliers).map(|((expr, signs), multiplier)| (expr, signs, multiplier));
        LocalMinimum { point: found.x, active: weighted.filter(|own| own.1 == Signs::EQ || own.2 > 1e-7).collect() }
    }))
}
