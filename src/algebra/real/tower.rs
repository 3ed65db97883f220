//! Exact signs and roots over a point with irrational coordinates.
//!
//! A sign comes from interval arithmetic at growing precision. Liouville's inequality says how small a
//! non-zero value can be, so a narrow enough interval around zero proves zero. Its bound depends on the
//! degree of the field that the coordinates generate. Each root therefore remembers the polynomial that
//! it was found from, which bounds that degree far better than the minimal polynomials do. Where the bound
//! still asks for a long computation, a share of the work goes into finding the true degree.
//! Coordinates that turn out to lie in the field of one root need neither: see `number_field`.

use super::element::height_of_root;
use super::number_field::NumberField;
use super::primitive_element::field_degree;
use super::root::Root;
use super::{Algebraic, Point};
use crate::algebra::number::{Int, Rational, Sign};
use crate::algebra::polynomial::resultant::resultant;
use crate::algebra::polynomial::{Monomial, Poly, Var};
use crate::budget::{Res, charge, fault, ticks, try_for};

/// The chain of polynomials that a root remembers is shorter than this.
const MAX_HEIGHT: usize = 64;
/// Finding the field's degree may cost this many rounds of intervals, which are lost if the value is only tiny.
const MAX_ROUNDS_FOR_DEGREE: f64 = 32.0;
/// Where the degrees of the coordinates multiply to less than this, their relations are not worth knowing.
const LEAST_DEGREE_FOR_FIELD: f64 = 100.0;
/// Finding relations between coordinates may cost this many rounds of intervals, which may be lost likewise.
const MAX_ROUNDS_FOR_RELATIONS: f64 = 4096.0;

/// `poly` vanishes where `var` is the root and the other variables are as in `base`, and its leading
/// coefficient in `var` does not.
#[derive(Clone, Debug)]
pub struct Origin {
    pub(super) poly: Poly,
    pub(super) var: Var,
    pub(super) base: Vec<(Var, Root)>,
    height: usize,
}

impl Origin {
    pub(super) fn new(poly: Poly, var: Var, base: Vec<(Var, Root)>) -> Origin {
        let height = 1 + base.iter().map(|base| height(&base.1)).max().unwrap_or(0);
        Origin { poly, var, base, height }
    }
}

pub(super) fn root_at(point: &Point, var: Var) -> Res<&Root> {
    match point.get(var) {
        Some(Algebraic::Root(root)) => Ok(root),
        _ => Err(fault("a sign is asked where a variable has no value")),
    }
}

fn height(root: &Root) -> usize {
    root.origin().map_or(0, |origin| origin.height)
}

/// A polynomial for each variable, in that variable and later ones of the list.
struct Tower {
    equations: Vec<(Var, Poly)>,
}

impl Tower {
    fn new(point: &Point, vars: &[Var], use_origins: bool) -> Res<Tower> {
        let mut open = vars.to_vec();
        let mut equations: Vec<(usize, Var, Poly)> = Vec::new();
        while let Some(var) = open.pop() {
            if equations.iter().any(|equation| equation.1 == var) {
                continue;
            }
            let root = root_at(point, var)?;
            let in_place = |(var, base): &(Var, Root)| matches!(point.get(*var), Some(Algebraic::Root(r)) if r.is_same_object(base));
            match root.origin().filter(|origin| use_origins && origin.var == var && origin.base.iter().all(in_place)) {
                Some(origin) => {
                    open.extend(origin.base.iter().map(|base| base.0));
                    equations.push((origin.height, var, origin.poly.clone()));
                }
                None => equations.push((0, var, Poly::from_dense(var, root.poly()))),
            }
        }
        equations.sort_by_key(|equation| (std::cmp::Reverse(equation.0), equation.1));
        Ok(Tower { equations: equations.into_iter().map(|(_, var, poly)| (var, poly)).collect() })
    }

