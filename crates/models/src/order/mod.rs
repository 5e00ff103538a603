//! Orders of the variables of models, circuits and formulas.

mod arrange;
mod circuit;
mod cuthill_mckee;
mod cuts;
mod force;
mod graph;
mod invariants;
mod kind;
mod multilevel;
mod permutation;
mod sloan;
mod survey;
mod units;

pub use kind::Order;
pub use permutation::positions;
pub use survey::Survey;
