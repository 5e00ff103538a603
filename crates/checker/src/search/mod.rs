//! Finds the reachable states of a model, and the order and the bounds under which that succeeds.

mod checkpoint;
mod chooser;
mod closure;
mod exploration;
mod inspection;
mod prepared;
mod reachability;
mod schedule;

pub use checkpoint::{AnalysisCheckpoint, Checkpoint, Flags, SavedVerdicts};
pub use chooser::{Candidate, Chooser, LogicTask, ModelTask, Purpose, unless_out_of_memory};
pub use closure::Closure;
pub use exploration::explore;
pub use inspection::inspect;
pub use prepared::{Attempt, PreparedModel, SPARE_SHARE};
pub use reachability::Search;
pub use schedule::Schedule;
