//! From exact sets to scenes.
//!
//! Between two critical values of `x`, the roots in `y` are curves that do not meet, and each region that they bound is inside
//! or outside as a whole. So what is inside is decided exactly, also on the critical lines, and only positions are rounded.

use super::scene::{Scene, Spot, Window, span};
use crate::algebra::{Algebraic, Point, Poly, Rational, Var, cache};
use crate::budget::{Res, Stop};
use crate::formula::{Cut, Formula, IntervalSet};

/// Across the whole window.
const COLUMNS: f64 = 300.0;
/// Shares of the window: what is too short to see, and how close to a critical line the curves are followed.
const INVISIBLE: f64 = 4e-3;
const CLOSEST: f64 = 1e-10;
const MAX_INTEGER_DOTS: usize = 400;

pub fn position(cut: &Cut) -> f64 {
    cut.number().map_or(if *cut == Cut::Bottom { f64::NEG_INFINITY } else { f64::INFINITY }, Algebraic::to_f64)
}

/// Keeps a coordinate a little outside the window, where it is clipped.
pub fn clamped(value: f64, (low, high): (f64, f64)) -> f64 {
    value.clamp(low - 3.0 * (high - low), high + 3.0 * (high - low))
}

pub fn finite_ends(set: &IntervalSet) -> impl Iterator<Item = f64> {
    set.intervals().iter().flat_map(|(low, high)| [low, high]).map(position).filter(|end| end.is_finite())
}

pub fn line(set: &IntervalSet, is_integer: bool, window: Option<Window>, mark: Option<Spot>) -> Scene {
    let x = window.map_or_else(|| span(finite_ends(set).chain(mark.map(|(x, _)| x))), |window| window.x);
    let mut scene = Scene::new(Window { x, y: (-1.0, 1.0) });
    for (low, high) in set.intervals() {
        let (from, to) = (position(low).max(x.0.floor() - 1.0), position(high).min(x.1.ceil() + 1.0));
        if is_integer && x.1 - x.0 < MAX_INTEGER_DOTS as f64 {
            let integers = (0..=MAX_INTEGER_DOTS + 3).map(|step| from + step as f64).take_while(|&value| value < to);
            scene.dots.extend(integers.map(|value| ((value, 0.0), true)));
            continue;
        }
        scene.curves.extend((from < to).then(|| (vec![(clamped(from, x), 0.0), (clamped(to, x), 0.0)], true)));
        for (cut, is_closed_above) in [(low, false), (high, true)] {
            if let Cut::Beside(end, is_above) = cut {
                scene.dots.push(((end.to_f64(), 0.0), *is_above == is_closed_above));
            }
        }
    }
    scene
}

struct Plane<'a> {
    formula: &'a Formula,
    x: Var,
    y: Var,
}

impl Plane<'_> {
    fn fibre(&self, at: &Algebraic) -> Res<IntervalSet> {
        IntervalSet::solutions(self.formula, self.y, &Point::from_values([(self.x, at.clone())]))
    }

    /// The values of `x` at which the roots in `y` may meet, appear or escape.
    fn critical_values(&self) -> Res<Vec<Algebraic>> {
        let mut factors: Vec<Poly> = Vec::new();
        for atom in self.formula.atoms() {
            factors.extend(cache::factors(&atom.poly)?.iter().map(|(factor, _)| factor.clone()));
        }
        factors.sort();
        factors.dedup();
        let (curves, mut critical): (Vec<Poly>, Vec<Poly>) = factors.into_iter().partition(|factor| factor.has(self.y));
        for (i, curve) in curves.iter().enumerate() {
            critical.push(curve.leading_coefficient(self.y));
            critical.extend((curve.degree(self.y) > 1).then(|| cache::discriminant(curve, self.y)).transpose()?);
            for other in &curves[..i] {
                critical.push(cache::resultant(curve, other, self.y)?);
            }
        }
        let mut values =
            critical.iter().map(|poly| Algebraic::roots_of(&poly.to_dense())).collect::<Res<Vec<_>>>()?.concat();
        values.sort();
        values.dedup();
        Ok(values)
    }

    /// A window around the critical lines that touch the set, and around its ends on and between them.
    fn window(&self, critical: &[Algebraic], mark: Option<Spot>) -> Res<Window> {
        let between = |i: usize| Algebraic::simplest_between(i.checked_sub(1).map(|i| &critical[i]), critical.get(i));
        let sectors = (0..=critical.len()).map(|i| self.fibre(&between(i).into())).collect::<Res<Vec<_>>>()?;
        let (mut xs, mut ys): (Vec<f64>, Vec<f64>) = mark.into_iter().unzip();
        for (i, value) in critical.iter().enumerate() {
            let fibre = self.fibre(value)?;
            if [&fibre, &sectors[i], &sectors[i + 1]].iter().any(|set| !set.is_empty()) {
                xs.push(value.to_f64());
                ys.extend(finite_ends(&fibre));
            }
        }
        let x = span(xs.into_iter());
        // Near an asymptote a few columns go far out, so the outermost ends are left out.
        let columns = (1..32).filter_map(|i| Rational::from_f64(x.0 + (x.1 - x.0) * f64::from(i) / 32.1));
        let mut ends = columns
            .map(|at| Ok(finite_ends(&self.fibre(&at.into())?).collect()))
            .collect::<Res<Vec<Vec<f64>>>>()?
            .concat();
        ends.sort_by(f64::total_cmp);
        let outliers = ends.len() / 12;
        Ok(Window { x, y: span(ys.into_iter().chain(ends[outliers..ends.len() - outliers].iter().copied())) })
    }

    /// Draws the sector between two values, and gives the intervals at its left and right edge.
    fn sector(&self, low: &Algebraic, high: &Algebraic, scene: &mut Scene) -> Res<[Vec<Spot>; 2]> {
        let (Window { x, y }, from, to) = (scene.window, low.to_f64(), high.to_f64());
        let count = (COLUMNS * (to - from) / (x.1 - x.0)).ceil() as usize + 12;
        // Columns crowd towards the edges, where curves turn steep.
        let share = |i: usize| {
            (0.5 - 0.5 * (std::f64::consts::PI * i as f64 / count as f64).cos()).clamp(CLOSEST, 1.0 - CLOSEST)
        };
        let places = (0..=count).filter_map(|i| Rational::from_f64(from + (to - from) * share(i))).map(Algebraic::from);
        let mut places: Vec<Algebraic> = places.filter(|at| low < at && at < high).collect();
        if places.is_empty() {
            places.push(Algebraic::simplest_between(Some(low), Some(high)).into());
        }
        let columns =
            places.iter().map(|at| Ok((at.to_f64(), self.fibre(at)?))).collect::<Res<Vec<(f64, IntervalSet)>>>()?;
        for (piece, (bottom, top)) in columns[0].1.intervals().iter().enumerate() {
            let edge = |is_top: bool| -> Vec<Spot> {
                let end = |(low, high): &(Cut, Cut)| clamped(position(if is_top { high } else { low }), y);
                columns.iter().filter_map(|(at, set)| Some((*at, end(set.intervals().get(piece)?)))).collect()
            };
            let is_curve = bottom.number().is_some() && bottom.number() == top.number();
            if !is_curve {
                scene.areas.push(edge(false).into_iter().chain(edge(true).into_iter().rev()).collect());
            }
            for (cut, is_top) in [(bottom, false), (top, true)].into_iter().take(if is_curve { 1 } else { 2 }) {
                if let Cut::Beside(_, is_above) = cut {
                    scene.curves.push((edge(is_top), *is_above == is_top));
                }
            }
        }
        Ok([&columns[0], &columns[columns.len() - 1]].map(|(_, set)| spans(set, y)))
    }
}

