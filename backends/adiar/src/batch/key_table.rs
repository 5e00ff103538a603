//! A hash table that numbers distinct keys in the order of their first occurrence.

use std::hint::select_unpredictable;

use bytemuck::cast_slice;

use super::vector::starts_alike;
use super::{Context, FAN_OUT, Word, prefetch};
use crate::error::Outcome;
use crate::memory::Array;

/// As a key length: keys are sets of any size, with the last member of each flagged.
pub(crate) const SETS: usize = 0;

const MULTIPLIERS: [u64; 4] =
    [0x9E37_79B9_7F4A_7C15, 0xC2B2_AE3D_27D4_EB4F, 0xD6E8_FEB8_6659_FD93, 0xA076_1D64_78BD_642F];
/// Leaves some bits of each slot for the hash.
const MOST_BITS: u32 = 26;
/// A set of up to this many members is copied and compared as if it had exactly that many.
const SHORT_SET: usize = 16;
/// Tables of more bits than this do not fit the second cache.
const CACHED_BITS: u32 = 15;

/// Its arrays are kept from level to level. A key has `N` words.
pub(crate) struct KeyTable<W> {
    /// Zero, or a key's number plus one in the low `bits` bits, under more bits of its hash.
    slots: Array<u32>,
    bits: u32,
    keys: Array<W>,
    words: usize,
    /// For sets: where each starts in `keys`.
    starts: Array<u32>,
    count: usize,
    /// Varies the hash, so that the keys of one part of a split spread out again.
    seed: u64,
    /// For each key of the batch in hand: its hash and, for sets, where it ends.
    hashes: Vec<u32>,
    ends: Vec<u32>,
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
            seed: 0,
            hashes: Vec::new(),
            ends: Vec::new(),
        }
    }

    /// Empties the table, and sizes it for about as many keys as it held, but at most `most`.
    pub(super) fn reset(&mut self, context: &Context, most: u64, depth: u64) -> Outcome<()> {
        let expected: usize = most.min(self.count as u64) as usize;
        self.bits = (expected * 7 / 2).max(16).next_power_of_two().ilog2();
        self.bits = self.bits.min(Self::most_bits(context));
        (self.words, self.count) = (0, 0);
        self.seed = depth.wrapping_mul(MULTIPLIERS[3]) << 1;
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
        batch: &[W],
    ) -> Outcome<bool> {
        let keys: usize = batch.len().checked_div(N).unwrap_or(batch.len());
        let (count, words) = (self.count + keys, self.words + batch.len() + SHORT_SET);
        let bits: u32 = (2 * count).next_power_of_two().ilog2();
        if self.count > 0
            && (bits > Self::most_bits(context) || words * size_of::<W>() > context.quota)
        {
            return Ok(false);
        }
        self.keys.reserve(words, self.words)?;
        if N == SETS {
            self.starts.reserve(count, self.count)?;
        }
        if bits > self.bits {
            self.bits = bits;
            self.slots.zero(1 << bits)?;
            self.rehash::<N>();
        }
        Ok(true)
    }

    fn rehash<const N: usize>(&mut self) {
        let mut number: u32 = 0;
        let mut start: usize = 0;
        while start < self.words {
            let next: usize = number as usize + 256;
            let end: usize = match N {
                _ if next >= self.count => self.words,
                SETS => self.starts[next] as usize,
                _ => next * N,
            };
            let batch: &[W] = &self.keys[start..end];
            let count: usize = hash::<W, N>(batch, self.seed, &mut self.hashes, &mut self.ends);
            for &hash in &self.hashes[..count] {
                let mut slot: usize = (hash >> (32 - self.bits)) as usize;
                while self.slots[slot] != 0 {
                    slot = (slot + 1) & ((1 << self.bits) - 1);
                }
                number += 1;
                self.slots[slot] = hash << self.bits | number;
            }
            start = end;
        }
    }

    /// Writes `first` plus the number of each key to `numbers`, and returns how many keys there are.
    ///
    /// If `ADD`, a new key is added, for which room must have been reserved. Otherwise it gets the
    /// flag, and the part of a split that it belongs to.
    pub(super) fn number<const N: usize, const ADD: bool>(
        &mut self,
        batch: &[W],
        first: u64,
        numbers: &mut [W],
    ) -> usize {
        let total: usize = hash::<W, N>(batch, self.seed, &mut self.hashes, &mut self.ends);
        let (bits, mask) = (self.bits, (1u32 << self.bits) - 1);
        let (slots, keys, starts) = (&mut *self.slots, &mut *self.keys, &mut *self.starts);
        let (mut count, mut words) = (self.count, self.words);
        let hashes: &[u32] = &self.hashes[..total];
        if bits > CACHED_BITS {
            // Each of these loops has many cache misses under way at once.
            let home = |hash: &u32| (hash >> (32 - bits)) as usize;
            hashes.iter().for_each(|hash| prefetch(slots, home(hash)));
            for hash in hashes {
                let entry: u32 = slots[home(hash)] ^ hash << bits;
                let known =
                    select_unpredictable(entry <= mask, entry.saturating_sub(1), 0) as usize;
                let at: usize = if N == SETS {
                    starts.get(known).map_or(0, |&at| at as usize)
                } else {
                    known * N
                };
                prefetch(keys, at);
            }
        }
        let mut start: usize = 0;
        for (index, number) in numbers[..total].iter_mut().enumerate() {
            let end: usize = if N == SETS { self.ends[index] as usize } else { start + N };
            let key: &[W] = &batch[start..end];
            let short: Option<&[W; SHORT_SET]> =
                batch[start..].first_chunk().filter(|_| N == SETS && key.len() <= SHORT_SET);
            let hash: u32 = hashes[index];
            let mut slot: usize = (hash >> (32 - bits)) as usize;
            start = end;
            *number = loop {
                let entry: u32 = slots[slot];
                if entry == 0 {
                    if !ADD {
                        let part: u32 = hash.wrapping_mul(MULTIPLIERS[0] as u32) >> 16;
                        break W::FLAG | W::from(part % FAN_OUT as u32);
                    }
                    if N == SETS {
                        starts[count] = words as u32;
                    }
                    match short {
                        Some(short) => keys[words..words + SHORT_SET].copy_from_slice(short),
                        None => keys[words..words + key.len()].copy_from_slice(key),
                    }
                    words += key.len();
                    count += 1;
                    slots[slot] = hash << bits | count as u32;
                    break W::of(first + count as u64 - 1);
                }
                if entry & !mask == hash << bits {
                    let known: usize = (entry & mask) as usize - 1;
                    let at: usize = if N == SETS { starts[known] as usize } else { known * N };
                    // The flag on a set's last member makes this compare the lengths too.
                    let same: bool = match (short, keys[at..].first_chunk::<SHORT_SET>()) {
                        (Some(a), Some(b)) if size_of::<W>() == size_of::<u32>() => {
                            let [a, b] = [a, b].map(|set| &cast_slice(set).as_chunks().0[0]);
                            starts_alike(a, b, key.len())
                        }
                        _ => keys.get(at..at + key.len()) == Some(key),
                    };
                    if same {
                        break W::of(first + known as u64);
                    }
                }
                slot = (slot + 1) & mask as usize;
            };
        }
        (self.count, self.words) = (count, words);
        total
    }

    /// Where a key of the last batch lies in it.
    #[inline]
    pub(super) fn bounds<const N: usize>(&self, index: usize) -> std::ops::Range<usize> {
        match (N, index) {
            (SETS, 0) => 0..self.ends[0] as usize,
            (SETS, _) => self.ends[index - 1] as usize..self.ends[index] as usize,
            _ => index * N..index * N + N,
        }
    }
}

