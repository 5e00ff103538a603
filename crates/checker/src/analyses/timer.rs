//! Ends a piece of work when its time is up, so that one hard question cannot starve the others.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use strata_api::{Error, Monitor, Result};

/// The thread that waits for the limit needs hardly any stack.
const STACK_BYTES: usize = 64 << 10;

#[derive(Default)]
pub struct Timer {
    deadline: Cell<Option<Instant>>,
    /// Whether the timer has cancelled the running work. Any other cancellation is the user's.
    has_expired: AtomicBool,
}

impl Timer {
    /// Runs `work`, and returns `None` if it passes `limit`. The work ends at its next
    /// [`poll`](Self::poll) or, on a backend that has a `monitor`, in the middle of an operation.
    pub fn run<T>(
        &self,
        limit: Option<Duration>,
        monitor: Option<Monitor>,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<Option<T>> {
        self.deadline.set(limit.and_then(|limit| Instant::now().checked_add(limit)));
        let outcome = match limit.zip(monitor) {
            Some((limit, monitor)) => self.cancel_after(limit, &monitor, work),
            None => work(),
        };
        self.deadline.set(None);
        match (outcome, self.has_expired.swap(false, Relaxed)) {
            (Err(Error::Cancelled), true) => Ok(None),
            (outcome, _) => outcome.map(Some),
        }
    }

    /// Fails if the time of the running work is up.
    pub fn poll(&self) -> Result<()> {
        if self.deadline.get().is_some_and(|deadline| Instant::now() > deadline) {
            self.has_expired.store(true, Relaxed);
            return Err(Error::Cancelled);
        }
        Ok(())
    }

    fn cancel_after<T>(&self, limit: Duration, monitor: &Monitor, work: impl FnOnce() -> T) -> T {
        let (has_expired, (is_working, receiver)) = (&self.has_expired, mpsc::channel::<()>());
        thread::scope(|scope| {
            // If the thread cannot start, the work still ends at its next poll.
            let _ = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                if receiver.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
                    has_expired.store(true, Relaxed);
                    monitor.cancel();
                    let _ = receiver.recv();
                    monitor.resume();
                }
            });
            let _is_working = is_working;
            work()
        })
    }
}

#[cfg(test)]
mod tests {
    use strata_api::engine::{Hybrid, Strata};
    use strata_api::{BddBackend, Config, Operator};

    use super::*;

    #[test]
    fn work_that_never_polls_is_cancelled_and_the_backend_goes_on() {
        let run = Strata::<Hybrid>::run(&Config::new(4, 16 << 20), |backend| {
            let (timer, limit) = (Timer::default(), Some(Duration::from_millis(5)));
            let both =
                || backend.apply(Operator::And, &backend.variable(0)?, &backend.variable(2)?);
            let endless = || (0..u64::MAX).try_for_each(|_| both().map(drop));
            assert!(timer.run(limit, backend.monitor(), endless)?.is_none());
            assert!(timer.run(None, backend.monitor(), both)?.is_some());
            let by_the_user = timer.run::<()>(None, backend.monitor(), || Err(Error::Cancelled));
            assert!(matches!(by_the_user, Err(Error::Cancelled)));
            Ok::<(), Error>(())
        });
        run.unwrap().unwrap();
    }
}
