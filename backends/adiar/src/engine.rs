use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use crate::batch::Counters;
use crate::bdd::Body;
use crate::dispatch::{Desk, State};
use crate::memory::{Disk, Store, lock};
use crate::node::check_variable;
use crate::tuning::Tuning;
use crate::{Algorithm, Bdd, Error, Node, Options, Result, Statistics, Var};

/// The smallest budget, in bytes.
pub const MIN_BUDGET: usize = 1 << 20;

/// Makes BDDs, and keeps all of them within one memory budget.
///
/// A clone is the same engine. It lives as long as any of its BDDs, and runs one operation at a time.
#[derive(Clone)]
pub struct Engine(pub(crate) Arc<Core>);

pub(crate) struct Core {
    pub(crate) store: Arc<Store>,
    pub(crate) tuning: Tuning,
    pub(crate) algorithm: Algorithm,
    pub(crate) counters: Counters,
    /// Numbers the sets of quantified variables, for the cache.
    pub(crate) next_id: AtomicU64,
    state: Mutex<State>,
}

impl Engine {
    /// An engine that uses at most `budget` bytes of RAM, and spills the rest to temporary files.
    pub fn new(budget: usize) -> Result<Self> {
        Self::with_options(Options::new(budget))
    }

    /// An engine with other than the default options.
    pub fn with_options(options: Options) -> Result<Self> {
        if options.budget < MIN_BUDGET {
            let budget: usize = options.budget;
            return Err(Error::Invalid(format!(
                "a budget of {budget} bytes is below the engine's minimum; give it {MIN_BUDGET} or more"
            )));
        }
        let tuning: Tuning = Tuning::new(options.budget, options.threads.max(1));
        let engine: Self = Self::tuned(options, tuning);
        engine.desk().start()?;
        Ok(engine)
    }

    pub(crate) fn tuned(options: Options, tuning: Tuning) -> Self {
        // For what is not on the ledger: the scratch of a batch, and the lists of levels.
        let margin: usize = (options.budget / 16).min(32 << 20);
        let disk: Disk = Disk::new(options.temp_dir, options.cold);
        let store: Arc<Store> = Store::new(options.budget - margin, tuning.block_bytes, disk);
        Self(Arc::new(Core {
            state: Mutex::new(State::new(&store)),
            store,
            tuning,
            algorithm: options.algorithm,
            counters: Counters::default(),
            next_id: AtomicU64::new(0),
        }))
    }

    /// Waits for the engine to be free. No code of the caller's may run while this is held.
    pub(crate) fn desk(&self) -> Desk<'_> {
        Desk { core: &self.0, state: lock(&self.0.state) }
    }

    /// The constant function.
    pub fn constant(&self, value: bool) -> Bdd {
        Bdd::new(self, Body::Constant(value))
    }

    /// The function that is true when `var` is.
    pub fn var(&self, var: Var) -> Result<Bdd> {
        self.cube(&[(var, true)])
    }

    /// The function that is true when each variable has the value beside it.
    pub fn cube(&self, literals: &[(Var, bool)]) -> Result<Bdd> {
        let mut literals: Vec<(Var, bool)> = literals.to_vec();
        literals.sort_unstable();
        literals.dedup();
        let Some(&(last, _)) = literals.last() else { return Ok(self.constant(true)) };
        check_variable(last.into())?;
        if literals.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Ok(self.constant(false));
        }
        self.from_nodes(literals.iter().rev().zip(1..).map(|(&(var, value), rest)| {
            let (low, high) = if value { (0, rest) } else { (rest, 0) };
            Node { var, low, high }
        }))
    }

    /// The BDD of the last of `nodes`, or false if there is none. They need not be reduced, and
    /// may be more than fit in memory.
    pub fn from_nodes(&self, nodes: impl IntoIterator<Item = Node>) -> Result<Bdd> {
        let mut builder = crate::Builder::new(self);
        nodes.into_iter().try_for_each(|node| builder.push(node))?;
        builder.finish()
    }

    /// The work done so far.
    pub fn statistics(&self) -> Statistics {
        let (desk, counters) = (self.desk(), &self.0.counters);
        Statistics {
            spilled_bytes: self.0.store.disk.written(),
            sweeps: counters.sweeps.load(Relaxed),
            nodes_processed: counters.nodes.load(Relaxed),
            depth_first_operations: desk.state.depth_first_operations,
            sweep_operations: desk.state.sweep_operations,
        }
    }
}

impl std::fmt::Debug for Engine {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter
            .debug_struct("Engine")
            .field("algorithm", &self.0.algorithm)
            .finish_non_exhaustive()
    }
}
