//! Incremental linearisation, after Cimatti, Griggio, Irfan, Roveri and Sebastiani (2018): solve with
//! products as free variables, and add linear lemmas that the model violates.
//!
//! Every lemma is an instance of the rule of signs for a product of two polynomials, and so holds at each real point.
//! The relaxation thus keeps all models, and its `Unsat` is the formula's.

use super::LinearSolver;
use super::small_domains::{Cover, CoverChoice};
use crate::algebra::{Int, Monomial, Point, Poly, Rational, Sign, Signs, Var};
use crate::answer::Verdict;
use crate::budget::{Res, charge, ticks, try_for};
use crate::formula::{Atom, ClauseSink, Formula, Variables};
use crate::proof::Journal;
use crate::search::{Engine, with_values};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

/// A value with more bits than this is rounded before a plane is laid through it.
const MAX_TANGENT_BITS: u64 = 24;
/// One round compares at most this many products, and multiplies at most this many atoms.
const MAX_COMPARED_PRODUCTS: usize = 40;
const MAX_MULTIPLIED_ATOMS: usize = 200;
/// Completing a relaxation's model to a true one gets at least this many ticks.
const REPAIR_TICKS: u64 = 100_000;

pub struct Linearization {
    formula: Formula,
    solver: LinearSolver,
    cover: Cover,
    /// Each product as a variable times the rest.
    factors: IndexMap<Monomial, (Var, Monomial), FxBuildHasher>,
    own_atoms: FxHashSet<Atom>,
    due: Vec<Formula>,
    fresh: Variables,
    rounds: u64,
    round_ticks: u64,
}

/// The relaxation's model.
struct Relaxed(IndexMap<Monomial, Rational, FxBuildHasher>);

impl Relaxed {
    fn of(&self, monomial: &Monomial) -> Rational {
        if monomial.is_one() { Rational::ONE } else { self.0.get(monomial).cloned().unwrap_or_default() }
    }

    fn sign(&self, poly: &Poly) -> Sign {
        poly.terms()
            .iter()
            .fold(Rational::ZERO, |sum, (monomial, c)| &sum + &(&self.of(monomial) * &c.clone().into()))
            .sign()
    }

    /// The lemma that the signs of `a` and `b` give the sign of their product, if the model breaks it.
    fn product_lemma(&self, a: &Poly, a_signs: Signs, b: &Poly, b_signs: Signs) -> Res<Option<Formula>> {
        let (product, signs) = (a.mul(b)?, a_signs * b_signs);
        let is_broken =
            !signs.contains(self.sign(&product)) && a_signs.contains(self.sign(a)) && b_signs.contains(self.sign(b));
        Ok(is_broken.then(|| {
            Formula::or([Formula::atom(a, !a_signs), Formula::atom(b, !b_signs), Formula::atom(&product, signs)])
        }))
    }

    /// Like `product_lemma`, with the signs that the model gives, made as weak as they can be.
    fn sign_lemma(&self, a: &Poly, b: &Poly) -> Res<Option<Formula>> {
        let [a_signs, b_signs] = [a, b].map(|poly| Signs::of(self.sign(poly)));
        match (a_signs, b_signs) {
            (Signs::EQ, _) => self.product_lemma(a, Signs::EQ, b, Signs::ALL),
            (_, Signs::EQ) => self.product_lemma(a, Signs::ALL, b, Signs::EQ),
            _ if a == b && self.sign(&a.mul(b)?) < 0 => Ok(Some(Formula::atom(&a.mul(b)?, Signs::GE))),
            _ => match self.product_lemma(a, a_signs | Signs::EQ, b, b_signs | Signs::EQ)? {
                None => self.product_lemma(a, a_signs, b, b_signs),
                lemma => Ok(lemma),
            },
        }
    }
}

/// A positive multiple of `monomial - value`.
fn offset(monomial: &Monomial, value: &Rational) -> Poly {
    Poly::monomial(monomial).scale(value.den()).sub(&Poly::constant(value.num().clone()))
}

/// Short numbers at and around the value.
fn anchors(value: &Rational) -> Vec<Rational> {
    if value.bits() <= MAX_TANGENT_BITS {
        return vec![value.clone()];
    }
    let below = (value * &Rational::from(256)).floor();
    vec![Rational::dyadic(&below, 8), Rational::dyadic(&(below + &Int::ONE), 8)]
}

impl Linearization {
    pub fn new(formula: &Formula, fresh: Variables) -> Res<Linearization> {
        Linearization::on(LinearSolver::with_sorts(&fresh), formula, fresh)
    }

