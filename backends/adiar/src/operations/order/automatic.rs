//! Reorders before an operation, or in the middle of one that makes many nodes.

use super::current::read_current;
use super::sift::sift_within;
use crate::diagram::{Handle, NUMBER_ORDER, Order};
use crate::error::{Outcome, Stop, unless_outgrown};
use crate::tiers::Dispatcher;

/// Runs `work`, which makes a BDD, on the current bodies of the `operands`. If it is interrupted for
/// a reordering, it runs again in the new order.
#[inline(always)]
pub(crate) fn make<const N: usize>(
    dispatcher: &mut Dispatcher,
    operands: [&Handle; N],
    mut work: impl FnMut(&mut Dispatcher, [&Handle; N], &Order) -> Outcome<Handle>,
) -> Outcome<Handle> {
    match dispatcher.has_fixed_order() {
        true => work(dispatcher, operands, &NUMBER_ORDER),
        false => with_reordering(dispatcher, &mut |dispatcher, most_new_nodes| {
            read_current(dispatcher, operands, |dispatcher, operands, order| {
                dispatcher.interrupt_after(most_new_nodes);
                work(dispatcher, operands, order)
            })
        }),
    }
}

#[inline(never)]
fn with_reordering(
    dispatcher: &mut Dispatcher,
    attempt: &mut dyn FnMut(&mut Dispatcher, Option<u64>) -> Outcome<Handle>,
) -> Outcome<Handle> {
    reorder_if_due(dispatcher)?;
    let mut least: u64 = 0;
    loop {
        let ordering = dispatcher.ordering();
        let most = ordering.schedule.most_new_nodes().filter(|_| ordering.is_automatic);
        let most = most.map(|most| most.max(least));
        let outcome = attempt(dispatcher, most);
        dispatcher.interrupt_after(None);
        let Err(Stop::Reorder) = outcome else { return outcome };
        // What the operation has built so far shows best which order it needs.
        let _kept = unless_outgrown(dispatcher.table()?.partial_results())?;
        reorder(dispatcher)?;
        // Each attempt gets twice the room, so the operation ends.
        least = 2 * most.unwrap_or(0);
    }
}

#[inline]
pub(crate) fn reorder_if_due(dispatcher: &mut Dispatcher) -> Outcome<()> {
    let (made, work) = (dispatcher.nodes_made(), dispatcher.work());
    let ordering = dispatcher.ordering();
    ordering.forwards.prune_now_and_then(work);
    if !ordering.is_automatic || !ordering.schedule.wants_count(made) {
        return Ok(());
    }
    // If there is no memory for a count, there is none for a reordering either.
    let live = unless_outgrown(dispatcher.live_nodes())?.unwrap_or(0);
    match dispatcher.ordering().schedule.note_count(live, made) {
        true => reorder(dispatcher),
        false => Ok(()),
    }
}

/// Nobody has asked for this reordering, so it is no error if the memory is too little for it.
#[cold]
fn reorder(dispatcher: &mut Dispatcher) -> Outcome<()> {
    let work = dispatcher.work();
    let allowance = dispatcher.ordering().schedule.allowance(work);
    unless_outgrown(sift_within(dispatcher, allowance)).map(drop)
}
