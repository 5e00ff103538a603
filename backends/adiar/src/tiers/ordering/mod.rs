//! What an engine keeps once it has been asked to change its order, or to be ready to.

mod forwards;
mod groups;
mod schedule;

use std::sync::Arc;

use self::forwards::Forwards;
use self::groups::Groups;
use self::schedule::Schedule;
use crate::diagram::Order;
use crate::memory::Store;
use crate::tuning::Tuning;

pub(crate) struct Ordering {
    pub(crate) order: Arc<Order>,
    /// It grows whenever the order changes or BDDs get other bodies. What was prepared for the
    /// algorithms in one generation is of no use in the next.
    pub(crate) generation: u64,
    pub(crate) groups: Groups,
    pub(crate) forwards: Forwards,
    pub(crate) is_automatic: bool,
    pub(crate) schedule: Schedule,
}

impl Ordering {
    pub(super) fn new(store: &Arc<Store>, tuning: &Tuning) -> Self {
        Self {
            order: Arc::new(Order::by_number()),
            generation: 0,
            groups: Groups::new(store),
            forwards: Forwards::new(store),
            is_automatic: false,
            schedule: Schedule::new(tuning.fewest_reordered_nodes),
        }
    }
}
