//! Explanations. Some true literals, the core, leave a variable no value. An explainer finds conditions on
//! the other variables that hold now and under which that stays so. All but the last may decline.
//!
//! Each lemma says: the core and the conditions cannot all hold. That has to be true at every point, and each
//! explainer says why. That the conditions hold now is checked when the conflict is analysed.

use super::Mcsat;
use super::constraint::Constraint;
use super::logging::crossing;
use crate::algebra::{Poly, Signs, Var, cache};
use crate::budget::{Res, try_for};
use crate::formula::{Atom, Formula, Ranges, Theory, simplify};
use crate::proof::{CellHints, Why};
use crate::search::boolean::Lit;
use crate::search::cell::{Bounds, IndexedRoot, Projection};
use crate::vs::elimination_set::EliminationSet;

/// This many lemmas are kept for later searches, if their polynomials have fewer terms than this.
const MAX_SHARED_LEMMAS: usize = 200;
const MAX_SHARED_LEMMA_TERMS: usize = 30;
/// One explanation by virtual substitution gets this many ticks.
const SUBSTITUTION_TICKS: u64 = 200_000;

/// A constraint and its truth value.
type Condition = (Constraint, bool);
type Explainer = fn(&mut Mcsat, Var, &[Atom]) -> Res<Option<Vec<Formula>>>;

const CHAIN: [(&str, Explainer); 3] = [
    ("fm-explainer", Mcsat::by_fourier_motzkin),
    ("interval-explainer", Mcsat::by_intervals),
    ("vs-explainer", Mcsat::by_virtual_substitution),
];

impl Mcsat {
    /// A valid clause that is false on the trail.
    pub(super) fn explain(&mut self, var: Var, core: &[Lit]) -> Res<Vec<Lit>> {
        let constraints: Vec<Condition> =
            core.iter().map(|lit| (self.constraints.get(lit.var()).clone(), lit.is_positive())).collect();
        let conditions = self.conditions(var, &constraints)?;
        let all = || constraints.iter().chain(&conditions);
        #[cfg(feature = "lemmas")]
        super::lemma_log::write(all());
        if self.lemmas.len() < MAX_SHARED_LEMMAS
            && all().all(|(constraint, _)| constraint.poly.len() < MAX_SHARED_LEMMA_TERMS)
        {
            let literals = all().map(|(constraint, truth)| constraint.to_atom(!truth).map(Formula::Atom));
            self.lemmas.extend(literals.collect::<Option<Vec<_>>>().map(Formula::or));
        }
        let mut clause: Vec<Lit> = core.iter().map(|&lit| !lit).collect();
        for (constraint, truth) in conditions {
            clause.push(Lit::new(self.intern(constraint)?, !truth));
        }
        self.record(&clause);
        Ok(clause)
    }

    fn conditions(&mut self, var: Var, core: &[Condition]) -> Res<Vec<Condition>> {
        if core.iter().all(|(constraint, _)| constraint.poly.only_var().is_some()) {
            self.because(|_| Why::Cell(Box::new(CellHints { last: var, ..CellHints::default() })));
            return Ok(vec![]);
        }
        if let Some(atoms) =
            core.iter().map(|(constraint, truth)| constraint.to_atom(*truth)).collect::<Option<Vec<_>>>()
        {
            for (name, explainer) in CHAIN {
                if crate::search::is_left_out(name) {
                    continue;
                }
                if let Some(literals) = explainer(self, var, &atoms)? {
                    return Ok(literals.iter().filter_map(Formula::as_atom).map(Constraint::of_atom).collect());
                }
            }
        }
        self.by_cell(var, core)
    }

