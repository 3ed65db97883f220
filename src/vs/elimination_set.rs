//! Elimination sets: guarded test points, one of which satisfies a formula whenever anything does.
//!
//! Why none is missed: with the other variables fixed, the solutions are a finite union of intervals. Formulas are in
//! negation normal form, so where the last interval ends, some atom turns from true to false. That is at a root of
//! one of its factors: on the root if the atom is weak, just before it if strict. An interval without an end holds ∞.
//! The same goes for the lower side. A theory only drops guards that the conjuncts themselves rule out.

use super::substitute::substitute;
use crate::algebra::{Poly, Sign, Signs, Var, cache};
use crate::answer::{Offset, RootExpression, TestPoint};
use crate::budget::{Res, charge, recurse};
use crate::formula::{Atom, Formula, Theory};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// The condition under which a root expression denotes a number.
#[derive(Clone, Debug)]
pub struct Guard {
    /// The quadratic coefficient that has to vanish for a linear root.
    vanishing: Option<Poly>,
    lead_signs: Signs,
}

#[derive(Default)]
pub struct EliminationSet {
    points: IndexMap<(TestPoint, Option<Poly>), Signs, FxBuildHasher>,
}

impl Guard {
    /// `γ ∧ formula[var // point]`.
    pub fn apply(&self, formula: &Formula, var: Var, point: &TestPoint) -> Res<Formula> {
        let mut parts = Vec::from_iter(self.vanishing.iter().map(|poly| Formula::atom(poly, Signs::EQ)));
        if let TestPoint::Root(root, _) = point {
            parts.push(Formula::atom(&root.poly.leading_coefficient(var), self.lead_signs));
            parts.push(Formula::atom(&root.parts(var)?.1, Signs::GE));
        }
        let guard = Formula::and(parts);
        if guard == Formula::FALSE {
            return Ok(guard);
        }
        Ok(Formula::and([guard, substitute(formula, var, point, self.lead_signs)?]))
    }
}

/// The factors that hold `var`, if none has a degree above two, and whether the only one is the atom's own
/// polynomial.
fn low_factors(poly: &Poly, var: Var) -> Res<Option<(Vec<Poly>, bool)>> {
    if poly.degree(var) == 1 {
        return Ok(Some((vec![poly.clone()], true)));
    }
    let mut factors = vec![poly.clone()];
    if let Some(all) = cache::cheap_factors(poly)? {
        factors = all.iter().map(|factor| factor.0.clone()).filter(|factor| factor.has(var)).collect();
    }
    let is_whole = factors[0] == *poly;
    Ok(factors.iter().all(|factor| factor.degree(var) <= 2).then_some((factors, is_whole)))
}

