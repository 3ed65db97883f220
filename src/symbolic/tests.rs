use super::testing::*;
use super::*;
use crate::algebra::{Elementary, Elementary::*, Int, Interval, Random, Rational, Signs};

fn ratio(num: i64, den: i64) -> Rational {
    Rational::new(num.into(), den.into())
}

fn call(function: Elementary, arg: &Expr) -> Expr {
    arg.call(function).unwrap()
}

fn curves() -> Vec<Curve> {
    let others = [Curve::Power(2), Curve::Power(5), Curve::Reciprocal, Curve::Root(2), Curve::Root(3), Curve::Entropy];
    Elementary::ALL.map(Curve::Call).into_iter().chain(others).collect()
}

fn as_expr(curve: Curve) -> Expr {
    let x = Expr::var(0);
    match curve {
        Curve::Power(exponent) => x.pow(exponent as i32),
        Curve::Reciprocal => x.pow(-1),
        Curve::Root(degree) => x.root(degree),
        Curve::Call(function) => x.call(function),
        Curve::Entropy => x.mul(&call(Log, &x)),
    }
    .unwrap()
}

#[test]
fn the_normal_forms_keep_values() {
    let (random, mut compared, mut differing) = (&mut Random::new(1), 0, 0);
    for _ in 0..3000 {
        let point = [4.0 * random.unit() - 2.0, 2.0 * random.unit()];
        let (expr, plain) = random_expr(random, &point, 3);
        let Some(value) = value_at(&expr, &point).filter(|_| plain.abs() < 1e6) else { continue };
        compared += 1;
        differing += i32::from((value.middle() - plain).abs() > 1e-6 * plain.abs().max(1.0));
        assert!(overlaps(expr.range(), value) && expr.signs() & value.signs() != Signs::NONE, "{expr:?}");
        let known = &mut Assuming::default();
        for form in [expr.prepared(known), expr.normalised(known)].into_iter().flatten() {
            assert!(value_at(&form, &point).is_none_or(|own| overlaps(own, value)), "{expr:?} is not {form:?}");
        }
    }
    // Floating point itself goes wrong near poles, such as that of tan(π/2).
    assert!(compared > 1500 && differing < compared / 100, "{differing} of {compared}");
}

#[test]
fn taylor_coefficients_hold_the_derivatives() {
    let random = &mut Random::new(2);
    for curve in curves() {
        let mut derivative = as_expr(curve);
        for order in 0..7 {
            for range in (0..20)
                .map(|_| random_range(random))
                .collect::<Vec<_>>()
                .into_iter()
                .filter(|own| curve.is_smooth_on(*own))
            {
                let value = value_at(&derivative, &[random_point(random, range)]).unwrap();
                assert!(overlaps(curve.taylor(range, 6)[order], value), "{curve:?} {order} {range:?}");
            }
            derivative = derivative.derivative(0).unwrap().times(&ratio(1, order as i64 + 1));
        }
    }
}

#[test]
fn a_preimage_keeps_each_point_whose_value_is_wanted() {
    let random = &mut Random::new(3);
    for curve in curves().into_iter().cycle().take(4000) {
        let range = random_range(random).mul(Interval::point([1.0, 0.3, 20.0][random.below(3)]));
        let point = random_point(random, range);
        let Some(value) = value_at(&as_expr(curve), &[point]) else { continue };
        assert!(overlaps(curve.enclose(range), value), "{curve:?} {range:?}");
        let target = value.add(Interval { low: -random.unit().powi(5), high: random.unit().powi(5) });
        assert!(Interval::point(point).within(curve.preimage(target, range)), "{curve:?} {range:?} {point}");
    }
}

#[test]
fn a_tape_holds_values_and_gradients() {
    let (random, mut compared) = (&mut Random::new(4), 0);
    for _ in 0..1500 {
        let (expr, mut tape) = (random_expr(random, &[0.0; 2], 3).0, Tape::new(&[0, 1]));
        let (root, mut ranges) = (tape.add(&expr).unwrap(), vec![random_range(random), random_range(random)]);
        let point = [random_point(random, ranges[0]), random_point(random, ranges[1])];
        tape.enclose(&mut ranges);
        assert!(value_at(&expr, &point).is_none_or(|value| overlaps(ranges[root], value)), "{expr:?}");
        for (var, slope) in (0..).zip(tape.enclose_gradient(&tape.cone(root), &ranges).unwrap_or_default()) {
            let Some(value) = value_at(&expr.derivative(var).unwrap(), &point) else { continue };
            compared += 1;
            assert!(overlaps(slope, value), "{expr:?}");
        }
    }
    assert!(compared > 1000);
}

#[test]
fn identities_are_proved_and_near_misses_are_not() {
    let (one, two, pi) = (Expr::from(1), Expr::from(2), Expr::pi());
    let machin = call(Atan, &Expr::number(ratio(1, 5))).times(&4.into()).sub(&call(Atan, &Expr::number(ratio(1, 239))));
    let identities = [
        machin.sub(&pi.times(&ratio(1, 4))),
        call(Log, &12.into()).sub(&call(Log, &3.into())).sub(&call(Log, &two).times(&2.into())),
        call(Sin, &two).sub(&call(Sin, &one).mul(&call(Cos, &one)).unwrap().times(&2.into())),
        call(Cosh, &pi).pow(2).unwrap().sub(&call(Sinh, &pi).pow(2).unwrap()).plus(-1),
        call(Asinh, &one).sub(&call(Log, &two.sqrt().unwrap().plus(1))),
    ];
    let tiny = call(Exp, &(-300).into());
    for zero in identities {
        let signs = [zero.clone(), zero.add(&tiny), zero.sub(&tiny)].map(|own| own.sign().unwrap());
        assert_eq!(signs, [Some(0), Some(1), Some(-1)], "{zero:?}");
    }
    assert_eq!(call(Cos, &pi.times(&ratio(2, 7))).as_number().unwrap().minimal_polynomial().degree(), 3);
}

#[test]
fn exact_angles_agree_with_floating_point() {
    for (num, den) in (-30..30).flat_map(|num| [1, 2, 3, 5, 12, 61].map(|den| (num, den))) {
        let (angle, estimate) = (Expr::pi().times(&ratio(num, den)), std::f64::consts::PI * num as f64 / den as f64);
        for function in [Sin, Cos] {
            let value = call(function, &angle);
            assert!((value.to_f64() - function.estimate(estimate)).abs() < 1e-12);
            assert!(
                (call(function.inverse(), &value).to_f64() - function.inverse().estimate(value.to_f64())).abs() < 1e-7
            );
        }
    }
}

#[test]
fn krawczyk_proves_one_solution_and_no_more() {
    let x = Expr::var(0);
    let prove = |expr: Expr, low, high| {
        System::prove(&[expr], vec![(ratio(low, 10), ratio(high, 10))], &[(low + high) as f64 / 20.0]).unwrap()
    };
    let dottie = prove(call(Cos, &x).sub(&x), 7, 8).unwrap().solution().remove(0);
    let (digits, _) = dottie.scaled_floor(&Int::from(10).pow(40).unwrap()).unwrap().unwrap();
    assert_eq!(digits.to_string(), "7390851332151606416553120876738734040134");
    assert_eq!(call(Sin, &dottie).pow(2).unwrap().add(&dottie.pow(2).unwrap()).plus(-1).sign().unwrap(), Some(0));
    assert!(prove(call(Cos, &x).sub(&x), 8, 9).is_none());
    assert!(prove(call(Sin, &x), -1, 33).is_none());
    assert!(prove(call(Tan, &x), 10, 20).is_none());
}
