//! Multivariate factoring: remove contents and repeated factors, factor a univariate image, lift.

use super::factor_dense::try_subsets;
use super::gcd::{content, gcd};
use super::hensel::Evaluation;
use super::{Dense, Poly, Var};
use crate::algebra::number::{Int, Random};
use crate::budget::{Res, recurse};

/// Primitive irreducible polynomials with positive leading coefficients, and their multiplicities.
pub type Factors = Vec<(Poly, u32)>;

/// The factors, whose product is the primitive part of `poly`.
pub fn factor(poly: &Poly) -> Res<Factors> {
    let mut found = Vec::new();
    split(poly, &mut found)?;
    found.sort();
    found.dedup_by(|later, kept| {
        let same = later.0 == kept.0;
        kept.1 += if same { later.1 } else { 0 };
        same
    });
    Ok(found)
}

fn split(poly: &Poly, found: &mut Factors) -> Res<()> {
    let monomial = poly.monomial_content();
    found.extend(monomial.powers().map(|(var, exponent)| (Poly::var(var), exponent)));
    let poly = poly.quotient(&Poly::term(monomial, Int::ONE))?.primitive();
    let Some(&(main, degree)) = poly.degrees().iter().min_by_key(|power| power.1) else { return Ok(()) };
    if poly.is_linear() {
        found.push((poly, 1));
    } else if poly.only_var().is_some() {
        found.extend(poly.to_dense().factors()?.iter().map(|(factor, times)| (Poly::from_dense(main, factor), *times)));
    } else {
        let content = content(&poly, main)?;
        recurse(|| split(&content, found))?;
        let poly = poly.quotient(&content)?;
        if degree == 1 { found.push((poly, 1)) } else { recurse(|| split_primitive(poly, main, found))? }
    }
    Ok(())
}

/// Factors a polynomial that has no content in `main`.
fn split_primitive(poly: Poly, main: Var, found: &mut Factors) -> Res<()> {
    let mut random = Random::new(2);
    let mut best: Option<(Evaluation, Vec<Dense>)> = None;
    let (mut tries, mut usable, mut repeated) = (0, 0, 0);
    while usable < 3 {
        tries += 1;
        let at = Evaluation::random(&poly, main, tries, &mut random);
        let Some(image) = at.image(&poly)? else { continue };
        let factors = image.factors()?;
        if factors.iter().any(|factor| factor.1 > 1) {
            repeated += 1;
            if repeated == 2 && usable == 0 && split_repeated(&poly, main, found)? {
                return Ok(());
            }
            continue;
        }
        usable += if factors.len() == 1 { 3 } else { 1 };
        if best.as_ref().is_none_or(|best| factors.len() < best.1.len()) {
            best = Some((at, factors.into_iter().map(|factor| factor.0).collect()));
        }
    }
    let Some((at, images)) = best else { return Ok(()) };
    recombine(poly, &at, images, found)
}

fn split_repeated(poly: &Poly, main: Var, found: &mut Factors) -> Res<bool> {
    let repeated = gcd(poly, &poly.derivative(main))?;
    if repeated.is_constant() {
        return Ok(false);
    }
    let mut rest = repeated.clone();
    for (factor, _) in factor(&poly.quotient(&repeated)?)? {
        let mut multiplicity = 1;
        while let Some(quotient) = rest.div_exact(&factor)? {
            (rest, multiplicity) = (quotient, multiplicity + 1);
        }
        found.push((factor, multiplicity));
    }
    Ok(true)
}

fn recombine(mut poly: Poly, at: &Evaluation, images: Vec<Dense>, found: &mut Factors) -> Res<()> {
    try_subsets(images, |images, subset| {
        let product = |inside: bool| {
            let mut chosen = (0..images.len()).filter(|i| subset.contains(i) == inside);
            chosen.try_fold(Dense::one(), |product, i| product.mul(&images[i]))
        };
        let Some(multiple) = at.lift(&poly, &product(true)?, &product(false)?)? else { return Ok(false) };
        let factor = multiple.quotient(&content(&multiple, at.main)?)?.primitive();
        let Some(rest) = poly.div_exact(&factor)? else { return Ok(false) };
        found.push((factor, 1));
        poly = rest;
        Ok(true)
    })?;
    found.push((poly, 1));
    Ok(())
}
