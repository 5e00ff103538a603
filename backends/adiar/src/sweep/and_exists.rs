//! `∃ vars. f ∧ g`, and with it Next and Prev.
//!
//! The product gives a diagram whose nodes have an OR of two children on each side. Those ORs are
//! done by the subset construction. If its sets get out of hand, nested sweeping takes over.

use super::arcs::Unreduced;
use super::nested_sweeping::nested_sweeping;
use super::plan::{self, Quantification};
use super::product::Product;
use super::reduce::reduce;
use super::subsets::determinise;
use super::{Layered, Operand};
use crate::batch::{Context, Word};
use crate::error::Outcome;
use crate::truth_table::TruthTable;
use crate::tuning::Strategy;

/// Stops with `Outgrown` if the strategy is `Sets` and the sets outgrow the pairs by too much.
pub(crate) fn and_exists<W: Word>(
    context: &Context,
    strategy: Strategy,
    (f, g): (Operand<W>, Operand<W>),
    quantification: Quantification,
) -> Outcome<Layered<W>> {
    let pairs: Unreduced<W> = Product::new(context, TruthTable::AND, (f, g))
        .sweep::<4>([f.bdd.root, g.bdd.root], &plan::quantifying(f, g, quantification))?;
    match strategy {
        Strategy::Sets => reduce(context, determinise(context, pairs)?),
        _ => nested_sweeping::<W, 4>(context, pairs),
    }
}
