//! The one way through a condition's disjunctions and choices that a point takes.

use super::descent::violations;
use crate::algebra::{Signs, Var};
use crate::budget::{Res, charge, recurse};
use crate::symbolic::{Expr, Head, Rewrites, Tape};
use rustc_hash::{FxHashMap, FxHashSet};

/// An inequality that holds by less than this may have to hold as an equation.
const TIGHT: f64 = 1e-9;

pub struct Branch {
    tape: Tape,
    values: Vec<f64>,
    violations: Vec<f64>,
    closes_tight_atoms: bool,
    atoms: Vec<Expr>,
    required: FxHashSet<(Expr, bool)>,
    chosen: Rewrites,
}

impl Branch {
    /// A conjunction without choices that implies the condition, and nearly holds at the point.
    pub fn at(condition: &Expr, point: &FxHashMap<Var, f64>, closes_tight_atoms: bool) -> Res<Expr> {
        let mut tape = Tape::new(condition.vars());
        tape.add(condition)?;
        let mut values: Vec<f64> = tape.vars.iter().map(|var| point[var]).collect();
        tape.estimate(&mut values);
        let violations = violations(&tape, &values);
        let mut branch = Branch {
            tape,
            values,
            violations,
            closes_tight_atoms,
            atoms: vec![],
            required: FxHashSet::default(),
            chosen: Rewrites::default(),
        };
        branch.require(condition, true)?;
        Ok(Expr::and(branch.atoms))
    }

    fn value(&self, expr: &Expr) -> f64 {
        self.tape.slot(expr).map_or(expr.range().middle(), |slot| self.values[slot])
    }

    fn require(&mut self, condition: &Expr, truth: bool) -> Res<()> {
        charge(10)?;
        if !self.required.insert((condition.clone(), truth)) {
            return Ok(());
        }
        if let Some((expr, signs)) = condition.as_atom() {
            let signs = if truth { signs } else { !signs };
            let is_tight = self.closes_tight_atoms && signs.contains(0) && self.value(expr).abs() < TIGHT;
            let atom = self.choose(expr)?.has_sign(if is_tight { Signs::EQ } else { signs });
            self.atoms.push(atom);
            return Ok(());
        }
        let mut members = condition.args().to_vec();
        if (*condition.head() == Head::And) != truth {
            let distance = |own: &Expr| {
                if truth { self.tape.slot(own).map_or(0.0, |slot| self.violations[slot]) } else { self.value(own) }
            };
            members = members.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).into_iter().collect();
        }
        members.iter().try_for_each(|member| recurse(|| self.require(member, truth)))
    }

    /// The expression as it is near the point.
    fn choose(&mut self, expr: &Expr) -> Res<Expr> {
        if let Some(known) = self.chosen.get(expr).or((!expr.has_choice()).then_some(expr)) {
            return Ok(known.clone());
        }
        charge(10)?;
        let args = expr.args();
        let chosen = if *expr.head() == Head::Ite {
            let is_taken = self.value(&args[0]) > 0.0;
            recurse(|| self.require(&args[0], is_taken))?;
            recurse(|| self.choose(&args[2 - usize::from(is_taken)]))?
        } else {
            let own = args.iter().map(|arg| recurse(|| self.choose(arg))).collect::<Res<Vec<_>>>()?;
            match expr.head() {
                Head::Abs => {
                    let size = if self.value(&args[0]) < 0.0 { own[0].neg() } else { own[0].clone() };
                    self.atoms.push(size.has_sign(Signs::GE));
                    size
                }
                Head::Floor => {
                    let floor = Expr::of_float(self.value(expr));
                    self.atoms.extend([own[0].compare(Signs::GE, &floor), own[0].compare(Signs::LT, &floor.plus(1))]);
                    floor
                }
                _ => expr.with_args(own)?,
            }
        };
        self.chosen.insert(expr.clone(), chosen.clone());
        Ok(chosen)
    }
}
