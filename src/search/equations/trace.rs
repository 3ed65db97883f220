//! The row operations that led to a basis, kept so that they can be done again with other numbers (Traverso, "Gröbner
//! Trace Algorithms", 1988).
//!
//! Each step subtracts multiples of earlier polynomials from a multiple of an earlier one. Done over the integers, a
//! trace therefore proves that its results lie in the ideal of the inputs, whatever prime it was learnt with.

use crate::algebra::{Field, Int};
use crate::budget::{Res, charge, reserve};
use std::sync::Arc;

/// A polynomial times a monomial: the polynomial's number, and the column of each of its terms, in ascending order.
#[derive(Clone)]
pub struct MacaulayRow {
    pub source: usize,
    pub columns: Arc<[u32]>,
}

/// Reduces a row to the next polynomial, which then is the pivot of its first column.
pub struct Step {
    pub row: MacaulayRow,
    pub keeps_lead: bool,
    pub result: Arc<[u32]>,
}

/// One matrix, whose columns are monomials in descending order.
pub struct Round {
    pub width: usize,
    pub pivots: Vec<MacaulayRow>,
    pub steps: Vec<Step>,
}

/// The coefficients of the inputs, then those of each step's result.
pub type Coefficients<Number> = Vec<Vec<Number>>;
pub type Entries<Number> = Vec<(u32, Number)>;

pub struct Reducers<'a, Number> {
    pub pivots: &'a [Option<MacaulayRow>],
    pub polys: &'a [Vec<Number>],
}

pub trait Arithmetic {
    type Number: Clone + Default;

    fn number(&self, n: &Int) -> Self::Number;

    /// A non-zero multiple of what is left of a row when all columns from `first` on that have a pivot are cleared.
    /// `used` gets those columns.
    fn reduce(
        &self,
        row: (&[u32], &[Self::Number]),
        first: u32,
        reducers: &Reducers<Self::Number>,
        used: &mut Vec<u32>,
    ) -> Res<Entries<Self::Number>>;
}

/// Results, and hence pivots, are monic.
impl Arithmetic for Field {
    type Number = u64;

    fn number(&self, n: &Int) -> u64 {
        self.embed_int(n)
    }

    fn reduce(
        &self,
        (columns, values): (&[u32], &[u64]),
        first: u32,
        reducers: &Reducers<u64>,
        used: &mut Vec<u32>,
    ) -> Res<Entries<u64>> {
        let width = reducers.pivots.len();
        charge(30 + width / 12)?;
        let mut sums = vec![0u128; width];
        for (&column, &value) in columns.iter().zip(values) {
            self.accumulate(&mut sums[column as usize], value, self.one);
        }
        let mut left = Vec::new();
        for column in columns[0]..width as u32 {
            let sum = sums[column as usize];
            let value = if sum == 0 { 0 } else { Field::reduce(self, sum) };
            match &reducers.pivots[column as usize] {
                _ if value == 0 => {}
                Some(pivot) if column >= first => {
                    charge(1 + pivot.columns.len() / 10)?;
                    used.push(column);
                    let factor = self.neg(value);
                    for (&target, &c) in pivot.columns[1..].iter().zip(&reducers.polys[pivot.source][1..]) {
                        self.accumulate(&mut sums[target as usize], factor, c);
                    }
                }
                _ => left.push((column, value)),
            }
        }
        if let Some(&(_, lead)) = left.first().filter(|(_, lead)| *lead != self.one) {
            let inverse = self.inv(lead);
            left.iter_mut().for_each(|(_, value)| *value = self.mul(*value, inverse));
        }
        Ok(left)
    }
}

/// Integers, without fractions. Results are primitive.
pub struct Exact;

pub fn remove_content(values: &mut [Int]) -> Res<()> {
    let mut content = Int::ZERO;
    for value in values.iter().filter(|value| !value.is_zero()) {
        charge(2)?;
        if content.is_zero() || value.div_exact(&content).is_none() {
            content = content.gcd(value);
        }
        if content.is_one() {
            return Ok(());
        }
    }
    for value in values.iter_mut().filter(|value| !value.is_zero()) {
        charge(1)?;
        *value = value.div_floor(&content);
    }
    Ok(())
}

