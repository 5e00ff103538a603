//! The class `Manager`: an engine whose variables have names. `strata_bdd.dd.BDD` is its subclass.

mod function;
mod methods;
mod names;
mod numbers;
mod operators;
pub mod order;
pub mod queries;
pub mod solutions;
mod substitution;
pub mod transfer;
pub mod weights;

use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use pyo3::prelude::*;
use strata_adiar::{Bdd, Engine, Options};

pub use self::function::Function;
pub use self::operators::{and_exists, restrict};
use self::{names::Names, numbers::Numbers, substitution::Renamings};
use crate::errors;
use crate::interpreter::Gate;
use crate::label::Label;
use crate::lock::lock;
use crate::record::{self, Trace};
use crate::registry::{self, Entry};

static MANAGERS_SO_FAR: AtomicU32 = AtomicU32::new(0);

/// The part of `strata_bdd.dd.BDD` that is compiled.
#[pyclass(frozen, subclass, weakref, module = "strata_bdd._native")]
pub struct Manager {
    /// It tells this manager from all others of the process.
    number: u32,
    is_recorded: bool,
    budget: AtomicUsize,
    gate: Gate,
    pub names: Names,
    /// This lock is held only to copy or replace the engine.
    engine: Mutex<Engine>,
    /// These two are locked only inside the gate, so no thread waits for them with the GIL.
    numbers: Mutex<Numbers>,
    renamings: Mutex<Renamings>,
}

impl Manager {
    fn start(py: Python<'_>, options: Options) -> PyResult<Self> {
        let budget = options.budget;
        let engine = Engine::with_options(options).map_err(errors::from_engine)?;
        let number = MANAGERS_SO_FAR.fetch_add(1, Relaxed);
        Ok(Self {
            number,
            is_recorded: record::add_manager(number, &engine),
            budget: budget.into(),
            gate: Gate::default(),
            names: Names::new(py),
            engine: Mutex::new(engine),
            numbers: Mutex::default(),
            renamings: Mutex::default(),
        })
    }

    /// Replaces the engine, unless a function is alive. The new one has its first order.
    fn restart(&self, py: Python<'_>, options: Options) -> PyResult<bool> {
        if !self.live(py).is_empty() {
            return Ok(false);
        }
        self.run(py, || {
            let budget = options.budget;
            let engine = Engine::with_options(options)?;
            self.record(|trace| trace.set_engine(&engine));
            (*lock(&self.numbers), *lock(&self.renamings)) = Default::default();
            self.budget.store(budget, Relaxed);
            *lock(&self.engine) = engine;
            Ok(true)
        })
    }

    /// Runs work on the engine. See [`Gate::run`].
    #[inline(always)]
    pub fn run<T>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> strata_adiar::Result<T> + Send,
    ) -> PyResult<T> {
        self.gate.run(py, work)
    }

    fn engine(&self) -> Engine {
        lock(&self.engine).clone()
    }

    fn live(&self, py: Python<'_>) -> Vec<Entry> {
        registry::live(py, |entry| entry.manager == self.number)
    }

    #[inline(always)]
    pub fn check<'a>(&self, function: &'a Function) -> PyResult<&'a Entry> {
        let entry: &Entry = &function.entry;
        if entry.manager == self.number { Ok(entry) } else { Err(errors::different_managers()) }
    }

    /// Writes statements to the trace, if there is one.
    #[inline(always)]
    pub fn record<T: Default>(&self, write: impl FnOnce(&mut Trace) -> T) -> T {
        if self.is_recorded { record::with_trace(self.number, write) } else { T::default() }
    }
}

impl Drop for Manager {
    fn drop(&mut self) {
        if self.is_recorded {
            record::remove_manager(self.number);
        }
    }
}

pub trait Wrap {
    /// The Python function for a result. `write` records the call that made it.
    fn wrap(&self, bdd: Bdd, write: impl FnOnce(&mut Trace) -> Label) -> Function;
}

impl Wrap for Bound<'_, Manager> {
    #[inline(always)]
    fn wrap(&self, bdd: Bdd, write: impl FnOnce(&mut Trace) -> Label) -> Function {
        let manager = self.get().number;
        // With a branch of its own, the usual entry is written in place and not copied there.
        if !self.get().is_recorded {
            return Function::new(self, Entry { bdd, label: Label::None, manager });
        }
        Function::new(self, Entry { bdd, label: record::with_trace(manager, write), manager })
    }
}
