//! What one run leaves behind.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::tasks::Task;
use crate::tasks::options::{Matching, Order, Partition, Strategy, Update};

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Ok,
    Timeout,
    OutOfMemory,
    OutOfDisk,
    #[default]
    Crashed,
    /// The answer differs from a stated one, or from the other backends'.
    Wrong,
    /// In a suite only: the input was refused, which alone would be exit code 2.
    BadInput,
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// One run: an object of `--json`, and a row of `--csv`. What a run did not get to is `None`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub task: Task,
    pub backend: String,
    pub backend_version: String,
    /// The model, the state set, the formula, the two circuits or the size, as it was named.
    pub input: String,
    /// The threads that the backend used.
    pub threads: usize,
    pub mem_bytes: u64,
    /// The repetition, from 1.
    pub run: u32,
    pub status: Status,

    /// The task alone.
    pub seconds: Option<f64>,
    /// Start-up, reading and building.
    pub load_seconds: Option<f64>,
    pub total_seconds: f64,
    pub cpu_seconds: f64,
    pub peak_rss_bytes: u64,
    /// Over the whole run, loading and counting included.
    pub spilled_bytes: Option<u64>,

    pub states: Option<String>,
    pub nodes: Option<u64>,
    pub deadlocks: Option<String>,
    pub sccs: Option<String>,
    /// One deadlocked state, by the names in the model.
    pub deadlock_state: Option<String>,

    /// The relational products in the task. This and the next four count the timed part alone.
    pub steps: Option<u64>,
    pub sweeps: Option<u64>,
    pub nodes_processed: Option<u64>,
    pub depth_first_operations: Option<u64>,
    pub sweep_operations: Option<u64>,

    /// The relation's file, for Next and Prev.
    pub relation: Option<String>,
    pub partition: Option<Partition>,
    pub order: Option<Order>,
    pub seed: Option<u64>,
    pub strategy: Option<Strategy>,
    pub update: Option<Update>,
    pub init: Option<String>,
    pub bound: Option<u32>,
    pub net: Option<String>,
    pub timeout_seconds: Option<f64>,
    pub cold: bool,

    /// Why the status is not `ok`.
    pub message: Option<String>,
    /// [`Record::FORMAT`] when the record was written.
    pub format: u32,

    // The first release has none of the following columns, so they come last.
    /// The most that the temporary files held at once, over the whole run.
    pub peak_disk_bytes: Option<u64>,
    /// The sampled states on which the result agrees with the net.
    pub samples: Option<u64>,
    /// The time of the task alone after which a suite stopped this peer.
    pub stopped_after_seconds: Option<f64>,
    pub plain_net: Option<bool>,
    /// The count or the truth value of a task that is not about states.
    pub answer: Option<String>,
    /// Values of variables that bear the truth value out.
    pub witness: Option<String>,
    /// How the pins of two circuits were paired.
    #[serde(rename = "match")]
    pub matching: Option<Matching>,
    /// The names of the options that `--auto` chose, with spaces between them. The word
    /// `fallback` says that `--strategy native` was asked of a backend that has none.
    pub chosen: Option<String>,
    /// The upper end of a search for the least memory. `mem_bytes` is then what it found.
    pub find_mem_bytes: Option<u64>,

    /// The end of what the worker printed. It is not stored with the record.
    #[serde(skip)]
    pub log: String,
}

impl Record {
    /// The version of the keys and their meaning.
    pub const FORMAT: u32 = 1;

    /// The parts on which all backends must agree, by their keys.
    pub fn answers(&self) -> [(&'static str, Option<String>); 5] {
        [
            ("answer", self.answer.clone()),
            ("states", self.states.clone()),
            ("nodes", self.nodes.map(|nodes| nodes.to_string())),
            ("deadlocks", self.deadlocks.clone()),
            ("sccs", self.sccs.clone()),
        ]
    }

    /// The budget that was asked for, which is the upper end of a search.
    pub fn budget(&self) -> u64 {
        self.find_mem_bytes.unwrap_or(self.mem_bytes)
    }

    /// Whether `--auto` chose the option of this name.
    pub fn was_chosen(&self, option: &str) -> bool {
        self.chosen.as_ref().is_some_and(|names| names.split(' ').any(|name| name == option))
    }
}
