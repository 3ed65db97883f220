use super::BoxSearch;
use super::bernstein::Bernstein;
use super::graph::GraphNode;
use super::problem::Problem;
use super::taylor::Taylor;
use super::tree::Tree;
use crate::algebra::testing::{poly, random_poly};
use crate::algebra::{Int, Interval, Poly, Random, Rational, Signs, Var};
use crate::budget::run_for;
use crate::formula::testing::{RELATIONS, random_formula};
use crate::formula::{Formula, Variables};
use crate::search::Engine;
use crate::search::mcsat::{Mcsat, Strategy};
use crate::search::tests::in_slices;

const FRESH: Variables = Variables::after(100);

/// Runs in slices that grow from one tick to about the allowance. A model is checked.
fn decide(mut engine: impl Engine, formula: &Formula, allowance: u64) -> Option<bool> {
    in_slices(&mut engine, formula, 1, allowance.ilog2() + 1)
}

fn by_boxes(formula: &Formula, allowance: u64) -> Option<bool> {
    decide(BoxSearch::new(formula, FRESH), formula, allowance)
}

fn all(atoms: &[(&str, Signs)]) -> Formula {
    Formula::and(atoms.iter().map(|(text, signs)| Formula::atom(&poly(text), *signs)))
}

fn between(var: Var, low: &Rational, high: &Rational) -> Formula {
    Formula::and([
        Formula::atom(&Poly::offset(var, low), Signs::GE),
        Formula::atom(&Poly::offset(var, high), Signs::LE),
    ])
}

fn cube(vars: Var, low: i64, high: i64) -> Formula {
    Formula::and((0..vars).map(|var| between(var, &low.into(), &high.into())))
}

fn fraction(random: &mut Random) -> Rational {
    Rational::new(random.around_zero(20).into(), (1 + random.below(7) as i64).into())
}

/// Mostly 1, and now and then large enough to strain floating point.
fn size(random: &mut Random) -> Int {
    Int::from(10).pow([0, 0, 0, 0, 0, 0, 3, 8, 17, 40, 160, 310][random.below(12)]).unwrap()
}

fn value_at(poly: &Poly, values: &[Rational]) -> Rational {
    let (value, divisor) = poly.specialize(|var| values.get(var as usize)).unwrap();
    Rational::new(value.constant_term(), divisor)
}

fn holds(range: Interval, x: &Rational) -> bool {
    !range.is_empty()
        && Rational::from_f64(range.low).is_none_or(|low| low <= *x)
        && Rational::from_f64(range.high).is_none_or(|high| *x <= high)
}

/// A range around the value, which is often at its end.
fn range_around(value: &Rational, random: &mut Random) -> Interval {
    let [below, above] = [0; 2].map(|_| [0.0, 0.0, 0.0, 1e-9, 0.01, 0.3, 2.0, 1e6, f64::INFINITY][random.below(9)]);
    Interval::of_rational(value).add(Interval { low: -below, high: above })
}

/// Sums of squares, products and plain sums, so that every form gets its turn.
fn structured_poly(random: &mut Random, vars: Var) -> Poly {
    let (kind, terms) = (random.below(6), 1 + random.below(6));
    let mut part = |degree, terms| random_poly(random, vars, degree, terms);
    match kind {
        0 => part(1, 3).pow(2).unwrap().add(&part(1, 2).pow(2).unwrap()),
        1 => part(1, 2).mul(&part(2, 3)).unwrap().add(&part(0, 1)),
        2 => part(1, terms),
        3 => part(2, terms),
        4 => part(3, terms),
        _ => part(5, 3 * terms),
    }
}

