//! A picture of solutions with transcendental functions, from their exact ranges on many upright lines.
//!
//! Such lines may miss a small part of the set. So each tile that the drawing leaves empty is decided on its own.

use super::scene::{Scene, Spot, Window, span};
use super::trace::{critical_line, finite_ends, line, position, spans};
use crate::algebra::{Rational, Signs};
use crate::answer::Verdict;
use crate::budget::{Res, try_for};
use crate::decide::Decider;
use crate::formula::{Cut, IntervalSet};
use crate::quantifiers::{Piece, Translated};
use crate::symbolic::{Exact, Expr, Kind};
use crate::transcendental::{Reach, facts_of};
use std::ops::Bound;

const COLUMNS: usize = 96;
/// Between two lines that differ in shape, so many more are tried.
const HALVINGS: u32 = 7;
/// Ends on neighbouring lines are joined if they are within this share of the window.
const NEAR: f64 = 0.04;
const TILES: usize = 16;
const RANGE_TICKS: u64 = 20_000_000;
const FIBRE_TICKS: u64 = 3_000_000;
const MAX_INTEGER_COLUMNS: f64 = 200.0;

struct Sets<'a> {
    translated: &'a Translated,
    decider: &'a Decider,
}

/// An upright line, and the set on it if that is known.
type Fibre = (f64, Option<IntervalSet>);

