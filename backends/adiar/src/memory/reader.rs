//! Reads a sequence from front to back, holding one block at a time.

use std::marker::PhantomData;
use std::sync::Arc;

use bytemuck::Pod;

use super::block::Blocks;
use super::{Block, Buffer, Pipe, prefetch};
use crate::error::{Outcome, Stop};

pub(super) const READ_AHEAD: usize = 6;

pub(crate) struct Reader<'a, T> {
    source: Source<'a>,
    current: Option<Arc<Buffer>>,
    position: usize,
    end: usize,
    item: PhantomData<T>,
}

enum Source<'a> {
    Borrowed(std::slice::Iter<'a, Block>),
    Owned(smallvec::IntoIter<[Block; 1]>),
    Piped(&'a Pipe),
}

impl<'a> Source<'a> {
    fn next(&mut self) -> Outcome<Option<Block>> {
        let block = match self {
            Source::Borrowed(blocks) => blocks.next().cloned(),
            Source::Owned(blocks) => blocks.next(),
            Source::Piped(pipe) => pipe.receive()?,
        };
        let ahead: &[Block] = match self {
            Source::Borrowed(blocks) => blocks.as_slice(),
            Source::Owned(blocks) => blocks.as_slice(),
            Source::Piped(_) => &[],
        };
        ahead.iter().take(READ_AHEAD).for_each(Block::read_ahead);
        if block.is_none() {
            // The reader lets go of its source, since what follows in a pipe is another sequence.
            *self = Source::Borrowed([].iter());
        }
        Ok(block)
    }
}

impl<'a, T: Pod> Reader<'a, T> {
    fn new(source: Source<'a>) -> Self {
        Self { source, current: None, position: 0, end: 0, item: PhantomData }
    }

    pub(super) fn borrowing(blocks: &'a [Block]) -> Self {
        Self::new(Source::Borrowed(blocks.iter()))
    }

    pub(super) fn owning(blocks: Blocks) -> Self {
        Self::new(Source::Owned(blocks.into_iter()))
    }

    pub(crate) fn piped(pipe: &'a Pipe) -> Self {
        Self::new(Source::Piped(pipe))
    }

    /// The next items: at least one and at most `most`, or `None` at the end.
    #[inline(always)]
    pub(crate) fn next(&mut self, most: usize) -> Outcome<Option<&[T]>> {
        if self.position == self.end {
            self.advance()?;
        }
        let start = self.position;
        self.position += most.min(self.end - start);
        Ok(self.current.as_ref().map(|buffer| &buffer.items()[start..self.position]))
    }

    #[inline(never)]
    fn advance(&mut self) -> Outcome<()> {
        (self.current, self.position, self.end) = (None, 0, 0);
        if let Some(block) = self.source.next()? {
            self.current = Some(block.read()?);
            self.end = block.bytes() / size_of::<T>();
        }
        Ok(())
    }

    /// Like [`Reader::next`], and prefetches the batch after it into the processor's cache.
    pub(crate) fn next_batch(&mut self, most: usize) -> Outcome<Option<&[T]>> {
        if let Some(buffer) = &self.current {
            let ahead = self.position + most..self.end.min(self.position + 2 * most);
            ahead.step_by(64 / size_of::<T>()).for_each(|at| prefetch(buffer.items::<T>(), at));
        }
        self.next(most)
    }

    /// The next `N` items, which must exist.
    #[inline(always)]
    pub(crate) fn row<const N: usize>(&mut self) -> Outcome<[T; N]> {
        self.next(N)?.and_then(|items| items.first_chunk().copied()).ok_or_else(ended_early)
    }

    /// Fills `target` with the next items, which must exist.
    pub(crate) fn fill(&mut self, mut target: &mut [T]) -> Outcome<()> {
        while !target.is_empty() {
            let items = self.next(target.len())?.ok_or_else(ended_early)?;
            let (front, rest) = target.split_at_mut(items.len());
            front.copy_from_slice(items);
            target = rest;
        }
        Ok(())
    }

    /// All the blocks that are still to come. The reader will go on to read them as before.
    pub(super) fn remaining_blocks(&mut self) -> Outcome<Blocks> {
        let mut blocks = Blocks::new();
        while let Some(block) = self.source.next()? {
            blocks.push(block);
        }
        self.source = Source::Owned(blocks.clone().into_iter());
        Ok(blocks)
    }

    /// Skips the rest of the sequence without loading it.
    pub(crate) fn skip_rest(&mut self) -> Outcome<()> {
        while self.source.next()?.is_some() {}
        Ok(())
    }
}

fn ended_early() -> Stop {
    Stop::bug("a sequence ended early")
}
