use super::polynomial::{factor, gcd, resultant, resultant_modular};
use super::real::interval::Interval;
use super::real::{primitive_element, root};
use super::testing::{poly, random_int, random_poly};
use super::*;
use crate::budget::{self, Stop};
use num_integer::Integer;

#[test]
fn integers_agree_with_bigint() {
    let mut random = Random::new(1);
    for _ in 0..5000 {
        let common = random_int(&mut random, 3);
        let [a, b] = [0; 2].map(|_| {
            if random.below(2) == 0 { random_int(&mut random, 2) } else { &random_int(&mut random, 5) * &common }
        });
        let (x, y) = (a.big().into_owned(), b.big().into_owned());
        assert_eq!(&a + &b, Int::from(&x + &y));
        assert_eq!(&a - &b, Int::from(&x - &y));
        assert_eq!(&a * &b, Int::from(&x * &y));
        assert_eq!(a.gcd(&b), Int::from(x.gcd(&y)));
        assert_eq!(a.cmp(&b), x.cmp(&y));
        assert_eq!(&a >> 70, Int::from(&x >> 70));
        if !b.is_zero() {
            assert_eq!(a.div_mod(&b), (x.div_floor(&y).into(), x.mod_floor(&y).into()));
        }
    }
}

#[test]
fn simplest_fraction_has_the_smallest_denominator() {
    let mut random = Random::new(2);
    for _ in 0..2000 {
        let mut ends =
            [0; 2].map(|_| Rational::new(random.around_zero(60).into(), Int::from(1 + random.below(20) as i64)));
        ends.sort();
        if ends[0] == ends[1] {
            continue;
        }
        let fractions = (1..50i64)
            .flat_map(|den| (0..62 * den).flat_map(move |n| [n, -n].map(|n| Rational::new(n.into(), den.into()))));
        let expected = fractions.into_iter().find(|x| ends[0] < *x && *x < ends[1]).unwrap();
        assert_eq!(Rational::simplest_between(Some(&ends[0]), Some(&ends[1])), expected);
        assert_eq!(&(&ends[0] + &ends[1]) - &ends[1], ends[0]);
        assert_eq!(&ends[0] - &ends[0], Rational::ZERO);
    }
}

#[test]
fn factors_multiply_back_and_refine_a_known_split() {
    let mut random = Random::new(3);
    for round in 0..600 {
        let vars = 1 + round % 4;
        let parts: Vec<Poly> = (0..3).map(|_| random_poly(&mut random, vars, 4, 4)).collect();
        let product = parts.iter().chain(&parts[..round as usize % 2]).fold(Poly::one(), |p, q| p.mul(q).unwrap());
        if product.is_zero() {
            continue;
        }
        let factors = factor::factor(&product).unwrap();
        let back = factors.iter().fold(Poly::one(), |p, (f, e)| p.mul(&f.pow(*e).unwrap()).unwrap());
        assert_eq!(back, product.primitive());
        for (f, _) in &factors {
            assert!(parts.iter().any(|part| part.div_exact(f).unwrap().is_some()), "{f:?} of {parts:?}");
        }
    }
}

#[test]
fn gcd_keeps_the_common_factor_and_leaves_coprime_parts() {
    let mut random = Random::new(4);
    for round in 0..500 {
        let [a, b, c] = [0; 3].map(|_| random_poly(&mut random, 1 + round % 4, 4, 4));
        if a.is_zero() || b.is_zero() || c.is_zero() {
            continue;
        }
        let (a, b) = (a.mul(&c).unwrap(), b.mul(&c).unwrap());
        let common = gcd::gcd(&a, &b).unwrap();
        assert!(common.div_exact(&c.primitive()).unwrap().is_some());
        let [a, b] = [a, b].map(|p| factor::factor(&p.div_exact(&common).unwrap().unwrap()).unwrap());
        assert!(a.iter().all(|f| b.iter().all(|g| f.0 != g.0)));
    }
}

#[test]
fn both_resultant_methods_agree() {
    let mut random = Random::new(5);
    for round in 0..400 {
        let mut pair = [0; 2].map(|_| random_poly(&mut random, 1 + round % 3, 6, 6));
        pair.sort_by_key(|p| p.degree(0));
        let [b, a] = &pair;
        if b.has(0) {
            let modular = resultant_modular::Plan::new(a, b, 0).unwrap().run().unwrap();
            assert_eq!(resultant::by_subresultants(a, b, 0).unwrap(), modular, "{pair:?}");
            assert_eq!(resultant::resultant(a, b, 0).unwrap(), modular);
        }
    }
}

