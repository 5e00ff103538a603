//! The part of the cache that keeps the results which are most worth keeping.
//!
//! A key has a bucket of four entries, which fills one line of the processor's cache. Each entry
//! has a *rank*. It starts at the logarithm of the steps that the result took, rises with every hit,
//! and falls now and then while other entries compete for the bucket. A new entry replaces the one
//! with the lowest rank.

use std::collections::VecDeque;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::entry::{Entry, hash, key_of};
use super::opcodes::EDGE_BITS;
use super::repeats::Repeats;
use crate::error::Outcome;
use crate::memory::{HashedArray, Store};
use crate::tuning::{COSTLY_RESULTS_BY_WORK, RANKS_PER_HIT, REPLACEMENTS_PER_AGEING};

const WAYS: usize = 4;
const HIGHEST_RANK: u64 = 15;
const RANK_SHIFT: u32 = 2 * EDGE_BITS;
const OPERANDS_MASK: u64 = (1 << RANK_SHIFT) - 1;
/// When entries move to other buckets, this many are on their way at once, so that the processor
/// can load their buckets together.
const MOVING_ENTRIES: usize = 16;

/// An entry with its rank. Only an empty one has the rank zero.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Ranked {
    /// The rank, and below it the two edges of the key.
    head: u64,
    opcode: u32,
    result: u32,
}

type Bucket = [Ranked; WAYS];

pub(super) struct CostlyResults {
    buckets: HashedArray<Bucket>,
    /// The entries that the last renaming kept, and those that have been added since.
    added: usize,
    /// It is made when the table reaches [`COSTLY_RESULTS_BY_WORK`].
    repeats: Option<Repeats>,
}

impl Ranked {
    #[inline(always)]
    fn new([f, g, opcode, result]: Entry, rank: u64) -> Self {
        Self { head: rank << RANK_SHIFT | operands(f, g), opcode, result }
    }

    #[inline(always)]
    fn rank(self) -> u64 {
        self.head >> RANK_SHIFT
    }

    #[inline(always)]
    fn entry(self) -> Entry {
        let edge = |shift: u32| (self.head >> shift) as u32 & ((1 << EDGE_BITS) - 1);
        [edge(EDGE_BITS), edge(0), self.opcode, self.result]
    }

    #[inline(always)]
    fn hash(self) -> usize {
        hash(key_of(self.entry())).0
    }

    #[inline(always)]
    fn age(&mut self) {
        self.head -= u64::from(self.rank() > 1) << RANK_SHIFT;
    }
}

#[inline(always)]
fn operands(f: u32, g: u32) -> u64 {
    u64::from(f) << EDGE_BITS | u64::from(g)
}

/// The entry with the lowest rank. Among equal ones, it is the one whose first operand is oldest.
#[inline(always)]
fn lowest(bucket: &mut Bucket) -> &mut Ranked {
    let lower = |a: usize, b: usize| {
        std::hint::select_unpredictable(bucket[b % WAYS].head < bucket[a % WAYS].head, b, a)
    };
    &mut bucket[lower(lower(0, 1), lower(2, 3)) % WAYS]
}

impl CostlyResults {
    pub(super) fn new(store: &Arc<Store>, len: usize) -> Outcome<Self> {
        Ok(Self { buckets: HashedArray::zeroed(store, len / WAYS)?, added: 0, repeats: None })
    }

    /// The number of entries that it has room for.
    pub(super) fn len(&self) -> usize {
        WAYS * self.buckets.all().len()
    }

    /// The length that it would be faster with.
    pub(super) fn wanted_len(&self) -> usize {
        match &self.repeats {
            Some(repeats) if repeats.are_frequent => 2 * self.len(),
            _ => (self.added + self.added / 2).min(COSTLY_RESULTS_BY_WORK),
        }
    }

    pub(super) fn clear(&mut self) {
        self.buckets.all_mut().fill(Bucket::zeroed());
        self.added = 0;
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, hash: usize) {
        self.buckets.prefetch(hash);
    }

    /// The last word of the key's entry. Most steps call neither this nor `put`, and are faster if
    /// their code is left out of the recursions.
    #[inline(never)]
    pub(super) fn get(&mut self, hash: usize, f: u32, g: u32, opcode: u32) -> Option<u32> {
        let bucket = self.buckets.at(hash);
        let matches = (0..WAYS).fold(0u32, |matches, way| {
            let Ranked { head, opcode: own, .. } = bucket[way];
            matches | u32::from((head & OPERANDS_MASK == operands(f, g)) & (own == opcode)) << way
        });
        let found = bucket.get_mut(matches.trailing_zeros() as usize)?;
        found.head += (HIGHEST_RANK - found.rank()).min(RANKS_PER_HIT) << RANK_SHIFT;
        Some(found.result)
    }

