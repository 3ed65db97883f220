//! The polynomials that have to stay invariant on a cell, and how each level passes them down.
//!
//! This is McCallum's projection with Brown's choice of coefficients. Where a polynomial is nullified,
//! its coefficients keep it so, and its partial derivatives keep its order of vanishing.
//!
//! Why it is sound: on a connected cell where a polynomial's degree is constant, its discriminant keeps its order of
//! vanishing and the polynomial is not nullified, its real roots are continuous functions that never meet
//! (McCallum 1998, Brown 2001). Two such functions are equal everywhere or nowhere if the resultant of their
//! polynomials keeps its order too. Each level asks exactly this of the level below, so by induction every
//! polynomial keeps, on the whole cell, the sign that it has at the sample.

use super::Sample;
use crate::algebra::{Algebraic, Poly, Var, cache};
use crate::budget::{Res, charge, ensure};
use crate::formula::Cut;
use crate::proof::CellHints;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Invariance {
    Sign,
    /// The order of vanishing too, as delineability asks of discriminants and resultants.
    Order,
}

#[derive(Clone, Debug)]
pub struct IndexedRoot {
    pub poly: Poly,
    pub index: usize,
    pub value: Algebraic,
}

/// A cell's extent in one variable.
#[derive(Clone, Debug)]
pub enum Bounds {
    Section(IndexedRoot),
    Sector(Option<IndexedRoot>, Option<IndexedRoot>),
}

impl Bounds {
    pub fn ends(&self) -> [Option<&IndexedRoot>; 2] {
        match self {
            Bounds::Section(root) => [Some(root); 2],
            Bounds::Sector(low, high) => [low.as_ref(), high.as_ref()],
        }
    }

    pub fn cuts(&self) -> (Cut, Cut) {
        let is_open = matches!(self, Bounds::Sector(..));
        let [low, high] = self.ends();
        let beside = |root: &IndexedRoot, above: bool| Cut::Beside(root.value.clone(), above);
        (low.map_or(Cut::Bottom, |root| beside(root, is_open)), high.map_or(Cut::Top, |root| beside(root, !is_open)))
    }
}

/// Irreducible polynomials by the position of their last variable in the sample.
#[derive(Clone, Default)]
pub struct Projection {
    levels: BTreeMap<usize, IndexMap<Poly, Invariance, FxBuildHasher>>,
    /// Projections that are due, and only computed if the cell is used.
    deferred: Vec<(Poly, Option<Poly>, Var)>,
    /// If set, it collects the choices that a proof has to state.
    pub hints: Option<Box<CellHints>>,
}

impl Projection {
    /// Asks for invariance of a polynomial whose variables all have values.
    ///
    /// A product keeps its sign, or its order, wherever each factor does. A constant, zero included, always does.
    pub fn add(&mut self, poly: &Poly, invariance: Invariance, sample: &Sample) -> Res<()> {
        if !poly.is_constant() {
            self.hints.iter_mut().for_each(|hints| hints.factored.push(poly.clone()));
            for (factor, _) in cache::factors(&poly.primitive())?.iter() {
                self.insert(
                    factor.vars().map(|var| sample.position(var)).max().unwrap_or(0),
                    factor.clone(),
                    invariance,
                );
            }
        }
        Ok(())
    }

    fn insert(&mut self, position: usize, factor: Poly, invariance: Invariance) {
        let known = self.levels.entry(position).or_default().entry(factor).or_insert(invariance);
        *known = invariance.max(*known);
    }

    pub fn absorb(&mut self, other: Projection) {
        self.deferred.extend(other.deferred);
        for (position, polys) in other.levels {
            polys.into_iter().for_each(|(poly, invariance)| self.insert(position, poly, invariance));
        }
    }

    fn settle(&mut self, sample: &Sample) -> Res<()> {
        while let Some((poly, other, var)) = self.deferred.pop() {
            let result =
                other.map_or_else(|| cache::discriminant(&poly, var), |other| cache::resultant(&poly, &other, var))?;
            // Distinct irreducible polynomials share no factor, and none has a repeated one.
            ensure(!result.is_zero(), "a resultant or discriminant of a projection is zero")?;
            self.add(&result, Invariance::Order, sample)?;
        }
        Ok(())
    }

    /// The last assigned variable that a polynomial still depends on.
    pub fn top_var(&mut self, sample: &Sample) -> Res<Option<Var>> {
        self.settle(sample)?;
        Ok(self.levels.last_key_value().map(|(&position, _)| sample.order()[position]))
    }

    /// The irreducible factors that hold `var`. The others are added.
    pub fn factors_in(&mut self, poly: &Poly, var: Var, sample: &Sample) -> Res<Vec<Poly>> {
        let mut factors = Vec::new();
        self.hints.iter_mut().for_each(|hints| hints.factored.push(poly.clone()));
        for (factor, _) in cache::factors(&poly.primitive())?.iter() {
            if factor.has(var) { factors.push(factor.clone()) } else { self.add(factor, Invariance::Sign, sample)? }
        }
        Ok(factors)
    }

    /// Keeps two delineable polynomials' roots from crossing or parting.
    ///
    /// Polynomials in `var` alone have constant roots, and need nothing.
    pub fn relate(&mut self, a: &Poly, b: &Poly, var: Var) {
        if a != b && (a.degrees().len() > 1 || b.degrees().len() > 1) {
            self.deferred.push((a.clone(), Some(b.clone()), var));
        }
    }

