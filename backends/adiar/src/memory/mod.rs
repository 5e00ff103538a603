//! Memory under one budget.
//!
//! The [`Store`] is the ledger: it accounts for every byte of the budget, and hands out every
//! buffer. An [`Array`] stays in RAM. A [`Sequence`] is a list of [`Block`]s, which go to disk,
//! oldest first, when the budget runs out. [`Pages`] go to disk one by one, and can be changed.

mod array;
mod background;
mod block;
mod charge;
mod disk;
mod eviction;
mod hashed;
mod packing;
mod pages;
mod pipe;
mod pool;
mod prefetch;
mod reader;
mod region;
mod sequence;
mod store;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) use array::Array;
pub(crate) use block::Block;
pub(crate) use charge::Charge;
pub(crate) use disk::Disk;
#[cfg(test)]
pub(crate) use disk::Fault;
pub(crate) use hashed::HashedArray;
pub(crate) use pages::{PAGE_BYTES, PAGE_WORDS, Pages};
pub(crate) use pipe::Pipe;
pub(crate) use prefetch::prefetch;
pub(crate) use reader::Reader;
pub(crate) use sequence::{Sequence, Writer};
pub(crate) use store::{Buffer, OVERHEAD, Store};

/// Locks a mutex even if a thread has panicked while it held it, since memory must still be freed
/// then. No result is computed from such data: see [`Store::is_poisoned`].
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
