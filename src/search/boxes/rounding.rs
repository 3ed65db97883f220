//! Plain floating point with a bound on its error, for the long computations of the Taylor and Bernstein forms.
//!
//! Their results are sums of products of the inputs. If no product passes more than `k` roundings, the error is below
//! `k·EPSILON` times the same computation on absolute values (Higham, "Accuracy and Stability of Numerical Algorithms",
//! chapter 3). That needs the absolute values to stay clear of overflow and underflow, which `stays_in_range` sees to.

use crate::algebra::{Poly, Rational};

/// The coefficients and the monomials may span this many binary orders of magnitude. Together with the binomial
/// coefficients of the largest degree, that is well within the range of `f64`.
const COEFFICIENT_ORDERS: u64 = 250;
const MONOMIAL_ORDERS: u32 = 600;
const MAX_DEGREE: u32 = 40;

/// Coordinates below this share of a range are moved to zero or away from it, which saves orders of magnitude.
pub const NEGLIGIBLE: f64 = 1e-15;

/// A number, and what its computation gives on absolute values.
#[derive(Clone, Copy, Default)]
pub struct Tracked {
    pub value: f64,
    pub size: f64,
}

impl Tracked {
    #[inline]
    pub fn times(self, factor: f64) -> Tracked {
        Tracked { value: self.value * factor, size: self.size * factor.abs() }
    }

    #[inline]
    pub fn add(&mut self, other: Tracked) {
        self.value += other.value;
        self.size += other.size;
    }
}

/// The coefficients, all divided by one power of two, unless the polynomial is past the limits.
pub fn coefficients(poly: &Poly) -> Option<Vec<Tracked>> {
    let largest = poly.coefficient_bits();
    let is_too_small = poly.terms().iter().any(|(_, coefficient)| coefficient.bits() + COEFFICIENT_ORDERS < largest);
    if is_too_small || poly.total_degree() > MAX_DEGREE {
        return None;
    }
    let values = poly.terms().iter().map(|(_, coefficient)| Rational::dyadic(coefficient, largest).to_f64());
    Some(values.map(|value| Tracked { value, size: value.abs() }).collect())
}

/// The relative error of a change of basis and of `sums` more additions, with a factor of two to spare. It covers the
/// conversion of the coefficients and the few operations that apply the bound.
pub fn error_share(poly: &Poly, sums: usize) -> f64 {
    let degrees: usize = poly.degrees().iter().map(|&(_, degree)| degree as usize).sum();
    (8 * degrees + sums + 32) as f64 * f64::EPSILON
}

/// Whether all monomials stay in range, if each variable of the given degree stands for either of two numbers.
pub fn stays_in_range(total_degree: u32, variables: impl Iterator<Item = (u32, [f64; 2])>) -> bool {
    let orders = |x: f64| if x == 0.0 { 0 } else { ((x.abs().to_bits() >> 52) as u32).abs_diff(1023) + 1 };
    let (mut sum, mut largest) = (0, 0);
    for (degree, [first, second]) in variables {
        let own = orders(first).max(orders(second));
        sum += degree * own;
        largest = largest.max(own);
    }
    sum.min(total_degree * largest) <= MONOMIAL_ORDERS
}
