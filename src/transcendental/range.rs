//! The exact set of values that an expression takes on the solutions: in one variable, on convex sets, on finite ones,
//! and on unions of those.

use super::connected::is_convex;
use super::inversion::Inversion;
use super::line::{Filling, Image, ImageEnd, Limit, Line, is_periodic};
use super::reduced::{Depth, Reduced, facts_of, independent_parts};
use super::{Procedure, Reach, differing};
use crate::algebra::{Signs, Var};
use crate::answer::Verdict;
use crate::budget::{Res, charge, recurse};
use crate::symbolic::{Assuming, Exact, Expr, Head, Kind};
use std::ops::Bound;

const MAX_EFFORT: u32 = 3;
const MAX_POINTS: usize = 64;
const MAX_DEPTH: u32 = 12;
const ENDLESS: &str = "the range has infinitely many pieces, since the condition is periodic; bound the variable";
const UNSETTLED: &str =
    "the range may have infinitely many pieces, or an end that could not be found; bound the variable";
const SPARSE: &str = "the range is a long or endless list of single values";
const TIED: &str = "two ends of the range could be neither parted nor shown equal";
const SHAPELESS: &str =
    "with transcendental functions, a range needs solutions that are in one variable, convex, or few";

/// An end, and whether it is taken.
type End = (Limit, bool);
type Pieces = Result<Vec<[End; 2]>, &'static str>;
pub type Piece = (Bound<Exact>, Bound<Exact>);

