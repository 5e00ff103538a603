//! Estimates how many of the results that go into a cache have been in it before.
//!
//! A larger cache makes every step slower, so it pays only if the present one loses results that are
//! needed again. For a sample of the buckets, a fingerprint of each key is therefore kept for much
//! longer than its entry.

use std::sync::Arc;

use crate::error::Outcome;
use crate::memory::{HashedArray, Store};
use crate::tuning::RESULTS_PER_REPEAT;

/// The buckets in the sample, and the fingerprints that are kept: sixteen for each of their entries.
const BUCKETS: usize = 1 << 9;
const FINGERPRINTS: usize = 1 << 15;
/// The share is judged after this many results of the sample.
const RESULTS_PER_JUDGEMENT: usize = 1 << 9;

pub(super) struct Repeats {
    fingerprints: HashedArray<u16>,
    /// The results since the last judgement, and the repeats among them.
    results: usize,
    repeats: usize,
    /// Whether the last judgement found too many repeats.
    pub(super) are_frequent: bool,
}

impl Repeats {
    pub(super) fn new(store: &Arc<Store>) -> Outcome<Self> {
        let fingerprints = HashedArray::zeroed(store, FINGERPRINTS)?;
        Ok(Self { fingerprints, results: 0, repeats: 0, are_frequent: false })
    }

    #[inline(always)]
    pub(super) fn is_in_sample(bucket: usize) -> bool {
        bucket < BUCKETS
    }

    /// Notes a result of the sample, by the two words of its key.
    #[inline(never)]
    pub(super) fn note(&mut self, operands: u64, opcode: u32) {
        let hash = operands.wrapping_mul(0xD6E8_FEB8_6659_FD93) ^ u64::from(opcode);
        let hash = (hash ^ hash >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let (slot, fingerprint) = ((hash >> 48) as usize, (hash >> 32) as u16);
        let known = std::mem::replace(self.fingerprints.at(slot), fingerprint);
        self.repeats += usize::from(known == fingerprint);
        self.results += 1;
        if self.results == RESULTS_PER_JUDGEMENT {
            let is_frequent = self.repeats * RESULTS_PER_REPEAT > self.results;
            (self.results, self.repeats, self.are_frequent) = (0, 0, is_frequent);
        }
    }

    /// Starts over, since what a smaller cache has lost says nothing about the larger one.
    pub(super) fn forget(&mut self) {
        self.fingerprints.all_mut().fill(0);
        (self.results, self.repeats, self.are_frequent) = (0, 0, false);
    }
}
