//! Garbage collection. The live nodes slide down, which keeps children before their parents.
//!
//! An entry of the cache is lost with any of its nodes. So a collection can also keep dead nodes:
//! each gets the highest *priority* of the costly results that reach it, and those with the highest
//! priorities stay.

use super::SharedTable;
use super::entry::edges_of;
use super::unique_table::{Edge, SharedNode};

/// During a collection, the link of a node that may stay is this number plus its priority. No link
/// is as large otherwise, since an index has only 29 bits.
const MARKED: u32 = u32::MAX - ALIVE;
/// The priority of a node that has to stay.
const ALIVE: u32 = 256;

impl SharedTable {
    /// Collects the garbage.
    pub(crate) fn collect(&mut self) {
        self.collect_with(&mut [], !self.is_full(), None);
    }

    /// The same, but the functions in `kept` stay alive too, and get their new edges. So many nodes
    /// of costly results also stay that the table has at most `most(live)` nodes.
    /// Returns `live`, the number of nodes that had to stay.
    pub(crate) fn collect_keeping(
        &mut self,
        kept: &mut [Edge],
        most: impl Fn(usize) -> usize,
    ) -> usize {
        self.collect_with(kept, false, Some(&most))
    }

    fn collect_with(
        &mut self,
        kept: &mut [Edge],
        has_room: bool,
        most: Option<&dyn Fn(usize) -> usize>,
    ) -> usize {
        self.roots.prune();
        // Recent cubes and copies only save work, so they go if the room is needed.
        if !has_room {
            self.recent_cubes.fill(1);
        }
        let copies = self.roots.copies_in_use().filter(|_| has_room);
        let others = kept.iter().chain(&self.recent_cubes).copied();
        let nodes = &mut self.table.nodes[..self.table.len];
        for root in self.roots.kept().chain(copies).chain(others) {
            mark(nodes, root, ALIVE);
        }
        if most.is_some() {
            // Among results of one rank, those with younger nodes come first.
            let shift = (nodes.len().next_power_of_two().ilog2() + 1).saturating_sub(4);
            for (entry, rank) in self.cache.costly.entries() {
                let edges = edges_of(entry);
                let youth = edges.into_iter().fold(0, Edge::max) >> shift;
                edges.into_iter().for_each(|edge| mark(nodes, edge, 16 * u32::from(rank) + youth));
            }
        }
        let counts = mark_descendants(nodes);
        let live = 1 + counts[ALIVE as usize];
        let (mut lowest, mut room) =
            (ALIVE, most.map_or(0, |most| most(live).saturating_sub(live)));
        while lowest > 0 && counts[lowest as usize - 1] <= room {
            lowest -= 1;
            room -= counts[lowest as usize];
        }
        let len = number_nodes(nodes, lowest);
        let rename = |edge: Edge| {
            let index = nodes[edge as usize / 2].link;
            (index != 0 || edge < 2).then_some(2 * index + edge % 2)
        };
        for edge in kept.iter_mut().chain(&mut self.recent_cubes) {
            *edge = rename(*edge).unwrap_or_default();
        }
        self.roots.rename(rename);
        self.cache.rename(rename);
        for index in 1..nodes.len() {
            let node = nodes[index];
            if node.link != 0 {
                nodes[node.link as usize] = SharedNode { link: 0, ..node };
            }
        }
        self.table.relink(len);
        self.plan_collection();
        live
    }
}

#[inline(always)]
fn mark(nodes: &mut [SharedNode], edge: Edge, priority: u32) {
    let link = &mut nodes[edge as usize / 2].link;
    *link = (*link).max(MARKED + priority);
}

/// Passes the priorities on to the children, and counts the inner nodes of each priority.
fn mark_descendants(nodes: &mut [SharedNode]) -> [usize; ALIVE as usize + 1] {
    let mut counts = [0; ALIVE as usize + 1];
    for index in (1..nodes.len()).rev() {
        let SharedNode { low, high, link, .. } = nodes[index];
        if let Some(priority) = link.checked_sub(MARKED) {
            counts[priority as usize] += 1;
            mark(nodes, low, priority);
            mark(nodes, high, priority);
        }
    }
    counts
}

/// Sets the link of each node with at least the `lowest` priority to its new index, and that of the
/// others to zero. The former get their children's new edges. Returns their number, with the terminal.
fn number_nodes(nodes: &mut [SharedNode], lowest: u32) -> usize {
    nodes[0].link = 0;
    let mut len: u32 = 1;
    for index in 1..nodes.len() {
        let SharedNode { var, low, high, link } = nodes[index];
        if link >= MARKED + lowest {
            let [low, high] = [low, high].map(|edge| 2 * nodes[edge as usize / 2].link + edge % 2);
            nodes[index] = SharedNode { var, low, high, link: len };
            len += 1;
        } else {
            nodes[index].link = 0;
        }
    }
    len as usize
}
