use super::*;
use crate::algebra::{Random, Rational};
use crate::symbolic::testing::*;

/// A box is narrowed around a point that satisfies each atom, if only just. The point has to stay.
#[test]
fn narrowing_keeps_a_solution() {
    let (random, mut narrowed) = (&mut Random::new(1), 0);
    for round in 0..2500 {
        let ranges: Vec<Interval> = (0..[1, 2, 3, 5, 16][round % 5]).map(|_| random_range(random)).collect();
        let point: Vec<f64> = ranges.iter().map(|&own| random_point(random, own)).collect();
        let mut atoms = Vec::new();
        for _ in 0..1 + random.below(3) {
            let expr = Expr::sum((0..point.len().min(4)).map(|_| random_expr(random, &point, 2).0));
            let Some(value) = value_at(&expr, &point) else { continue };
            let beside = |end: f64, signs| expr.plus(-&Rational::from_f64(end).unwrap()).has_sign(signs);
            atoms.extend(
                [beside(value.high, Signs::LE), beside(value.low, Signs::GE)].into_iter().take(1 + random.below(2)),
            );
        }
        let vars: Vec<Var> = (0..point.len() as Var).collect();
        let (mut tape, basis, slots) = (Tape::new(&vars), Basis::new(vars.len()), Vec::from_iter(0..vars.len()));
        let roots = [tape.add(&Expr::and(atoms.clone())).unwrap()];
        let mut steps = ranges.clone();
        tape.enclose(&mut steps);
        let (mut by_propagation, mut by_models) = (steps.clone(), ranges.clone());
        assert!(narrow(&tape, &roots, &mut by_propagation), "{atoms:?}");
        let demands = Demands::of(&tape, &roots, &steps).unwrap();
        let models = Models::new(&tape, &demands.live_steps(&tape, &steps), &mut steps, &slots, &basis).unwrap();
        assert!(models.narrow(&demands.atoms, true, &mut by_models).unwrap(), "{atoms:?} {ranges:?} {point:?}");
        for result in [&by_propagation, &by_models] {
            assert!(
                point.iter().zip(result).all(|(&own, range)| Interval::point(own).within(*range)),
                "{atoms:?} {ranges:?} {point:?}"
            );
        }
        narrowed += usize::from(gain(&ranges, &by_models) > 0.1);
    }
    assert!(narrowed > 400, "{narrowed}");
}
