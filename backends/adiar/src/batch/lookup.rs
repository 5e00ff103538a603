//! Looks up rows of a table, for a list of keys that is known in advance.

use bytemuck::Pod;

use super::context::finish_all;
use super::{Context, Word};
use crate::error::Outcome;
use crate::memory::{Array, Reader, Sequence, Writer};

/// The keys that a table holds: `rows` keys from `start` on, but for the `gap` keys that come just
/// before `gap_end`. A key below `start` is not in the table.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub(crate) start: u64,
    pub(crate) rows: u64,
    pub(crate) gap_end: u64,
    pub(crate) gap: u64,
}

impl Span {
    pub(crate) const EMPTY: Self = Self::dense(0, 0);

    pub(crate) const fn dense(start: u64, rows: u64) -> Self {
        Self { start, rows, gap_end: 0, gap: 0 }
    }

    /// The row of a key. For a key that is not in the table, it is a number beyond the last row.
    #[inline(always)]
    fn row(&self, key: u64) -> u64 {
        key.wrapping_sub(self.start + if key >= self.gap_end { self.gap } else { 0 })
    }
}

/// A table with rows of `N` items.
pub(crate) struct Lookup<'a, T, const N: usize> {
    span: Span,
    /// The table or, if that does not fit, its rows in the order of the keys.
    source: Reader<'a, T>,
    /// The table and the number of its rows that have been read.
    resident: Option<(Array<T>, usize)>,
}

impl<'a, T: Pod, const N: usize> Lookup<'a, T, N> {
    /// `keys` is called only if the table does not fit. It gives words and which of them are keys:
    /// each `stride`th from `first` on. [`Lookup::fill`] must then be asked for exactly those.
    pub(crate) fn new<W: Word>(
        context: &Context,
        mut table: Reader<'a, T>,
        span: Span,
        (first, stride): (usize, usize),
        keys: impl FnOnce() -> Outcome<Sequence<W>>,
    ) -> Outcome<Self> {
        if span.rows <= context.rows_in_quota::<T, N>() {
            let mut array: Array<T> = Array::empty(context.store);
            array.reserve(span.rows as usize * N, 0)?;
            return Ok(Self { span, source: table, resident: Some((array, 0)) });
        }
        let mut rows: Writer<W> = context.writer();
        let mut keys = keys()?.into_reader();
        while let Some(words) = keys.next(usize::MAX)? {
            for key in words.iter().skip(first).step_by(stride) {
                let row = span.row(key.unflagged().get());
                if row < span.rows {
                    rows.write(&[W::of(row)])?;
                }
            }
        }
        let found = gather::<T, W, N>(context, &mut table, span.rows, rows.finish()?)?;
        table.skip_rest()?;
        Ok(Self { span, source: found.into_reader(), resident: None })
    }

    /// Makes the first `rows` rows ready. A table may still be growing in another thread.
    pub(crate) fn load(&mut self, rows: u64) -> Outcome<()> {
        if let Some((array, loaded)) = &mut self.resident
            && rows as usize > *loaded
        {
            self.source.fill(&mut array[*loaded * N..rows as usize * N])?;
            *loaded = rows as usize;
        }
        Ok(())
    }

    pub(crate) fn loaded(mut self) -> Outcome<Self> {
        self.load(self.span.rows)?;
        Ok(self)
    }

    /// The rows that are ready, if the table fits.
    pub(crate) fn table(&self) -> Option<&[[T; N]]> {
        self.resident.as_ref().map(|(array, loaded)| &array.as_chunks().0[..*loaded])
    }

    /// Writes the row of each key, or what `miss` makes of a key outside the table.
    /// Returns the number of misses.
    #[inline(always)]
    pub(crate) fn fill<W: Word>(
        &mut self,
        keys: impl Iterator<Item = W>,
        rows: &mut [[T; N]],
        miss: impl Fn(W) -> [T; N],
    ) -> Outcome<usize> {
        let span = self.span;
        let mut misses: usize = 0;
        let mut miss = |key: W| {
            misses += 1;
            miss(key)
        };
        if let Some(table) = self.table() {
            for (key, row) in keys.zip(rows) {
                *row = table.get(span.row(key.get()) as usize).map_or_else(|| miss(key), |r| *r);
            }
        } else {
            for (key, row) in keys.zip(rows) {
                *row = if span.row(key.get()) < span.rows { self.source.row()? } else { miss(key) };
            }
        }
        Ok(misses)
    }

    /// Passes over what is left of the table, as a pipe requires.
    pub(crate) fn finish(mut self) -> Outcome<()> {
        self.source.skip_rest()
    }
}

/// The rows `wanted`, in that order, from among the next `rows` rows of `table`.
fn gather<T: Pod, W: Word, const N: usize>(
    context: &Context,
    table: &mut Reader<T>,
    rows: u64,
    wanted: Sequence<W>,
) -> Outcome<Sequence<T>> {
    let mut found: Writer<T> = context.writer();
    let mut wanted = wanted.into_reader();
    if rows <= context.rows_in_quota::<T, N>() {
        let mut array: Array<T> = Array::new(context.store, rows as usize * N)?;
        table.fill(&mut array[..rows as usize * N])?;
        let table = array.as_chunks().0;
        let mut batch: Vec<[T; N]> = Vec::new();
        while let Some(keys) = wanted.next(context.tuning.batch)? {
            batch.clear();
            batch.extend(keys.iter().map(|key| table[key.get() as usize]));
            found.write(batch.as_flattened())?;
        }
        return found.finish();
    }
    let shift = context.range_shift::<T, N>(rows);
    let mut parts: Vec<Writer<W>> = context.split(0);
    let mut route: Writer<u8> = context.writer();
    while let Some(keys) = wanted.next(usize::MAX)? {
        for key in keys {
            let part = key.get() >> shift;
            parts[part as usize].write(&[W::of(key.get() - (part << shift))])?;
            route.write(&[part as u8])?;
        }
    }
    let mut route = route.finish()?.into_reader();
    let mut answers: Vec<Reader<T>> = Vec::new();
    for (part, start) in finish_all(parts)?.into_iter().zip((0..rows).step_by(1 << shift)) {
        let rows = (rows - start).min(1 << shift);
        answers.push(gather::<T, W, N>(context, table, rows, part)?.into_reader());
    }
    while let Some(parts) = route.next(usize::MAX)? {
        for &part in parts {
            found.write(&answers[usize::from(part)].row::<N>()?)?;
        }
    }
    found.finish()
}
