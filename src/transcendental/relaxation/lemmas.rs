//! What the relaxation knows of each kernel from the start, and what it learns from a candidate that is wrong.

use super::bounds::{follows, number, touching};
use super::tangents::lines_against;
use super::{Call, Clause, Relaxation, outer_ends};
use crate::algebra::numeric::exact::power_of_two;
use crate::algebra::{Elementary, Int, Interval, Monomial, Point, Poly, Rational, Signs, Var};
use crate::budget::{Res, charge};
use crate::formula::Formula;
use crate::symbolic::{Expr, Head, Quotient};
use Elementary::*;
use std::f64::consts::PI;

/// The rank of the bounds goes up by one every so many rounds, as far as the last.
const ROUNDS_PER_RANK: u32 = 2;
const MAX_RANK: u32 = 9;
/// With more calls, only the neighbours in the order of their arguments are compared.
const MAX_PAIRED: usize = 12;
const MAX_PRECISION: u64 = 4096;

pub fn estimate(quotient: &Quotient, point: &Point) -> f64 {
    let value = |poly: &Poly| {
        let (rest, scale) = poly.specialize(|var| point.rational(var)).unwrap_or_else(|_| (poly.clone(), Int::ONE));
        let term = |(monomial, coefficient): &(Monomial, Int)| {
            let power =
                |(var, exponent): (Var, u32)| point.get(var).map_or(0.0, |own| own.to_f64()).powi(exponent as i32);
            Rational::new(coefficient.clone(), scale.clone()).to_f64() * monomial.powers().map(power).product::<f64>()
        };
        rest.terms().iter().map(term).sum::<f64>()
    };
    value(&quotient.num) / value(&quotient.den)
}

impl Relaxation {
    fn quarter_turns(&mut self, count: i64) -> Res<Quotient> {
        self.kernels.quotient(&Expr::pi().half().times(&count.into()))
    }

    pub(super) fn add_call(&mut self, expr: &Expr, value: Quotient) -> Res<()> {
        let Some((function, arg)) = expr.as_call() else { return Ok(()) };
        let call = Call { function, arg: self.kernels.quotient(arg)?, value };
        self.calls.push(call);
        Ok(())
    }

    /// A kernel is defined in one step, so that a stop loses nothing.
    pub(super) fn define_kernels(&mut self) -> Res<()> {
        while let Some(kernel) = self.kernels.exprs.get_index(self.defined).cloned() {
            let own = Quotient::from(Poly::var(self.defined as Var));
            let mut clauses = self.meaning(&kernel, &own)?;
            if kernel.as_var().is_none() && (kernel.is_closed() || self.is_total(&kernel)?) {
                let (range, signs) = self.known.enclose(&kernel);
                let range = if kernel.is_closed() {
                    range.add(Interval::ball(1e-4 * range.magnitude().min(f64::MAX)))
                } else {
                    range
                };
                for (end, signs) in outer_ends(range) {
                    clauses.extend(
                        end.map(|end| own.sub(&(&end).into())).transpose()?.map(|difference| vec![(difference, signs)]),
                    );
                }
                clauses.extend((signs != Signs::NONE).then(|| vec![(own.clone(), signs)]));
            }
            clauses.iter().try_for_each(|clause| self.learn(clause))?;
            self.add_call(&kernel, own)?;
            self.defined += 1;
        }
        Ok(())
    }

