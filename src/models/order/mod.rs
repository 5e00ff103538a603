//! Orders of a model's variables.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

/// A way to order the variables.
#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    /// Sloan's profile reduction
    #[default]
    Sloan,
    /// The Cuthill-McKee bandwidth reduction
    CuthillMckee,
    /// FORCE, which pulls together the variables of each transition
    Force,
    /// As in the file
    Input,
    /// Shuffled by `--seed`
    Random,
}