#[test]
fn interval_ends_round_outwards_at_every_magnitude() {
    let mut random = Random::new(5);
    let special = [0.0, 1.0, 0.75, 0.1, 67108863.0, 134217727.0, 9007199254740992.0, 5e-324, 3e-162, 1e154, f64::MAX];
    for _ in 0..20_000 {
        let [a, b] = [0; 2].map(|_| {
            let size = match random.below(3) {
                0 => special[random.below(special.len())],
                1 => f64::from_bits((random.bits() % f64::MAX.to_bits()) >> 27 << 27),
                _ => random.unit() * 2f64.powi(random.around_zero(60) as i32),
            };
            if random.below(2) == 0 { size } else { -size }
        });
        let [x, y] = [a, b].map(|value| Rational::from_f64(value).unwrap());
        let (a, b) = (Interval::point(a), Interval::point(b));
        for (range, exact) in [(a.add(b), &x + &y), (a.mul(b), &x * &y), (a.mul(b).solve_factor(b.join(a), a), x)] {
            assert!(holds(range, &exact) && range.low < f64::INFINITY && range.high > f64::NEG_INFINITY, "{a:?} {b:?}");
        }
    }
    assert_eq!(Interval::point(0.75).mul(Interval::point(1.5)).add(Interval::point(0.125)), Interval::point(1.25));
}

#[test]
fn every_form_has_the_sign_of_its_atom() {
    let mut random = Random::new(1);
    let mut forms = 0;
    for _ in 0..600 {
        let large = structured_poly(&mut random, 4).scale(&size(&mut random));
        let own = large.add(&random_poly(&mut random, 4, 2, 1));
        let values: Vec<Rational> = (0..4).map(|_| fraction(&mut random)).collect();
        let value = value_at(&own, &values);
        // The equation holds at the point, so an error in any form shows.
        let equation = own.scale(value.den()).sub(&Poly::constant(value.num().clone()));
        let problem = Problem::new(&Formula::atom(&equation, Signs::EQ)).unwrap();
        let mut ranges: Vec<Interval> =
            problem.vars.iter().map(|&var| Interval::of_rational(&values[var as usize])).collect();
        for node in problem.graph.nodes.iter().filter(|node| !matches!(node, GraphNode::Variable)) {
            ranges.push(node.range(&ranges));
        }
        for condition in &problem.conditions {
            assert!(!condition.fails_on(&ranges), "{equation:?} at {values:?}");
            forms += condition.forms.len();
        }
    }
    assert!(forms > 1000, "{forms}");
}

#[test]
fn taylor_and_bernstein_forms_hold_the_exact_values() {
    let mut random = Random::new(2);
    let (mut expansions, mut grids) = (0, 0);
    for _ in 0..3000 {
        let values: Vec<Rational> = (0..3).map(|_| &fraction(&mut random) / &size(&mut random).into()).collect();
        let ranges: Vec<Interval> = values.iter().map(|value| range_around(value, &mut random)).collect();
        let mut own = structured_poly(&mut random, 3);
        if random.below(2) == 0 {
            let value = value_at(&own, &values);
            own = own.scale(value.den()).sub(&Poly::constant(value.num().clone()));
        }
        let scaled = |poly: &Poly| &value_at(poly, &values) / &(&Int::ONE << own.coefficient_bits()).into();
        let (value, variables) = (scaled(&own), own.vars().map(|var| var as usize).collect::<Vec<_>>());
        let slope = |position: usize| scaled(&own.derivative(variables[position] as Var));
        if let Some(enclosure) = Taylor::new(&own).unwrap().and_then(|taylor| taylor.enclose(&variables, &ranges)) {
            assert!(holds(enclosure.range, &value), "{own:?} on {ranges:?}");
            assert!((0..variables.len()).all(|i| holds(enclosure.gradient[i], &slope(i))), "{own:?} on {ranges:?}");
            let (terms, bound) = enclosure.linear_bound(&variables, Interval::of_rational(&value));
            let product = |&(id, slope): &(usize, Interval)| &values[id] * &Rational::from_f64(slope.low).unwrap();
            assert!(holds(bound, &terms.iter().fold(Rational::ZERO, |sum, term| &sum + &product(term))));
            expansions += 1;
        }
        let Some(grid) = Bernstein::new(&own).and_then(|form| form.grid(&variables, &ranges)) else { continue };
        assert!(grid.signs().contains(value.sign()), "{own:?} on {ranges:?}");
        for (position, &id) in variables.iter().enumerate() {
            let profile = grid.profile(position);
            assert!(
                ranges[id].width() == 0.0 || profile.trend.contains(slope(position).sign()),
                "{own:?} on {ranges:?}"
            );
            assert!(!grid.is_bounded() || holds(grid.solve(position, &profile, Signs::of(value.sign())), &values[id]));
        }
        grids += 1;
    }
    assert!(expansions > 800 && grids > 300, "{expansions} {grids}");
}

