//! Subtropical search, after Sturm (2015) and Fontaine, Ogawa, Sturm and Vu (2017).
//!
//! Along `x = ±t^n` with `t → ∞`, a polynomial takes the sign of the term whose exponents reach furthest
//! in the direction `n`. Finding a direction that suits every constraint is a linear problem.

use super::linear::LinearSolver;
use super::{Engine, Incremental, with_values};
use crate::algebra::polynomial::poly::Term;
use crate::algebra::{Algebraic, Int, MAX_DEGREE, Monomial, Point, Poly, Random, Rational, Sign, Signs, Var};
use crate::answer::{PreAnswer, Step, TestPoint, Verdict, standard};
use crate::budget::{Res, charge};
use crate::formula::{Atom, Formula, Theory, Variables};
use crate::vs::search::univariate;
use rustc_hash::{FxHashMap, FxHashSet};

/// At most this many choices of the variables' signs are tried.
const ORTHANTS: usize = 8;

pub struct Subtropical {
    formula: Formula,
    vars: Vec<Var>,
    fresh: Variables,
    orthants_tried: usize,
}

type Orthant = FxHashMap<Var, Sign>;

impl Subtropical {
    pub fn new(formula: &Formula, fresh: Variables) -> Subtropical {
        Subtropical { formula: formula.clone(), vars: formula.real_vars(), fresh, orthants_tried: 0 }
    }

    /// Known signs are kept. The others are all positive, then all negative, then random.
    fn orthant(&self, theory: &Theory) -> Orthant {
        let mut random = Random::new(self.orthants_tried as u64);
        let mut free =
            || if [0, 1].get(self.orthants_tried).copied().unwrap_or_else(|| random.below(2)) == 0 { 1 } else { -1 };
        self.vars
            .iter()
            .map(|&var| (var, (theory.var_signs(var) & Signs::NE).single().unwrap_or_else(&mut free)))
            .collect()
    }

    /// Steps `x = ±t^n` and `t = ∞` that satisfy the formula.
    fn far_point(&self, formula: &Formula, orthant: &Orthant) -> Res<Option<PreAnswer>> {
        let mut fresh = self.fresh.clone();
        let t = fresh.var();
        let linear = formula.map_literals(&mut |literal| {
            literal.as_atom().map_or(Ok(literal.clone()), |atom| dominance(atom, orthant, &mut fresh))
        })?;
        let mut solver = LinearSolver::new();
        solver.assert(&linear)?;
        let Ok(direction) = solver.solve_assuming(&[])? else { return Ok(None) };
        let booleans = direction.only(|var| var < t && !orthant.contains_key(&var));
        let formula = formula.specialize(&booleans)?;
        for exponents in integer_directions(&self.vars, &direction) {
            let Some(along) = along_curve(&formula, t, &exponents, orthant)? else { continue };
            if along.evaluate(&mut |literal| {
                Ok(literal.as_atom().is_some_and(|atom| atom.signs.contains(atom.poly.leading_sign())))
            })? {
                let mut steps = with_values(vec![], &booleans);
                steps.extend(self.vars.iter().map(|var| power_step(*var, orthant[var], t, exponents[var])));
                let formula = Formula::and([Formula::atom(&Poly::var(t), Signs::GT), along]);
                steps.push(Step { var: t, point: TestPoint::Infinity(1), formula: Some(formula) });
                return Ok(Some(steps));
            }
        }
        Ok(None)
    }

    /// Finds a point on each side of the equation, and a root on the way from one to the other. The way
    /// changes one coordinate at a time, so only one has to be irrational.
    fn between_signs(&self, equation: &Atom, orthant: &Orthant) -> Res<Option<PreAnswer>> {
        let mut ends = Vec::new();
        for signs in [Signs::LT, Signs::GT] {
            let relax = |part: &Formula| {
                if part.as_atom() == Some(equation) { Formula::atom(&equation.poly, signs) } else { part.clone() }
            };
            let Some(steps) = self.far_point(&Formula::and(self.formula.conjuncts().iter().map(relax)), orthant)?
            else {
                return Ok(None);
            };
            let mut point = Point::default();
            standard::fix(&steps, &mut point)?;
            point.unset(self.fresh.count());
            ends.push(point);
        }
        let mut vars = self.vars.clone();
        vars.sort_by_key(|&var| equation.poly.degree(var));
        let mut point = ends.swap_remove(0);
        for var in vars {
            point.set(var, ends[0].get(var).cloned().unwrap_or(Algebraic::ZERO));
            if point.sign(&equation.poly)? >= 0 {
                point.unset(var);
                let Verdict::Sat(steps) = univariate(&self.formula.specialize(&point)?, var)? else { break };
                return Ok(Some(with_values(steps, &point)));
            }
        }
        Ok(None)
    }
}

fn term_sign((monomial, coefficient): &Term, orthant: &Orthant) -> Sign {
    monomial.powers().filter(|power| power.1 % 2 == 1).fold(coefficient.sign(), |sign, (var, _)| sign * orthant[&var])
}

