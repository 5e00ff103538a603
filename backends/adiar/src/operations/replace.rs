//! Renamings that keep the order of the variables, and so the shape of the BDD. They need no tier:
//! a BDD in the shared table is copied out, and then only its variables change.

use crate::Var;
use crate::diagram::{Body, Handle};
use crate::error::Outcome;
use crate::node::check_variable;
use crate::tiers::Dispatcher;

/// Renames the variables of `f`, which is not constant. `rename` must keep their order.
pub(crate) fn monotone(
    dispatcher: &mut Dispatcher,
    f: &Handle,
    rename: impl Fn(Var) -> Var,
) -> Outcome<Handle> {
    let stored = dispatcher.stored(f)?;
    let renamed = stored.renamed(&dispatcher.core.store, |var| rename(f.shifted(var)))?;
    Ok(Handle { body: Body::Stored(renamed), negated: f.negated, shift: 0 })
}

/// Adds `offset` to each variable of `f`, which is not constant (the paper's Proposition 3).
pub(crate) fn shift(dispatcher: &mut Dispatcher, f: &Handle, offset: i32) -> Outcome<Handle> {
    let stored = dispatcher.stored(f)?;
    for var in stored.form.bounds()? {
        check_variable(i64::from(f.shifted(var)) + i64::from(offset))?;
    }
    Ok(Handle { body: Body::Stored(stored), negated: f.negated, shift: f.shift + offset })
}
