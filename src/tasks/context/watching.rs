//! Shows how far one long operation has come.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;

use strata_api::{Monitor, Progress};

use super::{Context, Notice, PROGRESS_INTERVAL};

impl Context<'_> {
    /// Runs `work`. On a terminal, another thread meanwhile reports what the backend's `monitor`
    /// sees, with `prefix` before each report.
    pub fn watch<T>(&self, monitor: Option<Monitor>, prefix: &str, work: impl FnOnce() -> T) -> T {
        let Some(monitor) = monitor.filter(|_| self.host.is_watched()) else { return work() };
        let before = monitor.progress();
        let (is_working, receiver) = mpsc::channel::<()>();
        thread::scope(|scope| {
            // If the thread cannot start, the work goes on unwatched.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                while receiver.recv_timeout(PROGRESS_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    if let Some(notice) = describe(prefix, before, monitor.progress()) {
                        self.notify(notice);
                    }
                }
            });
            let _is_working = is_working;
            work()
        })
    }
}

/// The number of sweeps is not known in advance, so the bar shows the progress of the current sweep.
fn describe(prefix: &str, before: Progress, now: Progress) -> Option<Notice> {
    let sweep = now.sweeps_started - before.sweeps_started;
    let steps = now.depth_first_steps.saturating_sub(before.depth_first_steps);
    if now.levels > 0 {
        let (done, total) = (now.levels_reached.min(now.levels), now.levels);
        Some(Notice::Bar {
            text: format!("{prefix}sweep {sweep}, level {done} of {total}"),
            done,
            total,
        })
    } else {
        (sweep == 0 && steps > 0)
            .then(|| Notice::Progress(format!("{prefix}{steps} steps depth-first")))
    }
}
