//! Branch and cut, after Dutertre and de Moura, "Integrating Simplex with DPLL(T)" (2006).
//!
//! A column over integer variables takes integer values, so its bounds are rounded inwards. When all Booleans have
//! values and an integer variable has a fractional one, a new atom splits its range, or a cut removes the vertex.

use super::LinearSolver;
use super::delta::Delta;
use super::simplex::Side;
use super::tableau::Column;
use crate::algebra::numeric::lattice::thin_directions;
use crate::algebra::{Fraction, Poly, Random, Rational, Signs, Var};
use crate::budget::{Res, charge, fault};
use crate::formula::{Atom, Formula};
use crate::search::boolean::{Lit, Reason};
use rustc_hash::FxHashSet;

/// One in this many branchings is a cut instead, unless the cut's coefficients have more bits than this.
const BRANCHES_PER_CUT: u64 = 4;
const MAX_CUT_BITS: u64 = 160;
/// After so many branchings, every other one goes across a thin direction, if there are few integers and rows.
const BRANCHES_BEFORE_LATTICE: u64 = 12;
const MAX_LATTICE_VARS: usize = 24;
const MAX_LATTICE_ROWS: usize = 120;

#[derive(Default)]
pub struct Integers {
    pub vars: FxHashSet<Var>,
    /// For each column, its polynomial and whether that is integral. Empty while there are no integers.
    columns: Vec<Option<(Poly, bool)>>,
    /// The columns of the integer variables themselves.
    plain: Vec<Column>,
    branches: u64,
}

impl Integers {
    pub fn add_column(&mut self, column: Column, poly: impl FnOnce() -> Poly) {
        if self.vars.is_empty() {
            return;
        }
        let poly = poly();
        let is_integral = poly.vars().all(|var| self.vars.contains(&var));
        self.plain.extend((is_integral && poly.as_var().is_some()).then_some(column));
        self.columns.resize(self.columns.len().max(column + 1), None);
        self.columns[column] = Some((poly, is_integral));
    }

    fn is_integral(&self, column: Column) -> bool {
        self.columns.get(column).and_then(Option::as_ref).is_some_and(|&(_, is_integral)| is_integral)
    }

    fn poly(&self, column: Column) -> Option<&Poly> {
        Some(&self.columns.get(column)?.as_ref()?.0)
    }

    pub fn rounded(&self, column: Column, side: Side, bound: Delta) -> Delta {
        if !self.is_integral(column) {
            return bound;
        }
        Delta::new(if side == Side::Lower { bound.ceiling() } else { bound.floor() }.into(), 0)
    }
}

impl LinearSolver {
    /// False if every integer variable has a whole value.
    pub(super) fn branch_or_cut(&mut self) -> Res<bool> {
        charge(self.integers.plain.len())?;
        let is_fractional = |column: &Column| !self.simplex.value(*column).is_integer();
        let mut fractional: Vec<Column> = self.integers.plain.iter().copied().filter(is_fractional).collect();
        if fractional.is_empty() {
            return Ok(false);
        }
        self.integers.branches += 1;
        Random::new(self.integers.branches).shuffle(&mut fractional);
        if self.integers.branches.is_multiple_of(BRANCHES_PER_CUT) {
            for &column in fractional.iter().take(8) {
                if let Some((cut, reasons)) = self.gomory_cut(column)?
                    && self.assigned_level(&cut).is_none()
                {
                    let lit = self.atom_literal(&cut);
                    self.core.imply(lit, Reason::Theory(reasons.into_iter().map(|reason| !reason).collect()));
                    return Ok(true);
                }
            }
        }
        if self.integers.branches > BRANCHES_BEFORE_LATTICE
            && self.integers.branches % 2 == 1
            && let Some((direction, value)) = self.thin_direction()?
        {
            self.branch(&direction, &value);
            return Ok(true);
        }
        // A narrow range is soon used up, so it goes first, but not always: it may be the wrong one.
        let width = |&column: &Column| {
            let ends = self.simplex.bound(column, Side::Upper).zip(self.simplex.bound(column, Side::Lower));
            ends.map_or(u64::MAX, |(high, low)| high.value.minus(&low.value).real.bits())
        };
        let narrowest =
            fractional.iter().copied().min_by_key(width).filter(|_| !self.integers.branches.is_multiple_of(3));
        let column = narrowest.unwrap_or(fractional[0]);
        let variable = self.integers.poly(column).cloned().ok_or_else(|| fault("an integer has no column"))?;
        self.branch(&variable, &self.simplex.value(column));
        Ok(true)
    }

