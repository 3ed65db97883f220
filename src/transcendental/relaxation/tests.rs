use super::*;
use crate::algebra::{Algebraic, Random};

/// Lemmas are learnt from wrong candidates, and then held against the functions' true values, to far more bits.
#[test]
fn lemmas_hold_of_the_true_values() {
    let (random, mut held) = (&mut Random::new(1), 0);
    let functions =
        [Elementary::Exp, Elementary::Log, Elementary::Sin, Elementary::Cos, Elementary::Atan, Elementary::Asin];
    for function in functions.into_iter().cycle().take(36) {
        let condition = Expr::var(0)
            .call(function)
            .unwrap()
            .add(&Expr::var(1).call(function).unwrap())
            .compare(Signs::EQ, &Expr::var(2));
        let mut relaxation = Relaxation::new(&condition, &Unknowns::default(), &Decider::default()).unwrap();
        let point_at = |relaxation: &Relaxation, random: &mut Random, error: f64| {
            let spread = [0.9, 3.0, 9.0][random.below(3)];
            let values: Values =
                (0..3).map(|var| (var, Expr::of_float(spread * (2.0 * random.unit() - 1.0)))).collect();
            let value = |kernel: &Expr| {
                let closed = kernel.substitute(&values).unwrap();
                let exact = closed
                    .rational()
                    .cloned()
                    .or_else(|| Some(closed.ball(if error == 0.0 { 1500 } else { 100 }).unwrap().ends()?.0))
                    .unwrap_or(Rational::ONE);
                Algebraic::from(
                    &exact + &Rational::from_f64(if kernel.as_call().is_some() { error } else { 0.0 }).unwrap(),
                )
            };
            Point::from_values((0..).zip(relaxation.kernels.exprs.iter().map(value)))
        };
        for round in 0..25 {
            let error = (random.unit() - 0.5) * 0.1f64.powi(random.below(10) as i32);
            let mut wrong = point_at(&relaxation, random, error);
            relaxation.round = round;
            relaxation.refine(&mut wrong).unwrap();
            relaxation.define_kernels().unwrap();
        }
        for _ in 0..12 {
            let point = point_at(&relaxation, random, 0.0);
            for lemma in &relaxation.parts[1..] {
                held += 1;
                assert!(
                    lemma.holds_at(&point).unwrap(),
                    "{function:?}: {}",
                    lemma.to_infix(&|var| format!("{:?}", relaxation.kernels.kernel(var)))
                );
            }
        }
    }
    assert!(held > 10_000, "{held}");
}
