//! How large the table and its cache may grow.
//!
//! They usually keep to half of the budget, since the next operation may be a sweep. A saturation is
//! one long recursion that needs no sweep, so for its duration the limits are raised to nearly all
//! the memory that is free. Afterwards the table gives back what it has taken beyond its share.

use super::unique_table::MOST_NODES;
use crate::tuning::Tuning;

/// The most memory for one node: the node, its slots of the hash table, and its filter.
pub(super) const BYTES_PER_NODE: usize = 26;
pub(super) const BYTES_PER_ENTRY: usize = 16;
/// The same with a node's usual share of the cache, which is one entry and a quarter.
const USUAL_BYTES_PER_NODE: usize = 48;

/// The numbers of nodes and of entries are powers of two.
pub(super) struct Limits {
    /// The most nodes, unless the limits are raised or more nodes than this are alive.
    pub(super) usual_nodes: usize,
    /// The most bytes that raised limits allow.
    pub(super) raised_bytes: usize,
    pub(super) are_raised: bool,
    /// The collections that a full table has needed since the limits were raised.
    pub(super) collections: usize,
    /// The most entries in each of the cache's two tables.
    pub(super) recent: usize,
    pub(super) costly: usize,
}

impl Limits {
    pub(super) fn new(tuning: &Tuning) -> Self {
        let nodes = power_of_two(tuning.table_bytes / USUAL_BYTES_PER_NODE).clamp(16, MOST_NODES);
        let raised_bytes = 2 * tuning.table_bytes;
        Self {
            usual_nodes: nodes,
            raised_bytes,
            are_raised: false,
            collections: 0,
            recent: nodes,
            costly: nodes / 4,
        }
    }

    /// The table never has more nodes than this.
    pub(super) fn most_nodes(&self) -> usize {
        self.nodes_in(self.raised_bytes)
    }

    /// The most nodes that fit in `bytes` together with half as many costly entries.
    pub(super) fn nodes_in(&self, bytes: usize) -> usize {
        let nodes = power_of_two(bytes / (BYTES_PER_NODE + BYTES_PER_ENTRY / 2));
        nodes.clamp(self.usual_nodes, MOST_NODES)
    }
}

/// The largest power of two that is at most `number`, or else one.
pub(super) fn power_of_two(number: usize) -> usize {
    1 << number.max(1).ilog2()
}
