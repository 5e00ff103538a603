//! Visits each node of a function once, without recursion and without changing the table.

use std::sync::Arc;

use bytemuck::Pod;

use super::unique_table::{SharedNode, UniqueTable};
use super::{Branch, Edge, SharedTable};
use crate::Var;
use crate::error::{Outcome, Stop};
use crate::memory::{Array, Store};

/// What a traversal notes for each edge. It is kept between traversals to save clearing it.
pub(super) struct Visits {
    /// An edge has been visited if its entry here is `stamp`.
    stamps: Array<u8>,
    /// How many of those entries are initialised.
    len: usize,
    stamp: u8,
    /// For each visited edge, its index in a list of nodes.
    indices: Array<u32>,
    /// The edges that are still to be visited.
    pending: Vec<Edge>,
}

impl Visits {
    pub(super) fn new(store: &Arc<Store>) -> Self {
        let (stamps, indices) = (Array::empty(store), Array::empty(store));
        Self { stamps, len: 0, stamp: 0, indices, pending: Vec::new() }
    }

    /// Starts a traversal from `root`, in which only the constants count as visited.
    fn start(&mut self, root: Edge) -> Outcome<()> {
        // No edge below the root is larger than the root's negation.
        let len = (root | 1) as usize + 1;
        if self.stamp == u8::MAX {
            (self.stamp, self.len) = (0, 0);
        }
        if len > self.len {
            let known = std::mem::take(&mut self.len);
            self.stamps.reserve(len, known)?;
            self.stamps[known..len].fill(0);
            self.len = len;
        }
        self.stamp += 1;
        self.stamps[..2].fill(self.stamp);
        self.pending.clear();
        self.pending.shrink_to(1 << 10);
        Ok(())
    }

    /// Calls `visit` with the variable of each inner node that `root` reaches. If `SIGNED`, a
    /// function and its negation count as two nodes, as they are in a plain BDD.
    #[inline(always)]
    fn for_each_variable<const SIGNED: bool>(
        &mut self,
        table: &UniqueTable,
        root: Edge,
        mut visit: impl FnMut(Var),
    ) -> Outcome<()> {
        self.start(root)?;
        let Visits { stamps, stamp, pending, .. } = self;
        let (stamps, stamp) = (&mut **stamps, *stamp);
        let mut is_new = |edge: Edge| {
            let place = if SIGNED { edge } else { edge / 2 + u32::from(edge > 1) };
            std::mem::replace(&mut stamps[place as usize], stamp) != stamp
        };
        // Whether a child is new cannot be predicted, so each is written and only new ones stay.
        pending.push(root);
        let mut len = usize::from(is_new(root));
        while len > 0 {
            if pending.len() <= len {
                pending.resize(2 * len + 62, 0);
            }
            len -= 1;
            let Branch { var, low, high } = table.branch(pending[len]);
            visit(var);
            for child in [low, high] {
                pending[len] = child;
                len += usize::from(is_new(child));
            }
        }
        Ok(())
    }

    /// The inner nodes of a function as a plain BDD.
    pub(super) fn node_count(&mut self, table: &UniqueTable, root: Edge) -> Outcome<u64> {
        let mut count: u64 = 0;
        self.for_each_variable::<true>(table, root, |_| count += 1)?;
        Ok(count)
    }
}

impl SharedTable {
    /// The inner nodes of a function as a plain BDD.
    pub(crate) fn node_count(&mut self, root: Edge) -> Outcome<u64> {
        self.visits.node_count(&self.table, root)
    }

    /// The variables that a function depends on, ascending.
    pub(crate) fn support(&mut self, root: Edge) -> Outcome<Vec<Var>> {
        let first = self.node(root).var;
        let mut words: Vec<u64> = Vec::new();
        self.visits.for_each_variable::<false>(&self.table, root, |var| {
            let offset = (var - first) as usize;
            if offset / 64 >= words.len() {
                words.resize(offset / 64 + 4, 0);
            }
            words[offset / 64] |= 1 << (offset % 64);
        })?;
        let mut vars = Vec::with_capacity(words.iter().map(|w| w.count_ones() as usize).sum());
        for (&word, start) in words.iter().zip((first..).step_by(64)) {
            vars.extend(crate::batch::positions(word).map(|bit| start + bit as Var));
        }
        Ok(vars)
    }

    /// Lists the inner nodes of a function as a plain BDD, children first. `sink` gets the variable
    /// of each and the indices of its children: 0 and 1 for the terminals, and from 2 on for the
    /// listed nodes. Returns the index of the root.
    #[inline]
    pub(crate) fn list(
        &mut self,
        root: Edge,
        mut sink: impl FnMut(Var, u32, u32) -> Outcome<()>,
    ) -> Outcome<u32> {
        self.visits.start(root)?;
        self.visits.indices.reserve((root | 1) as usize + 1, 0)?;
        let Visits { stamps, stamp, indices, pending: path, .. } = &mut self.visits;
        let (stamps, indices, stamp) = (&mut **stamps, &mut **indices, *stamp);
        (indices[0], indices[1]) = (0, 1);
        let mut next: u32 = 2;
        path.extend((root > 1).then_some(root));
        while let Some(&edge) = path.last() {
            let Branch { var, low, high } = self.table.branch(edge);
            if stamps[low as usize] != stamp {
                path.push(low);
            } else if stamps[high as usize] != stamp {
                path.push(high);
            } else {
                sink(var, indices[low as usize], indices[high as usize])?;
                (stamps[edge as usize], indices[edge as usize]) = (stamp, next);
                next += 1;
                path.pop();
            }
        }
        Ok(indices[root as usize])
    }

    /// Gives each node of a function a value, which `combine` makes from its variable and the
    /// values of its children. The values are in the order of [`SharedTable::list`].
    #[inline]
    pub(crate) fn fold<T: Pod>(
        &mut self,
        root: Edge,
        terminals: [T; 2],
        mut combine: impl FnMut(Var, [T; 2]) -> T,
    ) -> Outcome<Array<T>> {
        let mut values: Array<T> = Array::new(&self.store, 64)?;
        values[..2].copy_from_slice(&terminals);
        let mut len: usize = 2;
        self.list(root, |var, low, high| {
            values.reserve(len + 1, len)?;
            values[len] = combine(var, [values[low as usize], values[high as usize]]);
            len += 1;
            Ok(())
        })?;
        Ok(values)
    }

    /// An array for the work of a traversal, or `Outgrown` if it would take more than 64 MiB,
    /// or more than the nodes of a full table.
    pub(crate) fn scratch<T: Pod>(&self, len: usize) -> Outcome<Array<T>> {
        if len * size_of::<T>() > self.table.limit.min(1 << 22) * size_of::<SharedNode>() {
            return Err(Stop::Outgrown);
        }
        Array::new(&self.store, len)
    }

    /// The index that the last call of [`SharedTable::list`] gave to a function that it reached.
    pub(crate) fn index_in_list(&self, edge: Edge) -> u32 {
        self.visits.indices[edge as usize]
    }

    /// Whether a function depends on a next-state variable.
    pub(crate) fn has_odd_variable(&mut self, root: Edge) -> bool {
        self.table.has_odd_variable(root)
    }
}
