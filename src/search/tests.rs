use super::boolean::{Core, Lit};
use super::cell::{Projection, Sample};
use super::linear::{CoverChoice, CoverSearch, LinearSolver, Linearization};
use super::local::{LocalSearch, Moves};
use super::mcsat::{Mcsat, Order, Strategy};
use super::subtropical::Subtropical;
use super::{Engine, Incremental};
use crate::algebra::testing::poly;
use crate::algebra::{Point, Random, Signs};
use crate::answer::{Verdict, standard};
use crate::budget::{Budget, Stop, run_for};
use crate::formula::testing::random_formula;
use crate::formula::{Formula, Variables};
use crate::vs::search::Search;

const VARS: u32 = 4;

/// Runs in slices that double from the first, which also tests resuming. A model is checked.
pub(super) fn in_slices(engine: &mut dyn Engine, formula: &Formula, first: u64, slices: u32) -> Option<bool> {
    let rounds = || Ok((0..slices).find_map(|round| run_for(first << round, || engine.run()).unwrap()));
    checked(Budget::default().run_checked(rounds).unwrap()?, formula)
}

fn decide(mut engine: Box<dyn Engine>, formula: &Formula, slices: u32) -> Option<bool> {
    in_slices(&mut *engine, formula, 500, slices)
}

/// Whether the verdict is `sat`, in which case its model has to satisfy the formula.
fn checked(verdict: Verdict, formula: &Formula) -> Option<bool> {
    match verdict {
        Verdict::Sat(steps) => {
            let mut point = Point::default();
            assert!(standard::fix(&steps, &mut point).unwrap());
            point.complete(formula.vars());
            // A point of the bare values, so that the check does not lean on the polynomials that they came from.
            let point = Point::from_values(point.iter().map(|(var, value)| (var, value.clone())));
            assert!(formula.holds_at(&point).unwrap(), "{formula:?} at {point:?}");
            Some(true)
        }
        Verdict::Unsat => Some(false),
        Verdict::GaveUp(_) => None,
    }
}

fn mcsat(formula: &Formula, seed: u64, is_dynamic: bool) -> Box<Mcsat> {
    Box::new(Mcsat::new(formula, Strategy { order: Order::Shuffled(seed), is_dynamic }).unwrap())
}

#[test]
fn all_engines_agree() {
    let mut random = Random::new(1);
    let mut decided = [0; 8];
    for round in 0..1200 {
        let formula = Formula::and(
            (0..3).map(|_| random_formula(&mut random, 2 + round % 3, 1 + round as usize % 4, 1)).collect::<Vec<_>>(),
        );
        let fresh = || Variables::after(VARS);
        let answers = [
            decide(mcsat(&formula, round.into(), false), &formula, 14),
            decide(mcsat(&formula, round.into(), true), &formula, 14),
            decide(Box::new(Search::new(formula.clone(), fresh())), &formula, 10),
            decide(Box::new(Linearization::new(&formula, fresh()).unwrap()), &formula, 8),
            decide(Box::new(CoverSearch::new(&formula, CoverChoice::Smallest, fresh()).unwrap()), &formula, 8),
            decide(Box::new(Subtropical::new(&formula, fresh())), &formula, 8),
            decide(Box::new(LocalSearch::new(&formula, Moves::Descent, 0, fresh()).unwrap()), &formula, 7),
            decide(Box::new(LocalSearch::new(&formula, Moves::Jumps, 0, fresh()).unwrap()), &formula, 7),
        ];
        assert!(!(answers.contains(&Some(true)) && answers.contains(&Some(false))), "{answers:?} for {formula:?}");
        decided.iter_mut().zip(answers).for_each(|(count, answer)| *count += usize::from(answer.is_some()));
    }
    assert!(decided[..2].iter().all(|&count| count > 1190) && decided.iter().all(|&count| count > 300), "{decided:?}");
}

#[test]
fn failed_assumptions_fail_alone() {
    let mut random = Random::new(2);
    let mut cores = 0;
    for _ in 0..300 {
        let formula = random_formula(&mut random, 3, 1, 2);
        let assumptions: Vec<Formula> = (0..6).map(|_| random_formula(&mut random, 3, 1, 0)).collect();
        let mut linear = LinearSolver::new();
        linear.assert(&formula).unwrap();
        for result in [linear.solve_assuming(&assumptions), mcsat(&formula, 0, true).solve_assuming(&assumptions)] {
            let kept = result.unwrap().err().unwrap_or_default();
            let core = Formula::and(kept.iter().map(|&i| assumptions[i].clone()).chain([formula.clone()]));
            if !kept.is_empty() {
                assert_eq!(decide(Box::new(Search::new(core.clone(), Variables::after(VARS))), &core, 14), Some(false));
                cores += 1;
            }
        }
    }
    assert!(cores > 100);
}

#[test]
fn a_nullified_polynomial_does_not_hide_a_model() {
    // The first polynomial vanishes for all x2 at the origin, which the search tries first.
    let atoms = [
        ("x0*x2^3 + x1*x2 + x0*x1", Signs::GT),
        ("x2^3 - x0*x3^3 - x1", Signs::EQ),
        ("x0^3*x3^3 - x1^3*x2^3", Signs::LT),
    ];
    let formula = Formula::and(atoms.map(|(text, signs)| Formula::atom(&poly(text), signs)));
    assert!((0..24).all(|seed| decide(mcsat(&formula, seed, false), &formula, 16) == Some(true)));
}

#[test]
fn a_zero_resultant_is_a_fault() {
    let mut sample = Sample::default();
    sample.push(0, 1.into());
    let mut projection = Projection::default();
    projection.relate(&poly("x1^2 - x0^2"), &poly("x1 - x0"), 1);
    assert_eq!(Budget::default().run_checked(|| projection.top_var(&sample)), Err(Stop::Fault));
}

#[test]
fn a_conflict_that_is_not_false_is_a_fault_that_no_caller_can_drop() {
    let mut core = Core::default();
    let open = Lit::new(core.new_var(true), true);
    assert_eq!(Budget::default().run_checked(|| Ok(core.analyze(&[open]).is_ok())), Err(Stop::Fault));
    assert!(!core.is_refuted);
}
