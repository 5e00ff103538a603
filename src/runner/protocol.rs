//! What passes between `bench` and its worker: one request in, and lines of JSON out.

use serde::{Deserialize, Serialize};

use super::Job;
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
    /// The last event, with the kernel's figure for the worker's peak in bytes.
    Ended {
        outcome: Outcome,
        peak: u64,
    },
}

/// How a worker says that it ended.
#[derive(Debug, Serialize, Deserialize)]
pub enum Outcome {
    Solved(Answer, Effort),
    OutOfMemory,
    OutOfDisk(String),
    BadInput(String),
    Failed(String),
}
