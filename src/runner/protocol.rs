//! The messages between `bench` and its worker. The worker reads one line of JSON with its job, and
//! writes one such line for each event.

use serde::{Deserialize, Serialize};

use super::job::Job;
use crate::tasks::{Answer, Effort, Notice};

/// The first argument that makes `bench` a worker.
pub const WORKER_ARGUMENT: &str = "--internal-worker";

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub job: Job,
    /// Whether somebody watches the progress.
    pub watched: bool,
}

#[derive(Serialize, Deserialize)]
pub enum Event {
    Notice(Notice),
    /// The harness starts work of its own, once the parent has replied with one byte. It carries
    /// the kernel's figure for the worker's peak so far.
    Pause {
        peak: u64,
    },
    /// That work has ended, and the kernel's figure has been reset to `floor`.
    Resume {
        floor: u64,
    },
    /// The last event, with the kernel's figure for the worker's peak in bytes.
    Ended {
        outcome: Outcome,
        peak: u64,
    },
}

/// How a worker says that it ended.
#[derive(Debug, Serialize, Deserialize)]
pub enum Outcome {
    Solved(Box<Answer>, Effort),
    OutOfMemory,
    OutOfDisk(String),
    BadInput(String),
    Failed(String),
}
