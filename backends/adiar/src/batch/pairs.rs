//! Numbers some of the pairs of a batch, in any of many tables that stay in RAM.

use std::hint::select_unpredictable as select;

use super::{Context, IndexWord, KeyTable, Keys};
use crate::error::Outcome;

/// Room for the work on one batch of up to twice `Tuning::batch` pairs.
pub(crate) struct PairNumbering<W> {
    keys: Vec<[W; 2]>,
    numbers: Vec<W>,
    hashes: Vec<u32>,
}

impl<W: IndexWord> PairNumbering<W> {
    pub(crate) fn new(context: &Context) -> Self {
        // Loops without branches go one item past what they keep.
        let room = 2 * context.tuning.batch + 1;
        Self { keys: vec![[W::FALSE; 2]; room], numbers: vec![W::FALSE; room], hashes: Vec::new() }
    }

    /// Makes `table` hold the distinct pairs in `words` and no others, numbered in that order.
    pub(crate) fn refill(
        &mut self,
        context: &Context,
        table: &mut KeyTable<W>,
        words: &[W],
    ) -> Outcome<()> {
        table.expect(words.len() as u64 / 2);
        table.reset(context, words.len() as u64 / 2, 0)?;
        words.chunks(2 * context.tuning.batch).try_for_each(|words| {
            table.insert(context, &Keys::<W, 2>::fixed(words), &mut self.numbers, &mut self.hashes)
        })
    }

    /// Adds to `table` each pair that stands beside a flagged word, and replaces that word by
    /// `first` plus the pair's number. Stops with `Outgrown` if the quota has no room for them.
    pub(crate) fn replace_flagged(
        &mut self,
        context: &Context,
        table: &mut KeyTable<W>,
        (words, pairs): (&mut [W], &[[W; 2]]),
        first: W,
    ) -> Outcome<()> {
        let mut count = 0;
        for (word, &pair) in words.iter().zip(pairs) {
            self.keys[count] = pair;
            count += usize::from(word.is_flagged());
        }
        if count == 0 {
            return Ok(());
        }
        let keys: Keys<W, 2> = Keys::fixed(self.keys[..count].as_flattened());
        table.insert(context, &keys, &mut self.numbers, &mut self.hashes)?;
        context.check_width::<W>(first.unflagged().get() + table.len() as u64)?;
        let mut next = 0;
        for word in words {
            let is_flagged = word.is_flagged();
            *word = select(is_flagged, first + self.numbers[next], *word);
            next += usize::from(is_flagged);
        }
        Ok(())
    }
}
