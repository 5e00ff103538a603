//! Builds circuits and formulas as BDDs, on any backend.

pub mod gates;
pub mod pins;
pub mod signal;
