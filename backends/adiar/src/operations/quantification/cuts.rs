//! Follows how the sets of a subset construction grow, to find the levels where it should be cut.
//!
//! The first cut rests on a [`Forecast`] of the work that is left. Later cuts divide the levels into
//! [`Bands`]: a band ends where its sets have a fixed number of members for each node.

use super::subsets::LevelSize;
use crate::tuning::{LEVEL_DECAY, MOST_BANDS, StageLimits};

/// A sum over the levels so far, in which the latest ones weigh most.
#[derive(Default)]
struct RecentSum(f64);

impl RecentSum {
    /// Adds the value of one more level, and returns the sum.
    fn add(&mut self, value: u64) -> f64 {
        self.0 = LEVEL_DECAY * self.0 + value as f64;
        self.0
    }
}

/// Estimates how many members the sweep from the root has still to handle. The estimate is usually
/// too low, since it assumes that the sets stop growing.
#[derive(Default)]
pub(super) struct Forecast {
    product_nodes: f64,
    nodes_left: f64,
    members_done: f64,
    nodes: RecentSum,
    sets: RecentSum,
    members: RecentSum,
}

impl Forecast {
    /// For a sweep through a product of so many `nodes`.
    pub(super) fn new(nodes: u64) -> Self {
        Self { product_nodes: nodes as f64, nodes_left: nodes as f64, ..Self::default() }
    }

    /// Takes the next `level` into account, and says whether so much work is left that the sweep
    /// should be cut above it. Small sets may do more work than large ones, unless it `is_strict`.
    pub(super) fn is_too_much(
        &mut self,
        limits: &StageLimits,
        level: LevelSize,
        is_strict: bool,
    ) -> bool {
        let (members, sets) = (self.members.add(level.members), self.sets.add(level.sets));
        let forecast = members / self.nodes.add(level.nodes).max(1.0) * self.nodes_left;
        let per_node = match is_strict || members > limits.large_set * sets {
            true => limits.forecast_with_large_sets,
            false => limits.forecast_with_small_sets,
        };
        let by_work_done = limits.forecast_per_member_done * self.members_done;
        self.nodes_left -= level.nodes as f64;
        self.members_done += level.members as f64;
        forecast > by_work_done.max(per_node * self.product_nodes)
    }
}

/// How many bands of levels one stage takes.
#[derive(Clone, Copy)]
pub(super) struct Bands(pub(super) u32);

impl Bands {
    /// A test that is given each level of a stage in turn, and says whether the stage ends above it.
    pub(super) fn end(self, limits: &StageLimits) -> impl FnMut(LevelSize) -> bool {
        let most_per_node = limits.band_members_per_node * f64::from(self.0).powi(2);
        let (mut members, mut nodes) = (RecentSum::default(), RecentSum::default());
        move |level| members.add(level.members) / nodes.add(level.nodes).max(1.0) > most_per_node
    }

    /// The bands of the next stage, given that this one merged its `sets` into `minimal` nodes.
    /// `product` is the number of nodes in all the tables with ORs.
    pub(super) fn next(self, limits: &StageLimits, sets: u64, minimal: u64, product: u64) -> Self {
        let sets_per_node = sets as f64 / minimal.max(1) as f64;
        if minimal * limits.smallest_telling_stage < product {
            self
        } else if sets_per_node < limits.fewest_sets_per_node {
            Self((2 * self.0).min(MOST_BANDS))
        } else if sets_per_node > 2.0 * limits.fewest_sets_per_node {
            Self(self.0.div_ceil(2))
        } else {
            self
        }
    }
}
