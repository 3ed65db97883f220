//! The real solutions of a system of equations, one after the other, and the proof that there are no more.
//!
//! The proof counts. Polynomials of the ideal whose leading monomials leave `n` others unreduced allow at most `n`
//! complex solutions. If the representation is proved to give `n` different ones, it gives them all. The polynomials
//! come from doing the trace again over the integers. That is not needed if no degree ever fell: the leading monomials
//! then belong to the ideal of the inputs' top-degree forms modulo the prime, and the rank of their multiples can only
//! be higher over the rationals. Multiple solutions are made simple by adding nilpotent polynomials (Seidenberg 1974).

use super::basis::{Basis, Input, as_input, as_poly, coefficients};
use super::multiplication::{Form, Image, Multiplication};
use super::power::{MAX_DEGREE, MAX_VARIABLES, Power};
use super::representation::{Conjugates, Representation};
use super::trace::{Coefficients, Exact, replay};
use crate::algebra::{Field, Int, Point, Poly, Random, Reconstruction, Ring, Var};
use crate::budget::{Res, charge};
use crate::formula::Ranges;
use std::cmp::Reverse;

/// This many single variables are tried as the separating form before sums of them are.
const SEPARATING_VARIABLES: usize = 3;
/// A system starts at most this often, after an unlucky prime or form or to remove multiplicities.
const MAX_STARTS: usize = 10;
/// After this many unlucky primes in a row, the first prime gets the blame.
const MAX_UNLUCKY_PRIMES: usize = 4;

pub enum Progress {
    /// A point that is probably a solution.
    Candidate(Point),
    /// Every real solution has been given or ruled out by the caller's filter.
    Exhausted,
    GaveUp,
}

enum Stage {
    Basis,
    /// Choosing the form, from this try on.
    Form(usize, Option<(Multiplication, Image)>),
    Lifting(Lifting),
    Listing(Multiplication, Representation, usize, Option<Conjugates>),
    /// With the number of factors that are verified.
    Proving(Option<(Multiplication, Representation)>, usize),
}

struct Lifting {
    multiplication: Multiplication,
    first: Image,
    numbers: Reconstruction,
    /// The residues of the current prime, until they are in the numbers.
    pending: Option<Vec<u64>>,
    prime: usize,
    unlucky: usize,
}

pub struct System {
    /// The first positions; the others are helpers whose values nobody asks for.
    unknowns: Vec<Var>,
    inputs: Vec<Input>,
    spare: Vec<usize>,
    basis: Basis,
    staircase: Vec<Power>,
    /// The trace over the integers, as far as it has been done.
    exact: Coefficients<Int>,
    stage: Stage,
    starts: usize,
    /// Whether a single variable has failed as the form.
    needs_sum: bool,
}

impl System {
    /// The spare equations hold too, but are used only if the others leave too many solutions. Variables that are not
    /// among the unknowns have to exist. `None` if the system is too large.
    pub fn new(equations: &[Poly], spare: &[Poly], unknowns: &[Var]) -> Res<Option<System>> {
        let all = || equations.iter().chain(spare.iter().filter(|poly| poly.total_degree() <= MAX_DEGREE));
        let mut vars: Vec<Var> = unknowns.iter().rev().copied().collect();
        for var in all().flat_map(Poly::vars) {
            charge(2)?;
            if !vars.contains(&var) {
                vars.push(var);
            }
            if vars.len() > MAX_VARIABLES {
                return Ok(None);
            }
        }
        if vars.len() > MAX_VARIABLES || all().any(|poly| poly.total_degree() > MAX_DEGREE) {
            return Ok(None);
        }
        let inputs = all().map(|poly| as_input(poly, &vars)).collect::<Res<Vec<_>>>()?;
        let mut spare: Vec<usize> = (equations.len()..inputs.len()).collect();
        spare.sort_by_key(|&input| Reverse(inputs[input][0].0));
        let basis = Basis::new(Field::large(0), vars.len(), &inputs, spare.clone());
        vars.truncate(unknowns.len());
        let (staircase, exact, stage) = (vec![], vec![], Stage::Basis);
        Ok(Some(System { unknowns: vars, inputs, spare, basis, staircase, exact, stage, starts: 0, needs_sum: false }))
    }

