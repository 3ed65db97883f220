//! The rule `cell`: the assumptions confine all variables but the last to a cylindrical cell, and above that cell they
//! leave the last one no value. The theorems are McCallum's and Brown's; docs/proof-format.md states them.
//!
//! From the last variable down, each level asks the levels below to keep the sign, or the order of vanishing, of some
//! polynomials. The proof only chooses among sound ways to do so.

use super::assumptions::Assumptions;
use super::limits::{Res, charge, hold, require};
use super::numbers::{Sign, Signs};
use super::point::{Point, Root};
use super::poly::{Poly, Var};
use super::resultant::{discriminant, resultant};
use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap};

/// What outlives a step.
#[derive(Default)]
pub struct Algebra {
    /// Normal polynomials that are, up to a constant, products of powers of these normal ones.
    pub factors: HashMap<Poly, Vec<Poly>>,
    /// Resultants, and discriminants under a pair of equal polynomials.
    projections: HashMap<(Poly, Poly, Var), Poly>,
}

/// All polynomials are normal.
pub enum Extent {
    Section(Poly),
    Sector(Option<Poly>, Option<Poly>),
}

pub struct Description {
    pub last: Var,
    /// An assumed equation, on whose roots alone the signs matter.
    pub equation: Option<Poly>,
    /// The order in which polynomials with a common root count as neighbours.
    pub ties: Vec<Poly>,
    /// The coefficients to prefer for showing that a polynomial is not nullified.
    pub witnesses: Vec<Poly>,
    pub sample: Point,
    /// One for each coordinate of the sample.
    pub levels: Vec<(Var, Extent)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Keep {
    Sign,
    Order,
}

/// A polynomial's roots above the sample, around the sample's own value.
struct Fibre {
    keep: Keep,
    is_nullified: bool,
    roots: Vec<Root>,
    /// Of the value. Regions count from 0 upwards: even ones are open intervals, odd ones roots.
    region: usize,
}

impl Fibre {
    /// The nearest root on a side, if the value is not a root itself.
    fn nearest(&self, side: Ordering) -> Option<Root> {
        self.roots.get((self.region / 2).checked_sub(usize::from(side.is_lt()))?).cloned()
    }
}

struct Cell<'a> {
    algebra: &'a mut Algebra,
    assumed: &'a Assumptions,
    witnesses: Vec<Poly>,
    sample: Point,
    level_of: HashMap<Var, usize>,
    /// For each level that is still to do, what has to be kept on the cell up to it.
    due: Vec<BTreeMap<Poly, Keep>>,
}

pub fn refute(description: Description, assumed: &Assumptions, algebra: &mut Algebra) -> Res<()> {
    let Description { last, equation, ties, witnesses, sample, levels } = description;
    let level_of = levels.iter().enumerate().map(|(level, (var, _))| (*var, level)).collect();
    let mut cell = Cell { algebra, assumed, witnesses, sample, level_of, due: vec![BTreeMap::new(); levels.len()] };
    cell.last_level(last, equation, &ties)?;
    levels.iter().rev().try_for_each(|(_, extent)| cell.level(extent))
}

/// Pays for comparing a polynomial with each of a list.
fn charge_search(poly: &Poly, list: &[Poly]) -> Res<()> {
    list.iter().try_for_each(|_| poly.charge())
}

