//! Reordering by sifting. It has a result for each operand, and runs as sweeps at any size.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering::Relaxed;

use crate::Var;
use crate::batch::Context;
use crate::diagram::{Handle, Width, narrow_or_wide};
use crate::error::Outcome;
use crate::tiers::sweep::order;
use crate::tiers::{Core, Dispatcher, Input};

/// The variables of `bdds` in a better order, and the BDDs with the `i`th variable of that order
/// renamed to the `i`th smallest.
pub(crate) fn reorder(
    dispatcher: &mut Dispatcher,
    bdds: &[&Handle],
) -> Outcome<(Vec<Var>, Vec<Handle>)> {
    let inputs: Vec<Input> = bdds.iter().map(|f| dispatcher.input(f)).collect::<Outcome<_>>()?;
    let mut vars: BTreeSet<Var> = BTreeSet::new();
    for Input { handle, stored } in &inputs {
        vars.extend(stored.form.support()?.into_iter().map(|var| handle.shifted(var)));
    }
    if vars.is_empty() {
        return Ok((Vec::new(), bdds.iter().map(|&constant| constant.clone()).collect()));
    }
    let (core, context, vars) = (dispatcher.core, dispatcher.context(), Vec::from_iter(vars));
    core.counters.sweep_operations.fetch_add(1, Relaxed);
    let result = narrow_or_wide!(sift(core, &context, &inputs, &vars));
    core.store.disk.close_if_empty();
    result
}

fn sift<W: Width>(
    core: &Core,
    context: &Context,
    inputs: &[Input],
    vars: &[Var],
) -> Outcome<(Vec<Var>, Vec<Handle>)> {
    let levels: Vec<_> =
        inputs.iter().map(|input| input.levels::<W>(context)).collect::<Outcome<_>>()?;
    let operands: Vec<_> =
        inputs.iter().zip(&levels).map(|(input, levels)| input.operand(levels)).collect();
    let mut results = Vec::with_capacity(inputs.len());
    let order = order::sift(context, &operands, vars, |result| {
        results.push(core.handle(W::wrap(result))?);
        Ok(())
    })?;
    Ok((order, results))
}
