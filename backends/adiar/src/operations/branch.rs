//! The first variable of a BDD, and its two children.

use super::Restrict;
use crate::diagram::{Body, Handle};
use crate::error::{Outcome, unless_outgrown};
use crate::tiers::Dispatcher;
use crate::tiers::depth_first::Branch;
use crate::{Algorithm, Var};

pub(crate) fn top_var(dispatcher: &mut Dispatcher, f: &Handle) -> Outcome<Option<Var>> {
    Ok(match &f.body {
        Body::Constant(_) => None,
        Body::Shared(root) => Some(dispatcher.table()?.node(root.edge()).var),
        Body::Stored(stored) => Some(f.shifted(stored.form.bounds()?[0])),
    })
}

/// A stored BDD is first copied into the shared table if it fits, since a caller that asks for
/// children is likely to ask for theirs too.
pub(crate) fn branch(
    dispatcher: &mut Dispatcher,
    f: &Handle,
) -> Outcome<Option<(Var, Handle, Handle)>> {
    let mut copy: Option<Handle> = None;
    if f.as_stored().is_some() && dispatcher.core.algorithm == Algorithm::Hybrid {
        copy = unless_outgrown(dispatcher.in_table(&[f], |table| table.edge_of(f)))?;
    }
    if let Some(edge) = copy.as_ref().unwrap_or(f).shared_edge() {
        let table = dispatcher.table()?;
        let Branch { var, low, high } = table.node(edge);
        return Ok(Some((var, table.handle(low)?, table.handle(high)?)));
    }
    let Some(var) = top_var(dispatcher, f)? else { return Ok(None) };
    let mut child = |value: bool| dispatcher.compute(&Restrict(&[(var, value)]), &[f]);
    Ok(Some((var, child(false)?, child(true)?)))
}
