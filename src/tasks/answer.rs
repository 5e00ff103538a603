//! What a task answers.

use serde::{Deserialize, Serialize};
use strata_api::Count;

/// What a task found. Counts are exact decimal strings.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Answer {
    pub states: Option<String>,
    pub nodes: u64,
    pub deadlocks: Option<String>,
    pub sccs: Option<String>,
    /// One deadlocked state, by the names in the model.
    pub deadlock_state: Option<String>,
    /// The relational products in the timed part.
    pub steps: Option<u64>,
    /// The sampled states on which the result agrees with the net.
    pub samples: Option<u64>,
    /// A sampled state on which it does not.
    pub refutation: Option<String>,
    /// The count or the truth value of a task that is not about states.
    pub answer: Option<String>,
    /// Values of variables that bear the truth value out.
    pub witness: Option<String>,
}

impl Answer {
    /// The answer of a task whose result is a set of states.
    pub fn of_states(count: Count, steps: u64) -> Self {
        let states = Some(count.states.to_string());
        Self { states, nodes: count.nodes, steps: Some(steps), ..Self::default() }
    }

    /// The answer of a task that counts solutions.
    pub fn of_solutions(count: Count) -> Self {
        Self { answer: Some(count.states.to_string()), nodes: count.nodes, ..Self::default() }
    }

    /// The answer of a task that decides a question.
    pub fn of_truth(truth: bool, nodes: u64, witness: Option<String>) -> Self {
        Self { answer: Some(truth.to_string()), nodes, witness, ..Self::default() }
    }
}