fn sturm_count(p: &Dense) -> usize {
    let mut chain = vec![p.clone(), p.derivative()];
    while let [.., a, b] = &chain[..]
        && b.degree() > 0
    {
        let (multiplier, _, remainder) = a.pseudo_divide(b).unwrap();
        let sign = -multiplier.sign() * remainder.lead().sign();
        chain.push(remainder.primitive().scale(&Int::from(i64::from(sign))));
    }
    chain.retain(|p| !p.is_zero());
    let changes = |sign: fn(&Dense) -> Sign| chain.windows(2).filter(|w| sign(&w[0]) != sign(&w[1])).count();
    changes(|p| p.mirrored().lead().sign()) - changes(|p| p.lead().sign())
}

#[test]
fn roots_match_sturm_and_are_bracketed() {
    let mut random = Random::new(6);
    for _ in 0..500 {
        let [a, b] = [0; 2].map(|_| random_poly(&mut random, 1, 7, 6));
        let p = a.mul(&b).unwrap().to_dense();
        if p.degree() == 0 {
            continue;
        }
        let roots = Algebraic::roots_of(&p).unwrap();
        assert_eq!(roots.len(), sturm_count(&p));
        assert!(roots.windows(2).all(|pair| pair[0].to_f64() < pair[1].to_f64()));
        for root in roots.iter().filter(|root| !root.is_rational()) {
            let ((low, high), minimal) = (root.ends(), root.minimal_polynomial());
            assert_eq!(minimal.sign_at(&low) * minimal.sign_at(&high), -1);
        }
    }
}

fn largest_root(point: &Point, text: &str, var: Var) -> Algebraic {
    point.roots(&poly(text), var).unwrap().unwrap().pop().unwrap()
}

#[test]
fn signs_and_roots_over_irrational_points() {
    let mut point = Point::default();
    for (var, text) in [(0, "x0^2 - 2"), (1, "x1^2 - 3"), (2, "x2^2 - 6"), (3, "x3^2 - 2"), (4, "x4 - x0 - x1")] {
        point.set(var, largest_root(&point, text, var));
    }
    assert_eq!(point.sign(&poly("x0*x1 - x2")), Ok(0));
    assert_eq!(point.sign(&poly("x4^2 - 5 - 2*x2")), Ok(0));
    let tiny = format!("1{0}*x0*x1 - 1{0}*x2 + 1", "0".repeat(200));
    assert_eq!(point.sign(&poly(&tiny)), Ok(1));
    assert_eq!(point.get(4).unwrap().minimal_polynomial(), poly("x0^4 - 10*x0^2 + 1").to_dense());
    // Every coefficient vanishes at the conjugate point where x3 = -x0.
    assert_eq!(largest_root(&point, "x0*x5 + x3*x5 - 3*x0 - 3*x3", 5), Algebraic::from(3));
    assert_eq!(point.roots(&poly("x0*x5 - x3*x5"), 5), Ok(None));
    assert_eq!(point.roots(&poly("x5^2 - 2*x0*x5 + x0*x3"), 5), Ok(Some(vec![point.get(0).unwrap().clone()])));
    assert_eq!(largest_root(&point, "12*x5^2 + 16*x5 + 3", 5).to_string(), "(√7 - 4)/6");
}

#[test]
fn products_of_conjugates_cancel_exactly_whatever_their_signs() {
    let mut random = Random::new(9);
    for _ in 0..500 {
        let [b, c] = [0; 2].map(|_| random.around_zero(40));
        let roots = Algebraic::roots_of(&poly(&format!("x0^2 + {b}*x0 + {c}")).to_dense()).unwrap();
        if let [low, high] = &roots[..] {
            for point in [[low, high], [high, low]].map(|pair| Point::from_values((0..).zip(pair.map(Clone::clone)))) {
                assert_eq!(point.sign(&poly("x0*x1").sub(&Poly::constant(c))), Ok(0), "{point:?}");
                assert_eq!(point.sign(&poly("x0^3*x1^3").sub(&Poly::constant(c * c * c))), Ok(0), "{point:?}");
            }
        }
    }
}

