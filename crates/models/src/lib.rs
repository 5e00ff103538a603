//! Petri nets, logical networks, circuits and formulas: reading them, and ordering their variables.

pub mod bounds;
mod builtin;
pub mod circuit;
pub mod closure;
pub mod cnf;
mod error;
pub mod formula;
pub mod limits;
mod load;
mod model;
mod net_builder;
mod order;
mod read;
mod reading;
mod semiflows;
mod simplify;

pub use builtin::{DEFAULT_MODEL, is_builtin};
pub use error::{ModelError, Result, quoted};
pub use load::{load, read};
pub use model::{Dynamics, Effect, Model, Rule, Transition, Variable};
pub use order::{Order, Survey, positions};
pub use read::{initial_formula, logic};
pub use reading::Reading;
pub use simplify::simplify;
