//! From a symmetric rational matrix `Q` and polynomials `b` to the squares whose sum is `bᵀ·Q·b`.

use super::certificate::Square;
use crate::algebra::numeric::exact::{cleared, log2, power_of_two};
use crate::algebra::{Int, Matrix, Poly, Rational};
use crate::budget::{Res, charge};

/// A Gram matrix is decomposed exactly at once up to the first size, and up to the second if nothing else works.
const SMALL_GRAM: usize = 6;
const MAX_EXACT_GRAM: usize = 60;

pub type Gram = Vec<Vec<Rational>>;

pub enum Definiteness {
    Semidefinite(Vec<Square>),
    /// A vector at which the form is negative.
    Indefinite(Vec<Rational>),
}

pub fn combination(coefficients: &[Int], basis: &[Poly]) -> Poly {
    let used = coefficients.iter().zip(basis).filter(|(factor, _)| !factor.is_zero());
    let terms =
        used.flat_map(|(factor, poly)| poly.terms().iter().map(move |(monomial, c)| (monomial.clone(), c * factor)));
    Poly::from_terms(terms.collect())
}

/// The exact `L·D·Lᵀ` decomposition, which completes one square after another. It reads the upper triangle.
pub fn decompose(mut gram: Gram, basis: &[Poly]) -> Res<Definiteness> {
    let (size, mut squares) = (gram.len(), Vec::new());
    for k in 0..size {
        let pivot = gram[k][k].clone();
        if pivot.sign() <= 0 {
            if pivot.sign() < 0 || gram[k][k..].iter().any(|entry| !entry.is_zero()) {
                return Ok(Definiteness::Indefinite(negative_direction(&gram, k)));
            }
            continue;
        }
        let ratios: Vec<Rational> = gram[k][k..].iter().map(|entry| entry / &pivot).collect();
        let (done, later) = gram.split_at_mut(k + 1);
        for ((i, row), ratio) in (k + 1..).zip(later).zip(&ratios[1..]).filter(|(_, ratio)| !ratio.is_zero()) {
            charge(8 * (size - i))?;
            for (entry, above) in row[i..].iter_mut().zip(&done[k][i..]) {
                *entry = &*entry - &(ratio * above);
            }
        }
        let (coefficients, scale) = cleared(&ratios);
        squares
            .push(Square { weight: &pivot / &(&scale * &scale).into(), root: combination(&coefficients, &basis[k..]) });
    }
    Ok(Definiteness::Semidefinite(squares))
}

/// For a decomposition that has failed at row `k`: makes the rest negative, and the squares before it zero.
fn negative_direction(gram: &Gram, k: usize) -> Vec<Rational> {
    let mut vector = vec![Rational::ZERO; gram.len()];
    vector[k] = Rational::ONE;
    if let Some(j) = (k..gram.len()).find(|&j| !gram[k][j].is_zero()).filter(|&j| j > k) {
        vector[j] = Rational::ONE;
        vector[k] = -&(&(&gram[j][j].abs() + &Rational::ONE) / &gram[k][j]);
    }
    for i in (0..k).rev().filter(|&i| !gram[i][i].is_zero()) {
        let later = (i + 1..gram.len()).fold(Rational::ZERO, |sum, j| &sum + &(&gram[i][j] * &vector[j]));
        vector[i] = -&(&later / &gram[i][i]);
    }
    vector
}

/// A Gram matrix whose diagonal is brought near 1 by powers of two.
pub struct Balanced {
    gram: Gram,
    basis: Vec<Poly>,
    /// The form is this times `bᵀ·Q·b`.
    unit: Rational,
    approximate: Matrix,
}

