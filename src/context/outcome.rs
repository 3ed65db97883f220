//! How a query ends, and the handle that ends it early.

use crate::budget::Stop;
use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Stops a solver's query from another thread.
#[derive(Clone, Debug, Default)]
pub struct Canceller(pub(super) Arc<AtomicBool>);

impl Canceller {
    /// Ends the running query, or else the next one, with [`UnknownReason::Cancelled`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Takes back a cancellation that no query has met yet, and says whether there was one.
    pub fn withdraw(&self) -> bool {
        self.0.swap(false, Ordering::Relaxed)
    }
}

/// Tells another thread what a solver is working on.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Mutex<Option<(Instant, String)>>>);

impl Progress {
    /// While a query runs: how long it has, and a short remark for people, such as the bounds on an optimum.
    pub fn status(&self) -> Option<(Duration, String)> {
        self.state().as_ref().map(|(start, remark)| (start.elapsed(), remark.clone()))
    }

    fn state(&self) -> MutexGuard<'_, Option<(Instant, String)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// False, at no cost, if nobody else holds a handle.
    pub(super) fn begin(&self) -> bool {
        let is_watched = Arc::strong_count(&self.0) > 1;
        if is_watched {
            *self.state() = Some((Instant::now(), String::new()));
        }
        is_watched
    }

    pub(super) fn remark(&self, text: impl FnOnce() -> String) {
        if let Some((_, remark)) = &mut *self.state() {
            *remark = text();
        }
    }

    pub(super) fn end(&self) {
        *self.state() = None;
    }
}

/// The result of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// There is a model, and it has passed the exact check.
    Sat,
    /// There is no model.
    Unsat,
    /// The check ended without a decision.
    Unknown(UnknownReason),
}

/// Why some terms have no values to show.
#[derive(Clone, Copy, PartialEq)]
pub enum NoValue {
    NoModel,
    /// Undefined terms are excluded, and one of them is undefined in the model.
    Undefined,
    Undecided(&'static str),
}

/// Why a query ended without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnknownReason {
    /// The time ran out.
    Timeout,
    /// The memory limit was reached.
    Memout,
    /// A [`Canceller`] ended it.
    Cancelled,
    /// A degree, a number or an expansion is past the stated limits.
    TooLarge,
    /// The chosen method cannot decide the formula, for the given cause.
    Incomplete(&'static str),
}

impl From<Stop> for UnknownReason {
    fn from(stop: Stop) -> UnknownReason {
        match stop {
            Stop::Slice | Stop::Timeout => UnknownReason::Timeout,
            Stop::Memory => UnknownReason::Memout,
            Stop::Cancelled => UnknownReason::Cancelled,
            Stop::TooLarge => UnknownReason::TooLarge,
            Stop::Fault => UnknownReason::Incomplete("internal fault: please report this input"),
        }
    }
}

impl fmt::Display for UnknownReason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            UnknownReason::Timeout => "timeout: the time limit was reached",
            UnknownReason::Memout => "memout: the memory limit was reached",
            UnknownReason::Cancelled => "interrupted",
            UnknownReason::TooLarge => "a degree, number or expansion is past the size limits",
            UnknownReason::Incomplete(cause) => cause,
        })
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Answer::Sat => "sat",
            Answer::Unsat => "unsat",
            Answer::Unknown(_) => "unknown",
        })
    }
}
