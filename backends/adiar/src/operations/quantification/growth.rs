//! Decides where the subset construction is cut, from how its sets grow.

use super::subsets::LevelSize;
use crate::tuning::{LEVEL_DECAY, StageLimits};

/// Weighted sums over the latest levels of a sweep.
#[derive(Default)]
pub(super) struct Growth {
    nodes: f64,
    sets: f64,
    members: f64,
}

impl Growth {
    /// Adds `level`, and returns the members for each node.
    fn add(&mut self, level: LevelSize) -> f64 {
        self.nodes = LEVEL_DECAY * self.nodes + level.nodes as f64;
        self.sets = LEVEL_DECAY * self.sets + level.sets as f64;
        self.members = LEVEL_DECAY * self.members + level.members as f64;
        self.members / self.nodes.max(1.0)
    }

    /// Whether a stage that is meant to take `bands` bands should be cut above `level`.
    pub(super) fn ends_band(&mut self, limits: &StageLimits, level: LevelSize, bands: u32) -> bool {
        self.add(level) > limits.band_members_per_node * f64::from(bands).powi(2)
    }
}

/// Says, level by level, whether the sweep from the root through `nodes` nodes should be cut above
/// that level. It forecasts the members that are still to come from the latest levels. That is
/// usually too low, since sets keep growing. With `is_eager`, small sets get no more time than large.
pub(super) fn first_cut(
    limits: &StageLimits,
    nodes: u64,
    is_eager: bool,
) -> impl FnMut(LevelSize) -> bool {
    let (mut growth, mut nodes_left, mut members_done) = (Growth::default(), nodes as f64, 0.0);
    move |level| {
        let forecast = growth.add(level) * nodes_left;
        let per_node = match is_eager || growth.members > limits.large_set * growth.sets {
            true => limits.forecast_with_large_sets,
            false => limits.forecast_with_small_sets,
        };
        let is_cut = forecast
            > f64::max(limits.forecast_per_member_done * members_done, per_node * nodes as f64);
        nodes_left -= level.nodes as f64;
        members_done += level.members as f64;
        is_cut
    }
}

/// How many bands the next stage takes, after one of `bands` bands whose `sets` came to `minimal`
/// nodes. `product` counts the nodes of the tables with ORs.
pub(super) fn next_bands(
    limits: &StageLimits,
    bands: u32,
    sets: u64,
    minimal: u64,
    product: u64,
) -> u32 {
    let sets_per_node = sets as f64 / minimal.max(1) as f64;
    if minimal * limits.smallest_telling_stage < product {
        bands
    } else if sets_per_node < limits.fewest_sets_per_node {
        bands.saturating_mul(2).min(1 << 16)
    } else if sets_per_node > 2.0 * limits.fewest_sets_per_node {
        bands.div_ceil(2)
    } else {
        bands
    }
}
