//! Lets the model checker run on a task's clock and memory, and report to the task's user.

use std::time::{Duration, Instant};

use strata_api::{Config, Monitor, Reorder, Result, Statistics};
use strata_checker::internal::{Environment, SearchProgress};
use strata_models::Order;
use strata_results::units::{format_count, format_size};

use super::{Context, Effort, Notice};

impl Environment for Context<'_> {
    fn config(&self, variables: u32) -> Result<Config> {
        let mut config = self.host.config(variables)?;
        if config.reorder != Reorder::Off && self.state().has_pairs {
            config.reorder = Reorder::Pairs;
        }
        Ok(config)
    }

    fn trial_config(&self, variables: u32) -> Config {
        self.host.trial_config(variables)
    }

    fn backend_finished(&self, statistics: Statistics) {
        let effort = &mut self.state().effort;
        effort.spilled_bytes += statistics.spilled_bytes;
        effort.peak_disk_bytes = effort.peak_disk_bytes.max(statistics.peak_disk_bytes);
    }

    fn phase(&self, name: &str) {
        Context::phase(self, name);
    }

    fn milestone(&self, text: &str) {
        self.notify(Notice::Milestone(text.into()));
    }

    fn warn(&self, text: &str) {
        Context::warn(self, text);
    }

    fn chose(&self, order: Order) {
        self.notify(Notice::ChoseOrder(order));
    }

    fn searched(&self, time: Duration, is_timed: bool) {
        let mut state = self.state();
        state.searched = time;
        if is_timed {
            state.effort.seconds += time.as_secs_f64();
        }
    }

    fn loaded(&self) {
        Context::loaded(self);
    }

    /// Forgets what was timed. The time so far then counts as loading.
    fn restart(&self) {
        let mut state = self.state();
        let Effort { spilled_bytes, peak_disk_bytes, .. } = state.effort;
        state.effort = Effort { spilled_bytes, peak_disk_bytes, ..Effort::default() };
        (state.loaded, state.searched) = (false, Duration::ZERO);
        state.is_provisional = false;
    }

    fn bounds_are_unchecked(&self) {
        self.state().is_provisional = true;
    }

    fn progress(&self, describe: &dyn Fn() -> Result<String>) -> Result<()> {
        Context::progress(self, describe)
    }

    fn search_progress(&self, measure: &mut dyn FnMut() -> Result<SearchProgress>) -> Result<()> {
        Context::progress(self, || Ok(describe(&measure()?)))
    }

    fn timed(
        &self,
        statistics: &dyn Fn() -> Statistics,
        search: &mut dyn FnMut() -> Result<bool>,
    ) -> Result<bool> {
        self.on_the_clock(statistics, search)
    }

    fn untimed(&self, measure: &dyn Fn() -> Result<u64>) -> Result<u64> {
        let start = Instant::now();
        let result = measure();
        self.state().describing += start.elapsed();
        result
    }

    fn watched(
        &self,
        monitor: Option<Monitor>,
        found: Option<&SearchProgress>,
        search: &mut dyn FnMut() -> Result<bool>,
    ) -> Result<bool> {
        let prefix = found.map(|found| describe(found) + ", ").unwrap_or_default();
        self.watch(monitor, &prefix, search)
    }
}

fn describe(SearchProgress { pass, states, nodes, peak_disk_bytes }: &SearchProgress) -> String {
    let parts = [
        pass.map(|pass| format!("pass {pass}")),
        states.as_ref().map(|states| format!("{} states so far", format_count(states))),
        Some(format!("{nodes} nodes")),
        (*peak_disk_bytes > 0).then(|| format!("up to {} on disk", format_size(*peak_disk_bytes))),
    ];
    parts.into_iter().flatten().collect::<Vec<String>>().join(", ")
}
