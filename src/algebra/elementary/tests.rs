use super::Elementary::{self, *};
use super::dyadic::{Dyadic, MAX_TOP, Round};
use super::float_values::{ACOT_OF_EIGHTHS, ATAN_OF_EIGHTHS, HALF_PI, LAST_FINITE_EXP, LOG_2};
use super::{Ball, series};
use crate::algebra::number::int::MAX_BITS;
use crate::algebra::testing::random_int;
use crate::algebra::{Algebraic, Int, Interval, Random, Rational, Signs};
use crate::budget::{Stop, run_for};
use std::f64::consts::{FRAC_PI_2, LN_2};

const INFINITY: f64 = f64::INFINITY;

fn span(low: f64, high: f64) -> Interval {
    Interval { low, high }
}

fn at(function: Elementary, x: f64, precision: u64) -> Ball {
    Ball::of_f64(x).apply(function, precision).unwrap()
}

fn holds(outer: &Ball, inner: &Ball) -> bool {
    outer.low <= inner.low && inner.high <= outer.high
}

fn holds_rational(ball: &Ball, x: &Rational) -> bool {
    let (low, high) = ball.ends().unwrap();
    low <= *x && *x <= high
}

fn random_float(random: &mut Random) -> f64 {
    let size = match random.below(8) {
        0 => f64::from_bits(random.bits() % f64::MAX.to_bits()),
        1 => random.below(1 << 21) as f64 * FRAC_PI_2,
        2 => (random.below(1100) as f64 + 0.5) * LN_2,
        3 => 1.0 + (random.unit() - 0.5) * 0.5f64.powi(random.below(54) as i32),
        4 => random.unit() * 0.5f64.powi(random.below(40) as i32),
        5 => [0.0, 1.0, 5e-324, f64::MIN_POSITIVE, f64::MAX, 19.0, 36.0, 710.3, 745.0][random.below(9)],
        _ => random.unit() * [1.0, 8.0][random.below(2)],
    };
    if random.below(2) == 0 { size } else { -size }
}

fn random_rational(random: &mut Random) -> Rational {
    let denominator = match random.below(2) {
        0 => &Int::ONE << random.below(400) as u64,
        _ => random_int(random, 3).abs() + &Int::ONE,
    };
    Rational::new(random_int(random, 3), denominator)
}

#[test]
fn the_constants_are_what_the_proofs_say() {
    let error = |parts: &[f64], truth: Ball| {
        parts.iter().fold(truth, |rest, &part| rest.sub(&Ball::of_f64(part), 300)).magnitude_log2()
    };
    let half_pi = Ball::pi(300).unwrap().scaled(-1);
    assert!(error(&LOG_2, at(Log, 2.0, 300)) <= -85 && Dyadic::of_f64(LOG_2[0]).bits() <= 32);
    assert!(error(&HALF_PI, half_pi.clone()) <= -122 && Dyadic::of_f64(HALF_PI[2]).top() <= -68);
    assert!(HALF_PI[..2].iter().all(|&part| Dyadic::of_f64(part).bits() <= 33));
    for eighths in 0..9 {
        let angle = at(Atan, eighths as f64 / 8.0, 300);
        let complement = half_pi.sub(&angle, 300);
        for (entry, truth) in [(ATAN_OF_EIGHTHS[eighths], angle), (ACOT_OF_EIGHTHS[eighths], complement)] {
            assert!(error(&[entry], truth) <= Dyadic::of_f64(entry).top().saturating_sub(54));
        }
    }
    assert_eq!(half_pi.scaled(1).to_interval(), Interval::PI);
    assert!(at(Exp, LAST_FINITE_EXP, 99).to_interval().is_bounded());
    assert_eq!(at(Exp, LAST_FINITE_EXP.next_up(), 99).to_interval(), span(f64::MAX, INFINITY));
}