/// Hashes each key of a batch, with no branch that depends on the data, and counts them.
#[inline(always)]
fn hash<W: Word, const N: usize>(
    batch: &[W],
    seed: u64,
    hashes: &mut Vec<u32>,
    ends: &mut Vec<u32>,
) -> usize {
    if hashes.len() < batch.len() {
        hashes.resize(batch.len(), 0);
        ends.resize(batch.len(), 0);
    }
    if N != SETS {
        for (key, hash) in batch.chunks_exact(N).zip(hashes) {
            let terms = key.iter().zip(MULTIPLIERS).map(|(w, m)| w.get().wrapping_mul(m ^ seed));
            let sum: u64 = terms.fold(0, u64::wrapping_add);
            *hash = ((sum ^ sum >> 32).wrapping_mul(MULTIPLIERS[2]) >> 32) as u32;
        }
        return batch.len() / N.max(1);
    }
    let (mut count, mut sum) = (0, 0u32);
    for (word, end) in batch.iter().zip(1..) {
        let mixed: u64 = word.get().wrapping_mul(MULTIPLIERS[0] ^ seed);
        sum = sum.wrapping_add(((mixed ^ mixed >> 32).wrapping_mul(MULTIPLIERS[1]) >> 32) as u32);
        (hashes[count], ends[count]) = (sum, end);
        count += usize::from(word.is_flagged());
        sum = select_unpredictable(word.is_flagged(), 0, sum);
    }
    count
}
