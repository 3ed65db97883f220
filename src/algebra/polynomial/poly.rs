//! Sparse multivariate polynomials over the integers.

use super::{Dense, Monomial, Var, product};
use crate::algebra::number::{Int, Rational, Sign};
use crate::algebra::numeric::polynomial::{FloatPoly, FloatTerm};
use crate::budget::{Res, charge, count_ticks, fault};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

pub type Term = (Monomial, Int);

/// Immutable and cheap to clone. Terms are non-zero and in descending order.
#[derive(Clone)]
pub struct Poly(Arc<Shared>);

struct Shared {
    terms: Vec<Term>,
    hash: OnceLock<u64>,
    degrees: OnceLock<SmallVec<[(Var, u32); 4]>>,
    core: OnceLock<(Poly, Rational)>,
}

impl Poly {
    pub(super) fn from_sorted(terms: Vec<Term>) -> Poly {
        count_ticks(8 + 3 * terms.len());
        Poly(Arc::new(Shared { terms, hash: OnceLock::new(), degrees: OnceLock::new(), core: OnceLock::new() }))
    }

    pub fn from_terms(mut terms: Vec<Term>) -> Poly {
        count_ticks(4 * terms.len());
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        terms.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 += &later.1;
            }
            same
        });
        terms.retain(|term| !term.1.is_zero());
        Poly::from_sorted(terms)
    }

    pub fn term(monomial: Monomial, coefficient: Int) -> Poly {
        Poly::from_sorted(if coefficient.is_zero() { vec![] } else { vec![(monomial, coefficient)] })
    }

    pub fn monomial(monomial: &Monomial) -> Poly {
        Poly::term(monomial.clone(), Int::ONE)
    }

    pub fn constant(value: impl Into<Int>) -> Poly {
        Poly::term(Monomial::one(), value.into())
    }

    pub fn zero() -> Poly {
        Poly::from_sorted(vec![])
    }

    pub fn one() -> Poly {
        Poly::constant(1)
    }

    pub fn var(var: Var) -> Poly {
        Poly::term(Monomial::power(var, 1), Int::ONE)
    }

    /// A positive multiple of `var - value`.
    pub fn offset(var: Var, value: &Rational) -> Poly {
        Poly::from_terms(vec![(Monomial::power(var, 1), value.den().clone()), (Monomial::one(), -value.num())])
    }

    #[inline]
    pub fn terms(&self) -> &[Term] {
        &self.0.terms
    }

    pub fn len(&self) -> usize {
        self.terms().len()
    }

    pub fn is_zero(&self) -> bool {
        self.terms().is_empty()
    }

    pub fn is_constant(&self) -> bool {
        self.terms().first().is_none_or(|term| term.0.is_one())
    }

    pub fn is_one(&self) -> bool {
        matches!(self.terms(), [(monomial, coefficient)] if monomial.is_one() && coefficient.is_one())
    }

    pub fn constant_term(&self) -> Int {
        self.terms().last().filter(|term| term.0.is_one()).map_or(Int::ZERO, |term| term.1.clone())
    }

    pub fn leading_sign(&self) -> Sign {
        self.terms().first().map_or(0, |term| term.1.sign())
    }

    /// Each variable with its degree, in ascending order of variables.
    #[inline]
    pub fn degrees(&self) -> &[(Var, u32)] {
        self.0.degrees.get_or_init(|| {
            let mut powers: SmallVec<[(Var, u32); 32]> = self.terms().iter().flat_map(|term| term.0.powers()).collect();
            count_ticks(2 * powers.len());
            powers.sort_unstable_by_key(|&(var, exponent)| (var, u32::MAX - exponent));
            powers.dedup_by_key(|power| power.0);
            SmallVec::from_slice(&powers)
        })
    }

    pub fn vars(&self) -> impl DoubleEndedIterator<Item = Var> + ExactSizeIterator + '_ {
        self.degrees().iter().map(|power| power.0)
    }

    /// The variables of all the polynomials, in ascending order.
    pub fn vars_of<'a>(polys: impl IntoIterator<Item = &'a Poly>) -> Vec<Var> {
        let mut vars: Vec<Var> = polys.into_iter().flat_map(Poly::vars).collect();
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    pub fn only_var(&self) -> Option<Var> {
        if let [(var, _)] = self.degrees() { Some(*var) } else { None }
    }

    pub fn degree(&self, var: Var) -> u32 {
        self.degrees().binary_search_by_key(&var, |power| power.0).map_or(0, |i| self.degrees()[i].1)
    }

    pub fn has(&self, var: Var) -> bool {
        self.degree(var) > 0
    }

    pub fn total_degree(&self) -> u32 {
        self.terms().iter().map(|term| term.0.total_degree()).max().unwrap_or(0)
    }

    pub fn is_linear(&self) -> bool {
        self.terms().iter().all(|term| term.0.total_degree() <= 1)
    }

    pub fn coefficient_bits(&self) -> u64 {
        self.terms().iter().map(|term| term.1.bits()).max().unwrap_or(0)
    }

    /// The bit length of the sum of the absolute coefficients.
    pub fn norm_bits(&self) -> u64 {
        self.terms().iter().fold(Int::ZERO, |sum, term| sum + &term.1.abs()).bits()
    }

    fn map_coefficients(&self, change: impl Fn(&Int) -> Int) -> Poly {
        Poly::from_sorted(self.terms().iter().map(|(monomial, c)| (monomial.clone(), change(c))).collect())
    }

    pub fn filter(&self, keep: impl Fn(&Monomial) -> bool) -> Poly {
        Poly::from_sorted(self.terms().iter().filter(|term| keep(&term.0)).cloned().collect())
    }

    pub fn neg(&self) -> Poly {
        self.map_coefficients(|c| -c)
    }

    pub fn scale(&self, factor: &Int) -> Poly {
        match factor.small() {
            Some(0) => Poly::zero(),
            Some(1) => self.clone(),
            _ => self.map_coefficients(|c| c * factor),
        }
    }

    /// Divides by a divisor of the content.
    pub fn unscale(&self, divisor: &Int) -> Poly {
        if divisor.is_one() { self.clone() } else { self.map_coefficients(|c| c.div_floor(divisor)) }
    }

    pub fn content(&self) -> Int {
        Int::gcd_of(self.terms().iter().map(|term| &term.1))
    }

    /// The multiple with coprime coefficients and a positive leading one.
    pub fn primitive(&self) -> Poly {
        let content = self.content();
        self.unscale(&if self.leading_sign() < 0 { -&content } else { content })
    }

    /// For a primitive polynomial: the primitive `q` without a constant term and the `c` for which it is a
    /// positive multiple of `q - c`.
    pub fn core(&self) -> (&Poly, &Rational) {
        const ZERO: &Rational = &Rational::ZERO;
        if self.terms().last().is_none_or(|term| !term.0.is_one()) {
            return (self, ZERO);
        }
        let (core, value) = self.0.core.get_or_init(|| {
            let core = self.filter(|monomial| !monomial.is_one());
            let content = core.content().max(Int::ONE);
            (core.unscale(&content), Rational::new(-&self.constant_term(), content))
        });
        (core, value)
    }

    /// The variable, if the polynomial is nothing else.
    pub fn as_var(&self) -> Option<Var> {
        if let [(monomial, Int::Small(1))] = self.terms() { monomial.as_var() } else { None }
    }

    pub fn monomial_content(&self) -> Monomial {
        let mut monomials = self.terms().iter().rev().map(|term| &term.0);
        let last = monomials.next().cloned().unwrap_or_default();
        monomials.try_fold(last, |gcd, monomial| (!gcd.is_one()).then(|| gcd.gcd(monomial))).unwrap_or_default()
    }

    pub fn add(&self, other: &Poly) -> Poly {
        self.merge(other, Int::clone)
    }

    pub fn sub(&self, other: &Poly) -> Poly {
        self.merge(other, |c| -c)
    }

    fn merge(&self, other: &Poly, adjust: impl Fn(&Int) -> Int) -> Poly {
        if other.is_zero() {
            return self.clone();
        }
        let mut terms = Vec::with_capacity(self.len() + other.len());
        let mut mine = self.terms().iter().peekable();
        for (monomial, coefficient) in other.terms() {
            while let Some(term) = mine.next_if(|term| term.0 > *monomial) {
                terms.push(term.clone());
            }
            let mut sum = adjust(coefficient);
            if let Some(term) = mine.next_if(|term| term.0 == *monomial) {
                sum += &term.1;
            }
            if !sum.is_zero() {
                terms.push((monomial.clone(), sum));
            }
        }
        terms.extend(mine.cloned());
        Poly::from_sorted(terms)
    }

    pub fn mul(&self, other: &Poly) -> Res<Poly> {
        product::multiply(self, other)
    }

    /// `a·b - c·d`.
    pub fn cross(a: &Poly, b: &Poly, c: &Poly, d: &Poly) -> Res<Poly> {
        Ok(a.mul(b)?.sub(&c.mul(d)?))
    }

    pub fn pow(&self, exponent: u32) -> Res<Poly> {
        match exponent {
            0 => Ok(Poly::one()),
            1 => Ok(self.clone()),
            _ if self.total_degree().saturating_mul(exponent) > super::monomial::MAX_DEGREE => {
                Err(crate::budget::Stop::TooLarge)
            }
            _ => {
                let half = self.pow(exponent / 2)?;
                let square = half.mul(&half)?;
                if exponent % 2 == 1 { square.mul(self) } else { Ok(square) }
            }
        }
    }

    /// The quotient, if the division leaves no remainder.
    pub fn div_exact(&self, divisor: &Poly) -> Res<Option<Poly>> {
        product::divide(self, divisor)
    }

    /// The quotient by a known divisor.
    pub fn quotient(&self, divisor: &Poly) -> Res<Poly> {
        self.div_exact(divisor)?.ok_or_else(|| fault("an exact division has left a remainder"))
    }

    pub fn derivative(&self, var: Var) -> Poly {
        let x = Monomial::power(var, 1);
        let lower = |(monomial, c): &Term| Some((monomial.over(&x)?, c * &Int::from(i64::from(monomial.degree(var)))));
        Poly::from_sorted(self.terms().iter().filter_map(lower).collect())
    }

    /// The coefficients with respect to `var`, from the constant one up.
    pub fn coefficients(&self, var: Var) -> Vec<Poly> {
        let mut parts = vec![Vec::new(); self.degree(var) as usize + 1];
        for (monomial, coefficient) in self.terms() {
            parts[monomial.degree(var) as usize].push((monomial.without(var), coefficient.clone()));
        }
        parts.into_iter().map(Poly::from_sorted).collect()
    }

    pub fn coefficient(&self, var: Var, exponent: u32) -> Poly {
        count_ticks(self.len());
        let terms = self.terms().iter().filter(|term| term.0.degree(var) == exponent);
        Poly::from_sorted(terms.map(|(monomial, c)| (monomial.without(var), c.clone())).collect())
    }

    pub fn leading_coefficient(&self, var: Var) -> Poly {
        self.coefficient(var, self.degree(var))
    }

    /// The polynomial without its highest power of `var`.
    pub fn reductum(&self, var: Var) -> Poly {
        let degree = self.degree(var);
        self.filter(|monomial| monomial.degree(var) < degree)
    }

    pub fn from_dense(var: Var, dense: &Dense) -> Poly {
        let terms = dense.coefficients().iter().enumerate().rev().filter(|(_, c)| !c.is_zero());
        Poly::from_sorted(terms.map(|(i, c)| (Monomial::power(var, i as u32), c.clone())).collect())
    }

    /// For a polynomial in at most one variable.
    pub fn to_dense(&self) -> Dense {
        let mut coefficients = vec![Int::ZERO; self.total_degree() as usize + 1];
        for (monomial, coefficient) in self.terms() {
            coefficients[monomial.total_degree() as usize] = coefficient.clone();
        }
        Dense::new(coefficients)
    }

    /// The polynomial over `2^shift`, in floating point. Its variables become their positions in the sorted `vars`.
    pub fn to_float(&self, vars: &[Var], shift: u64) -> Res<FloatPoly> {
        let position = |var: Var| vars.partition_point(|&other| other < var) as u32;
        let mut terms = Vec::new();
        for (monomial, coefficient) in self.terms() {
            charge(10 + monomial.total_degree() as usize)?;
            let factors = monomial.powers().flat_map(|(var, times)| std::iter::repeat_n(position(var), times as usize));
            terms.push(FloatTerm {
                coefficient: Rational::dyadic(coefficient, shift).to_f64(),
                factors: factors.collect(),
            });
        }
        Ok(FloatPoly { terms })
    }

    pub fn map_monomials(&self, change: impl Fn(&Monomial) -> Monomial) -> Poly {
        Poly::from_terms(self.terms().iter().map(|(monomial, c)| (change(monomial), c.clone())).collect())
    }

    /// The value at `var = num / den`, times `den` to the degree in `var`.
    pub fn substitute(&self, var: Var, num: &Poly, den: &Poly) -> Res<Poly> {
        if !self.has(var) {
            return Ok(self.clone());
        }
        let (mut sum, mut den_power) = (Poly::zero(), Poly::one());
        for (i, coefficient) in self.coefficients(var).iter().rev().enumerate() {
            if i > 0 {
                den_power = den_power.mul(den)?;
            }
            sum = sum.mul(num)?.add(&coefficient.mul(&den_power)?);
        }
        Ok(sum)
    }

    /// Puts in the given values. The result is the value times the positive integer that comes with it.
    pub fn specialize<'a>(&self, value_of: impl Fn(Var) -> Option<&'a Rational>) -> Res<(Poly, Int)> {
        let mut scale = Int::ONE;
        let mut values = SmallVec::<[(Var, u32, &Rational); 8]>::new();
        for &(var, degree) in self.degrees() {
            if let Some(value) = value_of(var) {
                scale *= &value.den().pow(degree)?;
                values.push((var, degree, value));
            }
        }
        if values.is_empty() {
            return Ok((self.clone(), scale));
        }
        let fractions: SmallVec<[_; 8]> = values.iter().filter(|value| !value.2.is_integer()).collect();
        let mut terms = Vec::with_capacity(self.len());
        'terms: for (monomial, coefficient) in self.terms() {
            charge(2 + monomial.powers().len() + fractions.len())?;
            let mut product = coefficient.clone();
            for (var, exponent) in monomial.powers() {
                match value_of(var) {
                    Some(value) if value.is_zero() => continue 'terms,
                    Some(value) => product *= &value.num().pow(exponent)?,
                    None => {}
                }
            }
            for (var, degree, value) in &fractions {
                product *= &value.den().pow(degree - monomial.degree(*var))?;
            }
            let rest = Monomial::from_descending(monomial.powers().filter(|power| value_of(power.0).is_none()));
            match terms.last_mut() {
                Some((last, sum)) if *last == rest => *sum += &product,
                _ => terms.push((rest, product)),
            }
        }
        Ok((Poly::from_terms(terms), scale))
    }

    /// The remainder of `lc^k · self` by `divisor` with respect to `var`, and `k`. `lc` is the divisor's
    /// leading coefficient, and `k` the number of reduction steps that were needed.
    pub fn pseudo_remainder(&self, divisor: &Poly, var: Var) -> Res<(Poly, u32)> {
        let degree = divisor.degree(var);
        let (lead, tail) = (divisor.leading_coefficient(var), divisor.reductum(var));
        let (mut remainder, mut steps) = (self.clone(), 0);
        while !remainder.is_zero() && remainder.degree(var) >= degree {
            let shift = Poly::term(Monomial::power(var, remainder.degree(var) - degree), Int::ONE);
            let head = remainder.leading_coefficient(var).mul(&shift)?;
            remainder = Poly::cross(&remainder.reductum(var), &lead, &head, &tail)?;
            steps += 1;
        }
        Ok((remainder, steps))
    }

    pub fn fingerprint(&self) -> u64 {
        *self.0.hash.get_or_init(|| FxBuildHasher.hash_one(self.terms()))
    }
}

impl PartialEq for Poly {
    fn eq(&self, other: &Poly) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.terms() == other.terms()
    }
}

impl Eq for Poly {}

impl Hash for Poly {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.fingerprint());
    }
}

/// Short polynomials come first.
impl Ord for Poly {
    fn cmp(&self, other: &Poly) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        self.len().cmp(&other.len()).then_with(|| self.terms().cmp(other.terms()))
    }
}

impl PartialOrd for Poly {
    fn partial_cmp(&self, other: &Poly) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Poly {
    /// Infix text, with the variables spelled by `name`.
    pub fn to_infix(&self, name: &dyn Fn(Var) -> String) -> String {
        let mut text = String::new();
        for (monomial, coefficient) in self.terms() {
            text += match (text.is_empty(), coefficient.sign() < 0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let number = (monomial.is_one() || !coefficient.abs().is_one()).then(|| coefficient.abs().to_string());
            let powers =
                monomial.powers().rev().map(|(var, e)| if e == 1 { name(var) } else { format!("{}^{e}", name(var)) });
            text += &number.into_iter().chain(powers).collect::<Vec<_>>().join("*");
        }
        if text.is_empty() { "0".into() } else { text }
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.to_infix(&|var| format!("x{var}")))
    }
}
