//! Petri nets and logical networks: reading them, and ordering their variables.

pub mod bounds;
mod builtin;
mod error;
pub mod formula;
pub mod limits;
mod model;
mod net_builder;
mod order;
mod read;

use std::path::Path;

pub use builtin::{DEFAULT_MODEL, is_builtin};
pub use error::{ModelError, Result};
pub use model::{Dynamics, Effect, Model, Rule, Transition, Variable};
pub use order::Order;
pub use read::initial_formula;

/// The user's choices on what a file means.
#[derive(Clone, Copy, Default)]
pub struct Reading<'a> {
    /// The id of one among the nets of a PNML file.
    pub net: Option<&'a str>,
    /// Whether a net's priorities and time constraints are left out. Otherwise they are refused.
    pub plain_net: bool,
}

/// Reads a file, or makes a built-in model.
pub fn load(path: &Path, reading: Reading<'_>) -> Result<Model> {
    match builtin::name(path) {
        Some(name) => builtin::load(name, reading),
        None => read::file(path, reading),
    }
}