    /// Adds an entry whose result took so many `steps`.
    #[inline(never)]
    pub(super) fn put(&mut self, hash: usize, entry: &Entry, steps: u64) {
        if Repeats::is_in_sample(self.buckets.position(hash))
            && let Some(repeats) = &mut self.repeats
        {
            repeats.note(operands(entry[0], entry[1]), entry[2]);
        }
        let bucket = self.buckets.at(hash);
        self.added += 1;
        if self.added.is_multiple_of(REPLACEMENTS_PER_AGEING) && lowest(bucket).rank() > 0 {
            bucket.iter_mut().for_each(Ranked::age);
        }
        let rank = u64::from((steps + 1).ilog2() + 1).min(HIGHEST_RANK);
        *lowest(bucket) = Ranked::new(*entry, rank);
    }

    /// Every entry, with a rank from 1 to 15.
    pub(super) fn entries(&self) -> impl Iterator<Item = (Entry, u8)> {
        let all = self.buckets.all().as_flattened().iter();
        all.filter(|ranked| ranked.rank() > 0).map(|ranked| (ranked.entry(), ranked.rank() as u8))
    }

    /// Doubles the length, and keeps every entry.
    pub(super) fn double(&mut self, store: &Arc<Store>) -> Outcome<()> {
        match &mut self.repeats {
            Some(repeats) => repeats.forget(),
            None if 2 * WAYS * self.buckets.all().len() >= COSTLY_RESULTS_BY_WORK => {
                self.repeats = Some(Repeats::new(store)?)
            }
            None => {}
        }
        self.buckets.double()?;
        let buckets = self.buckets.all_mut();
        let half = buckets.len() / 2;
        let (lower, upper) = buckets.split_at_mut(half);
        for (low, high) in lower.as_flattened_mut().iter_mut().zip(upper.as_flattened_mut()) {
            *std::hint::select_unpredictable(low.hash() & half == 0, high, low) = Ranked::zeroed();
        }
        Ok(())
    }

    /// Makes the length at most `len`, and keeps the entries with the highest ranks.
    pub(super) fn shrink(&mut self, len: usize) {
        let len = (len / WAYS).max(1);
        let Some((kept, rest)) = self.buckets.all_mut().split_at_mut_checked(len) else {
            return;
        };
        for (position, bucket) in rest.iter_mut().enumerate() {
            for ranked in std::mem::replace(bucket, Bucket::zeroed()) {
                let place = lowest(&mut kept[position % len]);
                *place = if ranked.head > place.head { ranked } else { *place };
            }
        }
        self.buckets.shrink(len);
    }

    /// Replaces each entry by its `renamed` form, or drops it if it has none. All ranks fall, so
    /// that an entry which is no longer used does not keep its nodes alive for ever.
    pub(super) fn rename(&mut self, mut renamed: impl FnMut(Entry) -> Option<Entry>) {
        self.added = 0;
        for ranked in self.buckets.all_mut().as_flattened_mut() {
            if ranked.rank() > 0 {
                let rank = ranked.rank();
                *ranked =
                    renamed(ranked.entry()).map_or(Ranked::zeroed(), |e| Ranked::new(e, rank));
                ranked.age();
                self.added += usize::from(ranked.rank() > 0);
            }
        }
        let mut moving: VecDeque<Ranked> = VecDeque::with_capacity(2 * MOVING_ENTRIES);
        for position in 0..self.buckets.all().len() {
            for way in 0..WAYS {
                self.take_if_misplaced(position, way, &mut moving);
            }
            while moving.len() > MOVING_ENTRIES {
                self.place_next(&mut moving);
            }
        }
        while !moving.is_empty() {
            self.place_next(&mut moving);
        }
    }

    /// Takes an entry out of its bucket if it belongs in another one, and says whether it did.
    #[inline(always)]
    fn take_if_misplaced(
        &mut self,
        position: usize,
        way: usize,
        moving: &mut VecDeque<Ranked>,
    ) -> bool {
        let ranked = self.buckets.at(position)[way];
        let is_misplaced = ranked.rank() > 0 && self.buckets.position(ranked.hash()) != position;
        if is_misplaced {
            self.buckets.at(position)[way] = Ranked::zeroed();
            self.buckets.prefetch(ranked.hash());
            moving.push_back(ranked);
        }
        is_misplaced
    }

    /// Puts the first moving entry in its bucket. If that is full, a misplaced entry makes room.
    #[inline(always)]
    fn place_next(&mut self, moving: &mut VecDeque<Ranked>) {
        let Some(ranked) = moving.pop_front() else { return };
        let position = self.buckets.position(ranked.hash());
        if lowest(self.buckets.at(position)).rank() > 0 {
            (0..WAYS).any(|way| self.take_if_misplaced(position, way, moving));
        }
        let place = lowest(self.buckets.at(position));
        *place = if ranked.head > place.head { ranked } else { *place };
    }
}