    /// Two bounds that are linear in the variable cross.
    ///
    /// For `a = a₁x + a₀` and `b = b₁x + b₀`, the combination `b₁a - a₁b` is free of `x`. With the signs of `a₁` and `b₁`
    /// fixed, the two atoms leave it only the signs in `possible`, so any other contradicts them.
    fn by_fourier_motzkin(&mut self, var: Var, core: &[Atom]) -> Res<Option<Vec<Formula>>> {
        let [a, b] = core else { return Ok(None) };
        if core.iter().any(|atom| atom.poly.degree(var) > 1) {
            return Ok(None);
        }
        let point = self.sample.point();
        let [a_lead, b_lead] = [a, b].map(|atom| atom.poly.leading_coefficient(var));
        let (a_sign, b_sign) = (point.sign(&a_lead)?, point.sign(&b_lead)?);
        let combination = Poly::cross(&a.poly.reductum(var), &b_lead, &b.poly.reductum(var), &a_lead)?;
        let possible = a.signs.times(b_sign).plus(-b.signs.times(a_sign));
        // A lead's sign matters only to the other atom, and not to an equation.
        let lead = |lead: &Poly, sign, other: &Atom| {
            Formula::atom(lead, if other.signs == Signs::EQ { Signs::ALL } else { Signs::of(sign) })
        };
        let literals = vec![lead(&a_lead, a_sign, b), lead(&b_lead, b_sign, a), Formula::atom(&combination, !possible)];
        let applies = a_sign != 0 && b_sign != 0 && !possible.contains(point.sign(&combination)?);
        self.because(|_| crossing(&combination, [&a.poly, &a_lead], [&b.poly, &b_lead]));
        Ok(applies.then_some(literals))
    }

    /// The core contradicts bounds that were asserted on the other variables, whatever their values.
    ///
    /// Propagation only removes points that break an atom, so an empty box refutes the atoms that were used.
    fn by_intervals(&mut self, var: Var, core: &[Atom]) -> Res<Option<Vec<Formula>>> {
        if core.iter().all(|atom| atom.poly.is_linear()) {
            return Ok(None);
        }
        let others =
            Formula::and(core.iter().cloned().map(Formula::Atom)).vars().into_iter().filter(|&other| other != var);
        let asserted = others.flat_map(|other| self.feasible.reasons(other));
        let atoms = asserted.filter_map(|lit| self.constraints.get(lit.var()).to_atom(lit.is_positive()));
        let mut bounds: Vec<Atom> = atoms.filter(|atom| atom.poly.only_var().is_some()).collect();
        if Ranges::of(bounds.iter().chain(core), 3)?.is_some() {
            return Ok(None);
        }
        for i in (0..bounds.len()).rev() {
            if Ranges::of(bounds[..i].iter().chain(&bounds[i + 1..]).chain(core), 3)?.is_none() {
                bounds.remove(i);
            }
        }
        self.because(|_| Why::Intervals);
        Ok(Some(bounds.into_iter().map(Formula::Atom).collect()))
    }

    /// Eliminates the variable from the core, and keeps what makes each test point fail.
    ///
    /// If the core has a solution, a test point is one. The set is made under no theory, so that holds everywhere, and
    /// literals that imply the failure of every test point leave the core none.
    fn by_virtual_substitution(&mut self, var: Var, core: &[Atom]) -> Res<Option<Vec<Formula>>> {
        if self.log.is_some() || core.iter().any(|atom| atom.poly.degree(var) > 2) {
            return Ok(None);
        }
        let point = self.sample.point();
        let explain = || {
            let (formula, theory) = (Formula::and(core.iter().cloned().map(Formula::Atom)), Theory::default());
            let set = match EliminationSet::gauss(&formula, var, &theory)? {
                Some(set) => Some(set),
                None => EliminationSet::one_side(&core.iter().collect::<Vec<_>>(), var, &theory)?,
            };
            let Some(set) = set else { return Ok(None) };
            let mut literals = Vec::new();
            for (test_point, guard) in set.points() {
                let failure = simplify(&guard.apply(&formula, var, test_point)?.negated())?;
                failure.implicant(point, &mut literals)?;
            }
            Ok(Some(literals))
        };
        Ok(try_for(SUBSTITUTION_TICKS, explain)?.flatten())
    }

