//! The third word of a key in the cache, which says what operation the entry belongs to.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::unique_table::Edge;
use crate::MAX_VARIABLES;

/// The opcodes that need no [`CacheId`]. No opcode is zero, which marks an empty entry.
pub(crate) mod opcode {
    use super::{EDGE_BITS, Edge, MAX_VARIABLES};

    pub(crate) const AND: u32 = 1;
    pub(crate) const XOR: u32 = 2;
    pub(crate) const EXISTS: u32 = 3;
    pub(crate) const RESTRICT: u32 = 4;
    pub(crate) const SIMPLIFY: u32 = 5;
    pub(crate) const SUPPORT: u32 = 6;
    pub(crate) const INTERSECTS: u32 = 7;

    /// Only a paged table needs this, since it has no complemented edges.
    pub(crate) const OR: u32 = 8;

    /// A shift of all variables by less than [`MAX_VARIABLES`].
    pub(crate) fn shift(offset: i32) -> u32 {
        (2 * MAX_VARIABLES).wrapping_add_signed(offset)
    }

    /// An if-then-else. Its third operand is part of the opcode.
    #[inline(always)]
    pub(crate) fn ite(otherwise: Edge) -> u32 {
        1 << EDGE_BITS | otherwise
    }

    /// An And-Exists. The cube of its variables is part of the opcode.
    #[inline(always)]
    pub(crate) fn and_exists(cube: Edge) -> u32 {
        2 << EDGE_BITS | cube
    }
}

/// The bits of an edge. An opcode with a higher bit set has an edge in these.
pub(super) const EDGE_BITS: u32 = 30;
/// The opcodes from this one up to `2^EDGE_BITS` are handed out on demand.
const FIRST_ON_DEMAND: u32 = 4 * MAX_VARIABLES;
/// How many opcodes that is.
pub(super) const OPCODES_ON_DEMAND: u32 = (1 << EDGE_BITS) - FIRST_ON_DEMAND;

/// The identity in the cache of parameters that are no BDD, such as a renaming or the bits that a
/// relation writes. It gets its opcodes on first use, and new ones after all have been recycled.
#[derive(Debug, Default)]
pub(crate) struct CacheId(
    /// The generation in the high half, and the first opcode in the low half.
    AtomicU64,
);

/// Hands opcodes out. When none are left a new generation starts, in which all are free again.
pub(super) struct Opcodes {
    generation: u32,
    used: u32,
    available: u32,
}

impl Opcodes {
    pub(super) fn new(available: u32) -> Self {
        Self { generation: 1, used: 0, available: available.min(OPCODES_ON_DEMAND) }
    }

    /// The first of the `count` opcodes of `id`, or `None` if there are not that many at all. The
    /// caller's `clear_cache` runs when opcodes are about to get another meaning.
    #[inline]
    pub(super) fn of(
        &mut self,
        id: &CacheId,
        count: u32,
        clear_cache: impl FnOnce(),
    ) -> Option<u32> {
        let known = id.0.load(Relaxed);
        if known >> 32 == u64::from(self.generation) {
            return Some(known as u32);
        }
        if count > self.available - self.used {
            (count <= self.available).then_some(())?;
            clear_cache();
            (self.generation, self.used) = (self.generation + 1, 0);
        }
        let first = FIRST_ON_DEMAND + self.used;
        self.used += count;
        id.0.store(u64::from(self.generation) << 32 | u64::from(first), Relaxed);
        Some(first)
    }
}
