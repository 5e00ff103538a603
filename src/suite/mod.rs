//! Suites of runs: from the file to a plan, and from the plan to a folder of results.

mod answers;
mod data;
mod experiment;
mod field;
mod folder;
mod inputs;
mod options;
pub mod paper;
mod plan;
mod properties;
mod requests;
mod row;
pub mod schedule;
mod selection;
pub mod slurm;
mod unused_answers;

pub use data::Data;
pub use folder::Folder;
pub use plan::Suite;
pub use selection::Selection;