impl Procedure<'_> {
    /// In ascending order. The pieces of an integer term stand for the integers in them.
    pub fn range(&mut self, condition: &Expr, term: &Expr, is_integer: bool) -> Res<Result<Vec<Piece>, &'static str>> {
        let pieces = match self.pieces(condition, term, is_integer, 0)? {
            Ok(pieces) => union(pieces, is_integer)?,
            refusal => refusal,
        };
        let bound = |(limit, is_taken): End| match limit {
            Limit::Infinite(_) => Ok(Bound::Unbounded),
            Limit::Finite(end) => Exact::simplest(&end).map(if is_taken { Bound::Included } else { Bound::Excluded }),
        };
        match pieces {
            Ok(pieces) => {
                pieces.into_iter().map(|[low, high]| Ok((bound(low)?, bound(high)?))).collect::<Res<_>>().map(Ok)
            }
            Err(refusal) => Ok(Err(refusal)),
        }
    }

    fn pieces(&mut self, condition: &Expr, term: &Expr, is_integer: bool, depth: u32) -> Res<Pieces> {
        let whole = self.fully_eliminated(&Reduced::new(condition, term)?.eliminated(Depth::Light, self.unknowns)?)?;
        let is_related = |part: &Expr| part.vars().iter().any(|&var| whole.objective.has(var));
        let (related, others): (Vec<Expr>, Vec<Expr>) =
            independent_parts(&whole.condition).into_iter().partition(is_related);
        match self.decide(&Expr::and(others))? {
            Verdict::Sat(_) => {}
            Verdict::Unsat => return Ok(Ok(vec![])),
            Verdict::GaveUp(cause) => return Ok(Err(cause)),
        }
        let core = Reduced::new(&Expr::and(related), &whole.objective)?;
        if let Some(rest) = self.without_slack(&core) {
            return recurse(|| self.pieces(&rest, &core.objective, is_integer, depth));
        }
        let is_free = |&var: &Var| {
            !self.unknowns.is_discrete(var) && !core.condition.has(var) && core.objective.linear_in(var).is_some()
        };
        if core.objective.vars().iter().any(is_free) {
            return Ok(match self.decide(&core.condition)? {
                Verdict::Sat(_) => Ok(vec![[-1, 1].map(|sign| (Limit::Infinite(sign), false))]),
                Verdict::Unsat => Ok(vec![]),
                Verdict::GaveUp(cause) => Err(cause),
            });
        }
        let is_continuous = !core.objective.parts().iter().any(|part| matches!(part.head(), Head::Ite | Head::Floor));
        let is_real = core.vars().iter().all(|&var| !self.unknowns.is_discrete(var));
        match core.vars()[..] {
            [] => return self.listed(&core),
            [var] => return self.along(&core, var, is_integer),
            _ if is_continuous && is_real && is_convex(&core.condition)? => return self.between_optima(&core),
            _ => {}
        }
        let Some(cases) = self.simpler_cases(&core)?.filter(|_| depth < MAX_DEPTH) else { return self.listed(&core) };
        let mut all = Vec::new();
        for case in cases {
            match recurse(|| {
                self.pieces(&Expr::and([core.condition.clone(), case]), &core.objective, is_integer, depth + 1)
            })? {
                Ok(pieces) => all.extend(pieces),
                refusal => return Ok(refusal),
            }
        }
        Ok(Ok(all))
    }

    /// The condition without the atoms that some variable outside the objective satisfies by being far enough out.
    fn without_slack(&self, core: &Reduced) -> Option<Expr> {
        let others = core
            .condition
            .vars()
            .iter()
            .filter(|&&var| !core.objective.has(var) && self.unknowns.kind(var) != Kind::Boolean);
        others.flat_map(|&var| [(var, 1), (var, -1)]).find_map(|(var, direction)| {
            let (with, without): (Vec<Expr>, Vec<Expr>) =
                core.condition.conjuncts().iter().cloned().partition(|own| own.has(var));
            let holds_far_out = |own: &Expr| {
                own.as_atom().is_some_and(|(expr, signs)| {
                    expr.linear_in(var).is_some_and(|(weight, _)| signs.contains(weight.sign() * direction))
                })
            };
            with.iter().all(holds_far_out).then(|| Expr::and(without))
        })
    }

    /// Conditions that cover the solutions: the members of a disjunction, the two sides of a choice or of a hole, the
    /// cells of a condition on one variable, the values of an integer, or the branches of an equation.
    fn simpler_cases(&self, core: &Reduced) -> Res<Option<Vec<Expr>>> {
        if let Some(cases) = core.cases(self.unknowns) {
            return Ok(Some(cases));
        }
        let parts = Expr::parts_of(&[core.condition.clone(), core.objective.clone()], |_| true);
        let hole = core
            .condition
            .conjuncts()
            .iter()
            .filter_map(Expr::as_atom)
            .find(|atom| atom.1 == Signs::NE)
            .map(|atom| atom.0.has_sign(Signs::GT));
        let test = parts.iter().find(|part| *part.head() == Head::Ite).map(|choice| choice.args()[0].clone());
        if let Some(test) = hole.or(test) {
            // Where the test has no value, neither side is true, and that need not rule out a solution.
            let is_total =
                test.conjuncts().len() == 1 && core.condition.conjuncts().iter().any(|own| own.args() == test.args());
            let guard = if is_total { true.into() } else { facts_of(&core.condition).simplify(&test.guard()?)? };
            return Ok((guard.truth() == Some(true)).then(|| vec![test.negated(), test]));
        }
        for var in core.vars() {
            let own = Expr::and(core.condition.conjuncts().iter().filter(|own| own.vars() == [var]).cloned());
            let range = facts_of(&own).range_of(var);
            match self.unknowns.kind(var) {
                Kind::Boolean => {
                    return Ok(Some([0, 1].map(|value| Expr::var(var).compare(Signs::EQ, &value.into())).into()));
                }
                Kind::Integer if range.width() < MAX_POINTS as f64 && range.magnitude() < 1e15 => {
                    return Ok(Some(
                        (range.low.ceil() as i64..=range.high as i64)
                            .map(|value| Expr::var(var).plus(-value).has_sign(Signs::EQ))
                            .collect(),
                    ));
                }
                Kind::Real | Kind::Open if own.conjuncts().iter().any(|atom| atom.as_bound().is_none()) => {
                    let cells = Line { var, effort: 1 }.cells(&own, &0.into())?;
                    let cases: Vec<Expr> = cells.iter().map(|cell| cell.span.condition(var)).collect();
                    let is_simpler = !matches!(&cells[..], [only] if only.span.point().is_none());
                    if is_simpler && cells.iter().all(|cell| cell.is_known) {
                        return Ok(Some(cases));
                    }
                }
                _ => {}
            }
        }
        self.branches(&core.condition)
    }

    /// The solutions of an equation for one of its variables, if there are several.
    fn branches(&self, condition: &Expr) -> Res<Option<Vec<Expr>>> {
        for (expr, _) in condition.conjuncts().iter().filter_map(Expr::as_atom).filter(|atom| atom.1 == Signs::EQ) {
            for &var in expr.vars().iter().rev().filter(|&&var| !self.unknowns.is_discrete(var)) {
                let solved = Inversion { var, known: &mut Assuming::default() }.solve(expr, Signs::EQ, &0.into())?;
                let parts = solved.iter().flat_map(Expr::conjuncts);
                if let Some(cases) =
                    parts.map(Expr::disjuncts).find(|cases| cases.len() > 1 && cases.iter().all(|own| own.has(var)))
                {
                    // The other conjuncts say where the branches have values.
                    return Ok(Some(
                        cases.iter().map(|case| Expr::and(solved.iter().chain([case]).cloned())).collect(),
                    ));
                }
            }
        }
        Ok(None)
    }

    fn along(&mut self, core: &Reduced, var: Var, is_integer: bool) -> Res<Pieces> {
        for effort in 0..=MAX_EFFORT {
            let (images, unknown) = self.images(core, var, effort, &true.into())?;
            if images
                .iter()
                .any(|image| image.filling == Filling::Some || (image.filling == Filling::Steps && !is_integer))
            {
                return Ok(Err(SPARSE));
            }
            let ends = |Image { low, high, .. }| [low, high].map(|end: ImageEnd| (end.limit, end.is_taken));
            let pieces = match union(images.into_iter().map(ends).collect(), is_integer)? {
                Ok(pieces) => pieces,
                refusal => return Ok(refusal),
            };
            // What is unknown does not matter if all its values are among those found.
            let outside = |piece: &[End; 2]| {
                let beyond = |((limit, is_taken), sign): (&End, i8)| match limit {
                    Limit::Finite(end) => {
                        core.objective.compare(if *is_taken { Signs::GT } else { Signs::GE }.times(sign), end)
                    }
                    Limit::Infinite(_) => false.into(),
                };
                Expr::or(piece.iter().zip([-1, 1]).map(beyond))
            };
            if unknown.is_empty()
                || (pieces.len() <= MAX_POINTS
                    && self.avoids(core, var, effort, &unknown, &Expr::and(pieces.iter().map(outside)))?)
            {
                return Ok(Ok(pieces));
            }
            if pieces.len() > 2
                && core.objective.linear_in(var).is_some()
                && unknown.iter().any(|span| !span.hull().is_bounded())
                && is_periodic(&core.condition, var)?
            {
                return Ok(Err(ENDLESS));
            }
            if pieces.len() > MAX_POINTS {
                break;
            }
        }
        Ok(Err(UNSETTLED))
    }

    fn between_optima(&mut self, core: &Reduced) -> Res<Pieces> {
        let mut ends = Vec::new();
        for objective in [core.objective.clone(), core.objective.neg()] {
            ends.push(match self.minimise(&core.condition, &objective, 0.0, &mut |_| Ok(()))? {
                Verdict::Unsat => return Ok(Ok(vec![])),
                Verdict::GaveUp(_) => return Ok(Err("an end of the range could not be found exactly")),
                Verdict::Sat(found) => match found.reach {
                    Reach::Attained => (Limit::Finite(found.value), true),
                    Reach::Approached(end) => (Limit::Finite(end), false),
                    Reach::Unbounded => (Limit::Infinite(-1), false),
                    Reach::Above(_) => return Ok(Err("an end of the range could not be found exactly")),
                },
            });
        }
        Ok(Ok(vec![[ends[0].clone(), (ends[1].0.negated(), ends[1].1)]]))
    }

    /// The values at all solutions, if there are few.
    fn listed(&mut self, core: &Reduced) -> Res<Pieces> {
        let equations = core
            .condition
            .conjuncts()
            .iter()
            .filter(|own| own.as_atom().is_some_and(|atom| atom.1 == Signs::EQ))
            .count();
        if equations < core.vars().iter().filter(|&&var| !self.unknowns.is_discrete(var)).count() {
            return Ok(Err(SHAPELESS));
        }
        let (mut conditions, mut pieces) = (vec![core.condition.clone()], Vec::new());
        while pieces.len() <= MAX_POINTS {
            let mut point = match self.decide(&Expr::and(conditions.clone()))? {
                Verdict::Sat(point) => point,
                Verdict::Unsat => return Ok(Ok(pieces)),
                Verdict::GaveUp(cause) => return Ok(Err(cause)),
            };
            core.vars().into_iter().for_each(|var| _ = point.entry(var).or_insert_with(|| 0.into()));
            let value = core.objective.substitute(&point)?.settled()?;
            if !value.has_value()? {
                return Ok(Err(TIED));
            }
            pieces.push([(); 2].map(|()| (Limit::Finite(value.clone()), true)));
            conditions.push(differing(&point));
        }
        Ok(Err(SPARSE))
    }
}

