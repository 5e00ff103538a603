//! What a task answers.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use strata_api::Count;
use strata_checker::{Verdict, Witness};
use strata_results::WitnessPath;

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

    /// Adds what was found later. An object gains the new members, and any other value is replaced.
    pub fn absorb(&mut self, later: Self) {
        for (key, value) in later.values {
            match (self.values.entry(key).or_default(), value) {
                (Value::Object(members), Value::Object(more)) => members.extend(more),
                (earlier, value) => *earlier = value,
            }
        }
        self.refutation = self.refutation.take().or(later.refutation);
    }

    /// The answer to one formula, with its path if it has one.
    pub fn of_verdict(id: &str, verdict: &Verdict) -> Self {
        let value = match &verdict.value {
            strata_checker::Value::Truth(truth) => json!(truth),
            number => json!(number.to_string()),
        };
        let path = verdict.witness.as_ref().map(|witness| Self::of_witness(id, witness));
        path.unwrap_or_default().with("verdicts", json!({ id: value }))
    }

    /// The path that bears out the answer `id`.
    pub fn of_witness(id: &str, witness: &Witness) -> Self {
        let path = WitnessPath {
            start: witness.start().to_string(),
            steps: witness.steps().map(String::from).collect(),
            end: witness.end().to_string(),
            shortest: witness.is_shortest(),
        };
        Self::default().with("witnesses", json!({ id: path }))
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