impl Sets<'_> {
    fn is_integer(&self, axis: usize) -> bool {
        self.translated.asked[axis]
            .as_var()
            .is_some_and(|var| self.translated.translation.unknowns.kind(var) == Kind::Integer)
    }

    fn within(&self, axis: usize, (low, high): (f64, f64)) -> Expr {
        let axis = &self.translated.asked[axis];
        Expr::and([axis.compare(Signs::GE, &Expr::of_float(low)), axis.compare(Signs::LE, &Expr::of_float(high))])
    }

    /// The axis's values under more conditions.
    fn pieces(&self, axis: usize, more: Expr, allowance: u64) -> Res<Option<Vec<Piece<Exact>>>> {
        let Translated { condition, asked, .. } = self.translated;
        let condition = Expr::and([condition.clone(), more]);
        let range = || self.translated.procedure(self.decider).range(&condition, &asked[axis], self.is_integer(axis));
        Ok(try_for(allowance, range)?.and_then(Result::ok))
    }

    /// The same with the ends rounded.
    fn range(&self, axis: usize, more: Expr, allowance: u64) -> Res<Option<IntervalSet>> {
        let add = |all: IntervalSet, piece| all.union(&rounded(&piece, self.is_integer(axis)));
        Ok(self.pieces(axis, more, allowance)?.map(|pieces| pieces.into_iter().fold(IntervalSet::default(), add)))
    }

    /// Roughly the least value of the axis if the sign is 1, and the greatest if it is -1.
    fn extreme(&self, axis: usize, sign: i64) -> Res<f64> {
        let Translated { condition, asked, .. } = self.translated;
        let objective = asked[axis].times(&sign.into());
        let search = || self.translated.procedure(self.decider).minimise(condition, &objective, 0.02, &mut |_| Ok(()));
        let least = match try_for(RANGE_TICKS, search)?.and_then(Verdict::evidence) {
            Some(found) => match found.reach {
                Reach::Approached(end) => end.to_f64(),
                Reach::Unbounded => f64::NEG_INFINITY,
                Reach::Attained | Reach::Above(_) => found.value.to_f64(),
            },
            None => facts_of(condition).enclose(&objective).0.low,
        };
        Ok(least * sign as f64)
    }

    /// Without a window, one around the ends of the range and the mark.
    fn span(&self, axis: usize, marked: Option<f64>) -> Res<(f64, f64)> {
        let mut ends: Vec<f64> = match self.range(axis, true.into(), RANGE_TICKS)? {
            Some(set) => finite_ends(&set).collect(),
            None => vec![self.extreme(axis, 1)?, self.extreme(axis, -1)?],
        };
        ends.retain(|end| end.is_finite());
        let open = if ends.len() < 2 { vec![-4.0, 4.0] } else { vec![] };
        let middle = ends.first().copied().or(marked).unwrap_or(0.0);
        Ok(span(ends.into_iter().chain(marked).chain(open.into_iter().map(|offset| middle + offset))))
    }

    fn fibre(&self, at: f64, window: Window) -> Res<Fibre> {
        Ok((at, self.exact_fibre(&Expr::of_float(at), window)?))
    }

    fn exact_fibre(&self, at: &Expr, window: Window) -> Res<Option<IntervalSet>> {
        let on_line = self.translated.asked[0].compare(Signs::EQ, at);
        self.range(1, Expr::and([on_line, self.within(1, widened(window.y))]), FIBRE_TICKS)
    }

    /// Adds the lines after the last one up to `next`, with more between where the shape changes.
    fn refine(&self, fibres: &mut Vec<Fibre>, next: Fibre, window: Window, halvings: u32) -> Res<()> {
        if let Some(last) = fibres
            .last()
            .filter(|last| halvings > 0 && last.1.is_some() && next.1.is_some() && !are_alike(last, &next, window))
        {
            let middle = self.fibre(last.0.midpoint(next.0), window)?;
            self.refine(fibres, middle, window, halvings - 1)?;
            return self.refine(fibres, next, window, halvings - 1);
        }
        fibres.push(next);
        Ok(())
    }

    fn columns(&self, scene: &mut Scene) -> Res<()> {
        let (window, (low, high)) = (scene.window, scene.window.x);
        if self.is_integer(0) {
            for at in (0..=MAX_INTEGER_COLUMNS as usize)
                .map(|step| low.ceil() + step as f64)
                .filter(|&at| at <= high && high - low < MAX_INTEGER_COLUMNS)
            {
                self.fibre(at, window)?.1.into_iter().for_each(|set| upright(scene, at, &set, self.is_integer(1)));
            }
            return Ok(());
        }
        let mut fibres = Vec::new();
        for step in 0..=COLUMNS {
            let next = self.fibre(low + (high - low) * step as f64 / COLUMNS as f64, window)?;
            self.refine(&mut fibres, next, window, HALVINGS)?;
        }
        for run in fibres.chunk_by(|a, b| are_alike(a, b, window)) {
            strip(scene, run, self.is_integer(1));
        }
        if self.is_integer(1) { Ok(()) } else { self.sides(scene) }
    }

    /// The zeros of the atoms that are about the first axis alone.
    fn upright_lines(&self, window: Window) -> Res<Option<Vec<Piece<Exact>>>> {
        let Translated { condition, asked, .. } = self.translated;
        let mut zeros = Vec::new();
        for (expr, _) in
            condition.parts().iter().filter_map(Expr::as_atom).filter(|atom| atom.0.vars() == asked[0].vars())
        {
            zeros.push(Expr::and([expr.guard_outside_choices()?, expr.has_sign(Signs::EQ)]));
        }
        let shown = Expr::and([Expr::or(zeros), self.within(0, window.x)]);
        Ok(try_for(RANGE_TICKS, || self.translated.procedure(self.decider).range(&shown, &asked[0], false))?
            .and_then(Result::ok))
    }

    /// Where the set ends to the left or right, it may have an upright edge or a lone point.
    fn sides(&self, scene: &mut Scene) -> Res<()> {
        let (window, step) = (scene.window, 1e-9 * (scene.window.x.1 - scene.window.x.0));
        let shown = Expr::and([self.within(0, widened(window.x)), self.within(1, window.y)]);
        let mut ends: Vec<Exact> = Vec::new();
        let pieces = [self.pieces(0, shown, RANGE_TICKS)?, self.upright_lines(window)?].into_iter().flatten().flatten();
        for end in pieces.flat_map(|(low, high)| [low, high]) {
            if let Bound::Included(end) | Bound::Excluded(end) = end
                && (window.x.0..=window.x.1).contains(&end.to_f64())
                && !ends.contains(&end)
            {
                ends.push(end);
            }
        }
        for end in ends.iter().take(COLUMNS) {
            let at = end.to_f64();
            if let (Some(left), Some(here), Some(right)) = (
                self.fibre(at - step, window)?.1,
                self.exact_fibre(&end.expr(), window)?,
                self.fibre(at + step, window)?.1,
            ) {
                critical_line(at, &here, [&spans(&left, window.y), &spans(&right, window.y)], scene);
            }
        }
        Ok(())
    }

    /// Takes the hatching off each tile that shows something or is proved empty. A solution in another gets a dot.
    fn tiles(&self, scene: &mut Scene) -> Res<()> {
        let Translated { condition, asked, .. } = self.translated;
        for tile in scene.undecided.clone() {
            let sides = [tile.x, tile.y];
            let inside = (0..asked.len()).map(|axis| self.within(axis, sides[axis])).chain([condition.clone()]);
            let verdict = match is_drawn_on(scene, tile) {
                true => Some(Verdict::Unsat),
                false => {
                    try_for(FIBRE_TICKS / 2, || self.translated.procedure(self.decider).decide(&Expr::and(inside)))?
                }
            };
            let is_settled = match verdict {
                Some(Verdict::Sat(point)) => {
                    let coordinate = |axis: usize| {
                        asked.get(axis).map_or(Ok(0.0), |own| own.substitute(&point).map(|value| value.to_f64()))
                    };
                    let spot = (coordinate(0)?, coordinate(1)?);
                    let mut others: Vec<Expr> = (0..asked.len()).map(|axis| self.within(axis, sides[axis])).collect();
                    let apart = asked
                        .iter()
                        .map(|own| Ok(own.compare(Signs::NE, &own.substitute(&point)?)))
                        .collect::<Res<Vec<_>>>()?;
                    others.extend([condition.clone(), Expr::or(apart)]);
                    scene.dots.push((spot, true));
                    let rest =
                        try_for(FIBRE_TICKS, || self.translated.procedure(self.decider).decide(&Expr::and(others)))?;
                    rest.is_some_and(|own| own.is_unsat())
                }
                verdict => verdict.is_some_and(|own| own.is_unsat()),
            };
            scene.undecided.retain(|own| !is_settled || *own != tile);
        }
        Ok(())
    }
}

