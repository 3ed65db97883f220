use super::{Instances, Multipliers, Problem, truth_by_multipliers};
use crate::algebra::testing::{poly, random_poly};
use crate::algebra::{Int, Point, Poly, Random, Signs, Var};
use crate::answer::{Verdict, standard};
use crate::budget::{Budget, Res, run_for, try_for};
use crate::decide::Decider;
use crate::formula::testing::{RELATIONS, random_formula};
use crate::formula::{Formula, Variables};
use crate::options::{Engine, Options};
use crate::quantifiers::{cylindrical, decide};

/// The states are `x0` and `x1`, and the parameters follow.
const STATES: [Var; 2] = [0, 1];
const FRESH: Variables = Variables::after(20);

fn for_all(body: Formula) -> Formula {
    Formula::quantified(false, STATES.to_vec(), body)
}

/// That the conclusion is not negative wherever no premise is.
fn duty(premises: &[&str], conclusion: &str) -> Formula {
    let failures = premises.iter().map(|premise| Formula::atom(&poly(premise), Signs::LT));
    for_all(Formula::or(failures.chain([Formula::atom(&poly(conclusion), Signs::GE)])))
}

/// By cylindrical coverings, which share nothing with synthesis.
fn oracle(formula: &Formula) -> Option<bool> {
    let verdict =
        try_for(3_000_000, || cylindrical::decide(formula, cylindrical::order(0), &mut FRESH.clone())).unwrap()?;
    verdict.is_decided().then(|| !verdict.is_unsat())
}

/// Runs in slices that start tiny. Gives the formula with the model put in, or `false`.
fn run(formula: &Formula, slices: u32, mut search: impl FnMut() -> Res<Verdict>) -> Option<Formula> {
    let rounds = || Ok((0..slices).find_map(|round| run_for(100 << round, &mut search).unwrap()));
    match Budget::default().run_checked(rounds).unwrap()? {
        Verdict::Sat(steps) => {
            let mut point = Point::default();
            assert!(standard::fix(&steps, &mut point).unwrap());
            let closed = formula.specialize(&point).unwrap();
            assert_ne!(closed, Formula::FALSE, "{formula:?} at {point:?}");
            Some(closed)
        }
        Verdict::Unsat => Some(Formula::FALSE),
        Verdict::GaveUp(_) => None,
    }
}

fn by_multipliers(formula: &Formula, slices: u32) -> Option<Formula> {
    let problem = Problem::new(formula, &FRESH).unwrap().unwrap();
    let mut search = Multipliers::new(&problem, &Decider::default());
    run(formula, slices, || search.run())
}

fn by_instances(formula: &Formula, slices: u32) -> Option<Formula> {
    let problem = Problem::new(formula, &FRESH).unwrap().unwrap();
    let mut search = Instances::new(&problem, &Decider::default());
    run(formula, slices, || search.run())
}

fn assert_synthesized(conjuncts: impl IntoIterator<Item = Formula>) {
    let formula = Formula::and(conjuncts);
    let closed = by_multipliers(&formula, 19).unwrap_or_else(|| panic!("no multipliers for {formula:?}"));
    assert_eq!(truth_by_multipliers(&closed, &FRESH).unwrap(), Some(true), "{closed:?}");
    assert_ne!(oracle(&closed), Some(false), "{closed:?}");
}

#[test]
fn each_kind_of_multiplier_finds_a_model_and_checks_it() {
    // Farkas: `while x0 ≥ 0: x0 -= x1` ends only by an invariant on `x1`, which starts above 0.
    let invariant = "x2 + x3*x1";
    assert_synthesized([
        duty(&["x1 - 1"], invariant),
        duty(&["x0", invariant], "x4 + x5*x0"),
        duty(&["x0", invariant], "x5*x1 - 1"),
    ]);
    // Handelman: the expected time of a random walk between two walls.
    assert_synthesized([duty(&["6 - x0", "6 + x0"], "x2 + x3*x0 + x4*x0^2"), duty(&["5 - x0", "5 + x0"], "-x4 - 1")]);
    // Putinar: a Lyapunov function for `x0' = -x0 + 5·x1`, `x1' = -x0 - x1`, with a mixed term.
    let rate = "2*x2*x0^2 - 10*x2*x0*x1 + 2*x3*x0*x1 - 5*x3*x1^2 + x3*x0^2 + 2*x4*x0*x1 + 2*x4*x1^2";
    assert_synthesized([
        duty(&[], "x2*x0^2 + x3*x0*x1 + x4*x1^2 - x0^2 - x1^2"),
        duty(&[], &format!("{rate} - x0^2 - x1^2")),
        Formula::atom(&poly("x3 - 1"), Signs::GT),
    ]);
    // A weight that is none of the fixed ones.
    let pinned = Formula::atom(&poly("x2 - 7"), Signs::EQ);
    assert_synthesized([duty(&["x2*x0 - x3"], "x0 - x3"), pinned, Formula::atom(&poly("x3"), Signs::LE)]);
}

