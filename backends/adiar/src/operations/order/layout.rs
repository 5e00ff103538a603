//! Turns the order in which sifting leaves some levels into an order of all variables.
//!
//! Sifting sees only the levels that have nodes. Each empty level stays with its group, and an empty
//! group stays just below the group that it follows now.

use std::ops::Range;
use std::sync::Arc;

use crate::Var;
use crate::diagram::Order;
use crate::error::Outcome;
use crate::memory::{Charge, Store};
use crate::tiers::Dispatcher;

pub(super) struct Layout {
    store: Arc<Store>,
    order: Arc<Order>,
    /// For each level that is sifted, the levels that move with it.
    spans: Vec<Range<Var>>,
    /// Whether it is in one group with the next of them.
    pub(super) tied: Vec<bool>,
}

impl Layout {
    /// `levels` ascend.
    pub(super) fn new(dispatcher: &mut Dispatcher, levels: &[Var]) -> Self {
        let (store, has_relations) =
            (Arc::clone(&dispatcher.core.store), dispatcher.state.has_relations);
        let ordering = dispatcher.ordering();
        let (order, groups) = (Arc::clone(&ordering.order), &ordering.groups);
        let keeps_pairs = has_relations && order.has_pairs();
        let is_tied = |level: Var| {
            keeps_pairs && level.is_multiple_of(2)
                || groups.are_together(order.var(level), order.var(level + 1))
        };
        let (mut starts, mut tied) = (Vec::with_capacity(levels.len() + 1), Vec::new());
        for (at, &level) in levels.iter().enumerate() {
            let above: Option<Var> = at.checked_sub(1).map(|at| levels[at]);
            let mut start = level;
            while start > above.unwrap_or(0) && is_tied(start - 1) {
                start -= 1;
            }
            let joins = Some(start) == above;
            tied.extend(above.map(|_| joins));
            starts.push(if joins { level } else { start });
        }
        tied.extend(levels.last().map(|_| false));
        let end = |&last: &Var| (last..).find(|&level| !is_tied(level)).unwrap_or(last) + 1;
        starts.extend(levels.last().map(end));
        let spans = starts.windows(2).map(|two| two[0]..two[1]).collect();
        Self { store, order, spans, tied }
    }

    /// The order in which the sifted levels come as in `positions`, which are indices of them.
    pub(super) fn order(&self, positions: impl Iterator<Item = usize>) -> Outcome<Order> {
        let first = self.spans.first().map_or(0, |span| span.start);
        let last = self.spans.last().map_or(0, |span| span.end);
        let end = last.max(self.order.len());
        let mut charge = Charge::new(&self.store);
        charge.raise_to(end as usize * size_of::<Var>())?;
        let moved = positions.flat_map(|at| self.spans[at].clone());
        let mut vars: Vec<Var> = Vec::with_capacity(end as usize);
        vars.extend((0..first).chain(moved).chain(last..end).map(|level| self.order.var(level)));
        Order::new(&self.store, vars)
    }
}
