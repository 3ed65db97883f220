use super::portfolio::{Ending, Outcome, Portfolio, deal};
use super::{Budget, Stop, charge, run_for};
use std::panic::catch_unwind;
use std::sync::Barrier;
use std::time::Instant;

#[test]
fn allowances_follow_the_shares_and_grow() {
    let mut turns = Vec::new();
    let portfolio = Portfolio { first_ticks: 10, rounds: 0..9, lone_growth: 16 };
    let ending = portfolio.run([('a', 1), ('b', 3)], |&mut method, turn| {
        turns.push((method, turn.allowance));
        Ok(match (method, turn.round) {
            ('a', 1) => Outcome::TooLarge,
            ('b', 2) => Outcome::Done(method),
            _ => Outcome::Paused,
        })
    });
    assert_eq!((ending, turns), (Ok(Ok('b')), vec![('a', 10), ('b', 30), ('a', 20), ('b', 60), ('b', 960)]));
}

#[test]
fn a_panic_outweighs_the_result_of_another_thread() {
    let barrier = Barrier::new(2);
    let play = |hand: &[bool]| -> Ending<()> {
        barrier.wait();
        if hand[0] {
            return Ok(Ok(()));
        }
        // The cancellation shows that the other thread has its result.
        while charge(1000).is_ok() {}
        panic!("planted");
    };
    for methods in [[true, false], [false, true]] {
        assert_eq!(Budget::default().run(|| deal(&methods, 2, play)), Err(Stop::Fault));
    }
}

#[test]
fn a_panic_stops_the_other_threads_and_no_caller_can_drop_it() {
    let play = |hand: &[bool]| -> Ending<()> {
        assert!(hand[0], "planted");
        loop {
            charge(1000)?;
        }
    };
    assert_eq!(Budget::default().run_checked(|| Ok(deal(&[true, false], 2, play).is_ok())), Err(Stop::Fault));
}

#[test]
fn a_panic_leaves_no_limit_on_the_thread() {
    let expired = Budget { deadline: Some(Instant::now()), ..Budget::default() };
    assert!(catch_unwind(|| expired.run(|| run_for::<()>(1, || panic!("planted")))).is_err());
    assert_eq!(charge(1_000_000), Ok(()));
}
