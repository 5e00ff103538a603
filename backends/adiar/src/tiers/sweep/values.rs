//! A sweep up that gives each node a value, which is made from the values of its children.
//!
//! Each level takes one lookup, so the sweep costs O(sort(N)) I/Os.

use bytemuck::Pod;

use super::arcs::{Arcs, Children, Unreduced};
use super::buckets::Ascent;
use crate::Var;
use crate::batch::{Context, IndexWord};
use crate::error::{Outcome, Stop};
use crate::memory::{Sequence, Writer};

/// The sweep up through a transposed BDD that is not constant, one level at a time.
pub(crate) struct ValueSweep<'a, T> {
    context: &'a Context<'a>,
    ascent: Ascent<T>,
    terminals: [T; 2],
    /// The values that the arcs of the next level lead to.
    below: Sequence<T>,
}

impl<'a, T: Pod> ValueSweep<'a, T> {
    pub(crate) fn new<W>(context: &'a Context, bdd: &Unreduced<W>, terminals: [T; 2]) -> Self {
        context.counters.sweep(bdd.node_count());
        let ascent = Ascent::new(bdd.detours.clone());
        Self { context, ascent, terminals, below: Sequence::default() }
    }

    /// Does the `level` above the last one. `combine` is called for each request in order, also for
    /// one that only passes through the level, whose two children are the same.
    pub(crate) fn level<W: IndexWord>(
        &mut self,
        level: usize,
        arcs: Arcs<W>,
        mut combine: impl FnMut(Var, [T; 2]) -> Outcome<T>,
    ) -> Outcome<()> {
        let (context, below) = (self.context, std::mem::take(&mut self.below));
        let var = arcs.var.ok_or_else(|| Stop::bug("a transposed BDD has a quantified level"))?;
        let batch = context.tuning.batch.min(arcs.tags.len() as usize).max(1);
        let mut rows: Vec<[T; 2]> = vec![self.terminals; batch];
        let mut scratch: Vec<T> = vec![T::zeroed(); 2 * batch + 2];
        let mut targets: Vec<W> = vec![W::FALSE; 2 * batch];
        let mut values: Writer<T> = Writer::expecting(context.store, arcs.tags.len())?;
        let mut nodes = Children::new(context, arcs, below.into_reader(), self.terminals)?;
        while let Some(rows) = nodes.next(&mut rows, &mut targets, &mut scratch)? {
            rows.iter().try_for_each(|&row| values.write(&[combine(var, row)?]))?;
        }
        self.below = self.ascent.above(context, level, values.finish()?)?;
        Ok(())
    }

    /// The value of the root, once the top level is done.
    pub(crate) fn root(self) -> Outcome<T> {
        Ok(self.below.row::<1>(0)?[0])
    }
}
