//! Finds a batch of keys in a [`KeyTable`](super::KeyTable), and adds the new ones.
//!
//! Whether a key is new cannot be predicted, so no branch depends on it. A first pass trusts the
//! bits of the hash in each slot. A second copies the new keys, and a third compares the others in
//! full. If a guess was wrong, which is rare, all that came after it is undone. So the numbers
//! never depend on the table's size.
//!
//! The larger the table, the fewer bits of the hash are in a slot, and the more guesses are wrong.
//! So in a large table the first pass only reads, and the keys that it has not found are added last.

use std::hint::select_unpredictable;

use super::keys::SHORT_SET;
use super::{FAN_OUT, IndexWord, Keys, LANES, SETS, Vectors, positions};
use crate::memory::prefetch;

/// Slots that are searched and changed as one vector. They fill from the front.
pub(super) type Bucket = [u32; LANES];

/// How many keys ahead a bucket is loaded.
pub(super) const AHEAD: usize = 32;
/// The most keys that go through the passes together: one for each bit of a word.
pub(super) const GROUP: usize = u64::BITS as usize;

/// A batch, and the parts of the table.
pub(super) struct Probe<'a, W, const N: usize> {
    pub(super) vectors: Vectors,
    pub(super) batch: Keys<'a, W, N>,
    /// Followed by at least [`AHEAD`] more.
    pub(super) hashes: &'a [u32],
    pub(super) first: W,
    pub(super) buckets: &'a mut [Bucket],
    pub(super) bits: u32,
    /// Whether the first pass adds keys, or only reads.
    pub(super) adds_on_a_guess: bool,
    pub(super) keys: &'a mut [W],
    pub(super) words: usize,
    pub(super) starts: &'a mut [u32],
    pub(super) count: usize,
}

/// The first bucket to look in, in a table of `2^bits` slots.
#[inline(always)]
pub(super) fn home(hash: u32, bits: u32) -> usize {
    (hash >> (32 + LANES.ilog2() - bits)) as usize
}

