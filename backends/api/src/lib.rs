//! The trait [`BddBackend`], which joins a BDD package to the harness.
//!
//! State bit `i` is variable `2i`, and `2i + 1` in the next state. Variable 0 is at the root.
#![forbid(unsafe_code)]

mod aside;
mod backend;
pub mod conformance;
mod count;
pub mod engine;
mod error;
pub mod file;
mod fixed_point;
pub mod graph;
mod prepared;
mod scratch;
mod simple_count;
pub mod tables;
mod types;

pub use aside::Aside;
pub use backend::{BddBackend, fallback};
pub use error::{Error, Result};
pub use fixed_point::{Direction, FixedPoint};
pub use prepared::{NewNames, Substitution, VariableSet};
pub use strata_adiar::{Monitor, Node, Progress, Statistics, Var};
pub use types::{Config, Count, Info, Operator, Reorder, Tables};
