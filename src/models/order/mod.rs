//! Orders of a model's variables.

mod cuthill_mckee;
mod force;
mod graph;
mod multilevel;
mod sloan;

use clap::ValueEnum;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use super::Model;
use graph::Graph;

/// A way to order the variables.
#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    /// Sloan's profile reduction
    #[default]
    Sloan,
    /// The Cuthill-McKee bandwidth reduction
    CuthillMckee,
    /// FORCE, refined by moving clusters of variables; the best choice for large nets
    Force,
    /// As in the file
    Input,
    /// Shuffled by `--seed`
    Random,
}

impl Order {
    /// The model's variables, from the root of the BDD down.
    pub fn arrange(self, model: &Model, seed: u64) -> Vec<u32> {
        let mut input: Vec<u32> = (0..model.variables.len() as u32).collect();
        match self {
            Self::Sloan => sloan::order(&Graph::incidence(model)),
            Self::CuthillMckee => cuthill_mckee::order(&Graph::incidence(model)),
            Self::Force => force::order(model),
            Self::Input => input,
            Self::Random => {
                input.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
                input
            }
        }
    }
}
