//! What a task may ask of the process that it runs in.

mod checker;
mod watching;

use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use strata_api::{Aside, BddBackend, Config, Result, Statistics, Var};
use strata_checker::internal::run_backend;

use super::Answer;
use super::options::{Options, Order};

/// The least time between two reports of progress.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);

/// What a task says while it runs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Notice {
    Phase(String),
    Progress(String),
    /// Progress that is a share of a known whole.
    Bar {
        text: String,
        done: u64,
        total: u64,
    },
    /// A step of a long task that is worth a line of its own, with or without a terminal.
    Milestone(String),
    Warning(String),
    /// The options with those that `--auto` has chosen filled in.
    Chose(Options),
    /// A race has replaced the order in those options.
    ChoseOrder(Order),
    /// The ids of the formulas that the task is about to decide.
    Asked(Vec<String>),
    /// A part of the answer, which stands however the run ends.
    Found(Answer),
    /// The task goes on from a checkpoint.
    Resumed,
    /// Start-up, reading and building took so many seconds.
    Loaded(f64),
    /// The clock of the task alone starts or stops.
    Clock(bool),
}

/// The time and the work of a task. All but the bytes on disk cover the timed part alone.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Effort {
    pub seconds: f64,
    pub spilled_bytes: u64,
    pub peak_disk_bytes: u64,
    pub sweeps: u64,
    pub nodes_processed: u64,
    pub depth_first_operations: u64,
    pub sweep_operations: u64,
}

/// The process that a task runs in.
pub trait Host: Sync {
    /// The settings of a backend that starts now, with the memory that is still free.
    fn config(&self, variables: u32) -> Result<Config>;

    fn notify(&self, notice: Notice);

    /// The settings of a short trial on our engine. They are the same for every backend of a command.
    fn trial_config(&self, variables: u32) -> Config;

    /// How to keep work on BDDs of `variables` variables out of the limits.
    fn aside(&self, variables: u32) -> Aside;

    /// Whether the backend is another project's package.
    fn is_peer(&self) -> bool;

    /// Whether somebody watches the progress.
    fn is_watched(&self) -> bool;
}

/// A task's clock, and its line to the user.
pub struct Context<'a> {
    host: &'a dyn Host,
    started: Instant,
    state: Mutex<State>,
}

struct State {
    effort: Effort,
    loaded: bool,
    /// Whether the task works on a set of states that may turn out to be incomplete.
    is_provisional: bool,
    /// The time that the search took while it raced other orders, which is not time for loading.
    searched: Duration,
    /// Whether a backend that reorders must move each even variable together with the next.
    has_pairs: bool,
    next_progress: Instant,
    /// Time spent on describing progress and on measuring BDDs, which is not the task's.
    describing: Duration,
}

impl<'a> Context<'a> {
    pub fn new(host: &'a dyn Host) -> Self {
        let started = Instant::now();
        let state = State {
            effort: Effort::default(),
            loaded: false,
            is_provisional: false,
            searched: Duration::ZERO,
            has_pairs: false,
            next_progress: started + PROGRESS_INTERVAL,
            describing: Duration::ZERO,
        };
        Self { host, started, state: Mutex::new(state) }
    }

    /// Starts the backend with the memory that the process does not hold yet, and runs `work`.
    pub fn start<B: BddBackend, T: Send>(
        &self,
        variables: u32,
        work: impl FnOnce(&B) -> Result<T> + Send,
    ) -> Result<T> {
        run_backend(self, variables, work)
    }

    /// Makes a backend that starts later move each even variable with the next, if it reorders.
    pub fn keep_pairs_together(&self) {
        self.state().has_pairs = true;
    }

    /// Counts the assignments to all variables that satisfy `f`.
    pub fn count_solutions<B: BddBackend>(&self, backend: &B, f: &B::Bdd) -> Result<Answer> {
        self.phase("counting");
        let variables: Vec<Var> = (0..backend.config().variables).collect();
        backend.count_over(f, &variables).map(Answer::of_solutions)
    }

