//! What a task answers.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use strata_api::Count;

/// What a task found, by the keys of the record.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Answer {
    pub values: BTreeMap<String, Value>,
    /// Why the task knows its own result to be wrong, if it does.
    pub refutation: Option<String>,
}

impl Answer {
    /// Adds the value of one of the record's keys. A count is given as a decimal string.
    pub fn with(mut self, key: &str, value: impl Serialize) -> Self {
        self.values.insert(key.into(), json!(value));
        self
    }

    /// The answer of a task whose result is a set of states.
    pub fn of_states(count: Count, steps: u64) -> Self {
        let states = count.states.to_string();
        Self::default().with("states", states).with("nodes", count.nodes).with("steps", steps)
    }

    /// The answer of a task that counts solutions.
    pub fn of_solutions(count: Count) -> Self {
        Self::default().with("answer", count.states.to_string()).with("nodes", count.nodes)
    }

    /// The answer of a task that decides a question.
    pub fn of_truth(truth: bool, nodes: u64, witness: Option<String>) -> Self {
        let answer = Self::default().with("answer", truth.to_string());
        answer.with("nodes", nodes).with("witness", witness)
    }
}
