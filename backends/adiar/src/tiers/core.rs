//! Everything that an engine owns, and the lock that gives it to one operation at a time.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use super::depth_first::{Persistence, SharedTable};
use super::ordering::Ordering;
use super::resident::Workspace;
use crate::batch::{Context, Counters};
use crate::diagram::{Form, Handle, Registry, Stored};
use crate::error::{Outcome, Stop};
use crate::memory::{Array, Disk, Store};
use crate::tuning::{RESIDENT_NODES_PER_LEVEL, Tuning};
use crate::{Algorithm, Options, Statistics};

pub(crate) struct Core {
    pub(crate) store: Arc<Store>,
    pub(crate) tuning: Tuning,
    pub(crate) algorithm: Algorithm,
    pub(super) step_limit: Option<u64>,
    pub(crate) counters: Counters,
    pub(crate) registry: Registry,
    state: Mutex<State>,
}

/// What operations change.
pub(crate) struct State {
    pub(crate) workspace: Workspace,
    /// It is made when the hybrid engine first needs it.
    pub(super) shared: Option<SharedTable>,
    /// It is made when the order is first changed, or prepared for that.
    pub(super) ordering: Option<Box<Ordering>>,
    /// Whether a relation has been made, which needs the two variables of each state bit together.
    pub(crate) has_relations: bool,
}

/// An engine while one operation has locked it. No code of the user's may run meanwhile.
pub(crate) struct Dispatcher<'a> {
    pub(crate) core: &'a Core,
    pub(crate) state: MutexGuard<'a, State>,
}

impl Core {
    pub(crate) fn new(options: Options, tuning: Tuning) -> Self {
        // The margin covers what is not on the ledger: the scratch space of a batch, and the lists
        // of levels.
        let margin = (options.budget / 16).min(32 << 20);
        let disk = Disk::new(options.temp_dir, options.cold);
        let store = Store::new(options.budget - margin, tuning.block_bytes, disk);
        Self {
            state: Mutex::new(State {
                workspace: Workspace::new(&store),
                shared: None,
                ordering: None,
                has_relations: false,
            }),
            registry: Registry::new(&store),
            store,
            tuning,
            algorithm: options.algorithm,
            step_limit: options.step_limit,
            counters: Counters::default(),
        }
    }

    /// Waits until no other operation is running.
    #[inline(always)]
    pub(crate) fn lock(&self) -> Outcome<Dispatcher<'_>> {
        let mut dispatcher = self.lock_unchecked()?;
        dispatcher.check_memory()?;
        Ok(dispatcher)
    }

    /// The same, for work that calls [`Dispatcher::check_memory`] before it uses the ledger.
    #[inline(always)]
    pub(crate) fn lock_unchecked(&self) -> Outcome<Dispatcher<'_>> {
        self.store.monitor.check_cancelled()?;
        Ok(Dispatcher { core: self, state: self.state.lock().map_err(|_| poisoned())? })
    }

    /// Runs `work` under the lock, even if the engine is or gets cancelled.
    pub(crate) fn uncancelled<T>(
        &self,
        work: impl FnOnce(&mut Dispatcher) -> Outcome<T>,
    ) -> Outcome<T> {
        let state = self.state.lock().map_err(|_| poisoned())?;
        let mut dispatcher = Dispatcher { core: self, state };
        dispatcher.check_memory()?;
        self.store.monitor.ignoring_cancellation(|| work(&mut dispatcher))
    }

    /// What a sweep in external memory may use. Prefer [`Dispatcher::context`] under the lock.
    pub(crate) fn context(&self) -> Context<'_> {
        Context::new(&self.store, &self.tuning, &self.counters)
    }

    #[cold]
    fn start_shared_table<'t>(
        &self,
        place: &'t mut Option<SharedTable>,
    ) -> Outcome<&'t mut SharedTable> {
        let step_limit = self.step_limit.unwrap_or(u64::MAX);
        Ok(place.insert(SharedTable::new(&self.store, &self.tuning, step_limit)?))
    }

    /// The handle of a new BDD, in the form that suits its size.
    pub(crate) fn handle(&self, mut form: Form) -> Outcome<Handle> {
        if form.root() < 2 {
            return Ok(Handle::constant(form.root() == 1));
        }
        // A BDD with wide levels keeps them, since the next operation will stream it.
        if !matches!(form, Form::Flat(_))
            && form.node_count() <= self.tuning.flat_nodes
            && let [first, last] = form.bounds()?
            && form.node_count() <= RESIDENT_NODES_PER_LEVEL * u64::from(last - first + 1)
        {
            form = Form::Flat(form.flat(&self.store)?);
        }
        Ok(self.registry.add(Stored::new(form)))
    }

    pub(crate) fn statistics(&self) -> Statistics {
        Statistics {
            spilled_bytes: self.store.disk.written(),
            peak_disk_bytes: self.store.disk.peak_size(),
            sweeps: self.counters.sweeps.load(Relaxed),
            nodes_processed: self.counters.nodes.load(Relaxed),
            depth_first_operations: self.counters.depth_first_operations.load(Relaxed),
            sweep_operations: self.counters.sweep_operations.load(Relaxed),
            reorderings: self.counters.reorderings.load(Relaxed),
            reordering_time: Duration::from_nanos(
                self.counters.reordering_nanoseconds.load(Relaxed),
            ),
        }
    }
}

/// A panic may have left the tables half changed, and a result from them could be wrong.
#[cold]
fn poisoned() -> Stop {
    Stop::bug("an earlier operation panicked, so this engine cannot be used")
}

impl<'a> Dispatcher<'a> {
    /// Fails if the ledger cannot be trusted, and frees what it can if the budget has run out.
    #[inline(always)]
    pub(crate) fn check_memory(&mut self) -> Outcome<()> {
        let (store, shared) = (&self.core.store, &mut self.state.shared);
        if store.is_poisoned() {
            return Err(poisoned());
        }
        store.if_short(|| {
            shared.iter_mut().for_each(SharedTable::release_spare_memory);
            self.core.registry.drop_dead();
        });
        Ok(())
    }

    /// Does the set-up that the first operation would otherwise have to wait for.
    pub(crate) fn start(&mut self) -> Outcome<()> {
        match self.core.algorithm {
            Algorithm::Hybrid => {
                self.shared()?.attempt(Persistence::ToTheEnd, |_| Some(0)).map(drop)
            }
            _ => Array::<u8>::empty(&self.core.store).zero(self.core.tuning.block_bytes),
        }
    }

    #[inline(always)]
    pub(super) fn shared(&mut self) -> Outcome<&mut SharedTable> {
        Ok(match &mut self.state.shared {
            Some(shared) => shared,
            none => self.core.start_shared_table(none)?,
        })
    }

    /// The most bytes that one array of the workspace may take now. It has about eight arrays.
    pub(crate) fn workspace_bytes(&mut self) -> usize {
        let bytes = (self.core.tuning.table_bytes / 4).min(self.core.store.available() / 8);
        // A flat BDD is one block, and the spill files have no larger slots.
        let bytes = bytes.min(1 << 31);
        self.state.workspace.trim(bytes);
        bytes
    }

    /// What a sweep in external memory may use, after the workspace has given its memory back.
    pub(crate) fn context(&mut self) -> Context<'a> {
        self.state.workspace.trim(self.core.tuning.block_bytes);
        self.core.context()
    }
}
