//! Decides whether a trace writes `exists(f, cube)` or `exists(cube, f)`.
//!
//! Both orders are in use, and nothing in a file declares one. The text is often no help, since a
//! model checker quantifies cubes out of other cubes. So both readings run side by side on our
//! engine, until one of them quantifies a BDD that is no cube, or contradicts a note.

use strata_api::engine::{Hybrid, Strata};
use strata_api::{BddBackend, Config, Error, Result};

use crate::call::Call;
use crate::interpreter::{Interpreter, NO_CUBE};
use crate::notes;
use crate::trace::Trace;

const UNCLEAR: &str = "it is unclear whether this trace writes `exists(f, cube)` or \
    `exists(cube, f)`: both operands are cubes in every such call, and the two orders give \
    different results here; add a size note that only one of them meets";

/// Whether the cube is the first operand of the trace's `exists` and `forall`.
pub fn has_cube_first(trace: &Trace, scratch: &Config) -> Result<bool> {
    if !trace.calls.iter().any(|call| call.operation.is_quantifier()) {
        return Ok(false);
    }
    let mut config: Config = scratch.clone();
    config.variables = trace.variables;
    Strata::<Hybrid>::run(&config, |backend| compare_readings(backend, trace))?
}

fn compare_readings<B: BddBackend>(backend: &B, trace: &Trace) -> Result<bool> {
    let mut cube_last = Interpreter::new(backend, trace)?;
    let mut cube_first = Interpreter::new(backend, trace)?;
    let last_quantifier = trace.calls.iter().rposition(|call| call.operation.is_quantifier());
    let mut first_difference: Option<usize> = None;
    for (position, call, size) in notes::calls_with_sizes(trace) {
        let exchanged: Call = call.with_cube_first();
        // Until the readings differ, a note on another call cannot tell them apart.
        let size = size.filter(|_| first_difference.is_some() || call.operation.is_quantifier());
        let lacks = [cube_last.lacks_cube(&call)?, cube_first.lacks_cube(&exchanged)?];
        match lacks {
            [true, true] => return Err(Error::BadInput(trace.at(position, NO_CUBE))),
            [false, false] => {}
            [is_cube_first, _] => return Ok(is_cube_first),
        }
        let faults = [
            notes::execute_and_check(&mut cube_last, position, &call, size)?.is_some(),
            notes::execute_and_check(&mut cube_first, position, &exchanged, size)?.is_some(),
        ];
        if faults[0] != faults[1] {
            return Ok(faults[0]);
        }
        if first_difference.is_none() && call.operation.is_quantifier() {
            if !backend.equal(cube_last.bdd(call.result), cube_first.bdd(call.result))? {
                first_difference = Some(position);
            } else if Some(position) == last_quantifier {
                return Ok(false);
            }
        }
        cube_last.release(&call);
        cube_first.release(&exchanged);
    }
    first_difference.map_or(Ok(false), |position| Err(Error::BadInput(trace.at(position, UNCLEAR))))
}
