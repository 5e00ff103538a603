//! Restrict: a function with some of its variables fixed, in one pass.

use crate::Var;
use crate::batch::{Context, Counters, IndexWord};
use crate::diagram::{Flat, Handle, Layered, Operand, Packed};
use crate::error::Outcome;
use crate::tiers::depth_first::{Edge, SharedTable, opcode};
use crate::tiers::resident::Workspace;
use crate::tiers::sweep::reduce::reduce;
use crate::tiers::sweep::tuples::{self, tag_of};
use crate::tiers::{Core, Input, Operation, strategies_by_size};
use crate::tuning::Strategy;

/// The variables, which are distinct and ascend, with their values. The operand is the function.
pub(crate) struct Restrict<'a>(pub(crate) &'a [(Var, bool)]);

impl Operation for Restrict<'_> {
    fn depth_first(&self, table: &mut SharedTable, operands: &[&Handle]) -> Option<Edge> {
        let (f, cube) = (table.edge_of(operands[0])?, table.cube(self.0.iter().copied())?);
        restrict(table, f, cube)
    }

    fn strategies(&self, _: &Core, inputs: &[Input]) -> Outcome<&'static [Strategy]> {
        strategies_by_size(inputs)
    }

    /// One pass over the operand's nodes from the bottom up.
    fn resident(
        &self,
        workspace: &mut Workspace,
        operands: &[Flat],
        bytes: usize,
        counters: &Counters,
    ) -> Outcome<Option<Flat>> {
        workspace.start(&Packed::TERMINALS, bytes)?;
        let root = workspace.add_restricted(&operands[0], self.0)?;
        counters.sweep(operands[0].node_count());
        workspace.pack(root).map(Some)
    }

    /// One sweep down in which a request is a single node, and one Reduce.
    fn sweep<W: IndexWord>(
        &self,
        context: &Context,
        _: Strategy,
        operands: &[Operand<W>],
    ) -> Outcome<Layered<W>> {
        let resolve = |[node, _]: &mut [W; 2]| tag_of(&operands[0], *node);
        reduce(context, tuples::sweep(context, [(operands[0], self.0)], resolve)?)
    }
}

/// `cube` is the conjunction of the literals. Each of its nodes has one child that is false.
fn restrict(table: &mut SharedTable, f: Edge, mut cube: Edge) -> Option<Edge> {
    let (sign, f) = (f & 1, f & !1);
    let (node, mut literal) = (table.node(f), table.node(cube));
    while f != 0 && literal.var < node.var {
        cube = literal.low | literal.high;
        literal = table.node(cube);
    }
    if f == 0 || cube == 1 {
        return Some(f ^ sign);
    }
    let result = table.cached([f, cube, opcode::RESTRICT], |table| {
        if literal.var == node.var {
            return restrict(table, if literal.low == 0 { node.high } else { node.low }, cube);
        }
        let (low, high) = (restrict(table, node.low, cube)?, restrict(table, node.high, cube)?);
        table.remake((f, node), node.var, low, high)
    });
    Some(result? ^ sign)
}
