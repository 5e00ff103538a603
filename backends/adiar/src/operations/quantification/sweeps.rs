//! `∃ vars. f ∧ g`, and with it Next and Prev.
//!
//! The product gives a diagram of four children a node: its low child is the OR of the first two,
//! and its high child is the OR of the others. The strategy says how those ORs are computed.

use super::nested_sweeping::nested_sweeping;
use super::stages::determinise;
use crate::batch::{Context, IndexWord};
use crate::diagram::{Layered, Operand};
use crate::error::{Outcome, unless_outgrown};
use crate::tiers::sweep::arcs::Unreduced;
use crate::tiers::sweep::buckets::NO_BUCKETS;
use crate::tiers::sweep::plan::{self, Quantification};
use crate::tiers::sweep::product::Product;
use crate::tiers::sweep::reduce::reduce;
use crate::truth_table::TruthTable;
use crate::tuning::Strategy;

pub(super) fn and_exists<W: IndexWord>(
    context: &Context,
    strategy: Strategy,
    (f, g): (Operand<W>, Operand<W>),
    quantification: Quantification,
) -> Outcome<Layered<W>> {
    let (steps, mut product) =
        (plan::quantifying(f, g, quantification), Product::new(context, TruthTable::AND, (f, g)));
    if strategy == Strategy::Sets {
        // Sets pass every arc through every level. Nested sweeping does not, but takes a sweep for
        // each quantified level, so it takes over only once the passes have cost more than those.
        let quantified = steps.iter().filter(|step| step.var.is_none()).count() as u64;
        product.patience = match quantification {
            Quantification::Variables(_) => product.patience * (quantified + 1),
            Quantification::Image(..) => NO_BUCKETS,
        };
    }
    let pairs = product.sweep::<4>([f.bdd.root, g.bdd.root], &steps)?;
    drop(steps);
    if strategy != Strategy::Sets || !pairs.detours.is_empty() {
        return nested_sweeping::<W, 4>(context, pairs);
    }
    let most_rewritten = context.tuning.stages.most_nested_passes * pairs.node_count();
    if matches!(quantification, Quantification::Image(..)) || rewritten(&pairs) >= most_rewritten {
        return reduce(context, determinise(context, pairs, true)?);
    }
    match unless_outgrown(determinise(context, pairs.clone(), false))? {
        Some(sets) => {
            drop(pairs);
            reduce(context, sets)
        }
        None => nested_sweeping::<W, 4>(context, pairs),
    }
}

/// The nodes below each quantified level, in sum: a guess at the work of nested sweeping.
fn rewritten<W>(pairs: &Unreduced<W>) -> u64 {
    let mut quantified_above = 0;
    let mut rewritten = 0;
    for level in &pairs.levels {
        rewritten += quantified_above * level.tags.len();
        quantified_above += u64::from(level.var.is_none());
    }
    rewritten
}
