//! Runs each job in a worker process, under its limits.

mod heap;
mod job;
mod preflight;
mod protocol;
mod supervisor;
mod system;
mod verdict;
pub mod worker;

use anyhow::{Context, Result};

pub use heap::Heap;
pub use job::{Input, Job, Limits};
pub use preflight::{check_creatable, check_limits};
pub use verdict::describe;

use crate::results::Record;

/// Receives what a running job says.
pub trait Observer {
    /// Whether to spend time on describing progress.
    fn is_watching(&self) -> bool;

    /// The job's phase and how far it has come, in a few words.
    fn progress(&self, text: &str);

    /// A step of a long job that is worth a line of its own.
    fn milestone(&self, _text: &str) {}

    fn warn(&self, text: &str);
}

/// Runs `job` in a fresh process. However the run ends, it gives a record; an error means bad
/// input, a backend that is not installed, or a process that could not start.
pub fn run(job: &Job, observer: &dyn Observer) -> Result<Record> {
    let info = preflight::check(job)?;
    let report = supervisor::supervise(job, observer).context("cannot run a worker process")?;
    verdict::record(job, info, report)
}
