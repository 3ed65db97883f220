//! Arithmetic modulo an odd prime below 2^62, in Montgomery form, and polynomials over it.

use super::Dense;
use crate::algebra::number::{Int, Random};
use crate::budget::{Res, charge, count_ticks};
use std::cell::RefCell;

#[derive(Clone, Copy)]
pub struct Field {
    pub prime: u64,
    /// `1 / prime` modulo 2^64.
    inverse: u64,
    /// 2^128 modulo the prime.
    radix_squared: u64,
    pub one: u64,
}

/// Coefficients from the constant one up, without leading zeros.
pub type Residues = Vec<u64>;

impl Field {
    /// Each of the large primes is above two to this.
    pub const LARGE_BITS: f64 = 61.9;

    pub fn new(prime: u64) -> Field {
        let inverse = (0..5).fold(prime, |x, _| x.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(x))));
        let one = (1u128 << 64) % u128::from(prime);
        Field { prime, inverse, radix_squared: (one * one % u128::from(prime)) as u64, one: one as u64 }
    }

    /// The `index`-th prime below 2^62.
    pub fn large(index: usize) -> Field {
        thread_local!(static FOUND: RefCell<Vec<Field>> = const { RefCell::new(Vec::new()) });
        FOUND.with_borrow_mut(|found| {
            let mut candidate = found.last().map_or((1 << 62) - 55, |field| field.prime);
            while found.len() <= index {
                candidate -= 2;
                found.extend(Some(Field::new(candidate)).filter(Field::is_prime));
            }
            found[index]
        })
    }

    pub fn small() -> impl Iterator<Item = Field> {
        (3u64..).step_by(2).filter(|n| (3..=n.isqrt()).all(|d| n % d != 0)).map(Field::new)
    }

    /// Miller-Rabin, with bases that decide every 64-bit number.
    fn is_prime(&self) -> bool {
        const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
        let twos = (self.prime - 1).trailing_zeros();
        BASES.iter().all(|&base| !self.prime.is_multiple_of(base))
            && BASES.iter().all(|&base| {
                let start = self.pow(self.embed(base), (self.prime - 1) >> twos);
                let mut squares = std::iter::successors(Some(start), |&x| Some(self.mul(x, x))).take(twos as usize);
                start == self.one || squares.any(|x| x == self.neg(self.one))
            })
    }

    /// The element that a product of two, or a sum from `accumulate`, stands for.
    #[inline]
    pub fn reduce(&self, wide: u128) -> u64 {
        let multiple = u128::from((wide as u64).wrapping_mul(self.inverse)) * u128::from(self.prime);
        self.sub((wide >> 64) as u64, (multiple >> 64) as u64)
    }

    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b))
    }

    /// `a·b + c·d` with one reduction.
    #[inline]
    pub fn dot(&self, a: u64, b: u64, c: u64, d: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b) + u128::from(c) * u128::from(d))
    }

    /// Adds a product to a sum that is reduced only at the end.
    #[inline]
    pub fn accumulate(&self, sum: &mut u128, a: u64, b: u64) {
        let wide = *sum + u128::from(a) * u128::from(b);
        let high = (wide >> 64) as u64;
        *sum = u128::from(high.min(high.wrapping_sub(self.prime))) << 64 | u128::from(wide as u64);
    }

    /// One factor of each pair may be any word.
    #[inline]
    pub fn sum_of_products(&self, pairs: impl Iterator<Item = (u64, u64)>) -> u64 {
        let (mut sum, mut carries) = (0u128, 0u64);
        for (a, b) in pairs {
            let (next, carry) = sum.overflowing_add(u128::from(a) * u128::from(b));
            (sum, carries) = (next, carries + u64::from(carry));
        }
        let high = self.add(self.embed(carries), self.mul((sum >> 64) as u64, self.one));
        self.add(high, self.reduce(u128::from(sum as u64)))
    }

    /// As far as the shorter one goes.
    #[inline]
    pub fn inner_product(&self, a: &[u64], b: &[u64]) -> u64 {
        self.sum_of_products(a.iter().copied().zip(b.iter().copied()))
    }

    /// The inner product of one list with the other, of the same length, reversed.
    #[inline]
    pub fn convolve(&self, a: &[u64], b: &[u64]) -> u64 {
        self.sum_of_products(a.iter().copied().zip(b.iter().rev().copied()))
    }

    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.prime))
    }

    #[inline]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        a.wrapping_sub(b).min(a.wrapping_sub(b).wrapping_add(self.prime))
    }

    pub fn neg(&self, a: u64) -> u64 {
        self.sub(0, a)
    }

    pub fn pow(&self, base: u64, exponent: u64) -> u64 {
        (0..64 - exponent.leading_zeros()).rev().fold(self.one, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, base) } else { square }
        })
    }

    pub fn inv(&self, a: u64) -> u64 {
        self.pow(a, self.prime - 2)
    }

    pub fn embed(&self, n: u64) -> u64 {
        self.mul(n, self.radix_squared)
    }

    pub fn embed_int(&self, n: &Int) -> u64 {
        let Int::Big(big) = n else { return self.embed(n.residue(self.prime)) };
        count_ticks(1 + n.words() / 3);
        let size = big.iter_u64_digits().rev().fold(0, |high, word| self.add(self.embed(high), self.embed(word)));
        if n.sign() < 0 { self.neg(size) } else { size }
    }

    /// The residue nearest to zero.
    pub fn lift(&self, a: u64) -> Int {
        let n = self.reduce(a.into());
        Int::from(if n > self.prime / 2 { n as i64 - self.prime as i64 } else { n as i64 })
    }

    pub fn image(&self, poly: &Dense) -> Residues {
        let words = poly.coefficients().iter().map(Int::words).max().unwrap_or(0);
        if words < 4 {
            return trimmed(poly.coefficients().iter().map(|c| self.embed_int(c)).collect());
        }
        count_ticks(poly.coefficients().len() * (1 + words / 12));
        let places: Vec<u64> =
            std::iter::successors(Some(self.radix_squared), |&place| Some(self.embed(place))).take(words).collect();
        let embed = |c: &Int| {
            let size = self.sum_of_products(c.big().iter_u64_digits().zip(places.iter().copied()));
            if c.sign() < 0 { self.neg(size) } else { size }
        };
        trimmed(poly.coefficients().iter().map(embed).collect())
    }

    pub fn preimage(&self, poly: &[u64]) -> Dense {
        Dense::new(poly.iter().map(|&c| self.lift(c)).collect())
    }

    pub fn scale(&self, poly: &[u64], factor: u64) -> Residues {
        poly.iter().map(|&c| self.mul(c, factor)).collect()
    }

    pub fn monic(&self, poly: &[u64]) -> Residues {
        self.scale(poly, poly.last().map_or(0, |&lead| self.inv(lead)))
    }

    pub fn difference(&self, a: &[u64], b: &[u64]) -> Residues {
        let at = |poly: &[u64], i: usize| poly.get(i).copied().unwrap_or(0);
        trimmed((0..a.len().max(b.len())).map(|i| self.sub(at(a, i), at(b, i))).collect())
    }

    pub fn derivative(&self, poly: &[u64]) -> Residues {
        trimmed((1..poly.len()).map(|i| self.mul(poly[i], self.embed(i as u64))).collect())
    }

    /// Adds `factor · source` to the start of `target`.
    #[inline]
    pub fn add_multiple(&self, target: &mut [u64], source: &[u64], factor: u64) {
        for (sum, &c) in target.iter_mut().zip(source) {
            *sum = self.add(*sum, self.mul(c, factor));
        }
    }

    pub fn product(&self, a: &[u64], b: &[u64]) -> Res<Residues> {
        let mut product = vec![0; a.len() + b.len()];
        for (i, &c) in a.iter().enumerate() {
            charge(1 + b.len() / 6)?;
            self.add_multiple(&mut product[i..], b, c);
        }
        Ok(trimmed(product))
    }

    pub fn div_rem(&self, mut a: Residues, b: &[u64]) -> Res<(Residues, Residues)> {
        let Some((&lead, tail)) = b.split_last().filter(|_| a.len() >= b.len()) else { return Ok((vec![], a)) };
        let inverse = if lead == self.one { lead } else { self.inv(lead) };
        let mut quotient = vec![0; a.len() - tail.len()];
        for i in (0..quotient.len()).rev() {
            charge(2 + b.len() / 6)?;
            quotient[i] = self.mul(a[i + tail.len()], inverse);
            self.add_multiple(&mut a[i..], tail, self.neg(quotient[i]));
        }
        a.truncate(tail.len());
        Ok((quotient, trimmed(a)))
    }

    /// Cancels the top coefficient of `a` against `b`, at the price of a factor `lc(b)`.
    #[inline]
    pub fn cancel_top(&self, a: &mut Residues, b: &[u64]) {
        let (Some(top), Some((&lead, tail))) = (a.pop(), b.split_last()) else { return };
        let split = a.len() - tail.len();
        let (low, high) = a.split_at_mut(split);
        low.iter_mut().for_each(|c| *c = self.mul(*c, lead));
        let factor = self.neg(top);
        high.iter_mut().zip(tail).for_each(|(c, &d)| *c = self.dot(*c, lead, d, factor));
    }

    /// A gcd, not made monic.
    pub fn gcd(&self, a: &[u64], b: &[u64]) -> Res<Residues> {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while !b.is_empty() {
            while a.len() >= b.len() {
                charge(2 + a.len() / 5)?;
                self.cancel_top(&mut a, &b);
                a = trimmed(a);
            }
            std::mem::swap(&mut a, &mut b);
        }
        Ok(a)
    }

    /// `s` and `t` with `s·a + t·b = 1`, for coprime `a` and `b`.
    pub fn bezout(&self, a: &[u64], b: &[u64]) -> Res<(Residues, Residues)> {
        let mut last = [a.to_vec(), vec![self.one], vec![]];
        let mut row = [b.to_vec(), vec![], vec![self.one]];
        while !row[0].is_empty() {
            let (quotient, remainder) = self.div_rem(last[0].clone(), &row[0])?;
            let step = |i: usize| Ok(self.difference(&last[i], &self.product(&quotient, &row[i])?));
            let next = [remainder, step(1)?, step(2)?];
            last = std::mem::replace(&mut row, next);
        }
        let inverse = self.inv(last[0][0]);
        Ok((self.scale(&last[1], inverse), self.scale(&last[2], inverse)))
    }

    /// The monic polynomial of the shortest linear recurrence of a sequence, by Berlekamp and Massey's algorithm.
    pub fn recurrence(&self, sequence: &[u64]) -> Res<Residues> {
        let (mut current, mut previous) = (vec![self.one], vec![self.one]);
        let (mut order, mut gap, mut previous_error) = (0, 1, self.one);
        for i in 0..sequence.len() {
            charge(4 + order / 3)?;
            let error = self.convolve(&current[..=order], &sequence[i - order..=i]);
            if error != 0 {
                let mut next = self.scale(&current, previous_error);
                next.resize(next.len().max(previous.len() + gap).max(i + 2 - order), 0);
                self.add_multiple(&mut next[gap..], &previous, self.neg(error));
                if 2 * order <= i {
                    (order, gap, previous_error, previous) = (i + 1 - order, 0, error, current);
                }
                next.truncate(order + 1);
                current = next;
            }
            gap += 1;
        }
        current.reverse();
        Ok(self.monic(&current))
    }

    fn mul_mod(&self, a: &[u64], b: &[u64], modulus: &[u64]) -> Res<Residues> {
        Ok(self.div_rem(self.product(a, b)?, modulus)?.1)
    }

    fn pow_mod(&self, base: &[u64], exponent: u64, modulus: &[u64]) -> Res<Residues> {
        let mut power = vec![self.one];
        for bit in (0..64 - exponent.leading_zeros()).rev() {
            power = self.mul_mod(&power, &power, modulus)?;
            if exponent >> bit & 1 == 1 {
                power = self.mul_mod(base, &power, modulus)?;
            }
        }
        Ok(power)
    }

    /// Splits a monic square-free polynomial into the products of its factors of each degree.
    pub fn distinct_degrees(&self, poly: &[u64]) -> Res<Vec<(Residues, usize)>> {
        let x = [0, self.one];
        crate::budget::reserve(8 * poly.len() * poly.len())?;
        // Raising to the prime is linear, with these rows as its matrix.
        let x_to_prime = self.pow_mod(&x, self.prime, poly)?;
        let mut rows = vec![vec![self.one]];
        for i in 2..poly.len() {
            rows.push(self.mul_mod(&x_to_prime, &rows[i - 2], poly)?);
        }
        let (mut rest, mut power, mut parts, mut degree) = (poly.to_vec(), x.to_vec(), vec![], 1);
        while rest.len() > 2 * degree {
            charge(poly.len() * poly.len() / 6)?;
            let mut next = vec![0; poly.len()];
            power.iter().zip(&rows).for_each(|(&c, row)| self.add_multiple(&mut next, row, c));
            power = trimmed(next);
            let part = self.gcd(&self.difference(&power, &x), &rest)?;
            if part.len() > 1 {
                let part = self.monic(&part);
                rest = self.div_rem(rest, &part)?.0;
                parts.push((part, degree));
            }
            degree += 1;
        }
        if rest.len() > 1 {
            let degree = rest.len() - 1;
            parts.push((rest, degree));
        }
        Ok(parts)
    }

    /// Cantor and Zassenhaus's splitting of a product of factors of one degree.
    pub fn equal_degree(&self, poly: Residues, degree: usize) -> Res<Vec<Residues>> {
        let mut random = Random::new(0);
        let (mut open, mut factors) = (vec![poly], vec![]);
        while let Some(poly) = open.pop() {
            if poly.len() == degree + 1 {
                factors.push(poly);
                continue;
            }
            let mut conjugate = trimmed((1..poly.len()).map(|_| random.bits() % self.prime).collect());
            let mut norm = conjugate.clone();
            for _ in 1..degree {
                conjugate = self.pow_mod(&conjugate, self.prime, &poly)?;
                norm = self.mul_mod(&norm, &conjugate, &poly)?;
            }
            let character = self.pow_mod(&norm, self.prime / 2, &poly)?;
            let part = self.monic(&self.gcd(&poly, &self.difference(&character, &[self.one]))?);
            if part.len() > 1 && part.len() < poly.len() {
                open.push(self.div_rem(poly, &part)?.0);
                open.push(part);
            } else {
                open.push(poly);
            }
        }
        Ok(factors)
    }

    /// Extends `values`, known modulo `modulus` and nearest to zero, by their residues in this field.
    pub fn chinese_remainder(&self, values: &mut [Int], modulus: &mut Int, residues: &[u64]) -> Res<bool> {
        let inverse = self.inv(self.embed_int(modulus));
        let mut changed = false;
        for (value, &residue) in values.iter_mut().zip(residues) {
            charge(2)?;
            let correction = self.lift(self.mul(self.sub(residue, self.embed_int(value)), inverse));
            if !correction.is_zero() {
                value.add_product(modulus, &correction);
                changed = true;
            }
        }
        *modulus *= &Int::from(self.prime as i64);
        Ok(changed)
    }
}

pub fn trimmed(mut poly: Residues) -> Residues {
    while poly.last() == Some(&0) {
        poly.pop();
    }
    poly
}
