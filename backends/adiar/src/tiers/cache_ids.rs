//! Numbers the lists of variables that operations have used, so that the depth-first cache can
//! serve a later operation with the same list.

use std::collections::HashMap;
use std::sync::Arc;

use crate::memory::{Charge, Store};

/// What a list takes besides its words: its allocation, and its slot in a table that is growing.
const BYTES_PER_LIST: usize = 112;

pub(super) struct CacheIds {
    ids: HashMap<Box<[u32]>, u64>,
    charge: Charge,
    /// All lists are forgotten when they would take more bytes than this.
    limit: usize,
}

impl CacheIds {
    pub(super) fn new(store: &Arc<Store>, limit: usize) -> Self {
        Self { ids: HashMap::new(), charge: Charge::new(store), limit }
    }

    /// The number that `list` had before, or else that of `new_id`. Forgetting a list is harmless,
    /// since no number is ever given to another one.
    pub(super) fn get(&mut self, list: &[u32], new_id: impl FnOnce() -> u64) -> u64 {
        if let Some(&id) = self.ids.get(list) {
            return id;
        }
        let (id, bytes) = (new_id(), size_of_val(list) + BYTES_PER_LIST);
        if self.charge.bytes() + bytes > self.limit {
            self.ids = HashMap::new();
            self.charge.lower_to(0);
        }
        if bytes <= self.limit && self.charge.raise_to(self.charge.bytes() + bytes).is_ok() {
            self.ids.insert(list.into(), id);
        }
        id
    }
}
