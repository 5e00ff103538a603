//! Keeps the interpreter alive during a long call of the engine, at no cost to a short one.
//!
//! Releasing the GIL and taking it again costs as much as a whole small operation. So a call starts
//! with the GIL, and the engine's polls reach [`serve`]. That releases the GIL once the call has
//! proved long, and from then on takes it briefly to run the handlers of signals.
//!
//! A thread that waited for an engine's lock while it held the GIL would deadlock with that. So every
//! call passes its manager's [`Gate`] first, and waits there without the GIL.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::ffi;
use pyo3::prelude::*;

use crate::errors;
use crate::worker::{self, SIGNAL_PERIOD};

/// How long a call keeps the GIL. Python itself lets a thread keep it for 5 ms.
const TIME_WITH_GIL: Duration = Duration::from_millis(2);
/// How often a thread that waits at a gate tries it.
const GATE_PERIOD: Duration = Duration::from_micros(500);

/// The owner of a gate that never opens again.
const PARENT_PROCESS: usize = usize::MAX;

/// Where a thread is in a call of the engine.
#[derive(Clone, Copy)]
enum Phase {
    /// It is in no call that passed a gate.
    Outside,
    /// It has the GIL, and the engine has not polled yet.
    Started,
    /// It has the GIL, and the engine first polled at this time.
    Polled(Instant),
    /// It has released the GIL, and last looked for signals at this time.
    Released(*mut ffi::PyThreadState, Instant),
    /// It has released the GIL, and the handler of a signal has left an exception in its state.
    Interrupted(*mut ffi::PyThreadState),
}

thread_local! {
    static PHASE: Cell<Phase> = const { Cell::new(Phase::Outside) };
}

/// The engine's hook. It returns false if the operation is to be cancelled.
pub fn serve() -> bool {
    let next = match PHASE.get() {
        Phase::Outside => return !worker::is_cancelled(),
        Phase::Started => Phase::Polled(Instant::now()),
        Phase::Polled(start) if start.elapsed() >= TIME_WITH_GIL => {
            // SAFETY: in this phase the thread has the GIL, and its work uses no Python object.
            Phase::Released(unsafe { ffi::PyEval_SaveThread() }, Instant::now())
        }
        Phase::Released(state, checked) if checked.elapsed() >= SIGNAL_PERIOD => {
            check_signals(state)
        }
        unchanged => unchanged,
    };
    PHASE.set(next);
    !matches!(next, Phase::Interrupted(_))
}

fn check_signals(state: *mut ffi::PyThreadState) -> Phase {
    // Python runs handlers on the main thread only.
    if rustix::thread::gettid() != rustix::process::getpid() {
        return Phase::Released(state, Instant::now());
    }
    // A handler may make calls of its own, on another manager.
    PHASE.set(Phase::Outside);
    // SAFETY: this thread got `state` when it released the GIL, and has the GIL between the two calls.
    let (status, state) = unsafe {
        ffi::PyEval_RestoreThread(state);
        (ffi::PyErr_CheckSignals(), ffi::PyEval_SaveThread())
    };
    if status == 0 { Phase::Released(state, Instant::now()) } else { Phase::Interrupted(state) }
}

/// Lets one thread at a time call a manager's engine.
#[derive(Default)]
pub struct Gate {
    /// The address of the [`PHASE`] of the thread that is inside, or zero. A thread enters only while
    /// it has the GIL, so two cannot enter at once.
    owner: AtomicUsize,
    waiting: AtomicUsize,
}

impl Gate {
    /// Runs `work`, which may lose the GIL at any point. It must neither use nor drop a Python object.
    #[inline(always)]
    pub fn run<T>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> strata_adiar::Result<T> + Send,
    ) -> PyResult<T> {
        // SAFETY: `PHASE` has no destructor, so it lives as long as this thread. Running the work
        // inside `with` would cost a copy of its result.
        let phase: &Cell<Phase> = unsafe { &*PHASE.with(std::ptr::from_ref) };
        let thread = std::ptr::from_ref(phase).addr();
        if self.owner.load(Relaxed) != 0 {
            self.wait(py, thread)?;
        }
        self.owner.store(thread, Relaxed);
        phase.set(Phase::Started);
        let inside = Inside { gate: self, phase };
        let result = work();
        let is_interrupted = matches!(phase.get(), Phase::Interrupted(_));
        drop(inside);
        if is_interrupted { Err(PyErr::fetch(py)) } else { result.map_err(errors::from_engine) }
    }

    /// Is called in a forked process. It closes the gate for good if the engine `is_shared` with the
    /// parent, or was in an operation of a thread that this process lacks.
    pub fn after_fork(&self, is_shared: bool) {
        self.waiting.store(0, Relaxed);
        if is_shared || self.owner.load(Relaxed) != 0 {
            self.owner.store(PARENT_PROCESS, Relaxed);
        }
    }

    #[cold]
    fn wait(&self, py: Python<'_>, thread: usize) -> PyResult<()> {
        if self.owner.load(Relaxed) == PARENT_PROCESS {
            return Err(PyRuntimeError::new_err(
                "a forked process cannot use a manager that had used the disk or was busy at the \
                 fork; make a new one, and pass BDDs to it with `dump` and `load`",
            ));
        }
        if self.owner.load(Relaxed) == thread {
            return Err(PyRuntimeError::new_err(
                "the handler of a signal cannot use the manager whose operation it has interrupted",
            ));
        }
        self.waiting.fetch_add(1, Relaxed);
        let mut outcome: PyResult<()> = Ok(());
        while outcome.is_ok() && self.owner.load(Relaxed) != 0 {
            py.detach(|| std::thread::sleep(GATE_PERIOD));
            outcome = py.check_signals();
        }
        self.waiting.fetch_sub(1, Relaxed);
        outcome
    }

    #[cold]
    fn leave_without_gil(&self, state: *mut ffi::PyThreadState) {
        self.owner.store(0, Relaxed);
        // Otherwise a thread that makes one long call after another would never let the others in.
        if self.waiting.load(Relaxed) > 0 {
            std::thread::sleep(2 * GATE_PERIOD);
        }
        // SAFETY: this thread got `state` when it released the GIL.
        unsafe { ffi::PyEval_RestoreThread(state) };
    }
}

/// Opens the gate and takes the GIL back when it is dropped, also in a panic.
struct Inside<'a> {
    gate: &'a Gate,
    phase: &'a Cell<Phase>,
}

impl Drop for Inside<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        match self.phase.get() {
            Phase::Released(state, _) | Phase::Interrupted(state) => {
                self.gate.leave_without_gil(state);
            }
            _ => self.gate.owner.store(0, Relaxed),
        }
        self.phase.set(Phase::Outside);
    }
}
