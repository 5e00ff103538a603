//! Numbers distinct pairs of 32-bit words in RAM, when it is known how many there can be at most.
//!
//! With that bound the table never has to grow, and a slot needs to hold only a number. All pairs
//! of a batch go through one round together, in loops that have no unpredictable branch. A pair
//! takes its slot if that is free, and is then compared with the slot's owner. The few that differ
//! from it go through another round, with another hash function.

use std::hint::select_unpredictable as select;

use super::{Context, LANES, Vectors};
use crate::error::{Outcome, Stop};
use crate::memory::{Array, prefetch};

pub(crate) type Pair = [u32; 2];

/// The pairs of a full batch. All that a batch needs stays in the processor's first cache.
pub(crate) const PAIRS: usize = 512;
/// In place of a number, this asks for the number of the pair at the same position.
pub(crate) const WANTED: u32 = u32::MAX;

/// Positions in a batch. A vector may be written past the last one.
pub(crate) type Positions = [u32; PAIRS + LANES];

/// Marks the value of a slot that has just been taken.
const NEW: u32 = 1 << 31;

pub(crate) struct PairTable {
    /// `base` plus the number of the slot's owner. Any smaller value marks a free slot, so raising
    /// `base` empties the table.
    slots: Array<u32>,
    base: u32,
    /// The slots that are in use, and those that have been initialised.
    size: usize,
    initialised: usize,
    /// The distinct pairs, in the order of their numbers.
    pairs: Array<Pair>,
    len: usize,
    batch: Box<Batch>,
}

struct Batch {
    /// The positions of the pairs that are still to be numbered, and the slot of each.
    open: Positions,
    slots: [u32; PAIRS],
    /// The positions of the pairs that have taken a free slot.
    new: Positions,
    /// The positions of the others, and the value in the slot of each.
    old: Positions,
    owners: Positions,
}

impl PairTable {
    pub(crate) fn new(context: &Context) -> Self {
        let (slots, pairs) = (Array::empty(context.store), Array::empty(context.store));
        let [open, new, old, owners] = [[0; PAIRS + LANES]; 4];
        let batch = Batch { open, slots: [0; PAIRS], new, old, owners };
        Self { slots, base: 1, size: 0, initialised: 0, pairs, len: 0, batch: Box::new(batch) }
    }

    /// Empties the table, and gives it so many `slots`, or as many as the quota allows.
    pub(crate) fn reset(&mut self, context: &Context, slots: usize) -> Outcome<()> {
        self.size = (slots + 4 * LANES).min(context.quota / size_of::<u32>());
        self.base += std::mem::take(&mut self.len) as u32;
        if self.size > self.slots.len() || self.base > NEW / 4 {
            (self.base, self.initialised) = (1, 0);
            self.slots.reserve(self.size, 0)?;
        }
        if self.size > self.initialised {
            self.slots[self.initialised..self.size].fill(0);
            self.initialised = self.size;
        }
        Ok(())
    }

    pub(crate) fn pairs(&self) -> &[Pair] {
        &self.pairs[..self.len]
    }

    /// Exchanges the array of the distinct pairs for `other`, and returns how many there are. The
    /// table must be reset before it is used again.
    pub(crate) fn swap_pairs(&mut self, other: &mut Array<Pair>) -> usize {
        std::mem::swap(&mut self.pairs, other);
        self.len
    }

    /// Replaces each [`WANTED`] among the first `len` of `numbers` by `first` plus the number of the
    /// pair beside it. No pair may be two zeros. Gives up if the table has become too full.
    pub(crate) fn number(
        &mut self,
        context: &Context,
        (pairs, len): (&[Pair; PAIRS], usize),
        first: u32,
        numbers: &mut [u32; PAIRS],
    ) -> Outcome<()> {
        let mut open = positions_of(WANTED, numbers, len, &mut self.batch.open);
        let most = self.len + open;
        if most > self.size / 4 * 3 || most * size_of::<Pair>() > context.quota {
            return Err(Stop::Outgrown);
        }
        self.pairs.reserve(most.next_multiple_of(LANES), self.len)?;
        let mut factor: u64 = 0x9E37_79B9_7F4A_7C15;
        while open > 0 {
            open = self.round(pairs, (open, factor), first, numbers);
            factor = (factor ^ factor >> 29).wrapping_mul(0xD6E8_FEB8_6659_FD93) | 1;
        }
        Ok(())
    }

