//! Fractions from their residues modulo more and more primes (Wang 1981, with Monagan's rule of 2004 for when to
//! stop). A result is a guess, which the caller has to prove.

use super::modular::Field;
use crate::algebra::number::Int;
use crate::budget::{Res, Stop, charge, reserve};

/// A reconstructed fraction has to be this many bits shorter than chance would make it.
const RECONSTRUCTION_MARGIN_BITS: u64 = 40;

pub struct Reconstruction {
    values: Vec<Int>,
    modulus: Int,
    /// The length of the modulus at which another try is worth its cost.
    next_try: u64,
}

impl Reconstruction {
    pub fn new(count: usize) -> Reconstruction {
        Reconstruction { values: vec![Int::ZERO; count], modulus: Int::ONE, next_try: 0 }
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// If it is interrupted, the same residues have to come again.
    pub fn add(&mut self, field: &Field, residues: &[u64]) -> Res<()> {
        if self.modulus.bits() > crate::algebra::number::int::MAX_BITS / 8 {
            return Err(Stop::TooLarge);
        }
        reserve(self.values.len() * self.modulus.words() * 8)?;
        field.chinese_remainder(&mut self.values, &mut self.modulus, residues).map(drop)
    }

    /// The fractions times their common denominator, once they are convincingly short.
    pub fn numerators(&mut self) -> Res<Option<Vec<Int>>> {
        if self.modulus.bits() < self.next_try {
            return Ok(None);
        }
        let (mut numerators, mut denominator) = (Vec::<Int>::new(), Int::ONE);
        for value in &self.values {
            let Some((num, den)) = self.fraction(value * &denominator)? else {
                self.next_try = self.modulus.bits() + self.modulus.bits() / 10;
                return Ok(None);
            };
            if !den.is_one() {
                numerators.iter_mut().for_each(|earlier| *earlier *= &den);
                denominator *= &den;
            }
            numerators.push(num);
        }
        Ok(Some(numerators))
    }

    fn fraction(&self, residue: Int) -> Res<Option<(Int, Int)>> {
        let mut last = (self.modulus.clone(), Int::ZERO);
        let (mut num, mut den) = (residue.symmetric_mod(&self.modulus), Int::ONE);
        while den.bits() + RECONSTRUCTION_MARGIN_BITS < self.modulus.bits() {
            charge(4)?;
            if num.bits() + den.bits() + RECONSTRUCTION_MARGIN_BITS < self.modulus.bits() {
                return Ok(Some(if den.sign() < 0 { (-&num, -&den) } else { (num, den) }));
            }
            if num.is_zero() {
                break;
            }
            let (last_num, last_den) = last;
            let (quotient, remainder) = last_num.div_mod(&num);
            let next_den = last_den - &(&quotient * &den);
            last = (std::mem::replace(&mut num, remainder), std::mem::replace(&mut den, next_den));
        }
        Ok(None)
    }
}
