use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bytemuck::Pod;

use super::{FAN_OUT, IndexWord};
use crate::error::{Outcome, Stop};
use crate::memory::{Charge, Sequence, Store, Writer};
use crate::tuning::{ImageAlgorithm, Tuning};

/// The blocks that one thread may hold open: the parts of a split, and its inputs and outputs.
const OPEN_BLOCKS: usize = FAN_OUT + 16;

/// What a sweep keeps for each level in ordinary lists, beyond what its blocks pay for: the level's
/// step, its place in a queue, and its result.
const LIST_BYTES_PER_LEVEL: usize = 128;
/// The engine's margin holds the lists up to the size of so many blocks.
const UNCHARGED_BLOCKS: usize = 8;

/// What the sweeps of one operation may use.
pub(crate) struct Context<'a> {
    pub(crate) store: &'a Arc<Store>,
    pub(crate) tuning: &'a Tuning,
    pub(crate) counters: &'a Counters,
    pub(crate) threads: usize,
    /// The most bytes in one table, a power of two. A thread's tables take less than five times
    /// this much together.
    pub(crate) quota: usize,
    /// Whether rounding the quota down has left room for a sixth such table. The keys of a hash table
    /// and one lookup may then take two quotas each.
    pub(crate) has_spare_quota: bool,
}

/// The work of an engine, for its statistics and its tests.
#[derive(Default)]
pub(crate) struct Counters {
    pub(crate) sweeps: AtomicU64,
    pub(crate) nodes: AtomicU64,
    pub(crate) depth_first_operations: AtomicU64,
    pub(crate) sweep_operations: AtomicU64,
    pub(crate) reorderings: AtomicU64,
    pub(crate) reordering_nanoseconds: AtomicU64,
    /// How often each [`ImageAlgorithm`] has started. `Stages` counts once for each cut. The
    /// recursion is too quick to be counted here, and is among the `depth_first_operations`.
    image_algorithms: [AtomicU64; ImageAlgorithm::COUNT],
    /// The ORs that the cached ORs had to compute.
    pub(crate) cached_ors: AtomicU64,
    /// For tests: the digits of all the numbers that counts from the top down have passed on.
    pub(crate) counted_digits: AtomicU64,
    /// The sweeps that found 32-bit indices too few, and those that used several threads.
    pub(crate) too_wide: AtomicU64,
    pub(crate) parallel_sweeps: AtomicU64,
    /// How often a lookup, an interner and a scatter had to split their input, and how often
    /// requests were split into buckets.
    pub(crate) splits: [AtomicU64; 4],
}

impl Counters {
    pub(crate) fn note(&self, started: ImageAlgorithm) {
        self.image_algorithms[started as usize].fetch_add(1, Relaxed);
    }

    pub(crate) fn count_reordering(&self, time: std::time::Duration) {
        self.reorderings.fetch_add(1, Relaxed);
        self.reordering_nanoseconds.fetch_add(time.as_nanos() as u64, Relaxed);
    }

    #[cfg(test)]
    pub(crate) fn starts(&self, algorithm: ImageAlgorithm) -> u64 {
        self.image_algorithms[algorithm as usize].load(Relaxed)
    }

    /// The caller has the engine's lock. An atomic addition would slow the smallest operations.
    #[inline(always)]
    pub(crate) fn count_depth_first_operation(&self) {
        let count = &self.depth_first_operations;
        count.store(count.load(Relaxed) + 1, Relaxed);
    }

    pub(crate) fn sweep(&self, nodes: u64) {
        self.sweeps.fetch_add(1, Relaxed);
        self.nodes.fetch_add(nodes, Relaxed);
    }
}

impl<'a> Context<'a> {
    pub(crate) fn new(store: &'a Arc<Store>, tuning: &'a Tuning, counters: &'a Counters) -> Self {
        let available = store.available();
        let threads = tuning.threads.min(available / (3 * OPEN_BLOCKS * store.block_bytes)).max(1);
        let (bytes, quota) = (available / threads, quota(tuning, available / threads));
        let has_spare_quota = 2 * quota <= tuning.largest_quota
            && bytes >= 6 * quota + quota / 4 + OPEN_BLOCKS * tuning.block_bytes;
        Self { store, tuning, counters, threads, quota, has_spare_quota }
    }

    /// The context of the one lookup of a level that may take a spare quota.
    pub(crate) fn with_spare_quota(&self) -> Self {
        Self {
            quota: self.quota << u8::from(self.has_spare_quota),
            has_spare_quota: false,
            ..*self
        }
    }

    /// Lowers the quota if less memory is free than before, and says whether it did. The caller can
    /// give `held` bytes back.
    pub(crate) fn shrink_quota(&mut self, held: usize) -> bool {
        let before = self.quota;
        self.quota = before.min(quota(self.tuning, (self.store.available() + held) / self.threads));
        self.has_spare_quota = false;
        self.quota < before
    }

    /// Counts the lists of a sweep over so many `levels` against the budget.
    pub(crate) fn charge_lists(&self, levels: usize) -> Outcome<Charge> {
        let (mut charge, uncharged) =
            (Charge::new(self.store), UNCHARGED_BLOCKS * self.store.block_bytes);
        charge.raise_to((levels * LIST_BYTES_PER_LEVEL).saturating_sub(uncharged))?;
        Ok(charge)
    }

    pub(crate) fn writer<'p, T: Pod>(&self) -> Writer<'p, T> {
        Writer::new(self.store)
    }

    /// The rows of `N` items that fit one table. It is a power of two, as the parts of a split are.
    pub(super) fn rows_in_quota<T, const N: usize>(&self) -> u64 {
        1 << (self.quota / size_of::<[T; N]>()).max(1).ilog2()
    }

    /// How far to shift a row's number to find its part, when `rows` are split by range.
    pub(super) fn range_shift<T, const N: usize>(&self, rows: u64) -> u32 {
        let span = rows.div_ceil(FAN_OUT as u64).max(self.rows_in_quota::<T, N>());
        span.next_power_of_two().ilog2()
    }

    /// Opens the parts of a split. `kind` indexes [`Counters::splits`].
    pub(crate) fn split<T: Pod>(&self, kind: usize) -> Vec<Writer<'static, T>> {
        self.counters.splits[kind].fetch_add(1, Relaxed);
        (0..FAN_OUT).map(|_| self.writer()).collect()
    }

    /// Checks that all indices below `end` fit the word.
    pub(crate) fn check_width<W: IndexWord>(&self, end: u64) -> Outcome<()> {
        let narrow = size_of::<W>() < size_of::<u64>();
        if narrow && end > self.tuning.narrow_indices {
            self.counters.too_wide.fetch_add(1, Relaxed);
            return Err(Stop::TooWide);
        }
        Ok(())
    }
}

/// The quota of a thread that has so many `bytes`.
fn quota(tuning: &Tuning, bytes: usize) -> usize {
    let share = bytes.saturating_sub(OPEN_BLOCKS * tuning.block_bytes) / 5;
    1 << share.max(tuning.block_bytes).min(tuning.largest_quota).ilog2()
}

pub(super) fn finish_all<T: Pod>(parts: Vec<Writer<T>>) -> Outcome<Vec<Sequence<T>>> {
    parts.into_iter().map(Writer::finish).collect()
}
