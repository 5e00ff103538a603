//! Puts pairs in the order of their given places. Either the places are a permutation, or the pairs
//! of one place are merged.

use super::context::finish_all;
use super::{Context, IndexWord};
use crate::error::Outcome;
use crate::memory::{Array, Writer};

/// Makes one pair from the one that is at a place and a new one.
pub(crate) trait Merge<W>: Fn([W; 2], [W; 2]) -> [W; 2] + Copy {}

impl<W, F: Fn([W; 2], [W; 2]) -> [W; 2] + Copy> Merge<W> for F {}

pub(crate) struct Scatter<W> {
    rows: u64,
    target: Target<W>,
}

enum Target<W> {
    Resident(Array<W>),
    /// Rows of place, pair and padding, split by the bits of the place from this one up.
    Split(Vec<Writer<'static, W>>, u32),
}

impl<W: IndexWord> Scatter<W> {
    pub(crate) fn new(context: &Context, rows: u64) -> Outcome<Self> {
        let target: Target<W> = if rows <= context.rows_in_quota::<W, 2>() {
            Target::Resident(Array::new(context.store, 2 * rows as usize)?)
        } else {
            Target::Split(context.split(2), context.range_shift::<W, 2>(rows))
        };
        Ok(Self { rows, target })
    }

    /// A scatter in which every place starts with a pair of zeros.
    pub(crate) fn zeroed(context: &Context, rows: u64) -> Outcome<Self> {
        let mut scatter = Self::new(context, rows)?;
        if let Target::Resident(array) = &mut scatter.target {
            array.zero(2 * rows as usize)?;
        }
        Ok(scatter)
    }

    #[inline(always)]
    pub(crate) fn put(&mut self, place: u64, pair: [W; 2]) -> Outcome<()> {
        self.merge(place, pair, |_, new| new)
    }

    /// Replaces the pair at `place` by what `merge` makes of it and of the new `pair`. That may
    /// happen only at the end, so [`Scatter::finish_merging`] needs the same function.
    #[inline(always)]
    pub(crate) fn merge(&mut self, place: u64, pair: [W; 2], merge: impl Merge<W>) -> Outcome<()> {
        match &mut self.target {
            Target::Resident(array) => {
                let row = &mut array.as_chunks_mut().0[place as usize];
                *row = merge(*row, pair);
            }
            Target::Split(parts, shift) => {
                let within = W::of(place & ((1 << *shift) - 1));
                parts[(place >> *shift) as usize].write(&[within, pair[0], pair[1], W::FALSE])?;
            }
        }
        Ok(())
    }

    /// Hands the pairs to `sink` in order, some at a time.
    pub(crate) fn finish(
        self,
        context: &Context,
        sink: &mut dyn FnMut(&[W]) -> Outcome<()>,
    ) -> Outcome<()> {
        self.finish_merging(context, |_, new| new, sink)
    }

    pub(crate) fn finish_merging(
        self,
        context: &Context,
        merge: impl Merge<W>,
        sink: &mut dyn FnMut(&[W]) -> Outcome<()>,
    ) -> Outcome<()> {
        let (parts, shift) = match self.target {
            Target::Resident(array) => return sink(&array[..2 * self.rows as usize]),
            Target::Split(parts, shift) => (finish_all(parts)?, shift),
        };
        for (part, start) in parts.into_iter().zip((0..self.rows).step_by(1 << shift)) {
            let mut inner = Self::zeroed(context, (self.rows - start).min(1 << shift))?;
            let mut rows = part.into_reader();
            while let Some(words) = rows.next(usize::MAX)? {
                for &[place, low, high, _] in words.as_chunks().0 {
                    inner.merge(place.get(), [low, high], merge)?;
                }
            }
            inner.finish_merging(context, merge, sink)?;
        }
        Ok(())
    }
}
