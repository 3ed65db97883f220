use super::certificate::{Certificate, Multiplier, Premise, Summand};
use super::circuit::{Anchor, Circuit, Outer};
use super::products::monomials;
use super::{Squares, quadratic};
use crate::algebra::testing::{poly, random_poly};
use crate::algebra::{Int, Monomial, Point, Poly, Random, Rational, Signs, Var};
use crate::formula::Formula;
use crate::formula::testing::{random_formula, random_point};
use crate::search::Engine;
use crate::search::mcsat::{Mcsat, Strategy};
use crate::search::tests::in_slices;

fn decide(formula: &Formula, slices: u32) -> Option<bool> {
    in_slices(&mut Squares::new(formula), formula, 100, slices)
}

fn assert_refuted(atoms: &[(&str, Signs)]) {
    let formula = Formula::and(atoms.iter().map(|&(text, signs)| Formula::atom(&poly(text), signs)));
    assert_eq!(decide(&formula, 19), Some(false), "{formula:?}");
}

fn sum_of_squares(roots: impl Iterator<Item = Poly>) -> Poly {
    roots.fold(Poly::zero(), |sum, root| sum.add(&root.mul(&root).unwrap()))
}

fn dense_poly(random: &mut Random, vars: Var, degree: u32) -> Poly {
    let all = monomials(&Vec::from_iter(0..vars), degree, 1000).unwrap();
    Poly::from_terms(all.into_iter().map(|monomial| (monomial, Int::from(random.around_zero(3)))).collect())
}

/// A positive multiple of the polynomial minus its value at the point.
fn vanishing_at(poly: &Poly, point: &Point) -> Poly {
    let (value, scale) = poly.specialize(|var| point.rational(var)).unwrap();
    poly.scale(&scale).sub(&value)
}

#[test]
fn classic_tight_inequalities_are_proved() {
    let positive = [("x0", Signs::GE), ("x1", Signs::GE), ("x2", Signs::GE)];
    let on_orthant = |text| assert_refuted(&[&positive[..], &[(text, Signs::LT)]].concat());
    // Motzkin's and Robinson's forms are no sums of squares.
    assert_refuted(&[("x0^4*x1^2 + x0^2*x1^4 + 1 - 3*x0^2*x1^2", Signs::LT)]);
    let robinson = "x0^6 + x1^6 + x2^6 - x0^4*x1^2 - x0^2*x1^4 - x0^4*x2^2 - x0^2*x2^4 - x1^4*x2^2 - x1^2*x2^4 \
                    + 3*x0^2*x1^2*x2^2";
    assert_refuted(&[(robinson, Signs::LT)]);
    // Schur's inequality, and one of means that is tight at an irrational point.
    on_orthant("x0^3 + x1^3 + x2^3 + 3*x0*x1*x2 - x0^2*x1 - x0^2*x2 - x1^2*x0 - x1^2*x2 - x2^2*x0 - x2^2*x1");
    on_orthant("x0^3 + 2*x1^3 + 4*x2^3 - 6*x0*x1*x2");
    // Two circuits that share terms, and one that is tight far from 1, at degrees beyond any Gram matrix.
    on_orthant("x0^51 + x1^51 - x0^50*x1 - x0*x1^50");
    on_orthant("x0^60 + x0^70 + 2 - 2*x0^30 - x0^35 + x1^3 + 2000000 - 29000*x1");
    // The S-lemma, and a multiple of an equation.
    assert_refuted(&[("14 - x0^2 - x1^2 - x2^2", Signs::GE), ("x0 + 2*x1 + 3*x2 - 14", Signs::GT)]);
    assert_refuted(&[("x0^2 + x1^2 + x2^2 - 1", Signs::EQ), ("3*x0^4 + 3*x1^4 + 3*x2^4 - 1", Signs::LT)]);
    // Only zeros follow from the first premise.
    assert_refuted(&[("x0^2 - x0*x1 + x1^2", Signs::LE), ("x0*x2 + x1*x3 - 1", Signs::GE)]);
}

#[test]
fn hidden_squares_of_every_rank_are_found() {
    let mut random = Random::new(1);
    for count in (1..12).chain(1..12) {
        let sum = sum_of_squares((0..count).map(|_| dense_poly(&mut random, 3, 2)));
        assert_eq!(decide(&Formula::atom(&sum, Signs::LT), 18), Some(false), "{count} squares in {sum:?}");
    }
}

#[test]
fn scaling_the_variables_does_not_hide_squares() {
    let mut random = Random::new(2);
    for _ in 0..10 {
        let mut sum = sum_of_squares((0..12).map(|_| dense_poly(&mut random, 3, 2)));
        for var in 0..3 {
            let [num, den] = [(); 2].map(|()| Int::from(10).pow(random.below(30) as u32).unwrap());
            sum = sum.substitute(var, &Poly::var(var).scale(&num), &Poly::constant(den)).unwrap();
        }
        assert_eq!(decide(&Formula::atom(&sum, Signs::LE), 18), Some(false), "{sum:?}");
    }
}

