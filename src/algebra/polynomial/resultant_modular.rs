//! Collins's modular resultant: evaluate on a grid modulo large primes, take univariate resultants,
//! interpolate, and combine the primes up to a proven bound on the coefficients.

use super::modular::Field;
use super::{Monomial, Poly, Var};
use crate::algebra::number::Int;
use crate::budget::{Res, charge, reserve};

/// The modular resultant evaluates at no more points than this.
const MAX_GRID: usize = 1 << 22;

pub struct Plan<'a> {
    polys: [&'a Poly; 2],
    main: Var,
    /// The other variables, outermost first, each with its number of grid points.
    axes: Vec<(Var, usize)>,
    grid: usize,
    primes: usize,
}

impl<'a> Plan<'a> {
    pub fn new(a: &'a Poly, b: &'a Poly, main: Var) -> Option<Plan<'a>> {
        let (m, n) = (a.degree(main) as usize, b.degree(main) as usize);
        let vars = Poly::vars_of([a, b]).into_iter().rev().filter(|&var| var != main);
        let points = |var: Var| {
            let joint =
                |p: &Poly| p.terms().iter().map(|t| t.0.degree(var) + t.0.degree(main)).max().unwrap_or(0) as usize;
            let by_degrees = n * a.degree(var) as usize + m * b.degree(var) as usize;
            1 + by_degrees.min(n * joint(a) + m * joint(b) - m * n)
        };
        let axes: Vec<_> = vars.map(|var| (var, points(var))).collect();
        let grid =
            axes.iter().try_fold(1usize, |size, axis| size.checked_mul(axis.1).filter(|&size| size <= MAX_GRID))?;
        let bits = n as u64 * a.norm_bits() + m as u64 * b.norm_bits() + 2;
        let fits = axes.iter().all(|axis| axis.1 <= super::monomial::MAX_DEGREE as usize)
            && bits < crate::algebra::number::int::MAX_BITS;
        fits.then_some(Plan { polys: [a, b], main, axes, grid, primes: bits as usize / 61 + 1 })
    }

    fn point_cost(&self) -> usize {
        let [m, n] = self.polys.map(|poly| poly.degree(self.main) as usize);
        8 + m * (m + n) / 8 + 2 * n
    }

    pub fn cost(&self) -> u64 {
        let interpolation: usize = self.axes.iter().map(|axis| axis.1 / 5).sum();
        (self.primes as u64)
            .saturating_mul(200 + (self.grid * (self.point_cost() + interpolation + self.primes)) as u64)
    }

    pub fn run(&self) -> Res<Poly> {
        reserve(self.grid * (40 + self.primes))?;
        let (mut values, mut modulus) = (vec![Int::ZERO; self.grid], Int::ONE);
        for field in (0..self.primes).map(Field::large) {
            let mut fractions = Vec::with_capacity(self.grid);
            self.evaluate(&field, 0, [&self.tensor(&field, 0), &self.tensor(&field, 1)], &mut fractions)?;
            let mut residues = divide_all(&field, &fractions);
            let mut stride = self.grid;
            for &(_, points) in &self.axes {
                stride /= points;
                interpolate(&field, &mut residues, points, stride)?;
            }
            field.chinese_remainder(&mut values, &mut modulus, &residues)?;
        }
        let terms = values.into_iter().enumerate().rev().filter(|(_, c)| !c.is_zero()).map(|(index, c)| {
            let mut stride = self.grid;
            let powers = self.axes.iter().map(|&(var, points)| {
                stride /= points;
                (var, (index / stride % points) as u32)
            });
            (Monomial::from_descending(powers), c)
        });
        Ok(Poly::from_sorted(terms.collect()))
    }

    /// All coefficients of one polynomial in row-major order, the main variable innermost.
    fn tensor(&self, field: &Field, which: usize) -> Vec<u64> {
        let poly = self.polys[which];
        let vars = || self.axes.iter().map(|axis| axis.0).chain([self.main]);
        let mut tensor = vec![0; vars().map(|var| poly.degree(var) as usize + 1).product()];
        for (monomial, coefficient) in poly.terms() {
            let index = vars().fold(0, |i, var| i * (poly.degree(var) as usize + 1) + monomial.degree(var) as usize);
            tensor[index] = field.embed_int(coefficient);
        }
        tensor
    }

    fn evaluate(&self, field: &Field, axis: usize, tensors: [&[u64]; 2], out: &mut Vec<(u64, u64)>) -> Res<()> {
        let Some(&(var, points)) = self.axes.get(axis) else {
            charge(self.point_cost())?;
            out.push(formal_resultant(field, tensors[0].to_vec(), tensors[1].to_vec()));
            return Ok(());
        };
        let mut slices = [0, 1].map(|i| vec![0; tensors[i].len() / (self.polys[i].degree(var) as usize + 1)]);
        for point in 0..points {
            let point = field.embed(point as u64);
            for (slice, tensor) in slices.iter_mut().zip(tensors) {
                charge(tensor.len() / 5)?;
                slice.fill(0);
                for layer in tensor.chunks(slice.len()).rev() {
                    slice.iter_mut().zip(layer).for_each(|(sum, &c)| *sum = field.add(field.mul(*sum, point), c));
                }
            }
            self.evaluate(field, axis + 1, [&slices[0], &slices[1]], out)?;
        }
        Ok(())
    }
}

