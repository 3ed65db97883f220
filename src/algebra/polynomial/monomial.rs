//! Products of powers of variables.

use smallvec::SmallVec;
use std::cmp::Reverse;

pub type Var = u32;

/// No variable may have a higher exponent than this.
pub const MAX_DEGREE: u32 = 20_000;

/// One word a power, the variable above its exponent, highest variable first. Comparing the words in
/// order is then the lexicographic order of monomials.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Monomial(SmallVec<[u64; 3]>);

fn word(var: Var, exponent: u32) -> u64 {
    u64::from(var) << 32 | u64::from(exponent)
}

impl Monomial {
    pub fn one() -> Monomial {
        Monomial::default()
    }

    pub fn power(var: Var, exponent: u32) -> Monomial {
        Monomial::from_descending([(var, exponent)])
    }

    pub fn from_descending(powers: impl IntoIterator<Item = (Var, u32)>) -> Monomial {
        Monomial(powers.into_iter().filter(|power| power.1 > 0).map(|(var, exponent)| word(var, exponent)).collect())
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn powers(&self) -> impl DoubleEndedIterator<Item = (Var, u32)> + ExactSizeIterator + '_ {
        self.0.iter().map(|&word| ((word >> 32) as Var, word as u32))
    }

    pub fn degree(&self, var: Var) -> u32 {
        self.0.binary_search_by_key(&Reverse(var), |&word| Reverse((word >> 32) as Var)).map_or(0, |i| self.0[i] as u32)
    }

    pub fn total_degree(&self) -> u32 {
        self.powers().fold(0, |sum, power| sum.saturating_add(power.1))
    }

    /// The variable, if the monomial is nothing else.
    pub fn as_var(&self) -> Option<Var> {
        self.powers().next().filter(|power| power.1 == 1 && self.0.len() == 1).map(|power| power.0)
    }

    pub fn without(&self, var: Var) -> Monomial {
        Monomial::from_descending(self.powers().filter(|power| power.0 != var))
    }

    pub fn times(&self, other: &Monomial) -> Monomial {
        let (mut left, mut right) = (&self.0[..], &other.0[..]);
        let mut words = SmallVec::new();
        while let (Some(&a), Some(&b)) = (left.first(), right.first()) {
            words.push(if a >> 32 == b >> 32 { a + u64::from(b as u32) } else { a.max(b) });
            left = &left[usize::from(a >> 32 >= b >> 32)..];
            right = &right[usize::from(b >> 32 >= a >> 32)..];
        }
        words.extend_from_slice(left);
        words.extend_from_slice(right);
        Monomial(words)
    }

    pub fn over(&self, divisor: &Monomial) -> Option<Monomial> {
        let divides = divisor.powers().all(|(var, exponent)| self.degree(var) >= exponent);
        divides.then(|| {
            Monomial::from_descending(self.powers().map(|(var, exponent)| (var, exponent - divisor.degree(var))))
        })
    }

    pub fn gcd(&self, other: &Monomial) -> Monomial {
        Monomial::from_descending(self.powers().map(|(var, exponent)| (var, exponent.min(other.degree(var)))))
    }
}
