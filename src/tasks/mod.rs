//! The tasks, each written once over `BddBackend`.

pub mod bit_net;
pub mod builtin_pair;
pub mod check;
mod context;
mod deadlock;
pub mod dump;
pub mod options;
pub mod product;
mod reach;
mod region;
pub mod sampling;
mod scc;
mod subject;
mod symbolic;
mod task;
mod watching;

pub use context::{Context, Effort, Host, Notice};
pub use task::{Answer, Task};
