//! `∃ vars. f ∧ g` in external memory, which also computes Next and Prev.
//!
//! A sweep down pairs the nodes of `f` and `g`. In the resulting diagram, the *product*, each node
//! has four children: its low side is the OR of the first two, and its high side is the OR of the
//! other two. The subset construction or nested sweeping then computes those ORs.

use super::choice;
use super::nested_sweeping::nested_sweeping;
use super::stages::{AtCut, determinise};
use crate::batch::{Context, IndexWord};
use crate::diagram::{Layered, Operand};
use crate::error::{Outcome, unless_outgrown};
use crate::tiers::sweep::plan::{self, Quantification};
use crate::tiers::sweep::product::Product;
use crate::tiers::sweep::reduce::reduce;
use crate::truth_table::TruthTable;
use crate::tuning::{ImageAlgorithm, Strategy};

pub(super) fn and_exists<W: IndexWord>(
    context: &Context,
    strategy: Strategy,
    (f, g): (Operand<W>, Operand<W>),
    quantification: Quantification,
) -> Outcome<Layered<W>> {
    let (steps, mut product) =
        (plan::quantifying(f, g, quantification), Product::new(context, TruthTable::AND, (f, g)));
    if strategy == Strategy::Sets {
        let quantified = steps.iter().filter(|step| step.var.is_none()).count() as u64;
        product.patience = choice::patience(context.tuning, quantification, quantified);
    }
    let pairs = product.sweep::<4>([f.bdd.root, g.bdd.root], &steps)?;
    drop(steps);
    if strategy == Strategy::Sets && pairs.detours.is_empty() {
        if !choice::nests_after_cut(context.tuning, quantification, &pairs) {
            return reduce(context, determinise(context, pairs, AtCut::GoOn)?);
        }
        if let Some(sets) = unless_outgrown(determinise(context, pairs.clone(), AtCut::GiveUp))? {
            drop(pairs);
            return reduce(context, sets);
        }
    }
    context.counters.note(ImageAlgorithm::NestedSweeping);
    nested_sweeping::<W, 4>(context, pairs)
}
