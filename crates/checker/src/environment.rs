//! What the checker needs from the program around it: memory for a backend, and perhaps a clock and
//! a user who follows the progress.

use std::path::PathBuf;
use std::time::Duration;

use num_bigint::BigUint;
use strata_api::{BddBackend, Config, Monitor, Result, Statistics};
use strata_models::Order;

/// The memory, the threads and the disk that a [`Checker`](crate::Checker) may use.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Resources {
    /// The bytes that the BDD package may use. The model itself is not counted.
    pub memory: u64,
    /// The threads that the package may use.
    pub threads: usize,
    /// The folder in which Strata's engine stores the BDDs that do not fit in `memory`.
    pub temp_dir: PathBuf,
}

impl Resources {
    /// `memory` bytes, one thread, and the system's temporary folder.
    pub fn new(memory: u64) -> Self {
        Self { memory, threads: 1, temp_dir: std::env::temp_dir() }
    }
}

/// How far a search for the reachable states has come.
#[derive(Clone)]
pub struct SearchProgress {
    /// The number of the current pass over the relations. A backend's own search has no passes.
    pub pass: Option<u64>,
    /// The states found so far, unless there was no memory to count them.
    pub states: Option<BigUint>,
    /// The nodes of their BDD.
    pub nodes: u64,
    /// The most that the backend has had on disk at once.
    pub peak_disk_bytes: u64,
}

/// The program that runs the checker. By default it ignores every report, and times nothing.
pub trait Environment: Sync {
    /// The configuration of a backend that is about to start.
    fn config(&self, variables: u32) -> Result<Config>;

    /// The configuration of our engine for one trial of a variable order. It must not depend on the
    /// backend, so that all backends get the same order.
    fn trial_config(&self, variables: u32) -> Config;

    /// Receives the totals of a backend that is about to shut down.
    fn backend_finished(&self, _statistics: Statistics) {}

    /// Names what the checker does from now on, such as "ordering the variables".
    fn phase(&self, _name: &str) {}

    /// Reports an event that the user should see even without a terminal.
    fn milestone(&self, _text: &str) {}

    /// Reports something that is probably a mistake in the input.
    fn warn(&self, _text: &str) {}

    /// Names the order that has won the race.
    fn chose(&self, _order: Order) {}

    /// Says that so much of the `time` so far went into the winner's search, and not into choosing.
    fn searched(&self, _time: Duration, _is_timed: bool) {}

    /// Says that the relations are built, and that the search starts.
    fn loaded(&self) {}

    /// Says that the work so far is discarded, because a place needs more bits.
    fn restart(&self) {}

    /// The set that is analysed next may lack states, since it is not yet known that every place is
    /// wide enough. That holds until the work ends, or until [`Self::restart`].
    fn bounds_are_unchecked(&self) {}

    /// Offers a line on the progress of the phase. `describe` may be costly, so an implementation
    /// calls it only now and then.
    fn progress(&self, _describe: &dyn Fn() -> Result<String>) -> Result<()> {
        Ok(())
    }

    /// Offers the progress of a search, in the same way.
    fn search_progress(&self, _measure: &mut dyn FnMut() -> Result<SearchProgress>) -> Result<()> {
        Ok(())
    }

    /// Runs a piece of a search on the clock. `statistics` reads the backend's counters.
    fn timed(
        &self,
        _statistics: &dyn Fn() -> Statistics,
        search: &mut dyn FnMut() -> Result<bool>,
    ) -> Result<bool> {
        search()
    }

    /// Takes a measurement of the checker's own while the clock runs, and keeps it out of the time.
    fn untimed(&self, measure: &dyn Fn() -> Result<u64>) -> Result<u64> {
        measure()
    }

    /// Runs a piece of a search that cannot report its own progress. Another thread may meanwhile
    /// show what `monitor` sees, together with what was `found` before.
    fn watched(
        &self,
        _monitor: Option<Monitor>,
        _found: Option<&SearchProgress>,
        search: &mut dyn FnMut() -> Result<bool>,
    ) -> Result<bool> {
        search()
    }
}

impl Environment for Resources {
    fn config(&self, variables: u32) -> Result<Config> {
        let mut config = Config::new(variables, self.memory);
        config.threads = self.threads;
        config.temp_dir.clone_from(&self.temp_dir);
        Ok(config)
    }

    fn trial_config(&self, variables: u32) -> Config {
        let mut config = Config::new(variables, self.memory / 2);
        config.temp_dir.clone_from(&self.temp_dir);
        config
    }
}

/// Starts the backend `B` with `variables` BDD variables, runs `work`, and shuts the backend down.
pub fn run_backend<B: BddBackend, T: Send>(
    environment: &dyn Environment,
    variables: u32,
    work: impl FnOnce(&B) -> Result<T> + Send,
) -> Result<T> {
    run_configured(environment, &environment.config(variables)?, work)
}

/// Does the same with a configuration that the caller has changed.
pub fn run_configured<B: BddBackend, T: Send>(
    environment: &dyn Environment,
    config: &Config,
    work: impl FnOnce(&B) -> Result<T> + Send,
) -> Result<T> {
    B::run(config, |backend| {
        let result = work(backend);
        environment.backend_finished(backend.statistics());
        result
    })?
}
