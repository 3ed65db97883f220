//! Enclosures of an expression's derivatives on an interval, by Taylor series in interval arithmetic.

use crate::algebra::{Interval, Var};
use crate::budget::{Res, charge};
use crate::symbolic::{Expr, Slot, Step, Tape};

/// The coefficients that are left out are zero.
type Series = Vec<Interval>;

pub struct Smooth {
    tape: Tape,
    root: Slot,
}

fn product(a: &[Interval], b: &[Interval], order: usize) -> Series {
    let mut product = vec![Interval::ZERO; (a.len() + b.len() - 1).min(order + 1)];
    for (i, own) in a.iter().enumerate().take(order + 1).filter(|(_, own)| **own != Interval::ZERO) {
        product[i..].iter_mut().zip(b).for_each(|(sum, other)| *sum = sum.add(own.mul(*other)));
    }
    product
}

impl Smooth {
    pub fn new(expr: &Expr, var: Var) -> Res<Smooth> {
        let mut tape = Tape::new(&[var]);
        Ok(Smooth { root: tape.add(expr)?, tape })
    }

    pub fn enclose(&self, x: Interval) -> Interval {
        let mut ranges = vec![x];
        self.tape.enclose(&mut ranges);
        ranges[self.root]
    }

    /// For each `k`, holds the `k`-th derivative over `k!` at every point of `x`. `None` unless it is shown to be smooth.
    pub fn series(&self, x: Interval, order: usize) -> Res<Option<Series>> {
        let mut all: Vec<Series> = Vec::with_capacity(self.tape.steps.len());
        for step in &self.tape.steps {
            charge(5 + order)?;
            let series = match *step {
                Step::Variable => vec![x, Interval::ONE],
                Step::Constant(range) if !range.is_empty() => vec![range],
                Step::Sum(ref terms, constant) => {
                    charge(terms.len() * order / 2)?;
                    let mut sum = vec![constant];
                    for &(arg, weight) in terms {
                        sum.resize(sum.len().max(all[arg].len()), Interval::ZERO);
                        sum.iter_mut().zip(&all[arg]).for_each(|(sum, own)| *sum = sum.add(own.mul(weight)));
                    }
                    sum
                }
                Step::Product(a, b) => {
                    charge(all[a].len() * all[b].len() / 3)?;
                    product(&all[a], &all[b], order)
                }
                Step::Curve(curve, a) if curve.is_smooth_on(all[a][0]) => {
                    let (outer, inner) = (curve.taylor(all[a][0], order), &all[a][1..]);
                    let last =
                        outer.iter().rposition(|own| *own != Interval::ZERO).filter(|_| !inner.is_empty()).unwrap_or(0);
                    charge(last * last * inner.len().min(order / 2) / 3)?;
                    // Horner's rule in the inner series less its constant, which has one factor of the step to spare.
                    (0..last).rev().fold(vec![outer[last]], |rest, k| {
                        [vec![outer[k]], product(inner, &rest, order - k - 1)].concat()
                    })
                }
                _ => return Ok(None),
            };
            all.push(series[..series.len().min(order + 1)].to_vec());
        }
        let mut series = all.swap_remove(self.root);
        series.resize(order + 1, Interval::ZERO);
        Ok(Some(series))
    }

    /// As `series`, tightened by Taylor's theorem around the middle.
    pub fn derivatives(&self, x: Interval, order: usize) -> Res<Option<Series>> {
        let middle = Interval::point(x.middle());
        let Some(mut ranges) = self.series(x, order)? else { return Ok(None) };
        let Some(mut shifted) = self.series(middle, order)? else { return Ok(None) };
        charge(order * order)?;
        shifted[order] = ranges[order];
        let step = x.sub(middle);
        for k in 0..order {
            let mut binomial = Interval::ONE;
            let mut sum = shifted[k];
            for (i, coefficient) in shifted.iter().enumerate().take(order + 1).skip(k + 1) {
                binomial = binomial.mul(Interval::point(i as f64)).mul(Interval::point((i - k) as f64).recip());
                sum = sum.add(coefficient.mul(binomial).mul(step.pow((i - k) as u32)));
            }
            ranges[k] = ranges[k].meet(sum);
        }
        Ok(Some(ranges))
    }
}
