//! Decides where the subset construction is cut, from how its sets grow.

use super::subsets::LevelSize;
use crate::tuning::StageLimits;

/// The weight that a level keeps with each further level. Neighbouring levels differ tenfold in
/// width, so no decision rests on a single one.
const DECAY: f64 = 0.8;

/// What one sweep has seen.
pub(super) struct Growth<'a> {
    limits: &'a StageLimits,
    /// The nodes of all tables, and of those that are still to come.
    total_nodes: f64,
    nodes_left: f64,
    members_done: f64,
    /// Weighted sums over the latest levels.
    nodes: f64,
    sets: f64,
    members: f64,
}

impl<'a> Growth<'a> {
    pub(super) fn new(limits: &'a StageLimits, total_nodes: u64) -> Self {
        let total_nodes = total_nodes as f64;
        let (members_done, nodes, sets, members) = (0.0, 0.0, 0.0, 0.0);
        Self { limits, total_nodes, nodes_left: total_nodes, members_done, nodes, sets, members }
    }

    fn members_per_node(&mut self, level: LevelSize) -> f64 {
        self.nodes = DECAY * self.nodes + level.nodes as f64;
        self.sets = DECAY * self.sets + level.sets as f64;
        self.members = DECAY * self.members + level.members as f64;
        self.members / self.nodes.max(1.0)
    }

    /// Whether the sweep from the root should be cut above `level`. It forecasts the members that
    /// are still to come from the latest levels. That is usually too low, since sets keep growing.
    pub(super) fn needs_stages(&mut self, level: LevelSize) -> bool {
        let forecast = self.members_per_node(level) * self.nodes_left;
        let per_node = match self.members > self.limits.large_set * self.sets {
            true => self.limits.forecast_with_large_sets,
            false => self.limits.forecast_with_small_sets,
        };
        let is_cut = forecast > self.members_done.max(per_node * self.total_nodes);
        self.nodes_left -= level.nodes as f64;
        self.members_done += level.members as f64;
        is_cut
    }

    /// Whether a stage that is meant to take `bands` bands should be cut above `level`.
    pub(super) fn ends_band(&mut self, level: LevelSize, bands: u32) -> bool {
        self.members_per_node(level) > self.limits.band_members_per_node * f64::from(bands).powi(2)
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
