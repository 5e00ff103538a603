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

/// Reads a file, or makes a built-in model. `net` chooses among the nets of a PNML file.
pub fn load(path: &Path, net: Option<&str>) -> Result<Model> {
    match builtin::name(path) {
        Some(name) => builtin::load(name, net),
        None => read::file(path, net),
    }
}
