//! The [fingerprint](crate::fingerprint) of a BDD. Outside the shared table it takes a Transpose
//! and one sweep up, in O(sort(N)) I/Os.

use crate::batch::{Context, IndexWord};
use crate::diagram::{Handle, Operand, Order};
use crate::error::Outcome;
use crate::fingerprint::{TERMINALS, of_node, signed};
use crate::memory::{Sequence, Writer};
use crate::tiers::depth_first::{Edge, SharedTable};
use crate::tiers::sweep::arcs::{Arcs, Children};
use crate::tiers::sweep::buckets::Ascent;
use crate::tiers::sweep::transpose::transpose;
use crate::tiers::{Dispatcher, Query};

pub(crate) fn fingerprint(dispatcher: &mut Dispatcher, f: &Handle, order: &Order) -> Outcome<u64> {
    if let Some(known) = f.known_fingerprint() {
        return Ok(known);
    }
    let value = dispatcher.answer(&Fingerprint(order), f)?;
    if let Some(stored) = f.as_stored() {
        stored.identity.note_fingerprint(f.shift, signed(value, f.negated));
    }
    Ok(value)
}

struct Fingerprint<'a>(&'a Order);

impl Query for Fingerprint<'_> {
    type Answer = u64;

    fn depth_first(&self, table: &mut SharedTable, f: Edge) -> Outcome<u64> {
        table.fingerprint(f, self.0)
    }

    fn sweep<W: IndexWord>(&self, context: &Context, f: Operand<W>) -> Outcome<u64> {
        let (transposed, _) = transpose(context, f, Some)?;
        context.counters.sweep(transposed.node_count());
        let mut ascent: Ascent<u64> = Ascent::new(transposed.detours);
        let mut values: Sequence<u64> = Sequence::default();
        for (position, arcs) in transposed.levels.into_iter().enumerate().rev() {
            // A level without a variable has only nodes with equal children, whose value is theirs.
            let var = self.0.var(arcs.var.unwrap_or_default());
            values = level(context, arcs, values, |children| of_node(var, children))?;
            values = ascent.above(context, position, values)?;
        }
        let [root] = level(context, transposed.entry, values, |[root]| root)?.row(0)?;
        Ok(root)
    }
}

/// The values of a level's nodes, given those `below`.
fn level<W: IndexWord, const N: usize>(
    context: &Context,
    arcs: Arcs<W>,
    below: Sequence<u64>,
    combine: impl Fn([u64; N]) -> u64,
) -> Outcome<Sequence<u64>> {
    let batch = context.tuning.batch.min(arcs.tags.len() as usize).max(1);
    let (mut rows, mut values) = (vec![[0; N]; batch], vec![0; N * batch + 2]);
    let mut targets: Vec<W> = vec![W::FALSE; N * batch + 2];
    let mut children = Children::new(context, arcs, below.into_reader(), TERMINALS)?;
    let mut results: Writer<u64> = context.writer();
    while let Some(rows) = children.next(&mut rows, &mut targets, &mut values)? {
        values.iter_mut().zip(&*rows).for_each(|(value, &row)| *value = combine(row));
        results.write(&values[..rows.len()])?;
    }
    children.finish()?;
    results.finish()
}
