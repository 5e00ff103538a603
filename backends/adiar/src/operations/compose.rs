//! Compose: substitutes functions for variables, all at the same time.

use super::ite::ite;
use crate::Var;
use crate::batch::{Context, IndexWord};
use crate::diagram::{Handle, Layered, Operand};
use crate::error::Outcome;
use crate::tiers::depth_first::{SharedTable, parameter_opcode};
use crate::tiers::{Core, Input, Operation, sweep};
use crate::tuning::Strategy;

/// The first operand is the function. It is followed by one operand for each of `vars`.
pub(crate) struct Compose<'a> {
    /// The variables to substitute for, in ascending order.
    pub(crate) vars: &'a [Var],
    /// A number of this call's own, for the cache.
    pub(crate) cache_id: u64,
}

impl Operation for Compose<'_> {
    fn depth_first(&self, table: &mut SharedTable, operands: &[&Handle]) -> Option<u32> {
        let opcode = parameter_opcode(self.cache_id)?;
        let nodes: Vec<u32> = operands.iter().map(|f| table.node_of(f)).collect::<Option<_>>()?;
        compose(table, (self.vars, &nodes[1..]), opcode, nodes[0])
    }

    fn strategies(&self, _: &Core, _: &[Input]) -> Outcome<&'static [Strategy]> {
        Ok(&[Strategy::Stream])
    }

    /// Substitutes one variable after another, with a sweep for each. So that no substitution
    /// touches the variables that an earlier one has brought in, variable `v` is renamed to `2v`
    /// where it is to be replaced, and to `2v + 1` elsewhere. That keeps the order, so it is free.
    fn sweep<W: IndexWord>(
        &self,
        context: &Context,
        _: Strategy,
        operands: &[Operand<W>],
    ) -> Outcome<Layered<W>> {
        let spread = |f: Operand<W>, replaced: &[Var]| {
            f.bdd.clone().relabel(|var| {
                let var = var.wrapping_add_signed(f.shift);
                2 * var + Var::from(replaced.binary_search(&var).is_err())
            })
        };
        let (mut f, mut negated) = (spread(operands[0], self.vars), operands[0].negated);
        for (&var, &g) in self.vars.iter().zip(&operands[1..]).rev() {
            if f.plain().levels().any(|(other, _)| other == 2 * var) {
                let g = Operand { bdd: &spread(g, &[]), shift: 0, ..g };
                f = sweep::compose(context, Operand { negated, ..f.plain() }, (2 * var, g))?;
                negated = false;
            }
        }
        if negated {
            // None of the variables occurs, and a copy applies the negation.
            f = sweep::restrict(context, Operand { negated, ..f.plain() }, &[])?;
        }
        Ok(f.relabel(|var| var / 2))
    }
}

/// `functions` holds the node that is substituted for each of `vars`.
fn compose(
    table: &mut SharedTable,
    (vars, functions): (&[Var], &[u32]),
    opcode: u32,
    f: u32,
) -> Option<u32> {
    let node = table.node(f);
    let above = vars.partition_point(|&var| var < node.var);
    let (vars, functions) = (&vars[above..], &functions[above..]);
    let Some(&var) = vars.first() else { return Some(f) };
    table.cached([f, 0, opcode], |table| {
        let low = compose(table, (vars, functions), opcode, node.low)?;
        let high = compose(table, (vars, functions), opcode, node.high)?;
        // The children may now depend on variables above this one, so even a variable that stays
        // needs an if-then-else.
        let condition = if var == node.var { functions[0] } else { table.make(node.var, 0, 1)? };
        ite(table, [condition, high, low])
    })
}