impl EliminationSet {
    pub fn points(&self) -> impl Iterator<Item = (&TestPoint, Guard)> {
        self.points
            .iter()
            .map(|((point, vanishing), &lead_signs)| (point, Guard { vanishing: vanishing.clone(), lead_signs }))
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// Adds the roots of a factor at which its derivative has one of the `slopes`.
    ///
    /// A quadratic whose leading coefficient vanishes is linear, and that root is added under this guard. A double root
    /// is both quadratic expressions at once, so it needs no slope of its own.
    fn add_roots(&mut self, poly: &Poly, var: Var, slopes: Signs, offset: Offset, theory: &Theory) {
        let lead = poly.leading_coefficient(var);
        let lead_signs = theory.signs(&lead);
        let mut add = |poly: &Poly, slope: Sign, vanishing: Option<Poly>, signs: Signs| {
            if signs != Signs::NONE {
                let point = TestPoint::Root(RootExpression { poly: poly.clone(), slope }, offset);
                let known = self.points.entry((point, vanishing)).or_insert(signs);
                *known = *known | signs;
            }
        };
        if poly.degree(var) == 1 {
            return add(poly, 0, None, lead_signs & slopes);
        }
        slopes.iter().for_each(|slope| add(poly, slope, None, lead_signs & Signs::NE));
        let linear = poly.reductum(var);
        if lead_signs.contains(0) && linear.has(var) {
            add(&linear, 0, Some(lead), theory.signs(&linear.leading_coefficient(var)) & slopes);
        }
    }

    /// The roots of an equation's polynomial. They miss the case that it vanishes identically.
    pub fn of_equation(poly: &Poly, var: Var, theory: &Theory) -> Res<Option<EliminationSet>> {
        let Some((factors, _)) = low_factors(poly, var)? else { return Ok(None) };
        let mut set = EliminationSet::default();
        factors.iter().for_each(|factor| set.add_roots(factor, var, Signs::NE, Offset::Exact, theory));
        Ok(Some(set))
    }

    /// Gauss elimination, also deep in the formula: the roots of equations that leave `var` finitely many values.
    ///
    /// A conjunction has no solutions beyond those of any one part; a disjunction has those of all its parts together.
    pub fn gauss(formula: &Formula, var: Var, theory: &Theory) -> Res<Option<EliminationSet>> {
        charge(2)?;
        let mut parts = formula.children().iter().map(|part| recurse(|| EliminationSet::gauss(part, var, theory)));
        match formula {
            Formula::Atom(Atom { poly, signs: Signs::EQ }) if poly.has(var) && !may_vanish(poly, var, theory) => {
                EliminationSet::of_equation(poly, var, theory)
            }
            Formula::And(_) => parts.try_fold(None, |best: Option<EliminationSet>, set| {
                Ok(best.into_iter().chain(set?).min_by(|a, b| a.weight(var).total_cmp(&b.weight(var))))
            }),
            Formula::Or(_) => {
                let mut union = EliminationSet::default();
                for set in parts {
                    let Some(set) = set? else { return Ok(None) };
                    union.points.extend(set.points);
                }
                Ok(Some(union))
            }
            _ => Ok(None),
        }
    }

    /// Infinity in the given direction, and the bounds on that side. `None` if a degree is too high.
    pub fn bounds(atoms: &[&Atom], var: Var, direction: Sign, theory: &Theory) -> Res<Option<EliminationSet>> {
        let mut set = EliminationSet::default();
        set.points.insert((TestPoint::Infinity(direction), None), Signs::NE);
        for atom in atoms {
            charge(10)?;
            let Some((factors, is_whole)) = low_factors(&atom.poly, var)? else { return Ok(None) };
            let inwards = if direction < 0 { Offset::PlusEpsilon } else { Offset::MinusEpsilon };
            let offset = if atom.signs.contains(0) { Offset::Exact } else { inwards };
            // An inequality ends on this side only where its own polynomial leaves the wanted sign. The slope of a
            // mere factor does not tell.
            let slopes = match (atom.signs & Signs::NE).single() {
                Some(wanted) if is_whole => Signs::of(-wanted * direction),
                _ => Signs::NE,
            };
            factors.iter().for_each(|factor| set.add_roots(factor, var, slopes, offset, theory));
        }
        Ok(Some(set))
    }

    /// The lighter of the two sides.
    pub fn one_side(atoms: &[&Atom], var: Var, theory: &Theory) -> Res<Option<EliminationSet>> {
        let Some(upper) = EliminationSet::bounds(atoms, var, 1, theory)? else { return Ok(None) };
        let lower = EliminationSet::bounds(atoms, var, -1, theory)?;
        Ok(Some(lower.filter(|lower| lower.weight(var) < upper.weight(var)).unwrap_or(upper)))
    }

    /// An estimate of how much harder the branches are than the formula.
    pub fn weight(&self, var: Var) -> f64 {
        let weigh = |point: &TestPoint| match point {
            TestPoint::Root(root, _) => {
                let growth = f64::from(root.poly.total_degree()) + (root.poly.len() as f64).sqrt() / 2.0;
                let is_number = root.poly.only_var().is_some();
                let linear_factor = if is_number { 0.3 } else { 1.0 };
                growth * if root.poly.degree(var) == 2 { 4.0 } else { linear_factor }
            }
            _ => 0.2,
        };
        self.points.keys().map(|key| weigh(&key.0)).sum()
    }
}

pub fn may_vanish(poly: &Poly, var: Var, theory: &Theory) -> bool {
    poly.coefficients(var).iter().all(|coefficient| theory.signs(coefficient).contains(0))
}
