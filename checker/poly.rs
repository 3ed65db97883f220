//! Polynomials with integer coefficients.

use super::limits::{MAX_BITS, MAX_DEGREE, Res, charge, hold, release, require, room_for};
use super::numbers::{Int, Rational, Sign, gcd, sign_of, words};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

pub type Var = usize;
/// Variables in descending order, with positive exponents. Comparing two is then the lexicographic order.
pub type Monomial = Vec<(Var, u32)>;
pub type Term = (Monomial, Int);

#[derive(PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Terms {
    words: usize,
    /// Ascending, and none is zero.
    terms: Vec<Term>,
}

impl Drop for Terms {
    fn drop(&mut self) {
        release(self.words);
    }
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Poly(Rc<Terms>);

pub fn monomial(mut powers: Vec<(Var, u32)>) -> Res<Monomial> {
    powers.sort_unstable_by(|a, b| b.cmp(a));
    powers.dedup_by(|next, kept| {
        kept.1 = kept.1.saturating_add(if next.0 == kept.0 { next.1 } else { 0 });
        next.0 == kept.0
    });
    powers.retain(|&(_, exponent)| exponent > 0);
    require(powers.iter().all(|&(_, exponent)| exponent <= MAX_DEGREE), "limit: a degree is above 20,000")?;
    Ok(powers)
}

fn exponent_of(monomial: &Monomial, var: Var) -> u32 {
    monomial.iter().find(|&&(own, _)| own == var).map_or(0, |&(_, exponent)| exponent)
}

fn with_exponent(monomial: &Monomial, var: Var, exponent: u32) -> Monomial {
    let mut powers: Monomial = monomial.iter().copied().filter(|&(own, _)| own != var).collect();
    if exponent > 0 {
        powers.insert(powers.partition_point(|&(own, _)| own > var), (var, exponent));
    }
    powers
}

fn term_words((monomial, coefficient): &Term) -> usize {
    10 + 2 * monomial.len() + words(coefficient)
}

/// Adds the product of two terms to a sum.
fn add_product(sum: &mut BTreeMap<Monomial, Int>, a: &Term, b: &Term) -> Res<()> {
    require(a.1.bits() + b.1.bits() <= MAX_BITS, "limit: a number has more than 2,097,152 bits")?;
    charge(40 + 4 * (a.0.len() + b.0.len()) + words(&a.1) * words(&b.1) / 2)?;
    room_for((sum.len() + 1) * (term_words(a) + term_words(b)))?;
    *sum.entry(monomial([&a.0[..], &b.0[..]].concat())?).or_default() += &a.1 * &b.1;
    Ok(())
}

impl Poly {
    pub fn new(mut terms: Vec<Term>) -> Poly {
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|next, kept| {
            let is_alike = next.0 == kept.0;
            if is_alike {
                kept.1 += &next.1;
            }
            is_alike
        });
        terms.retain(|(_, coefficient)| *coefficient != Int::ZERO);
        let words = 8 + terms.iter().map(term_words).sum::<usize>();
        hold(words);
        Poly(Rc::new(Terms { words, terms }))
    }

    pub fn constant(value: impl Into<Int>) -> Poly {
        Poly::new(vec![(vec![], value.into())])
    }

    pub fn var(var: Var) -> Poly {
        Poly::new(vec![(vec![(var, 1)], 1.into())])
    }

    pub fn terms(&self) -> &[Term] {
        &self.0.terms
    }

    /// Pays for one pass over the terms.
    pub fn charge(&self) -> Res<()> {
        charge(2 * self.0.words)
    }

    pub fn is_zero(&self) -> bool {
        self.terms().is_empty()
    }

    pub fn as_constant(&self) -> Option<Int> {
        match self.terms() {
            [] => Some(Int::ZERO),
            [(monomial, value)] if monomial.is_empty() => Some(value.clone()),
            _ => None,
        }
    }

    pub fn vars(&self) -> BTreeSet<Var> {
        self.terms().iter().flat_map(|(monomial, _)| monomial).map(|&(var, _)| var).collect()
    }

    pub fn degree(&self, var: Var) -> u32 {
        self.terms().iter().map(|(monomial, _)| exponent_of(monomial, var)).max().unwrap_or(0)
    }

