//! Numbers the distinct keys of a stream of any length.
//!
//! Keys go into a hash table until that is full. From then on a key that is not in it is put
//! aside in one of several parts, and its answer is held back. Each part is numbered afterwards.

use super::context::finish_all;
use super::keys::SHORT_SET;
use super::vector::positions_where;
use super::{Context, IndexWord, KeyTable, Keys, SETS};
use crate::error::Outcome;
use crate::memory::{Reader, Sequence, Writer};

/// Numbers keys of `N` words, or sets if `N` is [`SETS`].
pub(crate) struct Interner<'a, 'p, 'q, W, const N: usize> {
    context: &'a Context<'a>,
    table: &'a mut KeyTable<W>,
    /// The number of the first distinct key.
    first: u64,
    /// How many splits this input has been through.
    depth: u64,
    /// Takes each distinct key, in the order of their numbers.
    distinct: &'a mut Writer<'p, W>,
    answers: &'a mut Writer<'q, W>,
    overflow: Option<Overflow<W>>,
}

struct Overflow<W> {
    parts: Vec<Writer<'static, W>>,
    /// The answers so far. A flagged one names a part, and stands for the number of its next key.
    held: Writer<'static, W>,
}

impl<'a, 'p, 'q, W: IndexWord, const N: usize> Interner<'a, 'p, 'q, W, N> {
    /// Numbers start at `first`. There are at most `most` keys.
    pub(crate) fn new(
        context: &'a Context<'a>,
        table: &'a mut KeyTable<W>,
        (first, most): (u64, u64),
        distinct: &'a mut Writer<'p, W>,
        answers: &'a mut Writer<'q, W>,
    ) -> Outcome<Self> {
        table.reset(context, most, 0)?;
        Ok(Self { context, table, first, depth: 0, distinct, answers, overflow: None })
    }

    /// Writes a number or a placeholder for each key to `numbers`, and returns how many. To
    /// learn what they become, give each to [`Interner::answer`] once, in order.
    pub(crate) fn number(&mut self, keys: Keys<W, N>, numbers: &mut [W]) -> Outcome<usize> {
        let count = keys.len();
        if self.overflow.is_none() && self.table.reserve::<N>(self.context, &keys)? {
            let known = self.table.keys().len();
            self.table.number::<N, true>(&keys, self.first, numbers);
            self.context.check_width::<W>(self.first + self.table.len() as u64)?;
            self.distinct.write(&self.table.keys()[known..])?;
            return Ok(count);
        }
        let context = self.context;
        let overflow: &mut Overflow<W> = self
            .overflow
            .get_or_insert_with(|| Overflow { parts: context.split(1), held: context.writer() });
        self.table.number::<N, false>(&keys, self.first, numbers);
        positions_where(&numbers[..count], W::is_flagged).try_for_each(|index| {
            let part = &mut overflow.parts[numbers[index].unflagged().get() as usize];
            let range = keys.range(index);
            match N {
                SETS => part.write_front::<SHORT_SET>(&keys.words[range.start..], range.len()),
                _ => part.write(&keys.words[range.start..][..N]),
            }
        })?;
        Ok(count)
    }

    /// Appends to the answers, which may mix numbers with any other words that have no flag.
    pub(crate) fn answer(&mut self, words: &[W]) -> Outcome<()> {
        match &mut self.overflow {
            Some(overflow) => overflow.held.write(words),
            None => self.answers.write(words),
        }
    }

    /// Completes the keys and the answers, and returns the number after the last.
    pub(crate) fn finish(self) -> Outcome<u64> {
        let Self { context, table, depth, distinct, answers, .. } = self;
        let mut first = self.first + table.len() as u64;
        let Some(Overflow { parts, held }) = self.overflow else { return Ok(first) };
        let mut held = held.finish()?.into_reader();
        let mut numbered: Vec<Reader<W>> = Vec::new();
        for part in finish_all(parts)? {
            let mut numbers: Writer<W> = context.writer();
            table.reset(context, part.len() / N.max(1) as u64, depth + 1)?;
            let (depth, answers) = (depth + 1, &mut numbers);
            let inner: Interner<W, N> =
                Interner { context, table, first, depth, distinct, answers, overflow: None };
            first = inner.number_all(part)?;
            numbered.push(numbers.finish()?.into_reader());
        }
        table.expect(first - self.first);
        let mut batch: Vec<W> = Vec::new();
        while let Some(words) = held.next(context.tuning.batch)? {
            words.clone_into(&mut batch);
            positions_where(words, W::is_flagged).try_for_each(|at| {
                let part = &mut numbered[words[at].unflagged().get() as usize];
                part.row().map(|[number]| batch[at] = number)
            })?;
            answers.write(&batch)?;
        }
        Ok(first)
    }

    fn number_all(mut self, keys: Sequence<W>) -> Outcome<u64> {
        let mut keys = keys.into_reader();
        let (mut batch, mut numbers): (Vec<W>, Vec<W>) = (Vec::new(), Vec::new());
        let mut bounds: Vec<u32> = Vec::new();
        while let Some(words) = keys.next(self.context.tuning.batch * 4)? {
            batch.extend_from_slice(words);
            let len = batch.len();
            numbers.resize(len, W::FALSE);
            let keys: Keys<W, N> = if N == SETS {
                bounds.resize(len + 2, 0);
                let mut sets: usize = 0;
                for (word, end) in batch.iter().zip(1..) {
                    bounds[sets + 1] = end;
                    sets += usize::from(word.is_flagged());
                }
                batch.extend([W::FALSE; SHORT_SET]);
                Keys::bounded(&batch, &bounds[..=sets])
            } else {
                Keys::fixed(&batch)
            };
            let whole = keys.word_count();
            let count = self.number(keys, &mut numbers)?;
            batch.truncate(len);
            self.answer(&numbers[..count])?;
            batch.drain(..whole);
        }
        self.finish()
    }
}
