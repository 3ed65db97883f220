//! Shows one premise's polynomial to be nowhere positive, as a sum of circuits.
//!
//! The terms that cannot be negative are shared out among the others. Once each circuit has a point at which it is to
//! be tight, the shares are a linear program. The cost depends on the number of terms and not on the degree, so it pays
//! on sparse polynomials, and it proves some, like Motzkin's, that are no sums of squares.

use super::certificate::{Certificate, Multiplier, Premise, Summand};
use super::circuit::{Anchor, Circuit, Outer, side_of, sign_given, value_at};
use super::handelman::solve_linear;
use crate::algebra::numeric::exact::{cleared, log2, simplest_scaled};
use crate::algebra::numeric::matrix::{Matrix, add_multiple, dot};
use crate::algebra::{Monomial, Poly, Rational, Sign, Signs, Var};
use crate::budget::{Res, charge};
use crate::formula::Formula;
use std::collections::BTreeMap;

/// A sum of circuits may have this many pairs of an outer and an inner term.
const MAX_SHARES: usize = 600;
/// The point at which a circuit is tightest is sought in this many of Newton's steps, and rounded this closely.
const ANCHOR_STEPS: usize = 60;
const ANCHOR_TOLERANCE: f64 = 1e-5;

type Term = (Monomial, Rational);

/// The negated polynomial of one premise.
pub struct Means<'a> {
    premises: &'a [Premise],
    target: usize,
    vars: Vec<Var>,
    /// The premises that give the variables their signs.
    signs: Vec<usize>,
    /// The terms that cannot be negative.
    outer: Vec<Term>,
    inner: Vec<Term>,
}

/// `Σ coefficient · unknown + constant`, compared with zero.
fn linear(terms: impl IntoIterator<Item = (usize, Rational)>, constant: Rational, signs: Signs) -> Formula {
    let terms = terms.into_iter().map(|(unknown, value)| (Monomial::power(unknown as Var, 1), value));
    let (monomials, values): (Vec<Monomial>, Vec<Rational>) = terms.chain([(Monomial::one(), constant)]).unzip();
    Formula::atom(&Poly::from_terms(monomials.into_iter().zip(cleared(&values).0).collect()), signs)
}

