//! Does all the ORs of a diagram at once, by the subset construction for automata.
//!
//! A bottom-up sweep first drops the dead nodes and merges the equal ones, which leaves each level
//! a dense table. Then a request is a sorted set of nodes that stands for their OR. Both sweeps only
//! stream: O(sort(M)) I/Os for the M members of all distinct sets.

use super::arcs::{Arcs, REQUEST, Shelf, Unreduced};
use super::reduce::{children, merge};
use super::scratch::Scratch;
use crate::Var;
use crate::batch::{Context, Interner, Lookup, SETS, Span, Word, pipeline};
use crate::error::{Outcome, Stop};
use crate::memory::{Reader, Sequence, Writer};

/// Sets are given up when one level has this many members for each node of the whole diagram,
/// and that many in an average set. The first alone would punish a result that is truly large.
const MEMBERS_PER_NODE: u64 = 64;
const MEMBERS_PER_SET: u64 = 32;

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
    let most_members: u64 =
        MEMBERS_PER_NODE * tables.iter().map(|table| table.nodes.len() / 4).sum::<u64>();
    let below: u64 = u64::from(root > W::TRUE);
    let entry = Arcs {
        var: None,
        tags: Sequence::from_slice(context.store, &[root.get().min(REQUEST.into()) as u8])?,
        targets: Sequence::from_slice(context.store, &[W::FALSE][..below as usize])?,
        below,
    };
    let shelf = Shelf::new(tables.into_iter().rev());
    let (levels, _) = pipeline(
        context,
        (shelf.len(), true),
        Sequence::from_slice(context.store, &[root | W::FLAG][..below as usize])?,
        &|| (Scratch::new(context), Sides::new(context)),
        &|(scratch, sides), position, sets, next| {
            let arcs: Arcs<W> = level(context, scratch, sides, shelf.take(position)?, sets, next)?;
            let outgrown: bool = next.len() > most_members.max(MEMBERS_PER_SET * arcs.below);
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
    let shelf = Shelf::new(pairs.levels.into_iter().rev());
    let (tables, top) = pipeline(
        context,
        (shelf.len(), false),
        Sequence::default(),
        &|| Scratch::new(context),
        &|scratch, position, below, results| {
            let arcs: Arcs<W> = shelf.take(position)?;
            let var: Option<Var> = arcs.var;
            let constant = |node: &mut [W; 4]| {
                let ([a, b], [c, d]) = (either(node[0], node[1]), either(node[2], node[3]));
                *node = [a, b, c, d];
                (a <= W::TRUE) & ((a == c) | var.is_none())
            };
            Ok(Table { var, nodes: merge(context, scratch, 2, (arcs, below), results, constant)? })
        },
    )?;
    Ok((tables, children::<W, 1>(context, pairs.entry, top)?.row::<1>(0)?[0]))
}

/// The one way to write `a ∨ b`: the larger first, and the second false if it adds nothing.
#[inline(always)]
pub(super) fn either<W: Word>(a: W, b: W) -> [W; 2] {
    use std::hint::select_unpredictable as select;
    let (larger, smaller) = (a.max(b), a.min(b));
    let is_true: bool = smaller == W::TRUE;
    [select(is_true, W::TRUE, larger), select(is_true | (a == b), W::FALSE, smaller)]
}

/// The children of the sets of one batch, before they are sorted. A set may straddle two batches.
struct Sides<W> {
    members: [Vec<W>; 2],
    filled: [usize; 2],
    /// Where each whole set's low and high children end.
    ends: Vec<[u32; 2]>,
    keys: Vec<W>,
}

impl<W: Word> Sides<W> {
    fn new(context: &Context) -> Self {
        let batch: usize = context.tuning.batch;
        let room: usize = 2 * (batch + context.tuning.largest_set) + 32;
        let members: [Vec<W>; 2] = [vec![W::FALSE; room], vec![W::FALSE; room]];
        Self {
            members,
            filled: [0; 2],
            ends: vec![[0; 2]; batch + 1],
            keys: vec![W::FALSE; 2 * room],
        }
    }

    /// Adds the children of some members, and returns how many sets are now whole.
    #[inline(never)]
    fn collect(&mut self, members: &[W], nodes: &[[W; 4]]) -> usize {
        let [low, high] = self.members.each_mut().map(Vec::as_mut_slice);
        let [mut lows, mut highs] = self.filled;
        let mut sets: usize = 0;
        for (member, &[a, b, c, d]) in members.iter().zip(nodes) {
            low[lows..lows + 2].copy_from_slice(&[a, b]);
            high[highs..highs + 2].copy_from_slice(&[c, d]);
            lows += usize::from(a != W::FALSE) + usize::from(b != W::FALSE);
            highs += usize::from(c != W::FALSE) + usize::from(d != W::FALSE);
            self.ends[sets] = [lows as u32, highs as u32];
            sets += usize::from(member.is_flagged());
        }
        self.filled = [lows, highs];
        sets
    }

    /// Tags the whole sets, writes their children to `keys`, and returns the words written.
    #[inline(never)]
    fn settle(&mut self, tags: &mut [u8]) -> usize {
        let (mut starts, mut written) = ([0; 2], 0);
        for (tag, ends) in tags.iter_mut().zip(&self.ends) {
            *tag = 0;
            for side in 0..2 {
                let set: &mut [W] = &mut self.members[side][starts[side]..ends[side] as usize];
                starts[side] = ends[side] as usize;
                if set.is_empty() {
                    continue;
                }
                set.sort_unstable();
                if set[0] == W::TRUE {
                    *tag |= 1 << (2 * side);
                    continue;
                }
                *tag |= REQUEST << (2 * side);
                let mut last: W = W::FALSE;
                for &member in &*set {
                    self.keys[written] = member;
                    written += usize::from(member != last);
                    last = member;
                }
                self.keys[written - 1] = last | W::FLAG;
            }
        }
        for side in 0..2 {
            self.members[side].copy_within(starts[side]..self.filled[side], 0);
            self.filled[side] -= starts[side];
        }
        written
    }
}

fn level<W: Word>(
    context: &Context,
    scratch: &mut Scratch<W>,
    sides: &mut Sides<W>,
    Table { var, nodes }: Table<W>,
    mut sets: Reader<W>,
    next: &mut Writer<W>,
) -> Outcome<Arcs<W>> {
    let Scratch { table, rows, numbers, tags, .. } = scratch;
    let span: Span = Span::dense(2, nodes.len() / 4);
    let mut nodes: Lookup<W, 4> =
        Lookup::new(context, nodes.into_reader(), span, (0, 1), || sets.snapshot())?.loaded()?;
    let (mut all_tags, mut targets) = (context.writer(), context.writer());
    let mut interner = Interner::<W, SETS>::new(context, table, (0, u64::MAX), next, &mut targets)?;
    let rows: &mut [[W; 4]] = rows.as_chunks_mut().0;
    while let Some(members) = sets.next(context.tuning.batch)? {
        nodes.fill(members.iter().map(|member| member.unflagged()), rows, |_| [W::FALSE; 4])?;
        let whole: usize = sides.collect(members, rows);
        let words: usize = sides.settle(&mut tags[..whole]);
        if sides.filled.iter().any(|&filled| filled > 2 * context.tuning.largest_set) {
            return Err(Stop::Outgrown);
        }
        all_tags.write(&tags[..whole])?;
        let count: usize = interner.number(&sides.keys[..words], numbers)?;
        interner.answer(&numbers[..count])?;
    }
    let below: u64 = interner.finish()?;
    Ok(Arcs { var, tags: all_tags.finish()?, targets: targets.finish()?, below })
}
