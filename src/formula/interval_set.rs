//! Sets of real numbers that are finite unions of intervals, and the solutions of a formula in one variable.

use super::Formula;
use crate::algebra::{Algebraic, Int, Point, Poly, Rational, SignTable, Signs, Var};
use crate::budget::{Res, charge, count_ticks, recurse};

/// A place between numbers: just below or just above one, or past all.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cut {
    Bottom,
    /// The flag is set for the cut above the number.
    Beside(Algebraic, bool),
    Top,
}

impl Cut {
    pub fn number(&self) -> Option<&Algebraic> {
        if let Cut::Beside(number, _) = self { Some(number) } else { None }
    }

    /// The condition that `var` lies below the cut.
    pub fn above(&self, var: Var) -> Formula {
        let Cut::Beside(number, is_above) = self else { return Formula::Const(*self == Cut::Top) };
        let at_most = |end: &Rational, signs: Signs| Formula::atom(&Poly::offset(var, end), signs);
        let weak = if *is_above { Signs::EQ } else { Signs::NONE };
        let (low, high) = number.ends();
        let Algebraic::Root(root) = number else { return at_most(&low, Signs::LT | weak) };
        // Between its ends the root is the only one, so there the polynomial's sign tells the side.
        let sign_below = root.poly().sign_at(&low);
        let is_before = Formula::atom(&Poly::from_dense(var, root.poly()), Signs::of(sign_below) | weak);
        Formula::and([at_most(&high, Signs::LT), Formula::or([at_most(&low, Signs::LE), is_before])])
    }

    pub fn is_below(&self, value: &Algebraic) -> bool {
        match self {
            Cut::Bottom => true,
            Cut::Beside(number, above) => number.cmp(value).then(above.cmp(&false)).is_le(),
            Cut::Top => false,
        }
    }
}

/// Non-empty intervals in ascending order that do not touch.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct IntervalSet(Vec<(Cut, Cut)>);

impl IntervalSet {
    pub fn all() -> IntervalSet {
        IntervalSet::between(Cut::Bottom, Cut::Top)
    }

    pub fn between(low: Cut, high: Cut) -> IntervalSet {
        IntervalSet(if low < high { vec![(low, high)] } else { vec![] })
    }

    /// The union of the table's regions that `keep` accepts.
    pub fn of_regions(table: &SignTable, keep: impl Fn(usize) -> bool) -> IntervalSet {
        count_ticks(5 * table.regions());
        let cut_before = |region: usize| match region {
            0 => Cut::Bottom,
            _ if region == table.regions() => Cut::Top,
            _ => Cut::Beside(table.roots[(region - 1) / 2].clone(), region.is_multiple_of(2)),
        };
        let (mut intervals, mut start) = (Vec::new(), None);
        for region in 0..=table.regions() {
            if region < table.regions() && keep(region) {
                start.get_or_insert(region);
            } else if let Some(start) = start.take() {
                intervals.push((cut_before(start), cut_before(region)));
            }
        }
        IntervalSet(intervals)
    }

    pub fn of_signs(table: &SignTable, signs: Signs) -> IntervalSet {
        IntervalSet::of_regions(table, |region| signs.contains(table.sign_in(region)))
    }

    /// The values of `var` that satisfy the formula when all other variables are as in the point.
    pub fn solutions(formula: &Formula, var: Var, point: &Point) -> Res<IntervalSet> {
        charge(5)?;

        match formula {
            Formula::Atom(atom) if atom.poly.has(var) => {
                Ok(IntervalSet::of_signs(&point.sign_table(&atom.poly, var)?, atom.signs))
            }
            Formula::And(parts) => {
                IntervalSet::common(parts, &|part| recurse(|| IntervalSet::solutions(part, var, point)))
            }
            Formula::Or(parts) => Ok(IntervalSet::common(parts, &|part| {
                Ok(recurse(|| IntervalSet::solutions(part, var, point))?.complement())
            })?
            .complement()),
            _ => Ok(if formula.holds_at(point)? { IntervalSet::all() } else { IntervalSet::default() }),
        }
    }

