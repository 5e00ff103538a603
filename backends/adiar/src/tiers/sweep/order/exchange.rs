//! Exchanges two neighbouring levels of a quasi-reduced BDD.
//!
//! A node of the upper level has four grandchildren `[a, b, c, d]`. With the two variables
//! exchanged, its children are the nodes `[a, c]` and `[b, d]`. It keeps its function and its
//! position, so the levels above need no change, and neither do those below. The new lower level is
//! the distinct pairs, which leaves nothing to reduce and no garbage. That is one lookup and one
//! numbering, so O(sort(N)) I/Os for the N nodes of the two levels.

use super::quasi_reduced::QuasiLevel;
use crate::batch::{Context, IndexWord, Interner, KeyTable, Keys, Lookup, Span};
use crate::error::Outcome;
use crate::memory::{Reader, Writer};

/// The hash table and the room for one batch, which are kept from one exchange to the next.
pub(super) struct Exchanger<'a, W> {
    context: Context<'a>,
    table: KeyTable<W>,
    pairs: Vec<[W; 2]>,
    numbers: Vec<W>,
    nodes_processed: u64,
}

impl<'a, W: IndexWord> Exchanger<'a, W> {
    pub(super) fn new(context: &'a Context<'a>) -> Self {
        let children: usize = 2 * context.tuning.batch;
        Self {
            context: Context { ..*context },
            table: KeyTable::new(context),
            pairs: vec![[W::FALSE; 2]; children],
            numbers: vec![W::FALSE; children],
            nodes_processed: 0,
        }
    }

    /// The two levels that take the place of `upper` and `lower`, the upper one first.
    pub(super) fn exchange(
        &mut self,
        upper: &QuasiLevel<W>,
        lower: &QuasiLevel<W>,
    ) -> Outcome<[QuasiLevel<W>; 2]> {
        let Self { context, table, pairs, numbers, nodes_processed } = self;
        // The levels that wait between exchanges are on disk, but their lists of blocks are in RAM
        // and grow. So the tables give way.
        if context.shrink_quota(table.bytes()) {
            *table = KeyTable::new(context);
        }
        let context = &*context;
        *nodes_processed += upper.width();
        let span: Span = Span::dense(0, lower.width());
        let mut grandchildren: Lookup<W, 2> =
            Lookup::new(context, lower.nodes.reader(), span, (0, 1), || Ok(upper.nodes.clone()))?
                .loaded()?;
        let mut new_upper: Writer<W> = Writer::expecting(context.store, upper.nodes.len())?;
        let mut new_lower: Writer<W> = Writer::expecting(context.store, 2 * upper.nodes.len())?;
        let numbering: (u64, u64) = (0, upper.nodes.len());
        let mut interner =
            Interner::<W, 2>::new(context, table, numbering, &mut new_lower, &mut new_upper)?;
        let mut nodes: Reader<W> = upper.nodes.reader();
        while let Some(children) = nodes.next(pairs.len())? {
            grandchildren.fill(children.iter().copied(), pairs, |child| [child; 2])?;
            let words: &mut [W] = pairs[..children.len()].as_flattened_mut();
            for node in words.as_chunks_mut().0 {
                let [a, b, c, d] = *node;
                *node = [a, c, b, d];
            }
            interner.number(Keys::fixed(words), numbers)?;
            interner.answer(&numbers[..children.len()])?;
        }
        drop(grandchildren);
        interner.finish()?;
        Ok([
            QuasiLevel { var: lower.var, nodes: new_upper.finish()? },
            QuasiLevel { var: upper.var, nodes: new_lower.finish()? },
        ])
    }

    /// The nodes that the exchanges have handled.
    pub(super) fn work(&self) -> u64 {
        self.nodes_processed
    }

    /// Frees the table, and counts the exchanges as one sweep.
    pub(super) fn finish(self) {
        self.context.counters.sweep(self.nodes_processed);
    }
}
