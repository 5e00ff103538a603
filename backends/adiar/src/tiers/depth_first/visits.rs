//! Visits each node of a function once, without recursion and without changing the table.

use std::sync::Arc;

use super::unique_table::{Branch, Edge, UniqueTable};
use crate::Var;
use crate::error::Outcome;
use crate::memory::{Array, Store};

/// What a traversal notes for each edge. It is kept between traversals to save clearing it.
pub(super) struct Visits {
    /// An edge has been visited if its entry here is `stamp`.
    stamps: Array<u8>,
    /// How many of those entries are initialised.
    len: usize,
    stamp: u8,
    /// For each visited edge, its index in a list of nodes.
    pub(super) indices: Array<u32>,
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
    pub(super) fn for_each_variable<const SIGNED: bool>(
        &mut self,
        table: &UniqueTable,
        root: Edge,
        visit: impl FnMut(Var),
    ) -> Outcome<()> {
        self.start(root)?;
        self.go_on::<SIGNED>(table, root, visit);
        Ok(())
    }

    /// Goes on with a traversal from another root, and leaves out the nodes that it has visited.
    #[inline(always)]
    fn go_on<const SIGNED: bool>(
        &mut self,
        table: &UniqueTable,
        root: Edge,
        mut visit: impl FnMut(Var),
    ) {
        let Visits { stamps, stamp, pending, .. } = self;
        let (stamps, stamp) = (&mut **stamps, *stamp);
        let mut is_new = |edge: Edge| {
            let place = if SIGNED { edge } else { edge / 2 + u32::from(edge > 1) };
            std::mem::replace(&mut stamps[place as usize], stamp) != stamp
        };
        // Whether a child is new cannot be predicted, so each is written and only new ones stay.
        pending.clear();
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
    }

    /// The inner nodes that any of `roots` reaches, with complemented edges.
    pub(super) fn shared_count(
        &mut self,
        table: &UniqueTable,
        roots: impl Iterator<Item = Edge>,
    ) -> Outcome<u64> {
        self.start(2 * (table.len as Edge - 1))?;
        let mut count: u64 = 0;
        roots.for_each(|root| self.go_on::<false>(table, root, |_| count += 1));
        Ok(count)
    }

    /// The inner nodes of a function as a plain BDD.
    pub(super) fn node_count(&mut self, table: &UniqueTable, root: Edge) -> Outcome<u64> {
        let mut count: u64 = 0;
        self.for_each_variable::<true>(table, root, |_| count += 1)?;
        Ok(count)
    }

    /// Lists the inner nodes of a function as a plain BDD, children first, and notes their indices.
    #[inline]
    pub(super) fn list(
        &mut self,
        table: &UniqueTable,
        root: Edge,
        mut sink: impl FnMut(Var, u32, u32) -> Outcome<()>,
    ) -> Outcome<u32> {
        self.start(root)?;
        self.indices.reserve((root | 1) as usize + 1, 0)?;
        let Visits { stamps, stamp, indices, pending: path, .. } = self;
        let (stamps, indices, stamp) = (&mut **stamps, &mut **indices, *stamp);
        (indices[0], indices[1]) = (0, 1);
        let mut next: u32 = 2;
        path.extend((root > 1).then_some(root));
        while let Some(&edge) = path.last() {
            let Branch { var, low, high } = table.branch(edge);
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
}
