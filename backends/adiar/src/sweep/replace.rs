//! Monotone variable substitution, which leaves the shape of a BDD as it is.
//!
//! Proposition 2, the renaming inside Reduce, is the variable that each level of arcs carries.
//! Proposition 3, the shift, is a field of [`Operand`](super::Operand).

use super::Layered;
use crate::Var;
use crate::batch::{Context, Word};
use crate::error::Outcome;

/// Proposition 1: copies the nodes under their new variables, in 2N/B I/Os.
pub(super) fn scan<W: Word>(
    context: &Context,
    f: &Layered<W>,
    rename: impl Fn(Var) -> Var,
) -> Outcome<Layered<W>> {
    context.counters.sweep(f.node_count());
    Ok(relabel(f.copy(context.store)?, rename))
}

/// Renames the levels. A node does not hold its variable, so its blocks are not touched.
pub(crate) fn relabel<W>(mut f: Layered<W>, rename: impl Fn(Var) -> Var) -> Layered<W> {
    for level in &mut f.levels {
        level.var = rename(level.var);
    }
    f
}
