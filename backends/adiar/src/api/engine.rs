use std::sync::Arc;

use crate::error::Outcome;
use crate::memory::Array;
use crate::tiers::{Core, Dispatcher};
use crate::tuning::Tuning;
use crate::{Error, Monitor, Options, Result, Statistics};

/// The smallest budget, in bytes.
pub const MIN_BUDGET: usize = 1 << 20;

/// Makes BDDs, and keeps all of them within one memory budget.
///
/// A clone is the same engine. It lives as long as any of its BDDs, and runs one operation at a
/// time.
#[derive(Clone)]
pub struct Engine(pub(crate) Arc<Core>);

impl Engine {
    /// An engine that uses at most `budget` bytes of RAM, and spills the rest to temporary files.
    pub fn new(budget: usize) -> Result<Self> {
        Self::with_options(Options::new(budget))
    }

    /// An engine with other than the default options.
    pub fn with_options(options: Options) -> Result<Self> {
        if options.budget < MIN_BUDGET {
            let budget = options.budget;
            return Err(Error::Invalid(format!(
                "a budget of {budget} bytes is below the engine's minimum; give it {MIN_BUDGET} or more"
            )));
        }
        let tuning = Tuning::new(options.budget, options.threads.max(1));
        let preallocated = options.preallocate.min(options.budget / 8).checked_ilog2();
        let engine = Self::tuned(options, tuning);
        engine.0.store.disk.check_folder()?;
        if let Some(bits) = preallocated {
            // The array goes back to the pool, from which later ones are cut.
            Array::<u8>::empty(&engine.0.store).zero(1 << bits)?;
        }
        engine.lock()?.start()?;
        // The first BDD allocates what the following ones use again.
        engine.var(0)?;
        Ok(engine)
    }

    pub(crate) fn tuned(options: Options, tuning: Tuning) -> Self {
        Self(Arc::new(Core::new(options, tuning)))
    }

    /// Waits until no other operation is running. No code of the user's may run while this is held.
    #[inline(always)]
    pub(crate) fn lock(&self) -> Outcome<Dispatcher<'_>> {
        self.0.lock()
    }

    #[inline]
    pub(crate) fn check_is(&self, other: &Self) -> Result<()> {
        if Arc::ptr_eq(&self.0, &other.0) { Ok(()) } else { Err(different_engines()) }
    }

    /// A handle with which other threads can watch and cancel this engine's work.
    pub fn monitor(&self) -> Monitor {
        self.0.store.monitor.clone()
    }

    /// The bytes of its budget that are in use now.
    pub fn memory_bytes(&self) -> usize {
        self.0.store.in_use()
    }

    /// The work done so far. It does not wait for an operation that is running.
    pub fn statistics(&self) -> Statistics {
        self.0.statistics()
    }
}

#[cold]
fn different_engines() -> Error {
    Error::Invalid("the operands belong to different engines".into())
}

impl std::fmt::Debug for Engine {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter
            .debug_struct("Engine")
            .field("algorithm", &self.0.algorithm)
            .finish_non_exhaustive()
    }
}
