use super::Equations;
use super::ideal::Ideal;
use super::pinned::definition;
use crate::algebra::testing::{poly, random_poly};
use crate::algebra::{Algebraic, Field, Int, Point, Poly, Random, Rational, Signs, Var};
use crate::answer::{Verdict, standard};
use crate::budget::{Budget, run_for};
use crate::formula::testing::random_formula;
use crate::formula::{Formula, Variables};
use crate::search::Engine;
use crate::search::mcsat::{Mcsat, Strategy};

/// Runs in slices that start tiny. A model is checked.
fn solve(formula: &Formula) -> Verdict<Point> {
    let mut engine = Equations::new(formula, Variables::after(100)).unwrap();
    let mut run = |round: u32| Budget::default().run_checked(|| run_for(40 << (round / 3), || engine.run())).unwrap();
    let verdict = (0..66).find_map(&mut run).unwrap_or(Verdict::GaveUp("no time"));
    let check = |steps: Vec<_>| {
        let mut point = Point::default();
        assert!(standard::fix(&steps, &mut point)?);
        point.complete(formula.occurrences());
        assert!(formula.holds_at(&point)?, "{formula:?} at {point:?}");
        Ok(Verdict::Sat(point))
    };
    verdict.and_then(check).unwrap()
}

fn system(equations: &[&str]) -> Formula {
    Formula::and(equations.iter().map(|text| Formula::atom(&poly(text), Signs::EQ)))
}

/// Excludes one model after the other, until there is provably none left.
fn count_solutions(formula: &Formula) -> usize {
    let (mut formula, mut count) = (formula.clone(), 0);
    loop {
        match solve(&formula) {
            Verdict::Sat(point) => {
                let values = point.iter().map(|(var, value)| definition(var, value).unwrap());
                (formula, count) = (Formula::and([formula.clone(), Formula::and(values).negated()]), count + 1);
            }
            Verdict::Unsat => return count,
            Verdict::GaveUp(cause) => panic!("{cause}: {formula:?}"),
        }
    }
}

#[test]
fn all_real_solutions_are_found() {
    let katsura = [
        "x0 + 2*x1 + 2*x2 + 2*x3 - 1",
        "x0^2 + 2*x1^2 + 2*x2^2 + 2*x3^2 - x0",
        "2*x0*x1 + 2*x1*x2 + 2*x2*x3 - x1",
        "x1^2 + 2*x0*x2 + 2*x1*x3 - x2",
    ];
    assert_eq!(count_solutions(&system(&katsura)), 6);
    // No variable tells these apart.
    assert_eq!(count_solutions(&system(&["x0^2 + x1^2 - 5", "x1^2 + x2^2 - 8", "x0^2 + x2^2 - 7"])), 8);
    // Solutions at infinity make degrees fall.
    assert_eq!(count_solutions(&system(&["x0 + x1 + x2 - 6", "x0*x1*x2 - 6", "x0*x1 - 2"])), 2);
    assert_eq!(count_solutions(&system(&["x0*x1 - 1", "x0*x2 - 1", "x1 - x2 - 1"])), 0);
}

#[test]
fn multiple_solutions_count_once() {
    assert_eq!(count_solutions(&system(&["x1 - x0^2", "x1^2 + x0^2 - 2*x1"])), 3);
    // At the origin no linear form generates the local algebra.
    assert_eq!(count_solutions(&system(&["x0^2 - x1^3", "x1^2 - x0^3"])), 2);
    assert_eq!(count_solutions(&system(&["x0^2 - x1*x2^2", "x1^2 - x0*x2^2", "x2^2 - x0*x1^2"])), 3);
}

#[test]
fn a_solution_that_the_first_primes_cannot_see_is_not_lost() {
    let primes = (0..3).fold(Int::ONE, |product, index| &product * &Int::from(Field::large(index).prime as i64));
    // Modulo those primes the two lines are parallel.
    let tilted = poly("x0 + x1 - 1").add(&poly("x1").scale(&primes));
    let formula = Formula::and([system(&["x0 + x1", "x2^2 - x1"]), Formula::atom(&tilted, Signs::EQ)]);
    assert_eq!(count_solutions(&formula), 2);
    // And there this equation adds nothing.
    let close = poly("x0^2 + x1^2 - 1").add(&Poly::constant(primes));
    let formula = Formula::and([system(&["x0^2 + x1^2 - 1", "x0 - x1"]), Formula::atom(&close, Signs::EQ)]);
    assert!(!matches!(solve(&formula), Verdict::Sat(_)));
}