#[test]
fn roots_over_random_towers_are_zeros() {
    let mut random = Random::new(7);
    for _ in 0..150 {
        let mut point = Point::default();
        for var in 0..3 {
            let p = random_poly(&mut random, var + 1, 3, 6);
            let table = point.sign_table(&p, var).unwrap();
            for root in &table.roots {
                // A copy without its origin cannot lean on the polynomial that it came from.
                let copy = Algebraic::roots_of(&root.minimal_polynomial()).unwrap().into_iter().find(|r| r == root);
                point.set(var, copy.unwrap());
                assert_eq!(point.sign(&p), Ok(0));
            }
            let probe = Algebraic::from(random.around_zero(3));
            point.set(var, probe.clone());
            assert_eq!(point.sign(&p), Ok(table.sign_in(table.region_of(&probe))));
            point.set(var, table.roots.get(random.below(table.roots.len())).cloned().unwrap_or(probe));
        }
    }
}

#[test]
fn the_degree_of_a_field_of_square_roots_is_the_size_of_their_group() {
    let mut random = Random::new(10);
    for _ in 0..60 {
        let masks: Vec<usize> = (0..1 + random.below(5)).map(|_| 1 + random.below(7)).collect();
        let mut group = vec![0];
        let mut roots = vec![];
        for mask in &masks {
            if !group.contains(mask) {
                group.extend(group.clone().iter().map(|member| member ^ mask));
            }
            let radicand: i64 = (0..3).filter(|i| mask >> i & 1 == 1).map(|i| [2, 3, 5][i]).product();
            let shifted = poly("x0").add(&Poly::constant(random.around_zero(2)));
            let minimal = shifted.pow(2).unwrap().sub(&Poly::constant(radicand));
            roots.push(root::Root::all_of(minimal.to_dense()).unwrap().swap_remove(random.below(2)));
        }
        assert_eq!(primitive_element::field_degree(roots.iter().collect()), Ok(group.len()), "{masks:?}");
    }
}

#[test]
fn the_degree_of_a_field_depends_on_which_conjugate_joins_it() {
    let roots = |text| root::Root::all_of(poly(text).to_dense()).unwrap();
    let degree = |a: &root::Root, b: &root::Root| primitive_element::field_degree(vec![a, b]).unwrap();
    let generic = roots("x0^3 - 4*x0 + 1");
    assert_eq!([0, 1, 2].map(|i| degree(&generic[0], &generic[i])), [3, 6, 6]);
    let doubled = roots("x0^3 - 16*x0 + 8");
    assert_eq!([0, 1, 2].map(|i| degree(&generic[1], &doubled[i])), [6, 3, 6]);
}

#[test]
fn signs_in_one_field_need_no_origins() {
    let mut random = Random::new(11);
    for _ in 0..6 {
        let mut point = Point::default();
        point.set(0, largest_root(&point, "x0^7 - 3*x0^2 - x0 - 1", 0));
        let mut sum = Poly::zero();
        for var in 1..9 {
            let equation = Poly::var(var).sub(&poly("x0^6")).add(&random_poly(&mut random, 1, 5, 4));
            let value = point.roots(&equation, var).unwrap().unwrap().pop().unwrap();
            let copy = Algebraic::roots_of(&value.minimal_polynomial()).unwrap().into_iter().find(|r| *r == value);
            point.set(var, copy.unwrap());
            sum = sum.add(&equation);
        }
        let scaled = sum.scale(&(&Int::ONE << 20_000));
        for (poly, sign) in [(sum, 0), (scaled.add(&Poly::one()), 1), (scaled.sub(&Poly::one()), -1)] {
            assert_eq!(budget::run_for(200_000_000, || point.sign(&poly)), Ok(Some(sign)));
        }
    }
}

#[test]
fn values_by_a_norm_and_in_pairs_agree() {
    let mut random = Random::new(12);
    let mut point = Point::default();
    for (var, text) in [(0, "x0^2 - 2"), (1, "x1^2 - x1 - 1"), (2, "x2 + 3*x0*x1"), (3, "x3^2 - 8")] {
        point.set(var, largest_root(&point, text, var));
    }
    for _ in 0..150 {
        let [num, den] = [(3, 6), (1, 2)].map(|(degree, terms)| random_poly(&mut random, 4, degree, terms));
        let equation = den.mul(&Poly::var(4)).unwrap().sub(&num);
        let by_norm = point.roots(&equation, 4).unwrap().and_then(|mut roots| roots.pop());
        assert_eq!(point.solve_in_pairs(&equation, 4), Ok(by_norm), "{equation:?}");
    }
    assert_eq!(point.solve_in_pairs(&poly("2*x0*x4 - x3*x4 + x1"), 4), Ok(None));
}

