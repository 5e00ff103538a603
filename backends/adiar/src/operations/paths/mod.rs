//! Solutions that are found by following a path from the root: random ones, and a cheapest one.
//!
//! A pass up notes for each node how likely a path is to leave it by its high child. Any number of
//! paths can then follow those [`branches`] down.

mod branches;
mod cheapest;
mod sample;
mod weight;

pub(crate) use cheapest::cheapest;
pub(crate) use sample::{Sampler, sample};
