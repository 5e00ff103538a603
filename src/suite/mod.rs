//! Suites of runs: from the file to a plan, and from the plan to a folder of results.

pub mod answers;
mod data;
mod experiment;
mod field;
mod folder;
mod identity;
mod inputs;
mod lock;
mod machine;
mod manifest;
pub mod paper;
mod plan;
mod requests;
mod row;
pub mod runs;
pub mod schedule;
mod selection;
pub mod slurm;

pub use data::Data;
pub use folder::Folder;
pub use identity::Instance;
pub use inputs::size_in_name;
pub use manifest::Manifest;
pub use plan::Suite;
pub use row::NOT_RUN;
pub use selection::Selection;
