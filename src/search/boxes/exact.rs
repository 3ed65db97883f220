//! The steps in exact arithmetic: from a sample to a model, and deciding a box that intervals cannot.
//!
//! Intervals never show that an equation holds, nor refute an inequality that fails by nothing. So every model is
//! checked or solved for exactly, and a box too small to split goes to MCSAT. That gets a wider box with simple ends,
//! which covers the whole cluster of small boxes around a point of contact.

use super::problem::Problem;
use crate::algebra::numeric::exact::simplest_near;
use crate::algebra::{Interval, Point, Poly, Rational, Signs};
use crate::answer::Verdict;
use crate::budget::{Res, count_ticks, try_for};
use crate::formula::{Formula, Variables, simplify};
use crate::search::Engine;
use crate::search::local::Polisher;
use crate::search::mcsat::{Mcsat, Strategy};

/// Deciding one small box exactly gets this many ticks, after the box is widened by this share.
const EXACT_TICKS: u64 = 2_000_000;
const EXACT_MARGIN: f64 = 1e-3;
/// This many of the boxes that were refuted exactly are remembered.
const MAX_CLEARED: usize = 64;

pub struct Exact {
    formula: Formula,
    polisher: Polisher,
    polished: usize,
    /// Ranges of the variables in which the formula has no solution, the latest first.
    cleared: Vec<Vec<Interval>>,
}

impl Exact {
    pub fn new(formula: &Formula, fresh: Variables) -> Res<Exact> {
        Ok(Exact { formula: formula.clone(), polisher: Polisher::new(formula, fresh)?, polished: 0, cleared: vec![] })
    }

    /// A model among the simple fractions close to the values.
    pub fn round(&self, problem: &Problem, values: &[f64]) -> Res<Option<Verdict>> {
        for tolerance in [0.1, 1e-3, 1e-7, 1e-11, 0.0] {
            let mut point = Point::default();
            for (id, &var) in problem.vars.iter().enumerate() {
                let value = match values[id] {
                    value if problem.is_boolean[id] => i64::from(value > 0.5).into(),
                    value if tolerance == 0.0 => Rational::from_f64(value).unwrap_or_default(),
                    value => simplest_near(value, tolerance),
                };
                point.set(var, value.into());
            }
            if try_for(EXACT_TICKS, || self.formula.holds_at(&point))? == Some(true) {
                return Ok(Some(Verdict::at(&point)));
            }
        }
        Ok(None)
    }

    /// A model that descent reaches from the values. Tight conditions allow no margin, and loose ones round better with
    /// it.
    pub fn polish(&mut self, problem: &Problem, values: &[f64], is_tight: bool) -> Res<Option<Verdict>> {
        let margin = if is_tight { 0.0 } else { [1e-3, 0.0, 1e-6][self.polished % 3] };
        let centred = |id: usize| if problem.is_boolean[id] { values[id] - 0.5 } else { values[id] };
        let start: Vec<f64> = (0..problem.vars.len()).map(centred).collect();
        self.polished += 1;
        Ok(try_for(u64::MAX, || self.polisher.model_near(start, margin, |_, _| {}))?.flatten())
    }

    pub fn has_cleared(&self, ranges: &[Interval]) -> bool {
        count_ticks(self.cleared.len());
        self.cleared.iter().any(|cleared| ranges.iter().zip(cleared).all(|(range, wider)| range.within(*wider)))
    }

    /// `Sat` for the formula, or `Unsat` for a box around this one.
    pub fn decide(&mut self, problem: &Problem, ranges: &[Interval]) -> Res<Option<Verdict>> {
        let (mut parts, mut covered) = (vec![self.formula.clone()], vec![Interval::ALL; problem.vars.len()]);
        for (id, &var) in problem.vars.iter().enumerate().filter(|&(id, _)| !problem.is_boolean[id]) {
            if let Some(low) = simple_below(ranges[id].low) {
                parts.push(Formula::atom(&Poly::offset(var, &low), Signs::GE));
                covered[id].low = Interval::of_rational(&low).high;
            }
            if let Some(high) = simple_below(-ranges[id].high).map(|below| -&below) {
                parts.push(Formula::atom(&Poly::offset(var, &high), Signs::LE));
                covered[id].high = Interval::of_rational(&high).low;
            }
        }
        let verdict =
            try_for(EXACT_TICKS, || Mcsat::new(&simplify(&Formula::and(parts))?, Strategy::default())?.run())?;
        if verdict.as_ref().is_some_and(Verdict::is_unsat) {
            self.cleared.truncate(MAX_CLEARED - 1);
            self.cleared.insert(0, covered);
        }
        Ok(verdict.filter(Verdict::is_decided))
    }
}

/// A simple fraction some way below the end, unless that is infinite.
fn simple_below(end: f64) -> Option<Rational> {
    let margin = EXACT_MARGIN * end.abs().max(1.0);
    let (far, near) = (Rational::from_f64(end - 2.0 * margin)?, Rational::from_f64(end - margin)?);
    Some(Rational::simplest_between(Some(&far), Some(&near)))
}