impl<'a> Means<'a> {
    /// `None` if the terms are too many, or one that can be negative lies beyond all the others.
    pub fn new(premises: &'a [Premise], target: usize) -> Res<Option<Means<'a>>> {
        let poly = premises[target].poly.neg();
        charge(premises.len() + 5 * poly.len())?;
        let (mut sides, mut signs) = (BTreeMap::<Var, Sign>::new(), Vec::new());
        for (i, premise) in premises.iter().enumerate() {
            if let Some((var, side)) = sign_given(premise).filter(|(var, _)| poly.has(*var) && !sides.contains_key(var))
            {
                sides.insert(var, side);
                signs.push(i);
            }
        }
        let terms = poly.terms().iter().map(|(monomial, c)| (monomial.clone(), Rational::from(c.clone())));
        let (outer, inner): (Vec<Term>, Vec<Term>) = terms.partition(|(m, c)| side_of(m, &sides) == Some(c.sign()));
        let is_reached = |(var, exponent)| outer.iter().any(|(monomial, _)| monomial.degree(var) >= exponent);
        let applies = outer.len() * inner.len().max(1) <= MAX_SHARES
            && inner.iter().all(|(monomial, _)| monomial.powers().all(is_reached))
            && (premises[target].is_strict() || outer.iter().any(|(monomial, _)| monomial.is_one()));
        Ok(applies.then(|| Means { premises, target, vars: poly.vars().collect(), signs, outer, inner }))
    }

    /// A verified refutation.
    pub fn search(&self) -> Res<Option<Certificate>> {
        let mut places: Vec<(&Term, Anchor)> = self.inner.iter().map(|term| (term, Anchor::new())).collect();
        if let Some(certificate) = self.verified(self.share_out(&places)?)? {
            return Ok(Some(certificate));
        }
        if let Some(certificate) = self.verified(self.single_circuit()?)? {
            return Ok(Some(certificate));
        }
        for term in &self.inner {
            places.push((term, self.tightest_point(&term.0)?));
        }
        self.verified(self.share_out(&places)?)
    }

    /// Says that the unknowns from `first` on, one for each outer term, are weights whose mean is the monomial.
    fn is_mean(&self, first: usize, inner: &Monomial) -> Vec<Formula> {
        let unknowns = || (first..).zip(&self.outer);
        let offset =
            |var, outer: &Monomial| Rational::from(i64::from(outer.degree(var)) - i64::from(inner.degree(var)));
        let balance = |&var: &Var| linear(unknowns().map(|(i, (m, _))| (i, offset(var, m))), Rational::ZERO, Signs::EQ);
        let bounds = unknowns().map(|(i, _)| linear([(i, Rational::ONE)], Rational::ZERO, Signs::GE));
        self.vars.iter().map(balance).chain(bounds).collect()
    }

    /// One circuit for each inner term and point. The unknowns are the values of its outer terms at that point.
    fn share_out(&self, places: &[(&Term, Anchor)]) -> Res<Option<Vec<Circuit>>> {
        let width = self.outer.len();
        let mut program = Vec::new();
        for (k, ((inner, _), _)) in places.iter().enumerate() {
            charge(20 * width * self.vars.len())?;
            program.extend(self.is_mean(k * width, inner));
        }
        for (inner, coefficient) in &self.inner {
            let mut covered = Vec::new();
            for (k, (_, anchor)) in places.iter().enumerate().filter(|(_, ((own, _), _))| own == inner) {
                let unit = value_at(inner, anchor)?.recip();
                covered.extend((0..width).map(|i| (k * width + i, unit.clone())));
            }
            program.push(linear(covered, -&coefficient.abs(), Signs::EQ));
        }
        for (i, (outer, coefficient)) in self.outer.iter().enumerate() {
            let mut spent = Vec::new();
            for (k, (_, anchor)) in places.iter().enumerate() {
                spent.push((k * width + i, value_at(outer, anchor)?.recip()));
            }
            let needs_rest = outer.is_one() && !self.premises[self.target].is_strict();
            program.push(linear(spent, -&coefficient.abs(), if needs_rest { Signs::LT } else { Signs::LE }));
        }
        let Some(point) = solve_linear(&Formula::and(program))? else { return Ok(None) };
        let mut circuits = Vec::new();
        for (k, ((inner, coefficient), anchor)) in places.iter().enumerate() {
            let value = |i: usize| point.rational((k * width + i) as Var).cloned().unwrap_or_default();
            let total = (0..width).fold(Rational::ZERO, |sum, i| &sum + &value(i));
            let signed = |amount: &Rational, like: &Rational| if like.sign() < 0 { -amount } else { amount.clone() };
            let mut outer = Vec::new();
            for (i, (monomial, own)) in self.outer.iter().enumerate().filter(|&(i, _)| !value(i).is_zero()) {
                let coefficient = signed(&(&value(i) / &value_at(monomial, anchor)?), own);
                outer.push(Outer { coefficient, monomial: monomial.clone(), share: &value(i) / &total });
            }
            if !outer.is_empty() {
                let coefficient = signed(&(&total / &value_at(inner, anchor)?), coefficient);
                circuits.push(Circuit { anchor: anchor.clone(), ..self.circuit(outer, inner, coefficient) });
            }
        }
        Ok(Some(circuits))
    }

    /// A lone inner term takes its outer terms whole. This needs no point, so it may be tight at an irrational one.
    fn single_circuit(&self) -> Res<Option<Vec<Circuit>>> {
        let [(inner, coefficient)] = &self.inner[..] else { return Ok(None) };
        let total = linear((0..self.outer.len()).map(|i| (i, Rational::ONE)), (-1).into(), Signs::EQ);
        let Some(shares) = solve_linear(&Formula::and(self.is_mean(0, inner).into_iter().chain([total])))? else {
            return Ok(None);
        };
        let outer = (0..).zip(&self.outer).filter_map(|(i, (monomial, coefficient))| {
            let share = shares.rational(i).filter(|share| !share.is_zero())?.clone();
            Some(Outer { coefficient: coefficient.clone(), monomial: monomial.clone(), share })
        });
        Ok(Some(vec![self.circuit(outer.collect(), inner, coefficient.clone())]))
    }

    fn circuit(&self, outer: Vec<Outer>, inner: &Monomial, coefficient: Rational) -> Circuit {
        Circuit { outer, coefficient, inner: inner.clone(), signs: self.signs.clone(), anchor: Anchor::new() }
    }

    /// Where the outer terms are smallest against the monomial. In the logarithms of the variables that is a convex
    /// problem, and Newton's method solves it.
    fn tightest_point(&self, inner: &Monomial) -> Res<Anchor> {
        let size = self.vars.len();
        let offsets =
            |m: &Monomial| self.vars.iter().map(|&v| f64::from(m.degree(v)) - f64::from(inner.degree(v))).collect();
        let terms: Vec<(f64, Vec<f64>)> = self.outer.iter().map(|(m, c)| (log2(c.num()), offsets(m))).collect();
        let mut logs = vec![0.0; size];
        for _ in 0..ANCHOR_STEPS {
            charge(terms.len() * (5 + size * size / 8))?;
            let heights: Vec<f64> = terms.iter().map(|(base, offsets)| base + dot(offsets, &logs)).collect();
            let top = heights.iter().copied().fold(f64::MIN, f64::max);
            let (mut gradient, mut hessian) = (vec![0.0; size], Matrix::zero(size));
            for ((_, offsets), height) in terms.iter().zip(&heights) {
                let value = (height - top).exp2();
                for (i, offset) in offsets.iter().enumerate() {
                    gradient[i] += value * offset;
                    add_multiple(hessian.row_mut(i), value * offset, offsets);
                }
            }
            let step = hessian.solve_damped(gradient, 1e-9)?;
            logs.iter_mut().zip(step).for_each(|(log, step)| *log -= (step / std::f64::consts::LN_2).clamp(-2.0, 2.0));
        }
        let value = |log: f64| simplest_scaled((log - log.floor()).exp2(), ANCHOR_TOLERANCE, log.floor() as i64);
        Ok(self.vars.iter().zip(logs).filter_map(|(&var, log)| Some((var, value(log)?))).collect())
    }

    /// Completes the identity by what the circuits leave of each outer term.
    fn verified(&self, circuits: Option<Vec<Circuit>>) -> Res<Option<Certificate>> {
        let Some(mut circuits) = circuits else { return Ok(None) };
        let mut summands = vec![Summand::square(vec![self.target], Rational::ONE, Poly::one())];
        for (monomial, coefficient) in &self.outer {
            charge(circuits.len() * self.outer.len())?;
            let shares = circuits.iter().flat_map(|circuit| &circuit.outer).filter(|term| term.monomial == *monomial);
            let rest = shares.fold(coefficient.clone(), |rest, term| &rest - &term.coefficient);
            if monomial.is_one() {
                summands.push(Summand::square(vec![], rest, Poly::one()));
            } else if !rest.is_zero() {
                let alone = Outer { coefficient: rest, monomial: monomial.clone(), share: Rational::ONE };
                circuits.push(self.circuit(vec![alone], monomial, Rational::ZERO));
            }
        }
        summands.extend(circuits.into_iter().map(|c| Summand { factors: vec![], multiplier: Multiplier::Circuit(c) }));
        let certificate = Certificate { premises: self.premises.to_vec(), summands };
        Ok(certificate.refutes()?.then_some(certificate))
    }
}
