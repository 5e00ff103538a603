//! Looks up rows of a table, for a list of keys that is known in advance.

use std::hint::select_unpredictable;

use bytemuck::Pod;

use super::context::finish_all;
use super::{Context, IndexWord};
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

/// The most parts whose rows a lookup merges as it answers. Each holds a block open.
const MERGED_PARTS: u64 = 4;

/// A table with rows of `N` items. Its last rows are in RAM, as many as the quota allows.
pub(crate) struct Lookup<'a, T, const N: usize> {
    span: Span,
    /// The rows that have not been read yet.
    source: Reader<'a, T>,
    /// The rows from number `first_resident` on, of which `loaded` have been read.
    resident: Array<T>,
    first_resident: u64,
    loaded: usize,
    /// For each part of 2^`shift` earlier rows, those that will be asked for, in that order.
    parts: Vec<Reader<'a, T>>,
    shift: u32,
    /// The keys of a batch whose rows are not in RAM, and their positions in it.
    absent: Vec<(u64, usize)>,
}

impl<'a, T: Pod, const N: usize> Lookup<'a, T, N> {
    /// Whether a table of so many `rows` is kept in RAM as a whole.
    pub(crate) fn fits(context: &Context, rows: u64) -> bool {
        rows <= context.rows_in_quota::<T, N>()
    }

    /// `keys` is called only if the table does not fit. It gives words and which of them are keys:
    /// each `stride`th from `first` on. [`Lookup::fill`] must then be asked for exactly those.
    pub(crate) fn new<W: IndexWord>(
        context: &Context,
        source: Reader<'a, T>,
        span: Span,
        column: (usize, usize),
        keys: impl FnOnce() -> Outcome<Sequence<W>>,
    ) -> Outcome<Self> {
        let mut room = context.rows_in_quota::<T, N>();
        if !Self::fits(context, span.rows) {
            // A part in RAM only saves time, so it shrinks if memory has become short.
            let spare = 1 << (context.store.available() / 4).max(1).ilog2();
            room = room.min(spare / size_of::<[T; N]>() as u64);
        }
        let first_resident = span.rows.saturating_sub(room);
        let (resident, parts, absent) = (Array::empty(context.store), Vec::new(), Vec::new());
        let mut lookup =
            Self { span, source, resident, first_resident, loaded: 0, parts, shift: 0, absent };
        if first_resident > 0 {
            lookup.answer_in_advance(context, keys()?, column)?;
        }
        lookup.resident.reserve((span.rows - first_resident) as usize * N, 0)?;
        Ok(lookup)
    }

    /// Finds the rows of all the keys that lie before the resident ones.
    fn answer_in_advance<W: IndexWord>(
        &mut self,
        context: &Context,
        keys: Sequence<W>,
        (first, stride): (usize, usize),
    ) -> Outcome<()> {
        let (span, rows) = (self.span, self.first_resident);
        let part_rows = rows.div_ceil(MERGED_PARTS).max(context.rows_in_quota::<T, N>());
        let shift = part_rows.next_power_of_two().ilog2();
        let (mut wanted, mut keys) = (context.split::<W>(0), keys.into_reader());
        let mut early: Vec<u64> = vec![0; context.tuning.batch + 1];
        while let Some(words) = keys.next(stride * context.tuning.batch)? {
            let mut count: usize = 0;
            for key in words.iter().skip(first).step_by(stride) {
                early[count] = span.row(key.unflagged().get());
                count += usize::from(early[count] < rows);
            }
            for row in &early[..count] {
                wanted[(row >> shift) as usize].write(&[W::of(row & ((1 << shift) - 1))])?;
            }
        }
        let mut found = Vec::new();
        for (wanted, start) in finish_all(wanted)?.into_iter().zip((0..rows).step_by(1 << shift)) {
            found.push(gather::<T, W, N>(
                context,
                &mut self.source,
                (rows - start).min(1 << shift),
                wanted,
            )?);
        }
        (self.parts, self.shift) = (found.into_iter().map(Sequence::into_reader).collect(), shift);
        Ok(())
    }

    /// Makes the first `rows` rows ready. A table may still be growing in another thread.
    pub(crate) fn load(&mut self, rows: u64) -> Outcome<()> {
        let rows = rows.saturating_sub(self.first_resident) as usize;
        if rows > self.loaded {
            self.source.fill(&mut self.resident[self.loaded * N..rows * N])?;
            self.loaded = rows;
        }
        Ok(())
    }

    pub(crate) fn loaded(mut self) -> Outcome<Self> {
        self.load(self.span.rows)?;
        Ok(self)
    }

    /// The rows that are ready, if the whole table fits.
    pub(crate) fn table(&self) -> Option<&[[T; N]]> {
        (self.first_resident == 0).then(|| &self.resident.as_chunks().0[..self.loaded])
    }

    /// Writes the row of each key, or what `miss` makes of a key outside the table.
    /// Returns the number of misses.
    #[inline(always)]
    pub(crate) fn fill<W: IndexWord>(
        &mut self,
        keys: impl Iterator<Item = W>,
        rows: &mut [[T; N]],
        miss: impl Fn(W) -> [T; N],
    ) -> Outcome<usize> {
        let (span, first_resident, shift) = (self.span, self.first_resident, self.shift);
        let table = &self.resident.as_chunks().0[..self.loaded];
        let mut misses: usize = 0;
        let mut miss = |key: W| {
            misses += 1;
            miss(key)
        };
        if first_resident == 0 {
            for (key, row) in keys.zip(rows) {
                *row = match table.get(span.row(key.get()) as usize) {
                    Some(found) => *found,
                    None => miss(key),
                };
            }
            return Ok(misses);
        }
        // Which rows are in RAM cannot be predicted, and a wrong branch would hold up their loads.
        self.absent.resize(self.absent.len().max(rows.len() + 1), (0, 0));
        let (absent, mut count) = (self.absent.as_mut_slice(), 0);
        for (position, (key, row)) in keys.zip(&mut *rows).enumerate() {
            let place = span.row(key.get()).wrapping_sub(first_resident) as usize;
            let is_resident = place < table.len();
            if let Some(found) = table.get(select_unpredictable(is_resident, place, 0)) {
                *row = *found;
            }
            absent[count] = (key.get(), position);
            count += usize::from(!is_resident);
        }
        for &(key, position) in &absent[..count] {
            rows[position] = match span.row(key) {
                number if number < first_resident => {
                    self.parts[(number >> shift) as usize].row()?
                }
                _ => miss(W::of(key)),
            };
        }
        Ok(misses)
    }

    /// Passes over what is left of the table, as a pipe requires.
    pub(crate) fn finish(mut self) -> Outcome<()> {
        self.source.skip_rest()
    }
}

/// The rows `wanted`, in that order, from among the next `rows` rows of `table`.
fn gather<T: Pod, W: IndexWord, const N: usize>(
    context: &Context,
    table: &mut Reader<T>,
    rows: u64,
    wanted: Sequence<W>,
) -> Outcome<Sequence<T>> {
    let mut found: Writer<T> = context.writer();
    let mut wanted = wanted.into_reader();
    if Lookup::<T, N>::fits(context, rows) {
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
