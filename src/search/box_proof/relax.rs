//! A linear program on the centred forms proposes combinations of atoms that exclude a box, or a slice of it.

use super::forms::Affine;
use super::tree::{Condition, LEAST_SLICE, coarse};
use crate::algebra::{Interval, Poly, Rational, Signs, Var};
use crate::budget::{count_ticks, ticks};
use crate::formula::Ranges;
use crate::proof::{BoxStep, Enclosure, Summand};
use crate::search::boxes::simplex::{Constraint, Multipliers, Outcome, Simplex};
use std::collections::BTreeMap;

/// The linear programs on one box get this many ticks together.
const PROGRAM_TICKS: u64 = 2_000_000;

pub struct Relaxation<'a> {
    /// The variable of each column.
    vars: Vec<Var>,
    /// Each row's atom, and what it was divided by.
    rows: Vec<(&'a Condition, f64)>,
    simplex: Simplex,
}

impl<'a> Relaxation<'a> {
    pub fn new(forms: &[(&'a Condition, Affine)]) -> Relaxation<'a> {
        let vars = Poly::vars_of(forms.iter().map(|(condition, _)| &condition.atom.poly));
        let mut simplex = Simplex::new(&vec![(-1.0, 1.0); vars.len()], vec![0.0; vars.len()], ticks() + PROGRAM_TICKS);
        let mut rows = Vec::new();
        for (condition, form) in forms {
            let scale = form.slopes.iter().map(|(_, slope)| slope.magnitude()).fold(0.0, f64::max);
            if scale > 0.0 {
                let term =
                    |(var, slope): &(Var, Interval)| (vars.partition_point(|own| own < var), slope.middle() / scale);
                let allowed = Interval::of_signs(condition.atom.signs).sub(form.rest);
                let terms = form.slopes.iter().map(term).collect();
                simplex.add(Constraint { terms, low: allowed.low / scale, high: allowed.high / scale });
                rows.push((*condition, scale));
            }
        }
        Relaxation { vars, rows, simplex }
    }

    /// Adds the steps that narrow the box. False if they close it.
    pub fn prune(&mut self, ranges: &mut Ranges, steps: &mut Vec<BoxStep>) -> bool {
        match self.simplex.make_feasible() {
            Outcome::Feasible => {}
            Outcome::Unfinished => return true,
            Outcome::Infeasible(multipliers) => {
                return self.leaf(&multipliers, ranges).map(|leaf| steps.push(leaf)).is_none();
            }
        }
        let whole = ranges.clone();
        for (column, direction) in (0..self.vars.len()).flat_map(|column| [(column, 1.0), (column, -1.0)]) {
            let is_far = |simplex: &Simplex| direction * simplex.point[column] + 1.0 > 2.0 * LEAST_SLICE;
            if is_far(&self.simplex) && self.simplex.minimise(&[(column, direction)]) && is_far(&self.simplex) {
                self.cut(column, direction, whole.get(self.vars[column]), ranges, steps);
            }
        }
        true
    }

    /// Splits off what lies before the column's optimum, with some margin.
    fn cut(&self, column: usize, direction: f64, whole: Interval, ranges: &mut Ranges, steps: &mut Vec<BoxStep>) {
        let (var, old) = (self.vars[column], ranges.get(self.vars[column]));
        let end = whole.middle() + (self.simplex.point[column] - direction / 256.0) * whole.width() / 2.0;
        let end = direction * coarse(direction * end, whole.width());
        let Some(at) = Rational::from_f64(end).filter(|_| old.low < end && end < old.high) else { return };
        let (below, above) = (Interval { high: end, ..old }, Interval { low: end, ..old });
        let (signs, slice, rest) = if direction > 0.0 { (Signs::LT, below, above) } else { (Signs::GT, above, below) };
        ranges.set(var, slice);
        let leaf = self.leaf(&self.simplex.multipliers(), ranges);
        ranges.set(var, if leaf.is_some() { rest } else { old });
        steps.extend(leaf.into_iter().flat_map(|leaf| [BoxStep::Split(var, signs, at.clone()), leaf]));
    }

    /// The combination, with short weights, if interval arithmetic confirms that it excludes the box.
    fn leaf(&self, multipliers: &Multipliers, ranges: &Ranges) -> Option<BoxStep> {
        let (mut slopes, mut rest, mut signs, mut sum) = (BTreeMap::new(), Interval::ZERO, Signs::EQ, Vec::new());
        for &(constraint, multiplier) in multipliers.iter().filter(|(_, multiplier)| multiplier.abs() > 1e-9) {
            let Some(row) = constraint.checked_sub(self.vars.len()) else { continue };
            let (condition, scale) = self.rows[row];
            let weight = f64::from_bits((multiplier / scale).to_bits() & (u64::MAX << 28));
            let (exact, form) = (Rational::from_f64(weight)?, condition.centred(ranges)?);
            count_ticks(20 + 5 * form.slopes.len());
            for (var, slope) in form.slopes {
                let total = slopes.entry(var).or_insert(Interval::ZERO);
                *total = total.add(slope.mul(Interval::point(weight)));
            }
            rest = rest.add(form.rest.mul(Interval::point(weight)));
            signs = signs.plus(condition.atom.signs.times(exact.sign()));
            sum.push(Summand::new(exact, [&condition.atom.poly]));
        }
        let possible = Affine { slopes: slopes.into_iter().collect(), rest, blame: vec![] }.range().signs();
        (possible & signs == Signs::NONE).then_some(BoxStep::Leaf(Enclosure::Centre, sum))
    }
}