    /// For clauses over the reals.
    pub fn logging(formula: &Formula, fresh: Variables) -> Res<Linearization> {
        Linearization::on(LinearSolver::logging(), formula, fresh)
    }

    fn on(mut solver: LinearSolver, formula: &Formula, fresh: Variables) -> Res<Linearization> {
        solver.add(formula)?;
        let cover = Cover::new(formula, CoverChoice::Multipliers)?;
        let mut factors = IndexMap::default();
        for (&var, cofactors) in &cover.cofactors {
            factors.extend(cofactors.iter().map(|rest| (rest.times(&Monomial::power(var, 1)), (var, rest.clone()))));
            for value in cover.named_values.get(&var).into_iter().flatten() {
                cover.add_case(var, value, &mut solver)?;
            }
        }
        let is_square = |product: &&Monomial| product.powers().all(|power| power.1 % 2 == 0);
        let due =
            factors.keys().filter(is_square).map(|square| Formula::atom(&Poly::monomial(square), Signs::GE)).collect();
        let own_atoms = if factors.is_empty() { FxHashSet::default() } else { formula.atoms().cloned().collect() };
        Ok(Linearization {
            formula: formula.clone(),
            solver,
            cover,
            factors,
            own_atoms,
            due,
            fresh,
            rounds: 0,
            round_ticks: 0,
        })
    }

    /// The products whose value is wrong and makes an atom that the model relies on false.
    fn wrong_products(&self, atoms: &[Atom], model: &Relaxed, point: &Point) -> Res<Vec<(Monomial, Monomial)>> {
        let (mut wrong, mut seen) = (Vec::new(), FxHashSet::default());
        for atom in atoms.iter().filter(|atom| !atom.poly.is_linear()) {
            if atom.holds_at(point)? {
                continue;
            }
            for (monomial, _) in atom.poly.terms() {
                let mut product = monomial;
                while let Some((var, rest)) = self.factors.get(product).filter(|_| seen.insert(product)) {
                    charge(20)?;
                    let factor = Monomial::power(*var, 1);
                    if &model.of(&factor) * &model.of(rest) != model.of(product) {
                        wrong.push((factor, rest.clone()));
                    }
                    product = rest;
                }
            }
        }
        Ok(wrong)
    }

    /// The first kind of lemma that the model breaks.
    fn broken_lemmas(&self, model: &Relaxed, point: &Point) -> Res<Vec<Formula>> {
        let is_own = |atom: &Atom| {
            self.own_atoms.contains(atom)
                || self.own_atoms.contains(&Atom { poly: atom.poly.clone(), signs: Signs::NE })
        };
        let atoms: Vec<Atom> = self.solver.asserted_atoms().filter(is_own).collect();
        let wrong = self.wrong_products(&atoms, model, point)?;
        let mut lemmas = Vec::new();
        for (x, y) in &wrong {
            lemmas.extend(model.sign_lemma(&Poly::monomial(x), &Poly::monomial(y))?);
        }
        if lemmas.is_empty() {
            self.multiply_atoms(&atoms, &wrong, model, &mut lemmas)?;
            monotonicity(&wrong, model, &mut lemmas)?;
        }
        if lemmas.is_empty() || self.rounds.is_multiple_of(4) {
            wrong.iter().try_for_each(|(x, y)| tangents(x, y, model, &mut lemmas))?;
        }
        Ok(lemmas)
    }

    /// Multiplies asserted atoms by a factor, where that needs no new monomial.
    fn multiply_atoms(
        &self,
        atoms: &[Atom],
        wrong: &[(Monomial, Monomial)],
        model: &Relaxed,
        lemmas: &mut Vec<Formula>,
    ) -> Res<()> {
        let mut partners: IndexMap<&Monomial, Vec<&Monomial>, FxBuildHasher> = IndexMap::default();
        for (x, y) in wrong {
            partners.entry(x).or_default().push(y);
            partners.entry(y).or_default().push(x);
        }
        for atom in atoms {
            charge(atom.poly.len())?;
            let mut multipliers: Vec<&Monomial> =
                atom.poly.terms().iter().filter_map(|term| partners.get(&term.0)).flatten().copied().collect();
            multipliers.sort();
            multipliers.dedup();
            for multiplier in multipliers {
                charge(10)?;
                if lemmas.len() < MAX_MULTIPLIED_ATOMS
                    && atom.poly.terms().iter().all(|term| self.solver.knows(&term.0.times(multiplier)))
                {
                    let signs =
                        if atom.signs == Signs::EQ { Signs::ALL } else { Signs::of(model.of(multiplier).sign()) };
                    lemmas.extend(model.product_lemma(&atom.poly, atom.signs, &Poly::monomial(multiplier), signs)?);
                }
            }
        }
        Ok(())
    }