    /// A cylindrical cell over which the core's roots keep their order.
    ///
    /// Over such a cell the line splits into the same regions, with the same signs, as over the sample. None satisfied
    /// the core there, so none does anywhere.
    fn by_cell(&mut self, var: Var, core: &[Condition]) -> Res<Vec<Condition>> {
        let mut projection = self.project_core(var, core)?;
        let (mut conditions, mut levels) = (Vec::new(), Vec::new());
        while let Some(var) = projection.top_var(&self.sample)? {
            let bounds = projection.bound(var, &mut self.sample)?;
            levels.extend(self.log.is_some().then(|| (var, bounds.clone())));
            match bounds {
                Bounds::Section(root) => self.describe(var, root, Signs::EQ, &mut conditions)?,
                Bounds::Sector(low, high) => {
                    for (root, side) in [(low, Signs::GT), (high, Signs::LT)] {
                        root.map_or(Ok(()), |root| self.describe(var, root, side, &mut conditions))?;
                    }
                }
            }
        }
        self.because(|search| search.cell_hints(*projection.hints.unwrap_or_default(), core, &levels));
        Ok(conditions)
    }

    fn project_core(&mut self, var: Var, core: &[Condition]) -> Res<Projection> {
        let mut projection = Projection::default();
        projection.hints = self.log.is_some().then(|| Box::new(CellHints { last: var, ..CellHints::default() }));
        let mut factors = Vec::new();
        let mut equation: Option<&Poly> = None;
        for (constraint, truth) in core {
            factors.extend(projection.factors_in(&constraint.poly, var, &self.sample)?);
            if *truth
                && constraint.signs == Signs::EQ
                && core.iter().all(|(other, _)| other.root.is_none())
                && equation.is_none_or(|best| best.degree(var) > constraint.poly.degree(var))
                && !self.sample.table(&constraint.poly, var)?.is_nullified()
            {
                equation = Some(&constraint.poly);
            }
        }
        factors.sort();
        factors.dedup();
        if let Some(hints) = &mut projection.hints {
            (hints.equation, hints.ties) =
                (equation.cloned(), if factors.len() > 2 { factors.clone() } else { vec![] });
        }
        let Some(equation) = equation else {
            projection.keep_order(&factors, var, &mut self.sample)?;
            return Ok(projection);
        };
        // Only the signs on the equation's roots matter (McCallum's equational constraints).
        for (own, _) in cache::factors(equation)?.iter().filter(|factor| factor.0.has(var)) {
            projection.delineate(own, var, &mut self.sample)?;
            if !self.sample.table(own, var)?.roots.is_empty() {
                factors.iter().for_each(|other| projection.relate(own, other, var));
            }
        }
        Ok(projection)
    }

    /// Says that `var` is on one side of a root, by plain signs where they tell the regions apart.
    ///
    /// The cell below keeps the polynomial delineable, so a sign that only this region has marks it over the whole cell.
    /// A quadratic's derivative tells its two outer regions apart, and its two roots.
    fn describe(&mut self, var: Var, root: IndexedRoot, side: Signs, conditions: &mut Vec<Condition>) -> Res<()> {
        let table = self.sample.table(&root.poly, var)?;
        let own = (2 * root.index + 1).wrapping_add_signed(side.single().unwrap_or(0).into());
        let sign = table.sign_in(own);
        let is_unique = (0..table.regions()).all(|region| region == own || table.sign_in(region) != sign);
        let mut polys = vec![root.poly.clone()];
        if !is_unique && root.poly.degree(var) == 2 {
            polys.push(root.poly.derivative(var));
        }
        let signs = polys.iter().map(|poly| self.sample.point().sign(poly)).collect::<Res<Vec<_>>>()?;
        if is_unique || (polys.len() == 2 && signs[1] != 0) {
            let atoms = polys.iter().zip(signs).map(|(poly, sign)| Formula::atom(poly, Signs::of(sign)));
            conditions.extend(atoms.filter_map(|atom| atom.as_atom().map(Constraint::of_atom)));
        } else {
            conditions.push((Constraint { poly: root.poly, signs: side, root: Some((var, root.index)) }, true));
        }
        Ok(())
    }
}
