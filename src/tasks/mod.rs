//! The tasks, each written once over `BddBackend`.

pub mod builtin_pair;
mod context;
pub mod options;
pub mod product;
mod task;

pub use context::{Context, Effort, Host, Notice};
pub use task::{Answer, Task};
