//! Gives a BDD complemented edges, for a file. It is always a sweep in external memory.

use crate::batch::Context;
use crate::diagram::{Handle, Width, narrow_or_wide};
use crate::error::Outcome;
use crate::tiers::sweep::{self, Complemented};
use crate::tiers::{Dispatcher, Input};

pub(crate) fn complemented(dispatcher: &mut Dispatcher, f: &Handle) -> Outcome<Complemented> {
    if let Some(value) = f.as_constant() {
        return Ok(Complemented { levels: Vec::new(), root: value.into() });
    }
    let input = dispatcher.input(f)?;
    let context = dispatcher.context();
    narrow_or_wide!(by_sweep(&context, &input))
}

fn by_sweep<W: Width>(context: &Context, input: &Input) -> Outcome<Complemented> {
    sweep::complemented(context, input.operand(&*input.levels::<W>(context)?))
}
