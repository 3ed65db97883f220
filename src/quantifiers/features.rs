//! The signs that a short formula may be made of, and fitting one to samples of them.

use crate::algebra::{Point, Poly, Sign, Signs, Var, cache};
use crate::budget::{Res, charge};
use crate::formula::Formula;

/// A shorter formula is chosen from at most this many polynomials.
const MAX_FEATURES: usize = 80;

/// Something with a sign: a polynomial, or a Boolean as 0 or 1.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    Bool(Var),
    Poly(Poly),
}

impl Feature {
    fn literal(&self, signs: Signs) -> Formula {
        match self {
            Feature::Bool(var) => Formula::or(
                [true, false]
                    .into_iter()
                    .filter(|&value| signs.contains(value.into()))
                    .map(|value| Formula::Bool(*var, value)),
            ),
            Feature::Poly(poly) => Formula::atom(poly, signs),
        }
    }

    pub fn sign(&self, point: &Point) -> Res<Sign> {
        match self {
            Feature::Bool(var) => Ok(Formula::Bool(*var, true).holds_at(point)?.into()),
            Feature::Poly(poly) => point.sign(poly),
        }
    }
}

/// The formula's own Booleans and polynomials, and their factors.
pub fn features(formula: &Formula) -> Res<Vec<Feature>> {
    let booleans = formula
        .nodes()
        .filter_map(|node| if let Formula::Bool(var, _) = node { Some(Feature::Bool(*var)) } else { None });
    let mut features: Vec<Feature> = booleans.collect();
    for atom in formula.atoms() {
        features.extend(with_factors(&atom.poly)?.into_iter().map(Feature::Poly));
    }
    features.sort();
    features.dedup();
    Ok(features)
}

fn with_factors(poly: &Poly) -> Res<Vec<Poly>> {
    let factors = cache::cheap_factors(poly)?;
    Ok(factors.iter().flat_map(|all| all.iter()).map(|(factor, _)| factor.clone()).chain([poly.clone()]).collect())
}

/// Those, and no longer ones that tell branches apart: variables, derivatives, and where an equation meets another boundary.
pub fn more_features(formula: &Formula) -> Res<Vec<Feature>> {
    let mut features = features(formula)?;
    let longest = formula.atoms().map(|atom| atom.poly.len()).max().unwrap_or(0);
    let mut derived: Vec<Poly> = formula.real_vars().into_iter().map(Poly::var).collect();
    for atom in formula.atoms() {
        derived.extend(atom.poly.vars().map(|var| atom.poly.derivative(var)));
        for other in formula.atoms().filter(|other| atom.signs == Signs::EQ && other.poly != atom.poly) {
            for var in atom.poly.vars().filter(|&var| other.poly.has(var) && atom.poly.degree(var) == 1) {
                derived.push(cache::resultant(&atom.poly, &other.poly, var)?);
            }
        }
    }
    derived.sort_by_key(|poly| (poly.total_degree(), poly.len()));
    for poly in derived.iter().filter(|poly| !poly.is_constant() && poly.len() <= 2 * longest) {
        for feature in
            with_factors(&poly.primitive())?.into_iter().filter(|own| own.len() <= longest).map(Feature::Poly)
        {
            if features.len() < MAX_FEATURES && !features.contains(&feature) {
                features.push(feature);
            }
        }
    }
    Ok(features)
}

/// A short disjunction of conjunctions that holds at the wanted sign vectors and at none of the others.
pub fn fit(features: &[Feature], wanted: &[Vec<Sign>], unwanted: &[Vec<Sign>]) -> Res<Formula> {
    type Cube = Vec<(usize, Signs)>;
    let admits =
        |cube: &[(usize, Signs)], sample: &[Sign]| cube.iter().all(|&(feature, signs)| signs.contains(sample[feature]));
    let mut cubes: Vec<Cube> = Vec::new();
    // Generic points first: the cubes around them often take in the boundaries too.
    let mut seeds: Vec<&Vec<Sign>> = wanted.iter().collect();
    seeds.sort_by_key(|sample| sample.iter().filter(|&&sign| sign == 0).count());
    for seed in seeds {
        if cubes.iter().any(|cube| admits(cube, seed)) {
            continue;
        }
        let (mut cube, mut kept, mut left) = (Cube::new(), Vec::from_iter(wanted), Vec::from_iter(unwanted));
        while !left.is_empty() {
            charge(features.len() * (kept.len() + left.len()))?;
            let relations = [Signs::GE, Signs::LE, Signs::GT, Signs::LT, Signs::NE, Signs::EQ];
            let literals = (0..features.len())
                .flat_map(|feature| relations.map(|signs| (feature, signs)))
                .filter(|literal| admits(&[*literal], seed));
            let merit = |literal: &(usize, Signs)| {
                let count =
                    |samples: &[&Vec<Sign>]| samples.iter().filter(|sample| admits(&[*literal], sample)).count();
                std::cmp::Reverse((left.len() - count(&left)) * count(&kept).pow(2))
            };
            let Some(literal) = literals.min_by_key(merit) else { break };
            [&mut kept, &mut left].into_iter().for_each(|samples| samples.retain(|sample| admits(&[literal], sample)));
            cube.push(literal);
        }
        for i in (0..cube.len()).rev() {
            let literal = cube.remove(i);
            if unwanted.iter().any(|sample| admits(&cube, sample)) {
                cube.insert(i, literal);
            }
        }
        cubes.push(cube);
    }
    for i in (0..cubes.len()).rev() {
        let cube = cubes.remove(i);
        if !wanted.iter().all(|sample| cubes.iter().any(|other| admits(other, sample))) {
            cubes.insert(i, cube);
        }
    }
    Ok(Formula::or(
        cubes.iter().map(|cube| Formula::and(cube.iter().map(|&(feature, signs)| features[feature].literal(signs)))),
    ))
}
