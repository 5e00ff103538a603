//! A reference to a function in the shared table that stays valid when garbage is collected.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Stands for the edge of an alias whose copy in the table has been collected.
const LOST: u32 = u32::MAX;
/// Marks a root whose BDD has left the table. No edge has this bit, so no key of the cache
/// has it. A lookup that drops the bit is left with a constant, which is never an operand of a key.
const EVICTED: u32 = 1 << 31;

/// An edge of the shared table in the low half, and its *epoch* in the high half. The epoch is the
/// number of collections so far, each of which renumbers the nodes. A root is written only under
/// the engine's lock.
#[derive(Default)]
pub(crate) struct Root(AtomicU64);

impl Root {
    /// The edge of a root that is no alias.
    #[inline(always)]
    pub(crate) fn edge(&self) -> u32 {
        self.0.load(Relaxed) as u32
    }

    pub(crate) fn epoch(&self) -> u32 {
        (self.0.load(Relaxed) >> 32) as u32
    }

    pub(crate) fn unless_lost(&self) -> Option<u32> {
        Some(self.edge()).filter(|&edge| edge != LOST)
    }

    #[inline(always)]
    pub(crate) fn set(&self, edge: Option<u32>, epoch: u32) {
        self.0.store(u64::from(epoch) << 32 | u64::from(edge.unwrap_or(LOST)), Relaxed);
    }

    /// Notes that its BDD has left the table. The `serial` number gives it an epoch that no other
    /// root has, so [`Root::difference`] knows nothing about it.
    pub(crate) fn evict(&self, serial: u32) {
        self.set(Some(EVICTED), !serial);
    }

    /// Whether a root that is no alias has been evicted.
    #[inline(always)]
    pub(crate) fn is_evicted(&self) -> bool {
        self.edge() == EVICTED
    }

    /// The XOR of the two edges. It needs no lock, and is `None` if a collection in another thread
    /// has renumbered one of them and not yet the other.
    #[inline(always)]
    pub(crate) fn difference(&self, other: &Self) -> Option<u32> {
        u32::try_from(self.0.load(Relaxed) ^ other.0.load(Relaxed)).ok()
    }
}
