//! A hash table that numbers distinct keys in the order of their first occurrence.

use std::ops::Range;

use bytemuck::cast_slice;

use super::keys::{Hasher, SHORT_SET};
use super::vector::starts_alike;
use super::{Context, FAN_OUT, Keys, SETS, Vectors, Word, prefetch};
use crate::error::Outcome;
use crate::memory::Array;

/// Leaves some bits of each slot for the hash.
const MOST_BITS: u32 = 26;
/// How many keys ahead a slot is loaded.
const AHEAD: usize = 12;

/// Its arrays are kept from level to level. A key has `N` words.
pub(crate) struct KeyTable<W> {
    /// Zero, or a key's number plus one in the low `bits` bits, under more bits of its hash.
    slots: Array<u32>,
    bits: u32,
    keys: Array<W>,
    words: usize,
    /// For sets: where each starts in `keys`, and where the last ends.
    starts: Array<u32>,
    count: usize,
    hasher: (u64, Hasher),
    /// Of the batch in hand.
    hashes: Vec<u32>,
}

impl<W: Word> KeyTable<W> {
    pub(crate) fn new(context: &Context) -> Self {
        Self {
            slots: Array::empty(context.store),
            bits: 0,
            keys: Array::empty(context.store),
            words: 0,
            starts: Array::empty(context.store),
            count: 0,
            hasher: (0, Hasher::new(0)),
            hashes: Vec::new(),
        }
    }

    /// Empties the table, and sizes it for about as many keys as it held, but at most `most`.
    pub(super) fn reset(&mut self, context: &Context, most: u64, seed: u64) -> Outcome<()> {
        let expected: usize = most.min(self.count as u64) as usize;
        self.bits = (expected * 3).max(16).next_power_of_two().ilog2();
        self.bits = self.bits.min(Self::most_bits(context));
        (self.words, self.count) = (0, 0);
        if seed != self.hasher.0 {
            self.hasher = (seed, Hasher::new(seed));
        }
        self.slots.zero(1 << self.bits)
    }

