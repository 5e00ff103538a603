//! The names of the tasks, and what they answer.

use std::fmt;

use serde::{Deserialize, Serialize};
use strata_api::Count;

/// What a worker is asked to do.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(rename_all = "kebab-case")]
pub enum Task {
    #[default]
    Next,
    Prev,
    Reach,
    Deadlock,
    Scc,
    Dump,
}

impl fmt::Display for Task {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// What a task found. Counts of states are exact decimal strings.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Answer {
    pub states: String,
    pub nodes: u64,
    pub deadlocks: Option<String>,
    pub sccs: Option<String>,
    /// One deadlocked state, by the names in the model.
    pub deadlock_state: Option<String>,
    /// The relational products in the timed part.
    pub steps: u64,
    /// The sampled states on which the result agrees with the net.
    pub samples: Option<u64>,
    /// A sampled state on which it does not.
    pub refutation: Option<String>,
}

impl Answer {
    pub fn new(count: Count, steps: u64) -> Self {
        Self { states: count.states.to_string(), nodes: count.nodes, steps, ..Self::default() }
    }
}
