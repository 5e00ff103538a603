//! One top-down sweep that computes many ORs at once, like the subset construction for automata.
//!
//! A request is a sorted set of nodes of one level, and stands for their OR. The sweep takes
//! O(sort(M)) I/Os for the M members of all distinct sets.

use super::child_sets::ChildSets;
use super::tables::Table;
use crate::batch::{Context, IndexWord, Interner, Lookup, Pipeline, SETS, Span};
use crate::error::{Outcome, Stop};
use crate::memory::{Reader, Sequence, Writer};
use crate::tiers::sweep::arcs::Arcs;
use crate::tiers::sweep::level_queue::LevelQueue;
use crate::tiers::sweep::scratch::Scratch;
use crate::tiers::sweep::targets::Omitter;
use crate::tuning::L2_TABLE_BYTES;

/// A sweep that can stop between two levels and go on later.
pub(super) struct SubsetSweep<W> {
    /// The levels that are done, from the top down.
    pub(super) levels: Vec<Arcs<W>>,
    /// The requests of the next level, with the last member of each set flagged.
    pub(super) sets: Sequence<W>,
    /// The members of the largest of those sets, or zero before the first level.
    largest: usize,
}

/// The size of the next level: the nodes of its table, its sets, and the members of all those sets.
#[derive(Clone, Copy)]
pub(super) struct LevelSize {
    pub(super) nodes: u64,
    pub(super) sets: u64,
    pub(super) members: u64,
}

impl<W: IndexWord> SubsetSweep<W> {
    pub(super) fn new(sets: Sequence<W>) -> Self {
        Self { levels: Vec::new(), sets, largest: 0 }
    }

    /// Goes down through `tables` until no set is left or `stop` says so, and returns the tables
    /// that remain. It also stops where a set might become too large for the scratch space.
    pub(super) fn descend(
        &mut self,
        context: &Context,
        tables: Vec<Table<W>>,
        mut stop: impl FnMut(LevelSize) -> bool + Send,
    ) -> Outcome<Vec<Table<W>>> {
        // A level with ORs can double a set, and each other thread may have started one more level.
        let most = (context.tuning.largest_set >> (context.threads - 1).min(4)).max(1);
        let is_too_large = |largest: usize, has_ors: bool| has_ors && largest > most;
        if tables.first().is_some_and(|table| is_too_large(self.largest, table.has_ors)) {
            return Ok(tables);
        }
        let shapes: Vec<_> = tables.iter().map(|table| (table.width(), table.has_ors)).collect();
        let queue = LevelQueue::new(tables.into_iter(), |table| table.nodes.read_ahead());
        let new_scratch = || (Scratch::new(context), ChildSets::new(context));
        let mut levels = Vec::new();
        self.sets = Pipeline::new(context, queue.len(), &new_scratch)?.run(
            (0..queue.len(), true),
            &mut |position, &(ref arcs, members, largest): &(Arcs<W>, u64, usize)| {
                shapes.get(position + 1).is_some_and(|&(nodes, has_ors)| {
                    stop(LevelSize { nodes, sets: arcs.below, members })
                        || is_too_large(largest, has_ors)
                })
            },
            std::mem::take(&mut self.sets),
            &|(scratch, child_sets), position, sets, next| {
                let table = queue.take(position)?;
                let arcs = match table.has_ors {
                    true => level::<W, 4>(context, scratch, child_sets, table, sets, next)?,
                    false => level::<W, 2>(context, scratch, child_sets, table, sets, next)?,
                };
                Ok((arcs, next.len(), child_sets.take_largest()))
            },
            &mut levels,
        )?;
        for (arcs, _, largest) in levels {
            self.levels.push(arcs);
            self.largest = largest;
        }
        Ok(queue.into_rest())
    }
}

/// Expands the sets of one level, whose nodes have `N` children, and writes the distinct sets of
/// the next level to `next`.
fn level<W: IndexWord, const N: usize>(
    context: &Context,
    scratch: &mut Scratch<W>,
    child_sets: &mut ChildSets<W>,
    Table { var, nodes, .. }: Table<W>,
    mut sets: Reader<W>,
    next: &mut Writer<W>,
) -> Outcome<Arcs<W>> {
    let Scratch { table, rows, numbers, tags, .. } = scratch;
    let span = Span::dense(2, nodes.len() / N as u64);
    let mut nodes: Lookup<W, N> =
        Lookup::new(&context.with_spare_quota(), nodes.into_reader(), span, (0, 1), || {
            sets.snapshot()
        })?
        .loaded()?;
    let (mut all_tags, mut targets) = (context.writer(), context.writer());
    let mut interner = Interner::<W, SETS>::new(context, table, (0, u64::MAX), next, &mut targets)?;
    let mut omitter = Omitter::new(context, true);
    let rows = rows.as_chunks_mut().0;
    while let Some(members) = sets.next_batch(context.tuning.batch)? {
        let whole: usize = if let Some(table) = nodes.table() {
            let node = |member: &W| table[member.unflagged().get() as usize - 2];
            if size_of_val(table) > L2_TABLE_BYTES {
                // The rows are loaded in a loop of their own, so that their cache misses overlap.
                rows.iter_mut().zip(members).for_each(|(row, member)| *row = node(member));
                child_sets.collect(members, rows.iter().copied())
            } else {
                child_sets.collect(members, members.iter().map(node))
            }
        } else {
            nodes.fill(members.iter().map(|member| member.unflagged()), rows, |_| [W::FALSE; N])?;
            child_sets.collect(members, rows.iter().copied())
        };
        let count = interner.number(child_sets.finish_sets(&mut tags[..whole]), numbers)?;
        if child_sets.unfinished() > 2 * context.tuning.largest_set {
            return Err(Stop::Outgrown);
        }
        interner.answer(omitter.omit(&mut tags[..whole], numbers, count))?;
        all_tags.write(&tags[..whole])?;
    }
    let below = interner.finish()?;
    Ok(Arcs { var, tags: all_tags.finish()?, targets: targets.finish()?, below })
}