    pub fn plus(&self, other: &Poly) -> Poly {
        Poly::new([self.terms(), other.terms()].concat())
    }

    pub fn negated(&self) -> Poly {
        Poly::new(self.terms().iter().map(|(monomial, c)| (monomial.clone(), -c)).collect())
    }

    pub fn minus(&self, other: &Poly) -> Poly {
        self.plus(&other.negated())
    }

    pub fn times(&self, other: &Poly) -> Res<Poly> {
        if matches!(other.terms(), [(one, c)] if one.is_empty() && c.bits() == 1 && *c > Int::ZERO) {
            return self.charge().map(|()| self.clone());
        }
        if other.is_zero() {
            return Ok(other.clone());
        }
        let mut sum = BTreeMap::new();
        for a in self.terms() {
            other.terms().iter().try_for_each(|b| add_product(&mut sum, a, b))?;
        }
        Ok(Poly::new(sum.into_iter().collect()))
    }

    pub fn power(&self, exponent: u32) -> Res<Poly> {
        require(exponent <= MAX_DEGREE, "limit: a degree is above 20,000")?;
        charge(50 * exponent as usize)?;
        let first = if exponent == 0 { Poly::constant(1) } else { self.clone() };
        (1..exponent).try_fold(first, |product, _| product.times(self))
    }

    /// The greatest common divisor of the coefficients and `start`.
    pub fn content(&self, start: Int) -> Res<Int> {
        self.charge()?;
        let step = |common: Int, (_, c): &Term| if common.bits() == 1 { Ok(common) } else { gcd(c, &common) };
        self.terms().iter().try_fold(start, step)
    }

    /// Divides by a divisor of the content.
    pub fn unscaled(&self, divisor: &Int) -> Poly {
        Poly::new(self.terms().iter().map(|(monomial, c)| (monomial.clone(), c / divisor)).collect())
    }

    /// The multiple with coprime coefficients and a positive leading one, and the sign of the multiplier.
    pub fn normal(&self) -> Res<(Poly, Sign)> {
        let Some((_, lead)) = self.terms().last() else { return Ok((self.clone(), 0)) };
        let divisor = self.content(Int::ZERO)? * sign_of(lead);
        Ok((if divisor == Int::from(1) { self.clone() } else { self.unscaled(&divisor) }, sign_of(lead)))
    }

    /// The quotient of a division that leaves no remainder.
    pub fn over(&self, divisor: &Poly) -> Res<Poly> {
        const INEXACT: &str = "a division of polynomials leaves a remainder";
        let (lead, tail) = divisor.terms().split_last().ok_or(INEXACT)?;
        let mut rest: BTreeMap<Monomial, Int> = self.terms().iter().cloned().collect();
        let mut quotient = Vec::new();
        while let Some((mut powers, coefficient)) = rest.pop_last() {
            if coefficient == Int::ZERO {
                continue;
            }
            charge(40 + words(&coefficient) * words(&lead.1))?;
            for &(var, exponent) in &lead.0 {
                powers = with_exponent(&powers, var, exponent_of(&powers, var).checked_sub(exponent).ok_or(INEXACT)?);
            }
            require(&coefficient % &lead.1 == Int::ZERO, INEXACT)?;
            let opposite = (powers, -coefficient / &lead.1);
            tail.iter().try_for_each(|term| add_product(&mut rest, term, &opposite))?;
            quotient.push((opposite.0, -opposite.1));
        }
        Ok(Poly::new(quotient))
    }

    pub fn derivative(&self, var: Var) -> Poly {
        let derive = |(monomial, c): &Term| {
            let exponent = exponent_of(monomial, var);
            (with_exponent(monomial, var, exponent.saturating_sub(1)), c * exponent)
        };
        Poly::new(self.terms().iter().map(derive).collect())
    }

    /// From the constant one up.
    pub fn coefficients(&self, var: Var) -> Vec<Poly> {
        let mut parts = vec![Vec::new(); self.degree(var) as usize + 1];
        for (monomial, c) in self.terms() {
            parts[exponent_of(monomial, var) as usize].push((with_exponent(monomial, var, 0), c.clone()));
        }
        parts.into_iter().map(Poly::new).collect()
    }

