use super::standard::{fix, simplest};
use super::{Offset, Step, TestPoint};
use crate::algebra::testing::{poly, random_poly};
use crate::algebra::{Algebraic, Point, Poly, Random, Signs};
use crate::budget::run_for;
use crate::formula::{Formula, IntervalSet};

#[test]
fn the_simplest_root_of_an_equation_is_the_simplest_solution() {
    let mut random = Random::new(1);
    let mut irrational = 0;
    for _ in 0..400 {
        let base = Algebraic::roots_of(&random_poly(&mut random, 1, 3, 4).to_dense()).unwrap().pop();
        let mut point = Point::from_values([(0, base.clone().unwrap_or(Algebraic::ZERO))]);
        let vanishing = base.map_or(Poly::var(0), |base| Poly::from_dense(0, &base.minimal_polynomial()));
        let [shared, cofactor, side] = [0; 3].map(|_| random_poly(&mut random, 2, 3, 4));
        let formula = Formula::and([
            Formula::atom(&vanishing.mul(&poly("x1 + 7")).unwrap(), Signs::EQ),
            Formula::atom(&shared.mul(&cofactor).unwrap(), Signs::EQ),
            Formula::atom(&shared.mul(&side).unwrap(), [Signs::EQ, Signs::GE][random.below(2)]),
            Formula::atom(&side, [Signs::GE, Signs::LT, Signs::NE][random.below(3)]),
        ]);
        let solutions = IntervalSet::solutions(&formula, 1, &point).unwrap();
        let found = simplest(&formula, 1, &mut point).unwrap();
        assert_eq!(found.as_ref().map(Algebraic::complexity), solutions.simplest().as_ref().map(Algebraic::complexity));
        assert!(found.iter().all(|value| solutions.contains(value)));
        irrational += usize::from(found.is_some_and(|value| !value.is_rational()));
    }
    assert!(irrational > 40, "{irrational}");
}

/// Turns (1, 0) eleven times by an eleventh of a circle. The cosine is x0, the sine x2 and its square x1.
fn turns(sine_formula: Option<Formula>) -> Vec<Step> {
    let cosine = poly("32*x0^5 + 16*x0^4 - 32*x0^3 - 12*x0^2 + 6*x0 + 1").to_dense();
    let mut steps = vec![
        Step {
            var: 0,
            point: TestPoint::Value(Algebraic::roots_of(&cosine).unwrap().pop().unwrap(), Offset::Exact),
            formula: None,
        },
        Step::solved(1, poly("x1 + x0^2 - 1")),
        Step { var: 2, point: TestPoint::Radical { shadow: 1, degree: 2 }, formula: sine_formula },
        Step::value(3, 1.into()),
        Step::value(4, 0.into()),
    ];
    for x in (3..25).step_by(2) {
        let y = x + 1;
        steps.push(Step::solved(x + 2, poly(&format!("x{} - x0*x{x} + x2*x{y}", x + 2))));
        steps.push(Step::solved(y + 2, poly(&format!("x{} - x2*x{x} - x0*x{y}", y + 2))));
    }
    steps.reverse();
    steps
}

#[test]
fn values_in_one_small_field_take_few_ticks() {
    let circle = poly("x2^2 + x0^2 - 1");
    let multiple = circle.mul(&poly("x2^6 + x0*x2^3 + 5")).unwrap();
    let equations = Formula::and([&multiple, &circle].map(|poly| Formula::atom(poly, Signs::EQ)));
    for sine_formula in [None, Some(equations)] {
        let (steps, mut point) = (turns(sine_formula), Point::default());
        assert_eq!(run_for(300_000, || fix(&steps, &mut point)), Ok(Some(true)));
        assert_eq!([point.get(25), point.get(26)], [Some(&1.into()), Some(&0.into())]);
        assert_eq!(point.get(24).unwrap().minimal_polynomial().degree(), 10);
    }
}
