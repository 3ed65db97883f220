//! An exact solution of a semidefinite program: follow the path, then round, or go on with a smaller face.

use super::face::{Fallback, Spectrum};
use super::program::{Block, Program, Scaled, System};
use super::rounding::{Identity, Rounding};
use crate::algebra::Matrix;
use crate::algebra::numeric::semidefinite::Iterate;
use crate::budget::{Res, try_for};

/// The path ends after this many steps, at this gap, or when the dual or the goals are negligible.
const MAX_STEPS: usize = 60;
const LEAST_GAP: f64 = 1e-14;
const NEGLIGIBLE: f64 = 1e-9;
/// A direction is clearly in the range if the primal is this many times the dual, and clearly out if the dual is.
const CLEAR_RATIO: f64 = 1e3;
/// At most this many paths are followed for one program and its faces.
const MAX_PATHS: usize = 10;
/// A singular solution is rounded to simple fractions only up to this many equations.
const MAX_SIMPLE_EQUATIONS: usize = 250;

pub struct Solver {
    /// The faces still to try, the next one last.
    faces: Vec<Program>,
    path: Option<Path>,
    paths: usize,
}

struct Path {
    system: System,
    scaled: Scaled,
    point: Iterate,
    steps: usize,
    has_ended: bool,
}

enum Ending {
    Solved(Identity),
    /// The faces on which there may be an identity, the likeliest first.
    Faces(Vec<Program>),
}

impl Solver {
    pub fn new(program: Program) -> Solver {
        Solver { faces: vec![program], path: None, paths: 0 }
    }

    /// An identity that meets a goal. When its slice of ticks ends, it can be run again.
    pub fn run(&mut self) -> Res<Option<Identity>> {
        loop {
            let Some(path) = &mut self.path else {
                let Some(program) = self.faces.last().filter(|_| self.paths < MAX_PATHS) else { return Ok(None) };
                self.path = try_for(u64::MAX, || Path::new(program.clone()))?.flatten();
                self.faces.pop();
                self.paths += 1;
                continue;
            };
            while !path.has_ended {
                path.advance()?;
            }
            match path.finish()? {
                Ending::Solved(identity) => return Ok(Some(identity)),
                Ending::Faces(faces) => self.faces.extend(faces.into_iter().rev()),
            }
            self.path = None;
        }
    }
}

impl Path {
    fn new(program: Program) -> Res<Option<Path>> {
        let Some(system) = System::new(program)? else { return Ok(None) };
        let scaled = system.scaled()?;
        let point = scaled.equations.start();
        Ok(Some(Path { system, scaled, point, steps: 0, has_ended: false }))
    }

    fn advance(&mut self) -> Res<()> {
        let equations = &self.scaled.equations;
        match equations.step(&self.point)? {
            // A step that leaves the equations further behind is made of rounding errors.
            Some(next) if equations.residual(&next)? <= equations.residual(&self.point)?.max(NEGLIGIBLE) => {
                self.point = next
            }
            _ => self.has_ended = true,
        }
        self.steps += 1;
        let is_interior = self.point.dual.iter().all(|dual| dual.trace() < NEGLIGIBLE);
        self.has_ended |= is_interior || self.is_hopeless() || self.point.gap() < LEAST_GAP || self.steps >= MAX_STEPS;
        Ok(())
    }

    fn matrices(&self) -> impl Iterator<Item = (&Block, (&Matrix, &Matrix))> {
        self.system.program.blocks.iter().zip(self.point.primal.iter().zip(&self.point.dual))
    }

    fn is_hopeless(&self) -> bool {
        let mut goals = self.matrices().filter(|(block, _)| block.is_goal);
        goals.all(|(_, (primal, dual))| primal.trace() <= NEGLIGIBLE * dual.trace())
    }

    fn finish(&self) -> Res<Ending> {
        let (program, equations) = (&self.system.program, self.scaled.equations.count);
        log::debug!("{equations} equations, {} steps, gap {:.0e}", self.steps, self.point.gap());
        if self.is_hopeless() {
            return Ok(Ending::Faces(vec![]));
        }
        let mut spectra = Vec::new();
        for ((block, (primal, dual)), shifts) in self.matrices().zip(&self.scaled.shifts) {
            spectra.push(Spectrum::new(&block.basis, shifts, primal, dual)?);
        }
        let ranks = || program.blocks.iter().zip(&spectra).map(|(block, own)| (block, own.rank(1.0 / CLEAR_RATIO)));
        if ranks().all(|(block, rank)| !block.is_goal || rank == 0) {
            return Ok(Ending::Faces(vec![]));
        }
        let may_be_definite = ranks().all(|(block, rank)| rank == block.basis.len());
        if (may_be_definite || equations <= MAX_SIMPLE_EQUATIONS)
            && let Some(identity) = try_for(u64::MAX, || self.rounded(may_be_definite))?.flatten()
        {
            return Ok(Ending::Solved(identity));
        }
        self.faces(&spectra).map(Ending::Faces)
    }

    fn rounded(&self, may_be_definite: bool) -> Res<Option<Identity>> {
        let rounding = Rounding::new(&self.system, &self.scaled.shifts, &self.point.primal)?;
        if may_be_definite && let Some(identity) = rounding.on_grids()? {
            return Ok(Some(identity));
        }
        rounding.to_simple_fractions()
    }

    /// Directions in which both matrices are small may be either, so they are first kept and then dropped.
    fn faces(&self, spectra: &[Spectrum]) -> Res<Vec<Program>> {
        let guesses = [
            (1.0 / CLEAR_RATIO, Fallback::Nothing),
            (CLEAR_RATIO, Fallback::Lattice),
            (CLEAR_RATIO, Fallback::CoarseFractions),
            (1.0 / CLEAR_RATIO, Fallback::CoarseFractions),
        ];
        let mut faces = Vec::new();
        for (least_ratio, fallback) in guesses {
            let mut face = self.system.program.clone();
            for (block, spectrum) in face.blocks.iter_mut().zip(spectra) {
                block.basis = spectrum.reduced_basis(least_ratio, fallback)?;
            }
            if face.has_goal() && face != self.system.program && !faces.contains(&face) {
                faces.push(face);
            }
        }
        Ok(faces)
    }
}
