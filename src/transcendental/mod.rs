//! Conditions with transcendental functions: deciding them, optima and ranges.
//!
//! The theory is undecidable, so every method may give up. None guesses: a solution is exact, and a refutation rests on
//! enclosures and on lemmas that are true of the functions.

mod boxes;
mod connected;
mod critical;
mod inversion;
mod line;
mod local;
mod optimum;
mod outwards;
mod range;
mod recognise;
mod reduced;
mod relaxation;
mod turns;

pub use optimum::{Minimum, Reach};
pub use outwards::moved_outwards;
pub use reduced::facts_of;

use crate::algebra::{Rational, Signs, Var};
use crate::answer::Verdict;
use crate::budget::Res;
use crate::decide::Decider;
use crate::symbolic::{Expr, System, Unknowns, Values};

/// What all questions about one condition share.
pub struct Procedure<'a> {
    unknowns: &'a Unknowns,
    decider: &'a Decider,
    /// The method that settled the last part.
    pub engine: &'static str,
    /// Where the last search that gave up could not part the two sides.
    pub near: Vec<(Var, f64)>,
}

impl<'a> Procedure<'a> {
    pub fn new(unknowns: &'a Unknowns, decider: &'a Decider) -> Procedure<'a> {
        Procedure { unknowns, decider, engine: "preprocessing", near: vec![] }
    }
}

/// The only point of the box at which the guard holds and the equations are zero. The variables are numbered from 0.
pub fn isolate(equations: &[Expr], guard: &Expr, ends: Vec<(Rational, Rational)>) -> Res<Result<Values, &'static str>> {
    let middle: Vec<f64> = ends.iter().map(|(low, high)| (low + high).to_f64() / 2.0).collect();
    if let Some(system) = System::prove(equations, ends.clone(), &middle)? {
        let values: Values = (0..).zip(system.solution()).collect();
        if guard.substitute(&values)?.settled()?.truth() == Some(true) {
            return Ok(Ok(values));
        }
    }
    let within = (0..).zip(&ends).flat_map(|(var, (low, high))| {
        [(low, Signs::GE), (high, Signs::LE)].map(|(end, signs)| Expr::var(var).plus(-end).has_sign(signs))
    });
    let condition = Expr::and(equations.iter().map(|own| own.has_sign(Signs::EQ)).chain(within).chain([guard.clone()]));
    let (unknowns, decider) = (Unknowns::default(), Decider::default());
    let mut procedure = Procedure::new(&unknowns, &decider);
    let undecided = "these equations could not be shown to have exactly one solution in this box";
    let values = match procedure.decide(&condition)? {
        Verdict::Sat(values) => values,
        Verdict::Unsat => return Ok(Err("these equations have no solution in this box")),
        Verdict::GaveUp(_) => return Ok(Err(undecided)),
    };
    Ok(match procedure.decide(&Expr::and([condition, differing(&values)]))? {
        Verdict::Unsat => Ok(values),
        Verdict::Sat(_) => Err("these equations have more than one solution in this box"),
        Verdict::GaveUp(_) => Err(undecided),
    })
}

/// The condition that some variable has another value.
fn differing(values: &Values) -> Expr {
    Expr::or(values.iter().map(|(&var, value)| Expr::var(var).compare(Signs::NE, value)))
}
