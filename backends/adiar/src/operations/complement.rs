//! Turns a BDD into its form with complemented edges, in which a function and its negation are one
//! node. The sweeps compute without them, but other packages' files have them.
//!
//! It is Reduce with one more step: a node whose high edge is complemented is stored as its
//! negation, and the edges to it are complemented instead. That is O(sort(N)) I/Os.

use crate::Var;
use crate::batch::{Context, IndexWord, Interner, Keys};
use crate::diagram::{Handle, Level, Operand};
use crate::error::Outcome;
use crate::memory::{Sequence, Writer};
use crate::tiers::sweep::arcs::{Arcs, Children};
use crate::tiers::sweep::buckets::Ascent;
use crate::tiers::sweep::reduce::children;
use crate::tiers::sweep::scratch::Scratch;
use crate::tiers::sweep::transpose::transpose;
use crate::tiers::{Dispatcher, Query};

/// A BDD with complemented edges. Node 0 is the terminal true, and the others follow with no gap.
///
/// An edge is twice its node's number, plus 1 unless it is complemented. So 0 is false and 1 is
/// true, as in a plain BDD. No high edge is complemented.
pub(crate) struct Complemented {
    /// The levels from the bottom up, with edges as the children.
    pub(crate) levels: Vec<Level<u64>>,
    pub(crate) root: u64,
}

impl Complemented {
    /// The edges for `var` false and true, below an edge whose node tests no earlier variable.
    pub(crate) fn cofactors(&self, edge: u64, var: Var) -> Outcome<[u64; 2]> {
        let level = self.levels.iter().rev().take_while(|level| level.var <= var).last();
        match level.filter(|level| level.var == var && edge / 2 >= level.start) {
            Some(level) => {
                Ok(level.nodes.row(edge / 2 - level.start)?.map(|child: u64| child ^ (!edge & 1)))
            }
            None => Ok([edge; 2]),
        }
    }
}

pub(crate) fn complemented(dispatcher: &mut Dispatcher, f: &Handle) -> Outcome<Complemented> {
    match f.as_constant() {
        Some(value) => Ok(Complemented { levels: Vec::new(), root: value.into() }),
        None => dispatcher.answer(&Complement, f),
    }
}

struct Complement;

impl Query for Complement {
    type Answer = Complemented;

    fn sweep<W: IndexWord>(&self, context: &Context, f: Operand<W>) -> Outcome<Complemented> {
        by_sweep(context, f)
    }
}

fn by_sweep<W: IndexWord>(context: &Context, f: Operand<W>) -> Outcome<Complemented> {
    let (transposed, _) = transpose(context, f, Some)?;
    context.counters.sweep(transposed.node_count());
    context.check_width::<W>(2 * transposed.node_count() + 2)?;
    let mut scratch = Scratch::new(context);
    let mut levels: Vec<Level<u64>> = Vec::new();
    let mut edges: Sequence<W> = Sequence::default();
    let mut ascent = Ascent::new(transposed.detours);
    for (position, arcs) in transposed.levels.into_iter().enumerate().rev() {
        let (var, start) = (arcs.var, levels.last().map_or(1, |below| below.start + below.width()));
        let nodes;
        (nodes, edges) = level(context, &mut scratch, start, arcs, edges)?;
        edges = ascent.above(context, position, edges)?;
        if let Some(var) = var.filter(|_| !nodes.is_empty()) {
            levels.push(Level { var, start, nodes: nodes.map(context.store, W::get)? });
        }
    }
    let [root] = children::<W, 1>(context, transposed.entry, edges)?.row(0)?;
    Ok(Complemented { levels, root: root.get() })
}

/// The distinct nodes of a level, numbered from `start` on, and the edge that each request becomes.
fn level<W: IndexWord>(
    context: &Context,
    scratch: &mut Scratch<W>,
    start: u64,
    arcs: Arcs<W>,
    below: Sequence<W>,
) -> Outcome<(Sequence<W>, Sequence<W>)> {
    let Scratch { table, rows, other_rows: values, keys, numbers, .. } = scratch;
    let numbering = (start, arcs.tags.len());
    let mut level = Children::new(context, arcs, below.into_reader(), [W::FALSE, W::TRUE])?;
    // The interner may hold its answers back, so the lowest bit of each edge is kept apart.
    let (mut nodes, mut targets) = (context.writer(), context.writer());
    let mut signs: Writer<u8> = context.writer();
    let mut interner = Interner::<W, 2>::new(context, table, numbering, &mut nodes, &mut targets)?;
    let rows = &mut rows.as_chunks_mut().0[..context.tuning.batch];
    while let Some(rows) = level.next(rows, numbers, values)? {
        let (keys, mut count) = (keys.as_chunks_mut().0, 0);
        for &[low, high] in rows.iter() {
            let sign = high.get() & 1;
            signs.write(&[sign as u8])?;
            keys[count] = [low, high].map(|edge| W::of(edge.get() ^ sign ^ 1));
            count += usize::from(low != high);
        }
        interner.number(Keys::fixed(keys[..count].as_flattened()), numbers)?;
        let mut next = 0;
        for (target, &[low, high]) in values.iter_mut().zip(rows.iter()) {
            *target = if low == high { W::of(low.get() / 2) } else { numbers[next] };
            next += usize::from(low != high);
        }
        interner.answer(&values[..rows.len()])?;
    }
    level.finish()?;
    interner.finish()?;
    let (mut targets, mut signs) = (targets.finish()?.into_reader(), signs.finish()?.into_reader());
    let mut edges: Writer<W> = context.writer();
    while let Some(targets) = targets.next(usize::MAX)? {
        for target in targets {
            edges.write(&[W::of(2 * target.get() + u64::from(signs.row::<1>()?[0]))])?;
        }
    }
    Ok((nodes.finish()?, edges.finish()?))
}
