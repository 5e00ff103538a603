//! Diagrams as dense tables, in which the subset construction looks up the members of its sets.
//!
//! A bottom-up sweep makes them: it drops the constant nodes and merges the equal ones. Unlike Reduce,
//! it keeps a node whose two sides are equal, so every arc ends in a terminal or on the next level.

use crate::Var;
use crate::batch::{Context, IndexWord, pipeline};
use crate::error::Outcome;
use crate::memory::Sequence;
use crate::tiers::sweep::arcs::{self, Arcs, Unreduced};
use crate::tiers::sweep::level_queue::LevelQueue;
use crate::tiers::sweep::reduce::{children, merge};
use crate::tiers::sweep::scratch::Scratch;

/// The nodes of one level, numbered from 2.
#[derive(Clone)]
pub(super) struct Table<W> {
    /// `None` on a quantified level. There a node stands for its low side alone.
    pub(super) var: Option<Var>,
    /// Whether each side of a node is the OR of two children. Otherwise it is one child.
    pub(super) has_ors: bool,
    pub(super) nodes: Sequence<W>,
}

impl<W: IndexWord> Table<W> {
    /// A table without a variable, whose nodes stand for the nodes `roots` of the table below it.
    pub(super) fn of_roots(context: &Context, roots: Sequence<W>) -> Outcome<Self> {
        Ok(Self { var: None, has_ors: false, nodes: or_false(context, roots)? })
    }

    pub(super) fn width(&self) -> u64 {
        self.nodes.len() / if self.has_ors { 4 } else { 2 }
    }
}

pub(super) fn node_count<W: IndexWord>(tables: &[Table<W>]) -> u64 {
    tables.iter().map(Table::width).sum()
}

/// The tables of a product from the top down, and its root. No arc may have waited in a bucket.
pub(super) fn with_ors<W: IndexWord>(
    context: &Context,
    pairs: Unreduced<W>,
) -> Outcome<(Vec<Table<W>>, W)> {
    let (tables, top) = tabulate(context, pairs.levels, |var, node: &mut [W; 4]| {
        let ([a, b], [c, d]) = (normalise_or(node[0], node[1]), normalise_or(node[2], node[3]));
        *node = [a, b, c, d];
        (a <= W::TRUE) & ((a == c) | var.is_none())
    })?;
    Ok((tables, children::<W, 1>(context, pairs.entry, top)?.row::<1>(0)?[0]))
}

/// The tables of a finished subset sweep, from the top down. No two nodes of a level stand for the
/// same function. The first table has no variable, and says what each starting set has become.
pub(super) fn minimal<W: IndexWord>(
    context: &Context,
    levels: Vec<Arcs<W>>,
) -> Outcome<Vec<Table<W>>> {
    let (mut tables, top) = tabulate(context, levels, |var, &mut [low, high]: &mut [W; 2]| {
        ((low <= W::TRUE) & (low == high)) | var.is_none()
    })?;
    tables.retain(|table| table.var.is_some());
    tables.insert(0, Table::of_roots(context, top)?);
    Ok(tables)
}

/// The tables from the top down, and what each node of the top level has become.
fn tabulate<W: IndexWord, const N: usize>(
    context: &Context,
    levels: Vec<Arcs<W>>,
    redundant: impl Fn(Option<Var>, &mut [W; N]) -> bool + Sync,
) -> Outcome<(Vec<Table<W>>, Sequence<W>)> {
    context.counters.sweep(arcs::node_count(&levels));
    let queue = LevelQueue::new(levels.into_iter().rev(), Arcs::read_ahead);
    let (mut tables, top) = pipeline(
        context,
        queue.len(),
        Sequence::default(),
        &|| Scratch::new(context),
        &|scratch, position, below, results| {
            let arcs: Arcs<W> = queue.take(position)?;
            let var = arcs.var;
            let nodes =
                merge(context, scratch, 2, (arcs, below), results, |node| redundant(var, node))?;
            Ok(Table { var, has_ors: N == 4, nodes })
        },
    )?;
    tables.reverse();
    Ok((tables, top))
}

/// Each of `nodes` as a pair with false.
pub(super) fn or_false<W: IndexWord>(
    context: &Context,
    nodes: Sequence<W>,
) -> Outcome<Sequence<W>> {
    let (mut nodes, mut pairs) = (nodes.into_reader(), context.writer());
    while let Some(words) = nodes.next(usize::MAX)? {
        words.iter().try_for_each(|&node| pairs.write(&[node, W::FALSE]))?;
    }
    pairs.finish()
}

/// The normal form of `a ∨ b`. The larger comes first, and the second is false if it adds nothing.
#[inline(always)]
pub(super) fn normalise_or<W: IndexWord>(a: W, b: W) -> [W; 2] {
    use std::hint::select_unpredictable as select;
    let (larger, smaller) = (a.max(b), a.min(b));
    let is_true = smaller == W::TRUE;
    [select(is_true, W::TRUE, larger), select(is_true | (a == b), W::FALSE, smaller)]
}