/// Reaches past the window, so that no edge shows where it is cut.
fn widened((low, high): (f64, f64)) -> (f64, f64) {
    (low - 0.1 * (high - low), high + 0.1 * (high - low))
}

/// An integer's piece goes from just below its first value to just below the one after its last.
fn rounded((low, high): &Piece<Exact>, is_integer: bool) -> IntervalSet {
    let cut = |bound: &Bound<Exact>, is_high: bool| {
        let far = if is_high { Cut::Top } else { Cut::Bottom };
        let (Bound::Included(end) | Bound::Excluded(end)) = bound else { return far };
        let is_above = matches!(bound, Bound::Included(_)) == is_high && !is_integer;
        Rational::from_f64(end.to_f64() + f64::from(is_high && is_integer))
            .map_or(far, |own| Cut::Beside(own.into(), is_above))
    };
    IntervalSet::between(cut(low, false), cut(high, true))
}

fn are_alike((_, a): &Fibre, (_, b): &Fibre, window: Window) -> bool {
    let (Some(a), Some(b)) = (a, b) else { return false };
    let is_near = |a: &Cut, b: &Cut| {
        matches!((a, b), (Cut::Beside(_, own), Cut::Beside(_, theirs)) if own == theirs)
            && (position(a) - position(b)).abs() <= NEAR * (window.y.1 - window.y.0)
    };
    a.intervals().len() == b.intervals().len()
        && a.intervals().iter().zip(b.intervals()).all(|(a, b)| is_near(&a.0, &b.0) && is_near(&a.1, &b.1))
}

