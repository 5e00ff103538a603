//! The tasks, each written once over `BddBackend`.

pub mod options;
