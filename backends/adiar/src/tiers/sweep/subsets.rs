//! Does all the ORs of a diagram at once, by the subset construction for automata.
//!
//! A bottom-up sweep first drops the nodes that are constant and merges the equal ones, which
//! leaves each level as a dense table. In the top-down sweep that follows, a request is a sorted
//! set of nodes that stands for their OR. That takes O(sort(M)) I/Os for the M members of all
//! distinct sets.

use super::arcs::{Arcs, REQUEST, Unreduced};
use super::child_sets::ChildSets;
use super::level_queue::LevelQueue;
use super::reduce::{children, merge};
use super::scratch::Scratch;
use crate::Var;
use crate::batch::{Context, Interner, Lookup, SETS, Span, Word, pipeline};
use crate::error::{Outcome, Stop};
use crate::memory::{Reader, Sequence, Writer};
use crate::tuning::{MEMBERS_PER_NODE, MEMBERS_PER_SET};

/// A larger table does not stay in the L2 cache beside the hash table.
const CACHED_BYTES: usize = 256 << 10;

/// Nodes of four children: two for low, two for high. They are numbered from 2 on each level.
struct Table<W> {
    var: Option<Var>,
    nodes: Sequence<W>,
}

/// Turns a diagram of four children a node into one of two.
pub(super) fn determinise<W: Word>(
    context: &Context,
    pairs: Unreduced<W>,
) -> Outcome<Unreduced<W>> {
    let (tables, root) = tabulate(context, pairs)?;
    let most_members =
        MEMBERS_PER_NODE * tables.iter().map(|table| table.nodes.len() / 4).sum::<u64>();
    let below = u64::from(root > W::TRUE);
    let entry = Arcs {
        var: None,
        tags: Sequence::from_slice(context.store, &[root.get().min(REQUEST.into()) as u8])?,
        targets: Sequence::from_slice(context.store, &[W::FALSE][..below as usize])?,
        below,
    };
    let queue = LevelQueue::new(tables.into_iter().rev(), |table| table.nodes.read_ahead());
    let (levels, _) = pipeline(
        context,
        (queue.len(), true),
        Sequence::from_slice(context.store, &[root | W::FLAG][..below as usize])?,
        &|| (Scratch::new(context), ChildSets::new(context)),
        &|(scratch, child_sets), position, sets, next| {
            let arcs = level(context, scratch, child_sets, queue.take(position)?, sets, next)?;
            let outgrown = next.len() > most_members.max(MEMBERS_PER_SET * arcs.below);
            if outgrown { Err(Stop::Outgrown) } else { Ok(arcs) }
        },
    )?;
    let unreduced = Unreduced { entry, levels };
    context.counters.sweep(unreduced.node_count());
    Ok(unreduced)
}

/// The tables from the bottom up, and the root.
fn tabulate<W: Word>(context: &Context, pairs: Unreduced<W>) -> Outcome<(Vec<Table<W>>, W)> {
    context.counters.sweep(pairs.node_count());
    let queue = LevelQueue::new(pairs.levels.into_iter().rev(), Arcs::read_ahead);
    let (tables, top) = pipeline(
        context,
        (queue.len(), false),
        Sequence::default(),
        &|| Scratch::new(context),
        &|scratch, position, below, results| {
            let arcs = queue.take(position)?;
            let var = arcs.var;
            let constant = |node: &mut [W; 4]| {
                let ([a, b], [c, d]) =
                    (normalise_or(node[0], node[1]), normalise_or(node[2], node[3]));
                *node = [a, b, c, d];
                (a <= W::TRUE) & ((a == c) | var.is_none())
            };
            Ok(Table { var, nodes: merge(context, scratch, 2, (arcs, below), results, constant)? })
        },
    )?;
    Ok((tables, children::<W, 1>(context, pairs.entry, top)?.row::<1>(0)?[0]))
}

/// The normal form of `a ∨ b`. The larger comes first, and the second is false if it adds nothing.
#[inline(always)]
pub(super) fn normalise_or<W: Word>(a: W, b: W) -> [W; 2] {
    use std::hint::select_unpredictable as select;
    let (larger, smaller) = (a.max(b), a.min(b));
    let is_true = smaller == W::TRUE;
    [select(is_true, W::TRUE, larger), select(is_true | (a == b), W::FALSE, smaller)]
}

/// Expands the sets of one level, and writes the distinct ones of the next to `next`.
fn level<W: Word>(
    context: &Context,
    scratch: &mut Scratch<W>,
    child_sets: &mut ChildSets<W>,
    Table { var, nodes }: Table<W>,
    mut sets: Reader<W>,
    next: &mut Writer<W>,
) -> Outcome<Arcs<W>> {
    let Scratch { table, rows, numbers, tags, .. } = scratch;
    let span = Span::dense(2, nodes.len() / 4);
    let mut nodes: Lookup<W, 4> =
        Lookup::new(context, nodes.into_reader(), span, (0, 1), || sets.snapshot())?.loaded()?;
    let (mut all_tags, mut targets) = (context.writer(), context.writer());
    let mut interner = Interner::<W, SETS>::new(context, table, (0, u64::MAX), next, &mut targets)?;
    let rows = rows.as_chunks_mut().0;
    while let Some(members) = sets.next_batch(context.tuning.batch)? {
        let whole: usize = if let Some(table) = nodes.table() {
            let node = |member: &W| table[member.unflagged().get() as usize - 2];
            if size_of_val(table) > CACHED_BYTES {
                // The rows are loaded in a loop of their own, so that their cache misses overlap.
                rows.iter_mut().zip(members).for_each(|(row, member)| *row = node(member));
                child_sets.collect(members, rows.iter().copied())
            } else {
                child_sets.collect(members, members.iter().map(node))
            }
        } else {
            nodes.fill(members.iter().map(|member| member.unflagged()), rows, |_| [W::FALSE; 4])?;
            child_sets.collect(members, rows.iter().copied())
        };
        let count = interner.number(child_sets.finish_sets(&mut tags[..whole]), numbers)?;
        if child_sets.unfinished() > 2 * context.tuning.largest_set {
            return Err(Stop::Outgrown);
        }
        all_tags.write(&tags[..whole])?;
        interner.answer(&numbers[..count])?;
    }
    let below = interner.finish()?;
    Ok(Arcs { var, tags: all_tags.finish()?, targets: targets.finish()?, below })
}
