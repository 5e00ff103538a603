//! The tasks, each written once over `BddBackend`.