/// An atom that holds at the point with little room, or none.
fn planted_atom(own: &Poly, values: &[Rational], random: &mut Random) -> Formula {
    let signs = RELATIONS[random.below(6)];
    let room = match signs {
        _ if signs.contains(0) => Rational::ZERO,
        Signs::LT => Rational::new(Int::ONE, size(random)),
        _ => Rational::new(Int::from(-1), size(random)),
    };
    let threshold = &value_at(own, values) + &room;
    Formula::atom(&own.scale(threshold.den()).sub(&Poly::constant(threshold.num().clone())), signs)
}

fn planted_formula(random: &mut Random) -> Formula {
    let vars = 2 + random.below(4) as Var;
    let is_extreme = random.below(3) == 0;
    let stretch = |random: &mut Random| if is_extreme { Rational::new(size(random), size(random)) } else { 1.into() };
    let values: Vec<Rational> = (0..vars).map(|_| &fraction(random) * &stretch(random)).collect();
    let mut parts = Vec::new();
    for (var, value) in values.iter().enumerate() {
        for (side, signs) in [(-1, Signs::GE), (1, Signs::LE)] {
            let end = value + &Rational::new((side * [0, 1, 3, 20][random.below(4)]).into(), 7.into());
            parts.extend((random.below(8) > 0).then(|| Formula::atom(&Poly::offset(var as Var, &end), signs)));
        }
    }
    for _ in 0..1 + random.below(2 * vars as usize) {
        let own = structured_poly(random, vars).scale(stretch(random).num()).add(&random_poly(random, vars, 1, 1));
        let atom = planted_atom(&own, &values, random);
        parts.push(if random.below(5) == 0 { Formula::or([random_formula(random, vars, 2, 1), atom]) } else { atom });
    }
    Formula::and(parts)
}

#[test]
fn planted_solutions_are_never_refuted() {
    let mut random = Random::new(3);
    let mut found = 0;
    for _ in 0..400 {
        let formula = planted_formula(&mut random);
        let answer = by_boxes(&formula, 100_000);
        assert_ne!(answer, Some(false), "{formula:?}");
        found += u32::from(answer.is_some());
    }
    assert!(found > 300, "{found}");
}

#[test]
fn boxes_agree_with_mcsat() {
    let mut random = Random::new(4);
    let mut counts = [0; 2];
    for round in 0..800 {
        let vars = 2 + round % 3;
        let mut parts: Vec<Formula> =
            (0..3).map(|_| random_formula(&mut random, vars, 1 + round as usize % 4, 1)).collect();
        for _ in 0..random.below(3) {
            let switch = Formula::Bool(10 + random.below(2) as Var, random.below(2) == 0);
            parts.push(Formula::or([switch, random_formula(&mut random, vars, 2, 0)]));
        }
        parts.extend((round % 5 < 3).then(|| cube(vars, -1 - random.below(2) as i64, 2)));
        let formula = Formula::and(parts);
        let mcsat = Mcsat::new(&formula, Strategy::default()).unwrap();
        if let (Some(own), Some(other)) = (by_boxes(&formula, 200_000), decide(mcsat, &formula, 1_000_000)) {
            assert_eq!(own, other, "{formula:?}");
            counts[usize::from(own)] += 1;
        }
    }
    assert!(counts[0] > 350 && counts[1] > 280, "{counts:?}");
}

