//! Lists of any length, written once from front to back.

use std::marker::PhantomData;
use std::sync::Arc;

use bytemuck::Pod;

use super::block::Blocks;
use super::reader::READ_AHEAD;
use super::{Block, Buffer, Pipe, Reader, Store};
use crate::error::{Outcome, Stop};

/// The first blocks that go through a pipe are this small, so that the receiver can start early.
const FIRST_PIPED_BYTES: usize = 8 << 10;

/// Invariant: every block but the last is a power of two long, so rows of 2 or 4 items stay whole.
#[derive(Clone)]
pub(crate) struct Sequence<T> {
    blocks: Blocks,
    len: u64,
    item: PhantomData<T>,
}

impl<T> Default for Sequence<T> {
    fn default() -> Self {
        Self { blocks: Blocks::new(), len: 0, item: PhantomData }
    }
}

impl<T: Pod> Sequence<T> {
    pub(crate) fn from_slice(store: &Arc<Store>, items: &[T]) -> Outcome<Self> {
        let mut writer: Writer<T> = Writer::new(store);
        writer.write(items)?;
        writer.finish()
    }

    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    pub(crate) fn block_count(&self) -> usize {
        self.blocks.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Starts to load the first blocks from disk, since they will be read soon.
    pub(crate) fn read_ahead(&self) {
        self.blocks.iter().take(READ_AHEAD).for_each(Block::read_ahead);
    }

    pub(crate) fn reader(&self) -> Reader<'_, T> {
        Reader::borrowing(&self.blocks)
    }

    /// A reader that frees each block once it is past it.
    pub(crate) fn into_reader<'a>(self) -> Reader<'a, T> {
        Reader::owning(self.blocks)
    }

    /// The blocks from the last to the first, each after the position of its first item.
    pub(crate) fn blocks_backwards(&self) -> impl Iterator<Item = (u64, &Block)> {
        self.blocks.iter().rev().scan(self.len, |start, block| {
            *start -= (block.bytes() / size_of::<T>()) as u64;
            Some((*start, block))
        })
    }

    /// One row of `N` items. Its whole block may have to be read from disk.
    pub(crate) fn row<const N: usize>(&self, row: u64) -> Outcome<[T; N]> {
        let mut offset = row * N as u64;
        for block in &self.blocks {
            let len = (block.bytes() / size_of::<T>()) as u64;
            if offset < len {
                let buffer = block.read_and_keep()?;
                return Ok(std::array::from_fn(|i| buffer.items()[offset as usize + i]));
            }
            offset -= len;
        }
        Err(Stop::bug("a row is beyond the end of its sequence"))
    }

    /// Whether `test` holds for the items of some block. It reads no further than that block.
    pub(crate) fn any_block(&self, test: impl Fn(&[T]) -> bool) -> Outcome<bool> {
        let mut reader = self.reader();
        while let Some(items) = reader.next(usize::MAX)? {
            if test(items) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A copy with `change` applied to each item.
    pub(crate) fn map<U: Pod>(
        &self,
        store: &Arc<Store>,
        mut change: impl FnMut(T) -> U,
    ) -> Outcome<Sequence<U>> {
        let mut writer: Writer<U> = Writer::new(store);
        let mut reader = self.reader();
        let mut changed: Vec<U> = Vec::new();
        while let Some(items) = reader.next(1024)? {
            changed.clear();
            changed.extend(items.iter().map(|&item| change(item)));
            writer.write(&changed)?;
        }
        writer.finish()
    }

    fn push(&mut self, block: Block) {
        self.len += (block.bytes() / size_of::<T>()) as u64;
        self.blocks.push(block);
    }
}

impl<T: Pod> Reader<'_, T> {
    /// The whole sequence, for a second pass. Nothing may have been read yet.
    pub(crate) fn snapshot(&mut self) -> Outcome<Sequence<T>> {
        let mut whole = Sequence::default();
        self.remaining_blocks()?.into_iter().for_each(|block| whole.push(block));
        Ok(whole)
    }
}

/// Appends to a new sequence, or sends one through a pipe.
pub(crate) struct Writer<'a, T> {
    buffer: Buffer,
    filled: usize,
    done: Sequence<T>,
    pipe: Option<&'a Pipe>,
}

