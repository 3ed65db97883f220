//! Conditions in one variable. The line is cut at the zeros of their expressions, innermost first, into cells on each of
//! which the condition is true or false throughout.

mod closed_form;
mod expansion;
mod images;
mod period;
mod scale;
mod series;
mod signs;
mod tails;
#[cfg(test)]
mod tests;

pub use images::{Filling, Image, ImageEnd, Limit};
pub use period::{is_periodic, one_period, period};

use crate::algebra::numeric::exact::simplest_between;
use crate::algebra::polynomial::factor::factor;
use crate::algebra::{Interval, Rational, Sign, Signs, Var};
use crate::budget::{Res, charge, recurse, try_for};
use crate::symbolic::{Assuming, Exact, Expr, Head, Kernels, Rewrites};
use rustc_hash::FxHashMap;

/// A floor that takes more values on a span is not taken apart there.
const MAX_FLOOR_VALUES: f64 = 64.0;
const FACTORING_TICKS: u64 = 2_000_000;

/// An open interval, where `None` is infinite; or one point, if the two ends are the same.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Span {
    pub low: Option<Expr>,
    pub high: Option<Expr>,
}

impl Span {
    fn at(point: &Expr) -> Span {
        Span::between(point, point)
    }

    fn between(low: &Expr, high: &Expr) -> Span {
        Span { low: Some(low.clone()), high: Some(high.clone()) }
    }

    pub fn point(&self) -> Option<&Expr> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    pub fn hull(&self) -> Interval {
        Interval {
            low: self.low.as_ref().map_or(f64::NEG_INFINITY, |end| end.range().low),
            high: self.high.as_ref().map_or(f64::INFINITY, |end| end.range().high),
        }
    }

    /// Whether the number lies strictly between the ends; `None` for a tie.
    fn contains(&self, number: &Expr) -> Res<Option<bool>> {
        let order = |end: &Option<Expr>, far: Sign| end.as_ref().map_or(Ok(Some(far)), |end| number.order(end));
        Ok(match (order(&self.low, 1)?, order(&self.high, -1)?) {
            (Some(1), Some(-1)) => Some(true),
            (Some(..=0), _) | (_, Some(0..)) => Some(false),
            _ => None,
        })
    }

    /// Whether it is proved that no integer lies strictly between the ends.
    fn lacks_integers(&self) -> Res<bool> {
        let (Some(low), Some(high)) = (&self.low, &self.high) else { return Ok(false) };
        let next = low.floor().settled()?.plus(1);
        Ok(low == high || (next.rational().is_some() && next.order(high)? >= Some(0)))
    }

    pub fn simplest(&self) -> Res<Option<Expr>> {
        self.point().map_or_else(
            || Expr::simplest_between(self.low.as_ref(), self.high.as_ref()),
            |point| Ok(Some(point.clone())),
        )
    }

    /// The condition that the variable lies in the span.
    pub fn condition(&self, var: Var) -> Expr {
        let sides = if self.point().is_some() { [Signs::GE, Signs::LE] } else { [Signs::GT, Signs::LT] };
        Expr::and(
            [&self.low, &self.high]
                .into_iter()
                .zip(sides)
                .filter_map(|(end, signs)| Some(Expr::var(var).compare(signs, end.as_ref()?))),
        )
    }
}

/// A part of the line on which the condition is true, or on which its truth is not known.
pub struct Cell {
    pub span: Span,
    pub is_known: bool,
    /// The expression that was asked about. On an open cell that is known, it is smooth.
    pub value: Expr,
}

/// The signs that hold on a span. `None` marks an expression whose sign could not be found there.
type Found = Vec<(Expr, Option<Sign>)>;

pub struct Line {
    pub var: Var,
    /// From 0 up. More means finer pieces, longer series, and a wider look along the line.
    pub effort: u32,
}

impl Line {
    /// In ascending order. The condition is false outside them.
    pub fn cells(&self, condition: &Expr, value: &Expr) -> Res<Vec<Cell>> {
        let mut cells = Vec::new();
        self.walk([condition.clone(), value.clone()], Span::default(), &mut vec![], &mut cells)?;
        Ok(cells)
    }