/// The terms that may lead in some direction: those that are not halfway between two neighbours.
fn corners(poly: &Poly) -> Res<Vec<&Term>> {
    // A linear hash of the exponents, so that a step to a neighbour is an addition.
    let unit = |var: Var| Random::new(var.into()).bits();
    let place =
        |term: &Term| term.0.powers().fold(0u64, |sum, (var, e)| sum.wrapping_add(unit(var).wrapping_mul(e.into())));
    let places: FxHashSet<u64> = poly.terms().iter().map(place).collect();
    let mut corners = Vec::new();
    for term in poly.terms() {
        let units: Vec<u64> = term.0.powers().take(16).map(|power| unit(power.0)).chain([0]).collect();
        charge(units.len() * units.len() / 2)?;
        let mut steps =
            (0..units.len()).flat_map(|i| (0..i).map(move |j| (i, j))).map(|(i, j)| units[i].wrapping_sub(units[j]));
        let here = place(term);
        if !steps.any(|step| places.contains(&here.wrapping_add(step)) && places.contains(&here.wrapping_sub(step))) {
            corners.push(term);
        }
    }
    Ok(corners)
}

/// The condition on the direction, whose coordinates take the variables' places, that some term of a
/// wanted sign outgrows all terms of the other.
fn dominance(atom: &Atom, orthant: &Orthant, fresh: &mut Variables) -> Res<Formula> {
    charge(10 * atom.poly.len())?;
    let corners = corners(&atom.poly)?;
    let cases = (atom.signs & Signs::NE).iter().map(|wanted| {
        let threshold = (Monomial::power(fresh.var(), 1), Int::from(-1));
        let compare = |term: &Term, signs: Signs| {
            let reach =
                term.0.powers().map(|(var, exponent)| (Monomial::power(var, 1), Int::from(i64::from(exponent))));
            Formula::atom(&Poly::from_terms(reach.chain([threshold.clone()]).collect()), signs)
        };
        let (friends, foes): (Vec<&Term>, Vec<&Term>) =
            corners.iter().partition(|term| term_sign(term, orthant) == wanted);
        if friends.is_empty() || foes.is_empty() {
            return Formula::Const(foes.is_empty());
        }
        let leader = Formula::or(friends.iter().map(|term| compare(term, Signs::GT)));
        Formula::and(foes.iter().map(|term| compare(term, Signs::LE)).chain([leader]))
    });
    Ok(Formula::or(cases.collect::<Vec<_>>()))
}

/// Ever finer roundings of the direction.
fn integer_directions(vars: &[Var], direction: &Point) -> impl Iterator<Item = FxHashMap<Var, i64>> {
    let coordinate = |var: Var| direction.rational(var).map_or(0.0, Rational::to_f64);
    let longest = vars.iter().map(|&var| coordinate(var).abs()).fold(f64::MIN_POSITIVE, f64::max);
    [1, 2, 3, 4, 6, 8, 12, 24, 60, 120, 420].into_iter().map(move |scale| {
        vars.iter().map(|&var| (var, (coordinate(var) / longest * f64::from(scale)).round() as i64)).collect()
    })
}

/// The formula on the curve, as one in `t`. `None` if its degree is too high.
fn along_curve(formula: &Formula, t: Var, exponents: &FxHashMap<Var, i64>, orthant: &Orthant) -> Res<Option<Formula>> {
    let mut fits = true;
    let along = formula.map_literals(&mut |literal| {
        let Formula::Atom(Atom { poly, signs }) = literal else { return Ok(literal.clone()) };
        charge(10 * poly.len())?;
        let reaches: Vec<i64> = poly
            .terms()
            .iter()
            .map(|term| term.0.powers().map(|(var, e)| exponents[&var] * i64::from(e)).sum())
            .collect();
        let lowest = reaches.iter().copied().min().unwrap_or(0);
        fits &= reaches.iter().all(|reach| reach - lowest <= MAX_DEGREE.into());
        let terms = poly.terms().iter().zip(reaches).map(|(term, reach)| {
            (
                Monomial::power(t, (reach - lowest) as u32),
                if term_sign(term, orthant) < 0 { -&term.1.abs() } else { term.1.abs() },
            )
        });
        Ok(Formula::atom(&Poly::from_terms(terms.collect()), *signs))
    })?;
    Ok(fits.then_some(along))
}

fn power_step(var: Var, sign: Sign, t: Var, exponent: i64) -> Step {
    let power = |exponent: i64| Monomial::power(t, exponent.max(0) as u32);
    let terms = vec![
        (power(-exponent).times(&Monomial::power(var, 1)), Int::ONE),
        (power(exponent), Int::from(-i64::from(sign))),
    ];
    Step::solved(var, Poly::from_terms(terms))
}

impl Engine for Subtropical {
    fn run(&mut self) -> Res<Verdict> {
        let theory = Theory::of(&self.formula);
        if self.formula == Formula::FALSE
            || self.formula.facts().any(|atom| theory.signs_by_terms(&atom.poly).within(!atom.signs))
        {
            return Ok(Verdict::Unsat);
        }
        let equations: Vec<&Atom> = self.formula.facts().filter(|atom| atom.signs == Signs::EQ).collect();
        let free_signs = self.vars.iter().filter(|&&var| Signs::NE.within(theory.var_signs(var))).count();
        while self.orthants_tried < ORTHANTS.min(1 << free_signs.min(8)) {
            let orthant = self.orthant(&theory);
            let found = match equations[..] {
                [] => self.far_point(&self.formula, &orthant)?,
                [equation] => self.between_signs(equation, &orthant)?,
                _ => break,
            };
            if let Some(steps) = found {
                return Ok(Verdict::Sat(steps));
            }
            self.orthants_tried += 1;
        }
        Ok(Verdict::GaveUp("no direction has a dominant term in every constraint"))
    }
}