    /// `may_hold` says whether a solution in a box could be of use.
    pub fn next(&mut self, may_hold: &dyn Fn(&Ranges) -> Res<bool>, wants_proof: bool) -> Res<Progress> {
        while self.starts < MAX_STARTS {
            let progress = match self.stage {
                Stage::Basis => self.complete_basis()?,
                Stage::Form(..) => self.try_form().map(|()| None)?,
                Stage::Lifting(_) => self.lift().map(|()| None)?,
                Stage::Listing(..) => self.list(may_hold)?,
                Stage::Proving(..) if wants_proof => self.prove()?,
                Stage::Proving(..) => break,
            };
            if let Some(progress) = progress {
                return Ok(progress);
            }
        }
        Ok(Progress::GaveUp)
    }

    /// Whether the solutions have been gone through, even if there is no proof that they are all.
    pub fn has_listed(&self) -> bool {
        matches!(self.stage, Stage::Proving(..))
    }

    fn start_again(&mut self) {
        self.starts += 1;
        self.basis = Basis::new(Field::large(self.starts), self.basis.variables, &self.inputs, self.spare.clone());
        (self.exact, self.stage) = (vec![], Stage::Basis);
    }

    /// The inputs that the basis has taken, in variables that are numbered by their positions.
    fn equations(&self) -> Vec<Poly> {
        let positions: Vec<Var> = (0..self.basis.variables as Var).collect();
        let taken = (0..self.inputs.len()).filter(|input| !self.basis.spare.contains(input));
        taken.map(|input| as_poly(&self.inputs[input], &positions)).collect()
    }

    fn complete_basis(&mut self) -> Res<Option<Progress>> {
        let Some(staircase) = self.basis.complete()? else { return Ok(Some(Progress::GaveUp)) };
        log::debug!("{} complex solutions in {} variables", staircase.len(), self.basis.variables);
        self.stage = if staircase.is_empty() { Stage::Proving(None, 0) } else { Stage::Form(0, None) };
        self.staircase = staircase;
        Ok(None)
    }

    /// Single variables give the shortest numbers. Then come sums, with growing weights.
    fn form(&self, tries: usize) -> Option<Form> {
        let singles = if self.needs_sum { 0 } else { SEPARATING_VARIABLES.min(self.basis.variables) };
        let Some(sums) = tries.checked_sub(singles) else { return Some(vec![(tries, 1)]) };
        let radius = *[2, 6, 4 * self.staircase.len() + 20 * self.starts].get(sums)?;
        let mut random = Random::new((self.starts * 16 + tries) as u64);
        let mut weight = || (1 + random.below(radius) as i64) * [1, -1][random.below(2)];
        Some((0..self.basis.variables).rev().map(|index| (index, weight())).collect())
    }

    /// Takes the first form whose minimal polynomial has full degree, or else the first that gives the most solutions.
    fn try_form(&mut self) -> Res<()> {
        let Stage::Form(tries, _) = self.stage else { return Ok(()) };
        let (field, mut found, mut is_last) = (self.basis.field, None, true);
        if let Some(form) = self.form(tries) {
            let multiplication = Multiplication::new(&self.basis, &self.staircase, form)?;
            let image = multiplication.image(field, &self.basis.polys)?;
            is_last = image.as_ref().is_some_and(|image| image.order == self.staircase.len());
            if let Some(image) = image
                && (is_last
                    || image.solves(
                        &Ring::of_residues(field, &image.modulus),
                        &self.equations(),
                        &multiplication.form,
                    )?)
            {
                found = Some((multiplication, image));
            }
        }
        let Stage::Form(_, mut best) = std::mem::replace(&mut self.stage, Stage::Basis) else { return Ok(()) };
        // To remove multiplicities, a form has to see as many of them as it can.
        let merit = |choice: &Option<(Multiplication, Image)>| {
            choice.as_ref().map(|(_, image)| (image.modulus.len(), if self.needs_sum { image.order } else { 0 }))
        };
        if merit(&found) > merit(&best) {
            best = found;
        }
        match best {
            _ if !is_last => self.stage = Stage::Form(tries + 1, best),
            None => self.start_again(),
            Some((multiplication, first)) => {
                let residues = first.residues();
                let (numbers, pending) = (Reconstruction::new(residues.len()), Some(residues));
                let prime = self.starts;
                self.stage = Stage::Lifting(Lifting { multiplication, first, numbers, pending, prime, unlucky: 0 });
            }
        }
        Ok(())
    }

