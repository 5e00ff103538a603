//! Lets other threads watch and cancel an engine's work, without waiting for its lock.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use crate::error::{Error, Outcome};

static POLL_HOOK: OnceLock<fn() -> bool> = OnceLock::new();

/// Makes every engine of the process call `goes_on` now and then during an operation, on the threads
/// that do the work. The operation is cancelled if that returns false. Only the first hook is kept.
///
/// This is for bindings to other languages, which have to serve their interpreter during a long
/// call. Any release may change it.
#[doc(hidden)]
pub fn set_poll_hook(goes_on: fn() -> bool) {
    POLL_HOOK.get_or_init(|| goes_on);
}

/// Watches and cancels the work of one engine, from any thread. It does not keep the engine alive.
///
/// ```
/// use strata_adiar::{Engine, Error};
///
/// let engine = Engine::new(16 << 20)?;
/// let (a, b, monitor) = (engine.var(0)?, engine.var(1)?, engine.monitor());
/// monitor.cancel();
/// assert!(matches!(&a & &b, Err(Error::Cancelled)));
/// monitor.resume();
/// assert_eq!((&a & &b)?.node_count()?, 2);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Monitor(Arc<Signals>);

/// How far an engine has got. An operation takes a number of sweeps that is not known in advance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The sweeps in external memory that the engine has started. Inner sweeps are not counted.
    pub sweeps_started: u64,
    /// The levels of the running sweep, or zero if none is running.
    pub levels: u64,
    /// How many of those levels it has reached.
    pub levels_reached: u64,
    /// The steps that the engine has taken depth-first, updated every few milliseconds.
    pub depth_first_steps: u64,
}

#[derive(Debug, Default)]
struct Signals {
    cancelled: AtomicBool,
    /// Whether the running operation has no way to report a cancellation.
    ignored: AtomicBool,
    sweeps_started: AtomicU64,
    /// The levels in the high half and those reached in the low, so that both are read at once.
    levels: AtomicU64,
    depth_first_steps: AtomicU64,
    /// If it is not zero, the poll that counts it down to zero cancels.
    #[cfg(test)]
    polls_left: AtomicU64,
}

/// Reports the levels of one sweep, until it is dropped.
pub(crate) struct SweepProgress<'a> {
    monitor: &'a Monitor,
    /// A sweep that runs inside another leaves the reporting to that one.
    is_outermost: bool,
}

impl Monitor {
    pub(crate) fn new() -> Self {
        Self(Arc::default())
    }

    /// Makes the running operation end soon with [`Error::Cancelled`], and so every later one until
    /// [`resume`](Self::resume) is called. No BDD is lost.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Lets operations run again after [`cancel`](Self::cancel).
    pub fn resume(&self) {
        self.0.cancelled.store(false, Relaxed);
    }

    /// What the engine is doing now.
    pub fn progress(&self) -> Progress {
        let levels = self.0.levels.load(Relaxed);
        Progress {
            sweeps_started: self.0.sweeps_started.load(Relaxed),
            levels: levels >> 32,
            levels_reached: levels & u64::from(u32::MAX),
            depth_first_steps: self.0.depth_first_steps.load(Relaxed),
        }
    }

    /// Fails if the work has been cancelled. Every allocation and every block that is read polls,
    /// so a sweep needs no poll of its own. The caller must hold no lock that dropping a BDD takes,
    /// because the hook may drop one.
    #[inline]
    pub(crate) fn poll(&self) -> Outcome<()> {
        if POLL_HOOK.get().is_some_and(|goes_on| !goes_on()) {
            return self.stop();
        }
        self.check_cancelled()
    }

    /// Polls without calling the hook. It is for the start of an operation, which may be very short.
    #[inline]
    pub(crate) fn check_cancelled(&self) -> Outcome<()> {
        #[cfg(test)]
        if self.0.polls_left.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)) == Ok(1) {
            self.cancel();
        }
        if self.0.cancelled.load(Relaxed) { self.stop() } else { Ok(()) }
    }

    #[cold]
    fn stop(&self) -> Outcome<()> {
        if self.0.ignored.load(Relaxed) { Ok(()) } else { Err(Error::Cancelled.into()) }
    }

    /// Runs `work` while no poll fails. The caller has the engine's lock.
    pub(crate) fn ignoring_cancellation<T>(&self, work: impl FnOnce() -> T) -> T {
        self.0.ignored.store(true, Relaxed);
        let result = work();
        self.0.ignored.store(false, Relaxed);
        result
    }

    /// Reports that a sweep over `levels` levels starts.
    pub(crate) fn start_sweep(&self, levels: usize) -> SweepProgress<'_> {
        let is_outermost = self.0.levels.load(Relaxed) == 0;
        if is_outermost {
            self.0.sweeps_started.fetch_add(1, Relaxed);
            self.0.levels.store((levels as u64) << 32, Relaxed);
        }
        SweepProgress { monitor: self, is_outermost }
    }

    pub(crate) fn report_depth_first_steps(&self, steps: u64) {
        self.0.depth_first_steps.store(steps, Relaxed);
    }

    #[cfg(test)]
    pub(crate) fn cancel_at_poll(&self, poll: u64) {
        self.0.polls_left.store(poll, Relaxed);
    }
}

impl SweepProgress<'_> {
    /// Reports that the sweep has reached another level, and polls.
    pub(crate) fn next_level(&self) -> Outcome<()> {
        if self.is_outermost {
            self.monitor.0.levels.fetch_add(1, Relaxed);
        }
        self.monitor.poll()
    }
}

impl Drop for SweepProgress<'_> {
    fn drop(&mut self) {
        if self.is_outermost {
            self.monitor.0.levels.store(0, Relaxed);
        }
    }
}