#[test]
fn ball_arithmetic_holds_the_exact_results() {
    let mut random = Random::new(1);
    for _ in 0..4000 {
        let precision = random.below(200) as u64;
        let mut draw = || {
            let (x, other) = (random_rational(&mut random), random_rational(&mut random));
            let ball = Ball::between(&x, if random.below(2) == 0 { &x } else { &other }, 2 + random.below(300) as u64);
            (x, ball)
        };
        let ((x, a), (y, b)) = (draw(), draw());
        let exponent = random.below(6) as u32;
        assert!(holds_rational(&a.add(&b, precision), &(&x + &y)));
        assert!(holds_rational(&a.sub(&b, precision), &(&x - &y)));
        assert!(holds_rational(&a.mul(&b, precision), &(&x * &y)));
        assert!(holds_rational(&a.pow(exponent, precision), &x.pow(exponent).unwrap()));
        assert!(holds_rational(&a.abs(), &x.abs()) && holds_rational(&a.floor(), &x.floor().into()));
        assert!(holds_rational(&a.widened(&b), &(&x - &y)) && holds_rational(&a.widened(&b), &(&x + &y)));
        assert!(b.signs().contains(0) || holds_rational(&a.div(&b, precision), &(&x / &y)));
        assert!(a.signs().contains(x.sign()) && a.middle().is_exact() && holds(&a, &a.middle()));
        assert!(holds(&Ball::of_interval(a.to_interval()), &a));
        if exponent > 0 {
            let root = a.abs().root(exponent, precision).unwrap();
            assert!(holds(&root.pow(exponent, 9999), &a.abs()));
        }
    }
}

#[test]
fn floats_survive_the_way_through_a_ball() {
    let mut random = Random::new(2);
    for _ in 0..5000 {
        let x = random_float(&mut random);
        assert_eq!(Ball::of_f64(x).to_interval(), Interval::point(x));
    }
    assert_eq!(Ball::ONE.scaled(-2000).to_interval(), span(0.0, 5e-324));
    assert_eq!(Ball::ONE.scaled(1024).neg().to_interval(), span(-INFINITY, -f64::MAX));
    assert_eq!(Ball::of_f64(f64::NAN).to_interval(), Interval::ALL);
}

#[test]
fn a_series_holds_its_sum_even_where_it_is_slowest() {
    let mut random = Random::new(3);
    for precision in 1..200 {
        let y = Rational::new(random.around_zero(499).into(), 1001.into());
        let sum = series::sum(&Ball::of_rational(&y, 20 + precision), |_| (1, 1), precision).unwrap();
        assert!(holds_rational(&sum, &(&Rational::ONE - &y).recip()));
        assert!(sum.width_log2() <= 3 - precision as i64);
    }
}

#[test]
fn floats_and_balls_of_every_precision_agree_and_are_tight() {
    let mut random = Random::new(4);
    for function in Elementary::ALL {
        for _ in 0..1000 {
            let (x, precision) = (random_float(&mut random), 2 + random.below(200) as u64);
            let interval = function.enclose(Interval::point(x));
            let (rough, fine) = (at(function, x, precision), at(function, x, 300));
            if interval.is_empty() {
                assert!(!function.estimate(x).is_finite() && !fine.is_bounded(), "{function:?} {x:e}");
                continue;
            }
            assert!(fine.to_interval().within(interval) || x.abs() < 1e-40, "{function:?} {x:e}");
            assert!(fine.meet(&Ball::of_interval(interval)).is_some(), "{function:?} {x:e}");
            assert!(interval.low.abs().to_bits().abs_diff(interval.high.abs().to_bits()) <= 16, "{function:?} {x:e}");
            assert!(holds(&rough, &fine), "{function:?} {x:e} {precision}");
            assert!(x.abs() > 1e17 || rough.is_accurate_to(precision.saturating_sub(3)), "{function:?} {x:e}");
        }
    }
}

#[test]
fn a_range_holds_the_values_inside() {
    let mut random = Random::new(5);
    for function in Elementary::ALL {
        for _ in 0..300 {
            let start = random_float(&mut random);
            let end = [random_float(&mut random), start + 7.0 * random.unit(), INFINITY, -INFINITY][random.below(4)];
            let x = span(start.min(end), start.max(end));
            let (interval, ball) = (function.enclose(x), Ball::of_interval(x).apply(function, 70).unwrap());
            for _ in 0..30 {
                let inner = if x.is_bounded() { x.low + x.width() * random.unit() } else { random_float(&mut random) };
                let value = function.enclose(Interval::point(inner.clamp(x.low, x.high)));
                let ranges = [interval, ball.to_interval()];
                assert!(
                    value.is_empty() || ranges.iter().all(|range| !range.meet(value).is_empty()),
                    "{function:?} {x:?}"
                );
            }
        }
    }
}

#[test]
fn inverses_undo_their_functions() {
    let mut random = Random::new(6);
    let pairs = [(Exp, Log), (Sin, Asin), (Cos, Acos), (Tan, Atan), (Sinh, Asinh), (Cosh, Acosh), (Tanh, Atanh)];
    for (function, inverse) in pairs {
        for precision in [64, 200, 1000, 5000] {
            let x = Rational::new((100 + random.below(1400) as i64).into(), 1001.into());
            let there = Ball::of_rational(&x, precision).apply(function, precision).unwrap();
            let back = there.apply(inverse, precision).unwrap();
            assert!(holds_rational(&back, &x) && back.is_accurate_to(precision - 14), "{function:?} {x}");
        }
    }
}