    fn meaning(&mut self, kernel: &Expr, y: &Quotient) -> Res<Vec<Clause>> {
        let only = |quotient: Quotient, signs: Signs| vec![(quotient, signs)];
        if let Head::Ite = kernel.head() {
            let condition = self.formula(&kernel.args()[0])?;
            for (branch, is_other) in [(&kernel.args()[1], condition.negated()), (&kernel.args()[2], condition)] {
                let difference =
                    if branch.is_undefined() { number(0) } else { y.sub(&self.kernels.quotient(branch)?)? };
                let is_equal = self.clause(&only(difference, Signs::EQ))?;
                self.parts.push(Formula::or([is_other, is_equal]));
            }
            return Ok(vec![]);
        }
        if let Some(value) = kernel.as_number() {
            self.parts.push(Formula::is_value(self.defined as Var, value));
        }
        let Some(arg) = kernel.args().first() else { return Ok(vec![]) };
        let u = self.kernels.quotient(arg)?;
        Ok(match kernel.head() {
            Head::Root(degree) if degree % 2 == 1 => vec![only(y.pow(*degree as i32)?.sub(&u)?, Signs::EQ)],
            Head::Root(degree) => vec![
                only(y.clone(), Signs::GE),
                vec![(u.clone(), Signs::LT), (y.pow(*degree as i32)?.sub(&u)?, Signs::EQ)],
            ],
            Head::Abs => vec![
                vec![(u.clone(), Signs::LT), (y.sub(&u)?, Signs::EQ)],
                vec![(u.clone(), Signs::GE), (y.add(&u)?, Signs::EQ)],
            ],
            Head::Floor => vec![only(y.sub(&u)?, Signs::LE), only(y.add(&number(1))?.sub(&u)?, Signs::GT)],
            Head::Call(Exp) => vec![only(y.clone(), Signs::GT)],
            Head::Call(function @ (Sin | Cos)) => {
                let partner = self.kernels.var_of(&arg.call(if *function == Sin { Cos } else { Sin })?);
                let circle =
                    partner.map(|var| y.pow(2)?.add(&Poly::var(var).pow(2)?.into())?.sub(&number(1))).transpose()?;
                let within = [only(y.add(&number(1))?, Signs::GE), only(y.sub(&number(1))?, Signs::LE)];
                within.into_iter().chain(circle.filter(|_| *function == Sin).map(|own| only(own, Signs::EQ))).collect()
            }
            Head::Call(function @ (Atan | Asin)) => {
                let (right_angle, below) =
                    (self.quarter_turns(1)?, if *function == Atan { Signs::LT } else { Signs::LE });
                vec![only(y.sub(&right_angle)?, below), only(y.neg().sub(&right_angle)?, below)]
            }
            _ => vec![],
        })
    }

