use super::Formula;
use super::interval_set::IntervalSet;
use super::propagate::Ranges;
use super::simplify::simplify;
use super::testing::{random_formula, random_point};
use crate::algebra::testing::poly;
use crate::algebra::{Point, Random, Signs};
use crate::budget::{Budget, Stop};

#[test]
fn simplification_keeps_the_truth_at_every_point() {
    let mut random = Random::new(1);
    for round in 0..4000 {
        let formula = random_formula(&mut random, 3, 1 + round % 3, 3);
        let simplified = simplify(&formula).unwrap();
        for _ in 0..20 {
            let point = random_point(&mut random, 3);
            assert_eq!(
                formula.holds_at(&point),
                simplified.holds_at(&point),
                "{formula:?} became {simplified:?} at {point:?}"
            );
        }
    }
}

#[test]
fn simplification_merges_bounds_and_uses_signs() {
    let atom = |text, signs| Formula::atom(&poly(text), signs);
    let simplified = |parts: &[Formula]| simplify(&Formula::and(parts.to_vec())).unwrap();
    assert_eq!(simplified(&[atom("x0 - 1", Signs::GE), atom("2*x0 - 2", Signs::LE)]), atom("x0 - 1", Signs::EQ));
    assert_eq!(simplified(&[atom("x0", Signs::GT), atom("x0*x1^2 + x0^3", Signs::LE)]), Formula::FALSE);
    assert_eq!(
        simplified(&[atom("x0^2 + x1^2", Signs::LE)]),
        Formula::and([atom("x0", Signs::EQ), atom("x1", Signs::EQ)])
    );
    assert_eq!(
        simplified(&[atom("x0", Signs::LT), atom("x0*x1", Signs::GT)]),
        Formula::and([atom("x0", Signs::LT), atom("x1", Signs::LT)])
    );
}

#[test]
fn solution_sets_and_boxes_hold_the_solutions() {
    let mut random = Random::new(2);
    for _ in 0..2000 {
        let (formula, point) = (random_formula(&mut random, 2, 3, 2), random_point(&mut random, 2));
        let holds = formula.holds_at(&point).unwrap();
        assert_eq!(IntervalSet::solutions(&formula, 0, &point).unwrap().contains(point.get(0).unwrap()), holds);
        if holds {
            let ranges = Ranges::of(formula.facts(), 5).unwrap().unwrap();
            assert!(point.iter().all(|(var, x)| (ranges.get(var).low..=ranges.get(var).high).contains(&x.to_f64())));
        }
    }
}

#[test]
fn an_implicant_of_a_false_formula_is_a_fault() {
    let [negative, large] = [("x0", Signs::LT), ("x0 - 5", Signs::GT)].map(|(p, signs)| Formula::atom(&poly(p), signs));
    let point = Point::from_values([(0, 1.into())]);
    for formula in [Formula::or([negative.clone(), large]), negative, Formula::FALSE] {
        assert_eq!(Budget::default().run_checked(|| formula.implicant(&point, &mut vec![])), Err(Stop::Fault));
    }
}
