//! Does all the ORs of a product by the subset construction, in as many stages as it needs.
//!
//! Many sets can stand for one function, and a top-down sweep cannot see that. When its sets run
//! away, it is *cut*: it waits, and a new *stage* starts from each node of the level that it has
//! reached. The lowest stage finishes first and is minimised. The stage above then goes on through
//! that minimal diagram, in which its sets can no longer grow. No cut is the plain subset
//! construction, and a cut at every level is nested sweeping.

use std::sync::atomic::Ordering::Relaxed;

use super::cached_nesting;
use super::growth::{Growth, first_cut, next_bands};
use super::subsets::SubsetSweep;
use super::tables::{self, Table};
use crate::batch::{Context, IndexWord};
use crate::error::{Outcome, Stop};
use crate::memory::Sequence;
use crate::tiers::sweep::arcs::{self, Arcs, REQUEST, Unreduced};

/// A sweep over the tables with ORs, which has done those from `first` to just before `next`.
struct SubsetStage<W> {
    first: usize,
    next: usize,
    sweep: SubsetSweep<W>,
}

impl<W: IndexWord> SubsetStage<W> {
    /// A stage that starts from each of the `nodes` nodes of table `first`.
    fn new(context: &Context, first: usize, nodes: u64) -> Outcome<Self> {
        Ok(Self { first, next: first, sweep: SubsetSweep::new(groups(context, nodes, 1)?) })
    }

    /// Goes on through `tables` to their end, or until it has taken so many `bands`.
    fn descend(&mut self, context: &Context, tables: &[Table<W>], bands: u32) -> Outcome<()> {
        let (mut growth, limits) = (Growth::default(), &context.tuning.stages);
        let rest = tables[self.next..].to_vec();
        let rest =
            self.sweep.descend(context, rest, |level| growth.ends_band(limits, level, bands))?;
        self.next = tables.len() - rest.len();
        Ok(())
    }
}

/// Turns a diagram of four children a node into one of two. Unless it `may_cut`, it gives up where
/// it would have to.
pub(super) fn determinise<W: IndexWord>(
    context: &Context,
    pairs: Unreduced<W>,
    may_cut: bool,
) -> Outcome<Unreduced<W>> {
    let (tables, root) = tables::with_ors(context, pairs)?;
    // The top table holds the root alone, unless that is a terminal.
    let below = u64::from(root > W::TRUE);
    let entry = Arcs {
        var: None,
        tags: Sequence::from_slice(context.store, &[root.get().min(REQUEST.into()) as u8])?,
        targets: Sequence::from_slice(context.store, &[W::FALSE][..below as usize])?,
        below,
    };
    let levels = from_the_root(context, tables, below, may_cut)?;
    context.counters.sweep(arcs::node_count(&levels));
    Ok(Unreduced { entry, levels, detours: Vec::new() })
}

fn from_the_root<W: IndexWord>(
    context: &Context,
    mut tables: Vec<Table<W>>,
    roots: u64,
    may_cut: bool,
) -> Outcome<Vec<Arcs<W>>> {
    let (limits, nodes) = (&context.tuning.stages, tables::node_count(&tables));
    let room = context.store.available();
    let cache_fits = may_cut && nodes.saturating_mul(limits.cache_bytes_per_node) <= room as u64;
    // Only the cached ORs come back to the top tables. Otherwise each is freed once it is read.
    let (count, input) =
        (tables.len(), if cache_fits { tables.clone() } else { std::mem::take(&mut tables) });
    let mut stage = SubsetStage::new(context, 0, roots)?;
    let rest = stage.sweep.descend(context, input, first_cut(limits, nodes, !may_cut))?;
    if stage.sweep.sets.is_empty() {
        return Ok(stage.sweep.levels);
    }
    if !may_cut {
        return Err(Stop::Outgrown);
    }
    if !cache_fits {
        return in_stages(context, stage, rest, Vec::new());
    }
    stage.next = count - rest.len();
    drop(rest);
    let lower = cached_nesting::take_lowest(context, &mut tables, room / 4 * 3)?;
    // If the cached ORs have passed the cut, the levels that the top stage has done are of no use.
    if tables.len() < stage.next {
        stage = SubsetStage::new(context, 0, roots)?;
    }
    in_stages(context, stage, tables, lower)
}

