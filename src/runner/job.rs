//! What one run is to do, and under which limits.

use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::backends;
use crate::tasks::options::{Options, Tables};
use crate::tasks::{Input, Task};

/// The resources of a worker.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Limits {
    /// The cap on its resident bytes.
    pub memory: u64,
    /// The cap on its wall time, loading included.
    pub timeout: Option<Duration>,
    pub threads: usize,
    pub temp_dir: PathBuf,
    /// Keep spilled data out of the page cache.
    pub cold: bool,
}

impl Limits {
    /// The smallest cap that a worker accepts.
    pub const LEAST_MEMORY: u64 = 16 << 20;
}

impl Default for Limits {
    fn default() -> Self {
        let temp_dir = std::env::temp_dir();
        Self { memory: 2 << 30, timeout: None, threads: 1, temp_dir, cold: false }
    }
}

/// One run of one task on one backend.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Job {
    pub task: Task,
    pub input: Input,
    pub backend: String,
    /// A task ignores those that it has no flag for.
    pub options: Options,
    pub limits: Limits,
    /// The result's file for Next, Prev and Attractors, and the folder for Dump.
    pub out: Option<PathBuf>,
    /// How many attractors to describe.
    #[serde(default)]
    pub list: Option<u64>,
    /// Where Dump stops.
    pub max_nodes: Option<u64>,
    /// How many states of the result of Next or Prev to check against the net.
    pub samples: Option<u32>,
    /// The limit on the time of the task alone.
    pub stop_after: Option<Duration>,
    /// Whether to search for the least memory that it needs, up to its limit.
    #[serde(default)]
    pub find_memory: bool,
    /// The folder in which the search of a model is saved. Whoever runs the job must lock it.
    #[serde(default)]
    pub checkpoint: Option<PathBuf>,
}

impl Job {
    /// Whether it is a benchmark on a model, and was not given `--auto`.
    pub fn could_use_auto(&self) -> bool {
        matches!(self.input, Input::Model(_)) && self.task.is_benchmark() && !self.options.auto
    }

    /// The setting of `--tables` that is in effect. Not every backend can take full ones.
    pub fn tables(&self) -> Tables {
        let can = backends::find(&self.backend).is_ok_and(|entry| (entry.takes_full_tables)());
        if can { self.options.tables } else { Tables::Grown }
    }

    /// Whether `--reorder` is in effect. Not every task takes it, and not every backend has it.
    pub fn reorders(&self) -> bool {
        let can = backends::find(&self.backend).is_ok_and(|entry| (entry.reorders)());
        can && self.options.reorder && self.task.takes("reorder")
    }

    /// A job with the default options and limits.
    pub fn new(task: Task, input: Input, backend: &str) -> Self {
        let (options, limits) = (Options::default(), Limits::default());
        Self {
            task,
            input,
            backend: backend.into(),
            options,
            limits,
            out: None,
            list: None,
            max_nodes: None,
            samples: None,
            stop_after: None,
            find_memory: false,
            checkpoint: None,
        }
    }
}
