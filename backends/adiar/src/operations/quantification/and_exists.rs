//! `∃ vars. f ∧ g` without building the conjunction. Exists is the case where `g` is true.

use super::{choice, sweeps};
use crate::Var;
use crate::batch::{Context, IndexWord};
use crate::diagram::{Handle, Layered, Operand};
use crate::error::Outcome;
use crate::node::fingerprint;
use crate::tiers::depth_first::{Edge, SharedTable, opcode};
use crate::tiers::sweep::Quantification;
use crate::tiers::{Core, Input, Operation};
use crate::tuning::Strategy;

/// The operands are `f` and `g`.
pub(crate) struct AndExists<'a> {
    /// The quantified variables, in ascending order.
    pub(crate) vars: &'a [Var],
}

impl Operation for AndExists<'_> {
    #[inline(always)]
    fn parameters(&self) -> Option<u32> {
        Some(fingerprint(self.vars))
    }

    #[inline(always)]
    fn recall(&self, table: &mut SharedTable, operands: &[&Handle]) -> Option<Edge> {
        let (f, cube) = (operands[0].shared_edge()?, table.recent_cube(self.vars)?);
        if operands[1].as_constant() == Some(true) {
            let (cube, ..) = table.variables_from(cube, table.node(f).var);
            return table.recall([f, cube, opcode::EXISTS]);
        }
        let g = operands[1].shared_edge()?;
        let (cube, ..) = table.variables_from(cube, table.node(f).var.min(table.node(g).var));
        table.recall([f.min(g), f.max(g), opcode::and_exists(cube)])
    }

    #[inline(always)]
    fn depth_first(&self, table: &mut SharedTable, operands: &[&Handle]) -> Option<Edge> {
        let (f, g) = (table.edge_of(operands[0])?, table.edge_of(operands[1])?);
        let cube = table.cube_of_variables(self.vars)?;
        and_exists(table, f, g, cube)
    }

    fn strategies(&self, core: &Core, _: &[Input]) -> Outcome<&'static [Strategy]> {
        Ok(choice::exists_strategies(core))
    }

    fn sweep<W: IndexWord>(
        &self,
        context: &Context,
        strategy: Strategy,
        operands: &[Operand<W>],
    ) -> Outcome<Layered<W>> {
        let quantification = Quantification::Variables(self.vars);
        sweeps::and_exists(context, strategy, (operands[0], operands[1]), quantification)
    }
}

/// `cube` is the conjunction of the quantified variables.
#[inline(always)]
fn and_exists(table: &mut SharedTable, f: Edge, g: Edge, cube: Edge) -> Option<Edge> {
    let (f, g) = (f.min(g), f.max(g));
    if (f < 2) | (f ^ g < 2) {
        return if (f == 1) | (f == g) { exists(table, g, cube) } else { Some(0) };
    }
    expand_pair(table, f, g, cube)
}

fn expand_pair(table: &mut SharedTable, f: Edge, g: Edge, cube: Edge) -> Option<Edge> {
    let (var, [f0, g0], [f1, g1]) = table.split([f, g]);
    let (cube, quantified, rest) = table.variables_from(cube, var);
    if cube == 1 {
        return table.and(f, g);
    }
    table.cached(
        [f, g, opcode::and_exists(cube)],
        #[inline(always)]
        |table| {
            let below = if var == quantified { rest } else { cube };
            table.prefetch([f1.min(g1), f1.max(g1), opcode::and_exists(below)]);
            let low = and_exists(table, f0, g0, below)?;
            // If the low result is one of the high operands, it contains the high result.
            if var == quantified && (low == 1) | (low == f1) | (low == g1) {
                return Some(low);
            }
            let high = and_exists(table, f1, g1, below)?;
            if var == quantified { table.or(low, high) } else { table.make(var, low, high) }
        },
    )
}

#[inline(always)]
fn exists(table: &mut SharedTable, f: Edge, cube: Edge) -> Option<Edge> {
    if f < 2 { Some(f) } else { expand_single(table, f, cube) }
}

fn expand_single(table: &mut SharedTable, f: Edge, cube: Edge) -> Option<Edge> {
    let node = table.node(f);
    let (cube, quantified, rest) = table.variables_from(cube, node.var);
    if cube == 1 {
        return Some(f);
    }
    table.cached(
        [f, cube, opcode::EXISTS],
        #[inline(always)]
        |table| {
            let below = if node.var == quantified { rest } else { cube };
            table.prefetch([node.high, below, opcode::EXISTS]);
            let low = exists(table, node.low, below)?;
            if node.var != quantified {
                let high = exists(table, node.high, below)?;
                return table.remake((f, node), node.var, low, high);
            }
            if (low == 1) | (low == node.high) {
                return Some(low);
            }
            let high = exists(table, node.high, below)?;
            table.or(low, high)
        },
    )
}
