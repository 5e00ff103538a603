//! Monotone variable substitution, which leaves the shape of a BDD as it is.
//!
//! Proposition 2, the renaming inside Reduce, is the variable that each level of arcs carries.
//! Proposition 3, the shift, is a field of [`Operand`](crate::diagram::Operand).

use crate::Var;
use crate::batch::{Context, IndexWord};
use crate::diagram::Layered;
use crate::error::Outcome;

/// Proposition 1: copies the nodes under their new variables, in 2N/B I/Os.
pub(crate) fn scan<W: IndexWord>(
    context: &Context,
    f: &Layered<W>,
    rename: impl Fn(Var) -> Var,
) -> Outcome<Layered<W>> {
    context.counters.sweep(f.node_count());
    Ok(f.copy(context.store)?.relabel(rename))
}
