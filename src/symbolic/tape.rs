//! Expressions as a list of steps, for evaluating them many times in intervals or in floating point.

use super::{Curve, Expr, Head};
use crate::algebra::{Elementary, Interval, Signs, Var};
use crate::budget::{Res, charge, count_ticks};
use rustc_hash::FxHashMap;

/// The position of a step. The variables come first.
pub type Slot = usize;

/// A condition's value is 0 or 1.
#[derive(Clone, Debug)]
pub enum Step {
    Variable,
    Constant(Interval),
    Sum(Vec<(Slot, Interval)>, Interval),
    Product(Slot, Slot),
    Curve(Curve, Slot),
    Abs(Slot),
    Floor(Slot),
    Ite(Slot, Slot, Slot),
    /// The signs that make it true, and those that the argument can have at all.
    Atom(Slot, Signs, Signs),
    Junction {
        is_and: bool,
        members: Vec<Slot>,
    },
}

impl Step {
    pub fn for_each_argument(&self, mut visit: impl FnMut(Slot)) {
        match self {
            Step::Variable | Step::Constant(_) => {}
            Step::Sum(terms, _) => terms.iter().for_each(|&(slot, _)| visit(slot)),
            Step::Product(a, b) => [*a, *b].into_iter().for_each(visit),
            Step::Curve(_, a) | Step::Abs(a) | Step::Floor(a) | Step::Atom(a, ..) => visit(*a),
            Step::Ite(condition, a, b) => [*condition, *a, *b].into_iter().for_each(visit),
            Step::Junction { members, .. } => members.iter().copied().for_each(visit),
        }
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Shared {
    Product(Slot, Slot),
    Curve(Curve, Slot),
}

pub struct Tape {
    pub steps: Vec<Step>,
    pub vars: Vec<Var>,
    slots: FxHashMap<Expr, Slot>,
    shared: FxHashMap<Shared, Slot>,
}

/// The truth of a condition on a box, if it is the same all over.
fn truth(range: Interval) -> Option<bool> {
    (range.low == range.high).then_some(range.low > 0.0)
}

impl Tape {
    /// The variables have to include those of all expressions that are added.
    pub fn new(vars: &[Var]) -> Tape {
        let slots = vars.iter().enumerate().map(|(slot, &var)| (Expr::var(var), slot)).collect();
        Tape { steps: vec![Step::Variable; vars.len()], vars: vars.into(), slots, shared: FxHashMap::default() }
    }

    pub fn add(&mut self, expr: &Expr) -> Res<Slot> {
        let is_operation =
            |part: &Expr| !part.is_closed() || matches!(part.head(), Head::Atom(_) | Head::And | Head::Or);
        for part in
            Expr::parts_of(std::slice::from_ref(expr), |part| is_operation(part) && !self.slots.contains_key(part))
        {
            if !self.slots.contains_key(&part) {
                charge(20 + 10 * part.args().len())?;
                let slot = if is_operation(&part) { self.operation(&part) } else { self.constant(&part)? };
                self.slots.insert(part, slot);
            }
        }
        Ok(self.slots[expr])
    }

    pub fn slot(&self, expr: &Expr) -> Option<Slot> {
        self.slots.get(expr).copied()
    }

    fn push(&mut self, step: Step) -> Slot {
        self.steps.push(step);
        self.steps.len() - 1
    }

    fn constant(&mut self, expr: &Expr) -> Res<Slot> {
        let mut range = expr.range();
        if !range.is_empty() && range.width() > 1e-14 * range.magnitude() {
            range = range.meet(expr.ball(128)?.to_interval());
        }
        Ok(self.push(Step::Constant(range)))
    }

    fn once(&mut self, key: Shared) -> Slot {
        let step = match key {
            Shared::Curve(Curve::Power(1), base) => return base,
            Shared::Curve(curve, arg) => Step::Curve(curve, arg),
            Shared::Product(a, b) => Step::Product(a, b),
        };
        if let Some(&slot) = self.shared.get(&key) {
            return slot;
        }
        self.shared.insert(key, self.steps.len());
        self.push(step)
    }

    fn operation(&mut self, expr: &Expr) -> Slot {
        let args: Vec<Slot> = expr.args().iter().map(|arg| self.slots[arg]).collect();
        let step = match expr.head() {
            Head::Sum(weights, constant) => Step::Sum(
                args.into_iter().zip(weights.iter().map(Interval::of_rational)).collect(),
                Interval::of_rational(constant),
            ),
            Head::Product(exponents) => return self.product(expr.args(), exponents.to_vec()),
            Head::Root(degree) => Step::Curve(Curve::Root(*degree), args[0]),
            Head::Call(function) => Step::Curve(Curve::Call(*function), args[0]),
            Head::Abs => Step::Abs(args[0]),
            Head::Floor => Step::Floor(args[0]),
            Head::Ite => Step::Ite(args[0], args[1], args[2]),
            Head::Atom(signs) => Step::Atom(args[0], *signs, expr.args()[0].signs()),
            Head::And | Head::Or => Step::Junction { is_and: *expr.head() == Head::And, members: args },
            Head::Var(_) | Head::Number(_) | Head::Pi | Head::Solution(..) | Head::Undefined => {
                Step::Constant(expr.range())
            }
        };
        self.push(step)
    }

    fn product(&mut self, factors: &[Expr], mut exponents: Vec<i32>) -> Slot {
        let mut slots = Vec::new();
        for logarithm in 0..factors.len() {
            if let Some((Elementary::Log, arg)) = factors[logarithm].as_call().filter(|(_, arg)| !arg.is_closed())
                && let (unit, base) = arg.primitive()
                && let Some(partner) = factors.iter().position(|own| *own == base)
                && exponents[logarithm] > 0
                && exponents[partner] > 0
            {
                (exponents[logarithm], exponents[partner]) = (exponents[logarithm] - 1, exponents[partner] - 1);
                let entropy = self.once(Shared::Curve(Curve::Entropy, self.slots[arg]));
                let scale = Interval::of_rational(&unit.recip());
                slots.push(if scale == Interval::ONE {
                    entropy
                } else {
                    self.push(Step::Sum(vec![(entropy, scale)], Interval::ZERO))
                });
            }
        }
        for (factor, exponent) in factors.iter().zip(exponents).filter(|&(_, exponent)| exponent != 0) {
            let base = if exponent < 0 {
                self.once(Shared::Curve(Curve::Reciprocal, self.slots[factor]))
            } else {
                self.slots[factor]
            };
            slots.push(self.once(Shared::Curve(Curve::Power(exponent.unsigned_abs()), base)));
        }
        slots.into_iter().reduce(|product, next| self.once(Shared::Product(product, next))).unwrap_or_default()
    }

    /// The slots that a value depends on, and its own, in ascending order.
    pub fn cone(&self, root: Slot) -> Vec<Slot> {
        count_ticks(5 + root / 4);
        let mut is_needed = vec![false; root + 1];
        is_needed[root] = true;
        for slot in (0..=root).rev() {
            if is_needed[slot] {
                self.steps[slot].for_each_argument(|arg| is_needed[arg] = true);
            }
        }
        (0..=root).filter(|&slot| is_needed[slot]).collect()
    }

    /// Holds the step's values wherever it has one, given the ranges of the earlier steps.
    #[inline]
    pub fn enclose_step(&self, slot: Slot, ranges: &[Interval]) -> Interval {
        match self.steps[slot] {
            Step::Variable => ranges[slot],
            Step::Constant(range) => range,
            Step::Sum(ref terms, _) if terms.iter().any(|&(arg, _)| ranges[arg].is_empty()) => Interval::EMPTY,
            Step::Sum(ref terms, constant) => {
                count_ticks(terms.len() / 2);
                terms.iter().fold(constant, |sum, &(arg, weight)| sum.add(ranges[arg].mul(weight)))
            }
            Step::Product(a, b) if ranges[a].is_empty() || ranges[b].is_empty() => Interval::EMPTY,
            Step::Product(a, b) => ranges[a].mul(ranges[b]),
            Step::Curve(curve, a) => {
                count_ticks(if matches!(curve, Curve::Call(_) | Curve::Entropy) { 5 } else { 1 });
                curve.enclose(ranges[a])
            }
            Step::Abs(a) | Step::Floor(a) if ranges[a].is_empty() => Interval::EMPTY,
            Step::Abs(a) => ranges[a].abs(),
            Step::Floor(a) => Interval { low: ranges[a].low.floor(), high: ranges[a].high.floor() },
            Step::Ite(condition, a, b) => match truth(ranges[condition]) {
                Some(taken) => ranges[if taken { a } else { b }],
                None => ranges[a].join(ranges[b]),
            },
            Step::Atom(a, wanted, possible) => {
                let signs = if ranges[a].is_empty() { Signs::NONE } else { ranges[a].signs() & possible };
                let may_hold = signs & wanted != Signs::NONE;
                Interval { low: f64::from(may_hold && signs.within(wanted)), high: f64::from(may_hold) }
            }
            Step::Junction { is_and, ref members } => {
                count_ticks(members.len() / 4);
                let pick = if is_and { f64::min } else { f64::max };
                members.iter().fold(Interval::point(f64::from(is_and)), |all, &member| Interval {
                    low: pick(all.low, ranges[member].low),
                    high: pick(all.high, ranges[member].high),
                })
            }
        }
    }

    /// Completes `ranges`, which starts with those of the variables.
    pub fn enclose(&self, ranges: &mut Vec<Interval>) {
        count_ticks(self.steps.len());
        ranges.truncate(self.vars.len());
        for slot in self.vars.len()..self.steps.len() {
            ranges.push(self.enclose_step(slot, ranges));
        }
    }

    /// Holds the gradient of the cone's last step on the whole box. `None` unless it is defined there, and continuous.
    /// The ranges have to hold at every point of the box, and not only at solutions.
    pub fn enclose_gradient(&self, cone: &[Slot], ranges: &[Interval]) -> Option<Vec<Interval>> {
        let root = *cone.last()?;
        count_ticks(3 * cone.len() + root / 8);
        let mut weights = vec![Interval::EMPTY; (root + 1).max(self.vars.len())];
        weights[root] = Interval::ONE;
        for &slot in cone.iter().rev() {
            let weight = weights[slot];
            let mut pass = |arg: Slot, slope: Interval| {
                weights[arg] =
                    if weights[arg].is_empty() { weight.mul(slope) } else { weights[arg].add(weight.mul(slope)) };
            };
            match self.steps[slot] {
                _ if weight.is_empty() => {}
                _ if ranges[slot].is_empty() => return None,
                Step::Variable | Step::Constant(_) => {}
                Step::Sum(ref terms, _) => terms.iter().for_each(|&(arg, slope)| pass(arg, slope)),
                Step::Product(a, b) => [(a, b), (b, a)].into_iter().for_each(|(own, other)| pass(own, ranges[other])),
                Step::Curve(curve, a) if curve.is_smooth_on(ranges[a]) => pass(a, curve.taylor(ranges[a], 1)[1]),
                Step::Abs(a) => pass(
                    a,
                    Interval {
                        low: if ranges[a].low > 0.0 { 1.0 } else { -1.0 },
                        high: if ranges[a].high < 0.0 { -1.0 } else { 1.0 },
                    },
                ),
                Step::Floor(a) if ranges[slot].width() == 0.0 => pass(a, Interval::ZERO),
                Step::Ite(condition, a, b) => pass(if truth(ranges[condition])? { a } else { b }, Interval::ONE),
                Step::Curve(..) | Step::Floor(_) | Step::Atom(..) | Step::Junction { .. } => return None,
            }
        }
        weights.truncate(self.vars.len());
        Some(weights.into_iter().map(|slope| if slope.is_empty() { Interval::ZERO } else { slope }).collect())
    }

    /// Completes `values`, which starts with those of the variables, in plain floating point.
    pub fn estimate(&self, values: &mut Vec<f64>) {
        values.truncate(self.vars.len());
        for step in &self.steps[self.vars.len()..] {
            count_ticks(1);
            let value = match *step {
                Step::Variable => 0.0,
                Step::Constant(range) if range.is_empty() => f64::NAN,
                Step::Constant(range) => range.middle(),
                Step::Sum(ref terms, constant) => {
                    count_ticks(terms.len() / 6);
                    terms.iter().fold(constant.middle(), |sum, &(arg, weight)| sum + weight.middle() * values[arg])
                }
                Step::Product(a, b) => values[a] * values[b],
                Step::Curve(curve, a) => curve.estimate(values[a]),
                Step::Abs(a) => values[a].abs(),
                Step::Floor(a) => values[a].floor(),
                Step::Ite(condition, a, b) => values[if values[condition] > 0.0 { a } else { b }],
                Step::Atom(a, wanted, _) => {
                    f64::from(values[a].partial_cmp(&0.0).is_some_and(|order| wanted.contains(order as i8)))
                }
                Step::Junction { is_and, ref members } => {
                    f64::from(members.iter().any(|&member| (values[member] > 0.0) != is_and) != is_and)
                }
            };
            values.push(value);
        }
    }

    /// The partial derivatives of the cone's last step that are not zero. `scratch` is all zero before and after.
    pub fn estimate_gradient(&self, cone: &[Slot], values: &[f64], scratch: &mut Vec<f64>) -> Vec<(Slot, f64)> {
        count_ticks(3 + cone.len());
        scratch.resize(self.steps.len(), 0.0);
        let mut gradient = Vec::new();
        cone.last().into_iter().for_each(|&root| scratch[root] = 1.0);
        for &slot in cone.iter().rev() {
            let weight = std::mem::take(&mut scratch[slot]);
            match self.steps[slot] {
                _ if weight == 0.0 => {}
                Step::Variable => gradient.push((slot, if weight.is_finite() { weight } else { 0.0 })),
                Step::Sum(ref terms, _) => {
                    terms.iter().for_each(|&(arg, slope)| scratch[arg] += weight * slope.middle())
                }
                Step::Product(a, b) => {
                    scratch[a] += weight * values[b];
                    scratch[b] += weight * values[a];
                }
                Step::Curve(curve, a) => scratch[a] += weight * curve.estimate_slope(values[a], values[slot]),
                Step::Abs(a) => scratch[a] += weight * values[a].signum(),
                Step::Ite(condition, a, b) => scratch[if values[condition] > 0.0 { a } else { b }] += weight,
                Step::Constant(_) | Step::Floor(_) | Step::Atom(..) | Step::Junction { .. } => {}
            }
        }
        gradient
    }
}
