//! A reference to a node of the shared table that stays valid when garbage is collected.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

const LOST: u32 = u32::MAX;

/// A node of the shared table. Its index is read and written only under the engine's lock.
pub(crate) struct Root {
    index: AtomicU32,
    /// An alias points to the table's copy of a stored BDD. It does not keep that copy alive, so
    /// it is lost when a collection removes the copy.
    is_alias: bool,
}

impl Root {
    pub(crate) fn new(is_alias: bool) -> Self {
        Self { index: AtomicU32::new(LOST), is_alias }
    }

    pub(crate) fn is_alias(&self) -> bool {
        self.is_alias
    }

    /// The index of a root that is no alias.
    pub(crate) fn index(&self) -> u32 {
        self.index.load(Relaxed)
    }

    pub(crate) fn unless_lost(&self) -> Option<u32> {
        Some(self.index()).filter(|&index| index != LOST)
    }

    pub(crate) fn set(&self, index: Option<u32>) {
        self.index.store(index.unwrap_or(LOST), Relaxed);
    }
}
