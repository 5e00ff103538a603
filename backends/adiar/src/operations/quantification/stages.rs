//! Computes all the ORs of a product by the subset construction, in as many stages as it needs.
//!
//! Many different sets can stand for the same function, and a top-down sweep cannot see that. When
//! its sets grow too fast, the sweep is *cut*: it waits, and a new sweep, the next *stage*, starts
//! from each single node of the level that it has reached. The lowest stage finishes first, and its
//! result is minimised. The stage above then goes on through that minimal diagram, which has no ORs
//! left, so its sets can no longer grow.
//!
//! With no cut this is the plain subset construction. With a cut at every level it is nested
//! sweeping.

use super::cached_nesting;
use super::choice;
use super::cuts::Bands;
use super::subsets::SubsetSweep;
use super::tables::{self, Table};
use crate::batch::{Context, IndexWord};
use crate::error::{Outcome, Stop};
use crate::memory::Sequence;
use crate::tiers::sweep::arcs::{self, Arcs, REQUEST, Unreduced};
use crate::tuning::ImageAlgorithm;

/// One stage. It has swept the tables with ORs from number `first` to just before number `next`.
struct SubsetStage<W> {
    first: usize,
    next: usize,
    sweep: SubsetSweep<W>,
}

impl<W: IndexWord> SubsetStage<W> {
    /// A stage that starts from each of the `nodes` nodes of table `first`.
    fn new(context: &Context, first: usize, nodes: u64) -> Outcome<Self> {
        Ok(Self { first, next: first, sweep: SubsetSweep::new(singletons(context, nodes)?) })
    }

    /// Goes on through `tables` to their end, or until it has taken so many `bands`.
    fn descend(&mut self, context: &Context, tables: &[Table<W>], bands: Bands) -> Outcome<()> {
        let rest = tables[self.next..].to_vec();
        let rest = self.sweep.descend(context, rest, bands.end(&context.tuning.stages))?;
        self.next = tables.len() - rest.len();
        Ok(())
    }
}

/// What the subset construction does where it has to be cut.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum AtCut {
    /// It goes on with the cached ORs or in stages.
    GoOn,
    /// It stops with [`Stop::Outgrown`], so that nested sweeping can take over.
    GiveUp,
}

/// Turns a product, whose nodes have four children, into a diagram whose nodes have two.
pub(super) fn determinise<W: IndexWord>(
    context: &Context,
    pairs: Unreduced<W>,
    at_cut: AtCut,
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
    let levels = from_the_root(context, tables, below, at_cut)?;
    context.counters.sweep(arcs::node_count(&levels));
    Ok(Unreduced { entry, levels, detours: Vec::new() })
}

fn from_the_root<W: IndexWord>(
    context: &Context,
    mut tables: Vec<Table<W>>,
    roots: u64,
    at_cut: AtCut,
) -> Outcome<Vec<Arcs<W>>> {
    context.counters.note(ImageAlgorithm::Subsets);
    let (nodes, gives_up) = (tables::node_count(&tables), at_cut == AtCut::GiveUp);
    let cache_bytes = choice::cache_bytes(context, nodes).filter(|_| !gives_up);
    // Only the cached ORs come back to the top tables, if there is memory to keep those for them.
    // Otherwise each is freed once it is read.
    let count = tables.len();
    let keeps = cache_bytes.is_some() && choice::is_plentiful(context, nodes);
    let input = if keeps { tables.clone() } else { std::mem::take(&mut tables) };
    let mut stage = SubsetStage::new(context, 0, roots)?;
    let first_cut = choice::first_cut(context.tuning, nodes, gives_up);
    let rest = stage.sweep.descend(context, input, first_cut)?;
    if stage.sweep.sets.is_empty() {
        return Ok(stage.sweep.levels);
    }
    if gives_up {
        return Err(Stop::Outgrown);
    }
    let Some(cache_bytes) = cache_bytes else {
        return in_stages(context, stage, rest, Vec::new());
    };
    if keeps {
        stage.next = count - rest.len();
        drop(rest);
    } else {
        tables = rest;
    }
    let lower = cached_nesting::take_lowest(context, &mut tables, cache_bytes)?;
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
    let mut bands = Bands(1);
    if stage.sweep.levels.is_empty() {
        stage.descend(context, &tables, bands)?;
    }
    loop {
        if let Some(table) = tables.get(stage.next).filter(|_| !stage.sweep.sets.is_empty()) {
            context.counters.note(ImageAlgorithm::Stages);
            let inner = SubsetStage::new(context, stage.next, table.width())?;
            waiting.push(std::mem::replace(&mut stage, inner));
            stage.descend(context, &tables, bands)?;
            continue;
        }
        tables.truncate(stage.first);
        stage.sweep.descend(context, lower, |_| false)?;
        let levels = stage.sweep.levels;
        let Some(outer) = waiting.pop() else { return Ok(levels) };
        let sets = arcs::node_count(&levels);
        context.counters.sweep(sets);
        lower = tables::minimal(context, levels)?;
        bands = bands.next(limits, sets, tables::node_count(&lower), nodes);
        // A stage of several bands takes the place of as many waiting ones.
        stage = outer;
        for _ in 1..bands.0 {
            stage = waiting.pop().unwrap_or(stage);
        }
        stage.descend(context, &tables, bands)?;
    }
}

/// A set of one for each of the `count` nodes of a table.
fn singletons<W: IndexWord>(context: &Context, count: u64) -> Outcome<Sequence<W>> {
    context.check_width::<W>(2 + count)?;
    let mut sets = context.writer();
    (2..2 + count).try_for_each(|node| sets.write(&[W::of(node) | W::FLAG]))?;
    sets.finish()
}
