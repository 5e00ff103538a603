//! Restrict: a function with some of its variables fixed, in one pass.

use super::apply::strategies_by_size;
use crate::Var;
use crate::batch::{Context, Counters, IndexWord};
use crate::diagram::{Flat, Handle, Layered, Operand};
use crate::error::Outcome;
use crate::tiers::depth_first::{SharedTable, parameter_opcode};
use crate::tiers::resident::Workspace;
use crate::tiers::{Core, Dispatcher, Input, Operation, sweep};
use crate::tuning::Strategy;

/// Its one operand is the function.
pub(crate) struct Restrict<'a> {
    literals: &'a [(Var, bool)],
    cache_id: u64,
}

impl<'a> Restrict<'a> {
    /// The variables of `literals` must be distinct and ascend.
    pub(crate) fn new(dispatcher: &mut Dispatcher, literals: &'a [(Var, bool)]) -> Self {
        let list: Vec<_> =
            literals.iter().map(|&(var, value)| 2 * var + u32::from(value)).collect();
        Self { literals, cache_id: dispatcher.cache_id_of(&list) }
    }
}

impl Operation for Restrict<'_> {
    fn depth_first(&self, table: &mut SharedTable, operands: &[&Handle]) -> Option<u32> {
        // The first opcode belongs to a quantification whose variables make the same list.
        let opcode = parameter_opcode(self.cache_id)? + 1;
        let f = table.node_of(operands[0])?;
        restrict(table, self.literals, opcode, f)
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
        workspace.restrict(&operands[0], self.literals, bytes, counters).map(Some)
    }

    fn sweep<W: IndexWord>(
        &self,
        context: &Context,
        _: Strategy,
        operands: &[Operand<W>],
    ) -> Outcome<Layered<W>> {
        sweep::restrict(context, operands[0], self.literals)
    }
}

fn restrict(table: &mut SharedTable, literals: &[(Var, bool)], opcode: u32, f: u32) -> Option<u32> {
    let node = table.node(f);
    let literals = &literals[literals.partition_point(|&(var, _)| var < node.var)..];
    let Some(&(var, value)) = literals.first() else { return Some(f) };
    table.cached([f, 0, opcode], |table| {
        if var == node.var {
            return restrict(table, literals, opcode, if value { node.high } else { node.low });
        }
        let low = restrict(table, literals, opcode, node.low)?;
        let high = restrict(table, literals, opcode, node.high)?;
        table.remake((f, node), node.var, low, high)
    })
}
