//! Products and exact quotients of sparse polynomials. Where the exponents fit, a monomial is packed
//! into one 128-bit word, so that multiplying is an addition and comparing is one instruction.

use super::monomial::MAX_DEGREE;
use super::poly::Term;
use super::{Monomial, Poly, Var};
use crate::algebra::number::Int;
use crate::algebra::number::int::MAX_BITS;
use crate::budget::{Res, Stop, charge, reserve};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::hash::Hash;

/// One polynomial may take this many machine words, of which a term with a short coefficient takes this many.
pub const MAX_WORDS: usize = 1 << 24;
const WORDS_PER_TERM: usize = 8;

trait Encoding {
    type Key: Clone + Ord + Hash;
    fn encode(&self, monomial: &Monomial) -> Self::Key;
    fn decode(&self, key: Self::Key) -> Monomial;
    fn times(&self, a: &Self::Key, b: &Self::Key) -> Self::Key;
    fn over(&self, a: &Self::Key, b: &Self::Key) -> Option<Self::Key>;

    fn encode_all<'a>(&self, poly: &'a Poly) -> Vec<(Self::Key, &'a Int)> {
        poly.terms().iter().map(|(monomial, c)| (self.encode(monomial), c)).collect()
    }
}

struct Plain;

impl Encoding for Plain {
    type Key = Monomial;
    fn encode(&self, monomial: &Monomial) -> Monomial {
        monomial.clone()
    }
    fn decode(&self, key: Monomial) -> Monomial {
        key
    }
    fn times(&self, a: &Monomial, b: &Monomial) -> Monomial {
        crate::budget::count_ticks(4);
        a.times(b)
    }
    fn over(&self, a: &Monomial, b: &Monomial) -> Option<Monomial> {
        a.over(b)
    }
}

/// A bit field for each variable, topped by a guard bit that shows overflow and borrowing.
struct Packed {
    fields: Vec<(Var, u32, u32)>,
    guards: u128,
}

impl Packed {
    fn new(degrees: &[(Var, u32)]) -> Option<Packed> {
        let mut packed = Packed { fields: Vec::with_capacity(degrees.len()), guards: 0 };
        let mut offset = 0;
        for &(var, degree) in degrees {
            let width = 32 - degree.leading_zeros();
            packed.guards |= 1u128.checked_shl(offset + width)?;
            packed.fields.push((var, offset, (1 << width) - 1));
            offset += width + 1;
        }
        Some(packed)
    }
}

impl Encoding for Packed {
    type Key = u128;
    fn encode(&self, monomial: &Monomial) -> u128 {
        let offset = |var| self.fields[self.fields.partition_point(|field| field.0 < var)].1;
        monomial.powers().map(|(var, exponent)| u128::from(exponent) << offset(var)).sum()
    }
    fn decode(&self, key: u128) -> Monomial {
        Monomial::from_descending(
            self.fields.iter().rev().map(|&(var, offset, mask)| (var, (key >> offset) as u32 & mask)),
        )
    }
    fn times(&self, a: &u128, b: &u128) -> u128 {
        a + b
    }
    fn over(&self, a: &u128, b: &u128) -> Option<u128> {
        let fits = a & self.guards == 0 && ((a | self.guards) - b) & self.guards == self.guards;
        fits.then(|| a - b)
    }
}

pub fn multiply(a: &Poly, b: &Poly) -> Res<Poly> {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    charge(2)?;
    if short.is_zero() || long.is_one() {
        return Ok(short.clone());
    }
    if short.is_one() {
        return Ok(long.clone());
    }
    let bits = a.coefficient_bits() + b.coefficient_bits();
    let may_overflow = a.total_degree().saturating_add(b.total_degree()) > MAX_DEGREE;
    if bits > MAX_BITS || (may_overflow && product_degrees(a, b).iter().any(|power| power.1 > MAX_DEGREE)) {
        return Err(Stop::TooLarge);
    }
    if short.len() == 1 || short.len() * long.len() <= 24 {
        let mut terms = Vec::with_capacity(short.len() * long.len());
        for (m, c) in short.terms() {
            for (n, d) in long.terms() {
                charge(3)?;
                terms.push((m.times(n), c * d));
            }
        }
        return Ok(if short.len() == 1 { Poly::from_sorted(terms) } else { Poly::from_terms(terms) });
    }
    let words = WORDS_PER_TERM + bits as usize / 64;
    let fits_i128 = bits + u64::from(short.len().ilog2()) < 126 && a.coefficient_bits().max(b.coefficient_bits()) < 64;
    let add_small = |sum: &mut i128, c: &Int, d: &Int| {
        *sum += i128::from(c.small().unwrap_or(0)) * i128::from(d.small().unwrap_or(0));
    };
    match Packed::new(&product_degrees(a, b)) {
        Some(packed) if fits_i128 => accumulate(&packed, short, long, words, add_small),
        Some(packed) => accumulate(&packed, short, long, words, Int::add_product),
        None => accumulate(&Plain, short, long, words, Int::add_product),
    }
}

