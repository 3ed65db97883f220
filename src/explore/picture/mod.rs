//! A picture of the solution set, projected on one or two variables.

mod columns;
mod fibres;
mod scene;
mod svg;
mod trace;

pub use scene::Window;

use super::problem::{Oracle, Problem};
use super::range::{project, range};
use crate::algebra::Rational;
use crate::answer::Verdict;
use crate::budget::{Res, Stop, try_for};
use crate::decide::Decider;
use crate::formula::{Cut, Formula};
use crate::quantifiers::{Translated, tidy};
use scene::{Scene, Spot};

/// Projecting onto the axes gets these ticks. Failing that, each tile gets the second number.
const PICTURE_TICKS: u64 = 400_000_000;
const TILE_TICKS: u64 = 600_000;
const TILES: usize = 16;

pub struct Request<'a> {
    /// One name for each of the problem's targets.
    pub axes: &'a [String],
    pub window: Option<Window>,
    /// A solution to mark, and what to call it.
    pub mark: Option<(Vec<f64>, &'static str)>,
}

impl Request<'_> {
    fn spot(&self) -> Option<Spot> {
        self.mark.as_ref().map(|(values, _)| (values[0], values.get(1).copied().unwrap_or(0.0)))
    }

    /// A picture in which nothing is decided.
    pub fn blank(&self) -> Picture {
        let window = self.window.unwrap_or_else(|| Window::around(self.spot().into_iter()));
        Picture(Scene { undecided: vec![window], ..Scene::new(window) })
    }
}

pub struct Picture(Scene);

impl Picture {
    pub fn svg(&self, request: &Request) -> String {
        svg::write(&self.0, request.axes, request.spot().zip(request.mark.as_ref().map(|(_, name)| *name)))
    }

    /// Draws the exact set if it can be had, else decides tile by tile. When a limit ends that, the rest stays hatched.
    pub fn fill(&mut self, problem: &Problem, request: &Request, decider: &mut Decider) -> Res<()> {
        if let Some(scene) = try_for(PICTURE_TICKS, || exact_scene(problem, request, decider))?.flatten() {
            self.0 = scene;
            return Ok(());
        }
        let (window, rows) = (self.0.window, if problem.targets.len() == 1 { 1 } else { TILES });
        let tiles: Vec<Window> =
            (0..TILES * rows).map(|i| window.tile((i % TILES, TILES), (i / TILES, rows))).collect();
        self.0.undecided = tiles.clone();
        let mut oracle = Oracle::new(problem, decider)?;
        for tile in tiles {
            let mut inside = Vec::new();
            for (target, (low, high)) in problem.targets.iter().zip([tile.x, tile.y]) {
                let above = |end: f64, is_above| {
                    Ok::<_, Stop>(
                        Cut::Beside(Rational::from_f64(end).ok_or(Stop::TooLarge)?.into(), is_above).above(target.var),
                    )
                };
                inside.push(target.satisfying(&Formula::and([above(low, false)?.negated(), above(high, true)?]))?);
            }
            match try_for(TILE_TICKS, || oracle.solve(&Formula::and(inside)))? {
                Some(Verdict::Unsat) => self.0.undecided.retain(|own| *own != tile),
                Some(Verdict::Sat(point)) if problem.lowering.relaxation.is_none() => {
                    let values = problem
                        .targets
                        .iter()
                        .map(|target| Ok(target.at(&point)?.to_f64()))
                        .collect::<Res<Vec<_>>>()?;
                    self.0.dots.push(((values[0], values.get(1).copied().unwrap_or(0.0)), true));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// For assertions with transcendental functions. What a limit leaves open stays hatched.
    pub fn fill_by_fibres(&mut self, translated: &Translated, request: &Request, decider: &Decider) -> Res<()> {
        fibres::draw(&mut self.0, translated, (request.window, request.spot()), decider)
    }
}

fn exact_scene(problem: &Problem, request: &Request, decider: &mut Decider) -> Res<Option<Scene>> {
    match &problem.targets[..] {
        [only] => Ok(range(problem, decider)?
            .ok()
            .map(|set| trace::line(&set, only.is_integer, request.window, request.spot()))),
        [x, y] if problem.lowering.relaxation.is_none() && !problem.fresh.has_integers() => {
            let projected = project(problem, &problem.targets, &[], decider)?;
            let short = tidy(&projected, &problem.fresh, &mut decider.complete_helper(), PICTURE_TICKS / 20)?;
            trace::plane(&short, x.var, y.var, request.window, request.spot()).map(Some)
        }
        _ => columns::scene(problem, request.window, request.spot(), decider),
    }
}
