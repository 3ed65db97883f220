//! Real variables and propositions. Each is stored once, so the script and the proof get the same number when they
//! describe the same thing, and each has one value in every interpretation of the script's constants.

use super::limits::{Res, charge, hold, release, require};
use super::numbers::{Int, Rational, Sign, Signs, charge_for};
use super::poly::{Poly, Var};
use std::collections::HashMap;
use std::hash::Hash;

pub const MAX_ROOT_DEGREE: u32 = 1000;

/// The number of a proposition, from 1, with a minus for its negation.
pub type Lit = i64;
pub const TRUE: Lit = 1;

/// In lowest terms.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Fraction {
    pub numerator: Poly,
    /// A positive constant.
    denominator: Poly,
}

impl Fraction {
    pub fn new(numerator: Poly, denominator: Int) -> Res<Fraction> {
        require(denominator != Int::ZERO, "a denominator is zero")?;
        let common = numerator.content(denominator.magnitude().clone().into())?;
        let common = if denominator < Int::ZERO { -common } else { common };
        Ok(Fraction { numerator: numerator.unscaled(&common), denominator: Poly::constant(denominator / common) })
    }

    pub fn whole(numerator: Poly) -> Fraction {
        Fraction { numerator, denominator: Poly::constant(1) }
    }

    pub fn constant(value: impl Into<Int>) -> Fraction {
        Fraction::whole(Poly::constant(value))
    }

    pub fn as_constant(&self) -> Option<Rational> {
        Some(Rational::new_raw(self.numerator.as_constant()?, self.denominator.as_constant()?))
    }

    /// Pays for one pass over both parts.
    pub fn charge(&self) -> Res<()> {
        self.numerator.charge().and(self.denominator.charge())
    }

    pub fn negated(&self) -> Res<Fraction> {
        self.numerator.charge()?;
        Ok(Fraction { numerator: self.numerator.negated(), denominator: self.denominator.clone() })
    }

    /// A positive multiple of `self - other`.
    pub fn against(&self, other: &Fraction) -> Res<Poly> {
        Ok(self.numerator.times(&other.denominator)?.minus(&other.numerator.times(&self.denominator)?))
    }

    fn over_both(&self, other: &Fraction, numerator: Poly) -> Res<Fraction> {
        Fraction::new(numerator, self.denominator.times(&other.denominator)?.as_constant().unwrap_or_default())
    }

    pub fn plus(&self, other: &Fraction) -> Res<Fraction> {
        self.over_both(other, self.against(&other.negated()?)?)
    }

    pub fn times(&self, other: &Fraction) -> Res<Fraction> {
        self.over_both(other, self.numerator.times(&other.numerator)?)
    }

    pub fn power(&self, exponent: u32) -> Res<Fraction> {
        Ok(Fraction { numerator: self.numerator.power(exponent)?, denominator: self.denominator.power(exponent)? })
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Variable {
    Declared(String),
    Choice(Lit, Fraction, Fraction),
    /// If the divisor is zero, some function of the dividend.
    Quotient(Fraction, Fraction),
    /// If the degree is even and the radicand negative, some function of the two.
    Radical(Fraction, u32),
    /// An irrational number, by its position among those that were written. Only a model has such a variable.
    Algebraic(usize),
}

impl Variable {
    /// Pays for hashing or copying it.
    pub fn charge(&self) -> Res<()> {
        match self {
            Variable::Declared(name) => charge(name.len()),
            Variable::Choice(_, a, b) | Variable::Quotient(a, b) => a.charge().and(b.charge()),
            Variable::Radical(radicand, _) => radicand.charge(),
            Variable::Algebraic(_) => Ok(()),
        }
    }
}

/// Polynomials are normal and not constant.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Proposition {
    Declared(String),
    Sign(Poly, Sign),
    /// The polynomial has a real root of this index in the variable, and the variable minus that root has this sign.
    Root(Poly, Var, usize, Sign),
    /// Ascending.
    And(Vec<Lit>),
    Choice(Lit, Lit, Lit),
}

pub struct Table<T> {
    items: Vec<T>,
    numbers: HashMap<T, usize>,
    held: usize,
}

impl<T> Drop for Table<T> {
    fn drop(&mut self) {
        release(self.held);
    }
}

impl<T: Clone + Eq + Hash> Table<T> {
    fn new() -> Table<T> {
        Table { items: Vec::new(), numbers: HashMap::new(), held: 0 }
    }

    /// `words` is what the item owns besides polynomials.
    pub fn number(&mut self, item: T, words: usize) -> Res<usize> {
        charge(100 + 8 * words)?;
        Ok(*self.numbers.entry(item).or_insert_with_key(|item| {
            hold(60 + 2 * words);
            self.held += 60 + 2 * words;
            self.items.push(item.clone());
            self.items.len() - 1
        }))
    }

