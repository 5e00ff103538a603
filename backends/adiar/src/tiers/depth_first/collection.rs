//! Garbage collection. The live nodes slide down, which keeps children before their parents.

use super::SharedTable;
use super::unique_table::{Edge, SharedNode};

impl SharedTable {
    /// Collects the garbage. The functions in `kept` stay alive too, and get their new edges. Says
    /// whether a quarter of the table is free now.
    pub(crate) fn collect(&mut self, kept: &mut [Edge]) -> bool {
        self.roots.prune();
        // Recent cubes and copies only save work, so they go if the room is needed.
        let has_room = !self.is_full();
        if !has_room {
            self.recent_cubes.fill(1);
        }
        let copies = self.roots.copies_in_use().filter(|_| has_room);
        let others = kept.iter().chain(&self.recent_cubes).copied();
        let (nodes, roots) = (
            &mut self.table.nodes[..self.table.len],
            self.roots.kept().chain(copies).chain(others),
        );
        let live = number_live_nodes(nodes, roots);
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
        self.table.relink(live);
        self.plan_collection();
        live <= self.table.limit / 4 * 3
    }
}

/// Sets the link of each node that the `roots` reach to its new index, and that of the others to
/// zero. The live nodes get their children's new edges. Returns their number, with the terminal.
fn number_live_nodes(nodes: &mut [SharedNode], roots: impl Iterator<Item = Edge>) -> usize {
    /// No link has this value otherwise, since an index has only 29 bits.
    const LIVE: u32 = u32::MAX;
    roots.for_each(|root| nodes[root as usize / 2].link = LIVE);
    for index in (1..nodes.len()).rev() {
        let SharedNode { low, high, link, .. } = nodes[index];
        if link == LIVE {
            nodes[low as usize / 2].link = LIVE;
            nodes[high as usize / 2].link = LIVE;
        } else {
            nodes[index].link = 0;
        }
    }
    nodes[0].link = 0;
    let mut live: u32 = 1;
    for index in 1..nodes.len() {
        let SharedNode { var, low, high, link } = nodes[index];
        if link == LIVE {
            let [low, high] = [low, high].map(|edge| 2 * nodes[edge as usize / 2].link + edge % 2);
            nodes[index] = SharedNode { var, low, high, link: live };
            live += 1;
        }
    }
    live as usize
}