    /// Intersects by halves, so that many parts with a hole each do not take quadratic time.
    fn common(parts: &[Formula], set_of: &dyn Fn(&Formula) -> Res<IntervalSet>) -> Res<IntervalSet> {
        if parts.len() <= 1 {
            return parts.first().map_or(Ok(IntervalSet::all()), set_of);
        }
        let (first, second) = parts.split_at(parts.len() / 2);
        let first = IntervalSet::common(first, set_of)?;
        Ok(if first.is_empty() { first } else { first.intersect(&IntervalSet::common(second, set_of)?) })
    }

    pub fn intervals(&self) -> &[(Cut, Cut)] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the set has no interior.
    pub fn is_finite(&self) -> bool {
        self.0.iter().all(|(low, high)| low.number().is_some() && low.number() == high.number())
    }

    pub fn contains(&self, value: &Algebraic) -> bool {
        self.0.iter().any(|(low, high)| low.is_below(value) && !high.is_below(value))
    }

    pub fn complement(&self) -> IntervalSet {
        let lows = [Cut::Bottom].into_iter().chain(self.0.iter().map(|interval| interval.1.clone()));
        let highs = self.0.iter().map(|interval| interval.0.clone()).chain([Cut::Top]);
        IntervalSet(lows.zip(highs).filter(|(low, high)| low != high).collect())
    }

    pub fn union(&self, other: &IntervalSet) -> IntervalSet {
        self.complement().intersect(&other.complement()).complement()
    }

    pub fn point(value: &Algebraic) -> IntervalSet {
        IntervalSet::between(Cut::Beside(value.clone(), false), Cut::Beside(value.clone(), true))
    }

    /// For each integer of the set, the stretch from just below it to just below the next.
    pub fn whole_steps(&self) -> IntervalSet {
        let next_integer = |cut: &Cut| match cut {
            Cut::Beside(number, is_above) => {
                let step = Int::from(i64::from(*is_above || !number.is_integer()));
                Cut::Beside(Rational::from(number.floor() + &step).into(), false)
            }
            infinite => infinite.clone(),
        };
        let steps = self.0.iter().map(|(low, high)| IntervalSet::between(next_integer(low), next_integer(high)));
        steps.fold(IntervalSet::default(), |all, step| all.union(&step))
    }

    pub fn intersect(&self, other: &IntervalSet) -> IntervalSet {
        let (mut mine, mut theirs, mut common) = (&self.0[..], &other.0[..], Vec::new());
        while let (Some(a), Some(b)) = (mine.first(), theirs.first()) {
            count_ticks(8);
            let mine_ends_first = a.1 <= b.1;
            let (low, high) = ((&a.0).max(&b.0), if mine_ends_first { &a.1 } else { &b.1 });
            if low < high {
                common.push((low.clone(), high.clone()));
            }
            if mine_ends_first { mine = &mine[1..] } else { theirs = &theirs[1..] }
        }
        IntervalSet(common)
    }

    /// The simplest inner point of each interval that has one.
    pub fn inner_points(&self) -> impl Iterator<Item = Algebraic> {
        let proper = self.0.iter().filter(|(low, high)| low.number().is_none() || low.number() != high.number());
        proper.map(|(low, high)| Algebraic::simplest_between(low.number(), high.number()).into())
    }

    /// The ends that belong to the set.
    pub fn closed_ends(&self) -> impl Iterator<Item = Algebraic> {
        let closed = |cut: &Cut, inside: bool| {
            cut.number().filter(|_| matches!(cut, Cut::Beside(_, above) if *above == inside)).cloned()
        };
        self.0.iter().flat_map(move |(low, high)| [closed(low, false), closed(high, true)]).flatten()
    }

    /// The integer nearest zero, else the fraction with the smallest denominator, else a root.
    pub fn simplest(&self) -> Option<Algebraic> {
        self.inner_points().chain(self.closed_ends()).min_by_key(Algebraic::complexity)
    }
}
