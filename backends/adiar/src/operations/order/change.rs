//! Brings all live BDDs into a given order.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Arc;

use crate::diagram::{Body, Handle, Order, Stored};
use crate::error::{Outcome, unless_outgrown};
use crate::operations::substitution::{Variables, rename_by_sweeps};
use crate::tiers::Dispatcher;
use crate::tiers::depth_first::LiveNodes;
use crate::{Algorithm, Var};

/// A change of the order that is being prepared.
pub(super) struct Change {
    /// The stored bodies that do not fit in the shared table, and have yet to get a new body.
    pub(super) outside: Vec<Arc<Stored>>,
    /// Each of the other stored bodies, with its copy in the table or its body in the new order.
    pub(super) replaced: Vec<(Arc<Stored>, Handle)>,
}

impl Change {
    /// Copies the stored BDDs into the shared table, from the smallest on, while it has room.
    pub(super) fn start(dispatcher: &mut Dispatcher) -> Outcome<Self> {
        let mut change = Self::without_copies(dispatcher);
        if dispatcher.core.algorithm != Algorithm::Hybrid || change.outside.is_empty() {
            return Ok(change);
        }
        let Ok(table) = dispatcher.table() else { return Ok(change) };
        let mut room = (table.most_live_nodes() / 2).saturating_sub(table.live_nodes()?);
        change.outside.sort_by_key(|stored| std::cmp::Reverse(stored.node_count));
        while let Some(stored) = change.outside.last().filter(|stored| stored.node_count <= room) {
            let f = Handle::from(Body::Stored(Arc::clone(stored)));
            let copy = unless_outgrown(dispatcher.in_table(&[&f], |table| table.edge_of(&f)))?;
            let Some(copy) = copy else { break };
            room -= stored.node_count;
            change.replaced.extend(change.outside.pop().map(|stored| (stored, copy)));
        }
        Ok(change)
    }

    pub(super) fn without_copies(dispatcher: &mut Dispatcher) -> Self {
        Self { outside: dispatcher.live_bodies(), replaced: Vec::new() }
    }

    /// Switches to the `new` order. `table` has the table's nodes in it, unless there is no table.
    pub(super) fn commit(
        self,
        dispatcher: &mut Dispatcher,
        new: Order,
        table: Option<&LiveNodes>,
    ) -> Outcome<()> {
        let ordering = dispatcher.ordering();
        ordering.forwards.reserve(self.replaced.len())?;
        if let Some(copy) = table {
            let levels = new_levels(&copy.levels, &ordering.order, &new);
            dispatcher.table()?.replace_nodes(copy, &levels)?;
        }
        let ordering = dispatcher.ordering();
        self.replaced.into_iter().for_each(|(old, new)| ordering.forwards.replace(&old, 0, new));
        ordering.forwards.shorten();
        (ordering.order, ordering.generation) = (Arc::new(new), ordering.generation + 1);
        Ok(())
    }
}

pub(crate) fn set_order(dispatcher: &mut Dispatcher, new: Order) -> Outcome<()> {
    let old = Arc::clone(&dispatcher.ordering().order);
    dispatcher.ordering().groups.check(&new)?;
    if new == *old {
        return Ok(());
    }
    let mut change = Change::start(dispatcher)?;
    let table = match unless_outgrown(sorted_table(dispatcher, &new))? {
        Some(table) => table,
        None => {
            drop(change);
            evict_all(dispatcher)?;
            change = Change::without_copies(dispatcher);
            None
        }
    };
    for stored in std::mem::take(&mut change.outside) {
        let f = Handle::from(Body::Stored(Arc::clone(&stored)));
        let levels = dispatcher.support(&f)?;
        let moved = new_levels(&levels, &old, &new);
        let moved = rename_by_sweeps(dispatcher, &f, &Variables::new(levels), &moved)?;
        change.replaced.push((stored, moved));
    }
    change.commit(dispatcher, new, table.as_ref())
}

/// A copy of the table's live nodes in the `new` order. It gives up if they would fill the table.
pub(super) fn sorted_table(dispatcher: &mut Dispatcher, new: &Order) -> Outcome<Option<LiveNodes>> {
    let old = Arc::clone(&dispatcher.ordering().order);
    let Ok(table) = dispatcher.table() else { return Ok(None) };
    let mut copy = table.copy_live_nodes()?;
    let most_nodes = table.most_live_nodes().max(copy.forest.size());
    copy.forest.sort(&new_levels(&copy.levels, &old, new), most_nodes)?;
    table.reserve_nodes(copy.forest.size())?;
    Ok(Some(copy))
}

/// Moves every BDD out of the shared table, to where it can go to disk. The order stays as it is.
pub(crate) fn evict_all(dispatcher: &mut Dispatcher) -> Outcome<()> {
    dispatcher.ordering().forwards.prune();
    let Ok(table) = dispatcher.table() else { return Ok(()) };
    let roots = table.roots_in_use();
    let mut bodies: BTreeMap<u32, Handle> = BTreeMap::new();
    for root in &roots {
        if let Entry::Vacant(entry) = bodies.entry(root.edge()) {
            let stored = dispatcher.stored(&Body::Shared(Arc::clone(root)).into())?;
            entry.insert(dispatcher.core.registry.add(stored));
        }
    }
    let ordering = dispatcher.ordering();
    ordering.forwards.reserve(roots.len())?;
    roots.iter().for_each(|root| ordering.forwards.evict(root, bodies[&root.edge()].clone()));
    ordering.forwards.shorten();
    ordering.generation += 1;
    dispatcher.table().map(|table| table.clear())
}

fn new_levels(levels: &[Var], old: &Order, new: &Order) -> Vec<Var> {
    levels.iter().map(|&level| new.level(old.var(level))).collect()
}