/// Finishes the top `stage`. `lower` is the minimal diagram that lies below `tables`.
fn in_stages<W: IndexWord>(
    context: &Context,
    mut stage: SubsetStage<W>,
    mut tables: Vec<Table<W>>,
    mut lower: Vec<Table<W>>,
) -> Outcome<Vec<Arcs<W>>> {
    let (limits, nodes) = (&context.tuning.stages, tables::node_count(&tables));
    let mut waiting: Vec<SubsetStage<W>> = Vec::new();
    // How many of the bands between two cuts one stage takes.
    let mut bands = 1;
    if stage.sweep.levels.is_empty() {
        stage.descend(context, &tables, bands)?;
    }
    loop {
        if let Some(table) = tables.get(stage.next).filter(|_| !stage.sweep.sets.is_empty()) {
            context.counters.cuts.fetch_add(1, Relaxed);
            let inner = SubsetStage::new(context, stage.next, table.width())?;
            waiting.push(std::mem::replace(&mut stage, inner));
            stage.descend(context, &tables, bands)?;
            continue;
        }
        tables.truncate(stage.first);
        let levels = through_minimal(context, stage.sweep, lower)?;
        let Some(outer) = waiting.pop() else { return Ok(levels) };
        let sets = arcs::node_count(&levels);
        context.counters.sweep(sets);
        lower = tables::minimal(context, levels)?;
        bands = next_bands(limits, bands, sets, tables::node_count(&lower), nodes);
        stage = outer;
        for _ in 1..bands {
            stage = waiting.pop().unwrap_or(stage);
        }
        stage.descend(context, &tables, bands)?;
    }
}

/// Takes `sweep` to the bottom of a diagram without ORs. Large sets can run away even there. Then
/// the OR of each half of each set is worked out first, which leaves sets of two.
fn through_minimal<W: IndexWord>(
    context: &Context,
    mut sweep: SubsetSweep<W>,
    mut lower: Vec<Table<W>>,
) -> Outcome<Vec<Arcs<W>>> {
    loop {
        let start = sweep.sets.len() + tables::node_count(&lower);
        let limits = &context.tuning.stages;
        lower = sweep.descend(context, lower, |level| {
            level.members > limits.halving_members_per_set * level.sets
                && level.members > limits.halving_growth * start
        })?;
        let Some(last) = sweep.levels.last().filter(|_| !sweep.sets.is_empty()) else {
            return Ok(sweep.levels);
        };
        context.counters.halvings.fetch_add(1, Relaxed);
        let sets = std::mem::replace(&mut sweep.sets, groups(context, last.below, 2)?);
        let levels = through_minimal(context, SubsetSweep::new(halves(context, sets)?), lower)?;
        context.counters.sweep(arcs::node_count(&levels));
        lower = tables::minimal(context, levels)?;
    }
}

/// `count` sets of `size` consecutive nodes each, from the first node of a table on.
fn groups<W: IndexWord>(context: &Context, count: u64, size: u64) -> Outcome<Sequence<W>> {
    context.check_width::<W>(2 + count * size)?;
    let mut sets = context.writer();
    for member in 0..count * size {
        let flag = if (member + 1).is_multiple_of(size) { W::FLAG } else { W::FALSE };
        sets.write(&[W::of(member + 2) | flag])?;
    }
    sets.finish()
}

/// Two sets for each of `sets`, which together have its members. A set of one is given twice.
fn halves<W: IndexWord>(context: &Context, sets: Sequence<W>) -> Outcome<Sequence<W>> {
    let (mut sets, mut halves) = (sets.into_reader(), context.writer());
    let mut set: Vec<W> = Vec::new();
    while let Some(members) = sets.next(usize::MAX)? {
        for &member in members {
            set.push(member);
            if member.is_flagged() {
                if set.len() == 1 {
                    set.push(member);
                }
                let middle = set.len() / 2 - 1;
                set[middle] = set[middle] | W::FLAG;
                halves.write(&set)?;
                set.clear();
            }
        }
    }
    halves.finish()
}
