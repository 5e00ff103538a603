//! The three tiers on which an operation can run, and the dispatcher that tries them in turn.
//!
//! 1. [`depth_first`]: recursion on a shared table of nodes, with a cache. Only the hybrid engine
//!    has it.
//! 2. [`resident`]: sweeps over BDDs that fit in RAM.
//! 3. [`sweep`]: sweeps in external memory, which work at any size.
//!
//! An attempt may give up with [`Stop::Outgrown`](crate::error::Stop::Outgrown), and then the next
//! starts afresh. An [`Operation`] or a [`Query`] says what it does on each tier.

mod core;
mod costs;
pub(crate) mod depth_first;
mod dispatcher;
mod growth;
mod lists;
mod long_recursion;
mod moves;
mod node_list;
mod operation;
pub(crate) mod ordering;
mod query;
pub(crate) mod resident;
mod sifting;
pub(crate) mod sweep;

pub(crate) use self::core::{Core, Dispatcher};
pub(crate) use costs::IMAGE_PARAMETERS;
pub(crate) use node_list::NodeList;
pub(crate) use operation::{Input, Operation, Start, strategies_by_size};
pub(crate) use query::Query;
