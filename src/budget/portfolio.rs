//! Methods take turns at one problem, with allowances that grow from round to round.
//!
//! It is seldom known beforehand which method suits an input. With allowances that double, the whole takes only a
//! constant factor longer than the best method alone, even if that has to start again at every turn.

use super::{Budget, Res, Stop, fault};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::ScopedJoinHandle;

const PANIC: &str = "a thread has panicked";

pub struct Portfolio {
    /// The ticks for one share of the first round.
    pub first_ticks: u64,
    /// The numbers of the rounds. Running out of them counts as a timeout.
    pub rounds: Range<u32>,
    /// The factor from round to round once a single method is left. Until then it is two.
    pub lone_growth: u64,
}

/// The method itself has to keep to the allowance, since only it knows which of its steps can be interrupted.
#[derive(Clone, Copy)]
pub struct Turn {
    pub round: u32,
    pub allowance: u64,
}

/// How a turn ends. An error, in contrast, ends the turns of all methods.
pub enum Outcome<T> {
    Done(T),
    /// The method wants another turn.
    Paused,
    /// The method leaves the portfolio, for this cause.
    GaveUp(&'static str),
    /// The method leaves the portfolio, having passed a size limit.
    TooLarge,
}

/// The first result that a method came to, or why the last one gave up.
pub type Ending<T> = Res<Result<T, &'static str>>;

impl<T> From<Option<T>> for Outcome<T> {
    fn from(result: Option<T>) -> Outcome<T> {
        result.map_or(Outcome::Paused, Outcome::Done)
    }
}

impl Portfolio {
    pub const fn doubling(first_ticks: u64, rounds: Range<u32>) -> Portfolio {
        Portfolio { first_ticks, rounds, lone_growth: 2 }
    }

    /// The methods come in the order of their turns, each with its share of a round.
    pub fn run<M, T>(
        &self,
        methods: impl IntoIterator<Item = (M, u64)>,
        mut take: impl FnMut(&mut M, Turn) -> Res<Outcome<T>>,
    ) -> Ending<T> {
        let mut methods = Vec::from_iter(methods);
        let (mut unit, mut failure) = (self.first_ticks, Ok("no method applies"));
        for round in self.rounds.clone() {
            for (mut method, share) in std::mem::take(&mut methods) {
                match take(&mut method, Turn { round, allowance: unit.saturating_mul(share) })? {
                    Outcome::Done(result) => return Ok(Ok(result)),
                    Outcome::Paused => methods.push((method, share)),
                    Outcome::GaveUp(cause) => failure = failure.and(Ok(cause)),
                    Outcome::TooLarge => failure = Err(Stop::TooLarge),
                }
            }
            if methods.is_empty() {
                return failure.map(Err);
            }
            unit = unit.saturating_mul(if methods.len() == 1 { self.lone_growth } else { 2 });
        }
        failure.and(Err(Stop::Timeout))
    }
}

/// Deals the methods out to at most `jobs` threads, each of which plays its hand. The first result cancels the others.
///
/// A panic on one of the threads is an internal fault, which stops them all and outweighs any result.
pub fn deal<M: Copy + Sync, T: Send>(methods: &[M], jobs: usize, play: impl Fn(&[M]) -> Ending<T> + Sync) -> Ending<T> {
    let jobs = jobs.min(methods.len());
    if jobs <= 1 {
        return play(methods);
    }
    let is_done = Arc::new(AtomicBool::new(false));
    let mut budget = Budget::current();
    budget.cancel_flags.push(is_done.clone());
    let play = |job: usize| {
        let hand: Vec<M> = methods.iter().skip(job).step_by(jobs).copied().collect();
        let guarded = || catch_unwind(AssertUnwindSafe(|| play(&hand))).unwrap_or_else(|_| Err(fault(PANIC)));
        let ending = budget.clone().run_checked(guarded);
        is_done.fetch_or(matches!(ending, Ok(Ok(_))), Ordering::Relaxed);
        ending
    };
    let endings: Vec<Ending<T>> = std::thread::scope(|scope| {
        let spawn = |job| std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, move || play(job));
        let threads: Vec<_> = (0..jobs).map(spawn).collect();
        // The system refuses a thread when it has no room for its stack.
        let join = |thread: ScopedJoinHandle<_>| thread.join().unwrap_or_else(|_| Err(fault(PANIC)));
        threads.into_iter().map(|thread| thread.map_or(Err(Stop::Memory), join)).collect()
    });
    let rank = |ending: &Ending<T>| match ending {
        Err(Stop::Fault) => 0,
        Ok(Ok(_)) => 1,
        Err(Stop::TooLarge) => 3,
        Err(_) => 2,
        Ok(Err(_)) => 4,
    };
    endings.into_iter().min_by_key(rank).unwrap_or(Err(Stop::Cancelled))
}