#[test]
fn planted_solutions_are_found() {
    let mut random = Random::new(1);
    let mut found = 0;
    for round in 0..150 {
        let vars = 2 + round % 3;
        let scale = Rational::from(&Int::ONE << [0, 0, 70][random.below(3)]);
        let scale = if round % 2 == 0 { scale } else { scale.recip() };
        let mut value = || &Rational::new(random.around_zero(9).into(), (1 + random.below(4) as i64).into()) * &scale;
        let point = Point::from_values((0..vars).map(|var| (var, value().into())));
        let mut through_point = |signs| {
            let poly = random_poly(&mut random, vars, 2, 6);
            let (value, den) = poly.specialize(|var| point.rational(var)).unwrap();
            Formula::atom(&poly.scale(&den).sub(&value), signs)
        };
        let equations: Vec<Formula> = (0..vars).map(|_| through_point(Signs::EQ)).collect();
        let formula = Formula::and(equations.into_iter().chain([Signs::GE, Signs::LE].map(through_point)));
        let verdict = solve(&formula);
        assert!(!verdict.is_unsat(), "{formula:?}");
        found += usize::from(verdict.is_decided());
    }
    assert!(found > 130, "{found}");
}

#[test]
fn agrees_with_the_complete_search() {
    let mut random = Random::new(2);
    let mut counts = [0; 2];
    for round in 0..400 {
        let vars = 2 + round % 2;
        let mut equation = || {
            let [a, b] = [0; 2].map(|_| random_poly(&mut random, vars, 2, 4));
            let poly = [a.clone(), a.clone(), a.mul(&a).unwrap(), a.mul(&b).unwrap()][random.below(4)].clone();
            Formula::atom(&poly, Signs::EQ)
        };
        let mut parts: Vec<Formula> = (0..vars + u32::from(round % 7 == 0)).map(|_| equation()).collect();
        parts.push(random_formula(&mut random, vars + round % 3 / 2, 2, 1));
        let formula = Formula::and(parts);
        let verdict = solve(&formula);
        let mut search = Mcsat::new(&formula, Strategy::default()).unwrap();
        if let Some(other) = run_for(3_000_000, || search.run()).unwrap().filter(|_| verdict.is_decided()) {
            assert_eq!(verdict.is_unsat(), other.is_unsat(), "{formula:?}");
            counts[usize::from(other.is_unsat())] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 60), "{counts:?}");
}

#[test]
fn a_curve_is_cut_near_a_numeric_solution() {
    let curve = system(&["x0^3 + x1^3 + x2^3 + x0*x1*x2 - 5", "x0^4 + 2*x1^4 + 3*x2^4 - x0*x1 - 11"]);
    assert!(matches!(solve(&curve), Verdict::Sat(_)));
}

#[test]
fn equal_coordinates_shrink_a_system_with_a_billion_solutions() {
    let link = |i: Var| Formula::atom(&poly(&format!("x{i}^2 + 3*x{} - 1", (i + 1) % 30)), Signs::EQ);
    assert!(matches!(solve(&Formula::and((0..30).map(link))), Verdict::Sat(_)));
}

#[test]
fn a_disequation_is_refuted_on_infinitely_many_solutions() {
    let thales = Formula::atom(&poly("x0^2 - x2^2 + x1^2 - x3^2"), Signs::NE);
    assert!(solve(&Formula::and([system(&["x0^2 + x1^2 - x4", "x2^2 + x3^2 - x4"]), thales])).is_unsat());
}

#[test]
fn normal_forms_keep_their_signs_on_the_solutions() {
    let mut random = Random::new(3);
    let mut changed = 0;
    for _ in 0..100 {
        let point = Point::from_values((0..4).map(|var| (var, Algebraic::from(random.around_zero(4)))));
        let mut equation = || {
            let poly = random_poly(&mut random, 4, 2, 4);
            poly.sub(&point.specialize(&poly).unwrap())
        };
        let equations: Vec<Poly> = (0..2).map(|_| equation()).filter(|poly| !poly.is_zero()).collect();
        let ideal = Ideal::new(&equations, &[2, 0, 3, 1]).unwrap();
        assert!(equations.iter().all(|poly| ideal.reduce(poly).unwrap().is_zero()));
        let other = random_poly(&mut random, 4, 3, 8).add(&poly("x0^4"));
        let reduced = ideal.reduce(&other).unwrap();
        assert_eq!(point.sign(&reduced), point.sign(&other));
        changed += usize::from(reduced != other);
    }
    assert!(changed > 50);
}
