//! Whether two reduced BDDs are the same function, which is whether they have the same shape.
//!
//! One top-down sweep pairs their nodes, and ends on the first level that shows a difference. Equal
//! BDDs pair each node with just one other, so it takes O(sort(N)) I/Os where an XOR could take
//! O(sort(N²)). No targets are kept, and there is no Reduce.

use crate::batch::{Context, IndexWord};
use crate::diagram::Operand;
use crate::error::{Outcome, Stop, unless_outgrown};
use crate::memory::Sequence;
use crate::tiers::sweep::arcs::{Arcs, REQUEST, node_count};
use crate::tiers::sweep::tuples::{self, tag_of};

pub(super) fn are_isomorphic<W: IndexWord>(
    context: &Context,
    f: Operand<W>,
    g: Operand<W>,
) -> Outcome<bool> {
    let widths =
        |f: Operand<W>| -> Vec<_> { f.levels().map(|(var, l)| (var, l.width())).collect() };
    if widths(f) != widths(g) || tag_of(&f, f.bdd.root) != tag_of(&g, g.bdd.root) {
        return Ok(false);
    }
    let steps = tuples::plan([(f, &[]), (g, &[])]);
    let roots =
        Sequence::from_slice(context.store, &[f.bdd.root, g.bdd.root][..2 * steps.len().min(1)])?;
    // A level that shows a difference makes the sweep give up.
    let sweep =
        tuples::descend::<W, 2, 2>(context, &steps, roots, &|scratch, position, requests, next| {
            let step = &steps[position];
            let [f_start, g_start] = step.levels.map(|level| level.map_or(0, |level| level.start));
            let (mut pairs_on_level, mut levels_agree, mut tags_agree) = (0, true, true);
            let inspect = |pairs: &[[W; 2]]| {
                for [a, b] in pairs {
                    levels_agree &= (a.get() >= f_start) == (b.get() >= g_start);
                    pairs_on_level += u64::from(a.get() >= f_start);
                }
            };
            let resolve = |&mut [a, b]: &mut [W; 2]| {
                let tags = [tag_of(&f, a), tag_of(&g, b)];
                tags_agree &= tags[0] == tags[1];
                if tags == [REQUEST; 2] { REQUEST } else { 0 }
            };
            let (arcs, found) =
                step.expand(context, scratch, (requests, next), inspect, resolve)?;
            // More pairs than nodes means that some node has been paired with two different functions.
            let width = step.levels[0].map_or(0, |level| level.width());
            let are_same = levels_agree && tags_agree && pairs_on_level <= width;
            are_same
                .then(|| (Arcs { targets: Sequence::default(), ..arcs }, found))
                .ok_or(Stop::Outgrown)
        });
    let levels = unless_outgrown(sweep)?.map(|(levels, _)| levels);
    context.counters.sweep(levels.as_deref().map_or(0, node_count));
    Ok(levels.is_some())
}
