//! Gives an operation its operands in the current order.

use std::borrow::Cow;
use std::sync::Arc;

use crate::Var;
use crate::diagram::{Body, Handle, NUMBER_ORDER, Order};
use crate::error::{Outcome, Stop};
use crate::operations::substitution::{Variables, rename};
use crate::tiers::Dispatcher;

/// Runs `work` on the current bodies of the `operands`. The order does not change meanwhile.
#[inline(always)]
pub(crate) fn read<const N: usize, T>(
    dispatcher: &mut Dispatcher,
    operands: [&Handle; N],
    work: impl FnOnce(&mut Dispatcher, [&Handle; N], &Order) -> Outcome<T>,
) -> Outcome<T> {
    match dispatcher.has_fixed_order() {
        true => work(dispatcher, operands, &NUMBER_ORDER),
        false => read_current(dispatcher, operands, work),
    }
}

#[inline(never)]
pub(super) fn read_current<const N: usize, T>(
    dispatcher: &mut Dispatcher,
    operands: [&Handle; N],
    work: impl FnOnce(&mut Dispatcher, [&Handle; N], &Order) -> Outcome<T>,
) -> Outcome<T> {
    let ordering = dispatcher.ordering();
    let order = Arc::clone(&ordering.order);
    if !operands.iter().any(|f| ordering.forwards.is_outdated(f)) {
        return work(dispatcher, operands, &order);
    }
    let current = current_list(dispatcher, operands)?;
    work(dispatcher, std::array::from_fn(|at| &*current[at]), &order)
}

pub(crate) fn current_list<'a>(
    dispatcher: &mut Dispatcher,
    handles: impl IntoIterator<Item = &'a Handle>,
) -> Outcome<Vec<Cow<'a, Handle>>> {
    handles.into_iter().map(|f| current(dispatcher, f)).collect()
}

/// The handle of the same function whose levels are those of the current order.
#[inline]
pub(crate) fn current<'a>(dispatcher: &mut Dispatcher, f: &'a Handle) -> Outcome<Cow<'a, Handle>> {
    if dispatcher.has_fixed_order() || !dispatcher.ordering().forwards.is_outdated(f) {
        return Ok(Cow::Borrowed(f));
    }
    dispatcher.ordering().forwards.get(f).map_or_else(|| shifted(dispatcher, f), Ok).map(Cow::Owned)
}

/// A reordering knows only the bodies, and not the shifts that their handles have. So a shifted
/// handle is brought into the new order when it is first used. Its levels are its variables,
/// because a shift is left to the handle only before the first call about the order.
#[cold]
fn shifted(dispatcher: &mut Dispatcher, f: &Handle) -> Outcome<Handle> {
    let Body::Stored(stored) = &f.body else { return Err(Stop::bug("an evicted root is lost")) };
    let order = Arc::clone(&dispatcher.ordering().order);
    let new = translated(dispatcher, f, |var| order.level(var))?;
    let forwards = &mut dispatcher.ordering().forwards;
    forwards.reserve(1)?;
    forwards.replace(stored, f.shift, new.clone().negated_if(f.negated));
    Ok(new)
}

/// A BDD whose levels are the variables of `f`, as a list of nodes or a file has it.
pub(crate) fn by_number(dispatcher: &mut Dispatcher, f: &Handle, order: &Order) -> Outcome<Handle> {
    if order.is_identity() { Ok(f.clone()) } else { translated(dispatcher, f, |l| order.var(l)) }
}

/// The inverse of [`by_number`].
pub(crate) fn by_level(dispatcher: &mut Dispatcher, f: Handle, order: &Order) -> Outcome<Handle> {
    if order.is_identity() { Ok(f) } else { translated(dispatcher, &f, |var| order.level(var)) }
}

/// `f` with each of its levels moved to the one that `new_level` gives, which must be one-to-one.
/// The result is not shifted.
pub(crate) fn translated(
    dispatcher: &mut Dispatcher,
    f: &Handle,
    new_level: impl Fn(Var) -> Var,
) -> Outcome<Handle> {
    if f.as_constant().is_some() {
        return Ok(f.clone());
    }
    let old = dispatcher.support(f)?;
    let new: Vec<Var> = old.iter().map(|&level| new_level(level)).collect();
    rename(dispatcher, f, &Variables::new(old), &new)
}
