//! A batch of keys, and their hashes.

use std::ops::Range;

use super::IndexWord;

/// As a key length: keys are sets of any size, with the last member of each flagged.
pub(crate) const SETS: usize = 0;
/// A set of up to this many members is hashed, copied and compared as if it had exactly that many.
pub(super) const SHORT_SET: usize = 16;

const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// Keys of `N` words each.
#[derive(Clone, Copy)]
pub(crate) struct Keys<'a, W, const N: usize> {
    /// Sets are followed by at least [`SHORT_SET`] more words.
    pub(super) words: &'a [W],
    /// For sets: where each starts and ends, ascending.
    starts: &'a [u32],
    ends: &'a [u32],
}

impl<'a, W: IndexWord, const N: usize> Keys<'a, W, N> {
    pub(crate) fn fixed(words: &'a [W]) -> Self {
        Self::spaced(words, &[], &[])
    }

    /// Sets that each end where the next starts.
    pub(super) fn bounded(words: &'a [W], bounds: &'a [u32]) -> Self {
        Self::spaced(words, bounds, &bounds[1..])
    }

    pub(crate) fn spaced(words: &'a [W], starts: &'a [u32], ends: &'a [u32]) -> Self {
        Self { words, starts: &starts[..ends.len()], ends }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.words.len().checked_div(N).unwrap_or(self.ends.len())
    }

    #[inline(always)]
    pub(super) fn range(&self, index: usize) -> Range<usize> {
        match N {
            SETS => self.starts[index] as usize..self.ends[index] as usize,
            _ => index * N..index * N + N,
        }
    }

    /// Where the last key ends.
    pub(super) fn word_count(&self) -> usize {
        match N {
            SETS => self.ends.last().map_or(0, |&end| end as usize),
            _ => self.words.len(),
        }
    }
}

/// A weighted sum of a key's words, mixed once more.
pub(super) struct Hasher {
    weights: [u32; SHORT_SET],
}

impl Hasher {
    /// Each seed gives another function, so that the keys of one part of a split spread out again.
    pub(super) fn new(seed: u64) -> Self {
        let weight = |lane: usize| {
            let mixed = (seed << 8 | (lane as u64 + 1)).wrapping_mul(GOLDEN);
            ((mixed ^ mixed >> 29).wrapping_mul(GOLDEN) >> 32) as u32 | 1
        };
        Self { weights: std::array::from_fn(weight) }
    }

    #[inline(always)]
    pub(super) fn hash_all<W: IndexWord, const N: usize>(
        &self,
        keys: &Keys<W, N>,
        hashes: &mut [u32],
    ) {
        if N == SETS {
            for (index, hash) in hashes.iter_mut().enumerate() {
                *hash = self.hash(keys, index);
            }
        } else {
            for (hash, key) in hashes.iter_mut().zip(keys.words.chunks_exact(N)) {
                *hash = mix(self.weigh(key));
            }
        }
    }

    #[inline(always)]
    pub(super) fn hash<W: IndexWord, const N: usize>(
        &self,
        keys: &Keys<W, N>,
        index: usize,
    ) -> u32 {
        let range = keys.range(index);
        let sum: u32 = match keys.words[range.start..].first_chunk::<SHORT_SET>() {
            Some(short) if N == SETS && range.len() <= SHORT_SET => {
                // Plain loops with no branch, which the compiler turns into a few vector
                // instructions.
                let mut sum: u32 = 0;
                for (lane, (&word, &weight)) in short.iter().zip(&self.weights).enumerate() {
                    let used: u32 = 0u32.wrapping_sub(((lane as i32) < range.len() as i32).into());
                    sum = sum.wrapping_add(fold(word).wrapping_mul(weight) & used);
                }
                sum
            }
            _ if N == SETS => keys.words[range].chunks(SHORT_SET).fold(0, |sum: u32, part| {
                sum.wrapping_mul(GOLDEN as u32).wrapping_add(self.weigh(part))
            }),
            _ => self.weigh(&keys.words[range]),
        };
        mix(sum)
    }

    #[inline(always)]
    fn weigh<W: IndexWord>(&self, words: &[W]) -> u32 {
        let terms =
            words.iter().zip(self.weights).map(|(&word, weight)| fold(word).wrapping_mul(weight));
        terms.fold(0, u32::wrapping_add)
    }
}

#[inline(always)]
fn mix(sum: u32) -> u32 {
    (sum ^ sum >> 15).wrapping_mul(GOLDEN as u32)
}

#[inline(always)]
fn fold<W: IndexWord>(word: W) -> u32 {
    (word.get() as u32).wrapping_add(((word.get() >> 32) as u32).wrapping_mul(GOLDEN as u32))
}
