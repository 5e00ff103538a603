//! Leads from the body that a handle has to the one that holds its function in the current order.
//!
//! A root of the shared table is updated in place by a reordering. But a stored body never changes,
//! and neither does a handle. So a reordering makes a new body, and notes here which old one it
//! replaces. It does the same for a root whose BDD has had to leave the table.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::{Arc, Weak};

use crate::diagram::{Body, Handle, Root, Stored};
use crate::error::Outcome;
use crate::memory::{Charge, Store};

/// An entry of the map, and the allocation that its weak reference keeps.
const BYTES_PER_ENTRY: usize = 128 + size_of::<Stored>();

type OldBody = Weak<dyn Any + Send + Sync>;

pub(crate) struct Forwards {
    /// The key is the address of an old body, and the shift of its handle. The weak reference keeps
    /// that address from being used again.
    entries: BTreeMap<(usize, i32), (OldBody, Handle)>,
    /// The roots that have left the table so far.
    evicted: u32,
    /// The engine's work at which the entries of dead bodies are dropped next.
    next_pruning: u64,
    charge: Charge,
}

impl Forwards {
    pub(super) fn new(store: &Arc<Store>) -> Self {
        Self { entries: BTreeMap::new(), evicted: 0, next_pruning: 0, charge: Charge::new(store) }
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Whether the body of `f` has been replaced.
    #[inline]
    pub(crate) fn is_outdated(&self, f: &Handle) -> bool {
        match &f.body {
            Body::Constant(_) => false,
            Body::Shared(root) => root.is_evicted(),
            Body::Stored(stored) => self.has_replaced(stored),
        }
    }

    pub(crate) fn has_replaced(&self, stored: &Arc<Stored>) -> bool {
        self.entries.contains_key(&(Arc::as_ptr(stored).addr(), 0))
    }

    /// What takes the place of `f`, if that is known.
    pub(crate) fn get(&self, f: &Handle) -> Option<Handle> {
        let address = match &f.body {
            Body::Constant(_) => return None,
            Body::Shared(root) => Arc::as_ptr(root).addr(),
            Body::Stored(stored) => Arc::as_ptr(stored).addr(),
        };
        Some(self.entries.get(&(address, f.shift))?.1.clone().negated_if(f.negated))
    }

    /// Makes room for `more` entries, so that adding them cannot fail.
    pub(crate) fn reserve(&mut self, more: usize) -> Outcome<()> {
        self.charge.raise_to((self.entries.len() + more) * BYTES_PER_ENTRY)
    }

    pub(crate) fn replace(&mut self, old: &Arc<Stored>, shift: i32, new: Handle) {
        let body: Weak<Stored> = Arc::downgrade(old);
        self.entries.insert((Arc::as_ptr(old).addr(), shift), (body, new));
    }

    pub(crate) fn evict(&mut self, root: &Arc<Root>, new: Handle) {
        self.evicted = self.evicted.wrapping_add(1);
        root.evict(self.evicted);
        let body: Weak<Root> = Arc::downgrade(root);
        self.entries.insert((Arc::as_ptr(root).addr(), 0), (body, new));
    }

    /// Makes each entry lead straight to a current body, after a round of replacements.
    pub(crate) fn shorten(&mut self) {
        let longer = self.entries.iter().filter_map(|(&key, (_, new))| Some((key, self.get(new)?)));
        for (key, newest) in Vec::from_iter(longer) {
            self.entries.entry(key).and_modify(|entry| entry.1 = newest);
        }
    }

    /// Drops the new bodies of the BDDs that no handle refers to any more.
    pub(crate) fn prune(&mut self) {
        self.entries.retain(|_, (old, _)| old.strong_count() > 0);
        self.charge.lower_to(self.entries.len() * BYTES_PER_ENTRY);
    }

    /// Prunes if the engine's `work` since the last time is enough to pay for it.
    #[inline]
    pub(crate) fn prune_now_and_then(&mut self, work: u64) {
        if !self.is_empty() && work >= self.next_pruning {
            self.prune();
            self.next_pruning = work + self.entries.len() as u64;
        }
    }
}
