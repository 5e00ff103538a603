//! The depth-first tier: recursion over one shared table of nodes, with a cache of results.
//!
//! The table has complemented edges, so a function and its negation are the same node. A recursion
//! may give up at any point: when the table is full, when the stack is deep, or when a sweep would
//! be faster. It then leaves only garbage behind.

mod cache;
mod census;
mod collection;
mod costly;
mod cubes;
mod entry;
mod fingerprints;
mod limits;
mod opcodes;
mod paged;
mod paged_nodes;
mod raising;
mod recursion;
mod reordering;
mod repeats;
mod roots;
mod selection;
mod shared;
mod stack;
mod table;
mod transfer;
mod traversal;
mod unique_table;
mod visits;

pub(crate) use opcodes::{CacheId, opcode};
pub(crate) use paged::PagedTable;
pub(crate) use paged_nodes::PagedNodes;
pub(crate) use reordering::LiveNodes;
pub(crate) use shared::{Persistence, SharedTable};
pub(crate) use table::Table;
pub(crate) use unique_table::{Branch, Edge};
