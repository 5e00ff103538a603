//! Simplifies a function to a care set, by the operator that Coudert and Madre call Restrict.
//!
//! Where one branch of a node lies wholly outside the care set, the other branch replaces the node.
//! A variable that the function does not test on a path is first quantified away from the care set,
//! so the result has no variable that the function lacks.

mod sweep;

use crate::batch::{Context, IndexWord};
use crate::diagram::{Handle, Layered, Operand};
use crate::error::Outcome;
use crate::tiers::depth_first::{Edge, SharedTable, opcode};
use crate::tiers::{Core, Operation, Start};
use crate::tuning::Strategy;

/// The operands are the function and the care set. Neither is constant.
pub(crate) struct Simplify;

impl Operation for Simplify {
    /// Many sets of the sweep can stand for one care set, so the recursion is kept if it fits.
    fn start(&self, _: &Core, _: &[&Handle]) -> Outcome<Start> {
        Ok(Start::DepthFirstToTheEnd)
    }

    fn depth_first(&self, table: &mut SharedTable, operands: &[&Handle]) -> Option<Edge> {
        let (f, care) = (table.edge_of(operands[0])?, table.edge_of(operands[1])?);
        simplify(table, f, care)
    }

    fn sweep<W: IndexWord>(
        &self,
        context: &Context,
        _: Strategy,
        operands: &[Operand<W>],
    ) -> Outcome<Layered<W>> {
        sweep::simplify(context, operands[0], operands[1])
    }
}

/// `care` is not false.
fn simplify(table: &mut SharedTable, f: Edge, care: Edge) -> Option<Edge> {
    if f < 2 || care == 1 {
        return Some(f);
    }
    let (sign, f) = (f & 1, f & !1);
    let result = table.cached([f, care, opcode::SIMPLIFY], |table| {
        let (var, [f0, care0], [f1, care1]) = table.split([f, care]);
        if table.node(f).var != var {
            let either = table.or(care0, care1)?;
            return simplify(table, f, either);
        }
        match (care0, care1) {
            (0, _) => simplify(table, f1, care1),
            (_, 0) => simplify(table, f0, care0),
            _ => {
                let (low, high) = (simplify(table, f0, care0)?, simplify(table, f1, care1)?);
                table.make(var, low, high)
            }
        }
    });
    Some(result? ^ sign)
}