impl Arithmetic for Exact {
    type Number = Int;

    fn number(&self, n: &Int) -> Int {
        n.clone()
    }

    fn reduce(
        &self,
        (columns, values): (&[u32], &[Int]),
        first: u32,
        reducers: &Reducers<Int>,
        used: &mut Vec<u32>,
    ) -> Res<Entries<Int>> {
        let width = reducers.pivots.len();
        charge(10 + width / 4)?;
        let mut row = vec![Int::ZERO; width];
        columns.iter().zip(values).for_each(|(&column, value)| row[column as usize] = value.clone());
        let mut growth = 0;
        for column in first.max(columns[0]) as usize..width {
            let Some(pivot) = reducers.pivots[column].as_ref().filter(|_| !row[column].is_zero()) else { continue };
            used.push(column as u32);
            let own = &reducers.polys[pivot.source];
            let value = std::mem::take(&mut row[column]);
            if value.bits() > crate::algebra::number::int::MAX_BITS / 16 {
                return Err(crate::budget::Stop::TooLarge);
            }
            reserve(width * value.words() * 8)?;
            let common = &value.gcd(&own[0]) * &Int::from(i64::from(own[0].sign()));
            let (scale, factor) = (own[0].div_floor(&common), -&value.div_floor(&common));
            if !scale.is_one() {
                charge(width / 8)?;
                for entry in row.iter_mut().filter(|entry| !entry.is_zero()) {
                    charge(1)?;
                    *entry *= &scale;
                }
                growth += scale.bits();
            }
            for (&target, c) in pivot.columns[1..].iter().zip(&own[1..]) {
                charge(1)?;
                row[target as usize].add_product(&factor, c);
            }
            if growth > 512.max(value.bits() / 2) {
                remove_content(&mut row)?;
                growth = 0;
            }
        }
        remove_content(&mut row)?;
        Ok((0..).zip(row).filter(|(_, value)| !value.is_zero()).collect())
    }
}

/// Extends the coefficients of the inputs, and of the steps that an interrupted call got through, by all further
/// steps. False if a result has other terms than it had when it was learnt: one of the two primes is unlucky.
pub fn replay<A: Arithmetic>(
    arithmetic: &A,
    rounds: &[Round],
    inputs: usize,
    polys: &mut Coefficients<A::Number>,
) -> Res<bool> {
    let mut source = inputs;
    for round in rounds {
        if source + round.steps.len() <= polys.len() {
            source += round.steps.len();
            continue;
        }
        charge(round.width / 4 + round.pivots.len())?;
        let mut pivots = vec![None; round.width];
        for pivot in &round.pivots {
            pivots[pivot.columns[0] as usize] = Some(pivot.clone());
        }
        for step in &round.steps {
            if source == polys.len() {
                let MacaulayRow { source: own, columns } = &step.row;
                let first = columns[0] + u32::from(step.keeps_lead);
                let reducers = Reducers { pivots: &pivots, polys };
                let entries = arithmetic.reduce((columns, &polys[*own]), first, &reducers, &mut vec![])?;
                let Some(values) = spread(entries, &step.result) else { return Ok(false) };
                polys.push(values);
            }
            pivots[step.result[0] as usize] = Some(MacaulayRow { source, columns: step.result.clone() });
            source += 1;
        }
    }
    Ok(true)
}

/// A value for each of the columns, if the entries start with the first and need no others.
fn spread<Number: Default>(entries: Entries<Number>, columns: &[u32]) -> Option<Vec<Number>> {
    let mut entries = entries.into_iter().peekable();
    entries.peek().filter(|(column, _)| *column == columns[0])?;
    let mut value_at = |column: &u32| entries.next_if(|(own, _)| own == column).unwrap_or_default();
    let values = columns.iter().map(|column| value_at(column).1).collect();
    entries.next().is_none().then_some(values)
}
