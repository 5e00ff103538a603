//! If-then-else in one pass over its three operands.

use super::apply::strategies_by_size;
use crate::batch::{Context, Counters, IndexWord};
use crate::diagram::{Flat, Handle, Layered, Operand, split, top_var};
use crate::error::Outcome;
use crate::tiers::depth_first::{SharedTable, ite_opcode};
use crate::tiers::resident::Workspace;
use crate::tiers::{Core, Input, Operation, sweep};
use crate::tuning::Strategy;

/// The operands are the condition, the function where it is true, and the one where it is false.
pub(crate) struct Ite;

impl Operation for Ite {
    fn depth_first(&self, table: &mut SharedTable, operands: &[&Handle]) -> Option<u32> {
        let [f, g, h] = [0, 1, 2].map(|at| operands[at]);
        // A negated condition needs no negated copy: the branches change places.
        let (g, h) = if f.negated { (h, g) } else { (g, h) };
        let nodes = [table.body_of(f)?, table.node_of(g)?, table.node_of(h)?];
        ite(table, nodes)
    }

    fn strategies(&self, _: &Core, inputs: &[Input]) -> Outcome<&'static [Strategy]> {
        strategies_by_size(inputs)
    }

    fn resident(
        &self,
        workspace: &mut Workspace,
        operands: &[Flat],
        bytes: usize,
        counters: &Counters,
    ) -> Outcome<Option<Flat>> {
        workspace.ite([0, 1, 2].map(|at| &operands[at]), bytes, counters).map(Some)
    }

    fn sweep<W: IndexWord>(
        &self,
        context: &Context,
        _: Strategy,
        operands: &[Operand<W>],
    ) -> Outcome<Layered<W>> {
        sweep::ite(context, [0, 1, 2].map(|at| operands[at]))
    }
}

pub(super) fn ite(table: &mut SharedTable, [f, g, h]: [u32; 3]) -> Option<u32> {
    // Where the condition is also a branch, its value in that branch is known.
    let (g, h) = (if g == f { 1 } else { g }, if h == f { 0 } else { h });
    match (f, g, h) {
        (0, _, _) => Some(h),
        (1, _, _) => Some(g),
        _ if g == h => Some(g),
        (_, 1, _) => table.or(f, h),
        (_, _, 0) => table.and(f, g),
        _ => table.cached([f, g, ite_opcode(h)], |table| {
            let var = top_var(table.nodes(), [f, g, h]);
            let [low, high] = split(table.nodes(), [f, g, h], var);
            let (low, high) = (ite(table, low)?, ite(table, high)?);
            table.make(var, low, high)
        }),
    }
}