impl Balanced {
    /// `None` if floating point shows that the matrix is not semidefinite.
    pub fn new(mut gram: Gram, basis: &[Poly]) -> Res<Option<Balanced>> {
        let size = gram.len();
        charge(10 * size * size)?;
        let half_log =
            |entry: &Rational| if entry.is_zero() { 0 } else { ((log2(entry.num()) - log2(entry.den())) / 2.0) as i64 };
        let shifts: Vec<i64> = (0..size).map(|i| half_log(&gram[i][i])).collect();
        for (row, own) in gram.iter_mut().zip(&shifts) {
            for (entry, other) in row.iter_mut().zip(&shifts) {
                *entry = &*entry * &power_of_two(-own - other);
            }
        }
        let approximate = Matrix::from_fn(size, |i, j| gram[i][j].to_f64());
        if approximate.plus(1e-11, &Matrix::identity(size)).cholesky()?.is_none() {
            return Ok(None);
        }
        let least = shifts.iter().copied().min().unwrap_or(0);
        let basis =
            basis.iter().zip(&shifts).map(|(poly, shift)| poly.scale(power_of_two(shift - least).num())).collect();
        Ok(Some(Balanced { gram, basis, unit: power_of_two(2 * least), approximate }))
    }

    pub fn squares(self) -> Res<Option<Vec<Square>>> {
        let size = self.gram.len();
        let mut squares = if size > SMALL_GRAM { self.by_rounded_factor()? } else { None };
        if squares.is_none()
            && size <= MAX_EXACT_GRAM
            && let Definiteness::Semidefinite(exact) = decompose(self.gram, &self.basis)?
        {
            squares = Some(exact);
        }
        squares.iter_mut().flatten().for_each(|square| square.weight = &square.weight * &self.unit);
        Ok(squares)
    }

    /// A rounded Cholesky factor of `Q - margin·I` leaves a diagonally dominant rest, which is a sum of squares of one or
    /// two terms. Unlike those of `decompose`, the numbers stay short (Magron and Safey El Din, 2018).
    fn by_rounded_factor(&self) -> Res<Option<Vec<Square>>> {
        let size = self.gram.len();
        for margin_bits in [8, 16, 24, 32, 38] {
            let shifted = self.approximate.plus(-(0.5f64).powi(margin_bits), &Matrix::identity(size));
            let Some(factor) = shifted.cholesky()? else { continue };
            let bits = margin_bits + 2 * size.ilog2() as i32 + 4;
            let rounded = |i: usize, k: usize| Int::from((factor.lower()[(i, k)] * 2f64.powi(bits)).round() as i128);
            let columns: Vec<Vec<Int>> = (0..size).map(|k| (0..size).map(|i| rounded(i, k)).collect()).collect();
            return self.with_dominant_rest(&columns, power_of_two(-2 * i64::from(bits)));
        }
        Ok(None)
    }

    fn with_dominant_rest(&self, columns: &[Vec<Int>], weight: Rational) -> Res<Option<Vec<Square>>> {
        let square = |column: &Vec<Int>| Square { weight: weight.clone(), root: combination(column, &self.basis) };
        let mut squares: Vec<Square> = columns.iter().map(square).collect();
        let mut diagonal = vec![Rational::ZERO; columns.len()];
        for (i, j) in (0..columns.len()).flat_map(|j| (0..=j).map(move |i| (i, j))) {
            charge(20 + i)?;
            let mut product = Int::ZERO;
            columns[..=i].iter().for_each(|column| product.add_product(&column[i], &column[j]));
            let rest = &self.gram[i][j] - &(&weight * &product.into());
            if i == j {
                diagonal[i] = &diagonal[i] + &rest;
            } else if !rest.is_zero() {
                let root = self.basis[i].add(&self.basis[j].scale(&Int::from(i64::from(rest.sign()))));
                for k in [i, j] {
                    diagonal[k] = &diagonal[k] - &rest.abs();
                }
                squares.push(Square { weight: rest.abs(), root });
            }
        }
        if diagonal.iter().any(|entry| entry.sign() < 0) {
            return Ok(None);
        }
        squares
            .extend(diagonal.into_iter().zip(&self.basis).map(|(weight, root)| Square { weight, root: root.clone() }));
        Ok(Some(squares))
    }
}