    fn smallest(point: &Point, vars: &[Var]) -> Res<Tower> {
        let (relative, absolute) = (Tower::new(point, vars, true)?, Tower::new(point, vars, false)?);
        Ok(if relative.degree() < absolute.degree() { relative } else { absolute })
    }

    fn degree(&self) -> f64 {
        self.equations.iter().map(|(var, poly)| f64::from(poly.degree(*var))).product()
    }

    /// A polynomial that is zero at the point exactly when `poly` is, and often the zero polynomial then.
    fn reduce(&self, poly: &Poly) -> Res<Poly> {
        self.equations
            .iter()
            .try_fold(poly.clone(), |poly, (var, equation)| Ok(poly.pseudo_remainder(equation, *var)?.0.primitive()))
    }

    /// A polynomial without the tower's variables that keeps the zeros of `poly` over the point.
    fn eliminate(&self, poly: &Poly) -> Res<Poly> {
        let mut poly = self.reduce(poly)?;
        for (i, (var, equation)) in self.equations.iter().enumerate() {
            if poly.has(*var) {
                poly =
                    Tower { equations: self.equations[i + 1..].to_vec() }.reduce(&resultant(&poly, equation, *var)?)?;
            }
        }
        Ok(poly)
    }
}

pub(super) type Enclosure = (Int, Int);

pub(super) fn multiply(a: &Enclosure, b: &Enclosure, bits: u64) -> Enclosure {
    let (low, high) = if a.0.sign() >= 0 && b.0.sign() >= 0 {
        (&a.0 * &b.0, &a.1 * &b.1)
    } else {
        let mut corners = [&a.0 * &b.0, &a.0 * &b.1, &a.1 * &b.0, &a.1 * &b.1];
        corners.sort();
        let [low, _, _, high] = corners;
        (low, high)
    };
    (&low >> bits, (&high >> bits) + &Int::ONE)
}

/// Bounds on the value times `2^bits`.
fn enclose(point: &Point, poly: &Poly, bits: u64) -> Res<Enclosure> {
    let mut powers: Vec<Vec<Enclosure>> = Vec::new();
    for &(var, degree) in poly.degrees() {
        let mut row = vec![root_at(point, var)?.enclose(bits)?];
        for i in 1..degree as usize {
            charge(10)?;
            row.push(multiply(&row[i - 1], &row[0], bits));
        }
        powers.push(row);
    }
    let mut sum = (Int::ZERO, Int::ZERO);
    for (monomial, c) in poly.terms() {
        charge(10)?;
        let factors =
            monomial.powers().map(|(var, e)| &powers[poly.degrees().partition_point(|d| d.0 < var)][e as usize - 1]);
        let product = factors
            .fold(None, |product, factor| Some(product.map_or_else(|| factor.clone(), |p| multiply(&p, factor, bits))));
        let (low, high) = product.unwrap_or_else(|| (&Int::ONE << bits, &Int::ONE << bits));
        sum.0.add_product(c, if c.sign() > 0 { &low } else { &high });
        sum.1.add_product(c, if c.sign() > 0 { &high } else { &low });
    }
    Ok(sum)
}

fn certain_sign((low, high): &Enclosure) -> Option<Sign> {
    (low.sign() == high.sign()).then(|| low.sign())
}

/// A non-zero value of `poly` is above 2 to minus this (Waldschmidt, Diophantine Approximation on Linear
/// Algebraic Groups, Proposition 3.14).
fn liouville_bits(point: &Point, poly: &Poly, field_degree: f64) -> Res<f64> {
    let mut height = poly.norm_bits() as f64;
    for &(var, degree) in poly.degrees() {
        height += f64::from(degree) * height_of_root(root_at(point, var)?.poly());
    }
    Ok(field_degree * height + 2.0)
}

