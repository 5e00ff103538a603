//! Passes the progress and the warnings of a running job on to whoever started it.

use crate::tasks::Answer;

/// Receives the messages of a running job.
pub trait Observer {
    /// Whether to spend time on describing progress.
    fn is_watching(&self) -> bool;

    /// The job's phase and how far it has come, in a few words.
    fn progress(&self, text: &str);

    /// The same, for work of which `done` parts in `total` are done.
    fn bar(&self, text: &str, done: u64, total: u64);

    /// A step of a long job that is worth a line of its own.
    fn milestone(&self, text: &str);

    fn warn(&self, text: &str);

    /// A part of the answer that the job sends before it ends, such as one verdict.
    fn found(&self, _answer: &Answer) {}
}
