//! The search for the reachable states, by chaining, breadth-first, by saturation on whole BDDs, or by
//! the backend's own algorithm.

use strata_api::{BddBackend, Error, FixedPoint, Result};

use super::checkpoint::Found;
use super::schedule::Schedule;
use crate::encode::{Direction, TransitionSystem};
use crate::environment::{Environment, SearchProgress};
use crate::settings::Strategy;

/// A backend's own search first pauses after this many steps, which take a few seconds. Each further
/// stretch is four times as long, because the search repeats some work after a pause.
const FIRST_STEPS: u64 = 1 << 25;
/// A search can be saved only while it pauses. After a pause it checks its whole set again, which takes
/// some 20 steps for each node. So a saved search pauses again once it has had this many steps for each
/// node, which keeps the repeated work near a twentieth.
const SAVED_STEPS_PER_NODE: u64 = 512;
/// It has at least this many steps between two pauses, which take about two seconds.
const SAVED_STEPS: u64 = 1 << 24;
/// The stretches must still grow, or the search might never end. Each has at least one part in this
/// many of the steps before it.
const SAVED_GROWTH: u64 = 8;
/// No search takes so many steps. A backend that is offered them pauses for reasons of its own.
const ENDLESS_STEPS: u64 = 1 << 48;

/// A forward search that advances one call at a time, so that its caller can time, watch and stop it.
pub struct Search<'a, B: BddBackend> {
    system: &'a TransitionSystem<'a, B>,
    strategy: Strategy,
    schedule: Schedule<'a>,
    /// The last layer of a breadth-first search.
    layer: Option<B::Bdd>,
    /// The backend's own search, once it has started.
    native: Option<Box<dyn FixedPoint<B::Bdd> + 'a>>,
    /// The last report on the progress.
    reported: Option<SearchProgress>,
    /// The completed passes of chaining, the layers of a breadth-first search, or the pauses of a
    /// backend's own search.
    pass: u64,
    /// The steps that the backend's own search has been given so far.
    steps: u64,
    /// Whether a checkpoint saves the search.
    is_saved: bool,
    /// The states found so far.
    pub reached: B::Bdd,
}

impl<'a, B: BddBackend> Search<'a, B> {
    /// A search that starts from the states `initial`.
    pub fn new(system: &'a TransitionSystem<'a, B>, initial: B::Bdd, strategy: Strategy) -> Self {
        let schedule = Schedule::new(system.causality(), Direction::Forward);
        let (layer, native, reported) = (None, None, None);
        let (pass, steps, is_saved, reached) = (0, 0, false, initial);
        Self { system, strategy, schedule, layer, native, reported, pass, steps, is_saved, reached }
    }

    /// Makes the search pause often enough to be saved. Chaining goes on at the relation `cursor`.
    pub(super) fn saved(mut self, cursor: usize) -> Self {
        self.schedule.skip_to(cursor);
        Self { is_saved: true, ..self }
    }

    /// What a checkpoint saves of the search.
    pub(super) fn found(&self, is_complete: bool) -> Found<&B::Bdd> {
        Found { states: &self.reached, is_complete, cursor: self.schedule.cursor() }
    }

    /// Does the same as [`grow`](Self::grow). Since a backend's own search runs for long without
    /// returning, the environment may watch it meanwhile.
    pub(super) fn grow_watched(&mut self, environment: &dyn Environment) -> Result<bool> {
        if self.strategy != Strategy::Native {
            return self.grow();
        }
        let (monitor, found) = (self.system.backend.monitor(), self.reported.clone());
        environment.watched(monitor, found.as_ref(), &mut || self.grow())
    }

    /// Searches until the set has grown, and returns true. If the set is complete, it returns false.
    pub fn grow(&mut self) -> Result<bool> {
        if self.system.backend.as_constant(&self.reached).is_some() {
            return Ok(false);
        }
        loop {
            let next = match self.strategy {
                Strategy::Bfs => return self.add_layer(),
                Strategy::Native => return self.advance_native(),
                Strategy::Chaining => self.next_in_chain(),
                Strategy::Saturation => self.schedule.take_to_saturate(),
            };
            let Some(relation) = next else { return Ok(false) };
            if self.system.extend(&mut self.reached, relation)? {
                self.schedule.fired(relation);
                return Ok(true);
            }
        }
    }

    /// Ends the search, and returns the states that it has found.
    pub fn finish(self) -> B::Bdd {
        self.reached
    }

    /// Offers the environment a report on the progress. It costs nothing if nobody watches.
    pub fn report(&mut self, environment: &dyn Environment) -> Result<()> {
        environment.search_progress(&mut || {
            let progress = self.progress()?;
            Ok(self.reported.insert(progress).clone())
        })
    }

    fn progress(&self) -> Result<SearchProgress> {
        let backend = self.system.backend;
        let (states, nodes) = match backend.count(&self.reached) {
            Ok(count) => (Some(count.states), count.nodes),
            // A report must not fail a search that fits in memory.
            Err(Error::OutOfMemory) => (None, backend.nodes(&self.reached)?),
            Err(error) => return Err(error),
        };
        let pass = match self.strategy {
            Strategy::Chaining => Some(self.pass + 1),
            Strategy::Bfs => Some(self.pass),
            Strategy::Saturation => Some(self.schedule.saturation_passes()),
            Strategy::Native => None,
        };
        let peak_disk_bytes = backend.statistics().peak_disk_bytes;
        Ok(SearchProgress { pass, states, nodes, peak_disk_bytes })
    }

    fn advance_native(&mut self) -> Result<bool> {
        let stretch = self.next_stretch()?;
        if self.native.is_none() {
            self.native = self.system.fixed_point(&self.reached)?;
        }
        let Some(native) = &mut self.native else {
            return Err(Error::Failed("the backend did not start its own search".into()));
        };
        let is_complete = native.advance(stretch)?;
        self.steps = self.steps.saturating_add(stretch);
        self.reached = native.states();
        self.pass += 1;
        Ok(!is_complete)
    }

    /// The steps after which the backend's own search is to pause.
    fn next_stretch(&self) -> Result<u64> {
        let usual = FIRST_STEPS << (2 * self.pass.min(16));
        if !self.is_saved || self.steps > ENDLESS_STEPS {
            return Ok(usual);
        }
        let by_size = SAVED_STEPS_PER_NODE * self.system.backend.nodes(&self.reached)?;
        Ok(by_size.max(SAVED_STEPS).max(self.steps / SAVED_GROWTH).min(usual))
    }

    fn next_in_chain(&mut self) -> Option<usize> {
        self.schedule.take_in_pass().or_else(|| {
            self.pass += 1;
            self.schedule.start_pass();
            self.schedule.take_in_pass()
        })
    }

    fn add_layer(&mut self) -> Result<bool> {
        let system = self.system;
        let layer = self.layer.as_ref().unwrap_or(&self.reached);
        let successors = system.joined_image(layer, system.relations(), Direction::Forward)?;
        let layer = self.layer.insert(system.difference(&successors, &self.reached)?);
        self.reached = system.union(&self.reached, layer)?;
        self.pass += 1;
        Ok(!system.is_empty(layer))
    }
}
