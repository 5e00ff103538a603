//! The names of the orders, and the kinds of input that each applies to.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A way to order the variables. It prints as the name that `bench --order` takes.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Order {
    /// Sloan's profile reduction
    Sloan,
    /// The Cuthill-McKee bandwidth reduction
    #[serde(rename = "cuthill-mckee")]
    CuthillMckee,
    /// The FORCE heuristic, refined by moving clusters of variables
    Force,
    /// FORCE applied to whole processes, which are the units that the file declares or else
    /// semiflows
    Units,
    /// The reverse of [`Self::Units`]
    #[serde(rename = "units-reversed")]
    UnitsReversed,
    /// Found by a local search, so that few invariants and transitions span any level
    Cuts,
    /// The reverse of [`Self::Cuts`]
    #[serde(rename = "cuts-reversed")]
    CutsReversed,
    /// The places as in [`Self::Cuts`]. An encoder then groups their bits by significance, which
    /// suits nets with many tokens
    Sliced,
    /// As in the file
    Input,
    /// Shuffled by a seed
    Random,
    /// The two halves of the inputs, interleaved
    Zip,
    /// As first met, depth-first from the outputs
    Df,
    /// As [`Self::Df`], but from the right
    DfRtl,
    /// Depth-first, with deeper outputs and operands first
    DfLevel,
    /// Depth-first, with deeper gates first, and then inputs with more uses
    Fujita,
    /// The inputs that most gates read come first
    Fanin,
    /// As [`Self::Fanin`], with ties as in [`Self::Df`]
    FaninDf,
    /// As [`Self::Fanin`], with ties as in [`Self::DfLevel`]
    FaninDfLevel,
    /// By the least depth of a gate that reads the input
    Level,
    /// As [`Self::Level`], with ties as in [`Self::Df`]
    LevelDf,
}

impl Order {
    /// The orders for nets and networks. In this list and the next three, the default is first.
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
    /// The orders for circuits.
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
    /// The orders for quantified formulas.
    pub const FOR_QBFS: &[Self] = &[Self::Input, Self::Df, Self::DfRtl, Self::Level, Self::Random];
    /// The orders for formulas in conjunctive normal form.
    pub const FOR_CNFS: &[Self] =
        &[Self::Input, Self::Force, Self::Sloan, Self::CuthillMckee, Self::Random];
}

impl Order {
    /// Whether the order uses the units (sequential processes) that a net declares.
    #[doc(hidden)]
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
            Self::UnitsReversed => "The reverse of `units`",
            Self::Cuts => {
                "Found by a search, so that few invariants and transitions span any level"
            }
            Self::CutsReversed => "The reverse of `cuts`",
            Self::Sliced => {
                "The bits of all places grouped by significance, for nets with many tokens"
            }
            Self::Input => "As in the file",
            Self::Random => "Shuffled by `--seed`",
            Self::Zip => "The two halves of the inputs, interleaved",
            Self::Df => "As first met, depth-first from the outputs",
            Self::DfRtl => "As `df`, but from the right",
            Self::DfLevel => "Depth-first, with deeper outputs and operands first",
            Self::Fujita => "Depth-first, with deeper gates first, and then inputs with more uses",
            Self::Fanin => "The most used first",
            Self::FaninDf => "As `fanin`, with ties as in `df`",
            Self::FaninDfLevel => "As `fanin`, with ties as in `df_level`",
            Self::Level => "By the least depth of a gate that reads the input",
            Self::LevelDf => "As `level`, with ties as in `df`",
        }
    }
}

impl fmt::Display for Order {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(formatter)
    }
}
