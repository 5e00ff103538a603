//! Compose: substitutes functions for variables, all at the same time.

use super::Variables;
use super::depth_first::{Recursion, Replacement};
use crate::Var;
use crate::batch::{Context, IndexWord};
use crate::diagram::{Handle, Layered, Operand};
use crate::error::Outcome;
use crate::operations::Restrict;
use crate::operations::ite::sweep::ite;
use crate::tiers::Operation;
use crate::tiers::depth_first::{Edge, SharedTable};
use crate::tuning::Strategy;

/// The operands are one function for each of the variables, and last the function to substitute in.
pub(crate) struct Compose<'a>(pub(crate) &'a Variables);

impl Operation for Compose<'_> {
    #[inline(always)]
    fn parameters(&self) -> Option<u32> {
        Some(self.0.fingerprint())
    }

    fn depth_first(&self, table: &mut SharedTable, operands: &[&Handle]) -> Option<Edge> {
        let edges: Vec<Edge> = operands.iter().map(|f| table.edge_of(f)).collect::<Option<_>>()?;
        let replacement = |var: Var| {
            Some(match self.0.position(var) {
                Some(position) => Replacement::Function(edges[position]),
                None => Replacement::Variable(var),
            })
        };
        let opcode = table.opcodes(&self.0.cache_id, 1)?;
        Recursion { replacement, end: self.0.end(), opcode }.run(table, *edges.last()?)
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
        let (vars, target) = (&self.0.list, operands[self.0.list.len()]);
        let (mut f, mut negated) = (spread(target, vars), target.negated);
        for (&var, &g) in vars.iter().zip(operands).rev() {
            if f.plain().levels().any(|(other, _)| other == 2 * var) {
                let g = Operand { bdd: &spread(g, &[]), shift: 0, ..g };
                let both = Operand { negated, ..f.plain() };
                let (high, low) = ([(2 * var, true)], [(2 * var, false)]);
                f = ite(context, [(g, &[]), (both, &high), (both, &low)])?;
                negated = false;
            }
        }
        if negated {
            // None of the variables occurs, and a copy applies the negation.
            let operand = Operand { negated, ..f.plain() };
            f = Restrict(&[]).sweep(context, Strategy::Stream, &[operand])?;
        }
        Ok(f.relabel(|var| var / 2))
    }
}
