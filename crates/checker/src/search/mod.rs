//! Finds the reachable states of a model, and the order and the bounds under which that succeeds.

mod checkpoint;
mod chooser;
mod closure;
mod exploration;
mod prepared;
mod reachability;
mod schedule;

pub use checkpoint::{Checkpoint, Flags};
pub use chooser::{LogicTask, Purpose};
pub use closure::Closure;
pub use exploration::explore;
pub use prepared::{Attempt, PreparedModel};
pub use reachability::Search;
pub use schedule::Schedule;
