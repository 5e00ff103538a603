//! Builds circuits and formulas as BDDs, on any backend.

mod clauses;
mod equivalence;
mod gates;
mod pins;
mod quantified;
mod signal;

pub use clauses::Conjunction;
pub use equivalence::Equivalence;
pub use gates::Schedule;
pub use pins::PinLists;
pub use quantified::Elimination;