impl<W: IndexWord, const N: usize> Probe<'_, W, N> {
    #[inline(always)]
    pub(super) fn number<const ADD: bool>(&mut self, numbers: &mut [W]) {
        self.hashes[..AHEAD].iter().for_each(|&hash| prefetch(self.buckets, home(hash, self.bits)));
        let mut start: usize = 0;
        while start < numbers.len() {
            let end = numbers.len().min(start + GROUP);
            if ADD && self.adds_on_a_guess {
                start += self.guess_and_add(start, &mut numbers[start..end]);
            } else {
                self.find_and_add::<ADD>(start, &mut numbers[start..end]);
                start = end;
            }
        }
    }

    /// Numbers the keys from `start` up to and including the first mistake, and counts them.
    #[inline(always)]
    fn guess_and_add(&mut self, start: usize, numbers: &mut [W]) -> usize {
        let new = self.guess::<true>(start, numbers);
        let known = self.prefetch_known(new, numbers);
        positions(new).for_each(|at| self.add(start + at));
        for at in positions(known) {
            if !self.is_at(start + at, self.index(numbers[at])) {
                self.undo(start + at, new >> at);
                numbers[at] = self.search::<true>(start + at);
                return at + 1;
            }
        }
        numbers.len()
    }

    /// Numbers the keys from `start` on. A mistake costs only its own search.
    #[inline(always)]
    fn find_and_add<const ADD: bool>(&mut self, start: usize, numbers: &mut [W]) {
        let new = self.guess::<false>(start, numbers);
        let mut unknown = if ADD { new } else { 0 };
        for at in positions(self.prefetch_known(new, numbers)) {
            unknown |= u64::from(!self.is_at(start + at, self.index(numbers[at]))) << at;
        }
        for at in positions(new & !unknown) {
            numbers[at] = part(self.hashes[start + at]);
        }
        for at in positions(unknown) {
            numbers[at] = self.search::<ADD>(start + at);
        }
    }

    /// Returns the set of the `numbers` that are not `new`, and starts to load their keys.
    #[inline(always)]
    fn prefetch_known(&self, new: u64, numbers: &[W]) -> u64 {
        let known = !new & u64::MAX >> (GROUP - numbers.len());
        // A set is two loads away from its number. In a loop of their own, those loads overlap.
        for at in positions(known).filter(|_| N == SETS) {
            let words = self.starts[self.index(numbers[at])] as usize;
            prefetch(self.keys, words);
            prefetch(self.keys, words + SHORT_SET - 1);
        }
        known
    }

    /// The place in the table of the key that has `number`.
    #[inline(always)]
    fn index(&self, number: W) -> usize {
        (number - self.first).get() as usize
    }

    /// Numbers keys by their hashes alone, and returns the set of those that are certainly new.
    #[inline(always)]
    fn guess<const ADD: bool>(&mut self, start: usize, numbers: &mut [W]) -> u64 {
        let (bits, mask) = (self.bits, (1u32 << self.bits) - 1);
        let (mut count, mut new) = (self.count as u32, 0u64);
        let windows = self.hashes[start..].windows(AHEAD + 1);
        for (at, (number, window)) in numbers.iter_mut().zip(windows).enumerate() {
            prefetch(self.buckets, home(window[AHEAD], bits));
            let (mut place, tag) = (home(window[0], bits), window[0] << bits);
            let lane = loop {
                match self.vectors.candidates(&self.buckets[place], tag, mask) {
                    0 => place = self.after(place),
                    lanes => break lanes.trailing_zeros() as usize,
                }
            };
            let bucket = &mut self.buckets[place];
            let is_new = bucket[lane] == 0;
            count += u32::from(is_new);
            let slot = select_unpredictable(is_new, tag | count, bucket[lane]);
            if ADD {
                self.vectors.set(bucket, lane, slot);
            }
            // Unless `ADD`, a new key's count may wrap around, but then its number is not used.
            *number = W::of((self.first.get() + u64::from(slot & mask)).wrapping_sub(1));
            new |= u64::from(is_new) << at;
        }
        new
    }

    /// Removes the keys that were added last: those of the set `new`, counted from `start`. It is
    /// rare, but a call would keep the probe's fields out of the registers.
    #[inline(always)]
    fn undo(&mut self, start: usize, new: u64) {
        self.count -= new.count_ones() as usize;
        self.words = if N == SETS { self.starts[self.count] as usize } else { self.count * N };
        for (at, number) in positions(new).zip(self.count as u32 + 1..) {
            let hash = self.hashes[start + at];
            let (mut place, slot) = (home(hash, self.bits), hash << self.bits | number);
            while !self.buckets[place].contains(&slot) {
                place = self.after(place);
            }
            self.buckets[place] = self.buckets[place].map(|old| if old == slot { 0 } else { old });
        }
    }

    #[inline(always)]
    fn after(&self, place: usize) -> usize {
        (place + 1) & (self.buckets.len() - 1)
    }

    /// Numbers one key with no guess.
    #[inline(always)]
    fn search<const ADD: bool>(&mut self, index: usize) -> W {
        let (hash, mask) = (self.hashes[index], (1u32 << self.bits) - 1);
        let (mut at, tag) = (home(hash, self.bits), hash << self.bits);
        loop {
            let lanes = self.vectors.candidates(&self.buckets[at], tag, mask);
            for lane in positions(lanes.into()) {
                let known: usize = match self.buckets[at][lane] {
                    0 if !ADD => return part(hash),
                    0 => {
                        self.add(index);
                        self.buckets[at][lane] = tag | self.count as u32;
                        self.count - 1
                    }
                    slot if self.is_at(index, (slot & mask) as usize - 1) => {
                        (slot & mask) as usize - 1
                    }
                    _ => continue,
                };
                return W::of(self.first.get() + known as u64);
            }
            at = self.after(at);
        }
    }

    /// Copies a key of the batch to the end of the known ones.
    #[inline(always)]
    fn add(&mut self, index: usize) {
        let range = self.batch.range(index);
        let (key, len, words) = (&self.batch.words[range.start..], range.len(), self.words);
        match key.first_chunk::<SHORT_SET>().filter(|_| N == SETS && len <= SHORT_SET) {
            Some(short) => self.keys[words..words + SHORT_SET].copy_from_slice(short),
            None if N == SETS => self.keys[words..words + len].copy_from_slice(&key[..len]),
            None => self.keys[words..][..N].copy_from_slice(&key[..N]),
        }
        (self.count, self.words) = (self.count + 1, words + if N == SETS { len } else { N });
        if N == SETS {
            self.starts[self.count] = self.words as u32;
        }
    }

    /// Whether a key of the batch is a known one. The flag on a set's last member compares the
    /// lengths.
    #[inline(always)]
    fn is_at(&self, index: usize, known: usize) -> bool {
        let range = self.batch.range(index);
        let (key, len) = (&self.batch.words[range.start..], range.len());
        let known = &self.keys[if N == SETS { self.starts[known] as usize } else { known * N }..];
        match (known.first_chunk::<SHORT_SET>(), key.first_chunk::<SHORT_SET>()) {
            _ if N != SETS => {
                known[..N].iter().zip(&key[..N]).fold(true, |same, (a, b)| same & (a == b))
            }
            (Some(a), Some(b)) if len <= SHORT_SET => {
                let same = [self.vectors.same(a, b), self.vectors.same(&a[LANES..], &b[LANES..])];
                u16::from_le_bytes(same).trailing_ones() as usize >= len
            }
            _ => known.get(..len) == Some(&key[..len]),
        }
    }
}

