//! The replay that is timed.

use std::time::{Duration, Instant};

use strata_api::{BddBackend, Reorder, Result};

use crate::call::KINDS;
use crate::interpreter::Interpreter;
use crate::trace::Trace;
use crate::{clock, notes};

/// A trace that is being replayed on a backend. It does nothing between the calls but drop the
/// BDDs that are no longer needed, and note the time.
pub struct Replay<'a, B: BddBackend> {
    trace: &'a Trace,
    interpreter: Interpreter<'a, B>,
    done: usize,
    /// The position of the first `are_equal` that contradicted its note.
    contradicted: Option<usize>,
    ticks: [u64; KINDS.len()],
    elapsed: Duration,
}

impl<'a, B: BddBackend> Replay<'a, B> {
    /// Makes the trace's variables, and none of its calls.
    pub fn new(backend: &'a B, trace: &'a Trace) -> Result<Self> {
        Ok(Self {
            trace,
            interpreter: Interpreter::new(backend, trace)?,
            done: 0,
            contradicted: None,
            ticks: [0; KINDS.len()],
            elapsed: Duration::ZERO,
        })
    }

    /// Makes up to `calls` further calls, and returns how many are left.
    pub fn advance(&mut self, calls: usize) -> Result<usize> {
        let rest = &self.trace.calls[self.done..];
        let Some(first) = rest.first() else { return Ok(0) };
        let (start, mut kind, mut since) = (Instant::now(), first.operation.kind(), clock::ticks());
        for call in &rest[..calls.min(rest.len())] {
            // Calls of one kind that follow each other need no reading of the clock between them.
            if call.operation.kind() != kind {
                let now: u64 = clock::ticks();
                self.ticks[kind] += now.saturating_sub(since);
                (kind, since) = (call.operation.kind(), now);
            }
            if !self.interpreter.execute(self.done, call)? {
                self.contradicted.get_or_insert(self.done);
            }
            self.interpreter.release(call);
            self.done += 1;
        }
        self.ticks[kind] += clock::ticks().saturating_sub(since);
        self.elapsed += start.elapsed();
        Ok(self.trace.calls.len() - self.done)
    }

    /// The trace's outputs, in its order. There are none until all calls have been made.
    pub fn outputs(&self) -> Vec<&B::Bdd> {
        let outputs = self.trace.outputs.iter().filter(|_| self.done == self.trace.calls.len());
        outputs.map(|&slot| self.interpreter.bdd(slot)).collect()
    }

    /// Describes the first `are_equal` that has contradicted its note, if there is one. On a backend
    /// that reorders, the notes after the first `restrict` say nothing, since its result may differ.
    pub fn contradiction(&self) -> Option<String> {
        let position: usize = self.contradicted?;
        let reorders: bool = self.interpreter.backend.config().reorder != Reorder::Off;
        if reorders && self.trace.first_restrict().is_some_and(|first| first < position) {
            return None;
        }
        Some(self.trace.at(position, notes::equality_fault(&self.trace.calls[position])))
    }

    /// The time so far of each kind of operation that has occurred, such as `apply` or `rename`.
    /// A call's time includes that of dropping its operands.
    pub fn times(&self) -> impl Iterator<Item = (&'static str, Duration)> {
        let (total, elapsed): (u64, Duration) = (self.ticks.iter().sum(), self.elapsed);
        let occurred = KINDS.into_iter().zip(self.ticks).filter(|&(_, ticks)| ticks > 0);
        occurred.map(move |(kind, ticks)| (kind, elapsed.mul_f64(ticks as f64 / total as f64)))
    }
}
