use super::branch::choices;
use super::search::Search;
use crate::algebra::{Algebraic, Point, Random};
use crate::answer::{Verdict, standard};
use crate::formula::testing::{random_formula, random_point};
use crate::formula::{Formula, IntervalSet, Variables};

#[test]
fn one_elimination_agrees_with_root_isolation() {
    let mut random = Random::new(1);
    let mut eliminated = 0;
    for round in 0..3000 {
        let formula = random_formula(&mut random, 3, 2 + round % 3, 2);
        let Some(choice) = choices(&formula, |var| var == 0).unwrap().pop() else { continue };
        let cases: Vec<Formula> = choice
            .branches()
            .iter()
            .map(|branch| branch.follow(&formula, &mut Variables::after(3)).unwrap().1)
            .collect();
        eliminated += 1;
        for _ in 0..10 {
            let point = random_point(&mut random, 3);
            // A degree shift leaves its shadow, and a degenerate equation the variable itself.
            let holds = |case: &Formula| {
                !IntervalSet::solutions(case, if case.has(3) { 3 } else { 0 }, &point).unwrap().is_empty()
            };
            assert_eq!(cases.iter().any(holds), holds(&formula), "{formula:?} gave {cases:?} at {point:?}");
        }
    }
    assert!(eliminated > 1000);
}

#[test]
fn standard_answers_satisfy_the_formula_and_unsat_has_no_witness() {
    let mut random = Random::new(2);
    for round in 0..1500 {
        let formula = random_formula(&mut random, 3, 1 + round % 3, 2);
        match Search::new(formula.clone(), Variables::after(3)).run().unwrap() {
            Verdict::Sat(steps) => {
                let mut point = Point::default();
                assert!(standard::fix(&steps, &mut point).unwrap());
                let point =
                    Point::from_values((0..3).map(|var| (var, point.get(var).cloned().unwrap_or(Algebraic::ZERO))));
                assert!(formula.holds_at(&point).unwrap(), "{formula:?} at {point:?} from {steps:?}");
            }
            Verdict::Unsat => assert!((0..100).all(|_| !formula.holds_at(&random_point(&mut random, 3)).unwrap())),
            Verdict::GaveUp(_) => assert!(round % 3 > 0),
        }
    }
}