/// Disjoint pieces in ascending order. The widest go first, so that a tie inside one of them is never looked at.
fn union(mut pieces: Vec<[End; 2]>, is_integer: bool) -> Res<Pieces> {
    let width = |[low, high]: &[End; 2]| high.0.estimate() - low.0.estimate();
    pieces.sort_by(|a, b| width(b).total_cmp(&width(a)));
    let mut joined: Vec<[End; 2]> = Vec::new();
    for mut piece in pieces {
        let (mut below, mut above) = (Vec::new(), Vec::new());
        for other in joined {
            charge(20)?;
            match (is_apart(&other[1], &piece[0], is_integer)?, is_apart(&piece[1], &other[0], is_integer)?) {
                (Some(true), _) => below.push(other),
                (_, Some(true)) => above.push(other),
                (Some(false), Some(false)) => {
                    for ((own, theirs), outwards) in piece.iter_mut().zip(other).zip([-1, 1]) {
                        match theirs.0.order(&own.0)? {
                            None => return Ok(Err(TIED)),
                            Some(0) => *own = (theirs.0, theirs.1 || own.1),
                            Some(order) if order == outwards => *own = theirs,
                            Some(_) => {}
                        }
                    }
                }
                _ => return Ok(Err(TIED)),
            }
        }
        joined = [below, vec![piece], above].concat();
    }
    Ok(Ok(joined))
}

/// Whether some number, or some integer, lies between a piece that ends here and one that starts there.
fn is_apart(high: &End, low: &End, is_integer: bool) -> Res<Option<bool>> {
    let end = match &high.0 {
        Limit::Finite(end) if is_integer => Limit::Finite(end.plus(1)),
        end => end.clone(),
    };
    Ok(end.order(&low.0)?.map(|order| order < 0 || (order == 0 && !high.1 && !low.1)))
}
