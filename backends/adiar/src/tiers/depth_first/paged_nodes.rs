//! A unique table whose nodes are in pages, so that it can be many times as large as the budget.
//!
//! The nodes are in the order in which a recursion made them, which keeps most of a function's nodes
//! on few pages. There is no hash table, since each lookup in one would read another page. Instead
//! all nodes with the same younger child form a search tree by the bits of their hashes, and that
//! child links to its root. Most of these trees have one node. Edges are not complemented.

use std::sync::Arc;

use super::unique_table::{BOTTOM, Branch, Edge};
use crate::error::{Outcome, Stop};
use crate::memory::{PAGE_BYTES, PAGE_WORDS, Pages, Store};
use crate::{Node, Var};

/// A node has three words in a page of branches, which never changes once it is full. It has three
/// more in the next page, which has the links: the root of its parents' tree, and its two subtrees.
const NODES_PER_PAGE: usize = PAGE_WORDS / 3;
/// The cache has no room for longer edges.
pub(super) const MOST_NODES: usize = 1 << 30;
/// While the nodes are compacted, the first link of one that has moved is this plus its new edge.
const MOVED: u32 = 1 << 31;

pub(super) const TERMINAL: Branch = Branch { var: BOTTOM, low: 0, high: 0 };

/// Invariant: the first two nodes are the terminals, and children come before their parents.
pub(crate) struct PagedNodes {
    pages: Pages,
    /// The page of the first node.
    first_page: usize,
    /// The same for the old nodes, during a compaction.
    old_page: usize,
    len: usize,
}

