//! What has been learnt about the function of a stored BDD, so that comparing or hashing it again
//! reads no node.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::memory::lock;

static NEXT_CLASS: AtomicU64 = AtomicU64::new(0);

pub(crate) struct Identity {
    /// Bodies with the same class have been found to have the same shape.
    class: AtomicU64,
    /// The shift for which the fingerprint was last computed, and that fingerprint.
    fingerprint: Mutex<Option<(i32, u64)>>,
}

impl Identity {
    pub(super) fn new() -> Self {
        Self { class: NEXT_CLASS.fetch_add(1, Relaxed).into(), fingerprint: Mutex::new(None) }
    }

    pub(crate) fn is_known_to_equal(&self, other: &Self) -> bool {
        self.class.load(Relaxed) == other.class.load(Relaxed)
    }

    pub(crate) fn note_equal(&self, other: &Self) {
        self.class.fetch_min(other.class.fetch_min(self.class.load(Relaxed), Relaxed), Relaxed);
    }

    pub(crate) fn fingerprint(&self, shift: i32) -> Option<u64> {
        lock(&self.fingerprint).filter(|known| known.0 == shift).map(|known| known.1)
    }

    pub(crate) fn note_fingerprint(&self, shift: i32, value: u64) {
        *lock(&self.fingerprint) = Some((shift, value));
    }
}
