//! The small half of the hybrid engine: recursion over one shared table of nodes, with a cache.
//!
//! An operation may give up at any point: when the table is full, the stack is deep, or it has
//! taken so many steps that a sweep would be faster. It leaves only garbage behind.

mod cache;
mod recursion;
mod roots;
mod shared;
mod stack;

pub(crate) use roots::Root;
pub(crate) use shared::SharedTable;