impl PagedNodes {
    pub(crate) fn new(store: &Arc<Store>) -> Self {
        Self { pages: Pages::new(store), first_page: 0, old_page: 0, len: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Moves all nodes to disk, and sets the most RAM that they may take from now on.
    pub(crate) fn keep_to(&mut self, bytes: usize) -> Outcome<()> {
        self.pages.keep_to(bytes)
    }

    /// How many nodes fit in so many bytes.
    pub(super) fn in_bytes(bytes: usize) -> usize {
        bytes / (2 * PAGE_BYTES) * NODES_PER_PAGE
    }

    #[inline(always)]
    pub(super) fn branch(&mut self, edge: Edge) -> Outcome<Branch> {
        self.branch_from(self.first_page, edge)
    }

    /// The function with these cofactors on `var`, which is above the variables of both.
    #[inline]
    pub(super) fn make(&mut self, var: Var, low: Edge, high: Edge) -> Outcome<Edge> {
        if low == high {
            return Ok(low);
        }
        let pair = (u64::from(low) << 32 | u64::from(high)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mut hash = (pair ^ pair >> 32 ^ u64::from(var)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        let (branch, mut owner, mut link) = (Branch { var, low, high }, low.max(high), 0);
        loop {
            let next = self.link(self.first_page, owner, link)?;
            if next == 0 {
                let edge = self.push(branch)?;
                self.set_link(self.first_page, owner, link, edge)?;
                return Ok(edge);
            }
            if self.branch(next)? == branch {
                return Ok(next);
            }
            (owner, link, hash) = (next, 1 + (hash >> 63) as usize, hash.rotate_left(1));
        }
    }

    /// Adds the nodes of a BDD that `list` hands over, children first, and returns the last one.
    /// `make` does not find them until they have been compacted.
    pub(crate) fn append(
        &mut self,
        list: impl FnOnce(&mut dyn FnMut(Node) -> Outcome<()>) -> Outcome<()>,
    ) -> Outcome<Edge> {
        if self.len == 0 {
            self.push_terminals()?;
        }
        let offset = self.len as Edge - 2;
        list(&mut |Node { var, low, high }| {
            let [low, high] = [low, high].map(|i| i as Edge + if i < 2 { 0 } else { offset });
            self.push(Branch { var, low, high }).map(drop)
        })?;
        Ok(self.len as Edge - 1)
    }

    /// Hands the inner nodes up to `last` to `sink`.
    pub(crate) fn list(
        &mut self,
        last: Edge,
        mut sink: impl FnMut(Node) -> Outcome<()>,
    ) -> Outcome<()> {
        (2..=last).try_for_each(|edge| {
            let Branch { var, low, high } = self.branch(edge)?;
            sink(Node { var, low: low.into(), high: high.into() })
        })
    }

    /// Keeps only what the `roots` reach, in depth-first order, and gives them their new edges. The
    /// nodes of the first root come first. `rename` may then ask for the new edge of any old one.
    pub(crate) fn compact(
        &mut self,
        roots: &mut [Edge],
        rename: impl FnOnce(&mut dyn FnMut(Edge) -> Option<Edge>),
    ) -> Outcome<()> {
        (self.old_page, self.first_page, self.len) =
            (self.first_page, self.pages.start_section(), 0);
        self.push_terminals()?;
        let mut path: Vec<Edge> = Vec::new();
        for root in roots {
            *root = self.move_function(*root, &mut path)?;
        }
        let mut outcome: Outcome<()> = Ok(());
        rename(&mut |edge| self.moved(edge).map_err(|stop| outcome = Err(stop)).ok()?);
        self.pages.drop_before(self.first_page);
        outcome
    }

    fn move_function(&mut self, root: Edge, path: &mut Vec<Edge>) -> Outcome<Edge> {
        let mut edge = root;
        if let Some(moved) = self.moved(root)? {
            return Ok(moved);
        }
        loop {
            let Branch { var, low, high } = self.branch_from(self.old_page, edge)?;
            match (self.moved(low)?, self.moved(high)?) {
                (None, _) => path.push(std::mem::replace(&mut edge, low)),
                (_, None) => path.push(std::mem::replace(&mut edge, high)),
                (Some(low), Some(high)) => {
                    let moved = self.make(var, low, high)?;
                    self.set_link(self.old_page, edge, 0, MOVED | moved)?;
                    let Some(parent) = path.pop() else { return Ok(moved) };
                    edge = parent;
                }
            }
        }
    }

    /// The new edge of an old one, if its node has been moved.
    fn moved(&mut self, edge: Edge) -> Outcome<Option<Edge>> {
        Ok(if edge < 2 {
            Some(edge)
        } else {
            self.link(self.old_page, edge, 0)?.checked_sub(MOVED)
        })
    }

    fn push_terminals(&mut self) -> Outcome<()> {
        self.push(TERMINAL)?;
        self.push(TERMINAL).map(drop)
    }

    #[inline]
    fn push(&mut self, Branch { var, low, high }: Branch) -> Outcome<Edge> {
        if self.len == MOST_NODES {
            return Err(Stop::Outgrown);
        }
        let (page, word) = place(self.first_page, self.len as Edge);
        while self.pages.end() < page + 2 {
            self.pages.push()?;
        }
        self.pages.write(page)?[word..word + 3].copy_from_slice(&[var, low, high]);
        self.len += 1;
        Ok(self.len as Edge - 1)
    }

    #[inline(always)]
    fn branch_from(&mut self, first_page: usize, edge: Edge) -> Outcome<Branch> {
        let (page, word) = place(first_page, edge);
        let words = &self.pages.read(page)?[word..word + 3];
        Ok(Branch { var: words[0], low: words[1], high: words[2] })
    }

    #[inline(always)]
    fn link(&mut self, first_page: usize, edge: Edge, link: usize) -> Outcome<u32> {
        let (page, word) = place(first_page, edge);
        Ok(self.pages.read(page + 1)?[word + link])
    }

    #[inline(always)]
    fn set_link(&mut self, first_page: usize, edge: Edge, link: usize, value: u32) -> Outcome<()> {
        let (page, word) = place(first_page, edge);
        self.pages.write(page + 1)?[word + link] = value;
        Ok(())
    }
}

/// The page of a node's branch, and the position of its first word there.
#[inline(always)]
fn place(first_page: usize, edge: Edge) -> (usize, usize) {
    (first_page + edge as usize / NODES_PER_PAGE * 2, edge as usize % NODES_PER_PAGE * 3)
}
