//! Orders of the variables of models, circuits and formulas.

mod circuit;
mod cuthill_mckee;
mod cuts;
mod force;
mod graph;
mod invariants;
mod multilevel;
mod sloan;
mod survey;
mod units;

use std::fmt;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use super::Model;
use super::circuit::{Circuit, Qbf};
use super::cnf::Cnf;
use graph::Graph;
pub use multilevel::positions;
pub use survey::Survey;
use survey::reversed;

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

/// Each method lists the variables from the root of the BDD down. An order that is not among those
/// for its kind of input leaves them as in the file.
impl Order {
    pub fn arrange(self, model: &Model, seed: u64) -> Vec<u32> {
        match self {
            Self::Sloan => sloan::order(&Graph::incidence(model)),
            Self::CuthillMckee => cuthill_mckee::order(&Graph::incidence(model)),
            Self::Force => force::of_model(model),
            Self::Units => units::order(model),
            Self::UnitsReversed => reversed(units::order(model)),
            Self::Cuts | Self::Sliced => Survey::of(model).cuts,
            Self::CutsReversed => reversed(Survey::of(model).cuts),
            _ => self.shuffled_if_random((0..model.variables.len() as u32).collect(), seed),
        }
    }

    pub fn arrange_circuit(self, gates: &Circuit, seed: u64) -> Vec<u32> {
        use circuit::{by_level, by_uses, declared, deepest_first, depth_first};
        match self {
            Self::Zip => circuit::zip(gates),
            Self::Df => depth_first(gates),
            Self::DfRtl => circuit::depth_first_from_the_right(gates),
            Self::DfLevel => deepest_first(gates),
            Self::Fujita => circuit::fujita(gates),
            Self::Fanin => by_uses(gates, declared(gates)),
            Self::FaninDf => by_uses(gates, depth_first(gates)),
            Self::FaninDfLevel => by_uses(gates, deepest_first(gates)),
            Self::Level => by_level(gates, declared(gates)),
            Self::LevelDf => by_level(gates, depth_first(gates)),
            _ => self.shuffled_if_random(declared(gates), seed),
        }
    }

    pub fn arrange_qbf(self, Qbf { circuit: gates, .. }: &Qbf, seed: u64) -> Vec<u32> {
        match self {
            Self::Input => circuit::first_use(gates),
            Self::Level => Self::LevelDf.arrange_circuit(gates, seed),
            _ => self.arrange_circuit(gates, seed),
        }
    }

    pub fn arrange_cnf(self, cnf: &Cnf, seed: u64) -> Vec<u32> {
        match self {
            Self::Sloan => sloan::order(&Graph::primal(cnf)),
            Self::CuthillMckee => cuthill_mckee::order(&Graph::primal(cnf)),
            Self::Force => force::of_cnf(cnf),
            _ => self.shuffled_if_random(cnf.variables.clone(), seed),
        }
    }

    /// Whether it reads the units that a net declares.
    pub fn needs_units(self) -> bool {
        matches!(
            self,
            Self::Units | Self::UnitsReversed | Self::Cuts | Self::CutsReversed | Self::Sliced
        )
    }

    fn shuffled_if_random(self, mut variables: Vec<u32>, seed: u64) -> Vec<u32> {
        if self == Self::Random {
            variables.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        }
        variables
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