fn upright(scene: &mut Scene, at: f64, set: &IntervalSet, is_integer: bool) {
    let column = line(set, is_integer, Some(Window { x: scene.window.y, y: scene.window.y }), None);
    scene.dots.extend(column.dots.into_iter().map(|((y, _), is_in)| ((at, y), is_in)));
    scene.curves.extend(
        column.curves.into_iter().map(|(spots, is_in)| (spots.into_iter().map(|(y, _)| (at, y)).collect(), is_in)),
    );
}

/// Joins lines of one shape.
fn strip(scene: &mut Scene, run: &[Fibre], is_integer: bool) {
    let [(from, Some(first)), .., (to, _)] = run else { return };
    for (piece, (bottom, top)) in first.intervals().iter().enumerate() {
        let edge = |is_top: bool| -> Vec<Spot> {
            let end = |(low, high): &(Cut, Cut)| position(if is_top { high } else { low });
            run.iter().filter_map(|(at, set)| Some((*at, end(set.as_ref()?.intervals().get(piece)?)))).collect()
        };
        if is_integer {
            let levels = (0..MAX_INTEGER_COLUMNS as usize)
                .map(|step| position(bottom) + step as f64)
                .take_while(|&y| y < position(top));
            scene.curves.extend(levels.map(|y| (vec![(*from, y), (*to, y)], true)));
            continue;
        }
        let is_curve = edge(false) == edge(true);
        scene.areas.extend((!is_curve).then(|| edge(false).into_iter().chain(edge(true).into_iter().rev()).collect()));
        for (cut, is_top) in [(bottom, false), (top, true)].into_iter().take(if is_curve { 1 } else { 2 }) {
            scene.curves.push((edge(is_top), matches!(cut, Cut::Beside(_, is_above) if *is_above == is_top)));
        }
    }
}

/// Whether a stretch of some curve, or a slice of some area, comes near the tile.
fn is_drawn_on(scene: &Scene, tile: Window) -> bool {
    let meets = |own: &[Spot]| {
        let overlaps = |(low, high): (f64, f64), coordinate: fn(&Spot) -> f64| {
            let slack = 0.05 * (high - low);
            own.iter().any(|spot| coordinate(spot) <= high + slack)
                && own.iter().any(|spot| coordinate(spot) >= low - slack)
        };
        overlaps(tile.x, |spot| spot.0) && overlaps(tile.y, |spot| spot.1)
    };
    let slices = |area: &Vec<Spot>| (0..area.len() / 2).any(|i| meets(&[area[i], area[area.len() - 1 - i]]));
    scene.curves.iter().any(|(curve, _)| curve.windows(2).any(meets))
        || scene.areas.iter().any(slices)
        || scene.dots.iter().any(|(spot, is_in)| *is_in && meets(&[*spot]))
}

pub fn draw(
    scene: &mut Scene,
    translated: &Translated,
    (window, mark): (Option<Window>, Option<Spot>),
    decider: &Decider,
) -> Res<()> {
    let (sets, is_plane) = (Sets { translated, decider }, translated.asked.len() > 1);
    let window = match window {
        Some(window) => window,
        None => Window {
            x: sets.span(0, mark.map(|own| own.0))?,
            y: if is_plane { sets.span(1, mark.map(|own| own.1))? } else { (-1.0, 1.0) },
        },
    };
    let rows = if is_plane { TILES } else { 1 };
    *scene = Scene {
        undecided: (0..TILES * rows).map(|i| window.tile((i % TILES, TILES), (i / TILES, rows))).collect(),
        ..Scene::new(window)
    };
    if is_plane {
        sets.columns(scene)?;
    } else if let Some(set) = sets.range(0, sets.within(0, widened(window.x)), RANGE_TICKS)? {
        *scene = line(&set, sets.is_integer(0), Some(window), mark);
    }
    sets.tiles(scene)
}
