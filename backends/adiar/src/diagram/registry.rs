//! The stored BDDs of an engine. It does not keep them alive.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Weak};

use super::{Body, Handle, Stored};
use crate::memory::{Charge, Store, lock};

/// A body's allocation with its headers, and its share of the list. The allocation stays until the
/// body has left the list, even if it is dead.
const BYTES_PER_BODY: usize = size_of::<Stored>() + 48;

pub(crate) struct Registry {
    all: Mutex<(Vec<Weak<Stored>>, Charge)>,
    nodes_added: AtomicU64,
}

impl Registry {
    pub(crate) fn new(store: &Arc<Store>) -> Self {
        Self { all: Mutex::new((Vec::new(), Charge::new(store))), nodes_added: AtomicU64::new(0) }
    }

    /// The handle of a new body.
    pub(crate) fn add(&self, stored: Arc<Stored>) -> Handle {
        let (all, charge) = &mut *lock(&self.all);
        if all.len() == all.capacity() {
            all.retain(|stored| stored.strong_count() > 0);
            // With room for as many again, the next pass is paid for by the additions before it.
            let len = all.len();
            all.shrink_to(2 * len + 16);
            all.reserve_exact(len + 16);
        }
        self.nodes_added.fetch_add(stored.node_count, Relaxed);
        all.push(Arc::downgrade(&stored));
        charge.owe(BYTES_PER_BODY * all.len());
        Body::Stored(stored).into()
    }

    /// The nodes of all bodies so far, dead or alive.
    #[inline]
    pub(crate) fn nodes_added(&self) -> u64 {
        self.nodes_added.load(Relaxed)
    }

    /// The bodies that a handle still refers to, from the oldest to the youngest.
    pub(crate) fn live(&self) -> Vec<Arc<Stored>> {
        self.drop_dead();
        lock(&self.all).0.iter().filter_map(Weak::upgrade).collect()
    }

    /// Gives back the memory of the bodies that no handle refers to.
    pub(crate) fn drop_dead(&self) {
        let (all, charge) = &mut *lock(&self.all);
        all.retain(|stored| stored.strong_count() > 0);
        charge.lower_to(BYTES_PER_BODY * all.len());
    }
}
