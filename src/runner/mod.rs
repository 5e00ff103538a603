//! Runs each job in a worker process, under its limits.

mod budget;
mod code;
mod heap;
mod job;
mod least_memory;
mod line;
mod meter;
mod observer;
mod preflight;
mod protocol;
mod spill_folder;
mod supervisor;
mod system;
mod verdict;
pub mod worker;

use anyhow::{Context, Result};
use strata_results::Record;
use strata_results::units::format_size;

pub use heap::Heap;
pub use job::{Job, Limits};
pub use observer::Observer;
pub use preflight::{check_creatable, check_limits};
pub use supervisor::AUTO_HINT;
pub use system::machine_memory;
pub use verdict::describe;

/// The system refused a process or a thread, which says nothing about the job or its input.
#[derive(Debug, thiserror::Error)]
#[error("cannot run a worker process")]
pub struct CannotStart;

/// Runs `job` in a fresh process, or a search for its least memory in several.
/// However the run ends, it gives a record. An error means bad input, a backend that is not
/// installed, or [`CannotStart`].
pub fn run(job: &Job, observer: &dyn Observer) -> Result<Record> {
    let info = preflight::check(job)?;
    let once = |job: &Job| {
        let report = supervisor::supervise(job, observer).context(CannotStart)?;
        verdict::record(job, info.clone(), report)
    };
    if !job.find_memory {
        return once(job);
    }
    let found = least_memory::search(job, |trial| {
        let record = once(trial)?;
        if observer.is_watching() {
            let budget = format_size(record.mem_bytes);
            observer.milestone(&format!("{} within {budget}: {}", record.backend, record.status));
        }
        Ok(record)
    })?;
    Ok(Record { find_mem_bytes: Some(job.limits.memory), ..found })
}