    /// The zero that lies nearest the estimate, if there is one close by.
    pub fn zero_near(&self, expr: &Expr, estimate: f64) -> Res<Option<Expr>> {
        for radius in [1e-9, 1e-4].map(|share| share * estimate.abs().max(1.0)) {
            let ends = [-1.0, 1.0].map(|side| {
                simplest_between(estimate + side * radius, estimate + (side + 0.5) * radius).map(Expr::number)
            });
            let [low @ Some(_), high @ Some(_)] = ends else { return Ok(None) };
            let cells =
                self.cells(&Expr::and([expr.has_sign(Signs::EQ), Span { low, high }.condition(self.var)]), &0.into())?;
            let zeros =
                cells.iter().filter(|cell| cell.is_known).map(|cell| cell.span.simplest()).collect::<Res<Vec<_>>>()?;
            let distance = |zero: &Expr| (zero.range().middle() - estimate).abs();
            if let Some(zero) = zeros.into_iter().flatten().min_by(|a, b| distance(a).total_cmp(&distance(b))) {
                return Ok(Some(zero));
            }
        }
        Ok(None)
    }

    /// Beyond this, nothing is known of an expression that keeps changing its sign.
    fn reach(&self) -> f64 {
        2f64.powi(4 + 2 * self.effort as i32)
    }

    fn knowing(&self, span: &Span, found: &[(Expr, Option<Sign>)]) -> Assuming {
        let mut known = Assuming::default();
        known.restrict(self.var, span.hull());
        for (expr, sign) in found {
            known.assume_sign(expr, sign.map_or(Signs::ALL, Signs::of));
        }
        known
    }

    fn walk(&self, [condition, value]: [Expr; 2], span: Span, found: &mut Found, cells: &mut Vec<Cell>) -> Res<()> {
        charge(100)?;
        let mut known = self.knowing(&span, found);
        let mut condition = without_floors(&condition, &mut known).and_then(|own| known.simplify(&own))?;
        if let Some(point) = span.point() {
            condition = condition.at(self.var, point)?.settled()?;
        }
        if condition.truth() == Some(false) {
            return Ok(());
        }
        let value = without_floors(&value, &mut known).and_then(|own| known.simplify(&own))?;
        let is_true = condition.truth() == Some(true);
        let mut search = CriticalSearch { known, is_smooth: FxHashMap::default(), critical: vec![] };
        let is_known =
            span.point().map_or_else(|| search.visit(if is_true { &value } else { &condition }), |_| Ok(is_true))?;
        search.critical.retain(|own| !own.is_closed() && found.iter().all(|(earlier, _)| earlier != own));
        let Some(critical) = search.critical.into_iter().min_by_key(|own| (own.is_transcendental(), own.size())) else {
            return self.finish([condition, value], span, is_known, found, cells);
        };
        for (part, sign) in self.signs(&critical, &span, &mut search.known)? {
            let mut pair = [condition.clone(), value.clone()];
            let other_form = match sign {
                _ if part.point().is_some() => None,
                Some(0) => Some(0.into()),
                None => try_for(FACTORING_TICKS, || factored(&critical, &mut search.known))?,
                Some(_) => None,
            };
            // The factors are tried once, and not factored in their turn.
            if let Some(form) =
                other_form.filter(|_| sign.is_some() || found.iter().filter(|own| own.1.is_none()).count() < 3)
            {
                pair = [pair[0].replace(&critical, &form)?, pair[1].replace(&critical, &form)?];
            }
            found.push((critical.clone(), sign));
            recurse(|| self.walk(pair, part, found, cells))?;
            found.pop();
        }
        Ok(())
    }

    /// A floor can be taken apart on a short span, so a long one is cut where the line's reach ends.
    fn finish(&self, pair: [Expr; 2], span: Span, is_known: bool, found: &mut Found, cells: &mut Vec<Cell>) -> Res<()> {
        let has_floor = || Expr::parts_of(&pair, Expr::has_choice).iter().any(|part| *part.head() == Head::Floor);
        let near = span.hull().meet(Interval::ball(self.reach()));
        let cut = if span.hull().low < near.low {
            near.low
        } else if span.hull().high > near.high {
            near.high
        } else {
            near.middle()
        };
        let cut = Expr::of_float(cut);
        if !is_known && near.width() > 64.0 / self.reach() && has_floor() && span.contains(&cut)? == Some(true) {
            let parts =
                [Span { high: Some(cut.clone()), ..span.clone() }, Span::at(&cut), Span { low: Some(cut), ..span }];
            return parts.into_iter().try_for_each(|part| recurse(|| self.walk(pair.clone(), part, found, cells)));
        }
        let [_, value] = pair;
        cells.push(Cell { span, is_known, value });
        Ok(())
    }
}

