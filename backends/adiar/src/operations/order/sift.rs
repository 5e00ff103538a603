//! Sifts all live BDDs: in RAM if they fit in the shared table, and otherwise by sweeps.

use std::sync::Arc;
use std::time::Instant;

use super::change::{Change, evict_all, sorted_table};
use super::current::translated;
use super::layout::Layout;
use crate::Var;
use crate::allowance::Allowance;
use crate::diagram::{Body, Handle, Stored};
use crate::error::{Outcome, unless_outgrown};
use crate::operations::reorder::{common_support, sift_by_sweeps};
use crate::tiers::Dispatcher;

/// Sifts every group once, at whatever cost.
pub(crate) fn sift(dispatcher: &mut Dispatcher) -> Outcome<()> {
    recorded(dispatcher, |dispatcher| {
        if unless_outgrown(in_ram_if_all_fit(dispatcher, Allowance::Unlimited))?.is_some() {
            return Ok(());
        }
        evict_all(dispatcher)?;
        let change = Change::without_copies(dispatcher);
        by_sweeps(dispatcher, change, Allowance::Unlimited)
    })
}

/// Sifts until the `allowance` is used up.
pub(super) fn sift_within(dispatcher: &mut Dispatcher, allowance: Allowance) -> Outcome<()> {
    recorded(dispatcher, |dispatcher| in_ram_if_all_fit(dispatcher, allowance))
}

/// Runs a `sifting`, and tells the schedule and the statistics what came of it. One that fails has
/// gained nothing, and so it is not tried again at once.
fn recorded(
    dispatcher: &mut Dispatcher,
    sifting: impl FnOnce(&mut Dispatcher) -> Outcome<()>,
) -> Outcome<()> {
    // The clock serves only the statistics.
    let (start, before) = (Instant::now(), dispatcher.live_nodes()?);
    let outcome = sifting(dispatcher);
    let (after, work) = (dispatcher.live_nodes().unwrap_or(before), dispatcher.work());
    dispatcher.ordering().schedule.note_reordering([before, after], work);
    outcome.map(|()| dispatcher.core.counters.count_reordering(start.elapsed()))
}

fn in_ram_if_all_fit(dispatcher: &mut Dispatcher, allowance: Allowance) -> Outcome<()> {
    let change = Change::start(dispatcher)?;
    if !change.outside.is_empty() {
        return by_sweeps(dispatcher, change, allowance);
    }
    let Ok(table) = dispatcher.table() else { return Ok(()) };
    let mut copy = table.copy_live_nodes()?;
    let (layout, before) = (Layout::new(dispatcher, &copy.levels), copy.forest.size());
    copy.forest.sift(&layout.tied, allowance)?;
    if !allowance.accepts([before, copy.forest.size()]) {
        return Ok(());
    }
    let order = layout.order(copy.forest.order().iter().map(|&var| var as usize))?;
    change.commit(dispatcher, order, Some(&copy))
}

/// The BDDs outside the table choose the order. It is taken only if the others do not lose more in
/// it than those gain.
fn by_sweeps(dispatcher: &mut Dispatcher, mut change: Change, allowance: Allowance) -> Outcome<()> {
    let outside: Vec<Arc<Stored>> = std::mem::take(&mut change.outside);
    let handles: Vec<Handle> = outside.iter().map(|f| Body::Stored(Arc::clone(f)).into()).collect();
    let handles: Vec<&Handle> = handles.iter().collect();
    let levels = common_support(dispatcher, &handles)?;
    if levels.is_empty() {
        return Ok(());
    }
    let layout = Layout::new(dispatcher, &levels);
    let (sifted, bdds) = sift_by_sweeps(dispatcher, &handles, &levels, &layout.tied, allowance)?;
    let position = |level: &Var| levels.partition_point(|other| other < level);
    let (old, new) =
        (Arc::clone(&dispatcher.ordering().order), layout.order(sifted.iter().map(position))?);

    let before: u64 = outside.iter().map(|stored| stored.node_count).sum();
    let after: u64 = bdds.iter().map(Handle::stored_nodes).sum();
    let shared = dispatcher.table().map_or(Ok(0), |table| table.live_nodes())?;
    let Some(table) = unless_outgrown(sorted_table(dispatcher, &new))? else { return Ok(()) };
    let sorted = table.as_ref().map_or(0, |copy| copy.forest.size());
    if !allowance.accepts([before + shared, after + sorted]) {
        return Ok(());
    }
    // This keeps the order of the levels, so it only relabels them and does not use the table.
    let new_level = |slot: Var| new.level(old.var(sifted[position(&slot)]));
    for (stored, f) in outside.into_iter().zip(bdds) {
        change.replaced.push((stored, translated(dispatcher, &f, new_level)?));
    }
    change.commit(dispatcher, new, table.as_ref())
}