    /// Tries one slot for each of so many `open` pairs, and returns how many are still open.
    #[inline(always)]
    fn round(
        &mut self,
        pairs: &[Pair; PAIRS],
        (open, factor): (usize, u64),
        first: u32,
        numbers: &mut [u32; PAIRS],
    ) -> usize {
        let (table, batch) = (&mut self.slots[..self.size], &mut *self.batch);
        let pair = |at: u32| bytemuck::cast::<Pair, u64>(pairs[at as usize % PAIRS]);
        for (slot, &at) in batch.slots.iter_mut().zip(&batch.open[..open]) {
            *slot = (((pair(at).wrapping_mul(factor) >> 32) * table.len() as u64) >> 32) as u32;
            prefetch(table, *slot as usize);
        }
        claim(table, &mut batch.slots[..open], self.base, self.base + self.len as u32);
        let new = Vectors::with(
            #[inline(always)]
            |vectors| batch.separate(vectors, open),
        );
        let distinct: &mut [Pair] = &mut self.pairs;
        let places = distinct[self.len..].iter_mut().zip(first + self.len as u32..);
        for (&at, (place, number)) in batch.new[..new].iter().zip(places) {
            (*place, numbers[at as usize % PAIRS]) = (pairs[at as usize % PAIRS], number);
        }
        self.len += new;
        let (base, mut still_open) = (self.base, 0);
        for (&at, &owner) in batch.old[..open - new].iter().zip(&batch.owners) {
            numbers[at as usize % PAIRS] = first + (owner - base);
            batch.open[still_open % PAIRS] = at;
            let owner = bytemuck::cast::<Pair, u64>(distinct[(owner - base) as usize]);
            still_open += usize::from(owner != pair(at));
        }
        still_open
    }
}

impl Batch {
    /// Splits the first `open` positions into the new and the old ones, and counts the new.
    #[inline(always)]
    fn separate(&mut self, vectors: Vectors, open: usize) -> usize {
        // The lanes past the end count as old, and come after the real ones.
        self.slots[open..open.next_multiple_of(LANES)].fill(0);
        let values = &self.slots.as_chunks::<LANES>().0[..open.div_ceil(LANES)];
        let (mut new, mut old) = (0, 0);
        for (&values, &positions) in values.iter().zip(self.open.as_chunks().0) {
            let is_new = vectors.same(&values.map(|value| value & NEW), &[NEW; LANES]);
            vectors.pack(positions, is_new, &mut self.new[new..]);
            vectors.pack(positions, !is_new, &mut self.old[old..]);
            vectors.pack(values, !is_new, &mut self.owners[old..]);
            new += is_new.count_ones() as usize;
            old += is_new.count_zeros() as usize;
        }
        new
    }
}

/// Gives the free ones among `slots` the values from `next` on. Each of `slots` is replaced by the
/// value in it, with [`NEW`] if it was free, which it is if its value is below `base`.
#[inline(always)]
fn claim(table: &mut [u32], slots: &mut [u32], base: u32, next: u32) {
    let mut next = next | NEW;
    for slot in slots {
        let value = &mut table[*slot as usize];
        let is_free = *value < base;
        *slot = select(is_free, next, *value);
        *value = *slot & !NEW;
        next += u32::from(is_free);
    }
}

/// Lists the positions at which the first `len` of `words` have `value`, and counts them.
#[inline(always)]
pub(crate) fn positions_of(
    value: u32,
    words: &[u32; PAIRS],
    len: usize,
    positions: &mut Positions,
) -> usize {
    Vectors::with(
        #[inline(always)]
        |vectors| {
            let (mut count, mut lanes) = (0, [0, 1, 2, 3, 4, 5, 6, 7]);
            for words in &words.as_chunks::<LANES>().0[..len.div_ceil(LANES)] {
                let found = vectors.same(words, &[value; LANES]);
                vectors.pack(lanes, found, &mut positions[count..]);
                count += found.count_ones() as usize;
                lanes = lanes.map(|lane: u32| lane + LANES as u32);
            }
            // The last vector may reach past the end.
            while count > 0 && positions[count - 1] as usize >= len {
                count -= 1;
            }
            count
        },
    )
}
