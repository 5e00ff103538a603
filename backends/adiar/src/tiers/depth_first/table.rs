//! What a long recursion needs of a table, so that it can run in the shared one and in a paged one.

use std::hint::select_unpredictable as select;

use super::entry::Key;
use super::{Branch, CacheId, Edge, SharedTable};
use crate::Var;
use crate::error::Stop;
use crate::tuning::{KEPT_EIGHTHS, SATURATION_COLLECTIONS, SATURATION_STEPS_PER_NODE};

/// The methods are those of [`SharedTable`]. The edges 0 and 1 are the constants.
pub(crate) trait Table {
    fn node(&mut self, edge: Edge) -> Branch;
    fn make(&mut self, var: Var, low: Edge, high: Edge) -> Option<Edge>;
    fn and(&mut self, f: Edge, g: Edge) -> Option<Edge>;
    fn or(&mut self, f: Edge, g: Edge) -> Option<Edge>;

    fn opcodes(&mut self, id: &CacheId, count: u32) -> Option<u32>;
    fn recall(&mut self, key: Key) -> Option<Edge>;
    fn remember(&mut self, key: Key, result: Edge, first_step: u64);

    fn step(&mut self) -> Option<()>;
    fn steps(&self) -> u64;
    /// A recursion with more steps than this mostly repeats itself.
    fn most_steps(&self) -> u64;
    fn stop(&mut self) -> Stop;

    fn is_full(&self) -> bool;
    /// Collects the garbage, and gives the functions in `kept` their new edges. It frees as much as
    /// it can if it `is_urgent`. Gives `None` if too little was freed to go on for long.
    fn make_room(&mut self, kept: &mut [Edge], is_urgent: bool) -> Option<()>;

    #[inline(always)]
    fn cofactors(&mut self, edge: Edge, var: Var) -> [Edge; 2] {
        let node = self.node(edge);
        [select(node.var == var, node.low, edge), select(node.var == var, node.high, edge)]
    }

    /// Like `make`, for a result that is often the function `old`.
    #[inline(always)]
    fn remake(&mut self, old: Edge, var: Var, low: Edge, high: Edge) -> Option<Edge> {
        if self.node(old) == (Branch { var, low, high }) {
            Some(old)
        } else {
            self.make(var, low, high)
        }
    }
}

/// Implements methods of [`Table`] by the shared table's own.
macro_rules! delegate {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[inline(always)]
        fn $name(&mut self, $($argument: $type),*) -> $result {
            SharedTable::$name(self, $($argument),*)
        }
    )*};
}

impl Table for SharedTable {
    delegate! {
        fn node(edge: Edge) -> Branch;
        fn make(var: Var, low: Edge, high: Edge) -> Option<Edge>;
        fn and(f: Edge, g: Edge) -> Option<Edge>;
        fn or(f: Edge, g: Edge) -> Option<Edge>;
        fn opcodes(id: &CacheId, count: u32) -> Option<u32>;
        fn recall(key: Key) -> Option<Edge>;
        fn remember(key: Key, result: Edge, first_step: u64) -> ();
        fn step() -> Option<()>;
        fn stop() -> Stop;
    }

    #[inline(always)]
    fn steps(&self) -> u64 {
        self.steps
    }

    fn most_steps(&self) -> u64 {
        SATURATION_STEPS_PER_NODE * self.table.limit as u64
    }

    fn is_full(&self) -> bool {
        SharedTable::is_full(self)
    }

    fn make_room(&mut self, kept: &mut [Edge], is_urgent: bool) -> Option<()> {
        let (limit, eighths) = (self.table.limit, if is_urgent { 0 } else { KEPT_EIGHTHS });
        let live = self.collect_keeping(kept, |live| live + (limit - live) / 8 * eighths);
        self.limits.collections += 1;
        (live <= limit / 4 * 3 && self.limits.collections < SATURATION_COLLECTIONS).then_some(())
    }
}
