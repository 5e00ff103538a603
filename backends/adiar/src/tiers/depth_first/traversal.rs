//! What one traversal of a function gives: its size, its support, its nodes, or a value for each.

use bytemuck::Pod;

use super::unique_table::SharedNode;
use super::{Edge, SharedTable};
use crate::Var;
use crate::diagram::Order;
use crate::error::{Outcome, Stop};
use crate::memory::Array;

impl SharedTable {
    /// The inner nodes of a function as a plain BDD.
    pub(crate) fn node_count(&mut self, root: Edge) -> Outcome<u64> {
        self.visits.node_count(&self.table, root)
    }

    /// The [fingerprint](crate::fingerprint) of a function.
    pub(crate) fn fingerprint(&mut self, root: Edge, order: &Order) -> Outcome<u64> {
        self.fingerprints.of(&self.table, self.roots.epoch(), root, order)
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
        sink: impl FnMut(Var, u32, u32) -> Outcome<()>,
    ) -> Outcome<u32> {
        self.visits.list(&self.table, root, sink)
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
