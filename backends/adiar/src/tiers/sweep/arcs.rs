//! The unreduced output of a top-down sweep, and how a bottom-up sweep reads it.

use std::hint::select_unpredictable as select;

use bytemuck::Pod;

use super::targets;
use crate::Var;
use crate::batch::{Context, IndexWord, Lookup, Span};
use crate::error::Outcome;
use crate::memory::{Reader, Sequence};

/// The tag of a child that is a request of the next level. Terminals are tagged 0 and 1.
pub(crate) const REQUEST: u8 = 2;

/// The nodes of one level, in the order of their requests.
#[derive(Clone)]
pub(crate) struct Arcs<W> {
    /// The variable that the nodes test. On the level of a quantified variable there is none, and
    /// a node stands for the OR of its children.
    pub(crate) var: Option<Var>,
    /// A byte for each node. It holds a tag of two bits for each child, with the first child
    /// lowest.
    pub(crate) tags: Sequence<u8>,
    /// For each child that is a request, the number of that request, unless its tag says that the
    /// number is [left out](targets).
    pub(crate) targets: Sequence<W>,
    /// The number of requests of the next level.
    pub(crate) below: u64,
}

/// What happens to the requests between the level above and `level`, counted from the top.
#[derive(Clone)]
pub(crate) enum Detour {
    /// `route` has a part for each request. Part 0 goes on, and part `p` waits in the bucket with
    /// the number `first_bucket + p`.
    Leave { level: usize, first_bucket: usize, route: Sequence<u8> },
    /// The requests of a bucket are appended to the `others`.
    Return { level: usize, bucket: usize, others: u64 },
}

impl Detour {
    pub(crate) fn level(&self) -> usize {
        let (Self::Leave { level, .. } | Self::Return { level, .. }) = self;
        *level
    }
}

/// A diagram in which every arc ends in a terminal or on the next level, unless it takes a detour.
#[derive(Clone)]
pub(crate) struct Unreduced<W> {
    /// The roots, as a level whose nodes have one child each.
    pub(crate) entry: Arcs<W>,
    /// The levels from the top down.
    pub(crate) levels: Vec<Arcs<W>>,
    /// From the top down.
    pub(crate) detours: Vec<Detour>,
}

impl<W> Unreduced<W> {
    pub(crate) fn node_count(&self) -> u64 {
        node_count(&self.levels)
    }
}

pub(crate) fn node_count<W>(levels: &[Arcs<W>]) -> u64 {
    levels.iter().map(|level| level.tags.len()).sum()
}

impl<W: IndexWord> Arcs<W> {
    /// Starts to load the level from disk, since it will be read soon.
    pub(crate) fn read_ahead(&self) {
        self.tags.read_ahead();
        self.targets.read_ahead();
    }
}

/// Reads the nodes of a level with each child replaced by its value on the level below.
pub(crate) struct Children<'a, T, W> {
    tags: Reader<'a, u8>,
    targets: Reader<'a, W>,
    values: Lookup<'a, T, 1>,
    /// The targets that are left out are the requests in their order, and so many have been read.
    omitted: usize,
    /// The values of those requests, if `values` is not all in RAM.
    in_order: Reader<'a, T>,
    terminals: [T; 2],
}

impl<'a, T: Pod, W: IndexWord> Children<'a, T, W> {
    pub(crate) fn new(
        context: &Context,
        arcs: Arcs<W>,
        mut below: Reader<'a, T>,
        terminals: [T; 2],
    ) -> Outcome<Self> {
        // The values of omitted targets come in order, so they are read and need no lookup.
        let needs_copy =
            !Lookup::<T, 1>::fits(context, arcs.below) && targets::any_omitted(&arcs.tags)?;
        let in_order = if needs_copy { below.snapshot()? } else { Sequence::default() };
        let span = Span::dense(0, arcs.below);
        let values = Lookup::new(context, below, span, (0, 1), || Ok(arcs.targets.clone()))?;
        let (tags, targets) = (arcs.tags.into_reader(), arcs.targets.into_reader());
        Ok(Self { tags, targets, values, omitted: 0, in_order: in_order.into_reader(), terminals })
    }

    /// Writes the children of the next nodes to the front of `rows`, and returns that part.
    /// `targets` and `values` are scratch space, with room for all those children and two more.
    pub(crate) fn next<'r, const N: usize>(
        &mut self,
        rows: &'r mut [[T; N]],
        targets: &mut [W],
        values: &mut [T],
    ) -> Outcome<Option<&'r mut [[T; N]]>> {
        let Some(tags) = self.tags.next(rows.len())? else { return Ok(None) };
        let [kept, omitted] = targets::count(tags);
        let (targets, in_order) = (&mut targets[..kept], self.omitted..self.omitted + omitted);
        self.omitted = in_order.end;
        self.targets.fill(targets)?;
        let end = targets.iter().copied().max().map_or(0, |last| last.get() + 1);
        self.values.load(end.max(in_order.end as u64))?;
        // With the terminals, the kept and the omitted values in one list, any child can be loaded
        // without a branch.
        values[..2].copy_from_slice(&self.terminals);
        let (of_kept, of_omitted) = values[2..2 + kept + omitted].split_at_mut(kept);
        self.values
            .fill(targets.iter().copied(), of_kept.as_chunks_mut().0, |_| [self.terminals[0]])?;
        match self.values.table() {
            Some(table) => of_omitted.copy_from_slice(table[in_order].as_flattened()),
            None => self.in_order.fill(of_omitted)?,
        }
        match omitted {
            0 => distribute::<T, N, false>(tags, values, kept, rows),
            _ => distribute::<T, N, true>(tags, values, kept, rows),
        }
        Ok(Some(&mut rows[..tags.len()]))
    }

    pub(crate) fn finish(self) -> Outcome<()> {
        self.values.finish()
    }
}

/// Gives each child in `rows` the value that its tag names. `values` has those of the two terminals,
/// then those of the `kept` targets, and then those of the others, if any are `OMITTED`.
#[inline(always)]
fn distribute<T: Copy, const N: usize, const OMITTED: bool>(
    tags: &[u8],
    values: &[T],
    kept: usize,
    rows: &mut [[T; N]],
) {
    let (mut next_kept, mut next_omitted) = (2, 2 + kept);
    for (row, &tag) in rows.iter_mut().zip(tags) {
        for (position, child) in row.iter_mut().enumerate() {
            let tag = usize::from(tag >> (2 * position) & 3);
            let is_omitted = OMITTED & (tag == 3);
            *child = values[select(is_omitted, next_omitted, select(tag >= 2, next_kept, tag))];
            next_kept += (tag >> 1) - usize::from(is_omitted);
            next_omitted += usize::from(is_omitted);
        }
    }
}
