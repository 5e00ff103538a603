//! The sweep up: replaces each arc by what its request has become, and merges equal nodes.

use std::hint::select_unpredictable as select;

use super::{Arcs, Unreduced, ticket_arc};
use crate::batch::pair_table::{PAIRS, Pair, PairTable, WANTED};
use crate::batch::{Context, IndexWord, Vectors};
use crate::diagram::{Layered, Level};
use crate::error::Outcome;
use crate::memory::{Array, Writer};

/// The slots of the table for each request of a level. Most requests become distinct nodes.
const SLOTS_PER_REQUEST: usize = 3;

pub(super) fn sweep<W: IndexWord>(
    context: &Context,
    table: &mut PairTable,
    Unreduced { levels: mut unreduced, tickets }: Unreduced,
) -> Outcome<Layered<W>> {
    let widest = unreduced.iter().map(|level| level.arcs.len() as usize / 2).max().unwrap_or(0);
    // An arc plus `origin` is the place of its node in `nodes`. So the tickets come first, then the
    // terminals, and then the requests of the level below.
    let origin = tickets + 1;
    let below = origin as usize + 2;
    let mut nodes: Array<u32> = Array::new(context.store, below + widest)?;
    nodes[below - 2..below].copy_from_slice(&[0, 1]);
    let mut results: Array<u32> = Array::new(context.store, widest)?;
    let mut batch: Box<([Pair; PAIRS], [u32; PAIRS])> = Box::new(([[0; 2]; PAIRS], [0; PAIRS]));
    let (children, numbers) = &mut *batch;
    let (mut levels, mut start) = (Vec::with_capacity(unreduced.len()), 2);
    let progress = context.store.monitor.start_sweep(unreduced.len());
    while let Some(Arcs { var, arcs, arrivals }) = unreduced.pop() {
        progress.next_level()?;
        unreduced.last().into_iter().for_each(|level| level.arcs.read_ahead());
        context.check_width::<W>(start + arcs.len() / 2)?;
        table.reset(context, arcs.len() as usize / 2 * SLOTS_PER_REQUEST)?;
        let (mut arcs, mut done) = (arcs.into_reader(), 0);
        while let Some(arcs) = arcs.next_batch(2 * context.tuning.batch.min(PAIRS))? {
            let len = arcs.len() / 2;
            follow(arcs, (&nodes, origin), children, numbers);
            table.number(context, (children, len), start as u32, numbers)?;
            results[done..done + len].copy_from_slice(&numbers[..len]);
            done += len;
        }
        nodes[below..below + done].copy_from_slice(&results[..done]);
        let mut arrivals = arrivals.into_reader();
        while let Some(arrivals) = arrivals.next(usize::MAX)? {
            for &[ticket, number] in arrivals {
                nodes[ticket_arc(ticket).wrapping_add(origin) as usize] = results[number as usize];
            }
        }
        let distinct: &[W] = bytemuck::cast_slice(table.pairs());
        if !distinct.is_empty() {
            let mut writer = Writer::expecting(context.store, distinct.len() as u64)?;
            writer.write(distinct)?;
            levels.push(Level { var, start, nodes: writer.finish()? });
            start += distinct.len() as u64 / 2;
        }
    }
    Ok(Layered { levels, root: W::from(nodes[below]) })
}

/// Writes the nodes that the `arcs` lead to. A request with two equal children becomes that child,
/// and any other wants a number.
fn follow(
    arcs: &[u32],
    (nodes, origin): (&[u32], u32),
    children: &mut [Pair; PAIRS],
    numbers: &mut [u32; PAIRS],
) {
    for (child, arc) in children.as_flattened_mut().iter_mut().zip(arcs) {
        *child = nodes[arc.wrapping_add(origin) as usize];
    }
    Vectors::with(
        #[inline(always)]
        |_| {
            for (number, &[low, high]) in numbers.iter_mut().zip(&children[..arcs.len() / 2]) {
                *number = select(low == high, low, WANTED);
            }
        },
    );
}
