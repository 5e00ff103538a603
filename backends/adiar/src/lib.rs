#![doc = include_str!("../README.md")]
#![deny(unsafe_code, missing_docs)]

// The layers, from the top down. Each imports only from those below it.
mod formats;

mod api;

mod operations;

mod tiers;

mod diagram;

mod batch;

mod memory;

// Plain types that any layer may use.
#[doc(hidden)]
pub mod agenda;
mod allowance;
mod error;
mod fingerprint;
mod monitor;
mod node;
mod options;
mod transition;
mod truth_table;
mod tuning;

#[cfg(test)]
mod tests;

pub use api::{
    Bdd, Builder, Cubes, Engine, MIN_BUDGET, Reachability, Relation, Reordering, Samples,
    Substitution,
};
pub use error::{Error, Result};
pub use formats::{BddFile, Dddmp};
pub use monitor::{Monitor, Progress, set_poll_hook};
pub use node::{MAX_VARIABLES, Node, Var};
pub use num_bigint::BigUint;
pub use options::{Algorithm, Options, Statistics, Version};
