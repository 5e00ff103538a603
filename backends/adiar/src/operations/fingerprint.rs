//! The [fingerprint](crate::fingerprint) of a BDD. The shared table keeps one for each node that has
//! been asked, and a stored BDD keeps its own.

use super::fold::fold;
use crate::MAX_VARIABLES;
use crate::diagram::{Handle, Order};
use crate::error::{Outcome, unless_outgrown};
use crate::fingerprint::{TERMINALS, of_node, signed};
use crate::tiers::Dispatcher;

pub(crate) fn fingerprint(dispatcher: &mut Dispatcher, f: &Handle, order: &Order) -> Outcome<u64> {
    if let Some(known) = f.known_fingerprint() {
        return Ok(known);
    }
    if let Some(edge) = f.shared_edge()
        && let Some(value) = unless_outgrown(dispatcher.table()?.fingerprint(edge, order))?
    {
        return Ok(value);
    }
    let value = fold(dispatcher, (f, MAX_VARIABLES), TERMINALS, |level, children| {
        Ok(of_node(order.var(level), children))
    })?;
    if let Some(stored) = f.as_stored() {
        stored.identity.note_fingerprint(f.shift, signed(value, f.negated));
    }
    Ok(value)
}
