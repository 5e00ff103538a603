//! Counts the memory of ordinary collections, such as a `Vec`, against the budget.

use std::sync::Arc;

use super::Store;
use crate::error::Outcome;

/// A number of heap bytes that count against the budget until this is dropped.
pub(crate) struct Charge {
    store: Arc<Store>,
    bytes: usize,
}

impl Charge {
    pub(crate) fn new(store: &Arc<Store>) -> Self {
        Self { store: Arc::clone(store), bytes: 0 }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Raises the charge to `bytes`, if it is lower. That may spill blocks, or fail.
    pub(crate) fn raise_to(&mut self, bytes: usize) -> Outcome<()> {
        if bytes > self.bytes {
            self.store.charge_heap(bytes - self.bytes)?;
            self.bytes = bytes;
        }
        Ok(())
    }

    /// Raises the charge by `bytes`.
    pub(crate) fn add(&mut self, bytes: usize) -> Outcome<()> {
        self.raise_to(self.bytes.saturating_add(bytes))
    }

    /// Sets the charge to `bytes`. If that is more, the next allocation makes the room.
    pub(crate) fn owe(&mut self, bytes: usize) {
        self.store.owe_heap(bytes.saturating_sub(self.bytes));
        self.bytes = self.bytes.max(bytes);
        self.lower_to(bytes);
    }

    /// Lowers the charge to `bytes`, if it is higher.
    pub(crate) fn lower_to(&mut self, bytes: usize) {
        self.store.refund_heap(self.bytes.saturating_sub(bytes));
        self.bytes = self.bytes.min(bytes);
    }
}

impl std::fmt::Debug for Charge {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Charge({})", self.bytes)
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.lower_to(0);
    }
}
