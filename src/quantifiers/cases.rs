//! The solutions of a formula in one variable, case by case in the others.
//!
//! Over a cell on which the roots of the formula's polynomials keep their order, the solutions are the same pieces between
//! the same roots. Cells with equal pieces make one case.

use super::cylindrical::classify;
use super::tidy::{TIDY_TICKS, tidy};
use crate::algebra::{Algebraic, Point, Poly, Sign, Var};
use crate::answer::RootExpression;
use crate::budget::{Res, fault};
use crate::decide::Decider;
use crate::formula::{Cut, Formula, IntervalSet, Variables, simplify};
use crate::search::{Invariance, Projection, Sample};
use crate::term::{Op, TermId, Terms};
use indexmap::IndexMap;
use std::ops::Bound;

/// A root as a function of the other variables.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum End {
    Number(Algebraic),
    Formula(RootExpression),
    Indexed(Poly, u32),
}

/// The lower and upper end of an interval.
pub type Piece<T> = (Bound<T>, Bound<T>);

pub struct Case {
    pub condition: Formula,
    pub pieces: Vec<Piece<End>>,
}

/// The cases in which the quantifier-free formula has solutions in `var`, with the first so many pieces of each.
pub fn cases(formula: &Formula, var: Var, most_pieces: usize, fresh: &Variables, decider: &Decider) -> Res<Vec<Case>> {
    let (mut labels, mut fresh) = (IndexMap::<Vec<Piece<End>>, Var>::new(), fresh.relaxed());
    let mut label_vars = fresh.clone();
    let mut classifier = |matrix: &Formula, sample: &mut Sample| {
        let (mut pieces, projection) = pieces_over(matrix, var, sample)?;
        pieces.truncate(most_pieces);
        let label = (!pieces.is_empty())
            .then(|| Formula::Bool(*labels.entry(pieces).or_insert_with(|| label_vars.var()), true));
        Ok((label.unwrap_or(Formula::FALSE), projection))
    };
    let labelled = classify(formula, var, &mut classifier, &mut fresh)?;
    let mut cases = Vec::new();
    for (pieces, &own) in &labels {
        let only_own = Point::from_values(labels.values().map(|&label| (label, i64::from(label == own).into())));
        let condition = simplify(&labelled.specialize(&only_own)?)?;
        let condition = tidy(&condition, &fresh, &mut decider.complete_helper(), TIDY_TICKS / labels.len() as u64)?;
        cases.extend((condition != Formula::FALSE).then(|| Case { condition, pieces: pieces.clone() }));
    }
    Ok(cases)
}

fn pieces_over(matrix: &Formula, var: Var, sample: &mut Sample) -> Res<(Vec<Piece<End>>, Projection)> {
    let (mut projection, mut factors) = (Projection::default(), Vec::new());
    for atom in matrix.atoms() {
        factors.extend(projection.factors_in(&atom.poly, var, sample)?);
    }
    factors.sort_by_key(|factor| (factor.degree(var), factor.clone()));
    factors.dedup();
    projection.keep_order(&factors, var, sample)?;
    let mut pieces = Vec::new();
    for (low, high) in IntervalSet::solutions(matrix, var, sample.point())?.intervals() {
        let mut bound = |cut: &Cut, is_closed_above: bool| {
            let Cut::Beside(value, is_above) = cut else { return Ok(Bound::Unbounded) };
            let end = end_at(value, &factors, var, sample, &mut projection)?;
            Ok(if *is_above == is_closed_above { Bound::Included(end) } else { Bound::Excluded(end) })
        };
        pieces.push((bound(low, false)?, bound(high, true)?));
    }
    Ok((pieces, projection))
}

/// The value as a root of the first factor that has it. The projection keeps the degree that the factor has here.
fn end_at(value: &Algebraic, factors: &[Poly], var: Var, sample: &mut Sample, projection: &mut Projection) -> Res<End> {
    for factor in factors {
        let table = sample.table(factor, var)?;
        let Some(index) = table.roots.iter().position(|root| root == value) else { continue };
        if factor.only_var().is_some() {
            return Ok(End::Number(value.clone()));
        }
        let mut poly = factor.clone();
        let lead_sign: Sign = loop {
            let lead = poly.leading_coefficient(var);
            projection.add(&lead, Invariance::Sign, sample)?;
            match sample.point().sign(&lead)? {
                0 => poly = poly.reductum(var),
                sign => break sign,
            }
        };
        return Ok(match poly.degree(var) {
            1 => End::Formula(RootExpression { poly, slope: 0 }),
            // The number of roots is the same over the whole cell, and a double one needs no square root.
            2 if table.roots.len() == 1 => {
                End::Formula(RootExpression { poly: poly.derivative(var).primitive(), slope: 0 })
            }
            2 => End::Formula(RootExpression { poly, slope: if index == 0 { -lead_sign } else { lead_sign } }),
            _ => End::Indexed(poly, index as u32),
        });
    }
    Err(fault("an end of a solution set is no root"))
}

impl End {
    pub fn term(&self, var: Var, terms: &mut Terms, term_of: &dyn Fn(Var) -> TermId) -> Res<TermId> {
        match self {
            End::Number(value) => Ok(terms.number(value.clone())),
            End::Formula(root) => terms.raise_root(root.parts(var)?, root.slope, term_of),
            End::Indexed(poly, index) => {
                let coefficients: Vec<TermId> =
                    poly.coefficients(var).iter().map(|c| terms.raise_poly(c, term_of)).collect();
                Ok(terms.apply(Op::RootOf(*index), &coefficients))
            }
        }
    }
}

/// The piece with `change` applied to its ends.
pub fn map_ends<A, B>((low, high): &Piece<A>, mut change: impl FnMut(&A) -> Res<B>) -> Res<Piece<B>> {
    let mut map = |bound: &Bound<A>| {
        Ok(match bound {
            Bound::Included(end) => Bound::Included(change(end)?),
            Bound::Excluded(end) => Bound::Excluded(change(end)?),
            Bound::Unbounded => Bound::Unbounded,
        })
    };
    Ok((map(low)?, map(high)?))
}