#[test]
fn a_planted_solution_is_never_refuted() {
    let mut random = Random::new(3);
    for round in 0..150 {
        let point = random_point(&mut random, 3);
        let huge = Int::from(10).pow([0, 3, 12, 40][round % 4]).unwrap();
        let tight = sum_of_squares((0..3).map(|_| vanishing_at(&random_poly(&mut random, 3, 2, 4), &point)));
        // The point is a solution by the narrowest of margins, or by none.
        let near_miss = if round % 3 == 0 {
            Formula::atom(&tight, Signs::LE)
        } else {
            Formula::atom(&tight.scale(&huge).sub(&Poly::one()), Signs::LT)
        };
        let side = vanishing_at(&random_poly(&mut random, 3, 2, 3).scale(&huge).add(&Poly::var(0)), &point);
        let formula = Formula::and([near_miss, Formula::atom(&side, [Signs::GE, Signs::EQ][random.below(2)])]);
        assert!(formula.holds_at(&point).unwrap());
        assert_ne!(decide(&formula, 11), Some(false), "{formula:?}");
    }
}

#[test]
fn verdicts_and_clauses_agree_with_mcsat() {
    let mut random = Random::new(4);
    let mcsat = |formula: &Formula| in_slices(&mut Mcsat::new(formula, Strategy::default()).unwrap(), formula, 100, 15);
    let (mut decided, mut clauses) = (0, 0);
    for round in 0..300 {
        let parts: Vec<Formula> =
            (0..4).map(|_| random_formula(&mut random, 2 + round % 2, 2 + round as usize % 3, 1)).collect();
        let formula = Formula::and(parts);
        let mut engine = Squares::new(&formula);
        if let Some(answer) = in_slices(&mut engine, &formula, 100, 11) {
            assert_ne!(mcsat(&formula), Some(!answer), "{formula:?}");
            decided += 1;
        }
        for clause in engine.lemmas() {
            assert_ne!(mcsat(&clause.negated()), Some(true), "{clause:?}");
            clauses += 1;
        }
    }
    assert!(decided > 150 && clauses > 50, "{decided} decided, {clauses} clauses");
}

#[test]
fn a_quadratic_gets_an_identity_or_a_point() {
    let mut random = Random::new(5);
    for round in 0..300 {
        let squares = sum_of_squares((0..1 + round % 4).map(|_| dense_poly(&mut random, 3, 1)));
        let poly = random_poly(&mut random, 4, 2, round % 3).sub(&squares);
        if poly.total_degree() == 2 {
            let certificate = quadratic::certificate(&Premise { poly: poly.clone(), signs: Signs::GT }).unwrap();
            match quadratic::positive_point(&poly).unwrap() {
                Some(point) => assert!(certificate.is_none() && point.sign(&poly).unwrap() > 0),
                None => assert!(certificate.unwrap().refutes().unwrap(), "{poly:?}"),
            }
        }
    }
}

#[test]
fn wrong_identities_are_rejected() {
    let refutes = |premises: &[(&str, Signs)], summands: &[Summand]| {
        let premises = premises.iter().map(|&(text, signs)| Premise { poly: poly(text), signs }).collect();
        Certificate { premises, summands: summands.to_vec() }.refutes().unwrap()
    };
    let premise = Summand::square(vec![0], Rational::ONE, Poly::one());
    let square = |weight: i64| Summand::square(vec![], weight.into(), poly("x0"));
    assert!(refutes(&[("-x0^2", Signs::GT)], &[premise.clone(), square(1)]));
    assert!(!refutes(&[("-x0^2", Signs::GE)], &[premise.clone(), square(1)]));
    assert!(!refutes(&[("-x0^2", Signs::GT)], &[premise.clone(), square(2)]));
    assert!(!refutes(&[("x0^2", Signs::GT)], &[premise.clone(), square(-1)]));

    let negated = Summand { factors: vec![1], multiplier: Multiplier::Term((-1).into(), Monomial::one()) };
    assert!(refutes(&[("x0", Signs::GT), ("x0", Signs::EQ)], &[premise.clone(), negated.clone()]));
    assert!(!refutes(&[("x0", Signs::GT), ("x0", Signs::GE)], &[premise.clone(), negated]));

    // x³ + 2 - d·x, with a share for x³ and a premise on the sign of x.
    let by_means = |d: i64, thirds: i64, sign: &str| {
        let outer = |exponent, coefficient: i64, thirds: i64| Outer {
            coefficient: coefficient.into(),
            monomial: Monomial::power(0, exponent),
            share: Rational::new(thirds.into(), 3.into()),
        };
        let (outer, inner) = (vec![outer(3, 1, thirds), outer(0, 2, 3 - thirds)], Monomial::power(0, 1));
        let circuit = Circuit { outer, coefficient: (-d).into(), inner, signs: vec![1], anchor: Anchor::new() };
        let summands = [premise.clone(), Summand { factors: vec![], multiplier: Multiplier::Circuit(circuit) }];
        refutes(&[(&format!("{d}*x0 - x0^3 - 2"), Signs::GT), (sign, Signs::GE)], &summands)
    };
    assert!(by_means(3, 1, "x0"));
    assert!(!by_means(4, 1, "x0") && !by_means(1, 2, "x0") && !by_means(3, 1, "x0 + 9") && !by_means(3, 1, "-x0"));
}
