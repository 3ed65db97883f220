//! Factoring in one variable, after Zassenhaus: factor modulo a small prime, lift, recombine.
//! Most polynomials are irreducible, and the factor degrees modulo a few primes usually prove it.
//! Where there are too many modular factors to try their subsets, a lattice first groups them.

use super::Dense;
use super::modular::{Field, Residues};
use super::van_hoeij::{Knapsack, wanted_bits};
use crate::algebra::number::Int;
use crate::budget::{Res, charge};

/// Up to this many modular factors, trying their subsets is faster than a lattice.
const MAX_FACTORS_FOR_SUBSETS: usize = 11;

impl Dense {
    /// The primitive irreducible factors with their multiplicities.
    pub fn factors(&self) -> Res<Vec<(Dense, u32)>> {
        let zeros = self.coefficients().iter().take_while(|c| c.is_zero()).count();
        let rest = Dense::new(self.coefficients()[zeros..].to_vec());
        let mut factors = Vec::new();
        if zeros > 0 {
            factors.push((Dense::new(vec![Int::ZERO, Int::ONE]), zeros as u32));
        }
        match rest.degree() {
            0 => {}
            1 => factors.push((rest.primitive(), 1)),
            2 => factors.extend(factor_quadratic(rest.primitive())),
            _ => {
                for (part, multiplicity) in rest.square_free_parts()? {
                    factors.extend(factor_square_free(part)?.into_iter().map(|factor| (factor, multiplicity)));
                }
            }
        }
        Ok(factors)
    }
}

fn factor_quadratic(poly: Dense) -> Vec<(Dense, u32)> {
    let [c, b, a] = poly.coefficients() else { return vec![(poly, 1)] };
    let discriminant = b * b - &(&(a * c) << 2);
    let root = discriminant.sqrt();
    let linear = |constant: Int| Dense::new(vec![constant, a << 1]).primitive();
    if discriminant.is_zero() {
        vec![(linear(b.clone()), 2)]
    } else if &root * &root == discriminant {
        vec![(linear(b - &root), 1), (linear(b + &root), 1)]
    } else {
        vec![(poly, 1)]
    }
}

/// Eisenstein's criterion for the smallest primes, which settles radicals of any degree at once.
fn is_eisenstein(poly: &Dense) -> bool {
    let lower = &poly.coefficients()[..poly.degree()];
    [2, 3, 5, 7]
        .into_iter()
        .any(|prime| lower.iter().all(|c| c.residue(prime) == 0) && lower[0].residue(prime * prime) != 0)
}

fn factor_square_free(poly: Dense) -> Res<Vec<Dense>> {
    let degree = poly.degree();
    if degree <= 2 || is_eisenstein(&poly) {
        return Ok(factor_quadratic(poly).into_iter().map(|factor| factor.0).collect());
    }
    let mut possible = vec![true; degree + 1];
    let mut trials = Vec::new();
    for field in Field::small() {
        let image = field.monic(&field.image(&poly));
        if image.len() <= degree || field.gcd(&image, &field.derivative(&image))?.len() > 1 {
            continue;
        }
        let parts = field.distinct_degrees(&image)?;
        let degrees: Vec<usize> =
            parts.iter().flat_map(|(part, d)| std::iter::repeat_n(*d, (part.len() - 1) / d)).collect();
        let mut sums = vec![false; degree + 1];
        sums[0] = true;
        for &d in &degrees {
            (d..=degree).rev().for_each(|total| sums[total] |= sums[total - d]);
        }
        possible.iter_mut().zip(sums).for_each(|(possible, sum)| *possible &= sum);
        if !possible[1..degree].contains(&true) {
            return Ok(vec![poly]);
        }
        trials.push((degrees.len(), field, parts));
        if trials.len() >= 5 {
            break;
        }
    }
    let Some((_, field, parts)) = trials.into_iter().min_by_key(|trial| trial.0) else { return Ok(vec![poly]) };
    let mut modular = Vec::new();
    for (part, degree) in parts {
        modular.extend(field.equal_degree(part, degree)?);
    }
    // Mignotte's bound for a factor of at most half the degree, scaled to the leading coefficient.
    let needs_lattice = modular.len() > MAX_FACTORS_FOR_SUBSETS;
    let bits = (poly.norm_bits() + degree as u64 / 2 + 3).max(if needs_lattice { wanted_bits(&poly) } else { 0 });
    let mut exponents = vec![(bits as f64 / (field.prime as f64).log2()) as u32 + 1];
    while let Some(&exponent) = exponents.last().filter(|&&exponent| exponent > 2) {
        exponents.push(exponent.div_ceil(2));
    }
    let prime = Int::from(field.prime as i64);
    let moduli = exponents.iter().rev().map(|&exponent| prime.pow(exponent)).collect::<Res<Vec<Int>>>()?;
    let mut lifted = Vec::new();
    lift(&field, &poly, &modular, &moduli, &mut lifted)?;
    let modulus = &moduli[moduli.len() - 1];
    if needs_lattice {
        lifted = grouped(&poly, &lifted, modulus)?;
    }
    recombine(poly, lifted, modulus, &possible)
}

