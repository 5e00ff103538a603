//! The tasks, each written once over `BddBackend`.

mod context;
pub mod options;
pub mod product;
mod task;

pub use context::{Context, Effort, Host, Notice};
pub use task::{Answer, Task};
