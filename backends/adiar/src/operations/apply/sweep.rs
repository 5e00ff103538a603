//! Apply in external memory at any size: one product and one Reduce.

use crate::batch::{Context, IndexWord};
use crate::diagram::{Layered, Operand};
use crate::error::Outcome;
use crate::tiers::sweep::plan;
use crate::tiers::sweep::product::Product;
use crate::tiers::sweep::reduce::reduce;
use crate::truth_table::TruthTable;

pub(crate) fn apply<W: IndexWord>(
    context: &Context,
    operator: TruthTable,
    f: Operand<W>,
    g: Operand<W>,
) -> Outcome<Layered<W>> {
    let product = Product::new(context, operator, (f, g));
    reduce(context, product.sweep::<2>([f.bdd.root, g.bdd.root], &plan::binary(f, g, Some))?)
}
