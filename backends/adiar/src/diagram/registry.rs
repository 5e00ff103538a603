//! The stored BDDs of an engine. It does not keep them alive.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Weak};

use super::{Body, Handle, Stored};
use crate::memory::lock;

#[derive(Default)]
pub(crate) struct Registry {
    all: Mutex<Vec<Weak<Stored>>>,
    nodes_added: AtomicU64,
}

impl Registry {
    /// The handle of a new body.
    pub(crate) fn add(&self, stored: Arc<Stored>) -> Handle {
        let mut all = lock(&self.all);
        if all.len() == all.capacity() {
            all.retain(|stored| stored.strong_count() > 0);
            // With room for as many again, the next pass is paid for by the additions before it.
            let len = all.len();
            all.shrink_to(2 * len + 16);
            all.reserve_exact(len + 16);
        }
        self.nodes_added.fetch_add(stored.node_count, Relaxed);
        all.push(Arc::downgrade(&stored));
        Body::Stored(stored).into()
    }

    /// The nodes of all bodies so far, dead or alive.
    #[inline]
    pub(crate) fn nodes_added(&self) -> u64 {
        self.nodes_added.load(Relaxed)
    }

    /// The bodies that a handle still refers to, from the oldest to the youngest.
    pub(crate) fn live(&self) -> Vec<Arc<Stored>> {
        let mut all = lock(&self.all);
        all.retain(|stored| stored.strong_count() > 0);
        all.iter().filter_map(Weak::upgrade).collect()
    }
}
