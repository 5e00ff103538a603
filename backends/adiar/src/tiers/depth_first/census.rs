//! Counts the nodes that several functions have together, with complemented edges.

use super::{Edge, SharedTable};
use crate::error::Outcome;

impl SharedTable {
    /// The inner nodes that `roots` reach.
    pub(crate) fn nodes_of(&mut self, roots: &[Edge]) -> Outcome<u64> {
        self.visits.shared_count(&self.table, roots.iter().copied())
    }

    /// The inner nodes that any handle reaches. Nothing is collected, so the cache stays as it is.
    pub(crate) fn live_nodes(&mut self) -> Outcome<u64> {
        self.visits.shared_count(&self.table, self.roots.in_use())
    }
}
