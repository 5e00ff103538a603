//! A path through a model's states, as a record holds it.

use serde::{Deserialize, Serialize};

/// The path that `--witness` finds, by the names in the model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct WitnessPath {
    /// An initial state.
    pub start: String,
    /// The transitions that fire, or in a network the levels that each step sets.
    pub steps: Vec<String>,
    pub end: String,
    /// Whether it is known that no shorter path bears the answer out.
    pub shortest: bool,
}
