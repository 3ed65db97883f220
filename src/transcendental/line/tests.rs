use super::*;
use crate::algebra::Random;
use crate::symbolic::testing::*;

#[test]
fn cells_agree_with_points() {
    let (random, line, mut compared) = (&mut Random::new(1), Line { var: 0, effort: 0 }, 0);
    for _ in 0..300 {
        let expr = random_expr(random, &[0.0], 3).0.sub(&random_expr(random, &[0.0], 2).0);
        let condition = Expr::and([expr.guard().unwrap(), expr.has_sign(Signs::GT)]);
        let Some(cells) = try_for(3_000_000, || line.cells(&condition, &0.into())).unwrap() else { continue };
        let ends =
            cells.iter().flat_map(|cell| [cell.span.hull().low, cell.span.hull().high]).filter(|end| end.is_finite());
        for centre in ends.take(6).chain([0.0; 4]) {
            let point = centre + (random.unit() - 0.5) * 10f64.powi(random.around_zero(4) as i32 - 1);
            let Some(sign) = value_at(&expr, &[point]).and_then(|value| value.signs().single()) else { continue };
            let holder = cells.iter().find(|cell| cell.span.contains(&Expr::of_float(point)).unwrap() == Some(true));
            if holder.is_none_or(|cell| cell.is_known) {
                compared += 1;
                assert_eq!(holder.is_some(), sign > 0, "{expr:?} at {point}");
            }
        }
    }
    assert!(compared > 600, "{compared}");
}

#[test]
fn an_expansion_holds_the_values_on_its_whole_tail() {
    let (random, mut compared) = (&mut Random::new(2), 0);
    for round in 0..1200 {
        let (expr, power) = (random_expr(random, &[0.0], 3).0, [1, -1][round % 2]);
        let mut expander = expansion::Expander { start: 1.38, length: 1 + round % 4, known: FxHashMap::default() };
        expander
            .known
            .insert(Expr::var(0), expansion::Expansion::term(scale::Scale::power_of_t(power), 1.into()).unwrap());
        let Some(found) = try_for(3_000_000, || expander.expand(&expr)).unwrap() else { continue };
        for t in [0.25f64, 0.125, 0.03125, 0.001953125] {
            let Some(value) = value_at(&expr, &[t.powi(power as i32)]) else { continue };
            let parts =
                found.terms.iter().map(|(scale, weight)| (scale.clone(), weight.range())).chain(found.rest.clone());
            let sum = parts.fold(Interval::ZERO, |sum, (scale, weight)| sum.add(weight.mul(scale_at(&scale, t))));
            compared += usize::from(sum.is_bounded());
            assert!(overlaps(sum, value), "{expr:?} at {t}^{power}: {found:?}");
        }
    }
    assert!(compared > 1500, "{compared}");
}

fn scale_at(scale: &scale::Scale, t: f64) -> Interval {
    use crate::algebra::Elementary::{Exp, Log};
    let of_logarithm = Log.enclose(Log.enclose(Interval::point(t)).neg()).mul(Interval::of_rational(&scale.log_power));
    Exp.enclose(
        scale.exponent.iter().fold(of_logarithm, |sum, (own, weight)| sum.add(weight.range().mul(scale_at(own, t)))),
    )
}