/// The simplest number in the known cells, or the simplest integer; and whether all cells were looked at.
pub fn simplest_point(cells: &[Cell], is_integer: bool) -> Res<(Option<Expr>, bool)> {
    let (mut points, mut is_complete) = (Vec::new(), true);
    for cell in cells {
        let point = cell.span.simplest()?;
        let whole = match &point {
            Some(point) if is_integer => match whole_number(point)? {
                Some(None) if !cell.span.lacks_integers()? => None,
                whole => whole,
            },
            _ => point.map(Some),
        };
        is_complete &= matches!(whole, Some(None)) || (cell.is_known && whole.is_some());
        points.extend(whole.flatten().filter(|_| cell.is_known));
    }
    Ok((points.into_iter().min_by_key(|point| Exact::from(point.clone()).complexity()), is_complete))
}

/// The number as an integer, if it is one. The outer `None` is a tie.
fn whole_number(number: &Expr) -> Res<Option<Option<Expr>>> {
    let floor = number.floor().settled()?;
    Ok(if floor.rational().is_some() { number.order(&floor)?.map(|order| (order == 0).then_some(floor)) } else { None })
}

/// Each floor that takes few values becomes a choice among them.
fn without_floors(expr: &Expr, known: &mut Assuming) -> Res<Expr> {
    expr.rewrite(&mut Rewrites::default(), &Expr::has_choice, &mut |part| {
        let range =
            if *part.head() == Head::Floor && !part.is_closed() { known.enclose(&part).0 } else { Interval::ALL };
        if !(0.0..=MAX_FLOOR_VALUES).contains(&range.width()) || range.magnitude() > 1e15 {
            return Ok(part);
        }
        let below =
            |rest: Expr, next: i64| Expr::ite(&part.args()[0].plus(-next).has_sign(Signs::GE), &next.into(), &rest);
        Ok((range.low as i64 + 1..=range.high as i64).fold((range.low as i64).into(), below))
    })
}

/// The same expression as a product of the irreducible factors of its numerator and denominator.
fn factored(expr: &Expr, known: &mut Assuming) -> Res<Expr> {
    let prepared = expr.prepared(known)?;
    let mut kernels = Kernels::new(std::slice::from_ref(&prepared), 12, 500)?;
    let quotient = kernels.quotient(&prepared)?;
    let quotient = kernels.reduced(&quotient)?;
    if quotient.num.is_zero() || quotient.den.is_zero() {
        return Ok(if quotient.num.is_zero() { 0.into() } else { expr.clone() });
    }
    let mut factors = Vec::new();
    for (poly, direction) in [(&quotient.num, 1), (&quotient.den, -1)] {
        let unit = &Rational::from(poly.content()) * &i64::from(poly.leading_sign()).into();
        factors.push((Expr::number(unit), direction));
        for (own, count) in factor(poly)? {
            factors.push((kernels.raise(&own)?, direction * count as i32));
        }
    }
    Expr::product(factors)
}

/// Finds the expressions that are smooth on a span, and whose signs stand in the way of others.
struct CriticalSearch {
    known: Assuming,
    is_smooth: FxHashMap<Expr, bool>,
    critical: Vec<Expr>,
}

impl CriticalSearch {
    /// Whether the expression is known to be smooth on the span. A condition never is.
    fn visit(&mut self, expr: &Expr) -> Res<bool> {
        if let Some(&known) = self.is_smooth.get(expr) {
            return Ok(known);
        }
        charge(10)?;
        let (mut is_smooth, seen) =
            (!expr.is_undefined(), if *expr.head() == Head::Ite { 1 } else { expr.args().len() });
        for arg in &expr.args()[..seen] {
            is_smooth &= recurse(|| self.visit(arg))?;
        }
        match expr.head() {
            Head::Atom(_) | Head::Abs if is_smooth => self.ask(&expr.args()[0]),
            Head::Atom(_) | Head::Abs | Head::And | Head::Or | Head::Ite | Head::Floor => {}
            _ if is_smooth && expr.is_closed() => is_smooth = expr.has_value()?,
            _ if is_smooth => {
                for (tested, _) in expr.domain_tests()? {
                    if !matches!(self.known.signs(&tested), Signs::GT | Signs::LT) && !tested.is_closed() {
                        self.ask(&tested);
                        is_smooth = false;
                    }
                }
            }
            _ => {}
        }
        is_smooth &= !expr.has_choice() && expr.truth().is_none();
        self.is_smooth.insert(expr.clone(), is_smooth);
        Ok(is_smooth)
    }

    fn ask(&mut self, expr: &Expr) {
        for (factor, _) in expr.factors().1 {
            match factor.is_closed() {
                _ if self.known.signs(&factor).single().is_some() => {}
                // Its sign cannot be assumed, so the product is taken whole.
                true => self.critical.push(expr.primitive().1),
                false => self.critical.push(factor),
            }
        }
    }
}
