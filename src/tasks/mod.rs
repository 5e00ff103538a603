//! The tasks, each written once over `BddBackend`.

mod answer;
mod attractors;
pub mod check;
mod cnf;
mod context;
mod deadlock;
mod definition;
mod dump;
mod equiv;
mod list;
pub mod mcc;
pub mod options;
mod preparation;
mod product;
mod qbf;
mod queens;
mod reach;
mod replay;
mod scc;
mod tic_tac_toe;

pub use answer::Answer;
pub use context::{Context, Effort, Host, Notice};
pub use definition::{About, Definition, Input, Reads, Request};
pub use list::Task;

/// The error of a task whose input is refused.
fn bad_input(error: strata_models::ModelError) -> strata_api::Error {
    strata_api::Error::BadInput(error.to_string())
}
