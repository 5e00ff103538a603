//! Copies the table's live nodes into a [`Forest`], and back once that has a new order.

use std::sync::Arc;

use super::unique_table::SharedNode;
use super::{Edge, SharedTable};
use crate::Var;
use crate::diagram::{Handle, Root};
use crate::error::{Outcome, Stop};
use crate::memory::Array;
use crate::tiers::sifting::{Forest, ForestNode};

/// The live nodes of the table. No operation may run in the table while this copy is in use.
pub(crate) struct LiveNodes {
    pub(crate) forest: Forest,
    /// The level that each variable of the forest has in the table, ascending.
    pub(crate) levels: Vec<Var>,
    /// For each node of the table, its index in the forest or zero.
    indices: Array<u32>,
}

impl SharedTable {
    /// The most live nodes with which operations still have room.
    pub(crate) fn most_live_nodes(&self) -> u64 {
        self.table.limit as u64 / 4 * 3
    }

    pub(crate) fn copy_live_nodes(&mut self) -> Outcome<LiveNodes> {
        self.roots.prune();
        let nodes: &[SharedNode] = &self.table.nodes[..self.table.len];
        let mut array: Array<u32> = Array::empty(&self.store);
        array.zero(nodes.len())?;
        let indices: &mut [u32] = &mut array[..nodes.len()];
        self.roots.kept().for_each(|root| indices[root as usize / 2] = 1);
        let mut end: usize = 0;
        for index in (1..nodes.len()).rev() {
            if indices[index] != 0 {
                let SharedNode { var, low, high, .. } = nodes[index];
                (indices[low as usize / 2], indices[high as usize / 2]) = (1, 1);
                end = end.max(var as usize + 1);
            }
        }
        indices[0] = 0;

        // For each level, its variable in the forest, and its width or else its next index there.
        let mut by_level: Array<[u32; 2]> = Array::empty(&self.store);
        by_level.zero(end)?;
        for (node, _) in nodes.iter().zip(&*indices).filter(|(_, is_live)| **is_live != 0) {
            by_level[node.var as usize][1] += 1;
        }
        let (mut levels, mut widths, mut first) = (Vec::new(), Vec::new(), 1);
        for (entry, level) in by_level[..end].iter_mut().zip(0..).filter(|(entry, _)| entry[1] > 0)
        {
            let width = std::mem::replace(entry, [levels.len() as u32, first])[1];
            levels.push(level);
            widths.push(width);
            first += width;
        }
        let mut forest = Forest::new(&self.store, &widths)?;
        for (index, node) in nodes.iter().enumerate() {
            if indices[index] != 0 {
                let [var, next] = &mut by_level[node.var as usize];
                let children = [node.low, node.high].map(|edge| renamed(indices, edge));
                forest.define(*next, ForestNode { var: *var, children });
                (indices[index], *next) = (*next, *next + 1);
            }
        }
        self.roots.kept().for_each(|root| forest.refer_to(renamed(indices, root)));
        Ok(LiveNodes { forest, levels, indices: array })
    }

    /// Makes sure that so many inner nodes can take the place of the present ones.
    pub(crate) fn reserve_nodes(&mut self, nodes: u64) -> Outcome<()> {
        self.table.reserve(nodes as usize + 1).ok_or_else(|| self.table.stop())
    }

    /// Replaces the table's nodes by those of the copy, whose variables get the `new_levels`. After
    /// an error the table is as it was.
    pub(crate) fn replace_nodes(&mut self, copy: &LiveNodes, new_levels: &[Var]) -> Outcome<()> {
        let (from, mut array) = (copy.forest.nodes(), Array::<u32>::empty(&self.store));
        array.zero(from.len())?;
        self.reserve_nodes(copy.forest.size())?;

        // In the order of a depth-first search, a node lies near its children.
        let (nodes, indices, mut len) = (&mut *self.table.nodes, &mut *array, 1);
        let is_new = |indices: &[u32], edge: Edge| edge > 1 && indices[edge as usize / 2] == 0;
        let mut path: Vec<Edge> = Vec::new();
        for root in self.roots.kept().map(|root| renamed(&copy.indices, root)) {
            path.extend(is_new(indices, root).then_some(root));
            while let Some(&edge) = path.last() {
                let ForestNode { var, children } = from[edge as usize / 2];
                if let Some(child) = children.into_iter().find(|&child| is_new(indices, child)) {
                    path.push(child);
                    continue;
                }
                let [low, high] = children.map(|child| renamed(indices, child));
                nodes[len] = SharedNode { var: new_levels[var as usize], low, high, link: 0 };
                (indices[edge as usize / 2], len) = (len as u32, len + 1);
                path.pop();
            }
        }
        self.restart_with(len, |root| renamed(indices, renamed(&copy.indices, root)));
        Ok(())
    }

    /// The roots that a handle refers to.
    pub(crate) fn roots_in_use(&mut self) -> Vec<Arc<Root>> {
        self.roots.prune();
        self.roots.all().to_vec()
    }

    /// Forgets every node and every root.
    pub(crate) fn clear(&mut self) {
        self.roots.forget_all();
        self.restart_with(1, |root| root);
    }

    /// Goes on with the first `len` nodes, which have no links yet, and with an empty cache.
    fn restart_with(&mut self, len: usize, rename: impl Fn(Edge) -> Edge) {
        self.roots.forget_copies();
        self.roots.rename(|root| Some(rename(root)));
        self.cache.clear();
        self.recent_cubes.fill(1);
        self.table.nodes[0].link = 0;
        self.table.relink(len);
        self.plan_collection();
    }

    /// Makes an operation stop with [`Stop::Reorder`] once it has made so many `nodes`, and stay in
    /// the table until then.
    #[inline]
    pub(crate) fn interrupt_after(&mut self, nodes: Option<usize>) {
        self.most_new_nodes = nodes;
    }

    /// The part of a checkpoint that interrupts an operation.
    pub(super) fn check_growth(&mut self) -> Option<()> {
        let has_grown = |most: usize| self.table.len - self.old_nodes >= most;
        match self.most_new_nodes.is_some_and(has_grown) {
            true => self.table.check(Err(Stop::Reorder)),
            false => Some(()),
        }
    }

    /// Handles that keep alive the nodes that an interrupted operation has made.
    pub(crate) fn partial_results(&mut self) -> Outcome<Vec<Handle>> {
        let (first, len) = (self.old_nodes, self.table.len);
        let mut has_parent: Array<u8> = Array::empty(&self.store);
        has_parent.zero(len - first)?;
        for node in &self.table.nodes[first..len] {
            let children = [node.low, node.high].into_iter();
            let new = children.filter_map(|child| (child as usize / 2).checked_sub(first));
            new.for_each(|offset| has_parent[offset] = 1);
        }
        let tops = (first..len).filter(|index| has_parent[index - first] == 0);
        tops.map(|index| self.handle(2 * index as Edge)).collect()
    }

    /// The nodes of the table, dead or alive.
    #[inline]
    pub(crate) fn occupied(&self) -> usize {
        self.table.len
    }
}

#[inline(always)]
fn renamed(indices: &[u32], edge: Edge) -> Edge {
    2 * indices[edge as usize / 2] + edge % 2
}
