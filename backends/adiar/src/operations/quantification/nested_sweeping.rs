//! The paper's quantification: an outer Reduce that starts an inner sweep at each level with an OR.
//!
//! The inner sweep applies OR to all the pairs of that level at once, and so rewrites everything
//! below it. With q such levels and T nodes that is O(q · sort(T)) I/Os. In return, a request is
//! never more than a pair of nodes.

use super::tables::{normalise_or, or_false};
use crate::batch::{Context, IndexWord};
use crate::diagram::Layered;
use crate::error::Outcome;
use crate::memory::{Sequence, Writer};
use crate::tiers::sweep::arcs::{Arcs, REQUEST, Unreduced};
use crate::tiers::sweep::buckets::{Ascent, concatenate, take};
use crate::tiers::sweep::plan;
use crate::tiers::sweep::product::Product;
use crate::tiers::sweep::reduce::{children, reduce, reduce_forest, reduce_level};
use crate::tiers::sweep::scratch::Scratch;
use crate::tiers::sweep::transpose::transpose;
use crate::truth_table::TruthTable;

/// Reduces a diagram whose nodes have `N` children each. With two, a node that has no variable is
/// the OR of its children. With four, a node's low side and high side are each the OR of two.
pub(super) fn nested_sweeping<W: IndexWord, const N: usize>(
    context: &Context,
    outer: Unreduced<W>,
) -> Outcome<Layered<W>> {
    context.counters.sweep(outer.node_count());
    let ascent = Ascent::new(outer.detours);
    let mut lower = Lower { forest: Layered::constant(false), ascent, has_garbage: false };
    let mut scratch: Scratch<W> = Scratch::new(context);
    let mut results: Sequence<W> = Sequence::default();
    let progress = context.store.monitor.start_sweep(outer.levels.len());
    for (position, mut arcs) in outer.levels.into_iter().enumerate().rev() {
        progress.next_level()?;
        if N == 4 || arcs.var.is_none() {
            // The inner sweep needs the memory that the outer sweep's hash table holds.
            scratch.table.release();
            let (var, nodes) = (arcs.var, arcs.tags.len());
            results = lower.or_each(context, children::<W, N>(context, arcs, results)?)?;
            if N == 2 {
                results = lower.ascent.above(context, position, results)?;
                continue;
            }
            arcs = two_children_each(context, var, nodes)?;
        }
        let mut next: Writer<W> = context.writer();
        let start = lower.forest.end();
        let level =
            reduce_level(context, &mut scratch, start, arcs, results.into_reader(), &mut next)?;
        lower.forest.levels.extend(level);
        results = lower.ascent.above(context, position, next.finish()?)?;
    }
    drop(scratch);
    lower.forest.root = children::<W, 1>(context, outer.entry, results)?.row::<1>(0)?[0];
    if !lower.has_garbage {
        return Ok(lower.forest);
    }
    reduce(context, transpose(context, lower.forest.plain(), Some)?.0)
}

/// The levels that the outer sweep has already reduced. They have many roots.
struct Lower<W> {
    forest: Layered<W>,
    /// The nodes that wait in its buckets must survive an inner sweep, so they count as roots.
    ascent: Ascent<W>,
    /// Whether some nodes may have become unreachable since the last inner sweep, which removes
    /// them. That happens when an OR with true discards its other operand.
    has_garbage: bool,
}

impl<W: IndexWord> Lower<W> {
    /// The OR of each pair of nodes. Nodes that the results do not reach may be dropped.
    fn or_each(&mut self, context: &Context, pairs: Sequence<W>) -> Outcome<Sequence<W>> {
        if let Some(results) = self.trivial_ors(context, &pairs)? {
            return Ok(results);
        }
        let count = pairs.len() / 2;
        let waiting = concatenate(context, self.ascent.buckets.values().cloned())?;
        let pairs = match waiting.is_empty() {
            true => pairs,
            false => concatenate(context, [pairs, or_false(context, waiting)?])?,
        };
        let forest: Layered<W> = std::mem::replace(&mut self.forest, Layered::constant(false));
        let mut product = Product::new(context, TruthTable::OR, (forest.plain(), forest.plain()));
        product.within_one_forest = true;
        let inner =
            product.sweep_all::<2>(pairs, &plan::binary(forest.plain(), forest.plain(), Some))?;
        drop(forest);
        let (levels, results) = reduce_forest(context, inner)?;
        (self.forest.levels, self.has_garbage) = (levels, false);
        if results.len() == count {
            return Ok(results);
        }
        let mut results = results.into_reader();
        let own = take(context, &mut results, count)?;
        for nodes in self.ascent.buckets.values_mut() {
            *nodes = take(context, &mut results, nodes.len())?;
        }
        Ok(own)
    }

    /// The OR of each pair, or `None` if some pair has two different inner nodes and so needs a sweep.
    fn trivial_ors(
        &mut self,
        context: &Context,
        pairs: &Sequence<W>,
    ) -> Outcome<Option<Sequence<W>>> {
        let mut results: Writer<W> = context.writer();
        let mut pairs = pairs.reader();
        while let Some(words) = pairs.next(usize::MAX)? {
            for &[a, b] in words.as_chunks().0 {
                let [result, other] = normalise_or(a, b);
                if other != W::FALSE {
                    return Ok(None);
                }
                self.has_garbage |= result != a.max(b);
                results.write(&[result])?;
            }
        }
        results.finish().map(Some)
    }
}

/// A level in which node `i` has the results `2i` and `2i + 1` as its low and high child.
fn two_children_each<W: IndexWord>(
    context: &Context,
    var: Option<u32>,
    nodes: u64,
) -> Outcome<Arcs<W>> {
    context.check_width::<W>(2 * nodes)?;
    let (mut tags, mut targets) = (context.writer(), context.writer());
    for node in 0..nodes {
        tags.write(&[REQUEST | REQUEST << 2])?;
        targets.write(&[W::of(2 * node), W::of(2 * node + 1)])?;
    }
    Ok(Arcs { var, tags: tags.finish()?, targets: targets.finish()?, below: 2 * nodes })
}