impl<'a, T: Pod> Writer<'a, T> {
    pub(crate) fn new(store: &Arc<Store>) -> Self {
        Self { buffer: Buffer::empty(store), filled: 0, done: Sequence::default(), pipe: None }
    }

    /// A writer that will get about `len` items, and so never has to move them.
    pub(crate) fn expecting(store: &Arc<Store>, len: u64) -> Outcome<Self> {
        let mut writer = Self::new(store);
        writer.make_room(len as usize * size_of::<T>())?;
        Ok(writer)
    }

    pub(crate) fn piped(store: &Arc<Store>, pipe: &'a Pipe) -> Self {
        Self { pipe: Some(pipe), ..Self::new(store) }
    }

    pub(crate) fn len(&self) -> u64 {
        self.done.len + self.filled as u64
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, items: &[T]) -> Outcome<()> {
        match self.buffer.items_mut().get_mut(self.filled..self.filled + items.len()) {
            Some(room) => {
                room.copy_from_slice(items);
                self.filled += items.len();
                Ok(())
            }
            None => self.write_across_blocks(items),
        }
    }

    /// Writes the first `len` of `items`. If `len` is at most `MOST`, it copies `MOST` items and keeps
    /// `len` of them, since a copy of fixed length is faster than one of unpredictable length.
    #[inline(always)]
    pub(crate) fn write_front<const MOST: usize>(
        &mut self,
        items: &[T],
        len: usize,
    ) -> Outcome<()> {
        let room = self.buffer.items_mut()[self.filled..].first_chunk_mut::<MOST>();
        let (Some(room), Some(front), true) = (room, items.first_chunk(), len <= MOST) else {
            return self.write(&items[..len]);
        };
        *room = *front;
        self.filled += len;
        Ok(())
    }

    #[inline(never)]
    fn write_across_blocks(&mut self, mut items: &[T]) -> Outcome<()> {
        while !items.is_empty() {
            let room = &mut self.buffer.items_mut()[self.filled..];
            let taken = room.len().min(items.len());
            room[..taken].copy_from_slice(&items[..taken]);
            self.filled += taken;
            items = &items[taken..];
            if !items.is_empty() {
                self.make_room(size_of_val(items))?;
            }
        }
        Ok(())
    }

    /// Starts or enlarges the buffer. Most sequences are short and written in one go, so the first
    /// buffer is only as large as the first write.
    fn make_room(&mut self, wanted: usize) -> Outcome<()> {
        let mut full = self.buffer.store().block_bytes;
        if self.pipe.is_some() {
            let sent = self.done.len as usize * size_of::<T>();
            full = full.min((sent / 16).next_power_of_two().max(FIRST_PIPED_BYTES));
        }
        if self.len() == 0 {
            return self.buffer.resize(wanted.clamp(4 * size_of::<T>(), full), 0);
        }
        if !self.done.is_empty() || self.buffer.bytes().len() >= full {
            self.seal()?;
        }
        self.buffer.resize(full, self.filled * size_of::<T>())
    }

    fn seal(&mut self) -> Outcome<()> {
        let empty = Buffer::empty(self.buffer.store());
        let buffer = std::mem::replace(&mut self.buffer, empty);
        let filled = std::mem::take(&mut self.filled);
        let block = Block::new(buffer, filled * size_of::<T>())?;
        match self.pipe {
            Some(pipe) => {
                self.done.len += filled as u64;
                pipe.send(Some(block));
            }
            None => self.done.push(block),
        }
        Ok(())
    }

    /// Ends the sequence and returns it. A writer to a pipe has sent its items, and returns none.
    pub(crate) fn finish(mut self) -> Outcome<Sequence<T>> {
        let bytes = self.filled * size_of::<T>();
        if bytes > 0 {
            if self.pipe.is_none()
                && self.done.is_empty()
                && let Some(part) = self.buffer.store().pack(&self.buffer.bytes()[..bytes])?
            {
                self.done.push(part);
                return Ok(self.done);
            }
            if self.pipe.is_none() && bytes.max(4 * size_of::<T>()) * 2 <= self.buffer.bytes().len()
            {
                self.buffer.resize(bytes, bytes)?;
            }
            self.seal()?;
        }
        if let Some(pipe) = self.pipe {
            pipe.send(None);
            return Ok(Sequence::default());
        }
        Ok(self.done)
    }
}
