//! Work ticks, deadline, memory and cancellation.
//!
//! The budget belongs to the thread, so that even integer arithmetic can count its work. A tick is
//! ten to twenty nanoseconds. Engines are sliced by ticks, never by the clock, which keeps runs repeatable.

mod portfolio;
#[cfg(test)]
mod tests;

pub use portfolio::{Ending, Outcome, Portfolio, Turn, deal};

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Why a computation ended without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The ticks of the current slice are spent.
    Slice,
    Timeout,
    Memory,
    Cancelled,
    /// A degree, number or polynomial is past the stated limits.
    TooLarge,
    /// The solver has met a state that its own reasoning rules out.
    Fault,
}

pub type Res<T> = Result<T, Stop>;

#[derive(Clone, Debug, Default)]
pub struct Budget {
    pub deadline: Option<Instant>,
    /// The resident memory at which work stops.
    pub memory_bytes: Option<u64>,
    pub cancel_flags: Vec<Arc<AtomicBool>>,
    /// Set by `fault`, so that no caller who gives up on some optional work can hide one.
    pub has_fault: Arc<AtomicBool>,
}

/// The clock and the flags are read after this many ticks, and the memory, which is dearer, after this many.
const TICKS_PER_POLL: u64 = 20_000;
const TICKS_PER_MEMORY_POLL: u64 = 100_000;

thread_local! {
    static TICKS: Cell<u64> = const { Cell::new(0) };
    static NEXT_POLL: Cell<u64> = const { Cell::new(0) };
    static NEXT_MEMORY_POLL: Cell<u64> = const { Cell::new(0) };
    static SLICE_END: Cell<u64> = const { Cell::new(u64::MAX) };
    static CURRENT: RefCell<Budget> = RefCell::default();
}

/// Does its work when it goes out of scope. A caller may catch a panic and use the thread again, so what was lent to
/// the thread has to come back even then.
pub struct OnExit<Work: FnMut()>(pub Work);

impl<Work: FnMut()> Drop for OnExit<Work> {
    fn drop(&mut self) {
        self.0();
    }
}

impl Budget {
    /// Runs `work` with this budget in force on the calling thread.
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        let mut outer = CURRENT.replace(self);
        let _restore = OnExit(|| CURRENT.with_borrow_mut(|current| std::mem::swap(current, &mut outer)));
        NEXT_POLL.set(0);
        work()
    }

    /// Like `run`, for work whose result must not outlive a fault.
    pub fn run_checked<T>(self, work: impl FnOnce() -> Res<T>) -> Res<T> {
        let has_fault = self.has_fault.clone();
        let result = self.run(work);
        if has_fault.load(Ordering::Relaxed) { Err(Stop::Fault) } else { result }
    }

    pub fn current() -> Budget {
        CURRENT.with_borrow(Budget::clone)
    }

    fn check(&self) -> Res<()> {
        if self.has_fault.load(Ordering::Relaxed) {
            return Err(Stop::Fault);
        }
        if self.cancel_flags.iter().any(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Stop::Cancelled);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Stop::Timeout);
        }
        if self.memory_bytes.is_some() && ticks() >= NEXT_MEMORY_POLL.get() {
            self.has_room_for(0)?;
            NEXT_MEMORY_POLL.set(ticks() + TICKS_PER_MEMORY_POLL);
        }
        Ok(())
    }

    fn has_room_for(&self, bytes: u64) -> Res<()> {
        match self.memory_bytes {
            Some(limit) if resident_bytes().saturating_add(bytes) > limit => Err(Stop::Memory),
            _ => Ok(()),
        }
    }
}

/// Reports a bug in the solver. The query that met it ends with `unknown`, whatever else it finds.
#[cold]
pub fn fault(cause: &str) -> Stop {
    log::error!("internal fault: {cause}; please report this input");
    CURRENT.with_borrow(|budget| budget.has_fault.store(true, Ordering::Relaxed));
    Stop::Fault
}

/// Checks, in release builds too, something that an `unsat` would rest on.
pub fn ensure(holds: bool, cause: &str) -> Res<()> {
    if holds { Ok(()) } else { Err(fault(cause)) }
}

pub fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

pub fn ticks() -> u64 {
    TICKS.get()
}

/// Counts work in code that cannot stop; the next `charge` acts on it.
#[inline]
pub fn count_ticks(work: usize) {
    TICKS.set(TICKS.get().wrapping_add(work as u64));
}

#[inline]
pub fn charge(work: usize) -> Res<()> {
    count_ticks(work);
    if TICKS.get() >= NEXT_POLL.get() { poll() } else { Ok(()) }
}

#[cold]
fn poll() -> Res<()> {
    CURRENT.with_borrow(Budget::check)?;
    if ticks() >= SLICE_END.get() {
        return Err(Stop::Slice);
    }
    NEXT_POLL.set(SLICE_END.get().min(ticks() + TICKS_PER_POLL));
    Ok(())
}

/// Asks before one large allocation.
pub fn reserve(bytes: usize) -> Res<()> {
    if bytes < 1 << 20 { Ok(()) } else { CURRENT.with_borrow(|budget| budget.has_room_for(bytes as u64)) }
}

/// Runs `work` for at most `allowance` ticks; `None` if that was not enough.
pub fn run_for<T>(allowance: u64, work: impl FnOnce() -> Res<T>) -> Res<Option<T>> {
    let outer_end = SLICE_END.get();
    SLICE_END.set(outer_end.min(ticks().saturating_add(allowance)));
    NEXT_POLL.set(NEXT_POLL.get().min(SLICE_END.get()));
    let _restore = OnExit(|| SLICE_END.set(outer_end));
    match work() {
        Err(Stop::Slice) if ticks() < outer_end => Ok(None),
        other => other.map(Some),
    }
}

/// Like `run_for`, for optional work: passing a size limit is only a failed attempt.
pub fn try_for<T>(allowance: u64, work: impl FnOnce() -> Res<T>) -> Res<Option<T>> {
    match run_for(allowance, work) {
        Err(Stop::TooLarge) => Ok(None),
        other => other,
    }
}

/// Wraps recursion whose depth follows the input, and grows the stack when it runs low.
pub fn recurse<T>(work: impl FnOnce() -> T) -> T {
    thread_local!(static DEPTH: Cell<u32> = const { Cell::new(0) });
    // Finding the stack's end is slow the first time, and shallow runs never need it.
    let depth = DEPTH.replace(DEPTH.get() + 1);
    let _restore = OnExit(|| DEPTH.set(depth));
    if depth < 48 { work() } else { stacker::maybe_grow(512 << 10, 8 << 20, work) }
}
