//! Extended quantifier elimination (the paper's Section 2): rows of conditions and answers.

use super::substitution::{Eliminator, Leaf};
use super::tidy::{TIDY_TICKS, tidy};
use crate::algebra::polynomial::gcd::gcd;
use crate::algebra::{Algebraic, Poly, Var};
use crate::answer::{Offset, Step, TestPoint};
use crate::budget::Res;
use crate::decide::Decider;
use crate::formula::{Formula, Variables};
use crate::search::Order;
use rustc_hash::FxHashMap;

/// The rows, without false ones and without those that the others cover.
pub fn rows(vars: &[Var], body: &Formula, fresh: &mut Variables, decider: &mut Decider) -> Res<Vec<Leaf>> {
    let mut leaves =
        Eliminator { fresh, decider, fallback: Some(Order::Brown) }.leaves(vars, body)?.unwrap_or_default();
    let share = TIDY_TICKS / (2 * leaves.len() as u64 + 1);
    for i in (0..leaves.len()).rev() {
        let others = leaves.iter().enumerate().filter(|(j, _)| *j != i).map(|(_, leaf)| leaf.condition.negated());
        let uncovered = Formula::and(others.chain([leaves[i].condition.clone()]));
        if decider.refutes(&uncovered, fresh, share)? {
            leaves.remove(i);
        } else {
            leaves[i].condition = tidy(&leaves[i].condition, fresh, decider, share)?;
        }
    }
    leaves.retain(|leaf| leaf.condition != Formula::FALSE);
    Ok(leaves)
}

/// A numerator and a denominator.
type Ratio = (Poly, Poly);

/// What an answer may hold besides parameters.
pub enum Symbol {
    Epsilon(usize),
    Infinity(usize),
    Radical(u32, Ratio),
    Number(Algebraic),
}

/// Answers as rational functions of the parameters and of symbols, each of which has a variable.
pub struct Substituted {
    /// A radicand holds only earlier symbols.
    pub symbols: Vec<(Var, Symbol)>,
    values: FxHashMap<Var, Ratio>,
    fresh: Variables,
}

/// The paper's regular back-substitution. Variables that dropped out are zero.
pub fn back_substitute(steps: &[Step], parameters: &[Var], fresh: Variables) -> Res<Substituted> {
    let values = parameters.iter().map(|&var| (var, (Poly::var(var), Poly::one()))).collect();
    let mut answers = Substituted { symbols: vec![], values, fresh };
    for Step { var, point, .. } in steps.iter().rev() {
        let (value, offset) = match point {
            TestPoint::Infinity(sign) => {
                let index =
                    1 + answers.symbols.iter().filter(|(_, symbol)| matches!(symbol, Symbol::Infinity(_))).count();
                (whole(answers.symbol(Symbol::Infinity(index)).scale(&i64::from(*sign).into())), Offset::Exact)
            }
            TestPoint::Any => return Err(crate::budget::fault("an elimination has a step without a test point")),
            TestPoint::Radical { shadow, degree } => (answers.radical(*degree, answers.value(*shadow))?, Offset::Exact),
            TestPoint::Value(Algebraic::Rational(x), offset) => {
                ((Poly::constant(x.num().clone()), Poly::constant(x.den().clone())), *offset)
            }
            TestPoint::Value(value, offset) => (whole(answers.symbol(Symbol::Number(value.clone()))), *offset),
            TestPoint::Root(root, offset) => {
                let (a, c, d) = root.parts(*var)?;
                let (a, c, d) = (answers.evaluate(&a)?, answers.evaluate(&c)?, answers.evaluate(&d)?);
                let radical = answers.radical(2, answers.without_powers_of_radicals(c)?)?;
                let top = add(&a, &(radical.0.scale(&i64::from(root.slope).into()), radical.1))?;
                (reduced(top.0.mul(&d.1)?, top.1.mul(&d.0)?)?, *offset)
            }
        };
        let index = 1 + answers.symbols.iter().filter(|(_, symbol)| matches!(symbol, Symbol::Epsilon(_))).count();
        let epsilon = if offset == Offset::Exact {
            Poly::zero()
        } else {
            answers.symbol(Symbol::Epsilon(index)).scale(&(offset as i64).into())
        };
        answers.values.insert(*var, add(&answers.without_powers_of_radicals(value)?, &whole(epsilon))?);
    }
    Ok(answers)
}

fn whole(poly: Poly) -> Ratio {
    (poly, Poly::one())
}

fn reduced(num: Poly, den: Poly) -> Res<Ratio> {
    let content = &num.content().gcd(&den.content()) * &i64::from(den.leading_sign()).into();
    let common = gcd(&num, &den)?.scale(&content);
    Ok((num.quotient(&common)?, den.quotient(&common)?))
}

fn add(a: &Ratio, b: &Ratio) -> Res<Ratio> {
    reduced(a.0.mul(&b.1)?.add(&b.0.mul(&a.1)?), a.1.mul(&b.1)?)
}

impl Substituted {
    pub fn value(&self, var: Var) -> Ratio {
        self.values.get(&var).cloned().unwrap_or_else(|| whole(Poly::zero()))
    }

    fn symbol(&mut self, symbol: Symbol) -> Poly {
        let var = self.fresh.var();
        self.symbols.push((var, symbol));
        Poly::var(var)
    }

    /// Takes square numbers out of a square root.
    fn radical(&mut self, degree: u32, (mut num, den): Ratio) -> Res<Ratio> {
        let mut outside = Poly::one();
        for factor in (2..50i64).filter(|_| degree == 2 && den.is_one()) {
            while !num.is_zero() && num.content().residue((factor * factor) as u64) == 0 {
                (num, outside) = (num.unscale(&(factor * factor).into()), outside.scale(&factor.into()));
            }
        }
        let inside = if num.is_zero() || (num.is_one() && den.is_one()) {
            num
        } else {
            self.symbol(Symbol::Radical(degree, (num, den)))
        };
        Ok(whole(inside.mul(&outside)?))
    }

    /// Replaces each radical, raised to its degree, by its radicand.
    fn without_powers_of_radicals(&self, (mut num, mut den): Ratio) -> Res<Ratio> {
        for (var, symbol) in self.symbols.iter().rev() {
            if let Symbol::Radical(degree, (top, bottom)) = symbol {
                let relation = Poly::var(*var).pow(*degree)?.mul(bottom)?.sub(top);
                let ((new_num, num_steps), (new_den, den_steps)) =
                    (num.pseudo_remainder(&relation, *var)?, den.pseudo_remainder(&relation, *var)?);
                (num, den) = (new_num.mul(&bottom.pow(den_steps)?)?, new_den.mul(&bottom.pow(num_steps)?)?);
            }
        }
        reduced(num, den)
    }

    fn evaluate(&self, poly: &Poly) -> Res<Ratio> {
        poly.terms().iter().try_fold(whole(Poly::zero()), |sum, (monomial, coefficient)| {
            let product = monomial.powers().try_fold(
                whole(Poly::constant(coefficient.clone())),
                |(num, den), (var, exponent)| {
                    let value = self.value(var);
                    Ok((num.mul(&value.0.pow(exponent)?)?, den.mul(&value.1.pow(exponent)?)?))
                },
            )?;
            add(&sum, &product)
        })
    }
}
