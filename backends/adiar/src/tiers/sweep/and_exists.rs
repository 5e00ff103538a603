//! `∃ vars. f ∧ g`, and with it Next and Prev.
//!
//! The product gives a diagram of four children a node: its low child is the OR of the first two,
//! and its high child is the OR of the others. The strategy says how those ORs are computed.

use super::nested_sweeping::nested_sweeping;
use super::plan::{self, Quantification};
use super::product::Product;
use super::reduce::reduce;
use super::stages::determinise;
use crate::batch::{Context, Word};
use crate::diagram::{Layered, Operand};
use crate::error::Outcome;
use crate::truth_table::TruthTable;
use crate::tuning::Strategy;

pub(crate) fn and_exists<W: Word>(
    context: &Context,
    strategy: Strategy,
    (f, g): (Operand<W>, Operand<W>),
    quantification: Quantification,
) -> Outcome<Layered<W>> {
    let pairs = Product::new(context, TruthTable::AND, (f, g))
        .sweep::<4>([f.bdd.root, g.bdd.root], &plan::quantifying(f, g, quantification))?;
    match strategy {
        Strategy::Sets => reduce(context, determinise(context, pairs)?),
        _ => nested_sweeping::<W, 4>(context, pairs),
    }
}
