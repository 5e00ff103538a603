//! A Petri net over the state bits of a dump, stored as `net.json` beside its relation.
//!
//! With it, a transition can be fired on a single state without any BDD. That gives an independent
//! check of a relational product.

use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use strata_api::{Error, Result};
use strata_checker::internal::EncodedModel;
use strata_models::{Dynamics, Effect};

/// The version of the file's keys.
pub const FORMAT: u32 = 1;

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BitNet {
    pub format: u32,
    /// The number of state bits.
    pub bits: u32,
    /// For each transition, what it does to each place that it touches.
    pub transitions: Vec<Vec<BitEffect>>,
}

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BitEffect {
    /// The state bits of the place, the most significant first.
    pub bits: Range<u32>,
    /// The most tokens that the place may hold.
    pub room: u32,
    /// The tokens that the transition needs and removes.
    pub take: u32,
    /// The tokens that it then adds.
    pub give: u32,
    /// The transition is disabled by this many tokens or more.
    pub inhibit: Option<u32>,
}

/// Where the net of the relation in the file `relation` is stored.
pub fn file_beside(relation: &Path) -> PathBuf {
    relation.with_file_name("net.json")
}

impl BitNet {
    /// The net of a model, unless the model is a logical network.
    pub fn of(encoded: &EncodedModel) -> Option<Self> {
        let Dynamics::Net(net) = &encoded.model().dynamics else { return None };
        let effect = |&Effect { place, take, give, inhibit, .. }: &Effect| {
            let (bits, room) = (encoded.field(place), encoded.room(place));
            BitEffect { bits, room, take, give, inhibit }
        };
        let transitions = net.iter().map(|effects| effects.iter().map(effect).collect()).collect();
        Some(Self { format: FORMAT, bits: encoded.variables() / 2, transitions })
    }

    /// Reads the net of a relation over `bits` state bits.
    pub fn read(path: &Path, bits: u32) -> Result<Self> {
        let refuse = |cause: String| {
            let remedy =
                "`bench dump` writes it for a Petri net, also into the folder of an earlier dump";
            Error::BadInput(format!("{}: {cause}; {remedy}", path.display()))
        };
        let bytes = std::fs::read(path).map_err(|error| refuse(error.to_string()))?;
        let net: Self =
            serde_json::from_slice(&bytes).map_err(|error| refuse(error.to_string()))?;
        if net.format != FORMAT {
            return Err(refuse(format!("it has format {}, not {FORMAT}", net.format)));
        }
        let fits =
            |effect: &BitEffect| effect.bits.end <= bits && (1..=32).contains(&effect.bits.len());
        if net.bits != bits || !net.transitions.iter().flatten().all(fits) {
            return Err(refuse(format!("it is no net over the relation's {bits} state bits")));
        }
        Ok(net)
    }
}
