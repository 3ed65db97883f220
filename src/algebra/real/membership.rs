//! Whether one root lies in the field of another, and how.
//!
//! Roots that are read from text have only their minimal polynomials. Factoring one over the other's field would work
//! at the product of their degrees; an integer relation between `β·f'(α)` and the powers of `α` needs only the larger
//! degree. The relation is a guess until it is proved, and failing to find one only costs time.

use super::Algebraic;
use super::element::Element;
use super::root::Root;
use crate::algebra::number::Int;
use crate::algebra::numeric::relation::find_relation;
use crate::algebra::polynomial::Dense;
use crate::algebra::polynomial::modular::Field;
use crate::budget::{Res, charge};

/// Other roots are looked for in a root's field only up to this degree, and this many bits in all its powers.
const MAX_HOST_DEGREE: usize = 160;
const MAX_RELATION_BITS: u64 = 1 << 22;
/// The first, cheap search for a relation allows coefficients of this length.
const SHORT_RELATION_BITS: u64 = 10;
/// This many primes have to agree before a lattice is asked whether one root lies in another's field.
const AGREEING_PRIMES: usize = 10;

/// The guest in terms of the host, if that can be found.
pub fn express(guest: &Root, host: &Root) -> Res<Option<Element>> {
    let (own, modulus) = (guest.poly(), host.poly());
    let degree = modulus.degree();
    if degree > MAX_HOST_DEGREE || !degree.is_multiple_of(own.degree()) || !primes_agree(own, modulus)? {
        return Ok(None);
    }
    // Times its leading coefficient, the guest is an integer polynomial in the host over the derivative.
    let enough = modulus.norm_bits() + own.norm_bits() + 2 * u64::from(degree.ilog2());
    for (den, bits) in [(Dense::one(), SHORT_RELATION_BITS), (modulus.derivative(), enough)] {
        if let Some(element) = guess(guest, host, &den, bits)?
            && element.is_root_of(own, modulus, f64::INFINITY)?
            && element.value(&Algebraic::Root(host.clone()), own)? == Algebraic::Root(guest.clone())
        {
            return Ok(Some(element));
        }
    }
    Ok(None)
}

/// A simple root of the host's polynomial modulo a prime embeds its field in the p-adic numbers, so the guest's has a
/// root there too, and a second one if the two are conjugates.
fn primes_agree(guest: &Dense, host: &Dense) -> Res<bool> {
    let mut agreeing = 0;
    for field in Field::small().take(AGREEING_PRIMES + 2 * host.degree().max(AGREEING_PRIMES)) {
        charge(field.prime as usize * (1 + host.degree() / 4))?;
        let at = |poly: &[u64], x: u64| poly.iter().rev().fold(0, |sum, &c| field.add(field.mul(sum, x), c));
        let (own, image) = (field.image(guest), field.image(host));
        let slope = field.derivative(&image);
        let simple_root = (0..field.prime).find(|&x| at(&image, x) == 0 && at(&slope, x) != 0);
        let Some(root) = simple_root.filter(|_| own.len() > guest.degree()) else { continue };
        if !(0..field.prime).any(|x| at(&own, x) == 0 && (x != root || guest != host)) {
            return Ok(false);
        }
        agreeing += 1;
        if agreeing == AGREEING_PRIMES {
            break;
        }
    }
    Ok(true)
}

/// An element over a multiple of `den`, with coefficients of about `bits` bits at most, that is very near the guest.
fn guess(guest: &Root, host: &Root, den: &Dense, bits: u64) -> Res<Option<Element>> {
    let degree = host.poly().degree() as u64;
    // A tiny host has powers that are shorter than the precision.
    let smallness = (-host.to_f64().abs().log2()).clamp(0.0, 1000.0) as u64;
    let wanted = (degree + 1) * (bits + 4 + degree / 12 + smallness) + 256;
    let size = |root: &Root| Ok(root.enclose(0)?.1.bits() + 1);
    let guard = degree * size(host)? + size(guest)? + den.norm_bits() + 16;
    let precision = wanted + guard;
    if precision * degree.max(16) > MAX_RELATION_BITS {
        return Ok(None);
    }
    let at = host.enclose(precision)?;
    let (mut values, mut power, mut den_value) = (Vec::new(), &Int::ONE << precision, Int::ZERO);
    for exponent in 0..degree as usize {
        charge(10)?;
        values.push(&power >> guard);
        den_value.add_product(&power, den.coefficients().get(exponent).unwrap_or(&Int::ZERO));
        power = &(&power * &at.0) >> precision;
    }
    values.push(&(&den_value * &guest.enclose(precision)?.0) >> (precision + guard));
    let relation = find_relation(&values)?;
    log::debug!(
        "a relation of degree {degree} at {wanted} bits: {}",
        if relation.is_some() { "found" } else { "none" }
    );
    let Some(mut relation) = relation else { return Ok(None) };
    let multiple = relation.pop().filter(|multiple| !multiple.is_zero());
    Ok(multiple.map(|multiple| Element { num: Dense::new(relation), den: den.scale(&-&multiple) }))
}
