//! The resident tier: sweeps over BDDs that fit in RAM, where the cost of a level must be a few
//! nanoseconds.
//!
//! A BDD is one flat block. An operation copies it into a table, works level by level, appends the
//! nodes that it makes, and packs what the result reaches. Nothing is kept between operations.

mod node_table;
pub(crate) mod queue;
mod workspace;

pub(crate) use workspace::Workspace;