    /// Takes in one more prime.
    fn lift(&mut self) -> Res<()> {
        let Stage::Lifting(lifting) = &mut self.stage else { return Ok(()) };
        let (field, degree) = (Field::large(lifting.prime), lifting.first.modulus.len() - 1);
        if let Some(residues) = &lifting.pending {
            lifting.numbers.add(&field, residues)?;
            (lifting.pending, lifting.prime, lifting.unlucky) = (None, lifting.prime + 1, 0);
        } else if let Some(numbers) = lifting.numbers.numerators()? {
            log::debug!("a representation of degree {degree} from {} primes", lifting.prime);
            let representation = Representation::new(&numbers, degree, &lifting.multiplication.form)?;
            match (std::mem::replace(&mut self.stage, Stage::Basis), representation) {
                (Stage::Lifting(done), Some(found)) => self.stage = Stage::Listing(done.multiplication, found, 0, None),
                _ => self.start_again(),
            }
        } else {
            let mut polys = coefficients(&field, &self.inputs);
            let is_lucky = replay(&field, &self.basis.rounds, self.inputs.len(), &mut polys)?;
            let image = if is_lucky { lifting.multiplication.image(field, &polys)? } else { None };
            match image.filter(|image| (image.order, image.modulus.len()) == (lifting.first.order, degree + 1)) {
                Some(image) => lifting.pending = Some(image.residues()),
                None if lifting.unlucky == MAX_UNLUCKY_PRIMES => self.start_again(),
                None => (lifting.prime, lifting.unlucky) = (lifting.prime + 1, lifting.unlucky + 1),
            }
        }
        Ok(())
    }

    /// Goes on by one real root, or to the next factor.
    fn list(&mut self, may_hold: &dyn Fn(&Ranges) -> Res<bool>) -> Res<Option<Progress>> {
        let equations = self.equations();
        let Stage::Listing(_, representation, next_factor, current) = &mut self.stage else { return Ok(None) };
        if let Some(conjugates) = current
            && let Some(root) = conjugates.roots.last().cloned()
        {
            let (mut ranges, count) = (Ranges::default(), self.unknowns.len());
            for (&var, range) in self.unknowns.iter().zip(representation.enclose(&root, count)?) {
                ranges.set(var, range);
            }
            let values =
                may_hold(&ranges)?.then(|| conjugates.values(representation, &equations, &root, count)).transpose()?;
            conjugates.roots.pop();
            let point = values.map(|values| Point::from_values(self.unknowns.iter().copied().zip(values)));
            return Ok(point.map(Progress::Candidate));
        }
        if let Some(factor) = representation.factors.get(*next_factor) {
            *current = Some(Conjugates::new(factor)?);
            *next_factor += 1;
        } else if let Stage::Listing(multiplication, listed, ..) = std::mem::replace(&mut self.stage, Stage::Basis) {
            self.stage = Stage::Proving(Some((multiplication, listed)), 0);
        }
        Ok(None)
    }

    fn prove(&mut self) -> Res<Option<Progress>> {
        let equations = self.equations();
        let Stage::Proving(listed, verified) = &mut self.stage else { return Ok(None) };
        let mut solutions = 0;
        if let Some((_, representation)) = listed {
            while let Some(factor) = representation.factors.get(*verified)
                && representation.solves(factor, &equations)?
            {
                *verified += 1;
            }
            solutions = representation.factors[..*verified].iter().map(|factor| factor.degree()).sum();
        }
        let has_all = solutions == self.staircase.len();
        if has_all && !self.basis.has_fall {
            return Ok(Some(Progress::Exhausted));
        }
        if self.exact.is_empty() {
            self.exact = coefficients(&Exact, &self.inputs);
        }
        if replay(&Exact, &self.basis.rounds, self.inputs.len(), &mut self.exact)? {
            if has_all {
                return Ok(Some(Progress::Exhausted));
            }
            if let Some((multiplication, representation)) = listed {
                let nilpotent = multiplication.nilpotent(&representation.modulus, &self.exact)?;
                self.needs_sum |= nilpotent.is_none();
                self.inputs.extend(nilpotent);
            }
        }
        self.start_again();
        Ok(None)
    }
}