/// The sign of a polynomial in irrational coordinates only.
pub fn sign(point: &Point, poly: &Poly) -> Res<Sign> {
    if poly.is_constant() {
        return Ok(poly.leading_sign());
    }
    let vars: Vec<Var> = poly.vars().collect();
    if vars.len() > 1
        && let Some(sign) = certain_sign(&enclose(point, poly, 128)?)
    {
        return Ok(sign);
    }
    let tower = Tower::smallest(point, &vars)?;
    let mut field = if is_worth_a_field(point, &vars)? { Some(NumberField::of(point, &vars)?) } else { None };
    if let Some(field) = &field
        && let Some(is_zero) = field.is_zero(poly)?
    {
        return if is_zero { Ok(0) } else { sign_of_nonzero(point, poly) };
    }
    let reduced = tower.reduce(poly)?;
    if reduced.is_zero() || (vars.len() > 1 && is_multiple_of_an_origin(point, poly, &vars)?) {
        return Ok(0);
    }
    if reduced.is_constant() || tower.equations.len() == 1 {
        return sign_of_nonzero(point, poly);
    }
    let (mut bits, mut degree, mut degree_is_exact) = (256, tower.degree(), false);
    loop {
        let start = ticks();
        let value = enclose(point, poly, bits)?;
        if let Some(sign) = certain_sign(&value) {
            return Ok(sign);
        }
        // A round's cost grows like the precision to the power 1.5. Stake a quarter of what the final one would take.
        let cost = ticks() - start;
        let stake = |degree: f64, max_rounds: f64| {
            let to_go = liouville_bits(point, poly, degree)? / bits as f64;
            Ok(cost * (to_go * to_go.sqrt() / 4.0).min(max_rounds) as u64)
        };
        let mut is_related = true;
        if let Some(field) = field.as_mut().filter(|_| !degree_is_exact) {
            is_related = try_for(stake(degree, MAX_ROUNDS_FOR_RELATIONS)?, || field.relate())?.is_some();
            if let Some(is_zero) = field.is_zero(poly)? {
                return if is_zero { Ok(0) } else { sign_of_nonzero(point, poly) };
            }
            degree = degree.min(field.degree());
        }
        if is_related && !degree_is_exact {
            let roots = match &field {
                Some(field) if field.degree() <= degree => field.generators().collect(),
                _ => vars.iter().map(|&var| root_at(point, var)).collect::<Res<_>>()?,
            };
            if let Some(found) = try_for(stake(degree, MAX_ROUNDS_FOR_DEGREE)?, || field_degree(roots))? {
                (degree, degree_is_exact) = (found as f64, true);
            }
        }
        let zero_bits = liouville_bits(point, poly, degree)?;
        let proven = bits as f64 - value.0.bits().max(value.1.bits()) as f64;
        if proven > zero_bits {
            return Ok(0);
        }
        bits += (bits as f64).min(zero_bits - proven + 16.0) as u64;
    }
}

fn sign_of_nonzero(point: &Point, poly: &Poly) -> Res<Sign> {
    let mut bits = 256;
    loop {
        if let Some(sign) = certain_sign(&enclose(point, poly, bits)?) {
            return Ok(sign);
        }
        bits *= 2;
    }
}

/// Whether the tower over the coordinates is large, and may be far larger than their field.
fn is_worth_a_field(point: &Point, vars: &[Var]) -> Res<bool> {
    let degrees = vars.iter().map(|&var| Ok(root_at(point, var)?.poly().degree() as f64)).collect::<Res<Vec<_>>>()?;
    let least = degrees.iter().fold(LEAST_DEGREE_FOR_FIELD, |least, degree| least.max(2.0 * degree));
    Ok(degrees.iter().product::<f64>() >= least && Tower::smallest(point, vars)?.degree() >= least)
}