    /// Keeps the model's values for the cover and solves the linear rest.
    fn repair(&mut self, point: &Point) -> Res<Option<Verdict>> {
        let fixed = point.only(|var| self.cover.cofactors.contains_key(&var));
        let mut solver = LinearSolver::with_sorts(&self.fresh);
        solver.add(&self.formula.specialize(&fixed)?)?;
        let is_solved = solver.search(&[])?.is_none();
        Ok(is_solved.then(|| Verdict::Sat(with_values(solver.pre_answer(self.fresh.var()), &fixed))))
    }

    fn round(&mut self) -> Res<Option<Verdict>> {
        while let Some(lemma) = self.due.last() {
            self.solver.add(lemma)?;
            self.due.pop();
        }
        if self.solver.search(&[])?.is_some() {
            return Ok(Some(Verdict::Unsat));
        }
        if self.factors.is_empty() {
            return Ok(Some(Verdict::Sat(self.solver.pre_answer(self.fresh.var()))));
        }
        let mut point = self.solver.point();
        point.complete(self.factors.keys().flat_map(Monomial::powers).map(|power| power.0));
        if self.formula.holds_at(&point)? {
            return Ok(Some(Verdict::at(&point)));
        }
        let allowance = REPAIR_TICKS + self.round_ticks / 4;
        if (self.rounds + 1).is_power_of_two()
            && let Some(sat) = try_for(allowance, || self.repair(&point))?.flatten()
        {
            return Ok(Some(sat));
        }
        self.due = self.broken_lemmas(&Relaxed(self.solver.monomial_values()), &point)?;
        self.rounds += 1;
        self.solver.reset();
        Ok((self.due.is_empty() && self.rounds % 4 == 1).then_some(Verdict::GaveUp("linear lemmas have run out")))
    }
}

/// Planes through points near the model's, and for a square the chord between the nearest integers.
fn tangents(x: &Monomial, y: &Monomial, model: &Relaxed, lemmas: &mut Vec<Formula>) -> Res<()> {
    let (x_value, y_value) = (model.of(x), model.of(y));
    let before = lemmas.len();
    if x == y {
        let below = Rational::from(x_value.floor());
        let (low, high) = (offset(x, &below), offset(x, &(&below + &Rational::ONE)));
        lemmas.extend(model.product_lemma(&low, Signs::GE, &high, Signs::LE)?);
    }
    for a in anchors(&x_value) {
        for b in anchors(&y_value) {
            let (dx, dy) = (offset(x, &a), offset(y, &b));
            let plane = dx.mul(&dy)?;
            for side in [Signs::GE, Signs::LE].into_iter().filter(|side| !side.contains(model.sign(&plane))) {
                if dx == dy && side == Signs::GE {
                    lemmas.push(Formula::atom(&plane, side));
                    continue;
                }
                lemmas.extend(model.product_lemma(&dx, Signs::GE, &dy, side)?);
                lemmas.extend(model.product_lemma(&dx, Signs::LE, &dy, -side)?);
            }
            if lemmas.len() > before && a == x_value {
                lemmas.extend(model.product_lemma(&dx, Signs::EQ, &Poly::monomial(y), Signs::ALL)?);
            }
        }
    }
    Ok(())
}

/// Products with a common factor are ordered as their other factors are.
fn monotonicity(wrong: &[(Monomial, Monomial)], model: &Relaxed, lemmas: &mut Vec<Formula>) -> Res<()> {
    let pairs: Vec<(&Monomial, &Monomial)> =
        wrong.iter().take(MAX_COMPARED_PRODUCTS).flat_map(|(x, y)| [(x, y), (y, x)]).collect();
    for (i, (common, first)) in pairs.iter().enumerate() {
        charge(i)?;
        if let Some((_, second)) = pairs[..i].iter().rfind(|other| other.0 == *common && other.1 != *first) {
            lemmas.extend(
                model.sign_lemma(&Poly::monomial(common), &Poly::monomial(first).sub(&Poly::monomial(second)))?,
            );
        }
    }
    Ok(())
}

impl Engine for Linearization {
    fn take_journal(&mut self) -> Res<Journal> {
        self.solver.take_journal()
    }

    fn run(&mut self) -> Res<Verdict> {
        loop {
            let start = ticks();
            let result = self.round();
            self.round_ticks += ticks() - start;
            if let Some(result) = result.transpose() {
                log::debug!("linearisation: {} rounds, {}", self.rounds, self.solver.progress());
                return result;
            }
        }
    }
}
