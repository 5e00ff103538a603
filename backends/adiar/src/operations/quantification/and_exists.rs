//! `∃ vars. f ∧ g` without building the conjunction. Exists is the case where `g` is true.

use super::{choice, sweeps};
use crate::Var;
use crate::batch::{Context, IndexWord};
use crate::diagram::{Handle, Layered, Operand, split, top_var};
use crate::error::Outcome;
use crate::tiers::depth_first::{SharedTable, parameter_opcode};
use crate::tiers::sweep::Quantification;
use crate::tiers::{Core, Input, Operation};
use crate::tuning::Strategy;

/// The operands are `f` and `g`.
pub(crate) struct AndExists<'a> {
    /// The quantified variables, in ascending order.
    pub(crate) vars: &'a [Var],
    /// The number that stands for `vars` in the cache.
    pub(crate) cache_id: u64,
}

impl Operation for AndExists<'_> {
    fn depth_first(&self, table: &mut SharedTable, operands: &[&Handle]) -> Option<u32> {
        let opcode = parameter_opcode(self.cache_id)?;
        let (f, g) = (table.node_of(operands[0])?, table.node_of(operands[1])?);
        and_exists(table, self.vars, opcode, f, g)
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

fn and_exists(table: &mut SharedTable, vars: &[Var], opcode: u32, f: u32, g: u32) -> Option<u32> {
    if f == 0 || g == 0 {
        return Some(0);
    }
    let var = top_var(table.nodes(), [f, g]);
    let vars = &vars[vars.partition_point(|&quantified| quantified < var)..];
    if vars.is_empty() {
        return table.and(f, g);
    }
    table.cached([f.min(g), f.max(g), opcode], |table| {
        let is_quantified = vars[0] == var;
        let [[f0, g0], [f1, g1]] = split(table.nodes(), [f, g], var);
        let low = and_exists(table, vars, opcode, f0, g0)?;
        if is_quantified && low == 1 {
            return Some(1);
        }
        let high = and_exists(table, vars, opcode, f1, g1)?;
        if is_quantified { table.or(low, high) } else { table.make(var, low, high) }
    })
}