#[test]
fn intervals_hold_the_exact_results() {
    let mut random = Random::new(8);
    let holds = |range: Interval, x: &Rational| {
        Rational::from_f64(range.low).is_none_or(|low| low <= *x)
            && Rational::from_f64(range.high).is_none_or(|high| *x <= high)
    };
    for _ in 0..3000 {
        let [x, y] =
            [0; 2].map(|_| Rational::new(random.around_zero(30).into(), Int::from(1 + random.below(7) as i64)));
        let mut widen = |x: &Rational| {
            let [low, high] = [0; 2].map(|_| [0.0, 0.0, 0.3, 2.0, f64::INFINITY][random.below(5)]);
            Interval::of_rational(x).add(Interval { low: -low, high })
        };
        let (a, b, product) = (widen(&x), widen(&y), widen(&(&x * &y)));
        assert!(holds(a.add(b), &(&x + &y)) && holds(a.mul(b), &(&x * &y)) && holds(product.solve_product(b), &x));
        for exponent in 1..5 {
            let power = x.pow(exponent).unwrap();
            assert!(holds(a.pow(exponent), &power) && holds(widen(&power).solve_power(exponent, a), &x));
        }
    }
}

#[test]
fn a_spent_slice_stops_a_product() {
    let p = poly("x0 + x1 + x2 + x3 + 1");
    assert!(budget::run_for(10_000, || p.pow(40)).unwrap().is_none());
    assert_eq!(budget::run_for(10_000, || p.pow(2)).unwrap().unwrap().len(), 15);
    assert_eq!(p.pow(u32::MAX).unwrap_err(), Stop::TooLarge);
}

#[test]
fn integers_past_floating_point_keep_their_sign_in_intervals() {
    let huge = &Int::ONE << 5000;
    assert_eq!([Interval::of_int(&huge).signs(), Interval::of_int(&-&huge).signs()], [Signs::GT, Signs::LT]);
}

fn dense_product(factors: &[Dense]) -> Dense {
    factors.iter().fold(Dense::one(), |product, factor| product.mul(factor).unwrap())
}

/// The minimal polynomial of a sum of square roots, which splits into quadratics modulo every prime.
fn swinnerton_dyer(radicands: &[i64], shift: i64) -> Dense {
    let start = Poly::var(0).sub(&Poly::constant(shift));
    let with_root = |sum: Poly, &radicand: &i64| {
        let moved = sum.substitute(0, &poly("x0 - x1"), &Poly::one()).unwrap();
        resultant::resultant(&moved, &poly("x1^2").sub(&Poly::constant(radicand)), 1).unwrap()
    };
    radicands.iter().fold(start, with_root).to_dense().primitive()
}

#[test]
fn lattices_find_the_factors_that_subsets_cannot() {
    let mut random = Random::new(21);
    let mut cases = vec![vec![swinnerton_dyer(&[2, 3, 5, 7, 11, 13], 0)]];
    for _ in 0..8 {
        let mut primes = [2, 3, 5, 7, 11, 13, 1_000_003];
        let mut factor = |shift| {
            random.shuffle(&mut primes);
            swinnerton_dyer(&primes[..2 + random.below(3)], shift)
        };
        let mut factors: Vec<Dense> = (0..4).map(&mut factor).collect();
        factors.push(Dense::new(vec![&random_int(&mut random, 2) << 1, Int::ONE]));
        factors.push(poly("6*x0^3 - 5").to_dense());
        cases.push(factors);
    }
    for mut factors in cases {
        let found = budget::run_for(100_000_000, || dense_product(&factors).factors()).unwrap().unwrap();
        let mut found: Vec<Dense> = found.into_iter().map(|(factor, _)| factor).collect();
        found.sort();
        factors.sort();
        assert_eq!(found, factors);
    }
}

/// Coordinates in the field of the first, without the origins that say so, and the equations that they came from.
fn point_in_one_field(random: &mut Random, generator: &str, count: Var) -> (Point, Vec<Poly>) {
    let mut point = Point::default();
    point.set(0, largest_root(&point, generator, 0));
    let mut equations = Vec::new();
    for var in 1..count {
        let den = poly("x0").add(&Poly::constant(random.around_zero(40)));
        equations.push(Poly::var(var).mul(&den).unwrap().sub(&poly("x0^5")).add(&random_poly(random, 1, 4, 4)));
        let value = point.roots(&equations[var as usize - 1], var).unwrap().unwrap().pop().unwrap();
        let copy = Algebraic::roots_of(&value.minimal_polynomial()).unwrap().into_iter().find(|root| *root == value);
        point.set(var, copy.unwrap());
    }
    (point, equations)
}

