//! The table that a sweep in RAM works in, and the ways in and out of it.

use std::ops::Range;
use std::sync::Arc;

use super::node_table::NodeTable;
use super::queue::{Queue, Request};
use crate::diagram::{Flat, Packed};
use crate::error::{Outcome, Stop};
use crate::memory::{Array, Store};
use crate::node::{Node, Var};

/// The arrays are kept from one operation to the next to save allocating them, but their contents
/// are not used again.
pub(crate) struct Workspace {
    store: Arc<Store>,
    /// The most bytes in one array.
    bytes: usize,
    pub(crate) table: NodeTable,
    /// The number of nodes that the operation started with. They are sorted by level.
    loaded: usize,
    /// Those of them that have been hashed, and the variables whose nodes are all among those.
    hashed: Range<usize>,
    hashed_vars: Range<Var>,
    /// The requests of the outer sweep of a product.
    pub(crate) pairs: Queue,
    /// The requests of a binary operator, such as the ORs of an inner sweep.
    pub(crate) ors: Queue,
    /// For each node of an operand, the node of the table that it has become.
    pub(crate) images: Array<u32>,
    /// Nodes of an operand, each with the child that stands for its result.
    pub(crate) roots: Array<[u32; 2]>,
    /// The number of nodes on each level, while a result is packed.
    counts: Array<u32>,
}

impl Workspace {
    pub(crate) fn new(store: &Arc<Store>) -> Self {
        Self {
            store: Arc::clone(store),
            table: NodeTable::new(store),
            bytes: 0,
            loaded: 0,
            hashed: 0..0,
            hashed_vars: 0..0,
            pairs: Queue::new(store),
            ors: Queue::new(store),
            images: Array::empty(store),
            roots: Array::empty(store),
            counts: Array::empty(store),
        }
    }

    /// The bytes that each array must be allowed for about so many `requests`.
    pub(crate) fn bytes_for(requests: u64) -> usize {
        usize::try_from(requests * 2 * size_of::<Request>() as u64).unwrap_or(usize::MAX)
    }

    /// Gives the arrays back if one of them is larger than `bytes`.
    pub(crate) fn trim(&mut self, bytes: usize) {
        let words = [&self.images, &self.counts].map(|array| size_of_val(&**array));
        let others = [self.pairs.bytes(), self.ors.bytes(), size_of_val(&*self.table.nodes)];
        if words.into_iter().chain(others).any(|size| size > bytes) {
            *self = Self::new(&self.store);
        }
    }

    /// Starts an operation on sorted nodes. No array will grow past `bytes`.
    pub(crate) fn start(&mut self, nodes: &[Packed], bytes: usize) -> Outcome<()> {
        let bytes: usize = 1 << bytes.max(1).ilog2();
        self.bytes = bytes;
        self.pairs.reset(bytes);
        self.ors.reset(bytes);
        (self.loaded, self.hashed_vars) = (nodes.len(), 0..0);
        self.table.load(nodes, bytes / size_of::<Packed>()).ok_or_else(|| self.table.stop())
    }

    #[inline(always)]
    pub(crate) fn make(&mut self, var: Var, low: u32, high: u32) -> Outcome<u32> {
        if low == high {
            return Ok(low);
        }
        if !self.hashed_vars.contains(&var) {
            self.hash_levels_to(var)?;
        }
        self.table.make(var, low, high).ok_or_else(|| self.table.stop())
    }

    /// Adds the nodes of another operand, and returns its root.
    pub(crate) fn add(&mut self, f: &Flat) -> Outcome<u32> {
        self.add_restricted(f, &[])
    }

    /// Adds the nodes of `f` with the variables of `literals`, which ascend, fixed to their values.
    #[inline(always)]
    pub(crate) fn add_restricted(
        &mut self,
        f: &Flat,
        mut literals: &[(Var, bool)],
    ) -> Outcome<u32> {
        let nodes = f.pin()?;
        self.images.reserve(nodes.len(), 0)?;
        (self.images[0], self.images[1]) = (0, 1);
        for (index, node) in nodes.iter().enumerate().skip(2) {
            while let [above @ .., (last, _)] = literals
                && *last > node.var
            {
                literals = above;
            }
            let (low, high) = (self.images[node.low as usize], self.images[node.high as usize]);
            self.images[index] = match literals.last() {
                Some(&(var, value)) if var == node.var => {
                    if value {
                        high
                    } else {
                        low
                    }
                }
                _ => self.make(node.var, low, high)?,
            };
        }
        Ok(self.images[f.root as usize])
    }

