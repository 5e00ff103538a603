//! The sweep down: turns the distinct requests of each level into those of the next.

use std::hint::select_unpredictable as select;

use super::waiting::{Queue, Waiting};
use super::{Arcs, Unreduced, ticket_arc};
use crate::batch::pair_table::{PAIRS, Pair, PairTable, Positions, WANTED, positions_of};
use crate::batch::{Context, IndexWord, LANES, Vectors};
use crate::diagram::{Level, Operand};
use crate::error::{Outcome, Stop};
use crate::memory::{Array, Sequence, Writer};
use crate::tiers::sweep::plan;
use crate::truth_table::TruthTable;

/// The requests of a batch, which have two children each.
const REQUESTS: usize = PAIRS / 2;
/// The slots of the table for every two pairs that a level can have at most. Most levels have about
/// half as many as they could, so the table is mostly a third full.
const SLOTS_PER_TWO_PAIRS: usize = 3;

pub(super) fn sweep<W: IndexWord>(
    context: &Context,
    table: &mut PairTable,
    operator: TruthTable,
    [f, g]: [Operand<W>; 2],
) -> Outcome<Unreduced> {
    let steps = plan::binary(f, g, Some);
    let _lists = context.charge_lists(steps.len())?;
    let operand_levels = |at: usize| [steps[at].f, steps[at].g[0]];
    let mut lowest: Pair = [u32::MAX; 2];
    let lowest_nodes = (0..steps.len()).map(|at| {
        let levels = operand_levels(at);
        lowest = [0, 1].map(|side| levels[side].map_or(lowest[side], |level| level.start as u32));
        lowest
    });
    let mut waiting = Waiting::new(context, lowest_nodes.collect());
    let mut expander = Expander::new(context, operator);
    let mut requests: Array<Pair> = Array::new(context.store, 1)?;
    requests[0] = [f, g].map(|operand| operand.bdd.root.get() as u32);
    let (mut len, mut arrivals) = (1, Sequence::default());
    let mut levels: Vec<Arcs> = Vec::with_capacity(steps.len());
    let progress = context.store.monitor.start_sweep(steps.len());
    for (at, step) in steps.iter().enumerate() {
        progress.next_level()?;
        steps.get(at + 1).into_iter().for_each(plan::Step::read_ahead);
        table.reset(context, (2 * len + waiting.len_of(at + 1)) * SLOTS_PER_TWO_PAIRS / 2)?;
        let mut arcs = Sequence::default();
        if len > 0 {
            expander.load(operand_levels(at))?;
            arcs = expander.level(table, &mut waiting, at, &requests[..len])?;
        }
        let var = step.var.ok_or_else(|| Stop::bug("Apply has a quantified level"))?;
        let next_arrivals = expander.receive(table, &waiting.take(at + 1))?;
        levels.push(Arcs { var, arcs, arrivals: std::mem::replace(&mut arrivals, next_arrivals) });
        len = table.swap_pairs(&mut requests);
        if len == 0 && waiting.len == 0 {
            break;
        }
    }
    Ok(Unreduced { levels, tickets: waiting.tickets })
}

/// Expands requests, batch by batch.
struct Expander<'a> {
    context: &'a Context<'a>,
    /// The arc for the pair `(f, g)` is in the two bits from `8f + 2g` on, where an inner node
    /// counts as 2. It is 3 if the pair is a request.
    arc_table: u32,
    /// The nodes that each operand has on the current level, from the index in `starts` on. That
    /// index is above all others if it has none.
    nodes: [Array<Pair>; 2],
    starts: Pair,
    batch: Box<Batch>,
}

struct Batch {
    /// The children of each request's node of the first operand, and those of the second.
    rows: [[Pair; 2]; REQUESTS],
    children: [Pair; PAIRS],
    arcs: [u32; PAIRS],
    waiting: Positions,
}

impl<'a> Expander<'a> {
    fn new(context: &'a Context<'a>, operator: TruthTable) -> Self {
        let terminal = |class: u32| (class < 2).then_some(class == 1);
        let arc = |at: u32| operator.shortcut(terminal(at / 4), terminal(at % 4));
        let arc_table = (0..11).map(|at| arc(at).map_or(3, u32::from) << (2 * at)).sum();
        let batch = Box::new(Batch {
            rows: [[[0; 2]; 2]; REQUESTS],
            children: [[0; 2]; PAIRS],
            arcs: [0; PAIRS],
            waiting: [0; PAIRS + LANES],
        });
        let nodes = [(); 2].map(|()| Array::empty(context.store));
        Self { context, arc_table, nodes, starts: [u32::MAX; 2], batch }
    }

