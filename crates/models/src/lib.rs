//! Petri nets, logical networks, circuits and formulas: reading them, and ordering their variables.

pub mod bounds;
mod builtin;
pub mod circuit;
pub mod closure;
pub mod cnf;
mod error;
pub mod formula;
pub mod limits;
mod model;
mod net_builder;
mod order;
mod read;
mod semiflows;
mod simplify;

use std::io::Read;
use std::path::Path;

pub use builtin::{DEFAULT_MODEL, is_builtin};
pub use error::{ModelError, Result, quoted};
pub use model::{Dynamics, Effect, Model, Rule, Transition, Variable};
pub use order::{Order, Survey, positions};
pub use read::{initial_formula, logic};
pub use simplify::simplify;

/// The user's choices on what a file means.
#[derive(Clone, Copy, Default)]
pub struct Reading<'a> {
    /// The id of one among the nets of a PNML file.
    pub net: Option<&'a str>,
    /// Whether a net's priorities and time constraints are left out. Otherwise they are refused.
    pub plain_net: bool,
    /// Whether the units that a net declares are kept.
    pub units: bool,
}

/// Reads a file, or makes a built-in model.
pub fn load(path: &Path, reading: Reading<'_>) -> Result<Model> {
    match builtin::name(path) {
        Some(name) => builtin::load(name, reading),
        None => read::file(path, reading),
    }
}

/// Reads a circuit or a formula with one of the readers in [`logic`]. It may be built in.
pub fn read<T>(path: &Path, reader: fn(&mut dyn Read) -> Result<T>) -> Result<T> {
    let content = match builtin::name(path) {
        Some(name) => builtin::example(name).and_then(|mut bytes| reader(&mut bytes)),
        None => {
            std::fs::File::open(path).map_err(Into::into).and_then(|mut file| reader(&mut file))
        }
    };
    content.map_err(|error| error.in_file(path))
}