/// The Sylvester determinant for the given lengths, even where leading coefficients vanish, as a fraction.
fn formal_resultant(field: &Field, mut a: Vec<u64>, mut b: Vec<u64>) -> (u64, u64) {
    let (mut num, mut den) = (field.one, field.one);
    loop {
        let (m, n) = (a.len() - 1, b.len() - 1);
        if m == 0 || n == 0 {
            let power = if m == 0 { field.pow(a[0], n as u64) } else { field.pow(b[0], m as u64) };
            return (field.mul(num, power), den);
        }
        if b[n] == 0 {
            num = field.mul(num, a[m]);
            b.pop();
        } else if m < n {
            num = if m * n % 2 == 1 { field.neg(num) } else { num };
            std::mem::swap(&mut a, &mut b);
        } else {
            num = if n % 2 == 1 { field.neg(num) } else { num };
            den = field.mul(den, field.pow(b[n], n as u64 - 1));
            field.cancel_top(&mut a, &b);
        }
    }
}

/// Evaluates many fractions with one inversion.
fn divide_all(field: &Field, fractions: &[(u64, u64)]) -> Vec<u64> {
    let mut product = field.one;
    let mut values = Vec::with_capacity(fractions.len());
    for &(num, den) in fractions {
        values.push(field.mul(num, product));
        product = field.mul(product, den);
    }
    let mut inverse = field.inv(product);
    for (value, &(_, den)) in values.iter_mut().zip(fractions).rev() {
        *value = field.mul(*value, inverse);
        inverse = field.mul(inverse, den);
    }
    values
}

/// Newton interpolation at 0, 1, 2, … along one axis, in place.
fn interpolate(field: &Field, values: &mut [u64], points: usize, stride: usize) -> Res<()> {
    let nodes: Vec<u64> = (0..points).map(|i| field.embed(i as u64)).collect();
    let mut factorials = vec![(field.one, field.one)];
    (1..points).for_each(|i| factorials.push((field.one, field.mul(factorials[i - 1].1, nodes[i]))));
    let inverse_factorials = divide_all(field, &factorials);
    let mut line = vec![0; points];
    for block in values.chunks_mut(points * stride) {
        for offset in 0..stride {
            charge(points * (points + 8) / 8)?;
            (0..points).for_each(|i| line[i] = block[offset + i * stride]);
            for k in 1..points {
                (k..points).rev().for_each(|i| line[i] = field.sub(line[i], line[i - 1]));
            }
            line.iter_mut().zip(&inverse_factorials).for_each(|(c, &inverse)| *c = field.mul(*c, inverse));
            let top = line.iter().rposition(|&c| c != 0).unwrap_or(0);
            for k in (1..top).rev() {
                (k..top).for_each(|i| line[i] = field.sub(line[i], field.mul(line[i + 1], nodes[k])));
            }
            (0..points).for_each(|i| block[offset + i * stride] = line[i]);
        }
    }
    Ok(())
}