/// Products of modular factors, each of which lies within one true factor.
fn grouped(poly: &Dense, lifted: &[Dense], modulus: &Int) -> Res<Vec<Dense>> {
    let mut knapsack = Knapsack::new(poly, lifted, modulus)?;
    let members = |group: &Vec<usize>| group.iter().map(|&i| &lifted[i]).collect::<Vec<_>>();
    let groups = loop {
        let mut groups = knapsack.groups();
        groups.sort_by_key(|group| group.iter().map(|&i| lifted[i].degree()).sum::<usize>());
        let mut are_factors = groups.len() <= knapsack.dimension();
        for group in groups.iter().rev().skip(1) {
            are_factors = are_factors && true_factor(poly, &members(group), modulus)?.is_some();
        }
        if are_factors || groups.len() <= MAX_FACTORS_FOR_SUBSETS / 2 || !knapsack.narrow()? {
            break groups;
        }
    };
    let product = |group| members(group).iter().try_fold(Dense::one(), |p, f| Ok(reduced(&p.mul(f)?, modulus)));
    groups.iter().map(product).collect()
}

fn reduced(poly: &Dense, modulus: &Int) -> Dense {
    poly.map(|c| c.symmetric_mod(modulus))
}

fn divide_monic(poly: &Dense, divisor: &Dense, modulus: &Int) -> Res<(Dense, Dense)> {
    let (quotient, remainder) = poly.divide_with(divisor, |top| Some(top.symmetric_mod(modulus)))?.unwrap_or_default();
    Ok((quotient, reduced(&remainder, modulus)))
}

/// Quadratic Hensel lifting down a tree of factors (von zur Gathen and Gerhard, Algorithm 15.10).
fn lift(field: &Field, poly: &Dense, factors: &[Residues], moduli: &[Int], lifted: &mut Vec<Dense>) -> Res<()> {
    let last = &moduli[moduli.len() - 1];
    if factors.len() == 1 {
        let inverse = poly.lead().big().modinv(&last.big()).map_or(Int::ONE, Int::from);
        lifted.push(reduced(&poly.scale(&inverse), last));
        return Ok(());
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    let product = |start: u64, factors: &[Residues]| factors.iter().try_fold(vec![start], |p, f| field.product(&p, f));
    let (g, h) = (product(field.embed_int(poly.lead()), left)?, product(field.one, right)?);
    let (s, t) = field.bezout(&g, &h)?;
    let [mut g, mut h, mut s, mut t] = [g, h, s, t].map(|poly| field.preimage(&poly));
    for modulus in moduli {
        let error = reduced(&poly.sub(&g.mul(&h)?), modulus);
        let (q, r) = divide_monic(&s.mul(&error)?, &h, modulus)?;
        g = reduced(&g.add(&t.mul(&error)?).add(&q.mul(&g)?), modulus);
        h = reduced(&h.add(&r), modulus);
        if modulus != last {
            let error = reduced(&s.mul(&g)?.add(&t.mul(&h)?).sub(&Dense::one()), modulus);
            let (q, r) = divide_monic(&s.mul(&error)?, &h, modulus)?;
            s = reduced(&s.sub(&r), modulus);
            t = reduced(&t.sub(&t.mul(&error)?).sub(&q.mul(&g)?), modulus);
        }
    }
    lift(field, &g, left, moduli, lifted)?;
    lift(field, &h, right, moduli, lifted)
}

/// Zassenhaus's search for the images that make up a factor, small subsets first. `split_off` says whether it has
/// divided out the factor of the images at these positions, which then leave the list.
pub fn try_subsets(mut images: Vec<Dense>, mut split_off: impl FnMut(&[Dense], &[usize]) -> Res<bool>) -> Res<()> {
    let mut subset = vec![0];
    while 2 * subset.len() <= images.len() {
        let size = subset.len();
        if split_off(&images, &subset)? {
            for &i in subset.iter().rev() {
                images.remove(i);
            }
            subset = (0..size).collect();
        } else if let Some(i) = (0..size).rfind(|&i| subset[i] < images.len() - size + i) {
            subset[i] += 1;
            (i + 1..size).for_each(|j| subset[j] = subset[j - 1] + 1);
        } else {
            subset = (0..=size).collect();
        }
    }
    Ok(())
}

fn recombine(mut poly: Dense, lifted: Vec<Dense>, modulus: &Int, possible: &[bool]) -> Res<Vec<Dense>> {
    let mut factors = Vec::new();
    try_subsets(lifted, |lifted, subset| {
        charge(4 + subset.len())?;
        let degree: usize = subset.iter().map(|&i| lifted[i].degree()).sum();
        if !possible[degree] {
            return Ok(false);
        }
        // The precision only suffices for the half of lower degree.
        let low = 2 * degree <= poly.degree();
        let part: Vec<&Dense> = (0..lifted.len()).filter(|i| subset.contains(i) == low).map(|i| &lifted[i]).collect();
        let Some((factor, cofactor)) = true_factor(&poly, &part, modulus)? else { return Ok(false) };
        let (found, rest) = if low { (factor, cofactor) } else { (cofactor, factor) };
        factors.push(found);
        poly = rest;
        Ok(true)
    })?;
    factors.push(poly);
    Ok(factors)
}

fn true_factor(poly: &Dense, part: &[&Dense], modulus: &Int) -> Res<Option<(Dense, Dense)>> {
    let constant = part.iter().fold(poly.lead().clone(), |c, f| (&c * &f.coefficients()[0]).symmetric_mod(modulus));
    if constant.is_zero() || (poly.lead() * &poly.coefficients()[0]).div_exact(&constant).is_none() {
        return Ok(None);
    }
    let start = Dense::new(vec![poly.lead().clone()]);
    let factor = part.iter().try_fold(start, |product, f| Ok(reduced(&product.mul(f)?, modulus)))?.primitive();
    Ok(poly.div_exact(&factor)?.map(|cofactor| (factor, cofactor)))
}