    /// Learns the first of the clauses that the candidate breaks, and says whether there was one.
    fn learn_broken(&mut self, clauses: Vec<Clause>, point: &mut Point) -> Res<bool> {
        // A clause may bring in π, which the candidate has no value for yet.
        for (var, kernel) in self
            .kernels
            .exprs
            .iter()
            .enumerate()
            .filter(|(var, _)| !point.has(*var as Var))
            .map(|(var, own)| (var as Var, own.clone()))
            .collect::<Vec<_>>()
        {
            point.set(var, Rational::from_f64(kernel.range().middle()).unwrap_or_default().into());
        }
        for clause in clauses {
            let formula = self.clause(&clause)?;
            if !formula.holds_at(point)? {
                self.parts.push(formula);
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn refine(&mut self, point: &mut Point) -> Res<()> {
        let count = self.parts.len();
        let kernels: Vec<Expr> = self.kernels.exprs.iter().cloned().collect();
        for (var, kernel) in (0..).zip(&kernels).filter(|(_, own)| own.is_closed() && own.is_transcendental()) {
            self.enclose_constant(var, kernel, point)?;
        }
        let mut calls: Vec<(Call, f64)> =
            self.calls.iter().map(|call| (call.clone(), estimate(&call.arg, point))).collect();
        calls.sort_by(|a, b| a.0.function.cmp(&b.0.function).then(a.1.total_cmp(&b.1)));
        for (position, (call, at)) in calls.iter().enumerate() {
            let earlier = calls[..position].iter().rev().take(if calls.len() > MAX_PAIRED { 1 } else { MAX_PAIRED });
            for (other, other_at) in earlier.filter(|(other, _)| other.function == call.function) {
                let clauses = self.between(call, other, [*at, *other_at])?;
                self.learn_broken(clauses, point)?;
            }
        }
        // The exact relations are cheap, and may make all bounds needless.
        let has_relations = self.parts.len() > count && self.round < 4;
        for (call, at) in calls.iter().filter(|(call, _)| !call.arg.num.is_constant() || !call.arg.den.is_constant()) {
            charge(100)?;
            let limit = if has_relations { 1 } else { (1 + self.round / ROUNDS_PER_RANK).min(MAX_RANK) };
            let mut is_cut = self.learn_touching(call, *at, 1..=limit.min(2), point)?;
            if !is_cut && !has_relations {
                // High degrees make the formula hard, so they are for where lines have been closing in for long.
                is_cut = self.round % 2 == 1 && self.learn_touching(call, *at, 3..=limit, point)?;
                let lines = lines_against(call, *at, estimate(&call.value, point))?;
                is_cut = is_cut
                    || lines
                        .into_iter()
                        .try_fold(false, |found, line| self.learn_broken(vec![line], point).map(|own| own || found))?;
            }
            if !is_cut && self.parts.len() == count {
                self.learn_touching(call, *at, 2..=MAX_RANK, point)?;
            }
        }
        Ok(())
    }

    fn enclose_constant(&mut self, var: Var, kernel: &Expr, point: &mut Point) -> Res<()> {
        let own = Quotient::from(Poly::var(var));
        let size = kernel.ball(64)?.magnitude_log2();
        for bits in (4..)
            .map(|step| 1u64 << step)
            .take_while(|&bits| bits <= MAX_PRECISION && size.unsigned_abs() < MAX_PRECISION)
        {
            let Some((low, high)) = kernel.ball(bits + 32)?.ends() else { continue };
            let slack = power_of_two(size - bits as i64);
            let ends = [
                (Rational::simplest_between(Some(&(&low - &slack)), Some(&low)), Signs::GT),
                (Rational::simplest_between(Some(&high), Some(&(&high + &slack))), Signs::LT),
            ];
            let clauses =
                ends.iter().map(|(end, signs)| Ok(vec![(own.sub(&end.into())?, *signs)])).collect::<Res<Vec<_>>>()?;
            if kernel.has_value()? && self.learn_broken(clauses.clone(), point)? {
                return clauses.iter().try_for_each(|clause| self.learn(clause));
            }
        }
        Ok(())
    }

    /// Bounds that are exact at the special point nearest the argument's estimate.
    fn learn_touching(
        &mut self,
        call: &Call,
        at: f64,
        ranks: std::ops::RangeInclusive<u32>,
        point: &mut Point,
    ) -> Res<bool> {
        let Call { function, arg, value } = call.clone();
        let (mut views, mut first) = (vec![(function, arg.clone(), value.clone())], vec![]);
        match function {
            Sin | Cos if at.abs() < 1e9 => {
                let count = (at / (PI / 2.0)).round() as i64;
                let near = if count == 0 { arg.clone() } else { arg.sub(&self.quarter_turns(count)?)? };
                let quarter = (count + i64::from(function == Cos)).rem_euclid(4);
                let shifted = (
                    [Sin, Cos][quarter as usize % 2],
                    near.clone(),
                    if quarter < 2 { value.clone() } else { value.neg() },
                );
                first = self.signs_near(&shifted)?;
                views.extend((count != 0).then_some(shifted));
            }
            Atan if at.abs() > 1.0 => {
                let sign = at.signum() as i64;
                let rest = self.quarter_turns(sign)?.sub(&value)?;
                views.push((Atan, Quotient { num: arg.den.clone(), den: arg.num.clone() }, rest));
            }
            Exp => first = follows(&value.sub(&number(1))?, &arg, 1, true),
            Atan => first = follows(&value, &arg, 1, true),
            Asin => {
                let outside = [(arg.sub(&number(1))?, Signs::GT), (arg.add(&number(1))?, Signs::LT)];
                first = follows(&value.sub(&arg)?, &arg, 1, true)
                    .into_iter()
                    .map(|clause| [clause, outside.to_vec()].concat())
                    .collect();
                views = vec![(Sin, value.clone(), arg.clone())];
                let guarded = |rank| {
                    Ok(touching(Sin, &value, &arg, rank)?
                        .into_iter()
                        .map(|clause| [clause, outside.to_vec()].concat())
                        .collect::<Vec<_>>())
                };
                first.extend(ranks.clone().map(|rank| guarded(rank.into())).collect::<Res<Vec<_>>>()?.concat());
                views.clear();
            }
            _ => {}
        }
        if self.learn_broken(first, point)? {
            return Ok(true);
        }
        for rank in ranks {
            for (position, (own, u, y)) in views.iter().enumerate().rev() {
                let mut clauses = touching(*own, u, y, rank.into())?;
                // The arctangent of the reciprocal is the rest of a right angle only on one side of zero.
                if function == Atan && position > 0 {
                    clauses
                        .iter_mut()
                        .for_each(|clause| clause.push((arg.clone(), Signs::LE.times(at.signum() as i8))));
                }
                // A quotient that was built from the argument may have lost its denominator.
                clauses
                    .iter_mut()
                    .for_each(|clause| clause.extend([(arg.clone(), Signs::NONE), (value.clone(), Signs::NONE)]));
                if self.learn_broken(clauses, point)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Within three radians of zero, the sine has the sign of its argument, and the cosine is 1 only there.
    fn signs_near(&mut self, (function, u, y): &(Elementary, Quotient, Quotient)) -> Res<Vec<Clause>> {
        let far = [(u.sub(&number(3))?, Signs::GT), (u.add(&number(3))?, Signs::LT)];
        let clauses =
            if *function == Sin { follows(y, u, 1, true) } else { follows(&y.sub(&number(1))?, u, -1, false) };
        Ok(clauses.into_iter().map(|clause| [clause, far.to_vec()].concat()).collect())
    }

    /// Monotonicity, periods, and the tangent at one argument as a bound at the other.
    fn between(&mut self, a: &Call, b: &Call, estimates: [f64; 2]) -> Res<Vec<Clause>> {
        let (step, rise) = (a.arg.sub(&b.arg)?, a.value.sub(&b.value)?);
        let unless = |clauses: Vec<Clause>, outside: Vec<(Quotient, Signs)>| {
            clauses.into_iter().map(|clause| [clause, outside.clone()].concat()).collect::<Vec<_>>()
        };
        let outside = |low: &Quotient, high: &Quotient| {
            [a, b]
                .into_iter()
                .map(|own| Ok([(own.arg.sub(low)?, Signs::LT), (own.arg.sub(high)?, Signs::GT)]))
                .collect::<Res<Vec<_>>>()
                .map(|own| own.concat())
        };
        let rising = follows(&rise, &step, 1, true);
        let mut clauses = match a.function {
            Exp => [
                rising,
                vec![
                    vec![(rise.sub(&b.value.mul(&step)?)?, Signs::GE)],
                    vec![(rise.sub(&a.value.mul(&step)?)?, Signs::LE)],
                ],
            ]
            .concat(),
            Log => {
                let tangents = vec![
                    vec![(rise.mul(&b.arg)?.sub(&step)?, Signs::LE)],
                    vec![(rise.mul(&a.arg)?.sub(&step)?, Signs::GE)],
                ];
                unless([rising, tangents].concat(), vec![(a.arg.clone(), Signs::LE), (b.arg.clone(), Signs::LE)])
            }
            Atan => [rising, follows(&step.sub(&rise)?, &step, 1, true)].concat(),
            Asin => unless(rising, outside(&number(-1), &number(1))?),
            Sin | Cos if estimates.iter().all(|own| own.abs() < 1e9) => {
                // The slope is at most 1, and whole turns make no difference.
                let turns = ((estimates[0] - estimates[1]) / (2.0 * PI)).round() as i64;
                let near = if turns == 0 { step.clone() } else { step.sub(&self.quarter_turns(4 * turns)?)? };
                let mut clauses =
                    [follows(&near.sub(&rise)?, &near, 1, true), follows(&near.add(&rise)?, &near, 1, true)].concat();
                let shift = i64::from(a.function == Sin);
                let [branch, other] = estimates.map(|own| (own / PI + shift as f64 / 2.0).floor() as i64);
                if branch == other {
                    let slope = if (branch + shift).rem_euclid(2) == 1 { 1 } else { -1 };
                    let (low, high) =
                        (self.quarter_turns(2 * branch - shift)?, self.quarter_turns(2 * branch - shift + 2)?);
                    clauses.extend(unless(follows(&rise, &step, slope, true), outside(&low, &high)?));
                }
                clauses
            }
            _ => vec![],
        };
        clauses.iter_mut().for_each(|clause| clause.extend([a, b].map(|own| (own.value.clone(), Signs::NONE))));
        Ok(clauses)
    }
}
