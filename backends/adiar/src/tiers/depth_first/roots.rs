//! The nodes that handles refer to. A collection keeps them, and tells them their new indices.

use std::sync::Arc;

use crate::diagram::Root;
use crate::error::Outcome;
use crate::memory::{Charge, Store};

/// A root's allocation, and its place in a list that may be three times as long while it grows.
const BYTES_PER_ROOT: usize = 56;
/// The ledger is charged for this many roots at a time.
const ROOTS_PER_CHARGE: usize = 16;
/// The fewest roots that are added between two prunings, and the most spare ones that are kept.
const ROOTS_PER_PRUNING: usize = 256;

pub(super) struct Roots {
    /// Every root that had a handle at the last pruning, or has been added since.
    all: Vec<Arc<Root>>,
    /// Roots without a handle, to be given out again.
    spare: Vec<Arc<Root>>,
    next_pruning: usize,
    charge: Charge,
}

impl Roots {
    pub(super) fn new(store: &Arc<Store>) -> Self {
        Self { all: Vec::new(), spare: Vec::new(), next_pruning: 0, charge: Charge::new(store) }
    }

    pub(super) fn add(&mut self, index: u32, is_alias: bool) -> Outcome<Arc<Root>> {
        if self.all.len() >= self.next_pruning {
            self.prune();
        }
        let spare = if is_alias { None } else { self.spare.pop() };
        let root = spare.map_or_else(|| self.allocate(is_alias), Ok)?;
        root.set(Some(index));
        self.all.push(Arc::clone(&root));
        Ok(root)
    }

    fn allocate(&mut self, is_alias: bool) -> Outcome<Arc<Root>> {
        if self.bytes() >= self.charge.bytes() {
            self.charge.raise_to(self.bytes() + ROOTS_PER_CHARGE * BYTES_PER_ROOT)?;
        }
        Ok(Arc::new(Root::new(is_alias)))
    }

    fn bytes(&self) -> usize {
        (self.all.len() + self.spare.len()) * BYTES_PER_ROOT
    }

    /// Forgets the roots whose handles have all been dropped.
    pub(super) fn prune(&mut self) {
        for root in self.all.extract_if(.., |root| Arc::strong_count(root) == 1) {
            if !root.is_alias() && self.spare.len() < ROOTS_PER_PRUNING {
                self.spare.push(root);
            }
        }
        self.next_pruning = 2 * self.all.len() + ROOTS_PER_PRUNING;
        self.all.shrink_to(2 * self.next_pruning);
        self.charge.lower_to(self.bytes() + ROOTS_PER_CHARGE * BYTES_PER_ROOT);
    }

    /// The nodes that a collection must keep.
    pub(super) fn kept(&self) -> impl Iterator<Item = u32> {
        self.all.iter().filter(|root| !root.is_alias()).map(|root| root.index())
    }

    pub(super) fn rename(&self, rename: impl Fn(u32) -> Option<u32>) {
        for root in &self.all {
            root.set(root.unless_lost().and_then(&rename));
        }
    }
}
