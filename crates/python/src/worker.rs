//! Runs work on a thread of its own, so that Ctrl-C is served even while the work calls no engine, as
//! when it reads a model or orders its variables.

use std::cell::OnceCell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use pyo3::prelude::*;

use crate::lock::lock;

/// How often a long call looks for signals. Each look may have to wait 5 ms for the GIL.
pub const SIGNAL_PERIOD: Duration = Duration::from_millis(50);
/// The engine recurses only as deep as the stack allows. A page takes memory only once it is used.
const STACK_BYTES: usize = 128 << 20;
/// How long the caller waits for cancelled work to end and to give back its memory.
const TIME_TO_END: Duration = Duration::from_millis(500);

thread_local! {
    static IS_CANCELLED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// Whether this thread is a worker whose result is no longer wanted.
pub fn is_cancelled() -> bool {
    let is_set =
        |flag: &OnceCell<Arc<AtomicBool>>| flag.get().is_some_and(|flag| flag.load(Relaxed));
    IS_CANCELLED.try_with(is_set).unwrap_or(false)
}

/// Waits for `work` without the GIL. If the handler of a signal raises, the work ends at its next
/// call of an engine.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = mpsc::channel::<T>();
    let is_cancelled: Arc<AtomicBool> = Arc::default();
    let flag = Arc::clone(&is_cancelled);
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        IS_CANCELLED.with(|cell| drop(cell.set(flag)));
        drop(sender.send(work()));
    })?;
    let receiver = Mutex::new(receiver);
    let wait = |time: Duration| py.detach(|| lock(&receiver).recv_timeout(time));
    loop {
        match wait(SIGNAL_PERIOD) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| {
                is_cancelled.store(true, Relaxed);
                drop(wait(TIME_TO_END));
            })?,
            Err(RecvTimeoutError::Disconnected) => {
                std::panic::resume_unwind(thread.join().expect_err("only a panic sends nothing"))
            }
        }
    }
}
