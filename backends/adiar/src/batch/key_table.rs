//! A hash table that numbers distinct keys in the order of their first occurrence.

use super::keys::{Hasher, SHORT_SET};
use super::probe::{AHEAD, GROUP, Probe, home};
use super::{Context, IndexWord, Keys, LANES, SETS, Vectors};
use crate::error::{Outcome, Stop};
use crate::memory::{Array, prefetch};

/// The most bits of a slot that hold a key's number. The others hold bits of its hash.
const MOST_BITS: u32 = 26;
/// With more bits for the number, so few are left for the hash that many guesses would be undone.
const MOST_BITS_FOR_GUESSING: u32 = 22;

/// The table keeps its arrays from level to level. In its methods, `N` is the words of a key.
pub(crate) struct KeyTable<W> {
    /// Zero, or a key's number plus one in the low `bits` bits, under more bits of its hash.
    slots: Array<u32>,
    bits: u32,
    keys: Array<W>,
    words: usize,
    /// For sets: where each starts in `keys`, and where the last ends.
    starts: Array<u32>,
    count: usize,
    /// The keys to size the table for at its next reset, if that is more than it holds.
    expected: u64,
    hasher: (u64, Hasher),
    /// The hashes of the current batch.
    hashes: Vec<u32>,
}

impl<W: IndexWord> KeyTable<W> {
    pub(crate) fn new(context: &Context) -> Self {
        Self {
            slots: Array::empty(context.store),
            bits: 0,
            keys: Array::empty(context.store),
            words: 0,
            starts: Array::empty(context.store),
            count: 0,
            expected: 0,
            hasher: (0, Hasher::new(0)),
            hashes: Vec::new(),
        }
    }

    /// Empties the table, and sizes it for about as many keys as it held, but at most `most`.
    pub(super) fn reset(&mut self, context: &Context, most: u64, seed: u64) -> Outcome<()> {
        let expected = most.min(std::mem::take(&mut self.expected).max(self.count as u64)) as usize;
        self.bits = (expected * 3).max(16).next_power_of_two().ilog2();
        self.bits = self.bits.min(Self::most_bits(context));
        (self.words, self.count) = (0, 0);
        if seed != self.hasher.0 {
            self.hasher = (seed, Hasher::new(seed));
        }
        self.slots.zero(1 << self.bits)
    }

    /// Sizes the table for so many `keys` at its next reset. After a split it holds only the last
    /// part's keys, which say too little about the next level.
    pub(super) fn expect(&mut self, keys: u64) {
        self.expected = keys;
    }

    /// Empties the table, and sizes it for about as many keys as it held.
    pub(crate) fn clear(&mut self, context: &Context) -> Outcome<()> {
        self.reset(context, u64::MAX, 0)
    }

    /// Gives the memory back until the table is used again.
    pub(crate) fn release(&mut self) {
        self.slots.release();
        self.keys.release();
    }

    pub(crate) fn len(&self) -> usize {
        self.count
    }

    pub(crate) fn keys(&self) -> &[W] {
        &self.keys[..self.words]
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.slots) + size_of_val(&*self.keys)
    }

    /// Adds a batch and writes the number of each key, or stops with `Outgrown` if the quota has no
    /// room for it. The caller lends the room for the `hashes`, so that an idle table holds none.
    pub(super) fn insert<const N: usize>(
        &mut self,
        context: &Context,
        batch: &Keys<W, N>,
        numbers: &mut [W],
        hashes: &mut Vec<u32>,
    ) -> Outcome<()> {
        if self.bits == 0 {
            self.reset(context, 0, 0)?;
        }
        if !self.reserve(context, batch)? {
            return Err(Stop::Outgrown);
        }
        std::mem::swap(&mut self.hashes, hashes);
        self.number::<N, true>(batch, 0, numbers);
        std::mem::swap(&mut self.hashes, hashes);
        Ok(())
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
        let count = self.count + batch.len() + 1;
        let words = self.words + batch.word_count() + 2 * SHORT_SET;
        let mut bits: u32 = (2 * count).next_power_of_two().ilog2();
        if self.count > 0 {
            // The largest table is filled to three quarters, since that costs less than a split.
            bits = bits.min(Self::most_bits(context)).max(self.bits);
            let most_bytes = context.with_spare_quota().quota;
            if count > 3 << bits >> 2 || words * size_of::<W>() > most_bytes {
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
                |vectors| self.rehash::<N>(vectors),
            );
        }
        Ok(true)
    }

    #[inline(always)]
    fn rehash<const N: usize>(&mut self, vectors: Vectors) {
        let keys: Keys<W, N> = match N {
            SETS => Keys::bounded(&self.keys, &self.starts[..=self.count]),
            _ => Keys::fixed(&self.keys[..self.words]),
        };
        let bits = self.bits;
        let buckets = self.slots[..1 << bits].as_chunks_mut().0;
        let mut hashes: [u32; GROUP] = [0; GROUP];
        for start in (0..self.count).step_by(GROUP) {
            let group = start..self.count.min(start + GROUP);
            for (hash, index) in hashes.iter_mut().zip(group.clone()) {
                *hash = self.hasher.1.hash(&keys, index);
                prefetch(buckets, home(*hash, bits));
            }
            for (&hash, index) in hashes.iter().zip(group) {
                let mut at = home(hash, bits);
                while buckets[at][LANES - 1] != 0 {
                    at = (at + 1) % buckets.len();
                }
                let lane = vectors.candidates(&buckets[at], 0, 0).trailing_zeros();
                vectors.set(&mut buckets[at], lane as usize, hash << bits | (index as u32 + 1));
            }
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
        let len = batch.len();
        if self.hashes.len() < len + AHEAD {
            self.hashes.resize(len + AHEAD, 0);
        }
        Vectors::with(
            #[inline(always)]
            |vectors| {
                self.hasher.1.hash_all(batch, &mut self.hashes[..len]);
                let mut probe: Probe<W, N> = Probe {
                    vectors,
                    batch: *batch,
                    hashes: &self.hashes,
                    first: W::of(first),
                    buckets: self.slots[..1 << self.bits].as_chunks_mut().0,
                    bits: self.bits,
                    adds_on_a_guess: self.bits <= MOST_BITS_FOR_GUESSING,
                    keys: &mut self.keys,
                    words: self.words,
                    starts: &mut self.starts,
                    count: self.count,
                };
                probe.number::<ADD>(&mut numbers[..len]);
                (self.count, self.words) = (probe.count, probe.words);
            },
        );
    }
}