#[test]
fn roots_are_found_in_each_others_fields() {
    let mut random = Random::new(22);
    let (point, _) = point_in_one_field(&mut random, "7*x0^15 + 3*x0^2 - 70*x0 + 1", 4);
    let root = |value: &Algebraic| if let Algebraic::Root(root) = value { root.clone() } else { panic!() };
    let roots: Vec<root::Root> = point.iter().map(|(_, value)| root(value)).collect();
    for pair in roots.windows(2) {
        assert!(real::membership::express(&pair[0], &pair[1]).unwrap().is_some());
    }
    for scaled in ["1000000000000*x1", "x1 + 1000000"] {
        let large = root(&point.value(&poly(scaled)).unwrap());
        let small = root(&point.quotient(&Poly::one(), &poly(scaled)).unwrap().unwrap());
        for host in [large, small] {
            assert!(real::membership::express(&roots[2], &host).unwrap().is_some(), "{host:?}");
        }
    }
    let conjugate = &root::Root::all_of(roots[0].poly().clone()).unwrap()[0];
    assert!(real::membership::express(conjugate, &roots[1]).unwrap().is_none());
    assert!(real::membership::express(conjugate, &roots[0]).unwrap().is_none());
}

#[test]
fn values_and_roots_in_one_field_agree_with_those_over_its_generator() {
    let mut random = Random::new(23);
    for _ in 0..10 {
        let (point, equations) = point_in_one_field(&mut random, "2*x0^6 - 3*x0^2 - x0 - 1", 4);
        for unknown in ["x4", "x1*x4^2 - 3*x4", "x4^3"] {
            let wanted = poly(unknown).sub(&poly("x1 + 2*x2 + x3*x0")).add(&random_poly(&mut random, 4, 2, 2));
            let mut over_generator = wanted.clone();
            for (var, equation) in (1..).zip(&equations) {
                let (num, den) = (equation.coefficient(var, 0).neg(), equation.coefficient(var, 1));
                over_generator = over_generator.substitute(var, &num, &den).unwrap();
            }
            assert_eq!(point.roots(&wanted, 4), point.roots(&over_generator, 4), "{wanted:?}");
        }
    }
}

#[test]
fn a_multiple_of_many_primes_is_not_taken_for_zero() {
    let primes = (0..30).map(|index| Int::from(polynomial::modular::Field::large(index).prime as i64));
    let product = primes.fold(Int::ONE, |product, prime| &product * &prime);
    let (point, equations) = point_in_one_field(&mut Random::new(24), "x0^7 - 3*x0^2 - x0 - 1", 4);
    let zero = equations.iter().fold(Poly::zero(), |sum, equation| sum.add(equation)).scale(&product.pow(8).unwrap());
    assert_eq!(point.sign(&zero), Ok(0));
    assert_eq!(point.sign(&zero.sub(&Poly::constant(product))), Ok(-1));
}

#[test]
fn rounded_refinement_keeps_the_root() {
    let mut random = Random::new(25);
    for _ in 0..30 {
        let poly = Dense::new((0..8 + random.below(20)).map(|_| random_int(&mut random, 2)).collect());
        for value in Algebraic::roots_of(&poly).unwrap() {
            let Algebraic::Root(root) = value else { continue };
            let (low, high) = root.enclose(1500).unwrap();
            assert_eq!(root.poly().at_dyadic(&low, 1500).sign(), -root.poly().at_dyadic(&high, 1500).sign());
        }
    }
}

#[test]
fn a_cache_comes_back_after_a_panic() {
    let (mut own, product) = (super::cache::Cache::default(), poly("x0^2 - x1^2"));
    let factors = own.lend(|| super::cache::factors(&product)).unwrap();
    let interrupted = std::panic::AssertUnwindSafe(|| own.lend(|| panic!("planted")));
    assert!(std::panic::catch_unwind(interrupted).is_err());
    assert!(std::sync::Arc::ptr_eq(&factors, &own.lend(|| super::cache::factors(&product)).unwrap()));
}
