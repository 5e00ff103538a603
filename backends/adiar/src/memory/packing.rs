//! Lets many short sequences share one block.
//!
//! A block of its own costs a few hundred bytes that cannot be spilled, which is far more than the
//! nodes of a narrow level take. So once such bookkeeping fills a part of the budget, each short
//! sequence is appended to a common block, which goes to disk like any other. It is copied out
//! whenever it is read.

use std::sync::Arc;

use super::block::{Block, Cell};
use super::{Store, lock};
use crate::error::Outcome;

/// The size of a common block. It stays as long as any sequence in it, so it is kept small.
const COMMON_BYTES: usize = 16 << 10;
/// A sequence is short if a common block holds this many like it.
const FEWEST_PARTS: usize = 8;
/// Sequences are packed while the heap takes more than one part in this many of the budget.
const BUDGET_PER_HEAP: usize = 32;

impl Store {
    /// Copies `bytes` into a common block, unless they are better off in a block of their own.
    pub(super) fn pack(self: &Arc<Self>, bytes: &[u8]) -> Outcome<Option<Block>> {
        let capacity = self.block_bytes.min(COMMON_BYTES);
        if bytes.len() > capacity / FEWEST_PARTS || !self.heap_exceeds(BUDGET_PER_HEAP) {
            return Ok(None);
        }
        let (open, filled) = &mut *lock(&self.packing);
        let current = open.upgrade().and_then(|cell| cell.downcast::<Cell>().ok());
        let cell = match current.filter(|cell| cell.try_write(*filled, bytes)) {
            Some(cell) => cell,
            None => {
                let mut buffer = self.allocate(capacity)?;
                buffer.bytes_mut()[..bytes.len()].copy_from_slice(bytes);
                let cell = Cell::new(buffer, capacity)?;
                *open = Arc::<Cell>::downgrade(&cell);
                *filled = 0;
                cell
            }
        };
        let start = *filled;
        *filled += bytes.len();
        Block::part(cell, start as u16, bytes.len() as u16).map(Some)
    }
}
