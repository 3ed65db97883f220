//! Monomials of fixed width, in the graded reverse lexicographic order.

use std::cmp::Ordering;

/// With this many variables, a monomial and its degree take 48 bytes.
pub const MAX_VARIABLES: usize = 47;
/// Up to this degree of a basis, the least common multiple of two leading monomials fits a byte.
pub const MAX_DEGREE: u32 = 127;

/// The exponents, from the smallest variable on, and last their sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Power([u8; MAX_VARIABLES + 1]);

impl Power {
    pub const ONE: Power = Power([0; MAX_VARIABLES + 1]);

    pub fn of(index: usize, exponent: u8) -> Power {
        let mut power = Power::ONE;
        (power.0[index], power.0[MAX_VARIABLES]) = (exponent, exponent);
        power
    }

    pub fn degree(&self) -> u32 {
        self.0[MAX_VARIABLES].into()
    }

    pub fn exponent(&self, index: usize) -> u32 {
        self.0[index].into()
    }

    pub fn times(&self, other: &Power) -> Power {
        Power(std::array::from_fn(|i| self.0[i].wrapping_add(other.0[i])))
    }

    pub fn over(&self, divisor: &Power) -> Power {
        Power(std::array::from_fn(|i| self.0[i].wrapping_sub(divisor.0[i])))
    }

    pub fn divides(&self, other: &Power) -> bool {
        self.0.iter().zip(&other.0).fold(0, |excess, (a, b)| excess | a.saturating_sub(*b)) == 0
    }

    pub fn lcm(&self, other: &Power) -> Power {
        let mut lcm = Power(std::array::from_fn(|i| self.0[i].max(other.0[i])));
        lcm.0[MAX_VARIABLES] = lcm.0[..MAX_VARIABLES].iter().fold(0, |sum, e| sum.wrapping_add(*e));
        lcm
    }
}

impl Ord for Power {
    fn cmp(&self, other: &Power) -> Ordering {
        self.degree().cmp(&other.degree()).then_with(|| other.0.cmp(&self.0))
    }
}

impl PartialOrd for Power {
    fn partial_cmp(&self, other: &Power) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
