//! The value of a quotient of polynomials at a point, as a number with its minimal polynomial.
//!
//! One norm over all coordinates is best where their origins tell how they are related, where they lie in one field, or
//! where they are unrelated. Otherwise its degree is far above the value's, and arithmetic on two numbers at a time stays smaller. Without
//! origins it is not known which case holds, so the two take turns.

use super::tower::single_field;
use super::{Algebraic, Point};
use crate::algebra::polynomial::{Poly, Var};
use crate::budget::{Outcome, Portfolio, Res, Stop, fault, recurse, run_for, try_for};

/// Each way to the value of a polynomial gets this many ticks in its first turn.
const FIRST_TURN_TICKS: u64 = 500_000;

enum Way {
    ByNorm,
    InPairs,
}

impl Point {
    /// The value of `num / den`, unless the denominator vanishes.
    pub fn quotient(&self, num: &Poly, den: &Poly) -> Res<Option<Algebraic>> {
        let unknown = num.vars().chain(den.vars()).max().map_or(0, |var| var + 1).max(self.first_unused());
        let equation = self.specialize(&den.mul(&Poly::var(unknown))?.sub(num))?;
        let by_norm = || Ok(self.roots(&equation, unknown)?.and_then(|mut roots| roots.pop()));
        let has_origin = |var| matches!(self.get(var), Some(Algebraic::Root(root)) if root.origin().is_some());
        let vars: Vec<Var> = equation.vars().filter(|&var| var != unknown).collect();
        if vars.len() <= 2 || equation.vars().any(has_origin) || single_field(self, &vars)?.is_some() {
            return by_norm();
        }
        let in_pairs = || self.solve_in_pairs(&equation, unknown);
        let ways = [(Way::ByNorm, 1), (Way::InPairs, 1)];
        let ending = Portfolio::doubling(FIRST_TURN_TICKS, 0..u32::MAX).run(ways, |way, turn| match way {
            Way::ByNorm => match run_for(turn.allowance, by_norm) {
                Err(Stop::TooLarge) => in_pairs().map(Outcome::Done),
                slice => slice.map(Outcome::from),
            },
            Way::InPairs => try_for(turn.allowance, in_pairs).map(Outcome::from),
        });
        ending?.map_err(fault)
    }

    pub(in crate::algebra) fn solve_in_pairs(&self, linear: &Poly, unknown: Var) -> Res<Option<Algebraic>> {
        let part = |exponent| self.value_in_pairs(&linear.coefficient(unknown, exponent));
        Point::from_values([(0, part(0)?), (1, part(1)?)]).quotient(&Poly::var(0).neg(), &Poly::var(1))
    }

    /// Horner's rule.
    fn value_in_pairs(&self, poly: &Poly) -> Res<Algebraic> {
        let Some(var) = poly.vars().next_back().filter(|_| poly.vars().len() > 2) else { return self.value(poly) };
        let factor = self.value(&Poly::var(var))?;
        let (x, y) = (Poly::var(0), Poly::var(1));
        poly.coefficients(var).iter().rev().try_fold(Algebraic::ZERO, |sum, coefficient| {
            let product = Point::from_values([(0, sum), (1, factor.clone())]).value(&x.mul(&y)?)?;
            let summand = recurse(|| self.value_in_pairs(coefficient))?;
            Point::from_values([(0, product), (1, summand)]).value(&x.add(&y))
        })
    }

    pub fn value(&self, poly: &Poly) -> Res<Algebraic> {
        self.quotient(poly, &Poly::one())?.ok_or(Stop::TooLarge)
    }
}
