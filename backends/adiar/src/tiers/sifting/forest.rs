//! BDDs with complemented edges and reference counts, whose levels can change places.

use std::hint::select_unpredictable as select;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::pair_table::PairTable;
use crate::error::Outcome;
use crate::memory::{Array, Charge, Store};

/// The heap memory for each node: its place in the list of its level, and in those of a pass.
const LIST_BYTES_PER_NODE: usize = 24;
const BYTES_PER_VARIABLE: usize = 128;
/// The work between two polls, which takes about a millisecond.
const WORK_PER_POLL: u64 = 1 << 16;

/// An edge is twice the index of a node, plus one if it is complemented. Node 0 is the terminal.
/// Invariant: the low child is not complemented.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ForestNode {
    /// The position that the node's variable had at the start.
    pub(crate) var: u32,
    pub(crate) children: [u32; 2],
}

/// Invariant: between two swaps, every node in `lists` has a parent or is a root. A swap never
/// changes the function of a node, so the edge of a root stays valid.
pub(crate) struct Forest {
    pub(super) store: Arc<Store>,
    pub(super) nodes: Array<ForestNode>,
    /// For each node, its parents and the roots that it is.
    pub(super) references: Array<u32>,
    /// The nodes before this index are in `lists` or in `free`.
    pub(super) end: usize,
    pub(super) free: Vec<u32>,
    /// The nodes of each variable.
    pub(super) lists: Vec<Vec<u32>>,
    /// The variable at each position, and the position of each variable and then of the terminal.
    pub(super) vars: Vec<u32>,
    pub(super) positions: Vec<u32>,
    /// The inner nodes.
    pub(super) size: usize,
    pub(super) table: PairTable,
    /// About the number of nodes that have been handled.
    pub(super) work: u64,
    next_poll: u64,
    charge: Charge,
}

impl Forest {
    /// A forest whose levels have these `widths`, from the top down. The nodes have consecutive
    /// indices from 1 on, in that order, and each must be given with [`Forest::define`].
    pub(crate) fn new(store: &Arc<Store>, widths: &[u32]) -> Outcome<Self> {
        let (size, variables) = (widths.iter().sum::<u32>() as usize, widths.len() as u32);
        let mut forest = Self {
            store: Arc::clone(store),
            nodes: Array::empty(store),
            references: Array::empty(store),
            end: 0,
            free: Vec::new(),
            lists: Vec::new(),
            vars: (0..variables).collect(),
            positions: (0..=variables).collect(),
            size,
            table: PairTable::new(store),
            work: size as u64,
            next_poll: 0,
            charge: Charge::new(store),
        };
        forest.reserve(size + 1)?;
        forest.end = size + 1;
        forest.references[..=size].fill(0);
        // The terminal has a reference of its own, so that it never counts as dead.
        (forest.nodes[0], forest.references[0]) =
            (ForestNode { var: variables, children: [0; 2] }, 1);
        let mut indices = 1..;
        let list = |&width: &u32| indices.by_ref().take(width as usize).collect();
        forest.lists = widths.iter().map(list).collect();
        Ok(forest)
    }

    #[inline]
    pub(crate) fn define(&mut self, index: u32, node: ForestNode) {
        self.nodes[index as usize] = node;
        node.children.into_iter().for_each(|child| self.refer_to(child));
    }

    /// Adds a reference, which keeps a root alive.
    #[inline]
    pub(crate) fn refer_to(&mut self, edge: u32) {
        self.references[edge as usize / 2] += 1;
    }

    /// The nodes by their indices, with gaps.
    pub(crate) fn nodes(&self) -> &[ForestNode] {
        &self.nodes[..self.end]
    }

    pub(crate) fn size(&self) -> u64 {
        self.size as u64
    }

    /// The variables from the top down.
    pub(crate) fn order(&self) -> &[u32] {
        &self.vars
    }

    /// Makes room for so many `more` nodes.
    pub(super) fn reserve(&mut self, more: usize) -> Outcome<()> {
        let len = self.end + more.saturating_sub(self.free.len());
        self.nodes.reserve(len, self.end)?;
        self.references.reserve(len, self.end)?;
        self.charge.raise_to(len * LIST_BYTES_PER_NODE + self.vars.len() * BYTES_PER_VARIABLE)
    }

    /// Fails now and then if the work has been cancelled.
    pub(super) fn poll(&mut self) -> Outcome<()> {
        if self.work < self.next_poll {
            return Ok(());
        }
        self.next_poll = self.work + WORK_PER_POLL;
        self.store.monitor.poll()
    }
}

/// The cofactors of the functions `[f, g]` on `var`, which is not below either: first the low ones
/// of both, and then the high ones.
#[inline(always)]
pub(super) fn split(nodes: &[ForestNode], pair: [u32; 2], var: u32) -> [[u32; 2]; 2] {
    let cofactors = |edge: u32| {
        let ForestNode { var: own, children: [low, high] } = nodes[edge as usize / 2];
        let (tests, sign) = (own == var, edge & 1);
        [select(tests, low ^ sign, edge), select(tests, high ^ sign, edge)]
    };
    let ([f0, f1], [g0, g1]) = (cofactors(pair[0]), cofactors(pair[1]));
    [[f0, g0], [f1, g1]]
}

/// The children of the node that stands for a pair of cofactors, and whether it is their negation.
#[inline(always)]
pub(super) fn normalised([low, high]: [u32; 2]) -> ([u32; 2], u32) {
    let sign = low & 1;
    ([low ^ sign, high ^ sign], sign)
}

/// Gives back the memory of a list that once was much longer than `len`.
pub(super) fn trim<T>(list: &mut Vec<T>, len: usize) {
    if list.capacity() > 4 * len + 16 {
        list.shrink_to(2 * len);
    }
}
