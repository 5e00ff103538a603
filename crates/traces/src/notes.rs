//! Checks a backend's results against the notes (`% n`) of a trace.

use strata_api::{BddBackend, Result};

use crate::call::{Call, EQUAL};
use crate::interpreter::Interpreter;
use crate::trace::Trace;

/// Each call of `trace`, with its position and its size note.
pub fn calls_with_sizes(trace: &Trace) -> impl Iterator<Item = (usize, Call, Option<u32>)> {
    let mut sizes = trace.sizes.iter().copied();
    let calls = trace.calls.iter().enumerate();
    calls.map(move |(at, &call)| (at, call, call.has_size.then(|| sizes.next()).flatten()))
}

impl Trace {
    /// Replays the trace and counts the nodes of each result that has a note. It describes the first
    /// note that `backend` contradicts, if there is one.
    ///
    /// Counting changes what the caches hold, so a replay that is timed needs a backend of its own.
    pub fn check_notes<B: BddBackend>(&self, backend: &B) -> Result<Option<String>> {
        let mut interpreter = Interpreter::new(backend, self)?;
        for (position, call, size) in calls_with_sizes(self) {
            if let Some(fault) = execute_and_check(&mut interpreter, position, &call, size)? {
                return Ok(Some(self.at(position, &fault)));
            }
            interpreter.release(&call);
        }
        Ok(None)
    }
}

/// Makes a call, and says how its result contradicts its note, if it does.
pub fn execute_and_check<B: BddBackend>(
    interpreter: &mut Interpreter<B>,
    position: usize,
    call: &Call,
    size: Option<u32>,
) -> Result<Option<String>> {
    if !interpreter.execute(position, call)? {
        return Ok(Some(equality_fault(call).into()));
    }
    let Some(noted) = size else { return Ok(None) };
    // A note counts the terminals: one for a constant, and else both.
    let size: u64 = match interpreter.backend.nodes(interpreter.bdd(call.result))? {
        0 => 1,
        inner => inner + 2,
    };
    let fault = || format!("the result has the size {size}, and the trace notes {noted}");
    Ok((size != u64::from(noted)).then(fault))
}

/// The message for an `are_equal` that has contradicted its note.
pub fn equality_fault(call: &Call) -> &'static str {
    match call.operands[2] {
        EQUAL => "the two BDDs differ, and the trace notes that they are equal",
        _ => "the two BDDs are equal, and the trace notes that they differ",
    }
}