/// Points in a square, whose squared distances are all at least `hundredths / 100`.
fn spread_points(count: Var, hundredths: i64) -> Formula {
    let mut parts = vec![cube(2 * count, 0, 1)];
    for (i, j) in (0..count).flat_map(|j| (0..j).map(move |i| (i, j))) {
        let square = |axis: Var| Poly::var(2 * i + axis).sub(&Poly::var(2 * j + axis)).pow(2).unwrap();
        let distance = square(0).add(&square(1)).scale(&100.into());
        parts.push(Formula::atom(&distance.sub(&Poly::constant(hundredths)), Signs::GE));
        parts.push(Formula::atom(&Poly::var(2 * i).sub(&Poly::var(2 * j)), Signs::LE));
    }
    Formula::and(parts)
}

#[test]
fn five_points_in_a_square_are_at_most_half_a_diagonal_apart() {
    assert_eq!(by_boxes(&spread_points(5, 51), 10_000_000), Some(false));
    assert_eq!(by_boxes(&spread_points(5, 50), 10_000_000), Some(true));
}

#[test]
fn a_refutation_resumes_after_every_box() {
    let formula = spread_points(5, 51);
    let mut search = BoxSearch::new(&formula, FRESH);
    search.tree = Some(Tree::new(&formula, FRESH).unwrap());
    let (turns, verdict) = (1..100_000).find_map(|turn| Some((turn, run_for(50, || search.run()).unwrap()?))).unwrap();
    assert!(verdict.is_unsat() && turns > 10, "{turns}");
}

#[test]
fn a_definite_form_is_positive_on_all_of_space() {
    let form = "5*x0^2 + 5*x1^2 + 5*x2^2 - 4*x0*x1 - 4*x1*x2 - 4*x0*x2 - 2*x0 + 1";
    assert_eq!(by_boxes(&all(&[(form, Signs::LE)]), 20_000), Some(false));
}

#[test]
fn linear_constraints_bound_variables_that_propagation_leaves_open() {
    let diamond = ["3*x0 + 7*x1 - 10", "3*x0 - 5*x1 - 10", "x1 - 7*x0 - 10", "0 - 3*x0 - 11*x1 - 10"];
    let inside = all(&diamond.map(|side| (side, Signs::LE)));
    let far = |radius: &str| Formula::and([inside.clone(), all(&[(&format!("x0^2 + x1^2 - {radius}"), Signs::GT)])]);
    assert_eq!([by_boxes(&far("10"), 100_000), by_boxes(&far("12"), 100_000)], [Some(true), Some(false)]);
}

#[test]
fn an_inequality_that_is_tight_at_a_corner_is_refuted() {
    let tight = all(&[("1000*x0*x1*x2 + 1000*x0^2*x1 + 1000*x2^3 - 3", Signs::GT)]);
    let corner = (0..3).map(|var| between(var, &Rational::ZERO, &Rational::new(1.into(), 10.into())));
    assert_eq!(by_boxes(&Formula::and(corner.chain([tight])), 1_000_000), Some(false));
}

#[test]
fn square_systems_are_solved_or_excluded() {
    let system =
        all(&[("x0^2 + x1^2 + x2^2 - 6", Signs::EQ), ("x0*x1 - 2", Signs::EQ), ("x0*x1*x2 - x2 - 1", Signs::EQ)]);
    let with = |text: &str| Formula::and([system.clone(), all(&[(text, Signs::GT)])]);
    assert_eq!(by_boxes(&with("100*x0 - 199"), 1_000_000), Some(true));
    assert_eq!(by_boxes(&with("100*x0 - 201"), 1_000_000), Some(false));
    let irrational = all(&[("x0^2 - 2*x1", Signs::EQ), ("x1^3 + x1 - 2", Signs::EQ)]);
    assert_eq!(by_boxes(&irrational, 10_000_000), Some(true));
}

#[test]
fn constants_and_oversized_formulas_end_at_once() {
    assert_eq!([by_boxes(&Formula::TRUE, 1000), by_boxes(&Formula::FALSE, 1000)], [Some(true), Some(false)]);
    let mut search = BoxSearch::new(&cube(300, 0, 1), Variables::after(300));
    assert!(!run_for(20_000, || search.run()).unwrap().unwrap().is_decided());
}
