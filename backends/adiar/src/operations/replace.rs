//! Renaming variables.
//!
//! A renaming that keeps their order keeps the shape of the BDD, and needs no tier: a BDD in the
//! shared table is copied out, and then only its variables change. Any other runs as sweeps.

use crate::Var;
use crate::batch::{Context, IndexWord};
use crate::diagram::{Body, Handle, Layered, Operand};
use crate::error::Outcome;
use crate::node::check_variable;
use crate::tiers::sweep::order;
use crate::tiers::{Core, Dispatcher, Input, Operation};
use crate::tuning::Strategy;

/// Moves each level of its operand to the position given for it, and makes that position its
/// variable. Both are counted from the top. The operand's negation is left to the caller.
struct Permute<'a>(&'a [Var]);

impl Operation for Permute<'_> {
    fn strategies(&self, _: &Core, _: &[Input]) -> Outcome<&'static [Strategy]> {
        Ok(&[Strategy::Stream])
    }

    fn sweep<W: IndexWord>(
        &self,
        context: &Context,
        _: Strategy,
        operands: &[Operand<W>],
    ) -> Outcome<Layered<W>> {
        order::permute(context, operands[0].bdd, self.0)
    }
}

/// Renames the variables of `f`, which are `old` and ascend, to `new`, which are distinct.
pub(crate) fn one_to_one(
    dispatcher: &mut Dispatcher,
    f: &Handle,
    old: &[Var],
    new: &[Var],
) -> Outcome<Handle> {
    let position = |vars: &[Var], var: Var| vars.partition_point(|&other| other < var);
    if new.is_sorted() {
        return monotone(dispatcher, f, |var| new[position(old, var)]);
    }
    let mut sorted = new.to_vec();
    sorted.sort_unstable();
    let positions: Vec<Var> = new.iter().map(|&var| position(&sorted, var) as Var).collect();
    let permuted = Handle { negated: f.negated, ..dispatcher.compute(&Permute(&positions), &[f])? };
    monotone(dispatcher, &permuted, |position| sorted[position as usize])
}

/// Renames the variables of `f`, which is not constant. `rename` must keep their order.
fn monotone(
    dispatcher: &mut Dispatcher,
    f: &Handle,
    rename: impl Fn(Var) -> Var,
) -> Outcome<Handle> {
    let stored = dispatcher.stored(f)?;
    let renamed = stored.renamed(&dispatcher.core.store, |var| rename(f.shifted(var)))?;
    Ok(Handle { body: Body::Stored(renamed), negated: f.negated, shift: 0 })
}

/// Adds `offset` to each variable of `f`, which is not constant (the paper's Proposition 3).
pub(crate) fn shift(dispatcher: &mut Dispatcher, f: &Handle, offset: i32) -> Outcome<Handle> {
    let stored = dispatcher.stored(f)?;
    for var in stored.form.bounds()? {
        check_variable(i64::from(f.shifted(var)) + i64::from(offset))?;
    }
    Ok(Handle { body: Body::Stored(stored), negated: f.negated, shift: f.shift + offset })
}
