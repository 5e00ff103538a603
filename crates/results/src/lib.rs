//! Records of runs.

pub mod agreement;
pub mod csv;
mod record;

pub use record::{Record, Status};