    pub fn all(&self) -> &[T] {
        &self.items
    }
}

pub struct Problem {
    pub variables: Table<Variable>,
    propositions: Table<Proposition>,
}

impl Problem {
    pub fn new() -> Res<Problem> {
        let mut problem = Problem { variables: Table::new(), propositions: Table::new() };
        problem.propositions.number(Proposition::And(vec![]), 0)?;
        Ok(problem)
    }

    /// Whether it has no variable, and no proposition but truth.
    pub fn is_empty(&self) -> bool {
        self.variables.items.is_empty() && self.propositions.items.len() == 1
    }

    pub fn proposition(&self, lit: Lit) -> &Proposition {
        &self.propositions.items[lit.unsigned_abs() as usize - 1]
    }

    pub fn literal(&mut self, proposition: Proposition) -> Res<Lit> {
        let words = match &proposition {
            Proposition::Declared(name) => name.len() / 8,
            Proposition::And(parts) => parts.len(),
            _ => 0,
        };
        Ok(self.propositions.number(proposition, words)? as Lit + 1)
    }

    /// That the polynomial has one of the signs.
    pub fn atom(&mut self, poly: &Poly, signs: Signs) -> Res<Lit> {
        let (normal, lead) = poly.normal()?;
        if normal.as_constant().is_some() {
            return Ok(if signs.has(lead) { TRUE } else { -TRUE });
        }
        let is_single = |sign: &Sign| (-1..=1).all(|other| other == *sign || signs.has(other) != signs.has(*sign));
        let sign = (-1..=1).find(is_single).ok_or("a relation holds always or never")?;
        let lit = self.literal(Proposition::Sign(normal, sign * lead))?;
        Ok(if signs.has(sign) { lit } else { -lit })
    }

    pub fn and(&mut self, mut parts: Vec<Lit>) -> Res<Lit> {
        parts.retain(|&part| part != TRUE);
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            _ if parts.contains(&-TRUE) => Ok(-TRUE),
            [only] => Ok(only),
            _ => self.literal(Proposition::And(parts)),
        }
    }

    pub fn or(&mut self, parts: Vec<Lit>) -> Res<Lit> {
        Ok(-self.and(parts.into_iter().map(|part| -part).collect())?)
    }

    pub fn choice(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Res<Lit> {
        if condition.abs() == TRUE {
            return Ok(if condition == TRUE { then } else { otherwise });
        }
        self.literal(Proposition::Choice(condition, then, otherwise))
    }

    pub fn variable(&mut self, variable: Variable) -> Res<Var> {
        variable.charge()?;
        let words = if let Variable::Declared(name) = &variable { name.len() / 8 } else { 0 };
        self.variables.number(variable, words)
    }

    pub fn value_of(&mut self, variable: Variable) -> Res<Fraction> {
        Ok(Fraction::whole(Poly::var(self.variable(variable)?)))
    }

    pub fn real_choice(&mut self, condition: Lit, then: Fraction, otherwise: Fraction) -> Res<Fraction> {
        if condition.abs() == TRUE {
            return Ok(if condition == TRUE { then } else { otherwise });
        }
        self.value_of(Variable::Choice(condition, then, otherwise))
    }

    pub fn quotient(&mut self, dividend: Fraction, divisor: Fraction) -> Res<Fraction> {
        divisor.charge()?;
        match divisor.numerator.as_constant().filter(|value| *value != Int::ZERO) {
            Some(value) => dividend.times(&Fraction::new(divisor.denominator, value)?),
            None => self.value_of(Variable::Quotient(dividend, divisor)),
        }
    }

    /// A real root of a number is written with the least degree, and with a positive radicand.
    pub fn radical(&mut self, radicand: Fraction, degree: u32) -> Res<Fraction> {
        if degree == 1 {
            return Ok(radicand);
        }
        radicand.charge()?;
        match radicand.as_constant() {
            Some(value) if *value.numer() >= Int::ZERO => {
                for part in (2..=degree).filter(|&part| degree.is_multiple_of(part)) {
                    charge_for(&value)?;
                    let (above, below) = (value.numer().nth_root(part), value.denom().nth_root(part));
                    if above.pow(part) == *value.numer() && below.pow(part) == *value.denom() {
                        return self.radical(Fraction::new(Poly::constant(above), below)?, degree / part);
                    }
                }
            }
            Some(_) if degree % 2 == 1 => return self.radical(radicand.negated()?, degree)?.negated(),
            _ => {}
        }
        self.value_of(Variable::Radical(radicand, degree))
    }
}
