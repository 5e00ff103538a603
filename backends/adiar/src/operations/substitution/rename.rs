//! Renaming variables.
//!
//! A BDD in the shared table is renamed there. Of a stored one, a renaming that keeps the order of
//! the variables only relabels the levels, and any other exchanges levels by sweeps.

use super::depth_first::{Recursion, Replacement};
use super::{Compose, Variables};
use crate::batch::{Context, IndexWord};
use crate::diagram::{Body, Handle, Layered, Level, Operand};
use crate::error::{Outcome, unless_outgrown};
use crate::memory::Sequence;
use crate::node::check_variable;
use crate::tiers::depth_first::{Edge, Persistence, SharedTable, opcode};
use crate::tiers::sweep::order;
use crate::tiers::{Dispatcher, Operation};
use crate::tuning::Strategy;
use crate::{MAX_VARIABLES, Var};

/// Gives each of the variables `old` the name at its position in `new`. Names may repeat.
struct Rename<'a> {
    old: &'a Variables,
    new: &'a [Var],
}

impl Rename<'_> {
    #[inline(always)]
    fn name(&self, var: Var) -> Var {
        self.old.position(var).map_or(var, |position| self.new[position])
    }
}

impl Operation for Rename<'_> {
    #[inline(always)]
    fn parameters(&self) -> Option<u32> {
        Some(self.old.fingerprint())
    }

    fn depth_first(&self, table: &mut SharedTable, operands: &[&Handle]) -> Option<Edge> {
        let (f, opcode) = (table.edge_of(operands[0])?, table.opcodes(&self.old.cache_id, 1)?);
        let replacement = |var: Var| Some(Replacement::Variable(self.name(var)));
        Recursion { replacement, end: self.old.end(), opcode }.run(table, f)
    }

    fn sweep<W: IndexWord>(
        &self,
        context: &Context,
        strategy: Strategy,
        operands: &[Operand<W>],
    ) -> Outcome<Layered<W>> {
        let f = operands[0];
        let names: Vec<Var> = f.levels().map(|(var, _)| self.name(var)).collect();
        let mut sorted = names.clone();
        sorted.sort_unstable();
        sorted.dedup();
        if sorted.len() < names.len() {
            // Variables that get one name are merged, which no exchange of levels can do.
            let nodes = Sequence::from_slice(context.store, &[W::FALSE, W::TRUE])?;
            let variable =
                Layered { levels: vec![Level { var: 0, start: 2, nodes }], root: W::of(2) };
            let shifted = |&name: &Var| Operand { shift: name as i32, ..variable.plain() };
            let operands: Vec<_> = self.new.iter().map(shifted).chain([f]).collect();
            return Compose(self.old).sweep(context, strategy, &operands);
        }
        if sorted == names {
            return Ok(f.bdd.clone().relabel(|var| self.name(var.wrapping_add_signed(f.shift))));
        }
        let position = |name: &Var| sorted.partition_point(|other| other < name) as Var;
        let positions: Vec<Var> = names.iter().map(position).collect();
        let permuted = order::permute(context, f.bdd, &positions)?;
        Ok(permuted.relabel(|position| sorted[position as usize]))
    }
}

/// `f` with each of the variables `old` renamed to the one at its position in `new`.
pub(crate) fn rename(
    dispatcher: &mut Dispatcher,
    f: &Handle,
    old: &Variables,
    new: &[Var],
) -> Outcome<Handle> {
    let renaming = Rename { old, new };
    if let Some(relabelled) = relabelled(dispatcher, f, &renaming)? {
        return Ok(relabelled);
    }
    // The exchanges of levels take no negated operand, and a renaming commutes with negation.
    let renamed = dispatcher.compute(&renaming, &[&Handle { negated: false, ..f.clone() }])?;
    Ok(renamed.negated_if(f.negated))
}

/// The same for a stored `f` that is not negated, without using the shared table.
pub(crate) fn rename_by_sweeps(
    dispatcher: &mut Dispatcher,
    f: &Handle,
    old: &Variables,
    new: &[Var],
) -> Outcome<Handle> {
    let renaming = Rename { old, new };
    relabelled(dispatcher, f, &renaming)?
        .map_or_else(|| dispatcher.by_strategies(&renaming, &[f]), Ok)
}

/// The renamed `f`, if it is stored and its variables keep their order.
#[inline]
fn relabelled(dispatcher: &Dispatcher, f: &Handle, renaming: &Rename) -> Outcome<Option<Handle>> {
    let Some(stored) = f.as_stored() else { return Ok(None) };
    let name = |var: Var| renaming.name(f.shifted(var));
    if !stored.form.support()?.into_iter().map(name).is_sorted_by(|a, b| a < b) {
        return Ok(None);
    }
    let renamed = stored.renamed(&dispatcher.core.store, name)?;
    Ok(Some(dispatcher.core.registry.add(renamed).negated_if(f.negated)))
}

/// Adds `offset` to each variable of `f`, which is not constant. Outside the shared table that
/// takes constant time (the paper's Proposition 3).
pub(crate) fn shift(dispatcher: &mut Dispatcher, f: &Handle, offset: i32) -> Outcome<Handle> {
    if f.as_stored().is_none() && offset.unsigned_abs() < MAX_VARIABLES {
        // A variable that leaves the range makes it give up, and the error is reported below.
        let replacement = |var: Var| {
            let shifted = var.checked_add_signed(offset).filter(|&var| var < MAX_VARIABLES);
            shifted.map(Replacement::Variable)
        };
        let recursion =
            Recursion { replacement, end: MAX_VARIABLES, opcode: opcode::shift(offset) };
        let shifted = dispatcher.depth_first(Persistence::UntilItThrashes, |table| {
            let f = table.edge_of(f)?;
            recursion.run(table, f)
        });
        if let Some(shifted) = unless_outgrown(shifted)? {
            return Ok(shifted);
        }
    }
    let stored = dispatcher.stored(f)?;
    for var in stored.form.bounds()? {
        check_variable(i64::from(f.shifted(var)) + i64::from(offset))?;
    }
    let body = match f.body {
        Body::Stored(_) => Body::Stored(stored),
        _ => dispatcher.core.registry.add(stored).body,
    };
    Ok(Handle { body, negated: f.negated, shift: f.shift + offset })
}
