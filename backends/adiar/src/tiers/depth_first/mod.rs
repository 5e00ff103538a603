//! The depth-first tier: recursion over one shared table of nodes, with a cache.
//!
//! A recursion may give up at any point: when the table is full, when the stack is deep, or when
//! it has taken so many steps that a sweep would be faster. It leaves only garbage behind.

mod cache;
mod collecting;
mod recursion;
mod roots;
mod shared;
mod stack;
mod transfer;

pub(crate) use cache::{apply_opcode, ite_opcode, parameter_opcode};
pub(crate) use shared::SharedTable;
