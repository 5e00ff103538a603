//! When to reorder automatically, and for how long. It is judged from counts and not from the clock,
//! so the same calls lead to the same orders on every run.
//!
//! A reordering is due when the live nodes have doubled since the last one. It may cost far more than
//! the operations in between if the last one was useful, and otherwise only a share of that. So a
//! program whose BDDs are large in every order spends little of its time on sifting.

use std::ops::Range;

use crate::allowance::Allowance;
use crate::tuning::{
    GROWTH_BETWEEN_REORDERINGS, NODES_ALWAYS_INTERRUPTED, NODES_MADE_PER_COUNTED_NODE,
    SIFTING_SHARES, USEFUL_SHRINKING,
};

pub(crate) struct Schedule {
    /// The fewest live nodes at which a reordering is ever due, and at which the next one is.
    first_threshold: u64,
    threshold: u64,
    /// The engine's work at the end of the last reordering, in steps.
    last_work: u64,
    /// How many reorderings in a row were of little use. It is an index into [`SIFTING_SHARES`].
    failures: usize,
    /// The live nodes at the last count.
    live: u64,
    /// That count stands while the number of nodes made is in this range. A collection lowers it.
    counted: Range<u64>,
}

impl Schedule {
    pub(crate) fn new(threshold: u64) -> Self {
        let first_threshold = threshold;
        Self { first_threshold, threshold, last_work: 0, failures: 0, live: 0, counted: 0..0 }
    }

    /// Whether the live nodes are to be counted, now that the engine has `made` so many.
    #[inline]
    pub(crate) fn wants_count(&self, made: u64) -> bool {
        !self.counted.contains(&made)
    }

    /// Notes a count, and says whether a reordering is due.
    pub(crate) fn note_count(&mut self, live: u64, made: u64) -> bool {
        self.live = live;
        self.counted = made..made + self.room().max(NODES_MADE_PER_COUNTED_NODE * live);
        live >= self.threshold
    }

    /// The new nodes at which an operation is interrupted for a reordering. While reordering is of
    /// no use on large BDDs none is, and so the operations can move to the sweeps as usual.
    #[inline]
    pub(crate) fn most_new_nodes(&self) -> Option<u64> {
        let has_hope = self.failures + 1 < SIFTING_SHARES.len();
        (has_hope || self.threshold < NODES_ALWAYS_INTERRUPTED).then(|| self.room())
    }

    fn room(&self) -> u64 {
        self.threshold.saturating_sub(self.live).max(self.threshold / 2)
    }

    /// What a reordering may cost, now that the engine has done so much `work`.
    pub(crate) fn allowance(&self, work: u64) -> Allowance {
        Allowance::Steps((SIFTING_SHARES[self.failures] * (work - self.last_work) as f64) as u64)
    }

    /// Notes a reordering that has led from one number of live nodes to the other.
    pub(crate) fn note_reordering(&mut self, [before, after]: [u64; 2], work: u64) {
        self.failures = match after as f64 <= USEFUL_SHRINKING * before as f64 {
            true => 0,
            false => (self.failures + 1).min(SIFTING_SHARES.len() - 1),
        };
        self.threshold = self.first_threshold.max(GROWTH_BETWEEN_REORDERINGS * after);
        (self.last_work, self.live, self.counted) = (work, after, 0..0);
    }
}