    /// Keeps the number of the polynomial's roots in `var`, or its being nullified.
    ///
    /// An invariant leading coefficient keeps roots from escaping to infinity. If it is zero at the sample, one
    /// other coefficient that is not keeps the polynomial from being nullified. If all are zero, all stay so.
    pub fn delineate(&mut self, poly: &Poly, var: Var, sample: &mut Sample) -> Res<()> {
        if poly.only_var().is_some() {
            return Ok(());
        }
        let lead = poly.leading_coefficient(var);
        self.add(&lead, Invariance::Sign, sample)?;
        if sample.point().sign(&lead)? == 0 {
            let mut coefficients = poly.coefficients(var);
            if sample.table(poly, var)?.is_nullified() {
                return coefficients.iter().try_for_each(|c| self.add(c, Invariance::Sign, sample));
            }
            coefficients.sort_by_key(|c| (c.total_degree(), c.len()));
            for coefficient in &coefficients {
                if sample.point().sign(coefficient)? != 0 {
                    self.hints.iter_mut().for_each(|hints| hints.witnesses.push(coefficient.clone()));
                    self.add(coefficient, Invariance::Sign, sample)?;
                    break;
                }
            }
        }
        if poly.degree(var) > 1 {
            self.deferred.push((poly.clone(), None, var));
        }
        Ok(())
    }

    /// Keeps the order of all roots of these irreducible polynomials in `var`.
    ///
    /// Relating neighbours is enough: for two roots to meet, some pair of neighbours between them has to.
    pub fn keep_order(&mut self, polys: &[Poly], var: Var, sample: &mut Sample) -> Res<()> {
        let mut roots = Vec::new();
        for poly in polys {
            self.delineate(poly, var, sample)?;
            roots.extend(sample.table(poly, var)?.roots.iter().map(|root| (root.clone(), poly)));
        }
        roots.sort_by(|a, b| a.0.cmp(&b.0));
        roots.windows(2).for_each(|pair| self.relate(pair[0].1, pair[1].1, var));
        Ok(())
    }

    /// Finds the cell's extent in an assigned variable, above which no polynomial is left, and replaces
    /// that variable's polynomials by their projection.
    ///
    /// On a section, another polynomial keeps its sign if its resultant with the section's keeps its order, for then
    /// it vanishes on all of the section or on none. Only one that vanishes there and has to keep its order needs
    /// its own roots delineated as well.
    ///
    /// In a sector, every polynomial is delineated, so a sign can change only if a root enters. The first to do so
    /// would be some polynomial's nearest root below or above, and would have to meet the bound on its side, which
    /// their resultant forbids. The resultant of the two bounds keeps the sector from closing, so the cell is
    /// connected.
    pub fn bound(&mut self, var: Var, sample: &mut Sample) -> Res<Bounds> {
        self.settle(sample)?;
        let polys = self.take_level(var, sample)?;
        let Some(value) = sample.point().get(var).cloned() else { return Ok(Bounds::Sector(None, None)) };
        let (mut below, mut on, mut above) = (Vec::new(), Vec::new(), Vec::new());
        for poly in polys.keys() {
            charge(20)?;
            let table = sample.table(poly, var)?;
            let region = table.region_of(&value);
            let root = |index: usize| {
                table.roots.get(index).map(|value| IndexedRoot { poly: poly.clone(), index, value: value.clone() })
            };
            if region % 2 == 1 {
                on.extend(root(region / 2));
            } else {
                below.extend((region / 2).checked_sub(1).and_then(root));
                above.extend(root(region / 2));
            }
        }
        let cost = |root: &IndexedRoot| (root.poly.degree(var), root.poly.total_degree(), root.poly.len());
        if let Some(section) = on.iter().min_by_key(|root| cost(root)) {
            for (poly, &invariance) in &polys {
                let is_nullified = sample.table(poly, var)?.is_nullified();
                let vanishes = is_nullified || on.iter().any(|root| root.poly == *poly);
                if *poly == section.poly || (vanishes && invariance == Invariance::Order) {
                    self.delineate(poly, var, sample)?;
                }
                if !is_nullified || invariance == Invariance::Sign {
                    self.relate(poly, &section.poly, var);
                }
            }
            return Ok(Bounds::Section(section.clone()));
        }
        let low = below.iter().max_by(|a, b| a.value.cmp(&b.value).then(cost(b).cmp(&cost(a))));
        let high = above.iter().min_by(|a, b| a.value.cmp(&b.value).then(cost(a).cmp(&cost(b))));
        polys.keys().try_for_each(|poly| self.delineate(poly, var, sample))?;
        for (bound, others) in [(low, &below), (high, &above)] {
            bound.iter().for_each(|bound| others.iter().for_each(|other| self.relate(&bound.poly, &other.poly, var)));
        }
        if let (Some(low), Some(high)) = (low, high) {
            self.relate(&low.poly, &high.poly, var);
        }
        Ok(Bounds::Sector(low.cloned(), high.cloned()))
    }

    /// Takes out the polynomials whose last variable is `var`. Where one is nullified, delineability says nothing of
    /// its order; but that is one more than the least order of its partial derivatives, so these are added.
    fn take_level(&mut self, var: Var, sample: &mut Sample) -> Res<IndexMap<Poly, Invariance, FxBuildHasher>> {
        let mut polys = IndexMap::<Poly, Invariance, FxBuildHasher>::default();
        while let Some(new) = self.levels.remove(&sample.position(var)) {
            for (poly, invariance) in new {
                if polys.get(&poly).is_some_and(|&known| known >= invariance) {
                    continue;
                }
                if invariance == Invariance::Order && sample.table(&poly, var)?.is_nullified() {
                    poly.vars().try_for_each(|other| self.add(&poly.derivative(other), Invariance::Order, sample))?;
                }
                polys.insert(poly, invariance);
            }
        }
        Ok(polys)
    }
}