#[test]
fn instances_refute_a_ranking_function_for_a_cycle() {
    // The loop `x0 = 3 - x0` never ends, whatever the invariant.
    let invariant = "x2 + x3*x0 + x4*x0^2";
    let formula = Formula::and([
        duty(&["x0", "2 - x0"], invariant),
        duty(&[invariant], "x2 + 3*x3 - x3*x0 + 9*x4 - 6*x4*x0 + x4*x0^2"),
        duty(&[invariant], "2*x5*x0 - 3*x5 + 6*x6*x0 - 9*x6 - 1"),
    ]);
    assert_eq!(by_instances(&formula, 16), Some(Formula::FALSE));
    assert_eq!(by_multipliers(&formula, 14), None);
}

fn random_problem(random: &mut Random, degree: usize) -> Formula {
    let template = |random: &mut Random| {
        let huge = Int::from(10).pow([0, 0, 0, 20][random.below(4)]).unwrap();
        let own = random_poly(random, 2, degree, 2).mul(&Poly::var(2 + random.below(2) as Var)).unwrap();
        Formula::atom(&own.add(&random_poly(random, 2, degree, 2).scale(&huge)), RELATIONS[random.below(6)])
    };
    let duty = |random: &mut Random| {
        let mut parts = vec![random_formula(random, 2, 1, 1), template(random)];
        parts.extend((random.below(2) == 0).then(|| template(random)));
        for_all(Formula::or(parts))
    };
    let (first, second) = (duty(random), duty(random));
    Formula::junction(random.below(4) > 0, [first, second])
}

#[test]
fn models_and_refutations_agree_with_coverings() {
    let mut random = Random::new(1);
    let mut counts = [0; 3];
    for round in 0..120 {
        let formula = random_problem(&mut random, 1 + round % 2);
        for (method, closed) in [by_multipliers(&formula, 12), by_instances(&formula, 12)].into_iter().enumerate() {
            match closed {
                Some(Formula::FALSE) => {
                    assert!(method == 1 && oracle(&formula) != Some(true), "{formula:?}");
                    counts[2] += 1;
                }
                Some(closed) => {
                    assert_ne!(oracle(&closed), Some(false), "{formula:?}");
                    counts[method] += 1;
                }
                None => {}
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 15), "{counts:?}");
}

#[test]
fn the_check_agrees_with_coverings() {
    let mut random = Random::new(2);
    let mut shown = 0;
    for round in 0..100 {
        let parts: Vec<Formula> = (0..4).map(|_| random_formula(&mut random, 2, 1 + round % 2, 1)).collect();
        let body = Formula::and(parts);
        let closed =
            if round % 4 < 2 { for_all(body.negated()) } else { Formula::quantified(true, STATES.to_vec(), body) };
        if let Some(truth) = try_for(200_000, || truth_by_multipliers(&closed, &FRESH)).unwrap().flatten() {
            assert_ne!(oracle(&closed), Some(!truth), "{closed:?}");
            shown += 1;
        }
    }
    assert!(shown > 30, "{shown}");
}

#[test]
fn threads_give_the_same_verdicts() {
    let mut random = Random::new(3);
    for _ in 0..30 {
        let formula = random_problem(&mut random, 1);
        let is_unsat = |jobs: usize| {
            let mut decider = Decider::default();
            decider.options.jobs = jobs;
            let verdict = decide(&formula, &FRESH, &mut decider).unwrap();
            assert!(verdict.is_decided());
            verdict.is_unsat()
        };
        assert!([2, 9].into_iter().all(|jobs| is_unsat(jobs) == is_unsat(1)), "{formula:?}");
    }
}

#[test]
fn side_questions_follow_the_options_but_stay_complete() {
    let mut random = Random::new(4);
    let never = Formula::quantified(false, vec![3], Formula::atom(&poly("x3^3 + x0*x3 + x1"), Signs::GT));
    let mut differences = 0;
    for _ in 0..30 {
        let ground = Formula::and([0; 3].map(|_| random_formula(&mut random, 3, 2, 1)));
        let formula = Formula::or([ground, never.clone()]);
        let answer = |engine| {
            let verdict =
                decide(&formula, &FRESH, &mut Decider::new(Options { engine, ..Options::default() })).unwrap();
            assert!(verdict.is_decided(), "{formula:?}");
            verdict.evidence().map(|solution| format!("{:?}", solution.point))
        };
        let usual = answer(Engine::Auto);
        assert_eq!(answer(Engine::Subtropical), usual);
        differences += usize::from(answer(Engine::Mcsat) != usual);
    }
    assert!(differences > 0);
}
