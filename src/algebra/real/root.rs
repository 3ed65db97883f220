//! Irrational real algebraic numbers: a minimal polynomial, an index among its real roots, and a bracket
//! that every copy shares and refines. Equality is thus a comparison of polynomials and indices.

use super::isolate::{Bracket, isolate};
use super::tower::Origin;
use crate::algebra::number::int::MAX_BITS;
use crate::algebra::number::{Int, Rational, Sign};
use crate::algebra::polynomial::Dense;
use crate::budget::{Res, Stop, charge};
use std::cmp::Ordering;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Clone, Debug)]
pub struct Root(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    poly: Arc<Dense>,
    index: usize,
    low_sign: Sign,
    bracket: Mutex<Bracket>,
    origin: Option<Origin>,
}

impl Root {
    /// The real roots, in ascending order, of a primitive irreducible polynomial of degree two or more.
    pub fn all_of(poly: Dense) -> Res<Vec<Root>> {
        let brackets = isolate(&poly)?;
        let (poly, count) = (Arc::new(poly), brackets.len());
        let root = |(index, bracket)| {
            let low_sign = if (count - index) % 2 == 1 { -1 } else { 1 };
            Root(Arc::new(Shared { poly: poly.clone(), index, low_sign, bracket: Mutex::new(bracket), origin: None }))
        };
        Ok(brackets.into_iter().enumerate().map(root).collect())
    }

    pub fn poly(&self) -> &Dense {
        &self.0.poly
    }

    /// The position among the polynomial's real roots, from 0.
    pub fn index(&self) -> usize {
        self.0.index
    }

    pub(super) fn origin(&self) -> Option<&Origin> {
        self.0.origin.as_ref()
    }

    pub(super) fn with_origin(&self, origin: Origin) -> Root {
        let bracket = Mutex::new(self.bracket().clone());
        Root(Arc::new(Shared { poly: self.0.poly.clone(), bracket, origin: Some(origin), ..*self.0 }))
    }

    pub(super) fn is_same_object(&self, other: &Root) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    fn bracket(&self) -> MutexGuard<'_, Bracket> {
        self.0.bracket.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// An open interval that holds this root and no other of its polynomial.
    pub fn ends(&self) -> (Rational, Rational) {
        self.bracket().ends()
    }

    pub fn sign(&self) -> Sign {
        if self.bracket().high.sign() > 0 { 1 } else { -1 }
    }

    pub fn refine(&self) {
        let mut bracket = self.bracket();
        let wanted = 8 + bracket.precision().unsigned_abs();
        bracket.refine(self.poly(), self.0.low_sign, wanted);
    }

    /// Integers, close together, between which the root times `2^bits` lies.
    pub fn enclose(&self, bits: u64) -> Res<(Int, Int)> {
        if bits.saturating_mul(self.poly().degree() as u64) > 8 * MAX_BITS {
            return Err(Stop::TooLarge);
        }
        let mut bracket = self.bracket();
        while bracket.precision() < bits as i64 {
            charge(20)?;
            let wanted = (bits as i64 - bracket.precision()) as u64;
            bracket.refine(self.poly(), self.0.low_sign, wanted + 1);
        }
        let excess = bracket.shift - bits;
        Ok((&bracket.low >> excess, (&bracket.high >> excess) + &Int::ONE))
    }

    /// Within four units in the last place, unless the result is out of the normal range.
    pub fn to_f64(&self) -> f64 {
        let mut bracket = self.bracket();
        loop {
            let relative =
                bracket.low.bits().min(bracket.high.bits()).saturating_sub((&bracket.high - &bracket.low).bits());
            if relative > 55 {
                return Rational::dyadic(&bracket.low, bracket.shift).to_f64();
            }
            bracket.refine(self.poly(), self.0.low_sign, 57 - relative);
        }
    }

    pub fn compare_rational(&self, other: &Rational) -> Ordering {
        let bracket = self.bracket();
        let scaled = other.num() << bracket.shift;
        if scaled <= &bracket.low * other.den() {
            Ordering::Greater
        } else if scaled >= &bracket.high * other.den() || self.poly().sign_at(other) != self.0.low_sign {
            Ordering::Less
        } else {
            Ordering::Greater
        }
    }

    pub fn compare(&self, other: &Root) -> Ordering {
        if self.0.poly == other.0.poly {
            return self.index().cmp(&other.index());
        }
        loop {
            crate::budget::count_ticks(10);
            // One lock at a time, since another thread may compare the same two the other way round.
            let theirs = other.bracket().clone();
            let mine = self.bracket();
            if mine.is_below(&theirs) {
                return Ordering::Less;
            }
            if theirs.is_below(&mine) {
                return Ordering::Greater;
            }
            let wider = if mine.precision() <= theirs.precision() { self } else { other };
            drop(mine);
            wider.refine();
        }
    }
}

impl PartialEq for Root {
    fn eq(&self, other: &Root) -> bool {
        self.index() == other.index() && self.0.poly == other.0.poly
    }
}

impl Eq for Root {}
