//! A BDD as its levels.

use std::sync::Arc;

use crate::batch::{IndexWord, Span};
use crate::error::{Outcome, Stop};
use crate::memory::{Sequence, Store};
use crate::{Node, Var};

/// The nodes of one variable, as low and high. They have the indices from `start` on.
#[derive(Clone)]
pub(crate) struct Level<W> {
    pub(crate) var: Var,
    pub(crate) start: u64,
    pub(crate) nodes: Sequence<W>,
}

/// Invariant: the levels are not empty, and run from the bottom up with growing indices. Indices 0
/// and 1 are the terminals, and there may be gaps between the levels.
#[derive(Clone)]
pub(crate) struct Layered<W> {
    pub(crate) levels: Vec<Level<W>>,
    pub(crate) root: W,
}

/// A BDD with the negation and the shift of its handle, which a sweep applies as it reads.
#[derive(Clone, Copy)]
pub(crate) struct Operand<'a, W> {
    pub(crate) bdd: &'a Layered<W>,
    pub(crate) negated: bool,
    pub(crate) shift: i32,
}

impl<W: IndexWord> Level<W> {
    pub(crate) fn width(&self) -> u64 {
        self.nodes.len() / 2
    }

    pub(crate) fn span(&self) -> Span {
        Span::dense(self.start, self.width())
    }
}

impl<W: IndexWord> Layered<W> {
    pub(crate) fn constant(value: bool) -> Self {
        Self { levels: Vec::new(), root: W::from(value.into()) }
    }

    pub(crate) fn plain(&self) -> Operand<'_, W> {
        Operand { bdd: self, negated: false, shift: 0 }
    }

    pub(crate) fn node_count(&self) -> u64 {
        self.levels.iter().map(Level::width).sum()
    }

    /// About the heap memory that a clone takes.
    pub(crate) fn list_bytes(&self) -> usize {
        self.levels
            .iter()
            .map(|level| size_of::<Level<W>>() + 24 * (level.nodes.block_count() + 1))
            .sum()
    }

    /// The first index above all the levels.
    pub(crate) fn end(&self) -> u64 {
        self.levels.last().map_or(2, |level| level.start + level.width())
    }

    /// The position of the level that holds an inner node.
    fn position(&self, index: u64) -> usize {
        self.levels.partition_point(|level| level.start <= index) - 1
    }

    pub(crate) fn node(&self, index: u64) -> Outcome<Node> {
        let level = &self.levels[self.position(index)];
        let [low, high] = level.nodes.row(index - level.start)?;
        Ok(Node { var: level.var, low: low.get(), high: high.get() })
    }

    /// Lists the nodes from the bottom up, with the gaps closed.
    pub(crate) fn for_each<E: From<Stop>>(
        &self,
        mut visit: impl FnMut(Node) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut gaps: Vec<u64> = Vec::with_capacity(self.levels.len());
        let (mut listed, mut below) = (2, 2);
        for level in &self.levels {
            let gap_below = gaps.last().copied().unwrap_or(0);
            let close = |index: u64| match index {
                0..2 => index,
                _ if index >= below => index - gap_below,
                _ => index - gaps[self.position(index)],
            };
            let mut reader = level.nodes.reader();
            while let Some(words) = reader.next(usize::MAX)? {
                for [low, high] in words.as_chunks().0 {
                    visit(Node { var: level.var, low: close(low.get()), high: close(high.get()) })?;
                }
            }
            gaps.push(level.start - listed);
            (listed, below) = (listed + level.width(), level.start);
        }
        Ok(())
    }

    /// Visits the nodes from the bottom up, each with its index. The gaps stay as they are.
    pub(crate) fn for_each_with_index(
        &self,
        mut visit: impl FnMut(u64, Node) -> Outcome<()>,
    ) -> Outcome<()> {
        for level in &self.levels {
            let (mut reader, mut index) = (level.nodes.reader(), level.start);
            while let Some(words) = reader.next(usize::MAX)? {
                for [low, high] in words.as_chunks().0 {
                    visit(index, Node { var: level.var, low: low.get(), high: high.get() })?;
                    index += 1;
                }
            }
        }
        Ok(())
    }

    /// Renames the levels. A node does not hold its variable, so no block is read or written.
    pub(crate) fn relabel(mut self, rename: impl Fn(Var) -> Var) -> Self {
        for level in &mut self.levels {
            level.var = rename(level.var);
        }
        self
    }

    /// A copy in words of another width, which must hold every index.
    pub(crate) fn copy<V: IndexWord>(&self, store: &Arc<Store>) -> Outcome<Layered<V>> {
        let copy = |level: &Level<W>| {
            let nodes: Sequence<V> = level.nodes.map(store, |index| V::of(index.get()))?;
            Ok(Level { var: level.var, start: level.start, nodes })
        };
        let levels: Vec<Level<V>> = self.levels.iter().map(copy).collect::<Outcome<_>>()?;
        Ok(Layered { levels, root: V::of(self.root.get()) })
    }
}

impl<'a, W> Operand<'a, W> {
    /// The levels from the top down, with their shifted variables.
    pub(crate) fn levels(self) -> impl Iterator<Item = (Var, &'a Level<W>)> {
        let shifted = move |level: &'a Level<W>| (level.var.wrapping_add_signed(self.shift), level);
        self.bdd.levels.iter().rev().map(shifted)
    }
}
