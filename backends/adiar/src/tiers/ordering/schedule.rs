//! When to reorder automatically. It is judged from counts and not from the clock, so the same calls
//! lead to the same orders on every run.
//!
//! A reordering is due when the live nodes have doubled since the last one. But after one that
//! gained little, the next has to be earned: the operations must first do a share of the work that
//! it is likely to cost. That share grows with each further disappointment. So a program whose BDDs
//! are large in every order spends little of its time on sifting.

use crate::tuning::{
    GROWTH_BETWEEN_REORDERINGS, LEAST_SIFTING_WORK, SIFTING_SHARES, SIFTING_WORK_PER_STEP,
    USEFUL_SHRINKING,
};

pub(crate) struct Schedule {
    /// The fewest live nodes at which a reordering is ever due, and at which the next one is.
    first_threshold: u64,
    threshold: u64,
    /// The engine's work at the end of the last reordering, in steps.
    last_work: u64,
    /// The steps for each live node that the operations must take before the next reordering.
    price: f64,
    /// That price as a share of what the last reordering cost for each node.
    share: f64,
    /// The live nodes at the last count.
    live: u64,
    /// That count stands while the number of nodes made is in this range. A collection lowers it.
    counted: std::ops::Range<u64>,
}

impl Schedule {
    pub(crate) fn new(first_threshold: u64) -> Self {
        let threshold = first_threshold;
        let (price, share) = (0.0, 0.0);
        Self { first_threshold, threshold, last_work: 0, price, share, live: 0, counted: 0..0 }
    }

    /// Whether the live nodes are to be counted, now that the engine has `made` so many.
    #[inline]
    pub(crate) fn wants_count(&self, made: u64) -> bool {
        !self.counted.contains(&made)
    }

    /// Notes a count, and says whether a reordering is due after so much `work`.
    pub(crate) fn note_count(&mut self, live: u64, made: u64, work: u64) -> bool {
        // A count visits every live node, so the next one waits until as many have been made.
        (self.live, self.counted) = (live, made..made + self.room(live).max(live));
        live >= self.threshold && self.is_earned(live, work)
    }

    /// The new nodes at which an operation is interrupted for a reordering, if it is at all.
    #[inline]
    pub(crate) fn most_new_nodes(&self, work: u64) -> Option<u64> {
        let room = self.room(self.live);
        self.is_earned(self.live + room, work + room).then_some(room)
    }

    fn room(&self, live: u64) -> u64 {
        self.threshold.saturating_sub(live).max(self.threshold / 2)
    }

    fn is_earned(&self, live: u64, work: u64) -> bool {
        (work - self.last_work) as f64 >= self.price * live as f64
    }

    /// The most steps that a reordering may cost.
    pub(crate) fn allowance(&self, work: u64) -> u64 {
        LEAST_SIFTING_WORK + SIFTING_WORK_PER_STEP * (work - self.last_work)
    }

    /// Notes a reordering that took so many steps to get from one number of live nodes to another.
    pub(crate) fn note_reordering(&mut self, [before, after]: [u64; 2], steps: u64, work: u64) {
        let (least, most) = SIFTING_SHARES;
        self.share = match after as f64 <= USEFUL_SHRINKING * before as f64 {
            true => 0.0,
            false => (4.0 * self.share).clamp(least, most),
        };
        self.price = self.share * steps as f64 / before.max(1) as f64;
        self.threshold =
            self.first_threshold.max((GROWTH_BETWEEN_REORDERINGS * after as f64) as u64);
        (self.last_work, self.live, self.counted) = (work, after, 0..0);
    }
}