pub fn spans(set: &IntervalSet, window: (f64, f64)) -> Vec<Spot> {
    set.intervals()
        .iter()
        .map(|(low, high)| (clamped(position(low), window), clamped(position(high), window)))
        .collect()
}

/// Draws where a critical line differs from its two sides: edges, lone points and missing points.
pub fn critical_line(at: f64, fibre: &IntervalSet, sides: [&[Spot]; 2], scene: &mut Scene) {
    let (own, slack) = (spans(fibre, scene.window.y), INVISIBLE * (scene.window.y.1 - scene.window.y.0));
    let holds = |set: &[Spot], y: f64, slack: f64| set.iter().any(|&(low, high)| low - slack <= y && y <= high + slack);
    let mut ends: Vec<f64> =
        [&own[..], sides[0], sides[1]].concat().into_iter().flat_map(|(low, high)| [low, high]).collect();
    ends.sort_by(f64::total_cmp);
    for pair in ends.windows(2).filter(|pair| pair[1] - pair[0] > slack) {
        let [here, left, right] = [&own[..], sides[0], sides[1]].map(|set| holds(set, pair[0].midpoint(pair[1]), 0.0));
        if here != left || here != right {
            scene.curves.push((vec![(at, pair[0]), (at, pair[1])], here));
        }
    }
    let is_alone = |y: f64| !sides.iter().any(|side| holds(side, y, slack));
    scene
        .dots
        .extend(own.iter().filter(|&&(low, high)| high - low <= slack && is_alone(low)).map(|&(y, _)| ((at, y), true)));
    let is_passed = |y: f64| sides.iter().all(|side| holds(side, y, slack / 100.0));
    let holes = own.windows(2).filter(|pair| pair[0].1 == pair[1].0 && is_passed(pair[0].1)).map(|pair| pair[0].1);
    let gaps = sides[0]
        .iter()
        .filter(|&&(low, high)| low == high && is_passed(low) && !holds(&own, low, slack))
        .map(|&(y, _)| y);
    scene.dots.extend(holes.chain(gaps).map(|y| ((at, y), false)));
}

pub fn plane(formula: &Formula, x: Var, y: Var, window: Option<Window>, mark: Option<Spot>) -> Res<Scene> {
    let plane = Plane { formula, x, y };
    let critical = plane.critical_values()?;
    let mut scene = Scene::new(window.map_or_else(|| plane.window(&critical, mark), Ok)?);
    // A little wider than the window, so that a critical line on its edge has two sides.
    let (low, high) = scene.window.x;
    let edge = |value: f64| Rational::from_f64(value).map(Algebraic::from).ok_or(Stop::TooLarge);
    let (left, right) = (edge(low - 0.01 * (high - low))?, edge(high + 0.01 * (high - low))?);
    let inner = critical.into_iter().filter(|value| left < *value && *value < right);
    let lines: Vec<Algebraic> = [left.clone()].into_iter().chain(inner).chain([right.clone()]).collect();
    let edges = lines.windows(2).map(|pair| plane.sector(&pair[0], &pair[1], &mut scene)).collect::<Res<Vec<_>>>()?;
    for (value, sectors) in lines[1..].iter().zip(edges.windows(2)) {
        critical_line(value.to_f64(), &plane.fibre(value)?, [&sectors[0][1], &sectors[1][0]], &mut scene);
    }
    Ok(scene)
}