    /// An integer combination of the variables whose value is fractional, and that takes few values nearby.
    ///
    /// Each integer variable is a vector: what one step in it does to the constraints, each measured in its own width.
    /// Any integer combination is a sound one to branch on, so rounding errors in the reduction can only cost time.
    fn thin_direction(&self) -> Res<Option<(Poly, Delta)>> {
        let plain = &self.integers.plain;
        if !(2..=MAX_LATTICE_VARS).contains(&plain.len()) {
            return Ok(None);
        }
        charge(self.integers.columns.len())?;
        let mut basis = vec![Vec::new(); plain.len()];
        let variables: Vec<&Poly> = plain.iter().filter_map(|&column| self.integers.poly(column)).collect();
        let rows = (0..self.integers.columns.len()).filter(|&column| self.integers.is_integral(column));
        for (row, width) in
            rows.filter_map(|row| Some((self.integers.poly(row)?, self.width(row)?))).take(MAX_LATTICE_ROWS)
        {
            for (vector, variable) in basis.iter_mut().zip(&variables) {
                let term = row.terms().iter().find(|(monomial, _)| monomial.as_var() == variable.as_var());
                vector.push(term.map_or(0.0, |(_, coefficient)| coefficient.to_f64() / width));
            }
        }
        // A slight weight on the steps themselves keeps the vectors independent.
        for (i, vector) in basis.iter_mut().enumerate() {
            vector.extend((0..plain.len()).map(|j| if i == j { 1e-9 } else { 0.0 }));
        }
        for direction in thin_directions(&basis)? {
            let (mut poly, mut value) = (Poly::zero(), Delta::default());
            for ((&column, variable), &factor) in plain.iter().zip(&variables).zip(&direction) {
                poly = poly.add(&variable.scale(&factor.into()));
                value.add_multiple(&self.simplex.value(column), &factor.into());
            }
            if !value.is_integer() && poly.content().is_one() {
                return Ok(Some(if poly.leading_sign() < 0 {
                    (poly.neg(), Delta::default().minus(&value))
                } else {
                    (poly, value)
                }));
            }
        }
        Ok(None)
    }

    /// How far a bounded column can go: between its bounds, or as far from its only bound as it is now.
    fn width(&self, column: Column) -> Option<f64> {
        let value = self.simplex.value(column);
        let [low, high] =
            [Side::Lower, Side::Upper].map(|side| self.simplex.bound(column, side).map(|bound| &bound.value));
        low.or(high)?;
        Some(1.0 + high.unwrap_or(&value).minus(low.unwrap_or(&value)).real.to_f64())
    }

    /// Splits at the fractional value of a primitive polynomial in integers.
    fn branch(&mut self, poly: &Poly, value: &Delta) {
        let floor = value.floor();
        let at_most = Atom { poly: poly.sub(&Poly::constant(floor.clone())), signs: Signs::LE };
        if let Some(level) = self.assigned_level(&at_most) {
            // It was assigned in a polarity that no clause needed, so the simplex has not heard of it.
            self.backtrack(level.saturating_sub(1));
            self.atom_literal(&at_most);
            self.atom_literal(&at_most.negated());
            return;
        }
        let [down, up] = [&at_most, &at_most.negated()].map(|atom| self.atom_literal(atom));
        self.core.decide(if floor.sign() >= 0 { down } else { up });
    }

    /// Gomory's mixed-integer cut, and the bounds that imply it.
    ///
    /// Write the row as `x = β + Σ aⱼ·yⱼ`, where `yⱼ ≥ 0` is the distance of a variable from the bound that it is at. For
    /// `x` to be an integer, the sum has to make up `1 - f` or lose `f`, the fraction of `β`, so the terms that rise divided
    /// by `1 - f` and those that fall divided by `f` come to at least 1. An integer `yⱼ` lets `aⱼ` be reduced modulo 1 first.
    fn gomory_cut(&self, basic: Column) -> Res<Option<(Atom, Vec<Lit>)>> {
        let fraction_of = |x: &Rational| x - &x.floor().into();
        let fraction = fraction_of(&self.simplex.value(basic).real);
        let Some(row) = self.simplex.row(basic).filter(|_| !fraction.is_zero()) else { return Ok(None) };
        charge(30 * row.entries.len())?;
        let complement = &Rational::ONE - &fraction;
        let (mut sum, mut least, mut reasons) = (Vec::new(), Rational::ONE, Vec::new());
        for (column, coefficient) in &row.entries {
            let (column, coefficient) = (*column as usize, Rational::new(coefficient.clone(), row.den.clone()));
            let (value, is_integral) = (self.simplex.value(column), self.integers.is_integral(column));
            if is_integral && coefficient.is_integer() && value.is_integer() {
                continue;
            }
            let is_at =
                |side: Side| Some((side, self.simplex.bound(column, side).filter(|bound| bound.value == value)?));
            let (Some((side, bound)), Some(poly)) =
                (is_at(Side::Lower).or_else(|| is_at(Side::Upper)), self.integers.poly(column))
            else {
                return Ok(None);
            };
            let signed = |x: Rational| if side == Side::Lower { x } else { -&x };
            let mut slope = signed(coefficient);
            if is_integral {
                slope = fraction_of(&slope);
                slope = if slope > complement { &slope - &Rational::ONE } else { slope };
            }
            let weight = signed(if slope.sign() >= 0 { &slope / &complement } else { &-&slope / &fraction });
            least = &least + &(&weight * &value.real);
            sum.push((weight, Fraction::from(poly.clone())));
            reasons.push(bound.reason);
        }
        let difference = Fraction::sum(&sum)?.compare(&Fraction::constant(&least));
        let cut = Formula::atom(&difference, Signs::GE).as_atom().cloned();
        Ok(cut.filter(|cut| cut.poly.coefficient_bits() <= MAX_CUT_BITS).map(|cut| (cut, reasons)))
    }
}