    /// Extends the hashed levels to that of `var`. A level is hashed only when a node is made on
    /// it, since most operations touch few levels.
    fn hash_levels_to(&mut self, var: Var) -> Outcome<()> {
        if self.hashed_vars.is_empty() {
            self.table.clear_index(2 * self.loaded + 64).ok_or_else(|| self.table.stop())?;
            let nodes = &self.table.nodes[..self.loaded];
            let start = nodes.partition_point(|node| node.var > var);
            (self.hashed, self.hashed_vars) = (start..start, var + 1..var + 1);
        }
        let (nodes, old) = (&self.table.nodes[..self.loaded], self.hashed.clone());
        self.hashed.start -= nodes[..old.start].iter().rev().take_while(|n| n.var <= var).count();
        self.hashed.end += nodes[old.end..].iter().take_while(|node| node.var >= var).count();
        let above = nodes.get(self.hashed.end).map_or(0, |node| node.var + 1);
        self.hashed_vars = above..nodes[self.hashed.start - 1].var;
        self.table.index(self.hashed.start..old.start);
        self.table.index(old.end..self.hashed.end);
        Ok(())
    }

    /// Copies the nodes that `root` reaches into a flat BDD, with a counting sort by level.
    pub(crate) fn pack(&mut self, root: u32) -> Outcome<Flat> {
        self.table.len = self.table.len.min(root as usize + 1).max(2);
        let nodes = &self.table.nodes[..self.table.len];
        let top = nodes[root as usize].var;
        let bottom = nodes[2..].iter().map(|node| node.var).max().unwrap_or(top);
        // A few nodes may span many variables. Then only those that occur get a counter.
        let is_sparse = (bottom - top) as usize > 8 * nodes.len();
        let mut vars: Array<Var> = Array::empty(&self.store);
        let mut levels = (bottom - top) as usize + 1;
        if is_sparse {
            levels = nodes.len() - 2;
            vars.reserve(levels, 0)?;
            vars.iter_mut().zip(&nodes[2..]).for_each(|(var, node)| *var = node.var);
            vars[..levels].sort_unstable();
        }
        let level = |var: Var| match is_sparse {
            true => vars[..levels].partition_point(|&other| other < var),
            false => (var - top) as usize,
        };
        if levels * size_of::<u32>() > self.bytes {
            return Err(Stop::Outgrown);
        }
        self.counts.zero(levels)?;
        let counts = &mut self.counts[..levels];
        self.table.nodes[root as usize].set_mark(1);
        self.table.spread_marks(|node| counts[level(node.var)] += 1);
        let mut len: u32 = 2;
        for count in counts.iter_mut().rev() {
            len += std::mem::replace(count, len);
        }
        let mut array: Array<Packed> = Array::new(&self.store, len as usize)?;
        let (nodes, packed) = (&mut self.table.nodes[..self.table.len], &mut *array);
        packed[..2].copy_from_slice(&Packed::TERMINALS);
        for index in 2..nodes.len() {
            let mut node = nodes[index];
            if node.mark() != 0 {
                let place = &mut counts[level(node.var)];
                nodes[index].set_mark(*place);
                node.low = nodes[node.low as usize].mark();
                node.high = nodes[node.high as usize].mark();
                node.set_mark(0);
                packed[*place as usize] = node;
                *place += 1;
            }
        }
        Flat::new(array, len as usize, if root < 2 { root } else { len - 1 })
    }

    /// The BDD of the last of a valid list of `nodes`.
    pub(crate) fn build(&mut self, nodes: &[Node], bytes: usize) -> Outcome<Flat> {
        self.start(&Packed::TERMINALS, bytes)?;
        self.images.reserve(nodes.len() + 2, 0)?;
        (self.images[0], self.images[1]) = (0, 1);
        let mut root: u32 = 0;
        for (&Node { var, low, high }, index) in nodes.iter().zip(2..) {
            root = self.make(var, self.images[low as usize], self.images[high as usize])?;
            self.images[index] = root;
        }
        self.pack(root)
    }

    /// Packs the distinct nodes that `list` gives, children first, to the function it is handed.
    pub(crate) fn collect(
        &mut self,
        bytes: usize,
        list: impl FnOnce(&mut dyn FnMut(Var, u32, u32) -> Outcome<u32>) -> Outcome<u32>,
    ) -> Outcome<Flat> {
        self.start(&Packed::TERMINALS, bytes)?;
        let table: &mut NodeTable = &mut self.table;
        let root =
            list(&mut |var, low, high| table.push(var, low, high).ok_or_else(|| table.stop()));
        self.pack(root?)
    }
}
