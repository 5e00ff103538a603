#![doc = include_str!("../README.md")]
#![deny(unsafe_code, missing_docs)]

mod batch;
mod bdd;
mod builder;
mod depth_first;
mod dispatch;
mod engine;
mod error;
mod file;
mod memory;
mod node;
mod operators;
mod options;
mod queries;
mod relation;
mod resident;
mod stored;
mod sweep;
mod truth_table;
mod tuning;

#[cfg(test)]
mod tests;

pub use bdd::Bdd;
pub use builder::Builder;
pub use engine::{Engine, MIN_BUDGET};
pub use error::{Error, Result};
pub use file::BddFile;
pub use node::{MAX_VARIABLES, Node, Var};
pub use num_bigint::BigUint;
pub use options::{Algorithm, Options, Statistics};
pub use relation::Relation;
pub use sweep::Version;
