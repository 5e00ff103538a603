//! If-then-else in one pass over its three operands.

mod resident;
pub(super) mod sweep;

use crate::batch::{Context, Counters, IndexWord};
use crate::diagram::{Flat, Handle, Layered, Operand};
use crate::error::Outcome;
use crate::tiers::depth_first::{Edge, SharedTable, opcode};
use crate::tiers::resident::Workspace;
use crate::tiers::{Core, Input, Operation, strategies_by_size};
use crate::tuning::Strategy;

/// The operands are the condition, the function where it is true, and the one where it is false.
pub(crate) struct Ite;

impl Operation for Ite {
    #[inline(always)]
    fn depth_first(&self, table: &mut SharedTable, operands: &[&Handle]) -> Option<Edge> {
        let [f, g, h] = [0, 1, 2].map(|at| table.edge_of(operands[at]));
        ite(table, [f?, g?, h?])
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
        sweep::ite(context, [0, 1, 2].map(|at| (operands[at], &[][..])))
    }
}

/// The recursion, which substitution calls too.
pub(super) fn ite(table: &mut SharedTable, [f, g, h]: [Edge; 3]) -> Option<Edge> {
    // Equivalent triples get one key: neither the condition nor the second branch is negated.
    let (f, g, h) = if f & 1 == 1 { (f ^ 1, h, g) } else { (f, g, h) };
    if f == 0 {
        return Some(h);
    }
    // Where the condition is also a branch, its value in that branch is known.
    let (g, h) = (if f ^ g < 2 { f ^ g ^ 1 } else { g }, if f ^ h < 2 { f ^ h } else { h });
    let sign = h & 1;
    let result = match (g ^ sign, h ^ sign) {
        (g, 0) => table.and(f, g),
        (0, h) => table.and(f ^ 1, h),
        (1, h) => table.or(f, h),
        (g, h) if g == h => Some(h),
        (g, h) if g == h ^ 1 => table.xor(f, h),
        (g, h) => table.cached([f, g, opcode::ite(h)], |table| {
            let (var, lows, highs) = table.split([f, g, h]);
            let (low, high) = (ite(table, lows)?, ite(table, highs)?);
            table.make(var, low, high)
        }),
    };
    Some(result? ^ sign)
}
