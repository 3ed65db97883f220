use super::sampling::{Finding, Sampler};
use super::{EliminationMethod, eliminate, later_methods, modulo, stepwise};
use crate::algebra::testing::{poly, random_poly};
use crate::algebra::{Algebraic, Point, Random, Signs};
use crate::budget::{Outcome, Turn, try_for};
use crate::decide::Decider;
use crate::formula::testing::random_formula;
use crate::formula::{Formula, Variables};
use crate::quantifiers::decide;
use crate::quantifiers::substitution::Eliminator;
use crate::search::Order;

const TICKS: u64 = 300_000;

/// Two parameters, and two nested quantifiers with an equation each.
fn random_problem(random: &mut Random) -> Formula {
    let mut block = |var: u32, inner: Formula| {
        let equation = Formula::atom(&random_poly(random, var + 1, 2, 3), Signs::EQ);
        let body = Formula::and([equation, random_formula(random, var + 1, 2, 1), inner]);
        let block = Formula::quantified(true, vec![var], body);
        if random.below(3) == 0 { block.negated() } else { block }
    };
    let inner = block(3, Formula::TRUE);
    block(2, inner)
}

fn truth(formula: &Formula, point: &Point) -> Option<bool> {
    let closed = formula.specialize(point).unwrap();
    let verdict = try_for(TICKS, || decide(&closed, &Variables::after(1000), &mut Decider::default())).unwrap()?;
    verdict.is_decided().then(|| !verdict.is_unsat())
}

#[test]
fn each_method_gives_an_equivalent() {
    let mut random = Random::new(1);
    let mut compared = [0; 4];
    for _ in 0..120 {
        let formula = random_problem(&mut random);
        let (fresh, decider) = (&mut Variables::after(4), &mut Decider::default());
        let (mut merged, mut sampled) = (None, None);
        for (mut method, _) in later_methods(&formula, fresh).unwrap() {
            if let EliminationMethod::Merged(formula) = method {
                merged = Some(formula);
            } else if matches!(method, EliminationMethod::Sampling { .. })
                && sampled.is_none()
                && let Outcome::Done(result) =
                    method.take(Turn { round: 0, allowance: TICKS / 2 }, fresh, decider).unwrap()
            {
                sampled = Some(result);
            }
        }
        let mut eliminator = Eliminator { fresh, decider, fallback: Some(Order::Brown) };
        let in_steps = try_for(TICKS, || stepwise::eliminate(&mut formula.clone(), &mut eliminator)).unwrap();
        let results = [Some(modulo::rewrite(&formula).unwrap()), merged, sampled, in_steps];
        for _ in 0..6 {
            let point = Point::from_values((0..2).map(|var| (var, Algebraic::from(random.around_zero(2)))));
            let Some(wanted) = truth(&formula, &point) else { continue };
            for (count, result) in compared.iter_mut().zip(&results) {
                if let Some(found) = result.as_ref().and_then(|result| truth(result, &point)) {
                    assert_eq!(found, wanted, "{formula:?} and {result:?} at {point:?}");
                    *count += 1;
                }
            }
        }
    }
    assert!(compared.iter().all(|&count| count > 60), "{compared:?}");
}

#[test]
fn samples_find_the_line_that_a_result_lies_on() {
    let body = Formula::and(["x0 - x2^2", "3*x1 - 2*x2^2 - 1"].map(|text| Formula::atom(&poly(text), Signs::EQ)));
    let (fresh, decider) = (&mut Variables::after(3), &mut Decider::default());
    let mut sampler = Sampler::new(&Formula::quantified(true, vec![2], body), fresh).unwrap().unwrap();
    let Ok(Finding::Flat(line, rest)) = sampler.run(fresh, decider) else { panic!("no line") };
    assert_eq!(line, Formula::atom(&poly("3*x1 - 2*x0 - 1"), Signs::EQ));
    let rest = eliminate(&rest, fresh, decider).unwrap();
    for (x0, x1, wanted) in [(4, 3, true), (-2, -1, false)] {
        assert_eq!(rest.holds_at(&Point::from_values([(0, x0.into()), (1, x1.into())])), Ok(wanted));
    }
}
