//! Changing the order of the variables, by exchanging neighbouring levels.
//!
//! The BDDs are first made [quasi-reduced](quasi_reduced), so that an [`exchange`] reads two levels,
//! writes two, and leaves all others as they are. [`permute`] sorts the levels into a given order,
//! and [`sift`] searches for a good one. `docs/reordering.md` has an example and the limits.

mod exchange;
mod permute;
mod quasi_reduced;
mod sift;

pub(crate) use permute::permute;
pub(crate) use sift::{Sifting, sift};
