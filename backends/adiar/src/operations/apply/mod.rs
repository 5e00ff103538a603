//! Apply: any binary operator on two BDDs.

mod depth_first;
mod direct;
mod resident;
pub(super) mod sweep;

use crate::batch::{Context, Counters, IndexWord};
use crate::diagram::{Flat, Handle, Layered, Operand};
use crate::error::Outcome;
use crate::tiers::depth_first::{Edge, SharedTable};
use crate::tiers::resident::Workspace;
use crate::tiers::{Core, Input, Operation, strategies_by_size};
use crate::truth_table::TruthTable;
use crate::tuning::{MOST_THREADS_FOR_DIRECT, Strategy};

/// The operands are the operator's left and right one.
pub(crate) struct Apply(pub(crate) TruthTable);

impl Operation for Apply {
    #[inline(always)]
    fn recall(&self, table: &mut SharedTable, operands: &[&Handle]) -> Option<Edge> {
        table.recall_and(self.0, operands[0].shared_edge()?, operands[1].shared_edge()?)
    }

    #[inline(always)]
    fn depth_first(&self, table: &mut SharedTable, operands: &[&Handle]) -> Option<Edge> {
        let (f, g) = (table.edge_of(operands[0])?, table.edge_of(operands[1])?);
        table.apply(self.0, f, g)
    }

    fn strategies(&self, core: &Core, inputs: &[Input]) -> Outcome<&'static [Strategy]> {
        use Strategy::{Append, Direct, Stream};
        Ok(match strategies_by_size(inputs)? {
            general if core.tuning.threads > MOST_THREADS_FOR_DIRECT => general,
            [Append, ..] => &[Append, Direct, Stream],
            _ => &[Direct, Stream],
        })
    }

    fn resident(
        &self,
        workspace: &mut Workspace,
        operands: &[Flat],
        bytes: usize,
        counters: &Counters,
    ) -> Outcome<Option<Flat>> {
        workspace.apply(self.0, (&operands[0], &operands[1]), bytes, counters)
    }

    fn sweep<W: IndexWord>(
        &self,
        context: &Context,
        strategy: Strategy,
        operands: &[Operand<W>],
    ) -> Outcome<Layered<W>> {
        match strategy {
            Strategy::Direct => direct::apply(context, self.0, [operands[0], operands[1]]),
            _ => sweep::apply(context, self.0, operands[0], operands[1]),
        }
    }
}
