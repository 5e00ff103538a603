//! Sifting by sweeps, at any size. It has a result for each operand.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering::Relaxed;

use crate::Var;
use crate::allowance::Allowance;
use crate::batch::Context;
use crate::diagram::{Handle, Width, narrow_or_wide};
use crate::error::Outcome;
use crate::tiers::sweep::order::{self, Sifting};
use crate::tiers::{Core, Dispatcher, Input};

/// The variables of `bdds` in a better order, and the BDDs with the `i`th variable of that order
/// renamed to the `i`th smallest.
pub(crate) fn reorder(
    dispatcher: &mut Dispatcher,
    bdds: &[&Handle],
) -> Outcome<(Vec<Var>, Vec<Handle>)> {
    let vars = common_support(dispatcher, bdds)?;
    if vars.is_empty() {
        return Ok((Vec::new(), bdds.iter().map(|&constant| constant.clone()).collect()));
    }
    sift_by_sweeps(dispatcher, bdds, &vars, &vec![false; vars.len()], Allowance::Unlimited)
}

/// The variables that any of `bdds` depends on, ascending.
pub(super) fn common_support(dispatcher: &mut Dispatcher, bdds: &[&Handle]) -> Outcome<Vec<Var>> {
    let mut vars: BTreeSet<Var> = BTreeSet::new();
    for f in bdds {
        vars.extend(dispatcher.support(f)?);
    }
    Ok(Vec::from_iter(vars))
}

/// Like [`reorder`], with the parameters of a [`Sifting`].
pub(super) fn sift_by_sweeps(
    dispatcher: &mut Dispatcher,
    bdds: &[&Handle],
    vars: &[Var],
    tied: &[bool],
    allowance: Allowance,
) -> Outcome<(Vec<Var>, Vec<Handle>)> {
    let inputs: Vec<Input> = bdds.iter().map(|f| dispatcher.input(f)).collect::<Outcome<_>>()?;
    let (core, context) = (dispatcher.core, dispatcher.context());
    core.counters.sweep_operations.fetch_add(1, Relaxed);
    let result = narrow_or_wide!(sift(core, &context, &inputs, Sifting { vars, tied, allowance }));
    core.store.disk.close_if_empty();
    result
}

fn sift<W: Width>(
    core: &Core,
    context: &Context,
    inputs: &[Input],
    sifting: Sifting,
) -> Outcome<(Vec<Var>, Vec<Handle>)> {
    let levels: Vec<_> =
        inputs.iter().map(|input| input.levels::<W>(context)).collect::<Outcome<_>>()?;
    let operands: Vec<_> =
        inputs.iter().zip(&levels).map(|(input, levels)| input.operand(levels)).collect();
    let mut results = Vec::with_capacity(inputs.len());
    let order = order::sift(context, &operands, sifting, |result| {
        results.push(core.handle(W::wrap(result))?);
        Ok(())
    })?;
    Ok((order, results))
}
