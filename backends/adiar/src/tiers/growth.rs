//! The counts from which automatic reordering is decided, and the state that it keeps.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::Dispatcher;
use super::depth_first::SharedTable;
use super::ordering::Ordering;
use crate::diagram::{Order, Stored};
use crate::error::Outcome;

impl Dispatcher<'_> {
    /// Whether nobody has asked for another order yet, so that each variable is its own level and
    /// every handle is current.
    #[inline(always)]
    pub(crate) fn has_fixed_order(&self) -> bool {
        self.state.ordering.is_none()
    }

    /// After this call the engine no longer has a fixed order.
    #[inline]
    pub(crate) fn ordering(&mut self) -> &mut Ordering {
        let core = self.core;
        self.state
            .ordering
            .get_or_insert_with(|| Box::new(Ordering::new(&core.store, &core.tuning)))
    }

    /// The order, unless it is that of the numbers.
    pub(crate) fn changed_order(&self) -> Option<Arc<Order>> {
        let order = &self.state.ordering.as_ref()?.order;
        (!order.is_identity()).then(|| Arc::clone(order))
    }

    /// See [`Ordering::generation`].
    #[inline]
    pub(crate) fn generation(&self) -> u64 {
        self.state.ordering.as_ref().map_or(0, |ordering| ordering.generation)
    }

    /// The steps of all recursions so far, and the nodes that all sweeps have handled.
    #[inline]
    pub(crate) fn work(&self) -> u64 {
        let counters = &self.core.counters;
        let steps = self.state.shared.as_ref().map_or(0, SharedTable::steps);
        steps + counters.nodes.load(Relaxed) + counters.sweep_operations.load(Relaxed)
    }

    /// The nodes of the shared table, dead or alive, and those of all stored BDDs so far.
    #[inline]
    pub(crate) fn nodes_made(&self) -> u64 {
        let shared = self.state.shared.as_ref().map_or(0, SharedTable::occupied);
        shared as u64 + self.core.registry.nodes_added()
    }

    /// The stored bodies that hold a live BDD in the current order.
    pub(crate) fn live_bodies(&mut self) -> Vec<Arc<Stored>> {
        let Some(ordering) = &mut self.state.ordering else { return self.core.registry.live() };
        ordering.forwards.prune();
        let mut bodies = self.core.registry.live();
        bodies.retain(|stored| !ordering.forwards.has_replaced(stored));
        bodies
    }

    /// The inner nodes of all BDDs that a handle refers to.
    pub(crate) fn live_nodes(&mut self) -> Outcome<u64> {
        let stored: u64 = self.live_bodies().iter().map(|stored| stored.node_count).sum();
        Ok(stored + self.state.shared.as_mut().map_or(Ok(0), SharedTable::live_nodes)?)
    }

    /// See [`SharedTable::interrupt_after`].
    #[inline]
    pub(crate) fn interrupt_after(&mut self, nodes: Option<u64>) {
        if let Some(table) = &mut self.state.shared {
            table.interrupt_after(nodes.map(|nodes| nodes as usize));
        }
    }
}
