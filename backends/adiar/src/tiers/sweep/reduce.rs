//! The bottom-up sweep: the paper's Reduce.
//!
//! Each level looks up what its children have become, drops the nodes with equal children, and
//! numbers the distinct ones that are left. That is O(sort(T)) I/Os for T unreduced nodes. A level
//! is written under the variable that its arcs name, so a monotone renaming is free (Proposition
//! 2).

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::arcs::{Arcs, Children, Unreduced};
use super::buckets::Ascent;
use super::level_queue::LevelQueue;
use super::scratch::Scratch;
use crate::batch::{Context, IndexWord, Interner, Keys, LevelTask, Pipeline};
use crate::diagram::{Layered, Level};
use crate::error::Outcome;
use crate::memory::{Reader, Sequence, Writer};

pub(crate) fn reduce<W: IndexWord>(
    context: &Context,
    unreduced: Unreduced<W>,
) -> Outcome<Layered<W>> {
    let (levels, roots) = reduce_forest(context, unreduced)?;
    Ok(Layered { levels, root: roots.row::<1>(0)?[0] })
}

/// The reduced levels from the bottom up, and what each root has become.
pub(crate) fn reduce_forest<W: IndexWord>(
    context: &Context,
    unreduced: Unreduced<W>,
) -> Outcome<(Vec<Level<W>>, Sequence<W>)> {
    context.counters.sweep(unreduced.node_count());
    // With threads, a level starts before the number of nodes below it is known. So each level is
    // given as many indices as it has unreduced nodes, and those that it does not use are a gap.
    let mut end: u64 = 2;
    let queue = LevelQueue::new(
        unreduced.levels.into_iter().rev().map(|arcs| {
            end += arcs.tags.len();
            (end - arcs.tags.len(), arcs)
        }),
        |(_, arcs)| arcs.read_ahead(),
    );
    // One thread leaves no gaps, so its result may fit narrow indices where the arcs would not.
    let next_index = (context.threads == 1).then(|| AtomicU64::new(2));
    if next_index.is_none() {
        context.check_width::<W>(end)?;
    }
    let new_scratch = || Scratch::new(context);
    let mut pipeline = Pipeline::new(context, queue.len(), &new_scratch)?;
    let mut ascent = Ascent::new(unreduced.detours);
    let (mut levels, mut top) = (Vec::with_capacity(queue.len()), Sequence::default());
    let task: LevelTask<_, W, _> = &|scratch, position, below, results| {
        let (start, arcs) = queue.take(position)?;
        let start = next_index.as_ref().map_or(start, |next| next.load(Relaxed));
        let level = reduce_level(context, scratch, start, arcs, below, results)?;
        if let (Some(next), Some(level)) = (&next_index, &level) {
            next.store(start + level.width(), Relaxed);
        }
        Ok(level)
    };
    while levels.len() < queue.len() {
        let level = ascent.next_level();
        let segment = (levels.len()..queue.len() - level, false);
        top = pipeline.run(segment, &mut |_, _| false, top, task, &mut levels)?;
        top = ascent.above(context, level, top)?;
    }
    drop(pipeline);
    let roots = children::<W, 1>(context, unreduced.entry, top)?;
    Ok((levels.into_iter().flatten().collect(), roots))
}

/// Reduces a level of two children a node. On a level that has no variable, each node is replaced
/// by its first child.
pub(crate) fn reduce_level<W: IndexWord>(
    context: &Context,
    scratch: &mut Scratch<W>,
    start: u64,
    arcs: Arcs<W>,
    below: Reader<W>,
    results: &mut Writer<W>,
) -> Outcome<Option<Level<W>>> {
    let var = arcs.var;
    let redundant = |[low, high]: &mut [W; 2]| (low == high) | var.is_none();
    let nodes = merge(context, scratch, start, (arcs, below), results, redundant)?;
    Ok(var.filter(|_| !nodes.is_empty()).map(|var| Level { var, start, nodes }))
}

/// Numbers the distinct nodes of a level from `start` on, writes what each node has become to
/// `results`, and returns the distinct ones. `redundant` may rewrite a node, and says whether its
/// first child takes its place.
pub(crate) fn merge<W: IndexWord, const N: usize>(
    context: &Context,
    scratch: &mut Scratch<W>,
    start: u64,
    (arcs, below): (Arcs<W>, Reader<W>),
    results: &mut Writer<W>,
    redundant: impl Fn(&mut [W; N]) -> bool,
) -> Outcome<Sequence<W>> {
    let Scratch { table, rows, other_rows: values, keys, numbers, tags: kept } = scratch;
    let numbering = (start, arcs.tags.len());
    let mut level = Children::new(&context.with_spare_quota(), arcs, below, [W::FALSE, W::TRUE])?;
    let mut nodes: Writer<W> = context.writer();
    let mut interner = Interner::<W, N>::new(context, table, numbering, &mut nodes, results)?;
    let rows = &mut rows.as_chunks_mut().0[..context.tuning.batch];
    while let Some(rows) = level.next(rows, numbers, values)? {
        let keys = keys.as_chunks_mut().0;
        let mut count: usize = 0;
        for ((row, kept), value) in rows.iter().zip(&mut *kept).zip(&mut *values) {
            let mut row = *row;
            *kept = u8::from(!redundant(&mut row));
            (keys[count], *value) = (row, row[0]);
            count += usize::from(*kept);
        }
        interner.number(Keys::fixed(keys[..count].as_flattened()), numbers)?;
        let mut next: usize = 0;
        for (value, &kept) in values[..rows.len()].iter_mut().zip(&*kept) {
            *value = std::hint::select_unpredictable(kept == 1, numbers[next], *value);
            next += usize::from(kept);
        }
        interner.answer(&values[..rows.len()])?;
    }
    level.finish()?;
    interner.finish()?;
    nodes.finish()
}

/// What the `N` children of each node of a level have become.
pub(crate) fn children<W: IndexWord, const N: usize>(
    context: &Context,
    arcs: Arcs<W>,
    below: Sequence<W>,
) -> Outcome<Sequence<W>> {
    let batch = context.tuning.batch.min(arcs.tags.len() as usize).max(1);
    let mut rows: Vec<[W; N]> = vec![[W::FALSE; N]; batch];
    let [mut targets, mut values] = [(); 2].map(|()| vec![W::FALSE; N * batch + 2]);
    let mut level = Children::new(context, arcs, below.into_reader(), [W::FALSE, W::TRUE])?;
    let mut children: Writer<W> = context.writer();
    while let Some(rows) = level.next(&mut rows, &mut targets, &mut values)? {
        children.write(rows.as_flattened())?;
    }
    children.finish()
}

/// Whether no node has two equal children, and no two are equal.
pub(crate) fn is_reduced<W: IndexWord>(context: &Context, bdd: &Layered<W>) -> Outcome<bool> {
    let Scratch { table, numbers, .. } = &mut Scratch::new(context);
    for level in &bdd.levels {
        let (mut distinct, mut answers) = (context.writer(), context.writer());
        let numbering: (u64, u64) = (0, level.width());
        let mut interner =
            Interner::<W, 2>::new(context, table, numbering, &mut distinct, &mut answers)?;
        let mut nodes = level.nodes.reader();
        while let Some(words) = nodes.next(2 * context.tuning.batch)? {
            if words.as_chunks().0.iter().any(|[low, high]| low == high) {
                return Ok(false);
            }
            interner.number(Keys::fixed(words), numbers)?;
        }
        if interner.finish()? != level.width() {
            return Ok(false);
        }
    }
    Ok(true)
}
