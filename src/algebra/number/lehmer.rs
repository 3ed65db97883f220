//! Lehmer's gcd (Knuth, Algorithm 4.5.2 L): the leading words alone decide most of Euclid's quotients,
//! so many steps are applied to the long numbers in one pass.

use crate::budget::count_ticks;
use num_bigint::BigUint;

#[inline]
pub fn gcd_words(a: u64, b: u64) -> u64 {
    let (mut a, mut b) = (a.min(b), a.max(b));
    if a <= 1 {
        return if a == 0 { b } else { 1 };
    }
    b %= a;
    if b == 0 {
        return a;
    }
    let common_twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << common_twos
}

pub fn gcd(a: &BigUint, b: &BigUint) -> BigUint {
    let (mut large, mut small) = (a.max(b).to_u64_digits(), a.min(b).to_u64_digits());
    while small.len() > 1 {
        count_ticks(20 + large.len() / 2);
        match cofactors(&large, &small) {
            Some(matrix) => combine(&mut large, &mut small, matrix),
            None => {
                let remainder = from_words(&large) % from_words(&small);
                large = std::mem::replace(&mut small, remainder.to_u64_digits());
            }
        }
    }
    let Some(&word) = small.first() else { return from_words(&large) };
    let remainder = (from_words(&large) % word).iter_u64_digits().next().unwrap_or(0);
    gcd_words(word, remainder).into()
}

/// The matrix of the Euclidean steps that the top 62 bits make certain.
fn cofactors(large: &[u64], small: &[u64]) -> Option<[i64; 4]> {
    let top = large.len() - 1;
    let shift = 66 - large[top].leading_zeros();
    let head = |words: &[u64]| {
        let word = |i: usize| u128::from(words.get(i).copied().unwrap_or(0));
        ((word(top) << 64 | word(top - 1)) >> shift) as i64
    };
    let (mut x, mut y) = (head(large), head(small));
    let [mut a, mut b, mut c, mut d] = [1i64, 0, 0, 1];
    while y + c != 0 && y + d != 0 {
        let quotient = (x + a) / (y + c);
        if quotient != (x + b) / (y + d) {
            break;
        }
        (a, c) = (c, a - quotient * c);
        (b, d) = (d, b - quotient * d);
        (x, y) = (y, x - quotient * y);
    }
    (b != 0).then_some([a, b, c, d])
}

fn combine(large: &mut Vec<u64>, small: &mut Vec<u64>, matrix: [i64; 4]) {
    let [a, b, c, d] = matrix.map(i128::from);
    small.resize(large.len(), 0);
    let (mut first, mut second) = (0i128, 0i128);
    for (x, y) in large.iter_mut().zip(small.iter_mut()) {
        first += a * i128::from(*x) + b * i128::from(*y);
        second += c * i128::from(*x) + d * i128::from(*y);
        (*x, *y) = (first as u64, second as u64);
        first >>= 64;
        second >>= 64;
    }
    for words in [large, small] {
        while words.last() == Some(&0) {
            words.pop();
        }
    }
}

fn from_words(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}