    /// Gives the memory back until the table is used again.
    pub(crate) fn release(&mut self) {
        self.slots.release();
        self.keys.release();
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(super) fn keys(&self) -> &[W] {
        &self.keys[..self.words]
    }

    fn most_bits(context: &Context) -> u32 {
        (context.quota / size_of::<u32>()).ilog2().min(MOST_BITS)
    }

    /// Makes room for a batch, and returns whether the quota allows that. An empty table takes any.
    pub(super) fn reserve<const N: usize>(
        &mut self,
        context: &Context,
        batch: &Keys<W, N>,
    ) -> Outcome<bool> {
        let count: usize = self.count + batch.len() + 1;
        let words: usize = self.words + batch.word_count() + 2 * SHORT_SET;
        let mut bits: u32 = (2 * count).next_power_of_two().ilog2();
        if self.count > 0 {
            // Crowding the largest table costs less than a split does.
            bits = bits.min(Self::most_bits(context)).max(self.bits);
            if count > 3 << bits >> 2 || words * size_of::<W>() > context.quota {
                return Ok(false);
            }
        }
        self.keys.reserve(words, self.words)?;
        if N == SETS {
            self.starts.reserve(count + 1, (self.count + 1).min(self.starts.len()))?;
            self.starts[0] = 0;
        }
        if bits > self.bits {
            self.bits = bits;
            self.slots.zero(1 << bits)?;
            Vectors::with(
                #[inline(always)]
                |_| self.rehash::<N>(),
            );
        }
        Ok(true)
    }

    #[inline(always)]
    fn rehash<const N: usize>(&mut self) {
        let keys: Keys<W, N> = match N {
            SETS => Keys::bounded(&self.keys, &self.starts[..=self.count]),
            _ => Keys::fixed(&self.keys[..self.words]),
        };
        for index in 0..self.count {
            let hash: u32 = self.hasher.1.hash(&keys, index);
            let mut slot: usize = (hash >> (32 - self.bits)) as usize;
            while self.slots[slot] != 0 {
                slot = (slot + 1) & ((1 << self.bits) - 1);
            }
            self.slots[slot] = hash << self.bits | (index as u32 + 1);
        }
    }

    /// Writes `first` plus the number of each key to `numbers`.
    ///
    /// If `ADD`, a new key is added, for which room must have been reserved. Otherwise it gets the
    /// flag, and the part of a split that it belongs to.
    pub(super) fn number<const N: usize, const ADD: bool>(
        &mut self,
        batch: &Keys<W, N>,
        first: u64,
        numbers: &mut [W],
    ) {
        if self.hashes.len() < batch.len() + AHEAD {
            self.hashes.resize(batch.len() + AHEAD, 0);
        }
        let numbers: &mut [W] = &mut numbers[..batch.len()];
        Vectors::with(
            #[inline(always)]
            |_| self.probe::<N, ADD>(batch, first, numbers),
        );
    }

    #[inline(always)]
    fn probe<const N: usize, const ADD: bool>(
        &mut self,
        batch: &Keys<W, N>,
        first: u64,
        numbers: &mut [W],
    ) {
        let (bits, mask) = (self.bits, (1u32 << self.bits) - 1);
        let (slots, keys, starts) =
            (&mut self.slots[..=mask as usize], &mut *self.keys, &mut *self.starts);
        let home = |hash: u32| (hash >> (32 - bits)) as usize;
        let hashes: &mut [u32] = &mut self.hashes[..numbers.len() + AHEAD];
        for (index, hash) in hashes[..numbers.len()].iter_mut().enumerate() {
            *hash = self.hasher.1.hash(batch, index);
        }
        hashes[..AHEAD].iter().for_each(|&hash| prefetch(slots, home(hash)));
        let (mut count, mut words) = (self.count, self.words);
        for (index, (number, window)) in
            numbers.iter_mut().zip(hashes.windows(AHEAD + 1)).enumerate()
        {
            prefetch(slots, home(window[AHEAD]));
            let (hash, range): (u32, Range<usize>) = (window[0], batch.range(index));
            let (key, len) = (&batch.words[range.start..], range.len());
            let mut slot: usize = home(hash);
            *number = loop {
                let entry: u32 = slots[slot];
                if entry == 0 && !ADD {
                    break W::FLAG
                        | W::from((hash.wrapping_mul(hash >> 16 | 1) >> 12) % FAN_OUT as u32);
                }
                if entry == 0 {
                    match key.first_chunk::<SHORT_SET>().filter(|_| N == SETS && len <= SHORT_SET) {
                        Some(short) => keys[words..words + SHORT_SET].copy_from_slice(short),
                        None => keys[words..words + len].copy_from_slice(&key[..len]),
                    }
                    (count, words) = (count + 1, words + len);
                    slots[slot] = hash << bits | count as u32;
                    if N == SETS {
                        starts[count] = words as u32;
                    }
                    break W::of(first + count as u64 - 1);
                }
                if entry & !mask == hash << bits {
                    let known: usize = (entry & mask) as usize - 1;
                    let at: usize = if N == SETS { starts[known] as usize } else { known * N };
                    if is_alike::<W, N>(&keys[at..], key, len) {
                        break W::of(first + known as u64);
                    }
                }
                slot = (slot + 1) & mask as usize;
            };
        }
        (self.count, self.words) = (count, words);
    }
}

/// Whether both start with the same key. The flag on a set's last member compares the lengths too.
#[inline(always)]
fn is_alike<W: Word, const N: usize>(known: &[W], key: &[W], len: usize) -> bool {
    match (known.first_chunk::<SHORT_SET>(), key.first_chunk::<SHORT_SET>()) {
        _ if N != SETS => {
            known[..N].iter().zip(&key[..N]).fold(true, |same, (a, b)| same & (a == b))
        }
        (Some(a), Some(b)) if len <= SHORT_SET && size_of::<W>() == size_of::<u32>() => {
            starts_alike(&cast_slice(a).as_chunks().0[0], &cast_slice(b).as_chunks().0[0], len)
        }
        _ => known.get(..len) == Some(&key[..len]),
    }
}