    /// The leading coefficient in `var` times `var` to this exponent, and the polynomial without its highest power.
    pub fn split_lead(&self, var: Var, exponent: u32) -> (Poly, Poly) {
        let degree = self.degree(var);
        let (top, rest): (Vec<&Term>, _) = self.terms().iter().partition(|term| exponent_of(&term.0, var) == degree);
        let lead = top.into_iter().map(|(monomial, c)| (with_exponent(monomial, var, exponent), c.clone()));
        (Poly::new(lead.collect()), Poly::new(rest.into_iter().cloned().collect()))
    }

    pub fn lead(&self, var: Var) -> Poly {
        self.split_lead(var, 0).0
    }

    /// Applies a linear map to the list of coefficients in `var`, for each monomial of the other variables.
    /// `growth` bounds the bits that a coefficient gains for each degree.
    fn along(&self, var: Var, growth: u64, passes: usize, map: impl Fn(&mut Vec<Int>)) -> Res<Poly> {
        let length = self.degree(var) as usize + 1;
        let bits = self.terms().iter().map(|(_, c)| c.bits()).max().unwrap_or(0) + growth * length as u64;
        require(bits <= MAX_BITS, "limit: a number has more than 2,097,152 bits")?;
        let size = 4 + bits as usize / 64;
        self.charge()?;
        let mut lists: BTreeMap<Monomial, Vec<Int>> = BTreeMap::new();
        for (monomial, c) in self.terms() {
            room_for((lists.len() + 1) * length * (size + 8 + 2 * monomial.len()))?;
            let list = lists.entry(with_exponent(monomial, var, 0)).or_insert_with(|| vec![Int::ZERO; length]);
            list[exponent_of(monomial, var) as usize] = c.clone();
        }
        let mut terms = Vec::new();
        for (rest, mut list) in lists {
            charge(length * (40 + passes * size * (1 + growth as usize / 64)))?;
            map(&mut list);
            terms.extend((0..).zip(list).map(|(exponent, c)| (with_exponent(&rest, var, exponent), c)));
        }
        Ok(Poly::new(terms))
    }

    /// A positive multiple of the value at `var = value`.
    pub fn at(&self, var: Var, value: &Rational) -> Res<Poly> {
        self.along(var, value.numer().bits() + value.denom().bits(), 3, |list| {
            scale(list.iter_mut().rev(), value.denom());
            *list = vec![list.iter().rev().fold(Int::ZERO, |sum, c| sum * value.numer() + c)];
        })
    }

    /// A positive multiple of the polynomial with `from + (to - from)·var` for `var`.
    pub fn stretched(&self, var: Var, from: &Rational, to: &Rational) -> Res<Poly> {
        let common = from.denom() / gcd(from.denom(), to.denom())? * to.denom();
        let [start, end] = [from, to].map(|number| number.numer() * (&common / number.denom()));
        let width = end - &start;
        self.along(var, 1 + common.bits() + start.bits() + width.bits(), 4 + self.degree(var) as usize, |list| {
            scale(list.iter_mut().rev(), &common);
            shift(list, &start);
            scale(list.iter_mut(), &width);
        })
    }

    /// `(1 + var)ⁿ` times the polynomial at `1 / (1 + var)`. Its coefficients are positive multiples of the Bernstein
    /// coefficients on `[0, 1]`, from that of 1 to that of 0.
    pub fn bernstein(&self, var: Var) -> Res<Poly> {
        self.along(var, 1, self.degree(var) as usize, |list| {
            list.reverse();
            shift(list, &1.into());
        })
    }
}

/// Multiplies by 1, `factor`, `factor²` and so on.
fn scale<'a>(coefficients: impl Iterator<Item = &'a mut Int>, factor: &Int) {
    let mut power = Int::from(1);
    for coefficient in coefficients.skip(1) {
        power *= factor;
        *coefficient *= &power;
    }
}

/// From `p(x)` to `p(x + by)`, by Horner's scheme.
fn shift(coefficients: &mut [Int], by: &Int) {
    for done in 1..coefficients.len() {
        for i in (done..coefficients.len()).rev() {
            let carried = &coefficients[i] * by;
            coefficients[i - 1] += carried;
        }
    }
}