/// The coordinates' field, if it is worth finding and one of them, or a root that they came from, generates it.
pub(super) fn single_field(point: &Point, vars: &[Var]) -> Res<Option<NumberField>> {
    if !is_worth_a_field(point, vars)? {
        return Ok(None);
    }
    let mut field = NumberField::of(point, vars)?;
    field.relate()?;
    Ok((field.modulus().is_some() && field.degree() < Tower::smallest(point, vars)?.degree()).then_some(field))
}

fn is_multiple_of_an_origin(point: &Point, poly: &Poly, vars: &[Var]) -> Res<bool> {
    for (var, equation) in Tower::new(point, vars, true)?.equations {
        if poly.degree(var) >= equation.degree(var) && poly.pseudo_remainder(&equation, var)?.0.is_zero() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The roots in `var` of a polynomial whose other variables are irrational coordinates and whose leading
/// coefficient does not vanish.
pub fn roots(point: &Point, poly: &Poly, var: Var) -> Res<Vec<Algebraic>> {
    if !poly.has(var) {
        return Ok(vec![]);
    }
    let others: Vec<Var> = poly.vars().filter(|&other| other != var).collect();
    if others.is_empty() {
        return Algebraic::roots_of(&poly.to_dense());
    }
    let candidates = Algebraic::roots_of(&norm(point, poly, var, &others)?.to_dense())?;
    let base = others.iter().map(|&other| Ok((other, root_at(point, other)?.clone()))).collect::<Res<Vec<_>>>()?;
    let origin = Origin::new(poly.clone(), var, base);
    let sign_at = |x: Rational| point.sign(&poly.specialize(|other| (other == var).then_some(&x))?.0);
    let separator = |i: usize| Algebraic::simplest_between(i.checked_sub(1).map(|i| &candidates[i]), candidates.get(i));
    let signs = (0..=candidates.len()).map(|i| sign_at(separator(i))).collect::<Res<Vec<Sign>>>()?;
    let crossings = signs.windows(2).filter(|pair| pair[0] != pair[1]).count();
    let may_touch = crossings + 2 <= poly.degree(var) as usize;
    let mut extended = None;
    let mut roots = Vec::new();
    for (candidate, pair) in candidates.iter().zip(signs.windows(2)) {
        let is_root = pair[0] != pair[1] || {
            may_touch && {
                let extended = extended.get_or_insert_with(|| point.clone());
                extended.set(var, candidate.clone());
                extended.sign(poly)? == 0
            }
        };
        match candidate {
            _ if !is_root => {}
            Algebraic::Root(root) if origin.height < MAX_HEIGHT => {
                roots.push(Algebraic::Root(root.with_origin(origin.clone())))
            }
            _ => roots.push(candidate.clone()),
        }
    }
    Ok(roots)
}

/// A non-zero polynomial in `var` alone, among whose roots are those of `poly` over the point.
fn norm(point: &Point, poly: &Poly, var: Var, others: &[Var]) -> Res<Poly> {
    if let Some(field) = single_field(point, others)?
        && let Some(norm) = field.norm(poly, var)?
    {
        return Ok(Poly::from_dense(var, &norm));
    }
    let mut tower = Tower::smallest(point, others)?;
    if tower.equations.iter().any(|equation| equation.0 == var) {
        // `var` has an old value that others were found from, but here it is the unknown.
        tower = Tower::new(point, others, false)?;
    }
    let norm = tower.eliminate(poly)?;
    if !norm.is_zero() {
        return Ok(norm);
    }
    // All coefficients vanish at some conjugate point. As a number of its own, the leading one cannot.
    let lead = point.value(&poly.leading_coefficient(var))?;
    let extra = poly.vars().max().unwrap_or(var) + 1;
    let head = Poly::term(Monomial::power(extra, 1).times(&Monomial::power(var, poly.degree(var))), Int::ONE);
    let mut tower = Tower::new(point, others, false)?;
    tower.equations.push((extra, Poly::from_dense(extra, &lead.minimal_polynomial())));
    tower.eliminate(&head.add(&poly.reductum(var)))
}
