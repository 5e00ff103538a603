//! Gives each node of a BDD a value, from the bottom up: in an array if the values fit in RAM, and
//! otherwise by a Transpose and a sweep up.

use bytemuck::Pod;

use crate::Var;
use crate::batch::Context;
use crate::diagram::{Handle, Width, narrow_or_wide};
use crate::error::Outcome;
use crate::memory::Array;
use crate::node::check_among_first;
use crate::tiers::sweep::arcs::Unreduced;
use crate::tiers::sweep::transpose::transpose;
use crate::tiers::sweep::values::ValueSweep;
use crate::tiers::{Dispatcher, Input};

/// The value of the root of `f`, which may depend on the variables `0..variables` only.
///
/// `combine` makes the value of a node from its variable and the values of its children. A sweep
/// also calls it for an arc that skips the variable, with the value of that arc's target twice. So
/// that the tiers agree, it has to return that value then.
pub(super) fn fold<T: Pod>(
    dispatcher: &mut Dispatcher,
    (f, variables): (&Handle, u32),
    terminals: [T; 2],
    mut combine: impl FnMut(Var, [T; 2]) -> Outcome<T>,
) -> Outcome<T> {
    if let Some(value) = f.as_constant() {
        return Ok(terminals[usize::from(value)]);
    }
    let Some(list) = dispatcher.node_list(f, size_of::<T>())? else {
        let input = dispatcher.input(f)?;
        check_among_first(Some(f.shifted(input.stored.form.bounds()?[1])), variables)?;
        let context = dispatcher.context();
        // Only the Transpose can find its indices too narrow, so `combine` sees each node once.
        return narrow_or_wide!(by_sweeps::<_>(&context, &input, terminals, &mut combine));
    };
    let nodes = list.nodes();
    check_among_first(nodes.iter().map(|node| node[0]).max(), variables)?;
    let mut values: Array<T> = Array::new(&dispatcher.core.store, nodes.len() + 2)?;
    let values = &mut *values;
    values[..2].copy_from_slice(&terminals);
    for (&[var, low, high], index) in nodes.iter().zip(2..) {
        values[index] = combine(var, [values[low as usize], values[high as usize]])?;
    }
    Ok(values[nodes.len() + 1])
}

fn by_sweeps<W: Width, T: Pod>(
    context: &Context,
    input: &Input,
    terminals: [T; 2],
    combine: &mut dyn FnMut(Var, [T; 2]) -> Outcome<T>,
) -> Outcome<T> {
    let bdd: Unreduced<W> = transposed(context, input)?;
    let mut sweep = ValueSweep::new(context, &bdd, terminals);
    for (level, arcs) in bdd.levels.into_iter().enumerate().rev() {
        sweep.level(level, arcs, &mut *combine)?;
    }
    sweep.root()
}

pub(super) fn transposed<W: Width>(context: &Context, input: &Input) -> Outcome<Unreduced<W>> {
    Ok(transpose(context, input.operand(&*input.levels::<W>(context)?), Some)?.0)
}