    /// The nodes of some BDDs, in sum. Counting them is the harness's work, and not a peer's.
    pub fn nodes<'f, B: BddBackend<Bdd: 'f>>(
        &self,
        backend: &B,
        bdds: impl Iterator<Item = &'f B::Bdd>,
    ) -> Result<u64> {
        let sum = || bdds.map(|f| backend.nodes(f)).sum();
        if self.host.is_peer() { self.aside(sum) } else { sum() }
    }

    /// Runs a check of the harness's own, whose memory and time count against no limit.
    pub fn aside<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.host.aside(0).run(work)
    }

    /// Names what the task does from now on, such as "reading the model".
    pub fn phase(&self, name: &str) {
        self.host.notify(Notice::Phase(name.into()));
    }

    pub fn warn(&self, text: impl Into<String>) {
        self.host.notify(Notice::Warning(text.into()));
    }

    /// Shows how far the phase has come. It is cheap to call at every step: `describe` runs only
    /// for a terminal, off the task's clock, and for at most a fiftieth of the time.
    pub fn progress(&self, describe: impl FnOnce() -> Result<String>) -> Result<()> {
        if !self.host.is_watched() || Instant::now() < self.state().next_progress {
            return Ok(());
        }
        let start = Instant::now();
        let text = if self.host.is_peer() { self.aside(describe) } else { describe() };
        self.host.notify(Notice::Progress(text?));
        let (cost, mut state) = (start.elapsed(), self.state());
        state.describing += cost;
        state.next_progress = Instant::now() + PROGRESS_INTERVAL.max(50 * cost);
        Ok(())
    }

    /// A function to call before each of `total` steps, which shows how many have begun.
    pub fn counter(&self, noun: &str, total: usize) -> impl FnMut() -> Result<()> {
        let mut begun = 0;
        move || {
            begun += 1;
            self.progress(|| Ok(format!("{noun} {begun} of {total}")))
        }
    }

    /// Tells the user at once. A part of the answer is held back if it may still prove wrong, so an
    /// analysis must also return all that it has sent.
    pub(super) fn notify(&self, notice: Notice) {
        if !(matches!(notice, Notice::Found(_)) && self.state().is_provisional) {
            self.host.notify(notice);
        }
    }

    /// Ends `load_seconds`. [`Context::timed`] does so too, if nothing did before.
    pub fn loaded(&self) {
        if !std::mem::replace(&mut self.state().loaded, true) {
            let time = self.started.elapsed().saturating_sub(self.state().searched);
            self.host.notify(Notice::Loaded(time.as_secs_f64()));
        }
    }

    /// Runs the part of the task that `seconds` and the backend's counters measure.
    pub fn timed<B: BddBackend, T>(
        &self,
        backend: &B,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        self.on_the_clock(&|| backend.statistics(), work)
    }

    fn on_the_clock<T>(
        &self,
        statistics: &dyn Fn() -> Statistics,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        self.loaded();
        self.state().describing = Duration::ZERO;
        self.host.notify(Notice::Clock(true));
        let (before, start) = (statistics(), Instant::now());
        let result = work();
        let (elapsed, after) = (start.elapsed(), statistics());
        self.host.notify(Notice::Clock(false));
        let State { effort, describing, .. } = &mut *self.state();
        effort.seconds += elapsed.saturating_sub(*describing).as_secs_f64();
        effort.sweeps += after.sweeps - before.sweeps;
        effort.nodes_processed += after.nodes_processed - before.nodes_processed;
        effort.depth_first_operations +=
            after.depth_first_operations - before.depth_first_operations;
        effort.sweep_operations += after.sweep_operations - before.sweep_operations;
        result
    }

    pub fn effort(&self) -> Effort {
        self.state().effort
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("no thread has panicked while it held the clock")
    }
}
