//! Whether two reduced BDDs are the same function, which is whether they have the same shape.
//!
//! One top-down sweep pairs their nodes, and ends on the first level that shows a difference. Equal
//! BDDs pair each node with just one other, so it takes O(sort(N)) I/Os where an XOR could take
//! O(sort(N²)). No arcs are kept, and there is no Reduce.

use super::arcs::REQUEST;
use super::scratch::Scratch;
use super::tuples::{self, tag_of};
use crate::batch::{Context, Word};
use crate::diagram::Operand;
use crate::error::Outcome;
use crate::memory::Sequence;

pub(crate) fn are_isomorphic<W: Word>(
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
    let progress = context.store.monitor.start_sweep(steps.len());
    let mut scratch = Scratch::new(context);
    let mut requests = Sequence::from_slice(context.store, &[f.bdd.root, g.bdd.root])?;
    let (mut are_same, mut all_pairs) = (true, 0);
    for (position, step) in steps.iter().enumerate() {
        progress.next_level()?;
        steps.get(position + 1).into_iter().for_each(tuples::Step::read_ahead);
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
        let mut next = context.writer();
        step.expand(context, &mut scratch, (requests.into_reader(), &mut next), inspect, resolve)?;
        requests = next.finish()?;
        all_pairs += pairs_on_level;
        // More pairs than nodes means that some node has been paired with two different functions.
        let width = step.levels[0].map_or(0, |level| level.width());
        are_same = levels_agree && tags_agree && pairs_on_level <= width;
        if !are_same {
            break;
        }
    }
    context.counters.sweep(all_pairs);
    Ok(are_same)
}