fn product_degrees(a: &Poly, b: &Poly) -> Vec<(Var, u32)> {
    let mut degrees: Vec<_> = a.vars().chain(b.vars()).map(|var| (var, a.degree(var) + b.degree(var))).collect();
    degrees.sort_unstable();
    degrees.dedup();
    degrees
}

fn accumulate<E: Encoding, Sum: Default + Into<Int>>(
    encoding: &E,
    short: &Poly,
    long: &Poly,
    words_per_term: usize,
    add_product: impl Fn(&mut Sum, &Int, &Int),
) -> Res<Poly> {
    let long = encoding.encode_all(long);
    let mut sums: FxHashMap<E::Key, Sum> = FxHashMap::with_capacity_and_hasher(2 * long.len(), Default::default());
    for (m, c) in encoding.encode_all(short) {
        if sums.len() + long.len() > sums.capacity() {
            reserve(3 * sums.len() * 8 * words_per_term)?;
        }
        for (n, d) in &long {
            charge(1)?;
            add_product(sums.entry(encoding.times(&m, n)).or_default(), c, d);
        }
        if sums.len() * words_per_term > MAX_WORDS {
            return Err(Stop::TooLarge);
        }
    }
    charge(12 * sums.len())?;
    reserve(2 * sums.len() * 8 * words_per_term)?;
    let mut sums: Vec<(E::Key, Int)> = sums.into_iter().map(|(key, sum)| (key, sum.into())).collect();
    sums.retain(|sum| !sum.1.is_zero());
    sums.sort_unstable_by(|a, b| b.0.cmp(&a.0));
    Ok(Poly::from_sorted(sums.into_iter().map(|(key, sum)| (encoding.decode(key), sum)).collect()))
}

pub fn divide(a: &Poly, b: &Poly) -> Res<Option<Poly>> {
    charge(a.len())?;
    if a.is_zero() || b.is_one() {
        return Ok(Some(a.clone()));
    }
    let divide_term = |(m, c): &Term, (n, d): &Term| Some((m.over(n)?, c.div_exact(d)?));
    if let [term] = b.terms() {
        return Ok(a.terms().iter().map(|own| divide_term(own, term)).collect::<Option<_>>().map(Poly::from_sorted));
    }
    let lowest_divides = a.terms().last().zip(b.terms().last()).and_then(|(x, y)| divide_term(x, y)).is_some();
    if !lowest_divides || b.degrees().iter().any(|&(var, degree)| degree > a.degree(var)) {
        return Ok(None);
    }
    match Packed::new(a.degrees()) {
        Some(packed) => long_division(&packed, a, b),
        None => long_division(&Plain, a, b),
    }
}

fn long_division<E: Encoding>(encoding: &E, a: &Poly, b: &Poly) -> Res<Option<Poly>> {
    let divisor = encoding.encode_all(b);
    let mut rest: BTreeMap<E::Key, Int> = a.terms().iter().map(|(m, c)| (encoding.encode(m), c.clone())).collect();
    let mut quotient = Vec::new();
    while let Some((key, coefficient)) = rest.pop_last() {
        if coefficient.is_zero() {
            continue;
        }
        let (Some(key), Some(factor)) = (encoding.over(&key, &divisor[0].0), coefficient.div_exact(divisor[0].1))
        else {
            return Ok(None);
        };
        for (monomial, c) in &divisor[1..] {
            charge(4)?;
            *rest.entry(encoding.times(&key, monomial)).or_default() -= &(&factor * c);
        }
        quotient.push((encoding.decode(key), factor));
    }
    Ok(Some(Poly::from_sorted(quotient)))
}
