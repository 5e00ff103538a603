//! Saturation node by node when the nodes do not fit in RAM. They are then in a paged table.

use super::calls::{Halt, Saturation};
use super::events::Events;
use crate::diagram::Handle;
use crate::error::Outcome;
use crate::tiers::Dispatcher;
use crate::tiers::depth_first::{Edge, PagedNodes, PagedTable, Table};
use crate::tiers::sweep::Importer;

/// A search between two calls. It takes hardly any RAM then.
pub(super) struct PagedSearch {
    nodes: PagedNodes,
    /// The states so far, and those that a path may visit.
    sets: [Edge; 2],
    /// Whether the nodes are as they were copied in: level by level, and not yet unique.
    is_new: bool,
    /// How many nodes were copied in.
    pub(super) first_nodes: u64,
}

impl PagedSearch {
    /// Copies the states and the set that they must stay in.
    pub(super) fn new(dispatcher: &mut Dispatcher, sets: [&Handle; 2]) -> Outcome<Self> {
        let (mut nodes, mut edges) = (PagedNodes::new(&dispatcher.core.store), [0; 2]);
        let mut first_nodes: u64 = 0;
        for (edge, set) in edges.iter_mut().zip(sets) {
            let stored = dispatcher.stored(set)?;
            first_nodes += stored.node_count;
            nodes.keep_to(dispatcher.table()?.free_bytes() / 2)?;
            let last = nodes.append(|sink| stored.form.for_each(|node| sink(set.view(node))))?;
            *edge = set.as_constant().map_or(last, Edge::from);
        }
        nodes.keep_to(0)?;
        Ok(Self { nodes, sets: edges, is_new: true, first_nodes })
    }

    /// Saturates for about `steps` steps. Returns the states that it has, and why it stopped if they
    /// are not complete. After an error, or any halt but a pause, it must not be called again.
    pub(super) fn advance(
        &mut self,
        dispatcher: &mut Dispatcher,
        events: &Events,
        steps: u64,
    ) -> Outcome<(Handle, Option<Halt>)> {
        let Self { nodes, sets, is_new, .. } = self;
        dispatcher.table()?.release_garbage();
        let halt = dispatcher.with_raised_limits(|dispatcher| {
            let mut table = PagedTable::new(dispatcher.table()?, nodes)?;
            if std::mem::take(is_new) {
                table.nodes().compact(sets, |_| {})?;
                table.plan_collection();
            }
            let halt = Saturation::run(&mut table, events, sets, steps);
            match halt {
                Some(Halt::Failed(stop)) => Err(stop),
                _ if table.has_failed() => Err(table.stop()),
                _ => table.nodes().compact(sets, |_| {}).map(|()| halt),
            }
        })?;
        nodes.keep_to(0)?;
        if sets[0] < 2 {
            return Ok((Handle::constant(sets[0] == 1), halt));
        }
        let mut importer = Importer::new(&dispatcher.context());
        nodes.list(sets[0], |node| importer.push(node))?;
        if !matches!(halt, Some(Halt::Paused)) {
            *nodes = PagedNodes::new(&dispatcher.core.store);
        }
        Ok((dispatcher.core.handle(importer.finish(&dispatcher.context())?.bdd)?, halt))
    }
}