impl Cell<'_> {
    fn factors(&self, poly: &Poly) -> Res<Vec<Poly>> {
        if poly.as_constant().is_some() {
            return Ok(vec![]);
        }
        let (normal, _) = poly.normal()?;
        Ok(self.algebra.factors.get(&normal).cloned().unwrap_or_else(|| vec![normal]))
    }

    /// A product keeps its sign, or its order, where each factor does.
    fn keep(&mut self, poly: &Poly, keep: Keep) -> Res<()> {
        for factor in self.factors(poly)? {
            let levels: Option<Vec<usize>> = factor.vars().iter().map(|var| self.level_of.get(var).copied()).collect();
            let due = levels.and_then(|levels| self.due.get_mut(levels.into_iter().max()?));
            let known = due.ok_or("a variable has no value in the sample")?.entry(factor).or_insert(keep);
            *known = keep.max(*known);
        }
        Ok(())
    }

    /// Keeps the order of the resultant, or of the discriminant if the two are equal.
    fn keep_projection(&mut self, a: &Poly, b: &Poly, var: Var) -> Res<()> {
        a.charge().and(b.charge())?;
        let key = (a.min(b).clone(), a.max(b).clone(), var);
        let projection = match self.algebra.projections.get(&key) {
            Some(known) => known.clone(),
            None => if a == b { discriminant(a, var)? } else { resultant(a, b, var)? }.normal()?.0,
        };
        require(!projection.is_zero(), "a resultant or discriminant is zero")?;
        if self.algebra.projections.insert(key, projection.clone()).is_none() {
            hold(10);
        }
        self.keep(&projection, Keep::Order)
    }

    /// Makes each of two polynomials keep its sign on the sections of the other, if that is delineable.
    fn relate(&mut self, a: &Poly, b: &Poly, var: Var) -> Res<()> {
        a.charge().and(b.charge())?;
        let have_constant_roots = a.vars().len() == 1 && b.vars().len() == 1;
        if a == b || have_constant_roots { Ok(()) } else { self.keep_projection(a, b, var) }
    }

    /// Makes the polynomial delineable on the cell below, or nullified on all of it if it is at the sample.
    fn delineate(&mut self, poly: &Poly, var: Var) -> Res<()> {
        if poly.vars().len() == 1 {
            return Ok(());
        }
        let lead = poly.lead(var);
        self.keep(&lead, Keep::Sign)?;
        if self.sample.sign(&lead)? == 0 {
            let (coefficients, mut candidates) = (poly.coefficients(var), Vec::new());
            for coefficient in &coefficients {
                charge_search(coefficient, &self.witnesses)?;
                if self.sample.sign(coefficient)? != 0 {
                    let is_named = self.witnesses.contains(&coefficient.normal()?.0);
                    candidates.push((coefficient.as_constant().is_none(), !is_named, coefficient));
                }
            }
            match candidates.into_iter().min() {
                Some((_, _, witness)) => self.keep(witness, Keep::Sign)?,
                None => return coefficients.iter().try_for_each(|coefficient| self.keep(coefficient, Keep::Sign)),
            }
        }
        if poly.degree(var) > 1 { self.keep_projection(poly, poly, var) } else { Ok(()) }
    }

    fn last_level(&mut self, var: Var, equation: Option<Poly>, ties: &[Poly]) -> Res<()> {
        let mut polys = Vec::new();
        for poly in self.assumed.signed().filter(|poly| poly.degree(var) > 0) {
            for factor in self.factors(poly)? {
                if factor.degree(var) > 0 { polys.push(factor) } else { self.keep(&factor, Keep::Sign)? }
            }
        }
        // The index of a root says nothing unless its polynomial is delineated, which an equation saves.
        let indexed: Vec<Poly> = self.assumed.indexed(var).filter(|_| equation.is_none()).cloned().collect();
        polys.extend(indexed.iter().cloned());
        polys.iter().try_for_each(|poly| charge_search(poly, ties))?;
        polys.sort_by_cached_key(|poly| (ties.iter().position(|own| own == poly), poly.clone()));
        polys.dedup();
        let (roots, owners) = self.merged_roots(&polys, var)?;
        self.exclude_every_region(var, &roots, &owners, &indexed)?;
        if let Some(equation) = equation {
            return self.keep_signs_on(&equation, &polys, var);
        }
        polys.iter().try_for_each(|poly| self.delineate(poly, var))?;
        // For two roots to meet or part, some neighbours have to.
        owners.concat().windows(2).try_for_each(|pair| self.relate(&pair[0], &pair[1], var))
    }

    /// The distinct roots of all the polynomials, ascending, and for each the polynomials that have it.
    fn merged_roots(&mut self, polys: &[Poly], var: Var) -> Res<(Vec<Root>, Vec<Vec<Poly>>)> {
        let (mut roots, mut owners) = (Vec::new(), Vec::new());
        for poly in polys {
            for mut root in self.sample.roots(poly, var)?.unwrap_or_default() {
                let region = self.region_of(&mut root, &mut roots, var)?;
                if region.is_multiple_of(2) {
                    roots.insert(region / 2, root);
                    owners.insert(region / 2, Vec::new());
                }
                owners[region / 2].push(poly.clone());
            }
        }
        Ok((roots, owners))
    }

    fn region_of(&mut self, value: &mut Root, roots: &mut [Root], var: Var) -> Res<usize> {
        for (index, root) in roots.iter_mut().enumerate() {
            match self.sample.compare(value, root, var)? {
                Ordering::Less => return Ok(2 * index),
                Ordering::Equal => return Ok(2 * index + 1),
                Ordering::Greater => {}
            }
        }
        Ok(2 * roots.len())
    }

    /// Above the sample, each root and each interval between roots breaks an assumption.
    fn exclude_every_region(&mut self, var: Var, roots: &[Root], owners: &[Vec<Poly>], indexed: &[Poly]) -> Res<()> {
        let gaps = self.sample.gaps(roots, var)?;
        let mut left: Vec<usize> = (0..=2 * roots.len()).collect();
        for poly in self.assumed.signed().filter(|poly| poly.degree(var) > 0) {
            let (factors, allowed) = (self.factors(poly)?, self.assumed.signs(poly)?);
            for region in std::mem::take(&mut left) {
                let is_root = region % 2 == 1 && owners[region / 2].iter().any(|owner| factors.contains(owner));
                let sign = if is_root { 0 } else { self.sample.sign_at(poly, var, &gaps[region / 2])? };
                left.extend(allowed.has(sign).then_some(region));
            }
        }
        for poly in indexed {
            charge(left.len() * self.assumed.len())?;
            let own: Vec<usize> = (0..roots.len()).filter(|&i| owners[i].contains(poly)).map(|i| 2 * i + 1).collect();
            left.retain(|&region| self.assumed.allows_region(poly, var, region, &own));
        }
        require(left.is_empty(), "above the sample, the assumptions leave the last variable a value")
    }

    fn keep_signs_on(&mut self, equation: &Poly, polys: &[Poly], var: Var) -> Res<()> {
        require(equation.degree(var) > 0, "the equation lacks the last variable")?;
        require(self.assumed.signs(equation)? == Signs::ZERO, "the equation is not assumed")?;
        require(self.sample.roots(equation, var)?.is_some(), "the equation is nullified")?;
        for own in self.factors(equation)?.iter().filter(|factor| factor.degree(var) > 0) {
            self.delineate(own, var)?;
            if self.sample.roots(own, var)?.is_some_and(|roots| !roots.is_empty()) {
                polys.iter().try_for_each(|other| self.relate(own, other, var))?;
            }
        }
        Ok(())
    }

    fn level(&mut self, extent: &Extent) -> Res<()> {
        let (var, mut value) = self.sample.pop().ok_or("a level has no value")?;
        let bounds = match extent {
            Extent::Section(poly) => vec![poly],
            Extent::Sector(low, high) => low.iter().chain(high).collect(),
        };
        let mut fibres: BTreeMap<Poly, Fibre> = BTreeMap::new();
        let mut open: Vec<(Poly, Keep)> = bounds.into_iter().map(|poly| (poly.clone(), Keep::Sign)).collect();
        while let Some((poly, keep)) = open.pop().or_else(|| self.due.last_mut()?.pop_last()) {
            if fibres.get(&poly).is_some_and(|known| known.keep >= keep) {
                continue;
            }
            let roots = self.sample.roots(&poly, var)?;
            let (is_nullified, mut roots) = (roots.is_none(), roots.unwrap_or_default());
            if is_nullified && keep == Keep::Order {
                // Its order is one more than the least order of its partial derivatives.
                poly.vars().into_iter().try_for_each(|own| self.keep(&poly.derivative(own), Keep::Order))?;
            }
            let region = self.region_of(&mut value, &mut roots, var)?;
            fibres.insert(poly, Fibre { keep, is_nullified, roots, region });
        }
        self.due.pop();
        match extent {
            Extent::Section(poly) => self.section(poly, &fibres, var),
            Extent::Sector(low, high) => self.sector(low.as_ref(), high.as_ref(), &fibres, var),
        }
    }

    fn section(&mut self, bound: &Poly, fibres: &BTreeMap<Poly, Fibre>, var: Var) -> Res<()> {
        let own = &fibres[bound];
        require(own.region % 2 == 1, "the sample is not on the section")?;
        self.confine(bound, own, var, |region| region == own.region)?;
        for (poly, fibre) in fibres {
            let vanishes = fibre.is_nullified || fibre.region % 2 == 1;
            if poly == bound || (vanishes && fibre.keep == Keep::Order) {
                self.delineate(poly, var)?;
            }
            if !fibre.is_nullified || fibre.keep == Keep::Sign {
                self.relate(poly, bound, var)?;
            }
        }
        Ok(())
    }

    /// A root could only enter the sector by meeting a bound, and the sector only close by its bounds meeting.
    fn sector(&mut self, low: Option<&Poly>, high: Option<&Poly>, fibres: &BTreeMap<Poly, Fibre>, var: Var) -> Res<()> {
        require(fibres.values().all(|fibre| fibre.region.is_multiple_of(2)), "a root lies within a sector")?;
        fibres.keys().try_for_each(|poly| self.delineate(poly, var))?;
        for (bound, side) in [(low, Ordering::Less), (high, Ordering::Greater)] {
            let mut outer = fibres.iter().filter_map(|(poly, fibre)| Some((poly, fibre.nearest(side)?)));
            let Some(bound) = bound else {
                require(outer.next().is_none(), "a root lies within a sector")?;
                continue;
            };
            let own = &fibres[bound];
            let mut end = own.nearest(side).ok_or("a bound has no root on its side")?;
            self.confine(bound, own, var, |region| region.cmp(&own.region) != side)?;
            for (poly, mut root) in outer {
                require(self.sample.compare(&mut end, &mut root, var)? != side, "a root lies within a sector")?;
                self.relate(bound, poly, var)?;
            }
        }
        low.zip(high).map_or(Ok(()), |(low, high)| self.relate(low, high, var))
    }

    /// The assumptions about a delineable polynomial allow only regions of it that are `inside`.
    fn confine(&mut self, poly: &Poly, fibre: &Fibre, var: Var, inside: impl Fn(usize) -> bool) -> Res<()> {
        let (gaps, count) = (self.sample.gaps(&fibre.roots, var)?, fibre.roots.len());
        let own: Vec<usize> = (0..count).map(|i| 2 * i + 1).collect();
        let (signs, slopes) = (self.assumed.signs(poly)?, self.assumed.signs(&poly.derivative(var))?);
        let curvature = if poly.degree(var) == 2 { self.sample.sign(&poly.lead(var))? } else { 0 };
        for region in (0..=2 * count).filter(|&region| !inside(region)) {
            charge(self.assumed.len())?;
            let sign = if region % 2 == 1 { 0 } else { self.sample.sign_at(poly, var, &gaps[region / 2])? };
            // A parabola's vertex is in its middle region, so the slope has a known sign in all others.
            let slope = curvature * region.cmp(&count) as Sign;
            let is_allowed = signs.has(sign)
                && (slope == 0 || slopes.has(slope))
                && self.assumed.allows_region(poly, var, region, &own);
            require(!is_allowed, "the assumptions do not confine a variable to the cell")?;
        }
        Ok(())
    }
}
