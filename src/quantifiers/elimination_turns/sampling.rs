//! Guesses a result from models, and has the solver prove it.
//!
//! A problem that asks for a value holds at a few points of the parameters, or on a line. Deciding that there are no
//! others is often far easier than eliminating, because every engine can help and no case has to be described. Each
//! listed point is a model, and a guess counts only once the formula is refuted outside it.

use crate::algebra::{Algebraic, Int, Point, Poly, Rational, Signs, Var};
use crate::answer::Verdict;
use crate::budget::{Res, charge};
use crate::decide::Decider;
use crate::formula::{Formula, Variables};
use crate::quantifiers::decide;
use crate::quantifiers::prenex::Prenex;
use crate::search::pinned::definition;

/// A result is listed point by point only up to this many points.
const MAX_POINTS: usize = 8;

pub enum Finding {
    /// An equivalent without quantifiers.
    Points(Formula),
    /// Linear equations that the formula implies, and the formula with them put in.
    Flat(Formula, Formula),
    Nothing,
}

pub struct Sampler {
    formula: Formula,
    /// The formula without its quantifiers, if they are all existential.
    open: Formula,
    parameters: Vec<Var>,
    points: Vec<Point>,
}

impl Sampler {
    /// `None` if a parameter is a Boolean.
    pub fn new(formula: &Formula, fresh: &mut Variables) -> Res<Option<Sampler>> {
        let Prenex { free, blocks, matrix } = Prenex::new(formula, fresh)?;
        let reals = formula.real_vars();
        let open = if blocks.len() == 1 { matrix } else { formula.clone() };
        let is_real = free.iter().all(|var| reals.contains(var));
        Ok(is_real.then(|| Sampler { formula: formula.clone(), open, parameters: free, points: vec![] }))
    }

    /// After an interruption it goes on from the points that it has.
    pub fn run(&mut self, fresh: &Variables, decider: &mut Decider) -> Res<Finding> {
        loop {
            let is_listing = self.points.len() <= MAX_POINTS;
            let solved = if is_listing { vec![] } else { self.affine_hull()? };
            let guess = if is_listing {
                self.listed()?
            } else {
                Formula::and(solved.iter().map(|(_, poly)| Formula::atom(poly, Signs::EQ)))
            };
            if guess == Formula::TRUE {
                return Ok(if is_listing { Finding::Points(guess) } else { Finding::Nothing });
            }
            match decide(&Formula::and([guess.negated(), self.open.clone()]), fresh, decider)? {
                Verdict::Sat(mut solution) => {
                    solution.point.complete(self.parameters.iter().copied());
                    let point = solution.point.only(|var| self.parameters.contains(&var));
                    if !is_listing && point.iter().any(|(_, value)| !value.is_rational()) {
                        return Ok(Finding::Nothing);
                    }
                    self.points.push(point);
                }
                Verdict::Unsat if is_listing => return Ok(Finding::Points(guess)),
                Verdict::Unsat => return Ok(Finding::Flat(guess, put_in(&self.formula, &solved)?)),
                Verdict::GaveUp(_) => return Ok(Finding::Nothing),
            }
        }
    }

    fn listed(&self) -> Res<Formula> {
        let is_value = |(var, value): (Var, &Algebraic)| match value.rational() {
            Some(rational) => Ok(Formula::atom(&Poly::offset(var, rational), Signs::EQ)),
            None => definition(var, value),
        };
        let is_point = |point: &Point| Ok(Formula::and(point.iter().map(is_value).collect::<Res<Vec<_>>>()?));
        Ok(Formula::or(self.points.iter().map(is_point).collect::<Res<Vec<_>>>()?))
    }

    /// The linear equations that all rational points satisfy, each with a variable that no other has.
    fn affine_hull(&self) -> Res<Vec<(Var, Poly)>> {
        let mut equations: Vec<(Option<Var>, Poly)> = vec![(None, Poly::one())];
        equations.extend(self.parameters.iter().map(|&var| (Some(var), Poly::var(var))));
        for point in self.points.iter().filter(|point| point.iter().all(|(_, value)| value.is_rational())) {
            let mut errors = Vec::new();
            for (_, poly) in &equations {
                charge(10 * poly.len())?;
                let (num, den) = poly.specialize(|var| point.rational(var))?;
                errors.push(Rational::new(num.constant_term(), den));
            }
            let Some(first) = errors.iter().position(|error| !error.is_zero()) else { continue };
            let ((_, pivot), pivot_error) = (equations.remove(first), errors.remove(first));
            for ((_, poly), error) in equations.iter_mut().zip(errors) {
                let multiple = &error / &pivot_error;
                *poly = poly.scale(multiple.den()).sub(&pivot.scale(multiple.num())).primitive();
            }
        }
        let solved: Option<Vec<_>> = equations.into_iter().map(|(var, poly)| Some((var?, poly))).collect();
        Ok(solved.unwrap_or_default())
    }
}

/// Each equation's own variable has a constant coefficient, which is made positive so that signs stay.
fn put_in(formula: &Formula, solved: &[(Var, Poly)]) -> Res<Formula> {
    solved.iter().try_fold(formula.clone(), |formula, (var, poly)| {
        let poly = poly.scale(&Int::from(i64::from(poly.coefficient(*var, 1).leading_sign())));
        let (num, den) = (poly.coefficient(*var, 0).neg(), poly.coefficient(*var, 1));
        formula.map_atoms_with(*var, |atom| Ok(Formula::atom(&atom.poly.substitute(*var, &num, &den)?, atom.signs)))
    })
}