/// The flag, and the part of a split that a key belongs to.
#[inline(always)]
fn part<W: IndexWord>(hash: u32) -> W {
    W::FLAG | W::from((hash.wrapping_mul(hash >> 16 | 1) >> 12) % FAN_OUT as u32)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    /// Hashes of few values fill the buckets, and make most guesses wrong.
    #[test]
    fn keys_are_numbered_in_order_however_their_hashes_collide() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for (hash_bits, vectors, adds_on_a_guess) in [0, 3, 7, 0xE000_0001, 0xF000_000F, u32::MAX]
            .into_iter()
            .flat_map(|bits| [(bits, Vectors::NONE), (bits, Vectors::with(|found| found))])
            .flat_map(|(bits, vectors)| [(bits, vectors, true), (bits, vectors, false)])
        {
            let keys: Vec<u32> = (0..1000).map(|_| random.random_range(0..180)).collect();
            let mut hashes: Vec<u32> =
                keys.iter().map(|key| key.wrapping_mul(0x9E37_79B9) & hash_bits).collect();
            hashes.extend([0; AHEAD]);
            let (mut buckets, mut known) = ([[0; LANES]; 32], [0; 256]);
            let mut probe = Probe::<u32, 1> {
                vectors,
                batch: Keys::fixed(&keys),
                hashes: &hashes,
                first: 5,
                buckets: &mut buckets,
                bits: 8,
                adds_on_a_guess,
                keys: &mut known,
                words: 0,
                starts: &mut [],
                count: 0,
            };
            let (mut numbers, mut again) = (vec![0; 1000], vec![0; 1000]);
            probe.number::<true>(&mut numbers);
            probe.number::<false>(&mut again);

            let mut distinct = Vec::new();
            for (key, &number) in keys.iter().zip(&numbers) {
                if !distinct.contains(key) {
                    distinct.push(*key);
                }
                assert_eq!(distinct[number as usize - 5], *key);
            }
            assert_eq!(probe.keys[..probe.words], distinct);
            assert_eq!(again, numbers);
        }
    }
}
