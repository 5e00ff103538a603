//! The names of the orders, and the kinds of input that each applies to.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A way to order the variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Order {
    /// Sloan's profile reduction
    Sloan,
    /// The Cuthill-McKee bandwidth reduction
    #[serde(rename = "cuthill-mckee")]
    CuthillMckee,
    /// FORCE, refined by moving clusters of variables
    Force,
    /// FORCE on whole processes: the units of the file, or else semiflows
    Units,
    /// The same, from the other end
    #[serde(rename = "units-reversed")]
    UnitsReversed,
    /// Searched for few invariants and transitions across each cut
    Cuts,
    /// The same, from the other end
    #[serde(rename = "cuts-reversed")]
    CutsReversed,
    /// The bits of all places grouped by significance, for nets with many tokens
    Sliced,
    /// As in the file
    Input,
    /// Shuffled by `--seed`
    Random,
    /// The two halves of the inputs, interleaved
    Zip,
    /// As first met, depth-first from the outputs
    Df,
    /// The same, from the right
    DfRtl,
    /// Depth-first, with deeper outputs and operands first
    DfLevel,
    /// Depth-first, with deeper gates first, and then inputs with more uses
    Fujita,
    /// The most used first
    Fanin,
    /// The same, with ties as in `df`
    FaninDf,
    /// The same, with ties as in `df_level`
    FaninDfLevel,
    /// By the least depth of a gate that reads the input
    Level,
    /// The same, with ties as in `df`
    LevelDf,
}

/// The orders for each kind of input, with the default first.
impl Order {
    pub const FOR_MODELS: &[Self] = &[
        Self::Sloan,
        Self::CuthillMckee,
        Self::Force,
        Self::Units,
        Self::UnitsReversed,
        Self::Cuts,
        Self::CutsReversed,
        Self::Sliced,
        Self::Input,
        Self::Random,
    ];
    pub const FOR_CIRCUITS: &[Self] = &[
        Self::Input,
        Self::Zip,
        Self::Df,
        Self::DfRtl,
        Self::DfLevel,
        Self::Fujita,
        Self::Fanin,
        Self::FaninDf,
        Self::FaninDfLevel,
        Self::Level,
        Self::LevelDf,
        Self::Random,
    ];
    pub const FOR_QBFS: &[Self] = &[Self::Input, Self::Df, Self::DfRtl, Self::Level, Self::Random];
    pub const FOR_CNFS: &[Self] =
        &[Self::Input, Self::Force, Self::Sloan, Self::CuthillMckee, Self::Random];
}

impl Order {
    /// Whether it reads the units that a net declares.
    pub fn needs_units(self) -> bool {
        matches!(
            self,
            Self::Units | Self::UnitsReversed | Self::Cuts | Self::CutsReversed | Self::Sliced
        )
    }

    /// Describes the order in one line, as a list of choices would show it.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Sloan => "Sloan's profile reduction",
            Self::CuthillMckee => "The Cuthill-McKee bandwidth reduction",
            Self::Force => "FORCE, refined by moving clusters of variables",
            Self::Units => "FORCE on whole processes: the units of the file, or else semiflows",
            Self::UnitsReversed => "The same, from the other end",
            Self::Cuts => "Searched for few invariants and transitions across each cut",
            Self::CutsReversed => "The same, from the other end",
            Self::Sliced => {
                "The bits of all places grouped by significance, for nets with many tokens"
            }
            Self::Input => "As in the file",
            Self::Random => "Shuffled by `--seed`",
            Self::Zip => "The two halves of the inputs, interleaved",
            Self::Df => "As first met, depth-first from the outputs",
            Self::DfRtl => "The same, from the right",
            Self::DfLevel => "Depth-first, with deeper outputs and operands first",
            Self::Fujita => "Depth-first, with deeper gates first, and then inputs with more uses",
            Self::Fanin => "The most used first",
            Self::FaninDf => "The same, with ties as in `df`",
            Self::FaninDfLevel => "The same, with ties as in `df_level`",
            Self::Level => "By the least depth of a gate that reads the input",
            Self::LevelDf => "The same, with ties as in `df`",
        }
    }
}

impl fmt::Display for Order {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(formatter)
    }
}