#[test]
fn pi_agrees_with_arctangents() {
    for precision in [10, 64, 3000, 500] {
        let angle = |n: i64| Ball::exact(&n.into()).recip(precision + 30).apply(Atan, precision + 30).unwrap();
        let sum = angle(5).scaled(4).sub(&angle(239).scaled(2), precision + 30);
        let pi = Ball::pi(precision).unwrap();
        assert!(holds(&pi, &sum) && pi.is_accurate_to(precision - 1));
    }
}

#[test]
fn exact_points_extrema_poles_and_ends_of_domains() {
    let (zero, one, unit) = (Interval::ZERO, Interval::ONE, Interval::ball(1.0));
    let (negative, positive) = (span(-INFINITY, 0.0), span(0.0, INFINITY));
    let odd = [Sin, Tan, Sinh, Tanh, Asin, Atan, Asinh, Atanh].map(|function| (function, zero, zero));
    let others = [
        (Exp, zero, one),
        (Cos, zero, one),
        (Cosh, zero, one),
        (Log, one, zero),
        (Acos, span(1.0, 2.0), zero),
        (Acosh, span(-5.0, 1.0), zero),
        (Log, unit, negative),
        (Exp, negative, span(0.0, 1.0)),
        (Exp, span(710.0, 1e300), span(f64::MAX, INFINITY)),
        (Sin, span(1.5, 4.8), unit),
        (Cos, span(0.0, 3.2), unit),
        (Sin, positive, unit),
        (Tan, span(FRAC_PI_2, FRAC_PI_2.next_up()), Interval::ALL),
        (Cosh, Interval::ALL, span(1.0, INFINITY)),
        (Tanh, positive, span(0.0, 1.0)),
        (Atanh, positive, positive),
        (Acos, Interval::ALL, span(0.0, Interval::PI.high)),
    ];
    for (function, x, expected) in odd.into_iter().chain(others) {
        assert_eq!(function.enclose(x), expected, "{function:?} {x:?}");
        assert_eq!(Ball::of_interval(x).apply(function, 80).unwrap().to_interval(), expected, "{function:?} {x:?}");
    }
    for (function, x) in [(Log, negative), (Atanh, one), (Asin, span(2.0, 3.0)), (Acosh, zero), (Sin, Interval::EMPTY)]
    {
        assert_eq!(function.enclose(x), Interval::EMPTY);
    }
    assert!(Tan.enclose(Interval::ball(FRAC_PI_2)).is_bounded());
    assert!(Sin.enclose(span(2.0, 3.0)).within(span(0.14, 0.91)));
}

#[test]
fn overflow_and_underflow_keep_what_they_can() {
    let exp = |x: &Ball| x.apply(Exp, 64).unwrap();
    let huge = exp(&exp(&at(Exp, 100.0, 64)));
    let tiny = exp(&huge.neg());
    assert!(huge.signs() == Signs::GT && huge.ends().is_none() && huge.magnitude_log2() == i64::MAX);
    assert!(tiny.signs() == Signs::GE && tiny.magnitude_log2() < -1 << 50 && tiny.ends().is_some());
    for function in [Log, Sinh, Cosh, Tanh, Atan, Asinh, Acosh] {
        assert_eq!(huge.apply(function, 64).unwrap().signs(), Signs::GT, "{function:?}");
    }
    let large = at(Exp, 1e9, 64).add(&Ball::ONE, 64);
    assert!(large.is_accurate_to(60) && holds(&large.apply(Log, 64).unwrap(), &Ball::of_f64(1e9)));
    assert_eq!(large.apply(Sin, 64).unwrap().to_interval(), Interval::ball(1.0));
}

