//! Nested sweeping with inner sweeps that share a cache of ORs.
//!
//! This is the outer sweep, which goes up through the tables of the product. It stops early if a
//! level is too wide for RAM, if reading nodes back takes longer than the ORs do, or if most ORs make
//! new nodes. The stages then do the levels that remain.

use std::hint::select_unpredictable as select;
use std::sync::atomic::Ordering::Relaxed;

use super::cached_ors::{CachedOrs, Work};
use super::tables::{self, Table};
use crate::batch::{Context, IndexWord, KeyTable, PairNumbering};
use crate::error::{Outcome, Stop, unless_outgrown};
use crate::memory::{Array, Sequence};
use crate::tuning::{CACHED_SWEEP_NODES, ImageAlgorithm, QUOTA_PER_CACHED_LEVEL};

/// Removes the lowest of `tables`, as many as it can do within `most_bytes`, and returns the same
/// functions as a diagram without ORs. That has the form which [`minimal`](tables::minimal) gives.
pub(super) fn take_lowest<W: IndexWord>(
    context: &Context,
    tables: &mut Vec<Table<W>>,
    most_bytes: usize,
) -> Outcome<Vec<Table<W>>> {
    context.counters.note(ImageAlgorithm::CachedOrs);
    let mut lower = CachedOrs::new(context, most_bytes);
    let (mut results, mut width) = (results_for(context, 0)?, 0);
    let progress = context.store.monitor.start_sweep(tables.len());
    let (nodes, limits) = (tables::node_count(tables), &context.tuning.stages);
    while let Some(table) = tables.last() {
        let Work { misses, other_results, loads } = lower.work;
        let makes_nodes =
            misses > nodes && other_results as f64 > limits.most_other_results * misses as f64;
        if makes_nodes || loads > nodes + limits.most_loads_per_or * misses {
            break;
        }
        progress.next_level()?;
        let attempt = level(context, &mut lower, table, &results);
        let Some(next) = unless_outgrown(attempt)? else { break };
        (results, width) = (next, table.width() as usize);
        tables.pop();
    }
    context.counters.sweep(lower.work.misses);
    context.counters.cached_ors.fetch_add(lower.work.misses, Relaxed);
    let mut minimal = lower.into_tables()?;
    let roots = Sequence::from_slice(context.store, &results[2..2 + width])?;
    minimal.insert(0, Table::of_roots(context, roots)?);
    Ok(minimal)
}

/// An array for the results of the two terminals and of the `width` nodes of a table.
fn results_for<W: IndexWord>(context: &Context, width: usize) -> Outcome<Array<W>> {
    let mut results = Array::new(context.store, 2 + width)?;
    results[..2].copy_from_slice(&[W::FALSE, W::TRUE]);
    Ok(results)
}

/// Adds the level of `table` on top of `lower`, and returns the node that each of its nodes has
/// become. `below` has those results for the table below it.
fn level<W: IndexWord>(
    context: &Context,
    lower: &mut CachedOrs<W>,
    table: &Table<W>,
    below: &[W],
) -> Outcome<Array<W>> {
    let (batch, width) = (context.tuning.batch, table.width() as usize);
    if width * size_of::<W>() > context.quota / QUOTA_PER_CACHED_LEVEL {
        return Err(Stop::Outgrown);
    }
    let mut results = results_for(context, width)?;
    let (mut nodes, mut numbering) = (KeyTable::new(context), PairNumbering::new(context));
    let mut reader = table.nodes.reader();
    for results in results[2..2 + width].chunks_mut(CACHED_SWEEP_NODES) {
        lower.start()?;
        let mut words_left = 4 * results.len();
        while words_left > 0 {
            let words = reader.next(words_left.min(4 * batch))?;
            let words = words.ok_or_else(|| Stop::bug("a table ended early"))?;
            let ors = words.as_chunks::<2>().0.iter();
            lower.ask(ors.map(|or| or.map(|child| below[child.get() as usize])))?;
            words_left -= words.len();
        }
        let mut arcs = lower.sweep()?;
        for results in results.chunks_mut(batch) {
            let sides = lower.answers(&mut arcs, results.len())?;
            for (result, &[low, high]) in results.iter_mut().zip(sides) {
                let is_low = table.var.is_none() | ((low <= W::TRUE) & (low == high));
                *result = select(is_low, low, W::FLAG);
            }
            numbering.replace_flagged(context, &mut nodes, (results, sides), W::of(2))?;
        }
    }
    if let Some(var) = table.var {
        lower.levels.push(var, nodes)?;
    }
    Ok(results)
}
