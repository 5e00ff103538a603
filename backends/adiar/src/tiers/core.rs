//! Everything that an engine owns, and the lock that gives it to one operation at a time.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};

use super::cache_ids::CacheIds;
use super::costs::Costs;
use super::depth_first::SharedTable;
use super::resident::Workspace;
use crate::batch::{Context, Counters};
use crate::diagram::{Body, Form, Handle, Stored};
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
    next_cache_id: AtomicU64,
    state: Mutex<State>,
}

/// What operations change.
pub(crate) struct State {
    pub(crate) workspace: Workspace,
    /// It is made when the hybrid engine first needs it.
    pub(super) shared: Option<SharedTable>,
    cache_ids: CacheIds,
    pub(super) costs: Costs,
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
        let cache_ids = CacheIds::new(&store, options.budget / 256);
        Self {
            state: Mutex::new(State {
                workspace: Workspace::new(&store),
                shared: None,
                cache_ids,
                costs: Costs::new(),
            }),
            store,
            tuning,
            algorithm: options.algorithm,
            step_limit: options.step_limit,
            counters: Counters::default(),
            next_cache_id: AtomicU64::new(0),
        }
    }

    /// Waits until no other operation is running.
    pub(crate) fn lock(&self) -> Outcome<Dispatcher<'_>> {
        self.store.monitor.poll()?;
        // A panic may have left the tables half changed, and a result from them could be wrong.
        let Some(mut state) = self.state.lock().ok().filter(|_| !self.store.is_poisoned()) else {
            return Err(Stop::bug("an earlier operation panicked, so this engine cannot be used"));
        };
        self.store.if_short(|| state.shared.iter_mut().for_each(SharedTable::drop_unused_roots));
        Ok(Dispatcher { core: self, state })
    }

    /// What a sweep in external memory may use. Prefer [`Dispatcher::context`] under the lock.
    pub(crate) fn context(&self) -> Context<'_> {
        Context::new(&self.store, &self.tuning, &self.counters)
    }

    /// A new number that stands for an operation's parameters in the depth-first cache.
    pub(crate) fn new_cache_id(&self) -> u64 {
        self.new_cache_ids(1)
    }

    /// The first of `count` such numbers in a row.
    pub(crate) fn new_cache_ids(&self, count: u64) -> u64 {
        self.next_cache_id.fetch_add(count, Relaxed)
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
        Ok(Body::Stored(Stored::new(form)).into())
    }

    pub(crate) fn statistics(&self) -> Statistics {
        Statistics {
            spilled_bytes: self.store.disk.written(),
            peak_disk_bytes: self.store.disk.peak_size(),
            sweeps: self.counters.sweeps.load(Relaxed),
            nodes_processed: self.counters.nodes.load(Relaxed),
            depth_first_operations: self.counters.depth_first_operations.load(Relaxed),
            sweep_operations: self.counters.sweep_operations.load(Relaxed),
        }
    }
}

impl<'a> Dispatcher<'a> {
    /// Does the set-up that the first operation would otherwise have to wait for.
    pub(crate) fn start(&mut self) -> Outcome<()> {
        match self.core.algorithm {
            Algorithm::Hybrid => self.shared()?.attempt(0, |_| Some(0)).map(drop),
            _ => Array::<u8>::empty(&self.core.store).zero(self.core.tuning.block_bytes),
        }
    }

    pub(super) fn shared(&mut self) -> Outcome<&mut SharedTable> {
        Ok(match &mut self.state.shared {
            Some(shared) => shared,
            none => none.insert(SharedTable::new(&self.core.store, self.core.tuning.table_bytes)?),
        })
    }

    /// The number that stands for `list` in the depth-first cache. Equal lists get equal numbers.
    pub(crate) fn cache_id_of(&mut self, list: &[u32]) -> u64 {
        let core = self.core;
        match core.algorithm {
            Algorithm::Hybrid => self.state.cache_ids.get(list, || core.new_cache_id()),
            _ => 0,
        }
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