#[test]
fn no_extreme_ball_breaks_an_operation() {
    let sizes = [-MAX_TOP, 5 - MAX_TOP, -1 << 40, -1, 0, 60, 61, 1 << 40, MAX_TOP - 1].map(|top| Ball::ONE.scaled(top));
    let mut balls = vec![Ball::ZERO, Ball::ALL, Ball::ONE.scaled(i64::MAX), Ball::ONE.scaled(i64::MIN)];
    balls.extend(sizes.iter().flat_map(|x| [x.clone(), x.join(&Ball::ZERO), x.join(&Ball::ONE.neg())]));
    balls.extend(balls.clone().iter().map(Ball::neg));
    let check = |x: Ball| {
        assert!(x.low <= x.high && x.low < Dyadic::infinity(1) && x.high > Dyadic::infinity(-1), "{x}");
        assert!(!x.to_interval().is_empty() && holds(&x, &x.middle()));
    };
    for (a, precision) in balls.iter().flat_map(|a| [(a, 0), (a, 100)]) {
        for function in Elementary::ALL {
            let value = a.apply(function, precision).unwrap();
            let interval = function.enclose(a.to_interval());
            assert!(interval.is_empty() || !value.to_interval().meet(interval).is_empty(), "{function:?} {a}");
            check(value);
        }
        for degree in [0, 1, 2, 3, u32::MAX - 1, u32::MAX] {
            check(a.pow(degree, precision));
            check(a.root(degree, precision).unwrap());
        }
        assert!(a.ends().is_none_or(|(low, high)| low <= high));
        check(a.floor());
        for b in &balls {
            [a.add(b, precision), a.mul(b, precision), a.div(b, precision)].into_iter().for_each(check);
            assert!(holds(&a.widened(b), a));
        }
    }
}

#[test]
fn a_huge_exact_angle_is_reduced() {
    let x = Ball::exact(&Int::from(10).pow(22).unwrap());
    assert!(x.apply(Sin, 64).unwrap().to_interval().within(span(-0.852200849767189, -0.852200849767188)));
    // This float is within 2^-60 of an odd multiple of π/2.
    let close = Interval::point(6381956970095103.0 * 2f64.powi(797));
    assert!(Cos.enclose(close).within(span(-4.68716592425464e-19, -4.68716592425461e-19)));
    let near_pi = Ball::point(Ball::pi(3000).unwrap().low).apply(Sin, 64).unwrap();
    assert!(near_pi.signs() == Signs::GT && near_pi.is_accurate_to(60));
}

#[test]
fn roots_are_exact_where_they_can_be() {
    for (x, degree, root) in [(-27.0, 3, -3.0), (0.0625, 4, 0.5), (2.25, 2, 1.5), (1.0, 1000, 1.0), (0.0, 5, 0.0)] {
        assert_eq!(Ball::of_f64(x).root(degree, 64).unwrap().to_interval(), Interval::point(root));
        assert_eq!(Interval::point(x).root(degree), Interval::point(root));
    }
    assert_eq!(span(-4.0, 4.0).root(2), span(0.0, 2.0));
    assert!(span(-4.0, -1.0).root(2).is_empty() && Interval::EMPTY.root(3).is_empty());
    assert_eq!(Interval::ALL.root(3), Interval::ALL);
    let tiny = Algebraic::from(Rational::dyadic(&Int::ONE, 1001)).root(2).unwrap().unwrap();
    let ball = Ball::of_algebraic(&tiny, 100).unwrap();
    assert!(ball.is_accurate_to(98) && holds(&ball.pow(2, 300), &Ball::ONE.scaled(-1001)));
}

#[test]
fn interval_reciprocals_and_roots_hold_those_of_balls() {
    let mut random = Random::new(7);
    for _ in 0..3000 {
        let (x, degree) = (random_float(&mut random), [2, 3, 4, 7, 100, 5000, u32::MAX][random.below(7)]);
        let (ball, point) = (Ball::of_f64(x), Interval::point(x));
        assert!(x == 0.0 || ball.recip(99).to_interval().within(point.recip()), "{x:e}");
        let root = point.abs().root(degree);
        assert!(ball.abs().root(degree, 99).unwrap().to_interval().within(root), "{x:e} {degree}");
        assert!(root.width() <= 1e-14 * root.high, "{x:e} {degree}");
    }
    assert_eq!(span(-0.0, 2.0).recip(), span(0.5, INFINITY));
    assert_eq!(span(-INFINITY, 0.0).recip(), span(-INFINITY, 0.0));
    assert_eq!(Interval::ball(1.0).recip(), Interval::ALL);
    assert!(Interval::ZERO.recip().is_empty() && Interval::EMPTY.abs().is_empty());
    assert_eq!(span(-3.0, 2.0).abs(), span(0.0, 3.0));
}

#[test]
fn long_work_ends_with_the_budget() {
    let x = Ball::point(Dyadic::ONE.div(&Dyadic::of_int(3.into()), 100_000, Round::Down));
    for function in Elementary::ALL.into_iter().filter(|&function| function != Acosh) {
        assert!(run_for(10_000, || x.apply(function, 100_000)).unwrap().is_none());
    }
    assert!(run_for(10_000, || Ball::pi(MAX_BITS)).unwrap().is_none());
    assert_eq!(x.apply(Exp, u64::MAX).err(), Some(Stop::TooLarge));
    assert_eq!(Ball::pi(u64::MAX).err(), Some(Stop::TooLarge));
}
