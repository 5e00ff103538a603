//! What the questions and the paths of one model share while its backend runs.

use std::cell::{OnceCell, RefCell, RefMut};

use strata_api::{BddBackend, Direction, Error, Result};

use super::cycles::is_acyclic;
use super::explicit::Explicit;
use super::timer::Timer;
use crate::encode::{Clusters, EncodedModel, TransitionSystem};
use crate::environment::Environment;
use crate::search::Closure;

/// A model on a backend, with the relations and the sets that are built when they are first needed.
pub struct Context<'a, B: BddBackend> {
    pub backend: &'a B,
    pub encoded: &'a EncodedModel<'a>,
    pub explicit: Explicit<'a>,
    /// The relations of the search for the reachable states. Some may jump over states.
    pub system: &'a TransitionSystem<'a, B>,
    /// Relations that are all single steps.
    pub steps: &'a TransitionSystem<'a, B>,
    pub environment: &'a dyn Environment,
    pub initial: B::Bdd,
    /// Whether the net's arcs show that no path goes on for ever.
    pub is_acyclic: bool,
    /// The bytes that lists outside the backend may take in all.
    pub spare_bytes: usize,
    pub timer: Timer,
    /// What the progress says of the running work.
    pub activity: RefCell<String>,
    clusters: OnceCell<Clusters<'a, B>>,
    guards: OnceCell<Vec<B::Bdd>>,
    /// The searches forward and backward by `system`, and then by `steps`.
    closures: [RefCell<Closure<'a, B>>; 4],
}

/// Whether a search may take the relations that jump over states.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Jumps {
    /// It does not matter which states a path visits on its way.
    Allowed,
    Forbidden,
}

impl<B: BddBackend> Context<'_, B> {
    /// Runs `work` on a new context.
    pub fn with<T>(
        encoded: &EncodedModel,
        system: &TransitionSystem<B>,
        environment: &dyn Environment,
        spare_bytes: usize,
        work: impl FnOnce(&Context<B>) -> Result<T>,
    ) -> Result<T> {
        let backend = system.backend;
        let single = encoded.without_multiples().map(|it| it.system(backend, it.causality()));
        let single = single.transpose()?;
        let steps = single.as_ref().unwrap_or(system);
        let (forward, backward) = (Direction::Forward, Direction::Backward);
        let closures = [(system, forward), (system, backward), (steps, forward), (steps, backward)]
            .map(|(system, direction)| RefCell::new(Closure::new(system, direction)));
        let context = Context {
            backend,
            encoded,
            explicit: Explicit::of(encoded),
            system,
            steps,
            environment,
            initial: encoded.initial(backend)?,
            is_acyclic: is_acyclic(encoded.model()),
            spare_bytes,
            timer: Timer::default(),
            activity: RefCell::default(),
            clusters: OnceCell::new(),
            guards: OnceCell::new(),
            closures,
        };
        work(&context)
    }
}

impl<'a, B: BddBackend> Context<'a, B> {
    /// Shows the progress, and fails if the time of the running work is up.
    pub fn poll(&self) -> Result<()> {
        self.environment.progress(&|| Ok(self.activity.borrow().clone()))?;
        self.timer.poll()
    }

    /// The size of a BDD. Most peers leave it to the harness to count, which must not make them look slow.
    pub fn nodes(&self, f: &B::Bdd) -> Result<u64> {
        self.environment.untimed(&|| self.backend.nodes(f))
    }

    pub fn clusters(&self) -> Result<&Clusters<'a, B>> {
        cached(&self.clusters, || self.encoded.clusters(self.backend, &|f| self.nodes(f)))
    }

    /// A few sets whose union is the states that enable some transition.
    pub fn guards(&self) -> Result<&[B::Bdd]> {
        let all = 0..self.explicit.transitions();
        Ok(cached(&self.guards, || self.encoded.guards(self.backend, all, &|f| self.nodes(f)))?)
    }

    pub fn closure(&self, direction: Direction, jumps: Jumps) -> RefMut<'_, Closure<'a, B>> {
        let is_apart = jumps == Jumps::Forbidden && !std::ptr::eq(self.system, self.steps);
        let at = 2 * usize::from(is_apart) + usize::from(direction == Direction::Backward);
        self.closures[at].borrow_mut()
    }

    /// The states of `within` that are joined to `from` by a path inside `within`.
    pub fn close(
        &self,
        from: &B::Bdd,
        within: &B::Bdd,
        direction: Direction,
        jumps: Jumps,
    ) -> Result<B::Bdd> {
        let mut closure = self.closure(direction, jumps);
        closure.start(from, within)?;
        closure.finish(&|_| self.poll())
    }

    /// One of `states`, which a search has shown not to be empty.
    pub fn pick(&self, states: &B::Bdd) -> Result<Vec<u32>> {
        (self.encoded.pick(self.backend, states)?)
            .ok_or_else(|| Error::Failed("a set that must have a state is empty".into()))
    }

    pub fn singleton(&self, state: &[u32]) -> Result<B::Bdd> {
        self.encoded.singleton(self.backend, state)
    }

    pub fn contains(&self, states: &B::Bdd, state: &[u32]) -> Result<bool> {
        Ok(!self.system.is_empty(&self.system.intersection(states, &self.singleton(state)?)?))
    }
}

fn cached<T>(cell: &OnceCell<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}
