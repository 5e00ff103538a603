//! Whether two functions have a solution in common. The recursion makes no node, and ends at the
//! first such solution. The sweeps build the conjunction.

use super::Apply;
use crate::batch::{Context, Counters, IndexWord};
use crate::diagram::{Flat, Handle, Layered, Operand};
use crate::error::Outcome;
use crate::tiers::depth_first::{Edge, SharedTable, opcode};
use crate::tiers::resident::Workspace;
use crate::tiers::{Core, Dispatcher, Input, Operation};
use crate::truth_table::TruthTable;
use crate::tuning::Strategy;

const AND: Apply = Apply(TruthTable::AND);

pub(crate) fn intersects(dispatcher: &mut Dispatcher, f: &Handle, g: &Handle) -> Outcome<bool> {
    Ok(match (f.as_constant(), g.as_constant()) {
        (None, None) => dispatcher.compute(&Intersects, &[f, g])?.as_constant() != Some(false),
        (f, g) => f != Some(false) && g != Some(false),
    })
}

/// Its result is false if the conjunction of the two operands is, and otherwise any other function.
struct Intersects;

impl Operation for Intersects {
    fn depth_first(&self, table: &mut SharedTable, operands: &[&Handle]) -> Option<Edge> {
        let (f, g) = (table.edge_of(operands[0])?, table.edge_of(operands[1])?);
        recursion(table, f, g)
    }

    fn strategies(&self, core: &Core, inputs: &[Input]) -> Outcome<&'static [Strategy]> {
        AND.strategies(core, inputs)
    }

    fn resident(
        &self,
        workspace: &mut Workspace,
        operands: &[Flat],
        bytes: usize,
        counters: &Counters,
    ) -> Outcome<Option<Flat>> {
        AND.resident(workspace, operands, bytes, counters)
    }

    fn sweep<W: IndexWord>(
        &self,
        context: &Context,
        strategy: Strategy,
        operands: &[Operand<W>],
    ) -> Outcome<Layered<W>> {
        AND.sweep(context, strategy, operands)
    }
}

fn recursion(table: &mut SharedTable, f: Edge, g: Edge) -> Option<Edge> {
    let (f, g) = (f.min(g), f.max(g));
    if (f < 2) | (f ^ g < 2) {
        return Some(Edge::from((f == 1) | (f == g) & (f != 0)));
    }
    table.cached([f, g, opcode::INTERSECTS], |table| {
        let (_, [f0, g0], [f1, g1]) = table.split([f, g]);
        if recursion(table, f0, g0)? == 1 { Some(1) } else { recursion(table, f1, g1) }
    })
}
