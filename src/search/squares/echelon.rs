//! Exact Gaussian elimination on sparse homogeneous equations over the integers.

use crate::algebra::{Int, Rational};
use crate::budget::{Res, Stop, charge};

/// An exact elimination gives up once its coefficients take this many words together.
const MAX_ECHELON_WORDS: usize = 600_000;

/// Non-zero coefficients, in ascending order of columns.
pub type EchelonRow = Vec<(usize, Int)>;

pub struct Echelon {
    /// Each row with the column that it is solved for, which no later row holds.
    solved: Vec<(usize, EchelonRow)>,
    /// The rows in which no pivot was wanted.
    pub rest: Vec<EchelonRow>,
}

fn coefficient(row: &EchelonRow, column: usize) -> Option<&Int> {
    row.binary_search_by_key(&column, |&(own, _)| own).ok().map(|i| &row[i].1)
}

fn words(row: &EchelonRow) -> usize {
    row.iter().map(|(_, value)| value.words()).sum()
}

/// `a·first - b·second`, without a common factor.
fn difference(a: &Int, first: &EchelonRow, b: &Int, second: &EchelonRow) -> Res<EchelonRow> {
    charge(3 * (first.len() + second.len()))?;
    let mut result = EchelonRow::with_capacity(first.len() + second.len());
    let mut firsts = first.iter().peekable();
    for (column, value) in second {
        while let Some((own, value)) = firsts.next_if(|(own, _)| own < column) {
            result.push((*own, a * value));
        }
        let scaled = firsts.next_if(|(own, _)| own == column).map_or(Int::ZERO, |(_, value)| a * value);
        let rest = scaled - &(b * value);
        if !rest.is_zero() {
            result.push((*column, rest));
        }
    }
    result.extend(firsts.map(|(column, value)| (*column, a * value)));
    let content = Int::gcd_of(result.iter().map(|(_, value)| value));
    if !content.is_one() {
        result.iter_mut().for_each(|(_, value)| *value = value.div_floor(&content));
    }
    Ok(result)
}

impl Echelon {
    /// Short rows go first. Each is solved for the column that `pivot` picks. A row in which it picks none must have
    /// none of the columns that it picks elsewhere. `TooLarge` if the rows fill up.
    pub fn new(mut rows: Vec<EchelonRow>, pivot: impl Fn(&EchelonRow) -> Option<usize>) -> Res<Echelon> {
        let (mut solved, mut rest) = (Vec::new(), Vec::new());
        let mut size: usize = rows.iter().map(words).sum();
        while let Some(shortest) = (0..rows.len()).min_by_key(|&i| rows[i].len()) {
            let row = rows.swap_remove(shortest);
            charge(1 + rows.len() / 8 + row.len())?;
            let Some((column, lead)) = pivot(&row).and_then(|column| Some((column, coefficient(&row, column)?))) else {
                rest.extend((!row.is_empty()).then_some(row));
                continue;
            };
            charge(rows.len())?;
            for other in &mut rows {
                if let Some(own) = coefficient(other, column) {
                    let common = lead.gcd(own);
                    let reduced = difference(&lead.div_floor(&common), other, &own.div_floor(&common), &row)?;
                    size = size - words(other) + words(&reduced);
                    *other = reduced;
                    if size > MAX_ECHELON_WORDS {
                        return Err(Stop::TooLarge);
                    }
                }
            }
            solved.push((column, row));
        }
        Ok(Echelon { solved, rest })
    }

    /// Overwrites the values of the pivots, so that the solved rows hold.
    pub fn solve(&self, values: &mut [Rational]) -> Res<()> {
        for (pivot, row) in self.solved.iter().rev() {
            charge(5 * row.len())?;
            let (mut sum, mut lead) = (Rational::ZERO, Rational::ONE);
            for (column, coefficient) in row {
                if column == pivot {
                    lead = coefficient.clone().into();
                } else {
                    sum = &sum - &(&values[*column] * &coefficient.clone().into());
                }
            }
            values[*pivot] = &sum / &lead;
        }
        Ok(())
    }
}
