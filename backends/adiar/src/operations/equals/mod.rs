//! Whether two BDDs are the same function. Both are reduced, so it is enough to compare their
//! shapes.
//!
//! In the shared table that is a comparison of two edges. Two flat BDDs are compared in RAM, and
//! all others by a sweep.

mod sweep;

use std::sync::Arc;

use crate::batch::Context;
use crate::diagram::{Form, Handle, Width, narrow_or_wide};
use crate::error::{Outcome, unless_outgrown};
use crate::memory::Store;
use crate::tiers::{Dispatcher, Input};

pub(crate) fn equals(dispatcher: &mut Dispatcher, f: &Handle, g: &Handle) -> Outcome<bool> {
    if let (Some(f), Some(g)) = (f.edge(), g.edge()) {
        return Ok(f == g);
    }
    let is_equal = by_shape(dispatcher, f, g)?;
    if let (Some(f_body), Some(g_body)) = (f.as_stored(), g.as_stored())
        && is_equal
        && (f.negated, f.shift) == (g.negated, g.shift)
    {
        f_body.identity.note_equal(&g_body.identity);
    }
    Ok(is_equal)
}

fn by_shape(dispatcher: &mut Dispatcher, f: &Handle, g: &Handle) -> Outcome<bool> {
    if dispatcher.node_count(f)? != dispatcher.node_count(g)? {
        return Ok(false);
    }
    let inputs = [dispatcher.input(f)?, dispatcher.input(g)?];
    let [f_body, g_body] = inputs.each_ref().map(|input| &input.stored);
    if Arc::ptr_eq(f_body, g_body) {
        return Ok((f.negated, f.shift) == (g.negated, g.shift));
    }
    if inputs.iter().all(|input| matches!(input.stored.form, Form::Flat(_)))
        && let Some(answer) = unless_outgrown(in_ram(&dispatcher.core.store, &inputs))?
    {
        return Ok(answer);
    }
    let context = dispatcher.context();
    narrow_or_wide!(by_a_sweep(&context, &inputs))
}

fn in_ram(store: &Arc<Store>, [f, g]: &[Input; 2]) -> Outcome<bool> {
    // Only the difference between the two handles has to be applied, and mostly there is none.
    let (negated, shift) = (f.handle.negated != g.handle.negated, g.handle.shift - f.handle.shift);
    if f.stored.form.bounds()?.map(|var| f.handle.shifted(var))
        != g.stored.form.bounds()?.map(|var| g.handle.shifted(var))
    {
        return Ok(false);
    }
    f.stored.form.flat(store)?.is_isomorphic(&g.stored.flat(store, negated, shift)?, store)
}

fn by_a_sweep<W: Width>(context: &Context, [f, g]: &[Input; 2]) -> Outcome<bool> {
    let (f_levels, g_levels) = (f.levels::<W>(context)?, g.levels::<W>(context)?);
    sweep::are_isomorphic(context, f.operand(&f_levels), g.operand(&g_levels))
}
