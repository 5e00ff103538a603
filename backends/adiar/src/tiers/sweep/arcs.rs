//! The unreduced output of a top-down sweep, and how a bottom-up sweep reads it.

use bytemuck::Pod;

use super::targets::{self, Targets};
use crate::Var;
use crate::batch::{Context, Lookup, Span, Word};
use crate::error::Outcome;
use crate::memory::{Reader, Sequence};

/// The tag of a child that is a request of the next level. Terminals are tagged 0 and 1.
pub(super) const REQUEST: u8 = 2;

/// The nodes of one level, in the order of their requests.
#[derive(Clone)]
pub(super) struct Arcs<W> {
    /// The variable that the nodes test. On the level of a quantified variable there is none, and
    /// a node stands for the OR of its children.
    pub(super) var: Option<Var>,
    /// A byte for each node. It holds a tag of two bits for each child, with the first child
    /// lowest.
    pub(super) tags: Sequence<u8>,
    /// For each child that is a request, the number of that request, unless its tag says that the
    /// number is [left out](targets).
    pub(super) targets: Sequence<W>,
    /// The number of requests of the next level.
    pub(super) below: u64,
}

/// What happens to the requests between the level above and `level`, counted from the top.
#[derive(Clone)]
pub(super) enum Detour {
    /// `route` has a part for each request. Part 0 goes on, and part `p` waits in the bucket with
    /// the number `first_bucket + p`.
    Leave { level: usize, first_bucket: usize, route: Sequence<u8> },
    /// The requests of a bucket are appended to the `others`.
    Return { level: usize, bucket: usize, others: u64 },
}

impl Detour {
    pub(super) fn level(&self) -> usize {
        let (Self::Leave { level, .. } | Self::Return { level, .. }) = self;
        *level
    }
}

/// A diagram in which every arc ends in a terminal or on the next level, unless it takes a detour.
#[derive(Clone)]
pub(super) struct Unreduced<W> {
    /// The roots, as a level whose nodes have one child each.
    pub(super) entry: Arcs<W>,
    /// The levels from the top down.
    pub(super) levels: Vec<Arcs<W>>,
    /// From the top down.
    pub(super) detours: Vec<Detour>,
}

impl<W> Unreduced<W> {
    pub(super) fn node_count(&self) -> u64 {
        node_count(&self.levels)
    }
}

pub(super) fn node_count<W>(levels: &[Arcs<W>]) -> u64 {
    levels.iter().map(|level| level.tags.len()).sum()
}

impl<W: Word> Arcs<W> {
    /// Starts to load the level from disk, since it will be read soon.
    pub(super) fn read_ahead(&self) {
        self.tags.read_ahead();
        self.targets.read_ahead();
    }
}

/// Reads the nodes of a level with each child replaced by its value on the level below.
pub(super) struct Children<'a, T, W> {
    tags: Reader<'a, u8>,
    targets: Targets<'a, W>,
    values: Lookup<'a, T, 1>,
    terminals: [T; 2],
}

impl<'a, T: Pod, W: Word> Children<'a, T, W> {
    pub(super) fn new(
        context: &Context,
        arcs: Arcs<W>,
        below: Reader<'a, T>,
        terminals: [T; 2],
    ) -> Outcome<Self> {
        let span = Span::dense(0, arcs.below);
        let values = Lookup::new(context, below, span, (0, 1), || {
            targets::all(context, &arcs.tags, &arcs.targets)
        })?;
        let (tags, targets) = (arcs.tags.into_reader(), Targets::new(arcs.targets));
        Ok(Self { tags, targets, values, terminals })
    }

    /// Writes the children of the next nodes to the front of `rows`, and returns that part.
    /// `targets` and `values` are scratch space, with room for all those children and two more.
    pub(super) fn next<'r, const N: usize>(
        &mut self,
        rows: &'r mut [[T; N]],
        targets: &mut [W],
        values: &mut [T],
    ) -> Outcome<Option<&'r mut [[T; N]]>> {
        let Some(tags) = self.tags.next(rows.len())? else { return Ok(None) };
        let targets = self.targets.read::<N>(tags, targets)?;
        self.values.load(targets.iter().copied().max().map_or(0, |last| last.get() + 1))?;
        let [no, yes] = self.terminals;
        // The terminals go in front of the values, so that any child can be loaded without a
        // branch.
        (values[0], values[1]) = (no, yes);
        self.values.fill(targets.iter().copied(), values[2..].as_chunks_mut().0, |_| [no])?;
        let mut next: usize = 2;
        for (row, &tag) in rows.iter_mut().zip(tags) {
            for (position, child) in row.iter_mut().enumerate() {
                let tag = usize::from(tag >> (2 * position) & 3);
                *child = values[std::hint::select_unpredictable(tag >= 2, next, tag)];
                next += tag >> 1;
            }
        }
        Ok(Some(&mut rows[..tags.len()]))
    }

    pub(super) fn finish(self) -> Outcome<()> {
        self.values.finish()
    }
}
