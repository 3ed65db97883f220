//! Boxes that splitting will not close, because a solution of the equations lies in them or the two sides touch there.

use super::{Boxes, Cell, Open};
use crate::algebra::{Interval, Rational, Signs, Var};
use crate::answer::Verdict;
use crate::budget::{Res, try_for};
use crate::decide::Decider;
use crate::symbolic::{Assuming, Expr, System, Values};
use crate::transcendental::local::exact_solution;
use crate::transcendental::reduced::is_solution;
use crate::transcendental::relaxation::{Relaxation, bounds_around};

/// Krawczyk's test is tried once the equations' variables are this narrow.
const SMALL: f64 = 1e-7;
const RELAXATION_TICKS: u64 = 1_500_000;
/// Only the first stuck boxes go to the relaxation, each widened by this much so that it covers its neighbours.
const MAX_RELAXED: usize = 3;
const NEIGHBOURHOOD: f64 = 1e-3;

impl Boxes {
    pub(super) fn settle(
        &mut self,
        cell: &Cell,
        open: &Open,
        is_stuck: bool,
        decider: &Decider,
    ) -> Res<Option<Verdict<Values>>> {
        let is_small =
            |(own, &is_live): (&Interval, &bool)| !is_live || own.width() <= SMALL * own.magnitude().max(1.0);
        let has_equation = open.demands.atoms.iter().any(|atom| atom.1 == Signs::EQ);
        let is_bounded = cell.ranges.iter().zip(&open.is_live).all(|(own, &is_live)| !is_live || own.is_bounded());
        if has_equation
            && is_bounded
            && cell.ranges.iter().zip(&open.is_live).all(is_small)
            && let Some(verdict) = self.by_only_solution(cell)?
        {
            return Ok(Some(verdict));
        }
        if !is_stuck || self.stuck.len() >= MAX_RELAXED {
            return Ok(None);
        }
        let widened = |own: &Interval| own.add(Interval::ball(NEIGHBOURHOOD * own.middle().abs().max(1.0)));
        let around: Vec<(Var, Interval)> =
            self.tape.vars.iter().copied().zip(cell.ranges.iter().map(widened)).collect();
        let near = Expr::and([self.condition.clone(), bounds_around(&around)]);
        let verdict = try_for(RELAXATION_TICKS, || Relaxation::new(&near, &self.unknowns, decider)?.run())?
            .filter(Verdict::is_decided);
        if verdict.as_ref().is_some_and(Verdict::is_unsat) {
            let is_covered =
                |other: &Cell| other.ranges.iter().zip(&around).all(|(own, (_, range))| own.within(*range));
            // The last open box is this one, which the caller takes away.
            let own = self.open.pop_back();
            self.open.retain(|other| !is_covered(other));
            self.open.extend(own);
            self.stuck.retain(|other| !is_covered(other));
        }
        Ok(verdict)
    }

    /// If the equations have only one solution around the box, the condition is decided there exactly.
    fn by_only_solution(&self, cell: &Cell) -> Res<Option<Verdict<Values>>> {
        let mut known = Assuming::default();
        self.tape.vars.iter().zip(&cell.ranges).for_each(|(&var, &range)| known.restrict(var, range));
        let fixed = self.tape.vars.iter().zip(&cell.ranges).filter(|(_, own)| own.width() == 0.0);
        let mut values: Values = fixed.map(|(&var, own)| (var, Expr::of_float(own.low))).collect();
        let inside = known.simplify(&self.condition)?.substitute(&values)?;
        let equations = inside.conjuncts().iter().filter_map(Expr::as_atom).filter(|atom| atom.1 == Signs::EQ);
        let equations: Vec<Expr> = equations.map(|atom| atom.0.clone()).collect();
        let vars = Expr::and(equations.iter().map(|own| own.has_sign(Signs::EQ))).vars().to_vec();
        if vars.is_empty() || equations.len() != vars.len() {
            return Ok(None);
        }
        let renumbered: Values = vars.iter().copied().zip((0..).map(Expr::var)).collect();
        let equations = equations.iter().map(|own| own.substitute(&renumbered)).collect::<Res<Vec<_>>>()?;
        let ranges: Vec<Interval> = vars.iter().map(|&var| known.range_of(var)).collect();
        let Some(system) = System::around(&equations, &ranges.iter().map(|own| own.middle()).collect::<Vec<_>>())?
        else {
            return Ok(None);
        };
        let covers = |(range, (low, high)): (&Interval, &(Rational, Rational))| {
            Interval::of_rational(low).high <= range.low && range.high <= Interval::of_rational(high).low
        };
        if !ranges.iter().zip(&system.ends).all(covers) {
            return Ok(None);
        }
        values.extend(vars.iter().copied().zip(exact_solution(&system, &self.condition)?));
        if self.condition.substitute(&values)?.settled()?.truth() == Some(false) {
            return Ok(Some(Verdict::Unsat));
        }
        Ok(is_solution(&self.condition, &values, &self.unknowns)?.then_some(Verdict::Sat(values)))
    }
}
