//! Runs a suite as Slurm job arrays.
//!
//! An element of an array runs one group, so that all backends meet an instance on the same node.
//! It leaves each row in a file of its own, which the next `bench` in the folder merges.

mod batch;
mod queue;
mod script;
mod submit;

pub use batch::{has_deliveries, merge, run_element};
pub use submit::{stuck_jobs, submit};
