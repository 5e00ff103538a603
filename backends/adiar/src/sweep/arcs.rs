//! The unreduced output of a top-down sweep, and how a bottom-up sweep reads it.

use bytemuck::Pod;

use crate::Var;
use crate::batch::{Context, Lookup, Span, Word};
use crate::error::Outcome;
use crate::memory::{Reader, Sequence};

/// The tag of a child that is a request of the next level. Terminals are tagged 0 and 1.
pub(super) const REQUEST: u8 = 2;

/// The nodes of one level, in the order of their requests.
#[derive(Clone)]
pub(super) struct Arcs<W> {
    /// The variable that the nodes test. Without one, a node is the OR of its children.
    pub(super) var: Option<Var>,
    /// A byte for each node, with two bits for each child, lowest first.
    pub(super) tags: Sequence<u8>,
    /// For each child that is a request, the number of that request.
    pub(super) targets: Sequence<W>,
    /// The number of requests of the next level.
    pub(super) below: u64,
}

/// A diagram in which every arc ends in a terminal or on the next level.
pub(super) struct Unreduced<W> {
    /// A level of one child a node: the roots.
    pub(super) entry: Arcs<W>,
    /// From the top down.
    pub(super) levels: Vec<Arcs<W>>,
}

impl<W> Unreduced<W> {
    pub(super) fn node_count(&self) -> u64 {
        self.levels.iter().map(|level| level.tags.len()).sum()
    }
}

impl<W: Word> Arcs<W> {
    pub(super) fn announce(&self) {
        self.tags.announce();
        self.targets.announce();
    }
}

/// Reads the nodes of a level with each child replaced by its value on the level below.
pub(super) struct Children<'a, T, W> {
    tags: Reader<'a, u8>,
    targets: Reader<'a, W>,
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
        let span: Span = Span::dense(0, arcs.below);
        let values = Lookup::new(context, below, span, (0, 1), || Ok(arcs.targets.clone()))?;
        let (tags, targets) = (arcs.tags.into_reader(), arcs.targets.into_reader());
        Ok(Self { tags, targets, values, terminals })
    }

    /// Fills the front of `rows`, and returns it. The two buffers are longer than `rows` flattened.
    pub(super) fn next<'r, const N: usize>(
        &mut self,
        rows: &'r mut [[T; N]],
        targets: &mut [W],
        values: &mut [T],
    ) -> Outcome<Option<&'r mut [[T; N]]>> {
        let Some(tags) = self.tags.next(rows.len())? else { return Ok(None) };
        let requests = |tag: &u8| (tag >> 1 & 1) + (tag >> 3 & 1) + (tag >> 5 & 1) + (tag >> 7);
        let count: u32 = tags.iter().map(|tag| u32::from(requests(tag))).sum();
        let targets: &mut [W] = &mut targets[..count as usize];
        self.targets.fill(targets)?;
        self.values.load(targets.iter().copied().max().map_or(0, |last| last.get() + 1))?;
        let [no, yes] = self.terminals;
        // With the terminals in front of the values, a child is one load at a computed place.
        (values[0], values[1]) = (no, yes);
        self.values.fill(targets.iter().copied(), values[2..].as_chunks_mut().0, |_| [no])?;
        let mut next: usize = 2;
        for (row, &tag) in rows.iter_mut().zip(tags) {
            for (position, child) in row.iter_mut().enumerate() {
                let tag: usize = usize::from(tag >> (2 * position) & 3);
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
