//! Lists the nodes of several functions by two passes over the whole table. It takes three bits of
//! memory for each node where a traversal takes ten bytes, so it works when the table fills the budget.

use super::{Edge, SharedTable};
use crate::Node;
use crate::error::Outcome;
use crate::memory::Array;

/// The inner edges that some roots reach. They are the nodes of plain BDDs, and are numbered from
/// zero in ascending order. A selection is valid until the next collection.
pub(crate) struct Selection {
    /// One bit for each edge.
    words: Array<u64>,
    /// For each word, the number of edges in the words before it.
    before: Array<u32>,
    /// How many words are in use.
    len: usize,
    count: u32,
}

impl SharedTable {
    pub(crate) fn select(&self, roots: &[Edge]) -> Outcome<Selection> {
        let len = roots.iter().max().map_or(0, |&last| last as usize / 64) + 1;
        let (mut words, mut before) =
            (Array::<u64>::empty(&self.store), Array::new(&self.store, len)?);
        words.zero(len)?;
        let add = |words: &mut [u64], edge: Edge| {
            words[edge as usize / 64] |= u64::from(edge > 1) << (edge % 64);
        };
        roots.iter().for_each(|&root| add(&mut words, root));
        for position in (0..len).rev() {
            let mut unvisited = u64::MAX;
            while let Some(bit) = (words[position] & unvisited).checked_ilog2() {
                unvisited = (1 << bit) - 1;
                let node = self.node(64 * position as u32 + bit);
                add(&mut words, node.low);
                add(&mut words, node.high);
            }
        }
        let mut count: u32 = 0;
        for (before, word) in before.iter_mut().zip(&words[..len]) {
            *before = count;
            count += word.count_ones();
        }
        Ok(Selection { words, before, len, count })
    }
}

impl Selection {
    pub(crate) fn count(&self) -> u64 {
        self.count.into()
    }

    /// The index of a selected edge in a list whose first node has the index `first`. The constants
    /// have the indices 0 and 1.
    pub(crate) fn index(&self, edge: Edge, first: u64) -> u64 {
        let position = edge as usize / 64;
        let lower = self.words[position] & ((1 << (edge % 64)) - 1);
        let number = self.before[position] + lower.count_ones();
        if edge < 2 { edge.into() } else { first + u64::from(number) }
    }

    /// Hands the nodes to `sink`, children first, as part of such a list.
    pub(crate) fn list(
        &self,
        table: &SharedTable,
        first: u64,
        mut sink: impl FnMut(Node) -> Outcome<()>,
    ) -> Outcome<()> {
        for (&word, start) in self.words[..self.len].iter().zip((0..).step_by(64)) {
            for bit in crate::batch::positions(word) {
                let node = table.node(start + bit as Edge);
                let [low, high] = [node.low, node.high].map(|child| self.index(child, first));
                sink(Node { var: node.var, low, high })?;
            }
        }
        Ok(())
    }
}
