//! Sifts all live BDDs: in RAM if they fit in the shared table, and otherwise by sweeps.

use std::sync::Arc;
use std::time::Instant;

use super::change::{Change, evict_all, sorted_table};
use super::current::translated;
use super::layout::Layout;
use crate::Var;
use crate::diagram::{Body, Handle, Stored};
use crate::error::{Outcome, unless_outgrown};
use crate::operations::reorder::{common_support, sift_by_sweeps};
use crate::tiers::Dispatcher;
use crate::tuning::SIFTED_NODES_PER_STEP;

/// Sifts every group once, at whatever cost.
pub(crate) fn sift(dispatcher: &mut Dispatcher) -> Outcome<()> {
    if unless_outgrown(sift_within(dispatcher, u64::MAX))?.is_some() {
        return Ok(());
    }
    let start = Instant::now();
    evict_all(dispatcher)?;
    let change = Change::without_copies(dispatcher);
    by_sweeps(dispatcher, change, u64::MAX)?;
    dispatcher.core.counters.count_reordering(start.elapsed());
    Ok(())
}

/// Sifts until the `allowance` of steps is used up, and tells the schedule what came of it.
pub(super) fn sift_within(dispatcher: &mut Dispatcher, allowance: u64) -> Outcome<()> {
    // The clock serves only the statistics.
    let (start, first_work, before) = (Instant::now(), dispatcher.work(), dispatcher.live_nodes()?);
    let outcome = Change::start(dispatcher).and_then(|change| match change.outside.is_empty() {
        true => in_ram(dispatcher, change, allowance),
        false => by_sweeps(dispatcher, change, allowance).map(|()| 0),
    });
    let work = dispatcher.work();
    // An attempt that fails counts as a costly one that gained nothing.
    let (after, steps) = match outcome {
        Ok(steps) => (dispatcher.live_nodes().unwrap_or(before), steps + work - first_work),
        Err(_) => (before, 64 * before),
    };
    dispatcher.ordering().schedule.note_reordering([before, after], steps, work);
    outcome.map(|_| dispatcher.core.counters.count_reordering(start.elapsed()))
}

/// Returns about the number of steps that would have taken as long.
fn in_ram(dispatcher: &mut Dispatcher, change: Change, allowance: u64) -> Outcome<u64> {
    let Ok(table) = dispatcher.table() else { return Ok(0) };
    let mut copy = table.copy_live_nodes()?;
    let (layout, before) = (Layout::new(dispatcher, &copy.levels), copy.forest.size());
    copy.forest.sift(&layout.tied, allowance.saturating_mul(SIFTED_NODES_PER_STEP))?;
    if copy.forest.size() < before {
        let order = layout.order(copy.forest.order().iter().map(|&var| var as usize))?;
        change.commit(dispatcher, order, Some(&copy))?;
    }
    Ok(copy.forest.work() / SIFTED_NODES_PER_STEP)
}

/// The BDDs outside the table choose the order. It is taken only if the others do not lose more in
/// it than those gain.
fn by_sweeps(dispatcher: &mut Dispatcher, mut change: Change, allowance: u64) -> Outcome<()> {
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
    if after + table.as_ref().map_or(0, |copy| copy.forest.size() as u64) >= before + shared {
        return Ok(());
    }
    // This keeps the order of the levels, so it only relabels them and does not use the table.
    let new_level = |slot: Var| new.level(old.var(sifted[position(&slot)]));
    for (stored, f) in outside.into_iter().zip(bdds) {
        change.replaced.push((stored, translated(dispatcher, &f, new_level)?));
    }
    change.commit(dispatcher, new, table.as_ref())
}