    fn load<W: IndexWord>(&mut self, levels: [Option<&Level<W>>; 2]) -> Outcome<()> {
        self.starts = levels.map(|level| level.map_or(u32::MAX, |level| level.start as u32));
        for (nodes, level) in self.nodes.iter_mut().zip(levels) {
            let Some(level) = level else { continue };
            let width = level.width() as usize;
            nodes.reserve(width, 0)?;
            level.nodes.reader().fill(bytemuck::cast_slice_mut(&mut nodes[..width]))?;
        }
        Ok(())
    }

    /// The arcs of the `requests` of one level. Their children go into `table`.
    fn level(
        &mut self,
        table: &mut PairTable,
        waiting: &mut Waiting,
        level: usize,
        requests: &[Pair],
    ) -> Outcome<Sequence<u32>> {
        let context = self.context;
        let mut all_arcs: Writer<u32> =
            Writer::expecting(context.store, 2 * requests.len() as u64)?;
        let next_lowest = waiting.lowest_nodes.get(level + 1).copied().unwrap_or_default();
        for requests in requests.chunks(context.tuning.batch.min(REQUESTS)) {
            let far = Vectors::with(
                #[inline(always)]
                |vectors| {
                    let far = self.find_far(requests, next_lowest);
                    self.expand(vectors, requests);
                    far
                },
            );
            let Batch { children, arcs, waiting: positions, .. } = &mut *self.batch;
            for &at in &positions[..far] {
                let ticket = waiting.add(requests[at as usize], level + 2)?;
                arcs.as_chunks_mut().0[at as usize] = [ticket_arc(ticket); 2];
            }
            table.number(context, (children, 2 * requests.len()), 2, arcs)?;
            all_arcs.write(&arcs[..2 * requests.len()])?;
        }
        all_arcs.finish()
    }

    /// Lists the requests that have no node on this level or the next, and counts them.
    #[inline(always)]
    fn find_far(&mut self, requests: &[Pair], next_lowest: Pair) -> usize {
        let Batch { arcs: is_far, waiting, .. } = &mut *self.batch;
        for (is_far, [f, g]) in is_far.iter_mut().zip(requests) {
            *is_far = u32::from((*f < next_lowest[0]) & (*g < next_lowest[1]));
        }
        positions_of(1, is_far, requests.len(), waiting)
    }

    /// Works out the children of each request, and the arcs of those that are terminals.
    #[inline(always)]
    fn expand(&mut self, vectors: Vectors, requests: &[Pair]) {
        let (Batch { rows, children, arcs, .. }, starts) = (&mut *self.batch, self.starts);
        for side in 0..2 {
            // A node that is not on this level gets any row, which the next loop does not use.
            let nodes: &[Pair] = &self.nodes[side];
            if let Some(last) = nodes.len().checked_sub(1).filter(|_| starts[side] != u32::MAX) {
                for (row, request) in rows.iter_mut().zip(requests) {
                    row[side] =
                        nodes[(request[side].wrapping_sub(starts[side]) as usize).min(last)];
                }
            }
        }
        let (twos, last) = requests.as_flattened().as_chunks::<4>();
        let last = last.first_chunk().map(|&[f, g]| [f, g, 0, 0]);
        let rows = rows.as_flattened().as_flattened().as_chunks().0;
        let outputs = children.as_flattened_mut().as_chunks_mut().0;
        for ((children, &rows), &requests) in outputs.iter_mut().zip(rows).zip(twos) {
            *children = vectors.children(requests, rows, starts);
        }
        if let Some(requests) = last {
            outputs[twos.len()] = vectors.children(requests, rows[twos.len()], starts);
        }
        let arc_table = self.arc_table;
        for (arc, &[f, g]) in arcs.iter_mut().zip(&children[..2 * requests.len()]) {
            let bits = arc_table >> (8 * f.min(2) + 2 * g.min(2)) & 3;
            *arc = select(bits == 3, WANTED, bits);
        }
    }

    /// Numbers the requests that have waited for the next level.
    fn receive(&mut self, table: &mut PairTable, queue: &Option<Queue>) -> Outcome<Sequence<Pair>> {
        let Some(Queue { entries, len }) = queue else { return Ok(Sequence::default()) };
        let (context, Batch { children: pairs, arcs: numbers, .. }) =
            (self.context, &mut *self.batch);
        let mut arrivals: Writer<Pair> = Writer::expecting(context.store, *len as u64)?;
        for entries in entries[..*len].chunks(context.tuning.batch.min(PAIRS)) {
            pairs.iter_mut().zip(entries).for_each(|(pair, &[f, g, _])| *pair = [f, g]);
            numbers[..entries.len()].fill(WANTED);
            table.number(context, (pairs, entries.len()), 0, numbers)?;
            for ((pair, entry), &number) in pairs.iter_mut().zip(entries).zip(&*numbers) {
                *pair = [entry[2], number];
            }
            arrivals.write(&pairs[..entries.len()])?;
        }
        arrivals.finish()
    }
}
