//! The stored BDDs of an engine. It does not keep them alive.

use std::sync::{Arc, Mutex, Weak};

use super::{Body, Handle, Stored};
use crate::memory::lock;

#[derive(Default)]
pub(crate) struct Registry(Mutex<Vec<Weak<Stored>>>);

impl Registry {
    /// The handle of a new body.
    pub(crate) fn add(&self, stored: Arc<Stored>) -> Handle {
        let mut all = lock(&self.0);
        if all.len() == all.capacity() {
            all.retain(|stored| stored.strong_count() > 0);
            // With room for as many again, the next pass is paid for by the additions before it.
            let len = all.len();
            all.shrink_to(2 * len + 16);
            all.reserve_exact(len + 16);
        }
        all.push(Arc::downgrade(&stored));
        Body::Stored(stored).into()
    }

    /// The bodies that a handle still refers to, from the oldest to the youngest.
    pub(crate) fn live(&self) -> Vec<Arc<Stored>> {
        let mut all = lock(&self.0);
        all.retain(|stored| stored.strong_count() > 0);
        all.iter().filter_map(Weak::upgrade).collect()
    }
}
