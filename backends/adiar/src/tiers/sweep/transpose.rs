//! The paper's Transpose, as the simplest product: that of a BDD with true.

use std::sync::atomic::Ordering::Relaxed;

use super::arcs::Unreduced;
use super::plan;
use super::product::Product;
use crate::Var;
use crate::batch::{Context, IndexWord};
use crate::diagram::{Layered, Operand};
use crate::error::Outcome;
use crate::truth_table::TruthTable;

/// Turns `f` into the arcs that a bottom-up sweep reads: the paper's Transpose. Also counts the
/// nodes that the root reaches. `rename` gives `None` for a variable that is to be quantified.
pub(crate) fn transpose<W: IndexWord>(
    context: &Context,
    f: Operand<W>,
    rename: impl Fn(Var) -> Option<Var>,
) -> Outcome<(Unreduced<W>, u64)> {
    let one: Layered<W> = Layered::constant(true);
    let mut product = Product::new(context, TruthTable::AND, (f, one.plain()));
    product.omits_targets = false;
    let steps = plan::binary(f, one.plain(), rename);
    Ok((product.sweep::<2>([f.bdd.root, one.root], &steps)?, product.reached.load(Relaxed)))
}
